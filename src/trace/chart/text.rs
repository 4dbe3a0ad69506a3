//! A chart in characters, for the terminal and for the text trace.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{Arrow, Chart, ChartRow, Life};
use crate::source::text::{cut, printable};
use crate::trace::EventKind;
use crate::trace::rows::{Row, Spelling, Tone};

/// The least and the greatest distance between two columns.
pub const NARROWEST: usize = 10;
const WIDEST: usize = 28;
/// A title takes at most this many rows.
const TITLE_ROWS: usize = 2;

/// The signs of a chart. Each is one character wide.
struct Signs {
    solid: char,
    dashed: char,
    /// The heads and the tails of arrows to the right, and to the left.
    heads: [char; 2],
    tails: [char; 2],
    runs: char,
    waits: char,
    over: char,
}

const UNICODE: Signs =
    Signs {
        solid: '─', dashed: '╌', heads: ['▶', '◀'], tails: ['├', '┤'], runs: '│', waits: '┊', over: '·'
    };
const ASCII: Signs =
    Signs { solid: '=', dashed: '-', heads: ['>', '<'], tails: ['+', '+'], runs: '|', waits: ':', over: '.' };
const SLEEPS: char = 'z';

pub struct TextChart<'a> {
    chart: &'a Chart,
    width: usize,
    spelling: Spelling,
    signs: Signs,
}

/// A row that is being drawn. The cell after a wide character is empty.
struct Cells(Vec<(String, Tone)>);

fn signs(spelling: Spelling) -> Signs {
    if spelling == Spelling::Ascii { ASCII } else { UNICODE }
}

pub fn legend(spelling: Spelling) -> String {
    let Signs { solid, dashed, heads: [head, _], waits, over, .. } = signs(spelling);
    format!("{solid}{head} message  {dashed}{head} value  {waits} waits  {SLEEPS} sleeps  {over} ended")
}

impl<'a> TextChart<'a> {
    pub fn new(chart: &'a Chart, width: usize, spelling: Spelling) -> TextChart<'a> {
        TextChart { chart, width, spelling, signs: signs(spelling) }
    }

    fn distance(&self) -> usize {
        (self.width / self.chart.columns.len().max(1)).clamp(1, WIDEST)
    }

    fn line_of(&self, column: usize) -> usize {
        column * self.distance()
    }

    fn respelt(&self, text: &str) -> String {
        self.spelling.of(Row::of(printable(text).replace('\n', " "), Tone::Plain)).text()
    }

    /// The names over the columns. A long one is broken at its spaces.
    pub fn titles(&self) -> Vec<Row> {
        let mut rows: Vec<Cells> = Vec::new();
        for (at, column) in self.chart.columns.iter().enumerate() {
            let is_last = at + 1 == self.chart.columns.len();
            let room =
                if is_last { self.width.saturating_sub(self.line_of(at)) } else { self.distance() - 1 };
            let words = Row::of(self.respelt(&column.title()), Tone::Mark).words();
            let mut parts: Vec<String> = Row::default().flow(words, 1, room).iter().map(Row::text).collect();
            let rest = parts.split_off(parts.len().min(TITLE_ROWS) - 1).join(" ");
            for (row, part) in parts.into_iter().chain([rest]).enumerate() {
                rows.extend((row == rows.len()).then(|| Cells::blank(self.width)));
                rows[row].write(self.line_of(at), &self.fitted(&part, room), Tone::Mark);
            }
        }
        rows.into_iter().map(Cells::into_row).collect()
    }

    /// The lines of the columns alone, as they are under a row.
    pub fn spacer(&self, row: &ChartRow) -> Row {
        self.lines(row).into_row()
    }

    pub fn row(&self, row: &ChartRow) -> Row {
        let mut cells = self.lines(row);
        let text = self.respelt(&row.text);
        let from = self.line_of(row.from);
        match row.arrow {
            Some(arrow) => self.arrow(&mut cells, from, arrow, &text),
            None => {
                let tone = if matches!(row.kind, EventKind::Wait(_)) { Tone::Notice } else { Tone::Plain };
                self.beside(&mut cells, [from, from], &text, tone)
            }
        }
        cells.into_row()
    }

    fn lines(&self, row: &ChartRow) -> Cells {
        let mut cells = Cells::blank(self.width);
        for (column, life) in row.lives.iter().enumerate() {
            let (sign, tone) = match life {
                Life::NotYet => continue,
                Life::Runs => (self.signs.runs, Tone::Mark),
                Life::Shared => (self.signs.runs, Tone::Faint),
                Life::Waits => (self.signs.waits, Tone::Faint),
                Life::Sleeps => (SLEEPS, Tone::Faint),
                Life::Over => (self.signs.over, Tone::Faint),
            };
            cells.write(self.line_of(column), &sign.to_string(), tone);
        }
        cells
    }

    /// The text stands in the arrow if it fits there, and otherwise beside it.
    fn arrow(&self, cells: &mut Cells, from: usize, arrow: Arrow, text: &str) {
        let to = self.line_of(arrow.to);
        let direction = usize::from(to < from);
        let left = from.min(to);
        let right = from.max(to);
        let stroke = if arrow.is_solid { self.signs.solid } else { self.signs.dashed };
        cells.write(left + 1, &stroke.to_string().repeat((right - left).saturating_sub(1)), Tone::Plain);
        cells.write(from, &self.signs.tails[direction].to_string(), Tone::Plain);
        cells.write(
            if to < from { to + 1 } else { to.saturating_sub(1) },
            &self.signs.heads[direction].to_string(),
            Tone::Plain,
        );
        let inside = (right - left).saturating_sub(5);
        let outside = self.width.saturating_sub(right + 2).max(left.saturating_sub(1));
        if text.width() > inside && outside > inside {
            return self.beside(cells, [left, right], text, Tone::Value);
        }
        // It stays near the sender, and leaves the head free.
        let text = format!(" {} ", self.fitted(text, inside));
        let lead = 1 + usize::from(text.width() + 3 < right - left);
        let start = if to < from { (right + 1).saturating_sub(lead + text.width()) } else { left + lead };
        cells.write(start, &text, Tone::Value);
    }

    /// Writes a text to the right of a stretch of the row, or to its left if only that side has the room.
    fn beside(&self, cells: &mut Cells, [left, right]: [usize; 2], text: &str, tone: Tone) {
        let on_right = self.width.saturating_sub(right + 2);
        let on_left = left.saturating_sub(1);
        if text.width() <= on_right || on_right >= on_left {
            cells.write(right + 1, &format!(" {} ", self.fitted(text, on_right)), tone);
        } else {
            let text = self.fitted(text, on_left) + " ";
            let start = left.saturating_sub(text.width());
            cells.write(start.saturating_sub(1), " ", tone);
            cells.write(start, &text, tone);
        }
    }

    /// The text in at most `room` cells.
    fn fitted(&self, text: &str, room: usize) -> String {
        let mut attempts = (0..=room).rev().map(|most| self.respelt(&cut(text, most)));
        attempts.find(|text| text.width() <= room).unwrap_or_default()
    }
}

impl Cells {
    fn blank(width: usize) -> Cells {
        Cells(vec![(" ".to_owned(), Tone::Plain); width])
    }

    /// What lies past the end of the row is dropped.
    fn write(&mut self, mut at: usize, text: &str, tone: Tone) {
        for c in text.chars() {
            let width = c.width().unwrap_or(0);
            match (width, self.0.get_mut(at..at + width)) {
                (0, _) => {
                    self.0.iter_mut().take(at).last().into_iter().for_each(|(before, _)| before.push(c))
                }
                (_, Some([first, rest @ ..])) => {
                    *first = (c.to_string(), tone);
                    rest.fill((String::new(), tone));
                }
                _ => return,
            }
            at += width;
        }
    }

    fn into_row(mut self) -> Row {
        while self.0.pop_if(|(text, _)| text == " ").is_some() {}
        let runs = self.0.chunk_by(|one, other| one.1 == other.1);
        Row(runs.map(|run| (run.iter().map(|(text, _)| &**text).collect(), run[0].1)).collect())
    }
}
