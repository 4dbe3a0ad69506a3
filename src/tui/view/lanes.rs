//! A lane for each thread over time: where it ran, waited and woke.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::areas::{split_bottom, split_left, under_title};
use super::canvas::Canvas;
use super::plot::Axis;
use crate::trace::ThreadId;
use crate::trace::run::Lane;
use crate::tui::state::{Pane, Rows, Scene, Target};

pub const TITLE: &str = "Threads over time";
/// A name takes at most this share of the width, in percent.
const NAME_SHARE: usize = 22;
/// The column of the names is as wide as the first so many need.
const NAMES_MEASURED: u32 = 32;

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
    let name = |thread: ThreadId| {
        let chapter = if thread.is_among(scene.recording.counts(scene.recording.last()).threads) {
            scene.recording
        } else {
            run.head()
        };
        if count > 1 { format!(" {}", chapter.profile(thread).name.words) } else { String::new() }
    };
    let longest =
        (0..count.min(NAMES_MEASURED)).map(|at| name(ThreadId::from_index(at)).width()).max().unwrap_or(0);
    let name_width = longest.min(usize::from(body.width) * NAME_SHARE / 100);
    let margin = (digits + name_width) as u16 + 1;
    let (body, foot) = split_bottom(body, 1);
    let axis = Axis::new(scene, body.width.saturating_sub(margin + 1));
    let cell = |thread: ThreadId, column: u16| -> Span<'static> {
        let states = axis.steps(column);
        let repeats = column > 0 && axis.steps(column - 1) == axis.steps(column);
        match run.lane(thread, &states) {
            _ if scene.settings.present && *states.start() > scene.step => styler.plain(" "),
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
            let (number, style) = match thread == scene.thread {
                true => (format!("▶{thread:>0$}", digits - 1), theme.accent),
                false => (format!("{thread:>digits$}"), theme.faint),
            };
            let label = Line::from(styler.span(number + &name(thread), style));
            let mut lane = styler.left_and_right(label, Line::default(), margin.into());
            lane.spans.extend((0..axis.width).map(|column| cell(thread, column)));
            if roomy { vec![Line::default(), lane] } else { vec![lane] }
        },
    );
    canvas.pane(area, TITLE, Line::from(styler.faint(shown.arrows())), scene.pane_state.on_lanes);
    let track = |area: Rect| split_left(split_left(area, margin, 0).1, axis.width, 0).0;
    // The axis follows the last lane.
    let used = (count as usize * if roomy { 2 } else { 1 }).min(body.height.into()) as u16;
    axis.draw(canvas, track(Rect { y: body.y + used, ..foot }), scene.step);
    canvas.targets.push((track(body), Target::Steps(axis.first, axis.last)));
}
