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
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

pub fn scan(text: &str) -> impl Iterator<Item = Token<'_>> {
    let starts_word = |c: char| c == '_' || pest::unicode::LETTER(c);
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches([' ', '\n', '\t', '\u{c}']);
        let run = |belongs: &dyn Fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let (kind, length) = match rest.chars().next()? {
            '-' if rest.starts_with("--") => (Kind::Comment, run(&|c| c != '\n')),
            '0'..='9' => (Kind::Number, run(&|c| c.is_ascii_digit())),
            c if starts_word(c) => {
                let length =
                    run(&|c| starts_word(c) || c.is_ascii_digit() || c == '\'' || pest::unicode::MARK(c));
                (if KEYWORDS.contains(&&rest[..length]) { Kind::Keyword } else { Kind::Variable }, length)
            }
            c => {
                (Kind::Symbol, if PAIRS.iter().any(|pair| rest.starts_with(pair)) { 2 } else { c.len_utf8() })
            }
        };
        let token = Token { kind, text: &rest[..length], start: text.len() - rest.len() };
        rest = &rest[length..];
        Some(token)
    })
}
