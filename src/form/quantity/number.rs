//! Numbers as people type them: `1e-9`, `.5`, `1/3`, `0,5`, `80%`, `155M`, `3 × 10⁻⁶`.

use super::ambiguity::ask;
use crate::error::{Error, Result};
use crate::text::excerpt;

/// Each suffix with the power of ten that it stands for.
const SUFFIXES: [(char, i32); 4] = [('%', -2), ('k', 3), ('M', 6), ('G', 9)];
const THOUSANDS_SEPARATORS: [char; 7] = [',', '.', ' ', '\u{a0}', '\u{202f}', '\'', '_'];

/// Reads a number with no unit.
pub fn number(text: &str) -> Result<f64> {
    let plain = plain_signs(text);
    let suffixed = SUFFIXES.iter().find_map(|&(suffix, power)| Some((plain.strip_suffix(suffix)?, power)));
    let value = if let Some((numerator, denominator)) = plain.split_once('/') {
        decimal(numerator, text)? / decimal(denominator, text)?
    } else if let Some((digits, power)) = suffixed {
        // Shifting the decimal exponent keeps 7% at exactly 0.07.
        format!("{}e{power}", decimal(digits, text)?).parse().unwrap_or(f64::NAN)
    } else {
        decimal(&plain, text)?
    };
    finite(value, text)
}

/// The ordinary form of a superscript digit or minus sign.
fn from_superscript(symbol: char) -> Option<char> {
    let mut pairs = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789-".chars());
    pairs.find_map(|(superscript, ordinary)| (superscript == symbol).then_some(ordinary))
}

/// `text` with ASCII minus signs, with superscripts written after a `^`, and with "× 10^" written as "e".
pub(super) fn plain_signs(text: &str) -> String {
    let mut plain = String::new();
    let mut is_in_superscript = false;
    for symbol in text.trim().chars() {
        let lowered = from_superscript(symbol);
        if lowered.is_some() && !is_in_superscript {
            plain.push('^');
        }
        is_in_superscript = lowered.is_some();
        plain.push(lowered.unwrap_or(if "−–".contains(symbol) { '-' } else { symbol }));
    }
    let Some((before, power)) = plain.split_once("10^") else { return plain };
    match before.trim_end().strip_suffix(['×', 'x', '*', '·']) {
        Some(digits) => format!("{}e{power}", digits.trim_end()),
        None if before.is_empty() => format!("1e{power}"),
        None => plain,
    }
}

pub(super) fn finite(value: f64, typed: &str) -> Result<f64> {
    if value.is_finite() {
        Ok(value)
    } else {
        Err(Error::new(format!("\"{}\" is not a finite number", excerpt(typed.trim()))))
    }
}

/// Reads `digits` with either decimal mark and any separator of thousands. A message quotes `typed`, the whole text.
pub(super) fn decimal(digits: &str, typed: &str) -> Result<f64> {
    let digits = digits.trim();
    let at_last_mark = digits.rfind([',', '.']).map(|at| digits.split_at(at));
    let (whole, fraction) = match at_last_mark {
        Some((before, after)) if after.starts_with(',') && !before.contains([',', '.']) && is_grouped(digits, ',') => {
            let as_thousands = digits.replace(',', "");
            let as_decimal = digits.replace(',', ".");
            let ambiguity = format!("\"{digits}\" could be {as_thousands} or {as_decimal}");
            return Err(ask(&ambiguity, digits, &[&as_thousands, without_trailing_zeros(&as_decimal)]));
        }
        // A mark that comes only once is the decimal mark.
        Some((before, after)) if !before.contains(&after[..1]) => (before, after.replacen(',', ".", 1)),
        _ => (digits, String::new()),
    };
    let separator = THOUSANDS_SEPARATORS.into_iter().find(|&separator| is_grouped(whole, separator));
    let whole = separator.map_or(whole.to_owned(), |separator| whole.replace(separator, ""));
    format!("{whole}{fraction}").parse().map_err(|_| {
        Error::new(format!("\"{}\" is not a number. Try a form like 0.5, 1e-9, 1/3 or 80%", excerpt(typed.trim())))
    })
}

fn without_trailing_zeros(decimal: &str) -> &str {
    decimal.trim_end_matches('0').trim_end_matches('.')
}

/// Asks about a count such as 1.500. Half of Europe writes fifteen hundred so, and nobody counts to three decimals.
pub(super) fn check_not_thousands(digits: &str) -> Result<()> {
    let is_ambiguous = is_grouped(digits, '.') && digits.matches('.').count() == 1 && digits.ends_with('0');
    if !is_ambiguous {
        return Ok(());
    }
    let as_thousands = digits.replace('.', "");
    let as_decimal = without_trailing_zeros(digits);
    Err(ask(&format!("\"{digits}\" could be {as_thousands} or {as_decimal}"), digits, &[&as_thousands, as_decimal]))
}

/// Whether `digits` is a whole number with `separator` between its thousands.
fn is_grouped(digits: &str, separator: char) -> bool {
    let Some((first, rest)) = digits.trim_start_matches(['-', '+']).split_once(separator) else { return false };
    let is_digits = |group: &str| group.bytes().all(|digit| digit.is_ascii_digit());
    let is_leading_group = (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0');
    is_leading_group && rest.split(separator).all(|group| group.len() == 3 && is_digits(group))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_meant() {
        let cases = [
            ("1e-9", 1e-9),
            (".5", 0.5),
            ("1/3", 1.0 / 3.0),
            ("0,5", 0.5),
            ("80%", 0.8),
            ("7 %", 0.07),
            (" 2 ", 2.0),
            ("−0.25", -0.25),
            ("1e−3", 1e-3),
            ("0,125", 0.125),
            ("1,000,000", 1e6),
            ("1,000.5", 1000.5),
            ("1.000,5", 1000.5),
            ("10 000", 1e4),
            ("1.000", 1.0),
            ("155.52M", 155.52e6),
            ("2,5e3", 2500.0),
            ("10^-6", 1e-6),
            ("4.5 × 10⁻¹⁹", 4.5e-19),
        ];
        for (text, value) in cases {
            assert_eq!(number(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn what_is_unclear_is_refused() {
        assert!(number("1,000").unwrap_err().message.contains("1000 or 1.000"));
        for text in ["", "abc", "1/0", "NaN", "inf", "1e999", "1,2,3", "1 2", "1..2", "5 min", "--1", "210^2"] {
            assert!(number(text).is_err(), "{text}");
        }
    }
}
