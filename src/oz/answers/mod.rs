//! The exercises that courses set: what a procedure is like, and whether an answer is right.

mod states;
mod translation;

use states::Coverage;
pub use states::{check_states, holds_states};
use translation::PartVerdict;
pub use translation::{check_translation, too_long};

use crate::source::{Diagnostic, Sources};
use crate::trace::Refusal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// An answer is right only if that has been proved.
    Right,
    CannotTell,
    Wrong,
    Unreadable,
}

impl Verdict {
    pub fn word(self) -> &'static str {
        match self {
            Verdict::Right => "right",
            Verdict::Wrong => "wrong",
            Verdict::CannotTell => "cannot tell",
            Verdict::Unreadable => "unreadable",
        }
    }
}

pub struct Judgement {
    pub verdict: Verdict,
    /// What was found, in a few words.
    pub summary: String,
    pub messages: Vec<Diagnostic>,
    pub findings: Findings,
    pub sources: Sources,
}

/// What the messages say, as data.
#[derive(Default, serde::Serialize)]
pub struct Findings {
    /// For execution states that all fit: how much of the run they show.
    pub coverage: Option<Coverage>,
    /// The lines that hold no state, and those that seem to hold one that cannot be read.
    pub passed_over: Vec<usize>,
    pub unread: Vec<usize>,
    /// For a translation: each procedure of the exercise and its other statements.
    pub parts: Vec<PartVerdict>,
    /// The first and the last line of each text that translates nothing of the exercise.
    pub ignored: Vec<[usize; 2]>,
}

impl From<Refusal> for Judgement {
    fn from(Refusal { sources, diagnostics, .. }: Refusal) -> Judgement {
        Judgement {
            verdict: Verdict::Unreadable,
            summary: "it was not checked".to_owned(),
            messages: diagnostics,
            findings: Findings::default(),
            sources,
        }
    }
}
