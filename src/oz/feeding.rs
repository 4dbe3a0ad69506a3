//! Translates a text that is fed to a running program into a procedure.

use rustc_hash::FxHashSet;

use crate::oz::kernel::{Code, Names, ProcedureId, Purpose, Resolver, Translator, was_temporary};
use crate::oz::library::{self, Library};
use crate::oz::notebook::Faults;
use crate::oz::store::Store;
use crate::oz::syntax::tokens::scan;
use crate::oz::syntax::{self, At, Author, Name, Node, Section, Spliced, pieces};
use crate::source::{Diagnostic, File, Sources, Span, TextOrigin, unix_lines};
use crate::trace::{Options, Scoping};

/// The program into which a fed statement is translated.
pub struct Feeding<'a> {
    pub code: &'a mut Code,
    pub store: &'a mut Store,
    pub library: &'a mut Library,
    pub sources: &'a mut Sources,
    pub options: &'a Options,
    pub generated: &'a FxHashSet<Name>,
}

impl Feeding<'_> {
    /// A procedure whose body is the text, and whose parameters are the `visible` identifiers.
    pub fn compile(self, text: &str, visible: &[String]) -> Result<ProcedureId, Faults> {
        let Feeding { code, store, library, sources, options, generated } = self;
        let file = sources.add("feed", &unix_lines(text), TextOrigin::Made);
        let spliced = Spliced::verbatim(&file, 0..file.text.len());
        let pieces = pieces(&spliced);
        let [piece] = &pieces[..] else {
            return Err(vec![Diagnostic::error("feed one statement, such as `Y = 25`")].into());
        };
        let Section { span, declarations, statements } = piece.parse().map_err(|fault| vec![fault])?;
        let mut names = Names::new(options.legacy);
        names.avoid(piece.identifiers().chain(visible.iter().map(String::as_str)));
        let name = At(span).node(Node::Dollar);
        let body = At(span).block(declarations, statements);
        let parameters =
            visible.iter().map(|name| At(Span::NONE).node(Node::Identifier(name.as_str().into()))).collect();
        let procedure = syntax::Procedure {
            name,
            parameters,
            body,
            function: false,
            lazy: false,
            author: Author::Generated,
        };
        let id = code.reserve();
        let mut translator = Translator::new(code, store, library, &mut names);
        translator.strict = options.strict;
        translator.procedure(id, span, &procedure);
        piece.first_faults(translator.errors).map_or(Ok(()), Err)?;
        for (parameter, name) in code.procedures[id.index()].parameters.iter_mut().zip(visible) {
            if !generated.contains(&**name) {
                parameter.purpose = Purpose::Written;
            }
        }
        let mut resolver = Resolver::new(code, store, library, options.scoping == Scoping::Dynamic);
        resolver.closed(id);
        let missing = resolver.undeclared.iter().map(|each| each.name.clone()).collect();
        let mut messages = library::undeclared(&resolver.undeclared, &[]);
        messages.extend(library.complete(code, store, sources).err());
        if messages.is_empty() { Ok(id) } else { Err(Faults { messages, missing }) }
    }
}

/// The statement that shows the value of a text.
pub fn browsing(text: &str, browse: &str) -> String {
    let spliced = Spliced::verbatim(&File::detached("", text.to_owned()), 0..text.len());
    let several = pieces(&spliced).iter().any(|piece| piece.parse().is_ok_and(|it| it.statements.len() > 1));
    let end = if scan(text).last().is_some_and(|token| token.is_comment()) { "\n" } else { "" };
    if several { format!("{{{browse} ({text}{end})}}") } else { format!("{{{browse} {text}{end}}}") }
}

/// Whether a feed may use the name that format version 1 gave to a temporary of `program`.
pub fn names_old_temporary(feed: &str, program: &[&str]) -> bool {
    let is_written = |name| program.iter().flat_map(|text| scan(text)).any(|token| token.text == name);
    let named: FxHashSet<_> = scan(feed).map(|token| token.text).filter(|name| was_temporary(name)).collect();
    named.into_iter().any(|name| !is_written(name))
}
