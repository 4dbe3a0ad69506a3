//! The rows of the two panes of the Values view, with as much detail as their sizes allow.

use super::panes::Pane;
use super::rows::Rows;
use super::scene::{Scene, TextSize};
use crate::trace::active_calls::{Detail, Entry, Outline};
use crate::trace::drawing::Line;
use crate::trace::picture::{CALLS, Framing, Picture};
use crate::trace::rows::Spelling;
use crate::trace::shorten::shortened;
use crate::trace::streams::{ROWS_UNDER, StreamRows};
use crate::trace::{Datum, ThreadId, VariableId};

/// The levels of detail of the calls, which are tried in order until one fits. Each has the number of
/// replaced calls to list, the number of calls of each other thread, and whether those say where they are.
const DETAILS: [(usize, usize, bool); 8] = [
    (6, 2, true),
    (4, 2, true),
    (3, 2, true),
    (2, 2, true),
    (1, 2, true),
    (0, 2, true),
    (0, 2, false),
    (0, 0, false),
];
/// The streams leave this many rows to the other values, if there are any.
const LEAST_OTHER_ROWS: usize = 2;

/// The layouts of the values, which are tried in order until one fits. Each has the number of calls that show
/// their identifiers, whether short values share a row, and the number of outer values to fold.
const LAYOUTS: [(usize, bool, usize); 7] = [
    (CALLS, false, 0),
    (CALLS, true, 0),
    (CALLS - 1, true, 0),
    (2, true, 0),
    (2, true, 1),
    (2, true, 2),
    (2, true, 6),
];

/// What the pane of calls shows.
pub struct CallRows {
    pub entries: Vec<Entry>,
    pub rows: Rows,
}

/// What the pane of values shows.
pub struct Drawing {
    pub lines: Vec<Line>,
    /// How many of the lines are about streams. They come first.
    #[cfg_attr(not(any(feature = "harness", feature = "web")), expect(dead_code))]
    pub stream_lines: usize,
    pub rows: Rows,
    pub has_shared_parts: bool,
}

impl Scene<'_> {
    pub fn spelling(&self) -> Spelling {
        if self.settings.ascii { Spelling::Ascii } else { Spelling::Unicode }
    }

    pub fn calls(&self) -> CallRows {
        let TextSize { width, height } = self.room(Pane::Calls);
        let outline = Outline::new(self.recording, self.step, self.since()).with_spelling(self.spelling());
        let threads: Vec<ThreadId> = outline.threads(self.thread, height.max(1));
        let attempt = |&(replaced, calls, running): &(usize, usize, bool)| {
            let own = Detail { calls: self.frame_position() + height, replaced, running: true, width };
            outline.entries(&threads, self.thread, own, Detail { calls, replaced: 0, running, width })
        };
        let fits = |entries: &Vec<Entry>| entries.iter().map(Entry::height).sum::<usize>() <= height;
        let entries = DETAILS.iter().map(attempt).find(fits).unwrap_or_else(|| attempt(&(1, 0, false)));
        let selected = entries
            .iter()
            .rposition(|entry| entry.thread == self.thread && entry.position <= self.frame_position());
        let rows = Rows::counted(entries.len(), selected.unwrap_or(0));
        CallRows { entries, rows }
    }

    /// The streams come first. The identifiers get the rows that are left.
    pub fn values(&self) -> Drawing {
        let TextSize { width, height } = self.room(Pane::Values);
        let has_streams = !self.recording.traffic(self.step).streams.is_empty();
        let are_alone = has_streams && self.identifiers(width, usize::MAX, true).lines.is_empty();
        let mut lines =
            self.streams(width, height.saturating_sub(if are_alone { 0 } else { LEAST_OTHER_ROWS }));
        let count = lines.len();
        let mut drawing = self.identifiers(width, height.saturating_sub(count).max(1), count > 0);
        lines.append(&mut drawing.lines);
        let usual = if count > 0 { 0 } else { drawing.rows.cursor };
        let cursor = self.pane_state.selected.get(&Pane::Values).copied().unwrap_or(usual);
        Drawing { rows: Rows::counted(lines.len(), cursor), lines, stream_lines: count, ..drawing }
    }

    fn streams(&self, width: usize, height: usize) -> Vec<Line> {
        let lines = |rows_under| {
            let since = self.since();
            StreamRows {
                recording: self.recording,
                step: self.step,
                since,
                spelling: self.spelling(),
                width,
                rows_under,
            }
            .lines()
        };
        if self.is_browsed(Pane::Values) {
            return lines(usize::MAX);
        }
        let fitting = ROWS_UNDER.into_iter().map(lines).find(|lines| lines.len() <= height);
        fitting.unwrap_or_else(|| shortened(lines(0), height, |line| line.row.is_changed()))
    }

    fn identifiers(&self, width: usize, height: usize, is_under_streams: bool) -> Drawing {
        let framing = Framing {
            without_streams: true,
            frame: self.frame_position(),
            opened: &self.pane_state.opened,
            spelling: self.spelling(),
            ..Framing::of(self.thread, self.since())
        };
        let draw = |picture: &Picture, packed| picture.lines(self.recording, self.step, width, packed);
        let attempt = |&(calls, packed, folded): &(usize, bool, usize)| {
            let picture = Picture::of(self.recording, self.step, Framing { calls, folded, ..framing });
            let lines = draw(&picture, packed);
            (picture, lines)
        };
        let fitting = LAYOUTS.iter().map(attempt).find(|(_, lines)| lines.len() <= height);
        let (picture, lines) = fitting.unwrap_or_else(|| attempt(&(1, true, usize::MAX)));
        // A row that can be selected must be about one value.
        let lines = if self.is_browsed(Pane::Values) {
            draw(&picture, false)
        } else {
            self.around_operands(lines, height, is_under_streams)
        };
        // If the rows still do not fit, the pane scrolls to the innermost call.
        let own = lines.iter().rposition(Line::is_title);
        let changed = lines.iter().skip(own.unwrap_or(0)).position(|line| line.row.is_changed());
        let usual = own.unwrap_or(0) + changed.unwrap_or(usize::from(own.is_some()));
        let rows = Rows::counted(lines.len(), usual);
        Drawing { lines, stream_lines: 0, rows, has_shared_parts: !picture.marks.is_empty() }
    }

    /// If there are too many rows, leaves some out, so that the values that the next statement uses are
    /// visible. Rows `under_streams` are always left out, since to scroll would hide the streams.
    fn around_operands(&self, lines: Vec<Line>, height: usize, under_streams: bool) -> Vec<Line> {
        if lines.len() <= height {
            return lines;
        }
        let mentions = self.frame().map(|frame| self.recording.mentioned(frame)).unwrap_or_default();
        let is_operand = |handle: &Datum| mentions.iter().any(|it| it.is_next && it.datum == *handle);
        let has_operand = |line: &Line| line.identifiers.iter().any(is_operand);
        if under_streams || lines.iter().any(has_operand) {
            shortened(lines, height, has_operand)
        } else {
            lines
        }
    }

    /// The variable of the selected row, if its value has one.
    pub fn variable_among_values(&self) -> Option<VariableId> {
        let Drawing { lines, rows, .. } = self.values();
        self.recording.structure(self.step, lines.get(rows.cursor)?.handle?, 0).variable
    }
}
