//! The tree of calls, as a view and as a list to pick from.

use crate::trace::Step;
use crate::tui::input::Code;
use crate::tui::state::{App, Overlay, Pane, Told};

/// The most text that is kept of a call in another chapter, and how many rows around the cursor get theirs.
const LONGEST_TOLD: usize = 60;
const ROWS_TOLD: usize = 50;

impl App {
    pub(super) fn build_calls(&mut self) -> bool {
        self.wants_calls().then(|| self.lens.tree.advance(&mut self.session.run, self.chunk)).is_some()
    }

    /// Looks up one of the calls near the cursor that start or end in another chapter.
    pub(super) fn tell_call(&mut self) -> bool {
        if !self.shows_calls() || self.run().chapter_count() == 1 {
            return false;
        }
        let (calls, last) = (self.scene().tree(), self.run().last());
        let rows = calls.rows();
        let near = (0..ROWS_TOLD)
            .flat_map(|distance| [rows.cursor.checked_add(distance), rows.cursor.checked_sub(distance)]);
        let is_untold = |step: &Step| match self.lens.told.get(step) {
            Some(told) => told.open_at.is_some_and(|then| then < last && !self.recording_ahead),
            None => {
                self.run().chapter_of(*step) != calls.tree.chapter
                    || self.recording().returned(*step, 0).is_some_and(|it| it.awaited.is_some())
            }
        };
        let Some(step) = near.filter_map(|row| Some(calls.tree.step(rows.id(row?)? as u32))).find(is_untold)
        else {
            return false;
        };
        let returned = self.session.run.returned(step, LONGEST_TOLD / 2);
        let recording = self.session.run.open(step);
        let told = Told {
            heading: recording.heading(recording.last(), step, LONGEST_TOLD),
            transition: recording.transition(step),
            open_at: returned.as_ref().and_then(|it| it.awaited).map(|_| last),
            result: returned.map(|it| it.value),
        };
        self.lens.told.insert(step, told);
        true
    }

    /// Goes to the selected call, or to the step that gave it its result.
    pub(super) fn go_to_call(&mut self, result: bool) {
        let calls = self.scene().tree();
        let step = Some(calls.selected).filter(|&call| call != 0).map(|call| calls.tree.step(call));
        match step.map(|step| {
            if result { self.session.run.returned(step, 0).and_then(|it| it.step) } else { Some(step) }
        }) {
            Some(Some(step)) => self.jump(step),
            Some(None) => self.say("This call gives no result in the steps recorded."),
            None => self.say("There are no calls."),
        }
    }

    /// Opens the selected call or folds it. Without a wish, it does the opposite of what the call is.
    pub(super) fn fold_call(&mut self, open: Option<bool>) {
        let calls = self.scene().tree();
        let (own, parent) = (calls.selected, calls.tree.parent(calls.selected));
        let open = open.unwrap_or(calls.tree.has_children(own) && !calls.is_open(own));
        // With nothing left to fold, the caller is folded.
        let call = if open || calls.is_open(own) || parent == 0 { own } else { parent };
        self.lens.folds.insert(call, open);
        self.lens.selected.extend((call != 0).then_some((Pane::Tree, call as usize)));
    }

    pub(super) fn select_call(&mut self, by: isize) {
        match by {
            isize::MIN | isize::MAX => self
                .lens
                .selected
                .extend(self.scene().tree().edge(by > 0).map(|call| (Pane::Tree, call as usize))),
            _ => self.select(Pane::Tree, by),
        }
    }

    /// The list has been closed, and opens again unless the key ends it.
    pub(super) fn calls_key(&mut self, code: Code) {
        let step = self.step;
        match code {
            Code::Char('a') => return,
            Code::Enter => return self.go_to_call(false),
            Code::Char('>') => self.go_to_call(true),
            Code::Left | Code::Right => self.fold_call(Some(code == Code::Right)),
            _ => {}
        }
        if self.step == step {
            self.open_overlay(Overlay::Calls);
        }
    }
}
