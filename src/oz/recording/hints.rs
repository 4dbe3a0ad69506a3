//! Hints for small mistakes that are legal Oz, and so show only when the program runs.

use super::OzRecording;
use crate::oz::syntax::tokens::{Kind, Token, scan};
use crate::source::Span;

const MOST_TOKENS: usize = 400;
const COMPARE: &str = "`=` binds; to compare, write `==`";

/// The text of the statement that failed, and of its line.
pub struct Hints<'a> {
    before: Vec<Token<'a>>,
    own: Vec<Token<'a>>,
    line: &'a str,
}

impl OzRecording {
    pub(super) fn hints(&self, span: Span) -> Hints<'_> {
        let (before, line) = self.sources.file(span).map_or(("", ""), |file| {
            let line = file.line_range(file.line_of(span));
            (&file.text[line.start..file.range(span).start], &file.text[line])
        });
        let tokens = |text| scan(text).take(MOST_TOKENS).collect();
        Hints { before: tokens(before), own: tokens(self.sources.text(span)), line }
    }
}

fn is_bare_atom(token: &Token) -> bool {
    token.kind == Kind::Atom && token.text != "nil" && !token.text.starts_with('\'')
}

impl Hints<'_> {
    /// The hint for a selection from a value that is not a record.
    pub fn selection(&self) -> Option<&'static str> {
        self.own
            .iter()
            .any(|token| token.text == "^")
            .then_some("`^` selects a field; a power is `{Pow X N}`")
    }

    /// The hint for a failed unification.
    pub fn equation(&self) -> Option<String> {
        let keyword = self.before.iter().rfind(|token| token.kind == Kind::Keyword).map(|token| token.text);
        let on_line: Vec<Token> = scan(self.line).take(MOST_TOKENS).collect();
        let assigned = on_line
            .windows(2)
            .find(|pair| is_bare_atom(&pair[0]) && pair[1].text == "=")
            .map(|pair| pair[0].text);
        match (keyword, assigned) {
            (_, Some(atom))
                if self.before.iter().all(|token| token.text != ".")
                    && !self.own.iter().any(|token| token.text == ".") =>
            {
                Some(format!(
                    "`{atom}` is an atom: an identifier starts with a capital letter, a field is written `{atom}:X`, and an attribute is set with `:=`"
                ))
            }
            (Some("if" | "elseif" | "andthen" | "orelse"), _) => Some(COMPARE.to_owned()),
            _ => None,
        }
    }

    /// The hint for a test that is neither true nor false.
    pub fn test(&self) -> &'static str {
        let test = || self.own.iter().take_while(|token| token.text != "then");
        let is_operator =
            |pair: &[Token]| matches!(pair[1].kind, Kind::Comment(_)) && pair[1].start <= pair[0].end() + 1;
        if test().any(|token| token.text == "=") {
            COMPARE
        } else if self.own[..test().count()].windows(2).any(is_operator) {
            "`%` starts a comment; a remainder is `mod`"
        } else {
            "only `true` and `false` are tests: compare, as in `N \\= 0` or `Xs == nil`"
        }
    }

    /// The hint for a value that no pattern matched.
    pub fn pattern(&self) -> Option<String> {
        let texts: Vec<&str> = self.own.iter().map(|token| token.text).collect();
        if texts.windows(6).any(|it| matches!(it, ["of" | "[]", "[", _, "|", _, "]"]))
            || matches!(texts[..], ["[", _, "|", _, "]", ..])
        {
            return Some("`[H|T]` is a list of one list; for a head and a tail, write `H|T`".to_owned());
        }
        let as_tail = self
            .own
            .windows(3)
            .find(|it| it[0].text == "|" && is_bare_atom(&it[1]) && it[2].text == "then")
            .map(|it| it[1].text);
        let alone = self
            .own
            .first()
            .filter(|first| self.own.len() == 1 && is_bare_atom(first))
            .map(|first| first.text);
        as_tail.or(alone).map(|atom| {
            format!(
                "`{atom}` is an atom, which matches only itself; an identifier starts with a capital letter"
            )
        })
    }

    /// The hint for a wrong type or a wrong number of arguments.
    pub fn operands(&self) -> Option<&'static str> {
        let tokens: Vec<Token> = scan(self.line).take(MOST_TOKENS).collect();
        let touch = |one: &Token, other: &Token| one.end() == other.start;
        tokens.windows(3).find_map(|it| match (it[0], it[1].text, it[2]) {
            (left, "-", right)
                if right.kind == Kind::Number
                    && touch(&it[1], &right)
                    && (left.text == "e" || !touch(&left, &it[1])) =>
            {
                Some("`-` subtracts; a negative sign is `~`, as in `~5` and `1.0e~5`")
            }
            (left, "[", _) if left.kind == Kind::Variable && touch(&left, &it[1]) => {
                Some("an element of a list is `{Nth Xs N}`, counted from 1, and a field is `R.N`")
            }
            _ => None,
        })
    }
}
