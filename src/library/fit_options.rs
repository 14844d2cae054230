//! How a log is read, and which process is fitted to it.

use crate::error::{Error, Result};
use crate::form::quantity;
use crate::text::excerpt;
use crate::trace;
use clap::ValueEnum;

const READING_OPTIONS: &str = "column, kind, unit, decimal, interval, dates, sizes, keep, from, to, sheet";

/// The options of a [`TrafficFit`](crate::TrafficFit). By default a log's form is detected, and the best fit is chosen.
///
/// ```
/// // Twelve interarrival times fill 24 seconds.
/// let times = [0.0, 1.0, 2.0, 3.0, 9.0, 10.0, 11.0, 12.0, 13.0, 21.0, 22.0, 23.0, 24.0];
/// let fit = burstlab::TrafficFit::from_times(&times, &burstlab::FitOptions::default())?;
/// assert!((fit.rate() - 0.5).abs() < 1e-9);
/// # Ok::<(), burstlab::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct FitOptions {
    pub(super) phases: Option<usize>,
    pub(super) skips_tuning: bool,
    /// The name and the value of each reading option. They are checked when a log is read.
    pub(super) reading: Vec<(String, String)>,
}

impl FitOptions {
    /// Fixes the number of phases, as `--phases` does. Two are fitted by moments, and 3 to 16 by the EM algorithm.
    ///
    /// ```
    /// // Four interarrival times of 0.1 and one of 2.1 have mean 0.5 and variance 0.64, so their scv is 2.56.
    /// let log = "interarrival\n".to_owned() + &"0.1\n0.1\n0.1\n0.1\n2.1\n".repeat(200);
    /// let fit = burstlab::TrafficFit::from_log(log.as_bytes(), &burstlab::FitOptions::default().phases(2))?;
    /// assert!((fit.scv() - 2.56).abs() < 0.01);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn phases(self, phases: usize) -> Self {
        Self { phases: Some(phases), ..self }
    }

    /// Keeps an EM fit as it is, as `--no-tuning` does. Otherwise it may be tuned to the losses of the replayed trace.
    ///
    /// ```
    /// // Every fit keeps the rate of the trace, which here has five arrivals in 2.5 seconds.
    /// let log = "interarrival\n".to_owned() + &"0.1\n0.1\n0.1\n0.1\n2.1\n".repeat(200);
    /// let options = burstlab::FitOptions::default().phases(3).without_tuning();
    /// assert!((burstlab::TrafficFit::from_log(log.as_bytes(), &options)?.rate() - 2.0).abs() < 1e-9);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn without_tuning(self) -> Self {
        Self { skips_tuning: true, ..self }
    }

    /// Says how to read a log, as the flag `--name value` does. `docs/traces.md` describes the values.
    ///
    /// The names are `column`, `kind`, `unit`, `decimal`, `interval`, `dates`, `sizes`, `keep`, `from`, `to` and
    /// `sheet`. When a log is ambiguous, the [field](Error::field) of the error is the name to give here.
    ///
    /// ```
    /// // A mean interarrival time of 0.5 ms is 2000 arrivals a second.
    /// let log = "0.1\n0.1\n0.1\n0.1\n2.1\n".repeat(20);
    /// let options = burstlab::FitOptions::default().reading("kind", "gaps").reading("unit", "ms");
    /// assert!((burstlab::TrafficFit::from_log(log.as_bytes(), &options)?.rate() - 2000.0).abs() < 1e-6);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn reading(mut self, name: &str, value: &str) -> Self {
        self.reading.push((name.into(), value.into()));
        self
    }

    pub(super) fn for_reader(&self) -> Result<trace::Options> {
        let mut options = trace::Options::default();
        for (name, value) in &self.reading {
            let text = Some(value.clone());
            match name.as_str() {
                "column" => options.column = text,
                "sizes" => options.sizes = text,
                "keep" => options.keep = text,
                "from" => options.from = text,
                "to" => options.to = text,
                "sheet" => options.sheet = text,
                "kind" => options.kind = Some(choice(name, value)?),
                "unit" => options.unit = Some(choice(name, value)?),
                "decimal" => options.decimal = Some(choice(name, value)?),
                "dates" => options.dates = Some(choice(name, value)?),
                "interval" => {
                    let seconds = quantity::number(value).map_err(|error| Error::at(name, error.message))?;
                    options.interval = Some(seconds);
                }
                _ => {
                    let message = format!("is not a reading option. They are {READING_OPTIONS}");
                    return Err(Error::at(excerpt(name), message));
                }
            }
        }
        Ok(options)
    }
}

/// Reads one of a fixed set of words, spelt as on the command line.
fn choice<T: ValueEnum>(name: &str, value: &str) -> Result<T> {
    T::from_str(value, false).map_err(|_| {
        let allowed = T::value_variants().iter().filter_map(T::to_possible_value);
        let words: Vec<String> = allowed.map(|word| word.get_name().to_owned()).collect();
        Error::at(name, format!("is \"{}\", but must be one of {}", excerpt(value), words.join(", ")))
    })
}
