//! The store pane, with the pinned variables at its top.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::areas::{split_top, under_title};
use super::canvas::Canvas;
use super::environment::says_the_same;
use super::styler::{Text, wrap};
use crate::source::text::grouped;
use crate::trace::{Look, Step, VariableId};
use crate::tui::state::{Garbage, Pane, Scene, Target};

/// A title this wide has room for two counts.
const WIDE: usize = 48;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let styler = canvas.styler;
    let recording = scene.recording;
    let step = scene.step;
    let pane_state = scene.pane_state;
    let store = scene.store();
    let width = usize::from(area.width);
    let count = recording.counts(step).variables;
    let is_changed = |variable: VariableId| {
        step > Step::START
            && Some(recording.variable(step, variable))
                .is_some_and(|it| it.created == step || it.bound == Some(step))
    };
    let line = |variable: VariableId, rows: usize| -> Text {
        let changed = is_changed(variable);
        let name = recording.variable(step, variable).name.to_string();
        let most = (width * rows).saturating_sub(name.chars().count() + 5 + 8 * (rows - 1));
        let text = recording.store_line(step, variable, Look { inline: store.inline, ..scene.look(most) });
        let is_dead = pane_state.garbage != Garbage::Folded
            && scene.reach().is_some_and(|reach| !reach.holds(variable));
        if is_dead && !changed {
            return Line::from(styler.faint(format!("· {text}")));
        }
        let mut line = styler.row(changed, &text);
        if let Some(meaning) = recording.binding(step, variable, Look::line(0)).generated {
            let (own, rest) = text.split_at(name.len());
            let style = line.spans[1].style;
            line.spans.splice(
                1..,
                [
                    styler.span(own, if changed { style.italic() } else { styler.theme.generated }),
                    styler.span(rest, style),
                ],
            );
            // What the variable stands for is added only if the value has left room for it.
            if line.width() + 2 + meaning.chars().count().min(12) <= width && !says_the_same(&meaning, &text)
            {
                line = styler.fit(
                    Line::from([line.spans, vec![styler.faint(format!("  {meaning}"))]].concat()),
                    width,
                );
            }
        }
        line
    };
    let pins = scene.pins();
    let (pinned, body) = split_top(under_title(area), (pins.len() as u16).min(area.height / 2));
    let pin = |&pin: &VariableId| {
        styler.left_and_right(line(pin, 1), Line::from(styler.sign("◆", "#", styler.theme.accent)), width)
    };
    canvas.lines(pinned, pins.iter().map(pin));

    // Long bindings take several rows if the whole store still fits. Otherwise only one that has just changed
    // does.
    let tallest = if pane_state.zoomed { 4 } else { 2 };
    let tall = |variable: usize| wrap(&line(VariableId::at(variable), tallest), width, 4, tallest);
    let heights =
        (0..store.rows.count).filter_map(|at| store.rows.id(at)).map(|variable| tall(variable).len());
    let all_may_wrap = pane_state.zoomed
        || (store.rows.count <= usize::from(body.height) && heights.sum::<usize>() <= body.height.into());
    let focused = scene.is_focused(Pane::Store);
    let shown = canvas.list(
        body,
        &store.rows,
        focused,
        |id| Target::Row(Pane::Store, id),
        |variable| {
            let may_wrap =
                store.rows.count != usize::from(body.height) && is_changed(VariableId::at(variable));
            if all_may_wrap || may_wrap { tall(variable) } else { vec![line(VariableId::at(variable), 1)] }
        },
    );
    if count == 0 {
        canvas.line(body, styler.faint("  (empty)"));
    }
    let filter = pane_state
        .filter
        .as_ref()
        .map(|filter| format!("/{}{}", filter.text, if filter.is_complete(recording) { "" } else { "…" }));
    // What has been collected was unreachable, and can no longer be listed.
    let collected = recording.counts(step).collected;
    let unreachable = store.unreachable as u64;
    let dead = match (collected, unreachable) {
        (0, 0) => None,
        (_, 0) => Some(format!("+ {} collected", grouped(collected))),
        (0, _) => Some(format!("+ {unreachable} unreachable")),
        _ => Some(format!("+ {} unreachable", grouped(collected + unreachable))),
    };
    let garbage = match (&pane_state.reach, pane_state.garbage, dead) {
        (Some(reach), ..) if !reach.is_complete() => Some(format!("reached {}…", reach.visited)),
        (_, Garbage::Dimmed, dead) => {
            Some(format!("· is garbage {}", dead.unwrap_or_default()).trim_end().to_owned())
        }
        (.., Some(dead)) if store.folded > 0 && width >= WIDE => {
            Some(format!("{dead}, {} folded", store.folded))
        }
        (.., dead) => dead.or((store.folded > 0).then(|| format!("+ {} folded", store.folded))),
    };
    let aside: Vec<String> = [filter, garbage, Some(shown.arrows().to_owned())]
        .into_iter()
        .flatten()
        .filter(|part| !part.is_empty())
        .collect();
    canvas.pane(area, recording.vocabulary().store, Line::from(styler.faint(aside.join(" "))), focused);
}
