//! A picture laid out as boxes and arrows, for the page and for LaTeX.
//!
//! Values grow from left to right. Widths are in characters, and a row is [`ROW`] units high.

use rustc_hash::FxHashMap;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use crate::source::text::{circled, cut};
use crate::source::{Assured, descend};
use crate::trace::active_calls::{Detail, Outline};
use crate::trace::picture::{Figure, Framing, Picture, Shape};
use crate::trace::rows::{Row, Spelling, Tone};
use crate::trace::streams::StreamRows;
use crate::trace::{Datum, Kind, Recording, Step};

pub const ROW: u32 = 6;
pub const BOX: u32 = 4;
/// The length of an arrow without a label.
const ARROW: u32 = 4;
/// A chain of plain elements starts another row past this width.
const WIDEST_CHAIN: u32 = 80;
/// The number of points at which an arrow is checked against the boxes.
const SAMPLES: u32 = 40;
const LONGEST_TEXT: usize = 60;
const MOST_THREADS: usize = 12;
const MOST_CALLS: usize = 12;

pub type Point = (u32, u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Face {
    Box,
    /// The box of an unbound variable.
    Hole,
    Name,
    Value,
    Note,
    Title,
}

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Item {
    /// `at` is its top left corner.
    Label { at: Point, width: u32, text: String, look: Face, changed: bool },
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

struct Layout<'a> {
    picture: &'a Picture,
    clean: &'a dyn Fn(&str) -> String,
    diagram: Diagram,
    boxes: FxHashMap<Datum, Extent>,
    /// Each mention of a box that is drawn elsewhere.
    references: Vec<(Extent, Datum)>,
}

/// Where a label or a box stands.
#[derive(Clone, Copy)]
struct Extent {
    left: u32,
    top: u32,
    right: u32,
}

/// Where a figure has been put.
struct Placed {
    /// The top of the figure's own box.
    top: u32,
    /// The top of the free room under the figure.
    below: u32,
}

/// The calls in progress and the streams, and the values of the thread that a state is about.
pub fn calls_and_picture(
    recording: &dyn Recording,
    step: Step,
    since: Step,
    width: usize,
) -> (Vec<Row>, Picture) {
    let focused = recording.thread_in_focus(step);
    let outline = Outline::new(recording, step, since);
    let detail = |calls, replaced| Detail { calls, replaced, running: true, width: width - 2 };
    let mut rows = Vec::new();
    for entry in
        outline.entries(&outline.threads(focused, MOST_THREADS), focused, detail(MOST_CALLS, 5), detail(2, 0))
    {
        rows.extend(entry.title);
        rows.extend(entry.exception.into_iter().map(|row| Row::blank(2).then(row)));
        let runs = |at: usize| {
            at == 0
                && entry.position == 0
                && entry.thread == focused
                && recording.thread(step, focused).top.is_some()
        };
        rows.extend(
            entry
                .rows
                .into_iter()
                .enumerate()
                .map(|(at, row)| Row::of(if runs(at) { "▸ " } else { "  " }, Tone::Mark).then(row)),
        );
    }
    let streams =
        StreamRows { recording, step, since, spelling: Spelling::Unicode, width, rows_under: usize::MAX }
            .lines();
    rows.extend(
        (!streams.is_empty()).then(Row::default).into_iter().chain(streams.into_iter().map(|line| line.row)),
    );
    (rows, Picture::of(recording, step, Framing::of(focused, since)))
}

impl Diagram {
    /// `clean` rewrites each text into the characters that the format can show.
    pub fn of(
        recording: &dyn Recording,
        step: Step,
        picture: &Picture,
        clean: &dyn Fn(&str) -> String,
    ) -> Diagram {
        let mut layout = Layout {
            picture,
            clean,
            diagram: Diagram::default(),
            boxes: FxHashMap::default(),
            references: Vec::new(),
        };
        let mut y = 0;
        for section in &picture.sections {
            if section.call != Step::TOP_LEVEL {
                layout.label(
                    (0, y + 1),
                    &format!("in {}", recording.heading(step, section.call, LONGEST_TEXT - 3)),
                    Face::Title,
                    false,
                );
                y += ROW;
            }
            let column = section.roots.iter().map(|(name, _)| layout.measure(name)).max().unwrap_or(0) + 1;
            // Values without boxes share rows.
            let (plain, boxed): (Vec<_>, Vec<_>) =
                section.roots.iter().partition(|(_, figure)| figure.shape == Shape::Of(Kind::Atom));
            let mut x = 0;
            for (name, figure) in plain {
                if x > WIDEST_CHAIN * 2 / 3 {
                    x = 0;
                    y += ROW;
                }
                x = layout.label((x + 1, y), &format!("{name} ="), Face::Name, figure.changed);
                x = layout.label((x + 1, y), &figure.title, Face::Value, figure.changed);
                x = layout.label((x + 1, y), &figure.remark, Face::Note, false) + 1;
            }
            y += if x > 0 { ROW } else { 0 };
            for (name, figure) in boxed {
                let Placed { top: middle, below } = layout.place(figure, (column + ARROW, y));
                let end = layout.label((1, middle), name, Face::Name, figure.changed);
                layout.arrow((end + 1, middle + BOX / 2), (column + ARROW, middle + BOX / 2));
                y = below;
            }
        }
        for (mention, identity) in std::mem::take(&mut layout.references) {
            layout.arrow_to_shared_box(mention, identity);
        }
        layout.diagram
    }
}

/// The point of a quadratic curve at `t`, which runs from 0 to 1.
pub fn point_on(curve: [Point; 3], t: f64) -> (f64, f64) {
    let along = |coordinates: [u32; 3]| {
        let [from, bend, to] = coordinates.map(f64::from);
        (1.0 - t).powi(2) * from + 2.0 * t * (1.0 - t) * bend + t * t * to
    };
    (along(curve.map(|(x, _)| x)), along(curve.map(|(_, y)| y)))
}

impl Layout<'_> {
    fn measure(&self, text: &str) -> u32 {
        (self.clean)(&cut(text, LONGEST_TEXT)).width() as u32
    }

    /// Adds a label, and returns the position of its right end.
    fn label(&mut self, at: Point, text: &str, look: Face, changed: bool) -> u32 {
        let width = self.measure(text) + if matches!(look, Face::Box | Face::Hole) { 2 } else { 0 };
        if !text.is_empty() {
            let Diagram { items, width: right, height } = &mut self.diagram;
            items.push(Item::Label {
                at,
                width,
                text: (self.clean)(&cut(text, LONGEST_TEXT)),
                look,
                changed,
            });
            *right = (*right).max(at.0 + width + ARROW);
            *height = (*height).max(at.1 + ROW);
        }
        at.0 + width
    }

    /// Adds an arrow that reaches `to` from the left.
    fn arrow(&mut self, from: Point, to: Point) {
        let bend = if from.1 == to.1 { ((from.0 + to.0) / 2, to.1) } else { (from.0 + 1, to.1) };
        self.diagram.items.push(Item::Arrow { points: [from, bend, to], shared: false });
    }

    /// An arrow from a mention to its box, if there is a way that crosses no text and no other box.
    /// If there is none, the reader can still match the two by their circled number.
    fn arrow_to_shared_box(&mut self, mention: Extent, identity: Datum) {
        let Extent { left: x, top: y, right: end } = mention;
        let Some(&Extent { left, top, right }) = self.boxes.get(&identity) else { return };
        let side = (end + 1, y + BOX / 2);
        let under = (x, y + BOX + 1);
        let from_below = [(left + right) / 2, right - 1, left + 1].into_iter().flat_map(|at| {
            [
                [side, (at.max(side.0 + 2), side.1), (at, top + BOX)],
                [under, (at, under.1 + 2), (at, top + BOX)],
            ]
        });
        let round = [ARROW, 3 * ARROW, 6 * ARROW]
            .map(|far| [side, (right.max(end) + far, (side.1 + top) / 2), (right, top + BOX - 1)]);
        let is_clear = |&curve: &[Point; 3]| {
            (1..SAMPLES).all(|sample| self.is_free(point_on(curve, f64::from(sample) / f64::from(SAMPLES))))
        };
        if let Some(points) = from_below.chain(round).find(is_clear) {
            self.diagram.width = self.diagram.width.max((points[1].0 + points[0].0.max(points[2].0)) / 2 + 1);
            self.diagram.items.push(Item::Arrow { points, shared: true });
        }
    }

    /// Whether a point lies outside every label and box.
    fn is_free(&self, (x, y): (f64, f64)) -> bool {
        let within = |value: f64, start: u32, length: u32| {
            f64::from(start) < value && value < f64::from(start + length)
        };
        !self.diagram.items.iter().any(|item| match *item {
            Item::Label { at: (left, top), width, .. } => within(x, left, width) && within(y, top, BOX),
            _ => false,
        })
    }

    fn marked(&self, figure: &Figure, text: &str) -> String {
        self.picture
            .marks
            .get(&figure.identity)
            .map_or_else(|| text.to_owned(), |&mark| format!("{} {text}", circled(mark)))
    }

    fn boxed(&mut self, figure: &Figure, at: Point, text: &str, changed: bool) -> u32 {
        let look = if figure.shape == Shape::Of(Kind::Unbound) { Face::Hole } else { Face::Box };
        let end = self.label(at, &self.marked(figure, text), look, changed);
        self.boxes.insert(figure.identity, Extent { left: at.0, top: at.1, right: end });
        end
    }

    /// Puts a figure to the right of and under a point.
    fn place(&mut self, figure: &Figure, (x, y): Point) -> Placed {
        let end = match figure.shape {
            Shape::Chain => return descend(|| self.chain(figure, (x, y))),
            Shape::Of(Kind::Atom) => self.label((x + 1, y), &figure.title, Face::Value, figure.changed),
            Shape::Folded => self.label((x + 1, y), &figure.title, Face::Note, figure.changed),
            Shape::Again => {
                let text = format!("same as {}", self.marked(figure, &figure.title));
                let end = self.label((x + 1, y), &text, Face::Note, figure.changed);
                self.references.push((Extent { left: x + 1, top: y, right: end }, figure.identity));
                return Placed { top: y, below: y + ROW };
            }
            Shape::Of(_) if figure.parts.is_empty() => {
                self.boxed(figure, (x, y), &figure.title, figure.changed)
            }
            Shape::Of(_) => return descend(|| self.tree(figure, (x, y))),
        };
        self.label((end + 1, y), &figure.remark, Face::Note, false);
        Placed { top: y, below: y + ROW }
    }

    /// Draws a box with an arrow to each part. A box with a remark stands above its parts, and any other box
    /// beside them.
    fn tree(&mut self, figure: &Figure, (x, y): Point) -> Placed {
        let end = x + self.measure(&self.marked(figure, &figure.title)) + 2;
        let over = !figure.remark.is_empty();
        let start = if over { x + 2 } else { end };
        let labels = figure
            .parts
            .iter()
            .map(|(label, _)| self.measure(&label.written()))
            .max()
            .assured("a tree has parts")
            .unwrap_or(0);
        let column = start + labels + ARROW + 2;
        let mut below = y + if over { ROW } else { 0 };
        let mut ends = Vec::new();
        for (label, part) in &figure.parts {
            let placed = self.place(part, (column, below));
            below = placed.below;
            ends.push((label.written(), placed.top));
        }
        let top = if over { y } else { (ends[0].1 + ends[ends.len() - 1].1) / 2 };
        self.boxed(figure, (x, top), &figure.title, figure.changed);
        self.label((end + 1, top), &figure.remark, Face::Note, false);
        for (label, middle) in ends {
            let from = if over { (start - 1, top + BOX) } else { (end, top + BOX / 2) };
            // The label interrupts its arrow.
            let level = middle + BOX / 2;
            let left = column - 3 - self.measure(&label);
            self.diagram
                .items
                .push(Item::Line { points: [from, (from.0 + u32::from(!over), level), (left, level)] });
            let end = self.label((left, middle), &label, Face::Name, false);
            self.arrow((end, level), (column, level));
        }
        Placed { top, below }
    }

    /// Draws the pairs of a list in a row. An element that has a box of its own hangs under its pair.
    fn chain(&mut self, chain: &Figure, (left, top): Point) -> Placed {
        let is_plain = |head: &Figure| {
            matches!(head.shape, Shape::Of(Kind::Atom | Kind::Record | Kind::Unbound))
                && head.parts.is_empty()
                && head.remark.is_empty()
                && !self.picture.marks.contains_key(&head.identity)
        };
        let heads: Vec<_> = chain
            .parts
            .iter()
            .map(|(_, part)| part.parts.first().map(|(_, head)| (head, is_plain(head))))
            .collect();
        let mut x = left;
        let mut y = top;
        let mut below = top + ROW;
        let mut hanging = Vec::new();
        for (index, ((_, part), head)) in chain.parts.iter().zip(heads).enumerate() {
            if index > 0 && hanging.is_empty() && x > left + WIDEST_CHAIN {
                self.label((x + 1, y), "…", Face::Note, false);
                x = left + 1;
                y += ROW;
                self.label((left, y), "…", Face::Note, false);
            }
            if index > 0 {
                self.arrow((x, y + BOX / 2), (x + ARROW - 1, y + BOX / 2));
                x += ARROW - 1;
            }
            match (part.shape, head) {
                (Shape::Of(Kind::Link), Some((head, plain))) => {
                    hanging.extend((!plain).then_some((x + 1, head)));
                    x = self.boxed(
                        part,
                        (x, y),
                        if plain { &head.title } else { " " },
                        part.changed || (plain && head.changed),
                    );
                }
                _ if index + 1 < chain.parts.len() => {
                    x = self.label((x + 1, y), &part.title, Face::Note, false) + 1
                }
                // An end that is a tree hangs like an element.
                _ if !part.parts.is_empty() && part.remark.is_empty() => hanging.push((x, part)),
                _ if part.remark.is_empty() => {
                    below = self.place(&Figure { remark: chain.remark.clone(), ..part.clone() }, (x, y)).below
                }
                _ => below = self.place(part, (x, y)).below,
            }
        }
        below = below.max(y + ROW);
        // The last goes first, so that no arrow crosses what hangs from a later pair.
        for (x, head) in hanging.into_iter().rev() {
            let placed = self.place(head, (x + ARROW, below));
            below = placed.below;
            let level = placed.top + BOX / 2;
            self.diagram.items.push(Item::Arrow {
                points: [(x, y + BOX / 2), (x, level), (x + ARROW, level)],
                shared: false,
            });
        }
        Placed { top, below }
    }
}
