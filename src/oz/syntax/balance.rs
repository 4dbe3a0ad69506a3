//! Brackets and blocks: how deep they nest, and which one was left open.

use super::Piece;
use super::tokens::{Kind, Token, scan};
use crate::source::{Assured, Diagnostic, MAX_NESTING};

/// What closes the construct that this token opens.
pub fn closer(token: &Token) -> Option<&'static str> {
    match token.text {
        "(" => Some(")"),
        "[" => Some("]"),
        "{" => Some("}"),
        "local" | "proc" | "fun" | "if" | "case" | "thread" | "raise" | "try" | "lock" | "for" | "class"
        | "meth" | "functor" | "choice" | "cond" | "dis" => Some("end"),
        "or" | "not" if token.kind == Kind::Symbol => Some("end"),
        _ => None,
    }
}

pub fn is_closer(token: &Token) -> bool {
    matches!(token.text, ")" | "]" | "}" | "end")
}

/// Whether more is opened than closed.
pub fn is_unfinished(text: &str) -> bool {
    scan(text).filter_map(|token| closer(&token)).count() > scan(text).filter(is_closer).count()
}

pub fn depth(piece: &Piece) -> Result<usize, Diagnostic> {
    let mut depth = 0usize;
    let mut deepest = 0;
    for token in &piece.tokens {
        depth = (depth + usize::from(closer(token).is_some())).saturating_sub(usize::from(is_closer(token)));
        deepest =
            deepest.max(if let Kind::Comment(inner) = token.kind { depth + inner as usize } else { depth });
        if deepest > MAX_NESTING {
            return Err(Diagnostic::error(format!(
                "the nesting here is deeper than the limit of {MAX_NESTING} levels"
            ))
            .at(piece.span(token).first(5))
            .help("give the inner part a name of its own, or use `elseif` for a chain of tests"));
        }
    }
    Ok(deepest)
}

/// A token with its line and its column.
#[derive(Clone, Copy)]
pub struct Placed<'a> {
    pub token: Token<'a>,
    pub line: usize,
    column: usize,
    pub indent: usize,
    after_else: bool,
    /// Whether it is an `if` that has gone on with `elsecase`.
    has_clauses: bool,
}

impl Placed<'_> {
    pub fn starts_line(&self) -> bool {
        self.column == self.indent
    }
}

pub fn placed<'a>(piece: &Piece<'a>) -> Vec<Placed<'a>> {
    let text = &piece.spliced.text;
    let mut all: Vec<Placed> = Vec::new();
    let mut at = piece.line(piece.range.start).start;
    let mut line = 0;
    let mut column = 0;
    for &token in piece.code() {
        for c in text[at..token.start].chars() {
            match c {
                '\n' => {
                    line += 1;
                    column = 0;
                }
                '\t' => column += 8 - column % 8,
                _ => column += 1,
            }
        }
        at = token.start;
        let before = all.last().filter(|before| before.line == line);
        let (indent, after_else) =
            before.map_or((column, false), |before| (before.indent, before.token.text == "else"));
        all.push(Placed { token, line, column, indent, after_else, has_clauses: false });
    }
    all
}

/// The first sign that brackets and blocks do not balance, with where in the text it shows.
pub fn fault(piece: &Piece) -> Option<(usize, Diagnostic)> {
    let mut open: Vec<Placed> = Vec::new();
    // The indentation suggests the first block that lacks its `end`, and the first block that ends too soon.
    let mut unclosed = None;
    let mut early = None;
    for here in placed(piece) {
        let token = here.token;
        if let Some(&inner) = open.last().filter(|inner| here.starts_line() && here.line > inner.line) {
            let definition =
                matches!(token.text, "fun" | "proc" | "meth" | "class") && inner.token.text == token.text;
            let outdented = here.indent < inner.indent
                || (inner.after_else && here.column < inner.column && open.len() > 1 && token.text == "end");
            if outdented || (definition && here.indent == inner.indent) {
                unclosed = unclosed.or(Some(inner));
            } else if token.text == "end" && here.column > inner.column {
                early = early.or(Some(token));
            }
        }
        // If a new branch starts, then a block that was opened in the previous branch has been left open.
        let takes = |opener: &Placed| match token.text {
            "else" | "elseif" | "elsecase" => matches!(opener.token.text, "if" | "case" | "cond"),
            "[]" => {
                matches!(opener.token.text, "case" | "try" | "choice" | "cond" | "dis" | "or")
                    || opener.has_clauses
            }
            _ => true,
        };
        if let Some(inner) = open.last_mut().filter(|_| token.text == "elsecase") {
            inner.has_clauses = true;
        } else if let Some(&inner) = open.last().filter(|inner| !takes(inner) && open.iter().any(takes)) {
            return Some((
                token.start,
                left_open(piece, inner).label(piece.span(&token), "it is still open here"),
            ));
        }
        if closer(&token).is_some() {
            open.push(here);
        } else if is_closer(&token) {
            let Some(inner) = open.pop() else {
                return Some((token.start, surplus(piece, &token, early)));
            };
            if closer(&inner.token) != Some(token.text) {
                let wanted = open.iter().any(|outer| closer(&outer.token) == Some(token.text));
                let culprit = unclosed.filter(|suspect| closer(&suspect.token) == closer(&inner.token));
                let culprit =
                    culprit.filter(|suspect| suspect.token.start > inner.token.start).unwrap_or(inner);
                let fault = match wanted || closer(&inner.token) != Some("end") {
                    true => left_open(piece, culprit)
                        .label(piece.span(&token), format!("`{}` comes first", token.text)),
                    false => surplus(piece, &token, None),
                };
                return Some((token.start, fault));
            }
        }
    }
    let inner = *open.last()?;
    let culprit = unclosed.filter(|suspect| closer(&suspect.token) == closer(&inner.token)).unwrap_or(inner);
    let mut fault = left_open(piece, culprit);
    if scan(&piece.spliced.text[piece.range.end..]).next().is_some_and(|next| next.text == "declare") {
        let next = piece.spliced.span(piece.range.end..piece.range.end + "declare".len());
        fault = fault.label(next, "it is still open here; `declare` can only stand outside everything");
    }
    Some((piece.range.end, fault))
}

fn left_open(piece: &Piece, opener: Placed) -> Diagnostic {
    let word = opener.token.text;
    let end = closer(&opener.token).assured("the token opens something").unwrap_or("end");
    let fault = Diagnostic::error(format!("this `{word}` has no `{end}`"))
        .label(piece.span(&opener.token), "left open");
    match word {
        "if" | "case" if opener.after_else => {
            fault.help(format!("write `else{word}`, which needs no `end` of its own"))
        }
        _ => fault.help(format!("add `{end}` where the `{word}` finishes")),
    }
}

fn surplus(piece: &Piece, token: &Token, early: Option<Token>) -> Diagnostic {
    let fault = Diagnostic::error(format!("this `{}` closes nothing", token.text)).at(piece.span(token));
    match early.filter(|_| token.text == "end") {
        Some(early) => fault
            .label(piece.span(&early), "by the indentation, this is the `end` too many")
            .help("remove one `end`; an `elseif` has none of its own"),
        None => fault.help("remove it, or add what it should close"),
    }
}
