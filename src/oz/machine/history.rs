//! The record of the steps: eight bytes each, which also hold every stack.
//!
//! A step records the semantic statement that it popped, which stands for the whole stack. A thread's
//! stack in any state is therefore the record of the next step that it takes.
//!
//! It has all the steps of one chapter, and those few earlier ones that the chapter's states speak of.

use super::ActivationId;
use super::{Fault, Machine, SemanticStatement};
use crate::oz::kernel::{Code, Form, StatementId};
use crate::oz::store::Value;
use crate::oz::syntax::Operator;
use crate::source::{Assured, Span};
use crate::trace::{Step, ThreadId, reuse_memory};

/// In a record, the top five bits of the statement name a rule that its form does not give.
const RULE_SHIFT: u32 = 27;
pub(super) const STATEMENT: u32 = (1 << RULE_SHIFT) - 1;
const EARLIER_PER_STRETCH: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Skip,
    Sequence,
    Local,
    Bind,
    Value,
    Procedure,
    Apply,
    Builtin,
    If,
    Case,
    Try,
    Raise,
    Catch,
    Thread,
    ByNeed,
    NewPort,
    Send,
    NewCell,
    Exchange,
    Suspend,
    Trigger,
    Declare,
    Feed,
}

impl Rule {
    /// All the rules, in the order of their numbers.
    const ALL: [Rule; 23] = {
        use Rule::*;
        [
            Skip, Sequence, Local, Bind, Value, Procedure, Apply, Builtin, If, Case, Try, Raise, Catch,
            Thread, ByNeed, NewPort, Send, NewCell, Exchange, Suspend, Trigger, Declare, Feed,
        ]
    };

    /// The rule in the statement of a record, if its form does not give it.
    pub(super) fn named_in(record: StatementId) -> Option<Rule> {
        (record.0 > STATEMENT).then(|| Rule::ALL[(record.0 >> RULE_SHIFT) as usize])
    }

    pub(super) fn only_pushes(self) -> bool {
        matches!(self, Rule::Trigger | Rule::Declare | Rule::Feed)
    }

    pub(super) fn of(form: &Form) -> Rule {
        match form {
            Form::Skip => Rule::Skip,
            Form::Sequence(..) => Rule::Sequence,
            Form::Local { .. } => Rule::Local,
            Form::Bind(..) => Rule::Bind,
            Form::Value(..) => Rule::Value,
            Form::Procedure(..) => Rule::Procedure,
            Form::Apply { .. } => Rule::Apply,
            Form::Operation { operator: Operator::Access | Operator::Assign | Operator::Put, .. } => {
                Rule::Exchange
            }
            Form::Operation { .. } => Rule::Builtin,
            Form::If { .. } => Rule::If,
            Form::Case(_) => Rule::Case,
            Form::Try(..) => Rule::Try,
            Form::Catch { .. } => Rule::Catch,
            Form::Raise(_) => Rule::Raise,
            Form::Thread(_) => Rule::Thread,
        }
    }
}

/// A step of an earlier chapter.
#[derive(Clone, Copy)]
pub(super) struct Earlier {
    pub step: Step,
    pub record: SemanticStatement,
    pub thread: ThreadId,
    /// If the step made a call, so many calls are forgotten between it and the caller that its frame names.
    pub skipped: u32,
}

/// What is left of the steps that made and bound a variable of an earlier chapter.
#[derive(Clone, Copy)]
pub(super) struct VariableSites {
    pub declaration: StatementId,
    pub binding: Span,
}

#[derive(Clone, Default)]
pub struct History {
    /// The state with which the chapter starts.
    pub(super) first: Step,
    /// One record for each step. The first is that of the step that led to the chapter's first state.
    pub(super) steps: Vec<SemanticStatement>,
    pub(super) earlier: Vec<Earlier>,
    /// For each stretch of `stretch_length` steps, where its first earlier step is or would be. It spares most of a
    /// search, which is slow under a deep stack.
    pub(super) stretch_starts: Vec<u32>,
    pub(super) stretch_length: u32,
    pub(super) variable_sites: Vec<VariableSites>,
    /// The first step of each stretch of steps that one thread takes without a break.
    pub(super) runs: Vec<(Step, ThreadId)>,
    pub(super) faults: Vec<Fault>,
    pub(super) fault_steps: Vec<Step>,
    pub(super) uncaught: usize,
    /// The entities of the mutable store μ, each with the step that made it.
    pub(super) mutable: Vec<(Step, Value)>,
    pub(super) has_mutable: bool,
    pub(super) wakes: Vec<(Step, ThreadId)>,
    pub(super) writes: Vec<(Step, Value)>,
}

impl History {
    /// The record of step 0 is the program's first statement.
    pub fn new(first: StatementId) -> History {
        History { steps: vec![SemanticStatement::new(first, ActivationId::TOP_LEVEL)], ..History::default() }
    }

    /// The last of the `earlier` steps is the one that led to state `first`.
    pub(super) fn after(first: Step, mut earlier: Vec<Earlier>) -> History {
        let last = earlier.last().copied();
        earlier.shrink_to_fit();
        let (steps, runs) = last.map(|last| (last.record, (first, last.thread))).into_iter().unzip();
        let stretch_length = first.0 / (earlier.len() / EARLIER_PER_STRETCH).max(1) as u32 + 1;
        let mut stretch_starts = Vec::new();
        for (at, earlier) in (0..).zip(&earlier) {
            stretch_starts.resize((earlier.step.0 / stretch_length) as usize + 1, at);
        }
        History { first, steps, earlier, stretch_starts, stretch_length, runs, ..History::default() }
    }

    pub fn first(&self) -> Step {
        self.first
    }

    /// Whether a step is of this chapter, or one of the earlier ones that can still be asked about.
    pub fn remembers(&self, step: Step) -> bool {
        step > self.first || self.search_earlier(step).is_some()
    }

    fn search_earlier(&self, step: Step) -> Option<usize> {
        let stretch = step.0.checked_div(self.stretch_length)? as usize;
        let start = *self.stretch_starts.get(stretch)? as usize;
        let end = self.stretch_starts.get(stretch + 1).map_or(self.earlier.len(), |&end| end as usize);
        Some(start + self.earlier[start..end].binary_search_by_key(&step, |earlier| earlier.step).ok()?)
    }

    #[inline(never)]
    fn find_earlier(&self, step: Step) -> usize {
        self.search_earlier(step).assured("readers ask only about steps that are remembered").unwrap_or(0)
    }

    #[inline(always)]
    fn earlier(&self, step: Step) -> Option<&Earlier> {
        (step <= self.first && self.first > Step::START).then(|| &self.earlier[self.find_earlier(step)])
    }

    /// The position of a step among all the steps in the history. There are [`History::len`] of them.
    #[inline(always)]
    pub(super) fn position(&self, step: Step) -> usize {
        if step > self.first {
            self.earlier.len() + (step - self.first) as usize
        } else {
            self.find_earlier(step)
        }
    }

    pub(super) fn len(&self) -> usize {
        self.earlier.len() + self.steps.len()
    }

    #[inline(always)]
    pub(super) fn record(&self, step: Step) -> SemanticStatement {
        self.earlier(step).map_or_else(|| self.steps[(step - self.first) as usize], |earlier| earlier.record)
    }

    /// What a step popped; or what it pushed, if that is all it did.
    #[inline(always)]
    pub fn popped(&self, step: Step) -> SemanticStatement {
        let record = self.record(step);
        record.replace(StatementId(record.statement.0 & STATEMENT))
    }

    pub(super) fn rule(&self, step: Step, code: &Code) -> Rule {
        let statement = self.record(step).statement;
        Rule::named_in(statement).unwrap_or_else(|| Rule::of(&code.statement(statement).form))
    }

    /// Whether a step found its thread's stack empty, and put a statement on it.
    pub fn only_pushed(&self, step: Step) -> bool {
        Rule::named_in(self.record(step).statement).is_some_and(Rule::only_pushes)
    }

    pub fn thread(&self, step: Step) -> ThreadId {
        match (self.earlier(step), self.runs.last()) {
            (Some(earlier), _) => earlier.thread,
            (None, Some(&(first, thread))) if first <= step => thread,
            _ => self.runs[..self.runs.partition_point(|&(first, _)| first <= step)]
                .last()
                .map_or(ThreadId::MAIN, |&(_, thread)| thread),
        }
    }

    /// The steps that a thread has taken after a state of the chapter.
    pub(super) fn steps_of(&self, thread: ThreadId, after: Step) -> Vec<Step> {
        debug_assert!(after >= self.first);
        let runs = &self.runs[self.runs.partition_point(|&(first, _)| first <= after).saturating_sub(1)..];
        let ends = runs.iter().skip(1).map(|&(first, _)| first).chain([self.first + self.steps.len() as u32]);
        let own = runs.iter().zip(ends).filter(|&(&(_, other), _)| other == thread);
        own.flat_map(|(&(first, _), end)| Step::all(first.max(after + 1)..end)).collect()
    }

    /// Whether one thread has taken this step and all the later ones.
    pub(super) fn is_unbroken_since(&self, step: Step) -> bool {
        self.runs.last().is_some_and(|&(first, _)| first <= step)
    }

    /// Whether, after this step, an exception has been raised or another thread has changed μ.
    pub(super) fn is_disturbed_since(&self, step: Step, thread: ThreadId) -> bool {
        let mut writes = self.writes.iter().rev().take_while(|&&(written, _)| written > step);
        self.fault_steps.last().is_some_and(|&raised| raised > step)
            || (!self.is_unbroken_since(step) && writes.any(|&(written, _)| self.thread(written) != thread))
    }

    /// The steps up to a state that run a statement of the top level.
    pub fn top_level_steps(&self, until: Step) -> impl Iterator<Item = Step> {
        let records = self.steps[1..=(until - self.first) as usize].iter().enumerate();
        records
            .filter(|(_, record)| record.activation == ActivationId::TOP_LEVEL)
            .map(|(at, _)| self.first + 1 + at as u32)
    }

    /// How many calls are forgotten between a call and the one that its frame names as its caller.
    #[inline(always)]
    pub fn skipped(&self, call: Step) -> u32 {
        self.earlier(call).map_or(0, |earlier| earlier.skipped)
    }

    pub fn fault(&self, step: Step) -> Option<&Fault> {
        self.fault_steps.binary_search(&step).ok().map(|index| &self.faults[index])
    }

    /// The steps of the chapter that raised an exception.
    pub fn fault_steps(&self) -> &[Step] {
        &self.fault_steps[self.fault_steps.partition_point(|&step| step <= self.first)..]
    }

    pub fn faults(&self) -> impl Iterator<Item = (Step, &Fault)> {
        self.fault_steps.iter().copied().zip(&self.faults)
    }

    /// How many exceptions have ended their threads.
    pub fn uncaught(&self) -> usize {
        self.uncaught
    }

    pub fn uncaught_faults(&self) -> impl Iterator<Item = (Step, &Fault)> {
        self.faults().filter(|(_, fault)| !fault.caught)
    }

    /// The threads that a step woke.
    pub fn woken(&self, step: Step) -> impl Iterator<Item = ThreadId> {
        logged_at(&self.wakes, step).iter().map(|&(_, thread)| thread)
    }

    /// The entities that a step made or changed.
    pub fn written(&self, step: Step) -> impl Iterator<Item = Value> {
        logged_at(&self.writes, step).iter().map(|&(_, entity)| entity)
    }

    /// The steps that changed μ or woke a thread, in no order: at most `most` of each up to the state `first`, and
    /// as many after the state `last`.
    pub(super) fn changes_outside(&self, first: Step, last: Step, most: usize) -> impl Iterator<Item = Step> {
        let writes = nearest_outside(&self.writes, |entry| entry.0, [first, last], most);
        writes.chain(nearest_outside(&self.wakes, |entry| entry.0, [first, last], most))
    }

    /// The last change to μ by a state, with its step.
    pub fn last_written(&self, step: Step) -> Option<(Step, Value)> {
        self.writes[..self.writes.partition_point(|&(written, _)| written <= step)].last().copied()
    }

    /// The entities of μ in order of age, each with the step that made it.
    pub fn mutable(&self, step: Step) -> &[(Step, Value)] {
        &self.mutable[..self.mutable.partition_point(|&(created, _)| created <= step)]
    }

    /// Whether μ has ever had an entity.
    pub fn has_mutable(&self) -> bool {
        self.has_mutable
    }

    /// Moves into the memory of an earlier history. The sites of the first `old` variables stay in place.
    pub(super) fn reuse_memory(&mut self, retired: History, old: usize) {
        reuse_memory(&mut self.variable_sites, retired.variable_sites, old);
        reuse_memory(&mut self.steps, retired.steps, 0);
        reuse_memory(&mut self.runs, retired.runs, 0);
        reuse_memory(&mut self.wakes, retired.wakes, 0);
        reuse_memory(&mut self.writes, retired.writes, 0);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.steps[..])
            + size_of_val(&self.earlier[..])
            + size_of_val(&self.variable_sites[..])
            + size_of_val(&self.stretch_starts[..])
// Each run and each waking also adds to a thread's own lists, which then move out of it.
+ self.runs.len() * 32
+ self.wakes.len() * 32
+ size_of_val(&self.faults[..])
+ size_of_val(&self.fault_steps[..])
            + size_of_val(&self.mutable[..])
            + self.writes.len() * 32
    }
}

/// The entries of a log that one step made.
fn logged_at<T>(log: &[(Step, T)], step: Step) -> &[(Step, T)] {
    &log[log.partition_point(|entry| entry.0 < step)..log.partition_point(|entry| entry.0 <= step)]
}

/// The steps of the last `most` entries of a log up to the state `first`, and of the first `most` after `last`.
pub(super) fn nearest_outside<T>(
    log: &[T],
    step: fn(&T) -> Step,
    [first, last]: [Step; 2],
    most: usize,
) -> impl Iterator<Item = Step> {
    let [before, after] = [first, last].map(|state| log.partition_point(|entry| step(entry) <= state));
    log[..before].iter().rev().take(most).chain(log[after..].iter().take(most)).map(step)
}

impl Machine {
    #[inline(always)]
    pub(super) fn record(&mut self, top: SemanticStatement) {
        self.history.steps.push(top);
        self.now += 1;
    }

    /// Names the rule of the step being taken.
    #[inline(always)]
    pub(super) fn record_rule(&mut self, rule: Rule) {
        if let Some(record) = self.history.steps.last_mut().assured("a step is being taken") {
            record.statement.0 = record.statement.0 & STATEMENT | (rule as u32) << RULE_SHIFT;
        }
    }

    /// Says that the next step is this thread's.
    #[inline(always)]
    pub(super) fn record_thread(&mut self, thread: ThreadId) {
        if self.history.runs.last().is_none_or(|&(_, last)| last != thread) {
            self.history.runs.push((self.now + 1, thread));
            self.threads[thread.index()].runs.push(self.now + 1);
        }
    }

    pub fn next_step_of(&self, step: Step, thread: ThreadId) -> Option<Step> {
        if step < self.now && self.history.thread(step + 1) == thread {
            return Some(step + 1);
        }
        let runs = &self.threads.get(thread.index())?.runs;
        runs.get(runs.partition_point(|&first| first <= step)).copied()
    }

    /// A thread's stack in the state at `step`.
    pub fn stack(&self, step: Step, thread: ThreadId) -> SemanticStatement {
        self.stack_before(self.next_step_of(step, thread), thread)
    }

    /// A thread's stack just before one of its steps. Without a step, it is the thread's stack now.
    pub fn stack_before(&self, step: Option<Step>, thread: ThreadId) -> SemanticStatement {
        match step {
            Some(next) if self.history.only_pushed(next) => SemanticStatement::EMPTY,
            Some(next) => self.history.popped(next),
            None => self.threads.get(thread.index()).map_or(SemanticStatement::EMPTY, |thread| thread.top),
        }
    }
}
