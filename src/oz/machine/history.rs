//! The record of the steps: eight bytes each, which also hold every stack.
//!
//! A step records the semantic statement that it popped, which stands for the whole stack. A thread's
//! stack in any state is therefore the record of the next step that it takes.

use super::{Fault, Machine, SemanticStatement};
use crate::oz::kernel::{Code, Form, StatementId};
use crate::oz::store::Value;
use crate::oz::syntax::Operator;
use crate::trace::{Step, ThreadId};

/// In a record, the top five bits of the statement name a rule that its form does not give.
const RULE_SHIFT: u32 = 27;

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
    /// In the order of their numbers.
    const ALL: [Rule; 23] = {
        use Rule::*;
        [
            Skip, Sequence, Local, Bind, Value, Procedure, Apply, Builtin, If, Case, Try, Raise, Catch,
            Thread, ByNeed, NewPort, Send, NewCell, Exchange, Suspend, Trigger, Declare, Feed,
        ]
    };

    fn of(form: &Form) -> Rule {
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

#[derive(Clone, Default)]
pub struct History {
    /// Indexed by step. There is no step 0.
    steps: Vec<SemanticStatement>,
    /// The first step of each unbroken run of one thread.
    runs: Vec<(Step, ThreadId)>,
    pub(super) faults: Vec<Fault>,
    pub(super) fault_steps: Vec<Step>,
    pub(super) uncaught: usize,
    /// The entities of the mutable store μ, each with the step that made it.
    pub(super) mutable: Vec<(Step, Value)>,
    pub(super) wakes: Vec<(Step, ThreadId)>,
    pub(super) writes: Vec<(Step, Value)>,
}

impl History {
    /// The record of step 0 is the program's first statement.
    pub fn new(first: StatementId) -> History {
        History { steps: vec![SemanticStatement::new(first, 0)], ..History::default() }
    }

    /// What a step popped; or what it pushed, if that is all it did.
    pub fn popped(&self, step: Step) -> SemanticStatement {
        let record = self.steps[step as usize];
        record.replace(record.statement & ((1 << RULE_SHIFT) - 1))
    }

    pub(super) fn rule(&self, step: Step, code: &Code) -> Rule {
        let statement = self.steps[step as usize].statement;
        match statement >> RULE_SHIFT {
            0 => Rule::of(&code.statement(statement).form),
            number => Rule::ALL[number as usize],
        }
    }

    /// Whether a step found its thread's stack empty, and put a statement on it.
    pub fn only_pushed(&self, step: Step) -> bool {
        matches!(
            Rule::ALL[(self.steps[step as usize].statement >> RULE_SHIFT) as usize],
            Rule::Trigger | Rule::Declare | Rule::Feed
        )
    }

    pub fn thread(&self, step: Step) -> ThreadId {
        self.runs[..self.runs.partition_point(|&(first, _)| first <= step)]
            .last()
            .map_or(1, |&(_, thread)| thread)
    }

    pub fn fault(&self, step: Step) -> Option<&Fault> {
        self.fault_steps.binary_search(&step).ok().map(|index| &self.faults[index])
    }

    /// The steps that raised an exception.
    pub fn fault_steps(&self) -> &[Step] {
        &self.fault_steps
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

    /// The last change to μ by a state, with its step.
    pub fn last_written(&self, step: Step) -> Option<(Step, Value)> {
        self.writes[..self.writes.partition_point(|&(written, _)| written <= step)].last().copied()
    }

    /// The entities of μ in order of age, each with the step that made it.
    pub fn mutable(&self, step: Step) -> &[(Step, Value)] {
        &self.mutable[..self.mutable.partition_point(|&(created, _)| created <= step)]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.steps[..])
            + self.runs.len() * 12
            + size_of_val(&self.faults[..])
            + size_of_val(&self.mutable[..])
            + self.writes.len() * 32
    }
}

/// The entries of a log that one step made.
fn logged_at<T>(log: &[(Step, T)], step: Step) -> &[(Step, T)] {
    &log[log.partition_point(|entry| entry.0 < step)..log.partition_point(|entry| entry.0 <= step)]
}

impl Machine {
    #[inline(always)]
    pub(super) fn record(&mut self, top: SemanticStatement) {
        self.history.steps.push(top);
        self.now += 1;
    }

    /// Names the rule of the step being taken.
    pub(super) fn record_rule(&mut self, rule: Rule) {
        self.history.steps[self.now as usize].statement =
            self.history.popped(self.now).statement | (rule as u32) << RULE_SHIFT;
    }

    /// Says that the next step is this thread's.
    pub(super) fn record_thread(&mut self, thread: ThreadId) {
        if self.history.runs.last().is_none_or(|&(_, last)| last != thread) {
            self.history.runs.push((self.now + 1, thread));
            self.threads[thread as usize - 1].runs.push(self.now + 1);
        }
    }

    pub fn next_step_of(&self, step: Step, thread: ThreadId) -> Option<Step> {
        if step < self.now && self.history.thread(step + 1) == thread {
            return Some(step + 1);
        }
        let runs = &self.thread(thread).runs;
        runs.get(runs.partition_point(|&first| first <= step)).copied()
    }

    /// A thread's stack in the state at `step`.
    pub fn stack(&self, step: Step, thread: ThreadId) -> SemanticStatement {
        match self.next_step_of(step, thread) {
            Some(next) if self.history.only_pushed(next) => SemanticStatement::EMPTY,
            Some(next) => self.history.popped(next),
            None => self.thread(thread).top,
        }
    }
}
