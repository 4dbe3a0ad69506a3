//! A state in the notation of the slides: `([(⟨s⟩₃, {X → a₁})], {a₁ = 3})`.

use super::{Activity, Frame, Layout, Look, Recording, Step, Table, ThreadId, VariableId};
use crate::source::text::listed;

/// How far back the store is searched for variables that are not the library's.
const DEEPEST_SEARCH: usize = 200_000;

/// The parts of a state. Where a part has been shortened, an item says how many are left out.
pub struct Notation {
    pub stacks: Vec<Stack>,
    /// Whether the program has several threads, so that its stacks form a set.
    pub multistack: bool,
    pub store: Vec<(Option<VariableId>, String)>,
    /// τ and μ, if the program uses them.
    pub tables: Vec<Vec<String>>,
}

pub struct Stack {
    pub thread: ThreadId,
    /// Empty while it can run.
    pub remark: String,
    pub frames: Vec<String>,
}

/// The most to show of each part.
#[derive(Clone, Copy)]
pub struct Room {
    pub frames: usize,
    pub items: usize,
    pub look: Look,
    /// The one thread whose frames are shown, if not all.
    pub only: Option<ThreadId>,
}

pub fn set(items: &[String]) -> String {
    if items.is_empty() { "∅".to_owned() } else { format!("{{{}}}", items.join(", ")) }
}

fn more(count: usize, what: &str) -> Option<String> {
    (count > 0).then(|| format!("… {count} {what}"))
}

/// What a thread is doing, in a few words.
pub fn doing(recording: &dyn Recording, step: Step, thread: ThreadId) -> String {
    match recording.activity(step, thread) {
        Activity::Waiting(_) => format!("waits for {}", listed(recording.awaited(step, thread))),
        other => other.name().to_owned(),
    }
}

/// `(⟨s⟩, E)`
fn frame_text(recording: &dyn Recording, step: Step, frame: Frame, room: Room) -> String {
    let look = room.look.with_layout(Layout::Labelled);
    if !look.library && recording.frame(frame).library {
        return "(library code)".to_owned();
    } else if recording.vocabulary().environment.is_none() {
        return recording.statement(frame, look);
    }
    let older = recording.environment(step, frame, 0..0, look).0.saturating_sub(room.items);
    let (_, newest) = recording.environment(step, frame, older..usize::MAX, look);
    let newest = newest.iter().map(|mapping| format!("{} → {}", mapping.identifier, mapping.entity));
    let items: Vec<_> = more(older, "older").into_iter().chain(newest).collect();
    format!("({}, {})", recording.statement(frame, look), set(&items))
}

impl Notation {
    pub fn of(recording: &dyn Recording, step: Step, room: Room) -> Notation {
        let (uses, look) = (recording.uses(), room.look.with_layout(Layout::Labelled));
        let stack = |thread| {
            let room =
                if room.only.is_none_or(|only| only == thread) { room } else { Room { frames: 0, ..room } };
            let mut frames: Vec<_> = recording
                .stack(step, thread)
                .take(room.frames)
                .map(|frame| frame_text(recording, step, frame, room))
                .collect();
            frames.extend(more(
                recording.top(step, thread).map_or(0, |top| top.depth as usize).saturating_sub(room.frames),
                "below",
            ));
            let runnable = recording.activity(step, thread) == Activity::Runnable;
            Stack {
                thread,
                remark: if runnable { String::new() } else { doing(recording, step, thread) },
                frames,
            }
        };
        let mut threads = room
            .only
            .into_iter()
            .filter(|&only| !recording.activity(step, only).is_over())
            .chain(recording.live_threads(step).filter(|&thread| Some(thread) != room.only));
        let mut stacks: Vec<Stack> = threads.by_ref().take(room.frames.max(3)).map(stack).collect();
        stacks.extend(more(threads.count(), "more threads").map(|text| Stack {
            thread: 0,
            remark: String::new(),
            frames: vec![text],
        }));

        let shown = |&variable: &VariableId| {
            look.library || Some(recording.variable(step, variable)).is_some_and(|it| !it.library)
        };
        let mut newest: Vec<_> = (0..recording.variable_count(step))
            .rev()
            .take(DEEPEST_SEARCH)
            .filter(shown)
            .take(room.items + 1)
            .collect();
        let first_left_out = newest.get(room.items).copied();
        newest.truncate(room.items);
        // What the step changed is shown however old it is.
        let is_older = |variable: &VariableId| first_left_out.is_some_and(|first| *variable <= first);
        let changed: Vec<_> = recording
            .changes(step)
            .variables
            .into_iter()
            .filter(is_older)
            .filter(shown)
            .take(room.items)
            .collect();
        let older = first_left_out.and_then(|first| more(first as usize + 1 - changed.len(), "older"));
        newest.extend(changed);
        let lines = newest
            .into_iter()
            .rev()
            .map(|variable| (Some(variable), recording.store_line(step, variable, look)));
        let table = |table| {
            let entries = recording.entries(step, table);
            let lines = entries
                .iter()
                .take(room.items)
                .map(|&entry| recording.entry(step, table, entry, look).line());
            lines.chain(more(entries.len().saturating_sub(room.items), "more")).collect()
        };
        let tables = [(uses.triggers, Table::Triggers), (uses.mutable, Table::Mutable)];
        Notation {
            stacks,
            multistack: uses.threads,
            store: older.map(|text| (None, text)).into_iter().chain(lines).collect(),
            tables: tables.into_iter().filter(|(used, _)| *used).map(|(_, which)| table(which)).collect(),
        }
    }

    /// The components of the tuple: ST or MST, σ, then τ and μ. `joint` stands between two stacks.
    pub fn components(&self, joint: &str) -> Vec<String> {
        let list = |stack: &Stack| format!("[{}]", stack.frames.join(", "));
        let numbered = |stack: &Stack| match (stack.thread, &*stack.remark) {
            (0, _) => stack.frames.concat(),
            (thread, "") => format!("{thread}: {}", list(stack)),
            (thread, remark) => format!("{thread} {remark}: {}", list(stack)),
        };
        let stacks = match self.multistack {
            true if self.stacks.is_empty() => set(&[]),
            true => set(&[self.stacks.iter().map(numbered).collect::<Vec<_>>().join(joint)]),
            false => self.stacks.first().map_or_else(|| "[]".to_owned(), list),
        };
        let store: Vec<String> = self.store.iter().map(|(_, line)| line.clone()).collect();
        [stacks, set(&store)].into_iter().chain(self.tables.iter().map(|table| set(table))).collect()
    }

    /// On one line if it fits in `width`, and otherwise a line for each stack and store.
    pub fn lines(&self, width: usize) -> Vec<String> {
        let line = format!("({})", self.components(", ").join(", "));
        if line.chars().count() <= width {
            return vec![line];
        }
        format!("({})", self.components(",\n  ").join(",\n ")).lines().map(str::to_owned).collect()
    }
}
