//! Which part of an answer translates which part of the exercise. The rest of the answer is ignored.
//!
//! A name decides only if it is the same. Otherwise the pairs are those under which the normal forms agree best.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::equal::{Comparison, Link, compare};
use super::form::is_kernel;
use super::normal::{Normal, Unfolding};
use super::outline::{Definition, NameId, UnitId, Units, is_showing};
use super::program::{Program, Whole};
use crate::oz::syntax::Name;
use crate::source::Span;
use crate::trace::Refusal;

/// So many other choices are tried, of procedures and then of statements. Each is compiled, so a long text gets
/// fewer.
const MOST_TRIES: usize = 40;
const MOST_TRIED_BYTES: usize = 400_000;

/// A definition of the exercise, and its translation.
#[derive(Clone, Copy, PartialEq)]
pub struct Pair {
    pub exercise: UnitId,
    pub answer: UnitId,
}

/// One way to read an answer.
pub struct Pairing {
    pub pairs: Vec<Pair>,
    /// The definitions of the exercise that the answer has kept as they were, and still uses.
    pub copies: Vec<Pair>,
    /// The units that are compared, and the programs that they make.
    pub answer_units: Units,
    pub exercise_units: Units,
    pub answer: Program,
    pub exercise: Program,
    /// Whether its statements may be the answer's own tests, and no translation of the exercise's.
    pub may_be_tests: bool,
    /// The names of the exercise that must mean the same in the answer.
    pub shared_names: FxHashSet<Name>,
    /// It is None if the programs are too large.
    pub comparison: Option<Comparison>,
}

pub struct Pairer<'a> {
    answer: &'a Whole,
    exercise: &'a Whole,
    /// For each unit of the answer, whether it is kernel language.
    is_kernel: Vec<bool>,
    most_tries: usize,
}

/// How good a choice of procedures is. The first field counts most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    pairs: usize,
    untranslated: Reverse<usize>,
    right: usize,
    same_names: usize,
    equal: usize,
    matched: usize,
}

impl Pairing {
    pub fn is_equal(&self, pair: usize) -> bool {
        self.comparison.as_ref().is_some_and(|it| it.procedures[pair].is_none())
    }

    pub fn is_rest_equal(&self) -> bool {
        self.comparison.as_ref().is_some_and(|it| it.rest.is_none())
    }
}

impl<'a> Pairer<'a> {
    pub fn new(answer: &'a Whole, exercise: &'a Whole) -> Pairer<'a> {
        let file = &answer.program.compiled.sources.files()[0];
        let is_kernel = answer.outline.units.iter().map(|unit| is_kernel(file, &unit.phrase)).collect();
        Pairer {
            answer,
            exercise,
            is_kernel,
            most_tries: MOST_TRIES.min(MOST_TRIED_BYTES / (1 + file.text.len())),
        }
    }

    /// An error means that an excerpt is refused, which the whole text was not.
    pub fn pairing(&self) -> Result<Pairing, Refusal> {
        self.with_statements(self.of_procedures()?)
    }

    fn has_same_name(&self, pair: Pair) -> bool {
        let own = self.exercise.outline.definition(pair.exercise);
        own.zip(self.answer.outline.definition(pair.answer))
            .is_some_and(|(one, other)| one.name == other.name)
    }

    fn is_copy(&self, pair: Pair) -> bool {
        self.has_same_name(pair) && self.answer.tokens(pair.answer).eq(self.exercise.tokens(pair.exercise))
    }

    /// Whether the answer's procedure is no attempt at a translation.
    fn is_untranslated(&self, pair: Pair) -> bool {
        let is_function = self.answer.outline.definition(pair.answer).is_some_and(|it| it.is_function);
        !self.is_kernel[pair.answer.index()] && (is_function || self.is_copy(pair))
    }

    /// The likeliest comes first. One with the same name that is kernel language leaves no other choice.
    fn candidates(&self, exercise: UnitId, own: &Definition) -> Vec<UnitId> {
        let taken: FxHashSet<&str> = self.exercise.outline.definitions().map(|(_, it)| &*it.name).collect();
        let all = || self.answer.outline.definitions();
        let mut named: Vec<UnitId> =
            all().rev().filter(|(_, it)| it.name == own.name).map(|(id, _)| id).collect();
        let is_only_one =
            self.exercise.outline.definitions().filter(|(_, it)| it.name == own.name).count() == 1;
        if !is_only_one {
            named.reverse();
        } else if let Some(&last) = named.iter().find(|id| self.is_kernel[id.index()]) {
            return vec![last];
        }
        let renamed = all().filter(|(_, it)| it.arity == own.arity && !taken.contains(&*it.name));
        named.extend(renamed.map(|(id, _)| id));
        named.sort_by_key(|&answer| self.is_untranslated(Pair { exercise, answer }));
        named
    }

    fn score(&self, pairing: &Pairing) -> Score {
        let count = |is_such: &dyn Fn(usize, Pair) -> bool| {
            pairing.pairs.iter().enumerate().filter(|&(at, &pair)| is_such(at, pair)).count()
        };
        Score {
            pairs: pairing.pairs.len(),
            untranslated: Reverse(count(&|_, pair| self.is_untranslated(pair))),
            right: count(&|at, pair| pairing.is_equal(at) && self.is_kernel[pair.answer.index()]),
            same_names: count(&|_, pair| self.has_same_name(pair)),
            equal: count(&|at, _| pairing.is_equal(at)),
            matched: pairing.comparison.as_ref().map_or(0, |it| it.matched),
        }
    }

    /// Takes the likeliest free candidate for each procedure, and then tries the others one at a time.
    fn of_procedures(&self) -> Result<Pairing, Refusal> {
        let all: Vec<(UnitId, Vec<UnitId>)> =
            self.exercise.outline.definitions().map(|(id, own)| (id, self.candidates(id, own))).collect();
        let mut pairs: Vec<Pair> = Vec::new();
        for (exercise, candidates) in &all {
            let free = candidates.iter().find(|&&answer| pairs.iter().all(|pair| pair.answer != answer));
            pairs.extend(free.map(|&answer| Pair { exercise: *exercise, answer }));
        }
        let mut best = self.paired(pairs, &[], false)?;
        let is_candidate = |pair: &Pair| {
            all.iter().any(|(id, candidates)| *id == pair.exercise && candidates.contains(&pair.answer))
        };
        let others = all
            .iter()
            .flat_map(|(id, candidates)| candidates.iter().map(|&answer| Pair { exercise: *id, answer }));
        for other in others.take(self.most_tries) {
            if self.score(&best).right == all.len() {
                break;
            } else if best.pairs.contains(&other) {
                continue;
            }
            // Whoever had this candidate gets the one that becomes free.
            let freed =
                best.pairs.iter().find(|pair| pair.exercise == other.exercise).map(|pair| pair.answer);
            let swapped = |pair: &Pair| {
                if pair.answer == other.answer { Some(Pair { answer: freed?, ..*pair }) } else { Some(*pair) }
            };
            let kept = best.pairs.iter().filter(|pair| pair.exercise != other.exercise).filter_map(swapped);
            let mut pairs: Vec<Pair> = kept.filter(is_candidate).chain([other]).collect();
            pairs.sort_by_key(|pair| pair.exercise.index());
            let pairing = self.paired(pairs, &[], false)?;
            if self.score(&pairing) > self.score(&best) {
                best = pairing;
            }
        }
        Ok(best)
    }

    /// Adds the statements that translate those of the exercise. The others are the answer's own tests.
    fn with_statements(&self, procedures: Pairing) -> Result<Pairing, Refusal> {
        let (answer, exercise) = (&self.answer.outline, &self.exercise.outline);
        let asked = exercise.groups_outside(&procedures.exercise_units);
        if asked.is_empty() {
            return Ok(procedures);
        }
        // An exercise that declares procedures and then calls them asks for the procedures.
        let declared = |id: UnitId| exercise.definition(id).is_some_and(|it| it.is_declared);
        // A call that shows nothing may prepare a variable that the procedures share.
        let is_procedure =
            |name: &NameId| exercise.names[name.index()].source.is_some_and(|it| !exercise.is_statement(it));
        let share_nothing =
            exercise.definitions().all(|(id, _)| exercise.unit(id).uses.iter().all(is_procedure));
        let are_tests = asked.iter().all(|group| {
            group.iter().any(|&id| exercise.sources(id).any(declared))
                && (share_nothing || group.iter().any(|&id| is_showing(&exercise.unit(id).phrase)))
        });
        let is_test = |group: &Vec<UnitId>| {
            group.iter().any(|&id| answer.sources(id).any(|it| !answer.is_statement(it)))
        };
        let is_kernel = |group: &Vec<UnitId>| group.iter().all(|id| self.is_kernel[id.index()]);
        let all = answer.groups_outside(&procedures.answer_units);
        let (kernel, sugared): (Vec<_>, Vec<_>) = all.iter().cloned().partition(is_kernel);
        let with = |groups: &[Vec<UnitId>]| self.paired(procedures.pairs.clone(), &groups.concat(), true);

        // Each run of neighbours is tried, the longest first.
        let may_ignore = |groups: &[Vec<UnitId>]| are_tests || groups.iter().all(is_test);
        let lengths = (1..=kernel.len()).rev().filter(|_| may_ignore(&sugared));
        let runs =
            lengths.flat_map(|length| (0..=kernel.len() - length).map(move |start| start..start + length));
        for run in runs.take(self.most_tries) {
            if may_ignore(&kernel[..run.start]) && may_ignore(&kernel[run.end..]) {
                let pairing = with(&kernel[run])?;
                if pairing.is_rest_equal() {
                    return Ok(pairing);
                }
            }
        }
        match (are_tests, &kernel[..]) {
            (true, []) => Ok(procedures),
            (true, _) => Ok(Pairing { may_be_tests: true, ..with(&kernel)? }),
            (false, _) => with(
                &all[..all
                    .len()
                    .min(asked.len())
                    .max(all.iter().rposition(|it| !is_test(it)).map_or(0, |at| at + 1))],
            ),
        }
    }

    /// `statements` are units of the answer, which are set against those of the exercise if it `has_statements`.
    fn paired(
        &self,
        pairs: Vec<Pair>,
        statements: &[UnitId],
        has_statements: bool,
    ) -> Result<Pairing, Refusal> {
        let (own, other) = (&self.answer.outline, &self.exercise.outline);
        let answer_units = own.needed_by(
            own.with_preparation(pairs.iter().map(|pair| pair.answer).collect())
                .iter()
                .chain(statements.iter().copied()),
        );
        let exercise_units = other
            .with_preparation(other.ids().filter(|&id| has_statements || !other.is_statement(id)).collect());
        let unpaired = answer_units
            .iter()
            .filter(|&id| !own.is_statement(id) && pairs.iter().all(|pair| pair.answer != id));
        let copy =
            |answer| pairs.iter().map(|pair| Pair { answer, ..*pair }).find(|&pair| self.is_copy(pair));
        let copies: Vec<Pair> = unpaired.filter_map(copy).collect();
        let answer = self.answer.excerpt(&answer_units, &[])?;
        let exercise = self.exercise.excerpt(&exercise_units, &[])?;

        let shared_names = self.shared_names(&answer_units);
        let links = |pairs: &[Pair]| -> Vec<Link> {
            pairs
                .iter()
                .map(|pair| Link { answer: own.span(pair.answer), exercise: other.span(pair.exercise) })
                .collect()
        };
        let first = answer_units.iter().find(|&id| own.is_statement(id)).or(answer_units.iter().next());
        let whole = first.map_or(Span::NONE, |id| own.span(id));
        let compared = |unfolding| {
            let normal = |program: &Program| {
                Normal::of(&program.compiled.program, unfolding, &|name| shared_names.contains(name))
            };
            Some(compare(&normal(&answer)?, &normal(&exercise)?, &links(&pairs), &links(&copies), whole))
        };
        let departures = |it: &Comparison| it.procedures.iter().chain([&it.rest]).flatten().count();
        let comparison = compared(Unfolding::Folded).map(|folded| {
            let unfolded = (departures(&folded) > 0).then(|| compared(Unfolding::Unfolded)).flatten();
            unfolded.filter(|unfolded| departures(unfolded) < departures(&folded)).unwrap_or(folded)
        });
        Ok(Pairing {
            pairs,
            copies,
            answer_units,
            exercise_units,
            answer,
            exercise,
            may_be_tests: false,
            shared_names,
            comparison,
        })
    }

    /// The names of the exercise's variables that the answer must keep. These are its free identifiers and its
    /// results. A variable that serves only procedures or other statements may get another name.
    fn shared_names(&self, answer_units: &Units) -> FxHashSet<Name> {
        let (own, other) = (&self.answer.outline, &self.exercise.outline);
        let uses = answer_units.iter().flat_map(|id| &own.unit(id).uses).map(|name| &own.names[name.index()]);
        let kept: FxHashSet<&str> = uses.filter(|it| it.is_declared).map(|it| &*it.name).collect();
        let mut users = vec![0; other.names.len()];
        other.units.iter().flat_map(|unit| &unit.uses).for_each(|name| users[name.index()] += 1);
        let shared = other.names.iter().zip(users).filter(|&(named, users)| match named.source {
            None => named.is_declared,
            Some(source) => {
                other.is_statement(source)
                    && (users == 1 || (named.is_declared && kept.contains(&*named.name)))
            }
        });
        shared.map(|(named, _)| named.name.clone()).collect()
    }
}
