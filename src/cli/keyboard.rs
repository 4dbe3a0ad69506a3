//! The terminal's events, in the screen's terms.

use std::collections::VecDeque;
use std::io;
use std::time::Duration;

use crossterm::event::{self, KeyCode, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind};

use crate::tui::input::{Code, Event, Gesture, Key};

/// crossterm's reader for macOS reads nothing if it is given no time.
const SHORTEST_WAIT: Duration = Duration::from_micros(100);
/// The keys of a paste come closer together than this.
const PASTE_GAP: Duration = Duration::from_millis(5);
const LONGEST_PASTE: usize = 100_000;

#[derive(Default)]
pub struct Keyboard {
    waiting: VecDeque<Event>,
}

impl Keyboard {
    /// Windows and some terminals send a paste as keys, so several lines that arrive at once count as a paste. On
    /// other
    /// systems they only do so if the screen `takes_lines`, since they may be the commands of a script.
    pub fn event(&mut self, wait: Duration, takes_lines: bool) -> io::Result<Option<Event>> {
        if !self.waiting.is_empty() {
            return Ok(self.waiting.pop_front());
        }
        let mut wait = wait.max(SHORTEST_WAIT);
        while self.waiting.len() < LONGEST_PASTE && event::poll(wait)? {
            self.waiting.extend(translate(event::read()?));
            if !(takes_lines || cfg!(windows)) || self.waiting.back().and_then(pasted_character).is_none() {
                break;
            }
            wait = PASTE_GAP;
        }
        let text: Option<String> = self.waiting.iter().map(pasted_character).collect();
        if let Some(text) = text.filter(|text| has_lines(text)) {
            self.waiting = [Event::Paste(text)].into();
        }
        Ok(self.waiting.pop_front())
    }
}

fn pasted_character(event: &Event) -> Option<char> {
    let &Event::Key(key) = event else { return None };
    match key.code {
        Code::Enter => Some('\r'),
        Code::Char('j') if key.is_chord() => Some('\n'),
        Code::Tab => Some('\t'),
        _ => key.character(),
    }
}

/// A single key after an Enter does not count as a line: the user has more likely typed ahead.
fn has_lines(text: &str) -> bool {
    text.split_once(['\r', '\n']).is_some_and(|(_, rest)| rest.trim().chars().count() > 1)
}

/// Returns None for an event that the screen does not use.
fn translate(event: event::Event) -> Option<Event> {
    Some(match event {
        event::Event::Key(key) if key.kind != KeyEventKind::Release => {
            let [control, alt, shift] = [KeyModifiers::CONTROL, KeyModifiers::ALT, KeyModifiers::SHIFT]
                .map(|modifier| key.modifiers.contains(modifier));
            Event::Key(Key { code: code(key.code)?, control, alt, shift })
        }
        event::Event::Mouse(mouse) => {
            let gesture = match mouse.kind {
                MouseEventKind::Down(MouseButton::Left) => Gesture::Click,
                MouseEventKind::Drag(MouseButton::Left) => Gesture::Drag,
                MouseEventKind::ScrollDown => Gesture::WheelDown,
                MouseEventKind::ScrollUp => Gesture::WheelUp,
                _ => return None,
            };
            Event::Pointer(gesture, mouse.column, mouse.row)
        }
        event::Event::Paste(text) => Event::Paste(text),
        event::Event::Resize(..) => Event::Resize,
        _ => return None,
    })
}

fn code(code: KeyCode) -> Option<Code> {
    Some(match code {
        KeyCode::Char(letter) => Code::Char(letter),
        KeyCode::F(number) => Code::F(number),
        KeyCode::Enter => Code::Enter,
        KeyCode::Esc => Code::Esc,
        KeyCode::Tab => Code::Tab,
        KeyCode::BackTab => Code::BackTab,
        KeyCode::Backspace => Code::Backspace,
        KeyCode::Delete => Code::Delete,
        KeyCode::Left => Code::Left,
        KeyCode::Right => Code::Right,
        KeyCode::Up => Code::Up,
        KeyCode::Down => Code::Down,
        KeyCode::Home => Code::Home,
        KeyCode::End => Code::End,
        KeyCode::PageUp => Code::PageUp,
        KeyCode::PageDown => Code::PageDown,
        _ => return None,
    })
}
