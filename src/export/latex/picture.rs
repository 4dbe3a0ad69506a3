//! A diagram in LaTeX's `picture` environment. A large one is set in smaller type, and then broken into tiles.

use std::io::{self, Write};
use std::ops::Range;

use super::emphasised;
use crate::export::diagram::{BOX, Diagram, Face, Item, Point, ROW, point_on};

/// In points: the room for a drawing, the usual and the least size of type, and the width of a character in the usual.
const PAGE_WIDTH: f64 = 465.0;
const PAGE_HEIGHT: f64 = 600.0;
const USUAL_SIZE: f64 = 9.0;
const LEAST_SIZE: f64 = 7.0;
const CHARACTER: f64 = 4.73;
/// A drawing's unit of height, in widths of a character.
const UNIT: f64 = 0.85;
/// A curve is cut at one of so many points.
const SAMPLES: u32 = 400;

/// A part of a diagram. A label belongs to the tile that has its top left corner.
struct Tile {
    columns: Range<u32>,
    rows: Range<u32>,
}

/// The top left corner and the width of each label.
fn labels(diagram: &Diagram) -> impl Iterator<Item = (Point, u32)> {
    diagram
        .items
        .iter()
        .filter_map(|item| if let Item::Label { at, width, .. } = *item { Some((at, width)) } else { None })
}

pub fn write(diagram: &Diagram, out: &mut dyn Write) -> io::Result<()> {
    let character = |size: f64| size / USUAL_SIZE * CHARACTER;
    let fitting = USUAL_SIZE / CHARACTER * PAGE_WIDTH / f64::from(diagram.width.max(1));
    let size = fitting.clamp(LEAST_SIZE, USUAL_SIZE);
    let most_columns = (PAGE_WIDTH / character(size)).round() as u32;
    let most_rows = (PAGE_HEIGHT / (character(size) * UNIT)) as u32 / ROW * ROW;
    writeln!(
        out,
        r"\medskip{{\ttfamily\fontsize{{{size:.1}}}{{{size:.1}}}\selectfont\setlength{{\unitlength}}{{{:.3}pt}}",
        character(size) * UNIT
    )?;
    for top in (0..diagram.height).step_by(most_rows as usize) {
        let rows = top..diagram.height.min(top + most_rows);
        let own = || labels(diagram).filter(|&((_, y), _)| rows.contains(&y));
        let mut next = Some(0);
        while let Some(left) = next {
            let beyond = own().filter(|&((x, _), width)| x > left && x + width > left + most_columns);
            next = beyond.map(|((x, _), _)| x.min(left + most_columns)).min();
            let columns = left..next.unwrap_or(diagram.width.min(left + most_columns) + 1);
            if left > 0 {
                writeln!(
                    out,
                    r"{{\rmfamily\small\itshape This goes on from the right edge of the part above.\par}}\nopagebreak\smallskip"
                )?;
            }
            let tops = || own().filter(|((x, _), _)| columns.contains(x)).map(|((_, y), _)| y);
            // Only the rows with a label are drawn, unless the tile is the first of its rows.
            let used = tops().min().zip(tops().max()).filter(|_| left > 0);
            let rows = used.map_or(rows.clone(), |(first, last)| first..rows.end.min(last + ROW));
            Tile { columns, rows }.write(diagram, out)?;
        }
    }
    writeln!(out, "}}")
}

impl Tile {
    fn place(&self, (x, y): (f64, f64)) -> String {
        format!("({:.1},{:.1})", (x - f64::from(self.columns.start)) / UNIT, f64::from(self.rows.end) - y)
    }

    fn holds(&self, (x, y): (f64, f64)) -> bool {
        let within =
            |value: f64, range: &Range<u32>| f64::from(range.start) <= value && value <= f64::from(range.end);
        within(x, &self.columns) && within(y, &self.rows)
    }

    fn write(&self, diagram: &Diagram, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            r"\begin{{picture}}({:.1},{})",
            (self.columns.len() - 1) as f64 / UNIT,
            self.rows.len()
        )?;
        for item in &diagram.items {
            match item {
                Item::Label { at: (x, y), .. } if !(self.columns.contains(x) && self.rows.contains(y)) => {}
                Item::Label { at: (x, y), width, text, look, changed, .. } => {
                    let text = emphasised(text, "changed", &Vec::from_iter(changed.then_some(0..text.len())));
                    let (kind, side) = match look {
                        Face::Box => ("framebox", ""),
                        Face::Hole => ("dashbox{0.5}", ""),
                        Face::Folded | Face::Value | Face::Note => ("makebox", ""),
                        Face::Name | Face::Title => ("makebox", "[l]"),
                    };
                    let text = if matches!(look, Face::Note | Face::Folded) {
                        format!(r"\itshape {text}")
                    } else {
                        text
                    };
                    let place = self.place((f64::from(*x), f64::from(y + BOX)));
                    writeln!(
                        out,
                        r"\put{place}{{\{kind}({:.1},{BOX}){side}{{\strut {text}}}}}",
                        f64::from(*width) / UNIT
                    )?;
                }
                Item::Line { points } => self.curve(*points, out)?,
                Item::Arrow { points, .. } => {
                    self.curve(*points, out)?;
                    self.arrowhead(*points, out)?;
                }
            }
        }
        writeln!(out, r"\end{{picture}}\par")
    }

    /// Draws the part of a curve that lies in the tile.
    fn curve(&self, points: [Point; 3], out: &mut dyn Write) -> io::Result<()> {
        let all = (0..=SAMPLES).map(|sample| f64::from(sample) / f64::from(SAMPLES));
        let mut inside = all.filter(|&t| self.holds(point_on(points, t)));
        let Some((first, last)) = inside.next().zip(inside.next_back()) else { return Ok(()) };
        let [from, middle, to] = [first, (first + last) / 2.0, last].map(|t| point_on(points, t));
        let bend = (2.0 * middle.0 - (from.0 + to.0) / 2.0, 2.0 * middle.1 - (from.1 + to.1) / 2.0);
        writeln!(out, r"\qbezier{}", [from, bend, to].map(|point| self.place(point)).concat())
    }

    fn arrowhead(&self, [_, bend, to]: [Point; 3], out: &mut dyn Write) -> io::Result<()> {
        let tip = (f64::from(to.0), f64::from(to.1));
        let direction = match (to.0.abs_diff(bend.0) >= to.1.abs_diff(bend.1), to.0 >= bend.0, to.1 < bend.1)
        {
            _ if !self.holds(tip) => return Ok(()),
            (true, true, _) => "(1,0)",
            (true, false, _) => "(-1,0)",
            (false, _, true) => "(0,1)",
            (false, _, false) => "(0,-1)",
        };
        writeln!(out, r"\put{}{{\vector{direction}{{0}}}}", self.place(tip))
    }
}
