//! What a column's values mean: times or gaps, and in which unit.

use super::column::Values;
use super::titles::{kind_of, unit_of};
use crate::error::{Error, Result};
use crate::text::short;
use crate::trace::arrivals::falls_and_rises;
use crate::trace::times::number::Number;
use crate::trace::times::origin::Origin;
use crate::trace::{Options, Reading, TimeUnit, TraceKind};

/// Times in the order of their rows.
pub struct Times {
    /// After the origin, in units of `unit` seconds.
    pub elapsed: Vec<f64>,
    pub unit: f64,
    pub origin: Origin,
}

fn elapsed(numbers: &[Number]) -> Vec<f64> {
    numbers.iter().map(|number| number.since(numbers[0])).collect()
}

fn epoch_unit(numbers: &[Number]) -> Option<TimeUnit> {
    numbers.get(numbers.len() / 2)?.epoch_unit()
}

impl Values {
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
        let (falls, rises) = falls_and_rises(&values);
        let (kind, name) = if falls.min(rises) * 8 < falls.max(rises) && falls.max(rises) > 1 {
            (TraceKind::Timestamps, "timestamps")
        } else if values.iter().any(|value| value.fract() != 0.0) {
            (TraceKind::Gaps, "gaps")
        } else {
            let message = "is unclear: the column has no known title, and its values could be gaps, counts or timestamps. Choose one";
            return Err(Error::at("kind", message).offering(["gaps", "counts", "timestamps"]));
        };
        reading.note(format!("The column has no known title; its values were taken as {name}."));
        Ok(kind)
    }

    /// In seconds.
    pub fn gaps(self, title: &str, options: &Options, reading: &mut Reading) -> Result<Vec<f64>> {
        let gaps: Vec<f64> = match self {
            Self::Lengths(lengths) => lengths,
            Self::Moments(timeline) => timeline.lengths(options)?,
            Self::Numbers(numbers) => {
                reading.unit = options.unit.or(unit_of(title)).unwrap_or_else(|| assume_seconds(reading));
                numbers.iter().map(|number| number.value() * reading.unit.seconds()).collect()
            }
        };
        match gaps.iter().position(|&gap| gap < 0.0) {
            Some(row) => Err(Error::at(
                "kind",
                format!("is gaps, but value {} of the column is negative, which no gap can be", row + 1),
            )),
            None => Ok(gaps),
        }
    }

    pub fn times(self, title: &str, options: &Options, reading: &mut Reading) -> Result<Times> {
        let (times, can_only_be_times) = match self {
            Self::Moments(timeline) => {
                let (elapsed, origin) = timeline.times(title, options, reading)?;
                (Times { elapsed, unit: 1.0, origin }, true)
            }
            Self::Lengths(elapsed) => (Times { elapsed, unit: 1.0, origin: Origin::default() }, false),
            Self::Numbers(numbers) => {
                reading.unit = unit(&numbers, title, options, reading)?;
                let (first, unit) = (numbers.first().copied().unwrap_or_default(), reading.unit.seconds());
                let is_epoch = epoch_unit(&numbers) == Some(reading.unit);
                if let Some(stray) = numbers.iter().find(|number| is_epoch && number.epoch_unit() != Some(reading.unit))
                {
                    let message = format!(
                        "counts from 1970, but also holds {}, which is no such time. Take that row out",
                        short(stray.value())
                    );
                    return Err(Error::at("column", message));
                }
                let per_second = (1.0 / unit).round().max(1.0) as i64;
                let origin = match () {
                    () if is_epoch => Origin::utc(
                        first.whole / per_second,
                        ((first.whole % per_second) as f64 + first.fraction) * unit,
                    ),
                    () => Origin::default().after(first.value() * unit),
                };
                (Times { elapsed: elapsed(&numbers), unit, origin }, is_epoch || reading.unit == TimeUnit::D)
            }
        };
        let ((falls, rises), rows) = (falls_and_rises(&times.elapsed), times.elapsed.len());
        if falls.min(rises) * 4 > rows && rows >= 12 && !can_only_be_times && options.kind.is_none() {
            let message = format!(
                "is unclear: the title says timestamps, but {falls} of {rows} rows go back in time. Choose gaps, or timestamps to sort them"
            );
            return Err(Error::at("kind", message).offering(["gaps", "timestamps"]));
        }
        Ok(times)
    }
}

fn assume_seconds(reading: &mut Reading) -> TimeUnit {
    reading.note("The file names no unit, so its numbers were taken as seconds.");
    TimeUnit::S
}

fn unit(numbers: &[Number], title: &str, options: &Options, reading: &mut Reading) -> Result<TimeUnit> {
    if let Some(unit) = options.unit.or(unit_of(title)).or(epoch_unit(numbers)) {
        return Ok(unit);
    }
    // Spreadsheets store a date as days since 1900: from 36,526 for the year 2000.
    if let Some(first) = numbers.first()
        && numbers
            .iter()
            .all(|number| (36_526.0..55_000.0).contains(&number.value()) && number.since(*first).abs() < 2000.0)
    {
        let message = format!(
            "is unclear: {} could be seconds, or a spreadsheet's date in days. Choose s or d",
            short(first.value())
        );
        return Err(Error::at("unit", message).offering(["s", "d"]));
    }
    Ok(assume_seconds(reading))
}
