//! How a run ends.

use std::rc::Rc;

use super::{Machine, State};
use crate::trace::{Limit, Status, Step, ThreadId};

/// What has cut the run short, if anything has.
#[derive(Clone, Default)]
pub(super) struct Ending {
    pub limit: Option<Limit>,
    /// The name of the unsupported thing that the program has used.
    pub lacking: Option<Rc<str>>,
    /// The unsupported names from which the program has selected a member.
    pub lacking_modules: Vec<Rc<str>>,
    /// The argument of `Application.exit`, and the step that called it.
    pub exit: Option<(i64, Step)>,
}

impl Machine {
    pub fn status(&self) -> Status {
        let waits = |&thread: &ThreadId| matches!(self.thread(thread).state(), State::Waiting(_));
        if self.ending.limit.is_none() && self.can_move() {
            Status::Running
        } else if self.ending.lacking.is_some() {
            Status::Rejected
        } else if self.history.uncaught() > 0 || self.ending.exit.is_some_and(|(code, _)| code != 0) {
            Status::Error
        } else if self.ending.limit.is_some() {
            Status::Limit
        } else if self.ending.exit.is_none() && self.scheduler.section_threads().iter().any(waits) {
            Status::Suspended
        } else {
            Status::Finished
        }
    }

    pub fn stop(&mut self, limit: Limit) {
        self.ending.limit = self.ending.limit.or(Some(limit));
    }

    pub fn limit(&self) -> Option<Limit> {
        self.ending.limit
    }

    /// The name of the unsupported thing that has stopped the run.
    pub fn lacking(&self) -> Option<&str> {
        self.ending.lacking.as_deref()
    }

    /// Whether the program has used that name as a module, as in `Open.file`.
    pub fn lacks_a_module(&self) -> bool {
        self.ending.lacking.as_ref().is_some_and(|name| self.ending.lacking_modules.contains(name))
    }

    /// The argument of `Application.exit`, and the step that called it.
    pub fn exit(&self) -> Option<(i64, Step)> {
        self.ending.exit
    }

    /// Whether a limit or an exit has cut the run short.
    pub fn is_stopped(&self) -> bool {
        self.ending.limit.is_some() || self.ending.exit.is_some()
    }
}
