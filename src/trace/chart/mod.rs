//! The sequence chart of a run: a column for each thread, and a row for each thing that one tells another.
//!
//! It is described here once. The terminal and each kind of hand-out draw the description.

mod columns;
pub mod text;

use std::ops::Range;
use std::rc::Rc;

use super::{Activity, Blocked, Event, EventKind, Party, Recording, Step, Traffic, Wording};
use crate::source::text::{counted, grouped};
pub use columns::Column;
use columns::Columns;

pub const NO_ROWS_YET: &str = "Nothing has passed between the threads yet.";
const LONGEST_VALUE: usize = 40;

/// The rows that a state's chart has. They have no text yet.
pub struct ChartPlan<'a> {
    recording: &'a dyn Recording,
    step: Step,
    traffic: Rc<Traffic>,
    /// The latest state that may be shown.
    latest: Step,
    /// For each row, the position of its event.
    pub events: Vec<u32>,
    /// How many rows lie at or before the state.
    pub past: usize,
}

/// Some rows of a chart, with their texts.
pub struct Chart {
    pub columns: Vec<Column>,
    pub rows: Vec<ChartRow>,
}

pub struct ChartRow {
    pub step: Step,
    /// The column at which it starts.
    pub from: usize,
    pub arrow: Option<Arrow>,
    pub text: String,
    pub kind: EventKind,
    /// What each column does after the step.
    pub lives: Vec<Life>,
}

#[derive(Clone, Copy)]
pub struct Arrow {
    pub to: usize,
    /// A message has a solid line. A binding, a need and a start have a dashed one.
    pub is_solid: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Life {
    NotYet,
    Runs,
    Waits,
    Sleeps,
    Over,
    /// Several threads take turns in the column, so it does not say what each does.
    Shared,
}

impl<'a> ChartPlan<'a> {
    /// Without `has_future`, the chart has only what is a fact in the state.
    pub fn of(recording: &'a dyn Recording, step: Step, has_future: bool) -> ChartPlan<'a> {
        let traffic = recording.traffic(step);
        let latest = if has_future { recording.last() } else { step };
        let has_row = |event: &Event| {
            let is_present_pause =
                event.step == step && matches!(event.kind, EventKind::Wait(_) | EventKind::Sleep);
            event.known <= latest && (!event.is_routine || is_present_pause)
        };
        let all = &traffic.events.all;
        let events: Vec<u32> = (0..all.len() as u32).filter(|&at| has_row(&all[at as usize])).collect();
        let past = events.partition_point(|&at| all[at as usize].step <= step);
        ChartPlan { recording, step, traffic, latest, events, past }
    }

    pub fn event(&self, position: usize) -> Option<&Event> {
        self.traffic.events.all.get(position)
    }

    /// How many rows it has in every state, with the future.
    pub fn usual_height(&self) -> usize {
        self.traffic.events.all.iter().filter(|event| !event.is_routine).count()
    }

    pub fn deadlock(&self) -> &[Blocked] {
        &self.traffic.deadlock
    }

    /// Makes some of the rows, in at most `most_columns` columns.
    pub fn chart(&self, rows: Range<usize>, most_columns: usize) -> Chart {
        let all = &self.traffic.events.all;
        let shown: Vec<&Event> = self.events[rows].iter().map(|&at| &all[at as usize]).collect();
        let columns = Columns::of(self.recording, all, &shown, self.latest, most_columns);
        let rows = shown.iter().map(|event| self.row(event, &columns)).collect();
        Chart { columns: columns.all, rows }
    }

    /// Which steps of a long run it covers. `last` is the last step of the whole run.
    pub fn extent(&self, last: Step) -> Option<String> {
        let events = &self.traffic.events;
        let [from, to] = [events.first, events.last.min(self.latest)].map(|step| grouped(step.into()));
        let is_whole = events.first == Step::START && (events.last == last || self.latest == self.step);
        (!is_whole).then(|| {
            format!("Steps {from} to {to} are whole; outside them, only the nearest events are shown.")
        })
    }

    /// Says how many of the rows before and after some are left out.
    pub fn left_out(&self, rows: &Range<usize>) -> Option<String> {
        let earlier = (rows.start > 0).then(|| counted(rows.start, "earlier row"));
        let later =
            (rows.end < self.events.len()).then(|| counted(self.events.len() - rows.end, "later row"));
        let both: Vec<String> = earlier.into_iter().chain(later).collect();
        (!both.is_empty()).then(|| format!("Left out: {}.", both.join(" and ")))
    }

    fn row(&self, event: &Event, columns: &Columns) -> ChartRow {
        let recording = self.recording;
        let from = columns.position(event.from);
        let receiver = event.to.filter(|to| to.birth <= self.latest);
        let to = receiver.map(|to| columns.position(to)).filter(|&to| to != from);
        // In a column of several threads, the text says which one is meant.
        let name = |party: Party| {
            let name = recording.profile(party.thread).name;
            let column = &columns.all[columns.position(party)];
            (column.count > 1 && name.words != column.name).then_some(name.words)
        };
        let words = recording.spell(&event.phrase, self.latest, LONGEST_VALUE);
        let receiver_name = || receiver.map(|to| name(to).unwrap_or_else(|| "another of them".to_owned()));
        let words = match (event.kind, to) {
            (EventKind::Start, _) if let Some(started) = receiver.and_then(name) => {
                format!("{words} {started}")
            }
            (_, Some(_)) => {
                words + &receiver.and_then(name).map(|to| format!(" to {to}")).unwrap_or_default()
            }
            (EventKind::Message(_), None) if receiver.is_some_and(|to| to.birth == event.from.birth) => {
                format!("sends {words} to itself")
            }
            (EventKind::Message(port), None) => {
                let port = || recording.summary(event.step, port, LONGEST_VALUE, Wording::ByName);
                format!("sends {words} to {}", receiver_name().unwrap_or_else(port))
            }
            (EventKind::Start, None) => format!("{words} another of them"),
            (EventKind::Need, None) => {
                words + &receiver_name().map(|to| format!(" from {to}")).unwrap_or_default()
            }
            (EventKind::State, None) => format!("state: {words}"),
            (_, None) => words + &receiver_name().map(|to| format!(" to {to}")).unwrap_or_default(),
        };
        ChartRow {
            step: event.step,
            from,
            arrow: to.map(|to| Arrow { to, is_solid: matches!(event.kind, EventKind::Message(_)) }),
            text: name(event.from).map_or_else(|| words.clone(), |name| format!("{name}: {words}")),
            kind: event.kind,
            lives: columns.all.iter().map(|column| self.life(column, event.step)).collect(),
        }
    }

    fn life(&self, column: &Column, step: Step) -> Life {
        match column.thread.map(|thread| self.recording.thread(step, thread).activity) {
            _ if step < column.birth => Life::NotYet,
            None => Life::Shared,
            Some(Activity::Runnable) => Life::Runs,
            Some(Activity::Waiting(_)) => Life::Waits,
            Some(Activity::Sleeping) => Life::Sleeps,
            Some(Activity::Ended | Activity::Failed) => Life::Over,
        }
    }
}

/// One sentence for each thread of a deadlock, or of those that wait at the end. Their parts are aligned.
pub fn blocked_lines(all: &[Blocked]) -> Vec<String> {
    let widest = all.iter().map(|blocked| blocked.name.chars().count()).max().unwrap_or(0);
    let line = |Blocked { name, keeps, wants, line, .. }: &Blocked| {
        let keeps = if keeps.is_empty() { String::new() } else { format!("{keeps}, and ") };
        let line = line.map(|line| format!(" on line {line}")).unwrap_or_default();
        format!("{name:widest$}  {keeps}{wants}{line}")
    };
    all.iter().map(line).collect()
}
