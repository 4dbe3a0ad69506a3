//! The answers of [`Commentary`](crate::trace::Commentary): messages, questions, and marks in the text.

use crate::source::Span;

/// What a reader wants [messages](crate::trace::Commentary::messages) about.
#[derive(Clone, Copy, Debug)]
pub enum About {
    /// The run so far: the parts that were skipped, the faults, and how it ended.
    Run,
    /// Why the wait at the suspension point with this number has not ended by the last state.
    Wait(usize),
    /// What went wrong in the section with this number, once the run has ended.
    Section(usize),
    /// The statement that keeps the chosen part from starting, if it runs only because it may matter.
    Obstacle,
    /// What can be proved about the innermost procedure that overlaps this span.
    Procedure(Span),
}

/// What a label such as ⟨s⟩₃ stands for.
#[derive(Clone, Debug)]
pub struct Definition {
    pub label: String,
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Keyword,
    Identifier,
    /// An identifier that translation made.
    Generated,
    Constant,
    Text,
    Comment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub span: Span,
    pub free: bool,
}

/// What a question is about. The topics that students find hard come first. Those from `Value` on only fill
/// up a round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    Closure,
    Call,
    Shadowing,
    LastCall,
    Wait,
    WakeUp,
    Exception,
    Value,
    /// A statement that might be expected to wait, and does not.
    NoWait,
    Branch,
    Rule,
}

/// A question about the next step.
#[derive(Clone, Debug)]
pub struct Question {
    pub topic: Topic,
    /// Whether the answer is short and exact enough to be typed.
    pub typed: bool,
    pub prompt: String,
    pub right: String,
    /// Each wrong answer, with why it is wrong.
    pub wrong: Vec<(String, String)>,
}
