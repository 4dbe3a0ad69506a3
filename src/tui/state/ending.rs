//! The sentence that is shown at the end of a run. If the file has several sections, it is about the selected
//! one.

use super::app::App;
use super::panes::Pane;
use crate::source::text::{counted, listed};
use crate::source::{Diagnostic, Severity, Span};
use crate::trace::{About, Activity, Level, Recording, SectionEnd, Status};

/// How the sections of a run that is over have ended.
#[derive(Default)]
pub struct Sections {
    /// The sections, in the order of the text.
    all: Vec<Section>,
    /// The number of the last section that was explained, and its message if it has one.
    explained: Option<(usize, Option<Diagnostic>)>,
}

struct Section {
    number: usize,
    span: Span,
    line: usize,
    end: SectionEnd,
}

impl Sections {
    pub fn of(recording: &dyn Recording) -> Sections {
        let all = recording.outline().into_iter().filter_map(|heading| {
            let Level::Section(number) = heading.level else { return None };
            let end = heading.absence.unwrap_or_else(|| recording.ending(number));
            Some(Section { number, span: heading.span, line: heading.lines.first, end })
        });
        Sections { all: all.collect(), explained: None }
    }
}

impl App {
    /// The section of the selected line, or else that of the selected thread. It is None except in the last
    /// state.
    fn section_on_show(&self) -> Option<&Section> {
        let sections = &self.sections.all;
        if self.step != self.run().last() {
            return None;
        }
        let scene = self.scene();
        let (file, _) = scene.text();
        match self.pane_state.selected.get(&Pane::Source).filter(|_| !scene.shows_translation(&file)) {
            // The comments above a section belong to it.
            Some(&line) => {
                let start = file.span(file.line_range(line)).start;
                let mut own = sections.iter().filter(|it| file.holds(it.span));
                own.clone().find(|it| it.span.end > start).or(own.next_back())
            }
            None => {
                let number = self.run().head().profile(scene.thread).section?;
                sections.iter().find(|it| it.number == number)
            }
        }
    }

    /// Finds the message of the section on show, which is too slow to do at each drawing.
    pub(in crate::tui) fn explain_section(&mut self) {
        let Some(number) = self.section_on_show().map(|section| section.number) else { return };
        if self.sections.explained.as_ref().is_none_or(|(known, _)| *known != number) {
            self.sections.explained = Some((number, self.run().head().message(About::Section(number))));
        }
    }

    /// What went wrong in the section on show.
    pub(in crate::tui) fn section_message(&self) -> Option<&Diagnostic> {
        let (number, message) = self.sections.explained.as_ref()?;
        message.as_ref().filter(|_| self.section_on_show().is_some_and(|it| it.number == *number))
    }

    pub(in crate::tui) fn last_sentence(&self) -> String {
        let faulty = self.sections.all.iter().filter(|it| !it.end.is_fine()).count();
        match self.section_on_show().filter(|_| faulty > 0 && self.recording().status() != Status::Finished) {
            Some(section) => self.sentence_on_section(section, faulty - usize::from(!section.end.is_fine())),
            None => self.sentence_on_run(),
        }
    }

    /// `others` is the number of other sections in which something went wrong.
    fn sentence_on_section(&self, section: &Section, others: usize) -> String {
        let own = match self.section_message() {
            Some(_)
                if section.end == SectionEnd::Suspended
                    && let Some(deadlock) = self.deadlock_in(section) =>
            {
                deadlock
            }
            Some(message) => with_keys(message, section.end == SectionEnd::Suspended),
            None => format!("The section at line {} {}.", section.line, how_it_ended(section.end)),
        };
        match others {
            0 => own,
            _ => {
                format!(
                    "{own} Something went wrong in {}. Press 0 to see where.",
                    counted(others, "other section")
                )
            }
        }
    }

    /// The section's own thread may only wait for a deadlock of others, which is then the real reason.
    fn deadlock_in(&self, section: &Section) -> Option<String> {
        let recording = self.recording();
        let deadlock = &recording.traffic(self.step).deadlock;
        let is_own = deadlock.iter().any(|it| recording.profile(it.thread).section == Some(section.number));
        let names = listed(deadlock.iter().map(|blocked| blocked.name.clone()));
        is_own.then(|| format!("A deadlock: {names} wait for each other."))
    }

    /// `2 threads still wait`, if the program has finished at this step without them.
    pub(in crate::tui) fn still_waiting(&self) -> Option<String> {
        let recording = self.recording();
        let threads =
            (recording.status_at(self.step) == Status::Finished).then(|| recording.threads(self.step))?;
        match threads.filter(|(_, activity)| matches!(activity, Activity::Waiting(_))).count() {
            0 => None,
            1 => Some("1 thread still waits".to_owned()),
            count => Some(format!("{count} threads still wait")),
        }
    }

    fn sentence_on_run(&self) -> String {
        let report = self.report.as_deref().unwrap_or_default();
        let status = self.recording().status();
        let mut errors = report.iter().filter(|it| it.severity == Severity::Error);
        match if status == Status::Limit { errors.next_back() } else { errors.next() } {
            Some(fault) => with_keys(fault, status == Status::Suspended),
            None if report.is_empty() => "The program has finished.".to_owned(),
            None if let Some(waiting) = self.still_waiting() => {
                format!("The program has ended, but {waiting}. Press i to see why.")
            }
            None => "The program has finished. Press i to read the notes about it.".to_owned(),
        }
    }
}

fn with_keys(message: &Diagnostic, waits: bool) -> String {
    format!(
        "{}. Press i to see why{}.",
        message.title.replace('`', ""),
        if waits { ", or f to feed" } else { "" }
    )
}

fn how_it_ended(end: SectionEnd) -> &'static str {
    match end {
        SectionEnd::Finished => "has finished",
        SectionEnd::RunInPart | SectionEnd::NeededInPart => "has run in part",
        SectionEnd::LeftOut => "was left out",
        SectionEnd::NotReached => "was not reached",
        SectionEnd::Running | SectionEnd::AtTheLimit | SectionEnd::Unsupported => {
            "was stopped before its end"
        }
        SectionEnd::Suspended => "waits",
        SectionEnd::Error => "has ended in an error",
        SectionEnd::PartlyRefused => "has a part that cannot run",
        SectionEnd::Refused => "cannot run",
    }
}
