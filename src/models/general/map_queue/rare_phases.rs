//! Many voice sources have phases, such as all talking at once, that are too rare to show in any result.
//!
//! Their phases form a birth-death chain, whose ends can be cut off without changing the odds among the rest. What is
//! cut is judged against the smallest probability found, and the solve is repeated with less cut if that is too near.

use crate::markov::vector::sum;
use crate::queue::Report;
use crate::queue::names;
use crate::traffic::Map;

/// With fewer phases there is little to gain.
const LEAST_PHASES: usize = 30;
/// The share of time that is cut at first.
pub const FIRST_CUT: f64 = 1e-22;

/// `arrivals` without the phases at either end that take less than `cut` of the time, if that saves enough.
pub fn without_ends(arrivals: &Map, cut: f64) -> Option<Map> {
    let n = arrivals.phases();
    let is_in_line = |from: usize, to: usize| {
        let is_neighbour = from.abs_diff(to) == 1;
        from == to || (arrivals.d1[(from, to)] == 0.0 && (arrivals.d0[(from, to)] > 0.0) == is_neighbour)
    };
    if n < LEAST_PHASES || !(0..n * n).all(|at| is_in_line(at / n, at % n)) {
        return None;
    }
    // A phase counts for its arrivals too, if it has more than its share.
    let weight = |phase: usize| arrivals.stationary[phase] * (arrivals.rates[phase] / arrivals.rate()).max(1.0);
    let weights: Vec<f64> = (0..n).map(weight).collect();
    let first = (0..n).take_while(|&phase| sum(&weights[..=phase]) < cut).count();
    let end = n - (0..n).rev().take_while(|&phase| sum(&weights[phase..]) < cut).count();
    let kept: Vec<usize> = (first..end).collect();
    (10 * kept.len() <= 9 * n).then(|| Map::new(arrivals.d0.restricted(&kept), arrivals.d1.restricted(&kept)))
}

/// The most that may be cut for each probability in `report` and `occupancy` to keep ten digits. A change to the queue
/// is remembered for as long as a random walk takes to cross it.
pub fn allowed_cut(report: &Report, occupancy: &[f64]) -> f64 {
    let names = [names::WAIT_PROBABILITY, names::LATE_PROBABILITY, names::SERVICE_LEVEL, names::CONGESTED_SHARE];
    let measures = names.into_iter().filter_map(|name| report.measure(name)).filter(|&own| own > 0.0);
    1e-10 * measures.chain(occupancy.iter().copied()).fold(1.0, f64::min) / (occupancy.len() as f64).powi(2)
}
