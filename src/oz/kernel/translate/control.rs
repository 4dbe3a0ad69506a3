//! `if`, `try` and `lock`.

use super::temporaries::Kind;
use super::{Out, Target, Translator, name_of};
use crate::oz::kernel::origin::{Construct, Origin, Role};
use crate::oz::kernel::{Form, StatementId};
use crate::oz::syntax::{At, Clause, Node, Phrase};
use crate::source::{Diagnostic, Span};

impl Translator<'_> {
    pub(super) fn conditional(
        &mut self,
        phrase: &Phrase,
        test: &Phrase,
        then: &Phrase,
        otherwise: Option<&Phrase>,
        target: Target,
        out: &mut Out,
    ) -> Form {
        let span = phrase.span;
        let test = self.named(test, Kind::Test, out);
        let then = self.branch(then, target);
        let otherwise = match (otherwise, target) {
            (Some(otherwise), _) => self.alternative(otherwise, target),
            (None, Some(_)) => self.branch(&At(span).base("`noElseBranch`", Vec::new()), None),
            (None, None) => {
                let origin = match self.origins.of(phrase) {
                    Some(test @ Origin { role: Role::LoopTest, .. }) => test.with(Role::LoopEnd),
                    _ => Construct::If.origin(Role::MissingElse, span),
                };
                self.add_for(Some(origin), Form::Skip, span)
            }
        };
        Form::If { test: self.operand_of(&test), then, otherwise }
    }

    /// The `else` part of an `if` or a `case`.
    pub(super) fn alternative(&mut self, otherwise: &Phrase, target: Target) -> StatementId {
        if let Node::If { .. } | Node::Case { .. } = otherwise.node() {
            self.code.written.note_alternative(otherwise.span);
        }
        self.branch(otherwise, target)
    }

    pub(super) fn try_block(
        &mut self,
        phrase: &Phrase,
        body: &Phrase,
        clauses: &[Clause],
        finally: Option<&Phrase>,
        target: Target,
        out: &mut Out,
    ) {
        let origin = self.origins.of(phrase).unwrap_or(Construct::Try.origin(Role::Attempt, phrase.span));
        let at = At(phrase.span);
        if let Some(cleanup) = finally {
            let guarded = at.node(Node::Try { body: body.clone(), clauses: clauses.to_vec(), finally: None });
            let guarded = match target {
                Some(target) => at.unify(target, guarded),
                None => guarded,
            };
            return self.finally(origin, guarded, cleanup, out);
        }
        let (exception, handler) = match clauses {
            [] => return self.phrase(body, target, out),
            [Clause { pattern, guard: None, body }]
                if matches!(pattern.node(), Node::Identifier(_))
                    && pattern.name() != target.and_then(Phrase::name) =>
            {
                (pattern.clone(), body.clone())
            }
            [first, ..] => {
                let exception = self.fresh(Kind::Value.called("Raised"));
                let at = At(Span { start: first.pattern.span.start, ..at.0 });
                let otherwise = Some(at.node(Node::Raise(exception.clone())));
                let case = Node::Case { subject: exception.clone(), clauses: clauses.to_vec(), otherwise };
                (exception, self.origins.give(origin.with(Role::SubjectTest), at.node(case)))
            }
        };
        let body = match target {
            None => self.branch(body, None),
            // The body may bind part of its result before it raises, so it gets a result of its own.
            Some(target) => {
                let value = self.fresh(Kind::Value.of(body));
                let at = At(body.span);
                let handed = self.origins.give(origin.with(Role::PassResult), copy_of(&value));
                self.branch(
                    &at.block(vec![at.unify(&value, body.clone())], vec![at.unify(target, handed)]),
                    None,
                )
            }
        };
        let catch = self.catch(origin.with(Role::Catch), &exception, &handler, target);
        self.emit_for(Some(origin), Form::Try(body, catch), phrase.span, out);
    }

    /// The frame `catch exception then handler end`.
    fn catch(&mut self, origin: Origin, exception: &Phrase, handler: &Phrase, target: Target) -> StatementId {
        let span = exception.span.to(handler.span);
        let handler = self.within(std::slice::from_ref(exception), |this| this.branch(handler, target));
        let binder = self.binder(exception);
        self.add_for(Some(origin), Form::Catch { binder, handler }, span)
    }

    /// `try S1 O=ok catch R then O=raised(R) end S2 case O of raised(R) then raise R end else skip end`
    fn finally(&mut self, origin: Origin, guarded: Phrase, cleanup: &Phrase, out: &mut Out) {
        let outcome = self.temporary(Kind::Value.called("Outcome"), out);
        let exception = self.fresh(Kind::Value.called("Raised"));
        let end = At(cleanup.span);
        let raised = end.tuple("raised", [exception.clone()]);
        let ok = self.origins.give(origin.with(Role::NoteSuccess), end.atom("ok"));
        let body = At(origin.span).block(Vec::new(), vec![guarded, end.unify(&outcome, ok)]);
        let body = self.branch(&body, None);
        let keep = end.unify(&outcome, raised);
        let catch = self.catch(origin.with(Role::Finally), &exception, &keep, None);
        self.emit_for(Some(origin), Form::Try(body, catch), origin.span, out);
        out.statements.extend(self.source_statement(cleanup, None));
        // The test after `finally` gets the span of the last statement of the cleanup. With the span of the
        // whole cleanup, it would seem to start that again.
        let end = match cleanup.node() {
            Node::Block { phrases, .. } => phrases.last().map_or(end, |last| At(last.span)),
            _ => end,
        };
        let raised = end.tuple("raised", [exception.clone()]);
        let mut again = |phrase| self.origins.give(origin.with(Role::RaiseAgain), phrase);
        let raise = again(end.node(Node::Raise(exception)));
        let skip = again(end.node(Node::Skip));
        let test = again(end.matching(&outcome, raised, raise, Some(skip)));
        self.phrase(&test, None, out);
    }

    /// Locks are reentrant: `` `lock` `` says whether this entry is the one that must release it.
    pub(super) fn lock_block(
        &mut self,
        at: At,
        lock: Option<&Phrase>,
        body: &Phrase,
        target: Target,
        out: &mut Out,
    ) {
        let lock = match (lock, &self.object) {
            (Some(lock), _) => lock.clone(),
            (None, Some(object)) => at.base("`objectLock`", vec![object.clone()]),
            (None, None) => {
                let fault = Diagnostic::error("this `lock` names no lock").at(at.0.first(4));
                return self
                    .errors
                    .push(fault.help("outside a class, write `lock L then … end`, with `L = {NewLock}`"));
            }
        };
        let origin = Construct::Lock.origin(Role::Attempt, at.0);
        let head = At(at.0.first(4));
        self.code.written.note_head(head.0, Construct::Lock);
        let lock = self.named(&lock, Kind::Value, out);
        let first = self.named(&head.base("`lock`", vec![lock.clone()]), Kind::Test, out);
        let release = self.origins.give(origin.with(Role::Release), head.base("`unlock`", vec![lock, first]));
        let attempt = Node::Try { body: body.clone(), clauses: Vec::new(), finally: Some(release) };
        let attempt = self.origins.give(origin, at.node(attempt));
        self.phrase(&attempt, target, out);
    }
}

/// Another occurrence of an identifier, which can have an origin of its own.
fn copy_of(identifier: &Phrase) -> Phrase {
    Phrase::new(identifier.span, Node::Identifier(name_of(identifier).into()))
}
