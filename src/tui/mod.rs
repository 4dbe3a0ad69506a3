//! The screen. A key becomes an action, an action updates the state, and the state is drawn.
//! Nothing here knows a language.

mod app;
mod keys;
mod lens;
mod scene;
mod terminal;
mod theme;
mod update;
mod view;

pub use app::App;
pub use keys::key_list;
pub use terminal::{Listed, Terminal};
pub use theme::Palette;
#[cfg(any(test, feature = "harness"))]
pub use view::draw;

use crate::source::Sources;
use crate::trace::session::Notes;
use crate::trace::{Recording, Refusal};

/// How things are shown. It lasts from one program to the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub palette: Palette,
    pub ascii: bool,
    /// Whether stepping enters library code.
    pub library: bool,
    pub present: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Quit,
    Examples,
}

/// What the screen needs from the outside world.
pub trait Host {
    /// Whether the program's files have changed since this was last asked.
    fn has_changed(&mut self) -> bool;
    fn reload(&mut self) -> Result<Box<dyn Recording>, Refusal>;
    fn usual_destination(&self) -> String;
    /// Whether saving there would replace a file other than this session's own.
    fn would_overwrite(&self, destination: &str) -> bool;
    /// Gives the name of the file that it wrote.
    fn save(&mut self, destination: &str, sources: &Sources, notes: Notes) -> Result<String, String>;
    fn editor(&self, file: &str, line: usize) -> Result<std::process::Command, String>;
}
