//! A question on the bottom line, with the reply to the last answer over it.

use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::areas::{split_bottom, split_left, under_title};
use super::canvas::Canvas;
use super::overlays::message_lines;
use super::styler::{Styler, Text};
use crate::source::text::{counted, single_spaced};
use crate::trace::Evaluated;
use crate::trace::picture::Picture;
use crate::trace::rows::{Row, Tone};
use crate::tui::state::{App, Prompt, PromptKind, Reply};

pub fn question(kind: &PromptKind) -> String {
    match kind {
        PromptKind::Step => "Go to step:".to_owned(),
        PromptKind::Line => "Go to line:".to_owned(),
        PromptKind::Search => "Find an identifier, variable, method or rule:".to_owned(),
        PromptKind::Text => "Find in the text:".to_owned(),
        PromptKind::Filter => "Show the variables whose names contain:".to_owned(),
        PromptKind::Feed => "Feed:".to_owned(),
        PromptKind::Note => "Note:".to_owned(),
        PromptKind::Destination(_) => "Save as:".to_owned(),
        PromptKind::Overwrite(name, _) => format!("Overwrite? y yes, n no: {name} exists."),
        PromptKind::Abandon(_) => {
            "The bookmarks are unsaved. Leave without saving? y yes, n no, s save".to_owned()
        }
    }
}

/// What the empty line says can be typed.
pub fn invitation(prompt: &Prompt, app: &App) -> Option<&'static str> {
    (prompt.kind == PromptKind::Feed).then(|| match prompt.reply {
        Some(Reply::Value { .. }) => "Enter steps into it, ↑ edits it, Esc closes",
        _ => app.recording().vocabulary().feed,
    })
}

/// Draws the prompt. Further lines of the answer, and the reply, cover the bottom of `above`.
pub fn draw(canvas: &mut Canvas, area: Rect, above: Rect, prompt: &Prompt, app: &App) {
    let styler = canvas.styler;
    let question = question(&prompt.kind);
    let (above, more) =
        split_bottom(above, (prompt.input.lines().len() - 1).min(usize::from(above.height) / 2) as u16);
    let area = if more.is_empty() { area } else { area.union(more) };
    canvas.clear(area);
    let label = styler.accent(format!(" {question}"));
    let typed = !matches!(prompt.kind, PromptKind::Overwrite(..) | PromptKind::Abandon(_));
    let (left, right) =
        split_left(area, if typed { (label.width() as u16).min(area.width * 2 / 3) } else { area.width }, 1);
    canvas.line(left, label);
    if !right.is_empty() {
        prompt.input.render(right, canvas.buffer);
    }
    if let Some(hint) = invitation(prompt, app).filter(|_| prompt.input.is_empty()) {
        canvas.line(split_left(right, 1, 1).1, styler.faint(hint));
    }
    if let Some(reply) = &prompt.reply {
        draw_reply(canvas, above, reply, app);
    }
}

/// Draws the reply at the bottom of `area`.
pub fn draw_reply(canvas: &mut Canvas, area: Rect, reply: &Reply, app: &App) {
    let styler = canvas.styler;
    let width = usize::from(area.width);
    let (title, aside, lines) = match reply {
        Reply::Error(why) => {
            let lines: Vec<String> = why.lines().map(str::to_owned).collect();
            ("Correct it, or press Esc".to_owned(), String::new(), message_lines(styler, &lines, width))
        }
        Reply::Completions(names) => {
            let names = names[..names.len().min(100)].join("  ");
            ("Names".to_owned(), String::new(), message_lines(styler, &[names], width))
        }
        Reply::Value { text, evaluated, into } => {
            let place = match into.as_ref().map(|decision| decision.step) {
                Some(step) if step == app.step => String::new(),
                Some(step) => format!("at step {step}, where its names exist"),
                None => "in a separate run, with what it needs".to_owned(),
            };
            (single_spaced(text), place, answer(styler, under_title(area), evaluated, app))
        }
    };
    let (_, box_) = split_bottom(area, lines.len().min(100) as u16 + 1);
    canvas.clear(box_);
    let body = canvas.pane(box_, &title, Line::from(styler.span(aside, styler.theme.notice)), true);
    canvas.lines(body, lines);
}

/// The lines that an expression printed, and then its value as the Values view draws it. The value is cut to
/// fit `room`.
fn answer(styler: Styler, room: Rect, evaluated: &Evaluated, app: &App) -> Vec<Text> {
    let width = usize::from(room.width);
    let printed = message_lines(styler, &evaluated.printed, width);
    let remark = message_lines(styler, evaluated.remark.as_slice(), width);
    let picture = evaluated.value.clone().map(|value| Picture { spelling: app.scene().spelling(), ..value });
    let mut rows = picture.map(|value| value.bare_rows(width.saturating_sub(2))).unwrap_or_default();
    let height = usize::from(room.height).saturating_sub(printed.len() + remark.len()).max(2);
    if rows.len() > height {
        let rest = rows.split_off(height - 1);
        rows.push(Row::of(format!("… {}", counted(rest.len(), "more row")), Tone::Faint));
    }
    let value =
        rows.into_iter().map(|row| Line::from(styler.styled_row(app.recording(), &Row::blank(1).then(row))));
    printed.into_iter().chain(value).chain(remark).collect()
}
