//! Reads a date and a clock, alone in a cell or anywhere in a line.

use super::date::{self, FoundDate, Written};
use super::{compact, zone};
use std::ops::Range;

/// A line is searched this far for its time.
const SEARCHED_BYTES: usize = 1000;
/// A longer cell holds more than a time.
const LONGEST_CELL: usize = 100;
/// A zone or a year after a clock takes at most this many bytes.
const LONGEST_SUFFIX: usize = 40;
/// A fraction of a second may have this many digits,
const LONGEST_FRACTION: usize = 30;
/// of which an `f64` holds this many.
const KEPT_DIGITS: usize = 15;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Moment {
    pub date: Option<Written>,
    pub clock: Option<Clock>,
    /// Minutes ahead of UTC.
    pub offset: Option<i32>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Clock {
    /// The whole seconds since midnight.
    pub seconds: i32,
    pub fraction: f64,
    /// It has two parts and nothing else, so it could be minutes and seconds.
    pub is_short: bool,
    /// It has minutes and seconds with a fraction, and so starts again each hour.
    pub lacks_hours: bool,
    pub has_am_or_pm: bool,
}

/// A moment within a text.
#[derive(Clone)]
pub struct Found {
    pub span: Range<usize>,
    pub moment: Moment,
}

#[derive(Clone, Copy)]
enum HalfDay {
    Am,
    Pm,
}

/// The numbers of a clock as they are written.
struct ClockDigits {
    hours: i32,
    minutes: i32,
    seconds: Option<i32>,
    /// Where the minutes start in the text.
    minutes_start: usize,
    has_colons: bool,
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The digits after `mark`, if there are up to `most` of them.
    fn digits(&mut self, mark: &str, most: usize) -> Option<&'a str> {
        let rest = self.rest().strip_prefix(mark)?;
        let length = rest.bytes().take_while(u8::is_ascii_digit).count();
        (1..=most).contains(&length).then(|| {
            self.at += mark.len() + length;
            &rest[..length]
        })
    }

    /// Reads 9:05, 09:05:30, 09.05.30 or 09-05-30.
    fn clock_digits(&mut self) -> Option<ClockDigits> {
        let hours = whole(self.digits("", 3)?);
        let mark = [":", ".", "-"].into_iter().find(|mark| self.rest().starts_with(mark))?;
        let has_colons = mark == ":";
        let minutes_start = self.at + mark.len();
        let minute_digits = self.digits(mark, 2)?;
        let minutes = whole(minute_digits);
        let seconds = self.digits(mark, 2).map(whole);
        let is_valid = match seconds {
            // A leap second is the 60th.
            Some(seconds) => seconds <= 60,
            None => minute_digits.len() == 2 && has_colons,
        };
        (is_valid && minutes <= 59).then_some(ClockDigits { hours, minutes, seconds, minutes_start, has_colons })
    }

    fn decimal_fraction(&mut self, comma_is_fraction: bool) -> Option<f64> {
        let mark = if comma_is_fraction && self.rest().starts_with(',') { "," } else { "." };
        let digits = self.digits(mark, LONGEST_FRACTION)?;
        let digits = &digits[..digits.len().min(KEPT_DIGITS)];
        Some(digits.parse::<u64>().unwrap_or(0) as f64 / 10_f64.powi(digits.len() as i32))
    }

    /// Whether a colon and a hexadecimal digit follow, as in a MAC or IPv6 address.
    fn continues_as_address(&self) -> bool {
        self.rest().strip_prefix(':').is_some_and(|rest| rest.starts_with(|symbol: char| symbol.is_ascii_hexdigit()))
    }

    /// Reads "AM", "pm" or "p. m.".
    fn half_day(&mut self) -> Option<HalfDay> {
        let word = self.rest().trim_start_matches([' ', '\u{a0}', '\u{202f}']);
        let rest = word.strip_prefix(['a', 'A', 'p', 'P'])?;
        let rest = rest.strip_prefix('.').map_or(rest, str::trim_start).strip_prefix(['m', 'M'])?;
        if rest.starts_with(char::is_alphanumeric) {
            return None;
        }
        self.at = self.text.len() - rest.strip_prefix('.').unwrap_or(rest).len();
        Some(if word.starts_with(['p', 'P']) { HalfDay::Pm } else { HalfDay::Am })
    }

    fn zone(&mut self) -> Option<i32> {
        let offset = zone::starting(self.rest())?;
        self.at += offset.length;
        Some(offset.minutes)
    }

    /// Completes a moment such as "Wed Mar 13 09:00:08 2024", which has its year last.
    fn trailing_year(&mut self, moment: &mut Moment) {
        let Some(Written::Known { year: year @ None, .. }) = &mut moment.date else { return };
        let start = self.at;
        *year = self.digits(" ", 4).map(whole).filter(|year| (1970..2100).contains(year));
        if year.is_some() {
            moment.offset = moment.offset.or_else(|| self.zone());
        } else {
            self.at = start;
        }
    }
}

fn whole(digits: &str) -> i32 {
    digits.parse().unwrap_or(0)
}

/// Takes the half of the day off the end of `text`. Chinese, Japanese and Korean put it before the clock.
fn strip_half_day(text: &str) -> (&str, Option<HalfDay>) {
    use HalfDay::{Am, Pm};
    const WORDS: [(&str, HalfDay); 6] =
        [("오전", Am), ("오후", Pm), ("上午", Am), ("下午", Pm), ("午前", Am), ("午後", Pm)];
    let strip = |&(word, half): &(&str, HalfDay)| Some((text.trim_end().strip_suffix(word)?, Some(half)));
    WORDS.iter().find_map(strip).unwrap_or((text, None))
}

impl ClockDigits {
    /// Whether these digits can be a clock after the text `before`, which may end in a `date`.
    fn fit_after(&self, before: &str, date: Option<FoundDate>) -> bool {
        // Dots and dashes make a clock only straight after a whole date.
        if !self.has_colons && !date.is_some_and(|found| found.date.has_year()) {
            return false;
        }
        match date {
            Some(_) => self.hours <= 24,
            None => !before.ends_with(|symbol: char| symbol.is_ascii_alphabetic() || ":.+-".contains(symbol)),
        }
    }

    fn to_clock(&self, fraction: Option<f64>, half_day: Option<HalfDay>, has_date: bool) -> Clock {
        let hours = match half_day {
            Some(HalfDay::Am) => self.hours % 12,
            Some(HalfDay::Pm) => self.hours % 12 + 12,
            None => self.hours,
        };
        let is_bare_pair = self.seconds.is_none() && half_day.is_none() && !has_date;
        // Only seconds have a fraction, so 03:20.5 is minutes and seconds.
        let lacks_hours = is_bare_pair && fraction.is_some();
        let first_two = 60 * hours + self.minutes;
        Clock {
            seconds: if lacks_hours { first_two } else { 60 * first_two + self.seconds.unwrap_or(0) },
            fraction: fraction.unwrap_or(0.0),
            is_short: is_bare_pair && !lacks_hours,
            lacks_hours,
            has_am_or_pm: half_day.is_some(),
        }
    }
}

/// The moment whose clock starts at `start`, with the date before it and the zone after it.
fn around(text: &str, start: usize, comma_is_fraction: bool) -> Option<Found> {
    let mut scanner = Scanner { text, at: start };
    let digits = scanner.clock_digits()?;
    let (before, leading_half_day) = strip_half_day(&text[..start]);
    let date = date::ending(before);
    if !digits.fit_after(before, date) {
        return None;
    }
    let mut fraction = scanner.decimal_fraction(comma_is_fraction);
    if fraction.is_none() && digits.seconds.is_some() {
        // A fourth part counts milliseconds.
        let fourth = scanner.digits(":", 3);
        if date.is_none() && scanner.continues_as_address() {
            return None;
        }
        if date.is_none() && fourth.is_some_and(|fourth| fourth.len() == 2) {
            // [29:23:53:25] starts with the day. With no bracket it could end in a video frame.
            let after_day = around(&text[digits.minutes_start..scanner.at], 0, false)?;
            let moment = Moment { date: Some(Written::Days(digits.hours)), ..after_day.moment };
            return before.ends_with('[').then(|| Found { span: start - 1..scanner.at, moment });
        }
        fraction = fourth.map(|millis| f64::from(whole(millis)) / 1000.0);
    }
    let half_day = scanner.half_day().or(leading_half_day);
    let clock = digits.to_clock(fraction, half_day, date.is_some());
    let mut moment = Moment { date: date.map(|found| found.date), clock: Some(clock), offset: scanner.zone() };
    scanner.trailing_year(&mut moment);
    Some(Found { span: date.map_or(before.len(), |found| found.start)..scanner.at, moment })
}

/// The moment that is written as bare digits from `start` on. It is respelled, and then read as any other.
fn compact_at(text: &str, start: usize) -> Option<Found> {
    let (respelled, length) = compact::starting(&text[start..])?;
    let rest = &text[start + length..];
    let suffix = rest.get(..rest.len().min(LONGEST_SUFFIX)).unwrap_or_default();
    let clock_start = respelled.find(' ')? + 1;
    let found = around(&format!("{respelled}{suffix}"), clock_start, false)?;
    let suffix_used = found.span.end.checked_sub(respelled.len())?;
    Some(Found { span: start..start + length + suffix_used, moment: found.moment })
}

/// The time in a line: one at its start, else the first with a date, else the first clock with seconds.
pub fn find(line: &str, comma_is_fraction: bool) -> Option<Found> {
    let bytes = line.as_bytes();
    let mut undated = None;
    let starts_number = |&at: &usize| bytes[at].is_ascii_digit() && (at == 0 || !bytes[at - 1].is_ascii_digit());
    for start in (0..bytes.len().min(SEARCHED_BYTES)).filter(starts_number) {
        let starts_word = start == 0 || !(bytes[start - 1].is_ascii_alphabetic() || bytes[start - 1] == b'.');
        let compact = || if starts_word { compact_at(line, start) } else { None };
        let Some(found) = around(line, start, comma_is_fraction).or_else(compact) else { continue };
        if found.moment.date.is_some() || start <= 1 {
            return Some(found);
        }
        if found.moment.clock.is_some_and(|clock| !clock.is_short && !clock.lacks_hours) {
            undated = undated.or(Some(found));
        }
    }
    undated
}

/// Whether `text`, which follows a clock in its cell, is empty or only names a zone.
fn is_zone_or_nothing(text: &str) -> bool {
    match text.as_bytes() {
        // "(Central European Time)"
        [b'(', .., b')'] => text.contains("Time") || text.contains("zeit") || zone::starting(&text[1..]).is_some(),
        [] | b"Uhr" | b"h" | b"hrs" => true,
        // An abbreviation whose offset is not known, such as IST.
        [_, .., b'T'] if text.len() <= 5 && text.bytes().all(|byte| byte.is_ascii_uppercase()) => true,
        _ => {
            zone::starting(text).is_some_and(|offset| offset.length == text.len())
                || (!text.contains(' ') && zone::of_place(text).is_some())
        }
    }
}

/// The moment in a cell that holds nothing else.
pub fn parse(cell: &str) -> Option<Moment> {
    parse_with_zone_name(cell).map(|(moment, _)| moment)
}

/// The same, with the name of its zone if that gives no known offset, and otherwise "".
pub fn parse_with_zone_name(cell: &str) -> Option<(Moment, &str)> {
    let cell = cell.trim_end_matches(']');
    if cell.len() > LONGEST_CELL {
        return None;
    }
    let date_alone = || {
        let FoundDate { start, date } = date::ending(cell).filter(|found| !matches!(found.date, Written::Days(_)))?;
        Some(Found { span: start..cell.len(), moment: Moment { date: Some(date), ..Moment::default() } })
    };
    let Found { span, moment } = find(cell, true).or_else(date_alone)?;
    let before = cell[..span.start].trim_matches([' ', ',', '.', '[']);
    let after = cell[span.end..].trim();
    let is_glog_level = matches!(before, "I" | "W" | "E" | "F");
    let is_alone = is_zone_or_nothing(after) && (before.is_empty() || is_glog_level || date::is_weekday(before));
    let zone_name = if moment.offset.is_some() { "" } else { after };
    is_alone.then_some((moment, zone_name))
}
