//! The rows of the two panes of the Values view, with as much detail as their sizes allow.

use super::panes::Pane;
use super::rows::Rows;
use super::scene::{Scene, TextSize};
use crate::trace::active_calls::{Detail, Entry, Outline};
use crate::trace::drawing::Line;
use crate::trace::picture::{CALLS, Framing, Picture};
use crate::trace::rows::Spelling;
use crate::trace::shorten::shortened;
use crate::trace::{Datum, ThreadId, VariableId};

/// The levels of detail of the calls, which are tried in order until one fits. Each has the number of
/// replaced calls to list, and whether the other threads say where they are.
const DETAILS: [(usize, bool); 7] =
    [(6, true), (4, true), (3, true), (2, true), (1, true), (0, true), (0, false)];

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
        let attempt = |&(replaced, others): &(usize, bool)| {
            let own = Detail { calls: self.frame_position() + height, replaced, running: true, width };
            outline.entries(
                &threads,
                self.thread,
                own,
                Detail { calls: 2, replaced: 0, running: others, width },
            )
        };
        let fits = |entries: &Vec<Entry>| entries.iter().map(Entry::height).sum::<usize>() <= height;
        let entries = DETAILS.iter().map(attempt).find(fits).unwrap_or_else(|| attempt(&(1, false)));
        let selected = entries
            .iter()
            .rposition(|entry| entry.thread == self.thread && entry.position <= self.frame_position());
        let rows = Rows::counted(entries.len(), selected.unwrap_or(0));
        CallRows { entries, rows }
    }

    pub fn values(&self) -> Drawing {
        let TextSize { width, height } = self.room(Pane::Values);
        let framing = Framing {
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
            self.around_operands(lines, height)
        };
        // If the rows still do not fit, the pane scrolls to the innermost call.
        let own = lines.iter().rposition(Line::is_title);
        let changed = lines.iter().skip(own.unwrap_or(0)).position(|line| line.row.is_changed());
        let usual = own.unwrap_or(0) + changed.unwrap_or(usize::from(own.is_some()));
        let rows =
            Rows::counted(lines.len(), self.pane_state.selected.get(&Pane::Values).copied().unwrap_or(usual));
        Drawing { lines, rows, has_shared_parts: !picture.marks.is_empty() }
    }

    /// If there are too many rows, leaves some out, so that the values that the next statement uses are
    /// visible.
    fn around_operands(&self, lines: Vec<Line>, height: usize) -> Vec<Line> {
        let Some(frame) = self.frame().filter(|_| lines.len() > height) else { return lines };
        let mentions = self.recording.mentioned(frame);
        let is_operand = |handle: &Datum| mentions.iter().any(|it| it.is_next && it.datum == *handle);
        let has_operand = |line: &Line| line.identifiers.iter().any(is_operand);
        if lines.iter().any(has_operand) { shortened(lines, height, has_operand) } else { lines }
    }

    /// The variable of the selected row, if its value has one.
    pub fn variable_among_values(&self) -> Option<VariableId> {
        let Drawing { lines, rows, .. } = self.values();
        self.recording.structure(self.step, lines.get(rows.cursor)?.handle?, 0).variable
    }
}
