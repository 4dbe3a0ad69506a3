//! What is said when a run stops at a limit.

use std::collections::BTreeSet;

use super::{HIGHEST_MAX_STEPS, Limit, Recording, Step};
use crate::source::text::{cut, listed};
use crate::source::{Diagnostic, Span, TextOrigin};

impl Limit {
    /// The message for a run that has stopped at `span`. `recording` is its last chapter.
    pub fn diagnostic(self, recording: &dyn Recording, span: Span) -> Diagnostic {
        let is_highest = self == Limit::Steps && recording.last() == Step(HIGHEST_MAX_STEPS);
        let flag = self.flag(recording.options()).filter(|_| !is_highest);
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
}

/// The lines of the program that a chapter goes through.
fn lines_run(recording: &dyn Recording) -> Option<String> {
    let sources = recording.sources();
    let is_own = |span: &Span| sources.file(*span).is_some_and(|file| file.origin == TextOrigin::Program);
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
