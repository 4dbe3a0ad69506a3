//! An exception in words: what was raised, the calls that it ended, and the handler that it came to.

use super::rows::{Row, Spelling, Tone};
use super::{Handler, HandlerKind, Raised, Recording, Status, Step, ThreadId, Wording};
use crate::source::Span;
use crate::source::text::{counted, cut};

/// How many of the frames that an exception discards are read for their calls.
const MOST_FRAMES: usize = 2000;
/// Through how many handlers of one call an exception is followed.
const MOST_HANDLERS: usize = 16;
/// An exception is not shortened to less than this.
const SHORTEST_VALUE: usize = 20;

/// `line 9`, or the file and line if the place is not in the first file.
fn line_of(recording: &dyn Recording, span: Span) -> String {
    let sources = recording.sources();
    match sources.line(span) {
        Some(line) if sources.files()[0].holds(span) => format!("line {line}"),
        _ => sources.place(span),
    }
}

/// What was raised, in at most `most` characters.
fn exception_text(recording: &dyn Recording, raised: Raised, most: usize) -> String {
    match raised.exception {
        Some(exception) => recording.summary(raised.step, exception, most, Wording::AsException),
        None => cut("an exit from a loop", most).into_owned(),
    }
}

/// Makes the rows that are shown above a thread's calls while it handles an exception.
pub struct ExceptionRows<'a> {
    pub recording: &'a dyn Recording,
    pub step: Step,
    pub spelling: Spelling,
    pub width: usize,
    /// How many rows may list the calls that the exception has ended. They are listed only in the state just
    /// after the raise.
    pub calls: usize,
}

impl ExceptionRows<'_> {
    pub fn rows(&self, thread: ThreadId) -> Vec<Row> {
        let Some(raised) = self.recording.current_exception(self.step, thread) else { return Vec::new() };
        let ended = if raised.step == self.step { self.ended(raised) } else { Vec::new() };
        let reached = Row::of(format!("  reached {}", self.handler(raised.handler)), Tone::Notice);
        [self.exception(raised), ended, vec![reached]].concat()
    }

    fn exception(&self, raised: Raised) -> Vec<Row> {
        let verb = if raised.is_passed_on { "passed on" } else { "raised" };
        let lead = Row::of(format!("{} {verb} ", line_of(self.recording, raised.site)), Tone::Notice);
        let tone = Tone::Value.or_changed(raised.step == self.step);
        let text = |room: usize| exception_text(self.recording, raised, room);
        let after = |lead: Row| {
            self.spelling
                .fitted(self.width, |room| lead.clone().put(text(room.saturating_sub(lead.width())), tone))
        };
        let room = self.width.saturating_sub(lead.width());
        if text(self.width).chars().count() <= room || room >= 2 * SHORTEST_VALUE {
            vec![after(lead)]
        } else {
            vec![lead, after(Row::blank(4))]
        }
    }

    /// Lists the calls that the exception has ended, the innermost first. A call that a last call had
    /// replaced is not among them.
    fn ended(&self, raised: Raised) -> Vec<Row> {
        let recording = self.recording;
        let discarded = recording.changes(raised.step).discarded as usize + 1;
        let frames = recording.stack(raised.step - 1, raised.thread).take(discarded.min(MOST_FRAMES));
        let mut calls: Vec<Step> = frames.map(|frame| recording.frame(frame).call).collect();
        calls.dedup();
        calls.retain(|&call| raised.ends(call) && recording.transition(call).thread == raised.thread);
        let is_whole = discarded <= MOST_FRAMES;
        let named =
            if calls.len() <= self.calls && is_whole { calls.len() } else { self.calls.saturating_sub(1) };
        let lead = Row::of("  ✗ ended ", Tone::Faint);
        let row = |&call: &Step| {
            let text = |room: usize| recording.heading(self.step, call, room.saturating_sub(lead.width()));
            self.spelling.fitted(self.width, |room| lead.clone().put(text(room), Tone::Code))
        };
        let rest = calls.len().saturating_sub(named);
        let count = counted(rest, if named == 0 { "call" } else { "more call" });
        let count = if is_whole { count } else { format!("at least {count}") };
        let rest = (rest > 0).then(|| self.spelling.of(lead.clone().put(count, Tone::Faint)));
        calls.iter().take(named).map(row).chain(rest).collect()
    }

    fn handler(&self, handler: Option<Handler>) -> String {
        let Some(Handler { kind, span, .. }) = handler else { return "no catch".to_owned() };
        let line = line_of(self.recording, span);
        match kind {
            HandlerKind::Catch => format!("the catch on {line}"),
            HandlerKind::Finally => format!("the finally on {line}"),
            HandlerKind::Lock => format!("the lock on {line}"),
            HandlerKind::Loop => format!("the loop on {line}"),
            HandlerKind::Library => "a catch of the library".to_owned(),
        }
    }
}

/// Describes how an exception has ended a call, as in `raised unknown(ink)`. `under` is the call below. If
/// the exception does not end that one too, the text goes on, as in `, caught on line 9`. The exception is
/// shortened so that the text has about `most` characters.
pub fn ending_of_call(recording: &dyn Recording, raised: Raised, under: Option<Step>, most: usize) -> String {
    let where_caught = under
        .and_then(|under| where_caught(recording, raised, under))
        .map(|where_caught| format!(", {where_caught}"));
    let where_caught = where_caught.unwrap_or_default();
    let room = most.saturating_sub("raised ".len() + where_caught.len()).max(SHORTEST_VALUE);
    format!("raised {}{where_caught}", exception_text(recording, raised, room))
}

/// Says where the exception is caught. Returns None if it also ends the call `under`, or if the chapter ends
/// too soon to tell.
fn where_caught(recording: &dyn Recording, raised: Raised, under: Step) -> Option<String> {
    let mut passes = std::iter::successors(Some(raised), |&raised| recording.raised(raised.again?));
    let last = passes.by_ref().take(MOST_HANDLERS).last()?;
    let current = recording.current_exception(recording.last(), last.thread);
    let is_open = recording.status() == Status::Running && current.is_some_and(|it| it.step == last.step);
    match last.handler {
        _ if passes.next().is_some() || last.ends(under) => None,
        None => Some("not caught".to_owned()),
        Some(handler) if handler.kind == HandlerKind::Catch && !is_open => {
            Some(format!("caught on {}", line_of(recording, handler.span)))
        }
        Some(_) => None,
    }
}
