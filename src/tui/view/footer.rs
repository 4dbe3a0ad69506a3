//! The bottom line: a question, a message, or the keys that fit the moment.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::areas::split_left;
use super::canvas::Canvas;
use super::styler::{Styler, Text};
use crate::trace::seek::Direction::{Back, Forward};
use crate::trace::{Status, Step};
use crate::tui::keys;
use crate::tui::state::{Action, App, Mode, MoveTo, Pane, Target, View, WaitEnd};

/// The footer offers the outline for a file with more lines than this.
const LONG_FILE: usize = 40;

/// Draws the footer. A prompt may also cover the bottom of `above`.
pub fn draw(canvas: &mut Canvas, area: Rect, above: Rect, app: &App) {
    let styler = canvas.styler;
    let keys: &[(&str, &str)] = match (app.modes.top(), app.progress(), &app.message) {
        (Mode::Prompt(prompt), ..) => return super::prompt::draw(canvas, area, above, prompt, app),
        (_, Some(progress), _) => {
            return canvas.line(
                area,
                vec![
                    styler.span(format!(" {progress}…"), styler.theme.notice),
                    styler.faint("   Esc cancels"),
                ],
            );
        }
        (_, _, Some(message)) => {
            return canvas.line(area, styler.span(format!(" {message}"), styler.theme.notice));
        }
        (Mode::Overlay(overlay), ..) => super::overlays::hints(overlay),
        (Mode::Quiz(quiz), ..) if quiz.given.is_none() && quiz.asked().typed => {
            &[("Enter", "answer"), ("Tab", "pane"), ("k", "kernel"), ("Esc", "end the round")]
        }
        (Mode::Quiz(quiz), ..) if quiz.given.is_none() => {
            &[("1-4", "answer"), ("Tab", "pane"), ("k", "kernel"), ("Esc", "end the round")]
        }
        (Mode::Quiz(_), ..) => &[("→", "next question"), ("Esc", "end the round")],
        (Mode::Stepping | Mode::Busy(_), ..) => return draw_likely_keys(canvas, area, app),
    };
    canvas.line(area, hints(styler, keys));
}

pub fn hints(styler: Styler, keys: &[(&str, &str)]) -> Text {
    Line::from_iter(keys.iter().flat_map(|(key, word)| hint(styler, key, word).spans))
}

fn hint(styler: Styler, key: &str, word: &str) -> Text {
    Line::from(vec![styler.accent(format!(" {key}")), styler.faint(format!(" {word} "))])
}

/// The actions that the user is likely to want in this state, the most useful first.
fn likely_actions(app: &App) -> Vec<(Action, &'static str)> {
    let recording = app.recording();
    let scene = app.scene();
    let pane_state = &app.pane_state;
    let view = app.view;
    let go = |move_to| Action::Go(move_to, Forward);
    let status = recording.status_at(app.step);
    let present = app.settings.present;
    let woken =
        scene.suspension().filter(|_| !present).map(|index| app.wait_end(index) != WaitEnd::StillWaiting);
    let runs = status == Status::Running;
    let in_call = scene.frame().is_some_and(|frame| recording.frame(frame).call != Step::TOP_LEVEL);
    let has_panes = scene.has_panes();
    let is_on_chart = view == View::Threads && !scene.is_on_lanes();
    let focus = |panes: &[Pane]| has_panes && panes.contains(&pane_state.focus);
    let suspends = recording.suspensions_until(app.step) < app.run().head().recorded().suspensions.end;
    let is_notebook = recording.vocabulary().translation.is_some()
        && (app.host.options().chooses_part() || recording.sources().files()[0].line_count() > LONG_FILE);
    let all = [
        (true, go(MoveTo::Step), if view == View::Values { "next change" } else { "step" }),
        (is_notebook && !present && (app.step == Step::START || !runs), Action::Outline, "outline"),
        (view == View::Compare, Action::Difference, "first difference"),
        (view == View::Calls, Action::Open, "go there"),
        (view == View::Calls, Action::Zoom, "fold"),
        (view == View::Calls, Action::Bound, "result"),
        (woken == Some(true), Action::Woken, "waking"),
        (is_on_chart && !present, Action::Select(Forward), "row"),
        (is_on_chart && pane_state.selected.contains_key(&Pane::Chart), Action::Open, "go there"),
        (view == View::Plot || (view == View::Threads && !is_on_chart), Action::Zoom, "zoom"),
        (
            woken == Some(false) || !matches!(status, Status::Running | Status::Finished),
            Action::Explain,
            "why",
        ),
        (woken == Some(false), Action::Feed, "feed"),
        (
            focus(&[Pane::Stack, Pane::Environment, Pane::Store, Pane::Values, Pane::Output]),
            Action::Open,
            "open",
        ),
        (focus(&[Pane::Environment, Pane::Store, Pane::Values]), Action::Bound, "bound at"),
        (
            focus(&[Pane::Source]) && pane_state.selected.contains_key(&Pane::Source),
            Action::Breakpoint,
            "breakpoint",
        ),
        (
            focus(&[Pane::Source]) && pane_state.selected.contains_key(&Pane::Source),
            Action::RunHere,
            "run to here",
        ),
        (runs && !pane_state.breakpoints.is_empty(), go(MoveTo::Breakpoint), "continue"),
        (runs && app.search.is_some(), go(MoveTo::Match), "next match"),
        (!app.session.bookmarks.is_empty(), go(MoveTo::Bookmark), "bookmark"),
        (!runs, Action::Go(MoveTo::Edge, Back), "start"),
        (present && runs, Action::Play, "play"),
        (
            present && view == View::Machine && recording.vocabulary().environment.is_some(),
            Action::Notation,
            "notation",
        ),
        (present, Action::Present, "leave"),
        (runs && !present, go(MoveTo::Statement), "statement"),
        (is_notebook && !present && app.step > Step::START && runs, Action::Outline, "outline"),
        (suspends && !present, go(MoveTo::Suspension), "suspension"),
        (runs && in_call && !present, go(MoveTo::Out), "out"),
        (has_panes && !present, Action::Focus(Forward), "pane"),
        (runs && !present, go(MoveTo::Over), "over"),
        (
            recording.vocabulary().translation.is_some() && (has_panes || view == View::Compare),
            Action::Translation,
            "kernel",
        ),
        (!present, Action::Search, "search"),
    ];
    all.into_iter().filter(|&(fits, ..)| fits).map(|(_, action, word)| (action, word)).collect()
}

/// Draws as many of the likely keys as fit. The keys for the list of actions, the help and quitting are
/// always on the right.
fn draw_likely_keys(canvas: &mut Canvas, area: Rect, app: &App) {
    let styler = canvas.styler;
    let mut rest = area;
    let text = |action: Action, word| match action {
        Action::Go(MoveTo::Step, _) => hint(styler, "←→", word),
        _ => hint(styler, &keys::name(action), word),
    };
    let put = |canvas: &mut Canvas, own: Rect, action: Action, line: Text| {
        canvas.targets.push((own, Target::Action(action)));
        // This one hint names two keys, and its first arrow leads back.
        if action == Action::Go(MoveTo::Step, Forward) {
            let arrow = split_left(own, styler.plain(" ←").width() as u16, 0).0;
            canvas.targets.push((arrow, Target::Action(action.reversed())));
        }
        canvas.line(own, line);
    };
    for (action, word) in [(Action::Quit, "quit"), (Action::Help, "help"), (Action::Palette, "actions")] {
        let line = text(action, word);
        if line.width() < rest.width.into() {
            let own;
            (rest, own) = split_left(rest, rest.width - line.width() as u16, 0);
            put(canvas, own, action, line);
        }
    }
    for (action, word) in likely_actions(app) {
        let line = text(action, word);
        if line.width() <= rest.width.into() {
            let own;
            (own, rest) = split_left(rest, line.width() as u16, u16::from(area.width >= 110));
            put(canvas, own, action, line);
        }
    }
}
