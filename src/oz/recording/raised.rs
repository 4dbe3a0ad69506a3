//! Where each exception was raised, and where it went.

use super::OzRecording;
use super::data::datum;
use crate::oz::kernel::StatementId;
use crate::oz::kernel::origin::{Construct, Role};
use crate::oz::machine::Fault;
use crate::oz::store::Value;
use crate::trace::{Handler, HandlerKind, Raised, Step, ThreadId};

/// How many later exceptions are searched for the one that passes an exception on.
const MOST_BETWEEN: usize = 16;

impl OzRecording {
    pub(super) fn raised_at(&self, step: Step) -> Option<Raised> {
        let machine = &self.machine;
        let fault = machine.history().fault(step)?;
        let frame = machine.history().popped(step);
        Some(Raised {
            step,
            thread: machine.history().thread(step),
            exception: (!self.leaves_loop(fault)).then(|| datum(fault.exception)),
            site: machine.site(frame),
            call: machine.call_of(frame),
            is_passed_on: fault.origin != step,
            handler: fault.catch.map(|catch| Handler {
                kind: self.handler_kind(catch.statement),
                span: machine.code().statement(catch.statement).span,
                call: catch.call,
            }),
            again: self.fault_after(step),
        })
    }

    fn handler_kind(&self, catch: StatementId) -> HandlerKind {
        let code = self.machine.code();
        match code.origin(catch).map(|origin| (origin.construct, origin.role)) {
            _ if code.statement(catch).library => HandlerKind::Library,
            Some((Construct::Lock, _)) => HandlerKind::Lock,
            Some((Construct::Try, Role::Finally)) => HandlerKind::Finally,
            Some((Construct::Try, _)) => HandlerKind::Catch,
            // Apart from these, only the translation of a loop makes a `catch` frame.
            _ => HandlerKind::Loop,
        }
    }

    /// A short text for an exception. For an error of the system, only the first field is shown, because it
    /// says the most.
    pub(super) fn exception_text(&self, exception: Value, step: Step, most: usize) -> String {
        let store = self.machine.store();
        let exception = store.resolve_at(exception, step);
        let is_of_system =
            self.machine.system_detail(exception).is_some() && store.fields(exception).len() > 1;
        match store.label(exception).zip(store.field(exception, Value::count(1))).filter(|_| is_of_system) {
            Some((label, detail)) => {
                let label = self.abridged(label, step, most);
                let room = most.saturating_sub(label.len() + "( …)".chars().count());
                format!("{label}({} …)", self.abridged(detail, step, room))
            }
            None => self.abridged(exception, step, most),
        }
    }

    /// Whether the exception only carries out a loop's `break`, `continue` or `return`.
    fn leaves_loop(&self, fault: &Fault) -> bool {
        let history = self.machine.history();
        let raiser =
            history.remembers(fault.origin).then(|| self.machine.procedure_of(history.popped(fault.origin)));
        raiser.and_then(|procedure| procedure.origin).is_some_and(|origin| origin.role == Role::Leave)
    }

    /// The step of the exception that a thread has just raised, or in whose `catch` clauses it stands.
    pub(super) fn fault_being_handled(&self, state: Step, thread: ThreadId) -> Option<Step> {
        let machine = &self.machine;
        let top = machine.stack(state, thread);
        let mut recent = machine.recent_faults(state, thread);
        let found = recent.find(|&(step, fault)| {
            // A `finally` also runs when nothing was raised, so a thread inside one may have no exception.
            let catch = fault.catch.filter(|it| self.handler_kind(it.statement) == HandlerKind::Catch);
            // The span of the clauses reaches to the end of the `try`, so it also covers the `finally`.
            let is_inside = |catch: StatementId| self.stands_in(top.statement, catch) != Some(false);
            let is_handling = !top.is_empty() && machine.is_handling(top, fault);
            step == state || (is_handling && catch.is_some_and(|it| is_inside(it.statement)))
        });
        found.map(|(step, _)| step)
    }

    /// The step that passes on the exception that a step has raised.
    fn fault_after(&self, step: Step) -> Option<Step> {
        let history = self.machine.history();
        let origin = history.fault(step)?.origin;
        let all = history.fault_steps();
        let mut later = all[all.partition_point(|&other| other <= step)..].iter().take(MOST_BETWEEN);
        later.find(|&&other| history.fault(other).is_some_and(|fault| fault.origin == origin)).copied()
    }
}
