//! Reasons to doubt that a procedure is the one which the student has meant. They never make an answer wrong.

use strsim::normalized_levenshtein;

use super::outline::Definition;
use super::pairing::{Pair, Pairing};
use super::program::Whole;
use crate::source::{Diagnostic, Severity};

/// Two names are not alike below this share of equal letters.
const LEAST_LIKENESS: f64 = 0.2;

pub fn doubt_about(pair: Pair, answer: &Whole, exercise: &Whole, pairing: &Pairing) -> Option<Diagnostic> {
    let definitions = |pair: Pair| -> Option<[&Definition; 2]> {
        Some([answer.outline.definition(pair.answer)?, exercise.outline.definition(pair.exercise)?])
    };
    let [own, asked] = definitions(pair)?;
    let note =
        |title: String, unit| Diagnostic::new(Severity::Note, title).at(answer.outline.span(unit).first(1));

    // Two renamed procedures may each do what the other should.
    let likeness = |one: &Definition, other: &Definition| normalized_levenshtein(&one.name, &other.name);
    let is_crossed = |&[other, other_asked]: &[&Definition; 2]| {
        other.arity == own.arity
            && likeness(own, other_asked) > likeness(own, asked).max(LEAST_LIKENESS)
            && likeness(other, asked) > likeness(other, other_asked).max(LEAST_LIKENESS)
    };
    if let Some([_, other]) = pairing.pairs.iter().filter_map(|&other| definitions(other)).find(is_crossed) {
        let title = format!(
            "`{}` does what `{}` does, but its name is more like `{}`",
            own.name, asked.name, other.name
        );
        return Some(note(title, pair.answer));
    }

    // A later definition hides this one. An earlier one with no `declare` after it makes this one fail.
    let (rival, _) = answer.outline.definitions().find(|&(id, other)| {
        let is_later = id.index() > pair.answer.index();
        let is_in_the_way = if is_later { other.is_declared } else { own.is_reopened && !other.is_function };
        other.name == own.name
            && is_in_the_way
            && !pairing.answer_units.has(id)
            && !answer.tokens(id).eq(exercise.tokens(pair.exercise))
    })?;
    Some(note(format!("`{}` has another definition here, which may be the one that counts", own.name), rival))
}
