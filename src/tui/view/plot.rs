//! The depth of the stack and the size of the live store over time.

use std::ops::RangeInclusive;

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::areas::{split_bottom, split_left, split_top};
use super::canvas::Canvas;
use crate::source::text::grouped;
use crate::trace::Step;
use crate::tui::state::{Scene, Target};

const BARS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];

/// Steps laid out over columns: the whole run, or when zoomed the page of it that holds the present step.
pub struct Axis {
    pub first: Step,
    pub last: Step,
    pub width: u16,
}

impl Axis {
    pub fn new(scene: &Scene, width: u16) -> Axis {
        let (first, last) = scene.charted(width).into_inner();
        Axis { first, last, width: width.max(1) }
    }

    pub fn steps(&self, column: u16) -> RangeInclusive<Step> {
        let edge = |column: u16| {
            self.first
                + (u64::from(self.last - self.first + 1) * u64::from(column) / u64::from(self.width)) as u32
        };
        edge(column)..=edge(column + 1).saturating_sub(1).max(edge(column))
    }

    /// Draws the line under a chart, with the numbers of its two ends and a mark at the present step.
    pub fn draw(&self, canvas: &mut Canvas, area: Rect, step: Step) {
        let styler = canvas.styler;
        let here = (0..self.width).find(|&column| self.steps(column).contains(&step));
        // The number at an end is left out if the mark would cover it.
        let end = |number: Step, distance: Option<u16>| {
            let text = number.to_string();
            Line::from(styler.faint(
                if distance.is_some_and(|distance| usize::from(distance) <= text.len()) { "" } else { &text },
            ))
        };
        canvas.line(
            area,
            styler.left_and_right(
                end(self.first, here),
                end(self.last, here.map(|column| self.width - 1 - column)),
                area.width.into(),
            ),
        );
        if let Some(column) = here {
            canvas.line(
                split_left(split_left(area, column, 0).1, 1, 0).0,
                styler.sign("▲", "^", styler.theme.changed),
            );
        }
    }
}

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let recording = scene.recording;
    let (upper, lower) = split_top(area, area.height / 2);
    let depth = recording.next(scene.step).map_or(0, |next| next.depth);
    chart(canvas, upper, scene, ["Stack depth", &format!("now {depth}")], &|states| {
        scene.run.deepest(&states)
    });
    let made =
        grouped(recording.counts(scene.step).collected + u64::from(recording.counts(scene.step).variables));
    let live = scene.reach().map_or("…".to_owned(), |reach| grouped(reach.variable_count() as u64));
    let aside = format!("now {live} of the {made} variables made");
    chart(canvas, lower, scene, ["Live store", &aside], &|states| {
        scene.pane_state.census.most(states) as u32
    });
}

fn chart(
    canvas: &mut Canvas,
    area: Rect,
    scene: &Scene,
    [title, aside]: [&str; 2],
    highest: &dyn Fn(RangeInclusive<Step>) -> u32,
) {
    let styler = canvas.styler;
    let body = canvas.pane(area, title, Line::from(styler.faint(aside)), false);
    let (scale, right) = split_left(body, 8, 1);
    let (bars, foot) = split_bottom(right, 1);
    let axis = Axis::new(scene, right.width.saturating_sub(1));
    let columns: Vec<(u32, bool)> = (0..axis.width)
        .map(|column| axis.steps(column))
        .map(|steps| (highest(steps.clone()), steps.contains(&scene.step)))
        .collect();
    let top = columns.iter().map(|&(value, _)| value).max().unwrap_or(0).max(1);
    canvas.line(scale, styler.faint(format!("{top:>8}")));
    for (row, level) in bars.rows().zip((0..u64::from(bars.height)).rev()) {
        let cell = |&(value, here): &(u32, bool)| {
            let eighths = (u64::from(value) * u64::from(bars.height) * 8)
                .div_ceil(top.into())
                .saturating_sub(level * 8)
                .min(8);
            match eighths {
                0 if here => styler.sign("│", "|", styler.theme.changed),
                _ => styler.span(
                    BARS[eighths as usize],
                    if here { styler.theme.changed } else { styler.theme.accent },
                ),
            }
        };
        canvas.line(row, Line::from_iter(columns.iter().map(cell)));
    }
    axis.draw(canvas, Rect { width: axis.width.min(foot.width), ..foot }, scene.step);
    canvas
        .targets
        .push((Rect { width: axis.width.min(right.width), ..right }, Target::Steps(axis.first, axis.last)));
}
