//! Whether one procedure grows the stack, and which of the calls in its text are the reason.

use rustc_hash::FxHashSet;

use super::evaluate::{Evaluator, InstanceId};
use super::graph::{Edge, Graph, Node, Way, WaysBack};
use super::known::Known;
use super::reading::Source;
use super::remains::{quoted, remains};
use crate::oz::compile::Compiled;
use crate::oz::kernel::origin::Construct;
use crate::oz::kernel::{Form, ProcedureId, StatementId};
use crate::oz::syntax::Author;
use crate::source::Span;

/// Of the loops and other generated procedures around a call, only this many innermost ones are described.
const MOST_AROUND: usize = 20;

#[derive(Default)]
pub struct Verdict {
    pub stack: Stack,
    pub recursion: Recursion,
    /// The calls in its text that can lead back to it.
    pub recursive: Vec<Call>,
    /// The calls that are the reason for `stack`. There are none if its own recursion is the reason.
    pub reasons: Vec<Reason>,
    /// The name of a class that inherits this method, if the verdict is for an object of that class.
    pub subclass: Option<String>,
}

/// The variants are in order from the best to the worst.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stack {
    #[default]
    Bounded,
    Unknown,
    GrowsInNewThread,
    Grows,
}

/// How a call leads back to its procedure. A procedure is described by the greatest of its calls.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Recursion {
    #[default]
    None,
    /// It leads back only through a new thread.
    InNewThread,
    /// It leads back through last calls only.
    Tail,
    /// It is a last call, but a later call on the way back is not.
    WaitsOnTheWay,
    /// It is not a last call.
    Waits,
}

pub struct Call {
    pub span: Span,
    /// The name of the callee, in backquotes.
    pub callee: String,
    pub recursion: Recursion,
    /// Whether the call itself stands in a new thread.
    pub in_thread: bool,
    /// What waits under it in its own thread. It is None for a last call.
    pub remains: Option<String>,
    /// Who leaves work on the way back, and what work.
    pub on_the_way: Option<String>,
}

pub struct Reason {
    pub span: Span,
    /// The name of the callee, in backquotes.
    pub callee: String,
    /// Whether ozstep knows which procedure is called.
    pub is_known: bool,
    /// Whether the callee is to blame, and not what it is given here.
    pub grows_by_itself: bool,
    pub in_thread: bool,
}

/// A call in a procedure's text.
struct Site {
    /// Its `way` counts from the start of the written procedure.
    edge: Edge,
    /// The calls of the generated procedures that it stands in, as far as they are in its thread.
    inside: Vec<StatementId>,
}

pub struct Judge<'a> {
    pub compiled: &'a Compiled,
    pub evaluator: Evaluator<'a>,
    pub graph: Graph,
}

impl Judge<'_> {
    /// A method may do worse in a class that inherits it, since that class can override what it calls.
    pub fn verdict(&mut self, procedure: ProcedureId) -> Verdict {
        let general = self.graph.general(procedure);
        let ways = self.graph.ways_back(procedure);
        let mut worst = self.verdict_of(general, &ways);
        if !matches!(self.compiled.program.code.procedure(procedure).author, Author::Method { .. }) {
            return worst;
        }
        for instance in self.graph.instances(procedure).to_vec() {
            let object = self.evaluator.instance(instance).arguments.first().cloned();
            let is_own = object.as_ref() == self.evaluator.instance(general).arguments.first();
            let Some(Known::Object(class)) = object.filter(|_| !is_own) else { continue };
            let verdict = self.verdict_of(instance, &ways);
            if (verdict.stack, verdict.recursion) > (worst.stack, worst.recursion) {
                let name = self.evaluator.class(&class).name;
                let name = name.and_then(|name| self.compiled.program.store.atom_text(name));
                let subclass = name.filter(|name| !name.is_empty()).unwrap_or("$").to_owned();
                worst = Verdict { subclass: Some(subclass), ..verdict };
            }
        }
        worst
    }

    fn verdict_of(&self, instance: InstanceId, ways: &WaysBack) -> Verdict {
        let sites = self.sites(instance);
        let node = self.graph.node(instance);
        let stack = match node {
            Node { grows: true, .. } => Stack::Grows,
            Node { grows_any: true, .. } => Stack::GrowsInNewThread,
            Node { is_in_doubt: true, .. } => Stack::Unknown,
            _ => Stack::Bounded,
        };
        let recursive: Vec<Call> = sites.iter().filter_map(|site| self.recursive_call(site, ways)).collect();
        let recursion = recursive.iter().map(|call| call.recursion).max().unwrap_or_default();
        let mut reasons: Vec<Edge> =
            sites.iter().map(|site| site.edge).filter(|edge| self.causes(edge, stack)).collect();
        // A call that leads back does all that the procedure does, so any other call tells more.
        let leads_back = |edge: &Edge| recursion_of(edge, ways) != Recursion::None;
        if stack == Stack::Grows && recursion > Recursion::Tail {
            reasons.clear();
        } else if !reasons.iter().all(leads_back) {
            reasons.retain(|edge| !leads_back(edge));
        }
        let reason = |edge: &Edge| Reason {
            span: self.span(edge),
            callee: self.callee(edge),
            is_known: edge.to.is_some(),
            grows_by_itself: edge
                .to
                .is_some_and(|to| self.graph.grows_by_itself(self.evaluator.instance(to).procedure)),
            in_thread: edge.way == Way::NewThread,
        };
        let reasons = reasons.iter().map(reason).collect();
        Verdict { stack, recursion, recursive, reasons, subclass: None }
    }

    fn causes(&self, edge: &Edge, stack: Stack) -> bool {
        let callee = edge.to.map(|to| self.graph.node(to));
        match stack {
            Stack::Bounded => false,
            Stack::Unknown => callee.is_none_or(|callee| callee.is_in_doubt),
            Stack::GrowsInNewThread => callee.is_some_and(|callee| callee.grows_any),
            Stack::Grows => edge.way != Way::NewThread && callee.is_some_and(|callee| callee.grows),
        }
    }

    /// The calls in the text of a written procedure, in order. Some stand in the procedures that the
    /// translation made of its loops, its clauses or its lazy body.
    fn sites(&self, start: InstanceId) -> Vec<Site> {
        let reading = self.evaluator.reading;
        let procedure = self.evaluator.instance(start).procedure;
        let is_part = |&instance: &InstanceId| {
            let called = self.evaluator.instance(instance).procedure;
            called != procedure && reading.body(called).written == Some(procedure)
        };
        let mut sites = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(start, Way::Last, Vec::new())];
        while let Some((instance, way, inside)) = pending.pop() {
            for edge in &self.graph.node(instance).calls {
                let whole = Edge { way: way.max(edge.way), ..*edge };
                match edge.to.filter(is_part) {
                    None => sites.push(Site { edge: whole, inside: inside.clone() }),
                    Some(part) if !seen.insert(part) => {}
                    Some(part) => {
                        let statement = reading.call(edge.call).statement;
                        let outer = &inside[inside.len().saturating_sub(MOST_AROUND)..];
                        let starts_thread = edge.way == Way::NewThread;
                        let inside = if starts_thread { Vec::new() } else { [outer, &[statement]].concat() };
                        pending.push((part, whole.way, inside));
                    }
                }
            }
        }
        sites.sort_by_key(|site| self.span(&site.edge));
        sites
    }

    fn recursive_call(&self, Site { edge, inside }: &Site, ways: &WaysBack) -> Option<Call> {
        let recursion = Some(recursion_of(edge, ways)).filter(|&it| it != Recursion::None)?;
        let waiting = ways.get(&(edge.to?, Way::Waiting)).copied().flatten();
        Some(Call {
            span: self.span(edge),
            callee: self.callee(edge),
            recursion,
            in_thread: edge.way == Way::NewThread,
            remains: remains(self.compiled, self.evaluator.reading.call(edge.call).statement, inside),
            on_the_way: waiting.map(|waiting| self.work_on_the_way(edge, &waiting)),
        })
    }

    /// Describes the call `waiting`, which comes some time after `first` and is not a last call.
    fn work_on_the_way(&self, first: &Edge, waiting: &Edge) -> String {
        let code = &self.compiled.program.code;
        let reading = self.evaluator.reading;
        let is_library = |instance| code.procedure(self.evaluator.instance(instance).procedure).library;
        if is_library(waiting.from) {
            let who =
                if first.to.is_some_and(is_library) { self.callee(first) } else { "the library".to_owned() };
            return format!("{who} leaves work on the stack");
        }
        let line = self.compiled.sources.line(self.span(waiting));
        let work = remains(self.compiled, reading.call(waiting.call).statement, &[]);
        match line.zip(work) {
            Some((line, work)) => format!("line {line} leaves {work} on the stack"),
            None => "work is left on the stack".to_owned(),
        }
    }

    fn span(&self, edge: &Edge) -> Span {
        self.compiled.program.code.statement(self.evaluator.reading.call(edge.call).statement).span
    }

    /// The name by which a reader of the call knows its callee.
    fn callee(&self, edge: &Edge) -> String {
        let code = &self.compiled.program.code;
        let call = self.evaluator.reading.call(edge.call);
        let statement = code.statement(call.statement);
        let called = edge.to.map(|to| &code.procedure(self.evaluator.instance(to).procedure).author);
        if let Some(Author::Method { name, .. }) = called {
            return quoted(name);
        } else if code.written.opened_by(statement.span) == Some(Construct::For) {
            return quoted("for");
        }
        let written = match statement.form {
            Form::Apply { callee, .. } if edge.to.is_some() || !edge.has_known_callee => callee.span,
            // The callee is an object or a primitive, and what is not known is among the arguments.
            _ => statement.span,
        };
        let computed = match call.callee {
            Source::Variable(variable) => self.evaluator.reading.variable(variable).span,
            _ => Span::NONE,
        };
        let span = [written, computed].into_iter().find(|&span| span != Span::NONE);
        quoted(self.compiled.sources.text(span.unwrap_or(statement.span)))
    }
}

fn recursion_of(edge: &Edge, ways: &WaysBack) -> Recursion {
    let leads_back = |way| edge.to.is_some_and(|to| ways.contains_key(&(to, way)));
    let on_one_stack = leads_back(Way::Last) || leads_back(Way::Waiting);
    match edge.way {
        Way::Waiting if on_one_stack => Recursion::Waits,
        Way::Last if leads_back(Way::Waiting) => Recursion::WaitsOnTheWay,
        Way::Last if on_one_stack => Recursion::Tail,
        _ if on_one_stack || leads_back(Way::NewThread) => Recursion::InNewThread,
        _ => Recursion::None,
    }
}
