//! The stack pane: the frames of the thread on show under their calls, then other threads' if there is room.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::areas::{split_top, under_title};
use super::canvas::Canvas;
use super::styler::{Styler, Text, wrap};
use crate::source::text::{counted, squeezed};
use crate::trace::notation::{doing, pushed};
use crate::trace::{Activity, Frame, HOLE, Layout, Step, ThreadId};
use crate::tui::state::{Pane, Rows, Scene, Target};

/// Another thread needs a title, a call and a frame.
const LEAST_ROWS: u16 = 3;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let mut rest = draw_thread(canvas, area, scene, scene.thread);
    let mut others = scene.recording.live_threads(scene.step).filter(|&thread| thread != scene.thread);
    while rest.height >= LEAST_ROWS
        && let Some(thread) = others.next()
    {
        rest = draw_thread(canvas, rest, scene, thread);
    }
}

/// Draws the stack of one thread. Returns the area that is left under it.
fn draw_thread(canvas: &mut Canvas, area: Rect, scene: &Scene, thread: ThreadId) -> Rect {
    let styler = canvas.styler;
    let recording = scene.recording;
    let step = scene.step;
    let width = usize::from(area.width);
    let selected = thread == scene.thread;
    let activity = recording.thread(step, thread).activity;
    let focused = selected && scene.is_focused(Pane::Stack);
    let depth = recording.thread(step, thread).depth();

    let body = under_title(area);
    let (count, discarded) = scene.discarded(thread);
    let room = usize::from(body.height).saturating_sub(depth.min(usize::from(body.height) / 3).max(1));
    let mut gone: Vec<Text> = discarded
        .take(room)
        .map(|frame| {
            row(styler, scene, frame, styler.sign("✗ ", "x ", styler.theme.changed), width)
                .style(styler.theme.faint.crossed_out())
        })
        .collect();
    if count > room && gone.pop().is_some() {
        gone.push(Line::from(styler.span(
            format!("✗ {} discarded", counted(count - gone.len(), "more frame")),
            styler.theme.changed,
        )));
    }
    let (above, body) = split_top(body, gone.len() as u16);
    canvas.lines(above, gone);

    let pushed = pushed(recording, step, thread);
    let rows = Rows::counted(depth, if selected { scene.frame_position() } else { 0 });
    let first = rows.cursor.saturating_sub(body.height.into());
    let frames: Vec<Frame> =
        recording.stack(step, thread).skip(first).take(2 * usize::from(body.height) + 2).collect();
    // A stack with no call on it needs no headings.
    let has_calls = frames.iter().any(|&frame| recording.frame(frame).call != Step::TOP_LEVEL) || first > 0;
    let shown = canvas.headed_list(
        body,
        &rows,
        focused,
        |position| Target::Frame(thread, position),
        |position| {
            let Some(&frame) = frames.get(position.wrapping_sub(first)) else { return (None, Vec::new()) };
            let call = recording.frame(frame).call;
            let above = position.checked_sub(first + 1).map(|at| frames[at]);
            let title =
                (has_calls && above.is_none_or(|above| recording.frame(above).call != call)).then(|| {
                    let style =
                        if call == Step::TOP_LEVEL { styler.theme.faint } else { styler.theme.strong };
                    Line::from(styler.span(recording.present_heading(step, call, width), style))
                });
            let sign = match (position, position < pushed) {
                (0, new) => styler.span(
                    if new { "▶*" } else { "▶ " },
                    if new { styler.theme.changed } else { styler.theme.accent },
                ),
                (_, new) => styler.span(if new { " *" } else { "  " }, styler.theme.changed),
            };
            match focused && position == rows.cursor && !scene.hides(frame) {
                true => (
                    title,
                    selected_frame(styler, scene, frame, sign, split_top(body, u16::from(has_calls)).1),
                ),
                false => (title, vec![row(styler, scene, frame, sign, width)]),
            }
        },
    );
    if depth == 0 {
        canvas.line(body, styler.faint("  (empty)"));
    }
    let title = match recording.recorded().uses.threads {
        true if width < 36 || !selected => format!("Thread {thread}"),
        true => format!("{} · thread {thread}", recording.vocabulary().stack),
        false => recording.vocabulary().stack.to_owned(),
    };
    let aside = match activity {
        Activity::Waiting(_) if (36..48).contains(&width) && selected => {
            styler.span(activity.name(), styler.theme.changed)
        }
        Activity::Waiting(_) | Activity::Sleeping | Activity::Failed => {
            styler.span(doing(recording, step, thread), styler.theme.changed)
        }
        _ if depth > 1 => styler.faint(format!("{depth} deep {}", shown.arrows()).trim_end()),
        _ => styler.plain(""),
    };
    canvas.pane(area, &title, Line::from(aside), focused);
    split_top(shown.rest, u16::from(depth == 0)).1
}

fn row(
    styler: Styler,
    scene: &Scene,
    frame: Frame,
    sign: ratatui::text::Span<'static>,
    width: usize,
) -> Text {
    let recording = scene.recording;
    let info = scene.recording.frame(frame);
    if scene.hides(frame) {
        let call =
            recording.sources().text(info.site).split_whitespace().take(20).collect::<Vec<_>>().join(" ");
        return Line::from(vec![sign, styler.faint(format!("in the library, for {call}"))]);
    }
    let (text, name) = recording.written(scene.step, frame, scene.look(width * 2));
    let text = styler.code(recording, &squeezed(&text, width.saturating_sub(name.chars().count() + 3), HOLE));
    styler.left_and_right(Line::from([vec![sign], text].concat()), Line::from(styler.faint(name)), width)
}

/// The selected frame, with as much of its statement as fits.
fn selected_frame(
    styler: Styler,
    scene: &Scene,
    frame: Frame,
    sign: ratatui::text::Span<'static>,
    body: Rect,
) -> Vec<Text> {
    let recording = scene.recording;
    let width = usize::from(body.width);
    let height = usize::from(body.height);
    let look = scene.look(width * height * 3);
    let (indented, name) = recording.written(scene.step, frame, look.with_layout(Layout::Indented));
    let text = if indented.lines().count() < height {
        indented
    } else {
        recording.written(scene.step, frame, look).0
    };
    let name = Line::from(styler.faint(name));
    let lines = text.lines().flat_map(|line| {
        wrap(&Line::from(styler.code(recording, line)), width.saturating_sub(name.width() + 3), 2, height)
    });
    let with_margins = |(index, line): (usize, Text)| match index {
        0 => {
            styler.left_and_right(Line::from([vec![sign.clone()], line.spans].concat()), name.clone(), width)
        }
        _ => Line::from([vec![styler.plain("  ")], line.spans].concat()),
    };
    lines.take(height).enumerate().map(with_margins).collect()
}
