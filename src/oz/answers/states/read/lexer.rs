//! Cuts any text into words and signs. It never fails.

use crate::source::text::script_digit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
    Angle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    Quoted,
    Dots,
    /// `<s>2`, `⟨body⟩` or `<Cell 1>`.
    Label,
    Arrow,
    /// `∅` and its spellings.
    Empty,
    /// A `|` between spaces, or `||`: the edge of a cell of a table, unless it is part of a list.
    Bar,
    Newline,
    Sign,
    Open(Bracket),
    Close(Bracket),
    /// A pair of brackets with what is between them. Only [`nest`](super::nodes::nest) makes these.
    Group(Bracket),
}

pub struct Lexeme {
    pub kind: Kind,
    /// One spelling for all the ways to type it.
    pub text: String,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comments {
    Skipped,
    /// The marks of `/* */` and a `%` at the start of a line are dropped, and the text behind them is read.
    Read,
}

const LONGEST_LABEL: usize = 40;
const LONGEST_QUOTED: usize = 2000;
const PRIMES: [char; 5] = ['\'', '′', '″', '’', '´'];
const EMPTY_SETS: [&str; 12] =
    ["∅", "Ø", "ø", "⌀", "Φ", "φ", "ϕ", "phi", "Phi", "PHI", "emptyset", "varnothing"];

/// Spellings of more than one character, and of signs that have several. A longer one comes before its prefix.
const SPELLINGS: [(&str, Kind, &str); 42] = [
    ("|->", Kind::Arrow, "→"),
    ("--->", Kind::Arrow, "→"),
    ("-->", Kind::Arrow, "→"),
    ("->", Kind::Arrow, "→"),
    ("==>", Kind::Arrow, "→"),
    ("=>", Kind::Arrow, "→"),
    ("→", Kind::Arrow, "→"),
    ("⟶", Kind::Arrow, "→"),
    ("↦", Kind::Arrow, "→"),
    ("⇒", Kind::Arrow, "→"),
    ("⟹", Kind::Arrow, "→"),
    ("\\to", Kind::Arrow, "→"),
    ("\\rightarrow", Kind::Arrow, "→"),
    ("\\Rightarrow", Kind::Arrow, "→"),
    ("\\mapsto", Kind::Arrow, "→"),
    ("\\langle", Kind::Open(Bracket::Angle), "⟨"),
    ("\\rangle", Kind::Close(Bracket::Angle), "⟩"),
    ("\\ldots", Kind::Dots, "…"),
    ("\\dots", Kind::Dots, "…"),
    ("\\cup", Kind::Sign, "∪"),
    ("…", Kind::Dots, "…"),
    ("⋯", Kind::Dots, "…"),
    ("∅", Kind::Empty, "∅"),
    ("⌀", Kind::Empty, "∅"),
    ("||", Kind::Bar, "||"),
    ("‖", Kind::Bar, "||"),
    ("│", Kind::Bar, "|"),
    ("::=", Kind::Sign, "≡"),
    ("::", Kind::Sign, "::"),
    ("==", Kind::Sign, "=="),
    (":=", Kind::Sign, ":="),
    ("<-", Kind::Sign, "←"),
    ("：", Kind::Sign, ":"),
    ("，", Kind::Sign, ","),
    ("、", Kind::Sign, ","),
    ("；", Kind::Sign, ";"),
    ("＝", Kind::Sign, "="),
    ("（", Kind::Open(Bracket::Round), "("),
    ("）", Kind::Close(Bracket::Round), ")"),
    ("~", Kind::Sign, "-"),
    ("−", Kind::Sign, "-"),
    ("–", Kind::Sign, "-"),
];

/// `x₁`, `x_1`, `x_{1}` and `x1` are one name, and so are `x′` and `x'`.
pub fn normalised_word(word: &str) -> String {
    let respelt = |c: char| match c {
        '_' | '{' | '}' | '`' => String::new(),
        '′' | '’' | '´' => "'".to_owned(),
        '″' => "''".to_owned(),
        '−' | '-' => "~".to_owned(),
        _ => script_digit(c).map_or(c, |(_, digit)| digit).to_string(),
    };
    if word.starts_with('\'') { word.to_owned() } else { word.chars().map(respelt).collect() }
}

/// A name in lower case, without its number and its primes.
pub fn stem(name: &str) -> String {
    name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'').to_lowercase()
}

pub fn lex(text: &str, comments: Comments) -> Vec<Lexeme> {
    let mut all: Vec<Lexeme> = Vec::new();
    let mut at = 0;
    // Once a search for `*/` has failed, it would fail again.
    let mut may_close = true;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let starts_line = all.last().is_none_or(|last| last.kind == Kind::Newline);
        let is_read = comments == Comments::Read;
        let skipped = match first {
            '\n' => 0,
            '%' if is_read && starts_line => 1,
            '%' => rest.find('\n').unwrap_or(rest.len()),
            '/' if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
            '/' | '*' if is_read && (rest.starts_with("/*") || rest.starts_with("*/")) => 2,
            '/' if rest.starts_with("/*") && may_close => {
                let end = rest[2..].find("*/");
                may_close = end.is_some();
                end.map_or(2, |end| end + 4)
            }
            // Markdown puts code between backquotes, and LaTeX a backslash before a brace or a Greek letter.
            '`' => 1,
            '\\' if spelling(rest).is_none() && !rest.starts_with("\\=") => 1,
            _ if first.is_whitespace() || first == '\u{200b}' || first == '\u{feff}' => first.len_utf8(),
            _ => 0,
        };
        if skipped > 0 {
            at += skipped;
            continue;
        }
        let (kind, length, spelt) = lexeme(text[..at].chars().next_back(), rest, first);
        all.push(Lexeme { kind, text: spelt, start: at, end: at + length });
        at += length;
    }
    all
}

fn spelling(rest: &str) -> Option<(Kind, usize, String)> {
    let found = SPELLINGS.iter().find(|(typed, ..)| rest.starts_with(typed));
    found.map(|&(typed, kind, spelt)| (kind, typed.len(), spelt.to_owned()))
}

fn length_while(text: &str, fits: impl Fn(char) -> bool) -> usize {
    text.find(|c| !fits(c)).unwrap_or(text.len())
}

/// The kind, the length and the spelling of what `rest` starts with.
fn lexeme(before: Option<char>, rest: &str, first: char) -> (Kind, usize, String) {
    if let Some(spelt) = spelling(rest) {
        return spelt;
    }
    let is_gap = |c: Option<char>| c.is_none_or(char::is_whitespace);
    let (kind, length) = match first {
        '.' if rest.starts_with("..") => (Kind::Dots, length_while(rest, |c| c == '.')),
        '0'..='9' => (Kind::Number, number_length(rest)),
        _ if first.is_alphabetic() => {
            let length = name_length(rest, char::is_alphanumeric);
            (if EMPTY_SETS.contains(&&rest[..length]) { Kind::Empty } else { Kind::Word }, length)
        }
        '\'' if let Some(length) = quoted_length(rest) => (Kind::Quoted, length),
        '<' | '⟨' | '〈' if let Some(length) = label_length(before, rest, first) => {
            let inside = rest[first.len_utf8()..length].replace(['⟩', '〉'], ">");
            return (Kind::Label, length, format!("<{}", normalised_word(&inside)));
        }
        _ => {
            let kind = match first {
                '\n' => Kind::Newline,
                '(' => Kind::Open(Bracket::Round),
                '[' => Kind::Open(Bracket::Square),
                '{' => Kind::Open(Bracket::Curly),
                '⟨' | '〈' => Kind::Open(Bracket::Angle),
                ')' => Kind::Close(Bracket::Round),
                ']' => Kind::Close(Bracket::Square),
                '}' => Kind::Close(Bracket::Curly),
                '⟩' | '〉' => Kind::Close(Bracket::Angle),
                '|' if is_gap(before) && is_gap(rest.chars().nth(1)) => Kind::Bar,
                _ => Kind::Sign,
            };
            return (kind, first.len_utf8(), first.to_string());
        }
    };
    (kind, length, normalised_word(&rest[..length]))
}

/// The length of a run of such characters, with its subscripts and primes.
fn name_length(text: &str, is_letter: impl Fn(char) -> bool) -> usize {
    let is_accent = |c: char| ('\u{300}'..='\u{36f}').contains(&c);
    let mut length = 0;
    loop {
        length += length_while(&text[length..], |c| {
            is_letter(c) || is_accent(c) || c == '_' || PRIMES.contains(&c)
        });
        let Some(inside) = text[length..].strip_prefix('{').filter(|_| text[..length].ends_with('_')) else {
            return length;
        };
        let digits = length_while(inside, |c| c.is_ascii_digit());
        if !inside[digits..].starts_with('}') {
            return length;
        }
        length += digits + 2;
    }
}

fn number_length(text: &str) -> usize {
    let digits = |from: usize| length_while(&text[from..], |c| c.is_ascii_digit());
    let mut length = digits(0);
    for mark in [".", "e~", "e"] {
        if text[length..].starts_with(mark) && digits(length + mark.len()) > 0 {
            length += mark.len() + digits(length + mark.len());
        }
    }
    length
}

fn quoted_length(text: &str) -> Option<usize> {
    let mut inside = text.char_indices().skip(1).take(LONGEST_QUOTED).take_while(|&(_, c)| c != '\n');
    while let Some((at, c)) = inside.next() {
        match c {
            '\'' => return Some(at + 1),
            '\\' => drop(inside.next()),
            _ => {}
        }
    }
    None
}

fn label_length(before: Option<char>, text: &str, opener: char) -> Option<usize> {
    let rest = &text[opener.len_utf8()..];
    let is_part = |c: char| c.is_alphanumeric() || " _-/$'′".contains(c);
    let (end, closer) = rest.char_indices().take(LONGEST_LABEL).find(|&(at, c)| {
        let joins_names = c == '.' && rest[at + 1..].starts_with(char::is_alphabetic);
        !is_part(c) && !joins_names
    })?;
    let inside = &rest[..end];
    // `X<Y then Z>0` is two comparisons.
    let is_comparison = opener == '<'
        && inside.contains(' ')
        && (before.is_some_and(char::is_alphanumeric)
            || inside.split(' ').any(crate::oz::syntax::tokens::is_keyword));
    let length = opener.len_utf8() + end + closer.len_utf8();
    let is_label =
        ">⟩〉".contains(closer) && inside.starts_with(char::is_alphabetic) && !inside.ends_with('-');
    (is_label && !is_comparison).then(|| length + name_length(&text[length..], char::is_numeric))
}
