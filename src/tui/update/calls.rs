//! The tree of calls, as a view and as a list to pick from.

use std::task::Poll;

use crate::trace::Step;
use crate::trace::call_end::{CallEnd, CallFacts, Exit};
use crate::trace::raising::ending_of_call;
use crate::tui::input::Code;
use crate::tui::state::{App, CallText, Job, Outcome, Overlay, Pane};

/// The most characters that are kept of a call in another chapter.
const LONGEST_CALL_TEXT: usize = 60;
/// Calls are looked up in this many rows on each side of the cursor.
const ROWS_LOOKED_UP: usize = 50;

impl App {
    pub(super) fn build_calls(&mut self) -> bool {
        let is_wanted = self.wants_calls();
        if is_wanted {
            self.pane_state.tree.advance(&mut self.session.run, self.slice_steps);
        }
        is_wanted
    }

    /// Looks up one of the calls near the cursor that start or end in another chapter.
    pub(super) fn look_up_call(&mut self) -> bool {
        if !self.shows_calls() || self.run().chapter_count() == 1 {
            return false;
        }
        let Some(call) = self.call_to_look_up() else { return false };
        let step = self.pane_state.tree.step(call);
        let known = self.pane_state.call_end.take().filter(|search| search.call == step);
        let mut search = known.unwrap_or_else(|| self.search_for_end(call));
        let run = &mut self.session.run;
        let Poll::Ready(CallFacts { heading, transition, exit, returned }) =
            search.advance(run, self.slice_steps)
        else {
            self.pane_state.call_end = Some(search);
            return true;
        };
        let (outcome, is_open) = match exit {
            Exit::Raised(raise) => {
                let recording = run.open(raise);
                let under = self.pane_state.tree.under(call);
                let text = |raised| ending_of_call(recording, raised, under, LONGEST_CALL_TEXT * 3 / 4);
                (recording.raised(raise).map(text).map(Outcome::Raised), false)
            }
            Exit::Returned | Exit::NotYet => {
                let is_open =
                    exit == Exit::NotYet || returned.as_ref().is_some_and(|it| it.awaited.is_some());
                (returned.map(|it| Outcome::Result(it.value)), is_open)
            }
        };
        let open_at = is_open.then(|| run.last());
        self.pane_state.call_texts.insert(step, CallText { heading, transition, outcome, open_at });
        true
    }

    /// The call nearest to the cursor that has yet to be looked up.
    fn call_to_look_up(&self) -> Option<u32> {
        let calls = self.scene().tree();
        let rows = calls.rows();
        let near = (0..ROWS_LOOKED_UP)
            .flat_map(|distance| [rows.cursor.checked_add(distance), rows.cursor.checked_sub(distance)]);
        let needs_lookup = |&call: &u32| match self.pane_state.call_texts.get(&calls.tree.step(call)) {
            Some(known) => {
                known.open_at.is_some_and(|then| then < self.run().last() && !self.recording_ahead)
            }
            None => !self.is_within_chapter(call),
        };
        near.filter_map(|row| Some(rows.id(row?)? as u32)).find(needs_lookup)
    }

    /// Whether a call starts and ends in the chapter on show, and has its result there.
    fn is_within_chapter(&self, call: u32) -> bool {
        let tree = &self.pane_state.tree;
        let recording = self.recording();
        let is_here = |step: Step| self.run().chapter_of(step) == tree.chapter;
        let step = tree.step(call);
        if !is_here(step) {
            return false;
        }
        if let Some(raise) = tree.ended_by(call) {
            return is_here(raise);
        }
        // If the thread ends the chapter in a later call, this one may still be waiting for it.
        let top = recording.thread(recording.last(), recording.transition(step).thread).top;
        let may_outlast = top.is_some_and(|top| recording.frame(top).call >= step);
        let has_next_chapter = tree.chapter + 1 < self.run().chapter_count();
        !(has_next_chapter && may_outlast)
            && recording.returned(step, 0).is_none_or(|it| it.awaited.is_none())
    }

    fn search_for_end(&self, call: u32) -> CallEnd {
        let tree = &self.pane_state.tree;
        CallEnd::new(
            tree.step(call),
            tree.step(tree.start_of_chain(call)),
            tree.ended_by(call),
            LONGEST_CALL_TEXT,
        )
    }

    /// Goes to the selected call, or to the step that gave it its result or ended it with an exception.
    pub(super) fn go_to_call(&mut self, result: bool) {
        let call = self.scene().tree().selected;
        if call == 0 {
            return self.say("There are no calls.");
        }
        if result {
            self.follow_call(Box::new(self.search_for_end(call)));
        } else {
            self.jump(self.pane_state.tree.step(call));
        }
    }

    pub(super) fn follow_call(&mut self, mut search: Box<CallEnd>) {
        // A call that ends in its own chapter needs so many rounds, and is found at once.
        let found = (0..4)
            .map(|_| search.advance(&mut self.session.run, self.slice_steps / 4 + 1))
            .find(Poll::is_ready);
        let target = match found {
            Some(Poll::Ready(CallFacts { exit: Exit::Raised(raise), .. })) => Some(raise),
            Some(Poll::Ready(CallFacts { returned, .. })) => returned.and_then(|it| it.step),
            _ => return self.modes.set_job(Job::FollowCall(search)),
        };
        match target {
            Some(target) => self.jump(target),
            None => self.say("This call gives no result in the steps recorded."),
        }
    }

    /// Opens or folds the selected call. If `open` is None, it opens a folded call and folds an open one.
    pub(super) fn fold_call(&mut self, open: Option<bool>) {
        let calls = self.scene().tree();
        let own = calls.selected;
        let parent = calls.tree.parent(calls.selected);
        let open = open.unwrap_or(calls.tree.has_children(own) && !calls.is_open(own));
        // If the call is already folded, its caller is folded.
        let call = if open || calls.is_open(own) || parent == 0 { own } else { parent };
        self.pane_state.folds.insert(call, open);
        self.pane_state.selected.extend((call != 0).then_some((Pane::Tree, call as usize)));
    }

    pub(super) fn select_call(&mut self, by: isize) {
        match by {
            isize::MIN | isize::MAX => self
                .pane_state
                .selected
                .extend(self.scene().tree().edge(by > 0).map(|call| (Pane::Tree, call as usize))),
            _ => self.select(Pane::Tree, by),
        }
    }

    /// Handles a key in the list of calls. The caller has closed the list. It is opened again unless the key
    /// ends it.
    pub(super) fn calls_key(&mut self, code: Code) {
        let step = self.step;
        match code {
            Code::Char('a') => return,
            Code::Enter => return self.go_to_call(false),
            Code::Char('>') => self.go_to_call(true),
            Code::Left | Code::Right => self.fold_call(Some(code == Code::Right)),
            _ => {}
        }
        if self.step == step && !self.is_busy() {
            self.open_overlay(Overlay::Calls);
        }
    }
}
