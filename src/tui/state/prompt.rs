//! A question on the bottom line, and the answer that is being typed.

use ratatui_textarea::TextArea;

use super::host::Ending;
use crate::trace::{Decision, Evaluated};

pub struct Prompt {
    pub kind: PromptKind,
    pub input: TextArea<'static>,
    /// The reply that is shown above the line.
    pub reply: Option<Reply>,
    /// How far back in the history the text is from. It is 0 for a new text.
    pub recalled: usize,
    /// The new text that was being typed before an old one was recalled.
    pub draft: String,
}

pub enum Reply {
    /// Why the last answer was not accepted.
    Error(String),
    Completions(Vec<String>),
    /// The value of an expression. `into` is the decision that steps into the expression, if the run has a
    /// state in which its names exist.
    Value {
        text: String,
        evaluated: Box<Evaluated>,
        into: Option<Decision>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PromptKind {
    Step,
    Line,
    Search,
    Text,
    Filter,
    Feed,
    Note,
    /// The name of the file to save. The screen may have to end after saving.
    Destination(Option<Ending>),
    // These two are answered with one key.
    Overwrite(String, Option<Ending>),
    Abandon(Ending),
}
