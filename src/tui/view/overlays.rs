//! What is open over the view.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use super::areas::{split_bottom, under_title};
use super::canvas::{Canvas, Scrolled};
use super::styler::{Styler, Text, wrap};
use super::{help, lists};
use crate::trace::{Inspection, Layout, VariableId};
use crate::tui::keys::{Command, commands};
use crate::tui::state::{App, LONGEST_TEXT, List, Overlay, Rows, Target};

/// Draws the overlay, if one is open. Returns how far its text can be scrolled.
pub fn draw(canvas: &mut Canvas, area: Rect, app: &App) -> usize {
    let Some(overlay) = app.modes.overlay() else { return 0 };
    let styler = canvas.styler;
    canvas.clear(area);
    canvas.targets.clear();
    match overlay {
        Overlay::Text { title, lines, scroll } => {
            return text(canvas, area, title, message_lines(styler, lines, area.width.into()), *scroll);
        }
        Overlay::Help { scroll } => {
            return text(
                canvas,
                area,
                "Keys",
                help::lines(styler, area.width.into(), app.settings.front_end),
                *scroll,
            );
        }
        Overlay::Value { path, selected, scroll } => {
            return value(canvas, area, app, path, *selected, *scroll);
        }
        Overlay::List { list: List::Outline(headings), selected } => {
            super::outline::draw(canvas, area, app, headings, *selected)
        }
        Overlay::List { list, selected } => choices(
            canvas,
            area,
            lists::title(app, list),
            Rows::counted(app.list_length(list), *selected),
            |row| lists::entry(styler, app, list, row),
        ),
        Overlay::Calls => super::calls::draw(canvas, area, &app.scene(), Target::Choice),
        Overlay::Palette { filter, selected } => {
            let commands = commands(filter, app.settings.front_end);
            let title = format!("Actions: {}", if filter.is_empty() { "type to filter" } else { filter });
            choices(canvas, area, &title, Rows::counted(commands.len(), *selected), |row| {
                let Command { name, keys, .. } = &commands[row];
                styler.left_and_right(
                    Line::from(styler.plain(format!("  {name}"))),
                    Line::from(styler.accent(keys)),
                    area.width.min(72).into(),
                )
            });
            if commands.is_empty() {
                canvas.line(under_title(area), styler.faint("  No action matches these words."));
            }
        }
    }
    0
}

/// Wraps lines of text, and colours the titles and the carets of diagnostics. A diagnostic arrives here as
/// rendered text, so its lines are recognised by how they start.
pub fn message_lines(styler: Styler, lines: &[String], width: usize) -> Vec<Text> {
    let style = |line: &str| match line.trim_start() {
        head if ["error:", "warning:", "note:", "Score:"].iter().any(|word| head.starts_with(word)) => {
            styler.theme.notice
        }
        marks if marks.starts_with('|') => styler.theme.accent,
        _ => Style::new(),
    };
    let indent = |line: &str| line.chars().take_while(|&c| c == ' ').count() + 3;
    lines
        .iter()
        .flat_map(|line| {
            wrap(&Line::from(styler.span(format!(" {line}"), style(line))), width, indent(line), usize::MAX)
        })
        .collect()
}

pub fn text(canvas: &mut Canvas, area: Rect, title: &str, lines: Vec<Text>, scroll: usize) -> usize {
    let height = usize::from(area.height.saturating_sub(1));
    let count = lines.len();
    let furthest = count.saturating_sub(height);
    let first = scroll.min(furthest);
    let position = if furthest > 0 {
        format!("lines {}-{} of {count}", first + 1, first + height)
    } else {
        String::new()
    };
    let body = canvas.pane(area, title, Line::from(canvas.styler.faint(position)), true);
    canvas.lines(body, lines.into_iter().skip(first));
    canvas.note_scrolled(Scrolled {
        area: body,
        cursor: None,
        has_earlier: first > 0,
        has_later: first < furthest,
    });
    furthest
}

fn value(
    canvas: &mut Canvas,
    area: Rect,
    app: &App,
    path: &[VariableId],
    selected: usize,
    scroll: usize,
) -> usize {
    let styler = canvas.styler;
    let recording = app.recording();
    let step = app.step;
    let scene = app.scene();
    let Some(&variable) = path.last() else { return 0 };
    let info = recording.variable(step, variable);
    let look = scene.look(LONGEST_TEXT).with_layout(Layout::Indented);
    let inspection = recording.inspect(step, variable, look);
    let mut whole = recording.store_line(step, variable, look);
    if let Some(Inspection { value, .. }) = &inspection
        && recording.binding(step, variable, look).text.is_some_and(|own| own != *value)
    {
        whole += &format!("\n\nwhich is {value}");
    }
    let references = inspection.map_or_else(Vec::new, |it| it.references);
    let bound =
        info.bound.map_or_else(|| "unbound".to_owned(), |bound| format!("given its value at step {bound}"));
    let lines: Vec<String> = [format!("Created at step {}; {bound}.", info.created), String::new()]
        .into_iter()
        .chain(whole.lines().map(str::to_owned))
        .collect();
    let (upper, lower) = split_bottom(
        area,
        if references.is_empty() { 0 } else { (references.len() as u16 + 1).min(area.height / 3) },
    );
    let row = |row: usize| {
        styler.row(false, recording.store_line(step, references[row], scene.look(area.width.into())))
    };
    choices(canvas, lower, "It refers to", Rows::counted(references.len(), selected), row);
    let names: Vec<String> = path[path.len().saturating_sub(6)..]
        .iter()
        .map(|&variable| recording.variable(step, variable).name.to_string())
        .collect();
    text(canvas, upper, &names.join(" › "), message_lines(styler, &lines, area.width.into()), scroll)
}

fn choices(canvas: &mut Canvas, area: Rect, title: &str, rows: Rows, row: impl Fn(usize) -> Text) {
    let shown = canvas
        .list(under_title(area), &rows, true, Target::Choice, |id| wrap(&row(id), area.width.into(), 4, 3));
    canvas.pane(area, title, Line::from(canvas.styler.faint(shown.arrows())), true);
}
