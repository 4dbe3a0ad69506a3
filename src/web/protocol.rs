//! The messages between the page and this code.
//!
//! `page/protocol.ts` is generated from these types. After a change here, run `.ci/protocol`. Its generator
//! compiles this module without the rest of the crate, so only types belong here.

use serde::{Deserialize, Serialize};

use super::{SavedFile, Verdict};

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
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
    /// The user's own texts, and the session as it was last kept. The session may belong to older texts.
    Draft {
        files: Vec<SavedFile>,
        fed: usize,
        #[cfg_attr(feature = "typescript", ts(optional))]
        fragment: Option<String>,
    },
    Edit {
        files: Vec<SavedFile>,
    },
    Switches(Switches),
    Keep,
    Share,
    /// Asks for a download. `format` is `replay`, or a format of `trace`.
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
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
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
    /// The file that the user opened is not a program, but an answer to check.
    Answer {
        text: String,
    },
    /// The rows that have changed, each with its number.
    Screen {
        height: u16,
        rows: Vec<(u16, Vec<Run>)>,
        theme: Theme,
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

/// What the page gets after each slice of work.
#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Tick {
    pub news: Vec<News>,
    /// How many milliseconds to wait before the next tick.
    pub wait: u32,
}

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Gesture {
    Click,
    Drag,
    WheelDown,
    WheelUp,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Theme {
    Dark,
    Light,
    System,
}

/// These are the names that the page's editor uses.
#[derive(Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum MarkSeverity {
    Error,
    Warning,
    Info,
}

/// The options that the page has controls for.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Switches {
    pub strict: bool,
    pub keep_going: bool,
    pub open: bool,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Listed {
    pub name: &'static str,
    pub summary: &'static str,
}

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Uploaded {
    pub name: String,
    pub base64: String,
}

/// Neighbouring cells that have the same style.
#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Run {
    pub text: String,
    pub cells: usize,
    pub front: Option<String>,
    pub back: Option<String>,
    pub classes: String,
}

/// A message about a part of a line. `line` counts from 1, and `from` and `to` are UTF-16 offsets in that line.
#[derive(Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Mark {
    pub file: String,
    pub line: usize,
    pub from: usize,
    pub to: usize,
    pub severity: MarkSeverity,
    pub message: String,
}

/// A key press. `key` is the browser's name for the key.
#[derive(Default, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(default)]
pub struct Pressed {
    pub key: String,
    #[cfg_attr(feature = "typescript", ts(as = "Option<bool>", optional))]
    pub control: bool,
    #[cfg_attr(feature = "typescript", ts(as = "Option<bool>", optional))]
    pub alt: bool,
    #[cfg_attr(feature = "typescript", ts(as = "Option<bool>", optional))]
    pub shift: bool,
}
