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

/// What happens in a stretch of the run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Incident {
    Raise,
    Wait,
}

/// What happens in the states that fall in one of `width` cells. The projector does not show later events.
pub fn incident(app: &App, cell: usize, width: u16) -> Option<Incident> {
    let run = app.run();
    let last = run.last();
    let start = |cell: usize| {
        (cell as u64 * u64::from(last.max(Step(1))))
            .div_ceil(u64::from(width.max(2) - 1))
            .min(u64::from(last) + 1)
    };
    if start(cell) == start(cell + 1) || (app.settings.present && cell > column(app.step, last, width)) {
        return None;
    }
    let states = Step(start(cell) as u32)..=Step((start(cell + 1) - 1) as u32);
    run.raises(&states).then_some(Incident::Raise).or_else(|| run.waits(&states).then_some(Incident::Wait))
}

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App) {
    let styler = canvas.styler;
    let last = app.run().last();
    let track = split_left(split_left(area, 0, 1).1, area.width.saturating_sub(2), 0).0;
    let at = |step| column(step, last, track.width);
    let marks: Vec<usize> =
        app.session.bookmarks.iter().filter(|it| app.session.is_here(it)).map(|it| at(it.step)).collect();
    let cell = |cell: usize| match incident(app, cell, track.width) {
        _ if cell == at(app.step) => styler.sign("●", "O", styler.theme.accent),
        _ if marks.contains(&cell) => styler.sign("◆", "#", styler.theme.notice),
        Some(Incident::Raise) => styler.sign("×", "x", styler.theme.notice),
        Some(Incident::Wait) => styler.sign("•", "o", styler.theme.notice),
        None if cell < at(app.step) => styler.sign("━", "=", styler.theme.accent),
        None => styler.sign("─", "-", styler.theme.rule),
    };
    if !track.is_empty() {
        canvas.line(track, Line::from_iter((0..track.width.into()).map(cell)));
        canvas.targets.push((track, Target::Steps(Step::START, last)));
    }
}
