//! What one drawing leaves for the next event, and for the next drawing.

use std::ops::Range;
use std::rc::Rc;

use ratatui::layout::Rect;

use super::action::Action;
use super::panes::Pane;
use crate::source::File;
use crate::trace::{Recording, Step, Syntax, ThreadId};

#[derive(Default)]
pub struct Drawn {
    /// What the mouse can point at, and where. A later target covers an earlier one.
    pub targets: Vec<(Rect, Target)>,
    pub areas: Vec<(Pane, Rect)>,
    /// How far the text that is open can be scrolled.
    pub furthest: usize,
    pub colours: Colours,
}

/// The syntax colours of the last file shown.
#[derive(Default)]
pub struct Colours {
    file: Option<Rc<File>>,
    tokens: Vec<Token>,
}

impl Colours {
    /// The tokens of a file. They are found again only if it is another file than the last time.
    pub fn of(&mut self, file: &Rc<File>, recording: &dyn Recording) -> &[Token] {
        if !self.file.as_ref().is_some_and(|known| Rc::ptr_eq(known, file)) {
            self.tokens = recording.highlight(&file.text);
            self.file = Some(file.clone());
        }
        &self.tokens
    }
}

pub type Token = (Range<usize>, Syntax);

#[derive(Clone, Copy, Debug)]
pub enum Target {
    Pane(Pane),
    Row(Pane, usize),
    Gutter(usize),
    Frame(ThreadId, usize),
    /// A span of steps, laid out from left to right.
    Steps(Step, Step),
    Action(Action),
    /// A row of the overlay, or an answer in the quiz.
    Choice(usize),
}

impl Target {
    /// The target at a cell, with its whole area.
    pub fn at(targets: &[(Rect, Target)], column: u16, row: u16) -> Option<(Rect, Target)> {
        targets.iter().rfind(|(area, _)| area.contains((column, row).into())).copied()
    }
}
