//! When a chapter ends, and when a command gives up on a run.

use super::{Run, SinceFull};
use crate::trace::{DEFAULT_MAX_STEPS, Limit, Options, Status, Step, UNBROKEN_STEPS};

/// A chapter may be one usual length longer for each this many bytes that are alive at its start.
const BYTES_PER_SCALE: usize = 1 << 18;
/// On the screen, a run of up to this many steps is one chapter, so none of its variables is collected.
const LESSON: u32 = 1 << 20;
/// Chapters differ in length by up to this many strides, so that two soon end at the same point of any loop.
const JITTER: u32 = 16;
/// A collection is full if the chapters have grown by this many times the head's starting size since the last
/// full one.
const GROWTH_TO_FULL_COLLECTION: usize = 24;
/// It is also full if the head starts with this many times the bytes that the last full one left.
const RISE_TO_FULL_COLLECTION: usize = 32;
/// A chapter that takes this share of the memory can still be copied and collected.
const LARGEST_KEPT_SHARE: usize = 6;
/// Past [`UNBROKEN_STEPS`], a command gives up on a run that has printed this many lines.
const MOST_LINES: usize = 500_000;
/// It also asks this often whether the run is proved to be endless.
const STEPS_PER_PROOF: u32 = 20 << 20;
/// A command counts the lines of output this often.
const STEPS_PER_COUNT: u32 = 1 << 16;

/// The sizes that settle where chapters end. Tests pass in small ones, so that a short run has many chapters.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// A chapter is long enough with this many steps. It is also the least distance between two checkpoints.
    pub steps: u32,
    /// A chapter is also long enough when it has grown by this many bytes.
    pub bytes: usize,
    /// With much alive, a chapter is up to this many times as long, so that more has died by its end.
    pub most_scale: usize,
    /// A chapter grows by this many times what its end will copy, which keeps copying a small share of the time.
    pub growth: usize,
    /// A chapter becomes due only at a multiple of this many steps.
    pub stride: u32,
    /// Whether a chapter that is due first [runs to a boundary](crate::trace::Chapter::run_to_boundary).
    pub ends_at_boundary: bool,
    /// After this many partial collections in a row, the next one is full.
    pub most_partial: usize,
    /// The first chapter has at least this many steps, if the memory allows.
    pub unbroken: u32,
    /// Whether a run with no limit from the user is given up on.
    pub gives_up: bool,
    /// Whether each chapter gets a summary. Without those, nothing can search the run or chart it.
    pub summarises: bool,
    /// The checkpoints may take one part in so many of the memory.
    pub checkpoint_share: usize,
    /// The most bytes of chapters that a jump should have to run again. A larger chapter stays in memory if there is
    /// room, and a checkpoint is made when smaller ones add up to this.
    pub jump_bytes: usize,
}

impl Pace {
    /// A chapter of this size stays in the processor's cache.
    pub const COMMAND: Pace = Pace {
        steps: 1 << 17,
        bytes: 3 << 19,
        most_scale: 4,
        growth: 3,
        stride: 1 << 10,
        ends_at_boundary: true,
        most_partial: usize::MAX,
        unbroken: 0,
        gives_up: true,
        summarises: true,
        checkpoint_share: 8,
        jump_bytes: usize::MAX,
    };
    pub const SCREEN: Pace = Pace {
        unbroken: LESSON,
        gives_up: false,
        checkpoint_share: 4,
        jump_bytes: 12 << 20,
        ..Pace::COMMAND
    };

    /// A trace lists all the variables for as long as that is possible.
    pub fn of_trace(options: &Options) -> Pace {
        Pace { unbroken: options.max_steps.unwrap_or(UNBROKEN_STEPS), ..Pace::COMMAND }
    }
}

impl Run {
    /// The next step at which the run checks whether to end the chapter or give up. These steps are fixed, so
    /// that the chapters do not depend on how the recording is sliced.
    pub(super) fn next_check(&self) -> Step {
        let last = self.last();
        let next = last.multiple_after(self.pace.stride);
        if last < Step(DEFAULT_MAX_STEPS) { next.min(Step(DEFAULT_MAX_STEPS)) } else { next }
    }

    pub(super) fn is_due(&self) -> bool {
        let pace = self.pace;
        let index = self.entries.len() - 1;
        let memory = self.memory();
        let start = &self.entries[index];
        let bytes = self.head.bytes();
        let last = self.last();
        let steps = last - start.first;
        let growth = bytes.saturating_sub(start.bytes);
        let jitter = fastrand::Rng::with_seed(index as u64).u32(..JITTER.min(pace.steps));
        let scale = (1 + start.bytes / BYTES_PER_SCALE).min(pace.most_scale);
        let is_long = steps >= scale as u32 * pace.steps + jitter * pace.stride;
        let is_large = growth >= scale * pace.bytes + (jitter as usize) * (pace.bytes >> 6);
        if steps == 0 || !last.is_multiple_of(pace.stride) || bytes < self.retry_at_bytes {
            false
        } else if last <= Step(pace.unbroken) && index == 0 {
            bytes >= memory - memory / 16
        } else if bytes >= memory / 2 {
            growth >= memory / 8
        } else if start.bytes >= pace.jump_bytes {
            // It will be kept whole, with a copy of all that is alive, so it should add as much of its own.
            growth >= start.bytes
                && (growth >= pace.growth * start.copied || bytes >= memory / LARGEST_KEPT_SHARE)
        } else {
            growth >= pace.growth * start.copied && (is_long || is_large)
        }
    }

    /// How much the chapters have grown since the last full collection.
    pub(super) fn grown(&self) -> usize {
        let start = &self.entries[self.entries.len() - 1];
        start.since_full.grown + self.head.bytes().saturating_sub(start.bytes)
    }

    pub(super) fn needs_full_collection(&self) -> bool {
        let start = &self.entries[self.entries.len() - 1];
        let SinceFull { bytes_then, partial_collections, .. } = start.since_full;
        partial_collections >= self.pace.most_partial
            || self.grown() >= GROWTH_TO_FULL_COLLECTION * start.bytes
            || start.bytes >= (RISE_TO_FULL_COLLECTION * bytes_then).min(self.memory() / 8 + bytes_then)
            || self.head.bytes() >= self.memory() / 2
    }

    pub(super) fn postpone_collection(&mut self) {
        self.retry_at_bytes = self.head.bytes() + self.memory() / 6;
    }

    pub(super) fn reason_to_give_up(&self) -> Option<Limit> {
        let last = self.last();
        let may_give_up =
            self.pace.gives_up && last >= Step(UNBROKEN_STEPS) && self.head.options().max_steps.is_none();
        if !may_give_up || self.status() != Status::Running {
            None
        } else if last >= Step(DEFAULT_MAX_STEPS) {
            Some(Limit::Steps)
        } else if last.is_multiple_of(STEPS_PER_PROOF) && self.head.is_endless() {
            Some(Limit::Endless)
        } else if last.is_multiple_of(STEPS_PER_COUNT) && self.head.counts(last).lines > MOST_LINES {
            Some(Limit::Output)
        } else {
            None
        }
    }
}
