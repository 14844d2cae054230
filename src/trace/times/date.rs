//! The date that stands before a clock, as far as one row can tell it.

use crate::trace::DateOrder;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Written {
    Known {
        year: Option<i32>,
        month: i32,
        day: i32,
    },
    /// Only the whole column can tell which of these is the day.
    Unclear {
        parts: (i32, i32, Option<i32>),
        is_dotted: bool,
    },
    /// The whole days of a length of time.
    Days(i32),
}

impl Written {
    /// Its year, if it has one, its month and its day.
    pub fn in_order(self, order: DateOrder) -> Option<(Option<i32>, i32, i32)> {
        let (year, month, day) = match (self, order) {
            (Self::Known { year, month, day }, _) => (year, month, day),
            (Self::Unclear { parts: (day, month, year), .. }, DateOrder::Dmy)
            | (Self::Unclear { parts: (month, day, year), .. }, DateOrder::Mdy) => (year, month, day),
            (Self::Unclear { parts: (year, month, day), .. }, DateOrder::Ymd) => (Some(year), month, day?),
            (Self::Days(_), _) => return None,
        };
        let year = year.map(|year| year + if year < 69 { 2000 } else { 1900 * i32::from(year < 100) });
        // With no year, the 29th of February may be there.
        day_number(year.unwrap_or(2000), month, day).map(|_| (year, month, day))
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
    fn digits(&self, lengths: std::ops::RangeInclusive<usize>) -> Option<i32> {
        self.text.parse().ok().filter(|_| lengths.contains(&self.text.len()))
    }
}

/// Up to three tokens that end `text`, the last first. Words that only join them are passed over.
fn last_tokens(text: &str) -> Vec<Token<'_>> {
    const JOINING: [&str; 13] = ["T", "t", "at", "um", "à", "de", "of", "st", "nd", "rd", "th", "r", "г"];
    let is_mark = |symbol: char| " -/.,:_@\u{a0}\u{202f}年月日년월일".contains(symbol);
    let (mut tokens, mut end, mut rest) = (Vec::with_capacity(3), text.len(), text);
    while tokens.len() < 3 {
        let marked = rest.trim_end_matches(is_mark);
        let is_number = marked.ends_with(|symbol: char| symbol.is_ascii_digit());
        let is_part =
            |symbol: char| if is_number { symbol.is_ascii_digit() } else { symbol.is_alphabetic() && !is_mark(symbol) };
        rest = marked.trim_end_matches(is_part);
        let word = &marked[rest.len()..];
        if word.is_empty() || end - marked.len() > 16 {
            break;
        }
        if is_number || !(JOINING.contains(&word) || (tokens.is_empty() && is_weekday(word))) {
            tokens.push(Token { text: word, start: rest.len(), after: &text[marked.len()..end] });
            end = rest.len();
        }
    }
    tokens
}

/// The date that ends `text`, and where it starts.
pub fn ending(text: &str) -> Option<(usize, Written)> {
    let tokens = last_tokens(text);
    let of = |count: usize| {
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
        date.filter(|date| !is_inside && !ends_name && date.is_possible()).map(|date| (first.start, date))
    };
    of(3).or_else(|| of(2)).or_else(|| of(1))
}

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
    is_joined.then_some(Written::Unclear { parts: (start, middle, Some(year(third)?)), is_dotted: mark == "." })
}

fn of_two(first: Token, second: Token, before: &str) -> Option<Written> {
    let known = |month: i32, day: i32| Some(Written::Known { year: None, month, day });
    match (first.digits(1..=2), second.digits(1..=2)) {
        _ if ["day", "days"].contains(&second.text) => first.digits(1..=5).map(Written::Days),
        (Some(start), Some(end)) => {
            let is_alone = ["/", "-", "."].contains(&first.after) && !before.ends_with(['/', '-']);
            (is_alone && !second.after.is_empty())
                .then_some(Written::Unclear { parts: (start, end, None), is_dotted: false })
        }
        (Some(day), None) => known(month(second.text)?, day),
        (None, Some(day)) => known(month(first.text)?, day),
        (None, None) => None,
    }
}

/// 20240313, 240313, or the 0313 that follows a level's letter in glog.
fn of_one(only: Token, before: &str) -> Option<Written> {
    let digits = only.digits(4..=8).filter(|_| !only.after.contains([',', '.']))?;
    let year = match only.text.len() {
        6 | 8 => Some(digits / 10_000),
        4 if before.ends_with(['I', 'W', 'E', 'F']) => None,
        _ => return None,
    };
    Some(Written::Known { year, month: digits / 100 % 100, day: digits % 100 })
}
