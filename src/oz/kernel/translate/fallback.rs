//! The code that runs when a clause fails, if the clause can fail in several places.
//!
//! If that code is short, it is copied to each place, as a person would do. Otherwise it becomes a procedure
//! `Else`, so that the size of the kernel code stays proportional to that of the source.

use rustc_hash::FxHashSet;

use super::Translator;
use super::temporaries::Kind;
use crate::oz::kernel::origin::{Origin, Role};
use crate::oz::kernel::{Form, Procedure, StatementId};
use crate::oz::store::Symbol;
use crate::oz::syntax::{At, Phrase};
use crate::source::{Span, descend};
use crate::trace::Legacy;

/// How many statements the copies of one fallback may add.
const MOST_COPIED: usize = 24;
/// How many statements are read to check that a fallback can stand inside a pattern's scope.
const MOST_READ: usize = 400;
/// A simple statement with no more identifiers than this is always short.
const FEW_IDENTIFIERS: usize = 8;

impl Translator<'_> {
    /// Calls `build` with a statement that does what `fallback` does. `build` copies it to `uses` places,
    /// where the `hidden` identifiers mean something else. The spans are those of the procedure `Else` and of
    /// its calls.
    pub(super) fn with_fallback(
        &mut self,
        origin: Origin,
        fallback: StatementId,
        uses: usize,
        hidden: &[Phrase],
        [whole, call]: [Span; 2],
        build: impl FnOnce(&mut Self, StatementId) -> StatementId,
    ) -> StatementId {
        if self.can_copy(fallback, uses, hidden) {
            return build(self, fallback);
        }
        let mark = self.names.mark();
        let name = self.fresh(Kind::Else.called("Else"));
        let call = self.branch(&At(call).call(&name, Vec::new()), None);
        let chain = build(self, call);
        self.names.release(mark);
        let procedure = self.code.reserve();
        self.code.procedures[procedure.index()] = Procedure {
            library: self.library,
            origin: Some(origin.with(Role::Fallback)),
            ..Procedure::new(whole, Box::default(), fallback)
        };
        let definition = Form::Procedure(self.operand_of(&name), procedure);
        let definition = self.add(definition, whole);
        let both = self.sequence(&[definition, chain], whole);
        self.locals(&[name], both, whole, false)
    }

    fn can_copy(&self, id: StatementId, uses: usize, hidden: &[Phrase]) -> bool {
        let hidden =
            hidden.iter().filter_map(|identifier| self.store.symbols.find(identifier.name()?)).collect();
        let operands = self.code.statement(id).form.operands();
        let mut room = match uses {
            _ if self.code.parts(id).next().is_none() => usize::from(
                operands.iter().filter(|operand| operand.name.is_some()).count() <= FEW_IDENTIFIERS,
            ),
            _ if self.names.legacy != Legacy::None => 0,
            0 | 1 => MOST_READ,
            _ => MOST_COPIED / (uses - 1),
        };
        self.fits(id, &hidden, &mut Vec::new(), &mut room)
    }

    /// Whether a statement has at most `room` statements in it, and none of `hidden` free.
    fn fits(
        &self,
        id: StatementId,
        hidden: &FxHashSet<Symbol>,
        bound: &mut Vec<Symbol>,
        room: &mut usize,
    ) -> bool {
        let form = &self.code.statement(id).form;
        let is_captured = |name: Symbol| hidden.contains(&name) && !bound.contains(&name);
        if *room == 0 || form.operands().iter().filter_map(|operand| operand.name).any(is_captured) {
            return false;
        }
        *room -= 1;
        let outside = bound.len();
        match form {
            Form::Local { binder, .. } | Form::Catch { binder, .. } => bound.push(binder.name),
            Form::Case(case) => bound.extend(case.pattern.binders().map(|binder| binder.name)),
            Form::Procedure(_, id) => {
                bound.extend(self.code.procedure(*id).parameters.iter().map(|it| it.name))
            }
            _ => {}
        }
        // Only the first part of a statement is in the scope of what it declares.
        self.code.parts(id).all(|part| {
            let fits = descend(|| self.fits(part, hidden, bound, room));
            bound.truncate(outside);
            fits
        })
    }

    pub(super) fn copy(&mut self, id: StatementId) -> StatementId {
        let mut statement = self.code.statement(id).clone();
        let parts = match &mut statement.form {
            Form::Sequence(first, second)
            | Form::Try(first, second)
            | Form::If { then: first, otherwise: second, .. } => vec![first, second],
            Form::Case(case) => {
                [Some(&mut case.then), case.otherwise.as_mut()].into_iter().flatten().collect()
            }
            Form::Local { body, .. } | Form::Catch { handler: body, .. } | Form::Thread(body) => vec![body],
            Form::Procedure(_, id) => {
                let procedure = self.code.procedure(*id).clone();
                let body = descend(|| self.copy(procedure.body));
                *id = self.code.reserve();
                self.code.procedures[id.index()] = Procedure { body, ..procedure };
                Vec::new()
            }
            _ => Vec::new(),
        };
        parts.into_iter().for_each(|part| *part = descend(|| self.copy(*part)));
        self.code.statements.push(statement);
        let copy = StatementId::at(self.code.statements.len() - 1);
        self.code.set_origin(copy, self.code.origin(id));
        copy
    }
}
