//! The environment pane: identifier → variable → value.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use rustc_hash::FxHashMap;

use super::areas::{split_left, under_title};
use super::canvas::{Canvas, DrawnList};
use super::styler::{Styler, Text};
use crate::source::Assured;
use crate::source::text::cut;
use crate::trace::{Frame, Mapping, Wording};
use crate::tui::state::{Pane, Rows, Scene, Target};

/// Longer names do not widen the column.
const WIDEST_NAME: usize = 10;
const SHORTEST_NAME: usize = 6;
/// A value that must be cut anyway makes room for its variable's name, if it still keeps this many columns.
const ENOUGH: usize = 28;
/// Identifiers that share a row get at least this much of it.
const NARROWEST_COLUMN: usize = 8;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let styler = canvas.styler;
    let recording = scene.recording;
    let step = scene.step;
    let word = recording
        .vocabulary()
        .environment
        .assured("this pane is drawn only if the language names it")
        .unwrap_or_default();
    let Some(frame) = scene.frame().filter(|&frame| !scene.hides(frame)) else {
        let body = canvas.pane(area, word, Line::default(), scene.is_focused(Pane::Environment));
        return canvas.line(
            body,
            styler.faint(if scene.frame().is_some() { "  Library code. Press y to see it." } else { "" }),
        );
    };
    let focused = scene.is_focused(Pane::Environment);
    let body = under_title(area);
    let height = usize::from(body.height);
    let rows = scene.environment_rows(height);
    let (listed, arrows) = if rows.count > height && !scene.is_browsed(Pane::Environment) {
        (packed(canvas, body, scene, frame), "")
    } else {
        (rows.count, list(canvas, body, scene, frame, &rows).arrows())
    };
    let folded = recording.environment(step, frame, 0..0, scene.look(0)).size - listed;
    let aside = if folded > 0 { format!("+ {folded} folded {arrows}") } else { arrows.to_owned() };
    let title = format!("{word} {}", recording.frame(frame).environment);
    canvas.pane(area, &title, Line::from(styler.faint(aside.trim())), focused);
    if rows.count == 0 {
        canvas.line(body, styler.faint("  (empty)"));
    }
}

fn mapping_at(scene: &Scene, frame: Frame, row: usize) -> Option<Mapping> {
    scene.recording.environment(scene.step, frame, row..row + 1, scene.look(0)).mappings.pop()
}

/// Draws one identifier on each row.
fn list(canvas: &mut Canvas, body: Rect, scene: &Scene, frame: Frame, rows: &Rows) -> DrawnList {
    let styler = canvas.styler;
    let height = usize::from(body.height);
    let near = (rows.cursor.saturating_sub(height)..=rows.cursor + height).filter_map(|at| rows.id(at));
    let mappings: FxHashMap<usize, Mapping> =
        near.filter_map(|id| Some((id, mapping_at(scene, frame, id)?))).collect();
    let widest = |text: fn(&Mapping) -> Option<&str>| {
        let widths = mappings.values().filter_map(text).map(|text| styler.plain(text).width());
        widths.filter(|&width| width <= WIDEST_NAME).max().unwrap_or(0)
    };
    let columns = [widest(|it| Some(&it.identifier)), widest(|it| it.variable.map(|_| &*it.entity))];
    let before = frame_before(scene, frame);
    let is_new = |id: usize, mapping: &Mapping| {
        let is_same = |old: &Mapping| old.identifier == mapping.identifier && old.datum == mapping.datum;
        let around = id.saturating_sub(height)..id + height + 1;
        before.is_some_and(|before| {
            !scene
                .recording
                .environment(scene.step, before, around, scene.look(0))
                .mappings
                .iter()
                .any(is_same)
        })
    };
    let line = |id: usize| {
        let mapping = mappings.get(&id)?;
        Some(row(styler, scene, mapping, is_new(id, mapping), columns, body.width.into()))
    };
    let focused = scene.is_focused(Pane::Environment);
    canvas.list(body, rows, focused, |id| Target::Row(Pane::Environment, id), |id| Vec::from_iter(line(id)))
}

/// The frame that the last step ran, if that step pushed this one with another environment.
fn frame_before(scene: &Scene, frame: Frame) -> Option<Frame> {
    let recording = scene.recording;
    let state = scene.step.previous().filter(|_| recording.transition(scene.step).thread == scene.thread)?;
    let ran = recording.thread(state, scene.thread).top?;
    let is_other = recording.frame(ran).environment != recording.frame(frame).environment;
    (frame.depth >= ran.depth && is_other).then_some(ran)
}

/// Draws several identifiers on each row, for a statement that uses more of them than the pane has rows.
/// Returns how many it has drawn.
fn packed(canvas: &mut Canvas, body: Rect, scene: &Scene, frame: Frame) -> usize {
    let styler = canvas.styler;
    let mut next = scene.recording.mentioned(frame);
    next.retain(|mention| mention.is_next);
    let room = usize::from(body.width).saturating_sub(2);
    let most_columns = (room / NARROWEST_COLUMN).max(1);
    let columns = next.len().div_ceil(usize::from(body.height).max(1)).clamp(1, most_columns);
    let width = room / columns;
    next.truncate(columns * usize::from(body.height));
    for (line, mentions) in body.rows().zip(next.chunks(columns)) {
        let mut rest = split_left(line, 2, 0).1;
        for mapping in mentions.iter().filter_map(|mention| mapping_at(scene, frame, mention.row)) {
            let name = styler.plain(cut(&mapping.identifier, width / 2));
            let arrow = styler.faint("→");
            let left = width.saturating_sub(name.width() + arrow.width() + 1);
            let value = scene.recording.summary(scene.step, mapping.datum, left, Wording::WithNames);
            let cell;
            (cell, rest) = split_left(rest, width as u16, 0);
            canvas.line(cell, vec![name, arrow, styler.span(value, styler.theme.constant)]);
        }
    }
    next.len()
}

/// If the row is too narrow, its parts are cut or dropped in this order: what a temporary stands for, the
/// variable's name, the identifier, and last the value.
fn row(
    styler: Styler,
    scene: &Scene,
    mapping: &Mapping,
    is_new: bool,
    [identifiers, entities]: [usize; 2],
    width: usize,
) -> Text {
    let value = |most: usize| scene.recording.summary(scene.step, mapping.datum, most, Wording::WithNames);
    let length = |text: &str| styler.plain(text).width();
    let room = width.saturating_sub(styler.plain("*  → ").width());
    let padded =
        |text: &str, width: usize| format!("{text}{}", " ".repeat(width.saturating_sub(length(text))));
    let wanted = length(&value(room));
    let identifier =
        cut(&mapping.identifier, room.saturating_sub(wanted).max(identifiers).max(SHORTEST_NAME));
    let identifier = padded(&identifier, identifiers);
    let room = room.saturating_sub(length(&identifier));
    let variable = mapping.variable.map(|_| padded(&mapping.entity, entities) + "  ").filter(|name| {
        let left = room.saturating_sub(length(name));
        left >= wanted || (wanted > room && left >= ENOUGH)
    });
    let value = value(room.saturating_sub(variable.as_deref().map_or(0, length)));

    let bound = mapping.variable.is_some_and(|variable| scene.changes.variables.contains(&variable));
    let mut line = styler.row(bound || is_new, identifier);
    if mapping.generated.is_some() {
        line.spans[1].style =
            if bound || is_new { styler.theme.changed.italic() } else { styler.theme.generated };
    }
    line.spans.push(styler.faint(" → "));
    line.spans.extend(variable.map(|name| styler.plain(name)));
    let style = match &*value {
        _ if bound => styler.theme.changed,
        "_" => Style::new(),
        _ => styler.theme.constant,
    };
    line.spans.push(styler.span(&value, style));
    let meaning = mapping
        .generated
        .as_ref()
        .filter(|meaning| !says_the_same(meaning, &value))
        .filter(|meaning| line.width() + 2 + length(meaning).min(ENOUGH / 3) <= width);
    line.spans.extend(meaning.map(|meaning| styler.faint(format!("  {meaning}"))));
    line
}

/// Whether a temporary stands for a literal, which the row shows already.
pub fn says_the_same(meaning: &str, row: &str) -> bool {
    meaning.strip_prefix("for ").is_some_and(|text| row == text || row.ends_with(&format!(" = {text}")))
}
