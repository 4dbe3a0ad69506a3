//! The messages for a run as a whole: its faults, and how it ended.

use super::{MOST_EXPLAINED, OzRecording};
use crate::oz::doubt::obstacle;
use crate::oz::library::unsupported;
use crate::source::text::{counted, listed};
use crate::source::{Diagnostic, Severity};
use crate::trace::{FrontEnd, Level, Limit, SectionEnd};

/// How many sections that did not run are named.
const MOST_SECTIONS: usize = 6;

impl OzRecording {
    pub fn report(&self) -> Vec<Diagnostic> {
        let mut report = [&self.compiled.notes[..], &self.compiled.skipped, &self.refused_feeds].concat();
        for (explained, (step, fault)) in
            self.first_faults().into_iter().zip(self.machine.history().uncaught_faults())
        {
            let thread = self
                .machine
                .has_threads()
                .then(|| format!(" in {}", self.thread_in_message(self.machine.history().thread(step))));
            report.push(explained.note(format!(
                "raised at step {}{}, and nothing caught it",
                fault.origin,
                thread.unwrap_or_default()
            )));
        }
        if let Some(more @ 1..) = self.machine.history().uncaught().checked_sub(MOST_EXPLAINED) {
            report.push(Diagnostic::new(
                Severity::Note,
                format!("{} also ended in an exception", counted(more, "other thread")),
            ));
        }
        [report, self.ending_messages(), Vec::from_iter(self.obstacle_message()), self.side_notes()].concat()
    }

    /// The message for a phrase that keeps the chosen part from running, if that phrase ran only because it
    /// might matter to the part.
    pub(super) fn obstacle_message(&self) -> Option<Diagnostic> {
        let contents = &self.compiled.contents;
        let found = obstacle(&self.machine, &contents.items)?;
        Some(found.message(&self.sources, self.machine.options(), contents.fed - 1))
    }

    pub(super) fn first_faults(&self) -> Vec<Diagnostic> {
        let own = self.machine.history().uncaught_faults().filter(|&(step, _)| step > self.first());
        self.explained
            .iter()
            .cloned()
            .chain(own.map(|(_, fault)| self.uncaught(fault)))
            .take(MOST_EXPLAINED)
            .collect()
    }

    fn at_limit(&self, limit: Limit) -> Diagnostic {
        let mut fault = self.stopped_by(limit);
        let is_unreached = |level| matches!(level, Level::Section(section) if self.section_end(section) == SectionEnd::NotReached);
        let unreached: Vec<_> = self.headings().into_iter().filter(|it| is_unreached(it.level)).collect();
        // If the chosen part has not even started, it would not help to suggest `--only` again.
        if let Some(first) = unreached.first().filter(|_| self.machine.visibilities().start().is_some()) {
            let more =
                unreached.len().checked_sub(MOST_SECTIONS + 1).map(|more| format!("{} more", more + 1));
            let places = listed(
                unreached.iter().take(MOST_SECTIONS).map(|it| self.sources.place(it.span)).chain(more),
            );
            let sections = if unreached.len() == 1 { "section" } else { "sections" };
            let line = first.lines.first;
            let remedy = match self.machine.options().front_end {
                FrontEnd::Command => format!("`--only {line}`"),
                FrontEnd::Page => "“Run only this” in the outline".to_owned(),
            };
            fault.notes.push(format!("the {sections} at {places} did not run; {remedy} runs the one at line {line} with just what it needs"));
        }
        fault
    }

    pub(super) fn ending_messages(&self) -> Vec<Diagnostic> {
        let machine = &self.machine;
        if let Some(name) = machine.lacking() {
            let frame = machine.history().popped(machine.now());
            let mut fault = unsupported(name, self.machine.site(frame));
            fault.notes.extend(self.call_chain(frame));
            if machine.lacks_a_module() {
                fault.help =
                    Some("leave out the statements that use it, or run this program in Mozart".to_owned());
            }
            return vec![fault];
        } else if let Some(limit) = machine.limit() {
            return vec![self.at_limit(limit)];
        }
        match machine.exit() {
            None if !machine.can_move() => self.waiting_at_end(),
            None | Some((0, _)) => Vec::new(),
            Some((code, step)) => {
                let place = self.step_site(step);
                vec![Diagnostic::error(format!("the program exited with status {code}")).at(place)]
            }
        }
    }

    fn side_notes(&self) -> Vec<Diagnostic> {
        let scheduler = self.machine.scheduler();
        let mut side_notes = Vec::new();
        if let Some((step, thread)) = scheduler.misfit() {
            let title = format!(
                "the schedule given to --replay does not fit: thread {thread} cannot move at step {step}"
            );
            side_notes.push(
                Diagnostic::new(Severity::Warning, title).note("the usual scheduler took over from there"),
            );
        }
        if scheduler.unfed() > 0 && !self.machine.can_move() {
            let title = format!("{} given with --feed went unused", counted(scheduler.unfed(), "statement"));
            side_notes.push(
                Diagnostic::new(Severity::Warning, title)
                    .note("a statement is fed only when a thread waits and nothing can move"),
            );
        }
        if self.machine.output().error_output().next().is_some() {
            let mut written = Diagnostic::new(Severity::Note, "the program wrote to standard error");
            written.notes.extend(self.machine.output().error_output().map(str::to_owned));
            side_notes.push(written);
        }
        side_notes
    }
}
