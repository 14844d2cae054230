//! Turns counts per interval into arrival times.
//!
//! Each interval's arrivals are placed independently and uniformly within it. That is how a Poisson process whose rate
//! is constant within the interval places them, given their number.

use super::arrivals::Arrivals;
use super::times::origin::Origin;
use super::{MOST_ROWS, Options, Reading, TraceKind};
use crate::error::{Error, Result};
use crate::text::short;
use crate::traffic::random::Random;

/// The step from one time to the next may miss a whole number of intervals by this fraction of one.
const STEP_TOLERANCE: f64 = 0.2;
/// This fraction of an interval keeps rounding from moving one that starts exactly on `from` or `to`.
const BOUND_SLACK: f64 = 1e-6;
/// If some count is this low, zeros are to be expected too.
const NEAR_ZERO: f64 = 2.0;

/// Intervals of equal length, some of which may be missing.
pub struct Intervals {
    pub length: f64,
    /// The number of each row's interval, counted from 0.
    pub numbers: Vec<f64>,
}

impl Intervals {
    /// The intervals that start at these sorted `times`. Returns `None` if the times lie on no regular grid, or if less
    /// than the fraction `least_adjacent` of them come directly after the one before.
    pub fn starting_at(times: &[f64], least_adjacent: f64) -> Option<Self> {
        let mut steps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let middle = steps.len().checked_sub(1)? / 2;
        let (_, &mut median_step, _) = steps.select_nth_unstable_by(middle, f64::total_cmp);
        let mut numbers = vec![0.0];
        let mut number = 0.0;
        let mut adjacent = 0;
        for pair in times.windows(2) {
            let intervals = (pair[1] - pair[0]) / median_step;
            let whole = intervals.round();
            let is_on_grid = whole >= 1.0 && (intervals - whole).abs() <= STEP_TOLERANCE;
            if !is_on_grid {
                return None;
            }
            adjacent += usize::from(whole == 1.0);
            number += whole;
            numbers.push(number);
        }
        let length = (times[times.len() - 1] - times[0]) / number;
        (adjacent as f64 >= least_adjacent * steps.len() as f64).then_some(Self { length, numbers })
    }

    pub fn without_holes(length: f64, count: usize) -> Self {
        Self { length, numbers: (0..count).map(|number| number as f64).collect() }
    }
}

struct Row {
    interval: f64,
    count: f64,
}

fn check_counts(rows: &[Row], origin: Origin) -> Result<()> {
    if let Some(row) = rows.iter().find(|row| row.count < 0.0 || row.count.fract() != 0.0) {
        let message =
            format!("is counts, but the column holds {}, which is not a whole number from 0", short(row.count));
        return Err(Error::at("kind", message));
    }
    let total: f64 = rows.iter().map(|row| row.count).sum();
    if total > MOST_ROWS as f64 {
        let message = format!(
            "is needed: the counts add up to {}, past the limit of {MOST_ROWS} arrivals. \
             Pick a shorter stretch of time from {origin} on",
            short(total)
        );
        return Err(Error::at("to", message));
    }
    Ok(())
}

/// Places the arrivals of each interval at random. A count of NaN marks a missing interval.
pub fn spread(
    counts: &[f64],
    intervals: &Intervals,
    origin: Origin,
    options: &Options,
    mut reading: Reading,
) -> Result<Arrivals> {
    let length = intervals.length;
    let wanted = origin.chosen_span(options)?.unwrap_or(0.0..f64::INFINITY);
    let is_kept = |row: &Row| !row.count.is_nan() && wanted.contains(&((row.interval + BOUND_SLACK) * length));
    let all = intervals.numbers.iter().zip(counts).map(|(&interval, &count)| Row { interval, count });
    let rows: Vec<Row> = all.filter(is_kept).collect();
    check_counts(&rows, origin)?;

    let start = rows.first().map_or(0.0, |row| row.interval);
    let end = rows.last().map_or(0.0, |row| row.interval + 1.0);
    // A query that groups by time leaves out its zeros. But if no count is near zero, a hole is a lapse of the record.
    let holes_are_zeros = rows.iter().all(|row| row.count > 0.0) && rows.iter().any(|row| row.count <= NEAR_ZERO);
    if let Some(pair) = rows.windows(2).find(|pair| pair[1].interval > pair[0].interval + 1.0) {
        let holes = end - start - rows.len() as f64;
        let first = origin.after((pair[0].interval + 1.0) * length);
        let treatment = if holes_are_zeros {
            "were taken to have no arrivals"
        } else {
            "were left out, and their neighbours joined"
        };
        reading.note(format!(
            "The counts have a hole: {holes} intervals are missing, the first at {first}. They {treatment}."
        ));
    }

    let mut random = Random::new(1);
    let mut times = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let interval = if holes_are_zeros { row.interval - start } else { index as f64 };
        let first = times.len();
        times.extend((0..row.count as usize).map(|_| (interval + random.uniform()) * length));
        times[first..].sort_unstable_by(f64::total_cmp);
    }
    reading.note(format!(
        "Arrivals were placed at random within each interval of {} s. Bursts shorter than that are not in the trace.",
        short(length)
    ));
    reading.kind = TraceKind::Counts;
    Ok(Arrivals::at_times(times, Vec::new(), 1.0, origin.after(start * length), reading))
}
