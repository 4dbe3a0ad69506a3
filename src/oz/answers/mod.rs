//! The exercises that courses set: what a procedure is like, and whether an answer is right.

mod calls;
mod equal;
mod kernel;
mod normal;
mod normalise;
mod states;
mod translation;
mod witness;

pub use states::check_states;
pub use translation::check_translation;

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

pub struct Judgement {
    pub verdict: Verdict,
    /// What was found, in a few words.
    pub summary: String,
    pub messages: Vec<Diagnostic>,
    pub sources: Sources,
}

impl From<Refusal> for Judgement {
    fn from(Refusal { sources, diagnostics, .. }: Refusal) -> Judgement {
        Judgement {
            verdict: Verdict::Unreadable,
            summary: "it was not checked".to_owned(),
            messages: diagnostics,
            sources,
        }
    }
}
