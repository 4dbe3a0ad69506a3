//! Which construct of the source a statement or a procedure was made for, and its role there.
//!
//! A call, an equation or an operation that the user wrote has no origin: it does what its text says.

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    pub construct: Construct,
    pub role: Role,
    /// The text of the construct. For a loop or a method, this is its head.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    Local,
    If,
    Case,
    Try,
    Lock,
    For,
    /// A list comprehension, which is translated as loops.
    Comprehension,
    /// A pattern that stands for a parameter.
    Parameter,
    /// A guard that declares identifiers for its clause.
    DeclaringGuard,
    LazyFunction,
    Class,
    Method,
    Functor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The `local` of a body that declares identifiers without that word.
    BareDeclaration,
    /// It declares a name that a loop's feature gives, or a private label of a class.
    SetUp,
    /// The `skip` of an `if` that has no `else`.
    MissingElse,

    /// The first test of a clause, on the whole value that is matched.
    SubjectTest,
    /// A later test, on a part of that value.
    PartTest,
    Guard,
    /// The procedure that stands for the later clauses, when one clause can fail in several places.
    Fallback,

    /// The statement that pushes a `catch` frame and runs a body over it.
    Attempt,
    /// The frame that holds the clauses after `catch`, or that a loop's `break` returns to.
    Catch,
    /// The frame that keeps an exception until `finally` has run, or until the lock is released.
    Finally,
    /// It gives the value of the body to the whole construct.
    PassResult,
    /// It notes that the body raised nothing.
    NoteSuccess,
    /// The call that releases a lock.
    Release,
    /// The test after `finally`, and its two branches. They raise again what the body raised, if anything.
    RaiseAgain,

    /// The procedure that runs one round of a loop.
    Round,
    FirstRound,
    NextRound,
    /// It decides whether the loop goes on.
    LoopTest,
    /// The `skip` with which a loop ends.
    LoopEnd,
    /// The call that gives the value of a loop.
    LoopResult,
    /// The procedure that `break:`, `continue:` or `return:` names.
    Leave,

    /// The call of `ByNeed` in a lazy function.
    Trigger,
    /// The procedure that holds the body of a lazy function, a lazy loop, a method or a functor.
    Body,
}

impl Construct {
    /// The origin of something that has this role in the construct written at `span`.
    pub fn origin(self, role: Role, span: Span) -> Origin {
        Origin { construct: self, role, span }
    }

    /// What a student calls it.
    pub fn name(self) -> &'static str {
        match self {
            Construct::Local => "local",
            Construct::If => "if",
            Construct::Case => "case",
            Construct::Try => "try",
            Construct::Lock => "lock",
            Construct::For => "for",
            Construct::Comprehension => "the list comprehension",
            Construct::Parameter => "the parameter",
            Construct::DeclaringGuard => "the guard",
            Construct::LazyFunction => "the lazy function",
            Construct::Class => "class",
            Construct::Method => "meth",
            Construct::Functor => "functor",
        }
    }
}

impl Origin {
    /// The same construct, with another role.
    pub fn with(self, role: Role) -> Origin {
        Origin { role, ..self }
    }
}
