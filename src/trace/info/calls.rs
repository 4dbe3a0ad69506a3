//! The answers of [`Calls`](crate::trace::Calls): calls, their environments, and exceptions.

use crate::source::Span;
use crate::trace::{Datum, Step, ThreadId, VariableId, VariableKey};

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
    /// For a call of the library that has called itself: the innermost of those calls on the stack.
    pub progress: Option<String>,
    /// The variable for its result, if it is a function's call.
    pub result: Option<Datum>,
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
