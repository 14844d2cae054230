//! Lines of free text as a table: the time that is found in each, and the words around it.

use super::Converted;
use super::layout::{SAMPLE, has_content};
use super::rows::lines;
use crate::error::{Error, Result};
use crate::text::excerpt;
use crate::trace::times::any_number;
use crate::trace::times::moment::find;
use crate::trace::{Decimal, Options};
use std::ops::Range;

const WORDS: usize = 12;

/// How the lines of one log state their time.
pub struct Habits {
    comma_is_fraction: bool,
    has_date: bool,
    /// A time further on in a line belongs to a message, or to the rest of one.
    last_start: usize,
    /// The lines have no clock, but a count of seconds.
    is_counted: bool,
}

impl Habits {
    /// `None` if too few lines have a time.
    pub fn of(text: &str, options: &Options) -> Result<Option<Self>> {
        let sample: Vec<&str> = lines(text).filter(|line| has_content(line)).take(SAMPLE).collect();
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
        Ok(Some(Self {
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
        self.comma_is_fraction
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
        let words = (1..=WORDS).map(|number| format!("word {number}"));
        let mut table = Converted::new(["time in the line".to_owned()].into_iter().chain(words).collect());
        for line in lines(text) {
            match self.time_in(line).filter(|_| has_content(line)) {
                Some(span) => {
                    // The letter before glog's date is what marks it as one.
                    let start = span.start
                        - usize::from(line[..span.start].ends_with(['I', 'W', 'E', 'F']) && !self.is_counted);
                    let around = [&line[..start], &line[span.end..]]
                        .into_iter()
                        .flat_map(|part| part.split([' ', '\t', ',', '|']));
                    let words =
                        around.map(|word| word.trim_matches(['[', ']', '"', ':'])).filter(|word| !word.is_empty());
                    table.push_row([&line[start..span.end]].into_iter().chain(words.take(WORDS)))?;
                }
                None => table.push_row(has_content(line).then_some(["", "…"]).into_iter().flatten())?,
            }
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
