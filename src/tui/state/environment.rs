//! Which identifiers the environment pane lists when they do not all fit.

use super::panes::Pane;
use super::rows::Rows;
use super::scene::Scene;
use crate::trace::{Frame, Kind, Mapping, Mention};

/// Of the identifiers that the statement does not use, only this many of the newest are considered.
const MOST_CONSIDERED: usize = 200;

impl Scene<'_> {
    /// The identifiers that the next statement uses are always listed, even if the pane has too few rows for
    /// them.
    pub fn environment_rows(&self, height: usize) -> Rows {
        let Some(frame) = self.frame().filter(|&frame| !self.hides(frame)) else {
            return Rows::counted(0, 0);
        };
        let count = self.recording.environment(self.step, frame, 0..0, self.look(0)).size;
        let selected = self.pane_state.selected.get(&Pane::Environment).copied();
        if count <= height {
            return Rows::counted(count, selected.unwrap_or(usize::MAX));
        }
        let mentions = self.recording.mentioned(frame);
        if self.is_browsed(Pane::Environment) {
            let first_used = mentions.first().map(|mention| mention.row);
            return Rows::counted(count, selected.or(first_used).unwrap_or(usize::MAX));
        }
        let next = mentions.iter().filter(|mention| mention.is_next).count();
        let mut rows = self.by_importance(frame, count, &mentions, height);
        rows.truncate(height.max(next));
        rows.sort_unstable();
        Rows::listed(rows.into_iter().map(|row| row as u32).collect(), usize::MAX)
    }

    /// Orders the rows: those that the next statement uses, those that have just changed, those that are used
    /// later, and then the rest, newest first. If they do not fit, the rest loses all the translation's
    /// identifiers, and then all the procedures.
    fn by_importance(&self, frame: Frame, count: usize, mentions: &[Mention], height: usize) -> Vec<usize> {
        let oldest = count.saturating_sub(MOST_CONSIDERED);
        let mappings = self.recording.environment(self.step, frame, oldest..count, self.look(0)).mappings;
        let mapping = |row: usize| &mappings[row - oldest];
        let has_changed =
            |row: usize| mapping(row).variable.is_some_and(|it| self.changes.variables.contains(&it));
        let used = |is_next: bool| mentions.iter().filter(move |it| it.is_next == is_next).map(|it| it.row);

        let mut rows: Vec<usize> = Vec::new();
        for row in used(true).chain((oldest..count).filter(|&row| has_changed(row))).chain(used(false)) {
            if !rows.contains(&row) {
                rows.push(row);
            }
        }
        let mut unused: Vec<usize> = (oldest..count).rev().filter(|row| !rows.contains(row)).collect();
        if rows.len() + unused.len() > height {
            unused.retain(|&row| mapping(row).generated.is_none());
        }
        if rows.len() + unused.len() > height {
            unused.retain(|&row| !self.is_procedure(mapping(row)));
        }
        [rows, unused].concat()
    }

    fn is_procedure(&self, mapping: &Mapping) -> bool {
        self.recording.structure(self.step, mapping.datum, 0).kind == Kind::Procedure
    }
}
