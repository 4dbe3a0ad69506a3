//! The keys that fit the moment, as buttons.

use crate::trace::seek::Direction::Forward;
use crate::trace::{Refusal, Status};
use crate::tui::input::{Code, Key};
use crate::tui::keys::first_key;
use crate::tui::state::{Action, App, Mode, MoveTo, View};
use crate::tui::view::header::has_warnings;
use crate::tui::view::hints::{self, Keys};

/// A click on it does what its key does.
pub struct Button {
    pub label: String,
    pub key: Key,
    /// Whether it answers something that has gone wrong.
    pub is_urgent: bool,
}

/// These come before the buttons that depend on the step, so that they do not move between two clicks.
const MOVES: [(MoveTo, &str); 3] =
    [(MoveTo::Statement, "Next statement"), (MoveTo::Over, "Step over"), (MoveTo::Out, "Step out")];

impl Button {
    fn new(words: &str, key: impl Into<Key>) -> Button {
        let mut letters = words.chars();
        let label = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
        Button { label, key: key.into(), is_urgent: false }
    }

    fn urgent(words: &str, key: impl Into<Key>) -> Button {
        Button { is_urgent: true, ..Button::new(words, key) }
    }
}

pub fn of(app: &App) -> Vec<Button> {
    let of_hint = |&(keys, words): &hints::Hint| match keys {
        // The browser's own Tab goes from pane to pane.
        Keys::One(Code::Tab) | Keys::Many(_) => None,
        Keys::One(code) => Some(Button::new(words, code)),
    };
    match (app.modes.top(), hints::of_mode(app.modes.top())) {
        (_, Some(own)) => own.iter().filter_map(of_hint).collect(),
        (Mode::Prompt(_), _) => vec![Button::new("OK", Code::Enter), Button::new("Cancel", Code::Esc)],
        (Mode::Busy(_), _) => vec![Button::urgent("Stop", Code::Esc)],
        _ => while_stepping(app),
    }
}

fn while_stepping(app: &App) -> Vec<Button> {
    let is_projected = app.settings.present;
    let moves = MOVES.iter().filter(|_| !is_projected).map(|&(to, words)| (Action::Go(to, Forward), words));
    let has_stopped = app.recording().status_at(app.step) == Status::Limit;
    let has_sections = app.recording().vocabulary().translation.is_some();
    let has_opened = app.view == View::Values && !app.pane_state.opened.is_empty();
    let own = [
        (has_warnings(app), Action::Explain, "Show warnings"),
        (has_stopped && has_sections, Action::Outline, "Outline"),
        (has_opened, Action::Cancel, "Fold values"),
        (app.pane_state.zoomed, Action::Zoom, "Zoom out"),
        (app.pane_state.zoomed && app.scene().has_panes(), Action::Focus(Forward), "Next pane"),
        (!is_projected, Action::Bookmark, "Bookmark"),
        (!is_projected, Action::Palette, "All actions"),
    ];
    let likely = hints::likely_actions(app)
        .into_iter()
        .filter_map(|(action, word)| Some((action, label(app, action, word)?)));
    let own = own.into_iter().filter(|&(fits, ..)| fits).map(|(_, action, words)| (action, words));
    let mut actions: Vec<(Action, &str)> = Vec::new();
    for (action, words) in moves.chain(likely).chain(own) {
        if actions.iter().all(|&(other, _)| other != action) {
            actions.push((action, words));
        }
    }
    // A narrow page shows only the first few.
    actions.sort_by_key(|&(action, _)| (action != Action::Explain, !follows_a_click(action)));
    let button = |(action, words)| Button {
        is_urgent: action == Action::Explain,
        ..Button::new(words, first_key(action))
    };
    actions.into_iter().map(button).collect()
}

/// Whether an action is offered because of what the user has selected or set.
fn follows_a_click(action: Action) -> bool {
    use Action::{Bound, Breakpoint, Cancel, Go, Open, RunHere};
    matches!(action, Open | Bound | Breakpoint | RunHere | Cancel | Go(MoveTo::Breakpoint, _))
}

/// A button has room for more words than the footer. It is None if the page has another control for the action.
fn label(app: &App, action: Action, word: &'static str) -> Option<&'static str> {
    Some(match action {
        Action::Go(MoveTo::Step | MoveTo::Edge, _)
        | Action::Play
        | Action::Focus(_)
        | Action::Select(_)
        | Action::Search => return None,
        Action::Go(MoveTo::Breakpoint, _) => "Run to breakpoint",
        Action::Go(MoveTo::Suspension, _) => "Next wait",
        Action::Go(MoveTo::Bookmark, _) => "Next bookmark",
        Action::Woken => "Go to waking",
        Action::Explain => "Explain",
        Action::Open if app.scene().has_panes() => "Show in full",
        Action::Bound if app.view == View::Calls => "Go to result",
        Action::Bound => "Go to binding",
        Action::Translation if app.pane_state.translated => "Hide kernel language",
        Action::Translation => "Kernel language",
        Action::Present => "Leave projector",
        _ => word,
    })
}

pub fn of_refusal(refusal: &Refusal) -> Vec<Button> {
    let all = [
        (refusal.place().is_some(), Button::urgent("Go to the error", Code::Char('e'))),
        (refusal.partly_sound, Button::new("Skip code with errors", Code::Char('y'))),
        (refusal.fragment, Button::new("Allow undeclared names", Code::Char('o'))),
    ];
    all.into_iter().filter(|(fits, _)| *fits).map(|(_, button)| button).collect()
}
