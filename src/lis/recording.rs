//! A LIS run, as its readers see it.

use std::rc::Rc;

use super::commentary::VOCABULARY;
use super::expression::{Expression, Instruction, Variable};
use super::machine::{self, Machine, Role, numbers};
use super::program::{Command, Program};
use super::rules::StepRule;
use crate::source::text::cut;
use crate::source::{Diagnostic, Severity, Span};
use crate::trace::{
    Activity, Binding, Calls, Changes, Choice, Counts, Dataflow, Datum, Entry, Frame, FrameInfo, Listings,
    Look, Node, Options, OutputLine, Presence, ProgramInfo, Query, Recorded, Recording, Refusal, Sections,
    Stacks, Status, Step, Steps, Stores, Subject, Suspension, Table, ThreadId, ThreadInfo, Timeline,
    Transition, Trials, Uses, VariableId, VariableInfo, VariableKey, VariableName, Within,
};

/// How far down the stack shadowed values are looked for.
const DEEPEST_SHADOW: usize = 2000;

#[derive(Clone)]
pub struct LisRecording {
    pub(super) machine: Machine,
    pub(super) program: Rc<Program>,
    uses: Uses,
}

impl LisRecording {
    pub fn new(program: Program, options: Options) -> Result<LisRecording, Refusal> {
        options.feeds.iter().try_for_each(|text| check_numbers(text))?;
        let has = |wanted: fn(&Command) -> bool| program.commands.iter().any(|(command, _)| wanted(command));
        let uses = Uses {
            mutable: has(|command| matches!(command, Command::Input(_))),
            output: has(|command| matches!(command, Command::Output(_))),
            ..Uses::default()
        };
        let program = Rc::new(program);
        let machine = Machine::new(program.clone(), Rc::new(options));
        Ok(LisRecording { machine, program, uses })
    }

    pub(super) fn last(&self) -> Step {
        self.machine.now()
    }

    fn trace_frame(&self, index: u32) -> Option<Frame> {
        let frame = self.machine.frame(index);
        (index != 0).then_some(Frame { statement: frame.command, context: index, depth: frame.depth })
    }

    pub(super) fn rule(&self, step: Step) -> StepRule {
        let frame = self.machine.top(step - 1);
        match (frame.role, self.program.command(frame.command)) {
            _ if self.machine.feeds.binary_search(&step).is_ok() => StepRule::Feed,
            (Role::Handler, _) => StepRule::Handler,
            (Role::Restore(_), _) => StepRule::Restore,
            (_, Command::Skip) => StepRule::Skip,
            (_, Command::Fail) => StepRule::Fail,
            (_, Command::Assign(..)) => StepRule::Assign,
            (_, Command::Sequence(..)) => StepRule::Sequence,
            (_, Command::If(..)) => StepRule::If,
            (_, Command::While(..)) => StepRule::While,
            (_, Command::Newvar(..)) => StepRule::Newvar,
            (_, Command::Catchin(..)) => StepRule::Catchin,
            (_, Command::Output(_)) => StepRule::Output,
            (_, Command::Input(_)) if self.machine.suspensions.binary_search(&step).is_ok() => {
                StepRule::Suspend
            }
            (_, Command::Input(_)) => StepRule::Input,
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

    pub(super) fn report(&self) -> Vec<Diagnostic> {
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
            (Status::Suspended, ..) => Some(self.why_waiting(machine.suspensions.len() - 1)),
            _ => None,
        };
        let warnings =
            self.program.warnings.iter().cloned().chain(self.program.unknown_settings(&machine.options));
        warnings
            .chain(machine.evaluator.zero_divisions.iter().copied().map(zero_division))
            .chain(ending)
            .collect()
    }

    /// The values that a local hides.
    pub(super) fn shadowed(&self, step: Step, variable: VariableId) -> Option<String> {
        let restored = self
            .machine
            .frames(step)
            .take(DEEPEST_SHADOW)
            .filter_map(|frame| self.machine.restored_by(frame));
        let hidden: Vec<_> = restored
            .filter(|(other, _)| *other == variable.index())
            .take(20)
            .map(|(_, old)| old.text(40))
            .collect();
        (!hidden.is_empty()).then(|| format!("shadows {}", hidden.join(", then ")))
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

impl Recording for LisRecording {}

// LIS has no calls, no dataflow variables, no sections, no translation and no expressions to try out.
impl Calls for LisRecording {}
impl Dataflow for LisRecording {}
impl Sections for LisRecording {}
impl Listings for LisRecording {}
impl Trials for LisRecording {}

impl Timeline for LisRecording {
    fn program(&self) -> ProgramInfo<'_> {
        ProgramInfo {
            vocabulary: &VOCABULARY,
            sources: &self.program.sources,
            options: &self.machine.options,
            left_out: &[],
        }
    }

    fn recorded(&self) -> Recorded<'_> {
        let waits = &self.machine.suspensions;
        Recorded {
            first: self.machine.first(),
            last: self.last(),
            uses: self.uses,
            exceptions: &self.machine.failures,
            suspensions: waits.partition_point(|&step| step <= self.machine.first())..waits.len(),
        }
    }

    fn counts(&self, step: Step) -> Counts {
        Counts {
            threads: 1,
            variables: self.program.names.len() as u32,
            collected: 0,
            lines: self.machine.output.count_while(|(written, _)| written <= step),
            suspensions: self
                .machine
                .suspensions
                .partition_point(|&wait| wait <= step.max(self.machine.first())),
        }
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
}

impl Stacks for LisRecording {
    fn threads(&self, step: Step) -> Box<dyn Iterator<Item = (ThreadId, Activity)> + '_> {
        Box::new(std::iter::once((ThreadId::MAIN, self.thread(step, ThreadId::MAIN).activity)))
    }

    fn thread(&self, step: Step, _: ThreadId) -> ThreadInfo {
        let activity = match self.machine.suspensions.binary_search(&step) {
            Ok(index) => Activity::Waiting(index),
            Err(_) if self.machine.top(step).depth > 0 => Activity::Runnable,
            Err(_) if self.machine.aborted => Activity::Failed,
            Err(_) => Activity::Ended,
        };
        ThreadInfo {
            activity,
            top: self.trace_frame(self.machine.stack(step)),
            next_step: (step < self.last()).then_some(step + 1),
            is_forked: false,
        }
    }

    fn below(&self, frame: Frame) -> Option<Frame> {
        self.trace_frame(self.machine.frame(frame.context).below)
    }

    fn frame(&self, frame: Frame) -> FrameInfo {
        let span = self.place(self.machine.frame(frame.context));
        FrameInfo { span, library: false, site: span, environment: String::new(), call: Step::TOP_LEVEL }
    }

    fn statement(&self, _: Step, frame: Frame, look: Look) -> String {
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
    fn variable_with(&self, key: VariableKey) -> Presence {
        Presence::Here(VariableId(key.0))
    }

    fn variable(&self, step: Step, variable: VariableId) -> VariableInfo<'_> {
        VariableInfo {
            name: VariableName {
                stem: &self.program.names[variable.index()],
                is_primed: false,
                serial: None,
            },
            key: VariableKey(variable.0, 0),
            datum: Datum(variable.0),
            created: Step::START,
            bound: self.machine.set_at(variable.index(), step),
            library: false,
        }
    }

    fn binding(&self, step: Step, variable: VariableId, look: Look) -> Binding {
        let text = self.machine.value(variable.index(), step).text(look.most);
        Binding { text: Some(text), remark: self.shadowed(step, variable), generated: None }
    }

    fn entries(&self, _: Step, table: Table) -> Vec<u32> {
        if table == Table::Mutable && self.uses.mutable { vec![0] } else { Vec::new() }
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
            written: Step::START,
        }
    }

    fn output(&self, _: Step, line: usize, most: usize) -> OutputLine {
        let (step, number) = self.machine.output.get(line);
        OutputLine { text: number.text(most), step, live: false, is_open: false }
    }

    fn edges(&self, step: Step, from: Option<Node>, nodes: &mut Vec<Node>) {
        if from.is_none() {
            nodes.extend((0..self.counts(step).variables).map(|index| Node { kind: 0, index }));
        }
    }
}

impl Steps for LisRecording {
    fn transition(&self, step: Step) -> Transition {
        let frame = self.machine.top(step - 1);
        let rule = self.rule(step);
        let begins_statement =
            !matches!(rule, StepRule::Sequence | StepRule::Handler | StepRule::Restore | StepRule::Feed);
        Transition {
            rule: rule.name(),
            thread: ThreadId::MAIN,
            span: self.place(frame),
            depth: frame.depth,
            call: Step::TOP_LEVEL,
            library: false,
            begins_statement,
            makes_call: false,
            forgotten_callers: 0,
        }
    }

    fn changes(&self, step: Step) -> Changes {
        if step == Step::START {
            return Changes::default();
        }
        let rule = self.rule(step);
        Changes {
            variables: VariableId::all(0..self.counts(step).variables)
                .filter(|&variable| self.was_set(variable.index(), step))
                .collect(),
            mutable: matches!(rule, StepRule::Input | StepRule::Feed).then_some(0).into_iter().collect(),
            discarded: if rule == StepRule::Fail {
                self.machine.top(step - 1).depth.saturating_sub(self.machine.top(step).depth + 1)
            } else {
                0
            },
        }
    }

    fn suspension(&self, index: usize) -> Suspension {
        let step = self.machine.suspensions[index];
        let span = self.transition(step).span;
        let woken = (step < self.last()).then_some(step + 1);
        Suspension {
            step,
            thread: ThreadId::MAIN,
            span,
            awaited: vec!["input".to_owned()],
            variable: None,
            lock: None,
            woken,
        }
    }

    fn find(&self, word: &str) -> Option<Query> {
        self.program.variable(word).map(|variable| Query::Variable(VariableKey(variable as u32, 0)))
    }

    fn mentions(&self, subject: Subject, within: Within) -> bool {
        let Within::Step(step) = within else { return true };
        let (Subject::Variable(VariableId(variable))
        | Subject::Identifier(variable)
        | Subject::Method(variable, _)) = subject;
        let variable = VariableId(variable);
        let reads = |expression: &Expression| {
            expression
                .code
                .iter()
                .any(|it| matches!(it, Instruction::Load(read) if *read == variable.index()))
        };
        let frame = self.machine.top(step - 1);
        self.was_set(variable.index(), step)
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
