//! Numbers as people type them: `1e-9`, `.5`, `1/3`, `0,5`, `80%`, `155M`, `3 × 10⁻⁶`.

use super::doubt::ask;
use crate::error::{Error, Result};
use crate::text::excerpt;

/// Reads a number with no unit.
pub fn number(text: &str) -> Result<f64> {
    let plain = plain_signs(text);
    let value = match plain.split_once('/') {
        Some((above, below)) => decimal(above, text)? / decimal(below, text)?,
        None => match [('%', -2), ('k', 3), ('M', 6), ('G', 9)]
            .iter()
            .find_map(|&(mark, power)| Some((plain.strip_suffix(mark)?, power)))
        {
            // Shifting the decimal exponent keeps 7% at exactly 0.07.
            Some((digits, power)) => format!("{}e{power}", decimal(digits, text)?).parse().unwrap_or(f64::NAN),
            None => decimal(&plain, text)?,
        },
    };
    finite(value, text)
}

/// `text` with ASCII minus signs, raised digits after a `^`, and powers of ten as exponents.
pub(super) fn plain_signs(text: &str) -> String {
    let (mut plain, mut is_raised) = (String::new(), false);
    for symbol in text.trim().chars() {
        let raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789-".chars()).find(|pair| pair.0 == symbol);
        if raised.is_some() && !is_raised {
            plain.push('^');
        }
        is_raised = raised.is_some();
        plain.push(raised.map_or(if "−–".contains(symbol) { '-' } else { symbol }, |pair| pair.1));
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

pub(super) fn decimal(digits: &str, typed: &str) -> Result<f64> {
    let digits = digits.trim();
    let unreadable =
        || Error::new(format!("\"{}\" is not a number. Try a form like 0.5, 1e-9, 1/3 or 80%", excerpt(typed.trim())));
    let last_mark = digits.rfind([',', '.']).map(|at| digits.split_at(at));
    let (whole, fraction) = match last_mark {
        Some((before, after)) if after.starts_with(',') && !before.contains([',', '.']) && is_grouped(digits, ',') => {
            let (thousands, decimal) = (digits.replace(',', ""), digits.replace(',', "."));
            let doubt = format!("\"{digits}\" could be {thousands} or {decimal}");
            return Err(ask(&doubt, digits, &[&thousands, decimal.trim_end_matches('0').trim_end_matches('.')]));
        }
        Some((before, after)) if !before.contains(&after[..1]) => (before, after.replacen(',', ".", 1)),
        _ => (digits, String::new()),
    };
    let separator =
        [',', '.', ' ', '\u{a0}', '\u{202f}', '\'', '_'].into_iter().find(|&separator| is_grouped(whole, separator));
    let whole = separator.map_or(whole.to_owned(), |separator| whole.replace(separator, ""));
    format!("{whole}{fraction}").parse().map_err(|_| unreadable())
}

/// Half of Europe writes fifteen hundred as 1.500, and nobody counts calls or bytes to three decimals.
pub(super) fn check_not_thousands(digits: &str) -> Result<()> {
    if !(is_grouped(digits, '.') && digits.matches('.').count() == 1 && digits.ends_with('0')) {
        return Ok(());
    }
    let (thousands, fraction) = (digits.replace('.', ""), digits.trim_end_matches('0').trim_end_matches('.'));
    Err(ask(&format!("\"{digits}\" could be {thousands} or {fraction}"), digits, &[&thousands, fraction]))
}

/// Whether `digits` is a whole number with `separator` between its thousands.
fn is_grouped(digits: &str, separator: char) -> bool {
    let Some((first, rest)) = digits.trim_start_matches(['-', '+']).split_once(separator) else { return false };
    let has = |group: &str, lengths: &[usize]| {
        lengths.contains(&group.len()) && group.bytes().all(|digit| digit.is_ascii_digit())
    };
    has(first, &[1, 2, 3]) && !first.starts_with('0') && rest.split(separator).all(|group| has(group, &[3]))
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
