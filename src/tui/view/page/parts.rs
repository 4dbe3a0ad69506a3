//! Draws areas of the screen one by one, and cuts them into titled parts.
//!
//! Each drawing gets rows of its own on one tall plane. So a column and a row are enough to say what was clicked,
//! even in a part that the page has scrolled.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::trace::{Datum, Step, ThreadId};
use crate::tui::state::{Pane, Settings, Target};
use crate::tui::view::canvas::{Canvas, Landmarks, Title};
use crate::tui::view::styler::{Styler, Text};

/// A part that the page scrolls has at most this many rows at a time.
const MOST_ROWS: u16 = 160;

#[derive(Default)]
pub struct Part {
    /// Where it stands on the page, with its title.
    pub area: Rect,
    pub pane: Option<Pane>,
    pub title: String,
    pub aside: Text,
    pub is_focused: bool,
    /// The column of the plane at which its rows start.
    pub left: u16,
    /// Each with its row on the plane.
    pub rows: Vec<(u16, Text)>,
    /// The row to keep in view, and whether it is marked as selected.
    pub cursor: Option<(u16, bool)>,
    /// The rows that are answers to choose from.
    pub choices: Vec<u16>,
    /// Whether it has rows before or after these.
    pub has_earlier: bool,
    pub has_later: bool,
    pub content: Content,
}

/// What a part has beside its rows.
#[derive(Default)]
pub enum Content {
    #[default]
    Rows,
    /// The rows are a whole text. The page scrolls it with the keys too.
    Prose,
    /// A picture of the values follows the rows. `words` says the same in text.
    Values {
        thread: ThreadId,
        frame: usize,
        since: Step,
        opened: Vec<Datum>,
        selected: Option<Datum>,
        words: String,
    },
    /// The chart of the threads. `cursor` is the position of the row to keep in view.
    Chart { has_future: bool, cursor: usize, is_selected: bool },
}

pub struct Plane {
    settings: Settings,
    pub parts: Vec<Part>,
    pub targets: Vec<(Rect, Target)>,
    /// The first row that no drawing has.
    free: u16,
}

struct Drawing {
    buffer: Buffer,
    landmarks: Landmarks,
    targets: Vec<(Rect, Target)>,
}

impl Plane {
    pub fn new(settings: Settings) -> Plane {
        Plane { settings, parts: Vec::new(), targets: Vec::new(), free: 0 }
    }

    pub fn styler(&self) -> Styler {
        Styler::new(self.settings)
    }

    /// Adds a drawing that has just the room of its area.
    pub fn add(&mut self, area: Rect, mut draw: impl FnMut(&mut Canvas, Rect)) {
        let drawing = self.drawing(area, &mut draw);
        self.cut(area, drawing);
    }

    /// Adds the drawing of one pane. If its rows do not fit, it gets more room, and the page scrolls it.
    pub fn add_scrolling(&mut self, area: Rect, pane: Option<Pane>, mut draw: impl FnMut(&mut Canvas, Rect)) {
        let mut drawing = self.drawing(area, &mut draw);
        if drawing.landmarks.lists.iter().any(|list| list.has_earlier || list.has_later) {
            drawing = self.drawing(Rect { height: area.height.max(MOST_ROWS), ..area }, &mut draw);
        }
        let first = self.parts.len();
        self.cut(area, drawing);
        for part in &mut self.parts[first..] {
            part.area = area;
            part.pane = pane;
        }
    }

    pub fn add_prose(&mut self, area: Rect, title: &str, lines: Vec<Text>) {
        let rows = (0..u16::MAX).zip(lines).collect();
        self.parts.push(Part {
            area,
            title: title.to_owned(),
            is_focused: true,
            rows,
            content: Content::Prose,
            ..Part::default()
        });
    }

    fn drawing(&self, area: Rect, draw: &mut impl FnMut(&mut Canvas, Rect)) -> Drawing {
        let own = Rect { y: self.free, ..area };
        let mut buffer = Buffer::empty(own);
        let mut canvas = Canvas::new(&mut buffer, self.settings);
        canvas.landmarks = Some(Landmarks::default());
        draw(&mut canvas, own);
        let Canvas { landmarks, targets, .. } = canvas;
        Drawing { buffer, landmarks: landmarks.unwrap_or_default(), targets }
    }

    fn inner_title(&self, title: &Title) -> Text {
        let styler = self.styler();
        let name = Line::from(styler.span(&title.text, styler.theme.accent.underlined()));
        styler.left_and_right(name, title.aside.clone(), title.area.width.into())
    }

    /// Makes a part for each title, and one for each row with text that is under no title.
    fn cut(&mut self, area: Rect, Drawing { buffer, landmarks, mut targets }: Drawing) {
        let on_page = |own: Rect| Rect { y: own.y - buffer.area.y + area.y, ..own };
        let titles = || landmarks.titles.iter().filter(|title| !title.area.is_empty());
        let mut parts = Vec::new();
        // A pane may have further titles inside it, as the stack has for the other threads.
        let is_inside =
            |inner: &Title, outer: &Rect| inner.area.y > outer.y && outer.contains(inner.area.as_position());
        let outermost = titles().filter(|title| !titles().any(|other| is_inside(title, &other.area)));
        for Title { area: own, text, aside, is_focused } in outermost {
            let mut rows = rows(&buffer, Rect { y: own.y + 1, height: own.height - 1, ..*own });
            for inner in titles().filter(|title| is_inside(title, own)) {
                rows.iter_mut()
                    .filter(|(y, _)| *y == inner.area.y)
                    .for_each(|(_, line)| *line = self.inner_title(inner));
            }
            let list = landmarks.lists.iter().find(|list| own.intersects(list.area));
            let is_choice = |(place, target): &&(Rect, Target)| {
                matches!(target, Target::Choice(_)) && own.intersects(*place)
            };
            parts.push(Part {
                area: on_page(*own),
                title: text.clone(),
                aside: aside.clone(),
                is_focused: *is_focused,
                left: own.x,
                rows,
                cursor: list.and_then(|list| list.cursor),
                choices: targets
                    .iter()
                    .filter(is_choice)
                    .flat_map(|(place, _)| place.y..place.bottom())
                    .collect(),
                has_earlier: list.is_some_and(|list| list.has_earlier),
                has_later: list.is_some_and(|list| list.has_later),
                ..Part::default()
            });
        }
        for row in buffer.area.rows().filter(|row| titles().all(|title| !title.area.intersects(*row))) {
            let part = Part { area: on_page(row), left: row.x, rows: rows(&buffer, row), ..Part::default() };
            parts.extend(Some(part).filter(|part| !part.rows.is_empty()));
        }
        parts.sort_by_key(|part| (part.area.x, part.area.y));
        self.parts.append(&mut parts);
        self.targets.append(&mut targets);
        self.free = buffer.area.bottom();
    }
}

/// The rows of an area, without the blank ones at its end.
fn rows(buffer: &Buffer, area: Rect) -> Vec<(u16, Text)> {
    let mut rows: Vec<(u16, Text)> = area.rows().map(|row| (row.y, line(buffer, row))).collect();
    rows.truncate(rows.iter().rposition(|(_, line)| !line.spans.is_empty()).map_or(0, |last| last + 1));
    rows
}

fn line(buffer: &Buffer, row: Rect) -> Text {
    let is_used = |&x: &u16| {
        let cell = &buffer[Position::new(x, row.y)];
        cell.symbol() != " " || cell.bg != Color::Reset
    };
    let end = (row.x..row.right()).rfind(is_used).map_or(row.x, |last| last + 1);
    let mut spans: Vec<(String, Style)> = Vec::new();
    let mut x = row.x;
    while x < end {
        let cell = &buffer[Position::new(x, row.y)];
        match spans.last_mut() {
            Some((text, style)) if *style == cell.style() => *text += cell.symbol(),
            _ => spans.push((cell.symbol().to_owned(), cell.style())),
        }
        x += cell.symbol().width().max(1) as u16;
    }
    Line::from_iter(spans.into_iter().map(|(text, style)| Span::styled(text, style)))
}
