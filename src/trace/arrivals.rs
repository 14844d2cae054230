//! Makes a trace from the times in a file: sorted, cut to the span that was asked for, and with normalized sizes.

use super::reading::Sizes;
use super::times::origin::Origin;
use super::trend::Trend;
use super::{MOST_ROWS, Options, Reading, Trace, arrival_times, curves, quality, rate_of, too_long};
use crate::error::{Error, Result};
use crate::markov::vector::{scale, sum};
use crate::text::{short, significant};
use std::ops::Range;

/// A mean interarrival time outside these seconds comes from a wrong unit.
const PLAUSIBLE_MEAN: Range<f64> = 1e-13..1e13;
/// Summing interarrival times rounds by less than this fraction of the duration.
const SUM_ROUNDING: f64 = 1e-11;
/// Sizes that sum to less are all 0, or too small to divide by.
const LEAST_TOTAL_SIZE: f64 = 1e-100;
/// Sizes with a smaller scv are all equal.
const LEAST_SIZE_SCV: f64 = 1e-12;

pub struct Arrivals {
    /// In seconds.
    pub interarrivals: Vec<f64>,
    /// The size of each arrival, with NaN where a row has none. It is empty if the file has no sizes.
    pub sizes: Vec<f64>,
    pub sizes_title: String,
    /// The seconds in a size of 1, if the sizes are lengths of time.
    pub sizes_unit: Option<f64>,
    /// The time of the first arrival.
    pub origin: Origin,
    pub reading: Reading,
}

/// Sorts `times`, and moves the entries of `amounts` with them unless that is empty.
pub fn sort(times: &mut Vec<f64>, amounts: &mut Vec<f64>, reading: &mut Reading) {
    let Trend { falls, rises } = Trend::of(times);
    if falls == 0 {
        return;
    }
    if falls > 3 * rises {
        reading.note("The rows ran from newest to oldest and were sorted.");
    } else {
        reading.note(format!("{falls} rows were out of order and were sorted."));
    }
    if amounts.is_empty() {
        times.sort_unstable_by(f64::total_cmp);
        return;
    }
    let mut rows: Vec<(f64, f64)> = times.drain(..).zip(amounts.drain(..)).collect();
    rows.sort_by(|(time, _), (other, _)| time.total_cmp(other));
    (*times, *amounts) = rows.into_iter().unzip();
}

impl Arrivals {
    pub fn new(interarrivals: Vec<f64>, origin: Origin, reading: Reading) -> Self {
        Self { interarrivals, sizes: Vec::new(), sizes_title: String::new(), sizes_unit: None, origin, reading }
    }

    /// `times` count from `origin` in units of `unit` seconds, and may be in any order.
    pub fn at_times(mut times: Vec<f64>, mut sizes: Vec<f64>, unit: f64, origin: Origin, mut reading: Reading) -> Self {
        sort(&mut times, &mut sizes, &mut reading);
        let first = origin.after(times.first().map_or(0.0, |first| first * unit));
        let interarrivals = times.windows(2).map(|pair| (pair[1] - pair[0]) * unit).collect();
        Self { sizes, ..Self::new(interarrivals, first, reading) }
    }

    /// Keeps the arrivals between the options `from` and `to`.
    pub fn within(mut self, options: &Options) -> Result<Self> {
        let Some(span) = self.origin.chosen_span(options)? else { return Ok(self) };
        let times: Vec<f64> = [0.0].into_iter().chain(arrival_times(&self.interarrivals)).collect();
        let duration = times[times.len() - 1];
        // Rounding must not exclude an arrival that falls exactly on a bound.
        let slack = SUM_ROUNDING * duration;
        let start = times.partition_point(|&time| time < span.start - slack);
        let end = times.partition_point(|&time| time < span.end + slack);
        if end < start + 2 {
            let last = self.origin.after(duration);
            let message = format!("leaves fewer than two arrivals. The trace runs from {} to {last}", self.origin);
            return Err(Error::at(if options.from.is_some() { "from" } else { "to" }, message));
        }
        self.reading.note(format!("{} of {} arrivals lie in the chosen stretch of time.", end - start, times.len()));
        self.interarrivals = self.interarrivals[start..end - 1].to_vec();
        self.sizes = self.sizes.get(start..end).unwrap_or_default().to_vec();
        self.origin = self.origin.after(times[start]);
        Ok(self)
    }

    pub fn into_trace(mut self) -> Result<Trace> {
        if self.reading.rows > MOST_ROWS {
            return Err(too_long());
        }
        if self.interarrivals.is_empty() {
            return Err(Error::new(
                "The trace has fewer than two arrivals, so it has no interarrival time, no rate, and no process fits it",
            ));
        }
        let duration = sum(&self.interarrivals);
        let mean = duration / self.interarrivals.len() as f64;
        if mean == 0.0 {
            return Err(Error::new(
                "All arrivals are at the same time, so the trace has no rate and no process fits it. \
                 Was it saved with too few digits?",
            ));
        }
        if !PLAUSIBLE_MEAN.contains(&mean) {
            let message = format!("gives a mean interarrival time of {} s, which cannot be right", short(mean));
            return Err(Error::at("unit", message));
        }
        self.normalize_sizes();
        let Self { mut interarrivals, sizes, origin, mut reading, .. } = self;
        reading.first = origin.to_string();
        reading.last = origin.after(duration).to_string();
        let written = curves::figures(&interarrivals);
        reading.notes.extend(quality::spread_ties(&mut interarrivals));
        reading.notes.extend(quality::nonstationarity(&interarrivals));
        Ok(Trace { interarrivals, sizes, written, reading })
    }

    /// Scales the sizes to a mean of 1, and gives the mean to the rows that have none.
    fn normalize_sizes(&mut self) {
        if self.sizes.is_empty() {
            return;
        }
        let title = &self.sizes_title;
        // This is false for NaN too.
        let is_known = |size: &f64| *size >= 0.0;
        let known = self.sizes.iter().copied().filter(is_known);
        let count = known.clone().count();
        let total: f64 = known.sum();
        if total < LEAST_TOTAL_SIZE {
            self.sizes = Vec::new();
            self.reading.note(format!("\"{title}\" holds no size above 0, so every service takes the same time."));
            return;
        }
        let mean = total / count as f64;
        let missing = self.sizes.len() - count;
        if missing > 0 {
            self.sizes.iter_mut().filter(|size| !is_known(size)).for_each(|size| *size = mean);
            self.reading.note(format!("{missing} rows have no size, and were given the mean."));
        }
        scale(&mut self.sizes, 1.0 / mean);
        let scv = self.sizes.iter().map(|size| (size - 1.0).powi(2)).sum::<f64>() / self.sizes.len() as f64;
        if scv < LEAST_SIZE_SCV {
            self.sizes.clear();
        } else {
            self.reading.note(format!("Service times are in proportion to \"{title}\"."));
        }
        let seconds = self.sizes_unit.map(|unit| unit * mean);
        if let Some(seconds) = seconds {
            let time = significant(seconds, 4);
            let offered_load = significant(seconds * rate_of(&self.interarrivals), 4);
            self.reading
                .note(format!("\"{title}\" lasts {time} s on average, which is work for {offered_load} servers."));
        }
        self.reading.sizes = Some(Sizes { column: title.clone(), mean, scv, seconds });
    }
}
