//! Lines of free text as a table: the time that is found in each, and the words around it.

use super::Converted;
use super::layout::{SAMPLE, has_content};
use super::rows::lines;
use crate::error::{Error, Result};
use crate::text::excerpt;
use crate::trace::times::any_number;
use crate::trace::times::date::Written;
use crate::trace::times::moment::{self, Moment, find};
use crate::trace::{Decimal, Options};
use std::ops::Range;

const WORDS: usize = 20;

/// How the lines of one log state their time.
pub struct Habits {
    comma_is_fraction: bool,
    has_date: bool,
    /// A time further on in a line belongs to a message, or to the rest of one.
    last_start: usize,
    /// The lines have no clock, but a count of seconds.
    is_counted: bool,
    /// Only lines that start so are arrivals.
    mark: &'static str,
    /// Most lines have a second time.
    has_second: bool,
    /// The first time is syslog's, which has no year, and the second the program's own.
    prefers_second: bool,
}

/// MySQL's slow log opens each query with this.
const QUERY_MARK: &str = "# Time:";

fn is_entry(line: &str, mark: &str) -> bool {
    if mark.is_empty() { has_content(line) } else { line.starts_with(mark) }
}

fn has_year(moment: Moment) -> bool {
    moment.date.is_some_and(|date| !matches!(date, Written::Known { year: None, .. }))
}

/// A date that stands apart from its clock, as in `date=2024-03-14 time=08:00:00`.
fn date_in(line: &str) -> Option<&str> {
    let is_date = |word: &&str| {
        (8..=11).contains(&word.len())
            && word.contains(['-', '/'])
            && moment::parse(word).is_some_and(|found| found.0.clock.is_none())
    };
    line.split([' ', '\t', ',', '|', '=', '"', '[', ']', ';']).take(40).find(is_date)
}

impl Habits {
    /// `None` if too few lines have a time.
    pub fn of(text: &str, options: &Options) -> Result<Option<Self>> {
        let mark = if lines(text).take(SAMPLE).any(|line| line.starts_with(QUERY_MARK)) { QUERY_MARK } else { "" };
        let sample: Vec<&str> = lines(text).filter(|line| is_entry(line, mark)).take(SAMPLE).collect();
        let found: Vec<_> = sample.iter().filter_map(|line| Some((*line, find(line, false)?))).collect();
        let counted = sample.iter().filter(|line| counted_time(line).is_some()).count();
        let is_counted = counted > 2 * found.len();
        // Stack traces and dumps may fill most lines of a log.
        if found.len().max(counted) < 2 || 20 * found.len().max(counted) < sample.len() {
            return Ok(None);
        }
        let mut starts: Vec<usize> = found.iter().map(|(_, (span, _))| span.start).collect();
        starts.sort_unstable();
        let is_leading = starts.get(starts.len() * 2 / 3).is_some_and(|&start| start <= 5);
        let afters: Vec<(&str, &str)> = found.iter().map(|(line, (span, _))| (*line, &line[span.end..])).collect();
        let seconds: Vec<Moment> = afters
            .iter()
            .filter_map(|(_, after)| Some(find(after, false)?.1))
            .filter(|moment| has_year(*moment))
            .collect();
        let has_second = 10 * seconds.len() > 9 * found.len();
        Ok(Some(Self {
            mark,
            has_second,
            prefers_second: has_second && is_leading && !has_year(found[0].1.1),
            comma_is_fraction: options
                .decimal
                .map_or_else(|| has_comma_fractions(&afters), |mark| Ok(mark == Decimal::Comma))?,
            has_date: 2 * found.iter().filter(|(_, (_, moment))| moment.date.is_some()).count() > found.len(),
            last_start: if is_leading { 8 } else { usize::MAX },
            is_counted,
        }))
    }

    /// Whether reading the lines as a table could not do as well.
    pub fn needs_lines(&self) -> bool {
        self.comma_is_fraction || !self.mark.is_empty()
    }

    pub fn is_counted(&self) -> bool {
        self.is_counted
    }

    fn time_in(&self, line: &str) -> Option<Range<usize>> {
        if self.is_counted {
            return counted_time(line);
        }
        let (span, moment) = find(line, self.comma_is_fraction)?;
        (moment.date.is_some() == self.has_date && span.start <= self.last_start).then_some(span)
    }

    pub fn convert(&self, text: &str) -> Result<Converted> {
        let other = if self.has_second { "other stamp" } else { "date in the line" };
        let words = (1..=WORDS).map(|number| format!("word {number}"));
        let mut table =
            Converted::new(["time in the line", other].map(String::from).into_iter().chain(words).collect());
        for line in lines(text) {
            let Some(span) = self.time_in(line).filter(|_| is_entry(line, self.mark)) else {
                // A cell past the last column keeps the line from passing for blank.
                table.push_row(std::iter::repeat_n("", WORDS + 2).chain(has_content(line).then_some("…")))?;
                continue;
            };
            // The letter before glog's date is what marks it as one.
            let start =
                span.start - usize::from(line[..span.start].ends_with(['I', 'W', 'E', 'F']) && !self.is_counted);
            let after = &line[span.end..];
            let second =
                self.has_second.then(|| find(after, self.comma_is_fraction)).flatten().map_or(0..0, |found| found.0);
            let times = match (&line[start..span.end], &after[second.clone()]) {
                (first, second) if self.prefers_second => [second, first],
                (first, _) if !self.has_date && !self.is_counted => [first, date_in(line).unwrap_or_default()],
                (first, second) => [first, second],
            };
            let around = [&line[..start], &after[..second.start], &after[second.end..]];
            let words = around.into_iter().flat_map(|part| part.split([' ', '\t', ',', '|']));
            let words = words.map(|word| word.trim_matches(['[', ']', '"', ':'])).filter(|word| !word.is_empty());
            table.push_row(times.into_iter().chain(words.take(WORDS)))?;
        }
        Ok(table)
    }
}

/// In "09:00:00,461" the digits may be milliseconds, or the next column. Takes each line with what follows its clock.
fn has_comma_fractions(lines: &[(&str, &str)]) -> Result<bool> {
    fn split<'a>((_, after): &(&str, &'a str)) -> Option<(&'a str, &'a str)> {
        let after = after.strip_prefix(',')?;
        Some(after.split_at(after.bytes().take_while(u8::is_ascii_digit).count())).filter(|parts| !parts.0.is_empty())
    }
    let parts: Vec<(&str, &str)> = lines.iter().filter_map(split).collect();
    if 10 * parts.len() < 9 * lines.len()
        || parts.is_empty()
        || parts.iter().any(|part| part.0.len() != parts[0].0.len())
    {
        return Ok(false);
    }
    let is_padded = parts.iter().any(|part| part.0.len() > 1 && part.0.starts_with('0'));
    let ends_cell = parts.iter().all(|part| part.1.is_empty() || part.1.starts_with([',', '.']));
    let varies = parts.iter().filter(|part| part.0 != parts[0].0).count() * 2 > parts.len();
    if ends_cell && !is_padded && varies && parts.len() < 40 && parts[0].0.len() == 3 {
        let message = format!(
            "is unclear: in \"{}\" the digits after the comma could be milliseconds or a column. Choose comma or point",
            excerpt(lines[0].0)
        );
        return Err(Error::at("decimal", message).offering(["comma", "point"]));
    }
    Ok(!ends_cell || is_padded)
}

/// The seconds since boot that open a kernel's line, or the first count from 1970.
fn counted_time(line: &str) -> Option<Range<usize>> {
    let place = |part: &str| {
        let start = part.as_ptr().addr() - line.as_ptr().addr();
        start..start + part.len()
    };
    let bracketed = line.strip_prefix('[').and_then(|rest| rest.split_once(']')).map(|parts| parts.0.trim());
    let booted = bracketed.filter(|inside| inside.contains('.') && inside.parse::<f64>().is_ok());
    let is_epoch = |word: &&str| {
        word.len() >= 10
            && any_number(word)
                .is_some_and(|number| number.epoch_unit().is_some_and(|unit| number.value() * unit.seconds() < 2.2e9))
    };
    booted.or_else(|| line.split(|symbol: char| !symbol.is_alphanumeric() && symbol != '.').find(is_epoch)).map(place)
}
