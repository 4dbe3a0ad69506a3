//! The messages between the page and this code.
//!
//! `page/protocol.ts` is generated from these types. After a change here, run `.ci/protocol`. Its generator
//! compiles this module without the rest of the crate, so only types belong here.

mod screen;

use serde::{Deserialize, Serialize};

pub use screen::*;

use super::{SavedFile, Verdict};

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Order {
    Key(Pressed),
    Press {
        control: Pressable,
    },
    /// The slider has been moved, or a row of the chart clicked.
    GoTo {
        step: u32,
    },
    /// A click on a row of a part.
    Click {
        column: u16,
        row: u16,
    },
    /// Asks for the rows before or after those that a part has.
    Scroll {
        column: u16,
        row: u16,
        by: i16,
    },
    /// The part at this position has got the focus.
    Focus {
        part: usize,
    },
    /// A click on the item at this position in the picture of the values.
    Value {
        item: usize,
    },
    Breakpoint(Line),
    SelectLine(Line),
    /// The text of the open question has changed.
    Typed {
        text: String,
    },
    /// The room for the parts, in characters.
    Resize {
        columns: u16,
        rows: u16,
        has_editor: bool,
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
    /// Another tab has kept this session of the same program.
    Adopt {
        fragment: String,
    },
    Switches(Switches),
    Keep,
    Share,
    /// Asks for a download. `format` is `replay`, or a format of `trace`.
    Export {
        format: String,
        bookmarks: bool,
    },
    /// Makes the hand-out of a [`News::Job`].
    Handout {
        job: String,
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
    Screen(Box<Screen>),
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
    /// A hand-out may take minutes, so the page gives this to another worker, which it can stop.
    Job {
        job: String,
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

/// The buttons and the tabs that the page always has.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Pressable {
    Start,
    Back,
    Step,
    End,
    Play,
    Help,
    Machine,
    Values,
    Calls,
    Threads,
    Plot,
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
#[derive(Default, Serialize, Deserialize)]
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
