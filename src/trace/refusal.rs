//! A text that is not accepted, and how messages are written out.

use crate::source::{Diagnostic, Severity, Sources};

/// Why a text was not accepted.
#[derive(Clone, Debug, Default)]
pub struct Refusal {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether the rest of the program would run under `keep_going`.
    pub partly_sound: bool,
    /// Whether the option `open` would declare a name that the text lacks.
    pub fragment: bool,
}

impl Refusal {
    pub fn plain(title: impl Into<String>) -> Refusal {
        Refusal { diagnostics: vec![Diagnostic::error(title)], ..Refusal::default() }
    }

    /// The file and line of its first message that has one.
    pub fn place(&self) -> Option<(String, usize)> {
        let mut spans =
            self.diagnostics.iter().filter(|it| it.severity == Severity::Error).map(Diagnostic::span);
        spans.find_map(|span| Some((self.sources.file(span)?.name.clone(), self.sources.line(span)?)))
    }

    pub fn render(&self, colour: bool, width: usize) -> String {
        render(&self.diagnostics, &self.sources, colour, width)
    }
}

pub fn render(diagnostics: &[Diagnostic], sources: &Sources, colour: bool, width: usize) -> String {
    diagnostics.iter().map(|each| each.render(sources, colour, width)).collect::<Vec<_>>().join("\n\n")
}
