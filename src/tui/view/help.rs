//! The help: the list of keys, and what the signs mean.

use ratatui::text::Line;

use super::styler::{Styler, Text, wrap};
use crate::trace::FrontEnd;
use crate::tui::keys::{FIRST_LESSON, GROUPS, first_key};

/// On the web page, the help starts with these.
const CLICKS: [&str; 3] = [
    "To find a bug, press End and look at the output. Then open Calls, click on a wrong call, and press Go there.",
    "Click on a line number to set a breakpoint. In Machine, click on a row and press Show in full to see all of it.",
    "If you have no keyboard, use the buttons at the bottom. All actions has the rest.",
];
const SIGNS: [(&str, &str); 13] = [
    ("ST E σ", "the stack, an environment, the store"),
    ("CE", "the environment that a procedure remembers"),
    ("<P/3 Sum>", "the procedure Sum, which has 3 arguments"),
    ("last call", "the last thing that its caller does"),
    ("▶", "runs next"),
    ("*", "changed by the last step"),
    ("✗", "gone from the stack"),
    ("_", "an unbound variable"),
    ("□", "the result of the call above"),
    ("① ↑①", "a shared value, and the same one again"),
    ("▸", "folded: Enter opens it"),
    ("italics", "made by the translation"),
    ("• × ◆", "on the timeline: a wait, an exception, a bookmark"),
];

const KEYS_WIDTH: usize = 16;
const LESSON_KEYS_WIDTH: usize = 12;
/// From this width on, the help has two columns.
const WIDE: usize = 118;

/// The keys of a first lesson, then all the keys, then the signs.
pub fn lines(styler: Styler, width: usize, front_end: FrontEnd) -> Vec<Text> {
    let entry = |label: &str, meaning: &str, column: usize, width: usize| {
        let label = styler.accent(format!("  {label}  "));
        let gap = styler.plain(" ".repeat(column.saturating_sub(label.width())));
        wrap(&Line::from(vec![label, gap, styler.plain(meaning)]), width, column, usize::MAX)
    };
    let title = |text: &str| Line::from(styler.span(format!(" {text}"), styler.theme.strong));
    let mut lines = vec![title("To begin with")];
    if front_end == FrontEnd::Page {
        lines.extend(
            CLICKS
                .iter()
                .flat_map(|text| wrap(&Line::from(styler.plain(format!("  {text}"))), width, 4, usize::MAX)),
        );
        lines.push(Line::default());
    }
    for (actions, meaning) in FIRST_LESSON {
        let keys: Vec<String> = actions.iter().map(|&action| first_key(action).name()).collect();
        lines.extend(entry(&keys.join(" "), meaning, LESSON_KEYS_WIDTH, width));
    }
    lines.extend([
        Line::default(),
        Line::from(styler.faint(" All the keys and signs are below.")),
        Line::default(),
    ]);
    let room = if width < WIDE { width } else { width / 2 - 1 };
    let mut rest = Vec::new();
    for (group, bindings) in GROUPS {
        rest.push(title(group));
        let offered = bindings.iter().filter(|binding| binding.is_offered(front_end));
        rest.extend(offered.flat_map(|binding| entry(&binding.label(), &binding.help(), KEYS_WIDTH, room)));
    }
    rest.push(title("Signs"));
    rest.extend(SIGNS.iter().flat_map(|(sign, meaning)| entry(sign, meaning, KEYS_WIDTH, room)));
    lines.extend(if width < WIDE { rest } else { in_two_columns(styler, rest, width) });
    lines
}

fn in_two_columns(styler: Styler, mut lines: Vec<Text>, width: usize) -> Vec<Text> {
    let right = lines.split_off(lines.len().div_ceil(2)).into_iter().chain([Line::default()]);
    lines
        .into_iter()
        .zip(right)
        .map(|(left, right)| {
            Line::from([styler.left_and_right(left, Line::default(), width / 2).spans, right.spans].concat())
        })
        .collect()
}
