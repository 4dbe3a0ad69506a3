//! Where each exception was raised, and where it went.

use super::data::datum;
use super::{OzRecording, constructs};
use crate::oz::kernel::StatementId;
use crate::trace::{Handler, HandlerKind, Raised, Step, ThreadId};

/// How many later exceptions are looked through for the one that passes an exception on.
const MOST_BETWEEN: usize = 16;

impl OzRecording {
    pub(super) fn raised_at(&self, step: Step) -> Option<Raised> {
        let machine = &self.machine;
        let fault = machine.history.fault(step)?;
        let frame = machine.history.popped(step);
        Some(Raised {
            step,
            thread: machine.history.thread(step),
            exception: datum(fault.exception),
            site: machine.site(frame),
            call: machine.call_of(frame),
            is_passed_on: fault.origin != step,
            handler: fault.catch.map(|catch| Handler {
                kind: self.handler_kind(catch.statement),
                span: machine.code.statement(catch.statement).span,
                call: catch.call,
            }),
        })
    }

    fn handler_kind(&self, catch: StatementId) -> HandlerKind {
        match self.handler(catch) {
            _ if self.machine.code.statement(catch).library => HandlerKind::Library,
            Some((constructs::Handler::Catch, _)) => HandlerKind::Catch,
            Some((constructs::Handler::Finally, _)) => HandlerKind::Finally,
            Some((constructs::Handler::Implied, _)) | None => HandlerKind::Implied,
        }
    }

    /// The step of the exception that a thread has just raised, or in whose `catch` clauses it stands.
    pub(super) fn fault_in_hand(&self, state: Step, thread: ThreadId) -> Option<Step> {
        let machine = &self.machine;
        let top = machine.stack(state, thread);
        let mut recent = machine.recent_faults(state, thread);
        let found = recent.find(|&(step, fault)| {
            // A `finally` also runs when nothing was raised, so to stand in one proves nothing.
            let is_catch =
                fault.catch.is_some_and(|it| self.handler_kind(it.statement) == HandlerKind::Catch);
            step == state || (is_catch && !top.is_empty() && machine.is_handling(top, fault))
        });
        found.map(|(step, _)| step)
    }

    /// The step that passes on the exception that a step has raised.
    pub(super) fn fault_after(&self, step: Step) -> Option<Step> {
        let history = &self.machine.history;
        let origin = history.fault(step)?.origin;
        let all = history.fault_steps();
        let mut later = all[all.partition_point(|&other| other <= step)..].iter().take(MOST_BETWEEN);
        later.find(|&&other| history.fault(other).is_some_and(|fault| fault.origin == origin)).copied()
    }
}
