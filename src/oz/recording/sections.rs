//! How each section of the text has ended, and why.

use super::OzRecording;
use crate::oz::machine::State;
use crate::oz::notebook::{Item, Role};
use crate::source::{Diagnostic, Severity};
use crate::trace::{Heading, Level, SectionEnd, Sections, Status, Step, ThreadId};

impl Sections for OzRecording {
    fn outline(&self) -> Vec<Heading> {
        self.headings()
    }

    fn ending(&self, section: usize) -> SectionEnd {
        self.section_end(section)
    }
}

impl OzRecording {
    /// The section that a thread's step belongs to. It is the section that the thread was started for, or
    /// else the section of the thread that made it. If the thread has been collected, it is the section that
    /// was started last before the step.
    pub(super) fn section_at(&self, step: Step, thread: ThreadId) -> Option<usize> {
        let machine = &self.machine;
        let started =
            |step: Step| machine.scheduler().section_steps().partition_point(|&start| start <= step);
        let own = machine.scheduler().section_threads()[..started(step)].iter().rposition(|&it| it == thread);
        let inherited = machine.section_of(thread).map(|position| position as usize);
        let position = own.or(inherited).or(started(step).checked_sub(1))?;
        self.compiled.contents.origins.get(position).copied()
    }

    pub(super) fn section_end(&self, section: usize) -> SectionEnd {
        let machine = &self.machine;
        let Some(first) = self.compiled.contents.origins.iter().position(|&it| it == section) else {
            let is_left_out = self.items_of(section).all(|item| item.role == Role::LeftOut);
            return if is_left_out { SectionEnd::LeftOut } else { SectionEnd::Refused };
        };
        if machine.scheduler().section_steps().len() <= first {
            return SectionEnd::NotReached;
        }
        let moved_last =
            self.section_at(machine.now(), machine.history().thread(machine.now())) == Some(section);
        let has_exited = machine.exit().is_some_and(|(code, _)| code != 0);
        let is_broken = |item: &Item| item.role != Role::LeftOut && item.is_broken();
        match machine.status() {
            Status::Rejected if moved_last => SectionEnd::Unsupported,
            _ if moved_last && machine.limit().is_some() => SectionEnd::AtTheLimit,
            _ if self.uncaught_in(section).is_some() || (moved_last && has_exited) => SectionEnd::Error,
            Status::Running if moved_last => SectionEnd::Running,
            _ => match self.section_thread_state(section) {
                Some(State::Waiting(_)) => SectionEnd::Suspended,
                Some(State::Runnable | State::Sleeping) if machine.exit().is_none() => SectionEnd::Running,
                _ if self.items_of(section).any(is_broken) => SectionEnd::PartlyRefused,
                _ if self.items_of(section).all(|item| item.role != Role::Wanted) => SectionEnd::NeededInPart,
                _ if self.items_of(section).any(|item| item.role != Role::Wanted) => SectionEnd::RunInPart,
                _ => SectionEnd::Finished,
            },
        }
    }

    pub(super) fn section_message(&self, section: usize) -> Option<Diagnostic> {
        match self.section_end(section) {
            SectionEnd::Error if let Some(index) = self.uncaught_in(section) => {
                let (step, fault) = self.machine.history().uncaught_faults().nth(index)?;
                // Only the first few exceptions of earlier chapters can still be explained.
                let explained = self.first_faults().into_iter().nth(index);
                explained.or_else(|| (step > self.first()).then(|| self.uncaught(fault)))
            }
            SectionEnd::Error | SectionEnd::Unsupported | SectionEnd::AtTheLimit => {
                self.ending_messages().into_iter().find(|it| it.severity == Severity::Error)
            }
            SectionEnd::Suspended => match self.section_thread_state(section)? {
                State::Waiting(index) => Some(self.wait_message(index as usize)),
                _ => None,
            },
            SectionEnd::PartlyRefused | SectionEnd::Refused => {
                let whole = self.headings().into_iter().find(|it| it.level == Level::Section(section))?.span;
                let mut errors = self.compiled.skipped.iter().filter(|it| it.severity == Severity::Error);
                errors.find(|it| it.labels.iter().any(|&(span, _)| whole.covers(span))).cloned()
            }
            _ => None,
        }
    }

    fn items_of(&self, section: usize) -> impl Iterator<Item = &Item> {
        self.compiled.contents.items.iter().filter(move |item| item.section == section)
    }

    /// Which of the uncaught exceptions is the first of a section.
    fn uncaught_in(&self, section: usize) -> Option<usize> {
        let history = self.machine.history();
        history
            .uncaught_faults()
            .position(|(step, _)| self.section_at(step, history.thread(step)) == Some(section))
    }

    /// The state of the thread that a section was started on, if it has not come to the section's end.
    fn section_thread_state(&self, section: usize) -> Option<State> {
        let position = self.compiled.contents.origins.iter().position(|&it| it == section)?;
        let (&thread, later) = self.machine.scheduler().section_threads().get(position..)?.split_first()?;
        let state = self.machine.state(Step::MAX, thread);
        (!later.contains(&thread) && !state.is_over()).then_some(state)
    }
}
