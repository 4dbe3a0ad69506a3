//! The messages between the page and this code. `page/protocol.ts` declares the same.

use serde::{Deserialize, Serialize};

use crate::export::replay::SavedFile;
use crate::oz::answers::Verdict;
use crate::tui::input::{Code, Gesture, Key};

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Order {
    Key(Pressed),
    Pointer {
        gesture: Gesture,
        column: u16,
        row: u16,
    },
    Paste {
        text: String,
    },
    Resize {
        columns: u16,
        rows: u16,
    },
    Example {
        name: String,
    },
    Files {
        files: Vec<Uploaded>,
    },
    Link {
        fragment: String,
    },
    /// The user's own texts, and the session as it was last [kept](Order::Keep), which may be for older ones.
    Draft {
        files: Vec<SavedFile>,
        fed: usize,
        fragment: Option<String>,
    },
    Edit {
        files: Vec<SavedFile>,
    },
    Switches(Switches),
    Keep,
    Share,
    /// `replay`, or a format of `trace`.
    Export {
        format: String,
        bookmarks: bool,
    },
    Check {
        answer: String,
        states: bool,
    },
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum News {
    Examples {
        examples: Vec<Listed>,
    },
    /// The texts for the editor, of which the first `fed` are fed.
    Opened {
        files: Vec<SavedFile>,
        fed: usize,
    },
    /// A file that was opened is no program, but something to check.
    Answer {
        text: String,
    },
    /// The rows that have changed, each with its number.
    Screen {
        height: u16,
        rows: Vec<(u16, Vec<Run>)>,
        theme: &'static str,
        projector: bool,
    },
    Switches(Switches),
    Marks {
        marks: Vec<Mark>,
    },
    Kept {
        fragment: String,
        unsaved: bool,
    },
    Link {
        fragment: String,
    },
    Download {
        name: String,
        text: String,
    },
    Verdict {
        verdict: Verdict,
        text: String,
    },
    Edit {
        file: String,
        line: usize,
    },
    /// The user leaves the screen, perhaps to `choose` another program.
    Leave {
        choose: bool,
    },
    Complaint {
        text: String,
    },
}

/// The options that the page has controls for.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Switches {
    pub strict: bool,
    pub keep_going: bool,
    pub open: bool,
}

#[derive(Serialize)]
pub struct Listed {
    pub name: &'static str,
    pub summary: &'static str,
}

#[derive(Deserialize)]
pub struct Uploaded {
    pub name: String,
    pub base64: String,
}

/// Cells of one style.
#[derive(Serialize)]
pub struct Run {
    pub text: String,
    pub cells: usize,
    pub front: Option<String>,
    pub back: Option<String>,
    pub classes: String,
}

/// A message on a line, from 1, between two of its UTF-16 offsets.
#[derive(Clone, PartialEq, Serialize)]
pub struct Mark {
    pub file: String,
    pub line: usize,
    pub from: usize,
    pub to: usize,
    pub severity: &'static str,
    pub message: String,
}

/// `key` is as a browser names it.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Pressed {
    key: String,
    control: bool,
    alt: bool,
    shift: bool,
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
