//! What ends a run that does not end by itself.

use super::{FrontEnd, Options, Step};

/// Without a limit from the user, a command gives up after this many steps. The screen goes on.
pub const DEFAULT_MAX_STEPS: u32 = 1_000_000_000;
/// Steps are numbered in 32 bits.
pub const HIGHEST_MAX_STEPS: u32 = 4_000_000_000;
/// A run that is not divided into chapters gives up after this many steps.
pub const UNBROKEN_STEPS: u32 = 20_000_000;
pub const DEFAULT_MAX_MEMORY: u64 = 1 << 30;
const USUAL_OVERHEAD: u64 = 32 << 20;
/// Releases that saved replays of version 2 counted less of the memory, and so ran further. Such a replay may use
/// this many times its limit, until the run has passed its last place.
const OLDER_REPLAY_FACTOR: u64 = 3;
/// Beyond this, 32-bit indices would run out.
pub const HIGHEST_MAX_MEMORY: u64 = 8 << 30;
/// How many elements or words a run may visit for each step that its limit allows. Without a limit, it may
/// also visit `WORK_PER_STEP_TAKEN` for each step that it has taken.
pub const WORK_PER_STEP: u64 = 25;
const WORK_PER_STEP_TAKEN: u64 = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    /// The steps were few enough, but walked over too much data. See [`Options::max_work`].
    Work,
    Memory,
    /// One integer would have had more than [`Options::max_integer_bits`].
    Integer,
    /// A step needed a part of the language that is left out.
    Unsupported,
    /// The run has come back to a state that it was in before the last chapter.
    Loop,
    /// The last steps prove that the run never ends.
    Endless,
    /// The run is very long, and keeps printing.
    Output,
    /// The user has stopped the run.
    Interrupt,
}

impl Limit {
    /// The flag that raises it, if the user can give one.
    pub fn flag(self, options: &Options) -> Option<&'static str> {
        match self {
            _ if options.front_end == FrontEnd::Page => None,
            Limit::Steps | Limit::Work | Limit::Output => Some("--max-steps"),
            Limit::Memory | Limit::Integer => Some("--max-memory"),
            Limit::Loop | Limit::Endless | Limit::Interrupt | Limit::Unsupported => None,
        }
    }

    /// Whether the options make it lower than it usually is.
    pub fn is_lowered(self, options: &Options) -> bool {
        match self {
            Limit::Steps | Limit::Work => options.max_steps.is_some_and(|steps| steps < DEFAULT_MAX_STEPS),
            Limit::Memory | Limit::Integer => options.max_memory < DEFAULT_MAX_MEMORY,
            _ => false,
        }
    }
}

impl Options {
    /// What is left of the memory allowed at a step, beside the process itself and the gaps that the allocator leaves.
    pub fn memory_for_run(&self, step: Step) -> u64 {
        let factor = if step < self.proofs_from { OLDER_REPLAY_FACTOR } else { 1 };
        let allowed = self.max_memory.saturating_mul(factor).min(HIGHEST_MAX_MEMORY);
        allowed - (allowed / 8).min(USUAL_OVERHEAD + allowed / 32)
    }

    pub fn step_limit(&self) -> Step {
        Step(self.max_steps.unwrap_or(HIGHEST_MAX_STEPS))
    }

    /// How many elements and words the steps up to `step` may have visited in all. A limit on steps is not
    /// enough, because one step can walk a long list or divide huge numbers.
    pub fn max_work(&self, step: Step) -> u64 {
        match self.max_steps {
            Some(limit) => u64::from(limit.max(UNBROKEN_STEPS / 4)) * WORK_PER_STEP,
            None => u64::from(UNBROKEN_STEPS) * WORK_PER_STEP + u64::from(step) * WORK_PER_STEP_TAKEN,
        }
    }

    /// Arithmetic on larger integers would take minutes, so they count as out of memory.
    pub fn max_integer_bits(&self) -> u64 {
        (self.max_memory / 256).max(1 << 16)
    }
}
