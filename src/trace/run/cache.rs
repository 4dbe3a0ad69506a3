//! Running a chapter again, and choosing which chapters to keep.

use super::{Entry, Run};
use crate::source::Assured;
use crate::trace::{Recording, Status, Step, Uses};

/// The chapters that are quick to run again may take this many bytes, and some more for each byte of the checkpoint
/// that is being run again.
const CACHE_BYTES: usize = 32 << 20;
const CACHE_PER_CHECKPOINT_BYTE: usize = 2;
/// Reading a step costs about as much as running this many again.
const REPLAYS_PER_STEP: u32 = 16;

/// The chapters other than the head that have been run again, or are being run again. Each also has the first
/// step of the next.
#[derive(Default)]
pub struct Cache {
    /// The chapters with their numbers. The one that was used last comes last.
    whole: Vec<(usize, Box<dyn Recording>)>,
    /// A chapter that is being run again only to reach a later one.
    passing: Option<(usize, Box<dyn Recording>)>,
    shown: Option<usize>,
    /// The chapter that was on show before. It stays too, for a user who steps to and fro over the edge.
    shown_before: Option<usize>,
}

impl Cache {
    pub fn forget_from(&mut self, chapter: usize) {
        self.whole.retain(|(other, _)| *other < chapter);
        self.passing = None;
        self.shown = None;
        self.shown_before = None;
    }

    /// Keeps a copy of the head, which has just ended.
    pub fn keep(&mut self, chapter: usize, mut whole: Box<dyn Recording>) {
        whole.record(whole.last() + 1);
        self.whole.push((chapter, whole));
    }

    pub fn set_later_uses(&mut self, uses: Uses) {
        self.whole.iter_mut().for_each(|(_, recording)| recording.set_later_uses(uses));
    }

    fn find(&self, chapter: usize) -> Option<&dyn Recording> {
        self.whole.iter().rfind(|(other, _)| *other == chapter).map(|(_, recording)| &**recording)
    }

    pub fn bytes(&self) -> usize {
        self.whole.iter().chain(&self.passing).map(|(_, recording)| recording.bytes()).sum()
    }

    pub fn is_pinned(&self, chapter: usize) -> bool {
        [self.shown, self.shown_before].contains(&Some(chapter))
    }

    /// Drops the chapters that were used longest ago, and gives the last of them.
    pub fn shrink_to(&mut self, room: usize) -> Option<Box<dyn Recording>> {
        self.shrink(room, |_| true)
    }

    /// The same, for only some of the chapters.
    fn shrink(&mut self, room: usize, counts: impl Fn(usize) -> bool) -> Option<Box<dyn Recording>> {
        let counted = self.whole.iter().filter(|(chapter, _)| counts(*chapter));
        let mut bytes: usize = counted.map(|(_, recording)| recording.bytes()).sum();
        let mut unneeded = None;
        while bytes > room
            && let Some(oldest) =
                self.whole.iter().position(|&(chapter, _)| counts(chapter) && !self.is_pinned(chapter))
        {
            bytes -= unneeded.insert(self.whole.remove(oldest).1).bytes();
        }
        unneeded
    }
}

/// Records towards a state, and subtracts the steps that it takes from `steps`. Returns whether it has
/// arrived.
fn extend(recording: &mut dyn Recording, goal: Step, steps: &mut u32) -> bool {
    let before = recording.last();
    recording.record(goal.min(before.saturating_add(*steps)));
    *steps = steps.saturating_sub(recording.last() - before);
    recording.last() >= goal || recording.status() != Status::Running
}

impl Run {
    /// The chapter of a recorded state. It is run again if it is not in memory.
    pub fn open(&mut self, step: Step) -> &dyn Recording {
        while !self.prepare(step, u32::MAX) {}
        self.cache.find(self.chapter_of(step)).unwrap_or(&*self.head)
    }

    /// Opens the chapter of a state, and keeps it in memory until another is shown.
    pub fn show(&mut self, step: Step) {
        self.open(step);
        let shown = Some(self.chapter_of(step));
        if shown != self.cache.shown {
            self.cache.shown_before = std::mem::replace(&mut self.cache.shown, shown);
        }
    }

    pub fn shown(&self) -> &dyn Recording {
        self.cache.shown.and_then(|chapter| self.cache.find(chapter)).unwrap_or(&*self.head)
    }

    /// The chapter, if it is the head or the one on show.
    pub(super) fn head_or_shown(&self, chapter: usize) -> Option<&dyn Recording> {
        match chapter + 1 == self.entries.len() {
            true => Some(&*self.head),
            false => (self.cache.shown == Some(chapter)).then(|| self.shown()),
        }
    }

    /// Works towards opening the chapter of a state, for about as long as it takes to read `most` steps.
    /// Returns whether it is open.
    pub fn prepare(&mut self, step: Step, most: u32) -> bool {
        let chapter = self.chapter_of(step);
        let mut steps = most.saturating_mul(REPLAYS_PER_STEP);
        if chapter + 1 == self.entries.len() {
            return true;
        }
        let cached = self.cache.whole.iter().rposition(|(other, _)| *other == chapter);
        let cached = cached.map(|at| self.cache.whole.remove(at).1);
        let Some(mut recording) = cached.or_else(|| self.run_to_start_of(chapter, &mut steps)) else {
            return false;
        };
        recording.set_later_uses(self.head.recorded().uses);
        let is_whole = extend(&mut *recording, *self.states(chapter).end() + 1, &mut steps);
        self.cache.whole.push((chapter, recording));
        is_whole
    }

    /// A chapter at its start, with no steps yet.
    pub(super) fn checkpoint(&mut self, chapter: usize) -> Box<dyn Recording> {
        loop {
            if let Some(start) = self.run_to_start_of(chapter, &mut { u32::MAX }) {
                return start;
            }
        }
    }

    /// Runs from the nearest checkpoint to the start of a chapter, if that takes no more than `steps`.
    fn run_to_start_of(&mut self, chapter: usize, steps: &mut u32) -> Option<Box<dyn Recording>> {
        let nearest = self.nearest_checkpoint(chapter);
        let passing = self.cache.passing.take().filter(|(other, _)| (nearest..chapter).contains(other));
        let (mut at, mut recording) = passing.unwrap_or_else(|| (nearest, self.start(nearest, chapter)));
        let has_to_pass = at < chapter;
        while at < chapter {
            if !extend(&mut *recording, self.entries[at + 1].first, steps) {
                self.cache.passing = Some((at, recording));
                return None;
            }
            at += 1;
            recording.start_next_chapter(self.entries[at].live.is_some(), usize::MAX);
        }
        // The next chapter is often wanted soon, and a checkpoint here saves most of the way to it.
        let Entry { bytes, growth, .. } = self.entries[chapter];
        let has_room = self.checkpoint_bytes + self.cache.bytes() + 2 * bytes + growth <= self.spare_memory();
        if has_to_pass && has_room && self.entries[chapter].checkpoint.is_none() {
            self.entries[chapter].checkpoint = Some(recording.copy());
            self.checkpoint_bytes += bytes;
            self.drop_checkpoints(chapter, self.spare_memory());
        }
        Some(recording)
    }

    /// A copy of a chapter's checkpoint, ready to run on to the end of `goal`. The chapter must have one.
    fn start(&mut self, chapter: usize, goal: usize) -> Box<dyn Recording> {
        let bytes = self.entries[chapter].bytes;
        let is_quick = |other: usize| self.entries[other].growth < self.pace.jump_bytes;
        let quick = self.cache.shrink(CACHE_BYTES + CACHE_PER_CHECKPOINT_BYTE * bytes, is_quick);
        let room =
            self.spare_memory().saturating_sub(self.checkpoint_bytes + self.bytes_to_run(chapter, goal));
        let unneeded = self.cache.shrink_to(room).or(quick);
        let checkpoint = self.entries[chapter]
            .checkpoint
            .as_deref()
            .assured("the chapter has a checkpoint")
            .unwrap_or(&*self.head);
        let mut recording = checkpoint.copy();
        recording.resume(&self.decisions, unneeded);
        recording
    }
}
