//! A message about a program, with the lines concerned.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::text::{cut, is_hidden, printable};
use super::{File, Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub title: String,
    /// The part of the title that gives the reason, if there is one.
    pub reason: Option<Box<str>>,
    /// The first label gives the place of the whole message.
    pub labels: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(severity: Severity, title: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity,
            title: title.into(),
            reason: None,
            labels: Vec::new(),
            notes: Vec::new(),
            help: None,
        }
    }

    pub fn error(title: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, title)
    }

    /// Adds a reason to the title.
    pub fn because(self, reason: &str) -> Diagnostic {
        Diagnostic { title: format!("{}: {reason}", self.title), reason: Some(reason.into()), ..self }
    }

    pub fn at(self, span: Span) -> Diagnostic {
        self.label(span, "")
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        if span != Span::NONE {
            self.labels.push((span, text.into()));
        }
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }

    pub fn span(&self) -> Span {
        self.labels.first().map_or(Span::NONE, |&(span, _)| span)
    }

    /// The message as lines of about `width` columns. No control character of the program is in it.
    pub fn render(&self, sources: &Sources, colour: bool, width: usize) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(plain(&self.title)));
        let mut shown: Vec<&File> = Vec::new();
        for file in self.labels.iter().filter_map(|&(span, _)| sources.file(span)) {
            if !shown.iter().any(|other| std::ptr::eq(*other, &**file)) {
                shown.push(file);
                group = group.element(self.snippet(file));
            }
        }
        group = group.elements(self.notes.iter().map(|note| Level::NOTE.message(plain(note))));
        group = group.elements(self.help.iter().map(|help| Level::HELP.message(plain(help))));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.term_width(width.max(60)).render(&[group])
    }

    fn snippet(&self, file: &File) -> Snippet<'static, annotate_snippets::Annotation<'static>> {
        // A label marks the first line of its span, and at least one character of it.
        let mark = |span: Span| {
            let range = file.range(span);
            let line = file.line_range(file.line_of(span));
            let start = range.start.min(line.end);
            start..file.text.ceil_char_boundary(range.end.max(start + 1)).min(line.end)
        };
        let labels = || self.labels.iter().enumerate().filter(|(_, (span, _))| file.holds(*span));
        let lines = || labels().map(|(_, &(span, _))| file.line_of(span));
        let first = lines().min().unwrap_or(0);
        let start = file.line_range(first).start;
        let end = file.line_range(lines().max().unwrap_or(0)).end;
        let annotations = labels().map(|(index, (span, text))| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let range = mark(*span);
            kind.span(range.start - start..range.end - start).label((!text.is_empty()).then(|| plain(text)))
        });
        // Each stand-in is as long in bytes as the character that it hides.
        let stand_in = |c: char| match c.len_utf8() {
            _ if c == '\n' || c == '\t' || !is_hidden(c) => c,
            1 => '?',
            2 => '¿',
            _ => '\u{fffd}',
        };
        let text: String = file.text[start..end].chars().map(stand_in).chain(['\n']).collect();
        Snippet::source(text).path(plain(&file.name)).line_start(first + 1).annotations(annotations)
    }
}

fn plain(text: &str) -> String {
    printable(&cut(text, 2000)).into_owned()
}
