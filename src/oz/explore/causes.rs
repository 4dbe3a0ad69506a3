//! Which of the things that threads share decide the outcome.
//!
//! Each run of the search uses each shared thing in some order. A thing makes no difference if the orders of the
//! others already tell the outcome of every run.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet, FxHasher};

use super::Outcome;
use super::marks::Marks;
use crate::oz::OzRecording;
use crate::oz::machine::{Effects, Machine, Reason, Rule, Suspension};
use crate::oz::recording::traffic::accesses::Deed;
use crate::source::Span;
use crate::trace::{Status, Step};

/// How many different runs are kept as evidence.
const MOST_RUNS: usize = 20_000;

/// Something that threads use in some order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Shared {
    Output,
    Locks,
    /// The cells, ports, objects or tables that are made at one place.
    Entities(Span),
    /// The variables whose binding races with a look at them, or with another binding.
    Variables,
}

/// For each shared thing, a hash of the order of its uses.
type Orders = BTreeMap<Shared, u64>;

#[derive(Default)]
pub struct Evidence {
    /// Each run, with a hash of its outcome.
    runs: FxHashSet<(Orders, u64)>,
    /// For each thing, the first step at which a second thread has used it.
    contested: FxHashMap<Shared, Step>,
    has_deadlock: bool,
}

/// The output, the lock or the entity that a step uses.
pub fn shared_in(recording: &OzRecording, step: Step) -> Option<Shared> {
    let machine = &recording.machine;
    match machine.rule(step) {
        Rule::Sequence | Rule::Local | Rule::Trigger | Rule::Declare | Rule::Feed => return None,
        Rule::Suspend => {
            let (_, wait) = machine.wait_begun_by(step)?;
            return is_stuck_at_lock(wait).then_some(Shared::Locks);
        }
        _ => {}
    }
    let Some(access) = recording.access(step) else {
        return effects_of(machine, step).contains(Effects::PRINT).then_some(Shared::Output);
    };
    match access.deed {
        Deed::Frees => None,
        Deed::Takes => Some(Shared::Locks),
        _ => {
            let creation = machine.history().popped(recording.creation_of(access.entity)?);
            Some(Shared::Entities(machine.site(creation)))
        }
    }
}

fn is_stuck_at_lock(wait: &Suspension) -> bool {
    matches!(wait.reason, Reason::Lock(_)) && wait.woken.is_none()
}

fn effects_of(machine: &Machine, step: Step) -> Effects {
    machine.effects(machine.history().popped(step), step).0
}

impl Evidence {
    /// Notes the run that has just been made.
    pub fn add(&mut self, recording: &OzRecording, marks: &Marks, outcome: &Outcome) {
        if self.runs.len() >= MOST_RUNS {
            return;
        }
        let machine = &recording.machine;
        let history = machine.history();
        let mut first_users = FxHashMap::default();
        let mut orders = BTreeMap::<Shared, FxHasher>::new();
        for step in Step::all(Step(1)..=recording.last()) {
            let thread = history.thread(step);
            // An order tells who came when, and not what they did then: that may already be the outcome.
            if let Some(shared) = shared_in(recording, step) {
                let only_reads = recording.access(step).is_some_and(|it| it.deed == Deed::Reads);
                (thread, only_reads).hash(orders.entry(shared).or_default());
                if *first_users.entry(shared).or_insert(thread) != thread {
                    let first = self.contested.entry(shared).or_insert(step);
                    *first = step.min(*first);
                }
            }
            if !marks.statements.is_empty() && !history.only_pushed(step) {
                let binds = marks.statements.contains_key(&history.popped(step).statement);
                if binds || effects_of(machine, step).contains(Effects::PEEK) {
                    binds.then_some(thread).hash(orders.entry(Shared::Variables).or_default());
                }
            }
        }
        self.has_deadlock |=
            outcome.status == Status::Suspended && machine.suspensions().iter().any(is_stuck_at_lock);
        let orders = orders.into_iter().map(|(shared, order)| (shared, order.finish())).collect();
        self.runs.insert((orders, FxBuildHasher.hash_one(outcome)));
    }

    /// The things whose order makes a difference. With one outcome there is none.
    pub fn causes(&self) -> Vec<Shared> {
        let mut causes: Vec<Shared> =
            self.runs.iter().flat_map(|(orders, _)| orders.keys().copied()).collect();
        // What is contested later may only follow from what was contested earlier, so it is tried first.
        let first_contest = |shared| self.contested.get(&shared).copied().unwrap_or(Step::MAX);
        causes.sort_by_key(|&shared| {
            (matches!(shared, Shared::Entities(_)), Reverse(first_contest(shared)), shared)
        });
        causes.dedup();
        let outcomes: FxHashSet<u64> = self.runs.iter().map(|&(_, outcome)| outcome).collect();
        let explains_deadlock = self.has_deadlock && outcomes.len() > 1;
        for shared in causes.clone() {
            let rest: Vec<Shared> = causes.iter().copied().filter(|&other| other != shared).collect();
            if !(shared == Shared::Locks && explains_deadlock) && self.tells_outcome(&rest) {
                causes = rest;
            }
        }
        causes
    }

    fn tells_outcome(&self, things: &[Shared]) -> bool {
        let mut outcomes = FxHashMap::default();
        self.runs.iter().all(|(orders, outcome)| {
            let key: Vec<Option<u64>> = things.iter().map(|shared| orders.get(shared).copied()).collect();
            outcomes.entry(key).or_insert(outcome) == &outcome
        })
    }
}
