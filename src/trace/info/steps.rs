//! The answers of [`Steps`](crate::trace::Steps), and what it can search for.

use crate::source::Span;
use crate::trace::{Contents, Datum, Step, ThreadId, VariableId, VariableKey};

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
pub struct Suspension {
    pub step: Step,
    pub thread: ThreadId,
    pub span: Span,
    /// What it waits for, by name.
    pub awaited: Vec<String>,
    /// The first variable that it waits for.
    pub variable: Option<Datum>,
    /// The lock that it waits for, and the thread that holds it.
    pub lock: Option<(Datum, ThreadId)>,
    /// The step that ended the wait.
    pub woken: Option<Step>,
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
