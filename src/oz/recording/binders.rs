//! Which statements that never ran could have bound a variable, and so who waits for whom.

use rustc_hash::FxHashMap;

use super::OzRecording;
use super::unrun::{Binding, bindings};
use crate::oz::kernel::Purpose;
use crate::oz::machine::{Reason, SemanticStatement, Suspension};
use crate::oz::store::{Entity, Tag, Value};
use crate::source::Span;
use crate::trace::{Step, ThreadId};

/// How many threads or steps are searched for an explanation.
pub const MOST_SEARCHED: usize = 5000;
/// How many statements that never ran are read.
const MOST_PER_THREAD: usize = 30_000;
const MOST_IN_ALL: usize = 1_000_000;
/// How many frames of a thread that has failed are asked for their results.
const MOST_FAILED_FRAMES: usize = 20;

/// A statement, not yet run, that could bind some variable.
#[derive(Clone, Copy)]
pub struct PossibleBinder {
    pub thread: ThreadId,
    pub frame: SemanticStatement,
    pub span: Span,
    /// Whether the statement surely binds the variable, as an equation does. A call only may bind it.
    pub sure: bool,
    /// Whether it is the statement at which its thread stopped.
    pub on_top: bool,
}

pub type PossibleBinders = FxHashMap<Value, Vec<PossibleBinder>>;

impl OzRecording {
    pub(super) fn wait_of(&self, thread: ThreadId) -> Option<&Suspension> {
        self.machine.wait_of(Step::MAX, thread)
    }

    /// The lock that a thread waits for, and the thread that holds it all through that wait.
    pub(super) fn wanted_lock(&self, wait: &Suspension) -> Option<(Value, ThreadId)> {
        let Reason::Lock(lock) = wait.reason else { return None };
        let Entity::Lock(holders) = self.machine.store().entity(lock)? else { return None };
        let (holder, _) = holders.at(wait.step.max(self.first()))?.1?;
        Some((lock, holder))
    }

    /// The variables whose binding would end the wait.
    pub(super) fn awaited_variables(&self, suspension: &Suspension) -> Vec<Value> {
        let resolved =
            suspension.variables.iter().take(20).map(|&variable| self.machine.store().resolve(variable));
        resolved
            .filter(|variable| variable.is(Tag::Variable))
            .map(|variable| self.machine.behind_views(variable))
            .collect()
    }

    /// The statement that would most likely end the wait. An equation is preferred to a call, and another
    /// thread to the one that waits.
    pub(super) fn binder_for(
        &self,
        suspension: &Suspension,
        binders: &PossibleBinders,
    ) -> Option<PossibleBinder> {
        if let Reason::Lock(lock) = suspension.reason {
            let (thread, _) = self.machine.holder(lock)?;
            let top = self.machine.frames(self.machine.stack(self.machine.now(), thread)).next()?;
            return Some(PossibleBinder {
                thread,
                frame: top,
                span: self.machine.site(top),
                sure: true,
                on_top: true,
            });
        }
        let all = self
            .awaited_variables(suspension)
            .into_iter()
            .filter_map(|variable| binders.get(&variable))
            .flatten();
        let usable =
            |binder: &&PossibleBinder| binder.thread != suspension.thread || binder.sure || !binder.on_top;
        all.filter(usable).min_by_key(|binder| (!binder.sure, binder.thread == suspension.thread)).copied()
    }

    /// The chain of threads that leads back to this one, if each waits for the next. Agents that all wait for
    /// their next message are at rest, and that is no deadlock.
    pub(super) fn cycle(&self, thread: ThreadId, binders: &PossibleBinders) -> Option<Vec<PossibleBinder>> {
        let mut chain: Vec<PossibleBinder> = Vec::new();
        while chain.len() < MOST_SEARCHED.min(self.machine.thread_count(Step::MAX) as usize) {
            let waiter = self.wait_of(chain.last().map_or(thread, |binder| binder.thread))?;
            let binder = self.binder_for(waiter, binders).filter(|binder| binder.thread != waiter.thread)?;
            chain.push(binder);
            if binder.thread == thread {
                let is_at_rest = |it: &PossibleBinder| {
                    self.wait_of(it.thread).is_some_and(|wait| self.is_at_end_of_port(wait))
                };
                return (!chain.iter().all(is_at_rest)).then_some(chain);
            }
        }
        None
    }

    /// For each unbound variable, the statements of waiting or failed threads that could have bound it.
    pub(super) fn binders(&self) -> PossibleBinders {
        let machine = &self.machine;
        let history = self.machine.history();
        let failed = history.uncaught_faults().map(|(step, _)| step);
        let stopped = machine
            .suspensions()
            .iter()
            .filter(|suspension| suspension.woken.is_none())
            .map(|suspension| suspension.step);
        let mut binders = PossibleBinders::default();
        let mut left = MOST_IN_ALL;
        for step in stopped.chain(failed).take(MOST_SEARCHED) {
            let thread = history.thread(step);
            let top = history.popped(step);
            let allowed = left.min(MOST_PER_THREAD);
            let mut unread = allowed;
            for Binding { variable, frame, sure } in bindings(machine, top, &mut unread) {
                let binder =
                    PossibleBinder { thread, frame, span: machine.site(frame), sure, on_top: frame == top };
                binders.entry(variable).or_default().push(binder);
            }
            left -= allowed - unread;
            // A function that raises has no statement left that names its result.
            let calls =
                machine.frames(top).take(MOST_FAILED_FRAMES).filter(|_| history.fault(step).is_some());
            for frame in calls {
                let results =
                    machine.code().binders(frame.statement).filter(|it| it.purpose == Purpose::Result);
                for result in results.map(|it| machine.store().resolve(machine.declared(frame, it))) {
                    let binder = PossibleBinder {
                        thread,
                        frame: top,
                        span: machine.site(top),
                        sure: true,
                        on_top: true,
                    };
                    binders.entry(result).or_default().push(binder);
                }
            }
        }
        binders
    }
}
