//! The two questions that come before a program is open.

use std::rc::Rc;

use ratatui::layout::Rect;

use super::drawn::Target;
use crate::trace::{Recording, Refusal};

/// A file or an example, for the list to choose from.
pub struct Listed {
    /// The heading of a group that starts with this entry.
    pub group: Option<String>,
    pub name: String,
    pub summary: String,
    /// The start of its text.
    pub text: String,
    /// Any recording in its language. It is used only to colour the text.
    pub recording: Option<Rc<dyn Recording>>,
}

pub enum Topic<'a> {
    /// The user chooses one of these programs to open.
    Programs(&'a [Listed]),
    /// The user chooses what to do about a refused program. It can be edited only if it is `on_disk`.
    Refused { refusal: &'a Refusal, on_disk: bool },
}

pub struct Dialogue<'a> {
    pub(in crate::tui) topic: Topic<'a>,
    /// The selected program, or the first line on show.
    pub position: usize,
    /// The message that the footer shows until the next key.
    pub message: Option<String>,
    pub(in crate::tui) targets: Vec<(Rect, Target)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Open(usize),
    KeepGoing,
    Fragment,
    Edit,
    /// Go back to the program that was open, if there is one.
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
