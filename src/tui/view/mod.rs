//! Drawing. Text is made only for the rows that are on the screen.

mod areas;
mod calls;
mod canvas;
mod compare;
mod dialogue;
mod environment;
mod footer;
mod header;
mod help;
mod hints;
mod lanes;
mod layout;
mod lists;
mod narration;
mod outline;
mod overlays;
#[cfg(any(feature = "harness", feature = "web"))]
pub mod page;
mod plot;
mod projector;
mod prompt;
mod quiz;
mod small_panes;
mod source;
mod stack;
mod store;
mod styler;
mod threads;
mod timeline;
mod values;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

pub use dialogue::dialogue;

use super::state::{App, Colours, Drawn, Mode, Pane, Scene, Target, View};
use areas::{split_bottom, split_top, under_title};
use canvas::{Canvas, DrawnList};
use styler::Text;

pub fn draw(app: &App, buffer: &mut Buffer, mut colours: Colours) -> Drawn {
    let mut canvas = Canvas::new(buffer, app.settings);
    let (header, rest) = split_top(canvas.buffer.area, 1);
    let (rest, footer) =
        split_bottom(rest, u16::from(rest.height > 1 || matches!(app.modes.top(), Mode::Prompt(_))));
    let scene =
        Scene { is_question_open: app.modes.quiz().is_some_and(|quiz| quiz.given.is_none()), ..app.scene() };
    header::draw(&mut canvas, header, app);
    let (view_area, narration_area) = split_bottom(
        rest,
        if app.modes.quiz().is_some() {
            quiz::HEIGHT.min(rest.height * 2 / 3)
        } else {
            narration::height(app, rest)
        },
    );
    let has_panes = scene.has_panes();
    let areas =
        if has_panes { layout::arrange(view_area, &scene, &app.pane_sizes, true) } else { Vec::new() };
    let scene = Scene { areas: &areas, ..scene };
    match app.view {
        _ if has_panes => {
            areas.iter().for_each(|&(which, area)| pane(&mut canvas, area, &scene, which, &mut colours))
        }
        View::Machine | View::Values => {
            projector::draw(&mut canvas, view_area, &scene, &app.pane_sizes, &mut colours)
        }
        View::Compare => compare::draw(&mut canvas, view_area, app, &mut colours),
        View::Calls => pane(&mut canvas, view_area, &scene, Pane::Tree, &mut colours),
        View::Threads => threads::draw(&mut canvas, view_area, &scene),
        View::Plot => plot::draw(&mut canvas, view_area, &scene),
    }
    match app.modes.quiz() {
        Some(quiz) => quiz::draw(&mut canvas, narration_area, quiz, &scene),
        None => {
            let (timeline, narration_area) = split_top(narration_area, 1);
            timeline::draw(&mut canvas, timeline, app);
            narration::draw(&mut canvas, narration_area, app, &scene);
        }
    }
    let furthest = overlays::draw(&mut canvas, rest, app);
    footer::draw(&mut canvas, footer, rest, app);
    Drawn { targets: canvas.targets, areas, furthest, colours }
}

fn pane(canvas: &mut Canvas, area: Rect, scene: &Scene, pane: Pane, colours: &mut Colours) {
    canvas.targets.push((area, Target::Pane(pane)));
    match pane {
        _ if area.is_empty() => {}
        Pane::Source => source::draw(canvas, area, scene, colours, &[]),
        Pane::Stack => stack::draw(canvas, area, scene),
        Pane::Environment => environment::draw(canvas, area, scene),
        Pane::Store => store::draw(canvas, area, scene),
        Pane::Threads => small_panes::threads(canvas, area, scene),
        Pane::Triggers | Pane::Mutable => small_panes::table(canvas, area, scene, pane),
        Pane::Aside => small_panes::aside(canvas, area, scene),
        Pane::Calls => values::calls(canvas, area, scene),
        Pane::Tree => calls::draw(canvas, area, scene, |call| Target::Row(Pane::Tree, call)),
        Pane::Chart => threads::draw(canvas, area, scene),
        Pane::Values => values::draw(canvas, area, scene),
        Pane::Output => small_panes::output(canvas, area, scene),
    }
}

/// Draws a pane's rows in `body`, which is the part of its area that scrolls.
fn rows(
    canvas: &mut Canvas,
    body: Rect,
    scene: &Scene,
    pane: Pane,
    row: impl Fn(usize) -> Vec<Text>,
) -> DrawnList {
    let marked =
        scene.is_focused(pane) && (pane != Pane::Source || scene.pane_state.selected.contains_key(&pane));
    canvas.list(body, &scene.rows(pane), marked, |id| Target::Row(pane, id), row)
}

/// Draws a pane that has only a title and rows.
fn titled(
    canvas: &mut Canvas,
    area: Rect,
    scene: &Scene,
    pane: Pane,
    title: &str,
    row: impl Fn(usize) -> Vec<Text>,
) {
    let shown = rows(canvas, under_title(area), scene, pane, row);
    canvas.pane(area, title, Line::from(canvas.styler.faint(shown.arrows())), scene.is_focused(pane));
}
