//! A LIS run, as its readers see it.

use std::ops::Range;
use std::rc::Rc;

use super::expression::{Expression, Instruction, Variable};
use super::machine::{self, Machine, Role, numbers};
use super::program::{Command, Program};
use crate::source::text::cut;
use crate::source::{Diagnostic, Severity, Span};
use crate::trace::{
    Activity, Changes, Choice, Datum, Entry, Events, Frame, FrameInfo, Look, Node, Options, OutputLine,
    Presence, Progress, Refusal, Stacks, Status, Step, Stores, Subject, Suspension, Table, ThreadId,
    Transition, Uses, VariableId, VariableInfo, VariableKey,
};

/// How far down the stack shadowed values are looked for.
const DEEPEST_SHADOW: usize = 2000;

#[derive(Clone)]
pub struct LisRecording {
    pub(super) machine: Machine,
    pub(super) program: Rc<Program>,
}

impl LisRecording {
    pub fn new(program: Program, options: Options) -> Result<LisRecording, Refusal> {
        options.feeds.iter().try_for_each(|text| check_numbers(text))?;
        let program = Rc::new(program);
        let machine = Machine::new(program.clone(), Rc::new(options));
        Ok(LisRecording { machine, program })
    }

    fn handle(&self, index: u32) -> Option<Frame> {
        let frame = self.machine.frame(index);
        (index != 0).then_some(Frame { statement: frame.command, context: index, depth: frame.depth })
    }

    pub(super) fn rule(&self, step: Step) -> &'static str {
        let frame = self.machine.top(step - 1);
        match (frame.role, self.program.command(frame.command)) {
            _ if self.machine.feeds.binary_search(&step).is_ok() => "feed",
            (Role::Handler, _) => "handler",
            (Role::Restore(_), _) => "restore",
            (_, Command::Skip) => "skip",
            (_, Command::Fail) => "fail",
            (_, Command::Assign(..)) => "assign",
            (_, Command::Sequence(..)) => "sequence",
            (_, Command::If(..)) => "if",
            (_, Command::While(..)) => "while",
            (_, Command::Newvar(..)) => "newvar",
            (_, Command::Catchin(..)) => "catchin",
            (_, Command::Output(_)) => "output",
            (_, Command::Input(_)) if self.machine.suspensions.binary_search(&step).is_ok() => "suspend",
            (_, Command::Input(_)) => "input",
        }
    }

    fn place(&self, frame: machine::Frame) -> Span {
        match (frame.role, self.program.command(frame.command)) {
            (Role::Handler, Command::Catchin(_, handler)) => self.program.span(*handler),
            (Role::Restore(_), Command::Newvar(_, value, _)) => {
                self.program.span(frame.command).first(0).to(value.span)
            }
            _ => self.program.span(frame.command),
        }
    }

    fn was_set(&self, variable: Variable, step: Step) -> bool {
        self.machine.set_at(variable, step) == Some(step)
    }
}

fn check_numbers(text: &str) -> Result<(), Refusal> {
    numbers(text).map(drop).ok_or_else(|| {
        Refusal::plain(format!("`{}` is not an integer; feed a number such as 7 or -3", cut(text, 40)))
    })
}

pub fn zero_division(span: Span) -> Diagnostic {
    Diagnostic::new(Severity::Warning, "this divides by zero")
        .at(span)
        .note("division is total in LIS, so the result is 0")
}

impl Progress for LisRecording {
    fn last(&self) -> Step {
        self.machine.now()
    }

    fn status(&self) -> Status {
        self.machine.status()
    }

    fn record(&mut self, until: Step) {
        self.machine.run(until);
    }

    fn check(&self, step: Step, choice: &Choice) -> Result<(), Refusal> {
        match choice {
            _ if self.machine.top(step).depth == 0
                || (step == self.last() && self.machine.limit.is_some()) =>
            {
                Err(Refusal::plain("the run has ended here; go back a step first"))
            }
            Choice::Feed { text, .. } => check_numbers(text),
            Choice::Move { .. } => Err(Refusal::plain("there is only one thread")),
        }
    }

    fn report(&self) -> Vec<Diagnostic> {
        let machine = &self.machine;
        let ending = match (self.status(), machine.limit, machine.failures.last()) {
            (_, Some(limit), _) => Some(limit.diagnostic(self, self.place(machine.top(self.last())))),
            (Status::Error, _, Some(&failure)) => Some(
                Diagnostic::error("the program aborts: nothing handles this `fail`")
                    .at(self.transition(failure).span)
                    .note(format!(
                        "its meaning is ⟨abort, {}⟩",
                        self.program.state_text(&machine.state_at(failure))
                    ))
                    .help("put it inside `catchin … with …` to go on"),
            ),
            (Status::Suspended, ..) => {
                Some(crate::trace::Commentary::why_waiting(self, machine.suspensions.len() - 1))
            }
            _ => None,
        };
        let warnings =
            self.program.warnings.iter().cloned().chain(self.program.unknown_settings(&machine.options));
        warnings
            .chain(machine.evaluator.zero_divisions.iter().copied().map(zero_division))
            .chain(ending)
            .collect()
    }
}

impl Stacks for LisRecording {
    fn thread_count(&self, _: Step) -> ThreadId {
        1
    }

    fn activity(&self, step: Step, _: ThreadId) -> Activity {
        match self.machine.suspensions.binary_search(&step) {
            Ok(index) => Activity::Waiting(index),
            Err(_) if self.machine.top(step).depth > 0 => Activity::Runnable,
            Err(_) if self.machine.aborted => Activity::Failed,
            Err(_) => Activity::Ended,
        }
    }

    fn next_step_of(&self, step: Step, _: ThreadId) -> Option<Step> {
        (step < self.last()).then_some(step + 1)
    }

    fn top(&self, step: Step, _: ThreadId) -> Option<Frame> {
        self.handle(self.machine.stack(step))
    }

    fn below(&self, frame: Frame) -> Option<Frame> {
        self.handle(self.machine.frame(frame.context).below)
    }

    fn frame(&self, frame: Frame) -> FrameInfo {
        let span = self.place(self.machine.frame(frame.context));
        FrameInfo { span, library: false, site: span, environment: String::new(), call: 0 }
    }

    fn statement(&self, frame: Frame, look: Look) -> String {
        let frame = self.machine.frame(frame.context);
        match (self.machine.restored_by(frame), frame.role, self.program.command(frame.command)) {
            (Some((variable, old)), ..) => {
                format!("restore {} to {}", self.program.names[variable], old.text(look.most))
            }
            (_, Role::Handler, Command::Catchin(_, handler)) => {
                format!("handler: {}", self.program.text(*handler, look))
            }
            _ => self.program.text(frame.command, look),
        }
    }
}

impl Stores for LisRecording {
    fn variable_count(&self, _: Step) -> VariableId {
        self.program.names.len() as VariableId
    }

    fn variable_key(&self, variable: VariableId) -> VariableKey {
        VariableKey(variable, 0)
    }

    fn variable_of(&self, handle: Datum) -> Option<VariableId> {
        Some(handle.0)
    }

    fn variable_with(&self, key: VariableKey) -> Presence {
        Presence::Here(key.0)
    }

    fn variable_named(&self, word: &str) -> Option<VariableKey> {
        self.program.variable(word).map(|variable| self.variable_key(variable as VariableId))
    }

    fn variable(&self, step: Step, variable: VariableId) -> VariableInfo {
        VariableInfo { created: 0, bound: self.machine.set_at(variable as usize, step), library: false }
    }

    fn variable_name(&self, variable: VariableId) -> String {
        self.program.names[variable as usize].clone()
    }

    fn binding(&self, step: Step, variable: VariableId, look: Look) -> Option<String> {
        Some(self.machine.value(variable as usize, step).text(look.most))
    }

    fn remark(&self, step: Step, variable: VariableId) -> Option<String> {
        let restored = self
            .machine
            .frames(step)
            .take(DEEPEST_SHADOW)
            .filter_map(|frame| self.machine.restored_by(frame));
        let hidden: Vec<_> = restored
            .filter(|(other, _)| *other == variable as usize)
            .take(20)
            .map(|(_, old)| old.text(40))
            .collect();
        (!hidden.is_empty()).then(|| format!("shadows {}", hidden.join(", then ")))
    }

    fn value(&self, step: Step, variable: VariableId, look: Look) -> String {
        self.machine.value(variable as usize, step).text(look.most)
    }

    fn entries(&self, _: Step, table: Table) -> Vec<u32> {
        if table == Table::Mutable && self.uses().mutable { vec![0] } else { Vec::new() }
    }

    fn entry(&self, step: Step, _: Table, _: u32, look: Look) -> Entry {
        let unread: Vec<_> = self
            .machine
            .unread(step)
            .iter()
            .take(look.most)
            .map(|(_, number)| number.text(look.most))
            .collect();
        Entry {
            key: "unread".to_owned(),
            text: if unread.is_empty() { "nothing".to_owned() } else { unread.join(" ") },
            written: 0,
        }
    }

    fn output_count(&self, step: Step) -> usize {
        self.machine.output.count_while(|(written, _)| written <= step)
    }

    fn output(&self, _: Step, line: usize, most: usize) -> OutputLine {
        let (step, number) = self.machine.output.get(line);
        OutputLine { text: number.text(most), step, live: false }
    }

    fn epilogue(&self) -> Vec<String> {
        let state = self.machine.state_at(self.last());
        self.program
            .names
            .iter()
            .zip(state)
            .map(|(name, value)| format!("{name} = {}", value.text(usize::MAX)))
            .collect()
    }

    fn roots(&self, step: Step, nodes: &mut Vec<Node>) {
        nodes.extend((0..self.variable_count(step)).map(|index| Node { kind: 0, index }));
    }
}

impl Events for LisRecording {
    fn transition(&self, step: Step) -> Transition {
        let frame = self.machine.top(step - 1);
        let rule = self.rule(step);
        let begins_statement = !matches!(rule, "sequence" | "handler" | "restore" | "feed");
        Transition {
            rule,
            thread: 1,
            span: self.place(frame),
            depth: frame.depth,
            call: 0,
            library: false,
            begins_statement,
        }
    }

    fn changes(&self, step: Step) -> Changes {
        let rule = if step == 0 { return Changes::default() } else { self.rule(step) };
        Changes {
            variables: (0..self.variable_count(step))
                .filter(|&variable| self.was_set(variable as usize, step))
                .collect(),
            mutable: matches!(rule, "input" | "feed").then_some(0).into_iter().collect(),
            discarded: if rule == "fail" {
                self.machine.top(step - 1).depth.saturating_sub(self.machine.top(step).depth + 1)
            } else {
                0
            },
        }
    }

    fn uses(&self) -> Uses {
        let has =
            |wanted: fn(&Command) -> bool| self.program.commands.iter().any(|(command, _)| wanted(command));
        Uses {
            mutable: has(|command| matches!(command, Command::Input(_))),
            output: has(|command| matches!(command, Command::Output(_))),
            ..Uses::default()
        }
    }

    fn exceptions(&self) -> &[Step] {
        &self.machine.failures
    }

    fn suspensions(&self) -> Range<usize> {
        let all = &self.machine.suspensions;
        all.partition_point(|&step| step <= self.machine.first())..all.len()
    }

    fn suspension_step(&self, index: usize) -> Step {
        self.machine.suspensions[index]
    }

    fn suspension(&self, index: usize) -> Suspension {
        let step = self.machine.suspensions[index];
        let span = self.transition(step).span;
        let woken = (step < self.last()).then_some(step + 1);
        Suspension { step, thread: 1, span, awaited: vec!["input".to_owned()], woken }
    }

    fn mentions(&self, step: Step, subject: Subject) -> bool {
        let (Subject::Variable(variable) | Subject::Identifier(variable) | Subject::Method(variable, _)) =
            subject;
        let reads = |expression: &Expression| {
            expression
                .code
                .iter()
                .any(|it| matches!(it, Instruction::Load(read) if *read == variable as usize))
        };
        let frame = self.machine.top(step - 1);
        self.was_set(variable as usize, step)
            || match self.program.command(frame.command) {
                Command::Assign(_, it)
                | Command::If(it, ..)
                | Command::While(it, _)
                | Command::Newvar(_, it, _)
                | Command::Output(it) => frame.role == Role::Run && reads(it),
                _ => false,
            }
    }
}
