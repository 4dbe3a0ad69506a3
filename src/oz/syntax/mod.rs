//! From Oz text to a syntax tree, or to a message that a beginner can act on.

mod balance;
mod blocks;
mod build;
mod classes;
mod comprehension;
mod context;
mod habits;
pub mod literals;
mod precedence;
mod recover;
mod splice;
pub mod tokens;
mod tree;
mod unexpected;
mod walk;

use std::borrow::Cow;
use std::ops::Range;

use pest::Parser;
use pest::error::InputLocation;

pub use balance::is_unfinished;
pub use recover::Broken;
pub use splice::Spliced;
pub use tree::*;

use crate::source::{Diagnostic, Span, with_stack_for};
use tokens::{Kind, Token};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/oz.pest"]
struct Grammar;

/// The text of one section, with its tokens.
pub struct Piece<'a> {
    spliced: &'a Spliced,
    range: Range<usize>,
    /// The tokens, including the comments.
    tokens: Vec<Token<'a>>,
}

/// Cuts a text before each `declare`, so that a fault in one section spoils no other.
pub fn pieces(spliced: &Spliced) -> Vec<Piece<'_>> {
    let whole = |start| Piece { spliced, range: start..spliced.text.len(), tokens: Vec::new() };
    let mut pieces = Vec::new();
    let mut piece = whole(0);
    for token in tokens::scan(&spliced.text) {
        if token.kind == Kind::Keyword && token.text == "declare" {
            piece.range.end = token.start;
            pieces.push(std::mem::replace(&mut piece, whole(token.start)));
        }
        piece.tokens.push(token);
    }
    pieces.push(piece);
    pieces.retain(|piece| piece.code().next().is_some() || piece.failed_directives().next().is_some());
    pieces.iter_mut().for_each(|piece| context::mark(&mut piece.tokens));
    context::rejoined(pieces)
}

impl<'a> Piece<'a> {
    pub fn parse(&self) -> Result<Section, Diagnostic> {
        match self.failed_directives().next() {
            Some(fault) => Err(fault.clone()),
            None => self.parse_text(),
        }
    }

    fn parse_text(&self) -> Result<Section, Diagnostic> {
        let depth = balance::depth(self)?;
        let habit =
            self.code().find(|token| token.kind == Kind::Keyword && matches!(token.text, "or" | "not"));
        let fault = habits::bad_token(self).or_else(|| context::nested_declare(self));
        if let Some(fault) = fault.or_else(|| habits::near(self, habit?.start, true)) {
            return Err(fault);
        }
        let mut text = Cow::from(&self.spliced.text[self.range.clone()]);
        for Range { start, end } in
            self.code().filter(|token| token.text == context::CONDITION).map(Token::range)
        {
            text.to_mut().replace_range(start - self.range.start..end - self.range.start, context::CONDITION);
        }
        with_stack_for(depth, || match Grammar::parse(Rule::section, &text) {
            Ok(pairs) => build::Builder { piece: self }.section(pairs).map_err(|fault| self.refine(fault)),
            Err(error) => {
                let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
                Err(unexpected::explain(self, self.range.start + at))
            }
        })
    }

    /// The first few faults. One mistake often causes several, so if a habit explains the first, only that
    /// one is reported.
    pub fn first_faults(&self, mut faults: Vec<Diagnostic>) -> Option<Vec<Diagnostic>> {
        faults.sort_by_key(Diagnostic::span);
        faults.dedup_by(|later, earlier| later.title == earlier.title);
        faults.truncate(3);
        let refined = self.refine(faults.first()?.clone());
        Some(if refined == faults[0] { faults } else { vec![refined] })
    }

    /// A better message for a fault in this section, if its real cause is a habit from another language.
    fn refine(&self, fault: Diagnostic) -> Diagnostic {
        let place = fault.span();
        let at = self.code().find(|token| self.span(token).end > place.start).map(|token| token.start);
        at.and_then(|at| habits::near(self, at, false)).or_else(|| self.lacks_in(place)).unwrap_or(fault)
    }

    /// The message for a fault at `place`, if a `local` around it lacks its `in`.
    pub fn lacks_in(&self, place: Span) -> Option<Diagnostic> {
        context::local_without_in(self, place.start)
    }

    /// Whether the identifier stands anywhere but in `… = {Name …}`.
    pub fn may_declare(&self, name: &str) -> bool {
        let words: Vec<&str> = ["", ""].into_iter().chain(self.code().map(|token| token.text)).collect();
        words.windows(3).any(|words| words[2] == name && words[..2] != ["=", "{"])
    }

    /// Every identifier written in the section.
    pub fn identifiers(&self) -> impl Iterator<Item = &'a str> {
        self.tokens.iter().filter(|token| token.kind == Kind::Variable).map(|token| token.text)
    }

    fn failed_directives(&self) -> impl Iterator<Item = &Diagnostic> {
        let faults = &self.spliced.faults;
        let later = &faults[faults.partition_point(|&(at, _)| at < self.range.start)..];
        later.iter().take_while(|(at, _)| self.range.contains(at)).map(|(_, fault)| fault)
    }

    fn code(&self) -> impl DoubleEndedIterator<Item = &Token<'a>> {
        self.tokens.iter().filter(|token| !token.is_comment())
    }

    fn span(&self, token: &Token) -> Span {
        self.spliced.span(token.range())
    }

    /// The line of the spliced text that holds the byte at `offset`.
    fn line(&self, offset: usize) -> Range<usize> {
        let text = &self.spliced.text;
        let start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
        start..text[offset..].find('\n').map_or(text.len(), |at| offset + at)
    }
}
