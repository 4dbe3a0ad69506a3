//! The plain data in which a recording answers its readers.

use std::fmt;
use std::ops::Range;

use super::{Contents, Datum, Options, Step, ThreadId, VariableId};
use crate::source::text::subscript;
use crate::source::{Sources, Span};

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

/// What is the same in every state of a chapter.
#[derive(Clone, Copy)]
pub struct ProgramInfo<'a> {
    pub vocabulary: &'static Vocabulary,
    pub sources: &'a Sources,
    pub options: &'a Options,
    /// The text that takes no part in the run, in order.
    pub left_out: &'a [Span],
}

/// What a chapter has recorded so far.
pub struct Recorded<'a> {
    /// The state with which it starts. It has the steps after that.
    pub first: Step,
    pub last: Step,
    pub uses: Uses,
    /// The steps that raised an exception or failed, in order.
    pub exceptions: &'a [Step],
    /// The numbers of its suspension points, which are in order of step.
    pub suspensions: Range<usize>,
}

/// How many things there are in one state.
#[derive(Clone, Copy, Debug)]
pub struct Counts {
    /// The threads that have been created, whether they have ended or not.
    pub threads: u32,
    pub variables: u32,
    /// The variables of earlier chapters that have been collected.
    pub collected: u64,
    /// The lines of output.
    pub lines: usize,
}

/// What a reader wants [messages](super::Commentary::messages) about.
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

/// What a language calls the parts of its state, and how it treats them. A part without a name does not exist there.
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
    /// The hint that the prompt for a feed shows while it is empty.
    pub feed: &'static str,
    /// Every rule's name, with what it does.
    pub rules: &'static [(&'static str, &'static str)],
    /// Whether a variable starts unbound and is bound once. If not, it always has a value, which may change.
    pub is_single_assignment: bool,
    /// Whether the output of a whole run ends with the value of each variable.
    pub prints_final_store: bool,
    /// Whether a text that is being typed has a bracket or a block still open.
    pub is_unfinished: fn(&str) -> bool,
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
    /// The step that made the call in whose body this one runs, or [`Step::TOP_LEVEL`].
    pub call: Step,
    pub library: bool,
    /// Whether it is the first step of a statement as the user wrote it.
    pub begins_statement: bool,
    /// Whether it calls a procedure, so that later steps may name it as their `call`.
    pub makes_call: bool,
    /// For a call of an earlier chapter: how many calls between it and its `call` are forgotten.
    pub forgotten_callers: u32,
}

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

    pub const fn with_convention(self, convention: Convention) -> Look {
        Look { convention, ..self }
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

/// Some rows of an environment.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    /// How many rows it has in all.
    pub size: usize,
    pub mappings: Vec<Mapping>,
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

/// An identifier that a step looks up.
#[derive(Clone, Debug)]
pub struct Operand {
    pub identifier: String,
    /// The source text that it stands for, if there is any.
    pub written: Option<String>,
    /// The name of the variable that it maps to, or the text of the value if it maps to no variable.
    pub entity: String,
    pub datum: Datum,
}

/// A procedure call, as it looks in one state.
#[derive(Clone, Debug)]
pub struct Call {
    /// Such as `{Sum [3 4]}`, with the values that the arguments have in that state.
    pub heading: String,
    /// The variable for its result, if it is a function's call.
    pub result: Option<Datum>,
}

/// What identifies a variable in every chapter. The language chooses the two numbers.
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
pub struct VariableInfo<'a> {
    pub name: VariableName<'a>,
    pub key: VariableKey,
    pub datum: Datum,
    pub created: Step,
    /// The step that gave it the binding that it has in the state asked about.
    pub bound: Option<Step>,
    pub library: bool,
}

/// The parts of a variable's name. It is written `x₁`, or `x′₁` for one of the library's.
#[derive(Clone, Copy, Debug)]
pub struct VariableName<'a> {
    pub stem: &'a str,
    pub is_primed: bool,
    /// Its number among the variables with that stem, in a language that has several.
    pub serial: Option<u32>,
}

impl fmt::Display for VariableName<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.stem)?;
        out.write_str(if self.is_primed { "′" } else { "" })?;
        self.serial.map_or(Ok(()), |serial| out.write_str(&subscript(serial)))
    }
}

/// A variable's row of the store, apart from its name.
#[derive(Clone, Debug)]
pub struct Binding {
    /// What it is bound to, with other variables by name.
    pub text: Option<String>,
    /// Something more to show beside it, such as the values that it hides.
    pub remark: Option<String>,
    /// For a variable that no identifier of the user's declared: what it stands for, if that can be said.
    pub generated: Option<String>,
}

/// The reasons for which a short list of the store may leave a variable out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Folding {
    /// A [look](Look::inline) may write its value wherever it is a part of another.
    pub can_inline: bool,
    /// It holds a procedure that has a name and has captured no data.
    pub is_definition: bool,
}

/// A variable's whole value, and the variables that it refers to.
#[derive(Clone, Debug, Default)]
pub struct Inspection {
    /// Its value, with other variables followed.
    pub value: String,
    /// The first few variables that its binding names.
    pub references: Vec<VariableId>,
}

/// The stores beside σ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Table {
    Triggers,
    Mutable,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// It is empty if the table is a set, and not a map.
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
    /// Whether it is the last line recorded, and still lacks its line break.
    pub is_open: bool,
}

#[derive(Clone, Debug)]
pub struct Suspension {
    pub step: Step,
    pub thread: ThreadId,
    pub span: Span,
    /// What it waits for, by name.
    pub awaited: Vec<String>,
    /// The first variable that it waits for.
    pub variable: Option<Datum>,
    /// The step that ended the wait.
    pub woken: Option<Step>,
}

/// A result, as it is in the last state of a chapter.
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
    /// What was raised. It is None if that is only how a loop is left early.
    pub exception: Option<Datum>,
    /// The nearest place in the user's own text.
    pub site: Span,
    /// The step that made the call in which it was raised, or [`Step::TOP_LEVEL`].
    pub call: Step,
    /// Whether an earlier step raised it first, and a handler has passed it on.
    pub is_passed_on: bool,
    pub handler: Option<Handler>,
    /// The step in which its handler raises it again, if that has been recorded.
    pub again: Option<Step>,
}

/// The handler that an exception has reached. It may pass the exception on.
#[derive(Clone, Copy, Debug)]
pub struct Handler {
    pub kind: HandlerKind,
    pub span: Span,
    /// The step that made the call in which it stands, or [`Step::TOP_LEVEL`].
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
        call > self.handler.map_or(Step::TOP_LEVEL, |handler| handler.call)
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

/// What a word that is searched for names.
#[derive(Clone, Copy, Debug)]
pub enum Query {
    Rule(&'static str),
    Subject(Subject),
    Variable(VariableKey),
}

/// Where a subject is looked for.
#[derive(Clone, Copy)]
pub enum Within<'a> {
    Step(Step),
    /// A chapter of the same run, of which only the contents are known.
    Chapter(&'a Contents),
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
