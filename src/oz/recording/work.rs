//! What a frame has still to do, in the words of the source: `3 + □`.

use super::OzRecording;
use super::constructs::Handler;
use super::data::datum;
use crate::oz::kernel::origin::{Construct, Role};
use crate::oz::kernel::{Below, Form, Purpose, StatementId};
use crate::oz::machine::SemanticStatement;
use crate::oz::store::print::{Inside, Variables};
use crate::oz::store::{Tag, Value};
use crate::oz::syntax::tokens::scan;
use crate::source::Span;
use crate::source::text::cut;
use crate::trace::{HOLE, Step, Work};

/// How many bytes of source are read.
const LONGEST_TEXT: usize = 400;
/// How many statements and temporaries of the translation are read.
const MOST_PARTS: usize = 100;
/// An identifier is replaced by its value only if the value is no longer than this.
pub const LONGEST_VALUE: usize = 16;
/// If the handlers of a `try` are longer than this, only their keywords are shown.
const LONGEST_HANDLERS: usize = 22;
/// How many frames are read to find the rest of a call.
const FRAMES_READ: usize = 12;

/// What is left of the source statement that a frame is in.
struct Rest {
    parts: Vec<StatementId>,
    /// Whether an earlier part of it is done, or is running.
    is_begun: bool,
    /// Whether other statements follow in the frame.
    more: bool,
}

/// The text without its comments, and with one space for each gap between tokens.
fn on_one_line(text: &str) -> String {
    let mut line = String::new();
    let mut end = 0;
    for token in scan(text).filter(|token| !token.is_comment()) {
        // The scanner skips the `?` of an output argument, as it skips a space.
        let mark = if text[end..token.start].ends_with('?') { "?" } else { "" };
        line.extend([if token.start > end + mark.len() && end > 0 { " " } else { "" }, mark, token.text]);
        end = token.end();
    }
    line
}

/// The head of a construct, without the parentheses that open before it and close after its `end`.
fn unbracketed(head: &str) -> &str {
    head.trim_start_matches(['(', ' '])
}

impl OzRecording {
    /// The start of a text of the source, on one line.
    pub(super) fn excerpt(&self, span: Span) -> String {
        on_one_line(&cut(self.sources.text(span), LONGEST_TEXT))
    }

    fn rest_of_statement(&self, id: StatementId) -> Rest {
        let code = self.machine.code();
        let mut pending = vec![id];
        let mut rest = Rest { parts: Vec::new(), is_begun: true, more: false };
        while let Some(id) = pending.pop() {
            let statement = code.statement(id);
            let is_first = rest.parts.is_empty();
            rest.is_begun &= !(is_first && statement.begins);
            match statement.form {
                _ if !is_first
                    && (self.only_finishes_body(id) || self.role(id) == Some(Role::RaiseAgain)) => {}
                _ if rest.parts.len() == MOST_PARTS || (!is_first && statement.begins) => {
                    return Rest { more: true, ..rest };
                }
                Form::Sequence(first, second) => pending.extend([second, first]),
                Form::Local { binder, body, .. } if binder.purpose != Purpose::Written => pending.push(body),
                _ => rest.parts.push(id),
            }
        }
        rest
    }

    pub(super) fn work_of(&self, frame: SemanticStatement, step: Step, waits: bool) -> Work {
        let machine = &self.machine;
        let statement = self.machine.code().statement(frame.statement);
        let rest = self.rest_of_statement(frame.statement);
        let is_written =
            |&first: &StatementId| !statement.library && machine.code().statement(first).span != Span::NONE;
        let Some(first) = rest.parts.iter().copied().find(is_written) else { return Work::default() };
        let plain = |text| Work { text, ..Work::default() };
        let work = match &statement.form {
            form if waits && self.only_finishes_body(frame.statement) => Work {
                text: HOLE.to_string(),
                hole: if let Form::Bind(_, result) = form {
                    Some(datum(machine.lookup(frame, result)))
                } else {
                    None
                },
                leaves_fields: false,
            },
            _ if let Some(text) = self.in_head(frame.replace(first), step, waits) => plain(text),
            _ => self.expression(frame, step, &rest, waits),
        };
        if !waits {
            return Work { leaves_fields: self.leaves_fields(frame), ..work };
        }
        // After a guard, a clause has yet to be chosen.
        let more = rest.more || rest.parts.iter().any(|&part| self.role(part) == Some(Role::Guard));
        Work { text: self.with_what_follows(frame, work.text, more), ..work }
    }

    /// A record is built first, and the statements under it compute its fields.
    fn leaves_fields(&self, frame: SemanticStatement) -> bool {
        let code = self.machine.code();
        let statement = code.statement(frame.statement);
        let (Form::Value(..), Below::Statement(next)) = (&statement.form, statement.position.below) else {
            return false;
        };
        let first = self.rest_of_statement(next).parts.first().copied();
        first.is_some_and(|part| statement.span.covers(code.statement(part).span))
    }

    /// The words for a statement that does the work of a construct itself, and not of a phrase inside the
    /// construct.
    fn in_head(&self, frame: SemanticStatement, step: Step, waits: bool) -> Option<String> {
        let machine = &self.machine;
        let span = self.machine.code().statement(frame.statement).span;
        if let Some(construct) = self.construct_ended_by(frame.statement) {
            return Some(format!("the end of {}", construct.name()));
        }
        if self.makes_trigger(frame.statement) {
            return Some(format!("making a trigger for {}", self.excerpt(span)));
        }
        if let Some(head) = self.loop_head(frame).filter(|head| head.covers(span)) {
            let head = unbracketed(&self.excerpt(head)).to_owned();
            return Some(if waits { format!("again {head}") } else { head + " do … end" });
        }
        let found = machine.code().written.match_at(span);
        let head = found.map_or(span, |found| found.pattern);
        if machine.code().written.opened_by(head) == Some(Construct::Method) {
            return Some(format!("meth {} … end", self.excerpt(head)));
        }
        let found = found?;
        let pattern = self.excerpt(head);
        Some(match found.construct {
            Construct::Try => format!("catch {pattern} then … end"),
            Construct::Case => {
                let value = self.subject_of(frame.statement, found).map(|it| machine.lookup(frame, &it));
                let value = value.and_then(|value| self.short_text(value, step).flatten());
                format!(
                    "case {} of {pattern} then … end",
                    value.unwrap_or_else(|| self.excerpt(found.subject))
                )
            }
            _ => self.excerpt(found.whole),
        })
    }

    /// The smallest phrase that holds the rest of a source statement and the part of it that is running.
    fn expression(&self, frame: SemanticStatement, step: Step, rest: &Rest, waits: bool) -> Work {
        let code = self.machine.code();
        let before = code.statement(frame.statement).follows.filter(|_| waits);
        let running = before.map(|before| code.statement(before).span);
        let spans = || rest.parts.iter().map(|&part| code.statement(part).span);
        let all = spans().chain(running.filter(|_| rest.is_begun)).fold(Span::NONE, Span::to);
        let whole = spans().find(|&span| span == all).or_else(|| self.phrase_around(frame.statement, all));
        let span = whole.or_else(|| spans().find(|&span| span != Span::NONE)).unwrap_or(all);
        let running = running.filter(|&running| running != span && span.covers(running));
        let work = self.filled_in(frame, step, &rest.parts, span, running);
        let is_bare = |&part: &StatementId| {
            code.origin(part) == Some(Construct::Local.origin(Role::BareDeclaration, span))
        };
        let text = match code.written.opened_by(span) {
            Some(Construct::For) => format!("{} do … end", unbracketed(&work.text)),
            Some(Construct::Method) => format!("meth {} … end", work.text),
            Some(construct) if unbracketed(&work.text) != work.text => format!("{} … end", construct.name()),
            Some(_) => work.text + " … end",
            // An `elseif` or an `elsecase` that has yet to run is shown as an `if` or a `case`.
            None if code.written.is_alternative(span) => work.text.trim_start_matches("else").to_owned(),
            None if rest.parts.iter().any(is_bare) => format!("local {} end", work.text),
            None => work.text,
        };
        Work { text, ..work }
    }

    /// The text of a value. It is None if the value is not data, and `Some(None)` if the text would be too
    /// long.
    fn short_text(&self, value: Value, step: Step) -> Option<Option<String>> {
        let value = self.machine.store().resolve_at(value, step);
        let is_data =
            !value.is(Tag::Variable) && !value.is(Tag::Entity) && self.machine.arity(value).is_none();
        is_data.then(|| {
            self.with_printer(step, Variables::Anonymous, 0, |it| {
                it.whole(value, LONGEST_VALUE, Inside::Pair)
            })
        })
    }

    /// Wraps a frame's text in each `try` of the same call that is around it, and adds `…` for any other work
    /// that the call has left. `more` says that the frame itself has such work.
    fn with_what_follows(&self, frame: SemanticStatement, mut text: String, mut more: bool) -> String {
        let machine = &self.machine;
        let call = self.machine.call_of(frame);
        let frames = machine.frames(frame).take(FRAMES_READ).take_while(|&it| machine.call_of(it) == call);
        let ids: Vec<StatementId> = frames.map(|frame| frame.statement).collect();
        let gap = |more| if more { " …" } else { "" };
        let mut covered = Span::NONE;
        for (index, &id) in ids.iter().enumerate() {
            let own = machine.code().statement(id).span;
            match self.handler(id) {
                _ if covered.covers(own) => {}
                Some((Handler::Implied, _)) => more = true,
                Some((first, whole)) => {
                    let has_finally =
                        ids.iter().any(|&it| self.handler(it) == Some((Handler::Finally, whole)));
                    let word = if first == Handler::Catch { "catch" } else { "finally" };
                    let handlers =
                        match format!("{word} {}", self.excerpt(Span { start: own.start, ..whole })) {
                            all if all.chars().count() <= LONGEST_HANDLERS => all,
                            _ if first == Handler::Catch && has_finally => "catch … finally … end".to_owned(),
                            _ => format!("{word} … end"),
                        };
                    text = format!("try {text}{} {handlers}", gap(more));
                    more = false;
                    covered = whole;
                }
                None => more |= index > 0 && !self.only_finishes_body(id),
            }
        }
        text + gap(more || ids.len() == FRAMES_READ)
    }

    /// The text of `span`, with the values that are known and a hole for what is `running`. `parts` have yet to run.
    fn filled_in(
        &self,
        frame: SemanticStatement,
        step: Step,
        parts: &[StatementId],
        span: Span,
        running: Option<Span>,
    ) -> Work {
        let machine = &self.machine;
        let code = self.machine.code();
        let mut known = Vec::from_iter(running.map(|span| (span, HOLE.to_string())));
        let mut hole = None;
        for binder in code.binders(frame.statement).take(MOST_PARTS) {
            let (Purpose::Holds(source), value) = (binder.purpose, machine.declared(frame, binder)) else {
                break;
            };
            let mut unfinished = parts.iter().map(|&part| code.statement(part).span).chain(running);
            let is_expression = span.covers(source) && code.written.opened_by(source).is_none();
            if Some(source) == running {
                hole = Some(datum(value));
            } else if is_expression && !unfinished.any(|part| source.covers(part)) {
                let abridged = || {
                    self.with_printer(step, Variables::Anonymous, 0, |it| {
                        it.within(value, LONGEST_VALUE, Inside::Pair)
                    })
                };
                let text = self.short_text(value, step).map(|whole| whole.unwrap_or_else(abridged));
                known.extend(text.map(|text| (source, text)));
            }
        }
        for operand in parts.iter().flat_map(|&part| code.statement(part).form.operands()).take(MOST_PARTS) {
            let is_written = operand
                .name
                .is_some_and(|name| machine.store().symbols.text(name) == self.sources.text(operand.span));
            if is_written && span.covers(operand.span) {
                known.extend(
                    self.short_text(machine.lookup(frame, &operand), step)
                        .flatten()
                        .map(|text| (operand.span, text)),
                );
            }
        }

        known.sort_by_key(|&(part, _)| (part.start, std::cmp::Reverse(part.end)));
        let mut text = String::new();
        let mut at = span.start;
        for (part, value) in known {
            if part.start >= at && text.len() < LONGEST_TEXT {
                text.extend([
                    &*cut(self.sources.text(Span { start: at, end: part.start }), LONGEST_TEXT),
                    &value,
                ]);
                at = part.end;
            }
        }
        text += &cut(self.sources.text(Span { start: at, end: span.end }), LONGEST_TEXT);
        Work { text: on_one_line(&text), hole, leaves_fields: false }
    }
}
