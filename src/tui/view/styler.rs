//! All text for the screen is made here. It is made printable, turned into ASCII if that is asked for, and cut
//! or wrapped to fit.

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthChar;

use crate::source::text::{ascii, printable};
use crate::trace::Recording;
use crate::trace::rows::{Row, Tone};
use crate::tui::state::Settings;
use crate::tui::theme::Theme;

pub type Text = Line<'static>;

/// Makes styled text. It is separate from the canvas, so that a closure can make rows while the canvas draws
/// them.
#[derive(Clone, Copy)]
pub struct Styler {
    pub theme: Theme,
    ascii: bool,
}

impl Styler {
    pub fn new(settings: Settings) -> Styler {
        Styler { theme: Theme::new(settings.palette, settings.present), ascii: settings.ascii }
    }

    pub fn span(&self, text: impl AsRef<str>, style: Style) -> Span<'static> {
        let text = printable(text.as_ref()).replace('\n', " ");
        Span::styled(if self.ascii { ascii(&text).into_owned() } else { text }, style)
    }

    pub fn plain(&self, text: impl AsRef<str>) -> Span<'static> {
        self.span(text, Style::new())
    }

    pub fn faint(&self, text: impl AsRef<str>) -> Span<'static> {
        self.span(text, self.theme.faint)
    }

    pub fn accent(&self, text: impl AsRef<str>) -> Span<'static> {
        self.span(text, self.theme.accent)
    }

    /// A sign that has its own ASCII form, so that it is equally wide in both.
    pub fn sign(&self, fancy: &str, plain: &str, style: Style) -> Span<'static> {
        Span::styled(if self.ascii { plain } else { fancy }.to_owned(), style)
    }

    pub fn code(&self, recording: &dyn Recording, text: &str) -> Vec<Span<'static>> {
        let mut spans = Vec::new();
        let mut at = 0;
        for (range, syntax) in recording.highlight(text) {
            spans.extend([
                self.plain(&text[at..range.start]),
                self.span(&text[range.clone()], self.theme.syntax(syntax)),
            ]);
            at = range.end;
        }
        spans.push(self.plain(&text[at..]));
        spans
    }

    /// A row of plain text. If it has `changed`, it gets the sign and the colour of a change.
    pub fn row(&self, changed: bool, text: impl AsRef<str>) -> Text {
        let (sign, style) = if changed { ("* ", self.theme.changed) } else { ("  ", Style::new()) };
        Line::from(vec![self.span(sign, style), self.span(text, style)])
    }

    /// A row that starts with two columns of signs: one for what runs next, and one for what has changed.
    pub fn with_signs(&self, runs: bool, changed: bool, spans: Vec<Span<'static>>) -> Text {
        let sign = match (runs, changed) {
            (true, true) => self.span("▶*", self.theme.changed),
            (true, false) => self.accent("▶ "),
            (false, true) => self.span("* ", self.theme.changed),
            (false, false) => self.plain("  "),
        };
        Line::from([vec![sign], spans].concat())
    }

    pub fn styled_row(&self, recording: &dyn Recording, row: &Row) -> Vec<Span<'static>> {
        let piece = |(text, tone): &(String, Tone)| match tone {
            Tone::Code => self.code(recording, text),
            tone => vec![self.span(text, self.theme.tone(*tone))],
        };
        row.0.iter().flat_map(piece).collect()
    }

    /// The line cut to `width`, ending in `…` if something is lost.
    pub fn fit(&self, line: Text, width: usize) -> Text {
        if line.width() <= width {
            return line;
        }
        let ellipsis = self.faint("…");
        let mut room = width.saturating_sub(ellipsis.width());
        let mut spans = Vec::new();
        for span in &line.spans {
            let fits = |c: &char| room.checked_sub(c.width().unwrap_or(0)).map(|left| room = left).is_some();
            spans.push(Span::styled(span.content.chars().take_while(fits).collect::<String>(), span.style));
        }
        Line::from([spans, vec![ellipsis]].concat()).style(line.style)
    }

    /// Puts `left` and `right` at the two ends of a line. If they do not fit, `left` is cut.
    pub fn left_and_right(&self, left: Text, right: Text, width: usize) -> Text {
        let mut line = self.fit(left, width.saturating_sub(right.width() + 1));
        line.spans.push(Span::raw(" ".repeat(width.saturating_sub(line.width() + right.width()))));
        line.spans.extend(right.spans);
        line
    }
}

/// Breaks a line into at most `most` lines, at spaces if possible. The lines after the first start with
/// `indent` spaces.
pub fn wrap(line: &Text, width: usize, indent: usize, most: usize) -> Vec<Text> {
    let cells: Vec<(char, Style)> =
        line.spans.iter().flat_map(|span| span.content.chars().map(|c| (c, span.style))).collect();
    let mut lines = Vec::new();
    let mut rest = &cells[..];
    let indent = indent.min(width / 2);
    while lines.is_empty() || !rest.is_empty() {
        let lead = if lines.is_empty() { 0 } else { indent };
        let mut used = lead;
        let fits = |(c, _): &&(char, Style)| {
            used += c.width().unwrap_or(0);
            used <= width
        };
        let fitting = rest.iter().take_while(fits).count().max(1).min(rest.len());
        let space = (fitting < rest.len())
            .then(|| rest[..=fitting].iter().rposition(|&(c, _)| c == ' '))
            .flatten()
            .filter(|&at| {
                let word = rest[at + 1..].iter().take_while(|&&(c, _)| c != ' ').take(width).count();
                at > fitting / 2 || (indent + word <= width && rest[..at].iter().any(|&(c, _)| c != ' '))
            });
        // The last line takes a little too much, so that drawing it shows the cut.
        let end =
            if lines.len() + 1 >= most { rest.len().min(fitting + 2) } else { space.unwrap_or(fitting) };
        let runs = rest[..end]
            .chunk_by(|one, other| one.1 == other.1)
            .map(|run| Span::styled(run.iter().map(|&(c, _)| c).collect::<String>(), run[0].1));
        lines.push(Line::from_iter([Span::raw(" ".repeat(lead))].into_iter().chain(runs)).style(line.style));
        rest = if lines.len() >= most { &[] } else { &rest[end + usize::from(space.is_some())..] };
    }
    lines
}
