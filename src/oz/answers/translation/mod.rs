//! Whether a text is kernel language, and a translation of an exercise.
//!
//! `outline` and `pairing` find what translates what. `form` checks that it is kernel language. Equal `normal` forms
//! prove a part right, and a `witness` proves it wrong. `verdict` puts all that together.

mod calls;
mod equal;
mod form;
mod messages;
mod normal;
mod outline;
mod pairing;
mod parts;
mod program;
mod rivals;
mod runs;
mod uses;
mod verdict;
mod witness;

use super::{Findings, Judgement, Verdict};
use crate::oz::recording::Recompile;
use crate::oz::syntax::tokens::code_tokens;
use crate::oz::syntax::{Name, Phrase};
use crate::source::Sources;
use crate::source::text::{counted, grouped};
use crate::trace::{Options, Refusal};
use pairing::Pairer;
use program::{Program, Whole};
pub use verdict::PartVerdict;

/// An answer is compiled several times, so a longer one would hold up a whole class.
const MOST_TOKENS: usize = 40_000;

/// The judgement on a text that has too much code to be compared with an exercise.
pub fn too_long(answer: &str) -> Option<Judgement> {
    code_tokens(answer).nth(MOST_TOKENS)?;
    Some(Judgement {
        verdict: Verdict::CannotTell,
        summary: format!(
            "it has more than {} words and signs, and was not checked",
            grouped(MOST_TOKENS as u64)
        ),
        messages: Vec::new(),
        findings: Findings::default(),
        sources: Sources::default(),
    })
}

/// An error means that the exercise has a fault. With `strict`, only the pure kernel language is allowed.
pub fn check_translation(
    answer: &Recompile,
    exercise: Option<&Recompile>,
    options: &Options,
) -> Result<Judgement, Refusal> {
    let strict = options.strict;
    let options = Options { open: true, strict: false, keep_going: false, ..options.clone() };
    let exercise =
        exercise.map(|recompile| Program::new(recompile, options.clone()).map(Whole::new)).transpose()?;
    let judgement = match (Program::new(answer, options.clone()), &exercise) {
        (Ok(answer), None) => Ok(judge_form(answer, strict)),
        (Ok(answer), Some(exercise)) => judge(answer, exercise, strict),
        (Err(refusal), Some(exercise)) => judge_sound_part(answer, exercise, options, strict).ok_or(refusal),
        (Err(refusal), None) => Err(refusal),
    };
    Ok(judgement.unwrap_or_else(Judgement::from))
}

fn judge(answer: Program, exercise: &Whole, strict: bool) -> Result<Judgement, Refusal> {
    let answer = Whole::new(answer);
    verdict::judge(&answer, exercise, &Pairer::new(&answer, exercise).pairing()?, strict)
}

/// A file may hold other exercises, which need not compile. The fault counts unless the rest is right without it.
fn judge_sound_part(
    answer: &Recompile,
    exercise: &Whole,
    options: Options,
    strict: bool,
) -> Option<Judgement> {
    let answer = Program::new(answer, Options { keep_going: true, ..options }).ok()?;
    let broken = answer.compiled.contents.items.iter().filter(|item| item.is_broken());
    let is_asked = |name: &Name| exercise.outline.names.iter().any(|it| it.name == *name);
    if broken.flat_map(|item| &item.defines).filter_map(Phrase::name).any(is_asked) {
        return None;
    }
    judge(answer, exercise, strict).ok().filter(|judgement| judgement.verdict == Verdict::Right)
}

fn judge_form(answer: Program, strict: bool) -> Judgement {
    let sources = answer.compiled.sources;
    let messages = form::departures(&sources.files()[0], strict, &[]);
    let (verdict, summary) = match messages.len() {
        0 => (Verdict::Right, "it is kernel language".to_owned()),
        count => {
            (Verdict::Wrong, format!("it departs from the kernel language in {}", counted(count, "place")))
        }
    };
    Judgement { verdict, summary, messages, findings: Findings::default(), sources }
}
