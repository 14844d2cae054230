//! A number in a cell, with either decimal mark, and with or without a unit of time.

use crate::trace::{Decimal, TimeUnit};
use std::ops::Range;

/// The seconds from 1970 to about 1990 and 2100. A number between them is taken as a Unix time.
const PLAUSIBLE_UNIX_TIME: Range<f64> = 6.3e8..4.1e9;
/// Up to this whole part, one `f64` holds the nanoseconds as well.
const LARGEST_UNSPLIT: i64 = 99_999;
const LARGEST: f64 = 1e30;

/// A number as the sum of two parts, so that nanoseconds survive beside the seconds since 1970.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Number {
    pub whole: i64,
    /// The rest, which for a small number is all of it.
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

    /// The unit in which it is a plausible Unix time, if there is one.
    pub fn epoch_unit(self) -> Option<TimeUnit> {
        [TimeUnit::S, TimeUnit::Ms, TimeUnit::Us, TimeUnit::Ns]
            .into_iter()
            .find(|unit| PLAUSIBLE_UNIX_TIME.contains(&(self.value() * unit.seconds())))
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

/// These separate thousands with either decimal mark.
const SPACES: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What one cell shows about the decimal mark of its column.
pub enum Evidence {
    Proves(Decimal),
    /// As in "1,500", the comma could mark decimals or thousands.
    AmbiguousComma,
    Nothing,
}

pub fn decimal_evidence(cell: &str) -> Evidence {
    let cell = cell.trim_end_matches(char::is_alphabetic).trim_end();
    let Some(last_mark) = cell.rfind(['.', ',']) else { return Evidence::Nothing };
    let reads_with_point = number(cell, Decimal::Point).is_some();
    let reads_with_comma = number(cell, Decimal::Comma).is_some();
    match (reads_with_point, reads_with_comma) {
        (true, false) => Evidence::Proves(Decimal::Point),
        (false, true) => Evidence::Proves(Decimal::Comma),
        (true, true) if cell.as_bytes()[last_mark] == b',' => Evidence::AmbiguousComma,
        _ => Evidence::Nothing,
    }
}

fn number(cell: &str, decimal: Decimal) -> Option<Number> {
    let mark = if decimal == Decimal::Point { '.' } else { ',' };
    let thousands_mark = if decimal == Decimal::Point { ',' } else { '.' };
    let is_plain = |byte: u8| byte.is_ascii_digit() || b"eE+-".contains(&byte) || (byte == b'.' && mark == '.');
    // Nearly every cell is settled by these two tests, which allocate nothing.
    if cell.bytes().all(is_plain) {
        return plain_number(cell);
    }
    if cell.bytes().any(|byte| byte == b':' || (byte.is_ascii_alphabetic() && !is_plain(byte))) {
        return None;
    }
    let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));
    let whole = whole.replace('−', "-");
    let groups: Vec<&str> = whole.split(|symbol| symbol == thousands_mark || SPACES.contains(&symbol)).collect();
    let first = groups[0].trim_start_matches(['-', '+']);
    let is_grouped =
        (1..=3).contains(&first.len()) && !first.starts_with('0') && groups[1..].iter().all(|group| group.len() == 3);
    if groups.len() > 1 && !is_grouped {
        return None;
    }
    let point = if cell.contains(mark) { "." } else { "" };
    let plain = format!("{}{point}{}", groups.concat(), fraction.replace('−', "-"));
    if plain.bytes().all(|byte| byte == b'.' || is_plain(byte)) { plain_number(&plain) } else { None }
}

/// A number with a decimal point and no separators.
fn plain_number(digits: &str) -> Option<Number> {
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    if let Ok(whole) = whole.parse::<i64>()
        && whole > LARGEST_UNSPLIT
        && fraction.bytes().skip(1).all(|byte| byte.is_ascii_digit())
    {
        return Some(Number { whole, fraction: fraction.parse().unwrap_or(0.0) });
    }
    let value = digits.parse::<f64>().ok().filter(|value| value.abs() < LARGEST)?;
    Some(Number { whole: 0, fraction: value })
}
