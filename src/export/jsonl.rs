//! JSON Lines. Each state is written whole, and only very long texts are cut.

use std::io::{self, Write};

use serde::ser::{Serialize, Serializer};

use super::{State, Writer};
use crate::source::text::ascii;
use crate::trace::{Look, Step, Table, ThreadId, VariableId};

const STATEMENT: Look = Look::line(4000).with_library(true);
const VALUE: Look = Look { most: 1 << 20, ..STATEMENT };

pub struct Jsonl {
    pub ascii: bool,
}

/// An object whose keys stay in order.
struct Ordered<V>(Vec<(String, V)>);

impl<V: Serialize> Serialize for Ordered<V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

#[derive(serde::Serialize)]
struct Line<'a> {
    step: Step,
    rule: Option<&'static str>,
    thread: Option<ThreadId>,
    status: &'static str,
    threads: Vec<Thread>,
    store: Ordered<Option<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    collected: Option<u64>,
    triggers: Vec<String>,
    mutable: Ordered<String>,
    output: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'a str>,
}

#[derive(serde::Serialize)]
struct Thread {
    id: ThreadId,
    /// The main thread has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    status: &'static str,
    waiting_on: Vec<String>,
    stack: Vec<Frame>,
}

#[derive(serde::Serialize)]
struct Frame {
    statement: String,
    /// For library code, the line of the user's call.
    line: Option<usize>,
    env: Ordered<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    library: bool,
}

impl Writer for Jsonl {
    fn state(&mut self, state: &State, out: &mut dyn Write) -> io::Result<()> {
        let State { recording, step, note, .. } = *state;
        let respell = |text: String| if self.ascii { ascii(&text).into_owned() } else { text };
        let frame = |frame| {
            let info = recording.frame(frame);
            let mappings = recording.environment(step, frame, 0..usize::MAX, VALUE).mappings;
            Frame {
                statement: respell(recording.statement(step, frame, STATEMENT)),
                line: recording.sources().line(info.site),
                env: Ordered(
                    mappings
                        .into_iter()
                        .map(|mapping| (mapping.identifier, respell(mapping.entity)))
                        .collect(),
                ),
                library: info.library,
            }
        };
        let thread = |id| Thread {
            id,
            name: (id != ThreadId::MAIN).then(|| respell(recording.name(id))),
            status: recording.thread(step, id).activity.name(),
            waiting_on: recording.awaited(step, id).into_iter().map(respell).collect(),
            stack: recording.stack(step, id).map(frame).collect(),
        };
        let variable = |id| {
            (
                respell(recording.variable(step, id).name.to_string()),
                recording.binding(step, id, VALUE).text.map(respell),
            )
        };
        let entries = |table| {
            recording
                .entries(step, table)
                .into_iter()
                .map(move |entry| recording.entry(step, table, entry, VALUE))
        };
        let last_transition = (step > Step::START).then(|| recording.transition(step));
        let line = Line {
            step,
            rule: last_transition.map(|transition| transition.rule),
            thread: last_transition.map(|transition| transition.thread),
            status: state.status().name(),
            threads: recording.live_threads(step).map(thread).collect(),
            store: Ordered(VariableId::all(0..recording.counts(step).variables).map(variable).collect()),
            collected: Some(recording.counts(step).collected).filter(|&count| count > 0),
            triggers: entries(Table::Triggers).map(|entry| respell(entry.text)).collect(),
            mutable: Ordered(
                entries(Table::Mutable).map(|entry| (respell(entry.key), respell(entry.text))).collect(),
            ),
            output: (0..recording.counts(step).lines)
                .map(|line| recording.output(step, line, usize::MAX).text)
                .collect(),
            note,
        };
        serde_json::to_writer(&mut *out, &line)?;
        writeln!(out)
    }
}
