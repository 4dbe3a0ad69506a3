//! When a chapter ends, and when a command gives up on a run.

use super::Run;
use crate::trace::{DEFAULT_MAX_STEPS, Limit, Options, Status, Step, UNBROKEN_STEPS};

/// A chapter is long enough with so many steps or so many bytes. It then stays in the processor's cache.
const STEPS: Step = 1 << 17;
const BYTES: usize = 3 << 19;
/// With more alive, it is up to so many times as long, so that more has died by its end.
const BYTES_PER_SCALE: usize = 1 << 18;
const MOST_SCALE: usize = 4;
/// On the screen, a run that fits in a lesson is one chapter.
const LESSON: Step = 1 << 20;
/// How often the head is looked at.
const STRIDE: Step = 1 << 10;
/// Chapters differ in length by up to so many strides, so that two soon end at the same point of any loop.
const JITTER: u32 = 16;
/// A chapter grows by so many times what its end will copy, which keeps copying a small share of the time.
const GROWTH: usize = 3;
/// A collection is full once the chapters since the last such have grown by so many times what they start with,
/// or start with so many times what that one left.
const GROWTH_TO_FULL_COLLECTION: usize = 24;
const RISE_TO_FULL_COLLECTION: usize = 32;
/// Past [`UNBROKEN_STEPS`], a command gives up on a run that has printed so many lines.
const MOST_LINES: usize = 500_000;
/// It also asks this often whether the run is proved to be endless.
const STEPS_PER_PROOF: Step = 20 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// The usual length of a chapter, and the least distance between two checkpoints.
    pub steps: Step,
    /// The first chapter has at least so many, if the memory allows.
    pub unbroken: Step,
    /// Whether a run with no limit from the user is given up on.
    pub gives_up: bool,
}

impl Pace {
    pub const SCREEN: Pace = Pace { steps: STEPS, unbroken: LESSON, gives_up: false };
    pub const COMMAND: Pace = Pace { steps: STEPS, unbroken: 0, gives_up: true };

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
        if self.last() < DEFAULT_MAX_STEPS { next.min(DEFAULT_MAX_STEPS) } else { next }
    }

    pub(super) fn is_due(&self) -> bool {
        let index = self.entries.len() - 1;
        let memory = self.memory();
        let start = &self.entries[index];
        let bytes = self.head.bytes();
        let steps = self.last() - start.first;
        let growth = bytes.saturating_sub(start.bytes);
        let jitter = fastrand::Rng::with_seed(index as u64).u32(..JITTER.min(self.pace.steps));
        let scale =
            if self.pace.is_hasty() { 1 } else { (1 + start.bytes / BYTES_PER_SCALE).min(MOST_SCALE) };
        let is_long = steps >= scale as Step * self.pace.steps + jitter * self.stride();
        match () {
            () if steps == 0 || !self.last().is_multiple_of(self.stride()) || bytes < self.retry_at_bytes => {
                false
            }
            () if self.last() <= self.pace.unbroken && index == 0 => bytes >= memory - memory / 16,
            () if self.pace.is_hasty() => is_long,
            () if bytes >= memory / 2 => growth >= memory / 8,
            () => {
                growth >= GROWTH * start.copied
                    && (is_long || growth >= scale * BYTES + (jitter as usize) * (BYTES >> 6))
            }
        }
    }

    /// How much the chapters have grown since the last full collection.
    pub(super) fn grown(&self) -> usize {
        self.entries.last().map_or(0, |start| start.since.1 + self.head.bytes().saturating_sub(start.bytes))
    }

    pub(super) fn needs_full_collection(&self) -> bool {
        let start = &self.entries[self.entries.len() - 1];
        match self.pace.is_hasty() {
            true => !self.last().is_multiple_of(3),
            false => {
                self.grown() >= GROWTH_TO_FULL_COLLECTION * start.bytes
                    || start.bytes
                        >= (RISE_TO_FULL_COLLECTION * start.since.0).min(self.memory() / 8 + start.since.0)
                    || self.head.bytes() >= self.memory() / 2
            }
        }
    }

    /// With more than this alive, there is no room for a copy.
    pub(super) fn most_alive(&self) -> usize {
        self.memory() / 3
    }

    pub(super) fn postpone_collection(&mut self) {
        self.retry_at_bytes = self.head.bytes() + self.memory() / 6;
        self.thin_out(0);
    }

    pub(super) fn reason_to_give_up(&self) -> Option<Limit> {
        let last = self.last();
        match () {
            () if !self.pace.gives_up || last < UNBROKEN_STEPS || self.head.options().max_steps.is_some() => {
                None
            }
            () if self.status() != Status::Running => None,
            () if last >= DEFAULT_MAX_STEPS => Some(Limit::Steps),
            () if last.is_multiple_of(STEPS_PER_PROOF) && self.head.is_endless() => Some(Limit::Endless),
            () if last.is_multiple_of(64 * STRIDE) && self.head.counts(last).lines > MOST_LINES => {
                Some(Limit::Output)
            }
            () => None,
        }
    }
}
