//! The threads' stacks for the page. A frame is stored once, and what can change in it has versions.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::listing::place;
use super::tables::{Pool, Timelines};
use crate::trace::notation::doing;
use crate::trace::rows::{Row, Tone};
use crate::trace::{Convention, Datum, Frame, Look, Recording, Step, ThreadId, Wording};

/// The page shows at most this many frames of a stack, and the stacks of at most this many threads.
pub const FRAMES: usize = 24;
const THREADS: usize = 12;
const MOST_MAPPINGS: usize = 200;
const LOOK: Look = Look::line(140);
const VALUE_WIDTH: usize = 70;

#[derive(Default, serde::Serialize)]
pub struct Stacks {
    /// By thread: what it does, and its top frame.
    threads: Timelines,
    tops: Timelines,
    /// `[statement, environment, frame below, place, call]`
    frames: Vec<Value>,
    /// `[name, mappings]`. A mapping is `[identifier, variable, value, what it stands for]`.
    environments: Vec<Value>,
    /// Rows: the statement of each frame with its environment substituted, each call, and each value.
    substituted: Timelines,
    calls: Timelines,
    values: Timelines,
    #[serde(skip)]
    known: Known,
}

/// What has been written for the current branch.
#[derive(Default)]
struct Known {
    frames: FxHashMap<Frame, usize>,
    environments: FxHashMap<String, (usize, Vec<Datum>)>,
    statements: FxHashMap<Frame, Tracked>,
    calls: FxHashMap<Step, Tracked>,
    values: FxHashMap<Datum, Tracked>,
    live_threads: Vec<ThreadId>,
    /// The last step that bound a variable. What was read before it may have changed.
    bound: Step,
}

/// The state being written.
#[derive(Clone, Copy)]
pub struct PageState<'a> {
    pub recording: &'a dyn Recording,
    pub step: Step,
    /// The step of the state before it on the page, if that is of the same branch and earlier.
    pub since: Option<Step>,
    pub index: usize,
}

/// Something whose text can change during the run.
struct Tracked {
    /// Its key in the timelines.
    key: usize,
    last_read: Option<Step>,
}

/// Returns the key of `thing` in the timelines, and gives it one if it has none yet.
fn key<K: std::hash::Hash + Eq>(
    known: &mut FxHashMap<K, Tracked>,
    thing: K,
    timelines: &mut Timelines,
) -> usize {
    known.entry(thing).or_insert_with(|| Tracked { key: timelines.add(), last_read: None }).key
}

/// Returns the entry's key if its text has to be read again, and notes that it is read at `step`.
fn stale(entry: Option<&mut Tracked>, bound: Step, step: Step) -> Option<usize> {
    let entry = entry.filter(|entry| entry.last_read.is_none_or(|read| read < bound))?;
    entry.last_read = Some(step);
    Some(entry.key)
}

impl Stacks {
    pub fn add_state(&mut self, page_state: PageState, pool: &mut Pool) {
        let PageState { recording, step, since, index } = page_state;
        if since.is_none() {
            self.known = Known::default();
            self.threads.clear(index);
            self.tops.clear(index);
        }
        let binds = |step: Step| {
            recording.changes(step).variables.iter().any(|&id| recording.variable(step, id).bound.is_some())
        };
        if since.is_none_or(|since| Step::all(since + 1..=step).any(binds)) {
            self.known.bound = step;
        }
        let focused = recording.thread_in_focus(step);
        let mut threads = std::mem::take(&mut self.known.live_threads);
        match since {
            Some(since) => threads.extend(
                (recording.counts(since).threads..recording.counts(step).threads).map(ThreadId::from_index),
            ),
            None => threads.extend(recording.threads(step).map(|(thread, _)| thread)),
        }
        threads.extend((!threads.contains(&ThreadId::MAIN)).then_some(ThreadId::MAIN));
        for (position, &thread) in threads.iter().enumerate() {
            let top = (position < THREADS || thread == focused)
                .then(|| self.stack(page_state, thread, pool))
                .flatten();
            self.threads.set(
                thread.index() as usize,
                index,
                json!([recording.profile(thread).name.words, doing(recording, step, thread)]),
            );
            self.tops.set(thread.index() as usize, index, json!(top));
        }
        threads.retain(|&thread| !recording.thread(step, thread).activity.is_over());
        self.known.live_threads = threads;
    }

    /// Adds the frames that are new, and gives the index of the top one.
    fn stack(&mut self, page_state: PageState, thread: ThreadId, pool: &mut Pool) -> Option<usize> {
        let PageState { recording, step, .. } = page_state;
        let new: Vec<Frame> = recording
            .stack(step, thread)
            .take_while(|frame| !self.known.frames.contains_key(frame))
            .collect();
        let mut below = recording.stack(step, thread).nth(new.len()).map(|known| self.known.frames[&known]);
        for frame in new.into_iter().rev() {
            let info = recording.frame(frame);
            let statement = pool.row(recording, &Row::of(recording.statement(step, frame, LOOK), Tone::Code));
            let environment = self.environment(page_state, frame, info.environment, pool);
            let call = (info.call != Step::TOP_LEVEL)
                .then(|| key(&mut self.known.calls, info.call, &mut self.calls));
            self.frames.push(json!([statement, environment, below, place(recording, info.site), call]));
            below = Some(key(&mut self.known.statements, frame, &mut self.substituted));
            self.known.frames.insert(frame, self.frames.len() - 1);
        }
        recording.stack(step, thread).take(FRAMES).for_each(|frame| self.refresh(page_state, frame, pool));
        below
    }

    fn environment(
        &mut self,
        PageState { recording, step, .. }: PageState,
        frame: Frame,
        name: String,
        pool: &mut Pool,
    ) -> usize {
        if let Some(&(known, _)) = self.known.environments.get(&name) {
            return known;
        }
        let first = recording.environment(step, frame, 0..0, LOOK).size.saturating_sub(MOST_MAPPINGS);
        let mappings = recording.environment(step, frame, first..usize::MAX, Look::line(0)).mappings;
        let ids = mappings.iter().map(|it| {
            let value = key(&mut self.known.values, it.datum, &mut self.values);
            pool.add(json!([it.identifier, it.variable.map(|_| &it.entity), value, it.generated]))
        });
        self.environments.push(json!([name, ids.collect::<Vec<_>>()]));
        self.known
            .environments
            .insert(name, (self.environments.len() - 1, mappings.iter().map(|it| it.datum).collect()));
        self.environments.len() - 1
    }

    fn refresh(
        &mut self,
        PageState { recording, step, index, .. }: PageState,
        frame: Frame,
        pool: &mut Pool,
    ) {
        let Known { statements, calls, values, environments, bound, .. } = &mut self.known;
        let Some(statement) = stale(statements.get_mut(&frame), *bound, step) else { return };
        let info = recording.frame(frame);
        let mut row = |text: String, tone| json!(pool.row(recording, &Row::of(text, tone)));
        self.substituted.set(
            statement,
            index,
            row(recording.statement(step, frame, LOOK.with_convention(Convention::Substituted)), Tone::Code),
        );
        if let Some(call) = stale(calls.get_mut(&info.call), *bound, step) {
            self.calls.set(call, index, row(recording.heading(step, info.call, VALUE_WIDTH), Tone::Title));
        }
        for &datum in environments.get(&info.environment).into_iter().flat_map(|(_, data)| data) {
            if let Some(value) = stale(values.get_mut(&datum), *bound, step) {
                self.values.set(
                    value,
                    index,
                    row(recording.summary(step, datum, VALUE_WIDTH, Wording::WithNames), Tone::Value),
                );
            }
        }
    }
}
