//! Where in the source a frame stands, and where a variable was declared and bound.

use super::history::VariableSites;
use super::{Machine, SemanticStatement};
use crate::oz::kernel::{Form, StatementId};
use crate::oz::store::Value;
use crate::source::Span;
use crate::trace::Step;

impl Machine {
    /// Where a frame's statement stands, and whether that is in the library. The call that starts a
    /// trigger's thread was written nowhere, so it takes the place of the procedure that it calls.
    #[inline(always)]
    pub fn place(&self, frame: SemanticStatement) -> (Span, bool) {
        let statement = self.code.statement(frame.statement);
        match &statement.form {
            Form::Apply { callee, .. } if statement.span == Span::NONE => {
                let callee = self.closure(&self.code, self.store.resolve(self.lookup(frame, callee)));
                callee.map_or((Span::NONE, false), |procedure| (procedure.span, procedure.library))
            }
            _ => (statement.span, statement.library),
        }
    }

    /// The nearest place in the user's own text: the frame's, or that of the call that led into the library.
    #[inline(always)]
    pub fn site(&self, mut frame: SemanticStatement) -> Span {
        loop {
            match (self.place(frame), self.call_of(frame)) {
                ((span, false), _) if span != Span::NONE => return span,
                ((span, _), Step::TOP_LEVEL) => return span,
                (_, call) => frame = self.history.popped(call),
            }
        }
    }

    #[inline(always)]
    pub(super) fn sites(&self, variable: Value) -> VariableSites {
        VariableSites { declaration: self.declaration(variable), binding: self.binding_site(variable) }
    }

    /// The statement whose step made a variable.
    #[inline(always)]
    pub fn declaration(&self, variable: Value) -> StatementId {
        let made = || self.history.popped(self.store.variable(variable).created).statement;
        self.history.variable_sites.get(variable.index()).map_or_else(made, |sites| sites.declaration)
    }

    /// The [site](Machine::site) of the step that bound a variable, if one has.
    #[inline(always)]
    pub fn binding_site(&self, variable: Value) -> Span {
        match self.store.variable(variable).bound_by(self.now) {
            Some(step) if step > self.history.first() => self.site(self.history.popped(step)),
            _ => self.history.variable_sites.get(variable.index()).map_or(Span::NONE, |sites| sites.binding),
        }
    }
}
