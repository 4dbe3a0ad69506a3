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

#[derive(Clone, Debug)]
pub enum Output {
    /// Printed as it was at its step.
    Shown(Value),
    /// Printed as it is in the state being looked at.
    Browsed(Value),
    /// It has no line break in it.
    Text(Box<str>),
}

#[derive(Clone, Default)]
pub struct History {
    /// Indexed by step. There is no step 0.
    steps: Vec<SemanticStatement>,
    /// The first step of each unbroken run of one thread.
    runs: Vec<(Step, ThreadId)>,
    pub outputs: Vec<(Step, Output)>,
    /// The first output of each line.
    pub lines: Vec<u32>,
    pub line_is_open: bool,
    /// What the program wrote to standard error.
    pub complaints: String,
    pub faults: Vec<Fault>,
    pub fault_steps: Vec<Step>,
    pub uncaught: usize,
    /// The entities of the mutable store μ, each with the step that made it.
    pub mutable: Vec<(Step, Value)>,
    pub wakes: Vec<(Step, ThreadId)>,
    pub writes: Vec<(Step, Value)>,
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

    pub fn rule(&self, step: Step, code: &Code) -> Rule {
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

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.steps[..])
            + self.runs.len() * 12
            + size_of_val(&self.outputs[..])
            + size_of_val(&self.faults[..])
            + size_of_val(&self.mutable[..])
            + self.writes.len() * 32
    }
}

/// The entries of a log that one step made.
pub fn logged_at<T>(log: &[(Step, T)], step: Step) -> &[(Step, T)] {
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

    pub fn emit(&mut self, output: Output, ends_line: bool) {
        if self.is_quiet() {
            return;
        }
        let history = &mut self.history;
        if !history.line_is_open {
            history.lines.push(history.outputs.len() as u32);
        }
        if let Output::Text(text) = &output {
            self.store.loose_bytes += text.len() + 16;
        }
        history.outputs.push((self.now, output));
        history.line_is_open = !ends_line;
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
