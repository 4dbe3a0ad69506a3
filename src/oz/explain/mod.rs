//! What can be said of each procedure from the text: what it refers to, and whether it grows the stack.
//!
//! `reading` finds the calls and the bindings, `evaluate` finds where each call leads, and `graph` finds
//! the circles among them. `verdict` applies that to one procedure, and `message` puts it in words.

mod classes;
mod evaluate;
mod graph;
mod known;
mod message;
mod reading;
mod remains;
mod verdict;

use rustc_hash::FxHashSet;

use crate::oz::compile::Compiled;
use crate::oz::kernel::origin::Construct;
use crate::oz::kernel::{Binder, Operand, Procedure, ProcedureId, Purpose};
use crate::oz::syntax::Author;
use crate::oz::syntax::tokens::scan;
use crate::source::Assured;
use crate::source::Span;
use evaluate::Evaluator;
use graph::Graph;
use reading::Reading;
use verdict::{Call, Judge, Recursion, Stack, Verdict};

/// Its JSON form is public.
#[derive(serde::Serialize)]
pub struct Explanation {
    /// It is `$` if the procedure has no name.
    pub name: String,
    pub line: usize,
    /// The parameters as they are written. A function's result is not among them.
    pub parameters: Vec<String>,
    pub external: Vec<String>,
    pub library: Vec<String>,
    /// It is None if no call is known to lead back to the procedure.
    pub tail_recursive: Option<bool>,
    /// Whether it can grow the stack of some thread without bound. It is None if the text does not tell.
    pub grows_stack: Option<bool>,
    #[serde(skip)]
    pub span: Span,
    #[serde(skip)]
    verdict: Verdict,
    #[serde(skip)]
    uses: Vec<Span>,
    #[serde(skip)]
    function: bool,
    #[serde(skip)]
    lazy: bool,
}

/// Every procedure, function and method that is written in the program, in the order of the text.
pub fn explain(compiled: &Compiled) -> Vec<Explanation> {
    let code = &compiled.program.code;
    let reading = Reading::of(&compiled.program);
    let mut evaluator = Evaluator::new(&compiled.program, &reading);
    let graph = Graph::new(&mut evaluator);
    let mut judge = Judge { compiled, evaluator, graph };
    let origins = code.procedures.iter().filter_map(|procedure| procedure.origin);
    let lazy: FxHashSet<Span> =
        origins.filter(|it| it.construct == Construct::LazyFunction).map(|it| it.span).collect();
    let written = reading.procedures.iter().filter(|&&id| code.procedure(id).author != Author::Generated);
    let mut found: Vec<Explanation> = written
        .map(|&id| {
            Explanation::new(
                compiled,
                &reading,
                id,
                judge.verdict(id),
                lazy.contains(&code.procedure(id).span),
            )
        })
        .collect();
    found.sort_by_key(|it| it.span.start);
    // The translation may have copied a procedure.
    found.dedup_by_key(|it| it.span);
    found
}

impl Explanation {
    fn new(
        compiled: &Compiled,
        reading: &Reading,
        id: ProcedureId,
        verdict: Verdict,
        lazy: bool,
    ) -> Explanation {
        let procedure = compiled.program.code.procedure(id);
        let symbols = &compiled.program.store.symbols;
        let body = reading.body(id);
        let mut external: Vec<_> =
            procedure.external.iter().filter_map(|it| Some((it.span, symbols.text(it.name?)))).collect();
        external.retain(|(_, name)| !compiled.generated.contains(*name));
        external.sort_unstable();
        Explanation {
            name: procedure.name.as_deref().unwrap_or("$").to_owned(),
            line: compiled
                .sources
                .line(procedure.span)
                .assured("a written procedure has a place")
                .unwrap_or(0),
            parameters: parameters(compiled, procedure),
            external: external.iter().map(|(_, name)| (*name).to_owned()).collect(),
            library: library_names(compiled, &reading.constants[body.constants.clone()]),
            tail_recursive: (verdict.recursion != Recursion::None)
                .then_some(verdict.recursion == Recursion::Tail),
            grows_stack: (verdict.stack != Stack::Unknown).then_some(verdict.stack != Stack::Bounded),
            span: procedure.span,
            verdict,
            uses: external.iter().map(|&(span, _)| span).collect(),
            function: procedure.function,
            lazy,
        }
    }

    /// The calls in its text that can lead back to it.
    pub(super) fn recursive_calls(&self) -> &[Call] {
        &self.verdict.recursive
    }
}

fn parameters(compiled: &Compiled, procedure: &Procedure) -> Vec<String> {
    if let Author::Method { .. } = procedure.author {
        return compiled
            .program
            .code
            .written
            .formals(procedure.span)
            .iter()
            .map(|name| name.to_string())
            .collect();
    }
    let written = |parameter: &Binder| match parameter.purpose {
        Purpose::Written => Some(compiled.program.store.symbols.text(parameter.name)),
        Purpose::Holds(pattern) if pattern != Span::NONE => Some(compiled.sources.text(pattern)),
        _ => None,
    };
    procedure.parameters.iter().filter_map(written).map(str::to_owned).collect()
}

/// Lists each name once. A name that the translation added is left out. It is recognised because the source
/// has some other text at its place.
fn library_names(compiled: &Compiled, constants: &[Operand]) -> Vec<String> {
    let is_spelt = |name: &str, place: Span| {
        let mut tokens = scan(compiled.sources.text(place));
        tokens.try_fold(name, |rest, token| rest.strip_prefix(token.text)) == Some("")
    };
    let mut seen = FxHashSet::default();
    let names =
        constants.iter().filter_map(|it| Some((compiled.program.store.symbols.text(it.name?), it.span)));
    let written = names.filter(|&(name, place)| is_spelt(name, place) && seen.insert(name));
    written.map(|(name, _)| name.to_owned()).collect()
}
