//! What a run keeps beside its head, so that all of it stays within the memory allowed.
//!
//! The head and the summaries are needed. Checkpoints and cached chapters only save time, so they get what is left.

use super::{Entry, Run};
use crate::trace::Limit;

/// A collection needs about this many bytes for each byte that it keeps.
const WORK_PER_BYTE_KEPT: usize = 2;
/// The room is checked whenever the head has grown by this share of the memory.
const CHECKS: usize = 64;

impl Run {
    pub(super) fn memory(&self) -> usize {
        usize::try_from(self.head.options().memory_for_run(self.head.last())).unwrap_or(usize::MAX)
    }

    /// The head keeps the memory of the largest chapter so far.
    pub(super) fn spare_memory(&self) -> usize {
        self.memory().saturating_sub(self.largest_head.max(self.head.bytes()) + self.summary_bytes)
    }

    /// If more bytes than this are alive, there is no room to collect.
    pub(super) fn most_alive(&self) -> usize {
        let free = (self.memory() + self.memory() / 32).saturating_sub(self.head.bytes());
        (free / WORK_PER_BYTE_KEPT).min(self.memory() / 3)
    }

    pub(super) fn make_room_to_collect(&mut self) {
        self.largest_head = self.largest_head.max(self.head.bytes());
        let work = WORK_PER_BYTE_KEPT * self.most_alive().min(self.head.bytes());
        self.keep_within(self.spare_memory().saturating_sub(work));
    }

    /// Makes room for a head that has grown, or stops the run.
    pub(super) fn watch_memory(&mut self) {
        let bytes = self.head.bytes();
        let margin = self.memory() / CHECKS;
        if bytes > self.largest_head + margin {
            self.largest_head = bytes;
            self.keep_within(self.spare_memory().saturating_sub(margin));
        }
        // The machine itself stops at the limit, but knows nothing of the summaries.
        if self.summary_bytes > margin && bytes + self.summary_bytes > self.memory() {
            self.stop(Limit::Memory);
        }
    }

    /// Whether a copy of the head fits, beside the work of a collection. Whole chapters get half of the memory at most.
    pub(super) fn has_room_for_head(&self) -> bool {
        let cached = self.cache.bytes() + self.head.bytes();
        let work = WORK_PER_BYTE_KEPT * self.head.bytes();
        cached <= self.memory() / 2 && self.checkpoint_bytes + cached + work <= self.spare_memory()
    }

    /// The most memory that it takes to run from the start of one chapter to the end of another.
    pub(super) fn bytes_to_run(&self, first: usize, last: usize) -> usize {
        let entries = &self.entries[first..=last];
        let kept = entries[1..].iter().map(|entry| entry.bytes).max().unwrap_or(0);
        entries.iter().map(|entry| entry.bytes + entry.growth).max().unwrap_or(0) + WORK_PER_BYTE_KEPT * kept
    }

    /// Counts again, after chapters have been removed.
    pub(super) fn count_memory(&mut self) {
        let checkpoints = self.entries[1..].iter().filter(|entry| entry.checkpoint.is_some());
        self.checkpoint_bytes = checkpoints.map(|entry| entry.bytes).sum();
        let summaries = self.entries.iter().filter_map(|entry| entry.summary.as_ref());
        self.summary_bytes = summaries.map(|summary| summary.bytes() + size_of::<Entry>()).sum();
    }

    /// Checkpoints get their share of the room first, and cached chapters the rest.
    pub(super) fn keep_within(&mut self, room: usize) {
        self.drop_checkpoints(0, room);
        self.cache.shrink_to(room.saturating_sub(self.checkpoint_bytes));
    }

    /// While the checkpoints take too much memory, drops the one that saves the fewest steps for its size.
    /// That of chapter `wanted` stays, and so does the first.
    pub(super) fn drop_checkpoints(&mut self, wanted: usize, room: usize) {
        let room = room.min(self.memory() / self.pace.checkpoint_share);
        while self.checkpoint_bytes > room {
            let entries = &self.entries;
            let kept: Vec<usize> = (0..entries.len())
                .filter(|&at| entries[at].checkpoint.is_some())
                .chain([entries.len() - 1])
                .collect();
            let worth = |near: &&[usize]| {
                (u64::from(entries[near[2]].first - entries[near[0]].first) << 24)
                    / entries[near[1]].bytes.max(1) as u64
            };
            let Some(least) =
                kept.windows(3).filter(|near| near[1] != wanted).min_by_key(worth).map(|near| near[1])
            else {
                break;
            };
            self.entries[least].checkpoint = None;
            self.checkpoint_bytes -= self.entries[least].bytes;
        }
    }
}
