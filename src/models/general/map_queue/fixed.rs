//! Fixed service times: the arrivals in each kind of service, for the chain at departures.

use super::FixedService;
use super::departures::{self, ServiceKind, Solved};
use crate::markov::vector::{SMALLEST, scale};
use crate::markov::{CountingChain, Window};
use crate::queue::Cost;
use crate::traffic::Map;

/// Arrival counts rarer than this are left out at first. Most queues cannot tell, and are solved five times faster.
const FIRST_FLOOR: f64 = 1e-26;

impl FixedService {
    /// The normal and the congested service time, each with the numbers in the system at which it starts.
    pub fn kinds(&self, places: usize) -> Vec<(f64, std::ops::Range<usize>)> {
        let first_congested = self.threshold.map_or(places, |threshold| threshold + 1).min(places).max(2);
        let kinds = [(self.normal, 1..first_congested), (self.congested, first_congested..places)];
        kinds.into_iter().filter(|(_, starts)| !starts.is_empty()).collect()
    }

    pub fn longest(&self) -> f64 {
        self.normal.max(self.congested)
    }
}

/// The most arrivals in one service that are worth counting.
pub fn band(arrivals: &Map, service: &FixedService, places: usize) -> f64 {
    let most = arrivals.peak_rate() * service.longest();
    (most + 12.0 * most.sqrt() + 25.0).min(places as f64 + 1.0)
}

/// Operations to find the arrival counts of one service.
pub fn counting_work(arrivals: &Map, service: &FixedService, places: usize) -> f64 {
    let fastest = arrivals.fastest();
    let squarings = f64::from(CountingChain::squarings(fastest, service.longest()));
    // A uniformized step is sparse.
    let phases = arrivals.phases() as f64;
    let per_row = (arrivals.moves() as f64 / phases + 2.0).min(phases);
    // Large blocks go by tiles, and most pairs of counts are too rare to be kept.
    let pairs = band(arrivals, service, places).powi(2) / if phases >= 16.0 { 8.0 } else { 1.0 };
    (1500.0 * per_row + squarings * pairs * phases) * phases * phases
}

/// With a cut, blocks are bands as wide as the phase moves in one service, and their products go by tiles.
fn share_of_dense_work(arrivals: &Map, service: &FixedService) -> f64 {
    let switching = |phase: usize| arrivals.d0.row(phase).iter().map(|rate| rate.max(0.0)).sum::<f64>();
    let moves = (0..arrivals.phases()).map(switching).fold(0.0, f64::max) * service.longest();
    (2.0 * (moves + 8.0 * moves.sqrt() + 4.0) / arrivals.phases() as f64).min(1.0) / 3.0
}

pub fn cost(arrivals: &Map, service: &FixedService, places: usize, is_cut: bool) -> Cost {
    let share = if is_cut { share_of_dense_work(arrivals, service) } else { 1.0 };
    let (phases, band, levels) = (arrivals.phases() as f64, band(arrivals, service, places), places as f64);
    let per_jump = share * Cost::block_product(arrivals.phases()) + 3.0 * phases * phases + 30.0;
    Cost::of(if phases * phases > levels { "/arrivals" } else { "/capacity" })
        .holds("the factors of each level", levels * phases * (2.0 * phases + 10.0))
        .holds("the blocks by number of arrivals", 14.0 * (band + 170.0).min(levels + 2.0) * (phases * phases + 6.0))
        .does("eliminating the levels", levels * (band + 3.0) * per_jump)
        .does(
            "counting the arrivals in a service",
            4.0 * (3.0 * share).min(1.0) * counting_work(arrivals, service, places),
        )
}

/// `cut` is a share of time that the caller can do without, or 0.
pub fn solve(arrivals: &Map, service: &FixedService, places: usize, cut: f64) -> Solved {
    let (solved, band) = solve_with(arrivals, service, places, FIRST_FLOOR, cut);
    // A jump that was left out matters if it would rival what the others bring to the level where it lands.
    let left = &solved.left;
    let is_safe = |level: usize| {
        FIRST_FLOOR * left[level] <= 1e-13 * left[(level + band).min(places - 1)] || left[level] < 1e-270
    };
    if band > places || (0..places).all(is_safe) {
        solved
    } else {
        solve_with(arrivals, service, places, SMALLEST, cut).0
    }
}

/// Also returns the fewest arrivals in a service that were left out.
fn solve_with(arrivals: &Map, service: &FixedService, places: usize, high_floor: f64, cut: f64) -> (Solved, usize) {
    let counting =
        CountingChain::new(&arrivals.d0, &arrivals.d1, Window { cap: places, low_floor: SMALLEST, high_floor });
    let mut band = usize::MAX;
    let kind = |(duration, starts): (f64, std::ops::Range<usize>)| {
        let (ends, during) = counting.at_and_during(duration);
        band = band.min(ends.end()).min(during.end());
        let mut dwell = during.matrices();
        dwell.iter_mut().for_each(|block| scale(block.entries_mut(), duration));
        ServiceKind { ends: ends.matrices(), dwell, starts }
    };
    let kinds = service.kinds(places).into_iter().map(kind).collect();
    (departures::solve(arrivals, kinds, places, None, cut), band)
}
