//! The outline of the program.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::canvas::{Canvas, under_title};
use crate::trace::{Heading, Level, SectionEnd};
use crate::tui::state::{App, Rows, Target};

/// The endings are drawn no further right than this, so that it is easy to see which row each belongs to.
const WIDEST: u16 = 100;

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App, headings: &[Heading], selected: usize) {
    let ink = canvas.ink;
    let recording = app.run().head();
    let options = app.host.options();
    let row = |row: usize| {
        let Heading { level, lines, title, comment, absence, .. } = &headings[row];
        let mut spans = vec![ink.faint(if *level == Level::File {
            " ".to_owned()
        } else {
            format!("{:>5} ", lines.first)
        })];
        match level {
            Level::File => spans.push(ink.accent(title)),
            Level::Section(_) => {
                spans.push(ink.span(if comment.is_empty() { title } else { comment }, ink.theme.strong))
            }
            Level::Phrase => {
                spans.push(ink.plain("  "));
                spans.extend(ink.code(recording, title));
                spans.push(ink.faint(format!("  {comment}")));
            }
        }
        let told = |end: SectionEnd| (end.words(), end.is_calm());
        let (ending, calm) = match (level, absence) {
            (Level::File, _) if options.chooses_part() => ("Enter runs the whole", false),
            _ if options.skip.contains(lines) => ("skipped", false),
            (Level::Phrase, Some(SectionEnd::LeftOut)) => ("", true),
            (_, Some(absence)) => told(*absence),
            (Level::Section(section), None) => told(recording.ending(*section)),
            _ => ("", true),
        };
        let ending = ink.span(format!(" {ending} "), if calm { ink.theme.faint } else { ink.theme.notice });
        vec![ink.spread(Line::from(spans), Line::from(ending), area.width.min(WIDEST).into())]
    };
    let shown =
        canvas.list(under_title(area), &Rows::counted(headings.len(), selected), true, Target::Choice, row);
    canvas.pane(area, "Outline", Line::from(ink.faint(shown.arrows())), true);
}
