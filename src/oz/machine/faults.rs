//! The exceptions that the machine raises, and the record of every raise.

use super::{Interrupt, Machine, SemanticStatement, Stack};
use crate::oz::kernel::{Code, Form, StatementId};
use crate::oz::store::Value;
use crate::trace::{Step, ThreadId};

/// How far back a `raise` looks for the exception that it passes on.
pub(super) const RECENT_FAULTS: usize = 8;

#[derive(Clone, Debug)]
pub struct Fault {
    pub exception: Value,
    /// The step that first raised it: an earlier one if a `catch` or `finally` passed it on.
    pub origin: Step,
    pub caught: bool,
    /// The `catch` frame that it came to.
    pub catch: Option<CatchFrame>,
    /// How many frames under the top one were thrown away.
    pub discarded: u32,
    /// For a failed unification, the two sides before their variables were followed.
    pub clash: Option<[Value; 2]>,
}

/// A `catch` frame. It stays valid after the frame's activation has been collected.
#[derive(Clone, Copy, Debug)]
pub struct CatchFrame {
    pub statement: StatementId,
    /// The step that made the call in which it stood.
    pub call: Step,
}

impl Machine {
    /// Raises an exception in place of the statement on top. Gives the new top.
    pub(super) fn throw(
        &mut self,
        code: &Code,
        top: SemanticStatement,
        exception: Value,
    ) -> SemanticStatement {
        let (_, _, rest) = Stack::of(top).pop();
        let left = self.raise(code, rest, exception).frame;
        self.record_fault(exception, top, left);
        left
    }

    fn record_fault(&mut self, exception: Value, before: SemanticStatement, after: SemanticStatement) {
        let origin = self.fault_passed_on(exception, before).map_or(self.now, |fault| fault.origin);
        let is_catch = |frame: &SemanticStatement| {
            matches!(self.code.statement(frame.statement).form, Form::Catch { .. })
        };
        let catch = self.frames(before).skip(1).find(is_catch);
        let catch = catch.map(|frame| CatchFrame { statement: frame.statement, call: self.call_of(frame) });
        debug_assert_eq!(catch.is_some(), !after.is_empty(), "only a `catch` frame stops an exception");
        let caught = catch.is_some();
        let discarded = self.depth(before) - self.depth(after) - 1;
        let terminated = self.is_kernel_error(exception, "terminate");
        self.history.uncaught += usize::from(!caught && !terminated);
        self.history.faults.push(Fault {
            exception,
            origin,
            caught: caught || terminated,
            catch,
            discarded,
            clash: self.scratch.clash.take(),
        });
        self.history.fault_steps.push(self.now);
    }

    /// The fault that a `raise` passes on. It has the same value, and the `raise` stands in what handles it.
    fn fault_passed_on(&self, exception: Value, raise: SemanticStatement) -> Option<&Fault> {
        let Form::Raise(_) = self.code.statement(raise.statement).form else { return None };
        let mut recent = self.recent_faults(self.now, self.history.thread(self.now));
        let (_, fault) = recent.find(|(_, fault)| fault.exception == exception)?;
        self.is_handling(raise, fault).then_some(fault)
    }

    /// Looks at the last few exceptions up to a state, and gives those of one thread, the latest first.
    /// A collection keeps all the exceptions that this looks at.
    pub fn recent_faults(&self, state: Step, thread: ThreadId) -> impl Iterator<Item = (Step, &Fault)> {
        let history = &self.history;
        let count = history.fault_steps.partition_point(|&step| step <= state);
        let all = history.fault_steps[..count].iter().copied().zip(&history.faults[..count]);
        all.rev().take(RECENT_FAULTS).filter(move |&(step, _)| history.thread(step) == thread)
    }

    /// Whether a frame stands in the clauses, or the `finally`, that an exception came to.
    pub fn is_handling(&self, frame: SemanticStatement, fault: &Fault) -> bool {
        let span = |statement: StatementId| self.code.statement(statement).span;
        fault.catch.is_some_and(|catch| {
            catch.call == self.call_of(frame) && span(catch.statement).covers(span(frame.statement))
        })
    }

    /// `label(detail debug:unit)`
    pub fn system_exception(&mut self, label: &str, detail: Value) -> Value {
        let label = self.store.atom(label);
        let debug = self.store.atom("debug");
        self.store.record_from(label, vec![(Value::count(1), detail), (debug, Value::UNIT)])
    }

    /// The label and fields of what is inside a system exception, the first field resolved.
    pub fn system_detail(&self, exception: Value) -> Option<(&str, Vec<Value>)> {
        let exception = self.store.resolve(exception);
        matches!(self.store.atom_text(self.store.label(exception)?)?, "error" | "system").then_some(())?;
        let detail = self.store.resolve(self.store.field(exception, Value::count(1))?);
        let mut fields = self.store.fields(detail).to_vec();
        let kind = fields.first_mut()?;
        *kind = self.store.resolve(*kind);
        Some((self.store.atom_text(self.store.label(detail)?)?, fields))
    }

    /// Whether it is `error(kernel(Kind …) …)` or `system(kernel(Kind …) …)`, with this kind.
    pub fn is_kernel_error(&self, exception: Value, kind: &str) -> bool {
        let detail = self.system_detail(exception);
        detail.is_some_and(|(family, fields)| {
            family == "kernel" && self.store.atom_text(fields[0]) == Some(kind)
        })
    }

    fn error(&mut self, family: &str, kind: &str, details: &[Value]) -> Interrupt {
        let fields = [&[self.store.atom(kind)], details].concat();
        let detail = self.store.named_tuple(family, &fields);
        Interrupt::Raise(self.system_exception("error", detail))
    }

    /// `error(kernel(Kind …) …)`
    #[cold]
    pub fn kernel_error(&mut self, kind: &str, details: &[Value]) -> Interrupt {
        self.error("kernel", kind, details)
    }

    #[cold]
    pub fn object_error(&mut self, kind: &str, details: &[Value]) -> Interrupt {
        self.error("object", kind, details)
    }

    /// `error(kernel(type Expected Found) …)`
    #[cold]
    pub fn type_error(&mut self, expected: &str, found: Value) -> Interrupt {
        let expected = self.store.atom(expected);
        self.kernel_error("type", &[expected, found])
    }

    /// The error for a missing `else`. `subject` is the value that no clause matched, or nothing for an `if`.
    #[cold]
    pub fn no_else(&mut self, subject: &[Value]) -> Interrupt {
        self.kernel_error("noElse", subject)
    }

    /// `failure(debug:d(info:[eq(A B)]))`
    #[cold]
    pub(super) fn failure(&mut self, left: Value, right: Value) -> Interrupt {
        let equation = self.store.named_tuple("eq", &[left, right]);
        let info = self.store.list(&[equation]);
        Interrupt::Raise(self.failure_with(info))
    }

    pub fn failure_with(&mut self, info: Value) -> Value {
        [("d", "info"), ("failure", "debug")].into_iter().fold(info, |inner, (label, feature)| {
            let label = self.store.atom(label);
            let feature = self.store.atom(feature);
            self.store.record_from(label, vec![(feature, inner)])
        })
    }
}
