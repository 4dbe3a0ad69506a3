//! A run of any length, in chapters.
//!
//! Only the last chapter, the head, is always in memory. Each of the others has a summary. Many also have a
//! checkpoint, from which they and the chapters after them can be run again.

mod ahead;
mod cache;
mod memory;
mod pace;
mod summary;

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

pub use ahead::{Awaited, Pursuit};
pub use pace::Pace;
pub use summary::{Lane, Summary};

use super::{Collection, Decision, Limit, Recording, Refusal, Status, Step, Transition, Tried};
use crate::source::Assured;
use cache::Cache;

pub struct Run {
    pace: Pace,
    head: Box<dyn Recording>,
    /// One for each chapter. The last is the head's.
    entries: Vec<Entry>,
    cache: Cache,
    decisions: Vec<Decision>,
    /// The latest chapter whose checkpoint has each digest.
    seen: FxHashMap<u64, usize>,
    /// After a collection has found too much alive: how many bytes the head must have before the next try.
    retry_at_bytes: usize,
    /// Whether two checkpoints have been the same. One more chapter is then recorded, to show the loop.
    loops: bool,
    /// How many bytes the largest chapter has taken, and how many all the summaries and checkpoints but the first take.
    largest_head: usize,
    summary_bytes: usize,
    checkpoint_bytes: usize,
    /// How much the chapters have grown since the last checkpoint was made.
    grown_since_checkpoint: usize,
}

struct Entry {
    first: Step,
    /// The first chapter always has a checkpoint. Others get one after a full collection, or to keep jumps
    /// short. They may lose it when memory is short.
    checkpoint: Option<Box<dyn Recording>>,
    /// The memory that the chapter takes at its start, and how much of that the next collection must copy.
    bytes: usize,
    copied: usize,
    /// How much it has grown by its end.
    growth: usize,
    /// If it starts with a full collection: how many variables can be reached then.
    live: Option<usize>,
    since_full: SinceFull,
    /// Every chapter but the head has a summary.
    summary: Option<Summary>,
}

/// What has happened between the last full collection and the start of a chapter.
#[derive(Clone, Copy, Default)]
struct SinceFull {
    /// How many bytes that collection left.
    bytes_then: usize,
    /// How many bytes the chapters have grown by.
    grown: usize,
    partial_collections: usize,
}

impl Run {
    /// `head` must have no steps yet.
    pub fn new(head: Box<dyn Recording>, pace: Pace) -> Run {
        let bytes = head.bytes();
        let entry = Entry {
            first: Step::START,
            checkpoint: Some(head.copy()),
            bytes,
            copied: 0,
            growth: 0,
            live: Some(0),
            since_full: SinceFull { bytes_then: bytes, ..SinceFull::default() },
            summary: None,
        };
        Run {
            pace,
            entries: vec![entry],
            head,
            cache: Cache::default(),
            decisions: Vec::new(),
            seen: FxHashMap::default(),
            retry_at_bytes: 0,
            loops: false,
            largest_head: 0,
            summary_bytes: 0,
            checkpoint_bytes: 0,
            grown_since_checkpoint: 0,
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
            self.head.record(self.next_check().min(until).max(self.last() + 1));
            self.watch_memory();
            if let Some(limit) = self.reason_to_give_up() {
                self.stop(limit);
            }
        }
        // A limit that has been reached is noticed without a further step.
        self.head.record(self.last());
        self.cache.set_later_uses(self.head.recorded().uses);
    }

    fn close_chapter(&mut self) {
        if self.pace.ends_at_boundary {
            self.head.run_to_boundary();
        }
        if self.status() != Status::Running {
            return;
        } else if self.loops {
            return self.stop(Limit::Loop);
        }
        let index = self.entries.len() - 1;
        let is_full = self.needs_full_collection();
        let grown = self.grown();
        let mut summary =
            if self.pace.summarises { Summary::of(&*self.head, index) } else { Summary::default() };
        let growth = self.head.bytes().saturating_sub(self.entries[index].bytes);
        self.make_room_to_collect();
        let is_worth_keeping = growth >= self.pace.jump_bytes && self.has_room_for_head();
        let whole = (self.cache.is_pinned(index) || is_worth_keeping).then(|| self.head.copy());
        let most = self.most_alive();
        let Some(Collection { copied, live, digest }) = self.head.start_next_chapter(is_full, most) else {
            return self.postpone_collection();
        };
        summary.add_calls(&*self.head, self.entries[index].first);
        self.summary_bytes += summary.bytes() + size_of::<Entry>();
        self.entries[index].summary = Some(summary);
        self.entries[index].growth = growth;
        if let Some(whole) = whole {
            self.cache.keep(index, whole);
        }
        let is_kept =
            is_full && self.last() - self.entries[self.nearest_checkpoint(index)].first >= self.pace.steps;
        let bytes = self.head.bytes();
        self.grown_since_checkpoint += growth;
        let is_far = self.grown_since_checkpoint >= self.pace.jump_bytes;
        let checkpoint = ((is_kept || is_far) && bytes <= self.spare_memory() / 2).then(|| self.head.copy());
        if checkpoint.is_some() {
            self.checkpoint_bytes += bytes;
            self.grown_since_checkpoint = 0;
        }
        let before = self.entries[index].since_full;
        let since_full = if is_full {
            SinceFull { bytes_then: bytes, ..SinceFull::default() }
        } else {
            SinceFull { grown, partial_collections: before.partial_collections + 1, ..before }
        };
        self.entries.push(Entry {
            first: self.last(),
            checkpoint,
            bytes,
            copied,
            growth: 0,
            live: is_full.then_some(live),
            since_full,
            summary: None,
        });
        self.retry_at_bytes = 0;
        if is_kept {
            let earlier = self
                .seen
                .insert(digest, index + 1)
                .and_then(|earlier| self.entries[earlier].checkpoint.as_ref());
            self.loops =
                earlier.is_some_and(|earlier| earlier.canonical_state() == self.head.canonical_state());
        }
        self.drop_checkpoints(index + 1, self.spare_memory());
    }

    /// Changes the decisions of the run. The new ones must give the same states up to `shared`. Afterwards
    /// the run may be recorded less far than that.
    pub fn redirect(&mut self, decisions: Vec<Decision>, shared: Step) {
        let index = self.nearest_checkpoint(self.chapter_of(shared));
        self.entries.truncate(index + 1);
        self.seen.retain(|_, other| *other <= index);
        self.cache.forget_from(index);
        self.decisions = decisions;
        self.retry_at_bytes = 0;
        self.loops = false;
        self.entries[index].summary = None;
        self.grown_since_checkpoint = 0;
        self.count_memory();
        if let Some(checkpoint) = &self.entries[index].checkpoint {
            let unneeded = std::mem::replace(&mut self.head, checkpoint.copy());
            self.head.resume(&self.decisions, Some(unneeded));
        }
    }

    pub fn chapter_count(&self) -> usize {
        self.entries.len()
    }

    /// The chapter that has a state, and the step that led to it.
    pub fn chapter_of(&self, step: Step) -> usize {
        self.entries.partition_point(|entry| entry.first < step).saturating_sub(1)
    }

    /// The states of a chapter. Its first state is also the last of the chapter before.
    pub fn states(&self, chapter: usize) -> RangeInclusive<Step> {
        self.entries[chapter].first..=self.entries.get(chapter + 1).map_or(self.last(), |next| next.first)
    }

    /// A chapter's summary. The head has none.
    pub fn summary(&self, chapter: usize) -> Option<&Summary> {
        self.entries.get(chapter)?.summary.as_ref()
    }

    /// How many variables can be reached in a chapter's first state, if that is known.
    pub fn live_at_start(&self, chapter: usize) -> Option<usize> {
        self.entries[chapter].live
    }

    fn nearest_checkpoint(&self, chapter: usize) -> usize {
        self.entries[..=chapter]
            .iter()
            .rposition(|entry| entry.checkpoint.is_some())
            .assured("the first chapter keeps its checkpoint")
            .unwrap_or(0)
    }

    /// The nearest checkpoints before and after a chapter that has ended. If there is none after it, the head
    /// takes that place.
    pub fn around(&self, chapter: usize) -> [&dyn Recording; 2] {
        let later = self.entries[chapter + 1..].iter().find_map(|entry| entry.checkpoint.as_deref());
        [self.entries[self.nearest_checkpoint(chapter)].checkpoint.as_deref(), later]
            .map(|it| it.unwrap_or(&*self.head))
    }

    /// See [`Trials::try_out`](super::Trials::try_out).
    pub fn try_out(&mut self, asked: Decision) -> Result<Tried, Refusal> {
        let chapter = self.chapter_of(asked.step);
        let start = self.checkpoint(chapter);
        let decisions = self.decisions.clone();
        self.open(asked.step).try_out(&*start, &decisions, asked)
    }

    /// Reads one step of any chapter. To read many, [open](Run::open) their chapter.
    pub fn transition(&mut self, step: Step) -> Transition {
        self.open(step).transition(step)
    }
}
