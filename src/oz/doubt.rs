//! Names a phrase that ran only in case it mattered and then hindered the part, and says how to skip it.

use crate::oz::machine::{Machine, PhraseId};
use crate::oz::notebook::{Item, Role};
use crate::source::{Diagnostic, Severity, Sources, Span};
use crate::trace::{FrontEnd, Limit, Lines, Options, Part, Status, Step};

pub struct Obstacle {
    /// The whole phrase.
    pub span: Span,
    problem: Problem,
}

#[derive(Clone, Copy)]
enum Problem {
    Failed,
    Waits,
    Exits,
    /// It is running in the last state, which has this number.
    Runs(Step),
}

/// The phrase in doubt that has ended the run, holds the part up, or has raised an exception.
pub fn obstacle(machine: &Machine, items: &[Item]) -> Option<Obstacle> {
    let blame = |step: Step, problem: Problem| {
        let PhraseId(position) = machine.visibilities().at(step).phrase()?;
        let item = &items[position as usize];
        (item.role == Role::InDoubt).then_some(Obstacle { span: item.span, problem })
    };
    let has_started = machine.visibilities().start().is_some();
    let last = match (machine.limit(), machine.exit()) {
        (Some(Limit::Unsupported), _) => blame(machine.now(), Problem::Failed),
        (Some(_), _) => blame(machine.now(), Problem::Runs(machine.now())),
        (None, Some((_, step))) => blame(step, Problem::Exits),
        (None, None) if !has_started && machine.status() == Status::Running => {
            blame(machine.now(), Problem::Runs(machine.now()))
        }
        (None, None) => None,
    };
    let failed =
        machine.history().uncaught_faults().filter_map(|(step, _)| blame(step, Problem::Failed)).last();
    // The last section is the one that has the part in it.
    let sections = machine.scheduler().section_threads().iter().rev().filter(|_| !machine.can_move());
    let waits = sections.filter_map(|&thread| machine.wait_of(Step::MAX, thread));
    let waiting = waits.filter_map(|wait| blame(wait.step, Problem::Waits)).next();
    last.or(if has_started { failed.or(waiting) } else { waiting.or(failed) })
}

/// The lines of a phrase, in the form that `--only` uses.
pub fn lines_of(phrase: Span, sources: &Sources) -> Option<Lines> {
    let (number, file) = sources.files().iter().enumerate().find(|(_, file)| file.holds(phrase))?;
    let last = file.line_at(file.range(phrase).end) + 1;
    Some(Lines { file: number, first: file.line_of(phrase) + 1, last: Some(last) })
}

impl Obstacle {
    fn problem(&self) -> String {
        match self.problem {
            Problem::Failed => "has failed".to_owned(),
            Problem::Waits => "is still waiting".to_owned(),
            Problem::Exits => "has ended the program".to_owned(),
            Problem::Runs(step) => format!("has not ended by step {step}"),
        }
    }

    /// The remark for an expression that is tried and gets no value.
    pub fn remark(&self, sources: &Sources) -> String {
        format!(
            "note: the statement at {} runs first, because it may change the value, and it {}. \
             To try without it, skip its section with Z",
            sources.place(self.span),
            self.problem()
        )
    }

    /// `--only` counts the lines of the file with the number `last_fed`.
    pub fn message(&self, sources: &Sources, options: &Options, last_fed: usize) -> Diagnostic {
        let title = format!("a statement outside the part that you chose {}", self.problem());
        let message = Diagnostic::new(Severity::Note, title)
            .label(self.span, "it runs because it may change what the part does");
        let skip: Vec<Lines> = options.skip.iter().copied().chain(lines_of(self.span, sources)).collect();
        let part = Part { only: options.only, skip };
        let key = "press Z on it in the outline (key 0)";
        let has_flag = options.front_end == FrontEnd::Command;
        if has_flag && part.only.iter().chain(&part.skip).all(|lines| lines.file == last_fed) {
            message.help(format!("to skip it, use `--only {part}`, or {key}"))
        } else {
            message.help(format!("to skip it, {key}, or make it a comment"))
        }
    }
}
