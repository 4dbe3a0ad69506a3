//! One state as the panes see it: which thread and frame are meant, and what rows each pane has.

use std::ops::RangeInclusive;
use std::rc::Rc;

use ratatui::layout::Rect;

use super::action::View;
use super::panes::{Pane, PaneState};
use super::rows::Rows;
use super::settings::Settings;
use crate::source::{File, Span, TextOrigin};
use crate::trace::run::Run;
use crate::trace::{Activity, Changes, Frame, Look, Recording, Step, Table, ThreadId, VariableId};

pub struct Scene<'a> {
    pub run: &'a Run,
    /// The chapter of the run that is on show.
    pub recording: &'a dyn Recording,
    pub step: Step,
    pub pane_state: &'a PaneState,
    pub settings: Settings,
    pub thread: ThreadId,
    pub changes: Changes,
    /// Whether the quiz is asking about the next step. No pane may then give that step away.
    pub is_question_open: bool,
    pub view: View,
    /// Where the panes are. How much a pane folds depends on its size.
    pub areas: &'a [(Pane, Rect)],
}

/// The columns and rows that a pane has for its text.
pub struct TextSize {
    pub width: usize,
    pub height: usize,
}

impl<'a> Scene<'a> {
    pub fn new(run: &'a Run, step: Step, pane_state: &'a PaneState, settings: Settings) -> Scene<'a> {
        let recording = run.shown();
        let chosen = pane_state.thread.filter(|&thread| thread.is_among(recording.counts(step).threads));
        let thread = chosen.unwrap_or_else(|| recording.thread_in_focus(step));
        Scene {
            run,
            recording,
            step,
            pane_state,
            settings,
            thread,
            changes: recording.changes(step),
            is_question_open: false,
            view: View::Machine,
            areas: &[],
        }
    }

    pub fn look(&self, most: usize) -> Look {
        Look { convention: self.settings.convention, ..Look::line(most).with_library(self.settings.library) }
    }

    /// The panes that this program needs, in the order of Tab.
    pub fn panes(&self) -> Vec<Pane> {
        let uses = self.run.head().recorded().uses;
        let words = self.recording.vocabulary();
        if self.view == View::Values {
            return [Pane::Source, Pane::Calls, Pane::Values]
                .into_iter()
                .chain(uses.output.then_some(Pane::Output))
                .collect();
        }
        let all = [
            (Pane::Source, true),
            (Pane::Stack, true),
            (Pane::Environment, words.environment.is_some()),
            (Pane::Store, true),
            (Pane::Aside, words.aside.is_some()),
            (Pane::Threads, uses.threads),
            (Pane::Triggers, uses.triggers),
            (Pane::Mutable, uses.mutable),
            (Pane::Output, uses.output),
        ];
        all.into_iter().filter(|&(_, used)| used).map(|(pane, _)| pane).collect()
    }

    /// The room that a pane has for text, without its title and its two columns of signs.
    pub fn room(&self, pane: Pane) -> TextSize {
        let area = self
            .areas
            .iter()
            .find(|(other, _)| *other == pane)
            .map_or(Rect::new(0, 0, 80, 24), |&(_, area)| area);
        TextSize { width: area.width.saturating_sub(2).into(), height: area.height.saturating_sub(1).into() }
    }

    /// The earlier state with which this one is compared, to mark the changes.
    pub fn since(&self) -> Step {
        self.recording.state_before(self.step, self.settings.library)
    }

    /// Whether the view is made of panes that can take the focus.
    pub fn has_panes(&self) -> bool {
        self.view == View::Values || (self.view == View::Machine && !self.settings.present)
    }

    pub fn is_focused(&self, pane: Pane) -> bool {
        self.pane_state.focus == pane
    }

    /// Whether the user is moving through a pane's rows, with keys or the wheel. The pane then leaves out no
    /// row.
    pub fn is_browsed(&self, pane: Pane) -> bool {
        self.is_focused(pane) || self.pane_state.selected.contains_key(&pane)
    }

    pub fn frame_position(&self) -> usize {
        self.pane_state.selected.get(&Pane::Stack).copied().unwrap_or(0)
    }

    /// The frames of a thread that the last step discarded, starting with the one that raised the exception.
    pub fn discarded(&self, thread: ThreadId) -> (usize, impl Iterator<Item = Frame>) {
        let raised =
            self.recording.has_raised(self.step) && self.recording.transition(self.step).thread == thread;
        let count = if raised { self.changes.discarded as usize + 1 } else { 0 };
        (count, self.recording.stack(self.step.saturating_sub(1), thread).take(count))
    }

    /// The selected frame. For a thread that has just failed, it is the frame that raised the exception.
    pub fn frame(&self) -> Option<Frame> {
        self.recording.stack(self.step, self.thread).nth(self.frame_position()).or_else(|| {
            let (_, mut discarded) = self.discarded(self.thread);
            discarded.next()
        })
    }

    pub fn hides(&self, frame: Frame) -> bool {
        !self.settings.library && self.recording.frame(frame).library
    }

    /// The selected frame's place in the source.
    pub fn place(&self) -> Option<Span> {
        let info = self.recording.frame(self.frame()?);
        Some(if self.settings.library { info.span } else { info.site }).filter(|&span| span != Span::NONE)
    }

    /// The text for the source pane, and the part of it to mark.
    pub fn text(&self) -> (Rc<File>, Option<Span>) {
        let recording = self.recording;
        let sources = self.recording.sources();
        let in_program =
            |span: &Span| sources.file(*span).is_some_and(|file| file.origin == TextOrigin::Program);
        let wanted = self.pane_state.translated && self.place().as_ref().is_none_or(in_program);
        match wanted.then(|| recording.translation(self.frame())).flatten() {
            Some(listing) => listing,
            None if let Some(file) = &self.pane_state.file => {
                (file.clone(), self.place().filter(|&span| file.holds(span)))
            }
            None => {
                let last = || {
                    (self.step > Step::START).then(|| recording.transition(self.step).span).filter(in_program)
                };
                let file = self.place().or_else(last).and_then(|span| sources.file(span));
                (file.unwrap_or(&sources.files()[0]).clone(), self.place())
            }
        }
    }

    pub fn shows_translation(&self, file: &File) -> bool {
        self.pane_state.translated
            && self.recording.sources().files().iter().all(|own| !std::ptr::eq(&**own, file))
    }

    pub fn rows(&self, pane: Pane) -> Rows {
        let recording = self.recording;
        let step = self.step;
        let or = |default: usize| self.pane_state.selected.get(&pane).copied().unwrap_or(default);
        match pane {
            Pane::Source => {
                let (file, marked) = self.text();
                let last = || {
                    (step > Step::START && !self.pane_state.translated)
                        .then(|| recording.transition(step).span)
                        .filter(|&span| file.holds(span))
                };
                let line = marked.or_else(last).map_or(0, |span| file.line_of(span));
                Rows::counted(file.line_count(), or(line))
            }
            Pane::Stack => Rows::counted(recording.thread(step, self.thread).depth(), or(0)),
            Pane::Environment => self.environment_rows(self.room(pane).height),
            Pane::Store => self.store().rows,
            Pane::Calls => self.calls().rows,
            Pane::Values => self.values().rows,
            Pane::Tree => self.tree().rows(),
            Pane::Chart => self.chart_rows(&self.chart()),
            // If the threads do not all fit, those that ended before this step are left out.
            Pane::Threads
                if self.view == View::Machine
                    && recording.counts(step).threads as usize > self.room(pane).height =>
            {
                let mover = (step > Step::START).then(|| recording.transition(step).thread);
                let all = recording.threads(step).filter(|&(thread, activity)| {
                    thread == self.thread || Some(thread) == mover || !activity.is_over()
                });
                Rows::listed(all.map(|(thread, _)| thread.index()).collect(), self.thread.index() as usize)
            }
            Pane::Threads => {
                Rows::counted(recording.counts(step).threads as usize, self.thread.index() as usize)
            }
            Pane::Triggers => Rows::listed(recording.entries(step, Table::Triggers), or(usize::MAX)),
            Pane::Mutable => Rows::listed(
                recording.entries(step, Table::Mutable),
                or(self.changes.mutable.first().map_or(usize::MAX, |&id| id as usize)),
            ),
            Pane::Aside if self.is_question_open => Rows::counted(1, 0),
            Pane::Aside => Rows::counted(recording.aside(step).len(), or(0)),
            Pane::Output => Rows::counted(recording.counts(step).lines, or(usize::MAX)),
        }
    }

    /// The row under the cursor of a pane.
    pub fn current(&self, pane: Pane) -> Option<usize> {
        let rows = self.rows(pane);
        rows.id(rows.cursor)
    }

    /// The variable that is selected on the screen. In the machine that is the store's, unless the environment
    /// has the focus.
    pub fn variable(&self) -> Option<VariableId> {
        match (self.view, self.pane_state.focus) {
            (View::Machine, Pane::Environment) => self.variable_in_environment(),
            (View::Machine, _) => self.current(Pane::Store).map(VariableId::at),
            (View::Values, Pane::Values) => self.variable_among_values(),
            _ => None,
        }
    }

    fn variable_in_environment(&self) -> Option<VariableId> {
        let row = self.current(Pane::Environment)?;
        self.recording
            .environment(self.step, self.frame()?, row..row + 1, self.look(0))
            .mappings
            .first()?
            .variable
    }

    /// The states that a chart with this many columns shows. They are all the states, or when zoomed the page
    /// that has the present one.
    pub fn charted(&self, columns: u16) -> RangeInclusive<Step> {
        match (u32::from(columns.max(1)), self.run.last()) {
            (page, last) if self.pane_state.zoomed && last >= Step(page) => {
                let first = Step(self.step.0 / page * page);
                first..=last.min(first + page - 1)
            }
            (_, last) => Step::START..=last,
        }
    }

    /// The suspension point at which the selected thread waits.
    pub fn suspension(&self) -> Option<usize> {
        match self.recording.thread(self.step, self.thread).activity {
            Activity::Waiting(index) => Some(index),
            _ => None,
        }
    }
}
