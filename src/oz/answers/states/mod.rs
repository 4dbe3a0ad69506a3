//! Execution states written by hand: whether the machine can pass through them, in that order.

mod coverage;
mod fit;
mod read;
mod search;
mod stacks;
mod store;
mod vocabulary;
mod written;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Findings, Judgement, Verdict};
use crate::oz::compile::Compiled;
use crate::oz::machine::Machine;
use crate::oz::recording::{Recompile, rule_words};
use crate::oz::syntax::tokens::code_tokens;
use crate::oz::syntax::{Spliced, pieces};
use crate::source::text::counted;
use crate::source::{Assured, Diagnostic, Severity, Sources, Span, TextOrigin};
use crate::trace::{Options, Refusal};
pub use coverage::Coverage;
use fit::Stage;
use read::{Reading, Unread};
use search::{Found, Nearest, Point, search};
use vocabulary::Vocabulary;
use written::{Set, State};

/// How many places that could not be read are marked, and how many runs of lines are listed.
const MOST_MARKED: usize = 10;
const MOST_LISTED: usize = 30;
/// Stores are summed only if that copies at most so many items.
const MOST_SUMMED: usize = 100_000;
/// An Oz file with fewer states is a translation.
const LEAST_STATES: usize = 2;
const EXAMPLE: &str = "write a state as ([(X=1, {X -> x}), (<s>2, {X -> x})], {x, y=2})";

/// An error means that the program has a fault.
pub fn check_states(
    name: &str,
    text: &str,
    program: &Recompile,
    options: &Options,
) -> Result<Judgement, Refusal> {
    let options = Options { open: true, feeds: Vec::new(), ..options.clone() };
    let compiled = program(&options)?;
    let start = Point::at(Machine::new(compiled.program.clone(), Rc::new(options)));
    let mut vocabulary = Vocabulary::of_program(&compiled, &start.ahead);
    let mut sources = Sources::default();
    let Reading { states, unread, passed_over } =
        read::read(&sources.add(name, text, TextOrigin::Program), &vocabulary.program);
    vocabulary.add_answer(&states, &compiled, &start.ahead);

    let line = |span: Span| sources.line(span).assured("what is read is in the file").unwrap_or(0);
    let mut findings = Findings {
        unread: unread.iter().map(|it| line(it.span())).collect(),
        passed_over,
        ..Findings::default()
    };
    findings.unread.dedup();
    let mut messages = Vec::new();
    let (verdict, summary) = match (!states.is_empty())
        .then(|| best_reading(&states, &start, &compiled, &vocabulary))
    {
        None => {
            messages.push(Diagnostic::error(format!("no state was found in {name}")).help(EXAMPLE));
            (Verdict::Unreadable, "it was not checked".to_owned())
        }
        Some(Found::Run(run, steps)) => verdict_on_fit(
            findings.coverage.insert(Coverage::of(&states, &steps, &run)),
            unread.len(),
            &mut messages,
        ),
        Some(Found::Misfit(nearest)) if lacks_a_line(&states[nearest.index], &unread, line) => {
            let summary = format!(
                "the state on line {} does not fit, but a part of it could not be read",
                line(states[nearest.index].span)
            );
            messages.push(Diagnostic { severity: Severity::Note, ..misfit_message(nearest, &states, line) });
            (Verdict::CannotTell, summary)
        }
        Some(Found::Misfit(nearest)) => {
            let summary = format!("the first wrong state is on line {}", line(states[nearest.index].span));
            messages.push(misfit_message(nearest, &states, line));
            (Verdict::Wrong, summary)
        }
        Some(Found::CutShort(nearest)) => {
            let which = nearest.as_ref().map_or_else(
                || "a state".to_owned(),
                |it| format!("the state on line {}", line(states[it.index].span)),
            );
            messages.extend(
                nearest
                    .map(|it| Diagnostic { severity: Severity::Note, ..misfit_message(it, &states, line) }),
            );
            (
                Verdict::CannotTell,
                format!(
                    "{which} was not found, but the run is too long or has too many schedules to try them all"
                ),
            )
        }
    };
    messages.extend(unread.iter().take(MOST_MARKED).map(|&it| unread_message(it, &sources)));
    messages.extend(passed_over_message(&findings.passed_over).filter(|_| !states.is_empty()));
    Ok(Judgement { verdict, summary, messages, findings, sources })
}

/// Tells states in an Oz file from a translation. The file has several whole states, and no code that parses
/// but a copy of the program.
pub fn holds_states(name: &str, text: &str, program: &Recompile, options: &Options) -> bool {
    let Ok(exercise) = program(&Options { open: true, ..options.clone() }) else { return false };
    let file = Sources::default().add(name, text, TextOrigin::Program);
    let is_program =
        || exercise.sources.files().first().is_some_and(|own| code_tokens(&own.text).eq(code_tokens(text)));
    let is_translation = || {
        let spliced = Spliced::verbatim(&file, 0..file.text.len());
        let pieces = pieces(&spliced);
        !pieces.is_empty() && pieces.iter().all(|piece| piece.parse().is_ok()) && !is_program()
    };
    if is_translation() {
        return false;
    }
    let start = Machine::new(exercise.program.clone(), Rc::default());
    let words = Vocabulary::of_program(&exercise, &start).program;
    let is_whole = |state: &&State| !state.store.items.is_empty() && !state.more_threads;
    read::read(&file, &words).states.iter().filter(is_whole).count() >= LEAST_STATES
}

/// Some courses write the top of a stack last, some keep in an environment only what its statement uses, and some
/// write only what is new in the store. An answer may do one of these, if it does so all through.
fn best_reading(states: &[State], start: &Point, compiled: &Compiled, vocabulary: &Vocabulary) -> Found {
    let mut best = search(states, start, compiled, vocabulary, false);
    let Found::Misfit(first) = &best else { return best };
    let count_stacks = |least: usize| {
        states.iter().flat_map(|state| &state.stacks).filter(|stack| stack.frames.len() >= least).count()
    };
    let mut reversed = states.to_vec();
    reversed.iter_mut().flat_map(|state| &mut state.stacks).for_each(|stack| stack.frames.reverse());
    let summed = (first.misfit.stage == Stage::Store).then(|| with_summed_stores(states)).flatten();
    let others = [
        summed.as_deref().map(|summed| (summed, false)),
        (first.misfit.stage == Stage::Environment && count_stacks(1) > 2).then_some((states, true)),
        (count_stacks(2) > 1 && states[first.index].stacks.iter().any(|stack| stack.frames.len() > 1))
            .then_some((&reversed, false)),
    ];
    for (states, are_environments_trimmed) in others.into_iter().flatten() {
        match (search(states, start, compiled, vocabulary, are_environments_trimmed), &best) {
            (run @ Found::Run(..), _) => return run,
            (Found::Misfit(other), Found::Misfit(own)) if other.index > own.index + 1 => {
                best = Found::Misfit(other)
            }
            _ => {}
        }
    }
    best
}

/// The states with all that their stores have said so far. It is None unless each store but the last says only new
/// things.
fn with_summed_stores(states: &[State]) -> Option<Vec<State>> {
    let mut said = FxHashMap::default();
    let mut items = states.split_last()?.1.iter().flat_map(|state| &state.store.items);
    // A store that is "the same" holds the very items of the one before.
    let is_news = items.all(|item| {
        let place = item.values.first().map(|value| value.span);
        *said.entry((item.name(), item.values.len())).or_insert(place) == place
    });
    let count_stores = states.iter().filter(|state| !state.store.items.is_empty()).count();
    if !is_news || count_stores < 3 || said.len() * states.len() > MOST_SUMMED {
        return None;
    }
    let mut sum = Set::default();
    let with_sum = |state: &State| {
        sum.overlay(state.store.clone());
        State { store: Set { span: state.store.span, ..sum.clone() }, ..state.clone() }
    };
    Some(states.iter().map(with_sum).collect())
}

/// Whether a line beside a state could not be read, and may be a part of it.
fn lacks_a_line(state: &State, unread: &[Unread], line: impl Fn(Span) -> usize) -> bool {
    let lines =
        line(state.span).saturating_sub(1)..=line(Span { start: state.span.end - 1, ..state.span }) + 1;
    !state.is_one_piece
        && unread.iter().any(|&it| matches!(it, Unread::Text(span) if lines.contains(&line(span))))
}

/// The verdict on an answer in which all that was read fits.
fn verdict_on_fit(coverage: &Coverage, unread: usize, messages: &mut Vec<Diagnostic>) -> (Verdict, String) {
    let shown = coverage.text();
    if !coverage.missing.is_empty() {
        let message = Diagnostic::new(
            Severity::Note,
            "nothing that was read is wrong, but it shows too little of the run",
        );
        messages.push(
            coverage
                .missing
                .iter()
                .fold(message, |message, missing| message.note(format!("it lacks {missing}"))),
        );
    }
    match (unread, coverage.missing.is_empty()) {
        (0, true) => (Verdict::Right, format!("the machine passes through its {shown}")),
        (0, false) => (Verdict::CannotTell, format!("too little is written: {shown}")),
        _ => (
            Verdict::CannotTell,
            format!("{} could not be read, and the rest fits: {shown}", counted(unread, "place")),
        ),
    }
}

fn misfit_message(
    Nearest { index, misfit, rule }: Nearest,
    states: &[State],
    line: impl Fn(Span) -> usize,
) -> Diagnostic {
    let after = index.checked_sub(1).map_or("is no state of this program".to_owned(), |before| {
        format!("does not follow from the one on line {}", line(states[before].span))
    });
    let mut message = Diagnostic::error(format!("the state on line {} {after}", line(states[index].span)))
        .at(states[index].span.first(1))
        .label(misfit.span, misfit.why.text());
    message.notes.extend(
        rule.map(rule_words).map(|(name, does)| format!("the rule that applies is `{name}`: it {does}")),
    );
    message
}

fn unread_message(unread: Unread, sources: &Sources) -> Diagnostic {
    match unread {
        Unread::Text(span) => {
            Diagnostic::error("this looks like a part of a state, but cannot be read").at(span).help(EXAMPLE)
        }
        Unread::Undefined(span) => {
            let name = sources.text(span);
            Diagnostic::error(format!("the environment {name} is not defined"))
                .at(span)
                .help(format!("add a line such as {name} = {{X -> x}}"))
        }
    }
}

fn passed_over_message(lines: &[usize]) -> Option<Diagnostic> {
    let run = |run: &[usize]| {
        if let [first, .., last] = run { format!("{first}-{last}") } else { run[0].to_string() }
    };
    let mut runs = lines.chunk_by(|one, next| one + 1 == *next).map(run);
    let mut listed: Vec<String> = runs.by_ref().take(MOST_LISTED).collect();
    listed.extend(runs.next().map(|_| "…".to_owned()));
    let title = format!(
        "{} with no state {} passed over: {}",
        counted(lines.len(), "line"),
        if lines.len() == 1 { "was" } else { "were" },
        listed.join(", ")
    );
    (!lines.is_empty()).then(|| Diagnostic::new(Severity::Note, title))
}
