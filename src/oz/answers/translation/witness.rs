//! Looks for a run in which an answer and its exercise differ.

use std::rc::Rc;

use super::calls::{Call, Opaque, argument_pools, calls};
use crate::oz::compile::Compiled;
use crate::oz::kernel::Form;
use crate::oz::machine::{Machine, Output, State};
use crate::oz::recording::{OzRecording, Recompile};
use crate::oz::store::Tag;
use crate::source::text::cut;
use crate::source::{Diagnostic, Severity, Span};
use crate::trace::{Options, Status, Step, Timeline};

/// The exercise gets this many steps for one call. The answer gets the same number, and also
/// `SLOWDOWN` times the steps that the exercise took.
const STEPS_PER_CALL: u32 = 20_000;
const SLOWDOWN: u32 = 50;
const STEPS_PER_RUN: u32 = 1_000_000;
const MOST_CALLS: usize = 3000;
const MOST_CALLS_PER_PROCEDURE: usize = 400;
const LEAST_CALLS_PER_PROCEDURE: usize = 50;
/// Of a longer line of output, only the start is compared.
const LONGEST_LINE: usize = 2000;

/// The exercise or the answer.
pub struct Program<'a> {
    /// What `recompile` gives for `options`.
    pub compiled: &'a Compiled,
    pub recompile: &'a Recompile,
    pub options: &'a Options,
}

/// A run in which the answer does not do what the exercise does.
pub struct Witness {
    /// It is None if the run is that of the whole program.
    pub call: Option<Call>,
    pub expected: String,
    pub found: String,
    /// Where the answer waits or fails, if it does.
    pub place: Span,
    pub waits: bool,
}

/// How many runs were compared, and the first that differs.
#[derive(Default)]
pub struct Trials {
    pub count: usize,
    pub witness: Option<Witness>,
}

struct Run {
    recording: OzRecording,
    /// The messages in the recording's report that are about the text, and not about the run.
    notes: Rc<[Diagnostic]>,
}

/// What a run has done since some step.
struct Outcome {
    run: Run,
    status: Status,
    lines: Vec<String>,
    /// What the last of the `lines` holds, if that is a single procedure or unbound variable.
    last_value: Option<Opaque>,
    steps: u32,
}

/// Compares the whole runs, then calls of the `procedures`, each given with its number of parameters.
pub fn search(answer: &Program, exercise: &Program, procedures: &[(&str, usize)]) -> Trials {
    let mut trials = Trials::default();
    let expected = exercise.whole_run(STEPS_PER_RUN);
    if expected.status != Status::Limit {
        trials.count += usize::from(!expected.lines.is_empty());
        trials.witness = expected.witness(&answer.whole_run(STEPS_PER_RUN + 5 * expected.steps), None);
    }
    let pools = argument_pools(exercise.compiled);
    for &(name, arity) in procedures.iter().take(MOST_CALLS / LEAST_CALLS_PER_PROCEDURE) {
        let Some(exercise) = exercise.run_that_defines(name) else { continue };
        let Some(answer) = answer.run_that_defines(name) else { continue };
        let most = (MOST_CALLS / procedures.len()).clamp(LEAST_CALLS_PER_PROCEDURE, MOST_CALLS_PER_PROCEDURE);
        let tried = try_calls(&answer, &exercise, calls(name, arity, &pools, most));
        trials.count += tried.count;
        if tried.witness.is_some() {
            return Trials { witness: tried.witness, ..trials };
        }
    }
    trials
}

/// Makes the calls at the end of both runs, starting with the last call of the list.
fn try_calls(answer: &Run, exercise: &Run, mut pending: Vec<Call>) -> Trials {
    let mut trials = Trials::default();
    let mut steps = 0;
    while trials.witness.is_none()
        && steps <= 2 * STEPS_PER_RUN
        && let Some(call) = pending.pop()
    {
        let Some(expected) = exercise.call(&call, STEPS_PER_CALL) else { continue };
        steps += expected.steps;
        pending.extend(expected.last_value.and_then(|result| call.using_result(result)));
        // If the exercise cannot take these arguments, the call proves nothing.
        if expected.status == Status::Finished
            && let Some(found) = answer.call(&call, STEPS_PER_CALL + SLOWDOWN * expected.steps)
        {
            trials.count += 1;
            trials.witness = expected.witness(&found, Some(call));
        }
    }
    trials
}

/// The names that a program leaves in scope.
pub fn declared(compiled: &Compiled) -> impl Iterator<Item = &str> {
    let code = &compiled.program.code;
    let symbols = &compiled.program.store.symbols;
    code.statements.iter().filter_map(|statement| match &statement.form {
        Form::Local { binder, declare: true, .. } => Some(symbols.text(binder.name)),
        _ => None,
    })
}

/// Whether a name is defined, and in scope at the end of a program.
pub fn is_defined_at_end(compiled: &Compiled, name: &str) -> bool {
    compiled.contents.defined().any(|own| own == name) && declared(compiled).any(|own| own == name)
}

impl Program<'_> {
    fn run(&self, compiled: Compiled, options: Options, steps: u32) -> Run {
        let notes = compiled.notes[..].into();
        let mut recording = OzRecording::new(compiled, options, self.recompile.clone());
        recording.record(Step(steps));
        Run { recording, notes }
    }

    fn whole_run(&self, steps: u32) -> Outcome {
        Outcome::of(self.run(self.compiled.clone(), self.options.clone(), steps), Step::START)
    }

    /// A finished run at whose end `name` can be called.
    fn run_that_defines(&self, name: &str) -> Option<Run> {
        // If a `local` around the whole text declares the name, it is still in the last frame of the whole run.
        let evals = if is_defined_at_end(self.compiled, name) { vec![name.to_owned()] } else { Vec::new() };
        let options = Options { evals, ..self.options.clone() };
        let compiled = if options.evals == self.options.evals {
            self.compiled.clone()
        } else {
            (self.recompile)(&options).ok()?
        };
        Some(self.run(compiled, options, STEPS_PER_RUN))
            .filter(|run| run.recording.status() == Status::Finished)
    }
}

impl Run {
    /// Browses the value of a call at the end of this run. Returns None if the text of the call is refused.
    fn call(&self, call: &Call, steps: u32) -> Option<Outcome> {
        let recording = self.recording.fed_at_end(&format!("{{`Browse` {}}}", call.text), steps)?;
        Some(Outcome::of(Run { recording, notes: self.notes.clone() }, self.recording.last()))
    }
}

impl Outcome {
    fn of(run: Run, start: Step) -> Outcome {
        let recording = &run.recording;
        let machine = &recording.machine;
        let last = recording.last();
        let numbers = recording.counts(start).lines..recording.counts(last).lines;
        let mut lines: Vec<(String, usize)> = numbers
            .map(|number| (without_procedure_names(&machine.line_text(number, last, LONGEST_LINE)), number))
            .collect();
        let fed = machine.scheduler().fed();
        // The order of output among threads depends on how many steps each takes.
        if machine.thread_count(last) as usize > 1 + fed.len() {
            lines.sort();
        }
        let last_value = lines.last().and_then(|&(_, number)| opaque_value(machine, number));
        let fed_waits = fed.iter().any(|&thread| matches!(machine.thread(thread).state(), State::Waiting(_)));
        let status = match machine.status() {
            Status::Finished if fed_waits => Status::Suspended,
            Status::Running => Status::Limit,
            status => status,
        };
        let lines = lines.into_iter().map(|(text, _)| text).collect();
        Outcome { run, status, lines, last_value, steps: last - start }
    }

    /// The message about the place where the run fails or waits.
    fn fault(&self) -> Option<Diagnostic> {
        let (Status::Error | Status::Suspended) = self.status else { return None };
        let Run { recording, notes } = &self.run;
        recording.report().into_iter().find(|it| it.span() != Span::NONE && !notes.contains(it))
    }

    fn text(&self) -> String {
        let shown = if self.lines.is_empty() {
            "nothing".to_owned()
        } else {
            cut(&self.lines.join(", "), 200).into_owned()
        };
        let before = if self.lines.is_empty() { String::new() } else { format!("gives {shown}, and then ") };
        match self.status {
            Status::Finished => format!("gives {shown}"),
            Status::Suspended => format!("{before}waits for ever"),
            Status::Limit => format!("has not finished after {} steps", self.steps),
            _ => match self.fault().filter(|fault| fault.severity == Severity::Error) {
                Some(fault) => format!("{before}raises an exception ({})", fault.title),
                None => format!("{before}raises an exception"),
            },
        }
    }

    /// Compares this outcome of the exercise with the one that was `found` for the answer.
    fn witness(&self, found: &Outcome, call: Option<Call>) -> Option<Witness> {
        let differs = self.status != found.status || self.lines != found.lines;
        differs.then(|| Witness {
            call,
            expected: self.text(),
            found: found.text(),
            place: found.fault().as_ref().map_or(Span::NONE, Diagnostic::span),
            waits: found.status == Status::Suspended,
        })
    }
}

/// What a line of output holds, if that is a single procedure or unbound variable.
fn opaque_value(machine: &Machine, line: usize) -> Option<Opaque> {
    let mut parts = machine.output().line(line);
    let value = match (parts.next()?, parts.next()) {
        ((step, Output::Shown(value)), None) => machine.store().resolve_at(value, step),
        ((_, Output::Browsed(value)), None) => machine.store().resolve_at(value, machine.now()),
        _ => return None,
    };
    if value.is(Tag::Variable) {
        return Some(Opaque::Unbound);
    }
    machine.arity(value).map(|arity| Opaque::Procedure { arity })
}

/// Turns each `<P/2 Name>` into `<P/2>`, because a translation may give a procedure another name.
/// This works on the text, since a program can also put a procedure into a string and print that.
fn without_procedure_names(line: &str) -> String {
    let mut text = String::new();
    for (index, piece) in line.split("<P/").enumerate() {
        if index == 0 {
            text += piece;
            continue;
        }
        text += "<P/";
        text += &piece[..piece.find([' ', '>']).unwrap_or(0)];
        text += &piece[piece.find('>').unwrap_or(0)..];
    }
    text
}
