//! A scanner that accepts any text. It serves what must work where the grammar fails: colours,
//! cutting a file into sections, the nesting check, and explaining a syntax error.

use std::ops::Range;

/// The keywords must stay in alphabetical order, for the binary search.
const KEYWORDS: &[&str] = &[
    "andthen", "at", "attr", "case", "catch", "choice", "class", "cond", "declare", "define", "dis", "div",
    "do", "else", "elsecase", "elseif", "elseof", "end", "export", "fail", "false", "feat", "finally", "for",
    "from", "fun", "functor", "if", "import", "in", "local", "lock", "meth", "mod", "not", "of", "or",
    "orelse", "prepare", "proc", "prop", "raise", "require", "self", "skip", "then", "thread", "true", "try",
    "unit",
];

/// Symbols of several characters, longest first. Some belong to other languages only.
const SYMBOLS: &[&str] = &[
    "...", ":::", "=<:", ">=:", "\\=:", "===", "..", "[]", "==", "=<", ">=", "\\=", ":=", "<-", "<=", "!!",
    "::", "=:", "<:", ">:", "!=", "/=", "<>", "||", "//", "->", "=>", "++", "--", "+=", "-=", "*=", "**",
];

pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.binary_search(&word).is_ok()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Keyword,
    Variable,
    Atom,
    Number,
    String,
    Character,
    Symbol,
    /// A comment, with the depth to which it nests.
    Comment(u32),
    /// `\insert` and its like, without what follows.
    Directive,
    /// A quote or comment that is never closed.
    Unclosed,
    Stray,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end()
    }

    pub fn is_comment(&self) -> bool {
        matches!(self.kind, Kind::Comment(_))
    }
}

pub fn scan(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut at = 0;
    let mut never_closed = Vec::new();
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start_matches([' ', '\n', '\t', '?', '\u{b}', '\u{c}']);
        let start = text.len() - rest.len();
        let (mut kind, mut length) = token(rest, rest.chars().next()?, &mut never_closed);
        // The apostrophe of a line of prose, such as `l'arbre`, must not swallow the sections after it.
        if let Some(end) = rest[..length]
            .find("\ndeclare")
            .filter(|_| kind == Kind::Atom && text[..start].ends_with(is_letter))
        {
            kind = Kind::Unclosed;
            length = rest[..end].find('\n').unwrap_or(end);
        }
        at = start + length;
        Some(Token { kind, text: &rest[..length], start })
    })
}

pub fn is_letter(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || c == '_'
        || !c.is_ascii() && (pest::unicode::LETTER(c) || pest::unicode::MARK(c))
}

fn length_while(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

fn token(rest: &str, first: char, never_closed: &mut Vec<char>) -> (Kind, usize) {
    let line = || length_while(rest, |c| c != '\n');
    match first {
        '%' => (Kind::Comment(0), line()),
        '/' if rest.starts_with("/*") => block_comment(rest),
        '\'' | '"' | '`' => match (!never_closed.contains(&first)).then(|| quoted(rest, first)) {
            Some(Some(length)) if first == '"' => (Kind::String, length),
            Some(Some(length)) => (if first == '`' { Kind::Variable } else { Kind::Atom }, length),
            searched => {
                never_closed.extend(searched.map(|_| first));
                (Kind::Unclosed, line())
            }
        },
        '&' => (Kind::Character, 1 + character(&rest[1..])),
        '\\' if rest[1..].starts_with(|c: char| c.is_ascii_alphabetic()) => {
            (Kind::Directive, 1 + length_while(&rest[1..], is_letter))
        }
        '0'..='9' => (Kind::Number, number(rest)),
        c if pest::unicode::UPPERCASE_LETTER(c) => (Kind::Variable, length_while(rest, is_letter)),
        c if pest::unicode::LOWERCASE_LETTER(c) => {
            let length = length_while(rest, is_letter);
            (if is_keyword(&rest[..length]) { Kind::Keyword } else { Kind::Atom }, length)
        }
        c if c.is_ascii_punctuation() => (
            Kind::Symbol,
            SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)).map_or(1, |symbol| symbol.len()),
        ),
        c => (Kind::Stray, c.len_utf8()),
    }
}

fn block_comment(rest: &str) -> (Kind, usize) {
    let mut at = 0;
    let mut depth = 0;
    let mut deepest = 0;
    while let Some(pair) = rest.as_bytes().get(at..at + 2) {
        match pair {
            b"/*" => {
                at += 2;
                depth += 1;
            }
            b"*/" if depth == 1 => return (Kind::Comment(deepest), at + 2),
            b"*/" => {
                at += 2;
                depth -= 1;
            }
            _ => at += 1,
        }
        deepest = deepest.max(depth);
    }
    (Kind::Unclosed, rest.len())
}

fn quoted(rest: &str, quote: char) -> Option<usize> {
    let mut characters = rest.char_indices().skip(1);
    while let Some((at, c)) = characters.next() {
        if c == quote {
            return Some(at + 1);
        } else if c == '\\' {
            characters.next();
        }
    }
    None
}

/// The length of one character or escape.
pub fn character(rest: &str) -> usize {
    match rest.as_bytes() {
        [b'\\', b'0'..=b'7', b'0'..=b'7', b'0'..=b'7', ..] => 4,
        [b'\\', b'x' | b'X', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => 4,
        [b'\\', ..] => rest.chars().take(2).map(char::len_utf8).sum(),
        _ => rest.chars().next().map_or(0, char::len_utf8),
    }
}

fn number(rest: &str) -> usize {
    let digits = |from: usize| from + length_while(&rest[from..], |c| c.is_ascii_digit());
    let whole = digits(0);
    match &rest.as_bytes()[whole..] {
        [b'x' | b'X' | b'b' | b'B', digit, ..] if &rest[..whole] == "0" && digit.is_ascii_hexdigit() => {
            2 + length_while(&rest[2..], |c| c.is_ascii_hexdigit())
        }
        [b'.', b'0'..=b'9', ..] => {
            let fraction = digits(whole + 1);
            match &rest.as_bytes()[fraction..] {
                [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'~', b'0'..=b'9', ..] => digits(fraction + 2),
                _ => fraction,
            }
        }
        _ => whole,
    }
}

/// The text of each token that is no comment.
pub fn code_tokens(text: &str) -> impl Iterator<Item = &str> {
    scan(text).filter(|token| !token.is_comment()).map(|token| token.text)
}
