//! Drawing lines, the titles of panes, and lists that scroll.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::areas::split_top;
use super::styler::{Styler, Text};
use crate::tui::state::{Rows, Settings, Target};

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub styler: Styler,
    pub targets: Vec<(Rect, Target)>,
    /// The web page shows titles and selections by its own means. For it, they are noted here and not drawn.
    pub landmarks: Option<Landmarks>,
}

#[derive(Default)]
pub struct Landmarks {
    pub titles: Vec<Title>,
    pub lists: Vec<Scrolled>,
}

#[cfg_attr(not(any(feature = "harness", feature = "web")), expect(dead_code))]
pub struct Title {
    /// The whole pane.
    pub area: Rect,
    pub text: String,
    pub aside: Text,
    pub is_focused: bool,
}

/// Some rows of a list or a text, which may have more before and after them.
#[cfg_attr(not(any(feature = "harness", feature = "web")), expect(dead_code))]
pub struct Scrolled {
    pub area: Rect,
    /// The row of the screen that has the cursor, and whether that is to be marked.
    pub cursor: Option<(u16, bool)>,
    pub has_earlier: bool,
    pub has_later: bool,
}

impl<'a> Canvas<'a> {
    pub fn new(buffer: &'a mut Buffer, settings: Settings) -> Canvas<'a> {
        let mut canvas =
            Canvas { styler: Styler::new(settings), targets: Vec::new(), landmarks: None, buffer };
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
        if let Some(landmarks) = &mut self.landmarks {
            landmarks.titles.push(Title { area, text: title.to_owned(), aside, is_focused: focused });
            return body;
        }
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
        let mut cursor = None;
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
            if position == rows.cursor {
                let line = split_top(split_top(own, lead).1, 1).0;
                cursor = Some((line.y, marked));
                if marked && self.landmarks.is_none() {
                    self.buffer.set_style(line, self.styler.theme.selected);
                }
            }
            self.targets.push((own, target(id)));
            after = position + 1;
        }
        self.note_scrolled(Scrolled { area, cursor, has_earlier: first > 0, has_later: after < rows.count });
        DrawnList { above: first, below: rows.count.saturating_sub(after), rest }
    }

    pub fn note_scrolled(&mut self, scrolled: Scrolled) {
        if let Some(landmarks) = &mut self.landmarks {
            landmarks.lists.push(scrolled);
        }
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
