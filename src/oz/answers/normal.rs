//! A normal form of kernel code, in which temporaries have no names and no declarations.
//!
//! A temporary that only holds a value is replaced by that value, an operation is not done twice, clauses
//! are sorted, and a `case` whose outcome an outer one has settled is replaced by its branch.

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
    /// With its label and arity, written out.
    Record(Rc<str>, Rc<[Term]>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Unify,
    /// Its result, if it has one, is the last term.
    Operation(Operator),
    /// The callee is the first term.
    Call,
    /// The terms are the variable that gets it, then the parameters.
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
pub struct Act {
    pub kind: Kind,
    pub terms: Vec<Term>,
    pub blocks: Vec<Vec<Act>>,
    pub span: Span,
    /// Of a call: whether its last argument is known to be a result.
    pub for_result: bool,
    /// Of a call: whether its last argument was a temporary that was unified with this one afterwards.
    pub passed_on: bool,
}

#[derive(Clone, Default)]
pub struct About {
    /// The name that a top-level declaration gives it, if both programs know that name, and how many before had it.
    pub global: Option<(Rc<str>, usize)>,
    /// How many procedures deep it is made.
    pub depth: usize,
    /// Whether it comes from outside, as a parameter that is no result or as a part of a record.
    pub given: bool,
    /// Whether it is the result parameter of a function.
    pub result: bool,
    /// The block that has all its uses, if it is a temporary.
    pub home: Option<usize>,
    pub stands_for: Option<Term>,
}

#[derive(Default)]
pub struct Normal {
    pub acts: Vec<Act>,
    pub variables: Vec<About>,
    /// Of each constant that is something of the library.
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
