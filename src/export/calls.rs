//! What a hand-out says in text beside the picture of a state.

use crate::trace::active_calls::{Detail, Outline};
use crate::trace::rows::{Row, Spelling, Tone};
use crate::trace::streams::StreamRows;
use crate::trace::{Recording, Step};

const MOST_THREADS: usize = 12;
const MOST_CALLS: usize = 12;

/// The calls in progress and the streams, as rows of text.
pub fn calls_and_streams(recording: &dyn Recording, step: Step, since: Step, width: usize) -> Vec<Row> {
    let focused = recording.thread_in_focus(step);
    let outline = Outline::new(recording, step, since);
    let detail = |calls, replaced| Detail { calls, replaced, running: true, width: width - 2 };
    let mut rows = Vec::new();
    for entry in
        outline.entries(&outline.threads(focused, MOST_THREADS), focused, detail(MOST_CALLS, 5), detail(2, 0))
    {
        rows.extend(entry.title);
        rows.extend(entry.exception.into_iter().map(|row| Row::blank(2).then(row)));
        let runs = |at: usize| {
            at == 0
                && entry.position == 0
                && entry.thread == focused
                && recording.thread(step, focused).top.is_some()
        };
        rows.extend(
            entry
                .rows
                .into_iter()
                .enumerate()
                .map(|(at, row)| Row::of(if runs(at) { "▸ " } else { "  " }, Tone::Mark).then(row)),
        );
    }
    let streams =
        StreamRows { recording, step, since, spelling: Spelling::Unicode, width, rows_under: usize::MAX }
            .lines();
    rows.extend(
        (!streams.is_empty()).then(Row::default).into_iter().chain(streams.into_iter().map(|line| line.row)),
    );
    rows
}
