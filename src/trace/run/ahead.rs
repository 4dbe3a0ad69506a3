//! Follows a wait, a variable or a result into later chapters, a little at a time.

use std::ops::RangeInclusive;
use std::task::Poll;

use super::Run;
use crate::trace::{Activity, Recording, Returned, Step, ThreadId, VariableKey};

/// Something that is open in a state, and that a later step may end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Awaited {
    /// The thread waits at the suspension point with this index.
    Waking(ThreadId, usize),
    Binding(VariableKey),
    /// To be bound to another unbound variable is not enough.
    Value(VariableKey),
}

pub struct Pursuit {
    pub awaited: Awaited,
    from: Step,
    /// The chapters in which it may end. The last is the head if it may stay open.
    chapters: Option<RangeInclusive<usize>>,
    /// For a value: how many characters of it are wanted, and the latest that is known of it.
    most_text: usize,
    pub result: Option<Returned>,
}

impl Pursuit {
    /// It must be open at `from`.
    pub fn new(awaited: Awaited, from: Step) -> Pursuit {
        Pursuit { awaited, from, chapters: None, most_text: 0, result: None }
    }

    pub fn with_text(self, most_text: usize) -> Pursuit {
        Pursuit { most_text, ..self }
    }

    /// Works for about as long as it takes to read `most` steps. It gives the step that ends what is awaited, if
    /// one is recorded.
    pub fn advance(&mut self, run: &mut Run, most: u32) -> Poll<Option<Step>> {
        let (chapter, sure) = self.chapters.take().unwrap_or_else(|| self.narrowed(run)).into_inner();
        self.chapters = Some(chapter..=sure);
        let end = *run.states(chapter).end();
        if !run.prepare(end, most) {
            return Poll::Pending;
        }
        let recording = run.open(end);
        if chapter < sure && self.is_open(recording, end) {
            self.chapters = Some(chapter + 1..=sure);
            return Poll::Pending;
        }
        match self.awaited {
            Awaited::Waking(_, index) => Poll::Ready(recording.suspension(index).woken),
            Awaited::Binding(key) => Poll::Ready(bound(recording, recording.last(), key).flatten()),
            Awaited::Value(key) => {
                let later = result(recording, key, self.most_text).filter(|later| later.awaited != Some(key));
                let (awaited, step) = later.as_ref().map_or((None, None), |it| (it.awaited, it.step));
                self.result = later.or(self.result.take());
                // It has become one with another variable, which is followed next.
                let Some(other) = awaited else { return Poll::Ready(step) };
                self.awaited = Awaited::Value(other);
                self.from = recording.last();
                self.chapters = None;
                Poll::Pending
            }
        }
    }

    /// Once this is false, it stays false.
    fn is_open(&self, recording: &dyn Recording, state: Step) -> bool {
        match self.awaited {
            Awaited::Waking(thread, index) => {
                recording.thread(state, thread).activity == Activity::Waiting(index)
            }
            Awaited::Binding(key) => bound(recording, state, key) == Some(None),
            Awaited::Value(key) => result(recording, key, 0).is_some_and(|it| it.awaited == Some(key)),
        }
    }

    /// The chapters between the last checkpoint in which it is open and the next checkpoint.
    fn narrowed(&self, run: &Run) -> RangeInclusive<usize> {
        let own = run.chapter_of(self.from);
        let checkpoint = |at: usize| Some((at, run.entries[at].checkpoint.as_deref()?));
        let later: Vec<_> = (own + 1..run.entries.len()).filter_map(checkpoint).collect();
        let still = later.partition_point(|&(_, checkpoint)| self.is_open(checkpoint, checkpoint.first()));
        let start = later[..still].last().map_or(own, |&(at, _)| at);
        start..=later.get(still).map_or(run.entries.len(), |&(at, _)| at) - 1
    }
}

/// The outer None says that the chapter does not have the variable.
fn bound(recording: &dyn Recording, state: Step, key: VariableKey) -> Option<Option<Step>> {
    Some(recording.variable(state, recording.variable_with(key).variable()?).bound)
}

fn result(recording: &dyn Recording, key: VariableKey, most_text: usize) -> Option<Returned> {
    let variable = recording.variable_with(key).variable()?;
    Some(recording.result(recording.variable(recording.last(), variable).datum, most_text))
}
