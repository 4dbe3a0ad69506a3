//! What the scanner cannot tell from one token: which keywords open a block, and which `declare` begins a section.

use super::Piece;
use super::balance::{closer, is_closer};
use super::tokens::{Kind, Token};
use crate::source::Diagnostic;

/// The sign that replaces the `if` of a list comprehension. It has as many bytes as `if`, so no offset
/// changes.
pub const CONDITION: &str = "§";

/// How many more blocks and brackets are opened than closed.
fn left_open(tokens: &[Token]) -> isize {
    tokens.iter().map(|token| isize::from(closer(token).is_some()) - isize::from(is_closer(token))).sum()
}

/// Marks each `if` that has no `end`, and each `or` and `not` that has one. Marked tokens are symbols.
pub fn mark(tokens: &mut [Token]) {
    let mut open: Vec<(usize, bool)> = Vec::new();
    let has_comprehension = tokens.iter().any(|token| token.text == "suchthat");
    for at in (0..tokens.len()).filter(|_| has_comprehension) {
        let waiting = open
            .iter()
            .rev()
            .take(100)
            .take_while(|&&(opener, then)| tokens[opener].text == "if" && !then)
            .count();
        let in_list =
            open[..open.len() - waiting].last().is_some_and(|&(opener, _)| tokens[opener].text == "[");
        if in_list && matches!(tokens[at].text, "suchthat" | "do" | "]") {
            for (condition, _) in open.split_off(open.len() - waiting) {
                tokens[condition].kind = Kind::Symbol;
                tokens[condition].text = CONDITION;
            }
        }
        match &tokens[at] {
            token if closer(token).is_some() => open.push((at, false)),
            token if is_closer(token) => open.truncate(open.len().saturating_sub(1)),
            token if let Some((_, has_then)) = open.last_mut() => *has_then |= token.text == "then",
            _ => {}
        }
    }
    // `or` and `not` open blocks only if the text has an `end` for each. Otherwise they are a habit from
    // other languages.
    let is_word = |token: &Token| token.kind == Kind::Keyword && matches!(token.text, "or" | "not");
    if tokens.iter().filter(|token| is_word(token)).count() as isize == -left_open(tokens) {
        tokens.iter_mut().filter(|token| is_word(token)).for_each(|token| token.kind = Kind::Symbol);
    }
}

/// Joins the sections that a `declare` inside a block has cut apart.
pub fn rejoined(pieces: Vec<Piece<'_>>) -> Vec<Piece<'_>> {
    let open: Vec<isize> = pieces.iter().map(|piece| left_open(&piece.tokens)).collect();
    let mut joined: Vec<Piece> = Vec::new();
    let mut until = 0;
    for (index, piece) in pieces.into_iter().enumerate() {
        if let Some(outer) = joined.last_mut().filter(|_| index < until) {
            outer.range.end = piece.range.end;
            outer.tokens.extend(piece.tokens);
            continue;
        }
        // Two mistakes that are far apart could also balance each other. So only a functor is joined with
        // more than the next section.
        let reach = if piece.code().any(|token| token.text == "functor") { 100 } else { 2 };
        let depths = open[index..].iter().take(reach).scan(0, |depth, more| {
            *depth += more;
            Some(*depth)
        });
        let closing = depths.enumerate().find(|&(_, depth)| depth <= 0).filter(|&(_, depth)| depth == 0);
        until = index + closing.map_or(0, |(after, _)| after + 1);
        joined.push(piece);
    }
    joined
}

pub fn nested_declare(piece: &Piece) -> Option<Diagnostic> {
    let mut open = Vec::<&Token>::new();
    let mut code = piece.code().enumerate();
    let (_, declare) = code.find(|&(index, token)| {
        open.extend(closer(token).map(|_| token));
        open.pop_if(|_| is_closer(token));
        index > 0 && token.text == "declare"
    })?;
    let outer = open.last()?;
    let fault = Diagnostic::error(format!("`declare` cannot stand inside this `{}`", outer.text))
        .at(piece.span(declare));
    Some(fault.label(piece.span(outer), "it is inside this").help(match outer.text {
        "functor" => "remove `declare` and its `in`: the `define` part declares by itself",
        _ => "write `local … in … end` here; `declare` is for the top level of a file",
    }))
}

/// A `local` without `in` declares nothing, which is most likely why something at `offset` inside it is wrong.
pub fn local_without_in(piece: &Piece, offset: u32) -> Option<Diagnostic> {
    let mut open: Vec<(&Token, bool)> = Vec::new();
    for token in piece.code() {
        if let Some((_, has_in)) = open.last_mut() {
            *has_in |= token.text == "in";
        }
        open.extend(closer(token).map(|_| (token, false)));
        if let Some((opener, false)) = open.pop_if(|_| is_closer(token))
            && opener.text == "local"
            && piece.span(opener).to(piece.span(token)).contains(offset)
        {
            let fault = Diagnostic::error("this `local` has no `in`")
                .label(piece.span(opener), "its declarations never end");
            return Some(
                fault.help("write `in` after the identifiers that it declares: `local X Y in … end`"),
            );
        }
    }
    None
}
