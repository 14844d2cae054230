//! Truncation of the arrival phases that are too rare to show in any result, such as many voice sources all talking.
//!
//! The phases of such an MMPP form a birth-death chain. That is reversible, so cutting off its ends leaves the ratios
//! of the other stationary probabilities as they are (Kelly, Reversibility and Stochastic Networks, 1979). The effect
//! on the queue is judged by this project's own rule: the share of time that was cut is set against the smallest
//! probability found, and the queue is solved again with less cut if the two are too near.

use crate::markov::vector::sum;
use crate::queue::{Report, names};
use crate::traffic::Map;

/// The share of time that is cut at first.
pub const FIRST_CUT: f64 = 1e-22;
/// With fewer phases there is little to gain.
const LEAST_PHASES: usize = 30;
/// The relative error that a cut may cause in any probability.
const TOLERANCE: f64 = 1e-10;

/// Whether `arrivals` is an MMPP whose phase moves to both of its neighbours, and nowhere else.
fn is_birth_death_mmpp(arrivals: &Map) -> bool {
    let fits = |from: usize, to: usize| {
        let is_neighbour = from.abs_diff(to) == 1;
        from == to || (arrivals.d1[(from, to)] == 0.0 && (arrivals.d0[(from, to)] > 0.0) == is_neighbour)
    };
    (0..arrivals.phases()).all(|from| (0..arrivals.phases()).all(|to| fits(from, to)))
}

/// `arrivals` without the phases at either end that take less than `cut` of the time, if a tenth or more of them do.
pub fn truncated(arrivals: &Map, cut: f64) -> Option<Map> {
    let phases = arrivals.phases();
    if phases < LEAST_PHASES || !is_birth_death_mmpp(arrivals) {
        return None;
    }
    // A phase weighs its share of the time or its share of the arrivals, whichever is larger.
    let weight = |phase: usize| arrivals.stationary[phase] * (arrivals.rates[phase] / arrivals.rate()).max(1.0);
    let weights: Vec<f64> = (0..phases).map(weight).collect();
    let cut_below = (0..phases).take_while(|&phase| sum(&weights[..=phase]) < cut).count();
    let cut_above = (0..phases).rev().take_while(|&phase| sum(&weights[phase..]) < cut).count();
    let kept: Vec<usize> = (cut_below..phases - cut_above).collect();
    let saves_enough = 10 * kept.len() <= 9 * phases;
    saves_enough.then(|| Map::new(arrivals.d0.restricted(&kept), arrivals.d1.restricted(&kept)))
}

/// The largest cut with which each probability in `report` and `in_system` keeps ten digits.
pub fn allowed_cut(report: &Report, in_system: &[f64]) -> f64 {
    let mut smallest = in_system.iter().copied().fold(1.0, f64::min);
    for name in [names::WAIT_PROBABILITY, names::LATE_PROBABILITY, names::SERVICE_LEVEL, names::CONGESTED_SHARE] {
        if let Some(probability) = report.measure(name).filter(|&probability| probability > 0.0) {
            smallest = smallest.min(probability);
        }
    }
    // A disturbance of the queue lasts for as long as a random walk takes to cross it.
    let crossing_time = (in_system.len() as f64).powi(2);
    TOLERANCE * smallest / crossing_time
}
