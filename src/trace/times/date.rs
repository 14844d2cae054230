//! Reads the date that stands before a clock, from right to left, as far as one row can tell it.

use crate::trace::DateOrder;

/// Years of two digits below this are in the 2000s, as POSIX has it.
const CENTURY_PIVOT: i32 = 69;
pub const A_LEAP_YEAR: i32 = 2000;
/// Two parts of a date are at most this many bytes apart.
const LONGEST_SEPARATION: usize = 16;

/// A date as a cell writes it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Written {
    Known {
        year: Option<i32>,
        month: i32,
        day: i32,
    },
    /// Numbers such as 01/02/03, of which only the whole column can tell the order.
    Ambiguous {
        first: i32,
        second: i32,
        third: Option<i32>,
        is_dotted: bool,
    },
    /// The whole days of a length of time.
    Days(i32),
}

/// A date that exists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Date {
    pub year: Option<i32>,
    pub month: i32,
    pub day: i32,
}

/// A date within a text.
#[derive(Clone, Copy)]
pub struct FoundDate {
    pub start: usize,
    pub date: Written,
}

fn full_year(year: i32) -> i32 {
    match year {
        ..CENTURY_PIVOT => 2000 + year,
        CENTURY_PIVOT..100 => 1900 + year,
        _ => year,
    }
}

impl Written {
    /// The date, if it exists when ambiguous numbers are read in this `order`.
    pub fn in_order(self, order: DateOrder) -> Option<Date> {
        let date = match self {
            Self::Known { year, month, day } => Date { year, month, day },
            Self::Ambiguous { first, second, third, .. } => match order {
                DateOrder::Dmy => Date { day: first, month: second, year: third },
                DateOrder::Mdy => Date { month: first, day: second, year: third },
                DateOrder::Ymd => Date { year: Some(first), month: second, day: third? },
            },
            Self::Days(_) => return None,
        };
        let year = date.year.map(full_year);
        // With no year, the 29th of February must be allowed.
        day_number(year.unwrap_or(A_LEAP_YEAR), date.month, date.day).map(|_| Date { year, ..date })
    }

    pub fn has_year(self) -> bool {
        matches!(self, Self::Known { year: Some(_), .. } | Self::Ambiguous { third: Some(_), .. })
    }

    fn is_possible(self) -> bool {
        let orders = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];
        matches!(self, Self::Days(_)) || orders.into_iter().any(|order| self.in_order(order).is_some())
    }
}

/// The days since 1970.
pub fn day_number(year: i32, month: i32, day: i32) -> Option<i64> {
    let date = jiff::civil::Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    (1800..2300).contains(&year).then(|| date.duration_since(jiff::civil::date(1970, 1, 1)).as_hours() / 24)
}

/// In English, German, French, Spanish, Portuguese, Italian and Dutch. A name may be cut to three letters or more.
const MONTHS: [&str; 12] = [
    "january januar janvier enero janeiro gennaio januari jänner",
    "february februar février febrero fevereiro febbraio februari",
    "march märz mars marzo março maart mrz mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august août agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dezembro dicembre",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

/// Whether `word` is the start of one of the space-separated `names`.
fn is_among(word: &str, names: &str) -> bool {
    word.len() >= 3 && names.match_indices(word).any(|(at, _)| at == 0 || names.as_bytes()[at - 1] == b' ')
}

fn month(word: &str) -> Option<i32> {
    let word = word.to_lowercase();
    MONTHS.iter().position(|names| is_among(&word, names)).map(|index| index as i32 + 1)
}

pub fn is_weekday(word: &str) -> bool {
    is_among(&word.to_lowercase(), WEEKDAYS)
}

/// A run of digits or of letters.
#[derive(Clone, Copy)]
struct Token<'a> {
    text: &'a str,
    start: usize,
    /// What stands between it and the next one.
    after: &'a str,
}

impl Token<'_> {
    /// Its value, if it is a number with one of these counts of digits.
    fn digits(&self, lengths: std::ops::RangeInclusive<usize>) -> Option<i32> {
        self.text.parse().ok().filter(|_| lengths.contains(&self.text.len()))
    }
}

/// Up to three tokens that end `text`, the last first. Words that only join them are passed over.
fn last_tokens(text: &str) -> Vec<Token<'_>> {
    const JOINING: [&str; 13] = ["T", "t", "at", "um", "à", "de", "of", "st", "nd", "rd", "th", "r", "г"];
    let is_mark = |symbol: char| " -/.,:_@\u{a0}\u{202f}年月日년월일".contains(symbol);
    let mut tokens = Vec::with_capacity(3);
    let mut end = text.len();
    let mut rest = text;
    while tokens.len() < 3 {
        let trimmed = rest.trim_end_matches(is_mark);
        let is_number = trimmed.ends_with(|symbol: char| symbol.is_ascii_digit());
        let is_part =
            |symbol: char| if is_number { symbol.is_ascii_digit() } else { symbol.is_alphabetic() && !is_mark(symbol) };
        rest = trimmed.trim_end_matches(is_part);
        let word = &trimmed[rest.len()..];
        if word.is_empty() || end - trimmed.len() > LONGEST_SEPARATION {
            break;
        }
        if is_number || !(JOINING.contains(&word) || (tokens.is_empty() && is_weekday(word))) {
            tokens.push(Token { text: word, start: rest.len(), after: &text[trimmed.len()..end] });
            end = rest.len();
        }
    }
    tokens
}

/// The date that ends `text`. It takes as many of the last three tokens as make one.
pub fn ending(text: &str) -> Option<FoundDate> {
    let tokens = last_tokens(text);
    let of_last = |count: usize| {
        let first = tokens.get(count - 1)?;
        let before = &text[..first.start];
        // The end of an address or a version is no date.
        let is_inside =
            before.strip_suffix('.').is_some_and(|before| before.ends_with(|symbol: char| symbol.is_ascii_digit()));
        // Nor is the number in "node-3 Dec 28" a day.
        let ends_name = count == 3
            && first.text.len() <= 2
            && before.trim_end_matches('-').ends_with(|symbol: char| symbol.is_ascii_alphabetic());
        let date = match tokens[..count] {
            [third, second, first] => of_three(first, second, third),
            [second, first] => of_two(first, second, before),
            [only] => of_one(only, before),
            _ => None,
        };
        date.filter(|date| !is_inside && !ends_name && date.is_possible())
            .map(|date| FoundDate { start: first.start, date })
    };
    of_last(3).or_else(|| of_last(2)).or_else(|| of_last(1))
}

/// Reads 2024 Mar 13, 13 Mar 2024, 2024-03-13, Mar 13 2024 and 13/03/24.
fn of_three(first: Token, second: Token, third: Token) -> Option<Written> {
    let known = |year: i32, month: i32, day: i32| Some(Written::Known { year: Some(year), month, day });
    let year = |token: Token| token.digits(4..=4).or(token.digits(2..=2));
    let Some(middle) = second.digits(1..=2) else {
        let month = month(second.text)?;
        return match first.digits(4..=4) {
            Some(year) => known(year, month, third.digits(1..=2)?),
            None => known(year(third)?, month, first.digits(1..=2)?),
        };
    };
    let mark = first.after.trim();
    if let Some(year) = first.digits(4..=4) {
        return known(year, middle, third.digits(1..=2)?).filter(|_| mark == second.after.trim() || !mark.is_ascii());
    }
    let Some(start) = first.digits(1..=2) else { return known(year(third)?, month(first.text)?, middle) };
    let is_joined = mark == second.after.trim() && ["/", "-", "."].contains(&mark);
    is_joined.then_some(Written::Ambiguous {
        first: start,
        second: middle,
        third: Some(year(third)?),
        is_dotted: mark == ".",
    })
}

/// Reads 3 days, 13/03, 13 Mar and Mar 13.
fn of_two(first: Token, second: Token, before: &str) -> Option<Written> {
    let known = |month: i32, day: i32| Some(Written::Known { year: None, month, day });
    match (first.digits(1..=2), second.digits(1..=2)) {
        _ if ["day", "days"].contains(&second.text) => first.digits(1..=5).map(Written::Days),
        (Some(start), Some(end)) => {
            let is_alone = ["/", "-", "."].contains(&first.after) && !before.ends_with(['/', '-']);
            (is_alone && !second.after.is_empty()).then_some(Written::Ambiguous {
                first: start,
                second: end,
                third: None,
                is_dotted: false,
            })
        }
        (Some(day), None) => known(month(second.text)?, day),
        (None, Some(day)) => known(month(first.text)?, day),
        (None, None) => None,
    }
}

/// Reads 20240313, 240313, and the 0313 that follows a level's letter in glog.
fn of_one(only: Token, before: &str) -> Option<Written> {
    let digits = only.digits(4..=8).filter(|_| !only.after.contains([',', '.']))?;
    let year = match only.text.len() {
        6 | 8 => Some(digits / 10_000),
        4 if before.ends_with(['I', 'W', 'E', 'F']) => None,
        _ => return None,
    };
    Some(Written::Known { year, month: digits / 100 % 100, day: digits % 100 })
}
