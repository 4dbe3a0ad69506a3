//! Which construct of the source a kernel statement belongs to, if the statement has no text of its own.

use super::OzRecording;
use crate::oz::kernel::origin::{Construct, Origin, Role};
use crate::oz::kernel::written::Match;
use crate::oz::kernel::{Binder, Form, Operand, Procedure, StatementId};
use crate::oz::machine::SemanticStatement;
use crate::oz::store::Symbol;
use crate::oz::syntax::Author;
use crate::source::Span;

/// How many statements around one are looked at.
const MOST_ANCESTORS: usize = 400;

/// What a `catch` frame stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Handler {
    Catch,
    Finally,
    /// The translation has added the frame, to release a lock or to end a loop on `break`.
    Implied,
}

impl OzRecording {
    /// The statement that contains this one. It is not known for the statements of a fed text.
    fn parent(&self, id: StatementId) -> Option<StatementId> {
        let parents = self.cache.parents.get_or_init(|| {
            let code = &self.compiled.program.code;
            let mut parents = vec![None; code.statements.len()];
            for id in (0..code.statements.len()).map(StatementId::at) {
                code.parts(id).for_each(|part| parents[part.index()] = Some(id));
            }
            parents
        });
        *parents.get(id.index())?
    }

    /// A statement, then those around it in its procedure.
    fn ancestors(&self, id: StatementId) -> impl Iterator<Item = StatementId> {
        let code = self.machine.code();
        let is_inside = |&id: &StatementId| !matches!(code.statement(id).form, Form::Procedure(..));
        let ids = std::iter::successors(Some(id), move |&id| self.parent(id).filter(is_inside));
        ids.take(MOST_ANCESTORS)
    }

    /// The declaration of an external reference. The search goes outwards through the procedures that the
    /// translation has made.
    pub(super) fn captured_binder(&self, procedure: &Procedure, name: Symbol) -> Option<&Binder> {
        let code = self.machine.code();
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
        let code = self.machine.code();
        // A record is built by the first statement of a sequence, and its fields by those that follow.
        let phrase = |id| match &code.statement(id).form {
            Form::Sequence(first, _) => code.statement(*first).span,
            Form::Case(case) => case.whole,
            _ => code.statement(id).span,
        };
        self.ancestors(id).map(phrase).find(|phrase| phrase.covers(span))
    }

    /// The subject of the `case` that a statement belongs to. The statement tests a clause, or a part of one.
    pub(super) fn subject_of(&self, id: StatementId, found: Match) -> Option<Operand> {
        let code = self.machine.code();
        let first_test = Some(found.construct.origin(Role::SubjectTest, found.whole));
        self.ancestors(id).find_map(|id| match &code.statement(id).form {
            Form::Case(case) if code.origin(id) == first_test => Some(case.subject),
            _ => None,
        })
    }

    /// The construct that a statement ends, if that is all that the statement does.
    pub(super) fn construct_ended_by(&self, id: StatementId) -> Option<Construct> {
        use Role::{LoopEnd, LoopResult, MissingElse, RaiseAgain, Release};
        let origin = self.machine.code().origin(id)?;
        let ends = matches!(origin.role, MissingElse | Release | RaiseAgain | LoopEnd | LoopResult);
        (ends || self.only_finishes_body(id)).then_some(origin.construct)
    }

    /// Whether a statement only finishes the body of a `try` or a `lock`.
    pub(super) fn only_finishes_body(&self, id: StatementId) -> bool {
        matches!(self.role(id), Some(Role::Catch | Role::Finally | Role::PassResult | Role::NoteSuccess))
    }

    /// Whether a statement is one of those with which a lazy function delays its body.
    pub(super) fn makes_trigger(&self, id: StatementId) -> bool {
        let code = self.machine.code();
        let origin = match code.statement(id).form {
            Form::Procedure(_, procedure) => code.procedure(procedure).origin,
            _ => code.origin(id),
        };
        origin.is_some_and(|origin| origin.construct == Construct::LazyFunction)
    }

    /// Whether a statement stands inside another. The answer is None for a fed text, where this is not known.
    pub(super) fn stands_in(&self, id: StatementId, outer: StatementId) -> Option<bool> {
        self.parent(outer)?;
        let around = std::iter::successors(Some(id), |&id| self.parent(id));
        Some(around.take(MOST_ANCESTORS).any(|id| id == outer))
    }

    pub(super) fn role(&self, id: StatementId) -> Option<Role> {
        self.machine.code().origin(id).map(|origin| origin.role)
    }

    /// The head of the `for` loop that the frame's procedure was made for, if it was made for one.
    pub(super) fn loop_head(&self, frame: SemanticStatement) -> Option<Span> {
        let origin = self.machine.procedure_of(frame).origin?;
        (origin.construct == Construct::For).then_some(origin.span)
    }

    /// Whether the frame is the `skip` with which a loop ends.
    pub(super) fn ends_loop(&self, frame: SemanticStatement) -> bool {
        self.role(frame.statement) == Some(Role::LoopEnd)
    }

    /// What a `catch` frame stands for, and the place of its whole construct.
    pub(super) fn handler(&self, id: StatementId) -> Option<(Handler, Span)> {
        let Origin { construct, role, span } = self.machine.code().origin(id)?;
        let is_written = construct == Construct::Try && !self.machine.code().statement(id).library;
        match role {
            Role::Catch | Role::Finally if !is_written => Some((Handler::Implied, span)),
            Role::Catch => Some((Handler::Catch, span)),
            Role::Finally => Some((Handler::Finally, span)),
            _ => None,
        }
    }
}
