//! The settings of the display.

use crate::trace::{Convention, FrontEnd};
use crate::tui::theme::Palette;

/// How things are shown. The settings are kept when another program is opened.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub palette: Palette,
    pub ascii: bool,
    /// Whether stepping enters library code.
    pub library: bool,
    pub present: bool,
    pub convention: Convention,
    pub front_end: FrontEnd,
}
