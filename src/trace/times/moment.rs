//! A date and a clock, alone in a cell or anywhere in a line.

use super::date::{self, Written};
use super::{compact, zone};
use std::ops::Range;

/// A line is searched this far for its time.
const SEARCHED_BYTES: usize = 1000;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Moment {
    pub date: Option<Written>,
    pub clock: Option<Clock>,
    /// Minutes ahead of UTC.
    pub offset: Option<i32>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Clock {
    pub seconds: i32,
    pub fraction: f64,
    /// It has two parts and nothing else, so it could be minutes and seconds.
    pub is_short: bool,
    /// It has minutes and seconds with a fraction, and so starts again each hour.
    pub lacks_hours: bool,
    pub has_half: bool,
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

    /// Whether "PM" or "p. m." follows rather than "AM".
    fn half(&mut self) -> Option<bool> {
        let letter = self.rest().trim_start_matches([' ', '\u{a0}', '\u{202f}']);
        let rest = letter.strip_prefix(['a', 'A', 'p', 'P'])?;
        let rest = rest.strip_prefix('.').map_or(rest, str::trim_start).strip_prefix(['m', 'M'])?;
        (!rest.starts_with(char::is_alphanumeric)).then(|| {
            self.at = self.text.len() - rest.strip_prefix('.').unwrap_or(rest).len();
            letter.starts_with(['p', 'P'])
        })
    }

    fn zone(&mut self) -> Option<i32> {
        let (offset, length) = zone::starting(self.rest())?;
        self.at += length;
        Some(offset)
    }
}

/// The moment whose clock starts at `start`.
fn around(text: &str, start: usize, comma_is_fraction: bool) -> Option<(Range<usize>, Moment)> {
    let mut scanner = Scanner { text, at: start };
    let whole = |digits: &str| digits.parse::<i32>().unwrap_or(0);
    let hours = scanner.digits("", 3)?;
    // Dots and dashes make a clock only straight after a whole date.
    let mark = [":", ".", "-"].into_iter().find(|mark| scanner.rest().starts_with(mark))?;
    let (minutes, seconds) = (scanner.digits(mark, 2)?, scanner.digits(mark, 2));
    if whole(minutes) > 59 || seconds.map_or(minutes.len() < 2 || mark != ":", |seconds| whole(seconds) > 60) {
        return None;
    }
    // Chinese, Japanese and Korean put the half of the day first.
    let halves = [("오전", false), ("오후", true), ("上午", false), ("下午", true), ("午前", false), ("午後", true)];
    let early_half =
        halves.iter().find_map(|(word, is_late)| Some((text[..start].trim_end().strip_suffix(word)?, *is_late)));
    let before = early_half.map_or(&text[..start], |half| half.0);
    let found = date::ending(before);
    let has_year = matches!(
        found,
        Some((_, Written::Known { year: Some(_), .. } | Written::Unclear { parts: (.., Some(_)), .. }))
    );
    let is_inside = before.ends_with(|symbol: char| symbol.is_ascii_alphabetic() || ":.+-".contains(symbol));
    if (mark != ":" && !has_year) || if found.is_some() { whole(hours) > 24 } else { is_inside } {
        return None;
    }
    let decimals = scanner.digits(".", 30).or_else(|| scanner.digits(",", if comma_is_fraction { 30 } else { 0 }));
    let mut fraction = decimals.map_or(0.0, |digits| {
        let digits = &digits[..digits.len().min(15)];
        digits.parse::<u64>().unwrap_or(0) as f64 / 10_f64.powi(digits.len() as i32)
    });
    if decimals.is_none() && seconds.is_some() {
        // A fourth part counts milliseconds. A fifth, or a letter, makes it an address.
        let millis = scanner.digits(":", 3);
        let goes_on = scanner
            .rest()
            .strip_prefix(':')
            .is_some_and(|rest| rest.starts_with(|symbol: char| symbol.is_ascii_hexdigit()));
        if found.is_none() && goes_on {
            return None;
        }
        if let (None, Some(2)) = (found, millis.map(str::len)) {
            // [29:23:53:25] starts with the day. With no bracket it could end in a video frame.
            let (_, moment) = around(&text[start + hours.len() + 1..scanner.at], 0, false)?;
            let is_bracketed = before.ends_with('[');
            return is_bracketed
                .then(|| (start - 1..scanner.at, Moment { date: Some(Written::Days(whole(hours))), ..moment }));
        }
        fraction = millis.map_or(0.0, |millis| f64::from(whole(millis)) / 1000.0);
    }
    let half = scanner.half().or(early_half.map(|half| half.1));
    let hours = half.map_or(whole(hours), |is_late| whole(hours) % 12 + 12 * i32::from(is_late));
    let is_bare_pair = seconds.is_none() && half.is_none() && found.is_none();
    let lacks_hours = is_bare_pair && decimals.is_some();
    let minutes = 60 * hours + whole(minutes);
    let seconds = if lacks_hours { minutes } else { 60 * minutes + seconds.map_or(0, whole) };
    let clock =
        Clock { seconds, fraction, is_short: is_bare_pair && !lacks_hours, lacks_hours, has_half: half.is_some() };
    let mut moment = Moment { date: found.map(|found| found.1), clock: Some(clock), offset: scanner.zone() };
    // "Wed Mar 13 09:00:08 2024" has its year last.
    if let Some(Written::Known { year: year @ None, .. }) = &mut moment.date {
        let mut ahead = Scanner { text, at: scanner.at };
        *year = ahead.digits(" ", 4).map(whole).filter(|year| (1970..2100).contains(year));
        if year.is_some() {
            (moment.offset, scanner) = (moment.offset.or_else(|| ahead.zone()), ahead);
        }
    }
    Some((found.map_or(before.len(), |found| found.0)..scanner.at, moment))
}

fn compact_at(text: &str, start: usize) -> Option<(Range<usize>, Moment)> {
    let (spelled, length) = compact::starting(&text[start..])?;
    let rest = &text[start + length..];
    let whole = format!("{spelled}{}", rest.get(..40).unwrap_or(if rest.len() < 40 { rest } else { "" }));
    let (span, moment) = around(&whole, spelled.find(' ')? + 1, false)?;
    Some((start..start + length + span.end.checked_sub(spelled.len())?, moment))
}

/// The time in a line: one at its start, else the first with a date, else the first clock with seconds.
pub fn find(line: &str, comma_is_fraction: bool) -> Option<(Range<usize>, Moment)> {
    let (bytes, mut undated) = (line.as_bytes(), None);
    let starts_number = |&at: &usize| bytes[at].is_ascii_digit() && (at == 0 || !bytes[at - 1].is_ascii_digit());
    for start in (0..bytes.len().min(SEARCHED_BYTES)).filter(starts_number) {
        let is_free = start == 0 || !(bytes[start - 1].is_ascii_alphabetic() || bytes[start - 1] == b'.');
        let found = around(line, start, comma_is_fraction).or_else(|| is_free.then(|| compact_at(line, start))?);
        match found {
            Some((_, moment)) if moment.date.is_some() || start <= 1 => return found,
            Some((_, Moment { clock: Some(clock), .. })) if !clock.is_short && !clock.lacks_hours => {
                undated = undated.or(found);
            }
            _ => {}
        }
    }
    undated
}

/// A cell that holds a moment, and the name of its zone where that is no known offset.
pub fn parse(cell: &str) -> Option<(Moment, &str)> {
    let cell = Some(cell.trim_end_matches(']')).filter(|cell| cell.len() <= 100)?;
    let (span, moment) = find(cell, true).or_else(|| {
        let (start, date) = date::ending(cell).filter(|found| !matches!(found.1, Written::Days(_)))?;
        Some((start..cell.len(), Moment { date: Some(date), ..Moment::default() }))
    })?;
    let (before, after) = (cell[..span.start].trim_matches([' ', ',', '.', '[']), cell[span.end..].trim());
    let is_zone = match after.as_bytes() {
        [b'(', .., b')'] => after.contains("Time") || after.contains("zeit") || zone::starting(&after[1..]).is_some(),
        [] | b"Uhr" | b"h" | b"hrs" => true,
        [_, .., b'T'] if after.len() <= 5 && after.bytes().all(|byte| byte.is_ascii_uppercase()) => true,
        _ => {
            zone::starting(after).is_some_and(|found| found.1 == after.len())
                || (!after.contains(' ') && zone::of_place(after).is_some())
        }
    };
    let is_level = matches!(before, "I" | "W" | "E" | "F");
    (is_zone && (before.is_empty() || is_level || date::is_weekday(before)))
        .then_some((moment, if moment.offset.is_some() { "" } else { after }))
}
