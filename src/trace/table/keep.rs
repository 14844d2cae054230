//! Decides which rows are kept. A table in long format has several rows for each arrival, one for each metric.

use super::holds::Holds;
use super::layout::Layout;
use super::titles::has;
use crate::error::{Error, Result};
use crate::text::excerpt;
use crate::trace::{MOST_CHOICES, Options, Reading};

/// The metric of which the load tester k6 writes exactly one row for each request.
const K6_REQUESTS: &str = "http_reqs";
/// Fewer distinct times cannot show a long format.
const FEWEST_TIMES: usize = 4;
/// A long format has about two rows or more for each time, so at most this percentage of its rows start a new one.
const MOST_NEW_TIMES_PERCENT: usize = 55;
/// At this percentage of its times, the two commonest values have equally many rows.
const LEAST_PAIRED_PERCENT: usize = 80;

/// Keeps the rows that have `value` in `column`.
pub struct Filter {
    pub column: usize,
    pub value: String,
}

impl Layout<'_> {
    /// The filter that the user or a known format asks for. `time` is the column of the times.
    pub fn filter(&self, options: &Options, time: usize, reading: &mut Reading) -> Result<Option<Filter>> {
        let filter = match options.keep.as_deref() {
            Some("all") => return Ok(None),
            Some(keep) => {
                let malformed =
                    || Error::at("keep", format!("is \"{}\", but must be COLUMN=VALUE or all", excerpt(keep)));
                let (title, value) = keep.split_once('=').ok_or_else(malformed)?;
                Filter { column: self.named("keep", title)?, value: value.trim().into() }
            }
            None => {
                let is_k6 = |&column: &usize| self.cells(column).any(|cell| cell == K6_REQUESTS);
                let Some(column) = self.columns(|title, _| has(title, "metric")).into_iter().find(is_k6) else {
                    self.check_not_long_format(time)?;
                    return Ok(None);
                };
                reading.note("k6 writes a row for each metric of a request, so only those of http_reqs were kept.");
                Filter { column, value: K6_REQUESTS.into() }
            }
        };
        reading.keep = Some(format!("{}={}", self.titles[filter.column], filter.value));
        Ok(Some(filter))
    }

    /// Asks which rows to keep if each time has a row for each of the same few values.
    fn check_not_long_format(&self, time: usize) -> Result<()> {
        let groups: Vec<&[Vec<String>]> = self.sample.chunk_by(|a, b| a.get(time) == b.get(time)).collect();
        let times_repeat = 100 * groups.len() <= MOST_NEW_TIMES_PERCENT * self.sample.len();
        if groups.len() < FEWEST_TIMES || !times_repeat || !self.has_header {
            return Ok(());
        }
        for column in self.columns(|_, holds| holds == Holds::Text) {
            let values = self.values(column);
            let [first, second, ..] = values[..] else { continue };
            let count = |group: &[Vec<String>], value: &str| {
                group.iter().filter(|row| row.get(column).is_some_and(|cell| cell == value)).count()
            };
            let paired =
                groups.iter().filter(|group| count(group, first) > 0 && count(group, first) == count(group, second));
            if 100 * paired.count() >= LEAST_PAIRED_PERCENT * groups.len() {
                let title = &self.titles[column];
                let message = format!(
                    "is unclear: each time has a row for several values of \"{title}\", so one arrival may be counted \
                     many times. Keep one, such as {title}={first}, or all"
                );
                let choices = values.iter().take(MOST_CHOICES).map(|value| format!("{title}={value}"));
                return Err(Error::at("keep", message).offering(choices.chain(["all".into()])));
            }
        }
        Ok(())
    }
}
