//! The list of all actions. Typing filters it.

use crate::source::text::is_hidden;
use crate::tui::input::{Code, Key};
use crate::tui::keys::commands;
use crate::tui::state::{App, Overlay};

pub(super) const LONGEST_FILTER: usize = 40;

impl App {
    /// Handles a key in the list. The caller has closed the list. It is opened again unless the key ends it.
    pub(super) fn palette_key(&mut self, mut filter: String, mut selected: usize, key: Key) {
        match key.code {
            Code::Enter if let Some(command) = commands(&filter, self.settings.front_end).get(selected) => {
                return self.act(command.action);
            }
            Code::Char('p') if key.is_chord() => return,
            Code::Char('u') if key.is_chord() => {
                filter.clear();
                selected = 0;
            }
            Code::Char(letter) if !key.is_chord() && !is_hidden(letter) && filter.len() < LONGEST_FILTER => {
                filter.push(letter);
                selected = 0;
            }
            Code::Backspace => {
                filter.pop();
                selected = 0;
            }
            _ => {}
        }
        self.open_overlay(Overlay::Palette { filter, selected });
    }
}
