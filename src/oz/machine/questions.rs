//! What a reader can ask of the threads, the waits and the triggers of any state.

use std::ops::Range;

use super::history::nearest_outside;
use super::{Descent, Machine, Rule, SemanticStatement, State, Suspension, Thread, Trigger};
use crate::trace::{Step, ThreadId};

impl Machine {
    /// The number of the step being taken, or of the last one.
    pub fn now(&self) -> Step {
        self.now
    }

    pub fn rule(&self, step: Step) -> Rule {
        self.history.rule(step, &self.code)
    }

    /// How many threads have been created.
    pub fn thread_count(&self, step: Step) -> u32 {
        self.threads.count_while(|thread| thread.created <= step)
    }

    pub fn has_threads(&self) -> bool {
        self.threads.count() > 1
    }

    /// The threads, oldest first. Those that ended in earlier chapters are left out.
    pub fn threads(&self, step: Step) -> impl Iterator<Item = ThreadId> {
        self.threads
            .iter()
            .take_while(move |(_, thread)| thread.created <= step)
            .map(|(index, _)| ThreadId::from_index(index))
    }

    /// The same threads, each with its state.
    pub fn thread_states(&self, step: Step) -> impl Iterator<Item = (ThreadId, State)> {
        let state = move |thread: &Thread| thread.states.at(step).map_or(State::Ended, |&(_, state)| state);
        let made = self.threads.iter().take_while(move |(_, thread)| thread.created <= step);
        made.map(move |(index, thread)| (ThreadId::from_index(index), state(thread)))
    }

    /// Whether a statement of another thread made this thread. It is false once the thread has been collected.
    pub fn is_forked(&self, thread: ThreadId) -> bool {
        self.threads.get(thread.index()).is_some_and(|thread| thread.is_forked)
    }

    pub fn live_threads(&self, step: Step) -> impl Iterator<Item = ThreadId> {
        self.thread_states(step).filter(|(_, state)| !state.is_over()).map(|(thread, _)| thread)
    }

    /// The top frame of each stack now.
    pub fn tops(&self) -> impl Iterator<Item = SemanticStatement> {
        self.threads.items().iter().map(|thread| thread.top).filter(|top| !top.is_empty())
    }

    /// A thread that does not exist in that state counts as ended.
    #[inline]
    pub fn state(&self, step: Step, thread: ThreadId) -> State {
        let states = self.threads.get(thread.index()).map(|thread| &thread.states);
        states.and_then(|states| states.at(step)).map_or(State::Ended, |&(_, state)| state)
    }

    pub fn ended_in(&self, step: Step, thread: ThreadId) -> bool {
        self.thread(thread).states.at(step) == Some(&(step, State::Ended))
    }

    /// How many waits have begun by a state.
    pub fn suspension_count(&self, step: Step) -> usize {
        self.dataflow.suspensions.count_while(|wait| wait.step <= step) as usize
    }

    /// The numbers of the waits that have begun in this chapter.
    pub fn own_suspensions(&self) -> Range<usize> {
        self.dataflow.suspensions.first_new() as usize..self.dataflow.suspensions.count() as usize
    }

    pub fn suspension(&self, index: u32) -> &Suspension {
        &self.dataflow.suspensions[index]
    }

    /// The waits, in order of step. Those that ended in earlier chapters are left out.
    pub fn suspensions(&self) -> &[Suspension] {
        self.dataflow.suspensions.items()
    }

    /// Where a thread waits, if it does.
    pub fn wait_of(&self, step: Step, thread: ThreadId) -> Option<&Suspension> {
        match self.state(step, thread) {
            State::Waiting(index) => Some(self.suspension(index)),
            _ => None,
        }
    }

    /// The nearest steps of the chapter that changed μ, or began or ended a wait, before the state `first` and after
    /// the state `last`. There are at most `most` of each sort on each side, in no order.
    pub fn notable_outside(&self, first: Step, last: Step, most: usize) -> impl Iterator<Item = Step> {
        let waits = nearest_outside(self.suspensions(), |wait| wait.step, [first, last], most);
        waits
            .filter(|&step| step > self.history.first())
            .chain(self.history.changes_outside(first, last, most))
    }

    /// The wait that a step has begun, with its index.
    pub fn wait_begun_by(&self, step: Step) -> Option<(usize, &Suspension)> {
        let State::Waiting(index) = self.state(step.max(self.history.first()), self.history.thread(step))
        else {
            return None;
        };
        Some((index as usize, self.suspension(index))).filter(|(_, wait)| wait.step == step)
    }

    pub fn has_triggers(&self) -> bool {
        self.dataflow.triggers.count() > 0
    }

    pub fn trigger(&self, index: u32) -> &Trigger {
        &self.dataflow.triggers[index]
    }

    /// The triggers that this chapter has made, oldest first, whether they have left τ or not.
    pub fn own_triggers(&self) -> &[Trigger] {
        let all = self.dataflow.triggers.items();
        &all[all.partition_point(|trigger| trigger.created <= self.history.first())..]
    }

    /// The threads that were created after a state, oldest first.
    pub fn threads_after(&self, step: Step) -> impl Iterator<Item = (ThreadId, &Thread)> {
        (self.thread_count(step)..self.threads.count())
            .map(|index| (ThreadId::from_index(index), &self.threads[index]))
    }

    /// Where a thread comes from. Gives None if the thread has been collected.
    #[inline]
    pub fn descent(&self, thread: ThreadId) -> Option<Descent> {
        self.threads.get(thread.index()).map(|thread| thread.descent)
    }

    /// The triggers of τ, newest first. Only the last `most` that have been made are looked at.
    pub fn newest_triggers(&self, step: Step, most: usize) -> impl Iterator<Item = &Trigger> {
        let all = self.dataflow.triggers.items();
        let made = &all[..all.partition_point(|trigger| trigger.created <= step)];
        made.iter().rev().take(most).filter(move |trigger| trigger.fired.is_none_or(|fired| fired > step))
    }

    /// τ, oldest first, with the index of each.
    pub fn triggers(&self, step: Step) -> impl DoubleEndedIterator<Item = (u32, &Trigger)> {
        let made = self.dataflow.triggers.items().partition_point(|trigger| trigger.created <= step);
        self.dataflow
            .triggers
            .first(made)
            .filter(move |(_, trigger)| trigger.fired.is_none_or(|fired| fired > step))
    }
}
