//! The Threads view: who told whom, a deadlock if there is one, and the lanes.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::areas::{split_bottom, split_top, under_title};
use super::canvas::Canvas;
use super::lanes;
use super::styler::Text;
use crate::trace::chart::text::{NARROWEST, TextChart, legend};
use crate::trace::chart::{ChartPlan, NO_ROWS_YET, blocked_lines};
use crate::trace::rows::{Row, Tone};
use crate::trace::seek::Direction;
use crate::tui::state::{Action, Pane, Scene, Target};

pub const TITLE: &str = "Who told whom";
/// The title, the names of the columns, and a row to spare.
const CHART_FRAME: usize = 4;
/// The title, the axis and the legend.
pub const LANES_FRAME: usize = 3;
/// On the projector, the columns stand at least this far apart.
const PROJECTED_COLUMN: usize = 12;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let plan = scene.chart();
    if plan.usual_height() == 0 {
        return lanes::draw(canvas, area, scene);
    }
    let (rest, lanes_area) = split_bottom(area, lanes_height(area, scene, &plan));
    let deadlock = blocked_lines(plan.deadlock());
    let deadlock_rows =
        if deadlock.is_empty() { 0 } else { (deadlock.len() as u16 + 1).min(rest.height / 2) };
    let (chart_area, deadlock_area) = split_bottom(rest, deadlock_rows);
    draw_chart(canvas, chart_area, scene, &plan);
    draw_deadlock(canvas, deadlock_area, &deadlock);
    if lanes_area.height > 1 {
        lanes::draw(canvas, lanes_area, scene);
    } else if !lanes_area.is_empty() {
        canvas.pane(lanes_area, lanes::TITLE, Line::from(canvas.styler.faint("Tab shows them")), false);
        canvas.targets.push((lanes_area, Target::Action(Action::Focus(Direction::Forward))));
    }
}

/// The lanes get their rows if the chart leaves them, or if the run is too long for one chart. Otherwise they have
/// only their title.
fn lanes_height(area: Rect, scene: &Scene, plan: &ChartPlan) -> u16 {
    let height = usize::from(area.height);
    let wanted = scene.run.head().counts(scene.run.last()).threads as usize + LANES_FRAME;
    let spare = height.saturating_sub(plan.usual_height() + CHART_FRAME + plan.deadlock().len());
    let rows = match () {
        _ if scene.is_on_lanes() => wanted.max(LANES_FRAME + 1).min(height * 3 / 4),
        _ if scene.settings.present => 0,
        _ if spare >= wanted.min(2 * LANES_FRAME) => wanted.min(spare),
        _ if plan.extent(scene.run.last()).is_some() => wanted.min(height / 3),
        _ => 1,
    };
    rows as u16
}

fn draw_chart(canvas: &mut Canvas, area: Rect, scene: &Scene, plan: &ChartPlan) {
    let styler = canvas.styler;
    let present = scene.settings.present;
    let extent = plan.extent(scene.run.last());
    let (body, foot) = split_bottom(under_title(area), u16::from(extent.is_some() && area.height > 6));
    canvas.line(foot, styler.faint(format!(" {}", extent.unwrap_or_default())));
    let digits = if present { 0 } else { scene.recording.last().to_string().len() };
    let width = usize::from(body.width).saturating_sub(digits + 3);
    let cursor = scene.chart_rows(plan).cursor;
    let make = |height: usize| {
        let first = first_row(cursor, plan.events.len(), height, present);
        let rows = first..plan.events.len().min(first + height);
        (plan.chart(rows.clone(), width / if present { PROJECTED_COLUMN } else { NARROWEST }), rows)
    };
    let room = |titles: usize| usize::from(body.height).saturating_sub(titles);
    let (mut chart, mut rows) = make(room(1));
    let title_rows = TextChart::new(&chart, width, scene.spelling()).titles().len().max(1);
    // On the projector, the rows stand apart if all of them fit like that.
    let spread = if present && 2 * plan.usual_height() <= room(title_rows) { 2 } else { 1 };
    if title_rows > 1 {
        (chart, rows) = make(room(title_rows));
    }
    let text = TextChart::new(&chart, width, scene.spelling());
    let (heads, mut rest) = split_top(body, title_rows as u16);
    let indented =
        |row: Row| Line::from(styler.styled_row(scene.recording, &Row::blank(digits + 3).then(row)));
    canvas.lines(heads, text.titles().into_iter().map(indented));
    let is_browsed = scene.pane_state.selected.contains_key(&Pane::Chart);
    for (position, row) in rows.clone().zip(&chart.rows) {
        let own;
        (own, rest) = split_top(rest, spread);
        let is_present = position + 1 == plan.past;
        let number = if present { String::new() } else { format!("{:>digits$}", row.step.0) };
        let lead = Row::of(if is_present { "▶" } else { " " }, Tone::Changed)
            .put(number, Tone::Faint)
            .put("  ", Tone::Plain);
        let drawn = lead.then(toned(text.row(row), position >= plan.past, is_present));
        canvas
            .lines(own, [Line::from(styler.styled_row(scene.recording, &drawn)), indented(text.spacer(row))]);
        if is_browsed && position == cursor && !own.is_empty() {
            canvas.buffer.set_style(split_top(own, 1).0, styler.theme.selected);
        }
        canvas.targets.push((own, Target::Row(Pane::Chart, plan.events[position] as usize)));
    }
    if plan.events.is_empty() {
        canvas.line(rest, styler.faint(format!("  {NO_ROWS_YET}")));
    }
    let arrows =
        [if rows.start > 0 { "↑" } else { "" }, if rows.end < plan.events.len() { "↓" } else { "" }].concat();
    let aside: Text = Line::from(styler.faint(format!("{} {arrows}", legend(scene.spelling())).trim_end()));
    canvas.pane(area, TITLE, aside, !present && !scene.is_on_lanes());
}

/// The chart moves by a third of its height at a time, and keeps the cursor low, since the past explains the present.
fn first_row(cursor: usize, count: usize, height: usize, is_projected: bool) -> usize {
    let stride = if is_projected { 1 } else { (height / 3).max(1) };
    let paged = (cursor + 2).saturating_sub(height).div_ceil(stride) * stride;
    paged.min(cursor).min(count.saturating_sub(height))
}

/// A row of the future is faint. In the row of the present, the text is marked as a change.
fn toned(row: Row, is_future: bool, is_present: bool) -> Row {
    let tone = |tone| match tone {
        _ if is_future => Tone::Faint,
        Tone::Plain | Tone::Value | Tone::Notice if is_present => Tone::Changed,
        other => other,
    };
    Row(row.0.into_iter().map(|(text, old)| (text, tone(old))).collect())
}

pub fn draw_deadlock(canvas: &mut Canvas, area: Rect, lines: &[String]) {
    let styler = canvas.styler;
    if area.is_empty() {
        return;
    }
    let left_out = lines.len().saturating_sub(usize::from(area.height) - 1);
    let aside = if left_out > 0 { format!("and {left_out} more: press i") } else { String::new() };
    let body = canvas.pane(area, "Deadlock: each waits for the next", Line::from(styler.faint(aside)), false);
    canvas.lines(
        body,
        lines.iter().map(|line| Line::from(styler.span(format!("  {line}"), styler.theme.notice))),
    );
}
