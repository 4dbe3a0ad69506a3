//! The calls in progress, each with the work that still waits for it.

use std::rc::Rc;

use super::raising::ExceptionRows;
use super::rows::{Row, Spelling, Tone};
use super::{Activity, Datum, Frame, HOLE, Recording, Source, Step, ThreadId, ThreadInfo, Traffic, Wording};
use crate::source::text::{counted, listed, squeezed};

/// The library's own recursion can put any number of frames under one call.
const MOST_FRAMES: usize = 2000;
/// How many of a call's frames are asked for their work and their identifiers.
const FRAMES_READ: usize = 3;
/// How many of the calls that last calls have replaced are counted.
const MOST_REPLACED: usize = 1000;
const LONGEST_NAME: usize = 30;

/// One call, or the top level, on a thread's stack.
pub struct ActiveCall {
    /// The step that made the call, or [`Step::TOP_LEVEL`].
    pub call: Step,
    /// Its first frames, top first. There is at least one.
    pub frames: Vec<Frame>,
    /// Where the first of them is, counted from the top of the stack.
    pub position: usize,
}

/// At most `most` of the calls on a thread's stack, the innermost first.
pub fn active_calls(recording: &dyn Recording, step: Step, thread: ThreadId, most: usize) -> Vec<ActiveCall> {
    let mut calls: Vec<ActiveCall> = Vec::new();
    for (position, frame) in recording.stack(step, thread).take(MOST_FRAMES + most * FRAMES_READ).enumerate()
    {
        let call = recording.frame(frame).call;
        let full = calls.len() == most;
        match calls.last_mut() {
            Some(last) if last.call == call => {
                last.frames.extend((last.frames.len() < FRAMES_READ).then_some(frame))
            }
            _ if full => break,
            _ => calls.push(ActiveCall { call, frames: vec![frame], position }),
        }
    }
    calls
}

/// The calls that `call` has replaced on the stack through last calls, the latest first. `below` is the call
/// that waits under it.
pub fn replaced(
    recording: &dyn Recording,
    call: Step,
    thread: ThreadId,
    below: Step,
) -> impl Iterator<Item = Step> {
    let is_own = move |&call: &Step| {
        call != Step::TOP_LEVEL && call != below && recording.transition(call).thread == thread
    };
    let calls = std::iter::successors(Some(call).filter(is_own), move |&call| {
        Some(recording.transition(call).call).filter(is_own)
    });
    calls.skip(1).take(MOST_REPLACED)
}

/// How much to show of a thread's calls.
#[derive(Clone, Copy)]
pub struct Detail {
    /// With no calls, a thread has only its title.
    pub calls: usize,
    /// How many rows may list the calls that the running call has replaced. A waiting call gets two fewer. As
    /// many rows may list the calls that an exception has ended.
    pub replaced: usize,
    /// Whether the running call shows where it is.
    pub running: bool,
    pub width: usize,
}

/// One call of the outline.
pub struct Entry {
    pub thread: ThreadId,
    /// Where its first frame is, counted from the top of the stack.
    pub position: usize,
    /// What its thread is doing. Only the first call of each thread has this, and only if there are several
    /// threads.
    pub title: Option<Row>,
    /// The exception that its thread is handling. Only the first call of a thread has this.
    pub exception: Vec<Row>,
    pub rows: Vec<Row>,
}

impl Entry {
    pub fn height(&self) -> usize {
        self.exception.len() + self.rows.len() + self.title.iter().count()
    }
}

/// The calls in progress in one state, as rows.
pub struct Outline<'a> {
    recording: &'a dyn Recording,
    step: Step,
    /// What came after this state counts as a change.
    since: Step,
    traffic: Rc<Traffic>,
    spelling: Spelling,
}

impl<'a> Outline<'a> {
    pub fn new(recording: &'a dyn Recording, step: Step, since: Step) -> Outline<'a> {
        Outline { recording, step, since, traffic: recording.traffic(step), spelling: Spelling::Unicode }
    }

    pub fn with_spelling(self, spelling: Spelling) -> Outline<'a> {
        Outline { spelling, ..self }
    }

    /// At most `most` of the threads that have not ended, and `own` in any case.
    pub fn threads(&self, own: ThreadId, most: usize) -> Vec<ThreadId> {
        let others = self.recording.live_threads(self.step).filter(|&thread| thread != own);
        let mut threads: Vec<ThreadId> = others.take(most.saturating_sub(1)).chain([own]).collect();
        threads.sort_unstable();
        threads
    }

    /// The calls of some threads, with one detail for the thread `own` and another for the others.
    pub fn entries(&self, threads: &[ThreadId], own: ThreadId, detail: Detail, others: Detail) -> Vec<Entry> {
        let mut entries = Vec::new();
        for &thread in threads {
            let mut title = (self.recording.counts(self.step).threads > 1).then(|| self.title(thread));
            let mut calls = self.calls(thread, if thread == own { detail } else { others });
            let mut exception = if thread == own { self.exception(thread, detail) } else { Vec::new() };
            if calls.is_empty() {
                let is_bare = title.is_none() && exception.is_empty();
                calls.push((0, Vec::from_iter(is_bare.then(|| Row::of("none", Tone::Faint)))));
            }
            entries.extend(calls.into_iter().map(|(position, rows)| Entry {
                thread,
                position,
                title: title.take(),
                exception: std::mem::take(&mut exception),
                rows,
            }));
        }
        entries
    }

    fn exception(&self, thread: ThreadId, detail: Detail) -> Vec<Row> {
        let Outline { recording, step, spelling, .. } = *self;
        ExceptionRows { recording, step, spelling, width: detail.width, calls: detail.replaced.max(1) }
            .rows(thread)
    }

    /// `{Total} waits for {Squares}`
    pub fn title(&self, thread: ThreadId) -> Row {
        let awaited = self.traffic.promises.values().filter(|promise| promise.waiters.contains(&thread));
        let is_lazy = awaited.clone().any(|promise| promise.trigger.is_some());
        let mut binders: Vec<_> =
            awaited.filter_map(|promise| promise.binder.filter(|&other| other != thread)).collect();
        binders.sort_unstable();
        binders.dedup();
        let recording = self.recording;
        let mut streams = self.traffic.streams.iter();
        let stream = streams.find(|it| it.readers.iter().any(|it| it.thread == thread && it.waits));
        let source = stream.map(|stream| &stream.source);
        let (doing, tone) = match recording.thread(self.step, thread).activity {
            _ if let Some(blocked) = self.traffic.deadlock.iter().find(|it| it.thread == thread) => {
                (format!("{}, {}", blocked.keeps, blocked.wants), Tone::Notice)
            }
            Activity::Waiting(index) if let Some((lock, holder)) = recording.suspension(index).lock => {
                let lock = recording.summary(self.step, lock, LONGEST_NAME, Wording::ByName);
                (format!("wants {lock}, held by {}", recording.name(holder)), Tone::Notice)
            }
            Activity::Waiting(_) if let Some(Source::Port) = source => {
                ("waits for a message".to_owned(), Tone::Faint)
            }
            Activity::Waiting(_) if let Some(Source::Lazy(producer)) = source => {
                (format!("waits for {}", producer.name), Tone::Notice)
            }
            Activity::Waiting(_) if binders.is_empty() && is_lazy => {
                ("waits for a lazy value".to_owned(), Tone::Notice)
            }
            Activity::Waiting(_)
                if binders.is_empty()
                    && let Some(name) = stream.and_then(|it| it.name.as_ref()) =>
            {
                (format!("waits for more of {name}"), Tone::Notice)
            }
            Activity::Waiting(_) if binders.is_empty() => (self.awaited(thread), Tone::Notice),
            Activity::Waiting(_) => (
                format!("waits for {}", listed(binders.iter().map(|&binder| recording.name(binder)))),
                Tone::Notice,
            ),
            Activity::Runnable => ("can run".to_owned(), Tone::Faint),
            Activity::Sleeping => ("sleeps".to_owned(), Tone::Faint),
            over => (format!("has {}", over.name()), Tone::Faint),
        };
        Row::of(recording.name(thread) + " ", Tone::Mark).put(doing, tone)
    }

    /// `waits for X`, or `waits at {Wait X.2}` if its statement has no identifier for the variable.
    fn awaited(&self, thread: ThreadId) -> String {
        let recording = self.recording;
        let step = self.step;
        let work = || Some(recording.work(step, recording.thread(step, thread).top?, false).text);
        match self.awaited_identifier(thread) {
            Some(name) => format!("waits for {name}"),
            None if let Some(work) = work().filter(|work| !work.is_empty()) => format!("waits at {work}"),
            None => "waits".to_owned(),
        }
    }

    /// The identifier that a waiting thread's statement has for what it waits for, if the user wrote one.
    fn awaited_identifier(&self, thread: ThreadId) -> Option<String> {
        let recording = self.recording;
        let ThreadInfo { activity: Activity::Waiting(index), top, .. } = recording.thread(self.step, thread)
        else {
            return None;
        };
        let identity = |datum: Datum| recording.structure(self.step, datum, 0).identity;
        let awaited = identity(recording.suspension(index).variable?);
        let operands = recording.operands(self.step, top.filter(|&top| !recording.frame(top).library)?);
        operands.into_iter().filter(|it| identity(it.datum) == awaited).find_map(|it| it.written)
    }

    /// For each call of a thread: the position of its first frame, and its rows.
    fn calls(&self, thread: ThreadId, detail: Detail) -> Vec<(usize, Vec<Row>)> {
        let most = if detail.calls == 0 { 0 } else { detail.calls + 1 };
        let calls = active_calls(self.recording, self.step, thread, most);
        let rows = |(index, call): (usize, &ActiveCall)| match calls
            .get(index + 1)
            .map_or(Step::TOP_LEVEL, |below| below.call)
        {
            _ if index == detail.calls
                && (call.call != Step::TOP_LEVEL || call.frames[0].depth as usize > call.frames.len()) =>
            {
                let below = counted(call.frames[0].depth as usize, "more frame");
                vec![Row::of(format!("… {below} below"), Tone::Faint)]
            }
            below if index == 0 => {
                [self.running(call, thread, detail), self.replaced(call.call, thread, below, detail)].concat()
            }
            below => {
                let fewer =
                    Detail { replaced: if detail.replaced > 3 { detail.replaced - 2 } else { 0 }, ..detail };
                [self.waiting(call, thread, detail.width), self.replaced(call.call, thread, below, fewer)]
                    .concat()
            }
        };
        calls.iter().map(|call| call.position).zip(calls.iter().enumerate().map(rows)).collect()
    }

    fn heading(&self, call: Step, thread: ThreadId, width: usize) -> Row {
        let recording = self.recording;
        // A thread can outlive the call that made it. One that a trigger started is itself that call's work.
        let is_from_other_thread = call != Step::TOP_LEVEL
            && recording.transition(call).thread != thread
            && recording.thread(self.step, thread).is_forked;
        let lead = Row::of(if is_from_other_thread { "made in " } else { "" }, Tone::Faint);
        let tone =
            if call == Step::TOP_LEVEL { Tone::Faint } else { Tone::Code.or_changed(call > self.since) };
        let text = |room: usize| match call {
            Step::TOP_LEVEL if recording.thread(self.step, thread).is_forked && thread != ThreadId::MAIN => {
                "thread … end".to_owned()
            }
            _ => recording.present_heading(self.step, call, room.saturating_sub(lead.width())),
        };
        self.spelling.fitted(width, |room| lead.clone().put(text(room), tone))
    }

    fn running(&self, call: &ActiveCall, thread: ThreadId, detail: Detail) -> Vec<Row> {
        let work = self.recording.work(self.step, call.frames[0], false).text;
        let at = (detail.running && !work.is_empty()).then(|| self.indented("at ", &work, detail.width));
        [self.heading(call.call, thread, detail.width)].into_iter().chain(at).collect()
    }

    fn replaced(&self, call: Step, thread: ThreadId, below: Step, detail: Detail) -> Vec<Row> {
        let all: Vec<Step> =
            replaced(self.recording, call, thread, below).take_while(|_| detail.replaced > 0).collect();
        if all.is_empty() {
            return Vec::new();
        }
        let forgotten = |&call: &Step| self.recording.transition(call).forgotten_callers as usize;
        let count = match all.len() + [call].iter().chain(&all).map(forgotten).sum::<usize>() {
            MOST_REPLACED.. => format!("{MOST_REPLACED}+"),
            count => count.to_string(),
        };
        let earlier = |&call: &Step| {
            let text = |room: usize| self.recording.heading(self.step, call, room.saturating_sub(4));
            self.spelling.fitted(detail.width, |room| Row::of(format!("  ✗ {}", text(room)), Tone::Faint))
        };
        let title = Row::of(format!("  last call: {count} gone from the stack"), Tone::Faint);
        [title].into_iter().chain(all.iter().take(detail.replaced - 1).map(earlier)).collect()
    }

    fn waiting(&self, call: &ActiveCall, thread: ThreadId, width: usize) -> Vec<Row> {
        let heading = self.heading(call.call, thread, width);
        let work = self.recording.work(self.step, call.frames[0], true).text;
        let column = (heading.width() + 2).max(width / 2);
        match self.spelling.of(with_hole(&work)).width() + "then ".len() {
            _ if work.is_empty() => vec![heading.put("  in the library", Tone::Faint)],
            length if column + length <= width => {
                vec![heading.padded(column).put("then ", Tone::Faint).then(with_hole(&work))]
            }
            length if heading.width() + 2 + length <= width => {
                vec![heading.put("  then ", Tone::Faint).then(with_hole(&work))]
            }
            _ => vec![heading, self.indented("then ", &work, width)],
        }
    }

    fn indented(&self, word: &str, work: &str, width: usize) -> Row {
        let work = |room: usize| with_hole(&squeezed(work, room.saturating_sub(word.len() + 2), HOLE));
        self.spelling.fitted(width, |room| Row::of(format!("  {word}"), Tone::Faint).then(work(room)))
    }
}

fn with_hole(work: &str) -> Row {
    match work.split_once(HOLE) {
        Some((before, after)) => Row::of(before, Tone::Code).put(HOLE, Tone::Notice).put(after, Tone::Code),
        None => Row::of(work, Tone::Code),
    }
}
