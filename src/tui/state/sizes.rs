//! How much room the panes need for a program. It is measured once, so that they keep their sizes from step
//! to step.

use rustc_hash::FxHashMap;

use super::panes::Pane;
use crate::trace::active_calls::{Detail, Entry, Outline, active_calls};
use crate::trace::notation::{Notation, Room};
use crate::trace::picture::{Framing, Picture};
use crate::trace::reach::Reach;
use crate::trace::rows::Spelling;
use crate::trace::run::Run;
use crate::trace::streams::StreamRows;
use crate::trace::{Look, Recording, Step, Table};

/// This many states are measured, evenly spread over the start of the run.
const SAMPLES: u32 = 48;
/// The first few exceptions are measured too, because each needs its rows only for a moment.
const RAISES: usize = 4;
/// Only this many steps at the start of the run are measured.
const MEASURED_STEPS: u32 = 20_000;
/// No pane asks for more rows than this.
const MOST_ROWS: usize = 60;
/// The width at which the panes of the Values view are measured.
const WIDTH: usize = 44;

#[derive(Default)]
pub struct PaneSizes {
    /// The widths of the first lines of the source.
    pub lines: Vec<usize>,
    /// The rows of a state on the projector.
    pub sheet: usize,
    rows: FxHashMap<Pane, usize>,
}

impl PaneSizes {
    pub fn of(run: &mut Run) -> PaneSizes {
        run.record(Step(MEASURED_STEPS));
        let last = run.last().min(Step(MEASURED_STEPS));
        let text = &run.head().sources().files()[0].text;
        let width = |line: &str| line.chars().map(|c| if c == '\t' { 8 } else { 1 }).sum();
        let mut sizes = PaneSizes {
            lines: text.lines().take(MOST_ROWS * 4).map(width).collect(),
            ..PaneSizes::default()
        };
        let evenly_spread =
            Step::all(Step::START..=last).rev().step_by(last.0.div_ceil(SAMPLES).max(1) as usize);
        let raises = run
            .open(Step::START)
            .recorded()
            .exceptions
            .iter()
            .copied()
            .filter(|&step| step <= last)
            .take(RAISES);
        let samples: Vec<Step> = evenly_spread.chain(raises).collect();
        for step in samples {
            let recording = run.open(step);
            let mut reach = Reach::new(recording, step);
            reach.advance(recording, MOST_ROWS * 20);
            let room = Room { frames: 12, items: 20, look: Look::line(2 * WIDTH), only: None };
            sizes.sheet = sizes.sheet.max(
                Notation::of(recording, step, room, Some(&reach))
                    .sheet(recording, step, 2 * WIDTH, MOST_ROWS)
                    .len(),
            );
            for (pane, rows) in measure(recording, step, &reach) {
                let most = sizes.rows.entry(pane).or_default();
                *most = rows.min(MOST_ROWS).max(*most);
            }
        }
        sizes
    }

    /// How many rows the source takes if its lines are wrapped at `width`.
    pub fn source(&self, width: usize) -> usize {
        self.lines.iter().map(|line| 1 + line.saturating_sub(width).div_ceil(width.max(8) - 6)).sum()
    }

    pub fn rows(&self, pane: Pane) -> usize {
        self.rows.get(&pane).copied().unwrap_or(0)
    }
}

fn measure(recording: &dyn Recording, step: Step, reach: &Reach) -> [(Pane, usize); 9] {
    let own = recording.thread_in_focus(step);
    let outline = Outline::new(recording, step, step);
    let top = recording.thread(step, own).top;
    let calls = active_calls(recording, step, own, MOST_ROWS / 2);
    let headings = if calls.iter().any(|call| call.call != Step::TOP_LEVEL) { calls.len() } else { 0 };
    let environment = top
        .filter(|&top| !recording.frame(top).library)
        .map(|top| recording.environment(step, top, 0..0, Look::line(0)).size);
    let live = reach
        .variables(0..recording.counts(step).variables)
        .filter(|&id| !recording.variable(step, id).library)
        .count();
    let detail = |calls, replaced| Detail { calls, replaced, running: true, width: WIDTH - 8 };
    let entries = outline.entries(&outline.threads(own, 8), own, detail(MOST_ROWS / 4, 3), detail(2, 0));
    let picture = Picture::of(recording, step, Framing { without_streams: true, ..Framing::of(own, step) });
    let streams = StreamRows {
        recording,
        step,
        since: step,
        spelling: Spelling::Unicode,
        width: WIDTH,
        rows_under: usize::MAX,
    };
    [
        (Pane::Stack, recording.thread(step, own).depth() + headings),
        (Pane::Environment, environment.unwrap_or(0)),
        // A small store is shown whole, and a closure in it takes a second row.
        (Pane::Store, live.max((recording.counts(step).variables as usize).min(12)) + 1),
        (
            Pane::Threads,
            recording
                .live_threads(step)
                .take(MOST_ROWS)
                .count()
                .max(recording.counts(step).threads.min(4) as usize),
        ),
        (Pane::Triggers, recording.entries(step, Table::Triggers).len()),
        (Pane::Mutable, recording.entries(step, Table::Mutable).len()),
        (Pane::Output, recording.counts(step).lines),
        (Pane::Calls, entries.iter().map(Entry::height).sum()),
        (Pane::Values, streams.lines().len() + picture.lines(recording, step, WIDTH, true).len()),
    ]
}
