//! A state in the notation of the slides: `([(⟨s⟩₃, {X → a₁})], {a₁ = 3})`.

use rustc_hash::FxHashSet;

use super::reach::Reach;
use super::rows::{Row, Tone};
use super::{Activity, Frame, Layout, Look, Recording, Step, Table, ThreadId, VariableId};
use crate::source::text::{counted, listed};

/// How far back the store is searched for variables to list.
const DEEPEST_SEARCH: usize = 200_000;
/// If variables are filtered, this many are searched for each item that there is room for.
const SEARCH_PER_ITEM: usize = 50;

/// The parts of a state. Where a part has been shortened, an item says how many are left out.
#[derive(Debug)]
pub struct Notation {
    pub stacks: Vec<Stack>,
    /// How many threads have no stack here.
    pub more_threads: usize,
    /// Whether the program has several threads, so that its stacks form a set.
    pub multistack: bool,
    /// σ, then τ and μ if the program uses them.
    pub stores: Vec<Store>,
}

#[derive(Debug)]
pub struct Stack {
    pub thread: ThreadId,
    /// What the thread is doing. It is empty while the thread can run.
    pub remark: String,
    pub frames: Vec<Semantic>,
    /// How many frames are left out.
    pub below: usize,
}

/// A semantic statement, (⟨s⟩, E).
#[derive(Debug)]
pub struct Semantic {
    pub statement: String,
    /// The environment's name and its mappings, unless the statement needs no environment.
    pub environment: Option<(String, Vec<String>)>,
    pub call: Step,
    /// Whether the last step pushed it.
    pub changed: bool,
}

#[derive(Debug)]
pub struct Store {
    pub symbol: &'static str,
    pub items: Vec<Row>,
    pub unreachable: usize,
}

/// The most to show of each part.
#[derive(Clone, Copy)]
pub struct Room {
    pub frames: usize,
    pub items: usize,
    pub look: Look,
    /// If this is set, every other thread shows only its top frame.
    pub only: Option<ThreadId>,
}

pub fn set(items: &[String]) -> String {
    if items.is_empty() { "∅".to_owned() } else { format!("{{{}}}", items.join(", ")) }
}

pub fn more(count: usize, what: &str) -> Option<String> {
    (count > 0).then(|| format!("… {count} {what}"))
}

/// The last word of a pane's title, such as `σ` for `Store σ`.
pub fn symbol(title: &'static str) -> &'static str {
    title.rsplit_once(' ').map_or(title, |(_, symbol)| symbol)
}

/// What a thread is doing, in a few words.
pub fn doing(recording: &dyn Recording, step: Step, thread: ThreadId) -> String {
    match recording.thread(step, thread).activity {
        Activity::Waiting(index) if let Some((lock, _)) = recording.suspension(index).lock => {
            format!("waits for {}", recording.summary(step, lock, 40, super::Wording::ByName))
        }
        Activity::Waiting(_) => format!("waits for {}", listed(recording.awaited(step, thread))),
        other => other.name().to_owned(),
    }
}

/// How many frames on top of a thread's stack the last step has pushed.
pub fn pushed(recording: &dyn Recording, step: Step, thread: ThreadId) -> usize {
    let done = (step > Step::START).then(|| recording.transition(step));
    match done
        .filter(|done| done.thread == thread && recording.thread(step, thread).activity == Activity::Runnable)
    {
        None => 0,
        Some(_) if recording.has_raised(step) => 1,
        Some(done) => (recording.thread(step, thread).depth() + 1).saturating_sub(done.depth.max(1) as usize),
    }
}

fn semantic(recording: &dyn Recording, step: Step, frame: Frame, room: Room) -> Semantic {
    let info = recording.frame(frame);
    let look = room.look;
    let (statement, name) = match !look.library && info.library {
        true => ("(library code)".to_owned(), String::new()),
        false => recording.written(step, frame, look),
    };
    let environment = (!name.is_empty()).then(|| {
        let older = recording.environment(step, frame, 0..0, look).size.saturating_sub(room.items);
        let newest = recording.environment(step, frame, older..usize::MAX, look).mappings;
        // What the next statement uses is listed however old it is.
        let mentions = if older > 0 { recording.mentioned(frame) } else { Vec::new() };
        let used = mentions.iter().filter(|mention| mention.is_next && mention.row < older);
        let used: Vec<_> = used
            .flat_map(|it| recording.environment(step, frame, it.row..it.row + 1, look).mappings)
            .collect();
        let listed = used.iter().chain(&newest).map(|it| format!("{} → {}", it.identifier, it.entity));
        (name, more(older - used.len(), "older").into_iter().chain(listed).collect())
    });
    Semantic { statement, environment, call: info.call, changed: false }
}

fn stack(recording: &dyn Recording, step: Step, thread: ThreadId, room: Room) -> Stack {
    let count = if room.only.is_none_or(|only| only == thread) { room.frames } else { 1 };
    let new = pushed(recording, step, thread);
    let frame = |(at, frame)| Semantic { changed: at < new, ..semantic(recording, step, frame, room) };
    let runnable = recording.thread(step, thread).activity == Activity::Runnable;
    Stack {
        thread,
        remark: if runnable { String::new() } else { doing(recording, step, thread) },
        frames: recording.stack(step, thread).take(count).enumerate().map(frame).collect(),
        below: recording.thread(step, thread).depth().saturating_sub(count),
    }
}

fn table(recording: &dyn Recording, step: Step, table: Table, room: Room) -> Store {
    let entries = recording.entries(step, table);
    let written = recording.changes(step).mutable;
    let item = |&id: &u32| {
        let entry = recording.entry(step, table, id, room.look);
        Row::of(
            entry.line(),
            Tone::Plain.or_changed(
                step > Step::START
                    && (entry.written == step || (table == Table::Mutable && written.contains(&id))),
            ),
        )
    };
    let rest = more(entries.len().saturating_sub(room.items), "more").map(|text| Row::of(text, Tone::Faint));
    let words = recording.vocabulary();
    let items = entries.iter().take(room.items).map(item).chain(rest).collect();
    Store {
        symbol: symbol(if table == Table::Mutable { words.mutable } else { words.triggers }),
        items,
        unreachable: 0,
    }
}

/// Lists the newest variables, and those that the step changed however old they are. With `live`, it lists
/// only those that can be reached. If the look inlines, plain definitions are only counted, and a bound
/// variable of the translation is listed only if it is in `named`.
fn variables(
    recording: &dyn Recording,
    step: Step,
    room: Room,
    live: Option<&Reach>,
    named: &FxHashSet<&str>,
) -> Store {
    let look = room.look;
    let count = recording.counts(step).variables;
    let is_own = |&id: &VariableId| look.library || !recording.variable(step, id).library;
    let is_listed = |&id: &VariableId| {
        is_own(&id)
            && !(look.inline
                && recording.folding(step, id).can_inline
                && !named.contains(&*recording.variable(step, id).name.to_string()))
    };
    let depth =
        if look.inline || live.is_some() { SEARCH_PER_ITEM * room.items.max(10) } else { DEEPEST_SEARCH };
    let mut ids: Vec<VariableId> = match live {
        Some(live) => live.variables(0..count).rev().take(depth).filter(is_listed).collect(),
        None => VariableId::all(0..count).rev().take(depth).filter(is_listed).take(room.items + 1).collect(),
    };
    let changed: Vec<_> = recording
        .changes(step)
        .variables
        .into_iter()
        .filter(|id| step > Step::START && is_own(id))
        .take(room.items)
        .collect();
    let listed = ids.len();
    ids.retain(|id| {
        !(look.inline
            && live.is_some()
            && recording.folding(step, *id).is_definition
            && !changed.contains(id))
    });
    let definitions = (listed > ids.len()).then(|| format!("… {}", counted(listed - ids.len(), "procedure")));
    let left_out = ids.split_off(ids.len().min(room.items));
    let older = match (live, left_out.first()) {
        (None, Some(&first)) => first.index() + 1 - changed.iter().filter(|&&id| id <= first).count(),
        (None, None) => (count as usize).saturating_sub(depth),
        (Some(live), _) => {
            left_out.iter().filter(|id| !changed.contains(id)).count()
                + live.variable_count().saturating_sub(depth)
        }
    };
    ids.extend(&changed);
    ids.sort_unstable();
    ids.dedup();
    let item =
        |id| Row::of(recording.store_line(step, id, look), Tone::Plain.or_changed(changed.contains(&id)));
    let just_lost = |live: &Reach| changed.iter().filter(|&&id| !live.holds(id)).count();
    Store {
        symbol: symbol(recording.vocabulary().store),
        items: more(recording.counts(step).collected as usize, "collected")
            .into_iter()
            .chain(definitions)
            .chain(more(older, "older"))
            .map(|text| Row::of(text, Tone::Faint))
            .chain(ids.into_iter().map(item))
            .collect(),
        unreachable: live
            .map_or(0, |live| live.unreachable(recording, look.library).saturating_sub(just_lost(live))),
    }
}

impl Notation {
    /// The notation of a state. With `live`, the unreachable variables are left out.
    pub fn of(recording: &dyn Recording, step: Step, room: Room, live: Option<&Reach>) -> Notation {
        let uses = recording.recorded().uses;
        let room = Room { look: room.look.with_layout(Layout::Labelled), ..room };
        let own = room.only.filter(|&only| !recording.thread(step, only).activity.is_over());
        let mut threads =
            own.into_iter().chain(recording.live_threads(step).filter(|&thread| Some(thread) != own));
        let mut stacks: Vec<Stack> = threads
            .by_ref()
            .take(room.frames.max(3))
            .map(|thread| stack(recording, step, thread, room))
            .collect();
        stacks.sort_by_key(|stack| stack.thread);
        let tables = [(uses.triggers, Table::Triggers), (uses.mutable, Table::Mutable)]
            .into_iter()
            .filter(|&(used, _)| used);
        let mut stores: Vec<Store> = tables.map(|(_, which)| table(recording, step, which, room)).collect();
        let frames = stacks.iter().flat_map(|stack| &stack.frames);
        let texts = frames.flat_map(|frame| {
            frame.environment.iter().flat_map(|(_, mappings)| mappings).chain([&frame.statement])
        });
        let texts = texts.chain(
            stores.iter().flat_map(|store| &store.items).flat_map(|item| &item.0).map(|(text, _)| text),
        );
        let named = texts
            .filter(|_| room.look.inline)
            .flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && !"_′".contains(c)))
            .collect();
        stores.insert(0, variables(recording, step, room, live, &named));
        Notation { stacks, more_threads: threads.count(), multistack: uses.threads, stores }
    }

    /// Writes the state as a tuple, as on the slides. It takes one line if that fits in `width`, and
    /// otherwise a line for each stack and store.
    pub fn tuple(&self, width: usize) -> Vec<Row> {
        let joined = |open: &str, items: Vec<Row>, close: &str| {
            let parts = items
                .into_iter()
                .enumerate()
                .map(|(at, item)| Row::of(if at > 0 { ", " } else { "" }, Tone::Plain).then(item));
            parts.fold(Row::of(open, Tone::Plain), Row::then).put(close, Tone::Plain)
        };
        let frame = |frame: &Semantic| {
            let text = frame.environment.as_ref().map_or_else(
                || frame.statement.clone(),
                |(_, mappings)| format!("({}, {})", frame.statement, set(mappings)),
            );
            Row::of(text, Tone::Plain.or_changed(frame.changed))
        };
        let stack = |stack: &Stack| {
            let lead = match &*stack.remark {
                _ if !self.multistack => "[".to_owned(),
                "" => format!("{}: [", stack.thread),
                remark => format!("{} {remark}: [", stack.thread),
            };
            let below = more(stack.below, "below").map(|text| Row::of(text, Tone::Faint));
            joined(&lead, stack.frames.iter().map(frame).chain(below).collect(), "]")
        };
        let others = more(self.more_threads, "more threads").map(|text| Row::of(text, Tone::Faint));
        // Each part has the indentation that it takes on a line of its own.
        let mut parts: Vec<(usize, Row)> =
            self.stacks.iter().map(stack).chain(others).map(|row| (2, row)).collect();
        match (&mut parts[..], self.multistack) {
            ([], multistack) => parts.push((0, Row::of(if multistack { "∅" } else { "[]" }, Tone::Plain))),
            ([(_, first), ..], true) => {
                first.0.insert(0, ("{".to_owned(), Tone::Plain));
                parts.last_mut().into_iter().for_each(|(_, last)| last.0.push(("}".to_owned(), Tone::Plain)));
            }
            _ => {}
        }
        let store = |store: &Store| {
            if store.items.is_empty() {
                Row::of("∅", Tone::Plain)
            } else {
                joined("{", store.items.clone(), "}")
            }
        };
        parts.extend(self.stores.iter().map(|each| (1, store(each))));
        let line = joined("(", parts.iter().map(|(_, part)| part.clone()).collect(), ")");
        if line.width() <= width {
            return vec![line];
        }
        let last = parts.len() - 1;
        let row = |(at, (indent, part)): (usize, (usize, Row))| {
            let lead = if at == 0 { Row::of("(", Tone::Plain) } else { Row::blank(indent) };
            lead.then(part).put(if at == last { ")" } else { "," }, Tone::Plain)
        };
        parts.into_iter().enumerate().map(row).collect()
    }
}
