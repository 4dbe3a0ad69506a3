//! A picture laid out as boxes and arrows, for the web page and the hand-outs.
//!
//! Widths are in characters, and a row is [`ROW`] units high. What is new in a state goes after what was there
//! before, and an unbound field gets the room that its value will need. So boxes keep their places.

mod block;
mod figures;
mod sharing;

use serde::Serialize;

use crate::trace::picture::{Figure, Framing, Picture, Shape};
use crate::trace::{Datum, Kind, Recording, Step};
use block::Block;
use figures::{ARROW, LONGEST_TEXT, Layout};

pub const ROW: u32 = 6;
pub const BOX: u32 = 4;
/// Small values start another row past this width.
const WIDEST_ROW: u32 = 36;
/// A name gets at least this much room, so that the values of short names start under each other.
const NAME_COLUMN: u32 = 4;

pub type Point = (u32, u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Face {
    Box,
    /// The box of an unbound variable.
    Hole,
    /// A value that is not drawn until the reader opens it.
    Folded,
    Name,
    Value,
    Note,
    Title,
}

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Item {
    /// `at` is its top left corner.
    Label {
        at: Point,
        width: u32,
        text: String,
        look: Face,
        changed: bool,
        /// The value that it stands for.
        #[serde(skip)]
        datum: Option<Datum>,
    },
    /// A quadratic curve. A `shared` one leads to a box that another arrow has brought in.
    Arrow { points: [Point; 3], shared: bool },
    /// A quadratic curve without an arrowhead.
    Line { points: [Point; 3] },
}

#[derive(Default)]
pub struct Diagram {
    pub items: Vec<Item>,
    pub width: u32,
    pub height: u32,
}

impl Diagram {
    /// `clean` rewrites each text into the characters that the format can show.
    pub fn of(
        recording: &dyn Recording,
        step: Step,
        framing: Framing,
        clean: &dyn Fn(&str) -> String,
    ) -> Diagram {
        let picture = Picture::of(recording, step, Framing { in_boxes: true, ..framing });
        let layout = Layout { picture: &picture, clean };
        let mut whole = Block::default();
        for section in &picture.sections {
            if section.call != Step::TOP_LEVEL {
                let title = format!("in {}", recording.heading(step, section.call, LONGEST_TEXT - 3));
                whole.add(layout.words(&title, Face::Title), (0, whole.height + 1));
            }
            for roots in section.roots.chunk_by(|(_, one), (_, other)| is_small(one) && is_small(other)) {
                match roots {
                    [(name, figure)] if !is_small(figure) => add_large(&mut whole, &layout, name, figure),
                    _ => add_small(&mut whole, &layout, roots),
                }
            }
        }
        sharing::add_arrows(&mut whole);
        Diagram { items: whole.items, width: whole.width + 1, height: whole.height }
    }

    /// Returns the first `most` folded values. The others become plain notes, which the reader cannot open.
    pub fn keep_folded(&mut self, most: usize) -> Vec<Datum> {
        let mut kept = Vec::new();
        for item in &mut self.items {
            match item {
                Item::Label { look: Face::Folded, datum, .. } if kept.len() < most => kept.extend(*datum),
                Item::Label { look: look @ Face::Folded, .. } => *look = Face::Note,
                _ => {}
            }
        }
        kept
    }
}

/// Whether a value is an atom or a mention, or will become one. It then needs no row of its own.
fn is_small(figure: &Figure) -> bool {
    let is_text = |figure: &Figure| matches!(figure.shape, Shape::Of(Kind::Atom) | Shape::Again);
    is_text(figure) || (figure.remark.is_empty() && figure.later.as_deref().is_some_and(is_text))
}

fn add_small(whole: &mut Block, layout: &Layout, roots: &[(String, Figure)]) {
    let mut x = 1;
    let mut y = whole.height;
    for (name, figure) in roots {
        if x > WIDEST_ROW {
            x = 1;
            y += ROW;
        }
        let end = whole.add(layout.label(figure, &format!("{name} ="), Face::Name), (x, y)).right;
        let value = layout.field(figure, &[]);
        x = end + value.width + 3;
        whole.add(value, (end + 1, y));
    }
}

fn add_large(whole: &mut Block, layout: &Layout, name: &str, figure: &Figure) {
    let name = layout.label(figure, name, Face::Name);
    let column = name.width.max(NAME_COLUMN) + ARROW + 1;
    let value = whole.add(layout.figure(figure, &[]), (column, whole.height));
    let end = whole.add(name, (1, value.top)).right;
    whole.arrow((end + 1, value.level()), (value.left, value.level()));
}

/// The point of a quadratic curve at `t`, which runs from 0 to 1.
pub fn point_on(curve: [Point; 3], t: f64) -> (f64, f64) {
    let along = |coordinates: [u32; 3]| {
        let [from, bend, to] = coordinates.map(f64::from);
        (1.0 - t).powi(2) * from + 2.0 * t * (1.0 - t) * bend + t * t * to
    };
    (along(curve.map(|(x, _)| x)), along(curve.map(|(_, y)| y)))
}
