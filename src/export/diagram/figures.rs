//! The layout of one value. A tree grows downwards, and a list or any other value to the right.

use unicode_width::UnicodeWidthStr;

use super::block::{Block, Extent};
use super::{BOX, Face, Item, ROW};
use crate::source::descend;
use crate::source::text::{circled, cut};
use crate::trace::picture::{Figure, Picture, Shape};
use crate::trace::{Kind, Label};

/// The length of an arrow without a label.
pub const ARROW: u32 = 4;
pub const LONGEST_TEXT: usize = 60;
/// A chain of plain elements starts another row past this width.
const WIDEST_CHAIN: u32 = 56;
/// A wider tree does not fit a sheet of paper, so it grows to the right.
const WIDEST_TREE: u32 = 116;
const MOST_CHILDREN: usize = 4;
/// From the top of a node to the tops of its children, and between two children.
const LEVEL: u32 = 9;
const GAP: u32 = 2;
/// The room that the box of a node keeps for the number that it gets if it is shared.
const MARK: u32 = 2;

pub struct Layout<'a> {
    pub picture: &'a Picture,
    pub clean: &'a dyn Fn(&str) -> String,
}

impl Layout<'_> {
    /// A text that stands for no value.
    pub fn words(&self, text: &str, look: Face) -> Block {
        let text = (self.clean)(&cut(text, LONGEST_TEXT));
        let padding = match look {
            Face::Box | Face::Hole | Face::Folded => 2,
            // An arrow must not touch the text.
            Face::Value | Face::Note => 1,
            Face::Name | Face::Title => 0,
        };
        let width = text.width() as u32 + padding;
        let label = (!text.is_empty()).then_some(Item::Label {
            at: (0, 0),
            width,
            text,
            look,
            changed: false,
            datum: None,
        });
        let entry = Extent { left: 0, top: 0, right: width };
        Block { items: Vec::from_iter(label), width, height: ROW, entry, ..Block::default() }
    }

    pub fn label(&self, figure: &Figure, text: &str, look: Face) -> Block {
        let mut block = self.words(text, look);
        if let [Item::Label { changed, datum, .. }] = &mut block.items[..] {
            *changed = figure.changed;
            *datum = Some(figure.identity);
        }
        block
    }

    fn marked(&self, figure: &Figure, text: &str) -> String {
        let mark = self.picture.marks.get(&figure.identity);
        mark.map_or_else(|| text.to_owned(), |&mark| format!("{} {text}", circled(mark)))
    }

    fn boxed(&self, figure: &Figure, text: &str) -> Block {
        let look = if figure.shape == Shape::Of(Kind::Unbound) { Face::Hole } else { Face::Box };
        let mut block = self.label(figure, &self.marked(figure, text), look);
        block.boxes.push((figure.identity, block.entry));
        block
    }

    fn with_remark(&self, mut block: Block, remark: &str) -> Block {
        if !remark.is_empty() {
            block.add(self.words(remark, Face::Note), (block.entry.right + 1, block.entry.top));
        }
        block
    }

    /// Like [`Layout::figure`], but an unbound variable takes the room that its value will need.
    pub fn field(&self, figure: &Figure, parent: &[&Label]) -> Block {
        let now = self.figure(figure, parent);
        match &figure.later {
            Some(later) => now.in_room_of(&self.figure(later, parent)),
            None => now,
        }
    }

    /// If the figure is a child in a tree, `parent` has the labels of its parent's arrows.
    pub fn figure(&self, figure: &Figure, parent: &[&Label]) -> Block {
        let own = match figure.shape {
            Shape::Chain => return descend(|| self.chain(figure)),
            Shape::Of(_) if !figure.parts.is_empty() => return descend(|| self.compound(figure, parent)),
            Shape::Of(Kind::Atom) => self.label(figure, &figure.title, Face::Value),
            Shape::Of(_) => self.boxed(figure, &figure.title),
            Shape::Folded => self.label(figure, &figure.title, Face::Folded),
            Shape::Again => {
                // A tree has no room to repeat the value.
                let title = if parent.is_empty() { &figure.title } else { "" };
                let text = format!("same as {}", self.marked(figure, title));
                let mut mention = self.label(figure, text.trim_end(), Face::Note);
                mention.mentions.push((figure.identity, mention.entry));
                return mention;
            }
        };
        self.with_remark(own, &figure.remark)
    }

    fn compound(&self, figure: &Figure, parent: &[&Label]) -> Block {
        let is_tree = is_tree(figure);
        let labels: Vec<&Label> = figure.parts.iter().map(|(label, _)| label).collect();
        let for_children = if is_tree { &labels[..] } else { &[] };
        let parts: Vec<Block> = figure.parts.iter().map(|(_, part)| self.field(part, for_children)).collect();
        if is_tree && parts.iter().map(|part| part.width + GAP).sum::<u32>() <= WIDEST_TREE {
            // The place of a child says what the same labels would say again.
            self.downwards(figure, parts, figure.is_node && labels == parent)
        } else {
            self.sideways(figure, parts)
        }
    }

    /// Draws a box with its parts side by side under it.
    fn downwards(&self, figure: &Figure, parts: Vec<Block>, is_unlabelled: bool) -> Block {
        let mut children = Block::default();
        let mut ends = Vec::new();
        for (index, ((label, _), part)) in figure.parts.iter().zip(parts).enumerate() {
            let label = self.words(&if is_unlabelled { String::new() } else { label.written() }, Face::Name);
            // A label stands on the outer side of its arrow.
            let is_left = 2 * index + 1 < figure.parts.len();
            let overhang = if is_left { (label.width + 1).saturating_sub(part.entry.middle()) } else { 0 };
            let end =
                children.add(part, (children.width + if index > 0 { GAP } else { 0 } + overhang, LEVEL));
            let left = if is_left { end.middle() - label.width - 1 } else { end.middle() + 1 };
            children.add(label, (left, LEVEL - BOX));
            ends.push(end);
        }
        let middle = (ends[0].middle() + ends[ends.len() - 1].middle()) / 2;
        let reach = (self.words(&figure.title, Face::Box).width + MARK).div_ceil(2);
        let indent = reach.saturating_sub(middle);
        let middle = middle + indent;
        let own = self.boxed(figure, &figure.title);
        let mut block = Block { width: middle + reach, ..Block::default() };
        let left = middle.saturating_sub(own.entry.middle());
        block.entry = block.add(own, (left, 0));
        block.add(children, (indent, 0));
        for Extent { left, top, right } in ends {
            let to = (indent + (left + right) / 2, top);
            let from = (to.0.clamp(middle - 1, middle + 1), BOX);
            block.curved_arrow([from, ((from.0 + 3 * to.0).div_ceil(4), BOX + 2), to]);
        }
        self.with_remark(block, &figure.remark)
    }

    /// Draws a box with an arrow to each part. A procedure or a box with a remark stands above its parts, since
    /// it is wide. Any other box stands beside them.
    fn sideways(&self, figure: &Figure, parts: Vec<Block>) -> Block {
        let own = self.boxed(figure, &figure.title);
        let is_above = !figure.remark.is_empty() || figure.shape == Shape::Of(Kind::Procedure);
        let start = if is_above { 2 } else { own.width };
        let labels: Vec<Block> =
            figure.parts.iter().map(|(label, _)| self.words(&label.written(), Face::Name)).collect();
        let column = start + labels.iter().map(|label| label.width).fold(0, u32::max) + ARROW + 2;
        let mut block = Block { height: if is_above { ROW } else { 0 }, ..Block::default() };
        let ends: Vec<Extent> =
            parts.into_iter().map(|part| block.add(part, (column, block.height))).collect();
        let top = if is_above { 0 } else { (ends[0].top + ends[ends.len() - 1].top) / 2 };
        block.entry = block.add(own, (0, top));
        let from = if is_above { (start - 1, BOX) } else { (start, block.entry.level()) };
        for (label, end) in labels.into_iter().zip(ends) {
            // The label interrupts its arrow.
            let level = end.level();
            let left = column - 3 - label.width;
            block
                .items
                .push(Item::Line { points: [from, (from.0 + u32::from(!is_above), level), (left, level)] });
            let right = block.add(label, (left, end.top)).right;
            block.arrow((right, level), (end.left, level));
        }
        self.with_remark(block, &figure.remark)
    }

    /// Draws the pairs of a list in a row. An element that has a box of its own hangs under its pair.
    fn chain(&self, chain: &Figure) -> Block {
        let is_plain = |head: &Figure| {
            matches!(head.shape, Shape::Of(Kind::Atom | Kind::Record | Kind::Unbound))
                && head.parts.is_empty()
                && head.remark.is_empty()
                && !self.picture.marks.contains_key(&head.identity)
        };
        let mut block = Block { height: ROW, ..Block::default() };
        let mut x = 0;
        let mut y = 0;
        let mut hanging = Vec::new();
        for (index, (_, part)) in chain.parts.iter().enumerate() {
            if index > 0 && hanging.is_empty() && x > WIDEST_CHAIN {
                block.add(self.words("…", Face::Note), (x + 1, y));
                y += ROW;
                x = block.add(self.words("…", Face::Note), (0, y)).right;
            }
            if index > 0 {
                block.arrow((x, y + BOX / 2), (x + ARROW - 1, y + BOX / 2));
                x += ARROW - 1;
            }
            let own = match (part.shape, part.parts.first()) {
                (Shape::Of(Kind::Link), Some((_, head))) if is_plain(head) => {
                    self.boxed(&Figure { changed: part.changed || head.changed, ..part.clone() }, &head.title)
                }
                (Shape::Of(Kind::Link), Some((_, head))) => {
                    hanging.push((x + 1, head));
                    self.boxed(part, " ")
                }
                // An end that has parts hangs like an element.
                _ if !part.parts.is_empty() && part.remark.is_empty() => {
                    hanging.push((x, part));
                    continue;
                }
                _ if index + 1 == chain.parts.len() && part.remark.is_empty() => {
                    self.figure(&Figure { remark: chain.remark.clone(), ..part.clone() }, &[])
                }
                _ => self.figure(part, &[]),
            };
            let placed = block.add(own, (x, y));
            if index == 0 {
                block.entry = placed;
            }
            x = placed.right;
        }
        // The last goes first, so that no arrow crosses what hangs from a later pair.
        for (x, head) in hanging.into_iter().rev() {
            let end = block.add(self.field(head, &[]), (x + ARROW, block.height));
            block.curved_arrow([(x, y + BOX / 2), (x, end.level()), (end.left, end.level())]);
        }
        block
    }
}

/// Whether a figure is a node of a tree, or a record that holds a few other records.
fn is_tree(figure: &Figure) -> bool {
    let shapes = || figure.parts.iter().map(|(_, part)| part.later.as_deref().unwrap_or(part).shape);
    let is_record = |shape| matches!(shape, Shape::Of(Kind::Record) | Shape::Again);
    let is_end = |shape| matches!(shape, Shape::Of(Kind::Atom | Kind::Unbound) | Shape::Folded);
    let holds_records = shapes().any(is_record) && shapes().all(|shape| is_record(shape) || is_end(shape));
    figure.shape == Shape::Of(Kind::Record)
        && (2..=MOST_CHILDREN).contains(&figure.parts.len())
        && (figure.is_node || holds_records)
}
