//! Running a chapter again, and choosing which chapters and checkpoints to keep.

use super::Run;
use crate::trace::{Recording, Status, Step, Uses};

/// The whole chapters may take this much, and so many times the largest checkpoint.
const SHELF: usize = 32 << 20;
const SHELF_PER_CHECKPOINT: usize = 8;
/// The checkpoints may take this share of the memory allowed.
const CHECKPOINT_SHARE: usize = 8;
/// Reading a step costs about as much as running so many again.
const REPLAYS_PER_STEP: Step = 16;

/// The chapters that are whole beside the head, or are becoming so. Each has the first step of the next too.
#[derive(Default)]
pub struct Shelf {
    /// The one that was used last comes last.
    whole: Vec<(usize, Box<dyn Recording>)>,
    /// One that is being run again only for the checkpoint at its end.
    passing: Option<(usize, Box<dyn Recording>)>,
    /// One whose memory can be used again.
    spare: Option<Box<dyn Recording>>,
    shown: Option<usize>,
}

impl Shelf {
    pub fn forget_from(&mut self, chapter: usize) {
        self.whole.retain(|(other, _)| *other < chapter);
        (self.passing, self.shown) = (None, None);
    }

    pub fn foresee(&mut self, uses: Uses) {
        self.whole.iter_mut().for_each(|(_, recording)| recording.foresee(uses));
    }

    fn find(&self, chapter: usize) -> Option<&dyn Recording> {
        self.whole.iter().rfind(|(other, _)| *other == chapter).map(|(_, recording)| &**recording)
    }

    fn bytes(&self) -> usize {
        self.whole.iter().map(|(_, recording)| recording.bytes()).sum()
    }
}

impl Run {
    /// The chapter of a recorded state.
    pub fn open(&mut self, step: Step) -> &dyn Recording {
        while !self.prepare(step, Step::MAX) {}
        self.shelf.find(self.chapter_of(step)).unwrap_or(&*self.head)
    }

    /// Opens the chapter of a state, and keeps it at hand.
    pub fn show(&mut self, step: Step) {
        self.open(step);
        self.shelf.shown = Some(self.chapter_of(step));
    }

    pub fn shown(&self) -> &dyn Recording {
        self.shelf.shown.and_then(|chapter| self.shelf.find(chapter)).unwrap_or(&*self.head)
    }

    /// The chapter, if it is the head or the one on show.
    pub(super) fn at_hand(&self, chapter: usize) -> Option<&dyn Recording> {
        match chapter + 1 == self.entries.len() {
            true => Some(&*self.head),
            false => (self.shelf.shown == Some(chapter)).then(|| self.shown()),
        }
    }

    /// Does about as much towards opening a state as reading `most` steps. Returns whether it is open.
    pub fn prepare(&mut self, step: Step, most: Step) -> bool {
        let chapter = self.chapter_of(step);
        if chapter + 1 == self.entries.len() {
            return true;
        }
        let extend = |recording: &mut Box<dyn Recording>, goal: Step| {
            recording
                .record(goal.min(recording.last().saturating_add(most.saturating_mul(REPLAYS_PER_STEP))));
            recording.last() >= goal || recording.status() != Status::Running
        };
        let shelved = self.shelf.whole.iter().rposition(|(other, _)| *other == chapter);
        let nearest = if shelved.is_some() { chapter } else { self.nearest_checkpoint(chapter) };
        let (end, passing) = (
            *self.states(nearest).end(),
            self.shelf.passing.take_if(|(other, _)| *other == nearest && shelved.is_none()),
        );
        let held = shelved.map(|at| self.shelf.whole.remove(at)).or(passing);
        let mut recording = held.map_or_else(|| self.start(nearest), |(_, recording)| recording);
        if nearest == chapter {
            recording.foresee(self.head.uses());
            let is_whole = extend(&mut recording, end + 1);
            self.shelf.whole.push((chapter, recording));
            return is_whole;
        } else if extend(&mut recording, end) {
            self.entries[nearest + 1].checkpoint = recording.checkpoint(usize::MAX).map(|it| it.recording);
            self.shelf.spare = Some(recording);
            self.thin_out(nearest + 1);
        } else {
            self.shelf.passing = Some((nearest, recording));
        }
        false
    }

    /// A chapter that has its checkpoint, with no steps yet.
    fn start(&mut self, chapter: usize) -> Box<dyn Recording> {
        let largest = self.entries[chapter.saturating_sub(1)..]
            .iter()
            .take(3)
            .map(|entry| entry.bytes)
            .max()
            .unwrap_or(0);
        let room = (SHELF + SHELF_PER_CHECKPOINT * largest).min(self.memory() / 4);
        while let Some(oldest) =
            self.shelf.whole.iter().position(|(other, _)| Some(*other) != self.shelf.shown)
            && self.shelf.bytes() > room
        {
            self.shelf.spare = Some(self.shelf.whole.remove(oldest).1);
        }
        let checkpoint = self.entries[chapter].checkpoint.as_deref().unwrap_or(&*self.head);
        let mut recording = self.shelf.spare.take().unwrap_or_else(|| checkpoint.copy());
        recording.resume(checkpoint, &self.decisions);
        recording
    }

    /// The head is about to end.
    pub(super) fn keep_if_shown(&mut self, chapter: usize) {
        if self.shelf.shown == Some(chapter) {
            let fresh = self.entries[0].checkpoint.as_deref().unwrap_or(&*self.head).copy();
            let mut whole = std::mem::replace(&mut self.head, fresh);
            whole.record(whole.last() + 1);
            self.shelf.whole.push((chapter, whole));
        }
    }

    /// While the checkpoints crowd the memory, drops the one that saves the fewest steps for its size.
    pub(super) fn thin_out(&mut self, wanted: usize) {
        let room = (self.memory() / CHECKPOINT_SHARE).min(self.memory().saturating_sub(self.patience));
        let kept = |run: &Run| {
            (0..run.entries.len()).filter(|&at| run.entries[at].checkpoint.is_some()).collect::<Vec<_>>()
        };
        let older = &self.entries[..self.entries.len() - 1];
        let mut bytes: usize =
            older.iter().filter(|entry| entry.checkpoint.is_some()).map(|entry| entry.bytes).sum();
        while bytes > room {
            let (kept, entries) = (kept(self), &self.entries);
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
            bytes -= self.entries[least].bytes;
        }
    }
}
