//! What numbers, characters and quoted texts stand for.

use num_bigint::BigInt;

use super::tokens::character;

pub fn integer(text: &str) -> Result<BigInt, String> {
    let (negative, digits) = text.strip_prefix('~').map_or((false, text), |digits| (true, digits));
    let (radix, digits) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &digits[2..]),
        [b'0', b'b' | b'B', ..] => (2, &digits[2..]),
        [b'0', _, ..] => (8, digits),
        _ => (10, digits),
    };
    let size = BigInt::parse_bytes(digits.as_bytes(), radix)
        .ok_or("a number that starts with 0 is octal, so its digits go up to 7; remove the 0")?;
    Ok(if negative { -size } else { size })
}

pub fn float(text: &str) -> Result<f64, String> {
    let value = text.replace('~', "-").parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| "this number is too large for a float".to_owned())
}

/// The characters of a text without its quotes. The error is where an unknown escape starts.
pub fn unescape(mut text: &str) -> Result<String, usize> {
    let whole = text.len();
    let mut plain = String::new();
    while let Some((before, _)) = text.split_once('\\') {
        plain.push_str(before);
        text = &text[before.len()..];
        let (escape, rest) = text.split_at(character(text));
        plain.push(escaped(&escape[1..]).ok_or(whole - text.len())?);
        text = rest;
    }
    Ok(plain + text)
}

fn escaped(code: &str) -> Option<char> {
    Some(match code {
        "a" => '\x07',
        "b" => '\x08',
        "t" => '\t',
        "n" => '\n',
        "v" => '\x0b',
        "f" => '\x0c',
        "r" => '\r',
        "\\" | "'" | "\"" | "`" | "&" => code.chars().next()?,
        _ if code.len() != 3 => return None,
        _ => char::from(match code.strip_prefix(['x', 'X']) {
            Some(hex) => u8::from_str_radix(hex, 16).ok()?,
            None => u8::from_str_radix(code, 8).ok()?,
        }),
    })
}
