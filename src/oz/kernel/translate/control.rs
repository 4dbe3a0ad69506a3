//! `if`, `try` and `lock`.

use super::temporaries::Kind;
use super::{Out, Target, Translator};
use crate::oz::kernel::Form;
use crate::oz::syntax::{At, Clause, Node, Phrase};
use crate::source::{Diagnostic, Span};

impl Translator<'_> {
    pub(super) fn conditional(
        &mut self,
        span: Span,
        test: &Phrase,
        then: &Phrase,
        otherwise: Option<&Phrase>,
        target: Target,
        out: &mut Out,
    ) -> Form {
        let test = self.named(test, Kind::Test, out);
        let then = self.branch(then, target);
        let otherwise = match (otherwise, target) {
            (Some(otherwise), _) => self.branch(otherwise, target),
            (None, Some(_)) => self.branch(&At(span).base("`noElseBranch`", Vec::new()), None),
            (None, None) => self.add(Form::Skip, span),
        };
        Form::If { test: self.operand_of(&test), then, otherwise }
    }

    pub(super) fn attempt(
        &mut self,
        at: At,
        body: &Phrase,
        clauses: &[Clause],
        finally: Target,
        target: Target,
        out: &mut Out,
    ) {
        if let Some(cleanup) = finally {
            let guarded = at.node(Node::Try { body: body.clone(), clauses: clauses.to_vec(), finally: None });
            let guarded = target.map_or(guarded.clone(), |target| at.unify(target, guarded));
            return self.finally(at, guarded, cleanup, out);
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
                let (exception, at) = (
                    self.fresh(Kind::Value.called("Raised")),
                    At(Span { start: first.pattern.span.start, ..at.0 }),
                );
                let otherwise = Some(at.node(Node::Raise(exception.clone())));
                (
                    exception.clone(),
                    at.node(Node::Case { subject: exception, clauses: clauses.to_vec(), otherwise }),
                )
            }
        };
        let body = match target {
            None => self.branch(body, None),
            // The body may bind part of its result before it raises, so it gets a result of its own.
            Some(target) => {
                let value = self.fresh(Kind::Value.of(body));
                let at = At(body.span);
                self.branch(
                    &at.block(vec![at.unify(&value, body.clone())], vec![at.unify(target, value)]),
                    None,
                )
            }
        };
        let span = exception.span.to(handler.span);
        let handler = self.within(std::slice::from_ref(&exception), |this| this.branch(&handler, target));
        let binder = self.binder(&exception);
        let catch = self.add(Form::Catch { binder, handler }, span);
        self.emit(Form::Try(body, catch), at.0, out);
    }

    /// `try S1 O=ok catch R then O=raised(R) end S2 case O of raised(R) then raise R end else skip end`
    fn finally(&mut self, at: At, guarded: Phrase, cleanup: &Phrase, out: &mut Out) {
        let (outcome, exception) =
            (self.temporary(Kind::Value.called("Outcome"), out), self.fresh(Kind::Value.called("Raised")));
        let end = At(cleanup.span);
        let raised = end.tuple("raised", [exception.clone()]);
        let body = at.block(Vec::new(), vec![guarded, end.unify(&outcome, end.atom("ok"))]);
        let clause =
            Clause { pattern: exception.clone(), guard: None, body: end.unify(&outcome, raised.clone()) };
        self.attempt(at, &body, &[clause], None, None, out);
        out.statements.extend(self.closed(cleanup, None));
        let again =
            end.matching(&outcome, raised, end.node(Node::Raise(exception)), Some(end.node(Node::Skip)));
        self.phrase(&again, None, out);
    }

    /// Locks are reentrant: `` `lock` `` says whether this entry is the one that must release it.
    pub(super) fn locked(&mut self, at: At, lock: Target, body: &Phrase, target: Target, out: &mut Out) {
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
        let (head, lock) = (At(at.0.first(4)), self.named(&lock, Kind::Value, out));
        let first = self.named(&head.base("`lock`", vec![lock.clone()]), Kind::Test, out);
        let release = head.base("`unlock`", vec![lock, first]);
        self.attempt(at, body, &[], Some(&release), target, out);
    }
}
