//! The keys of whatever is open over the stage.

use crossterm::event::{KeyCode, KeyEvent};

use crate::trace::Choice;
use crate::tui::app::{App, Calls, List, Overlay};

const PAGE: isize = 15;
/// A tree with no more calls than this starts with all of them open.
const SMALL_TREE: usize = 200;

impl App {
    pub(super) fn list(&mut self, list: List, selected: usize) {
        match (self.list_length(&list), &list) {
            (0, List::Bookmarks) => self.say("There are no bookmarks yet; m makes one."),
            (0, _) => self.say("No thread suspends in the steps recorded."),
            _ => self.overlay = Some(Overlay::List { list, selected }),
        }
    }

    pub(in crate::tui) fn list_length(&self, list: &List) -> usize {
        match list {
            List::Suspensions => self.recording().suspension_count(),
            List::Branches => self.session.branches.len(),
            List::Bookmarks => self.session.bookmarks.len(),
            List::Movers(threads) => threads.len(),
        }
    }

    pub(super) fn overlay_key(&mut self, key: KeyEvent) {
        match key.code {
            KeyCode::Up => self.scroll_overlay(-1, false),
            KeyCode::Down => self.scroll_overlay(1, false),
            KeyCode::PageUp => self.scroll_overlay(-PAGE, true),
            KeyCode::PageDown | KeyCode::Char(' ') => self.scroll_overlay(PAGE, true),
            KeyCode::Home => self.scroll_overlay(isize::MIN, true),
            KeyCode::End => self.scroll_overlay(isize::MAX, true),
            KeyCode::Esc | KeyCode::Char('q' | '?') => self.overlay = None,
            code => match self.overlay.take() {
                Some(Overlay::List { list, selected }) => self.list_key(list, selected, code),
                Some(Overlay::Value { trail, selected, scroll }) => {
                    self.value_key(trail, selected, scroll, code)
                }
                Some(Overlay::Calls(calls)) => self.calls_key(calls, code),
                // Any other key closes a text, and then does what it usually does.
                _ if matches!(code, KeyCode::Enter | KeyCode::Char('i')) => {}
                _ => self.key(key),
            },
        }
    }

    /// A text's scroll is cut down to its length when it is drawn.
    pub(super) fn scroll_overlay(&mut self, by: isize, paging: bool) {
        let length = match &self.overlay {
            Some(Overlay::List { list, .. }) => self.list_length(list),
            Some(Overlay::Calls(calls)) => calls.rows.as_ref().map_or(0, Vec::len),
            Some(Overlay::Value { trail, .. }) if !paging => self.references(trail).len(),
            _ => 0,
        };
        let (position, length) = match &mut self.overlay {
            Some(Overlay::Value { selected, .. }) if length > 0 => (selected, length),
            Some(Overlay::List { selected, .. }) => (selected, length),
            Some(Overlay::Calls(calls)) => (&mut calls.selected, length),
            Some(Overlay::Text { scroll, .. } | Overlay::Help { scroll } | Overlay::Value { scroll, .. }) => {
                (scroll, usize::MAX)
            }
            None => return,
        };
        *position = position.saturating_add_signed(by).min(length.saturating_sub(1));
    }

    pub(in crate::tui) fn limit_scroll(&mut self, furthest: usize) {
        if let Some(Overlay::Text { scroll, .. } | Overlay::Help { scroll } | Overlay::Value { scroll, .. }) =
            &mut self.overlay
        {
            *scroll = furthest.min(*scroll);
        }
    }

    pub(in crate::tui) fn references(&self, trail: &[u32]) -> Vec<u32> {
        trail
            .last()
            .map(|&variable| self.recording().references(self.step, variable, self.settings.library))
            .unwrap_or_default()
    }

    fn value_key(&mut self, mut trail: Vec<u32>, mut selected: usize, mut scroll: usize, code: KeyCode) {
        let Some(&variable) = trail.last() else { return };
        match code {
            KeyCode::Enter | KeyCode::Right
                if let Some(&reference) = self.references(&trail).get(selected) =>
            {
                trail.push(reference);
                (selected, scroll) = (0, 0);
            }
            KeyCode::Backspace | KeyCode::Left | KeyCode::Enter
                if code != KeyCode::Enter || trail.len() == 1 =>
            {
                trail.pop();
                (selected, scroll) =
                    (self.references(&trail).iter().position(|&other| other == variable).unwrap_or(0), 0);
            }
            KeyCode::Char('<') => {
                return self.jump_with(variable, self.recording().variable(self.step, variable).created);
            }
            KeyCode::Char('>') => return self.go_to_binding_of(variable),
            _ => {}
        }
        self.overlay = (!trail.is_empty()).then_some(Overlay::Value { trail, selected, scroll });
    }

    fn list_key(&mut self, list: List, selected: usize, code: KeyCode) {
        match (&list, code) {
            (List::Suspensions, KeyCode::Enter) => self.jump(self.recording().suspension(selected).step),
            (List::Suspensions, KeyCode::Char('w'))
                if let Some(step) = self.recording().suspension(selected).woken =>
            {
                self.jump(step)
            }
            (List::Branches, KeyCode::Enter) if selected == self.session.current => {}
            (List::Branches, KeyCode::Enter) => {
                self.visit(selected, self.session.branches[selected].position)
            }
            (List::Bookmarks, KeyCode::Enter) => {
                self.visit(self.session.bookmarks[selected].branch, self.session.bookmarks[selected].step)
            }
            (List::Bookmarks, KeyCode::Delete | KeyCode::Char('d')) => {
                self.session.bookmarks.remove(selected);
                self.unsaved = true;
                self.list(list, selected.saturating_sub(1));
            }
            (List::Movers(threads), KeyCode::Enter) => {
                if let Err(why) = self.fork(Choice::Move { thread: threads[selected] }) {
                    self.say(why);
                }
            }
            _ => self.overlay = Some(Overlay::List { list, selected }),
        }
    }

    fn calls_key(&mut self, mut calls: Box<Calls>, code: KeyCode) {
        if let Some(&call) = calls.rows.as_ref().and_then(|rows| rows.get(calls.selected)) {
            let step = calls.tree.step(call);
            match code {
                KeyCode::Enter => return self.jump(step),
                KeyCode::Char('>')
                    if let Some(step) = self.recording().call(step, 0).and_then(|call| call.returned) =>
                {
                    return self.jump(step);
                }
                KeyCode::Right => calls.set_open(call, true),
                KeyCode::Left if calls.is_open(call) || calls.tree.parent(call) == 0 => {
                    calls.set_open(call, false)
                }
                KeyCode::Left => calls.set_open(calls.tree.parent(call), false),
                _ => {}
            }
        }
        self.overlay = (code != KeyCode::Char('a')).then_some(Overlay::Calls(calls));
    }
}

impl Calls {
    /// Opens the way to the call made at `step`, and selects it.
    pub fn reveal(&mut self, step: u32) {
        let current = self.tree.find(step);
        self.open = vec![self.tree.count() <= SMALL_TREE; self.tree.count() + 1];
        for call in std::iter::successors(Some(current), |&call| (call != 0).then(|| self.tree.parent(call)))
        {
            self.open[call as usize] = true;
        }
        self.set_open(current, true);
    }

    pub fn is_open(&self, call: u32) -> bool {
        self.open[call as usize] && self.tree.has_children(call)
    }

    fn set_open(&mut self, call: u32, open: bool) {
        self.open[call as usize] = open;
        let rows = self.tree.outline(|call| self.open[call as usize]);
        self.selected = rows.iter().position(|&row| row == call).unwrap_or(0);
        self.rows = Some(rows);
    }
}
