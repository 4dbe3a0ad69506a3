//! The help: the list of keys, and what the signs mean.

use ratatui::text::Line;

use super::styler::{Styler, Text};
use crate::tui::keys::GROUPS;

const SIGNS: [(&str, &str); 9] = [
    ("▶", "runs next"),
    ("*", "changed by the last step"),
    ("✗", "gone from the stack"),
    ("_", "an unbound variable"),
    ("□", "the result of the call above"),
    ("① ↑①", "a shared value, and the same one again"),
    ("▸", "folded: Enter opens it"),
    ("italics", "made by the translation"),
    ("• × ◆", "on the timeline: a wait, a raise, a bookmark"),
];

/// The lines of the help, in two columns if those fit.
pub fn lines(styler: Styler, width: usize) -> Vec<Text> {
    let entry = |label: &str, meaning: &str| {
        let label = styler.accent(format!("  {label}  "));
        let gap = styler.plain(" ".repeat(16usize.saturating_sub(label.width())));
        Line::from(vec![label, gap, styler.plain(meaning)])
    };
    let mut lines = Vec::new();
    for (group, bindings) in GROUPS {
        lines.push(Line::from(styler.span(format!(" {group}"), styler.theme.strong)));
        lines.extend(bindings.iter().map(|binding| entry(&binding.label(), &binding.help())));
    }
    lines.push(Line::from(styler.span(" Signs", styler.theme.strong)));
    lines.extend(SIGNS.iter().map(|(sign, meaning)| entry(sign, meaning)));
    if width < 118 {
        return lines;
    }
    let right = lines.split_off(lines.len().div_ceil(2)).into_iter().chain([Line::default()]);
    lines
        .into_iter()
        .zip(right)
        .map(|(left, right)| {
            Line::from([styler.left_and_right(left, Line::default(), width / 2).spans, right.spans].concat())
        })
        .collect()
}
