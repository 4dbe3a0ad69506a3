//! Which statements that never ran could have bound a variable, and so who waits for whom.

use rustc_hash::FxHashMap;

use super::OzRecording;
use crate::oz::kernel::{Form, Operand};
use crate::oz::machine::{Reason, Rule, SemanticStatement, Suspension};
use crate::oz::store::{Tag, Value};
use crate::oz::syntax::Operator;
use crate::source::Span;
use crate::trace::{Step, ThreadId};

/// How much of each stack is searched for an explanation.
pub const MOST_STATEMENTS: usize = 5000;

/// A statement, not yet run, that could bind some variable.
#[derive(Clone, Copy)]
pub struct Binder {
    pub thread: ThreadId,
    pub span: Span,
    /// Whether it is an equation, and not just a call that is given the variable.
    pub sure: bool,
    /// Whether it is the statement at which its thread stopped.
    pub on_top: bool,
}

pub type Binders = FxHashMap<Value, Vec<Binder>>;

impl OzRecording {
    pub(super) fn wait_of(&self, thread: ThreadId) -> Option<&Suspension> {
        self.machine.wait_of(Step::MAX, thread)
    }

    /// The variables whose binding would end the wait.
    pub(super) fn sources_of(&self, suspension: &Suspension) -> Vec<Value> {
        let resolved =
            suspension.variables.iter().take(20).map(|&variable| self.machine.store.resolve(variable));
        resolved
            .filter(|variable| variable.is(Tag::Variable))
            .map(|variable| self.machine.behind_views(variable))
            .collect()
    }

    /// The most likely binder: an equation before a call, and another thread before the waiter.
    pub(super) fn binder_for(&self, suspension: &Suspension, binders: &Binders) -> Option<Binder> {
        if let Reason::Lock(lock) = suspension.reason {
            let (thread, _) = self.machine.holder(lock)?;
            let top = self.machine.frames(self.machine.stack(self.machine.now(), thread)).next()?;
            return Some(Binder { thread, span: self.machine.site(top), sure: true, on_top: true });
        }
        let all =
            self.sources_of(suspension).into_iter().filter_map(|variable| binders.get(&variable)).flatten();
        let usable = |binder: &&Binder| binder.thread != suspension.thread || binder.sure || !binder.on_top;
        all.filter(usable).min_by_key(|binder| (!binder.sure, binder.thread == suspension.thread)).copied()
    }

    /// The chain of threads that leads back to this one, if each waits for the next.
    pub(super) fn cycle(&self, thread: ThreadId, binders: &Binders) -> Option<Vec<Binder>> {
        let mut chain: Vec<Binder> = Vec::new();
        while chain.len() < MOST_STATEMENTS.min(self.machine.thread_count(Step::MAX) as usize) {
            let waiter = self.wait_of(chain.last().map_or(thread, |binder| binder.thread))?;
            let binder = self.binder_for(waiter, binders).filter(|binder| binder.thread != waiter.thread)?;
            chain.push(binder);
            if binder.thread == thread {
                return Some(chain);
            }
        }
        None
    }

    /// What the threads that wait or have failed would still have bound.
    pub(super) fn binders(&self) -> Binders {
        let (machine, history) = (&self.machine, &self.machine.history);
        let failed = history.uncaught_faults().map(|(step, _)| step);
        let stopped = machine
            .suspensions()
            .iter()
            .filter(|suspension| suspension.woken.is_none())
            .map(|suspension| suspension.step);
        let mut binders = Binders::default();
        for step in stopped.chain(failed).take(MOST_STATEMENTS) {
            let (thread, top) = (history.thread(step), history.popped(step));
            let mut pending: Vec<SemanticStatement> = machine.frames(top).take(MOST_STATEMENTS).collect();
            pending.reverse();
            for _ in 0..MOST_STATEMENTS {
                let Some(frame) = pending.pop() else { break };
                let form = &machine.code.statement(frame.statement).form;
                for (value, sure) in self.outputs(frame, form) {
                    let binder =
                        Binder { thread, span: self.machine.site(frame), sure, on_top: frame == top };
                    binders.entry(machine.store.resolve(value)).or_default().push(binder);
                }
                if !matches!(form, Form::Procedure(..)) {
                    pending.extend(machine.code.parts(frame.statement).rev().map(|part| frame.replace(part)));
                }
            }
        }
        binders
    }

    /// What a statement binds for sure, and what it hands to a procedure that may.
    fn outputs(&self, frame: SemanticStatement, form: &Form) -> Vec<(Value, bool)> {
        let (machine, value) = (&self.machine, |operand: &Operand| self.machine.lookup(frame, operand));
        let is_known = |operand: &Operand| !machine.store.resolve(value(operand)).is(Tag::Variable);
        let is_equation = machine.code.statement(frame.statement).equation;
        match form {
            Form::Bind(left, right) => vec![(value(left), is_known(right)), (value(right), is_known(left))],
            // In `X#Y = 1#2` and `R.1 = 1` the left side is built in a temporary.
            Form::Value(target, _) if target.span == Span::NONE && is_equation => {
                form.operands()[1..].iter().map(|part| (value(part), true)).collect()
            }
            Form::Operation { operator: Operator::Select, operands, result: Some(result) }
                if result.span == Span::NONE && is_equation =>
            {
                let [record, feature] = [0, 1].map(|at| machine.store.resolve(value(&operands[at])));
                machine.store.field(record, feature).map(|field| (field, true)).into_iter().collect()
            }
            Form::Apply { callee, arguments, .. }
                if machine.primitive(value(callee)).is_some_and(|it| it.rule == Rule::Send) =>
            {
                let port = arguments
                    .first()
                    .and_then(|port| machine.store.entity(machine.store.resolve(value(port))));
                port.map(|port| port.contents(machine.now()))
                    .into_iter()
                    .flatten()
                    .map(|end| (end, true))
                    .collect()
            }
            Form::Value(target, _)
            | Form::Procedure(target, _)
            | Form::Operation { result: Some(target), .. } => vec![(value(target), true)],
            Form::Apply { callee, arguments, for_result } => {
                let callee = machine.store.resolve(value(callee));
                let inputs = machine.primitive(callee).map_or(0, |primitive| primitive.inputs);
                let given = (1..)
                    .zip(arguments)
                    .skip(inputs)
                    .map(|(count, argument)| (value(argument), *for_result && count == arguments.len()));
                let given = given.filter(|&(_, sure)| sure || !for_result);
                given
                    .chain(
                        machine.contextual_environment(callee).into_iter().map(|(_, value)| (value, false)),
                    )
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}
