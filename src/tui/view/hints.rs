//! The keys that fit the moment.

use crate::trace::seek::Direction::{Back, Forward};
use crate::trace::{Status, Step};
use crate::tui::input::Code::{self, Backspace, Char, Enter, Esc, Right, Tab};
use crate::tui::state::{Action, App, List, Mode, MoveTo, Overlay, Pane, View, WaitEnd};

/// The outline is offered for a file with more lines than this.
const LONG_FILE: usize = 40;

#[derive(Clone, Copy)]
pub enum Keys {
    One(Code),
    /// Several keys, as they are written.
    Many(&'static str),
}

/// Some keys, and what they do.
pub type Hint = (Keys, &'static str);

const SELECT: Hint = (Keys::Many("↑↓"), "select");
const GO_THERE: Hint = (Keys::One(Enter), "go there");
const CLOSE: Hint = (Keys::One(Esc), "close");
const END_ROUND: Hint = (Keys::One(Esc), "end the round");

/// The keys of an overlay or of the quiz, if one of those has the keys.
pub fn of_mode(mode: &Mode) -> Option<&'static [Hint]> {
    use Keys::{Many, One};
    Some(match mode {
        Mode::Overlay(overlay) => of_overlay(overlay),
        Mode::Quiz(quiz) if quiz.given.is_some() => &[(One(Right), "next question"), END_ROUND],
        Mode::Quiz(quiz) if quiz.asked().typed => {
            &[(One(Enter), "answer"), (One(Tab), "pane"), (One(Char('k')), "kernel"), END_ROUND]
        }
        Mode::Quiz(_) => {
            &[(Many("1-4"), "answer"), (One(Tab), "pane"), (One(Char('k')), "kernel"), END_ROUND]
        }
        Mode::Stepping | Mode::Busy(_) | Mode::Prompt(_) => return None,
    })
}

fn of_overlay(overlay: &Overlay) -> &'static [Hint] {
    use Keys::{Many, One};
    match overlay {
        Overlay::Text { .. } | Overlay::Help { .. } => &[(Many("↑↓ PgDn"), "scroll"), CLOSE],
        Overlay::Value { .. } => &[
            (One(Enter), "follow"),
            (One(Backspace), "back"),
            (One(Char('<')), "created"),
            (One(Char('>')), "bound"),
            (Many("PgDn"), "scroll"),
            CLOSE,
        ],
        Overlay::List { list: List::Suspensions, .. } => {
            &[SELECT, GO_THERE, (One(Char('w')), "go to its waking"), CLOSE]
        }
        Overlay::List { list: List::Bookmarks, .. } => &[SELECT, GO_THERE, (One(Char('d')), "delete"), CLOSE],
        Overlay::List { list: List::Outline(_), .. } => {
            &[SELECT, GO_THERE, (One(Char('!')), "run only this"), (One(Char('Z')), "skip it"), CLOSE]
        }
        Overlay::List { list: List::Mistakes(..), .. } => {
            &[(Many("1-9"), "go to that mistake"), (One(Char('Q')), "another round"), CLOSE]
        }
        Overlay::List { .. } => &[SELECT, (One(Enter), "choose"), CLOSE],
        Overlay::Palette { .. } => &[SELECT, (One(Enter), "do it"), CLOSE],
        Overlay::Calls => {
            &[SELECT, (Many("→←"), "open, fold"), GO_THERE, (One(Char('>')), "to its result"), CLOSE]
        }
    }
}

/// The actions that the user is likely to want in this state, the most useful first.
pub fn likely_actions(app: &App) -> Vec<(Action, &'static str)> {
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
