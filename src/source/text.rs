//! Small things done to text on its way to a reader.

use std::borrow::Cow;

use super::Assured;

const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];
const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

fn in_digits(number: u64, digits: [char; 10]) -> String {
    number.to_string().bytes().map(|digit| digits[usize::from(digit - b'0')]).collect()
}

pub fn subscript(number: impl Into<u64>) -> String {
    in_digits(number.into(), SUBSCRIPTS)
}

pub fn superscript(number: impl Into<u64>) -> String {
    in_digits(number.into(), SUPERSCRIPTS)
}

/// `①`, or past twenty `(21)`.
pub fn circled(number: usize) -> String {
    ('①'..='⑳').nth(number.wrapping_sub(1)).map_or_else(|| format!("({number})"), String::from)
}

/// The plain digit behind a lowered or raised one, and its mark: `_` or `^`.
pub fn script_digit(c: char) -> Option<(char, char)> {
    let find = |digits: [char; 10], mark| {
        digits.iter().position(|&digit| digit == c).map(|at| (mark, char::from(b'0' + at as u8)))
    };
    find(SUBSCRIPTS, '_').or_else(|| find(SUPERSCRIPTS, '^'))
}

/// Whether a terminal would act on this character instead of showing it.
pub fn is_hidden(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with a visible sign for every control character but the line break.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.chars().any(|c| c != '\n' && is_hidden(c)) {
        return Cow::Borrowed(text);
    }
    let visible = |c: char| match c {
        '\t' => ' ',
        '\n' => c,
        '\0'..='\x1f' => {
            char::from_u32(0x2400 + c as u32).assured("each control character has a picture").unwrap_or('?')
        }
        c if is_hidden(c) => '\u{fffd}',
        c => c,
    };
    text.chars().map(visible).collect()
}

/// The book's notation respelt in ASCII: `x₁` is `x_1`. Letters of the user's own stay as they are.
pub fn ascii(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let mut plain = String::with_capacity(text.len());
    let mut script = None;
    for c in text.chars() {
        let digit = script_digit(c);
        match (digit, respell(c)) {
            (Some((mark, digit)), _) => {
                plain.extend((script != Some(mark)).then_some(mark));
                plain.push(digit);
            }
            (None, Some(spelling)) => plain.push_str(spelling),
            (None, None) if ('①'..='⑳').contains(&c) => {
                plain.push_str(&format!("({})", c as u32 - '①' as u32 + 1))
            }
            (None, None) => plain.push(c),
        }
        script = digit.map(|(mark, _)| mark);
    }
    Cow::Owned(plain)
}

fn respell(c: char) -> Option<&'static str> {
    Some(match c {
        '→' => "->",
        '□' => "[]",
        '├' => "+",
        '└' => "`",
        '‹' => "<",
        '←' => "<-",
        '↑' => "^",
        '↓' | '▾' => "v",
        '∅' => "{}",
        '…' => "...",
        '⟨' => "<",
        '⟩' | '▶' | '▸' | '›' => ">",
        '⟦' => "[[",
        '⟧' => "]]",
        'σ' => "sigma",
        'τ' => "tau",
        'μ' => "mu",
        'λ' => "\\",
        '⊥' => "_|_",
        '⊔' => "lub ",
        '†' => "!",
        '≡' => "==",
        '≠' => "/=",
        '≤' => "<=",
        '≥' => ">=",
        '¬' => "not ",
        '∧' => "and",
        '∨' => "or",
        '÷' => "/",
        '⇒' => "=>",
        '⇔' => "<=>",
        '′' => "'",
        'ⁱ' => "^i",
        '·' | '─' | '−' | '┄' => "-",
        '━' => "=",
        '│' | '┃' => "|",
        '●' | '•' => "o",
        '◆' | '★' => "*",
        '×' | '✗' => "x",
        '✓' => "+",
        '█' | '▇' | '▆' | '▅' => "#",
        '▄' | '▃' => ":",
        '▂' | '▁' | '░' => ".",
        '\u{2400}'..='\u{241f}' | '\u{fffd}' => "?",
        _ => return None,
    })
}

/// At most `most` characters of the text, the last of them `…` if it was cut.
pub fn cut(text: &str, most: usize) -> Cow<'_, str> {
    if text.chars().nth(most).is_none() {
        return Cow::Borrowed(text);
    }
    text.chars().take(most.saturating_sub(1)).chain(['…']).collect()
}

/// Replaces each run of white space by one space, and trims the ends.
pub fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Like [`cut`], but long identifiers are shortened first, and the character `kept` is never cut off.
pub fn squeezed(text: &str, most: usize, kept: char) -> String {
    let shorten = |text: String, shortest: usize| {
        let mut excess = text.chars().count().saturating_sub(most);
        let mut short = String::new();
        for piece in text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '…') {
            let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '…');
            let length = word.chars().count();
            let lost = if word.starts_with(char::is_uppercase) {
                excess.min(length.saturating_sub(shortest))
            } else {
                0
            };
            excess -= lost;
            short.extend([&*cut(word, length - lost), &piece[word.len()..]]);
        }
        short
    };
    let mut short = shorten(text.to_owned(), 8);
    if short.chars().skip(most.saturating_sub(2)).any(|c| c == kept) {
        short = shorten(short, 4);
    }
    let hidden = short
        .chars()
        .position(|c| c == kept)
        .and_then(|at| (at + 3).min(short.chars().count()).checked_sub(most));
    match hidden {
        Some(hidden @ 1..) => cut(
            &['…']
                .into_iter()
                .chain(short.chars().skip(hidden + 1).skip_while(|&c| c == '…'))
                .collect::<String>(),
            most,
        )
        .into_owned(),
        _ => cut(&short, most).into_owned(),
    }
}

/// `a`, `a and b`, `a, b and c`; a long list ends in `and N more`.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 6;
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(MOST).collect();
    match items.count() {
        0 => {}
        more => shown.push(format!("{more} more")),
    }
    match shown.split_last() {
        Some((last, first)) if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => shown.concat(),
    }
}

/// `1 step`, `2 steps`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The candidate of which `word` is most likely a misspelling, if any is close.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = word.to_lowercase();
    let length = lower.chars().count();
    let allowed = if length > 40 { 0 } else { (length / 3).min(2) };
    let alike =
        candidates.into_iter().filter(|name| *name != word && name.len().abs_diff(word.len()) <= allowed);
    let distance = |name: &str| match name.to_lowercase() {
        same if same == lower => 0,
        _ if allowed == 0 => 1,
        other => strsim::damerau_levenshtein(&lower, &other),
    };
    alike
        .map(|name| (distance(name), name))
        .filter(|&(far, _)| far <= allowed)
        .min_by_key(|&(far, _)| far)
        .map(|(_, name)| name)
}

/// `1,234,567`
pub fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        above => format!("{},{:03}", grouped(above), number % 1000),
    }
}
