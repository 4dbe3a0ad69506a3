//! A state laid out to be read from afar: one frame a line, and each environment once, under its name.
//!
//! ```text
//! ST = [ ({Sum Xr R1}, E₇),
//!        ({Browse R1}, E₃) ]
//! E₇ = {Xs → xs₁, R1 → r₂}
//! ```

use rustc_hash::FxHashSet;

use super::notation::{Notation, Semantic, Stack, more, symbol};
use super::rows::{Row, Tone};
use super::{HOLE, Recording, Step};
use crate::source::text::{squeezed, subscript};

/// A frame's call is named beside it if there is this much room.
const LEAST_ROOM: usize = 14;

impl Notation {
    /// Lays out the state. The environments of the first `open` frames of each stack are written out.
    pub fn sheet(&self, recording: &dyn Recording, step: Step, width: usize, open: usize) -> Vec<Row> {
        let mut rows = Vec::new();
        let title = symbol(recording.vocabulary().stack);
        for stack in &self.stacks {
            let name = if self.multistack {
                format!("{title}{}", subscript(stack.thread.0))
            } else {
                title.to_owned()
            };
            rows.extend(frames(recording, step, &name, stack, width));
        }
        if self.stacks.is_empty() {
            rows.push(named(title).put("[]", Tone::Plain));
        }
        rows.extend(more(self.more_threads, "more threads").map(|text| Row::of(text, Tone::Faint)));
        let mut seen = FxHashSet::default();
        let environments = self
            .stacks
            .iter()
            .flat_map(|stack| stack.frames.iter().take(open))
            .filter_map(|frame| frame.environment.as_ref());
        for (name, mappings) in environments.filter(|(name, _)| name != "∅" && seen.insert(name)) {
            rows.extend(set(
                name,
                mappings.iter().map(|mapping| Row::of(mapping, Tone::Plain)).collect(),
                None,
                width,
            ));
        }
        for store in &self.stores {
            let dead = (store.unreachable > 0)
                .then(|| Row::of(format!(" + {} unreachable", store.unreachable), Tone::Faint));
            rows.extend(set(store.symbol, store.items.clone(), dead, width));
        }
        rows
    }
}

fn named(name: &str) -> Row {
    Row::of(name, Tone::Mark).put(" = ", Tone::Plain)
}

fn set(name: &str, items: Vec<Row>, after: Option<Row>, width: usize) -> Vec<Row> {
    let count = items.len();
    let items = items
        .into_iter()
        .zip(1..)
        .map(|(item, at)| item.put(if at == count { "}" } else { "," }, Tone::Plain));
    named(name).put(if count == 0 { "∅" } else { "{" }, Tone::Plain).flow(items.chain(after), 1, width)
}

fn frames(recording: &dyn Recording, step: Step, name: &str, stack: &Stack, width: usize) -> Vec<Row> {
    let lead = named(name).put("[ ", Tone::Plain);
    let indent = lead.width();
    let below = more(stack.below, "below").map(|text| Row::of(text, Tone::Faint));
    let frame = |(at, frame): (usize, &Semantic)| {
        let remark = if at == 0 && !stack.remark.is_empty() { stack.remark.chars().count() + 2 } else { 0 };
        let name = frame.environment.as_ref().map(|(name, _)| name);
        let room =
            width.saturating_sub(indent + remark + 2 + name.map_or(0, |name| name.chars().count() + 4));
        let statement = Row::of(
            squeezed(&frame.statement, room.max(LEAST_ROOM), HOLE),
            Tone::Code.or_changed(frame.changed),
        );
        match name {
            Some(name) => Row::of("(", Tone::Plain)
                .then(statement)
                .put(", ", Tone::Plain)
                .put(name, Tone::Mark)
                .put(")", Tone::Plain),
            None => statement,
        }
    };
    let items: Vec<Row> = stack.frames.iter().enumerate().map(frame).chain(below).collect();
    let count = items.len();
    let widest = items.iter().map(Row::width).filter(|&own| own <= width / 2).max().unwrap_or(0);
    let row = |(at, item): (usize, Row)| {
        let row = if at == 0 { lead.clone() } else { Row::blank(indent) };
        let mut row = row.then(item).put(if at + 1 == count { " ]" } else { "," }, Tone::Plain);
        let gap = |row: Row| row.padded(indent + widest + 2).then(Row::blank(2));
        if at == 0 && !stack.remark.is_empty() {
            row = gap(row).put(&stack.remark, Tone::Notice);
        }
        let call = stack
            .frames
            .get(at)
            .map(|frame| frame.call)
            .filter(|&call| call != Step::TOP_LEVEL && (at == 0 || stack.frames[at - 1].call != call));
        match (call, width.saturating_sub(gap(row.clone()).width() + "in ".len())) {
            (Some(call), room @ LEAST_ROOM..) => {
                gap(row).put(format!("in {}", recording.heading(step, call, room)), Tone::Faint)
            }
            _ => row,
        }
    };
    match count {
        0 => vec![named(name).put("[]", Tone::Plain)],
        _ => items.into_iter().enumerate().map(row).collect(),
    }
}
