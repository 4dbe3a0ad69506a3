//! When a chapter ends, and when a command gives up on a run.

use super::Run;
use crate::trace::{Limit, Options, PATIENCE, Status, Step, UNBROKEN_STEPS};

/// The least length of a chapter. It is run again in about a millisecond, within the processor's cache.
const STEPS: Step = 1 << 18;
/// How often the head is looked at.
const STRIDE: Step = 1 << 10;
/// Chapters differ in length by up to so many strides, so that two soon end at the same point of any loop.
const JITTER: u32 = 32;
/// A chapter grows by so many times its checkpoint, which keeps copying a small share of the time.
const GROWTH: usize = 3;
/// Steps that make large things end a chapter early.
const MOST_GROWTH: usize = 32 << 20;
/// Past [`UNBROKEN_STEPS`], a command gives up on a run that has printed so many lines.
const MOST_LINES: usize = 500_000;

#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// The least length of a chapter.
    pub steps: Step,
    /// The first chapter has at least so many, if the memory allows.
    pub unbroken: Step,
    /// Whether a run with no limit from the user is given up on.
    pub gives_up: bool,
}

impl Pace {
    pub const SCREEN: Pace = Pace { steps: STEPS, unbroken: 0, gives_up: false };
    pub const COMMAND: Pace = Pace { gives_up: true, ..Pace::SCREEN };

    /// A trace lists all the variables for as long as that is possible.
    pub fn of_trace(options: &Options) -> Pace {
        Pace { unbroken: options.max_steps.unwrap_or(UNBROKEN_STEPS), ..Pace::COMMAND }
    }

    /// Whether chapters are as short as only a test wants them.
    pub(super) fn is_hasty(self) -> bool {
        self.steps < STRIDE
    }
}

impl Run {
    pub(super) fn memory(&self) -> usize {
        usize::try_from(self.head.options().max_memory).unwrap_or(usize::MAX)
    }

    fn stride(&self) -> Step {
        if self.pace.is_hasty() { 1 } else { STRIDE }
    }

    /// The looks are at fixed steps, so that the chapters do not depend on how the recording is sliced.
    pub(super) fn next_look(&self) -> Step {
        let next = (self.last() / self.stride() + 1) * self.stride();
        if self.last() < PATIENCE { next.min(PATIENCE) } else { next }
    }

    pub(super) fn is_due(&self) -> bool {
        let (index, memory) = (self.entries.len() - 1, self.memory());
        let (start, bytes) = (&self.entries[index], self.head.bytes());
        let (steps, growth) = (self.last() - start.first, bytes.saturating_sub(start.bytes));
        let is_long = || {
            steps
                >= self.pace.steps
                    + fastrand::Rng::with_seed(index as u64).u32(..JITTER.min(self.pace.steps))
                        * self.stride()
        };
        match () {
            () if steps == 0 || !self.last().is_multiple_of(self.stride()) || bytes < self.patience => false,
            () if self.last() <= self.pace.unbroken && index == 0 => bytes >= memory - memory / 16,
            () if self.pace.is_hasty() => is_long(),
            () if bytes >= memory / 2 => growth >= start.bytes / 2,
            () => growth >= GROWTH * start.bytes && (growth >= MOST_GROWTH || is_long()),
        }
    }

    /// With more than this alive, there is no room for a chapter beside its checkpoint.
    pub(super) fn largest_checkpoint(&self) -> usize {
        self.memory() / 3
    }

    pub(super) fn put_off(&mut self) {
        self.patience = self.head.bytes() + self.memory() / 6;
        self.thin_out(self.entries.len() - 1);
    }

    pub(super) fn lost_patience(&self) -> Option<Limit> {
        let last = self.last();
        match () {
            () if !self.pace.gives_up || last < UNBROKEN_STEPS || self.head.options().max_steps.is_some() => {
                None
            }
            () if self.status() != Status::Running => None,
            () if last >= PATIENCE => Some(Limit::Steps),
            () if last.is_multiple_of(64 * STRIDE) && self.head.output_count(last) > MOST_LINES => {
                Some(Limit::Output)
            }
            () => None,
        }
    }
}
