//! The bottom line: a question, a message, or the keys that fit the moment.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::areas::split_left;
use super::canvas::Canvas;
use super::hints::{self, Hint, Keys, likely_actions};
use super::styler::{Styler, Text};
use crate::trace::seek::Direction::Forward;
use crate::tui::input::Key;
use crate::tui::keys;
use crate::tui::state::{Action, App, Mode, MoveTo, Target};

/// Draws the footer. A prompt may also cover the bottom of `above`.
pub fn draw(canvas: &mut Canvas, area: Rect, above: Rect, app: &App) {
    let styler = canvas.styler;
    match (app.modes.top(), app.progress(), &app.message) {
        (Mode::Prompt(prompt), ..) => super::prompt::draw(canvas, area, above, prompt, app),
        (_, Some(progress), _) => {
            let progress = styler.span(format!(" {progress}…"), styler.theme.notice);
            canvas.line(area, vec![progress, styler.faint("   Esc cancels")])
        }
        (_, _, Some(message)) => canvas.line(area, styler.span(format!(" {message}"), styler.theme.notice)),
        (mode, ..) => match hints::of_mode(mode) {
            Some(own) => canvas.line(area, hint_line(styler, own)),
            None => draw_likely_keys(canvas, area, app),
        },
    }
}

pub fn hint_line(styler: Styler, hints: &[Hint]) -> Text {
    let spans = |&(keys, word): &Hint| match keys {
        Keys::One(code) => hint(styler, &Key::from(code).name(), word).spans,
        Keys::Many(names) => hint(styler, names, word).spans,
    };
    Line::from_iter(hints.iter().flat_map(spans))
}

fn hint(styler: Styler, key: &str, word: &str) -> Text {
    Line::from(vec![styler.accent(format!(" {key}")), styler.faint(format!(" {word} "))])
}

/// Draws as many of the likely keys as fit. The keys for the list of actions, the help and quitting are
/// always on the right.
fn draw_likely_keys(canvas: &mut Canvas, area: Rect, app: &App) {
    let styler = canvas.styler;
    let mut rest = area;
    let text = |action: Action, word| match action {
        Action::Go(MoveTo::Step, _) => hint(styler, "←→", word),
        _ => hint(styler, &keys::first_key(action).name(), word),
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
