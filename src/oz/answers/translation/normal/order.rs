//! Where each declared identifier is used last.

use rustc_hash::FxHashMap;

use crate::oz::kernel::{Code, Form, StatementId};
use crate::oz::store::Symbol;
use crate::source::descend;

/// The statements numbered in the order of the text.
#[derive(Default)]
pub struct Order {
    /// For each statement, the number of the last statement inside it.
    pub ends: FxHashMap<StatementId, usize>,
    /// The number of the last statement that uses what each `local` declares.
    pub last_use: FxHashMap<StatementId, usize>,
    scope: FxHashMap<Symbol, Vec<StatementId>>,
    next: usize,
}

impl Order {
    pub fn number(&mut self, code: &Code, id: StatementId) {
        self.next += 1;
        let form = &code.statement(id).form;
        for name in form.operands().iter().filter_map(|operand| operand.name) {
            if let Some(&local) = self.scope.get(&name).and_then(|all| all.last()) {
                self.last_use.insert(local, self.next);
            }
        }
        // Parameters and fields are not tracked. If one hides an outer identifier, that identifier only seems
        // to be used for longer, which does no harm.
        if let Form::Local { binder, .. } = form {
            self.scope.entry(binder.name).or_default().push(id);
        }
        descend(|| code.parts(id).for_each(|part| self.number(code, part)));
        if let Form::Local { binder, declare: false, .. } = form {
            self.scope.get_mut(&binder.name).and_then(Vec::pop);
        }
        self.ends.insert(id, self.next);
    }
}
