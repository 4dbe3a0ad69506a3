//! The arrows from the mentions of a shared value to its box.

use super::block::{Block, Extent};
use super::figures::ARROW;
use super::{BOX, Item, Point, point_on};

/// The number of points at which an arrow is checked against the boxes.
const SAMPLES: u32 = 40;

/// A mention gets an arrow only if there is a way that crosses no text and no other box. If there is none, the
/// reader can still match the two by their circled number.
pub fn add_arrows(whole: &mut Block) {
    for (datum, mention) in std::mem::take(&mut whole.mentions) {
        let Some(&(_, target)) = whole.boxes.iter().find(|(other, _)| *other == datum) else { continue };
        let is_clear = |&curve: &[Point; 3]| {
            (1..SAMPLES).all(|sample| is_free(whole, point_on(curve, f64::from(sample) / f64::from(SAMPLES))))
        };
        if let Some(points) = ways(mention, target).find(is_clear) {
            whole.width = whole.width.max((points[1].0 + points[0].0.max(points[2].0)) / 2 + 1);
            whole.items.push(Item::Arrow { points, shared: true });
        }
    }
}

/// The curves that can lead from a mention to a box, the best first.
fn ways(mention: Extent, Extent { left, top, right }: Extent) -> impl Iterator<Item = [Point; 3]> {
    let side = (mention.right + 1, mention.level());
    let under = (mention.middle(), mention.top + BOX + 1);
    let from_below = [(left + right) / 2, right - 1, left + 1].into_iter().flat_map(move |at| {
        [[side, (at.max(side.0 + 2), side.1), (at, top + BOX)], [under, (at, under.1 + 2), (at, top + BOX)]]
    });
    let round = [ARROW, 3 * ARROW, 6 * ARROW]
        .map(|far| [side, (right.max(mention.right) + far, (side.1 + top) / 2), (right, top + BOX - 1)]);
    from_below.chain(round)
}

/// Whether a point lies outside every label and box.
fn is_free(whole: &Block, (x, y): (f64, f64)) -> bool {
    let within =
        |value: f64, start: u32, length: u32| f64::from(start) < value && value < f64::from(start + length);
    !whole.items.iter().any(|item| match *item {
        Item::Label { at: (left, top), width, .. } => within(x, left, width) && within(y, top, BOX),
        _ => false,
    })
}
