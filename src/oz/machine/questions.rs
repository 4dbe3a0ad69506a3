//! What a reader can ask of the threads, the waits and the triggers of any state.

use super::{Machine, Rule, State, Suspension, Trigger};
use crate::trace::{Limit, Step, ThreadId};

impl Machine {
    /// The number of the step being taken, or of the last one.
    pub fn now(&self) -> Step {
        self.now
    }

    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// The name of the unsupported thing that has stopped the run.
    pub fn lacking(&self) -> Option<&str> {
        self.lacking.as_deref()
    }

    /// The argument of `Application.exit`, and the step that called it.
    pub fn exit(&self) -> Option<(i64, Step)> {
        self.exit
    }

    /// Whether a limit or an exit has cut the run short.
    pub fn is_stopped(&self) -> bool {
        self.limit.is_some() || self.exit.is_some()
    }

    pub fn rule(&self, step: Step) -> Rule {
        self.history.rule(step, &self.code)
    }

    /// How many threads have been created.
    pub fn thread_count(&self, step: Step) -> ThreadId {
        self.threads.partition_point(|thread| thread.created <= step) as ThreadId
    }

    pub fn has_threads(&self) -> bool {
        self.threads.len() > 1
    }

    /// In order of age.
    pub fn threads(&self, step: Step) -> impl Iterator<Item = ThreadId> {
        1..=self.thread_count(step)
    }

    /// A thread that does not exist in that state counts as ended.
    pub fn state(&self, step: Step, thread: ThreadId) -> State {
        let states = self.threads.get((thread as usize).wrapping_sub(1)).map(|thread| &thread.states);
        states.and_then(|states| states.at(step)).map_or(State::Ended, |&(_, state)| state)
    }

    pub fn ended_in(&self, step: Step, thread: ThreadId) -> bool {
        self.thread(thread).states.at(step) == Some(&(step, State::Ended))
    }

    pub fn suspension_count(&self) -> usize {
        self.suspensions.len()
    }

    pub fn suspension(&self, index: u32) -> &Suspension {
        &self.suspensions[index as usize]
    }

    /// In order of step.
    pub fn suspensions(&self) -> &[Suspension] {
        &self.suspensions
    }

    /// Where a thread waits, if it does.
    pub fn wait_of(&self, step: Step, thread: ThreadId) -> Option<&Suspension> {
        match self.state(step, thread) {
            State::Waiting(index) => Some(self.suspension(index)),
            _ => None,
        }
    }

    pub fn has_triggers(&self) -> bool {
        !self.triggers.is_empty()
    }

    pub fn trigger(&self, index: u32) -> &Trigger {
        &self.triggers[index as usize]
    }

    /// τ, oldest first, with the index of each.
    pub fn triggers(&self, step: Step) -> impl DoubleEndedIterator<Item = (u32, &Trigger)> {
        let made = &self.triggers[..self.triggers.partition_point(|trigger| trigger.created <= step)];
        (0..made.len() as u32)
            .zip(made)
            .filter(move |(_, trigger)| trigger.fired.is_none_or(|fired| fired > step))
    }
}
