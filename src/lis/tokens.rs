//! A scanner that accepts any text, for colours, the nesting check and messages.

use std::ops::Range;

pub const KEYWORDS: &[&str] = &[
    "and", "catchin", "do", "else", "fail", "false", "fi", "if", "in", "newvar", "not", "od", "or", "skip",
    "then", "true", "while", "with",
];

const PAIRS: &[&str] = &[
    ":=", "==", "!=", "/=", "<=", ">=", "&&", "||", "=<", "=>", "<>", "\\=", "<-", "//", "/*", "++", "+=",
    "**",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Keyword,
    Variable,
    Number,
    Comment,
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    /// Whether an expression or a command can end with it.
    pub fn ends_term(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Variable)
            || matches!(
                self.text,
                ")" | "true" | "false" | "skip" | "Skip" | "fail" | "Fail" | "fi" | "od" | "end"
            )
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

/// Four words are keywords only where no variable could stand.
fn is_keyword(word: &str, before: Option<Token>, after: &str) -> bool {
    let follows = before.map_or(";", |token| token.text);
    let assigned = after.trim_start().starts_with(":=");
    match word {
        "Skip" | "Fail" => {
            !assigned && matches!(follows, ";" | "(" | "then" | "else" | "do" | "in" | "with" | "catchin")
        }
        "end" => !assigned && (follows == ";" || before.is_some_and(|token| token.ends_term())),
        "rem" => !assigned && before.is_some_and(|token| token.ends_term()),
        _ => KEYWORDS.contains(&word),
    }
}

pub fn scan(text: &str) -> impl Iterator<Item = Token<'_>> {
    let starts_word = |c: char| c == '_' || pest::unicode::LETTER(c);
    let mut rest = text;
    let mut before = None::<Token>;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches([' ', '\n', '\t', '\u{c}']);
        let run = |belongs: &dyn Fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let (kind, length) = match rest.chars().next()? {
            '-' if rest.starts_with("--") => (Kind::Comment, run(&|c| c != '\n')),
            '0'..='9' => (Kind::Number, run(&|c| c.is_ascii_digit())),
            c if starts_word(c) => {
                let length =
                    run(&|c| starts_word(c) || c.is_ascii_digit() || c == '\'' || pest::unicode::MARK(c));
                (
                    if is_keyword(&rest[..length], before, &rest[length..]) {
                        Kind::Keyword
                    } else {
                        Kind::Variable
                    },
                    length,
                )
            }
            '<' if rest.starts_with("<=>") => (Kind::Symbol, 3),
            c => {
                (Kind::Symbol, if PAIRS.iter().any(|pair| rest.starts_with(pair)) { 2 } else { c.len_utf8() })
            }
        };
        let token = Token { kind, text: &rest[..length], start: text.len() - rest.len() };
        rest = &rest[length..];
        before = Some(token).filter(|_| kind != Kind::Comment).or(before);
        Some(token)
    })
}
