//! The small-step machine: a stack of commands and a state, recorded at every step of a chapter.

mod collect;

use std::rc::Rc;

use super::expression::{Evaluator, Expression, Integer, State, Variable};
use super::program::{Command, CommandId, Program};
use crate::trace::{Choice, Decision, Limit, Log, Options, Status, Step, Versions};

/// The limits of memory and work are checked this often.
const STEPS_PER_CHECK: u32 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Run,
    /// The frame that `catchin` leaves under its body.
    Handler,
    /// The frame that `newvar` leaves under its body. It restores the value that the variable had before this
    /// step.
    Restore(Step),
}

/// Frames are linked by index, and frame 0 is the empty stack.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub command: CommandId,
    pub role: Role,
    pub below: u32,
    pub depth: u32,
}

#[derive(Clone)]
pub struct Machine {
    pub program: Rc<Program>,
    pub options: Rc<Options>,
    frames: Vec<Frame>,
    /// The state with which the chapter starts. `tops` has the top frame of each state from there on.
    first: Step,
    tops: Vec<u32>,
    state: State,
    versions: Vec<Versions<Integer>>,
    pub output: Log<(Step, Integer)>,
    /// Each number of the input, with the step at which it arrived.
    pub input: Vec<(Step, Integer)>,
    reads: Vec<Step>,
    pub failures: Vec<Step>,
    pub suspensions: Vec<Step>,
    pub feeds: Vec<Step>,
    pub aborted: bool,
    pub limit: Option<Limit>,
    pub evaluator: Evaluator,
    /// The feeds that are still to come, with the next one last. A feed from the options has no step.
    pending: Vec<(Option<Step>, Vec<Integer>)>,
    version_bytes: usize,
    output_bytes: usize,
}

/// Parses integers that have spaces or commas between them.
pub fn numbers(text: &str) -> Option<Vec<Integer>> {
    let numbers: Vec<_> =
        text.split([' ', ',']).filter(|word| !word.is_empty()).map(Integer::parse).collect::<Option<_>>()?;
    (!numbers.is_empty()).then_some(numbers)
}

impl Machine {
    pub fn new(program: Rc<Program>, options: Rc<Options>) -> Machine {
        let state = program.start(&options);
        let given = options.feeds.iter().filter_map(|text| Some((None, numbers(text)?)));
        let empty = Frame { command: program.root(), role: Role::Run, below: 0, depth: 0 };
        Machine {
            frames: vec![empty, Frame { depth: 1, ..empty }],
            first: Step::START,
            tops: vec![1],
            versions: state.iter().map(|value| Versions::new(Step::START, value.clone())).collect(),
            state,
            output: Log::default(),
            input: options
                .input
                .iter()
                .filter_map(|text| Some((Step::START, Integer::parse(text)?)))
                .collect(),
            reads: Vec::new(),
            failures: Vec::new(),
            suspensions: Vec::new(),
            feeds: Vec::new(),
            aborted: false,
            limit: None,
            evaluator: Evaluator::new(options.max_integer_bits()),
            pending: given.rev().collect(),
            version_bytes: 0,
            output_bytes: 0,
            program,
            options,
        }
    }

    /// Replaces the machine's own decisions by those of `decisions` that are still to come.
    pub fn replace_decisions(&mut self, decisions: &[Decision]) {
        let now = self.now();
        let decided = decisions.iter().rev().filter_map(|decision| match &decision.choice {
            Choice::Feed { text, .. } if decision.step >= now => Some((Some(decision.step), numbers(text)?)),
            _ => None,
        });
        self.pending.retain(|(step, _)| step.is_none());
        self.pending.extend(decided);
    }

    pub fn first(&self) -> Step {
        self.first
    }

    pub fn now(&self) -> Step {
        self.first + self.tops.len() as u32 - 1
    }

    /// The index of the top frame.
    pub fn stack(&self, step: Step) -> u32 {
        self.tops[(step.max(self.first) - self.first) as usize]
    }

    pub fn frame(&self, index: u32) -> Frame {
        self.frames[index as usize]
    }

    pub fn top(&self, step: Step) -> Frame {
        self.frame(self.stack(step))
    }

    /// The frames of the stack, from the top down.
    pub fn frames(&self, step: Step) -> impl Iterator<Item = Frame> {
        std::iter::successors(Some(self.top(step)), |frame| Some(self.frame(frame.below)))
            .take_while(|frame| frame.depth > 0)
    }

    /// The step that gave a variable the value that it has in a state.
    pub fn set_at(&self, variable: Variable, step: Step) -> Option<Step> {
        self.versions[variable].at(step).map(|&(set, _)| set)
    }

    /// The memory that this chapter takes. The output does not count, because all chapters share it.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.frames[..])
            + size_of_val(&self.tops[..])
            + size_of_val(&self.input[..])
            + size_of_val(&self.failures[..])
            + self.version_bytes
            + size_of::<Machine>()
    }

    pub fn value(&self, variable: Variable, step: Step) -> Integer {
        self.versions[variable].at(step).map_or(Integer::ZERO, |(_, value)| value.clone())
    }

    pub fn state_at(&self, step: Step) -> State {
        (0..self.versions.len()).map(|variable| self.value(variable, step)).collect()
    }

    /// The input that has arrived in a state and has not been read.
    pub fn unread(&self, step: Step) -> &[(Step, Integer)] {
        &self.input[self.reads.partition_point(|&read| read <= step)
            ..self.input.partition_point(|&(fed, _)| fed <= step)]
    }

    /// Which of the pending feeds is due.
    fn due_feed(&self) -> Option<usize> {
        let waiting = self.suspensions.last() == Some(&self.now());
        self.pending.iter().rposition(|&(step, _)| step.map_or(waiting, |step| step == self.now()))
    }

    pub fn status(&self) -> Status {
        match self.limit {
            Some(_) => Status::Limit,
            None if self.due_feed().is_some() => Status::Running,
            None if self.aborted => Status::Error,
            None if self.top(self.now()).depth == 0 => Status::Finished,
            None if self.suspensions.last() == Some(&self.now()) => Status::Suspended,
            None => Status::Running,
        }
    }

    pub fn run(&mut self, until: Step) {
        let program = self.program.clone();
        while self.status() == Status::Running {
            let now = self.now();
            if now >= self.options.step_limit() {
                self.limit = Some(Limit::Steps);
            } else if now >= until {
                break;
            } else if now.is_multiple_of(STEPS_PER_CHECK)
                && let Some(limit) = self.limit_passed()
            {
                self.limit = Some(limit);
            } else if let Some(due_feed) = self.due_feed() {
                let (_, numbers) = self.pending.remove(due_feed);
                self.input.extend(numbers.into_iter().map(|number| (now + 1, number)));
                self.feeds.push(now + 1);
                self.tops.push(self.stack(now));
            } else {
                let feed = self.pending.last().and_then(|&(step, _)| step).filter(|&step| step > now);
                let check = now.multiple_after(STEPS_PER_CHECK);
                self.steps(
                    &program,
                    until.min(check).min(self.options.step_limit()).min(feed.unwrap_or(check)),
                );
            }
        }
    }

    fn limit_passed(&self) -> Option<Limit> {
        let work = (self.evaluator.work > self.options.max_work(self.now())).then_some(Limit::Work);
        work.or(((self.bytes() + self.output_bytes) as u64 > self.options.memory_for_run(self.now()))
            .then_some(Limit::Memory))
    }

    /// Takes steps up to the state `until`, unless the program waits or ends first.
    fn steps(&mut self, program: &Program, until: Step) {
        let mut top = self.stack(self.now());
        let waits = self.suspensions.len();
        for step in Step::all(self.now() + 1..=until) {
            let Some(next) = self.step(program, top, step) else {
                self.limit = Some(Limit::Integer);
                break;
            };
            self.tops.push(next);
            top = next;
            if top == 0 || self.suspensions.len() > waits {
                break;
            }
        }
    }

    /// Gives the new top frame, or None if an integer would be too large.
    #[inline(always)]
    fn step(&mut self, program: &Program, top: u32, step: Step) -> Option<u32> {
        let Frame { command, role, below, .. } = self.frames[top as usize];
        Some(match program.command(command) {
            _ if role != Role::Run => self.leave(self.frames[top as usize], step),
            Command::Skip => below,
            Command::Fail => self.fail(below, step),
            Command::Assign(variable, value) => self.assign(*variable, value, step).map(|()| below)?,
            Command::Sequence(first, second) => self.push_two(*first, *second, Role::Run, below),
            Command::If(test, then, otherwise) => self
                .holds(test)
                .map(|holds| self.push(if holds { *then } else { *otherwise }, Role::Run, below))?,
            // A true `while` becomes its body followed by the loop.
            Command::While(test, body) => {
                self.holds(test).map(|holds| if holds { self.push(*body, Role::Run, top) } else { below })?
            }
            Command::Newvar(variable, value, body) => self
                .assign(*variable, value, step)
                .map(|()| self.push_two(*body, command, Role::Restore(step), below))?,
            Command::Catchin(body, _) => self.push_two(*body, command, Role::Handler, below),
            Command::Output(value) => {
                let value = self.evaluator.value(value, &self.state)?;
                self.output_bytes += 16 + value.bits() as usize / 8;
                self.output.push((step, value));
                below
            }
            Command::Input(variable) => {
                if self.read(*variable, step) {
                    below
                } else {
                    top
                }
            }
        })
    }

    #[inline(always)]
    fn holds(&mut self, test: &Expression) -> Option<bool> {
        self.evaluator.value(test, &self.state).map(|value| value.is_true())
    }

    #[inline(always)]
    fn assign(&mut self, variable: Variable, value: &Expression, step: Step) -> Option<()> {
        self.evaluator.value(value, &self.state).map(|value| self.set(variable, value, step))
    }

    /// With no input left, `?v` suspends.
    fn read(&mut self, variable: Variable, step: Step) -> bool {
        let Some((_, number)) = self.input.get(self.reads.len()).cloned() else {
            self.suspensions.push(step);
            return false;
        };
        self.reads.push(step);
        self.set(variable, number, step);
        true
    }

    /// `fail` unwinds to the nearest handler, restoring each local on the way and undoing nothing else.
    fn fail(&mut self, mut stack: u32, step: Step) -> u32 {
        self.failures.push(step);
        while stack != 0 {
            let frame = self.frames[stack as usize];
            if let (Role::Handler, Command::Catchin(_, handler)) =
                (frame.role, self.program.command(frame.command))
            {
                return self.push(*handler, Role::Run, frame.below);
            }
            stack = self.leave(frame, step);
        }
        self.aborted = true;
        0
    }

    /// Pops a frame without running it. A restore frame puts its variable back.
    fn leave(&mut self, frame: Frame, step: Step) -> u32 {
        if let Some((variable, old)) = self.restored_by(frame) {
            self.set(variable, old, step);
        }
        frame.below
    }

    pub fn restored_by(&self, frame: Frame) -> Option<(Variable, Integer)> {
        match (frame.role, self.program.command(frame.command)) {
            (Role::Restore(entered), &Command::Newvar(variable, ..)) => {
                Some((variable, self.value(variable, entered - 1)))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn set(&mut self, variable: Variable, value: Integer, step: Step) {
        self.version_bytes += 16 + value.bits() as usize / 8;
        self.versions[variable].set(step, value.clone());
        self.state[variable] = value;
    }

    #[inline(always)]
    fn push(&mut self, command: CommandId, role: Role, below: u32) -> u32 {
        self.frames.push(Frame { command, role, below, depth: self.frames[below as usize].depth + 1 });
        self.frames.len() as u32 - 1
    }

    fn push_two(&mut self, first: CommandId, second: CommandId, role: Role, below: u32) -> u32 {
        let second = self.push(second, role, below);
        self.push(first, Role::Run, second)
    }
}
