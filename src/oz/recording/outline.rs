//! The sections and definitions of the text, under their comments.

use super::OzRecording;
use crate::oz::doubt::lines_of;
use crate::oz::notebook::{Item, Role};
use crate::oz::syntax::tokens::{Token, scan};
use crate::source::text::cut;
use crate::source::{File, Span, TextOrigin};
use crate::trace::{Heading, Level, Lines, SectionEnd};

const LONGEST: usize = 120;

/// The comment above the code at `offset`. It is the first line that has words, in the nearest block of
/// comments that has such a line.
fn comment(file: &File, tokens: &[Token], offset: usize) -> String {
    let before = &tokens[..tokens.partition_point(|token| token.start < offset)];
    let code = before.iter().rposition(|token| !token.is_comment());
    let last_line = |token: &Token| file.line_at(token.end().saturating_sub(1));
    let mut comments = &before[code.map_or(0, |at| at + 1)..];
    if let (Some(code), [first, rest @ ..]) = (code, comments)
        && file.line_at(first.start) == last_line(&before[code])
    {
        comments = rest;
    }
    let worded = |block: &[Token]| {
        let lines = block.iter().flat_map(|token| token.text.lines());
        let mut bare =
            lines.map(|line| line.trim_matches(|c: char| c.is_whitespace() || "%/*-=#~_".contains(c)));
        bare.find(|line| line.contains(char::is_alphanumeric) && !line.starts_with('{'))
            .map(|line| cut(line, LONGEST).into_owned())
    };
    comments
        .chunk_by(|one, next| file.line_at(next.start) <= last_line(one) + 1)
        .rev()
        .find_map(worded)
        .unwrap_or_default()
}

/// The head of a definition, or else the first line.
fn title(text: &str) -> String {
    let line = text.lines().next().unwrap_or_default();
    let mut tokens = scan(line);
    let is_procedure = tokens.next().is_some_and(|first| matches!(first.text, "fun" | "proc"));
    let close = tokens.find(|token| is_procedure && token.text == "}");
    cut(close.map_or(line, |close| &line[..close.end()]), LONGEST).into_owned()
}

fn absence(items: &[&Item]) -> Option<SectionEnd> {
    match items.iter().any(|item| item.runs()) {
        true => None,
        false if items.iter().all(|item| item.role == Role::LeftOut) => Some(SectionEnd::LeftOut),
        false => Some(SectionEnd::Refused),
    }
}

impl OzRecording {
    pub(super) fn headings(&self) -> Vec<Heading> {
        let files = self.compiled.sources.files().iter().enumerate();
        files
            .filter(|(_, file)| file.origin == TextOrigin::Program)
            .flat_map(|(number, file)| self.headings_of(number, file))
            .collect()
    }

    fn headings_of(&self, number: usize, file: &File) -> Vec<Heading> {
        let contents = &self.compiled.contents;
        let tokens = scan(&file.text).collect::<Vec<_>>();
        let mut items: Vec<&Item> =
            contents.items.iter().filter(|item| file.holds(item.span) && !item.assumed).collect();
        items.sort_by_key(|item| item.span);
        let line = |span| file.line_of(span) + 1;
        let comment = |span| comment(file, &tokens, file.range(span).start);
        let heading = |level, span: Span, title, comment, absence| {
            let last = (level == Level::Phrase).then(|| file.line_at(file.range(span).end) + 1);
            Heading {
                level,
                span,
                lines: Lines { file: number, first: line(span), last },
                title,
                comment,
                absence,
            }
        };
        let whole =
            heading(Level::File, file.span(0..file.text.len()), file.name.clone(), String::new(), None);
        let mut headings: Vec<_> = (!items.is_empty()).then_some(whole).into_iter().collect();
        for section in items.chunk_by(|one, next| one.section == next.section) {
            let first = section[0];
            let extent = |items: &[&Item]| items.iter().fold(Span::NONE, |all, item| all.to(item.span));
            let start =
                Some(contents.sections[first.section]).filter(|&span| file.holds(span)).unwrap_or(first.span);
            let above = comment(start);
            let inside = comment(first.span);
            let own = if above.is_empty() { inside } else { above };
            let level = Level::Section(first.section);
            let span = start.first(1).to(extent(section));
            headings.push(heading(
                level,
                span,
                title(self.sources.text(start)),
                own.clone(),
                absence(section),
            ));
            // A statement that runs only because it might matter has an entry of its own, so that the user
            // can skip it and bring it back.
            let is_skipped = |item: &Item| {
                lines_of(item.span, &self.sources).is_some_and(|it| self.machine.options().skip.contains(&it))
            };
            let stands_alone = |item: &Item| item.role == Role::InDoubt || is_skipped(item);
            let is_entry = |item: &Item| {
                item.is_definition()
                    || item.is_broken()
                    || stands_alone(item)
                    || !comment(item.span).is_empty()
            };
            let entries = section.chunk_by(|one, next| !stands_alone(one) && !is_entry(next));
            for entry in entries.filter(|entry| is_entry(entry[0])) {
                let comment = match comment(entry[0].span) {
                    _ if entry[0].role == Role::InDoubt => "it may change the chosen part".to_owned(),
                    comment if comment == own => String::new(),
                    comment => comment,
                };
                let title = title(self.sources.text(entry[0].span));
                headings.push(heading(Level::Phrase, extent(entry), title, comment, absence(&entry[..1])));
            }
        }
        headings
    }
}
