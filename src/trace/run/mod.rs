//! A run of any length, in chapters.
//!
//! Only the last chapter, the head, is sure to be whole. Of each of the others there is a summary, and
//! mostly the checkpoint from which it can be run again.

mod ahead;
mod pace;
mod shelf;
mod summary;

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

pub use pace::Pace;
pub use summary::{Lane, Summary};

use super::{Checkpoint, Decision, Limit, Recording, Status, Step, Transition};
use shelf::Shelf;

pub struct Run {
    pace: Pace,
    head: Box<dyn Recording>,
    /// One for each chapter. The last is the head's.
    entries: Vec<Entry>,
    shelf: Shelf,
    decisions: Vec<Decision>,
    /// The latest chapter whose checkpoint has each digest.
    seen: FxHashMap<u64, usize>,
    /// After a checkpoint has turned out too large: how many bytes the head must have before the next try.
    patience: usize,
}

struct Entry {
    first: Step,
    /// The first and the last always have one.
    checkpoint: Option<Box<dyn Recording>>,
    bytes: usize,
    /// How many variables can be reached in its first state.
    live: usize,
    /// The head has none.
    summary: Option<Summary>,
}

impl Entry {
    fn new(checkpoint: Box<dyn Recording>, live: usize) -> Entry {
        Entry {
            first: checkpoint.first(),
            bytes: checkpoint.bytes(),
            live,
            checkpoint: Some(checkpoint),
            summary: None,
        }
    }
}

impl Run {
    /// `recording` must have no steps yet.
    pub fn new(recording: Box<dyn Recording>, pace: Pace) -> Run {
        let (shelf, decisions, seen) = Default::default();
        Run {
            pace,
            entries: vec![Entry::new(recording.copy(), 0)],
            head: recording,
            shelf,
            decisions,
            seen,
            patience: 0,
        }
    }

    pub fn pace(&self) -> Pace {
        self.pace
    }

    /// The last chapter. It answers for the run as a whole: its sources, its output and its report.
    pub fn head(&self) -> &dyn Recording {
        &*self.head
    }

    pub fn last(&self) -> Step {
        self.head.last()
    }

    pub fn status(&self) -> Status {
        self.head.status()
    }

    pub fn stop(&mut self, limit: Limit) {
        self.head.stop(limit);
    }

    /// Records until state `until`, or a little further, or until the run ends.
    pub fn record(&mut self, until: Step) {
        while self.last() < until && self.status() == Status::Running {
            if self.is_due() {
                self.close_chapter();
            }
            self.head.record(self.next_look().min(until).max(self.last() + 1));
            if let Some(limit) = self.lost_patience() {
                self.stop(limit);
            }
        }
        // A limit that has been reached is noticed without a further step.
        self.head.record(self.last());
        self.shelf.foresee(self.head.uses());
    }

    fn close_chapter(&mut self) {
        if !self.pace.is_hasty() {
            self.head.round_off();
        }
        if self.status() != Status::Running {
            return;
        }
        let Some(Checkpoint { recording, live, digest }) = self.head.checkpoint(self.largest_checkpoint())
        else {
            return self.put_off();
        };
        let index = self.entries.len();
        let twin =
            self.seen.insert(digest, index).and_then(|twin| self.entries.get(twin)?.checkpoint.as_ref());
        if twin.is_some_and(|twin| twin.essence() == recording.essence()) {
            return self.stop(Limit::Loop);
        }
        self.entries[index - 1].summary = Some(Summary::of(&*self.head, &*recording, index - 1));
        self.keep_if_shown(index - 1);
        self.head.resume(&*recording, &self.decisions);
        self.entries.push(Entry::new(recording, live));
        self.patience = 0;
        self.thin_out(index);
    }

    /// Makes it the run that takes these decisions, which is the same as this one up to state `shared`.
    /// What is recorded afterwards may end before that state.
    pub fn redirect(&mut self, decisions: Vec<Decision>, shared: Step) {
        let index = self.nearest_checkpoint(self.chapter_of(shared));
        self.entries.truncate(index + 1);
        self.seen.retain(|_, other| *other <= index);
        self.shelf.forget_from(index);
        (self.decisions, self.patience, self.entries[index].summary) = (decisions, 0, None);
        if let Some(checkpoint) = &self.entries[index].checkpoint {
            self.head.resume(&**checkpoint, &self.decisions);
        }
    }

    pub fn chapter_count(&self) -> usize {
        self.entries.len()
    }

    /// The chapter that has a state, and the step that led to it.
    pub fn chapter_of(&self, step: Step) -> usize {
        self.entries.partition_point(|entry| entry.first < step).saturating_sub(1)
    }

    /// From its first state, which is also the last of the chapter before.
    pub fn states(&self, chapter: usize) -> RangeInclusive<Step> {
        self.entries[chapter].first..=self.entries.get(chapter + 1).map_or(self.last(), |next| next.first)
    }

    /// None for the head.
    pub fn summary(&self, chapter: usize) -> Option<&Summary> {
        self.entries.get(chapter)?.summary.as_ref()
    }

    /// How many variables can be reached in a chapter's first state.
    pub fn live_at_start(&self, chapter: usize) -> usize {
        self.entries[chapter].live
    }

    fn nearest_checkpoint(&self, chapter: usize) -> usize {
        self.entries[..=chapter].iter().rposition(|entry| entry.checkpoint.is_some()).unwrap_or(0)
    }

    /// The nearest checkpoints at or before a chapter's start, and at or after its end.
    pub fn around(&self, chapter: usize) -> (Option<&dyn Recording>, Option<&dyn Recording>) {
        let later = self.entries[chapter + 1..].iter().find_map(|entry| entry.checkpoint.as_deref());
        (self.entries[self.nearest_checkpoint(chapter)].checkpoint.as_deref(), later)
    }

    /// For a few steps. To read many, [open](Run::open) their chapter.
    pub fn transition(&mut self, step: Step) -> Transition {
        self.open(step).transition(step)
    }
}
