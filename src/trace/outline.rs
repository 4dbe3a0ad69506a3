//! The parts of a program's text.

use super::Lines;
use crate::source::Span;

/// An entry of the outline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heading {
    pub level: Level,
    /// Its text, up to the next entry of its level.
    pub span: Span,
    /// The lines that choose it, to be run alone or skipped.
    pub lines: Lines,
    /// Its start, as written.
    pub title: String,
    /// One line of the comment above it.
    pub comment: String,
    /// Why it takes no part in the run, if it takes none.
    pub absence: Option<SectionEnd>,
}

/// How a section has ended, in the steps recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SectionEnd {
    Finished,
    /// Some of its phrases were asked for, and have finished.
    RunInPart,
    /// Some of its phrases ran, because another section needs them.
    NeededInPart,
    LeftOut,
    NotReached,
    Running,
    Suspended,
    Error,
    Unsupported,
    AtTheLimit,
    /// Its broken phrases were skipped, and the others have finished.
    PartlyRefused,
    Refused,
}

impl SectionEnd {
    pub fn words(self) -> &'static str {
        match self {
            SectionEnd::Finished => "finished",
            SectionEnd::RunInPart => "run in part",
            SectionEnd::NeededInPart => "needed in part",
            SectionEnd::LeftOut => "left out",
            SectionEnd::NotReached => "not reached",
            SectionEnd::Running => "still running",
            SectionEnd::Suspended => "suspended",
            SectionEnd::Error => "error",
            SectionEnd::Unsupported => "not supported",
            SectionEnd::AtTheLimit => "at the limit",
            SectionEnd::PartlyRefused => "partly refused",
            SectionEnd::Refused => "refused",
        }
    }

    /// Whether nothing has gone wrong in the section itself.
    pub fn is_fine(self) -> bool {
        use SectionEnd::{Finished, LeftOut, NeededInPart, NotReached, RunInPart};
        matches!(self, Finished | RunInPart | NeededInPart | LeftOut | NotReached)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    File,
    /// A section, with its number.
    Section(usize),
    Phrase,
}
