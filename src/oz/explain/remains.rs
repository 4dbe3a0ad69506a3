//! The work that waits under a call, in the words of the source.

use crate::oz::compile::Compiled;
use crate::oz::kernel::origin::{Construct, Origin, Role};
use crate::oz::kernel::{Below, Code, Form, StatementId};
use crate::source::Span;
use crate::source::text::{cut, listed, single_spaced};

const LOOP: &str = "the rest of the loop";
const LONGEST_TEXT: usize = 50;
/// How many frames under a call are read, and how many statements of each.
const MOST_READ: usize = 20;

/// A piece of the source, short and in backquotes.
pub fn quoted(text: &str) -> String {
    format!("`{}`", cut(&single_spaced(text), LONGEST_TEXT))
}

/// The frames that a statement has under it in its own procedure or thread, the nearest first.
fn frames_under(code: &Code, id: StatementId) -> impl Iterator<Item = StatementId> {
    let below = |&id: &StatementId| match code.statement(id).position.below {
        Below::Statement(below) => Some(below),
        Below::Body | Below::Nothing => None,
    };
    std::iter::successors(below(&id), below)
}

/// The statements that a frame will run, one after another.
fn statements_of(code: &Code, frame: StatementId) -> impl Iterator<Item = StatementId> {
    let halves = |id| {
        if let Form::Sequence(first, second) = code.statement(id).form { Some((first, second)) } else { None }
    };
    let rests = std::iter::successors(Some(frame), move |&id| Some(halves(id)?.1));
    rests.map(move |id| halves(id).map_or(id, |(first, _)| first)).take(MOST_READ)
}

/// Describes what waits under `call`. Returns None for a last call. If the call is in procedures that the
/// translation made, `inside` has the calls of those procedures, the innermost last.
pub fn remains(compiled: &Compiled, call: StatementId, inside: &[StatementId]) -> Option<String> {
    let code = &*compiled.program.code;
    let mut frames = Vec::new();
    for &id in [&call].into_iter().chain(inside.iter().rev()) {
        frames.extend(frames_under(code, id).take(MOST_READ));
        if code.statement(id).position.in_thread {
            break;
        }
    }
    let is_handler = |&id: &StatementId| matches!(code.statement(id).form, Form::Catch { .. });
    let handler = frames.iter().copied().find(is_handler).map(|id| handler_text(code.origin(id)).to_owned());
    let nearest =
        frames.iter().take_while(|id| !is_handler(id)).flat_map(|&frame| statements_of(code, frame));
    let is_bookkeeping =
        |id| code.origin(id).is_some_and(|it| matches!(it.role, Role::PassResult | Role::NoteSuccess));
    let nearest: Vec<StatementId> = nearest.filter(|&id| !is_bookkeeping(id)).collect();
    let round_ends = nearest.iter().position(|&id| starts_next_round(code, id));
    let spans = nearest[..round_ends.unwrap_or(nearest.len())].iter().map(|&id| code.statement(id).span);
    let work = work(compiled, code.statement(call).span, spans).or(round_ends.map(|_| LOOP.to_owned()));
    let mut all: Vec<String> = work.into_iter().chain(handler).collect();
    all.dedup();
    match (frames.is_empty(), all.is_empty()) {
        (true, _) => None,
        (_, true) => Some("another statement".to_owned()),
        _ => Some(listed(all)),
    }
}

/// Quotes the widest expression around the call among the statements at `spans`, or else the next statement.
fn work(compiled: &Compiled, call: Span, spans: impl Iterator<Item = Span>) -> Option<String> {
    let text = |span| compiled.sources.text(span);
    let spans: Vec<Span> = spans.filter(|&span| span != call && span != Span::NONE).collect();
    if let Some(&around) = spans.iter().rfind(|span| span.covers(call)) {
        let before = text(Span { end: call.start, ..around });
        let after = text(Span { start: call.end, ..around });
        return Some(quoted(&format!("{before}□{after}")));
    }
    spans.first().map(|&next| quoted(text(next)))
}

/// Inside a round, a statement whose place is the loop's head prepares or makes the next round.
fn starts_next_round(code: &Code, id: StatementId) -> bool {
    let statement = code.statement(id);
    let origin = code.procedure(code.scope(statement.scope).procedure).origin;
    origin.is_some_and(|origin| origin.role == Role::Round && origin.span == statement.span)
}

fn handler_text(origin: Option<Origin>) -> &'static str {
    match origin {
        Some(Origin { construct: Construct::Lock, .. }) => "the release of the lock",
        Some(Origin { role: Role::Finally, .. }) => "the `finally` part",
        Some(Origin { construct: Construct::For, .. }) => LOOP,
        _ => "a `catch` frame",
    }
}
