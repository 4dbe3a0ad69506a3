//! Explains, in terms of what was written, why the grammar stopped where it did.

use pest::Parser;

use super::tokens::{Kind, Token};
use super::{Grammar, Piece, Rule, balance, habits};
use crate::source::text::cut;
use crate::source::{Assured, Diagnostic};

pub fn explain(piece: &Piece, at: usize) -> Diagnostic {
    if let Some(habit) = habits::near(piece, at, true) {
        return habit;
    }
    let found = piece.code().find(|token| token.end() > at);
    let context = context(piece, found.map_or(piece.range.end, |token| token.start));
    let specific = found.and_then(|found| {
        lacks_keyword(piece, found, context.as_ref()).or_else(|| lacks_operand(piece, found))
    });
    match (specific, balance::fault(piece), found) {
        (Some(specific), None, _) => specific,
        (Some(specific), Some((shows, _)), Some(found)) if shows > found.start => specific,
        (_, Some((_, unbalanced)), _) => unbalanced,
        (_, _, Some(found)) => misplaced(piece, found, context.as_ref()),
        (_, _, None) => {
            let last = piece.code().next_back();
            let fault = Diagnostic::error("the program stops in the middle of something");
            fault.label(last.map(|token| piece.span(token)).unwrap_or_default(), "something must follow this")
        }
    }
}

/// The innermost construct that is open at some place, and the last of its keywords so far.
struct Context<'a> {
    opener: Token<'a>,
    keyword: Token<'a>,
    /// Whether only its first token has been seen.
    bare: bool,
}

fn context<'a>(piece: &Piece<'a>, at: usize) -> Option<Context<'a>> {
    let mut open: Vec<Context> = Vec::new();
    for &token in piece.code().take_while(|token| token.start < at) {
        if balance::is_closer(&token) {
            open.pop();
        } else if let Some(inner) = open.last_mut() {
            inner.bare = false;
            if matches!(
                token.text,
                "then" | "of" | "[]" | "else" | "elseif" | "elsecase" | "catch" | "finally" | "do"
            ) {
                inner.keyword = token;
            }
        }
        if balance::closer(&token).is_some() {
            open.push(Context { opener: token, keyword: token, bare: true });
        }
    }
    open.pop()
}

fn lacks_keyword(piece: &Piece, found: &Token, context: Option<&Context>) -> Option<Diagnostic> {
    let Context { keyword, bare, .. } = context?;
    let (wanted, shape) = match keyword.text {
        "of" | "[]" if found.text == ":" => {
            return Some(
                Diagnostic::error("`:` does not join a head and a tail")
                    .at(piece.span(found))
                    .help("write `H|T`"),
            );
        }
        "of" if found.text == "[]"
            && piece.code().take_while(|token| token.start < found.start).last()?.text == "of" =>
        {
            return None;
        }
        "case" | "elsecase" if found.text == "then" => {
            ("of", "`case X of Pattern then … end`; for a test, use `if`")
        }
        "case" | "elsecase" => ("of", "`case X of Pattern then … end`"),
        "if" | "elseif" => ("then", "`if Test then … else … end`"),
        "of" | "[]" => ("then", "`of Pattern then … [] Pattern then … end`"),
        "catch" => ("then", "`catch Pattern then … end`"),
        "for" => ("do", "`for X in Xs do … end` or `for I in 1..9 do … end`"),
        "proc" | "fun" if *bare => ("{", "`fun {Name X Y} … end`, or `fun {$ X} … end` without a name"),
        _ => return None,
    };
    // A test may have several phrases, so the grammar reads on past the place where the word belongs.
    let first = Grammar::parse(Rule::phrase, piece.spliced.text[keyword.end()..found.start].trim_start())
        .ok()
        .filter(|_| matches!(wanted, "then" | "of"));
    let next = piece.code().find(|token| token.start > keyword.start);
    let start =
        next.assured("the token that was found comes after the keyword").map_or(0, |token| token.start);
    let end = first.and_then(|mut pairs| pairs.next()).map(|phrase| start + phrase.as_str().trim_end().len());
    let found = end
        .and_then(|end| piece.code().find(|token| token.start >= end))
        .filter(|_| found.text != wanted)
        .unwrap_or(found);
    let fault = if found.text == wanted {
        Diagnostic::error(format!("something is missing before this `{wanted}`")).at(piece.span(found))
    } else {
        Diagnostic::error(format!("`{wanted}` is missing, or something before it is wrong"))
            .label(piece.span(found), format!("`{wanted}` should come before this"))
            .label(piece.span(keyword), format!("for this `{}`", keyword.text))
    };
    Some(fault.help(format!("the form is {shape}")))
}

fn lacks_operand(piece: &Piece, found: &Token) -> Option<Diagnostic> {
    let before = piece.code().take_while(|token| token.start < found.start).last()?;
    let operator = match before.kind {
        Kind::Symbol => !balance::is_closer(before) && !matches!(before.text, "_" | "$" | "..." | "(" | "["),
        _ => matches!(before.text, "div" | "mod" | "andthen" | "orelse"),
    };
    let fault =
        Diagnostic::error(format!("something is missing after `{}`", before.text)).at(piece.span(before));
    operator.then(|| match found.kind {
        Kind::Keyword if piece.line(before.start).contains(&found.start) => {
            fault.help(format!("`{0}` is a keyword; if you mean an atom, write `'{0}'`", found.text))
        }
        _ => fault,
    })
}

fn misplaced(piece: &Piece, found: &Token, context: Option<&Context>) -> Diagnostic {
    let word = cut(found.text, 30);
    let mut fault = Diagnostic::error(format!("`{word}` cannot stand here")).at(piece.span(found));
    if let Some(Context { opener, .. }) = context {
        fault = fault.label(piece.span(opener), format!("inside this `{}`", opener.text));
    }
    let inside = context.map_or(("", ""), |context| (context.opener.text, context.keyword.text));
    let help = match (found.text, inside) {
        ("then", (_, "else")) => "to make a further test, write `elseif` for `else`".to_owned(),
        ("[]", (_, "of" | "catch")) => "the first clause has no `[]` before it".to_owned(),
        ("[]", (opener, _)) if !matches!(opener, "case" | "try") => {
            "it belongs to a `case`: is there an `end` too many before it?".to_owned()
        }
        ("=", ("fun" | "proc", _)) => "the body follows the `}` directly: `fun {F X} X+1 end`".to_owned(),
        ("then", ("case" | "try", _)) => "each further clause starts with `[]`".to_owned(),
        ("else" | "elseif" | "[]", (_, "else")) => "`else` comes last, and only once".to_owned(),
        ("else" | "elseif" | "then", _) => {
            "it belongs to an `if` or a `case`: is there an `end` too many before it?".to_owned()
        }
        ("in", _) => "a body has one `in`; for more declarations, open a `local … in … end`".to_owned(),
        (":", _) => "`:` follows a feature inside a record, as in `point(x:1)`, with no space before the `(`"
            .to_owned(),
        ("..", _) => "a range belongs to a `for`; for a list, write `{List.number 1 9 1}`".to_owned(),
        (".", _) => "a float has a digit before its point, as in `0.5`".to_owned(),
        ("meth" | "attr" | "feat", _) => {
            "it belongs directly inside a `class`, with `attr` and `feat` before any `meth`".to_owned()
        }
        (_, ("class", _)) => "a class holds `from`, `attr` and `feat` parts, then `meth … end`s".to_owned(),
        (_, ("functor", _)) => "the form is `functor import … export … define … end`".to_owned(),
        _ if found.kind == Kind::Keyword => format!("it is a keyword; if you mean an atom, write `'{word}'`"),
        _ => return fault,
    };
    fault.help(help)
}
