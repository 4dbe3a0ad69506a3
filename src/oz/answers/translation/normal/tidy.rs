//! The last pass over a normal form. It drops what nothing uses any more, moves arithmetic into the branch that
//! needs it, and sorts the clauses.

use std::mem::swap;

use super::{Action, Kind, Normal, Term, Variable, touches_state};
use crate::oz::syntax::Operator;
use crate::source::descend;

const MOST_MOVES: usize = 100;

struct Tidier<'a> {
    normal: &'a Normal,
    /// How often each variable is mentioned.
    counts: Vec<usize>,
    /// The variables that the tests around this place have compared as numbers.
    numbers: Vec<Variable>,
    moves_left: usize,
}

pub fn tidy(actions: &mut Vec<Action>, normal: &Normal) {
    let mut counts = vec![0; normal.variables.len()];
    actions.iter().flat_map(|action| normal.mentioned(action)).for_each(|variable| counts[variable] += 1);
    Tidier { normal, counts, numbers: Vec::new(), moves_left: MOST_MOVES }.block(actions);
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
            match self.place_for(&action, actions, &later) {
                Some((position, branch)) => {
                    self.moves_left -= 1;
                    let (branching, between) = later[position..].split_at_mut(1);
                    branching[0].blocks[branch].insert(0, action);
                    self.branches(&mut branching[0], actions.iter().chain(&*between));
                }
                None => {
                    self.branches(&mut action, actions.iter());
                    later.push(action);
                }
            }
        }
        actions.extend(later.into_iter().rev());
    }

    fn branches<'b>(&mut self, action: &mut Action, before: impl Iterator<Item = &'b Action>) {
        let count_numbers = self.numbers.len();
        self.numbers.extend(self.compared_by(action, before));
        descend(|| action.blocks.iter_mut().for_each(|block| self.block(block)));
        self.numbers.truncate(count_numbers);
        sort_cases(action, self.normal);
    }

    /// The variables that an `if` or a `case` compares as numbers. Its test is among the actions `before` it.
    fn compared_by<'b>(
        &self,
        branching: &Action,
        mut before: impl Iterator<Item = &'b Action>,
    ) -> Vec<Variable> {
        let normal = self.normal;
        let is_test = |it: &&Action| {
            it.kind == Kind::Operation(Operator::Less)
                && normal.follow(&it.terms[2]) == normal.follow(&branching.terms[0])
        };
        let operands = match &branching.kind {
            Kind::Case(pattern) if is_integer(&pattern.text) => &branching.terms[..1],
            Kind::If => before.find(is_test).map_or(&[][..], |test| &test.terms[..2]),
            _ => &[],
        };
        operands.iter().filter_map(|operand| normal.variable(operand)).collect()
    }

    /// Arithmetic may be done before the test, if it is on numbers that the test compares. This gives the position
    /// in `later` of such a test, and its one branch that needs the result.
    fn place_for(&self, action: &Action, earlier: &[Action], later: &[Action]) -> Option<(usize, usize)> {
        if self.moves_left == 0 || !self.is_arithmetic(action) {
            return None;
        }
        let is_passed = |next: &Action| self.is_arithmetic(next) || (next.kind == Kind::Not && next.is_sure);
        let position = later.iter().rposition(|next| !is_passed(next))?;
        let branching = Some(&later[position]).filter(|it| matches!(it.kind, Kind::If | Kind::Case(_)))?;
        let mut numbers = self.compared_by(branching, earlier.iter().chain(&later[position..]));
        numbers.extend(&self.numbers);
        for step in earlier.iter().filter(|it| self.is_arithmetic(it)) {
            if self.has_operands_among(step, &numbers) {
                numbers.extend(step.terms.last().and_then(|result| self.normal.variable(result)));
            }
        }
        let branch = self.branch_that_needs(action, branching)?;
        self.has_operands_among(action, &numbers).then_some((position, branch))
    }

    fn has_operands_among(&self, operation: &Action, numbers: &[Variable]) -> bool {
        operation.terms.iter().take(2).all(|operand| match self.normal.follow(operand) {
            Term::Variable(variable) => numbers.contains(variable),
            other => matches!(other, Term::Literal(text) if is_integer(text)),
        })
    }

    /// The branch that has all the uses of an operation's result. A comparison that has become a `case` has no
    /// uses, and follows its subject.
    fn branch_that_needs(&self, operation: &Action, branching: &Action) -> Option<usize> {
        let normal = self.normal;
        let result =
            normal.variable(operation.terms.last()?).filter(|&it| normal.variables[it].home.is_some())?;
        let count_uses = self.counts[result] - 1;
        let wanted = if count_uses > 0 {
            result
        } else {
            operation.terms.iter().find_map(|it| normal.variable(it))?
        };
        let count = |block: &Vec<Action>| {
            block.iter().flat_map(|it| normal.mentioned(it)).filter(|&it| it == wanted).count()
        };
        let counts: Vec<usize> = branching.blocks.iter().map(count).collect();
        let all = if count_uses > 0 { count_uses } else { counts.iter().sum() };
        counts.iter().position(|&own| own > 0 && own == all)
    }

    /// Whether it is an operation that cannot fail on numbers of one type.
    fn is_arithmetic(&self, action: &Action) -> bool {
        use Operator::{Add, Div, Equal, Less, Mod, Multiply, Subtract};
        match action.kind {
            Kind::Operation(Add | Subtract | Multiply | Less | Equal) => true,
            Kind::Operation(Div | Mod) => {
                matches!(self.normal.follow(&action.terms[1]), Term::Literal(divisor) if **divisor != *"0")
            }
            _ => false,
        }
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

fn is_integer(literal: &str) -> bool {
    literal.trim_start_matches('~').parse::<i64>().is_ok()
}
