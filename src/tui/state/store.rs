//! Which variables the store pane lists.
//!
//! If all of σ fits, the pane lists all of it. Otherwise it only counts the unreachable variables. If that is
//! not enough, it also leaves out plain definitions, and those variables of the translation that are only
//! parts of other values.

use rustc_hash::FxHashSet;

use super::panes::{Garbage, Pane};
use super::rows::Rows;
use super::scene::Scene;
use crate::trace::reach::Reach;
use crate::trace::{Step, VariableId};

/// How many variables are searched for rows on each side of the cursor. The search is shorter when only
/// reachable variables are listed, and it stops at `MOST_ROWS`.
const SEARCH: usize = 400_000;
const FOLDED_SEARCH: usize = 10_000;
const MOST_ROWS: usize = 400;
/// How far back the last change is looked for, to keep it in view.
const RECENT_STEPS: u32 = 40;
/// A variable keeps its row if the environment of one of this many frames has it.
const FRAMES: usize = 4;

pub struct Store {
    pub rows: Rows,
    /// How many variables are left out as unreachable.
    pub unreachable: usize,
    /// How many of the others near the cursor are left out.
    pub folded: usize,
    /// Whether a variable of the translation is replaced by its value inside another value.
    pub inline: bool,
}

impl Scene<'_> {
    /// The reachable variables of this state, once they have all been found.
    pub fn reach(&self) -> Option<&Reach> {
        self.pane_state.reach.as_ref().filter(|reach| reach.step == self.step && reach.is_complete())
    }

    /// The pinned variables that exist in this state.
    pub fn pins(&self) -> Vec<VariableId> {
        let count = self.recording.counts(self.step).variables;
        self.pane_state
            .pins
            .iter()
            .filter_map(|pin| pin.variable)
            .filter(|&variable| variable.is_among(count))
            .collect()
    }

    pub fn store(&self) -> Store {
        let recording = self.recording;
        let pane_state = self.pane_state;
        let height = self.room(Pane::Store).height.saturating_sub(self.pins().len());
        let may_fold = pane_state.garbage == Garbage::Folded && pane_state.filter.is_none();
        let all = || self.listed(None, &|_| false);
        let Some(reach) = self.reach().filter(|_| may_fold || pane_state.garbage == Garbage::Hidden) else {
            return Store { rows: all(), unreachable: 0, folded: 0, inline: false };
        };
        if may_fold
            && let rows = all()
            && rows.count <= height
        {
            return Store { rows, unreachable: 0, folded: 0, inline: false };
        }
        let rows = self.listed(Some(reach), &|_| false);
        let unreachable = reach.unreachable(recording, self.settings.library);
        if !may_fold || rows.count <= height {
            return Store { rows, unreachable, folded: 0, inline: true };
        }
        let mapped: FxHashSet<_> =
            recording.mapped(self.step, self.thread, self.frame_position() + FRAMES).collect();
        let is_a_part = |variable| {
            let folding = recording.folding(self.step, variable);
            folding.is_definition || (folding.can_inline && !mapped.contains(&variable))
        };
        let fewer = self.listed(Some(reach), &is_a_part);
        Store { folded: rows.count.saturating_sub(fewer.count), rows: fewer, unreachable, inline: true }
    }

    /// The rows around the cursor. They leave out the variables that are `folded`, and those that `reach`
    /// lacks if it is given. The selected variable and those that have just changed are always listed.
    fn listed(&self, reach: Option<&Reach>, folded: &dyn Fn(VariableId) -> bool) -> Rows {
        let recording = self.recording;
        let count = self.recording.counts(self.step).variables;
        let wanted = |&variable: &VariableId| {
            self.settings.library || !recording.variable(self.step, variable).library
        };
        let recent = || {
            let steps = Step::all(recording.back(self.step, RECENT_STEPS + 1) + 1..=self.step).rev();
            steps.into_iter().find_map(|step| recording.changes(step).variables.into_iter().find(wanted))
        };
        let selected = self
            .pane_state
            .selected
            .get(&Pane::Store)
            .map(|&id| VariableId::at(id))
            .filter(|&id| id.is_among(count));
        let cursor = selected.or_else(recent).unwrap_or(VariableId(count));
        let found = self.pane_state.filter.as_ref().map(|filter| &filter.found);
        let candidates = |from: VariableId,
                          to: VariableId|
         -> Box<dyn DoubleEndedIterator<Item = VariableId>> {
            match (found, reach) {
                (Some(found), _) => {
                    let within =
                        &found[found.partition_point(|&id| id < from)..found.partition_point(|&id| id < to)];
                    Box::new(
                        within.iter().copied().filter(move |&id| reach.is_none_or(|reach| reach.holds(id))),
                    )
                }
                (None, Some(reach)) => Box::new(reach.variables(from.0..to.0)),
                (None, None) => Box::new(VariableId::all(from.0..to.0)),
            }
        };
        let side = |ids: &mut dyn Iterator<Item = VariableId>| -> Vec<VariableId> {
            let near = ids.take(if reach.is_some() { FOLDED_SEARCH } else { SEARCH });
            near.filter(|id| wanted(id) && !folded(*id)).take(MOST_ROWS).collect()
        };
        let mut ids = [
            side(&mut candidates(VariableId(0), cursor).rev()),
            side(&mut candidates(cursor, VariableId(count))),
        ]
        .concat();
        let changed = self.changes.variables.iter().take(MOST_ROWS).copied().filter(wanted);
        ids.extend(changed.chain(selected).filter(|_| found.is_none()));
        ids.sort_unstable();
        ids.dedup();
        Rows::listed(ids.iter().map(|id| id.0).collect(), cursor.index())
    }
}
