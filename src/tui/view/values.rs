//! The Values view: the calls in progress, and the user's own identifiers drawn.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::canvas::{Canvas, Text, under_title};
use crate::trace::rows::Row;
use crate::tui::state::{CallRows, Drawing, Pane, Scene, Target};

pub fn calls(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let ink = canvas.ink;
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
                ink.signed(runs, row.is_changed(), ink.toned(scene.recording, row))
            };
            let title = entry.title.as_ref().map(|title| Line::from(ink.toned(scene.recording, title)));
            let exception = entry
                .exception
                .iter()
                .map(|row| ink.signed(false, row.is_changed(), ink.toned(scene.recording, row)));
            (title, exception.chain(entry.rows.iter().enumerate().map(line)).collect())
        },
    );
    canvas.pane(area, "Calls", Line::from(ink.faint(shown.arrows())), focused);
}

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let ink = canvas.ink;
    let Drawing { lines, rows, has_shared_parts } = scene.values();
    let focused = scene.is_focused(Pane::Values);
    let line = |id: usize| -> Vec<Text> {
        vec![ink.signed(false, lines[id].row.is_changed(), ink.toned(scene.recording, &lines[id].row))]
    };
    let body = under_title(area);
    let shown = canvas.list(body, &rows, focused, |id| Target::Row(Pane::Values, id), line);
    if lines.is_empty() {
        canvas.line(body, ink.faint("  (none)"));
    }
    // The legend must leave room for the sign that rows are out of sight.
    let legend =
        if shown.arrows().is_empty() { "↑① is the same ① as above" } else { "↑① is ① above" };
    let aside = [if has_shared_parts { legend } else { "" }, shown.arrows()].join(" ");
    canvas.pane(area, "Values", Line::from(ink.faint(aside.trim())), focused);
}
