//! Turns the bytes that an editor has saved into clean text.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The most text that one program may have, inserted files included.
pub const MAX_SOURCE_BYTES: usize = 4 << 20;

/// Decodes a source file, with `\n` for every line ending and a space for every no-break space.
/// The error completes the sentence "FILE …".
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(format!("is larger than {} MiB, the limit for a program", MAX_SOURCE_BYTES >> 20));
    }
    let text = characters(bytes);
    let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    if text.contains('\0') || (controls > 16 && controls * 12 > text.chars().count()) {
        return Err("is a binary file, not a program".to_owned());
    }
    Ok(clean(&text))
}

/// Detects the encoding and decodes the bytes. Line ends and spaces stay as they are.
pub fn characters(bytes: &[u8]) -> String {
    match Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes)) {
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned(),
        None => match std::str::from_utf8(bytes) {
            Ok(text) => text.to_owned(),
            Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(),
        },
    }
}

/// Mends line ends, spaces and marks as [`decode`] does. A text that Git checked out on Windows may need this.
pub fn clean(text: &str) -> String {
    // A DOS editor ends a file with Ctrl+Z, and files that were joined keep their byte-order marks.
    let text = text.trim_end_matches('\u{1a}').replace('\u{feff}', "");
    unix_lines(&text).replace(['\u{a0}', '\u{202f}', '\u{2007}'], " ")
}

pub fn unix_lines(text: &str) -> String {
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// Program text is mostly ASCII, so in UTF-16 every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let pairs = bytes.len() / 2;
    let zeros = |side: usize| bytes.chunks_exact(2).filter(|pair| pair[side] == 0).count();
    match (zeros(0) * 2 > pairs, zeros(1) * 2 > pairs) {
        (false, true) => Some((UTF_16LE, 0)),
        (true, false) => Some((UTF_16BE, 0)),
        _ => None,
    }
}
