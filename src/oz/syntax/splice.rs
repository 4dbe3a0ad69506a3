//! Directives: the text of a file with each `\insert` replaced, and the way back to its sources.

use std::ops::Range;

use super::tokens::{Kind, scan};
use crate::source::{
    Diagnostic, File, Files, Found, MAX_SOURCE_BYTES, Sources, Span, TextOrigin, beside, find,
};

const MAX_INSERTS: usize = 1000;
const MAX_INSERT_DEPTH: usize = 50;

#[derive(Default)]
pub struct Spliced {
    pub text: String,
    /// Where each piece starts in `text`, and where it came from.
    pieces: Vec<(usize, Span)>,
    /// Directives that could not be obeyed, by where they stood in `text`.
    pub faults: Vec<(usize, Diagnostic)>,
    pub notes: Vec<Diagnostic>,
}

impl Spliced {
    /// Part of a file, as it stands.
    pub fn verbatim(file: &File, range: Range<usize>) -> Spliced {
        let mut spliced = Spliced::default();
        spliced.push(file, range);
        spliced
    }

    pub fn expand(file: &File, sources: &mut Sources, files: &dyn Files) -> Spliced {
        let mut splicer = Splicer {
            out: Spliced::default(),
            sources,
            files,
            open: Vec::new(),
            defined: ["Mozart_2", "Mozart_2_0", "Mozart_2_0_1"].map(str::to_owned).into(),
            inserts: 0,
        };
        splicer.file(file);
        splicer.out
    }

    fn push(&mut self, file: &File, range: Range<usize>) {
        self.pieces.push((self.text.len(), file.span(range.clone())));
        self.text.push_str(&file.text[range]);
        self.text.push('\n');
    }

    /// The source of a range of `text`. If the range continues in another file, the span ends where its first
    /// piece does.
    pub fn span(&self, range: Range<usize>) -> Span {
        let locate = |offset: usize| {
            let after = self.pieces.partition_point(|&(start, _)| start <= offset);
            let (start, piece) = self.pieces[..after].last().copied().unwrap_or_default();
            ((piece.start + (offset - start) as u32).min(piece.end), piece)
        };
        let (start, piece) = locate(range.start);
        let (end, _) = locate(range.end);
        Span { start, end: if end < start { piece.end } else { end } }
    }
}

struct Splicer<'a> {
    out: Spliced,
    sources: &'a mut Sources,
    files: &'a dyn Files,
    open: Vec<String>,
    defined: Vec<String>,
    inserts: usize,
}

impl Splicer<'_> {
    fn file(&mut self, file: &File) {
        self.open.push(beside("", &file.name));
        let mut copied = 0;
        // How many `\ifdef`s are open, and which of them began to leave text out.
        let mut conditions = 0usize;
        let mut skipping = None;
        for token in scan(&file.text).filter(|token| token.kind == Kind::Directive) {
            if token.start < copied {
                continue;
            }
            let line = &file.text[token.end()..file.line_range(file.line_at(token.start)).end];
            let (argument, length) = argument(line);
            if skipping.is_none() {
                self.out.push(file, copied..token.start);
            }
            copied = token.end() + length;
            let span = file.span(token.start..copied);
            match &token.text[1..] {
                word @ ("ifdef" | "ifndef") => {
                    conditions += 1;
                    if self.defined.iter().any(|name| name == argument) != (word == "ifdef") {
                        skipping = skipping.or(Some(conditions));
                    }
                }
                word @ ("else" | "endif") => {
                    copied = token.end();
                    skipping = match skipping {
                        None if word == "else" => Some(conditions),
                        other => other.filter(|&level| level != conditions),
                    };
                    conditions = conditions.saturating_sub(usize::from(word == "endif"));
                }
                _ if skipping.is_some() => {}
                "insert" => self.insert(file, argument, span),
                "define" => self.defined.push(argument.to_owned()),
                "undef" => self.defined.retain(|name| name != argument),
                "switch" | "showSwitches" | "line" | "pushSwitches" | "popSwitches" | "localSwitches" => {
                    copied = token.end() + line.len()
                }
                _ => self.fault(Diagnostic::error(format!("`{}` is not a directive", token.text)).at(span)),
            }
        }
        if skipping.is_none() {
            self.out.push(file, copied..file.text.len());
        }
        self.open.pop();
    }

    fn insert(&mut self, from: &File, target: &str, span: Span) {
        let refuse = |title: String| Diagnostic::error(title).at(span);
        if target.is_empty() {
            return self.fault(refuse("`\\insert` needs a file".into()).help("write `\\insert 'Other.oz'`"));
        }
        let Found { name, text, note } = find(self.files, &from.name, target, span);
        self.out.notes.extend(note);
        let text = match text {
            Ok(text) => text,
            Err(why) => {
                let help = format!("the name is taken from the folder of {}", from.name);
                return self.fault(refuse(format!("cannot insert {name}: it {why}")).help(help));
            }
        };
        self.inserts += 1;
        if self.open.contains(&name) || self.open.len() > MAX_INSERT_DEPTH {
            let cycle = format!("{} → {name}", self.open.join(" → "));
            self.fault(refuse(format!("{name} inserts itself, in a cycle")).note(cycle));
        } else if self.inserts > MAX_INSERTS || self.out.text.len() + text.len() > MAX_SOURCE_BYTES {
            let limit =
                format!("a program may have {} MiB and {MAX_INSERTS} inserts", MAX_SOURCE_BYTES >> 20);
            self.fault(refuse("with this file the program is too large".into()).note(limit));
        } else {
            let file = self.sources.add(&name, &text, TextOrigin::Program);
            self.file(&file);
        }
    }

    fn fault(&mut self, diagnostic: Diagnostic) {
        self.out.faults.push((self.out.text.len() - 1, diagnostic));
    }
}

/// The word or quoted name at the start of `line`, and how much of the line it takes.
fn argument(line: &str) -> (&str, usize) {
    let rest = line.trim_start();
    let skipped = line.len() - rest.len();
    if let Some(quote) = rest.chars().next().filter(|c| matches!(c, '\'' | '"'))
        && let Some(length) = rest[1..].find(quote)
    {
        return (&rest[1..=length], skipped + length + 2);
    }
    let length = rest.find(|c: char| c.is_whitespace() || c == '%').unwrap_or(rest.len());
    (&rest[..length], skipped + length)
}
