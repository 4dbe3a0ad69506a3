//! What passes between threads: messages, streams, bindings and waits.
//!
//! The machine records nothing for this. The steps around the state on show are read when a reader asks:
//! `scan` reads them, and finds the `events` and the `trails` of lists. `streams` then gives those for one state.

pub mod accesses;
mod agents;
mod blocked;
mod hearing;
mod scan;
mod streams;
mod trails;

use std::cell::RefCell;
use std::rc::Rc;

use super::OzRecording;
use crate::oz::machine::Cause;
use crate::trace::{Party, Step, ThreadId, Traffic};
use scan::Scan;

/// The steps are read in blocks of this many: the block of the state on show, and the one on each side.
const BLOCK: u32 = 16_000;

/// What has been found last. A copy of a recording starts without it.
#[derive(Default)]
pub struct Cache {
    scan: RefCell<Option<Rc<Scan>>>,
    /// The state that was asked about, the last step that was recorded then, and the answer.
    answer: RefCell<Option<([Step; 2], Rc<Traffic>)>>,
}

impl Clone for Cache {
    fn clone(&self) -> Cache {
        Cache::default()
    }
}

impl OzRecording {
    pub(super) fn traffic_at(&self, step: Step) -> Rc<Traffic> {
        let key = [step, self.last()];
        if let Some((known, traffic)) = &*self.traffic.answer.borrow()
            && *known == key
        {
            return traffic.clone();
        }
        let mut traffic = Traffic { promises: self.promises(step), ..Traffic::default() };
        if self.machine.has_threads() {
            let scan = self.scan_around(step);
            (traffic.streams, traffic.more_streams) = self.streams(&scan, step, &traffic.promises);
            traffic.events = scan.events.clone();
            traffic.deadlock = self.deadlock(step);
        }
        let traffic = Rc::new(traffic);
        self.traffic.answer.replace(Some((key, traffic.clone())));
        traffic
    }

    fn scan_around(&self, step: Step) -> Rc<Scan> {
        let block = Step(step.0 / BLOCK * BLOCK);
        let first = block.saturating_sub(BLOCK).max(self.first());
        let last = block.saturating_add(2 * BLOCK).min(self.last());
        let fits = |scan: &Rc<Scan>| scan.events.first == first && scan.events.last == last;
        let scan =
            self.traffic.scan.take().filter(fits).unwrap_or_else(|| Rc::new(Scan::of(self, first, last)));
        self.traffic.scan.replace(Some(scan.clone()));
        scan
    }

    /// Gives None if the thread has been collected.
    fn party(&self, thread: ThreadId) -> Option<Party> {
        let descent = self.machine.descent(thread)?;
        Some(Party {
            birth: descent.series,
            kind: descent.body.0,
            thread,
            is_lazy: matches!(descent.cause, Cause::Need(_)),
        })
    }

    /// Who took a step, if that is still known.
    fn party_of_step(&self, step: Step) -> Option<Party> {
        (step > self.first()).then(|| self.party(self.machine.history().thread(step)))?
    }

    fn is_top_level(&self, thread: ThreadId) -> bool {
        self.machine.descent(thread).is_some_and(|descent| descent.cause == Cause::TopLevel)
    }
}
