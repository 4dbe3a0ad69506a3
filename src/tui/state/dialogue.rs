//! The two questions that come before a program is open.

use std::rc::Rc;

use ratatui::layout::Rect;

use super::drawn::Target;
use crate::trace::{Recording, Refusal};

/// A file or an example, for the list to choose from.
pub struct Listed {
    /// It stands over this one and those that follow.
    pub group: Option<String>,
    pub name: String,
    pub summary: String,
    /// Its start.
    pub text: String,
    /// Any run in its language, for the colours.
    pub recording: Option<Rc<dyn Recording>>,
}

pub enum Topic<'a> {
    /// Which of these to open.
    Programs(&'a [Listed]),
    /// What to do about a program that was refused. It can be edited if it is `on_disk`.
    Refused { refusal: &'a Refusal, on_disk: bool },
}

pub struct Dialogue<'a> {
    pub(in crate::tui) topic: Topic<'a>,
    /// The selected program, or the first line on show.
    pub position: usize,
    /// It stands in the footer until the next key.
    pub message: Option<String>,
    pub(in crate::tui) targets: Vec<(Rect, Target)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Open(usize),
    KeepGoing,
    Fragment,
    Edit,
    /// To the program that was open, if there is one.
    Back,
    Quit,
}

impl<'a> Dialogue<'a> {
    pub fn programs(programs: &'a [Listed], selected: usize) -> Dialogue<'a> {
        Dialogue { topic: Topic::Programs(programs), position: selected, message: None, targets: Vec::new() }
    }

    pub fn refused(refusal: &'a Refusal, on_disk: bool) -> Dialogue<'a> {
        Dialogue {
            topic: Topic::Refused { refusal, on_disk },
            position: 0,
            message: None,
            targets: Vec::new(),
        }
    }
}
