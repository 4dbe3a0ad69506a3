//! The Values view: the calls in progress, and the user's own identifiers drawn.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::areas::under_title;
use super::canvas::Canvas;
use super::styler::Text;
use crate::trace::rows::Row;
use crate::tui::state::{CallRows, Drawing, Pane, Scene, Target};

pub fn calls(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let styler = canvas.styler;
    let CallRows { entries, rows } = scene.calls();
    let focused = scene.is_focused(Pane::Calls);
    let shown = canvas.headed_list(
        under_title(area),
        &rows,
        focused,
        |id| Target::Row(Pane::Calls, id),
        |id| {
            let entry = &entries[id];
            let line = |(index, row): (usize, &Row)| {
                let runs = index == 0
                    && entry.position == 0
                    && entry.thread == scene.thread
                    && scene.frame().is_some();
                styler.with_signs(runs, row.is_changed(), styler.styled_row(scene.recording, row))
            };
            let title =
                entry.title.as_ref().map(|title| Line::from(styler.styled_row(scene.recording, title)));
            let exception = entry.exception.iter().map(|row| {
                styler.with_signs(false, row.is_changed(), styler.styled_row(scene.recording, row))
            });
            (title, exception.chain(entry.rows.iter().enumerate().map(line)).collect())
        },
    );
    canvas.pane(area, "Calls", Line::from(styler.faint(shown.arrows())), focused);
}

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let styler = canvas.styler;
    let Drawing { lines, rows, has_shared_parts, .. } = scene.values();
    let focused = scene.is_focused(Pane::Values);
    let line = |id: usize| -> Vec<Text> {
        vec![styler.with_signs(
            false,
            lines[id].row.is_changed(),
            styler.styled_row(scene.recording, &lines[id].row),
        )]
    };
    let body = under_title(area);
    let shown = canvas.list(body, &rows, focused, |id| Target::Row(Pane::Values, id), line);
    if lines.is_empty() {
        canvas.line(body, styler.faint("  (none)"));
    }
    // The legend must leave room for the sign that rows are out of sight.
    let legend =
        if shown.arrows().is_empty() { "↑① is the same ① as above" } else { "↑① is ① above" };
    let aside = [if has_shared_parts { legend } else { "" }, shown.arrows()].join(" ");
    canvas.pane(area, "Values", Line::from(styler.faint(aside.trim())), focused);
}
