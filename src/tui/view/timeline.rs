//! The timeline: the whole run on one row, with the present step and the marks.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::areas::split_left;
use super::canvas::Canvas;
use crate::trace::Step;
use crate::tui::state::{App, Target};

/// The column in which a step falls, when the steps `0..=last` are spread over `width` columns.
fn column(step: Step, last: Step, width: u16) -> usize {
    (u64::from(step) * u64::from(width.saturating_sub(1)) / u64::from(last.max(Step(1)))) as usize
}

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App) {
    let styler = canvas.styler;
    let run = app.run();
    let last = app.run().last();
    let track = split_left(split_left(area, 0, 1).1, area.width.saturating_sub(2), 0).0;
    let at = |step| column(step, last, track.width);
    // The states that fall in a cell, if any do.
    let states = |cell: usize| {
        let start = |cell: usize| {
            (cell as u64 * u64::from(last.max(Step(1))))
                .div_ceil(u64::from(track.width.max(2) - 1))
                .min(u64::from(last) + 1)
        };
        (start(cell) < start(cell + 1)).then(|| Step(start(cell) as u32)..=Step((start(cell + 1) - 1) as u32))
    };
    let marks: Vec<usize> =
        app.session.bookmarks.iter().filter(|it| app.session.is_here(it)).map(|it| at(it.step)).collect();
    let cell = |cell: usize| {
        if cell == at(app.step) {
            styler.sign("●", "O", styler.theme.accent)
        } else if marks.contains(&cell) {
            styler.sign("◆", "#", styler.theme.notice)
        } else if app.settings.present && cell > at(app.step) {
            // The projector does not show later events.
            styler.sign("─", "-", styler.theme.rule)
        } else if states(cell).is_some_and(|states| run.raises(&states)) {
            styler.sign("×", "x", styler.theme.notice)
        } else if states(cell).is_some_and(|states| run.waits(&states)) {
            styler.sign("•", "o", styler.theme.notice)
        } else if cell < at(app.step) {
            styler.sign("━", "=", styler.theme.accent)
        } else {
            styler.sign("─", "-", styler.theme.rule)
        }
    };
    if !track.is_empty() {
        canvas.line(track, Line::from_iter((0..track.width.into()).map(cell)));
        canvas.targets.push((track, Target::Steps(Step::START, last)));
    }
}
