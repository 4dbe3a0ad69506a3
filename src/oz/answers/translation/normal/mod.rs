//! A normal form of kernel code, in which temporaries have no names and no declarations.
//!
//! A temporary that only holds a value is replaced by that value. An operation is not done twice. A test has one
//! spelling, and one whose outcome is known is replaced by its branch. Clauses are sorted.

mod actions;
mod branches;
mod build;
mod order;
mod terms;
mod tidy;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::oz::machine::Effects;
use crate::oz::syntax::Operator;
use crate::source::Span;

pub type Variable = usize;

/// There are two normal forms. Each lets other things differ, so an answer is compared in both.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unfolding {
    /// Each statement stands once. So a statement can change places with a whole `if`.
    Folded,
    /// What follows an `if`, a `case` or a `try` is copied into its branches. The body of a local procedure
    /// takes the place of each call, and `ByNeed` becomes a thread with `WaitNeeded`.
    Unfolded,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Variable(Variable),
    Literal(Rc<str>),
    /// Something of the library, by all its names.
    Library(Rc<str>),
    /// The label and the arity, written out, and the fields.
    Record(Rc<str>, Rc<[Term]>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Unify,
    /// Its result, if it has one, is the last term.
    Operation(Operator),
    /// The terms are the operand and the result.
    Not,
    /// The callee is the first term.
    Call,
    /// The terms are the variable that is bound to the procedure, then the parameters.
    Procedure,
    If,
    /// The terms are the subject, then the fields.
    Case(Tested),
    /// The term is the exception. The blocks are the body and the handler. Unfolded, there is a third block, for
    /// what follows if nothing is raised.
    Try,
    Raise,
    Thread,
    /// What a missing `else` does.
    NoElse,
}

/// The pattern of a `case`, without its identifiers.
#[derive(Clone, Debug, PartialEq)]
pub struct Tested {
    /// The literal, or the label and the arity, written out.
    pub text: Rc<str>,
    /// Whether the pattern ends in `...`. Then a value may match both this pattern and another one.
    pub is_open: bool,
}

#[derive(Clone, Debug)]
pub struct Action {
    pub kind: Kind,
    pub terms: Vec<Term>,
    pub blocks: Vec<Vec<Action>>,
    pub span: Span,
    /// Whether this is a call whose last argument is known to be a result.
    pub for_result: bool,
    /// Whether this is a call whose last argument was a temporary, which was unified with the present
    /// argument after the call.
    pub result_was_copied: bool,
    /// Whether this is a test whose operand is known to be fit, so that it can neither wait nor raise.
    pub is_sure: bool,
}

#[derive(Clone, Default)]
pub struct VariableInfo {
    /// Its name, if it is declared at the top level and both programs know that name. The number counts the
    /// earlier declarations of the name.
    pub global: Option<(Rc<str>, usize)>,
    /// How many procedures deep it is made.
    pub depth: usize,
    /// Whether its value comes from outside: it is a field of a pattern, or a parameter that is not a result.
    pub given: bool,
    /// Whether it is the result parameter of a function.
    pub result: bool,
    /// The block that has all its uses, if it is a temporary.
    pub home: Option<usize>,
    pub stands_for: Option<Term>,
    /// Whether it is a local procedure whose body takes the place of its calls.
    pub is_unfolded: bool,
}

#[derive(Default)]
pub struct Normal {
    pub actions: Vec<Action>,
    pub variables: Vec<VariableInfo>,
    /// The effects of each thing that comes from the library.
    pub effects: FxHashMap<Rc<str>, Effects>,
}

impl Normal {
    /// The term, or the value that it stands for.
    pub fn follow<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        while let Term::Variable(variable) = term
            && let Some(value) = &self.variables[*variable].stands_for
        {
            term = value;
        }
        term
    }

    /// The variable that a term is, if it is one.
    pub fn variable(&self, term: &Term) -> Option<Variable> {
        if let Term::Variable(variable) = self.follow(term) { Some(*variable) } else { None }
    }

    /// The variables in an action and in those inside it, as often as they stand there.
    pub fn mentioned(&self, action: &Action) -> Vec<Variable> {
        let mut all = Vec::new();
        let mut pending = vec![action];
        while let Some(action) = pending.pop() {
            all.extend(action.terms.iter().flat_map(|term| self.inside(term)));
            pending.extend(action.blocks.iter().flatten());
        }
        all
    }

    /// The variables in a term, each once.
    pub fn inside(&self, term: &Term) -> Vec<Variable> {
        let mut found = Vec::new();
        let mut pending = vec![term];
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(term) = pending.pop().map(|term| self.follow(term)) {
            match term {
                Term::Variable(variable) if !found.contains(variable) => found.push(*variable),
                Term::Record(_, parts) if seen.insert(parts.as_ptr()) => pending.extend(&parts[..]),
                _ => {}
            }
        }
        found
    }
}

pub fn touches_state(operator: Operator) -> bool {
    matches!(operator, Operator::Access | Operator::Assign | Operator::Put | Operator::ReadOnly)
}
