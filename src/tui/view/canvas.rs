//! All text reaches the screen through here. It is made printable, turned into ASCII if that is asked for,
//! and cut to fit.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::source::text::{ascii, printable};
use crate::trace::Recording;
use crate::trace::rows::{Row, Tone};
use crate::tui::state::{Rows, Settings, Target};
use crate::tui::theme::Theme;

pub type Text = Line<'static>;

/// Makes styled text. It is separate from the canvas, so that a closure can make rows while the canvas draws
/// them.
#[derive(Clone, Copy)]
pub struct Styler {
    pub theme: Theme,
    ascii: bool,
}

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub styler: Styler,
    pub targets: Vec<(Rect, Target)>,
}

impl Styler {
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

/// The first `count` rows of an area, and the rest.
pub fn split_top(area: Rect, count: u16) -> (Rect, Rect) {
    let height = count.min(area.height);
    (Rect { height, ..area }, Rect { y: area.y + height, height: area.height - height, ..area })
}

/// The area of a pane without the row of its title.
pub fn under_title(area: Rect) -> Rect {
    split_top(area, 1).1
}

pub fn split_bottom(area: Rect, count: u16) -> (Rect, Rect) {
    split_top(area, area.height.saturating_sub(count))
}

/// The first `count` columns of an area, and the rest after a gap.
pub fn split_left(area: Rect, count: u16, gap: u16) -> (Rect, Rect) {
    let width = count.min(area.width);
    let taken = count.saturating_add(gap).min(area.width);
    (Rect { width, ..area }, Rect { x: area.x + taken, width: area.width - taken, ..area })
}

impl<'a> Canvas<'a> {
    pub fn new(buffer: &'a mut Buffer, settings: Settings) -> Canvas<'a> {
        let mut canvas = Canvas {
            styler: Styler { theme: Theme::new(settings.palette, settings.present), ascii: settings.ascii },
            targets: Vec::new(),
            buffer,
        };
        canvas.clear(canvas.buffer.area);
        canvas
    }

    pub fn clear(&mut self, area: Rect) {
        area.positions().for_each(|position| self.buffer[position].reset());
        self.buffer.set_style(area, self.styler.theme.plain);
    }

    /// Draws a line on the first row of `area`.
    pub fn line(&mut self, area: Rect, line: impl Into<Text>) {
        if !area.is_empty() {
            let line = self.styler.fit(line.into(), area.width.into());
            self.buffer.set_style(Rect { height: 1, ..area }, line.style);
            self.buffer.set_line(area.x, area.y, &line, area.width);
        }
    }

    pub fn lines(&mut self, area: Rect, lines: impl IntoIterator<Item = Text>) {
        area.rows().zip(lines).for_each(|(row, line)| self.line(row, line));
    }

    /// Draws a pane's title on a horizontal line, with `aside` at its right end. Returns the area under it.
    pub fn pane(&mut self, area: Rect, title: &str, aside: Text, focused: bool) -> Rect {
        let styler = self.styler;
        let (head, body) = split_top(area, 1);
        let (stroke, style) = if focused { ("━", styler.theme.accent) } else { ("─", styler.theme.rule) };
        let name = styler
            .span(format!(" {title} "), if focused { styler.theme.accent } else { styler.theme.strong });
        let room = usize::from(area.width).saturating_sub(name.content.width() + 2);
        let mut line = vec![styler.span(stroke, style), name];
        let aside = if aside.width() == 0 || room < 6 {
            Vec::new()
        } else {
            [vec![styler.plain(" ")], styler.fit(aside, room - 2).spans, vec![styler.plain(" ")]].concat()
        };
        line.push(
            styler.span(stroke.repeat(room.saturating_sub(aside.iter().map(Span::width).sum())), style),
        );
        line.extend(aside.into_iter().chain([styler.span(stroke, style)]));
        self.line(head, line);
        body
    }

    /// Draws as many rows as fit, with the cursor's among them. Where they start depends only on the
    /// cursor, and moves by half a pane at a time, so the pane holds still from step to step.
    pub fn list(
        &mut self,
        area: Rect,
        rows: &Rows,
        marked: bool,
        target: impl Fn(usize) -> Target,
        row: impl Fn(usize) -> Vec<Text>,
    ) -> DrawnList {
        self.headed_list(area, rows, marked, target, |id| (None, row(id)))
    }

    /// Draws like [`Canvas::list`], but a row may have a heading over it.
    pub fn headed_list(
        &mut self,
        area: Rect,
        rows: &Rows,
        marked: bool,
        target: impl Fn(usize) -> Target,
        row: impl Fn(usize) -> (Option<Text>, Vec<Text>),
    ) -> DrawnList {
        let height = usize::from(area.height);
        let stride = (height / 2).max(1);
        let margin = height / 4;
        let paged = (rows.cursor + 1 + margin).saturating_sub(height).div_ceil(stride) * stride;
        let mut first = paged.min(rows.cursor).min(rows.count.saturating_sub(height));
        let made = |position| {
            let id = rows.id(position)?;
            let (heading, mut lines) = row(id);
            // A pane of one row has no room for the heading.
            let heading = heading.filter(|_| height > 1 || lines.is_empty());
            let lead = u16::from(heading.is_some() && !lines.is_empty());
            lines.splice(..0, heading);
            Some((position, id, lead, lines))
        };
        let mut visible: std::collections::VecDeque<_> = (first..=rows.cursor).filter_map(made).collect();
        // Rows of several lines may have pushed the cursor out.
        while first < rows.cursor
            && visible.iter().map(|(.., lines)| lines.len()).sum::<usize>()
                + margin.min(rows.count - rows.cursor - 1)
                > height
        {
            visible.pop_front();
            first += 1;
        }
        let mut rest = area;
        let mut after = first;
        for (position, id, lead, mut lines) in visible.into_iter().chain((rows.cursor + 1..).map_while(made))
        {
            let own;
            (own, rest) = split_top(rest, lines.len().min(height) as u16);
            if own.is_empty() {
                break;
            }
            if lines.len() > own.height.into() {
                lines[usize::from(own.height) - 1].spans.push(self.styler.faint(" …"));
            }
            self.lines(own, lines);
            if marked && position == rows.cursor {
                self.buffer.set_style(split_top(split_top(own, lead).1, 1).0, self.styler.theme.selected);
            }
            self.targets.push((own, target(id)));
            after = position + 1;
        }
        DrawnList { above: first, below: rows.count.saturating_sub(after), rest }
    }
}

/// How many rows of a list are out of sight.
#[derive(Clone, Copy, Default)]
pub struct DrawnList {
    above: usize,
    below: usize,
    /// The area under the last row.
    pub rest: Rect,
}

impl DrawnList {
    pub fn arrows(self) -> &'static str {
        match (self.above > 0, self.below > 0) {
            (true, true) => "↑↓",
            (true, false) => "↑",
            (false, true) => "↓",
            (false, false) => "",
        }
    }
}
