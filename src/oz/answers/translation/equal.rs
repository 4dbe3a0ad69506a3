//! Whether two normal forms are the same, apart from their variables and the order of independent statements.

use super::normal::{Action, Kind, Normal, Term, Variable};
use super::uses::{Facts, Use};
use crate::oz::syntax::Operator;
use crate::source::{Assured, Span, descend};

const MOST_WORK: usize = 2_000_000;

/// The first place where the answer differs from the exercise, in the attempt that matched the most.
#[derive(Clone, Copy)]
pub struct Departure {
    pub span: Span,
    /// What the exercise has there, if it has anything.
    pub expected: Option<Span>,
    /// Whether the answer has ended too soon.
    pub missing: bool,
}

struct Matcher<'a> {
    answer: &'a Normal,
    exercise: &'a Normal,
    facts: Facts,
    /// Each variable of the answer, with the variable of the exercise that it stands for.
    pairs: Vec<(Variable, Variable)>,
    matched: usize,
    furthest: Option<(usize, Departure)>,
    work: usize,
}

/// The texts of two definitions that stand for the same procedure.
#[derive(Clone, Copy)]
pub struct Link {
    pub answer: Span,
    pub exercise: Span,
}

/// Where each part of an answer departs from the exercise, if it does.
pub struct Comparison {
    /// One for each pair of procedures.
    pub procedures: Vec<Option<Departure>>,
    /// For all that stands outside those.
    pub rest: Option<Departure>,
    /// How many statements were found to be the same.
    pub matched: usize,
}

/// `copies` are the exercise's own definitions, which the answer has kept. The order of the definitions is not
/// compared, since a whole run shows whether one comes too late.
pub fn compare(
    answer: &Normal,
    exercise: &Normal,
    pairs: &[Link],
    copies: &[Link],
    whole: Span,
) -> Comparison {
    let facts = Facts::of(exercise);
    let mut matcher =
        Matcher { answer, exercise, facts, pairs: Vec::new(), matched: 0, furthest: None, work: 0 };
    let definitions = |link: &Link| definition(answer, link.answer).zip(definition(exercise, link.exercise));
    for (own, other) in pairs.iter().chain(copies).filter_map(definitions) {
        matcher.pairs.extend(answer.variable(&own.terms[0]).zip(exercise.variable(&other.terms[0])));
    }
    let mut matched = 0;
    let mut part = |own: Vec<&Action>, other: Vec<&Action>, around: Span| {
        let count_pairs = matcher.pairs.len();
        matcher.matched = 0;
        if matcher.actions(&own, &other, around) {
            matcher.furthest = None;
            matched += matcher.matched;
            return None;
        }
        matcher.pairs.truncate(count_pairs);
        let (count, departure) = matcher.furthest.take().unzip();
        matched += count.unwrap_or(0);
        departure.assured("a comparison fails only by a departure").or(Some(Departure::at(around)))
    };
    let procedure = |link: &Link| match definitions(link) {
        Some((own, other)) => part(vec![own], vec![other], link.answer),
        None => Some(Departure::at(link.answer)),
    };
    let procedures = pairs.iter().map(procedure).collect();
    let links = || pairs.iter().chain(copies);
    let own = answer.actions.iter().filter(|it| !links().any(|link| defines(it, link.answer)));
    let other = exercise.actions.iter().filter(|it| !links().any(|link| defines(it, link.exercise)));
    let rest = part(own.collect(), other.collect(), whole);
    Comparison { procedures, rest, matched }
}

fn defines(action: &Action, text: Span) -> bool {
    action.kind == Kind::Procedure && text.covers(action.span)
}

fn definition(normal: &Normal, text: Span) -> Option<&Action> {
    normal.actions.iter().find(|action| defines(action, text))
}

impl Departure {
    fn at(span: Span) -> Departure {
        Departure { span, expected: None, missing: false }
    }
}

impl Matcher<'_> {
    fn block(&mut self, answer: &[Action], exercise: &[Action], around: Span) -> bool {
        // The book translates a missing `else` as a `raise`. Only a handler could tell the two apart.
        let is_raise = matches!(
            (answer, exercise),
            ([Action { kind: Kind::Raise, .. }], [Action { kind: Kind::NoElse, .. }])
        );
        (is_raise && !self.facts.has_handler)
            || self.actions(&Vec::from_iter(answer), &Vec::from_iter(exercise), around)
    }

    fn actions(&mut self, answer: &[&Action], exercise: &[&Action], around: Span) -> bool {
        let with_use = |action| {
            let mut own = Use::default();
            self.facts.add_use(self.exercise, action, &mut own);
            (action, own)
        };
        let uses: Vec<(&Action, Use)> = exercise.iter().copied().map(with_use).collect();
        self.work += uses.iter().map(|(_, own)| own.size()).sum::<usize>() / 8;
        self.rest(answer, &mut uses.iter().collect(), around)
    }

    /// The answer's next statement must be one that the exercise could do next.
    fn rest(&mut self, answer: &[&Action], left: &mut Vec<&(&Action, Use)>, around: Span) -> bool {
        let Some((next, later)) = answer.split_first() else {
            let Some((expected, _)) = left.first() else { return true };
            return self.depart(Departure { span: around, expected: Some(expected.span), missing: true });
        };
        let pairs = self.pairs.len();
        let matched = self.matched;
        for index in 0..left.len() {
            let (action, own) = left[index];
            self.work += 1 + index;
            if self.work <= MOST_WORK
                && action.kind == next.kind
                && !left[..index].iter().any(|(_, earlier)| earlier.affects(own))
                && self.action(next, action)
            {
                let taken = left.remove(index);
                if descend(|| self.rest(later, left, next.span)) {
                    return true;
                }
                left.insert(index, taken);
            }
            self.pairs.truncate(pairs);
            self.matched = matched;
        }
        self.depart(Departure {
            span: next.span,
            expected: left.first().map(|(action, _)| action.span),
            missing: false,
        })
    }

    fn depart(&mut self, departure: Departure) -> bool {
        if self.furthest.as_ref().is_none_or(|&(matched, _)| matched < self.matched) {
            self.furthest = Some((self.matched, departure));
        }
        false
    }

    fn action(&mut self, answer: &Action, exercise: &Action) -> bool {
        use Operator::{Add, Equal, Multiply, Unequal};
        let mark = self.pairs.len();
        let mut terms = answer.terms.clone();
        let mut same = self.terms(&terms, &exercise.terms);
        if !same && matches!(answer.kind, Kind::Unify | Kind::Operation(Add | Multiply | Equal | Unequal)) {
            self.pairs.truncate(mark);
            terms.swap(0, 1);
            same = self.terms(&terms, &exercise.terms);
        }
        // A handler or another thread could see a result that is bound in parts.
        let sound = answer.result_was_copied == exercise.result_was_copied
            || (exercise.for_result
                && (!self.facts.is_observed || self.facts.binds_last(self.exercise, exercise)));
        self.matched += usize::from(same && sound);
        let mut blocks = answer.blocks.iter().zip(&exercise.blocks);
        same && sound && descend(|| blocks.all(|(one, other)| self.block(one, other, answer.span)))
    }

    fn terms(&mut self, answer: &[Term], exercise: &[Term]) -> bool {
        answer.len() == exercise.len()
            && answer.iter().zip(exercise).all(|(one, other)| self.term(one, other))
    }

    fn term(&mut self, answer: &Term, exercise: &Term) -> bool {
        self.work += 1;
        match (self.answer.follow(answer), self.exercise.follow(exercise)) {
            _ if self.work > MOST_WORK => false,
            (Term::Literal(one), Term::Literal(other)) | (Term::Library(one), Term::Library(other)) => {
                one == other
            }
            (Term::Record(shape, parts), Term::Record(other, others)) => {
                shape == other && descend(|| self.terms(parts, others))
            }
            (&Term::Variable(one), &Term::Variable(other)) if self.pairs.contains(&(one, other)) => true,
            (&Term::Variable(one), &Term::Variable(other)) => {
                let is_free = self.pairs.iter().all(|&(left, right)| left != one && right != other);
                self.pairs.push((one, other));
                let one = &self.answer.variables[one];
                let other = &self.exercise.variables[other];
                is_free && one.global == other.global && one.depth == other.depth
            }
            _ => false,
        }
    }
}
