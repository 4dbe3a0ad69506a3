//! Checking one answer, and saying what came of it.

use super::{Loaded, has_extension};
use crate::oz::Recompile;
use crate::oz::answers::{Judgement, check_states, check_translation, holds_states, too_long};
use crate::source::text::printable;
use crate::trace::{Options, Refusal};

/// `text` is the answer, or the reason why it cannot be read. An answer cannot read other files. An error means
/// that the exercise itself has a fault.
pub fn judge(
    name: &str,
    text: Result<String, String>,
    exercise: Option<&Recompile>,
    options: &Options,
) -> Result<Judgement, Refusal> {
    let unreadable = |why: &str| Ok(Refusal::plain(format!("{name} {why}")).into());
    match (text, exercise) {
        (Err(why), _) => unreadable(&why),
        (Ok(text), Some(_))
            if has_extension(name, "oz")
                && let Some(judgement) = too_long(&text) =>
        {
            Ok(judgement)
        }
        (Ok(text), Some(program))
            if has_extension(name, "oz") && holds_states(name, &text, program, options) =>
        {
            check_states(name, &text, program, options)
        }
        (Ok(text), _) if has_extension(name, "oz") => {
            match Loaded::text(name, &text, Options::default()).recompiler() {
                Ok(answer) => check_translation(&answer, exercise, options),
                Err(refusal) => Ok(refusal.into()),
            }
        }
        (Ok(text), Some(program)) => check_states(name, &text, program, options),
        (Ok(_), None) => {
            unreadable("is no .oz file; to check it as execution states, name their program with --against")
        }
    }
}

/// The messages, then a line with the verdict.
pub fn report(name: &str, judgement: &Judgement, colour: bool, width: usize) -> String {
    let Judgement { verdict, summary, messages, sources, .. } = judgement;
    let details: String = messages.iter().map(|it| it.render(sources, colour, width) + "\n\n").collect();
    format!("{details}{}: {}: {summary}", printable(name), verdict.word())
}
