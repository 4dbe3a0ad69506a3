//! The outline of the program.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::areas::under_title;
use super::canvas::Canvas;
use crate::trace::{Heading, Level, SectionEnd};
use crate::tui::state::{App, Rows, Target};

/// The endings are drawn no further right than this, so that it is easy to see which row each belongs to.
const WIDEST: u16 = 100;

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App, headings: &[Heading], selected: usize) {
    let styler = canvas.styler;
    let recording = app.run().head();
    let options = app.host.options();
    let row = |row: usize| {
        let Heading { level, lines, title, comment, absence, .. } = &headings[row];
        let mut spans = vec![styler.faint(if *level == Level::File {
            " ".to_owned()
        } else {
            format!("{:>5} ", lines.first)
        })];
        match level {
            Level::File => spans.push(styler.accent(title)),
            Level::Section(_) => {
                spans.push(styler.span(if comment.is_empty() { title } else { comment }, styler.theme.strong))
            }
            Level::Phrase => {
                spans.push(styler.plain("  "));
                spans.extend(styler.code(recording, title));
                spans.push(styler.faint(format!("  {comment}")));
            }
        }
        let described = |end: SectionEnd| (end.words(), end.is_fine());
        let (ending, is_fine) = match (level, absence) {
            (Level::File, _) if options.chooses_part() => ("Enter runs everything", false),
            _ if options.skip.contains(lines) => ("skipped", false),
            (Level::Phrase, Some(SectionEnd::LeftOut)) => ("", true),
            (_, Some(absence)) => described(*absence),
            (Level::Section(section), None) => described(recording.ending(*section)),
            _ => ("", true),
        };
        let ending = styler
            .span(format!(" {ending} "), if is_fine { styler.theme.faint } else { styler.theme.notice });
        vec![styler.left_and_right(Line::from(spans), Line::from(ending), area.width.min(WIDEST).into())]
    };
    let shown =
        canvas.list(under_title(area), &Rows::counted(headings.len(), selected), true, Target::Choice, row);
    canvas.pane(area, "Outline", Line::from(styler.faint(shown.arrows())), true);
}
