//! Finding out that the threads which can move will go round and round.
//!
//! Now and then the machine reviews its last steps. If every thread that can move is in an endless loop, and one
//! of those is a busy wait, the next section starts. If the loops only repeat themselves, the run stops.

mod drift;
mod round;
mod steps;

pub use round::Round;
use round::{Doubt, Guess, prove};

use super::scheduler::STEPS_PER_CHECK;
use super::{Machine, Rule};
use crate::oz::kernel::StatementId;
use crate::oz::store::Value;
use crate::trace::{Limit, Step, ThreadId, WORK_PER_STEP};

/// A section is first reviewed after so many steps, and then after twice as many each time.
/// A thread stops for each check of the limits anyway, so a review at such a step costs no extra stop.
const FIRST_GAP: u32 = 4 * STEPS_PER_CHECK;
const LONGEST_GAP: u32 = 1 << 20;
/// While a section has yet to start, a review must come before two checkpoints can prove a loop.
const LONGEST_GAP_BEFORE_SECTION: u32 = 1 << 17;
/// A review reads so many of the last steps.
const REVIEWED: u32 = 1 << 12;
/// So many steps are read for a run that has stopped, or has gone on for very long.
const STUDIED: u32 = 1 << 16;
/// For each of those steps, the attempts at a proof may read so many steps and parts of values in all.
const READ_PER_STEP: usize = 4;
/// With more threads that can move, some would have had no turn in the steps that are read.
const MOST_THREADS: usize = 64;
/// The calls of so many statements are tried as the start of a round, and so many of the latest of each.
const MOST_STATEMENTS: usize = 6;
const MOST_CALLS: usize = 3;
/// An endless recursion whose values change may grow to this depth, so that its stack can be watched.
const DEEP: u32 = 10_000;

/// When the next review is due.
#[derive(Clone, Copy)]
pub struct Reviews {
    pub next: Step,
    gap: u32,
    /// The state in which the last section or feed was about to start. A review looks no further back.
    since: Step,
}

impl Reviews {
    /// The reviews of a section that starts after this state.
    pub fn after(step: Step) -> Reviews {
        Reviews { next: step.multiple_after(FIRST_GAP), gap: FIRST_GAP, since: step }
    }
}

impl Machine {
    #[cold]
    pub(super) fn review(&mut self) {
        let has_more = self.scheduler.has_more_to_start();
        let Reviews { gap, since, .. } = self.reviews;
        let longest = if has_more { LONGEST_GAP_BEFORE_SECTION } else { LONGEST_GAP };
        self.reviews = Reviews { next: self.now.saturating_add(gap), gap: (2 * gap).min(longest), since };
        // A user who has set a limit gets the steps up to it. A decision could change anything.
        let may_stop = self.options.max_steps.is_none() && !self.scheduler.has_decisions();
        if (!has_more && !may_stop) || self.now < self.options.proofs_from {
            return;
        }
        let Some(rounds) = self.rounds(REVIEWED.min(self.now - since)) else { return };
        if has_more && !self.holds_up_the_rest(&rounds) {
            return;
        }
        match self.busy_waiter(&rounds).filter(|_| has_more) {
            Some(thread) => self.scheduler.start_beside(thread),
            None if may_stop && rounds.iter().all(|round| self.shows_nothing_new(round)) => {
                self.ending.limit = Some(Limit::Endless)
            }
            None => {}
        }
    }

    /// The state that a chapter should reach before it ends, so that the coming review finds its steps there.
    /// Otherwise the step at which a section starts would depend on where the chapters end.
    pub fn end_of_review(&self) -> Option<Step> {
        let next = self.reviews.next;
        (self.scheduler.has_more_to_start() && next < self.now.saturating_add(REVIEWED)).then_some(next)
    }

    /// A round for each thread that can move, if it is proved that the run never ends.
    pub fn endless_rounds(&self) -> Option<Vec<Round>> {
        let rounds = self.rounds(STUDIED).filter(|_| self.now >= Step(FIRST_GAP))?;
        let is_final = self.holds_up_the_rest(&rounds) && self.busy_waiter(&rounds).is_none();
        (is_final || !self.scheduler.has_more_to_start()).then_some(rounds)
    }

    /// Whether the last calls that a statement has made bring a value nearer to where a test of it changes.
    pub fn nears_an_end(&self, thread: ThreadId, statement: StatementId) -> bool {
        let steps = self.history.steps_of(thread, self.now.saturating_sub(STUDIED).max(self.history.first()));
        self.enclosing_calls(&steps).iter().any(|calls| {
            let round = &steps[calls[1]..=calls[0]];
            self.history.popped(round[0]).statement == statement
                && matches!(prove(self, round, true, &mut { STUDIED as usize }), Err(Doubt::NearsAnEnd))
        })
    }

    /// Whether the loops keep the next section or feed from starting in the usual way.
    fn holds_up_the_rest(&self, rounds: &[Round]) -> bool {
        let is_section = |thread| self.scheduler.section_threads().last() == Some(&thread);
        !self.scheduler.has_sections() || rounds.iter().any(|round| !round.sleeps || is_section(round.thread))
    }

    /// A thread whose loop another could end: by changing what it looks at, or through the value that names it.
    fn busy_waiter(&self, rounds: &[Round]) -> Option<ThreadId> {
        let can_be_ended =
            |round: &&Round| round.poll.is_some() || self.thread_values.handles.contains_key(&round.thread);
        rounds.iter().find(can_be_ended).map(|round| round.thread)
    }

    fn shows_nothing_new(&self, round: &Round) -> bool {
        let depth = |call: Step| self.depth(self.history.popped(call));
        let is_deep = depth(round.next_call) > depth(round.first_call).max(DEEP);
        // A number that grows in each round makes the steps slower and slower.
        let is_slow = self.work > WORK_PER_STEP * u64::from(self.now);
        !(round.prints || round.sleeps || round.writes) && (round.repeats || is_deep || is_slow)
    }

    /// An endless round for each thread that is runnable or asleep, found among so many of the last steps.
    fn rounds(&self, window: u32) -> Option<Vec<Round>> {
        // Under dynamic scoping a call passes on more than its arguments.
        if self.dynamic.is_on || self.ending.exit.is_some() {
            return None;
        }
        let threads = self.scheduler.active_threads(MOST_THREADS).filter(|all| !all.is_empty())?;
        let start = self.now.saturating_sub(window).max(self.history.first());
        let mut budget = READ_PER_STEP * window as usize;
        threads.iter().map(|&thread| self.round_of(thread, start, threads.len() == 1, &mut budget)).collect()
    }

    fn round_of(&self, thread: ThreadId, start: Step, is_alone: bool, budget: &mut usize) -> Option<Round> {
        if self.thread(thread).held || self.thread(thread).injected != Value::ABSENT {
            return None;
        }
        let steps = self.history.steps_of(thread, start);
        for calls in self.enclosing_calls(&steps) {
            let (&next, earlier) = calls.split_first()?;
            let is_repeated = |&&first: &&usize| Guess::of(self, steps[first], steps[next]).repeats();
            for &first in earlier.iter().find(is_repeated).into_iter().chain(earlier.iter().take(MOST_CALLS))
            {
                if let Ok(round) = prove(self, &steps[first..=next], is_alone, budget) {
                    return Some(round);
                }
            }
        }
        None
    }

    /// The positions of the calls that have not returned by the last of a thread's steps. Each group has
    /// two or more that one statement has made, and the latest comes first.
    fn enclosing_calls(&self, steps: &[Step]) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut lowest = u32::MAX;
        for (position, &step) in steps.iter().enumerate().rev() {
            let frame = self.history.popped(step);
            let depth = self.depth(frame);
            if depth <= lowest && self.rule(step) == Rule::Apply {
                let is_own = |group: &&mut Vec<usize>| {
                    self.history.popped(steps[group[0]]).statement == frame.statement
                };
                match groups.iter_mut().rev().take(4 * MOST_STATEMENTS).find(is_own) {
                    Some(group) => group.push(position),
                    None => groups.push(vec![position]),
                }
            }
            lowest = lowest.min(depth);
        }
        groups.retain(|group| group.len() > 1);
        groups.truncate(MOST_STATEMENTS);
        groups
    }
}
