//! A number in a cell, with either decimal mark, and with or without a unit of time.

use crate::trace::{Decimal, TimeUnit};

/// A value in two parts, so that nanoseconds survive beside the seconds since 1970.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Number {
    pub whole: i64,
    pub fraction: f64,
}

impl Number {
    pub fn value(self) -> f64 {
        self.whole as f64 + self.fraction
    }

    pub fn since(self, origin: Self) -> f64 {
        (i128::from(self.whole) - i128::from(origin.whole)) as f64 + (self.fraction - origin.fraction)
    }

    pub fn parse(cell: &str, decimal: Decimal) -> Option<Self> {
        number(cell, decimal)
    }

    /// The unit in which it counts from 1970 to a time between 1990 and 2100.
    pub fn epoch_unit(self) -> Option<TimeUnit> {
        [TimeUnit::S, TimeUnit::Ms, TimeUnit::Us, TimeUnit::Ns]
            .into_iter()
            .find(|unit| (6.3e8..4.1e9).contains(&(self.value() * unit.seconds())))
    }
}

pub fn unit_named(word: &str) -> Option<TimeUnit> {
    Some(match word {
        "s" | "sec" | "secs" | "second" | "seconds" => TimeUnit::S,
        "ms" | "msec" | "msecs" | "millis" | "milliseconds" => TimeUnit::Ms,
        "us" | "µs" | "μs" | "usec" | "usecs" | "micros" | "microseconds" => TimeUnit::Us,
        "ns" | "nsec" | "nanos" | "nanoseconds" => TimeUnit::Ns,
        "min" | "mins" | "minute" | "minutes" => TimeUnit::Min,
        "h" | "hr" | "hrs" | "hours" => TimeUnit::H,
        "days" => TimeUnit::D,
        _ => return None,
    })
}

/// The seconds in a cell such as `93 ms`.
pub fn length(cell: &str, decimal: Decimal) -> Option<f64> {
    let digits = cell.trim_end_matches(char::is_alphabetic);
    let unit = unit_named(&cell[digits.len()..])?;
    Some(number(digits.trim_end(), decimal)?.value() * unit.seconds())
}

const SPACES: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The decimal mark that `cell` proves, or `Err` if it has a mark that could also group thousands.
pub fn decimal_evidence(cell: &str) -> Result<Option<Decimal>, Decimal> {
    let cell = cell.trim_end_matches(char::is_alphabetic).trim_end();
    let Some(last) = cell.rfind(['.', ',']) else { return Ok(None) };
    let (own, other) =
        if cell.as_bytes()[last] == b'.' { (Decimal::Point, Decimal::Comma) } else { (Decimal::Comma, Decimal::Point) };
    match (number(cell, own), number(cell, other)) {
        (Some(_), Some(_)) => Err(own),
        (Some(_), None) => Ok(Some(own)),
        (None, found) => Ok(found.map(|_| other)),
    }
}

fn number(cell: &str, decimal: Decimal) -> Option<Number> {
    let (mark, grouping) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let is_plain = |byte: u8| byte.is_ascii_digit() || b"eE+-".contains(&byte) || (byte == b'.' && mark == '.');
    if cell.bytes().all(is_plain) {
        return plain_number(cell);
    }
    if cell.bytes().any(|byte| byte == b':' || (byte.is_ascii_alphabetic() && !is_plain(byte))) {
        return None;
    }
    let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));
    let whole = whole.replace('−', "-");
    let groups: Vec<&str> = whole.split(|symbol| symbol == grouping || SPACES.contains(&symbol)).collect();
    let first = groups[0].trim_start_matches(['-', '+']);
    let is_grouped =
        (1..=3).contains(&first.len()) && !first.starts_with('0') && groups[1..].iter().all(|group| group.len() == 3);
    let point = if cell.contains(mark) { "." } else { "" };
    let plain = format!("{}{point}{}", groups.concat(), fraction.replace('−', "-"));
    ((groups.len() == 1 || is_grouped) && plain.bytes().all(|byte| byte == b'.' || is_plain(byte)))
        .then(|| plain_number(&plain))?
}

fn plain_number(digits: &str) -> Option<Number> {
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    // A long whole part is kept apart from its fraction. Short numbers lose nothing as one f64.
    let (whole, fraction) = match whole.parse::<i64>() {
        Ok(whole) if whole > 99_999 && fraction.bytes().skip(1).all(|byte| byte.is_ascii_digit()) => {
            (whole, fraction.parse().unwrap_or(0.0))
        }
        _ => (0, digits.parse::<f64>().ok().filter(|value| value.abs() < 1e30)?),
    };
    Some(Number { whole, fraction })
}
