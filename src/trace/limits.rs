//! What ends a run that does not end by itself.

use std::collections::BTreeSet;

use super::{Options, Recording, Step};
use crate::source::text::{cut, listed};
use crate::source::{Diagnostic, Origin, Span};

/// Without a limit from the user, a command gives up after this many steps. The screen goes on.
pub const DEFAULT_MAX_STEPS: u32 = 1_000_000_000;
/// Steps are numbered in 32 bits.
pub const HIGHEST_MAX_STEPS: u32 = 4_000_000_000;
/// A run that is not divided into chapters gives up after this many steps.
pub const UNBROKEN_STEPS: u32 = 20_000_000;
pub const DEFAULT_MAX_MEMORY: u64 = 1 << 30;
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
    /// The message for a run that has stopped at `span`. `recording` is its last chapter.
    pub fn diagnostic(self, recording: &dyn Recording, span: Span) -> Diagnostic {
        let is_highest = self == Limit::Steps && recording.last() == Step(HIGHEST_MAX_STEPS);
        let flag = self.flag().filter(|_| !is_highest);
        let help = flag.map(|flag| format!("if the program should end, raise the limit with {flag}"));
        let note = match self {
            Limit::Loop => lines_run(recording),
            Limit::Work => Some(
                "one step is slow if it goes through a long list, or computes with a huge integer".to_owned(),
            ),
            _ => None,
        };
        let notes = Vec::from_iter(note);
        Diagnostic {
            help,
            notes,
            ..Diagnostic::error(self.title(recording)).label(span, "the program was here")
        }
    }

    pub fn title(self, recording: &dyn Recording) -> String {
        let step = recording.last();
        let memory = match recording.options().max_memory {
            bytes if bytes >= 1 << 20 => format!("{} MiB", bytes >> 20),
            bytes => format!("{bytes} bytes"),
        };
        match self {
            Limit::Steps if step == Step(HIGHEST_MAX_STEPS) => {
                format!("stopped at step {step}, the last that has a number")
            }
            Limit::Steps => format!("stopped at the limit of {step} steps"),
            Limit::Work => format!("stopped at step {step}, since its steps take too long"),
            Limit::Output => format!("stopped at step {step}, since it seems to print without end"),
            Limit::Memory => format!("stopped at the memory limit of {memory}"),
            Limit::Integer => format!("stopped at an integer too large for the memory limit of {memory}"),
            Limit::Loop => {
                format!("the program loops for ever: at step {step} it is in a state that it has been in")
            }
            Limit::Endless => format!("stopped at step {step}"),
            Limit::Interrupt => format!("interrupted at step {step}"),
            Limit::Unsupported => "this is not supported".to_owned(),
        }
    }

    /// The flag that raises it.
    pub fn flag(self) -> Option<&'static str> {
        match self {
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

/// The lines of the program that a chapter goes through.
fn lines_run(recording: &dyn Recording) -> Option<String> {
    let sources = recording.sources();
    let is_own = |span: &Span| sources.file(*span).is_some_and(|file| file.origin == Origin::Program);
    let steps = Step::all(recording.first() + 1..=recording.last()).map(|step| recording.transition(step));
    let places: BTreeSet<Span> = steps.filter(|it| it.begins_statement).map(|it| it.span).collect();
    let mut lines: Vec<usize> =
        places.into_iter().filter(is_own).filter_map(|span| sources.line(span)).collect();
    lines.dedup();
    let range = |near: &[usize]| match near {
        [first, .., last] => format!("{first}-{last}"),
        _ => near[0].to_string(),
    };
    let ranges: Vec<String> = lines.chunk_by(|one, next| one + 1 == *next).map(range).collect();
    (!lines.is_empty()).then(|| {
        format!(
            "the loop goes through line{} {}",
            if lines.len() > 1 { "s" } else { "" },
            cut(&listed(ranges), 200)
        )
    })
}

impl Options {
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
