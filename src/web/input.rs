//! Translates the browser's keys and mouse gestures into the screen's events.

use super::protocol::{Gesture, Pressed};
use crate::tui::input::{self, Code, Key};

impl From<Gesture> for input::Gesture {
    fn from(gesture: Gesture) -> input::Gesture {
        match gesture {
            Gesture::Click => input::Gesture::Click,
            Gesture::Drag => input::Gesture::Drag,
            Gesture::WheelDown => input::Gesture::WheelDown,
            Gesture::WheelUp => input::Gesture::WheelUp,
        }
    }
}

impl Pressed {
    pub fn key(self) -> Option<Key> {
        let Pressed { key, control, alt, shift } = self;
        let code = match &*key {
            "ArrowLeft" => Code::Left,
            "ArrowRight" => Code::Right,
            "ArrowUp" => Code::Up,
            "ArrowDown" => Code::Down,
            "PageUp" => Code::PageUp,
            "PageDown" => Code::PageDown,
            "Home" => Code::Home,
            "End" => Code::End,
            "Enter" | "\n" => Code::Enter,
            "Escape" => Code::Esc,
            "Tab" if shift => Code::BackTab,
            "Tab" => Code::Tab,
            "Backspace" => Code::Backspace,
            "Delete" => Code::Delete,
            other => other
                .parse()
                .map(Code::Char)
                .ok()
                .or_else(|| other.strip_prefix('F')?.parse().map(Code::F).ok())?,
        };
        Some(Key { code, control, alt, shift })
    }
}
