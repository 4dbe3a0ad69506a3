//! The panes that are plain lists: threads, τ, μ, the commentary and the output.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::canvas::Canvas;
use super::styler::wrap;
use super::titled;
use crate::source::Assured;
use crate::source::text::cut;
use crate::trace::notation::doing;
use crate::trace::{Step, Table, ThreadId};
use crate::tui::state::{Pane, Scene};

/// A thread's name is shortened to make room for what the thread is doing, but not below this length.
const SHORTEST_NAME: usize = 10;

pub fn threads(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let styler = canvas.styler;
    let recording = scene.recording;
    let step = scene.step;
    titled(canvas, area, scene, Pane::Threads, "Threads", |row| {
        let thread = ThreadId::from_index(row as u32);
        let activity = recording.thread(step, thread).activity;
        let changed = step > Step::START
            && (!thread.is_among(recording.counts(step - 1).threads)
                || recording.thread(step - 1, thread).activity != activity);
        let doing = doing(recording, step, thread);
        let room = usize::from(area.width).saturating_sub(doing.chars().count() + 7).max(SHORTEST_NAME);
        let name = recording.profile(thread).name.words;
        let mut line = styler.row(changed, format!("{thread} {} {doing}", cut(&name, room)));
        line.spans[0] = styler.span(
            [[" ", "▶"][usize::from(thread == scene.thread)], [" ", "*"][usize::from(changed)]].concat(),
            if changed { styler.theme.changed } else { styler.theme.accent },
        );
        vec![if activity.is_over() && !changed { line.style(styler.theme.faint) } else { line }]
    });
}

pub fn table(canvas: &mut Canvas, area: Rect, scene: &Scene, pane: Pane) {
    let styler = canvas.styler;
    let words = scene.recording.vocabulary();
    let (table, title) = if pane == Pane::Triggers {
        (Table::Triggers, words.triggers)
    } else {
        (Table::Mutable, words.mutable)
    };
    titled(canvas, area, scene, pane, title, |id| {
        let entry =
            scene.recording.entry(scene.step, table, id as u32, scene.look(usize::from(area.width) * 2));
        let changed = (entry.written == scene.step && scene.step > Step::START)
            || (table == Table::Mutable && scene.changes.mutable.contains(&(id as u32)));
        wrap(&styler.row(changed, entry.line()), area.width.into(), 4, 2)
    });
}

pub fn aside(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let styler = canvas.styler;
    let lines = if scene.is_question_open {
        vec!["Hidden until you answer.".to_owned()]
    } else {
        scene.recording.aside(scene.step)
    };
    titled(
        canvas,
        area,
        scene,
        Pane::Aside,
        scene
            .recording
            .vocabulary()
            .aside
            .assured("this pane is drawn only if the language names it")
            .unwrap_or_default(),
        |row| {
            lines.get(row).map_or_else(Vec::new, |line| {
                wrap(&Line::from(styler.plain(format!("  {line}"))), area.width.into(), 6, area.height.into())
            })
        },
    );
}

pub fn output(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let styler = canvas.styler;
    let recording = scene.recording;
    let step = scene.step;
    let width = usize::from(area.width);
    let tallest = usize::from(area.height / 2).max(1);
    titled(canvas, area, scene, Pane::Output, recording.vocabulary().output, |row| {
        let line = recording.output(step, row, width * tallest);
        let changed = line.step == step || recording.output(step - 1, row, width * tallest).text != line.text;
        wrap(&styler.row(changed, line.text), width, 4, tallest)
    });
}
