//! Decides what a column's values mean: timestamps or interarrival times, and in which unit.

use super::column::Values;
use super::titles::{kind_of, unit_of};
use crate::error::{Error, Result};
use crate::text::short;
use crate::trace::times::number::Number;
use crate::trace::times::origin::Origin;
use crate::trace::trend::Trend;
use crate::trace::{Options, Reading, TimeUnit, TraceKind};
use std::ops::Range;

/// Spreadsheets store a date as days since 1900. These are the years 2000 to 2050.
const SPREADSHEET_DATES: Range<f64> = 36_526.0..55_000.0;
/// A trace of such dates spans fewer days than this.
const LONGEST_SPREADSHEET_SPAN: f64 = 2000.0;
/// Fewer rows may be in disorder by accident.
const FEWEST_ROWS_TO_QUESTION: usize = 12;

/// Times in the order of their rows.
pub struct Times {
    /// The time since the origin, in units of `unit` seconds.
    pub elapsed: Vec<f64>,
    pub unit: f64,
    pub origin: Origin,
}

fn elapsed(numbers: &[Number]) -> Vec<f64> {
    numbers.iter().map(|number| number.since(numbers[0])).collect()
}

/// The unit in which the middle row is a Unix time, if there is one.
fn epoch_unit(numbers: &[Number]) -> Option<TimeUnit> {
    numbers.get(numbers.len() / 2)?.epoch_unit()
}

impl Values {
    /// What the user or the title says, or else what the values suggest.
    pub fn kind(&self, title: &str, options: &Options, reading: &mut Reading) -> Result<TraceKind> {
        let values = match (options.kind.or(kind_of(title)), self) {
            (Some(TraceKind::Counts), Self::Moments(_)) if options.kind.is_none() => return Ok(TraceKind::Timestamps),
            (Some(kind), _) => return Ok(kind),
            (None, Self::Moments(_)) => return Ok(TraceKind::Timestamps),
            (None, Self::Numbers(numbers)) if epoch_unit(numbers).is_some() => {
                reading.note("The column has no known title; its values were taken as timestamps.");
                return Ok(TraceKind::Timestamps);
            }
            (None, Self::Numbers(numbers)) => numbers.iter().map(|number| number.value()).collect(),
            (None, Self::Lengths(lengths)) => lengths.clone(),
        };
        let trend = Trend::of(&values);
        if trend.is_in_order() && trend.with_flow() > 1 {
            reading.note("The column has no known title; its values were taken as timestamps.");
            Ok(TraceKind::Timestamps)
        } else if values.iter().any(|value| value.fract() != 0.0) {
            reading.note("The column has no known title; its values were taken as interarrival times.");
            Ok(TraceKind::Gaps)
        } else {
            let message = "is unclear: the column has no known title, and its values could be \
                           interarrival times (gaps), counts or timestamps. Choose one";
            Err(Error::at("kind", message).offering(["gaps", "counts", "timestamps"]))
        }
    }

    /// The values as interarrival times, in seconds.
    pub fn interarrivals(self, title: &str, options: &Options, reading: &mut Reading) -> Result<Vec<f64>> {
        let interarrivals: Vec<f64> = match self {
            Self::Lengths(lengths) => lengths,
            Self::Moments(timeline) => timeline.lengths(options)?,
            Self::Numbers(numbers) => {
                reading.unit = options.unit.or(unit_of(title)).unwrap_or_else(|| assume_seconds(reading));
                numbers.iter().map(|number| number.value() * reading.unit.seconds()).collect()
            }
        };
        if let Some(row) = interarrivals.iter().position(|&time| time < 0.0) {
            let message =
                format!("is gaps, but value {} of the column is negative, which no interarrival time can be", row + 1);
            return Err(Error::at("kind", message));
        }
        Ok(interarrivals)
    }

    /// The values as timestamps.
    pub fn times(self, title: &str, options: &Options, reading: &mut Reading) -> Result<Times> {
        let (times, may_be_interarrivals) = match self {
            Self::Moments(timeline) => {
                let (elapsed, origin) = timeline.times(title, options, reading)?;
                (Times { elapsed, unit: 1.0, origin }, false)
            }
            Self::Lengths(elapsed) => (Times { elapsed, unit: 1.0, origin: Origin::default() }, true),
            Self::Numbers(numbers) => {
                let unit = unit(&numbers, title, options, reading)?;
                reading.unit = unit;
                let are_unix_times = epoch_unit(&numbers) == Some(unit);
                let origin = if are_unix_times {
                    unix_origin(&numbers, unit)?
                } else {
                    Origin::default().after(numbers.first().map_or(0.0, |first| first.value()) * unit.seconds())
                };
                let are_dates = are_unix_times || unit == TimeUnit::D;
                (Times { elapsed: elapsed(&numbers), unit: unit.seconds(), origin }, !are_dates)
            }
        };
        if may_be_interarrivals && options.kind.is_none() {
            check_mostly_in_order(&times.elapsed)?;
        }
        Ok(times)
    }
}

/// The first of a column of Unix times, once all are known to be such.
fn unix_origin(numbers: &[Number], unit: TimeUnit) -> Result<Origin> {
    if let Some(stray) = numbers.iter().find(|number| number.epoch_unit() != Some(unit)) {
        let message = format!(
            "counts from 1970, but also holds {}, which is no such time. Take that row out",
            short(stray.value())
        );
        return Err(Error::at("column", message));
    }
    let first = numbers[0];
    let per_second = (1.0 / unit.seconds()).round().max(1.0) as i64;
    let fraction = ((first.whole % per_second) as f64 + first.fraction) * unit.seconds();
    Ok(Origin::utc(first.whole / per_second, fraction))
}

/// If over a quarter of the steps go each way, a column titled "time" may well hold interarrival times.
fn check_mostly_in_order(times: &[f64]) -> Result<()> {
    let trend = Trend::of(times);
    let rows = times.len();
    if trend.against_flow() * 4 <= rows || rows < FEWEST_ROWS_TO_QUESTION {
        return Ok(());
    }
    let message = format!(
        "is unclear: the title says timestamps, but {} of {rows} rows go back in time. \
         Choose gaps for interarrival times, or timestamps to sort them",
        trend.falls
    );
    Err(Error::at("kind", message).offering(["gaps", "timestamps"]))
}

fn assume_seconds(reading: &mut Reading) -> TimeUnit {
    reading.note("The file names no unit, so its numbers were taken as seconds.");
    TimeUnit::S
}

/// The unit of a column of timestamps.
fn unit(numbers: &[Number], title: &str, options: &Options, reading: &mut Reading) -> Result<TimeUnit> {
    if let Some(unit) = options.unit.or(unit_of(title)).or(epoch_unit(numbers)) {
        return Ok(unit);
    }
    if let Some(first) = numbers.first()
        && numbers.iter().all(|number| {
            SPREADSHEET_DATES.contains(&number.value()) && number.since(*first).abs() < LONGEST_SPREADSHEET_SPAN
        })
    {
        let message = format!(
            "is unclear: {} could be seconds, or a spreadsheet's date in days. Choose s or d",
            short(first.value())
        );
        return Err(Error::at("unit", message).offering(["s", "d"]));
    }
    Ok(assume_seconds(reading))
}
