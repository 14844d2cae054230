//! From the times in a file to a trace: in order, within the stretch that was asked for, and with its sizes.

use super::reading::Sizes;
use super::times::origin::Origin;
use super::{MOST_ROWS, Options, Reading, Trace, curves, quality, rate_of, too_long};
use crate::error::{Error, Result};
use crate::markov::vector::{scale, sum};
use crate::text::{short, significant};

pub struct Arrivals {
    pub gaps: Vec<f64>,
    /// Of each arrival, or empty. NaN where a row has none.
    pub sizes: Vec<f64>,
    pub sizes_title: String,
    /// The seconds in a size of 1, if sizes are lengths of time.
    pub sizes_unit: Option<f64>,
    /// When the first one came.
    pub origin: Origin,
    pub reading: Reading,
}

pub fn falls_and_rises(values: &[f64]) -> (usize, usize) {
    values.windows(2).fold((0, 0), |(falls, rises), pair| {
        (falls + usize::from(pair[1] < pair[0]), rises + usize::from(pair[1] > pair[0]))
    })
}

/// Sorts `times`, and with them `beside` unless that is empty.
pub fn sort(times: &mut Vec<f64>, beside: &mut Vec<f64>, reading: &mut Reading) {
    let (falls, rises) = falls_and_rises(times);
    if falls == 0 {
        return;
    }
    reading.note(if falls > 3 * rises {
        "The rows ran from newest to oldest and were sorted.".into()
    } else {
        format!("{falls} rows were out of order and were sorted.")
    });
    if beside.is_empty() {
        return times.sort_unstable_by(f64::total_cmp);
    }
    let mut rows: Vec<(f64, f64)> = times.drain(..).zip(beside.drain(..)).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    (*times, *beside) = rows.into_iter().unzip();
}

impl Arrivals {
    pub fn new(gaps: Vec<f64>, origin: Origin, reading: Reading) -> Self {
        Self { gaps, sizes: Vec::new(), sizes_title: String::new(), sizes_unit: None, origin, reading }
    }

    /// `times` count from `origin`, in any order, in units of `unit` seconds.
    pub fn at_times(mut times: Vec<f64>, mut sizes: Vec<f64>, unit: f64, origin: Origin, mut reading: Reading) -> Self {
        sort(&mut times, &mut sizes, &mut reading);
        let origin = origin.after(times.first().map_or(0.0, |first| first * unit));
        Self { sizes, ..Self::new(times.windows(2).map(|pair| (pair[1] - pair[0]) * unit).collect(), origin, reading) }
    }

    /// Keeps the stretch of time that `options` name.
    pub fn within(mut self, options: &Options) -> Result<Self> {
        let Some([from, to]) = self.origin.stretch(options)? else { return Ok(self) };
        let later = self.gaps.iter().scan(0.0, |time, gap| {
            *time += gap;
            Some(*time)
        });
        let times: Vec<f64> = [0.0].into_iter().chain(later).collect();
        // Summed gaps carry rounding, which must not move an arrival that falls on a bound.
        let slack = 1e-11 * times[times.len() - 1];
        let [start, end] = [from - slack, to + slack].map(|bound| times.partition_point(|&time| time < bound));
        if end < start + 2 {
            let [first, last] = [0.0, times[times.len() - 1]].map(|time| self.origin.after(time).to_string());
            let message = format!("leaves fewer than two arrivals. The trace runs from {first} to {last}");
            return Err(Error::at(if options.from.is_some() { "from" } else { "to" }, message));
        }
        self.reading.note(format!("{} of {} arrivals lie in the chosen stretch of time.", end - start, times.len()));
        self.gaps = self.gaps[start..end - 1].to_vec();
        self.sizes = self.sizes.get(start..end).unwrap_or_default().to_vec();
        self.origin = self.origin.after(times[start]);
        Ok(self)
    }

    pub fn into_trace(mut self) -> Result<Trace> {
        if self.reading.rows > MOST_ROWS {
            return Err(too_long());
        }
        if self.gaps.is_empty() {
            return Err(Error::new(
                "The trace has fewer than two arrivals, so it has no gap, no rate, and no process fits it",
            ));
        }
        let duration = sum(&self.gaps);
        let mean = duration / self.gaps.len() as f64;
        if mean == 0.0 {
            return Err(Error::new(
                "All arrivals are at the same time, so the trace has no rate and no process fits it. Was it saved with too few digits?",
            ));
        }
        if !(1e-13..1e13).contains(&mean) {
            return Err(Error::at("unit", format!("gives a mean gap of {} s, which cannot be right", short(mean))));
        }
        self.weigh();
        let Self { mut gaps, sizes, origin, mut reading, .. } = self;
        (reading.first, reading.last) = (origin.to_string(), origin.after(duration).to_string());
        let written = curves::figures(&gaps);
        reading.notes.extend(quality::spread_ties(&mut gaps));
        reading.notes.extend(quality::unsteadiness(&gaps));
        Ok(Trace { gaps, sizes, written, reading })
    }

    /// Brings the sizes to a mean of 1.
    fn weigh(&mut self) {
        let (title, is_known) = (&self.sizes_title, |size: &f64| *size >= 0.0);
        let known = self.sizes.iter().copied().filter(is_known);
        let (count, total) = (known.clone().count(), known.sum::<f64>());
        if total < 1e-100 {
            if !std::mem::take(&mut self.sizes).is_empty() {
                self.reading.note(format!("\"{title}\" holds no size above 0, so every service takes the same time."));
            }
            return;
        }
        let (mean, missing) = (total / count as f64, self.sizes.len() - count);
        self.sizes.iter_mut().filter(|size| !is_known(size)).for_each(|size| *size = mean);
        scale(&mut self.sizes, 1.0 / mean);
        let scv = self.sizes.iter().map(|size| (size - 1.0).powi(2)).sum::<f64>() / self.sizes.len() as f64;
        if missing > 0 {
            self.reading.note(format!("{missing} rows have no size, and were given the mean."));
        }
        if scv < 1e-12 {
            self.sizes.clear();
        } else {
            self.reading.note(format!("Service times are in proportion to \"{title}\"."));
        }
        let seconds = self.sizes_unit.map(|unit| unit * mean);
        if let Some(seconds) = seconds {
            let [time, work] = [seconds, seconds * rate_of(&self.gaps)].map(|value| significant(value, 4));
            self.reading.note(format!("\"{title}\" lasts {time} s on average, which is work for {work} servers."));
        }
        self.reading.sizes = Some(Sizes { column: title.clone(), mean, scv, seconds });
    }
}
