//! What the page shows of one state.

use serde::{Deserialize, Serialize};

use super::{Pressable, Pressed};

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Screen {
    pub parts: Vec<Part>,
    /// The quiz, or the reply to a question.
    pub below: Vec<Part>,
    pub buttons: Vec<Button>,
    pub theme: Theme,
    pub projector: bool,
    /// Whether the view needs the editor's room too.
    pub takes_window: bool,
    /// A refused program has no run.
    pub run: Option<RunState>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Theme {
    Dark,
    Light,
    Mono,
    System,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Part {
    /// It is the same in two states only for the same pane.
    pub key: String,
    /// Its left, top, width and height, in characters.
    pub area: [u16; 4],
    pub title: String,
    pub aside: Vec<Run>,
    pub is_focused: bool,
    /// Whether it is a whole text, which the keys scroll.
    pub is_prose: bool,
    /// The column to report for a click on the first character of a row.
    pub left: u16,
    pub rows: Vec<Row>,
    /// The position of the row to keep in view.
    pub cursor: Option<usize>,
    pub has_earlier: bool,
    pub has_later: bool,
    pub picture: Option<Picture>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Row {
    /// The row to report for a click.
    pub at: u16,
    pub runs: Vec<Run>,
    pub is_selected: bool,
    pub is_choice: bool,
}

/// Neighbouring characters that have the same style.
#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Run {
    pub text: String,
    pub classes: String,
    /// A sign that may come from another font gets this width, so that it cannot shift the rest of its row.
    pub cells: Option<usize>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Picture {
    /// `items` is the JSON that `drawDiagram` takes. `words` says the same in text.
    Values { size: [u32; 2], items: String, selected: Option<usize>, words: String },
    /// `cursor` is the position of the row to keep in view, and `past` the number of rows up to this step.
    Chart { svg: String, notes: Vec<String>, cursor: usize, is_selected: bool, past: usize, words: String },
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Button {
    pub label: String,
    pub key: Pressed,
    /// The key as it is written.
    pub key_name: String,
    pub is_urgent: bool,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct RunState {
    /// The tab of the view, if it has one.
    pub view: Option<Pressable>,
    pub step: u32,
    pub last: u32,
    pub goes_on: bool,
    pub remarks: Vec<String>,
    pub is_playing: bool,
    /// Whether the quiz keeps the user at this step.
    pub is_held: bool,
    /// Each with its step.
    pub bookmarks: Vec<(u32, String)>,
    /// The places on the slider, from 0 to 1, at which a thread waits, and at which an exception is raised.
    pub waits: Vec<f32>,
    pub raises: Vec<f32>,
    pub sentences: Vec<Sentence>,
    pub message: Option<String>,
    pub question: Option<Question>,
    pub source: SourceMarks,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Sentence {
    pub label: &'static str,
    pub text: String,
    pub is_notice: bool,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Question {
    pub label: String,
    pub text: String,
    pub invitation: &'static str,
    /// Whether the answer may have several lines, and Tab completes a name in it.
    pub is_code: bool,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct SourceMarks {
    pub spans: Vec<SourceSpan>,
    pub breakpoints: Vec<Line>,
    pub selected: Option<Line>,
}

/// Each end is a line, counted from 1, and a UTF-16 offset in that line.
#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct SourceSpan {
    pub file: String,
    pub from: [usize; 2],
    pub to: [usize; 2],
    pub role: SpanRole,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum SpanRole {
    Running,
    LeftOut,
    Free,
    Bound,
}

/// A line of a file, counted from 1.
#[derive(Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Line {
    pub file: String,
    pub line: usize,
}
