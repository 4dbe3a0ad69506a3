//! A drawing with too many rows, cut down around the values that matter.

use super::drawing::Line;
use super::rows::{Row, Tone};
use crate::source::text::counted;

/// The rows of one identifier, or the title of a call.
struct Block {
    lines: Vec<Line>,
    /// How many of its rows are kept.
    kept: usize,
    matters: bool,
}

/// Keeps at most `height` rows, of which the last counts those that are left out. If an identifier's first
/// row `matters`, that row is among the last to be dropped.
pub fn shortened(lines: Vec<Line>, height: usize, matters: impl Fn(&Line) -> bool) -> Vec<Line> {
    let continues = |_: &Line, next: &Line| next.identifiers.is_empty() && !next.is_title();
    let block = |lines: &[Line]| Block { lines: lines.to_vec(), kept: 0, matters: matters(&lines[0]) };
    let mut blocks: Vec<Block> = lines.chunk_by(continues).map(block).collect();
    let mut room = height.saturating_sub(1);
    let mut give_rows = |gets_one: &dyn Fn(&Block) -> bool| {
        let before = room;
        // The newest identifiers come last, and are served first.
        for block in blocks.iter_mut().rev().filter(|block| block.kept < block.lines.len()) {
            if room > 0 && gets_one(block) {
                block.kept += 1;
                room -= 1;
            }
        }
        room < before
    };
    give_rows(&|block| block.matters);
    give_rows(&|block| block.lines[0].is_title());
    let has_changed = |block: &Block| block.lines.iter().any(|line| line.row.is_changed());
    while give_rows(&|block| block.matters || has_changed(block)) {}
    while give_rows(&|_| true) {}

    let mut shown: Vec<Line> = blocks.into_iter().flat_map(Block::into_kept).collect();
    let rest = format!("… {}; Tab shows all", counted(lines.len() - shown.len(), "more row"));
    shown.push(Line { row: Row::of(rest, Tone::Faint), ..Line::default() });
    shown
}

impl Block {
    /// Returns the rows that are kept. If some are cut, the last one ends in `…`.
    fn into_kept(mut self) -> Vec<Line> {
        let is_cut = self.kept < self.lines.len();
        self.lines.truncate(self.kept);
        if let Some(last) = self.lines.last_mut().filter(|_| is_cut) {
            last.row = std::mem::take(&mut last.row).put(" …", Tone::Faint);
        }
        self.lines
    }
}
