//! The last pass over a normal form. It drops what nothing uses any more, and sorts the clauses.

use std::mem::swap;

use super::{Action, Kind, Normal, Term, Variable, touches_state};
use crate::oz::syntax::Operator;
use crate::source::descend;

struct Tidier<'a> {
    normal: &'a Normal,
    /// How often each variable is mentioned.
    counts: Vec<usize>,
}

pub fn tidy(actions: &mut Vec<Action>, normal: &Normal) {
    let mut counts = vec![0; normal.variables.len()];
    actions.iter().flat_map(|action| normal.mentioned(action)).for_each(|variable| counts[variable] += 1);
    Tidier { normal, counts }.block(actions);
}

impl Tidier<'_> {
    /// It goes backwards, because a use that is dropped may be the last one of something before it.
    fn block(&mut self, actions: &mut Vec<Action>) {
        let mut later: Vec<Action> = Vec::new();
        while let Some(mut action) = actions.pop() {
            if self.is_needless(&action, &later) {
                self.normal.mentioned(&action).into_iter().for_each(|variable| self.counts[variable] -= 1);
                continue;
            }
            if action.kind == Kind::Operation(Operator::Assign)
                && action.terms.get(2).is_some_and(|old| self.unused(old).is_some())
            {
                action.terms.pop();
            }
            descend(|| action.blocks.iter_mut().for_each(|block| self.block(block)));
            sort_cases(&mut action, self.normal);
            later.push(action);
        }
        actions.extend(later.into_iter().rev());
    }

    /// The variable that a term is, if it is a temporary that stands nowhere else.
    fn unused(&self, term: &Term) -> Option<Variable> {
        let variable = self.normal.variable(term)?;
        (self.counts[variable] == 1 && self.normal.variables[variable].home.is_some()).then_some(variable)
    }

    /// A test whose result is not used may still wait or raise. It can go if the next branching does the same.
    /// `later` are the actions after it, the nearest last.
    fn is_needless(&self, action: &Action, later: &[Action]) -> bool {
        let normal = self.normal;
        let next_branching = |subject: &Term| {
            let subject = normal.variable(subject)?;
            let is_passed = |next: &&Action| match next.kind {
                Kind::Operation(operator) => {
                    !touches_state(operator)
                        && next.terms.last().is_some_and(|it| normal.variable(it) != Some(subject))
                }
                _ => next.kind == Kind::Not && next.is_sure,
            };
            let next = later.iter().rev().find(|next| !is_passed(next))?;
            (normal.variable(next.terms.first()?) == Some(subject)).then_some(&next.kind)
        };
        match (&action.kind, &action.terms[..]) {
            (Kind::Procedure, [target, ..]) => {
                self.unused(target).is_some_and(|it| normal.variables[it].is_unfolded)
            }
            (Kind::Not, [operand, result]) => {
                self.unused(result).is_some()
                    && (action.is_sure || next_branching(operand) == Some(&Kind::If))
            }
            (Kind::Operation(Operator::Equal), [left, right, result]) => {
                let ((subject, Term::Literal(_)) | (Term::Literal(_), subject)) =
                    (normal.follow(left), normal.follow(right))
                else {
                    return false;
                };
                let is_tested = matches!(subject, Term::Record(..))
                    || matches!(next_branching(subject), Some(Kind::Case(_)));
                self.unused(result).is_some() && (action.is_sure || is_tested)
            }
            _ => false,
        }
    }
}

/// Patterns that exclude each other can be tried in any order, so a chain of them is sorted.
fn sort_cases(mut case: &mut Action, normal: &Normal) {
    while let (Kind::Case(pattern), [then, otherwise]) = (&mut case.kind, &mut case.blocks[..])
        && let [Action { kind: Kind::Case(next), terms, blocks, span, .. }] = &mut otherwise[..]
        && next.text < pattern.text
        && !pattern.is_open
        && !next.is_open
        && matches!((normal.follow(&terms[0]), normal.follow(&case.terms[0])), (Term::Variable(one), Term::Variable(other)) if one == other)
    {
        swap(pattern, next);
        swap(&mut case.terms, terms);
        swap(then, &mut blocks[0]);
        swap(&mut case.span, span);
        case = &mut case.blocks[1][0];
    }
}
