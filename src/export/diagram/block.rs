//! A part of a diagram, which can be put into a larger one at any place.

use super::{BOX, Item, Point};
use crate::trace::Datum;

#[derive(Default)]
pub struct Block {
    pub items: Vec<Item>,
    pub width: u32,
    pub height: u32,
    /// The label or the box at which an arrow to this block points.
    pub entry: Extent,
    /// Where the box of each value stands.
    pub boxes: Vec<(Datum, Extent)>,
    /// Each mention of a box that is drawn elsewhere.
    pub mentions: Vec<(Datum, Extent)>,
}

/// Where a label or a box stands.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub left: u32,
    pub top: u32,
    pub right: u32,
}

impl Extent {
    /// Half way across.
    pub fn middle(self) -> u32 {
        (self.left + self.right) / 2
    }

    /// Half way down.
    pub fn level(self) -> u32 {
        self.top + BOX / 2
    }

    fn moved(self, (x, y): Point) -> Extent {
        Extent { left: self.left + x, top: self.top + y, right: self.right + x }
    }
}

impl Block {
    /// Adds a block with its top left corner at a point. Returns where its entry then is.
    pub fn add(&mut self, mut part: Block, corner: Point) -> Extent {
        let (x, y) = corner;
        let shift = |point: &mut Point| *point = (point.0 + x, point.1 + y);
        for item in &mut part.items {
            match item {
                Item::Label { at, .. } => shift(at),
                Item::Arrow { points, .. } | Item::Line { points } => points.iter_mut().for_each(shift),
            }
        }
        let moved = |(datum, extent): (Datum, Extent)| (datum, extent.moved(corner));
        self.items.append(&mut part.items);
        self.boxes.extend(part.boxes.into_iter().map(moved));
        self.mentions.extend(part.mentions.into_iter().map(moved));
        self.width = self.width.max(x + part.width);
        self.height = self.height.max(y + part.height);
        part.entry.moved(corner)
    }

    /// Adds an arrow that runs from left to right.
    pub fn arrow(&mut self, from: Point, to: Point) {
        self.curved_arrow([from, ((from.0 + to.0) / 2, to.1), to]);
    }

    pub fn curved_arrow(&mut self, points: [Point; 3]) {
        self.items.push(Item::Arrow { points, shared: false });
    }

    /// This block in the room of another, with its entry where the other has its own.
    pub fn in_room_of(self, other: &Block) -> Block {
        let mut room = Block { width: other.width, height: other.height, ..Block::default() };
        let corner = (other.entry.middle().saturating_sub(self.entry.middle()), other.entry.top);
        room.entry = room.add(self, corner);
        room
    }
}
