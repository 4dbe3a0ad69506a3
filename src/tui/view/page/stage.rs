//! The parts of each view, and where they stand beside the editor.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::editor;
use super::parts::{Content, Part, Plane};
use crate::trace::chart::blocked_lines;
use crate::trace::drawing;
use crate::tui::state::{App, Colours, Drawing, Mode, Overlay, Pane, Scene, View};
use crate::tui::view::areas::split_bottom;
use crate::tui::view::{
    compare, help, lanes, layout, overlays, pane, plot, projector, prompt, quiz, threads,
};

/// With fewer columns than this, the panes stand under each other.
const LEAST_WIDTH: u16 = 64;
/// The page scrolls the picture of the values, so nothing is left out of it for lack of rows.
const ROWS_FOR_VALUES: u16 = 2000;
/// What stands under the other parts has at most this many rows.
const ROWS_BELOW: u16 = 12;

/// The room for the parts, in characters.
#[derive(Clone, Copy)]
pub struct Room {
    pub area: Rect,
    /// Whether the editor is shown beside them.
    pub has_editor: bool,
}

/// These layouts draw the source themselves.
pub fn takes_window(app: &App) -> bool {
    let has_zoomed_source =
        app.pane_state.zoomed && app.pane_state.focus == Pane::Source && app.scene().has_panes();
    app.settings.present || app.view == View::Compare || has_zoomed_source
}

pub fn arrange(Room { area, has_editor }: Room, app: &App, scene: &Scene) -> Vec<(Pane, Rect)> {
    if !scene.has_panes() {
        return Vec::new();
    }
    let has_source = !has_editor || takes_window(app) || !editor::has_the_text(scene);
    if app.pane_state.zoomed || (area.width >= LEAST_WIDTH && area.height >= layout::LEAST_HEIGHT) {
        return layout::arrange(area, scene, &app.pane_sizes, has_source);
    }
    let mut panes = scene.panes();
    panes.retain(|&pane| pane != Pane::Source || has_source);
    // The user must see the output and the picture without scrolling.
    panes.sort_by_key(|&pane| (pane != Pane::Output, pane != Pane::Source, pane != Pane::Values));
    layout::stack(area, scene, &app.pane_sizes, &panes)
}

pub fn with_room_to_scroll(areas: &[(Pane, Rect)]) -> Vec<(Pane, Rect)> {
    let roomy = |&(pane, area): &(Pane, Rect)| {
        (pane, if pane == Pane::Values { Rect { height: ROWS_FOR_VALUES, ..area } } else { area })
    };
    areas.iter().map(roomy).collect()
}

/// Draws the view, or what is open over it. Returns how far the text of that can be scrolled.
pub fn draw(
    plane: &mut Plane,
    room: Room,
    areas: &[(Pane, Rect)],
    app: &App,
    scene: &Scene,
    colours: &mut Colours,
) -> usize {
    let area = room.area;
    if let Some(overlay) = app.modes.overlay() {
        return draw_overlay(plane, area, app, overlay);
    }
    for &(which, area) in areas {
        match which {
            Pane::Values => draw_values(plane, area, scene),
            _ => plane
                .add_scrolling(area, Some(which), |canvas, area| pane(canvas, area, scene, which, colours)),
        }
    }
    // On a web page, Oz's name for the output seems to mean the web browser.
    let hint = Line::from(plane.styler().faint("your program's output"));
    plane
        .parts
        .iter_mut()
        .filter(|part| part.pane == Some(Pane::Output))
        .for_each(|part| part.aside = hint.clone());
    match app.view {
        _ if scene.has_panes() => {}
        View::Machine | View::Values => {
            plane.add(area, |canvas, area| projector::draw(canvas, area, scene, &app.pane_sizes, colours))
        }
        View::Compare => plane.add(area, |canvas, area| compare::draw(canvas, area, app, colours)),
        View::Calls => plane.add_scrolling(area, Some(Pane::Tree), |canvas, area| {
            pane(canvas, area, scene, Pane::Tree, colours)
        }),
        View::Threads => draw_threads(plane, area, scene),
        View::Plot => plane.add(area, |canvas, area| plot::draw(canvas, area, scene)),
    }
    0
}

fn draw_overlay(plane: &mut Plane, area: Rect, app: &App, overlay: &Overlay) -> usize {
    let styler = plane.styler();
    let width = usize::from(area.width);
    let mut furthest = 0;
    match overlay {
        Overlay::Text { title, lines, .. } => {
            plane.add_prose(area, title, overlays::message_lines(styler, lines, width))
        }
        Overlay::Help { .. } => {
            plane.add_prose(area, "Help", help::lines(styler, width, app.settings.front_end))
        }
        Overlay::Value { .. } => plane.add(area, |canvas, area| furthest = overlays::draw(canvas, area, app)),
        Overlay::List { .. } | Overlay::Calls | Overlay::Palette { .. } => {
            plane.add_scrolling(area, None, |canvas, area| furthest = overlays::draw(canvas, area, app))
        }
    }
    furthest
}

fn draw_values(plane: &mut Plane, area: Rect, scene: &Scene) {
    let styler = plane.styler();
    let Drawing { lines, stream_lines, rows, .. } = scene.values();
    let stream = |line: &drawing::Line| {
        (
            u16::MAX,
            styler.with_signs(false, line.row.is_changed(), styler.styled_row(scene.recording, &line.row)),
        )
    };
    let selected = lines.get(rows.cursor).filter(|_| scene.pane_state.selected.contains_key(&Pane::Values));
    let content = Content::Values {
        thread: scene.thread,
        frame: scene.frame_position(),
        since: scene.since(),
        opened: scene.pane_state.opened.clone(),
        selected: selected
            .and_then(|line| Some(scene.recording.structure(scene.step, line.datum?, 0).identity)),
        words: lines[stream_lines..].iter().map(|line| line.row.text() + "\n").collect(),
    };
    plane.parts.push(Part {
        area,
        pane: Some(Pane::Values),
        title: "Values".to_owned(),
        aside: Line::from(styler.faint(if lines.is_empty() {
            "none yet"
        } else {
            "Step goes to the next change"
        })),
        is_focused: scene.is_focused(Pane::Values),
        rows: lines[..stream_lines].iter().map(stream).collect(),
        content,
        ..Part::default()
    });
}

fn draw_threads(plane: &mut Plane, area: Rect, scene: &Scene) {
    let plan = scene.chart();
    let has_chart = plan.usual_height() > 0;
    let wanted = scene.run.head().counts(scene.run.last()).threads as usize + threads::LANES_FRAME;
    let lanes_height = match usize::from(area.height) {
        all if !has_chart => all,
        all if scene.is_on_lanes() => wanted.min(all * 3 / 4),
        _ if scene.settings.present => 0,
        all if wanted <= all / 3 || plan.extent(scene.run.last()).is_some() => wanted.min(all / 3),
        _ => 1,
    };
    let (rest, lanes_area) = split_bottom(area, lanes_height as u16);
    let deadlock = blocked_lines(plan.deadlock());
    let deadlock_height =
        if deadlock.is_empty() { 0 } else { (deadlock.len() as u16 + 1).min(rest.height / 2) };
    let (chart_area, deadlock_area) = split_bottom(rest, deadlock_height);
    let content = Content::Chart {
        has_future: scene.shows_future(),
        cursor: scene.chart_rows(&plan).cursor,
        is_selected: scene.pane_state.selected.contains_key(&Pane::Chart),
    };
    plane.parts.extend(has_chart.then(|| Part {
        area: chart_area,
        pane: Some(Pane::Chart),
        title: threads::TITLE.to_owned(),
        is_focused: !scene.is_on_lanes(),
        content,
        ..Part::default()
    }));
    plane.add(deadlock_area, |canvas, area| threads::draw_deadlock(canvas, area, &deadlock));
    let first = plane.parts.len();
    plane.add(lanes_area, |canvas, area| match area.height {
        1 => drop(canvas.pane(area, lanes::TITLE, Line::from(canvas.styler.faint("click to show")), false)),
        _ => lanes::draw(canvas, area, scene),
    });
    plane.parts[first..].iter_mut().for_each(|part| part.pane = Some(Pane::Threads));
}

pub fn draw_below(plane: &mut Plane, room: Room, app: &App, scene: &Scene) {
    let area = Rect { height: ROWS_BELOW, ..room.area };
    match app.modes.top() {
        Mode::Prompt(own) if let Some(reply) = &own.reply => {
            plane.add(area, |canvas, area| prompt::draw_reply(canvas, area, reply, app))
        }
        Mode::Quiz(own) => plane.add(area, |canvas, area| quiz::draw(canvas, area, own, scene)),
        _ => {}
    }
}
