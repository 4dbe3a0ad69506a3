//! The tree of all calls, with their results.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use super::areas::under_title;
use super::canvas::Canvas;
use super::styler::{Styler, Text};
use crate::source::text::{counted, cut};
use crate::trace::raising::ending_of_call;
use crate::tui::state::{Calls, Outcome, Scene, Target};

/// A call at a deeper level is indented no further. Its row says how deep the stack is.
const DEEPEST_LEVEL: u32 = 11;

/// In a narrower pane, the values need the room more than the words "last call".
const ROOMY: usize = 60;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene, target: impl Fn(usize) -> Target) {
    let styler = canvas.styler;
    let calls = scene.tree();
    let body = under_title(area);
    let shown = canvas.list(body, &calls.rows(), true, target, |call| {
        vec![row(styler, scene, &calls, call as u32, area.width.into())]
    });
    if calls.tree.count() == 0 && calls.tree.scanned == scene.run.last() {
        canvas.line(body, styler.faint("  There are none."));
    }
    let title = match scene.run.states(calls.tree.chapter).into_inner() {
        _ if scene.run.chapter_count() == 1 => {
            format!("Calls · {} in {}", calls.tree.count(), counted(calls.tree.scanned.0 as usize, "step"))
        }
        (first, last) => format!("Calls · the long ones, and all of steps {} to {last}", first + 1),
    };
    canvas.pane(area, &title, Line::from(styler.faint(shown.arrows())), true);
}

fn row(styler: Styler, scene: &Scene, calls: &Calls, call: u32, width: usize) -> Text {
    let recording = scene.recording;
    let step = calls.tree.step(call);
    let known = scene.pane_state.call_texts.get(&step);
    let is_here = scene.run.chapter_of(step) == calls.tree.chapter;
    let made = is_here.then(|| recording.transition(step)).or(known.map(|known| known.transition));
    let level = calls.tree.level(call).filter(|&level| level <= DEEPEST_LEVEL);
    let deep = made.filter(|_| level.is_none()).map(|made| format!("({} deep) ", made.depth));
    let sign = match calls.is_open(call) {
        true => "▾",
        false if calls.tree.has_children(call) => "▸",
        false => " ",
    };
    let indent = "  ".repeat(level.unwrap_or(DEEPEST_LEVEL) as usize);
    let lead = format!("{indent}{}{sign} ", deep.unwrap_or_default());
    let last = if calls.tree.is_last_call(call) && width >= ROOMY { "last call, " } else { "" };
    let thread = made
        .filter(|_| scene.run.head().recorded().uses.threads)
        .map(|made| format!("{}, ", cut(&scene.run.head().name(made.thread), width / 4)));
    let place = format!("{last}{}step {step} ", thread.unwrap_or_default());
    let room = width.saturating_sub(lead.chars().count() + place.chars().count() + 3);
    let outcome = match known {
        Some(known) => known.outcome.clone(),
        None => is_here.then(|| outcome(scene, calls, call, room)).flatten(),
    };
    let (outcome, style) = match outcome {
        Some(Outcome::Result(value)) => (format!(" = {}", cut(&value, room * 2 / 5)), Style::new()),
        Some(Outcome::Raised(text)) => (format!(" {text}"), styler.theme.notice),
        None => (String::new(), Style::new()),
    };
    let room = room.saturating_sub(outcome.chars().count()).max(room / 4);
    let text = match is_here {
        true => recording.heading(recording.last(), step, room),
        false => cut(known.map_or("…", |known| &known.heading), room).into_owned(),
    };
    // A call that is still to come is dimmed.
    let spans = if step > scene.step {
        vec![styler.faint(lead), styler.faint(text), styler.faint(outcome)]
    } else {
        vec![styler.faint(lead), styler.plain(text), styler.span(outcome, style)]
    };
    styler.left_and_right(
        styler.with_signs(call == calls.current, false, spans),
        Line::from(styler.faint(place)),
        width,
    )
}

/// How a call of the chapter on show ends. The text takes only a part of `room`, and leaves the rest for the
/// call.
fn outcome(scene: &Scene, calls: &Calls, call: u32, room: usize) -> Option<Outcome> {
    let recording = scene.recording;
    match calls.tree.ended_by(call) {
        Some(raise) if scene.run.chapter_of(raise) != calls.tree.chapter => None,
        Some(raise) => Some(Outcome::Raised(ending_of_call(
            recording,
            recording.raised(raise)?,
            calls.tree.under(call),
            room * 2 / 3,
        ))),
        None => Some(Outcome::Result(recording.returned(calls.tree.step(call), room * 2 / 5)?.value)),
    }
}
