//! Runs a program or a trial, and tells whether two runs differ.

use std::rc::Rc;

use super::calls::Opaque;
use super::program::Program;
use crate::oz::machine::{Machine, Output, State};
use crate::oz::recording::OzRecording;
use crate::oz::store::Tag;
use crate::source::text::cut;
use crate::source::{Diagnostic, Severity, Span};
use crate::trace::{Options, Status, Step, Timeline};

/// Of a longer line of output, only the start is compared.
const LONGEST_LINE: usize = 2000;
/// Of more lines, only the first are compared, and their number.
const MOST_LINES: usize = 2000;
const MOST_MEMORY: u64 = 128 << 20;
/// The labels of the exceptions that the system raises.
const SYSTEM_LABELS: [&str; 3] = ["error", "failure", "system"];

/// What a run has done since some step.
pub struct Outcome {
    recording: OzRecording,
    /// The messages in the recording's report that are about the text, and not about the run.
    notes: Rc<[Diagnostic]>,
    pub status: Status,
    lines: Vec<String>,
    count_lines: usize,
    pub has_threads: bool,
    /// The exception that nothing caught, if the program has raised it by a `raise` of its own.
    raised: Option<String>,
    /// What the last line holds, if that is a single procedure or unbound variable.
    pub last_value: Option<Opaque>,
    pub steps: u32,
}

impl Program {
    pub fn run(&self, steps: u32) -> Outcome {
        let options =
            Options { max_memory: self.options.max_memory.min(MOST_MEMORY), ..self.options.clone() };
        let mut recording = OzRecording::new(self.compiled.clone(), options, self.recompile.clone());
        recording.record(Step(steps));
        Outcome::of(recording, self.compiled.notes[..].into(), Step::START)
    }
}

impl Outcome {
    fn of(recording: OzRecording, notes: Rc<[Diagnostic]>, start: Step) -> Outcome {
        let machine = &recording.machine;
        let last = recording.last();
        let numbers = recording.counts(start).lines..recording.counts(last).lines;
        let text = |number| without_procedure_names(&machine.line_text(number, last, LONGEST_LINE));
        let fed = machine.scheduler().fed();
        let fed_waits = fed.iter().any(|&thread| matches!(machine.thread(thread).state(), State::Waiting(_)));
        let status = match machine.status() {
            Status::Finished if fed_waits => Status::Suspended,
            Status::Running => Status::Limit,
            status => status,
        };
        let store = machine.store();
        let exception =
            machine.history().uncaught_faults().next().map(|(_, fault)| store.resolve(fault.exception));
        let label = exception.and_then(|it| store.atom_text(store.label(it)?));
        let is_own = !label.is_some_and(|label| SYSTEM_LABELS.contains(&label));
        let raised = exception.filter(|_| is_own).map(|it| machine.anonymous_text(it, last, LONGEST_LINE));
        let count_threads = machine.thread_count(last) as usize;
        Outcome {
            notes,
            status,
            lines: numbers.clone().take(MOST_LINES).map(text).collect(),
            count_lines: numbers.len(),
            has_threads: count_threads > machine.scheduler().section_threads().len().max(1) + fed.len(),
            raised: raised.map(|text| without_procedure_names(&text)),
            last_value: numbers.last().and_then(|number| opaque_value(machine, number)),
            steps: last - start,
            recording,
        }
    }

    /// Browses an expression at the end of this run. Returns None if its text is refused.
    pub fn browse(&self, expression: &str, steps: u32) -> Option<Outcome> {
        let recording = self.recording.fed_at_end(&format!("{{`Browse` {expression}}}"), steps)?;
        Some(Outcome::of(recording, self.notes.clone(), self.recording.last()))
    }

    pub fn has_output(&self) -> bool {
        self.count_lines > 0
    }

    /// Whether it waits for ever, or the system has raised an error.
    pub fn is_stuck(&self) -> bool {
        matches!(self.status, Status::Suspended | Status::Error) && self.raised.is_none()
    }

    /// Whether `found` has the same status and output.
    pub fn is_same(&self, found: &Outcome) -> bool {
        let is_same_exception = self.raised.is_none() || self.raised == found.raised;
        self.status == found.status && is_same_exception && self.has_same_output(found)
    }

    /// If the exercise cannot take some arguments, an answer may do what it likes from there on. Until then it must
    /// do the same.
    pub fn allows(&self, found: &Outcome) -> bool {
        let has_threads = self.has_threads || found.has_threads;
        match found.status {
            _ if !self.is_stuck() => self.is_same(found),
            // How much of a value another thread has built by then may differ.
            Status::Suspended | Status::Error if has_threads => self.count_lines == found.count_lines,
            Status::Suspended | Status::Error => self.has_same_output(found),
            _ => has_threads || found.lines.starts_with(&self.lines),
        }
    }

    /// The order of output among threads depends on how many steps each takes.
    fn has_same_output(&self, found: &Outcome) -> bool {
        let sorted = |outcome: &Outcome| {
            let mut lines = outcome.lines.clone();
            lines.sort_unstable();
            lines
        };
        let is_unordered = self.has_threads || found.has_threads;
        self.count_lines == found.count_lines
            && (self.lines == found.lines
                || (is_unordered && (self.count_lines > MOST_LINES || sorted(self) == sorted(found))))
    }

    /// The message about the place where the run fails or waits.
    fn fault(&self) -> Option<Diagnostic> {
        let (Status::Error | Status::Suspended) = self.status else { return None };
        self.recording.report().into_iter().find(|it| it.span() != Span::NONE && !self.notes.contains(it))
    }

    pub fn place(&self) -> Span {
        self.fault().as_ref().map_or(Span::NONE, Diagnostic::span)
    }

    /// With `is_value_hidden`, the value that a finished trial has browsed is left out.
    pub fn text(&self, is_value_hidden: bool) -> String {
        let count_hidden = usize::from(is_value_hidden && self.status == Status::Finished);
        let lines = &self.lines[..self.lines.len().saturating_sub(count_hidden)];
        let shown =
            if lines.is_empty() { "nothing".to_owned() } else { cut(&lines.join(", "), 200).into_owned() };
        let before = if lines.is_empty() { String::new() } else { format!("gives {shown}, and then ") };
        match (self.status, &self.raised) {
            (Status::Finished, _) => format!("gives {shown}"),
            (Status::Suspended, _) => format!("{before}waits for ever"),
            (Status::Limit, _) => format!("has not finished after {} steps", self.steps),
            (_, Some(raised)) => format!("{before}raises {}", cut(raised, 200)),
            _ => match self.fault().filter(|fault| fault.severity == Severity::Error) {
                Some(fault) => format!("{before}raises an exception ({})", fault.title),
                None => format!("{before}raises an exception"),
            },
        }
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
