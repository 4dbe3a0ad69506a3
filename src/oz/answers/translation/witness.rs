//! Looks for a run in which an answer and its exercise differ.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::calls::{Call, Pools, Spelling, Subject, Trial};
use super::runs::Outcome;
use crate::source::Span;
use crate::trace::Status;

/// The exercise gets this many steps for one trial. The answer gets the same number, and also
/// `SLOWDOWN` times the steps that the exercise took.
const STEPS_PER_CALL: u32 = 20_000;
const SLOWDOWN: u32 = 50;
pub const STEPS_PER_RUN: u32 = 1_000_000;
/// These are shared among the procedures of an exercise.
const MOST_CALLS: usize = 3000;
const MOST_STEPS: u32 = 1_000_000;
const MOST_CALLS_PER_PROCEDURE: usize = 400;
/// So many of the calls that have worked are spoilt, and made one after the other.
const MOST_VARIED: usize = 12;

/// A run in which the answer does not do what the exercise does.
pub struct Witness {
    /// It is None if the run is that of the whole program.
    pub trial: Option<Trial>,
    pub expected: String,
    pub found: String,
    /// Where the answer waits or fails, if it does.
    pub place: Span,
    pub waits: bool,
}

/// How many runs were compared in which the exercise has finished, and the first that differs.
#[derive(Default)]
pub struct Trials {
    pub count: usize,
    pub witness: Option<Witness>,
}

/// The runs at whose ends the trials are made.
pub struct Bench<'a> {
    pub answer: &'a Outcome,
    pub exercise: &'a Outcome,
    pub pools: &'a Pools,
    /// How many subjects are tried in all.
    pub count_subjects: usize,
}

struct Search<'a> {
    bench: &'a Bench<'a>,
    spelling: Spelling<'a>,
    seen: FxHashSet<Trial>,
    steps_left: u32,
    trials: Trials,
}

impl Witness {
    fn new(expected: &Outcome, found: &Outcome, trial: Option<Trial>) -> Witness {
        let waits = found.status == Status::Suspended;
        let is_value_hidden = trial.as_ref().is_some_and(|trial| trial.as_statements("").is_some());
        Witness {
            trial,
            expected: expected.text(is_value_hidden),
            found: found.text(is_value_hidden),
            place: found.place(),
            waits,
        }
    }
}

/// Compares the runs of the whole programs.
pub fn compare_runs(answer: &Outcome, exercise: &Outcome) -> Trials {
    let agrees = match exercise.status {
        Status::Limit => matches!(answer.status, Status::Limit | Status::Finished),
        _ => exercise.is_same(answer),
    };
    let count = usize::from(exercise.status != Status::Limit && exercise.has_output());
    Trials { count, witness: (!agrees).then(|| Witness::new(exercise, answer, None)) }
}

impl Bench<'_> {
    /// Both runs know the subject by this name.
    pub fn try_out(&self, name: &str, subject: Subject) -> Trials {
        if self.answer.status != Status::Finished || self.exercise.status != Status::Finished {
            return Trials::default();
        }
        let mut search = Search {
            bench: self,
            spelling: Spelling { subject: name, quote: "`" },
            seen: FxHashSet::default(),
            steps_left: MOST_STEPS.min(4 * MOST_STEPS / self.count_subjects as u32),
            trials: Trials::default(),
        };
        let mut calls =
            self.pools.calls(subject, (MOST_CALLS / self.count_subjects).min(MOST_CALLS_PER_PROCEDURE));
        calls.retain(|call| search.works(Trial::Once(call.clone())));
        let varied: Vec<&Call> = calls.iter().step_by(calls.len().div_ceil(MOST_VARIED).max(1)).collect();
        let mut further = VecDeque::new();
        for (&call, &next) in varied.iter().zip(varied.iter().cycle().skip(1)) {
            further.push_front(Trial::Twice(call.clone(), next.clone()));
            further.extend(call.has_cell().then(|| Trial::Content(call.clone())));
            for spoilt in call.spoilt() {
                further.push_back(Trial::Once(spoilt.clone()));
                further.extend(spoilt.has_cell().then(|| Trial::Content(spoilt.clone())));
                further.extend(self.pools.has_state.then(|| Trial::After(spoilt, call.clone())));
            }
        }
        for trial in further {
            search.works(trial);
        }
        search.trials
    }
}

impl Search<'_> {
    /// Makes a trial, unless the search is over. Returns whether the exercise has finished it.
    fn works(&mut self, trial: Trial) -> bool {
        if self.trials.witness.is_some() || self.steps_left == 0 || !self.seen.insert(trial.clone()) {
            return false;
        }
        let Bench { answer, exercise, .. } = self.bench;
        let text = trial.text(self.spelling);
        let Some(expected) = exercise.browse(&text, STEPS_PER_CALL) else { return false };
        // Each trial starts with a copy of both runs.
        self.spend(expected.steps + (answer.steps + exercise.steps) / 16);
        let needs_result = matches!(trial, Trial::Awaited(_) | Trial::Taken(_));
        // A thread that waits for an argument may have built more of its result, or less.
        let is_partial =
            trial.lacks_argument() && (needs_result || expected.has_threads) && !expected.is_stuck();
        let says_nothing =
            expected.status == Status::Limit || is_partial || (needs_result && expected.is_stuck());
        let found = (!says_nothing).then(|| answer.browse(&text, STEPS_PER_CALL + SLOWDOWN * expected.steps));
        let Some(found) = found.flatten() else { return false };
        self.spend(found.steps);
        let hides_error = self.bench.pools.has_handler
            && expected.status == Status::Error
            && found.status == Status::Finished;
        if hides_error || !expected.allows(&found) {
            self.trials.witness = Some(Witness::new(&expected, &found, Some(trial.clone())));
        }
        let has_finished = expected.status == Status::Finished;
        self.trials.count += usize::from(has_finished);
        if let (Trial::Once(call), Some(result), true) = (&trial, expected.last_value, has_finished) {
            for further in call.using_result(result) {
                self.works(further);
            }
        }
        has_finished
    }

    fn spend(&mut self, steps: u32) {
        self.steps_left = self.steps_left.saturating_sub(steps);
    }
}
