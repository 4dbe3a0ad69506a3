//! A normal form of kernel code, in which temporaries have no names and no declarations.
//!
//! A temporary that only holds a value is replaced by that value. An operation is not done twice. Clauses are
//! sorted. If an outer `case` has decided an inner one, the inner one is replaced by its branch.

mod build;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::oz::machine::Effects;
use crate::oz::syntax::Operator;
use crate::source::Span;

pub type Variable = usize;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Variable(Variable),
    /// A literal, or something of the library.
    Constant(Rc<str>),
    /// The label and the arity, written out, and the fields.
    Record(Rc<str>, Rc<[Term]>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Unify,
    /// Its result, if it has one, is the last term.
    Operation(Operator),
    /// The callee is the first term.
    Call,
    /// The terms are the variable that is bound to the procedure, then the parameters.
    Procedure,
    If,
    /// The terms are the subject, then the fields.
    Case(Tested),
    /// The term is the exception.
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
}

#[derive(Default)]
pub struct Normal {
    pub actions: Vec<Action>,
    pub variables: Vec<VariableInfo>,
    /// The effects of each constant that comes from the library.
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
