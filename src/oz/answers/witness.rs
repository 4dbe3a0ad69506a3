//! Looks for a run in which an answer and its exercise differ.

use super::calls::{argument_pools, calls};
use crate::oz::compile::Compiled;
use crate::oz::kernel::Form;
use crate::oz::machine::State;
use crate::oz::recording::{OzRecording, Recompile};
use crate::source::text::cut;
use crate::source::{Diagnostic, Severity, Span};
use crate::trace::{Options, Status, Step, Stores, Timeline};

/// For each call. The answer gets so many times the steps that the exercise took, and these more.
const STEPS: u32 = 20_000;
const SLOWER: u32 = 50;
const WHOLE_RUN: u32 = 1_000_000;
const CALLS: usize = 400;
const MOST_CALLS: usize = 3000;

pub struct Witness {
    /// The expression, or None for the whole program.
    pub call: Option<String>,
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

struct Outcome {
    status: Status,
    lines: Vec<String>,
    steps: u32,
    fault: Option<Diagnostic>,
}

/// A run, with the notes that its report has about the text and not about the run.
struct Started {
    run: OzRecording,
    notes: Vec<Diagnostic>,
}

impl Outcome {
    /// Of the steps after `start`.
    fn of(run: &OzRecording, start: Step, notes: &[Diagnostic]) -> Outcome {
        let last = run.last();
        // A translation may give a procedure another name.
        let anonymous = |line: String| {
            let mut parts = line.split("<P/");
            let first = parts.next().unwrap_or_default().to_owned();
            parts.fold(first, |all, part| {
                let arity = part.find([' ', '>']).unwrap_or(0);
                all + "<P/" + &part[..arity] + part.find('>').map_or(part, |end| &part[end..])
            })
        };
        let mut lines: Vec<_> = (run.counts(start).lines..run.counts(last).lines)
            .map(|line| anonymous(run.output(last, line, 2000).text))
            .collect();
        // The order of output among threads depends on how many steps each takes.
        if run.machine.thread_count(last) as usize > 1 + run.machine.scheduler().fed().len() {
            lines.sort();
        }
        let fed_waits = run
            .machine
            .scheduler()
            .fed()
            .iter()
            .any(|&thread| matches!(run.machine.thread(thread).state(), State::Waiting(_)));
        let status = match run.machine.status() {
            Status::Finished if fed_waits => Status::Suspended,
            Status::Running => Status::Limit,
            status => status,
        };
        let fault = matches!(status, Status::Error | Status::Suspended)
            .then(|| run.report().into_iter().find(|it| it.span() != Span::NONE && !notes.contains(it)));
        Outcome { status, lines, steps: last - start, fault: fault.flatten() }
    }

    fn text(&self) -> String {
        let shown = if self.lines.is_empty() {
            "nothing".to_owned()
        } else {
            cut(&self.lines.join(", "), 200).into_owned()
        };
        let before = if self.lines.is_empty() { String::new() } else { format!("gives {shown}, and then ") };
        let why = self
            .fault
            .as_ref()
            .filter(|it| it.severity == Severity::Error)
            .map(|it| format!(" ({})", it.title))
            .unwrap_or_default();
        match self.status {
            Status::Finished => format!("gives {shown}"),
            Status::Suspended => format!("{before}waits for ever"),
            Status::Limit => format!("has not finished after {} steps", self.steps),
            _ => format!("{before}raises an exception{why}"),
        }
    }

    fn witness(&self, found: Outcome, call: Option<&str>) -> Option<Witness> {
        let place = found.fault.as_ref().map_or(Span::NONE, Diagnostic::span);
        let differs =
            self.status != Status::Limit && (self.status, &self.lines) != (found.status, &found.lines);
        differs.then(|| Witness {
            call: call.map(str::to_owned),
            expected: self.text(),
            found: found.text(),
            place,
            waits: found.status == Status::Suspended,
        })
    }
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
pub fn is_lasting(compiled: &Compiled, name: &str) -> bool {
    compiled.contents.defined().any(|own| own == name) && declared(compiled).any(|own| own == name)
}

fn started(program: &Recompile, options: Options, steps: u32) -> Option<Started> {
    let compiled = program(&options).ok()?;
    let notes = compiled.notes.clone();
    let mut run = OzRecording::new(compiled, options, program.clone());
    run.record(Step(steps));
    Some(Started { run, notes })
}

/// Compares the whole runs, then calls of the `procedures`, each given with its number of parameters.
pub fn search(
    answer: &Recompile,
    exercise: &Recompile,
    compiled: &Compiled,
    procedures: &[(String, usize)],
    options: &Options,
) -> Trials {
    let mut trials = Trials::default();
    let whole = |program, steps| {
        started(program, options.clone(), steps).map(|it| Outcome::of(&it.run, Step::START, &it.notes))
    };
    if let Some(expected) = whole(exercise, WHOLE_RUN).filter(|it| it.status != Status::Limit) {
        trials.count += usize::from(!expected.lines.is_empty());
        trials.witness =
            whole(answer, WHOLE_RUN + 5 * expected.steps).and_then(|found| expected.witness(found, None));
    }
    let pools = argument_pools(compiled);
    let mut called = None;
    for (name, arity) in procedures.iter().take(MOST_CALLS / 50) {
        // What a `local` around the whole text declares is still in the last frame of the whole run.
        let defined = |program: &Recompile| {
            let evals =
                if is_lasting(&program(options).ok()?, name) { vec![name.clone()] } else { Vec::new() };
            started(program, Options { evals, ..options.clone() }, WHOLE_RUN)
                .filter(|it| it.run.status() == Status::Finished)
        };
        let Some((ours, theirs)) = called.is_none().then(|| defined(exercise).zip(defined(answer))).flatten()
        else {
            continue;
        };
        let mut steps = 0;
        let most = CALLS.min(MOST_CALLS / procedures.len()).max(50);
        let mut pending = calls(name, *arity, &pools, most);
        while let Some(call) = pending.pop() {
            let outcome = |Started { run, notes }: &Started, steps| {
                Some(Outcome::of(&run.fed_at_end(&format!("{{`Browse` {call}}}"), steps)?, run.last(), notes))
            };
            let Some(expected) = outcome(&ours, STEPS) else { continue };
            steps += expected.steps;
            // A result that is a function or is lazy shows what it is only when it is used.
            pending.extend(
                match expected
                    .lines
                    .last()
                    .map(String::as_str)
                    .filter(|_| call.starts_with(&format!("{{{name}")))
                {
                    Some("<P/1>") => Some(format!("local P={call} in {{P}}#{{P}} end")),
                    Some("<P/2>") => Some(format!("local P={call} in {{P 7}}#{{P 4}} end")),
                    Some("_") => Some(format!("local L={call} in {{List.take L 3}} end")),
                    _ => None,
                },
            );
            // Arguments outside its domain prove nothing.
            let found = (expected.status == Status::Finished)
                .then(|| outcome(&theirs, STEPS + SLOWER * expected.steps));
            if let Some(found) = found.flatten() {
                trials.count += 1;
                called = expected.witness(found, Some(&call));
            }
            if called.is_some() || steps > 2 * WHOLE_RUN {
                break;
            }
        }
    }
    Trials { witness: called.or(trials.witness), ..trials }
}
