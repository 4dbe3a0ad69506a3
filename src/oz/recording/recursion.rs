//! The recursion that a thread is in: which procedures call each other, how often, and with what.

use rustc_hash::{FxHashMap, FxHashSet};

use super::OzRecording;
use crate::oz::kernel::{Form, ProcedureId, StatementId};
use crate::oz::machine::{Rule, SemanticStatement};
use crate::oz::syntax::Author;
use crate::source::Span;
use crate::trace::{Step, ThreadId};

const FIRST_CALLS: usize = 6;
/// An inner recursion is reported in place of an outer one only if it has made this many times as many calls.
const OUTWEIGHS: usize = 10;

pub struct Recursion {
    pub thread: ThreadId,
    /// The procedures that have names, in the order of their first calls.
    pub names: Vec<String>,
    /// The statement that has made most of the calls.
    pub statement: StatementId,
    pub count: usize,
    /// The first calls, up to the first one that has been forgotten.
    pub first_calls: Vec<Step>,
    pub last_call: Step,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// The calls wait for each other on one stack.
    Nested,
    LastCalls,
    /// Each call runs in the thread of a trigger.
    Lazy,
    /// The calls run in several threads, or only some of them wait.
    Other,
}

/// One of the calls that have led to a frame.
struct Link {
    call: Step,
    statement: StatementId,
    /// How many calls between it and the one before it are forgotten.
    forgotten: u32,
}

impl OzRecording {
    /// Finds a recursion among the calls that have led to a frame of a thread. It is the one that `statement`
    /// takes part in. Without a statement, it is the one that has made most calls.
    pub(super) fn recursion(
        &self,
        thread: ThreadId,
        frame: SemanticStatement,
        statement: Option<StatementId>,
    ) -> Option<Recursion> {
        let chain = self.links(frame);
        let statement = statement.or_else(|| busiest(&chain))?;
        let from = chain.iter().position(|link| link.statement == statement)?;
        let to = chain.iter().rposition(|link| link.statement == statement)?;
        // The filter keeps the set from making room for a whole deep stack.
        let others = chain[from..=to].iter().map(|link| link.statement).filter(|&other| other != statement);
        let cycle: FxHashSet<StatementId> = others.chain([statement]).collect();
        let bodies: FxHashSet<ProcedureId> = cycle.iter().filter_map(|&id| self.written_body(id)).collect();
        let is_inside = |link: &&Link| {
            cycle.contains(&link.statement)
                || self.written_body(link.statement).is_some_and(|it| bodies.contains(&it))
        };
        // The first call is the one that comes from outside.
        let start = (from - chain[..from].iter().rev().take_while(is_inside).count()).saturating_sub(1);
        let end = to + chain[to + 1..].iter().take_while(|link| cycle.contains(&link.statement)).count();
        let (first, later) = chain[start..=end].split_first()?;
        let last = later.last()?;
        let count = 1 + later.iter().map(|link| 1 + link.forgotten as usize).sum::<usize>();
        let known = later.iter().take_while(|link| link.forgotten == 0);
        Some(Recursion {
            thread,
            names: self.names_in(&chain[start..=end], &cycle),
            statement,
            count,
            first_calls: [first].into_iter().chain(known).take(FIRST_CALLS).map(|link| link.call).collect(),
            last_call: last.call,
            kind: self.kind_of(
                chain[from].call,
                chain[to].call,
                count / cycle.len(),
                self.is_lazy(thread, frame),
            ),
        })
    }

    /// The calls that have led to a frame, outermost first.
    fn links(&self, top: SemanticStatement) -> Vec<Link> {
        let machine = &self.machine;
        let mut call = if top.is_empty() { Step::TOP_LEVEL } else { machine.call_of(top) };
        let mut chain: Vec<Link> = Vec::new();
        while call != Step::TOP_LEVEL {
            let frame = machine.history().popped(call);
            let forgotten = machine.history().skipped(call);
            if machine.code().statement(frame.statement).span != Span::NONE {
                chain.push(Link { call, statement: frame.statement, forgotten });
            } else if let Some(inner) = chain.last_mut() {
                inner.forgotten += forgotten;
            }
            call = machine.call_of(frame);
        }
        chain.reverse();
        chain
    }

    /// The procedure that a statement stands in, unless that is the library's or the top level.
    fn written_body(&self, statement: StatementId) -> Option<ProcedureId> {
        let statement = self.machine.code().statement(statement);
        let procedure = self.machine.code().scope(statement.scope).procedure;
        (!statement.library && procedure != self.compiled.program.main).then_some(procedure)
    }

    fn names_in(&self, links: &[Link], cycle: &FxHashSet<StatementId>) -> Vec<String> {
        let machine = &self.machine;
        let mut unseen = cycle.clone();
        let mut procedures = Vec::new();
        for link in links.iter().filter(|link| unseen.remove(&link.statement)) {
            // A call names the object and not the method, so a method is known by the calls that it makes.
            let body = self.written_body(link.statement).map(|id| machine.code().procedure(id));
            procedures.extend(body.filter(|body| body.author != Author::Generated));
            if let (frame, Form::Apply { callee, .. }) = self.popped(link.call) {
                let callee = machine.store().resolve(machine.lookup(frame, callee));
                procedures.extend(machine.closure(machine.code(), callee).filter(|callee| !callee.library));
            }
        }
        let mut seen = FxHashSet::default();
        let names = procedures.into_iter().filter_map(|procedure| procedure.name.as_deref());
        names.filter(|&name| seen.insert(name)).map(str::to_owned).collect()
    }

    /// Whether a frame makes a trigger, or runs in the thread of one.
    fn is_lazy(&self, thread: ThreadId, frame: SemanticStatement) -> bool {
        let machine = &self.machine;
        if let Form::Apply { callee, .. } = &machine.code().statement(frame.statement).form
            && machine.primitive(machine.lookup(frame, callee)).is_some_and(|it| it.rule == Rule::ByNeed)
        {
            return true;
        }
        let is_fed = machine.scheduler().section_threads().contains(&thread)
            || machine.scheduler().fed().contains(&thread);
        !is_fed && !machine.state(Step::MAX, thread).is_over() && !machine.thread(thread).is_forked
    }

    /// `first` and `last` are calls by one statement. The recursion has gone round about `rounds` times
    /// between them.
    fn kind_of(&self, first: Step, last: Step, rounds: usize, is_lazy: bool) -> Kind {
        let history = self.machine.history();
        let depth = |call: Step| self.machine.depth(history.popped(call)) as usize;
        if history.thread(first) != history.thread(last) {
            if is_lazy { Kind::Lazy } else { Kind::Other }
        } else if depth(last) == depth(first) {
            Kind::LastCalls
        } else if depth(last) >= depth(first) + rounds / 2 {
            Kind::Nested
        } else {
            Kind::Other
        }
    }
}

fn busiest(chain: &[Link]) -> Option<StatementId> {
    let mut counts: FxHashMap<StatementId, usize> = FxHashMap::default();
    for link in chain {
        *counts.entry(link.statement).or_default() += 1 + link.forgotten as usize;
    }
    let least = (counts.values().max()? / OUTWEIGHS).max(2);
    chain.iter().map(|link| link.statement).find(|statement| counts[statement] >= least)
}
