//! The rows of the tree of calls. Only the rows near the cursor are ever listed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::panes::Pane;
use super::rows::Rows;
use super::scene::Scene;
use crate::trace::calls::CallTree;

/// A tree with no more calls than this starts with all of them open.
const SMALL_TREE: usize = 200;
/// How many rows are listed on each side of the cursor.
const ROWS_EACH_SIDE: usize = 200;

pub struct Calls<'a> {
    pub tree: &'a CallTree,
    /// The call in which the selected thread runs, or 0 at the top level.
    pub current: u32,
    /// The call under the cursor. It is 0 only if there are no calls.
    pub selected: u32,
    folds: &'a FxHashMap<u32, bool>,
    /// The nearest ancestors of `current` and `selected`. They are open unless the user has folded them.
    ancestors: FxHashSet<u32>,
}

impl<'a> Scene<'a> {
    pub fn tree(&self) -> Calls<'a> {
        let tree = &self.pane_state.tree;
        let current = tree.find(self.recording.innermost_call(self.step, self.thread));
        // At the top level, the cursor is on the last call that was made from there.
        let outermost = |call: u32| tree.ancestors(call).take(ROWS_EACH_SIDE).last().unwrap_or(call);
        let near = if current != 0 {
            current
        } else {
            outermost(tree.latest(self.step).max(1).min(tree.count() as u32))
        };
        let selected = self.pane_state.selected.get(&Pane::Tree).map_or(near, |&call| call as u32);
        let ancestors = tree
            .ancestors(current)
            .take(ROWS_EACH_SIDE + 1)
            .chain(tree.ancestors(selected).skip(1).take(ROWS_EACH_SIDE))
            .collect();
        Calls { tree, current, selected, folds: &self.pane_state.folds, ancestors }
    }
}

impl Calls<'_> {
    pub fn is_open(&self, call: u32) -> bool {
        let usually = || self.tree.count() <= SMALL_TREE || self.ancestors.contains(&call);
        self.tree.has_children(call) && self.folds.get(&call).copied().unwrap_or_else(usually)
    }

    /// The call in the first row of the whole tree, or in its last row.
    pub fn edge(&self, last: bool) -> Option<u32> {
        if last { self.tree.before(0, |call| self.is_open(call)) } else { self.tree.after(0, |_| true) }
    }

    pub fn rows(&self) -> Rows {
        let open = |call| self.is_open(call);
        let start = Some(self.selected).filter(|&call| call != 0);
        let mut ids: Vec<u32> = std::iter::successors(start, |&call| self.tree.before(call, open))
            .skip(1)
            .take(ROWS_EACH_SIDE)
            .collect();
        ids.reverse();
        let cursor = ids.len();
        ids.extend(std::iter::successors(start, |&call| self.tree.after(call, open)).take(ROWS_EACH_SIDE));
        Rows::of(ids, cursor)
    }
}
