//! Styled text, as runs with the classes of the page's style sheet.

use ratatui::style::{Modifier, Style};
use ratatui::text::Line;
use unicode_width::UnicodeWidthChar;

use crate::tui::Palette;
use crate::tui::page::Theme;
use crate::web::protocol::Run;

const MODIFIERS: [(Modifier, &str); 4] = [
    (Modifier::BOLD, "bold"),
    (Modifier::ITALIC, "italic"),
    (Modifier::UNDERLINED, "underlined"),
    (Modifier::REVERSED, "reversed"),
];

pub fn runs(line: &Line) -> Vec<Run> {
    let theme = Theme::new(Palette::Terminal, false);
    let is_sign = |c: char| !c.is_ascii() && c.width() != Some(0);
    let mut runs = Vec::new();
    for span in &line.spans {
        let classes = classes(line.style.patch(span.style), &theme);
        let characters: Vec<char> = span.content.chars().collect();
        // An accent of no width stays with its letter.
        let joins = |&one: &char, &next: &char| next.width() == Some(0) || !(is_sign(one) || is_sign(next));
        for piece in characters.chunk_by(joins) {
            let cells = piece[0].width().filter(|_| is_sign(piece[0]));
            runs.push(Run { text: piece.iter().collect(), classes: classes.clone(), cells });
        }
    }
    runs
}

/// The style sheet has a colour for each purpose, with enough contrast in light and in dark.
fn classes(style: Style, theme: &Theme) -> String {
    let colours = [
        (theme.faint, "faint"),
        (theme.accent, "accent"),
        (theme.changed, "changed"),
        (theme.constant, "constant"),
    ];
    let colour = colours.into_iter().find(|(own, _)| own.fg == style.fg).map(|(_, class)| class);
    let running = (style.bg == theme.running.bg).then_some("running");
    let modifiers = MODIFIERS.into_iter().filter(|(modifier, _)| style.add_modifier.contains(*modifier));
    colour.into_iter().chain(running).chain(modifiers.map(|(_, class)| class)).collect::<Vec<_>>().join(" ")
}
