//! What is kept of every chapter, and the charts of a whole run that are read from it.

use std::ops::{Range, RangeInclusive};

use super::Run;
use crate::source::Assured;
use crate::trace::{Activity, Contents, Recording, Step, ThreadId, ThreadInfo};

/// The summary of chapter *n* has this many slices divided by *n*. A chart of the whole run then has no slice
/// that is much wider than a column.
const SLICES: usize = 128;
/// How many states are sampled for the depth of the stack: in a range of a chart, and in a slice.
const SAMPLES: u32 = 32;
const SAMPLES_PER_SLICE: u32 = 8;
/// About this many chapters are sampled for one column of a thread's lane.
const CHAPTERS_PER_LANE: usize = 3;
/// How many threads have their own lanes, and their statements counted.
const THREADS: usize = 16;
/// Of the calls under way in a thread, this many are kept at either end.
const CALLS: usize = 16;
/// What the allocator adds.
const BYTES_PER_LIST: usize = 16;

#[derive(Default)]
pub struct Summary {
    pub contents: Contents,
    pub thread_count: u32,
    pub suspensions: Range<usize>,
    /// The calls of the top level, and those that outlast the chapter, each with its caller. In order of step.
    pub calls: Vec<(Step, Step)>,
    /// For some threads: the newest call that is under way all through the chapter, or the top level.
    pub outlasting: Vec<(ThreadId, Step)>,
    slices: Vec<Slice>,
}

struct Slice {
    states: RangeInclusive<Step>,
    depth: u32,
    raises: bool,
    waits: bool,
    lanes: Vec<(ThreadId, Lane)>,
}

/// What a thread does over some steps. If several variants apply, the last of them is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lane {
    Absent,
    Sleeps,
    Waits,
    Ready,
    Wakes,
    Runs,
    Fails,
}

impl Lane {
    /// What a thread does in the steps up to `last`, given the thread before those steps and after them.
    fn between(before: &ThreadInfo, after: &ThreadInfo, last: Step) -> Lane {
        match (before.activity, after.activity) {
            (before, Activity::Failed) if before != Activity::Failed => Lane::Fails,
            _ if before.next_step.is_some_and(|next| next <= last) => Lane::Runs,
            (Activity::Waiting(_), Activity::Runnable) => Lane::Wakes,
            (_, activity) => Lane::resting(activity),
        }
    }

    fn resting(activity: Activity) -> Lane {
        match activity {
            Activity::Waiting(_) => Lane::Waits,
            Activity::Runnable => Lane::Ready,
            Activity::Sleeping => Lane::Sleeps,
            Activity::Ended | Activity::Failed => Lane::Absent,
        }
    }
}

impl dyn Recording {
    fn deepest(&self, states: &RangeInclusive<Step>, samples: u32) -> u32 {
        let samples =
            Step::all(states.clone()).step_by(((*states.end() - *states.start()) / samples + 1) as usize);
        samples.filter_map(|state| Some(self.next(state)?.depth)).max().unwrap_or(0)
    }

    fn raises(&self, states: &RangeInclusive<Step>) -> bool {
        let all = self.recorded().exceptions;
        all.get(all.partition_point(|step| step < states.start())).is_some_and(|step| states.contains(step))
    }

    fn waits(&self, states: &RangeInclusive<Step>) -> bool {
        self.suspensions_until(*states.end()) > self.suspensions_until(self.back(*states.start(), 1))
    }

    fn lane(&self, thread: ThreadId, states: &RangeInclusive<Step>) -> Lane {
        let before = self.thread(self.back(*states.start(), 1), thread);
        Lane::between(&before, &self.thread(*states.end(), thread), *states.end())
    }
}

impl Summary {
    pub(super) fn of(chapter: &dyn Recording, index: usize) -> Summary {
        let first = chapter.first();
        let last = chapter.last();
        // The first thread can end, and come back with the next section.
        let alive: Vec<ThreadId> = [ThreadId::MAIN]
            .into_iter()
            .chain(chapter.live_threads(last).filter(|&thread| thread > ThreadId::MAIN))
            .take(THREADS)
            .collect();
        // Each thread as it is at the end of the slice before.
        let mut threads: Vec<(ThreadId, ThreadInfo)> = chapter
            .threads(last)
            .take(THREADS)
            .map(|(thread, _)| (thread, chapter.thread(first, thread)))
            .collect();
        let length = (last - first).div_ceil((SLICES / (index + 1)).max(1) as u32);
        let slice = |start: Step| {
            let states = start + 1..=last.min(start + length);
            let end = *states.end();
            let lane = |(thread, info): &mut (ThreadId, ThreadInfo)| {
                let before = std::mem::replace(info, chapter.thread(end, *thread));
                (*thread, Lane::between(&before, info, end))
            };
            let lanes = threads.iter_mut().map(lane).collect();
            Slice {
                depth: chapter.deepest(&states, SAMPLES_PER_SLICE),
                raises: chapter.raises(&states),
                waits: chapter.waits(&states),
                lanes,
                states,
            }
        };
        let mut contents = chapter.contents(&alive, last);
        let calls =
            std::mem::take(&mut contents.calls).into_iter().map(|call| (call, Step::TOP_LEVEL)).collect();
        Summary {
            contents,
            thread_count: chapter.counts(last).threads,
            suspensions: chapter.recorded().suspensions,
            calls,
            outlasting: Vec::new(),
            slices: Step::all(first..last).step_by(length as usize).map(slice).collect(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let Contents { statements, begun, visits, .. } = &self.contents;
        let lists = visits
            .iter()
            .map(|(_, own)| own.capacity() * 8)
            .chain(self.slices.iter().map(|it| it.lanes.capacity() * 8));
        let own = (statements.capacity() + begun.capacity()) * 4
            + (self.calls.capacity() + self.outlasting.capacity()) * 8;
        own + 8 * BYTES_PER_LIST
            + lists.map(|bytes| bytes + BYTES_PER_LIST + size_of::<Slice>()).sum::<usize>()
    }

    /// Adds the calls that are under way at the start of the `next` chapter, and were made after state `first`.
    pub(super) fn add_calls(&mut self, next: &dyn Recording, first: Step) {
        for &(thread, _) in &self.contents.visits {
            let innermost = next.innermost_call(next.first(), thread);
            let mut chain: Vec<Step> = next.callers(innermost).take_while(|&call| call > first).collect();
            if chain.len() > 2 * CALLS {
                chain.drain(CALLS..chain.len() - CALLS);
            }
            let outermost = chain.last().map(|&call| next.transition(call).call);
            self.outlasting.push((thread, outermost.unwrap_or(innermost)));
            self.calls.extend(chain.iter().copied().zip(chain.iter().copied().skip(1).chain(outermost)));
        }
        self.calls.sort_unstable();
        self.calls.dedup_by_key(|&mut (call, _)| call);
    }
}

/// The part of some states that lies in one chapter.
enum Stretch<'r> {
    Whole(&'r dyn Recording, RangeInclusive<Step>),
    Summarised(&'r [Slice]),
}

impl Run {
    fn chapters_of(&self, states: &RangeInclusive<Step>) -> RangeInclusive<usize> {
        self.chapter_of(*states.start())..=self.chapter_of(*states.end())
    }

    /// The part of some states that lies in a chapter. From a summary it takes the slices that start among
    /// the states, or else the one that holds them.
    fn stretch(&self, chapter: usize, states: &RangeInclusive<Step>) -> Stretch<'_> {
        let own = self.states(chapter);
        let (first, last) = states.clone().into_inner();
        if let Some(recording) = self.head_or_shown(chapter) {
            return Stretch::Whole(recording, first.max(*own.start())..=last.min(*own.end()));
        }
        let slices = self
            .summary(chapter)
            .assured("only the head has no summary")
            .map_or(&[][..], |summary| &summary.slices);
        let [from, to] = [first.saturating_sub(1), last]
            .map(|state| slices.partition_point(|slice| *slice.states.start() <= state));
        Stretch::Summarised(&slices[from.min(to.saturating_sub(1))..to])
    }

    fn stretches(&self, states: &RangeInclusive<Step>) -> impl Iterator<Item = Stretch<'_>> {
        self.chapters_of(states).map(move |chapter| self.stretch(chapter, states))
    }

    /// The greatest depth among some of the stacks that are about to move.
    pub fn deepest(&self, states: &RangeInclusive<Step>) -> u32 {
        let depth = |stretch| match stretch {
            Stretch::Whole(recording, states) => recording.deepest(&states, SAMPLES),
            Stretch::Summarised(slices) => slices.iter().map(|slice| slice.depth).max().unwrap_or(0),
        };
        self.stretches(states).map(depth).max().unwrap_or(0)
    }

    /// Whether a step that leads to one of the states raises an exception.
    pub fn raises(&self, states: &RangeInclusive<Step>) -> bool {
        self.stretches(states).any(|stretch| match stretch {
            Stretch::Whole(recording, states) => recording.raises(&states),
            Stretch::Summarised(slices) => slices.iter().any(|slice| slice.raises),
        })
    }

    pub fn waits(&self, states: &RangeInclusive<Step>) -> bool {
        self.stretches(states).any(|stretch| match stretch {
            Stretch::Whole(recording, states) => recording.waits(&states),
            Stretch::Summarised(slices) => slices.iter().any(|slice| slice.waits),
        })
    }

    pub fn lane(&self, thread: ThreadId, states: &RangeInclusive<Step>) -> Lane {
        let lane = |chapter: usize| match self.stretch(chapter, states) {
            Stretch::Whole(recording, states) => recording.lane(thread, &states),
            Stretch::Summarised(slices) => {
                let own =
                    slices.iter().filter_map(|slice| slice.lanes.iter().find(|(other, _)| *other == thread));
                own.map(|&(_, lane)| lane).max().unwrap_or_else(|| self.guess_lane(thread, chapter))
            }
        };
        let chapters = self.chapters_of(states);
        let stride = chapters.clone().count() / CHAPTERS_PER_LANE + 1;
        // The chapter in which a thread starts may be the only one that it lives in.
        let first_chapter = self.entries.partition_point(|entry| {
            entry.summary.as_ref().is_some_and(|it| !thread.is_among(it.thread_count))
        });
        let first_chapter = Some(first_chapter).filter(|first_chapter| chapters.contains(first_chapter));
        chapters.step_by(stride).chain(first_chapter).map(lane).max().unwrap_or(Lane::Absent)
    }

    /// Guesses the lane from the thread's activity at the checkpoints on either side.
    fn guess_lane(&self, thread: ThreadId, chapter: usize) -> Lane {
        let [before, after] = self.around(chapter);
        let activity = |checkpoint: &dyn Recording| checkpoint.thread(checkpoint.first(), thread).activity;
        match (activity(before), activity(after)) {
            _ if self.summary(chapter).is_some_and(|summary| !thread.is_among(summary.thread_count)) => {
                Lane::Absent
            }
            (old, new)
                if old == new
                    && new != Activity::Runnable
                    && thread.is_among(before.counts(before.first()).threads) =>
            {
                Lane::resting(new)
            }
            (_, Activity::Failed) => Lane::Fails,
            _ => Lane::Runs,
        }
    }
}
