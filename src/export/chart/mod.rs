//! The sequence chart in a hand-out: as SVG, as TikZ, or as a Mermaid diagram.

pub mod mermaid;
pub mod svg;
pub mod tikz;

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::source::text::cut;
use crate::trace::chart::{Chart, ChartPlan, ChartRow, blocked_lines};
use crate::trace::{Recording, Step};

/// A chart has the last so many rows up to its state.
pub const MOST_ROWS: usize = 120;
const MOST_COLUMNS: usize = 8;
/// In characters: the least and the greatest distance between two columns, and the room for the numbers of the steps.
const NARROWEST: usize = 8;
const WIDEST: usize = 34;
const MARGIN: usize = 2;

pub const LEGEND: &str = "A solid arrow is a message. A dashed arrow is a value, a need or a start. \
    A thread's line is dotted while it waits, and dashed while it sleeps.";

/// The chart of the steps up to one state.
pub struct Sheet {
    pub title: String,
    pub chart: Chart,
    /// The deadlock, if there is one, and what the chart leaves out.
    pub notes: Vec<String>,
}

/// Where the columns of a drawn chart stand, counted in characters from the left.
pub struct Layout {
    pub lines: Vec<usize>,
    pub width: usize,
}

fn one_line(text: &str, clean: &dyn Fn(&str) -> String) -> String {
    clean(&text.replace('\n', " "))
}

/// Some rows of a chart. `clean` rewrites each text into what the format can show.
pub fn cleaned_chart(plan: &ChartPlan, rows: Range<usize>, clean: &dyn Fn(&str) -> String) -> Chart {
    let mut chart = plan.chart(rows, MOST_COLUMNS);
    chart.columns.iter_mut().for_each(|column| column.name = one_line(&column.name, clean));
    chart.rows.iter_mut().for_each(|row| row.text = one_line(&row.text, clean));
    chart
}

impl Sheet {
    /// Gives None if nothing has passed between threads. `clean` rewrites each text into what the format can show.
    pub fn of(recording: &dyn Recording, step: Step, clean: &dyn Fn(&str) -> String) -> Option<Sheet> {
        let plan = ChartPlan::of(recording, step, false);
        let rows = plan.events.len().saturating_sub(MOST_ROWS)..plan.events.len();
        if rows.is_empty() {
            return None;
        }
        let deadlock = blocked_lines(plan.deadlock()).into_iter().map(|line| format!("Deadlock: {line}."));
        let notes = deadlock.chain(plan.extent(step)).chain(plan.left_out(&rows));
        Some(Sheet {
            title: format!("Who told whom, up to step {step}"),
            notes: notes.map(|note| one_line(&note, clean)).collect(),
            chart: cleaned_chart(&plan, rows, clean),
        })
    }

    /// Each column gets the room that its title and its texts need, as far as `most` characters allow.
    pub fn layout(&self, most: usize) -> Layout {
        let mut gaps: Vec<usize> =
            self.chart.columns.iter().map(|column| (column.title().width() + 2).max(NARROWEST)).collect();
        for row in &self.chart.rows {
            let (left, right) = span(row);
            let own = &mut gaps[left..right.max(left + 1)];
            let missing = (row.text.width() + 3).saturating_sub(own.iter().sum());
            let share = missing.div_ceil(own.len());
            own.iter_mut().for_each(|gap| *gap = (*gap + share).min(WIDEST.max(*gap)));
        }
        let margin = self.chart.rows.last().map_or(0, |row| row.step.to_string().len()) + MARGIN;
        while margin + gaps.iter().sum::<usize>() > most
            && let Some(widest) = gaps.iter_mut().max().filter(|gap| **gap > NARROWEST)
        {
            *widest -= 1;
        }
        let mut width = margin;
        let mut lines = Vec::new();
        for gap in gaps {
            lines.push(width);
            width += gap;
        }
        Layout { lines, width }
    }
}

/// The leftmost and the rightmost column of a row.
fn span(row: &ChartRow) -> (usize, usize) {
    let to = row.arrow.map_or(row.from, |arrow| arrow.to);
    (row.from.min(to), row.from.max(to))
}

impl Layout {
    /// A column's title, cut to its room.
    pub fn title(&self, chart: &Chart, column: usize) -> String {
        let end = self.lines.get(column + 1).copied().unwrap_or(self.width);
        cut(&chart.columns[column].title(), end - self.lines[column] - 1).into_owned()
    }

    /// Where a row's text starts, and that text. It stays near its sender, and inside the chart.
    pub fn label(&self, row: &ChartRow) -> (usize, String) {
        let (left, _) = span(row);
        let text = cut(&row.text, self.width - self.lines[0]).into_owned();
        let near = if left == row.from {
            self.lines[left] + 1
        } else {
            self.lines[row.from].saturating_sub(text.width() + 1)
        };
        (near.max(self.lines[left] + 1).min(self.width.saturating_sub(text.width())), text)
    }
}
