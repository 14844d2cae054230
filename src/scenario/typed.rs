//! Numbers as people type them: `1e-9`, `.5`, `1/3`, `0,5`, `80%`, `155M`, `10 minutes`, `5 an hour`.

use super::units::TIME_UNITS;
use crate::error::{Error, Result};
use crate::text::excerpt;
use serde::{Deserialize, Serialize};

/// What a field measures, which decides whether it takes units of time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Dimension {
    Plain,
    Time,
    Rate,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Typed {
    pub value: f64,
    /// The time unit that the scenario must adopt, because it had none and the text names one.
    pub adopted: Option<&'static str>,
}

/// Reads `text` for a field of a scenario whose time unit lasts `seconds`. A rate may be given as a mean time.
pub fn read(text: &str, dimension: Dimension, seconds: Option<f64>) -> Result<Typed> {
    let words = text.trim().to_lowercase().replace('/', " / ");
    let named =
        words.rsplit(|symbol: char| !symbol.is_alphabetic()).next().and_then(|word| Some((word, time_unit(word)?)));
    let Some((word, (name, length))) = named.filter(|_| dimension != Dimension::Plain) else {
        return Ok(Typed { value: number(text)?, adopted: None });
    };
    let before = words[..words.len() - word.len()].trim_end();
    let counted = ["/", " per", " an", " a"].iter().find_map(|per| before.strip_suffix(per));
    // What is counted, as in "5 arrivals an hour", does not matter.
    let amount =
        number(counted.map_or(before, |count| count.trim_end_matches(|end: char| end.is_alphabetic() || end == ' ')))?;
    let units = length / seconds.unwrap_or(length);
    let value = match (dimension == Dimension::Rate, counted.is_some()) {
        (true, true) => amount / units,
        (true, false) => 1.0 / (amount * units),
        (false, true) => units / amount,
        (false, false) => amount * units,
    };
    Ok(Typed { value: finite(value, text)?, adopted: seconds.is_none().then_some(name) })
}

fn time_unit(word: &str) -> Option<(&'static str, f64)> {
    let word = match word {
        "µs" | "μs" => "us",
        "sec" | "secs" => "s",
        "mins" => "min",
        "hr" | "hrs" => "h",
        word => word,
    };
    let names_it = |&&(name, label, _): &&(&str, &str, f64)| {
        word == name || word == label || Some(word) == label.strip_suffix('s')
    };
    TIME_UNITS.iter().find(names_it).map(|&(name, _, seconds)| (name, seconds))
}

/// Reads a number with no unit.
pub fn number(text: &str) -> Result<f64> {
    let plain = text.trim().replace(['−', '–'], "-");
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

fn finite(value: f64, typed: &str) -> Result<f64> {
    if value.is_finite() {
        Ok(value)
    } else {
        Err(Error::new(format!("\"{}\" is not a finite number", excerpt(typed.trim()))))
    }
}

fn decimal(digits: &str, typed: &str) -> Result<f64> {
    let digits = digits.trim();
    let unreadable =
        || Error::new(format!("\"{}\" is not a number. Try a form like 0.5, 1e-9, 1/3 or 80%", excerpt(typed.trim())));
    let last_mark = digits.rfind([',', '.']).map(|at| digits.split_at(at));
    let (whole, fraction) = match last_mark {
        Some((before, after)) if after.starts_with(',') && !before.contains([',', '.']) && is_grouped(digits, ',') => {
            let (thousands, decimal) = (digits.replace(',', ""), digits.replace(',', "."));
            return Err(Error::new(format!(
                "\"{digits}\" could be {thousands} or {decimal}. Which is meant? Type that one"
            )));
        }
        Some((before, after)) if !before.contains(&after[..1]) => (before, after.replacen(',', ".", 1)),
        _ => (digits, String::new()),
    };
    let separator =
        [',', '.', ' ', '\u{a0}', '\u{202f}', '\'', '_'].into_iter().find(|&separator| is_grouped(whole, separator));
    let whole = separator.map_or(whole.to_owned(), |separator| whole.replace(separator, ""));
    format!("{whole}{fraction}").parse().map_err(|_| unreadable())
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
        ];
        for (text, value) in cases {
            assert_eq!(number(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn what_is_unclear_is_refused() {
        assert!(number("1,000").unwrap_err().message.contains("1000 or 1.000"));
        for text in ["", "abc", "1/0", "NaN", "inf", "1e999", "1,2,3", "1 2", "1..2", "5 min", "--1"] {
            assert!(number(text).is_err(), "{text}");
        }
    }

    #[test]
    fn rates_can_be_given_as_mean_times() {
        let arrivals = read("5 arrivals an hour", Dimension::Rate, None).unwrap();
        assert_eq!(arrivals, Typed { value: 5.0, adopted: Some("h") });
        let service = read("10 minutes", Dimension::Rate, Some(3600.0)).unwrap();
        assert_eq!((arrivals.value / service.value, service.adopted), (5.0 / 6.0, None));
        assert_eq!(read("120/h", Dimension::Time, Some(60.0)).unwrap().value, 0.5);
        assert_eq!(read("1/2 ms", Dimension::Time, Some(1e-3)).unwrap().value, 0.5);
        assert!(read("0 s", Dimension::Rate, None).is_err());
    }
}
