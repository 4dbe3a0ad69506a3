//! Which construct of the source a kernel statement serves, where it has no text of its own.

use super::OzRecording;
use crate::oz::kernel::written::Match;
use crate::oz::kernel::{Below, Binder, Form, Operand, Procedure, Purpose, Statement, StatementId};
use crate::oz::machine::SemanticStatement;
use crate::oz::store::Symbol;
use crate::oz::syntax::Author;
use crate::oz::syntax::tokens::{is_letter, scan};
use crate::source::Span;
use crate::source::text::cut;

/// No keyword is longer.
const LONGEST_KEYWORD: usize = 12;
/// How many statements around one are looked at.
const MOST_ANCESTORS: usize = 400;

/// What a `catch` frame stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Handler {
    Catch,
    Finally,
    /// It releases a lock, or ends a loop on `break`.
    Implied,
}

impl OzRecording {
    pub(super) fn first_word(&self, span: Span) -> String {
        let start = cut(self.sources.text(span), LONGEST_KEYWORD);
        scan(&start).next().map_or_else(String::new, |token| token.text.to_owned())
    }

    /// Whether a text only opens a construct. That is the place of what sets the construct up.
    pub(super) fn is_head(&self, span: Span) -> bool {
        let last = self.sources.text(span).rsplit(|c| !is_letter(c)).next();
        matches!(&*self.first_word(span), "for" | "class" | "functor" | "lock") && last != Some("end")
    }

    /// The statement that one stands in. Those of a fed text stand alone.
    fn parent(&self, id: StatementId) -> Option<StatementId> {
        let parents = self.known.parents.get_or_init(|| {
            let code = &self.compiled.program.code;
            let mut parents = vec![None; code.statements.len()];
            for id in 0..code.statements.len() as StatementId {
                code.parts(id).for_each(|part| parents[part as usize] = Some(id));
            }
            parents
        });
        *parents.get(id as usize)?
    }

    /// A statement, then those around it in its procedure.
    fn ancestors(&self, id: StatementId) -> impl Iterator<Item = &Statement> {
        let code = &self.machine.code;
        let is_inside = |&id: &StatementId| !matches!(code.statement(id).form, Form::Procedure(..));
        let ids = std::iter::successors(Some(id), move |&id| self.parent(id).filter(is_inside));
        ids.take(MOST_ANCESTORS).map(|id| code.statement(id))
    }

    /// The declaration of an external reference, looked for through the procedures that translation made.
    pub(super) fn captured_binder(&self, procedure: &Procedure, name: Symbol) -> Option<&Binder> {
        let code = &self.machine.code;
        let definition = |procedure: &Procedure| {
            self.parent(procedure.body).filter(|_| procedure.author == Author::Generated)
        };
        let outer =
            |&id: &StatementId| definition(code.procedure(code.scope(code.statement(id).scope).procedure));
        let around = std::iter::successors(definition(procedure), outer).flat_map(|id| code.binders(id));
        around.take(MOST_ANCESTORS).find(|binder| binder.name == name)
    }

    /// The nearest phrase of the source around a statement that holds all of `span`.
    pub(super) fn phrase_around(&self, id: StatementId, span: Span) -> Option<Span> {
        // A record is built by the first statement of a sequence, and its fields by those that follow.
        let phrase = |statement: &Statement| match &statement.form {
            Form::Sequence(first, _) => self.machine.code.statement(*first).span,
            Form::Case(case) => case.whole,
            _ => statement.span,
        };
        self.ancestors(id).map(phrase).find(|phrase| phrase.covers(span))
    }

    /// The subject of the `case` of which a statement tests a clause, or a part of one.
    pub(super) fn subject_of(&self, id: StatementId, found: Match) -> Option<Operand> {
        let written = &self.machine.code.written;
        let is_nested = |span| written.match_at(span).is_some_and(|it| it.pattern.covers(span));
        self.ancestors(id).find_map(|statement| match &statement.form {
            Form::Case(case) if case.whole == found.whole && !is_nested(statement.span) => Some(case.subject),
            _ => None,
        })
    }

    /// The keyword of the construct that a statement only brings to its end, if it does no more.
    pub(super) fn ended(&self, frame: SemanticStatement) -> Option<String> {
        let (code, id) = (&self.machine.code, frame.statement);
        let (own, parent) = (code.statement(id), self.ancestors(id).nth(1));
        // After `finally`, a `case` raises again what the body raised.
        let is_after_finally = |statement: &Statement| match &statement.form {
            Form::Case(case) => {
                let then = code.statement(case.then);
                matches!(then.form, Form::Raise(_)) && then.span == case.whole
            }
            _ => false,
        };
        match (&own.form, parent) {
            _ if let Some(whole) = self.wound_up(id) => Some(self.first_word(whole)),
            _ if self.ends_loop(frame) => Some("for".to_owned()),
            _ if is_after_finally(own) || parent.is_some_and(is_after_finally) => {
                Some(if self.sources.text(own.span) == "lock" { "lock" } else { "try" }.to_owned())
            }
            (Form::Skip, Some(Statement { form: Form::If { .. }, span, .. })) if *span == own.span => {
                Some("if".to_owned())
            }
            (Form::Apply { callee, .. }, _) => {
                match self.machine.store.symbols.text(callee.name.filter(|_| callee.span == own.span)?) {
                    "`accumulated`" | "`loopDefault`" => Some("for".to_owned()),
                    "`unlock`" => Some("lock".to_owned()),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Whether a place is the head of the frame's method.
    pub(super) fn is_method_head(&self, frame: SemanticStatement, place: Span) -> bool {
        let method = self.machine.procedure_of(frame);
        matches!(method.author, Author::Method(_))
            && method.span.covers(place)
            && self.excerpt(Span { start: method.span.start, end: place.start }) == "meth"
    }

    /// If the frame is in a round of a `for`: the head of that loop.
    pub(super) fn loop_head(&self, frame: SemanticStatement) -> Option<Span> {
        let procedure = self.machine.procedure_of(frame);
        // The body of a lazy function may be a `for` too.
        let is_lazy = procedure.parameters.iter().any(|parameter| parameter.purpose == Purpose::Result);
        (procedure.author == Author::Generated && !is_lazy && self.first_word(procedure.span) == "for")
            .then_some(procedure.span)
    }

    /// Whether it is the `skip` with which a `for` ends. One in the body has the next round under it.
    pub(super) fn ends_loop(&self, frame: SemanticStatement) -> bool {
        let statement = self.machine.code.statement(frame.statement);
        matches!((&statement.form, statement.position.below), (Form::Skip, Below::Body))
            && self.loop_head(frame).is_some()
    }

    /// For a `catch` frame: what it stands for, and the whole construct.
    pub(super) fn handler(&self, id: StatementId) -> Option<(Handler, Span)> {
        let (code, own) = (&self.machine.code, self.machine.code.statement(id));
        let Form::Catch { binder, .. } = own.form else { return None };
        // A `try` is added to the code straight after its `catch`.
        let whole =
            code.statements.get(id as usize + 1).filter(|next| matches!(next.form, Form::Try(..)))?.span;
        let handler = match binder.span {
            _ if own.library || own.span.start <= whole.start => Handler::Implied,
            Span::NONE if own.span.end < whole.end => Handler::Finally,
            _ => Handler::Catch,
        };
        Some((handler, whole))
    }

    /// For a statement that only winds up the body of a `try` or a `lock`: the whole construct. It is the
    /// `catch` frame, or hands on the body's result, or notes for `finally` that nothing was raised.
    pub(super) fn wound_up(&self, id: StatementId) -> Option<Span> {
        let (code, own) = (&self.machine.code, self.machine.code.statement(id));
        let catch = match (&own.form, own.position.below) {
            (Form::Catch { .. }, _) => id,
            (Form::Bind(_, result), Below::Statement(below)) if result.span == Span::NONE => below,
            (Form::Value(..), Below::Statement(below)) if code.statement(below).span == own.span => below,
            _ => return None,
        };
        self.handler(catch).map(|(_, whole)| whole)
    }
}
