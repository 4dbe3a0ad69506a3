//! Translates between the browser's keys and buttons and those of the screen.

use super::protocol::{Pressable, Pressed};
use crate::trace::seek::Direction::{Back, Forward};
use crate::tui::input::{Code, Key};
use crate::tui::page::{Action, MoveTo, View};

/// The browser's names for the keys that type no character.
const NAMED: [(&str, Code); 13] = [
    ("ArrowLeft", Code::Left),
    ("ArrowRight", Code::Right),
    ("ArrowUp", Code::Up),
    ("ArrowDown", Code::Down),
    ("PageUp", Code::PageUp),
    ("PageDown", Code::PageDown),
    ("Home", Code::Home),
    ("End", Code::End),
    ("Enter", Code::Enter),
    ("Escape", Code::Esc),
    ("Tab", Code::Tab),
    ("Backspace", Code::Backspace),
    ("Delete", Code::Delete),
];

const TABS: [Pressable; 5] =
    [Pressable::Machine, Pressable::Values, Pressable::Calls, Pressable::Threads, Pressable::Plot];

impl Pressed {
    pub fn key(self) -> Option<Key> {
        let Pressed { key, control, alt, shift } = self;
        let named = NAMED.iter().find(|(name, _)| *name == key).map(|&(_, code)| code);
        let function = || key.strip_prefix('F')?.parse().map(Code::F).ok();
        let code = named.or_else(|| key.parse().map(Code::Char).ok()).or_else(function)?;
        let code = if code == Code::Tab && shift { Code::BackTab } else { code };
        Some(Key { code, control, alt, shift })
    }
}

impl From<Key> for Pressed {
    fn from(Key { code, control, alt, shift }: Key) -> Pressed {
        let named = NAMED.iter().find(|&&(_, other)| other == code).map(|(name, _)| (*name).to_owned());
        let key = match code {
            Code::Char(letter) => letter.to_string(),
            _ => named.unwrap_or_else(|| Key::from(code).name()),
        };
        Pressed { key, control, alt, shift }
    }
}

impl Pressable {
    pub fn action(self) -> Action {
        match self {
            Pressable::Start => Action::Go(MoveTo::Edge, Back),
            Pressable::Back => Action::Go(MoveTo::Step, Back),
            Pressable::Step => Action::Go(MoveTo::Step, Forward),
            Pressable::End => Action::Go(MoveTo::Edge, Forward),
            Pressable::Play => Action::Play,
            Pressable::Help => Action::Help,
            Pressable::Machine => Action::Show(View::Machine),
            Pressable::Values => Action::Show(View::Values),
            Pressable::Calls => Action::Show(View::Calls),
            Pressable::Threads => Action::Show(View::Threads),
            Pressable::Plot => Action::Show(View::Plot),
        }
    }

    pub fn tab_of(view: View) -> Option<Pressable> {
        TABS.into_iter().find(|tab| tab.action() == Action::Show(view))
    }
}
