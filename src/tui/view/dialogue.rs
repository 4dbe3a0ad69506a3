//! The two screens that come before a program is open.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::areas::{split_bottom, split_left, split_top, under_title};
use super::canvas::Canvas;
use super::footer::hint_line;
use super::hints::Keys::{Many, One};
use super::layout::GAP;
use super::overlays::{message_lines, text};
use super::styler::wrap;
use crate::trace::Refusal;
use crate::tui::input::Code::{Char, Enter, Esc};
use crate::tui::state::{Dialogue, Listed, Rows, Settings, Target, Topic};

/// Draws a dialogue. Returns what the mouse can point at.
pub fn dialogue(dialogue: &Dialogue, buffer: &mut Buffer, settings: Settings) -> Vec<(Rect, Target)> {
    let mut canvas = Canvas::new(buffer, settings);
    match dialogue.topic {
        Topic::Programs(programs) => program_list(&mut canvas, programs, dialogue.position),
        Topic::Refused { refusal, on_disk } => {
            refused_program(&mut canvas, refusal, on_disk, dialogue.position)
        }
    }
    if let Some(message) = &dialogue.message {
        let styler = canvas.styler;
        let footer = split_bottom(canvas.buffer.area, 1).1;
        canvas.clear(footer);
        canvas.line(footer, styler.span(format!(" {message}"), styler.theme.notice));
    }
    canvas.targets
}

fn program_list(canvas: &mut Canvas, programs: &[Listed], selected: usize) {
    let styler = canvas.styler;
    let (header, rest) = split_top(canvas.buffer.area, 1);
    let (rest, footer) = split_bottom(rest, 1);
    let has_files = programs.iter().filter(|it| it.group.is_some()).count() > 1;
    let invitation = if has_files {
        "Choose a file or an example"
    } else {
        "Choose an example, or open your own with: ozstep FILE"
    };
    canvas.line(header, vec![styler.accent(" ozstep"), styler.plain(format!("   {invitation}"))]);
    canvas.line(
        footer,
        hint_line(
            styler,
            &[
                (Many("↑↓"), "choose"),
                (One(Enter), "step through it"),
                (One(Esc), "back"),
                (One(Char('q')), "quit"),
            ],
        ),
    );
    let widest = programs.iter().map(|it| it.name.chars().count() + 2).fold(21, usize::max).min(32);
    let (left, right) = split_left(rest, (widest as u16).min(rest.width / 2), GAP);
    let rows = Rows::counted(programs.len(), selected);
    let shown = canvas.headed_list(under_title(left), &rows, true, Target::Choice, |row| {
        let group = programs[row]
            .group
            .as_ref()
            .filter(|_| row > 0)
            .map(|group| Line::from(styler.span(format!(" {group}"), styler.theme.strong)));
        (group, vec![Line::from(styler.plain(format!(" {}", programs[row].name)))])
    });
    let title = programs.first().and_then(|first| first.group.as_deref()).unwrap_or_default();
    canvas.pane(left, title, Line::from(styler.faint(shown.arrows())), true);
    if let Some(Listed { summary, text, recording, .. }) = programs.get(selected) {
        let body = canvas.pane(right, summary.trim_end_matches('.'), Line::default(), false);
        let coloured = |line: &str| {
            let line = line.replace('\t', "        ");
            Line::from(
                recording.as_ref().map_or_else(|| vec![styler.plain(&line)], |it| styler.code(&**it, &line)),
            )
        };
        canvas.lines(body, text.lines().map(coloured).flat_map(|line| wrap(&line, body.width.into(), 2, 4)));
    }
}

pub fn refusal_title(refusal: &Refusal) -> &'static str {
    if refusal.place().is_some() {
        "This program has an error"
    } else {
        "There is nothing to step through yet"
    }
}

fn refused_program(canvas: &mut Canvas, refusal: &Refusal, on_disk: bool, scroll: usize) {
    let styler = canvas.styler;
    let (body, footer) = split_bottom(canvas.buffer.area, 1);
    let lines: Vec<String> = refusal.render(false, body.width.into()).lines().map(str::to_owned).collect();
    let title = if on_disk {
        "This file has an error. It will open when you correct it and save it"
    } else {
        refusal_title(refusal)
    };
    text(canvas, body, title, message_lines(styler, &lines, body.width.into()), scroll);
    let both = refusal.partly_sound && refusal.fragment;
    let keys = [
        (refusal.partly_sound, One(Enter), "without the broken parts"),
        (refusal.fragment, One(Char('o')), "open as a fragment"),
        (on_disk, One(Char('e')), "edit"),
        (!both, Many("↑↓"), "scroll"),
        (true, One(Char('q')), "quit"),
    ];
    let keys: Vec<_> =
        keys.into_iter().filter(|&(applies, ..)| applies).map(|(_, key, word)| (key, word)).collect();
    canvas.line(footer, hint_line(styler, &keys));
}
