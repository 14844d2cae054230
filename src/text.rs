//! Text in and out: bytes as people save them, and numbers as people read them.

use std::borrow::Cow;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and anything else as Windows-1252.
///
/// Legacy code pages agree on digits and punctuation, so a wrong guess can spoil a label but never a number.
/// `encoding_rs` would add its East Asian tables to every first visit.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, _odd_byte) = bytes.as_chunks();
        let units: Vec<u16> = pairs.iter().map(|&pair| unit(pair)).collect();
        Cow::Owned(String::from_utf16_lossy(&units))
    };
    match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => String::from_utf8_lossy(rest),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        // Without a mark, UTF-16 shows by the zero byte of its first ASCII character.
        [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => match str::from_utf8(bytes) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) => bytes.iter().map(|&byte| windows_1252(byte)).collect(),
        },
    }
}

fn windows_1252(byte: u8) -> char {
    /// The characters from 0x80 to 0x9F. Every other byte is its own code point.
    const UNLIKE_LATIN_1: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(0x80).and_then(|index| UNLIKE_LATIN_1.chars().nth(index.into())).unwrap_or(byte.into())
}

/// `value` to `digits` significant digits, without trailing zeros, and with an exponent only where it helps.
pub fn significant(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits.max(1) - 1).parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}

/// `value` rounded to `digits` significant decimal digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    significant(value, digits).parse().unwrap_or(value)
}

/// Like [`significant`], but adds digits so that a value next to 1, or just under 100 (%), does not read as equal to it.
///
/// This is for reading only. `pretty` in the page's `format.js` follows the same rule.
pub fn readable(value: f64, digits: usize) -> String {
    /// A value that is further away than this needs no extra digits.
    const NEAR: f64 = 1e-3;
    /// A solver's rounding errors add up to less than this.
    const NOISE: f64 = 5e-13;
    let full = if value > 2.0 && value < 100.0 { 100.0 } else { 1.0 };
    let distance = (value / full - 1.0).abs();
    if !(NOISE..NEAR).contains(&distance) {
        return significant(value, digits);
    }
    // These decimal places show two digits of the distance.
    let places = (-distance.log10()).ceil() as usize + 1;
    significant(value, digits.max(places + usize::from(value > full)))
}

/// A number for a message.
pub fn short(value: f64) -> String {
    if value.fract() == 0.0 { significant(value, 9) } else { readable(value, 6) }
}

/// A user's text for a message, cut so that a huge value cannot flood it.
pub fn excerpt(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// The candidate that `word` is most likely a misspelling of, by Jaro-Winkler similarity.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = excerpt(word).to_lowercase();
    let likeness = |candidate: &str| strsim::jaro_winkler(&word, candidate);
    candidates.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "{µ€}";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let marked = [[&[0xFF, 0xFE], &little[..]].concat(), [&[0xFE, 0xFF], &big[..]].concat()];
        for bytes in [&little[..], &big, &marked[0], &marked[1], "\u{feff}{µ€}".as_bytes(), b"{\xB5\x80}"] {
            assert_eq!(decode(bytes), text);
        }
    }

    #[test]
    fn numbers_keep_their_size() {
        let shown = [0.203301648, 4.3368e-19, 100_000.0, 0.0, -2.5].map(|value| significant(value, 4));
        assert_eq!(shown, ["0.2033", "4.337e-19", "100000", "0", "-2.5"]);
    }

    #[test]
    fn numbers_keep_their_distance_from_one() {
        let shown = [0.999_999_9, 1.000_000_1, 0.999_999_876_5, 99.999_996, 1.0 - 1e-16, 1.0 + 1e-14].map(short);
        assert_eq!(shown, ["0.9999999", "1.0000001", "0.99999988", "99.999996", "1", "1"]);
    }
}
