//! What is said of a translation.

use super::calls::Spelling;
use super::equal::Departure;
use super::parts::Part;
use super::program::Whole;
use super::witness::Witness;
use crate::oz::compile::Compiled;
use crate::oz::explain::Explanation;
use crate::source::text::{counted, cut, listed, single_spaced};
use crate::source::{Diagnostic, Severity, Sources, Span};
use crate::trace::FrontEnd;

const MOST_LISTED: usize = 12;

/// A fragment may have free identifiers, but only those of its exercise.
pub fn undeclared(answer: &Compiled, exercise: &Whole) -> Vec<Diagnostic> {
    let assumed = answer.contents.items.iter().filter(|item| item.assumed);
    let is_known = |name: &str| exercise.outline.names.iter().any(|it| it.is_declared && *it.name == *name);
    let unknown =
        assumed.map(|item| (item.span, answer.sources.text(item.span))).filter(|(_, name)| !is_known(name));
    let fault = |(span, name)| {
        Diagnostic::error(format!("`{name}` is not declared"))
            .label(span, "the exercise has no such free identifier")
            .help(format!("declare it with `local {name} in … end`"))
    };
    unknown.take(MOST_LISTED).map(fault).collect()
}

fn with_departure(message: Diagnostic, departure: &Departure, exercise: &Compiled) -> Diagnostic {
    let expected = departure.expected.filter(|&span| span != Span::NONE).map(|span| {
        let text = single_spaced(exercise.sources.text(span));
        format!("the exercise comes to `{}` next ({})", cut(&text, 60), exercise.sources.place(span))
    });
    let label = if departure.missing {
        "something is missing in or after this"
    } else {
        "the answer departs from the exercise here"
    };
    expected.into_iter().fold(message.label(departure.span, label), Diagnostic::note)
}

pub fn differs(
    part: &Part,
    witness: &Witness,
    answer: &Compiled,
    exercise: &Compiled,
    front_end: FrontEnd,
) -> Diagnostic {
    let &Witness { ref trial, ref expected, ref found, place, waits } = witness;
    let file = &answer.sources.files()[0];
    let text = trial.as_ref().map(|trial| trial.text(Spelling { subject: &part.subject, quote: "" }));
    let statements = trial.as_ref().and_then(|trial| trial.as_statements(&part.subject));
    let mut fault = Diagnostic::error(format!(
        "{} {found}, where the exercise {expected}",
        statements.as_deref().or(text.as_deref()).unwrap_or("the program")
    ));
    let stops = file.holds(place) && place != Span::NONE;
    if stops {
        fault = fault.label(place, if waits { "it waits here" } else { "it fails here" });
    }
    if let Some(departure) = part.departure.filter(|departure| !stops || departure.span != place) {
        fault = with_departure(fault, &departure, exercise);
    }
    if front_end == FrontEnd::Page {
        let call = text.map(|text| format!(", press f and type {text}")).unwrap_or_default();
        return fault.help(format!("to step through it, paste the answer into a new program{call}"));
    }
    if let Some(text) = text.as_ref().filter(|_| !part.is_declared) {
        return fault.help(format!("to step through it, open the file in ozstep, press f and type {text}"));
    }
    let words =
        ["ozstep", &file.name, "--open"].into_iter().chain(text.iter().flat_map(|text| ["--eval", text]));
    fault.help(format!("to step through it: {}", shlex::try_join(words).unwrap_or_default()))
}

/// Why a part is neither right nor wrong. `what` names it.
pub fn doubt(part: &Part, what: &str, exercise: &Compiled) -> Diagnostic {
    let message = match &part.departure {
        Some(departure) => {
            let title = format!("the normal form of {what} is not that of the exercise");
            with_departure(Diagnostic::new(Severity::Note, title), departure, exercise)
        }
        None => Diagnostic::new(Severity::Note, "the programs are too large to compare their normal forms"),
    };
    message.note(match part.trials.count {
        _ if part.uses_wrong_part => "a trial run differs, but it also runs a part that is wrong".to_owned(),
        0 => "no run was found in which the exercise gives a result".to_owned(),
        count => format!("{} gave the same results, but that is no proof", counted(count, "trial run")),
    })
}

pub fn other_calls(part: &Part, exercise: &Compiled) -> Diagnostic {
    let title =
        "these statements are not those of the exercise: they are either other tests, or a wrong translation";
    part.departure
        .iter()
        .fold(Diagnostic::new(Severity::Note, title), |message, it| with_departure(message, it, exercise))
}

/// `asked` and `translated` are the procedures in two definitions, the outermost first.
pub fn lost_last_call(asked: &[&Explanation], translated: &[&Explanation]) -> Option<Diagnostic> {
    let count_inner = |procedure: &Explanation| {
        procedure.recursive_calls().iter().filter(|call| call.remains.is_some()).count()
    };
    let is_only = |own: &Explanation| asked.iter().filter(|it| it.name == own.name).count() == 1;
    let inner = asked.iter().skip(1).filter(|own| is_only(own));
    let inner =
        inner.filter_map(|own| Some((own, translated.iter().skip(1).find(|it| it.name == own.name)?)));
    let (own, other) =
        asked.first().zip(translated.first()).into_iter().chain(inner).find(|(own, other)| {
            other.recursive_calls().len() == own.recursive_calls().len()
                && count_inner(other) > count_inner(own)
        })?;
    let call = other.recursive_calls().iter().rfind(|call| call.remains.is_some())?;
    let title = format!(
        "in the exercise, `{}` makes this call as a last call, and leaves nothing on the stack",
        own.name
    );
    let fault = Diagnostic::error(title)
        .label(call.span, format!("here {} remains after it", call.remains.as_deref()?));
    Some(fault.help("bind the result first, to a record with a variable for the call's part, and call last"))
}

/// The first and the last line of each of some texts, which are in order. Neighbours are joined.
pub fn line_ranges(spans: &[Span], sources: &Sources) -> Vec<[usize; 2]> {
    let last_line = |span: Span| sources.line(Span { start: span.end.saturating_sub(1), ..span });
    let mut ranges: Vec<[usize; 2]> = Vec::new();
    for (first, last) in spans.iter().filter_map(|&span| sources.line(span).zip(last_line(span))) {
        match ranges.last_mut() {
            Some([_, end]) if first <= *end + 1 => *end = last.max(*end),
            _ => ranges.push([first, last]),
        }
    }
    ranges
}

/// Such as "lines 1-3 and 7".
pub fn lines_text(ranges: &[[usize; 2]]) -> String {
    let text = |&[first, last]: &[usize; 2]| {
        if first == last { first.to_string() } else { format!("{first}-{last}") }
    };
    let more = (ranges.len() > MOST_LISTED).then(|| "more".to_owned());
    let word = if matches!(ranges, [[first, last]] if first == last) { "line" } else { "lines" };
    format!("{word} {}", listed(ranges.iter().take(MOST_LISTED).map(text).chain(more)))
}
