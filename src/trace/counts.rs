//! Counts per interval, as arrivals placed at random within each interval.

use super::arrivals::Arrivals;
use super::times::origin::Origin;
use super::{MOST_ROWS, Options, Reading, TraceKind};
use crate::error::{Error, Result};
use crate::text::short;
use crate::traffic::random::Random;

/// Times that rise in even steps, some of which may be missing.
pub struct Steps {
    pub length: f64,
    /// The number of each time's step, from 0.
    pub places: Vec<f64>,
}

impl Steps {
    /// `times` are sorted. At least `share` of them must follow their neighbour with no hole.
    pub fn of(times: &[f64], share: f64) -> Option<Self> {
        let mut gaps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let middle = gaps.len().checked_sub(1)? / 2;
        let usual = *gaps.select_nth_unstable_by(middle, f64::total_cmp).1;
        let (mut places, mut adjacent) = (vec![0.0], 0);
        for pair in times.windows(2) {
            let steps = (pair[1] - pair[0]) / usual;
            if !(steps.round() >= 1.0 && (steps - steps.round()).abs() <= 0.2) {
                return None;
            }
            adjacent += usize::from(steps.round() == 1.0);
            places.push(places[places.len() - 1] + steps.round());
        }
        let length = (times[times.len() - 1] - times[0]) / places[places.len() - 1];
        (adjacent as f64 >= share * gaps.len() as f64).then_some(Self { length, places })
    }

    pub fn without_holes(length: f64, count: usize) -> Self {
        Self { length, places: (0..count).map(|place| place as f64).collect() }
    }
}

/// A count that is NaN is a hole.
pub fn spread(
    counts: &[f64],
    steps: &Steps,
    origin: Origin,
    options: &Options,
    mut reading: Reading,
) -> Result<Arrivals> {
    let [from, to] = origin.stretch(options)?.unwrap_or([0.0, f64::INFINITY]);
    let is_kept =
        |&(place, count): &(f64, f64)| !count.is_nan() && (from..to).contains(&((place + 1e-6) * steps.length));
    let rows: Vec<(f64, f64)> = steps.places.iter().copied().zip(counts.iter().copied()).filter(is_kept).collect();
    if let Some((_, count)) = rows.iter().find(|(_, count)| *count < 0.0 || count.fract() != 0.0) {
        let message = format!("is counts, but the column holds {}, which is not a whole number from 0", short(*count));
        return Err(Error::at("kind", message));
    }
    let total: f64 = rows.iter().map(|row| row.1).sum();
    if total > MOST_ROWS as f64 {
        let message = format!(
            "is needed: the counts add up to {}, past the limit of {MOST_ROWS} arrivals. Pick a shorter stretch of time from {origin} on",
            short(total)
        );
        return Err(Error::at("to", message));
    }
    let (start, end) = (rows.first().map_or(0.0, |row| row.0), rows.last().map_or(0.0, |row| row.0 + 1.0));
    let holes = end - start - rows.len() as f64;
    // A query that groups by time leaves out its zeros. Where no count is near zero, a hole is a lapse of the record.
    let are_zeros = rows.iter().all(|row| row.1 > 0.0) && rows.iter().any(|row| row.1 <= 2.0);
    if let Some(pair) = rows.windows(2).find(|pair| pair[1].0 > pair[0].0 + 1.0) {
        let (first, fate) = (
            origin.after((pair[0].0 + 1.0) * steps.length),
            if are_zeros { "were taken to have no arrivals" } else { "were left out, and their neighbours joined" },
        );
        reading
            .note(format!("The counts have a hole: {holes} intervals are missing, the first at {first}. They {fate}."));
    }
    let (mut random, mut times) = (Random::new(1), Vec::new());
    for (index, &(place, count)) in rows.iter().enumerate() {
        let (first, place) = (times.len(), if are_zeros { place - start } else { index as f64 });
        times.extend((0..count as usize).map(|_| (place + random.uniform()) * steps.length));
        times[first..].sort_unstable_by(f64::total_cmp);
    }
    reading.note(format!(
        "Arrivals were placed at random within each interval of {} s. Bursts shorter than that are not in the trace.",
        short(steps.length)
    ));
    reading.kind = TraceKind::Counts;
    Ok(Arrivals::at_times(times, Vec::new(), 1.0, origin.after(start * steps.length), reading))
}
