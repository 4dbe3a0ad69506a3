//! How much of a run some states show. States that fit but show too little prove nothing.

use serde::Serialize;

use super::written::State;
use crate::oz::machine::{Machine, Rule};
use crate::source::text::counted;
use crate::trace::{Status, Step};

/// An answer must show one in this many of the run's stages, but need not show more than `MOST_ASKED`.
const STAGES_PER_STATE: usize = 4;
const MOST_ASKED: usize = 6;
/// It may stop this many stages before the end, if they bind nothing.
const MOST_LEFT: usize = 3;

/// The steps that declare a variable, split a sequence or wait only prepare for others, and people skip them. So
/// they skip those of the library. Each other step starts a new *stage*.
#[derive(Clone, Serialize)]
pub struct Coverage {
    /// How many states are written.
    pub states: usize,
    /// How many steps and stages the run has, as far as it was followed.
    pub steps: u32,
    pub stages: usize,
    /// For how many stages the answer has a state with a stack and a store.
    pub stages_shown: usize,
    /// The step of the last such state.
    pub last_step: u32,
    /// What an answer needs besides, to be right.
    pub missing: Vec<String>,
}

fn starts_stage(run: &Machine, step: Step) -> bool {
    let prepares = matches!(
        run.rule(step),
        Rule::Sequence | Rule::Local | Rule::Suspend | Rule::Declare | Rule::Trigger
    );
    !prepares && !run.code().statement(run.history().popped(step).statement).library
}

impl Coverage {
    /// The run is in each state at its step.
    pub fn of(states: &[State], steps: &[Step], run: &Machine) -> Coverage {
        let starts: Vec<Step> =
            Step::all(Step(1)..=run.now()).filter(|&step| starts_stage(run, step)).collect();
        let stage_of = |step: Step| starts.partition_point(|&start| start <= step);
        let spells_store = |state: &State, step| {
            !state.store.items.is_empty() || (!state.store.partial && run.store().variables_until(step) == 0)
        };
        let binds_in = |steps| Step::all(steps).any(|step| !run.store().bound_in(step).is_empty());
        // A state need not spell out a store in which nothing was bound since the state before.
        let mut known = None::<Step>;
        let mut with_store = Vec::new();
        for (state, &step) in states.iter().zip(steps) {
            let is_unchanged = state.store.partial && known.is_some_and(|known| !binds_in(known + 1..=step));
            known = (spells_store(state, step) || is_unchanged).then_some(step);
            with_store.extend(known.map(|step| (state, step)));
        }
        let has_stack = |&(state, _): &(&State, Step)| !state.stacks.is_empty() || !state.more_threads;
        let shown: Vec<(&State, Step)> = with_store.iter().copied().filter(has_stack).collect();
        let mut stages: Vec<usize> = shown.iter().map(|&(_, step)| stage_of(step)).collect();
        stages.dedup();
        // A last state may give only its store, or only its empty stack if the one before has shown all the values.
        let last = with_store.last().map_or(Step::START, |&(_, step)| step);
        let asked = (starts.len() + 1).div_ceil(STAGES_PER_STATE).clamp(2, MOST_ASKED).min(starts.len() + 1);
        let binds_later = binds_in(last + 1..=run.now());
        let stops_early =
            run.status() != Status::Running && (binds_later || starts.len() - stage_of(last) > MOST_LEFT);
        let has_middle = |&(state, step): &(&State, Step)| {
            !state.stacks.is_empty() && (step > Step::START || starts.len() <= 1)
        };
        let missing = [
            (!shown.iter().any(has_middle))
                .then(|| "a state in the middle of the run, with its stack and its store".to_owned()),
            (stages.len() < asked).then(|| {
                format!("{}, of other stages of the run", counted(asked - stages.len(), "more state"))
            }),
            stops_early
                .then(|| format!("the end of the run: the stores stop at step {last} of {}", run.now())),
        ];
        Coverage {
            states: states.len(),
            steps: run.now().0,
            stages: starts.len() + 1,
            stages_shown: stages.len(),
            last_step: last.0,
            missing: missing.into_iter().flatten().collect(),
        }
    }

    pub fn text(&self) -> String {
        format!(
            "{} for {} of the {} in a run of {}",
            counted(self.states, "state"),
            self.stages_shown,
            counted(self.stages, "stage"),
            counted(self.steps as usize, "step")
        )
    }
}
