//! The same step of two runs, side by side.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::areas::{split_bottom, split_left, split_top};
use super::canvas::Canvas;
use super::layout::GAP;
use super::pane;
use crate::tui::state::{App, Colours, Pane, PaneState, Scene};

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App, colours: &mut Colours) {
    let Some(comparison) = &app.comparison else { return };
    let styler = canvas.styler;
    let (left, right) = split_left(area, area.width.saturating_sub(GAP) / 2, GAP);
    // No pane of this view has the focus, so the focus is given to one that is not drawn here.
    let selected = app
        .pane_state
        .selected
        .iter()
        .filter(|(pane, _)| **pane == Pane::Source)
        .map(|(&pane, &row)| (pane, row))
        .collect();
    let pane_state = PaneState {
        focus: Pane::Aside,
        translated: app.pane_state.translated,
        occurrences: app.pane_state.occurrences,
        selected,
        ..PaneState::default()
    };
    let first_target = canvas.targets.len();
    for ((run, name), column) in
        [app.run(), &comparison.other].into_iter().zip(comparison.names).zip([left, right])
    {
        let scene = Scene::new(run, app.step.min(run.last()), &pane_state, app.settings);
        let (head, rest) = split_top(column, 1);
        let status =
            styler.faint(format!("  step {}, {}", scene.step, scene.recording.status_at(scene.step).name()));
        canvas.line(head, Line::from(vec![styler.accent(format!(" {name}")), status]));
        let (rest, output) = split_bottom(rest, rest.height / 5);
        let (rest, environment) = split_bottom(rest, rest.height * 2 / 5);
        let (source, stack) = split_bottom(rest, rest.height / 4);
        for (which, area) in [
            (Pane::Source, source),
            (Pane::Stack, stack),
            (Pane::Environment, environment),
            (Pane::Output, output),
        ] {
            pane(canvas, area, &scene, which, colours);
        }
    }
    canvas.targets.truncate(first_target);
}
