//! Two things that make a trace mislead even when it is read right: a coarse clock, and a rate that is not stationary.
//!
//! Ties from a coarse clock are broken by jittering. The tests for nonstationarity are this project's own rules of
//! thumb. They only add a note, and change no number.

use super::{PAST_THE_END, resolution};
use crate::markov::vector::sum;
use crate::text::significant;
use crate::traffic::random::Random;

/// A clock can be coarse only if at least one interarrival time in this many is 0.
const INTERARRIVALS_PER_TIE: usize = 20;
/// If a tick is less than this fraction of the mean interarrival time, ties are true batches.
const FINE_TICK: f64 = 0.02;
/// How far from a whole number of ticks rounding may leave an interarrival time.
const TICK_TOLERANCE: f64 = 1e-3;

const DAY: f64 = 86_400.0;
/// The trace, or the day, is cut into this many windows.
const WINDOWS: usize = 24;
/// The rate swings if a busy window has this many times the arrivals of a calm one,
const SWING_RATIO: f64 = 2.0;
/// and the two differ by this many standard deviations of a Poisson count.
const SWING_DEVIATIONS: f64 = 5.0;
/// The rate drifts if one outer third has this many times the arrivals of the other,
const DRIFT_RATIO: f64 = 1.25;
/// and the two differ by this many standard deviations of one window, which is four of their own difference.
const DRIFT_DEVIATIONS: f64 = 16.0;

/// If a coarse clock makes many arrivals seem simultaneous, places each at random within its tick, and returns a note.
pub fn spread_ties(interarrivals: &mut [f64]) -> Option<String> {
    let count = interarrivals.len();
    let duration = sum(interarrivals);
    let ties = interarrivals.iter().filter(|&&time| time == 0.0).count();
    let tick = resolution(interarrivals);
    let has_few_ties = ties * INTERARRIVALS_PER_TIE < count;
    let is_fine = tick * (count as f64) < FINE_TICK * duration;
    let is_whole_ticks = |time: &f64| (time / tick - (time / tick).round()).abs() < TICK_TOLERANCE;
    if has_few_ties || is_fine || !interarrivals.iter().all(is_whole_ticks) {
        return None;
    }
    let mut random = Random::new(1);
    let mut ticks = 0.0;
    let jittered = |interarrival: &f64| {
        ticks += (interarrival / tick).round();
        ticks + random.uniform()
    };
    let mut times: Vec<f64> = [0.0].iter().chain(&*interarrivals).map(jittered).collect();
    times.sort_by(f64::total_cmp);
    // Scaling to the same duration keeps the rate as it was written.
    let seconds_per_tick = duration / (times[count] - times[0]);
    for (interarrival, pair) in interarrivals.iter_mut().zip(times.windows(2)) {
        *interarrival = (pair[1] - pair[0]) * seconds_per_tick;
    }
    Some(format!(
        "The clock is coarse: it ticks every {} s, and {}% of the interarrival times are 0. \
         For the fit and replay, arrivals were spread at random within their tick.",
        significant(tick, 3),
        100 * ties / count
    ))
}

/// The arrivals in each window of a `period`, with all periods of the trace laid on top of each other.
fn folded_counts(interarrivals: &[f64], period: f64) -> [f64; WINDOWS] {
    let mut counts = [0.0; WINDOWS];
    let mut time = 0.0;
    for interarrival in interarrivals {
        counts[((time / period).fract() * WINDOWS as f64) as usize % WINDOWS] += 1.0;
        time += interarrival;
    }
    counts
}

/// Compares the windows a sixth of the way in from the calmest and the busiest, so that one outlier does not count.
fn swings(mut counts: [f64; WINDOWS], mean: f64) -> bool {
    counts.sort_by(f64::total_cmp);
    let calm = counts[WINDOWS / 6];
    let busy = counts[WINDOWS - 1 - WINDOWS / 6];
    busy > SWING_RATIO * calm && busy - calm > SWING_DEVIATIONS * mean.sqrt()
}

/// Describes the change of rate from the first third of the trace to the last, if it is more than noise.
fn drift(counts: &[f64; WINDOWS], mean: f64, duration: f64) -> Option<String> {
    let early = sum(&counts[..WINDOWS / 3]);
    let late = sum(&counts[2 * WINDOWS / 3..]);
    // Half the mean square successive difference estimates the variance, and a slow drift hardly adds to it.
    let squared_steps: f64 = counts.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum();
    let variance = squared_steps / (2 * (WINDOWS - 1)) as f64;
    let is_large = early.max(late) > DRIFT_RATIO * early.min(late);
    let is_significant = (late - early).abs() > DRIFT_DEVIATIONS * variance.max(mean).sqrt();
    let rate = |count: f64| significant(3.0 * count / duration, 3);
    (is_large && is_significant)
        .then(|| format!("it drifts from {} per s in the first third to {} in the last", rate(early), rate(late)))
}

/// Returns a note if the rate follows the time of day, drifts or swings by more than chance explains.
pub fn nonstationarity(interarrivals: &[f64]) -> Option<String> {
    let duration = sum(interarrivals);
    let mean = interarrivals.len() as f64 / WINDOWS as f64;
    let counts = folded_counts(interarrivals, duration * PAST_THE_END);
    let how = if duration > 2.0 * DAY && swings(folded_counts(interarrivals, DAY), mean) {
        "it follows the time of day".into()
    } else if let Some(drift) = drift(&counts, mean, duration) {
        drift
    } else if swings(counts, mean) {
        "some long stretches are over twice as busy as others".into()
    } else {
        return None;
    };
    Some(format!(
        "The rate is not steady: {how}. A fit treats that as bursts. To size for the busy time, pick that stretch of time."
    ))
}
