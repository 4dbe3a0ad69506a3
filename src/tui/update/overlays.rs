//! The keys of whatever is open over the view.

use crate::trace::{Choice, Decision, VariableId};
use crate::tui::input::{Code, Key};
use crate::tui::keys::{action, commands};
use crate::tui::state::{Action, App, List, Mode, Overlay, WaitEnd};

const PAGE: isize = 15;

impl App {
    pub(super) fn list(&mut self, list: List, selected: usize) {
        match (self.list_length(&list), &list) {
            (0, List::Bookmarks) => self.say("There are no bookmarks yet. Press m to make one."),
            (0, _) => self.say("No thread suspends in the steps recorded."),
            _ => self.open_overlay(Overlay::List { list, selected }),
        }
    }

    pub(super) fn overlay_key(&mut self, key: Key) {
        let is_typing = matches!(self.modes.overlay(), Some(Overlay::Palette { .. }));
        let code = match key.code {
            code @ Code::Char(_) if is_typing => code,
            Code::Char('j') => Code::Down,
            Code::Char('G') => Code::End,
            Code::Char(' ') => Code::PageDown,
            Code::Char('q' | '?') | Code::F(1) => Code::Esc,
            code => code,
        };
        match code {
            Code::Up => self.scroll_overlay(-1, false),
            Code::Down => self.scroll_overlay(1, false),
            Code::PageUp => self.scroll_overlay(-PAGE, true),
            Code::PageDown => self.scroll_overlay(PAGE, true),
            Code::Home => self.scroll_overlay(isize::MIN, true),
            Code::End => self.scroll_overlay(isize::MAX, true),
            Code::Esc => drop(self.modes.leave()),
            code => match self.modes.leave() {
                Mode::Overlay(Overlay::List { list, selected }) => self.list_key(list, selected, code),
                Mode::Overlay(Overlay::Value { path, selected, scroll }) => {
                    self.value_key(path, selected, scroll, code)
                }
                Mode::Overlay(Overlay::Calls) => self.calls_key(code),
                Mode::Overlay(Overlay::Palette { filter, selected }) => {
                    self.palette_key(filter, selected, key)
                }
                // Any other key closes a text, and then does what it usually does.
                _ if matches!(code, Code::Enter | Code::Char('i')) => {}
                _ => self.key(key),
            },
        }
    }

    /// Moves the selection, or scrolls. A text may be scrolled too far here: `limit_scroll` corrects that
    /// when it is drawn.
    pub(super) fn scroll_overlay(&mut self, by: isize, paging: bool) {
        let length = match self.modes.overlay() {
            Some(Overlay::List { list, .. }) => self.list_length(list),
            Some(Overlay::Calls) => return self.select_call(by),
            Some(Overlay::Palette { filter, .. }) => commands(filter, self.settings.front_end).len(),
            Some(Overlay::Value { path, .. }) if !paging => self.references(path).len(),
            _ => 0,
        };
        let (position, length) = match self.modes.overlay_mut() {
            Some(Overlay::Value { selected, .. }) if length > 0 => (selected, length),
            Some(Overlay::List { selected, .. } | Overlay::Palette { selected, .. }) => (selected, length),
            Some(Overlay::Text { scroll, .. } | Overlay::Help { scroll } | Overlay::Value { scroll, .. }) => {
                (scroll, usize::MAX)
            }
            Some(Overlay::Calls) | None => return,
        };
        *position = position.saturating_add_signed(by).min(length.saturating_sub(1));
    }

    pub(in crate::tui) fn limit_scroll(&mut self) {
        let furthest = self.drawn.furthest;
        if let Some(Overlay::Text { scroll, .. } | Overlay::Help { scroll } | Overlay::Value { scroll, .. }) =
            self.modes.overlay_mut()
        {
            *scroll = furthest.min(*scroll);
        }
    }

    fn value_key(&mut self, mut path: Vec<VariableId>, mut selected: usize, mut scroll: usize, code: Code) {
        let Some(&variable) = path.last() else { return };
        match code {
            Code::Enter | Code::Right if let Some(&reference) = self.references(&path).get(selected) => {
                path.push(reference);
                selected = 0;
                scroll = 0;
            }
            Code::Backspace | Code::Left | Code::Enter if code != Code::Enter || path.len() == 1 => {
                path.pop();
                selected = self.references(&path).iter().position(|&other| other == variable).unwrap_or(0);
                scroll = 0;
            }
            Code::Char('<') => {
                return self.jump_with(variable, self.recording().variable(self.step, variable).created);
            }
            Code::Char('>') => return self.go_to_binding_of(variable),
            _ => {}
        }
        if !path.is_empty() {
            self.open_overlay(Overlay::Value { path, selected, scroll });
        }
    }

    fn list_key(&mut self, list: List, selected: usize, code: Code) {
        let wait = self.recording().recorded().suspensions.start + selected;
        match (&list, code) {
            (List::Suspensions, Code::Enter) => self.jump(self.recording().suspension(wait).step),
            (List::Suspensions, Code::Char('w')) if self.wait_end(wait) != WaitEnd::StillWaiting => {
                self.go_to_waking_of(wait)
            }
            (List::Branches, Code::Enter) if selected == self.session.current => {}
            (List::Branches, Code::Enter) => {
                self.jump_to_branch(selected, self.session.branches[selected].position)
            }
            (List::Bookmarks, Code::Enter) => self.open_bookmark(&self.session.bookmarks[selected].clone()),
            (List::Bookmarks, Code::Delete | Code::Char('d')) if self.check_nothing_pending().is_ok() => {
                self.session.bookmarks.remove(selected);
                self.unsaved = true;
                self.list(list, selected.saturating_sub(1));
            }
            (List::RunnableThreads(threads), Code::Enter) => {
                if let Err(why) = self
                    .fork(Decision { step: self.step, choice: Choice::Move { thread: threads[selected] } })
                {
                    self.say(why);
                }
            }
            (List::Outline(headings), code)
                if let Some(action @ (Action::Open | Action::Only | Action::Skip | Action::RunHere)) =
                    action(code.into()) =>
            {
                self.outline_key(&headings[selected], selected, action)
            }
            (List::Outline(_), Code::Char('0')) => {}
            (List::Mistakes(..), Code::Char('Q')) => self.start_quiz(),
            (List::Mistakes(_, mistakes), code)
                if let Some(mistake) = match code {
                    Code::Char(digit @ '0'..='9') => mistakes.get((digit as usize - '0' as usize + 9) % 10),
                    _ => mistakes.get(selected).filter(|_| code == Code::Enter),
                } =>
            {
                self.jump(mistake.step);
                self.say("Press → to take the step, . for the next mistake, or , for the one before.");
            }
            _ => self.open_overlay(Overlay::List { list, selected }),
        }
    }
}
