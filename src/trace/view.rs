//! The plain data in which a recording answers its readers.

use super::{Datum, Step, ThreadId, VariableId};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    Running,
    Finished,
    Error,
    Rejected,
    Suspended,
    Limit,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Status::Running => "running",
            Status::Finished => "finished",
            Status::Error => "error",
            Status::Rejected => "rejected",
            Status::Suspended => "suspended",
            Status::Limit => "limit",
        }
    }
}

/// What a language calls the parts of its state. A part without a name does not exist there.
#[derive(Debug)]
pub struct Vocabulary {
    pub stack: &'static str,
    pub environment: Option<&'static str>,
    pub store: &'static str,
    pub output: &'static str,
    pub triggers: &'static str,
    pub mutable: &'static str,
    /// A commentary on each step from another point of view.
    pub aside: Option<&'static str>,
    /// The program as the machine runs it.
    pub translation: Option<&'static str>,
    /// What `f` asks for, on its empty line.
    pub feed: &'static str,
    /// Every rule's name, with what it does.
    pub rules: &'static [(&'static str, &'static str)],
}

/// Which optional parts of the state the steps recorded so far have used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Uses {
    pub threads: bool,
    pub triggers: bool,
    pub mutable: bool,
    pub output: bool,
}

/// One step, from the state before it to the state that has its number.
#[derive(Clone, Copy, Debug)]
pub struct Transition {
    pub rule: &'static str,
    pub thread: ThreadId,
    pub span: Span,
    /// The depth of the thread's stack before the step.
    pub depth: u32,
    /// The step that made the call in whose body this one runs; 0 outside any call.
    pub call: Step,
    pub library: bool,
    /// Whether it is the first step of a statement as the user wrote it.
    pub begins_statement: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Activity {
    Runnable,
    /// At the suspension point with this index.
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
    /// The step that made the call in which it runs; 0 outside any call.
    pub call: Step,
}

/// How much text to produce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Look {
    pub layout: Layout,
    /// About the most characters wanted. Longer text is cut with `…`.
    pub most: usize,
    /// Whether the library's own variables are named, or replaced by their values.
    pub library: bool,
    /// Whether the translation's variables are replaced too, inside a value.
    pub inline: bool,
    pub convention: Convention,
}

/// How a semantic statement is written.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "kebab-case")]
pub enum Convention {
    /// Each statement with its environment
    #[default]
    Book,
    /// The environment substituted into the statement, as for work by hand
    Substituted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Line,
    /// On one line, with a label such as ⟨s⟩₃ for each compound statement.
    Labelled,
    Indented,
}

impl Look {
    pub const fn line(most: usize) -> Look {
        Look { layout: Layout::Line, most, library: false, inline: false, convention: Convention::Book }
    }

    pub const fn with_layout(self, layout: Layout) -> Look {
        Look { layout, ..self }
    }

    pub const fn with_library(self, library: bool) -> Look {
        Look { library, ..self }
    }
}

/// What a label such as ⟨s⟩₃ stands for.
#[derive(Clone, Debug)]
pub struct Definition {
    pub label: String,
    pub text: String,
    pub span: Span,
}

/// One identifier of an environment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mapping {
    pub identifier: String,
    pub variable: Option<VariableId>,
    /// The variable's name, or the text of the value if it maps to no variable.
    pub entity: String,
    /// The value, with every variable in it followed.
    pub value: String,
    pub datum: Datum,
    /// For an identifier that translation made: what it stands for, if that can be said.
    pub generated: Option<String>,
}

/// An identifier of a frame's environment that the frame's statement uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mention {
    /// Its row in the environment.
    pub row: usize,
    pub datum: Datum,
    /// Whether the source statement that is about to run uses it, and not only a later one or a branch.
    pub is_next: bool,
}

/// What a variable is known by in every chapter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VariableKey(pub u32, pub u32);

/// Whether a chapter has a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    NotYet,
    Here(VariableId),
    Collected,
}

impl Presence {
    pub fn variable(self) -> Option<VariableId> {
        if let Presence::Here(variable) = self { Some(variable) } else { None }
    }
}

/// What is known of a variable without producing text.
#[derive(Clone, Copy, Debug)]
pub struct VariableInfo {
    pub created: Step,
    /// The step that gave it the binding that it has in the state asked about.
    pub bound: Option<Step>,
    pub library: bool,
}

/// The stores beside σ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Table {
    Triggers,
    Mutable,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// Empty for an entry that is only a member of its table.
    pub key: String,
    pub text: String,
    pub written: Step,
}

impl Entry {
    pub fn line(&self) -> String {
        if self.key.is_empty() { self.text.clone() } else { format!("{} : {}", self.key, self.text) }
    }
}

/// What one step changed.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    pub variables: Vec<VariableId>,
    /// Entries of the mutable table.
    pub mutable: Vec<u32>,
    /// How many frames under the top one an exception threw away.
    pub discarded: u32,
}

#[derive(Clone, Debug)]
pub struct OutputLine {
    pub text: String,
    /// The step that began the line.
    pub step: Step,
    /// Whether the text may be different in a later state.
    pub live: bool,
}

#[derive(Clone, Debug)]
pub struct Suspension {
    pub step: Step,
    pub thread: ThreadId,
    pub span: Span,
    /// What it waits for, by name.
    pub awaited: Vec<String>,
    /// The step that ended the wait.
    pub woken: Option<Step>,
}

#[derive(Clone, Debug)]
pub struct Returned {
    pub value: String,
    /// The step that determined it.
    pub step: Option<Step>,
    /// The variable that is still unbound, if it has no value yet.
    pub awaited: Option<VariableKey>,
}

/// An exception, as one step raised it.
#[derive(Clone, Copy, Debug)]
pub struct Raised {
    pub step: Step,
    pub thread: ThreadId,
    /// The nearest place in the user's own text.
    pub site: Span,
    /// The step that made the call in which it was raised; 0 outside any call.
    pub call: Step,
    /// Whether an earlier step raised it first, and a handler has passed it on.
    pub is_passed_on: bool,
    pub handler: Option<Handler>,
}

/// What an exception has come to. It may pass the exception on.
#[derive(Clone, Copy, Debug)]
pub struct Handler {
    pub kind: HandlerKind,
    pub span: Span,
    /// The step that made the call in which it stands; 0 outside any call.
    pub call: Step,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HandlerKind {
    Catch,
    Finally,
    /// It releases a lock.
    Lock,
    /// It is where a loop goes on when its body is left early.
    Loop,
    Library,
}

impl Raised {
    /// Whether it ends a call that is under way in its thread. Calls higher on a stack are made later.
    pub fn ends(&self, call: Step) -> bool {
        call > self.handler.map_or(0, |handler| handler.call)
    }
}

/// Something to search the steps for, in the language's own numbering.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Identifier(u32),
    Variable(VariableId),
    /// A method, and whether those of its name in other classes are meant too.
    Method(u32, bool),
}

/// A node of the graph of references. Kind 0 is a variable; the language numbers the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub kind: u8,
    pub index: u32,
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

/// Where students go wrong, and then the plainer things that fill a round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    Closure,
    Call,
    Shadowing,
    LastCall,
    Wait,
    WakeUp,
    Exception,
    Need,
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
