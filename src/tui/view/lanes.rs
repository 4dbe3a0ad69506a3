//! A lane for each thread over time: where it ran, waited and woke.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::areas::{split_bottom, split_left, under_title};
use super::canvas::Canvas;
use super::plot::Axis;
use crate::trace::ThreadId;
use crate::trace::run::Lane;
use crate::tui::state::{Pane, Rows, Scene, Target};

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let styler = canvas.styler;
    let run = scene.run;
    let theme = canvas.styler.theme;
    let [runs, ready, waits, sleeps, wakes, fails] = [
        styler.sign("█", "#", theme.accent),
        styler.sign("─", "-", theme.faint),
        styler.sign("░", ".", theme.changed),
        styler.sign("z", "z", theme.faint),
        styler.sign("◆", "!", theme.changed),
        styler.sign("×", "x", theme.changed),
    ];
    let key = [
        (&runs, "runs"),
        (&ready, "runnable"),
        (&waits, "waits"),
        (&wakes, "woken"),
        (&sleeps, "sleeps"),
        (&fails, "failed"),
    ];
    let (body, legend) = split_bottom(under_title(area), 1);
    canvas.line(
        legend,
        Line::from_iter(
            key.iter().flat_map(|&(sign, word)| {
                [styler.plain("  "), sign.clone(), styler.faint(format!(" {word}"))]
            }),
        ),
    );

    let count = run.head().counts(run.last()).threads;
    let digits = count.to_string().len() + 2;
    let (body, foot) = split_bottom(body, 1);
    let axis = Axis::new(scene, body.width.saturating_sub(digits as u16 + 2));
    let cell = |thread: ThreadId, column: u16| -> Span<'static> {
        let states = axis.steps(column);
        let repeats = column > 0 && axis.steps(column - 1) == axis.steps(column);
        match run.lane(thread, &states) {
            Lane::Fails => fails.clone(),
            Lane::Runs => runs.clone(),
            Lane::Wakes if !repeats => wakes.clone(),
            Lane::Wakes | Lane::Ready => ready.clone(),
            Lane::Waits => waits.clone(),
            Lane::Sleeps => sleeps.clone(),
            Lane::Absent => styler.plain(" "),
        }
    };
    let roomy = count as usize * 2 <= body.height.into();
    let rows = Rows::counted(count as usize, scene.thread.index() as usize);
    let shown = canvas.list(
        body,
        &rows,
        false,
        |row| Target::Row(Pane::Threads, row),
        |row| {
            let thread = ThreadId::from_index(row as u32);
            let name = if thread == scene.thread {
                styler.accent(format!("▶{thread:>0$} ", digits - 1))
            } else {
                styler.faint(format!("{thread:>digits$} "))
            };
            let lane =
                Line::from_iter([name].into_iter().chain((0..axis.width).map(|column| cell(thread, column))));
            if roomy { vec![Line::default(), lane] } else { vec![lane] }
        },
    );
    canvas.pane(area, "Threads over time", Line::from(styler.faint(shown.arrows())), false);
    let track = |area: Rect| split_left(split_left(area, digits as u16 + 1, 0).1, axis.width, 0).0;
    // The axis follows the last lane.
    let used = (count as usize * if roomy { 2 } else { 1 }).min(body.height.into()) as u16;
    axis.draw(canvas, track(Rect { y: body.y + used, ..foot }), scene.step);
    canvas.targets.push((track(body), Target::Steps(axis.first, axis.last)));
}
