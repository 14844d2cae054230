//! The waiting time distribution of MAP/D/1/K, with or without a threshold, by Gauss-Legendre quadrature.
//!
//! An arrival that finds n in the system waits for the residual service time R, and then for n - 1 whole services. If a
//! of those are normal and b congested, the wait is R + a D₁ + b D₂, for the two service times D₁ and D₂. R has a
//! smooth density, so the distribution is a sum of shifted *pieces*, each known at the quadrature nodes of
//! [`residual`].
//!
//! Where the threshold can still change the services ahead, each n has a *mixed* piece for each a, whose weight comes
//! from [`later_services`]. For any other n all the services ahead are equally long. Its one *plain* piece is worked
//! out only when a time falls into it. The method is this project's own, and builds on the chain embedded at
//! departures.

mod later_services;
mod residual;

use super::map_d_1::{band, counting_work};
use crate::markov::quadrature::NODES;
use crate::markov::vector::{mean, sum, tails};
use crate::markov::{CountingChain, Matrix, Window};
use crate::models::general::embedded_chain::EmbeddedSolution;
use crate::models::general::service::DeterministicService;
use crate::progress;
use crate::queue::Cost;
use crate::queue::wait::WaitDistribution;
use crate::traffic::Map;
use later_services::LaterServices;
use residual::{ResidualService, panel_edges, stepping_work};
use std::ops::Range;

/// Arrival counts rarer than this do not show in a wait.
const FLOOR: f64 = 1e-20;
/// The relative error of the quadrature over a part of a piece, on the safe side.
const QUADRATURE_ERROR: f64 = 1e-12;
/// Each service ahead leaves out up to [`FLOOR`]. The error bound allows for this many more such losses.
const FLOOR_MARGIN: usize = 100;
/// A time that falls short of the longest wait by no more than this share is that wait but for rounding.
const TIME_ROUNDING: f64 = 1e-15;

/// The numbers that a block, and a mixed piece, take besides their entries.
const BLOCK_OVERHEAD: f64 = 12.0;
const PIECE_OVERHEAD: f64 = 16.0;
/// The operations besides the arithmetic: for a row in the backward recursion, and for a count at a node.
const ROW_OVERHEAD: f64 = 10.0;
const COUNT_OVERHEAD: f64 = 60.0;
/// Normal services have become negligible once twice the threshold, and this many more, have arrived behind.
const SETTLING_MARGIN: f64 = 100.0;

fn depends_on_later_arrivals(service: &DeterministicService, capacity: usize) -> bool {
    service.normal != service.congested
        && service.threshold.is_some_and(|threshold| (2..capacity - 1).contains(&threshold))
}

/// `evaluations` is the number of times at which the distribution function will be asked for.
pub fn cost(arrivals: &Map, service: &DeterministicService, capacity: usize, evaluations: f64) -> Cost {
    let panels = panel_edges(arrivals, service.longest(), capacity).len() - 1;
    let nodes = (NODES * panels * service.modes(capacity).len()) as f64;
    let phases = arrivals.phases() as f64;
    let band = band(arrivals, service, capacity);
    let levels = capacity as f64;
    let overlapping_pieces = (service.normal / service.congested).clamp(1.0, levels);
    let stepping = stepping_work(arrivals, service, capacity, nodes);
    let block_size = if stepping.is_some() { 0.0 } else { phases * phases };
    let counting = stepping.unwrap_or(nodes * counting_work(arrivals, service, capacity));
    let cost = Cost::of("/capacity")
        .holds(
            "the arrival counts at each quadrature node",
            nodes * band * (block_size + 2.0 * phases + BLOCK_OVERHEAD),
        )
        .holds("the sums by number found", 8.0 * levels)
        .does("counting arrivals up to each quadrature node", counting)
        .does("summing by number found", 3.0 * levels * band * (phases + 2.0))
        .does("the wait at each time", evaluations * nodes * overlapping_pieces * band * (phases + 2.0));
    if !depends_on_later_arrivals(service, capacity) {
        return cost;
    }
    // Later arrivals can push the queue over the threshold, so they are followed for each number found near it.
    let threshold = service.threshold.unwrap_or(1) as f64;
    let services_per_arrival = 1.0 / (arrivals.rate() * service.congested);
    let mixed = levels.min(threshold + (2.0 * threshold + SETTLING_MARGIN) * (1.0 + services_per_arrival));
    let mixed_numbers = mixed * threshold * (nodes + PIECE_OVERHEAD) + threshold * threshold * phases;
    let per_count = phases * (threshold + 2.0 * phases) + COUNT_OVERHEAD;
    cost.holds("the mixes of long and short services", mixed_numbers)
        .does("following later arrivals", mixed * band * threshold * phases * phases * (threshold / 2.0 + ROW_OVERHEAD))
        .does("weighing them at each node", mixed * band * nodes * per_count)
}

/// The arrivals that meet one mode of service, find one number, and wait for one number of normal services.
struct MixedPiece {
    /// An index into `modes`.
    mode: usize,
    /// The total length of the whole services ahead.
    shift: f64,
    masses: Vec<f64>,
    total: f64,
}

/// The totals of the plain pieces of one mode, by the number found.
struct PlainTotals {
    each: Vec<f64>,
    /// The sum over all smaller numbers.
    before: Vec<f64>,
}

struct TailProbability {
    value: f64,
    error_bound: f64,
}

/// All masses and totals are rates of arrivals.
pub struct DeterministicWait {
    start_rates: Matrix,
    modes: Vec<ResidualService>,
    mixed_pieces: Vec<MixedPiece>,
    /// The numbers found that have plain pieces. Every whole service ahead of them takes `plain_service`.
    plain: Range<usize>,
    plain_service: f64,
    /// One entry for each of `modes`.
    plain_totals: Vec<PlainTotals>,
    served_at_once: f64,
    accepted: f64,
    mean: f64,
    /// The rate of accepted arrivals, each weighted by the squared distance of its wait from the mean.
    squares: f64,
    /// The absolute error of the latest tail probability.
    error_bound: f64,
}

impl DeterministicWait {
    pub fn new(arrivals: &Map, service: &DeterministicService, solved: EmbeddedSolution) -> Self {
        let capacity = solved.left_by_departure.len();
        let found = solved.occupancy.found(arrivals);
        let accepted = sum(&found[..capacity]);
        // This is Little's law.
        let mean = mean(&solved.occupancy.joint.row_sums()[1..]) / accepted;
        let window = Window { cap: capacity, low_floor: 0.0, high_floor: FLOOR };
        let counting = CountingChain::new(&arrivals.d0, &arrivals.d1, window);
        let sample = |mode| ResidualService::new(arrivals, &counting, service, mode, capacity);
        let modes: Vec<ResidualService> = service.modes(capacity).into_iter().map(sample).collect();
        let mut wait = Self {
            start_rates: solved.start_rates,
            plain_service: modes[modes.len() - 1].duration(),
            modes,
            mixed_pieces: Vec::new(),
            plain: 1..capacity,
            plain_totals: Vec::new(),
            served_at_once: found[0],
            accepted,
            mean,
            squares: found[0] * mean * mean,
            error_bound: 0.0,
        };
        if depends_on_later_arrivals(service, capacity) {
            wait.add_all_mixed_pieces(arrivals, service, &counting, &tails(&found[..capacity]));
        }
        for mode in 0..wait.modes.len() {
            wait.add_plain_totals(mode);
        }
        wait
    }

    /// Takes numbers found off the start of `plain`, for as long as normal services ahead of them matter.
    /// `finding_at_least[n]` is the rate of accepted arrivals that find `n` or more.
    fn add_all_mixed_pieces(
        &mut self,
        arrivals: &Map,
        service: &DeterministicService,
        counting: &CountingChain,
        finding_at_least: &[f64],
    ) {
        let normal_counts = counting.at(service.normal).matrices();
        let congested_counts = counting.at(service.congested).matrices();
        let mut later = LaterServices::new(service, self.plain.end, arrivals.phases());
        let negligible_rate = FLOOR * self.accepted;
        while !self.plain.is_empty() && !later.has_settled() && finding_at_least[self.plain.start] > negligible_rate {
            let found = self.plain.start;
            progress::report(found as f64 / self.plain.end as f64);
            for mode in 0..self.modes.len() {
                if found >= self.modes[mode].starts.start {
                    self.add_mixed_pieces(arrivals, service, &later, found, mode);
                }
            }
            later.step_back(&normal_counts, &congested_counts);
            self.plain.start += 1;
        }
    }

    /// Adds the pieces of the arrivals that find `found` during a service in `mode`.
    fn add_mixed_pieces(
        &mut self,
        arrivals: &Map,
        service: &DeterministicService,
        later: &LaterServices,
        found: usize,
        mode: usize,
    ) {
        let in_progress = &self.modes[mode];
        let by_normal_services = |node: usize| {
            let phases = in_progress.mass_by_phase(arrivals, found, &self.start_rates, node);
            later.normal_services(&phases, in_progress.counts_to_come(node))
        };
        let by_node: Vec<Vec<f64>> = (0..in_progress.residuals.len()).map(by_normal_services).collect();
        for normal in 0..by_node[0].len() {
            let congested = found - 1 - normal;
            let shift = normal as f64 * service.normal + congested as f64 * service.congested;
            let masses: Vec<f64> = by_node.iter().map(|by_normal| by_normal[normal]).collect();
            let square = |(mass, residual): (&f64, &f64)| mass * (shift + residual - self.mean).powi(2);
            self.squares += masses.iter().zip(&in_progress.residuals).map(square).sum::<f64>();
            let total = sum(&masses);
            if total > 0.0 {
                self.mixed_pieces.push(MixedPiece { mode, shift, masses, total });
            }
        }
    }

    fn add_plain_totals(&mut self, mode: usize) {
        let in_progress = &self.modes[mode];
        let rate_moments = [0, 1, 2].map(|power| in_progress.rate_moment(power, self.start_rates.columns()));
        let mut totals = PlainTotals { each: vec![0.0; self.plain.end], before: vec![0.0; self.plain.end + 1] };
        for found in self.plain.clone() {
            let [total, first_moment, second_moment] =
                rate_moments.each_ref().map(|rates| in_progress.rate_of_finding(found, &self.start_rates, rates));
            let offset = self.plain_shift(found) - self.mean;
            self.squares += offset * offset * total + 2.0 * offset * first_moment + second_moment;
            totals.each[found] = total;
            totals.before[found + 1] = totals.before[found] + total;
        }
        self.plain_totals.push(totals);
    }

    fn plain_shift(&self, found: usize) -> f64 {
        (found - 1) as f64 * self.plain_service
    }

    /// P(wait > `time`), summed from the far end so that a small one keeps its digits.
    fn tail(&self, time: f64) -> TailProbability {
        let longest_service = self.modes.iter().map(ResidualService::duration).fold(0.0, f64::max);
        if time * (1.0 + TIME_ROUNDING) >= (self.plain.end - 1) as f64 * longest_service {
            return TailProbability { value: 0.0, error_bound: 0.0 };
        }
        let mut late = 0.0;
        // The total of the pieces that `time` falls into, which are the only ones that the quadrature errs on.
        let mut divided = 0.0;
        let mut add_piece = |in_progress: &ResidualService, shift: f64, total: f64, masses: &dyn Fn() -> Vec<f64>| {
            if shift >= time {
                late += total;
            } else if total > 0.0 && time - shift < in_progress.duration() {
                late += in_progress.mass_beyond(&masses(), time - shift);
                divided += total;
            }
        };
        for piece in &self.mixed_pieces {
            add_piece(&self.modes[piece.mode], piece.shift, piece.total, &|| piece.masses.clone());
        }
        for (in_progress, totals) in self.modes.iter().zip(&self.plain_totals) {
            for found in self.plain.clone() {
                let masses = || in_progress.masses(found, &self.start_rates);
                add_piece(in_progress, self.plain_shift(found), totals.each[found], &masses);
            }
        }
        let left_out = FLOOR * (FLOOR_MARGIN + self.plain.end) as f64;
        TailProbability {
            value: late / self.accepted,
            error_bound: QUADRATURE_ERROR * divided / self.accepted + left_out,
        }
    }
}

impl WaitDistribution for DeterministicWait {
    fn cdf(&mut self, time: f64) -> f64 {
        let mut rate = self.served_at_once;
        for piece in self.mixed_pieces.iter().filter(|piece| piece.shift < time) {
            let in_progress = &self.modes[piece.mode];
            let residual = time - piece.shift;
            let is_whole = residual >= in_progress.duration();
            rate += if is_whole { piece.total } else { in_progress.mass_within(&piece.masses, residual) };
        }
        for (in_progress, totals) in self.modes.iter().zip(&self.plain_totals) {
            // The pieces of all smaller numbers found end by `time`.
            let first_unfinished = ((time - in_progress.duration()) / self.plain_service + 2.0).max(0.0) as usize;
            let first_unfinished = first_unfinished.clamp(self.plain.start, self.plain.end);
            rate += totals.before[first_unfinished];
            for found in (first_unfinished..self.plain.end).take_while(|&found| self.plain_shift(found) < time) {
                if totals.before[found + 1] > totals.before[found] {
                    let masses = in_progress.masses(found, &self.start_rates);
                    rate += in_progress.mass_within(&masses, time - self.plain_shift(found));
                }
            }
        }
        rate / self.accepted
    }

    fn split(&mut self, time: f64) -> (f64, f64) {
        let late = self.tail(time);
        self.error_bound = late.error_bound;
        let in_time = if late.value < 0.5 { 1.0 - late.value } else { self.cdf(time) };
        (in_time, late.value)
    }

    fn error_bound(&self) -> f64 {
        self.error_bound
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        (self.mean, self.squares / self.accepted)
    }

    fn typical(&self) -> f64 {
        self.mean.max(self.modes[0].duration())
    }
}
