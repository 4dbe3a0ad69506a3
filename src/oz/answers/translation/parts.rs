//! What each part of an answer does: each of its procedures, and the statements outside those.

use super::calls::{Pools, Subject};
use super::equal::Departure;
use super::outline::UnitId;
use super::pairing::{Pair, Pairing};
use super::program::{Whole, alias};
use super::witness::{Bench, STEPS_PER_RUN, Trials, compare_runs};
use crate::oz::syntax::Name;
use crate::trace::Refusal;

const MOST_VALUES: usize = 20;

pub struct Part {
    /// It is None for the statements.
    pub pair: Option<Pair>,
    /// Whether the normal forms are the same. If not, where they depart, unless they are too large to compare.
    pub is_equal: bool,
    pub departure: Option<Departure>,
    pub trials: Trials,
    /// The answer's name for what the witness tries, and whether `--eval` can use that name.
    pub subject: String,
    pub is_declared: bool,
    /// Whether a trial differs that may differ only because of another part.
    pub uses_wrong_part: bool,
}

/// The procedures in the order of their pairs, and then the statements.
pub fn parts(answer: &Whole, exercise: &Whole, pairing: &Pairing) -> Result<Vec<Part>, Refusal> {
    let pools = Pools::of(&exercise.program.compiled);
    // The procedures are tried without the statements, which might change a state or not end.
    let run = |whole: &Whole, tried: Vec<UnitId>| {
        whole.excerpt(&whole.outline.with_preparation(tried.clone()), &tried).map(|it| it.run(STEPS_PER_RUN))
    };
    let bench = Bench {
        answer: &run(answer, pairing.pairs.iter().map(|pair| pair.answer).collect())?,
        exercise: &run(exercise, pairing.pairs.iter().map(|pair| pair.exercise).collect())?,
        pools: &pools,
        count_subjects: pairing.pairs.len(),
    };
    let mut parts = Vec::new();
    for (at, &pair) in pairing.pairs.iter().enumerate() {
        let asked = exercise.outline.definition(pair.exercise);
        let own = answer.outline.definition(pair.answer);
        let subject = asked
            .map_or(Subject::Value, |it| Subject::Procedure { arity: it.arity, is_function: it.is_function });
        parts.push(Part {
            pair: Some(pair),
            is_equal: pairing.is_equal(at),
            departure: pairing.comparison.as_ref().and_then(|it| it.procedures[at]),
            trials: bench.try_out(&alias(at), subject),
            subject: own.map_or_else(String::new, |it| it.name.to_string()),
            is_declared: own.is_some_and(|it| it.is_declared),
            uses_wrong_part: false,
        });
    }
    parts.push(statements(answer, exercise, pairing, &pools));
    blame(&mut parts, answer, pairing);
    Ok(parts)
}

/// Compares the whole runs, and then the values that the exercise declares.
fn statements(answer: &Whole, exercise: &Whole, pairing: &Pairing, pools: &Pools) -> Part {
    let expected = pairing.exercise.run(STEPS_PER_RUN);
    let found = pairing.answer.run(STEPS_PER_RUN + 5 * expected.steps);
    let mut trials = compare_runs(&found, &expected);
    let mut subject = String::new();
    if pairing.may_be_tests && !found.is_stuck() && trials.witness.is_some() {
        trials = Trials::default();
    }
    let outline = &exercise.outline;
    let is_compared = |source| outline.is_statement(source) && pairing.exercise_units.has(source);
    let values: Vec<_> =
        outline.names.iter().filter(|it| it.is_declared && it.source.is_some_and(is_compared)).collect();
    let is_declared_once = |name: &Name| {
        [answer, exercise].iter().all(|whole| {
            whole.outline.names.iter().filter(|it| it.is_declared && it.name == *name).count() == 1
        })
    };
    let bench = Bench { answer: &found, exercise: &expected, pools, count_subjects: values.len() };
    for value in values
        .iter()
        .filter(|it| pairing.shared_names.contains(&it.name) && is_declared_once(&it.name))
        .take(MOST_VALUES)
    {
        if trials.witness.is_none() {
            let Trials { count, witness } = bench.try_out(&value.name, Subject::Value);
            trials = Trials { count: trials.count + count, witness };
            subject = value.name.to_string();
        }
    }
    let departure = pairing.comparison.as_ref().and_then(|it| it.rest);
    Part {
        pair: None,
        is_equal: pairing.is_rest_equal(),
        departure,
        trials,
        subject,
        is_declared: true,
        uses_wrong_part: false,
    }
}

/// A trial of one part also runs the parts that it uses. Its witness is kept only where no other part explains it.
fn blame(parts: &mut [Part], answer: &Whole, pairing: &Pairing) {
    let outline = &answer.outline;
    let needs =
        |part: &Part| part.pair.map_or(pairing.answer_units.clone(), |pair| outline.needed_by([pair.answer]));
    let needed: Vec<_> = parts.iter().map(needs).collect();
    let pairs: Vec<Option<Pair>> = parts.iter().map(|part| part.pair).collect();
    let uses = |user: usize, used: usize| match pairs[used] {
        _ if user == used => false,
        Some(pair) => needed[user].has(pair.answer),
        None => needed[user].iter().any(|id| outline.is_statement(id)),
    };
    for at in 0..parts.len() {
        let suspects: Vec<usize> =
            (0..parts.len()).filter(|&other| uses(at, other) && !parts[other].is_equal).collect();
        let explains = |&other: &usize| {
            parts[other].trials.witness.is_some()
                && (parts[at].is_equal || !uses(other, at) || pairs[at].is_none())
        };
        if parts[at].trials.witness.is_none() {
            continue;
        } else if suspects.iter().any(explains) {
            parts[at].trials.witness = None;
            parts[at].uses_wrong_part = true;
        } else if let ([only], true) = (&suspects[..], parts[at].is_equal) {
            parts[*only].trials.witness = parts[at].trials.witness.take();
            parts[*only].subject = parts[at].subject.clone();
            parts[*only].is_declared = parts[at].is_declared;
        }
    }
}
