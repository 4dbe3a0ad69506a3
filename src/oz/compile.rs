//! From a file to a program that the machine can run.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::oz::functors::Linker;
use crate::oz::kernel::print::Writer;
use crate::oz::kernel::{
    Binder, Code, Form, Names, Operand, Place, Procedure, ProcedureId, Purpose, Resolver, StatementId,
    Translator,
};
use crate::oz::library::{self, Library};
use crate::oz::machine::{Program, VisibilityPlan};
use crate::oz::notebook::{Faults, Item, Notebook, Questions, Run, add_section, neighbours};
use crate::oz::probe::probe;
use crate::oz::store::{Stem, Store};
use crate::oz::syntax::{Name, Piece, Section, Spliced, pieces};
use crate::source::text::counted;
use crate::source::{Diagnostic, Files, Severity, Sources, Span, TextOrigin, unix_lines};
use crate::trace::{Layout, Legacy, Options, Refusal, Scoping};

/// More messages than this would help nobody.
const MOST_MESSAGES: usize = 50;

#[derive(Clone)]
pub struct Compiled {
    pub(super) program: Program,
    pub(super) library: Library,
    pub sources: Sources,
    /// The identifiers that translation made. The program has none of them.
    pub(super) generated: FxHashSet<Name>,
    /// The messages for the code that `keep_going` has left out.
    pub skipped: Vec<Diagnostic>,
    /// Notes on what ozstep has assumed where the text did not say.
    pub notes: Vec<Diagnostic>,
    pub(super) contents: Rc<Contents>,
}

/// The sections and phrases of the text, and what became of them.
#[derive(Default)]
pub struct Contents {
    pub sections: Vec<Span>,
    pub items: Vec<Item>,
    /// For each section that the machine runs, the position of the section of the text that it comes from.
    pub origins: Vec<usize>,
    /// The text that does not run, in order.
    pub left_out: Vec<Span>,
    /// How many files are fed. They are the first of the sources.
    pub fed: usize,
}

impl Contents {
    /// The names to which its phrases seem to give a value, judging by their syntax.
    pub fn defined(&self) -> impl Iterator<Item = &str> {
        self.items.iter().flat_map(|item| &item.defines).filter_map(|it| it.name()).map(|name| &**name)
    }
}

/// A program made of the sections that were sound.
struct Built {
    program: Program,
    library: Library,
    generated: FxHashSet<Name>,
    origins: Vec<usize>,
    faults: Faults,
}

/// `programs` are fed in order. Each has a name and a text.
pub fn compile(programs: &[(&str, &str)], files: &dyn Files, options: &Options) -> Result<Compiled, Refusal> {
    let mut sources = Sources::default();
    let fed: Vec<_> =
        programs.iter().map(|(name, text)| sources.add(name, text, TextOrigin::Program)).collect();
    let spliced: Vec<_> = fed.iter().map(|file| Spliced::expand(file, &mut sources, files)).collect();
    let evals =
        |text: String| Spliced::verbatim(&sources.add("--eval", &text, TextOrigin::Made), 0..text.len());
    let evals: Vec<_> = options.evals.iter().map(|text| unix_lines(text)).map(evals).collect();
    let pieces = all_pieces(&spliced, &evals, programs.first().map_or("", |(name, _)| name))?;
    let mut linker = Linker::new(&mut sources, files, &pieces);
    let (mut notebook, whole) = Notebook::read(&pieces, evals.len(), &mut linker, &options.excerpt);
    let mut names = Names::new(options.legacy);
    names.avoid(
        pieces.iter().flat_map(Piece::identifiers).chain(linker.identifiers.iter().map(String::as_str)),
    );
    let mut notes: Vec<_> = spliced.iter().flat_map(|each| each.notes.clone()).chain(linker.notes).collect();

    // A refusal reports the first fault of each section. With `keep_going`, only the faulty phrases are left
    // out. In a replay of format version 1, their whole sections are left out, as that version did.
    let as_written = !options.open && !options.chooses_part();
    let mut built =
        build(if as_written { whole } else { Vec::new() }, &pieces, &names, &mut sources, options);
    let mut has_sound_code = !built.origins.is_empty();
    if !as_written || (!built.faults.messages.is_empty() && options.legacy == Legacy::None) {
        let run_probe = |notebook: &Notebook, questions: &Questions| {
            let runs = notebook.runs().into_iter().map(Ok).collect();
            let Built { program, origins, .. } = build(runs, &pieces, &names, &mut sources.clone(), options);
            probe(program, &origins, &notebook.items, questions, options)
        };
        if let Err(fault) = notebook.prepare(&names, &sources, options, &run_probe) {
            return Err(Refusal { sources, diagnostics: vec![fault], ..Refusal::default() });
        }
        has_sound_code |= notebook.has_something_to_show();
        if !as_written || (options.keep_going && has_sound_code) {
            built =
                build(notebook.runs().into_iter().map(Ok).collect(), &pieces, &names, &mut sources, options);
            let mut faults = notebook.faults();
            faults.messages.append(&mut built.faults.messages);
            built.faults = faults;
        }
        notes.extend(notebook.assumptions(options.front_end));
        notes.extend(notebook.outdated_use(&sources));
    }

    let Built { program, library, generated, origins, faults: Faults { mut messages, mut missing } } = built;
    messages.truncate(MOST_MESSAGES);
    missing.retain(|name| library::could_be_variable(name));
    missing.sort_unstable();
    missing.dedup();
    messages.extend(neighbours(&missing, &fed.iter().map(|file| &*file.name).collect::<Vec<_>>(), files));
    if messages.is_empty() || (options.keep_going && has_sound_code) {
        let left_out = notebook.left_out();
        let contents = Rc::new(Contents {
            sections: notebook.sections,
            items: notebook.items,
            origins,
            left_out,
            fed: fed.len(),
        });
        return Ok(Compiled { program, library, sources, generated, skipped: messages, notes, contents });
    }
    let is_fragment = !missing.is_empty() && !options.open;
    let open = options.front_end.open();
    let is_data = notebook.has_data_file && !options.open;
    messages.extend(is_data.then(|| {
        Diagnostic::new(Severity::Note, format!("this file is one expression; {open} shows its value"))
    }));
    let fragment = is_fragment || is_data;
    messages.extend(is_fragment.then(|| {
        Diagnostic::new(
            Severity::Note,
            format!("if this is a fragment, as on a slide, {open} declares what it defines"),
        )
        .note("any other free identifier is then an unbound variable")
    }));
    messages.extend(has_sound_code.then(|| {
        let sound = match origins.len() {
            count @ 1.. if as_written => counted(count, "section") + " without errors",
            _ => "code without errors".to_owned(),
        };
        Diagnostic::new(Severity::Note, format!("this file also has {sound}"))
            .help(format!("{} runs it without the broken parts", options.front_end.keep_going()))
    }));
    Err(Refusal { sources, diagnostics: [notes, messages].concat(), partly_sound: has_sound_code, fragment })
}

/// The sections of the program, then one for each expression that is asked for.
fn all_pieces<'a>(
    program: &'a [Spliced],
    evals: &'a [Spliced],
    name: &str,
) -> Result<Vec<Piece<'a>>, Refusal> {
    let mut all: Vec<_> = program.iter().flat_map(pieces).collect();
    if all.is_empty() {
        return Err(Refusal::plain(format!("{name} has no program in it, only comments or blank lines")));
    }
    for expression in evals {
        let own = pieces(expression);
        if own.len() != 1 {
            return Err(Refusal::plain("--eval takes one expression, such as '{Fact 3}'"));
        }
        all.extend(own);
    }
    Ok(all)
}

fn build(
    runs: Vec<Result<Run, Diagnostic>>,
    pieces: &[Piece],
    names: &Names,
    sources: &mut Sources,
    options: &Options,
) -> Built {
    let mut code = Code::default();
    let mut store = Store::new();
    let mut library = Library::new(options.legacy);
    let main = code.reserve();
    let mut names = names.clone();
    let mut sections = Vec::new();
    let mut origins = Vec::new();
    let mut plan = VisibilityPlan::default();
    let mut faults = Faults::default();
    let mut lost = Vec::new();
    let mut resolver =
        Resolver::new(&mut code, &mut store, &mut library, options.scoping == Scoping::Dynamic);
    resolver.begin_program(main);
    for (number, run) in runs.into_iter().enumerate() {
        let piece = &pieces[run.as_ref().map_or(number, |run| run.piece)];
        let run = run.map_err(|fault| Faults::from(vec![fault]));
        match run
            .and_then(|run| Ok((kernel(&run.text, piece, &mut resolver, &mut names, options, &lost)?, run)))
        {
            Ok((section, run)) => {
                add_section(&mut plan, section, &run.visibilities, resolver.code);
                sections.push(section);
                origins.push(run.section);
            }
            Err(_) if faults.messages.len() >= MOST_MESSAGES => {}
            Err(Faults { messages, missing }) => {
                faults.messages.extend(messages);
                faults.missing.extend(missing);
                lost.extend(piece.identifiers());
                lost.sort_unstable();
                lost.dedup();
            }
        }
    }
    let generated = generated_identifiers(names, &code, &store);
    let triggered = triggered(&mut code, &mut store, &mut library);
    faults.messages.extend(library.complete(&mut code, &mut store, sources).err());
    let primitives = library::primitives().collect();
    let program =
        Program { code: Rc::new(code), store, sections, plan: Rc::new(plan), main, triggered, primitives };
    Built { program, library, generated, origins, faults }
}

/// The identifiers that the translation has made, and those of the linker and the parser. `names` does not
/// know the latter. They are the ones that have no place in the text.
fn generated_identifiers(names: Names, code: &Code, store: &Store) -> FxHashSet<Name> {
    let unwritten = own_binders(code).filter(|binder| binder.purpose == Purpose::Holds(Span::NONE));
    let mut generated = names.generated();
    generated.extend(unwritten.map(|binder| Name::from(store.symbols.text(binder.name))));
    generated
}

/// Every declaration of an identifier outside the library.
pub fn own_binders(code: &Code) -> impl Iterator<Item = &Binder> {
    let scopes = code.scopes.iter().filter(|scope| !code.procedure(scope.procedure).library);
    scopes.flat_map(|scope| &scope.binders[..])
}

/// Translates and resolves one section.
fn kernel(
    section: &Section,
    piece: &Piece,
    resolver: &mut Resolver,
    names: &mut Names,
    options: &Options,
    lost: &[&str],
) -> Result<StatementId, Faults> {
    let mut translator = Translator::new(resolver.code, resolver.store, resolver.base, names);
    translator.strict = options.strict;
    let statement = translator.section(section);
    if let Some(messages) = piece.first_faults(translator.errors) {
        return Err(messages.into());
    }
    if resolver.section(statement) {
        return Ok(statement);
    }
    let mut undeclared = std::mem::take(&mut resolver.undeclared);
    undeclared.sort_by_key(|each| each.span);
    if let Some(fault) = undeclared.first().and_then(|first| piece.lacks_in(first.span)) {
        return Err(vec![fault].into());
    }
    let missing =
        undeclared.iter().map(|each| each.name.clone()).filter(|name| lost.binary_search(&&**name).is_err());
    Err(Faults { messages: library::undeclared(&undeclared, lost), missing: missing.collect() })
}

/// Makes `proc {$ X Y} {X Y} end`, with which the thread of a trigger starts.
fn triggered(code: &mut Code, store: &mut Store, library: &mut Library) -> ProcedureId {
    let names = ["X", "Y"].map(|name| store.symbols.intern(name));
    let [callee, argument] =
        names.map(|name| Operand { place: Place::NAMED, name: Some(name), span: Span::NONE });
    let body =
        code.add(Form::Apply { callee, arguments: [argument].into(), for_result: false }, Span::NONE, false);
    let parameters = names.map(|name| Binder {
        name,
        stem: Stem::default(),
        slot: 0,
        span: Span::NONE,
        purpose: Purpose::Holds(Span::NONE),
    });
    let id = code.reserve();
    code.procedures[id.index()] = Procedure::new(Span::NONE, parameters.into(), body);
    Resolver::new(code, store, library, false).closed(id);
    id
}

impl Compiled {
    /// The kernel text, which is itself a program.
    pub fn kernel(&self) -> String {
        let mut writer = Writer::new(&self.program.code, &self.program.store, Layout::Indented, usize::MAX);
        writer.program(&self.program.sections);
        writer.finish()
    }
}
