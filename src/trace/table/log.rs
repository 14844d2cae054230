//! Converts a free-form log into a table. Each row has the time that is found in a line, and the words around it.

use super::Converted;
use super::layout::{SAMPLE, has_content};
use super::rows::lines;
use crate::error::{Error, Result};
use crate::text::excerpt;
use crate::trace::times::any_number;
use crate::trace::times::date::Written;
use crate::trace::times::moment::{self, Found, Moment, find};
use crate::trace::{Decimal, Options};
use std::ops::Range;

/// This many words of each line become columns.
const WORDS: usize = 20;
/// A separate date is looked for among this many words.
const SEARCHED_WORDS: usize = 40;
/// Stack traces and dumps may fill most of a log, so only one line in this many needs a time.
const MOST_LINES_PER_TIME: usize = 20;
/// A log leads with its times if two thirds of them start within this many bytes.
const LEADING_START: usize = 5;
/// In such a log, a time that starts after this many bytes belongs to a message.
const LATEST_LEADING_START: usize = 8;
/// Milliseconds would show a leading zero within this many lines.
const LINES_TO_SHOW_PADDING: usize = 40;
/// A number in free text that is larger, past about 2040, is more likely an identifier than a Unix time.
const LATEST_UNIX_TIME: f64 = 2.2e9;
/// MySQL's slow log opens each query with this.
const QUERY_MARK: &str = "# Time:";

/// How the lines of one log state their time.
pub struct Format {
    /// A comma after the seconds starts their fraction.
    comma_is_fraction: bool,
    has_date: bool,
    /// A time that starts further on in a line is not the line's.
    latest_start: usize,
    /// The lines have no clock, but a count of seconds.
    counts_seconds: bool,
    /// If it is set, only the lines that start with it are arrivals.
    mark: Option<&'static str>,
    /// Most lines have a second timestamp.
    has_second: bool,
    /// The first timestamp is syslog's, which has no year, and the second is the program's own.
    prefers_second: bool,
}

/// A line with the first time in it.
struct TimedLine<'a> {
    line: &'a str,
    time: Found,
}

impl<'a> TimedLine<'a> {
    fn after_time(&self) -> &'a str {
        &self.line[self.time.span.end..]
    }
}

fn is_entry(line: &str, mark: Option<&str>) -> bool {
    mark.map_or_else(|| has_content(line), |mark| line.starts_with(mark))
}

fn has_year(moment: Moment) -> bool {
    moment.date.is_some_and(|date| !matches!(date, Written::Known { year: None, .. }))
}

/// A date that stands apart from its clock, as in `date=2024-03-14 time=08:00:00`.
fn date_in(line: &str) -> Option<&str> {
    let is_date = |word: &&str| {
        (8..=11).contains(&word.len())
            && word.contains(['-', '/'])
            && moment::parse(word).is_some_and(|moment| moment.clock.is_none())
    };
    line.split([' ', '\t', ',', '|', '=', '"', '[', ']', ';']).take(SEARCHED_WORDS).find(is_date)
}

impl Format {
    /// Returns `None` if too few lines have a time.
    pub fn of(text: &str, options: &Options) -> Result<Option<Self>> {
        let mark = lines(text).take(SAMPLE).any(|line| line.starts_with(QUERY_MARK)).then_some(QUERY_MARK);
        let sample: Vec<&str> = lines(text).filter(|line| is_entry(line, mark)).take(SAMPLE).collect();
        let timed: Vec<TimedLine> =
            sample.iter().filter_map(|line| Some(TimedLine { line, time: find(line, false)? })).collect();
        let with_seconds = sample.iter().filter(|line| count_of_seconds(line).is_some()).count();
        let with_time = timed.len().max(with_seconds);
        if with_time < 2 || MOST_LINES_PER_TIME * with_time < sample.len() {
            return Ok(None);
        }
        let mut starts: Vec<usize> = timed.iter().map(|timed| timed.time.span.start).collect();
        starts.sort_unstable();
        let leads_with_time = starts.get(starts.len() * 2 / 3).is_some_and(|&start| start <= LEADING_START);
        let second_times = timed.iter().filter_map(|timed| find(timed.after_time(), false));
        let has_second = 10 * second_times.filter(|second| has_year(second.moment)).count() > 9 * timed.len();
        let dated = timed.iter().filter(|timed| timed.time.moment.date.is_some()).count();
        let comma_is_fraction = match options.decimal {
            Some(decimal) => decimal == Decimal::Comma,
            None => has_comma_fractions(&timed)?,
        };
        Ok(Some(Self {
            comma_is_fraction,
            has_date: 2 * dated > timed.len(),
            latest_start: if leads_with_time { LATEST_LEADING_START } else { usize::MAX },
            counts_seconds: with_seconds > 2 * timed.len(),
            mark,
            has_second,
            prefers_second: has_second && leads_with_time && !has_year(timed[0].time.moment),
        }))
    }

    /// Whether reading the lines as a delimited table would go wrong.
    pub fn cannot_be_table(&self) -> bool {
        self.comma_is_fraction || self.mark.is_some()
    }

    pub fn counts_seconds(&self) -> bool {
        self.counts_seconds
    }

    fn time_in(&self, line: &str) -> Option<Range<usize>> {
        if self.counts_seconds {
            return count_of_seconds(line);
        }
        let Found { mut span, moment } = find(line, self.comma_is_fraction)?;
        if moment.date.is_some() != self.has_date || span.start > self.latest_start {
            return None;
        }
        // In glog, only the level's letter marks the digits after it as a date, so it goes into the cell.
        if line[..span.start].ends_with(['I', 'W', 'E', 'F']) {
            span.start -= 1;
        }
        Some(span)
    }

    /// The cells for a line whose time is at `span`: that time, another time or date, and the other words.
    fn cells<'a>(&self, line: &'a str, span: Range<usize>) -> impl Iterator<Item = &'a str> {
        let before = &line[..span.start];
        let after = &line[span.end..];
        let first = &line[span];
        let second_time = if self.has_second { find(after, self.comma_is_fraction) } else { None };
        let second_span = second_time.map_or(0..0, |found| found.span);
        let second = &after[second_span.clone()];
        let times = if self.prefers_second {
            [second, first]
        } else if !self.has_date && !self.counts_seconds {
            [first, date_in(line).unwrap_or_default()]
        } else {
            [first, second]
        };
        let rest = [before, &after[..second_span.start], &after[second_span.end..]];
        let words = rest.into_iter().flat_map(|part| part.split([' ', '\t', ',', '|']));
        let words = words.map(|word| word.trim_matches(['[', ']', '"', ':'])).filter(|word| !word.is_empty());
        times.into_iter().chain(words.take(WORDS))
    }

    pub fn convert(&self, text: &str) -> Result<Converted> {
        let second_title = if self.has_second { "other stamp" } else { "date in the line" };
        let mut titles = vec!["time in the line".to_owned(), second_title.to_owned()];
        titles.extend((1..=WORDS).map(|number| format!("word {number}")));
        let columns = titles.len();
        let mut table = Converted::new(titles);
        for line in lines(text) {
            match self.time_in(line).filter(|_| is_entry(line, self.mark)) {
                Some(span) => table.push_row(self.cells(line, span))?,
                // A cell past the last column keeps the line from passing for blank.
                None => table.push_row(std::iter::repeat_n("", columns).chain(has_content(line).then_some("…")))?,
            }
        }
        Ok(table)
    }
}

/// The digits that follow a clock and a comma, and the rest of their line.
struct AfterComma<'a> {
    digits: &'a str,
    rest: &'a str,
}

fn after_comma<'a>(timed: &TimedLine<'a>) -> Option<AfterComma<'a>> {
    let after = timed.after_time().strip_prefix(',')?;
    let (digits, rest) = after.split_at(after.bytes().take_while(u8::is_ascii_digit).count());
    (!digits.is_empty()).then_some(AfterComma { digits, rest })
}

/// Whether the digits in "09:00:00,461" are a fraction of a second, and not the next column.
fn has_comma_fractions(lines: &[TimedLine]) -> Result<bool> {
    let found: Vec<AfterComma> = lines.iter().filter_map(after_comma).collect();
    let Some(first) = found.first().map(|after| after.digits) else { return Ok(false) };
    // A fraction is there on nearly every line, and always has the same number of digits.
    if 10 * found.len() < 9 * lines.len() || found.iter().any(|after| after.digits.len() != first.len()) {
        return Ok(false);
    }
    let is_padded = found.iter().any(|after| after.digits.len() > 1 && after.digits.starts_with('0'));
    let fills_a_cell = found.iter().all(|after| after.rest.is_empty() || after.rest.starts_with([',', '.']));
    if is_padded || !fills_a_cell {
        return Ok(true);
    }
    let varies = 2 * found.iter().filter(|after| after.digits != first).count() > found.len();
    if varies && found.len() < LINES_TO_SHOW_PADDING && first.len() == 3 {
        let message = format!(
            "is unclear: in \"{}\" the digits after the comma could be milliseconds or a column. Choose comma or point",
            excerpt(lines[0].line)
        );
        return Err(Error::at("decimal", message).offering(["comma", "point"]));
    }
    Ok(false)
}

/// The seconds since boot that open a kernel's line, as in "[ 12.345678]".
fn seconds_since_boot(line: &str) -> Option<&str> {
    let (bracketed, _) = line.strip_prefix('[')?.split_once(']')?;
    let seconds = bracketed.trim();
    (seconds.contains('.') && seconds.parse::<f64>().is_ok()).then_some(seconds)
}

fn is_unix_time(word: &str) -> bool {
    word.len() >= 10
        && any_number(word).is_some_and(|number| {
            number.epoch_unit().is_some_and(|unit| number.value() * unit.seconds() < LATEST_UNIX_TIME)
        })
}

/// Where a line has the seconds since boot, or else its first Unix time.
fn count_of_seconds(line: &str) -> Option<Range<usize>> {
    let mut words = line.split(|symbol: char| !symbol.is_alphanumeric() && symbol != '.');
    let count = seconds_since_boot(line).or_else(|| words.find(|word| is_unix_time(word)))?;
    let start = count.as_ptr().addr() - line.as_ptr().addr();
    Some(start..start + count.len())
}
