//! Messages and the marks of a state, at their places in the editor.

use crate::source::text::{cut, printable};
use crate::source::{Diagnostic, Severity, Sources, Span, TextOrigin};
use crate::tui::page;
use crate::web::protocol::{Line, Mark, MarkSeverity, SourceMarks, SourceSpan, SpanRole};

const MOST_MARKS: usize = 100;
const MOST_SPANS: usize = 2000;

pub fn source_marks(marks: page::SourceMarks, sources: &Sources) -> SourceMarks {
    let span = |(span, role): (Span, page::SpanRole)| {
        let file = sources.file(span).filter(|file| file.origin == TextOrigin::Program)?;
        let range = file.range(span);
        let [from, to] = [range.start, range.end].map(|at| {
            let line = file.line_at(at);
            [line + 1, file.text[file.line_range(line).start..at].encode_utf16().count()]
        });
        let role = match role {
            page::SpanRole::Running => SpanRole::Running,
            page::SpanRole::LeftOut => SpanRole::LeftOut,
            page::SpanRole::Free => SpanRole::Free,
            page::SpanRole::Bound => SpanRole::Bound,
        };
        Some(SourceSpan { file: file.name.clone(), from, to, role })
    };
    let line = |(file, line): (String, usize)| Line { file, line: line + 1 };
    SourceMarks {
        spans: marks.spans.into_iter().filter_map(span).take(MOST_SPANS).collect(),
        breakpoints: marks.breakpoints.into_iter().map(line).collect(),
        selected: marks.selected.map(line),
    }
}

pub fn marks(diagnostics: &[Diagnostic], sources: &Sources) -> Vec<Mark> {
    let mark = |diagnostic: &Diagnostic| {
        let is_own = |span| sources.file(span).filter(|file| file.origin == TextOrigin::Program);
        let (file, span, label) =
            diagnostic.labels.iter().find_map(|(span, label)| Some((is_own(*span)?, *span, label)))?;
        let line = file.line_range(file.line_of(span));
        let range = file.range(span);
        let [from, to] =
            [range.start, range.end].map(|at| file.text[line.start..at.min(line.end)].encode_utf16().count());
        let parts =
            [&diagnostic.title, label].into_iter().chain(&diagnostic.help).filter(|part| !part.is_empty());
        let message =
            parts.map(|part| printable(&cut(part, 400)).into_owned()).collect::<Vec<_>>().join("\n");
        let severity = match diagnostic.severity {
            Severity::Error => MarkSeverity::Error,
            Severity::Warning => MarkSeverity::Warning,
            Severity::Note => MarkSeverity::Info,
        };
        Some(Mark { file: file.name.clone(), line: file.line_of(span) + 1, from, to, severity, message })
    };
    diagnostics.iter().filter_map(mark).take(MOST_MARKS).collect()
}
