//! Lines of text whose pieces say what they are, for the screen and the hand-outs to style.

use unicode_width::UnicodeWidthStr;

use crate::source::text::ascii;

/// A text is shortened by at most this many columns, so that it still fits in ASCII.
const MOST_GROWTH: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    /// Program text, to be coloured as such.
    Code,
    Value,
    Faint,
    Title,
    /// The name of a thread or an environment, or the number of a shared part.
    Mark,
    /// What a thread waits for.
    Notice,
    /// What the last step changed.
    Changed,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row(pub Vec<(String, Tone)>);

/// How signs will be written. Some are wider in ASCII, so a row is converted before it is measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spelling {
    #[default]
    Unicode,
    Ascii,
}

impl Spelling {
    pub fn of(self, row: Row) -> Row {
        match self {
            Spelling::Unicode => row,
            Spelling::Ascii => {
                Row(row.0.into_iter().map(|(text, tone)| (ascii(&text).into_owned(), tone)).collect())
            }
        }
    }

    /// Calls `make` with less and less room, until its row fits `width` in this spelling.
    pub fn fitted(self, width: usize, make: impl Fn(usize) -> Row) -> Row {
        let mut rooms = (width.saturating_sub(MOST_GROWTH)..=width).rev();
        let attempt =
            |room| Some(self.of(make(room))).filter(|row| self == Spelling::Unicode || row.width() <= width);
        rooms.find_map(attempt).unwrap_or_else(|| self.of(make(width)))
    }
}

impl Tone {
    pub fn or_changed(self, changed: bool) -> Tone {
        if changed { Tone::Changed } else { self }
    }
}

impl Row {
    pub fn of(text: impl Into<String>, tone: Tone) -> Row {
        Row::default().put(text, tone)
    }

    pub fn blank(width: usize) -> Row {
        Row::of(" ".repeat(width), Tone::Plain)
    }

    pub fn put(mut self, text: impl Into<String>, tone: Tone) -> Row {
        self.0.extend(Some((text.into(), tone)).filter(|(text, _)| !text.is_empty()));
        self
    }

    pub fn then(mut self, more: Row) -> Row {
        self.0.extend(more.0);
        self
    }

    pub fn padded(self, width: usize) -> Row {
        let missing = width.saturating_sub(self.width());
        self.then(Row::blank(missing))
    }

    pub fn width(&self) -> usize {
        self.0.iter().map(|(text, _)| text.width()).sum()
    }

    pub fn text(&self) -> String {
        self.0.iter().map(|(text, _)| &**text).collect()
    }

    pub fn is_changed(&self) -> bool {
        self.0.iter().any(|&(_, tone)| tone == Tone::Changed)
    }

    /// The pieces of the row between its spaces.
    pub fn words(&self) -> Vec<Row> {
        let mut words = vec![Row::default()];
        for (text, tone) in &self.0 {
            for (at, part) in text.split(' ').enumerate() {
                let word = words.pop_if(|_| at == 0).unwrap_or_default();
                words.push(word.put(part, *tone));
            }
        }
        words.retain(|word| !word.0.is_empty());
        words
    }

    /// This row followed by `items`, with `gap` spaces between them. An item is never broken: one that
    /// does not fit starts a row under the first.
    pub fn flow(self, items: impl IntoIterator<Item = Row>, gap: usize, width: usize) -> Vec<Row> {
        let indent = self.width();
        let mut rows = Vec::new();
        let mut row = self;
        for item in items {
            if row.width() > indent && row.width() + gap + item.width() > width {
                rows.push(std::mem::replace(&mut row, Row::blank(indent)));
            }
            let gap = if row.width() > indent { gap } else { 0 };
            row = row.then(Row::blank(gap)).then(item);
        }
        rows.push(row);
        rows
    }
}
