//! The index of dispersion for counts (IDC), of a trace and of a MAP.
//!
//! IDC(t) = Var N(t) / E N(t), where N(t) counts the arrivals in a window of length t. It is 1 for a Poisson process,
//! and keeps growing with t for as long as the arrivals are positively correlated. See Cox and Lewis, The Statistical
//! Analysis of Series of Events, 1966.
//!
//! For a stationary MAP with generator Q = D0 + D1, phase distribution π and rate λ, and with e a column of ones,
//!
//! ```text
//! Var N(t) = λt + 2 π D1 J(t),   where   I(t) = ∫ exp(Qu) (D1 e - λe) du,   J(t) = ∫ I(u) du,   both from 0 to t.
//! ```
//!
//! The integrals are found by scaling and squaring, which needs no inverse of Q. They start from a tiny step h, and
//!
//! ```text
//! I(2h) = I(h) + exp(Qh) I(h)        J(2h) = J(h) + h I(h) + exp(Qh) J(h)
//! ```

use super::curves::Curve;
use super::{Trace, arrival_times};
use crate::markov::Matrix;
use crate::markov::vector::{add_scaled, dot, scale, sum};
use crate::traffic::Map;

/// A sample variance needs at least this many windows.
const FEWEST_WINDOWS: usize = 20;
/// The shortest window holds this many arrivals on average.
const ARRIVALS_IN_SHORTEST: f64 = 0.5;
/// Keeps the ratio defined if every window is empty.
const LEAST_MEAN_COUNT: f64 = 1e-9;
/// The first step h is this many times shorter than the fastest phase's mean time, so that exp(Qh) ≈ 1 + Qh.
const STEPS_PER_FASTEST_PHASE: f64 = 1e7;

/// The arrivals in each of the first `windows` windows of this `width`.
pub fn window_counts(trace: &Trace, width: f64, windows: usize) -> Vec<u32> {
    // One more window takes all later arrivals, and is dropped.
    let mut counts = vec![0; windows + 1];
    arrival_times(&trace.interarrivals).for_each(|time| counts[((time / width) as usize).min(windows)] += 1);
    counts.pop();
    counts
}

fn variance_over_mean(counts: &[u32]) -> f64 {
    let windows = counts.len() as f64;
    let mean = counts.iter().map(|&count| f64::from(count)).sum::<f64>() / windows;
    let variance = counts.iter().map(|&count| (f64::from(count) - mean).powi(2)).sum::<f64>() / windows;
    variance / mean.max(LEAST_MEAN_COUNT)
}

/// The sample IDC over windows that do not overlap, whose length doubles from one point to the next.
pub fn of_trace(trace: &Trace) -> Curve {
    let mut curve = Curve::default();
    let mut width = ARRIVALS_IN_SHORTEST / trace.rate();
    let mut counts = window_counts(trace, width, (trace.duration() / width) as usize);
    while counts.len() >= FEWEST_WINDOWS {
        curve.x.push(width);
        curve.y.push(variance_over_mean(&counts));
        let (pairs, _) = counts.as_chunks::<2>();
        counts = pairs.iter().map(|[first, second]| first + second).collect();
        width *= 2.0;
    }
    curve
}

/// IDC(`window`) of a MAP.
pub fn of_process(process: &Map, window: f64) -> f64 {
    let phases = process.phases();
    let rate = process.rate();
    let doublings = (STEPS_PER_FASTEST_PHASE * window * process.fastest()).log2().ceil().max(0.0);
    let mut step = window / doublings.exp2();
    // This is exp(Qh).
    let mut transition = Matrix::from_fn(phases, phases, |from, to| {
        if from == to { 0.0 } else { step * (process.d0[(from, to)] + process.d1[(from, to)]) }
    });
    for phase in 0..phases {
        transition[(phase, phase)] = 1.0 - sum(transition.row(phase));
    }
    // These are I(h) and J(h).
    let mut integral: Vec<f64> = process.rates.iter().map(|phase_rate| step * (phase_rate - rate)).collect();
    let mut double_integral = integral.clone();
    scale(&mut double_integral, step / 2.0);
    for _ in 0..doublings as u32 {
        let later_integral = transition.mat_vec(&integral);
        let later_double_integral = transition.mat_vec(&double_integral);
        add_scaled(&mut double_integral, step, &integral);
        add_scaled(&mut double_integral, 1.0, &later_double_integral);
        add_scaled(&mut integral, 1.0, &later_integral);
        transition = transition.times(&transition);
        transition.normalize_rows();
        step *= 2.0;
    }
    1.0 + 2.0 * dot(&process.d1.vec_mat(&process.stationary), &double_integral) / (rate * window)
}
