//! The answers of [`Stacks`](crate::trace::Stacks): threads and their frames.

use crate::source::Span;
use crate::trace::Step;

/// One thread in one state.
#[derive(Clone, Debug)]
pub struct ThreadInfo {
    pub activity: Activity,
    pub top: Option<Frame>,
    /// The first step after the state that the thread takes, if that has been recorded.
    pub next_step: Option<Step>,
    /// Whether a statement of another thread made it.
    pub is_forked: bool,
}

impl ThreadInfo {
    /// How many frames its stack has.
    pub fn depth(&self) -> usize {
        self.top.map_or(0, |top| top.depth as usize)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Runnable,
    /// The thread waits at the suspension point with this index.
    Waiting(usize),
    Sleeping,
    Ended,
    Failed,
}

impl Activity {
    pub fn name(&self) -> &'static str {
        match self {
            Activity::Runnable => "runnable",
            Activity::Waiting(_) => "waiting",
            Activity::Sleeping => "sleeping",
            Activity::Ended => "ended",
            Activity::Failed => "failed",
        }
    }

    pub fn is_over(&self) -> bool {
        matches!(self, Activity::Ended | Activity::Failed)
    }
}

/// A handle on one frame of a stack. Equal handles have equal frames below them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Frame {
    pub statement: u32,
    pub context: u32,
    /// How many frames the stack has from this one down.
    pub depth: u32,
}

#[derive(Clone, Debug)]
pub struct FrameInfo {
    pub span: Span,
    pub library: bool,
    /// For a frame of the library, the user's call that led to it; otherwise the same as `span`.
    pub site: Span,
    /// The name of its environment, such as `E₆`; empty if the language has none.
    pub environment: String,
    /// The step that made the call in which it runs, or [`Step::TOP_LEVEL`].
    pub call: Step,
}
