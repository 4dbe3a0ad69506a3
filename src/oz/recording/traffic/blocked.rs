//! The threads that cannot go on: what each keeps from the others, and what it wants.

use crate::oz::machine::{Reason, Suspension};
use crate::oz::recording::OzRecording;
use crate::oz::recording::binders::PossibleBinders;
use crate::oz::recording::data::datum;
use crate::oz::store::{Entity, Value};
use crate::source::text::listed;
use crate::trace::{Blocked, Data, Step, ThreadId, Wording};

/// How many waiting threads are searched for a cycle, and how many entities for the locks of one thread.
const MOST_WAITING: usize = 64;
const MOST_ENTITIES: usize = 1000;
const LONGEST_NAME: usize = 24;

impl OzRecording {
    /// A cycle of locks is a deadlock in any state. Who would bind a variable is known only when nothing can move.
    pub(super) fn deadlock(&self, step: Step) -> Vec<Blocked> {
        let machine = &self.machine;
        let live = machine.live_threads(step).take(MOST_WAITING + 1);
        let waits: Vec<&Suspension> = live.filter_map(|thread| machine.wait_of(step, thread)).collect();
        let mut cycle = waits.iter().find_map(|wait| self.cycle_of_locks(wait, step));
        if cycle.is_none()
            && step == self.last()
            && !machine.can_move()
            && (2..=MOST_WAITING).contains(&waits.len())
        {
            let binders = self.binders();
            cycle = waits.iter().find_map(|wait| self.cycle_of_waits(wait, &binders));
        }
        let cycle = cycle.unwrap_or_default();
        let waiters = cycle.iter().cycle().skip(cycle.len().saturating_sub(1));
        cycle.iter().zip(waiters).map(|(wait, waiter)| self.blocked(wait, Some(waiter), step)).collect()
    }

    /// Every thread that waits in the last state, with those of a deadlock first. Gives at most `most`, and the number of all.
    pub(in crate::oz) fn blocked_at_end(&self, most: usize) -> (Vec<Blocked>, usize) {
        let last = self.last();
        let mut all = self.deadlock(last);
        let waits: Vec<&Suspension> =
            self.machine.live_threads(last).filter_map(|thread| self.wait_of(thread)).collect();
        let others: Vec<Blocked> =
            waits.iter().take(2 * most).map(|wait| self.blocked(wait, None, last)).collect();
        for other in others {
            all.extend(all.iter().all(|known| known.thread != other.thread).then_some(other));
        }
        all.truncate(most);
        (all, waits.len())
    }

    fn cycle_of_locks<'a>(&'a self, first: &'a Suspension, step: Step) -> Option<Vec<&'a Suspension>> {
        let mut cycle = vec![first];
        while cycle.len() <= MOST_WAITING {
            let (_, holder) = self.wanted_lock(cycle.last()?)?;
            if holder == first.thread {
                return Some(cycle);
            }
            cycle.push(self.machine.wait_of(step, holder)?);
        }
        None
    }

    fn cycle_of_waits(&self, first: &Suspension, binders: &PossibleBinders) -> Option<Vec<&Suspension>> {
        let mut cycle = self.cycle(first.thread, binders)?;
        cycle.rotate_right(1);
        cycle.iter().map(|binder| self.wait_of(binder.thread)).collect()
    }

    /// `waiter` is the wait of a thread that this one could end.
    fn blocked(&self, wait: &Suspension, waiter: Option<&Suspension>, step: Step) -> Blocked {
        let name = |lock: Value| self.summary(step, datum(lock), LONGEST_NAME, Wording::ByName);
        let locks: Vec<String> = self.locks_of(wait.thread, step).map(name).collect();
        let holds = (!locks.is_empty()).then(|| format!("holds {}", listed(locks)));
        let owed = waiter.filter(|waiter| self.wanted_lock(waiter).is_none());
        let owes = owed.map(|waiter| {
            if self.is_at_end_of_port(waiter) {
                format!("could send to {}", self.thread_name(waiter.thread))
            } else {
                format!("could bind {}", self.awaited_words(waiter))
            }
        });
        Blocked {
            thread: wait.thread,
            name: self.thread_name(wait.thread).to_string(),
            keeps: [holds, owes].into_iter().flatten().collect::<Vec<_>>().join(", "),
            wants: match wait.reason {
                Reason::Lock(lock) => format!("wants {}", name(lock)),
                Reason::Need => format!("waits until {} is needed", self.awaited_words(wait)),
                _ if self.is_at_end_of_port(wait) => "waits for a message".to_owned(),
                _ => format!("waits for {}", self.awaited_words(wait)),
            },
            line: self.sources.line(self.step_site(wait.step)),
        }
    }

    fn locks_of(&self, thread: ThreadId, step: Step) -> impl Iterator<Item = Value> {
        let is_held = move |&entity: &Value| match self.machine.store().entity(entity) {
            Some(Entity::Lock(holders)) => {
                holders.at(step).and_then(|it| it.1).is_some_and(|(holder, _)| holder == thread)
            }
            _ => false,
        };
        self.machine
            .history()
            .mutable(step)
            .iter()
            .take(MOST_ENTITIES)
            .map(|&(_, entity)| entity)
            .filter(is_held)
    }

    /// The identifier for what a thread waits for: the one in its statement, or else the one that declared the variable.
    pub(super) fn awaited_name(&self, wait: &Suspension) -> Option<String> {
        let frame = self.machine.history().popped(wait.step);
        let written = self.unbound_operand(wait).and_then(|operand| self.written_name(frame, &operand));
        written.or_else(|| self.declared_name(*wait.variables.first()?))
    }

    /// Two threads may have different identifiers for one variable, so its declaration comes first here.
    fn awaited_words(&self, wait: &Suspension) -> String {
        let declared = wait.variables.first().and_then(|&variable| self.declared_name(variable));
        declared.or_else(|| self.awaited_name(wait)).unwrap_or_else(|| "a value".to_owned())
    }
}
