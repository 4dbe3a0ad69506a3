//! The identifiers of its environment that a statement uses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::OzRecording;
use super::data::datum;
use crate::oz::kernel::{Form, Operand, Place, StatementId};
use crate::oz::machine::SemanticStatement;
use crate::trace::Mention;

/// How many kernel statements inside one are read.
const MOST_STATEMENTS: usize = 1000;

impl OzRecording {
    pub(super) fn mentions_of(&self, frame: SemanticStatement) -> Vec<Mention> {
        let environment = self.machine.environment(frame).into_iter().enumerate();
        let mut unused: FxHashMap<_, _> =
            environment.map(|(row, (name, value))| (name, (row, value))).collect();
        let slots: FxHashSet<u32> =
            self.machine.code().binders(frame.statement).map(|binder| binder.slot).collect();
        // Any other slot is that of an identifier that the statement declares itself.
        let is_free = |operand: &Operand| match operand.place {
            Place::Slot(slot) => slots.contains(&slot),
            Place::Captured(_) => true,
            Place::Constant(_) => false,
        };
        let mention = |(operand, is_next): (Operand, bool)| {
            let (row, value) = unused.remove(&operand.name.filter(|_| is_free(&operand))?)?;
            Some(Mention { row, datum: datum(value), is_next })
        };
        self.operands_inside(frame.statement).into_iter().filter_map(mention).collect()
    }

    /// The operands inside a statement, in the order of the text. The flag says that an operand is in the
    /// first source statement, and outside its branches.
    fn operands_inside(&self, whole: StatementId) -> Vec<(Operand, bool)> {
        let code = self.machine.code();
        let mut operands = Vec::new();
        let mut pending = vec![whole];
        let mut is_next = true;
        for _ in 0..MOST_STATEMENTS {
            let Some(id) = pending.pop() else { break };
            let statement = code.statement(id);
            is_next &= !statement.begins || operands.is_empty();
            operands.extend(statement.form.operands().into_iter().map(|operand| (operand, is_next)));
            match statement.form {
                // A body has slots of its own, so only its external references count.
                Form::Procedure(_, procedure) => operands
                    .extend(code.procedure(procedure).external.iter().map(|&operand| (operand, false))),
                _ => pending.extend(code.parts(id).rev()),
            }
            is_next &= !matches!(statement.form, Form::If { .. } | Form::Case(_) | Form::Catch { .. });
        }
        operands
    }
}
