//! The screen. An event becomes an action, an action updates the state, and the state is drawn.
//!
//! Imports run one way: `pacing` → `update` and `view` → `keys` → `state` → `input`, `theme`. Nothing here
//! knows a language or a terminal.

pub mod input;
mod keys;
mod pacing;
mod state;
mod theme;
mod update;
mod view;
#[cfg(any(feature = "harness", feature = "web"))]
mod viewpoint;

use ratatui::buffer::Buffer;

pub use keys::key_list;
pub use pacing::{POLL, Pacer};
pub use state::{Answer, App, Dialogue, Ending, Host, Listed, Request, Settings};
pub use theme::Palette;
#[cfg(any(feature = "harness", feature = "web"))]
pub use viewpoint::Viewpoint;

/// What the web page needs, beside the `App`.
#[cfg(any(feature = "harness", feature = "web"))]
pub mod page {
    pub use super::state::{Action, MoveTo, Pane, View};
    pub use super::theme::Theme;
    pub use super::update::controls::Control;
    pub use super::view::page::*;
}

impl App {
    pub fn draw(&mut self, buffer: &mut Buffer) {
        let colours = std::mem::take(&mut self.drawn.colours);
        self.drawn = view::draw(self, buffer, colours);
        self.limit_scroll();
    }
}

impl Dialogue<'_> {
    pub fn draw(&mut self, buffer: &mut Buffer, settings: Settings) {
        self.targets = view::dialogue(self, buffer, settings);
    }
}
