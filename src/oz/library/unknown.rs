//! Names that are neither declared nor in the library: those of Mozart's that are left out, and mistakes.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{INDEX, Item, public_names};
use crate::oz::kernel::Undeclared;
use crate::oz::syntax::tokens::is_keyword;
use crate::source::text::{listed, nearest};
use crate::source::{Diagnostic, Span};

/// Beyond this many, undeclared names are only listed.
const MOST_SHOWN: usize = 20;

/// The parts of Mozart that are out of scope, and what they are for.
const UNSUPPORTED: &[(&str, &str)] = &[
    ("windows", "QTk Tk TkTools Tix Panel Explorer Ozcar Profiler Emacs CompilerPanel DPPanel EvalDialog"),
    (
        "constraints and search",
        "FD FS RI Search SearchOne SearchAll SearchBest ExploreOne ExploreAll ExploreBest Space Schedule Combinator \
         RecordC TellRecord WidthC",
    ),
    ("files, sockets and processes", "Open Pickle Save Load Path Resolve URL"),
    ("distribution", "Connection Remote Fault DP DPInit DPStatistics Discovery VirtualSite"),
    (
        "Mozart's compiler and run-time system",
        "Apply Compiler Functor Finalize Error ErrorFormatters Debug Type ObjectSupport OPI Listener \
         WeakDictionary NewWeakDictionary IsWeakDictionary BitArray IsBitArray BitString IsBitString ForeignPointer \
         IsForeignPointer Coders VirtualByteString Regex Gdbm IsVirtualByteString OoExtensions SiteProperty ErrorListener \
         Narrator Gump GumpScanner GumpParser OPIEnv OPIServer OsTime DefaultURL UnicodeString IsUnicodeString \
         CompactString IsCompactString CompactByteString IsCompactByteString",
    ),
];

/// ozstep has only a part of these modules, so an unknown member is most likely one that Mozart has.
const PARTIAL: &[&str] =
    &["OS", "System", "Application", "Browser", "Inspector", "Property", "Time", "ByteString", "Module"];

/// Members of modules that Mozart has, and ozstep has not.
const MEMBERS: &str = "Dictionary.markSafe Dictionary.waitOr Record.test Record.testLabel Record.testFeature \
    Record.makeDynamic Record.aritySublist Name.newUnique Name.newNamed Name.toString Name.hash Thread.id Thread.setId Thread.create \
    Thread.taskStack Thread.getRaiseOnBlock Thread.setRaiseOnBlock Exception.fail Exception.raiseDebug Exception.raiseDebugCheck \
    Value.newReadOnly Value.bindReadOnly Value.failedValue Value.toCompactString Int.toCompactString Int.toUnicodeString \
    Float.toCompactString Float.toUnicodeString Atom.toCompactString Atom.toUnicodeString String.toCompactString \
    String.toUnicodeString VirtualString.toFloat VirtualString.toUnicodeString Port.sendReceive Class.getFeature Class.attrNames \
    Class.featNames Class.propNames Class.hasFeature \
    OS.chDir OS.getDir OS.stat OS.getEnv OS.putEnv OS.system OS.pipe OS.wait OS.kill OS.getPID OS.tmpnam OS.unlink OS.open \
    OS.close OS.read OS.write OS.gmTime OS.localTime OS.uName OS.getHostByName OS.socket System.postmortem System.nbSusps \
    System.onToplevel System.getPrintName System.exit Application.getGuiArgs Application.processArgv ByteString.encode ByteString.decode";

/// The constructs that are read but cannot run. Each is translated into a call of this name.
const CONSTRUCTS: &str =
    "`choice` `cond` `dis` `not` `or` `::` `:::` `=:` `\\=:` `<:` `=<:` `>:` `>=:` `...`";
/// A name with this prefix stands for a module that cannot be imported. The rest of the name says which
/// module, and why.
pub const MISSING_MODULE: &str = "`cannot import ";

/// Names from other languages, each with what Oz has in its place.
const INSTEAD: &[(&str, &str)] = &[
    ("True", "true"),
    ("False", "false"),
    ("Nil", "nil"),
    ("Null", "nil"),
    ("None", "nil"),
    ("Println", "Show"),
    ("Display", "Show"),
    ("Len", "Length"),
    ("Sleep", "Delay"),
    ("Reduce", "FoldL"),
    ("Fold", "FoldL"),
];

fn purpose(name: &str) -> Option<&'static str> {
    static PURPOSES: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
        let mut purposes = FxHashMap::default();
        for &(purpose, names) in UNSUPPORTED {
            for name in names.split_whitespace() {
                purposes.entry(name).or_insert(purpose);
            }
        }
        purposes
    });
    PURPOSES.get(name).copied()
}

/// Whether Mozart has a module of this name, supported here or not.
pub fn is_system_module(name: &str) -> bool {
    purpose(name).is_some() || matches!(INDEX.public.get(name), Some(Item::Module(_)))
}

/// Whether an undeclared name is a plain identifier, and not a member of a module.
pub fn could_be_variable(name: &str) -> bool {
    name.starts_with('`') || !name.contains('.')
}

/// The messages for undeclared names. `skipped` has, in sorted order, the identifiers that refused code may
/// have declared.
pub fn undeclared(names: &[Undeclared], skipped: &[&str]) -> Vec<Diagnostic> {
    let (lost, unknown): (Vec<_>, Vec<_>) =
        names.iter().partition(|each| skipped.binary_search(&&*each.name).is_ok());
    let quoted =
        |names: &[&Undeclared]| names.iter().map(|each| format!("`{}`", each.name)).collect::<Vec<_>>();
    let (shown, more) = unknown.split_at(unknown.len().min(MOST_SHOWN));
    let mut diagnostics: Vec<_> = shown.iter().map(|each| explain(each)).collect();
    if let Some(first) = more.first() {
        let mut fault =
            Diagnostic::error(format!("{} more names are not declared", more.len())).at(first.span);
        fault.notes.extend(quoted(more).chunks(12).take(100).map(|names| names.join(", ")));
        diagnostics.push(fault);
    }
    if let Some(first) = lost.first() {
        let title = format!("this needs {}, which no part without errors defines", listed(quoted(&lost)));
        diagnostics.push(Diagnostic::error(title).at(first.span).help("correct the errors above first"));
    }
    diagnostics
}

fn members(module: &str) -> Vec<&'static str> {
    let mut members: Vec<_> =
        public_names().filter_map(|other| other.strip_prefix(module)?.strip_prefix('.')).collect();
    members.sort_unstable();
    members
}

/// The member of a module that was most likely meant. In a partial module a short name gets no suggestion,
/// since it may well be one of Mozart's.
fn misspelt(module: &str, member: &str) -> Option<&'static str> {
    nearest(member, members(module)).filter(|_| !PARTIAL.contains(&module) || member.len() > 6)
}

pub fn unsupported_members(module: &str) -> impl Iterator<Item = &'static str> {
    MEMBERS
        .split_whitespace()
        .filter(move |name| name.split('.').next() == Some(module) && !INDEX.public.contains_key(name))
}

/// Whether a name that the library does not have is valid in Mozart.
pub fn is_unsupported(name: &str) -> bool {
    let is_listed = MEMBERS.split_whitespace().chain(CONSTRUCTS.split(' ')).any(|other| other == name);
    let of_partial = name
        .split_once('.')
        .is_some_and(|(module, member)| PARTIAL.contains(&module) && misspelt(module, member).is_none());
    is_listed || of_partial || purpose(name).is_some() || name.starts_with(MISSING_MODULE)
}

/// The message for the step at `span`, which needs a name that is not supported.
pub fn unsupported(name: &str, span: Span) -> Diagnostic {
    let bare = name.trim_matches('`');
    let module = name.split_once('.').map_or(name, |(module, _)| module);
    let fault = Diagnostic::error(format!("`{bare}` is not supported")).at(span);
    match (bare, purpose(name)) {
        _ if name.starts_with(MISSING_MODULE) => Diagnostic::error(bare)
            .at(span)
            .note("a compiled `.ozf` is read from its source, the `.oz` beside it"),
        ("Module.link", _) => Diagnostic::error(format!("this use of `{name}` is not supported"))
            .at(span)
            .note("`[M] = {Module.link ['M.ozf']}` works at the top level"),
        (_, Some(purpose)) => fault
            .note(format!("it belongs to {purpose}, which ozstep leaves out"))
            .help(format!("if you meant your own `{bare}`, declare it")),
        ("Property.get", _) => {
            Diagnostic::error("this property is not supported").at(span).note("only the clock has properties")
        }
        ("...", _) => Diagnostic::error("a record with `...` is not supported outside a pattern")
            .at(span)
            .help("take it apart with `case`, or select fields with `R.feature`"),
        ("::", _) => fault.note("it is a constraint").help("to put an element before a list, write `X|Xs`"),
        _ if name.starts_with('`') => {
            fault.note("it belongs to constraints and search, which ozstep leaves out")
        }
        _ => fault.note(format!("of {module}, ozstep has {}", members(module).join(", "))),
    }
}

fn explain(Undeclared { name, span, alike }: &Undeclared) -> Diagnostic {
    if let Some((module, member)) = name.split_once('.').filter(|_| !name.starts_with('`')) {
        let missing = Diagnostic::error(format!("the module {module} has no `{member}`")).at(*span);
        return match misspelt(module, member) {
            Some(near) => missing.help(format!("did you mean `{module}.{near}`?")),
            None => missing.note(format!("it has {}", members(module).join(", "))),
        };
    }
    let fault = Diagnostic::error(format!("`{name}` is not declared")).label(*span, "a free identifier");
    let mut library: Vec<_> = public_names().filter(|other| !other.contains(['.', '`'])).collect();
    library.sort_unstable();
    let lower = name.to_lowercase();
    let long_name = || {
        let mut long: Vec<_> = public_names()
            .filter(|other| other.split_once('.').is_some_and(|(_, member)| member.to_lowercase() == lower))
            .collect();
        long.sort_by_key(|other| (!other.starts_with("List."), *other));
        long.first().copied().filter(|_| name.len() > 2)
    };
    let instead = INSTEAD.iter().find(|(foreign, _)| foreign == name).map(|&(_, ours)| ours);
    let meant = instead.or(is_keyword(&lower).then_some(&*lower)).or(alike.as_deref()).or_else(long_name);
    match meant.or_else(|| nearest(name, library)) {
        Some(meant) => fault.help(format!("did you mean `{meant}`?")),
        None => fault.help(format!(
            "declare it with `local {name} in … end`, or after `declare`; an atom starts in lower case"
        )),
    }
}
