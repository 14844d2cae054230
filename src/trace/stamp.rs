//! One cell of a trace: a number, a time of day, or a date with a time.

use super::Decimal;
use time::{Date, Month};

/// A value in two parts, so that nanoseconds survive beside the seconds since 1970.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stamp {
    whole: i64,
    fraction: f64,
    pub form: Form,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Number,
    TimeOfDay,
    DateTime,
}

/// How a column writes its values.
#[derive(Debug, Clone, Copy)]
pub struct Habits {
    pub decimal: Decimal,
    pub day_first: bool,
}

impl Stamp {
    pub fn value(self) -> f64 {
        self.whole as f64 + self.fraction
    }

    pub fn since(self, origin: Self) -> f64 {
        (i128::from(self.whole) - i128::from(origin.whole)) as f64 + (self.fraction - origin.fraction)
    }

    pub fn parse(cell: &str, habits: Habits) -> Option<Self> {
        if cell.contains(':') { date_time(cell, habits.day_first) } else { number(cell, habits.decimal) }
    }
}

/// Whether `cell` is a value under any habits.
pub fn is_value(cell: &str) -> bool {
    [(Decimal::Point, true), (Decimal::Comma, false)]
        .into_iter()
        .any(|(decimal, day_first)| Stamp::parse(cell, Habits { decimal, day_first }).is_some())
}

const SPACES: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The decimal mark that `cell` proves, or `Err` if it has a mark that could also group thousands.
pub fn decimal_evidence(cell: &str) -> Result<Option<Decimal>, Decimal> {
    let Some(last) = cell.rfind(['.', ',']).filter(|_| !cell.contains(':')) else { return Ok(None) };
    let (own, other) =
        if cell.as_bytes()[last] == b'.' { (Decimal::Point, Decimal::Comma) } else { (Decimal::Comma, Decimal::Point) };
    match (number(cell, own), number(cell, other)) {
        (Some(_), Some(_)) => Err(own),
        (Some(_), None) => Ok(Some(own)),
        (None, found) => Ok(found.map(|_| other)),
    }
}

fn number(cell: &str, decimal: Decimal) -> Option<Stamp> {
    let (mark, grouping) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let is_plain = |byte: u8| byte.is_ascii_digit() || b"eE+-".contains(&byte) || (byte == b'.' && mark == '.');
    if cell.bytes().all(is_plain) {
        return plain_number(cell);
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

fn plain_number(digits: &str) -> Option<Stamp> {
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    // A long whole part is kept apart from its fraction. Short numbers lose nothing as one f64.
    let (whole, fraction) = match whole.parse::<i64>() {
        Ok(whole) if whole > 99_999 && fraction.bytes().skip(1).all(|byte| byte.is_ascii_digit()) => {
            (whole, fraction.parse().unwrap_or(0.0))
        }
        _ => (0, digits.parse::<f64>().ok().filter(|value| value.abs() < 1e30)?),
    };
    Some(Stamp { whole, fraction, form: Form::Number })
}

/// The date, the clock and what follows it in a cell such as `2024-01-05T12:00:00.5+01:00` or `[10/Oct/2000:13:55:36 -0700]`.
fn split_at_clock(cell: &str) -> Option<(&str, &str, &str)> {
    let cell = cell.trim_matches(['[', ']']);
    let digits_before = |end: usize| cell[..end].bytes().rev().take_while(u8::is_ascii_digit).count();
    let colon = cell.match_indices(':').map(|found| found.0).find(|&colon| (1..=2).contains(&digits_before(colon)))?;
    let (date, rest) = cell.split_at(colon - digits_before(colon));
    let (clock, after) = rest
        .split_at(rest.find(|symbol: char| !symbol.is_ascii_digit() && !":.,".contains(symbol)).unwrap_or(rest.len()));
    Some((date.trim_end_matches(['T', 't', ' ', ':', ',']), clock, after.trim()))
}

/// The date of a cell, if it starts with two small numbers that could each be the day or the month.
pub fn unclear_date(cell: &str) -> Option<&str> {
    let date = split_at_clock(cell)?.0;
    let mut parts = date.split(['/', '-']);
    [parts.next()?, parts.next()?].iter().all(|part| part.len() <= 2 && part.parse::<u8>().is_ok()).then_some(date)
}

fn date_time(cell: &str, day_first: bool) -> Option<Stamp> {
    let (date, clock, after) = split_at_clock(cell)?;
    let (clock, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, "0"));
    let mut parts = clock.split(':').map(|part| part.parse::<i64>().ok().filter(|&part| part <= 60));
    let (mut hour, minute, second) = (parts.next()??, parts.next()??, parts.next().unwrap_or(Some(0))?);
    let after = after.to_ascii_uppercase();
    let zone = match after.split_at_checked(2) {
        Some((half @ ("AM" | "PM"), zone)) => {
            hour = hour % 12 + if half == "PM" { 12 } else { 0 };
            zone
        }
        _ => &after,
    };
    if parts.next().is_some() || hour > 24 || !fraction.bytes().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    let days = if date.is_empty() { 0 } else { day_number(date, day_first)? };
    let whole = ((days * 24 + hour) * 60 + minute - zone_minutes(zone)?) * 60 + second;
    Some(Stamp {
        whole,
        fraction: format!(".{fraction}").parse().ok()?,
        form: if date.is_empty() { Form::TimeOfDay } else { Form::DateTime },
    })
}

/// A zone given by name alone is taken to be the same throughout the trace.
fn zone_minutes(zone: &str) -> Option<i64> {
    let offset = zone.trim_matches(|symbol: char| symbol.is_alphabetic() || symbol == ' ');
    let Some(digits) = offset.strip_prefix(['+', '-']).map(|digits| digits.replace(':', "")) else {
        return offset.is_empty().then_some(0);
    };
    let number = i64::from(digits.parse::<u16>().ok()?);
    let minutes = if digits.len() <= 2 { 60 * number } else { number / 100 * 60 + number % 100 };
    Some(if offset.starts_with('-') { -minutes } else { minutes })
}

fn day_number(date: &str, day_first: bool) -> Option<i64> {
    const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let words = || date.split(|symbol: char| !symbol.is_alphanumeric()).filter(|word| !word.is_empty());
    let named = words().find_map(|word| {
        MONTHS.iter().position(|month| word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(month)))
    });
    let numbers: Vec<i32> = words().filter_map(|word| word.parse().ok()).collect();
    let (year, month, day) = match (named, &numbers[..]) {
        (Some(month), &[year, day]) if year > 31 => (year, month as i32 + 1, day),
        (Some(month), &[day, year]) => (year, month as i32 + 1, day),
        (None, &[year, month, day]) if year > 31 => (year, month, day),
        (None, &[day, month, year]) if day_first || date.contains('.') => (year, month, day),
        (None, &[month, day, year]) => (year, month, day),
        _ => return None,
    };
    let month = Month::try_from(u8::try_from(month).ok()?).ok()?;
    let date =
        Date::from_calendar_date(if year < 100 { 2000 + year } else { year }, month, day.try_into().ok()?).ok()?;
    Some(date.to_julian_day().into())
}
