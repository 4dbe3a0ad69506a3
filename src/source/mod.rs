//! Program text: decoding, places in it, and the one diagnostic type.

mod assured;
mod decode;
mod diagnostic;
mod files;
pub mod text;

use std::ops::Range;
use std::rc::Rc;

#[cfg(not(target_family = "wasm"))]
use stacker::maybe_grow;

pub use assured::Assured;
pub use decode::{MAX_SOURCE_BYTES, characters, clean, decode, unix_lines};
pub use diagnostic::{Diagnostic, Severity};
pub use files::{Files, Found, base_name, beside, find};

/// How deep brackets and blocks may nest, in either language.
pub const MAX_NESTING: usize = 1000;

/// Runs one level of a walk over a program, on a new stack segment if this one is nearly full.
/// A long flat text can give a tree that is thousands of levels deep.
pub fn descend<T>(walk: impl FnOnce() -> T) -> T {
    maybe_grow(128 << 10, 4 << 20, walk)
}

/// Runs a recursive-descent parser with stack enough for a text that nests `depth` levels.
pub fn with_stack_for<T>(depth: usize, parse: impl FnOnce() -> T) -> T {
    let needed = (depth + 16) * (32 << 10);
    maybe_grow(needed, needed * 2, parse)
}

/// A browser's stack cannot grow. If it overflows, the page reports a crash.
#[cfg(target_family = "wasm")]
fn maybe_grow<T>(_: usize, _: usize, work: impl FnOnce() -> T) -> T {
    work()
}

/// A range of bytes. All the files of a program share one range of offsets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The span of something that was not written anywhere. Offsets start at 1.
    pub const NONE: Span = Span { start: 0, end: 0 };

    /// The span from the start of this one to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        match (self, last) {
            (Span::NONE, span) | (span, Span::NONE) => span,
            _ => Span { start: self.start.min(last.start), end: self.end.max(last.end) },
        }
    }

    pub fn first(self, bytes: u32) -> Span {
        Span { start: self.start, end: self.end.min(self.start + bytes) }
    }

    pub fn covers(self, inner: Span) -> bool {
        inner != Span::NONE && self.start <= inner.start && inner.end <= self.end
    }

    pub fn contains(self, offset: u32) -> bool {
        (self.start..self.end).contains(&offset)
    }
}

/// Where a text came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextOrigin {
    Program,
    Library,
    /// The text was typed while the program ran, or was derived from the program.
    Made,
}

/// One decoded text, with an index of its lines.
#[derive(Debug)]
pub struct File {
    pub name: String,
    pub text: String,
    pub origin: TextOrigin,
    base: u32,
    line_starts: Vec<u32>,
}

impl File {
    fn new(name: &str, text: String, origin: TextOrigin, base: u32) -> File {
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks.filter(|&at| (at as usize) < text.len())).collect();
        File { name: name.to_owned(), text, origin, base, line_starts }
    }

    /// A text that belongs to no set of sources.
    pub fn detached(name: &str, text: String) -> File {
        File::new(name, text, TextOrigin::Made, 1)
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        Span { start: self.base + range.start as u32, end: self.base + range.end as u32 }
    }

    /// The part of `span` that lies in this file, as offsets into its text.
    pub fn range(&self, span: Span) -> Range<usize> {
        let local = |offset: u32| self.text.floor_char_boundary(offset.saturating_sub(self.base) as usize);
        local(span.start)..local(span.end.max(span.start))
    }

    pub fn holds(&self, span: Span) -> bool {
        (self.base..=self.base + self.text.len() as u32).contains(&span.start)
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// The line, counted from 0, on which the byte at `offset` of the text stands.
    pub fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start as usize <= offset) - 1
    }

    /// The line, counted from 0, on which `span` starts.
    pub fn line_of(&self, span: Span) -> usize {
        self.line_at(self.range(span).start)
    }

    /// The bytes of a line, without its line break.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let start_of = |line: usize| self.line_starts.get(line).map_or(self.text.len(), |&at| at as usize);
        let start = start_of(line);
        let end = start_of(line + 1);
        start..end - usize::from(self.text[start..end].ends_with('\n'))
    }
}

/// Every text of one program. The first are the files that the user named.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Rc<File>>,
}

impl Sources {
    /// Adds a text, or finds it if it is there already.
    pub fn add(&mut self, name: &str, text: &str, origin: TextOrigin) -> Rc<File> {
        if let Some(known) = self.files.iter().find(|file| file.name == name && file.text == text) {
            return known.clone();
        }
        let base = self.files.last().map_or(1, |last| last.base + last.text.len() as u32 + 1);
        let file = Rc::new(File::new(name, text.to_owned(), origin, base));
        self.files.push(file.clone());
        file
    }

    pub fn files(&self) -> &[Rc<File>] {
        &self.files
    }

    /// Each file whose text is different in `later`, paired with its later version.
    pub fn edits<'a>(&'a self, later: &'a Sources) -> impl Iterator<Item = (&'a File, &'a File)> {
        self.files.iter().filter_map(|old| {
            Some((&**old, &**later.files.iter().find(|new| new.name == old.name && new.text != old.text)?))
        })
    }

    pub fn file(&self, span: Span) -> Option<&Rc<File>> {
        let after = self.files.partition_point(|file| file.base <= span.start);
        self.files[..after].last()
    }

    pub fn text(&self, span: Span) -> &str {
        self.file(span).map_or("", |file| &file.text[file.range(span)])
    }

    /// The line, counted from 1, on which `span` starts.
    pub fn line(&self, span: Span) -> Option<usize> {
        self.file(span).map(|file| file.line_of(span) + 1)
    }

    /// `FILE:LINE:COLUMN`, with the column counted in characters.
    pub fn place(&self, span: Span) -> String {
        self.file(span).map_or_else(String::new, |file| {
            let line = file.line_of(span);
            let column = file.text[file.line_range(line).start..file.range(span).start].chars().count();
            format!("{}:{}:{}", file.name, line + 1, column + 1)
        })
    }
}
