//! The M/G/1-type Markov chain embedded at the departures of a MAP/G/1/K queue.
//!
//! Its level is the number that a departure leaves behind, and its phase is that of the arrivals. With the block A(k)
//! for k arrivals during a service, level n > 0 goes to n - 1 + k. From level 0 the server first idles until an
//! arrival, which gives the blocks B(k) = (-D0)⁻¹ D1 A(k). Arrivals that do not fit are lost, so the last block of a
//! row is the sum of all the later ones. The blocks may depend on the level, as they do under a threshold.
//!
//! For an unlimited queue that last block is Σ A(k + j) G^j instead, the block of Ramaswami's formula. The finite
//! chain is then the unlimited one censored to its lower levels, and has the same solution up to a factor.
//!
//! The distribution at an arbitrary time follows by Markov renewal theory: the rate at which services start with n in
//! the system is multiplied by the mean time that a service spends with k more.
//!
//! Sources: Neuts, Structured Stochastic Matrices of M/G/1 Type and Their Applications, 1989; Ramaswami, "A stable
//! recursion for the steady state vector in Markov chains of M/G/1 type", Stochastic Models 4, 1988.

use crate::markov::vector::{add_scaled, drop_below, flush, normalize, scale, sum};
use crate::markov::{Inverse, LevelChain, LevelSolver, Matrix, Move, Target};
use crate::traffic::Map;
use std::ops::Range;

/// With a cut, a transition is dropped if the chain takes it this many times less often than the cut.
const CUT_MARGIN: f64 = 100.0;
/// A transition with a higher probability is kept, however rare its phase is.
const MOST_DROPPED: f64 = 1e-9;

/// The blocks of the services that start with certain numbers in the system. Both lists go by the number of arrivals.
pub struct ServiceBlocks {
    /// A(k): the probability of k arrivals, from the phase at the start to the phase at the end.
    pub at_end: Vec<Matrix>,
    /// The mean time spent in each phase with k arrivals so far, from the phase at the start.
    pub dwell: Vec<Matrix>,
    pub starts: Range<usize>,
}

/// The stationary distribution of one server's queue at an arbitrary time.
pub struct Occupancy {
    /// The probability of each number in the system (rows) with each arrival phase (columns).
    pub joint: Matrix,
    /// The probability of a full system is too small for double precision.
    pub top_underflows: bool,
}

impl Occupancy {
    /// The rate of arrivals that find each number in the system.
    pub fn found(&self, arrivals: &Map) -> Vec<f64> {
        self.joint.mat_vec(&arrivals.rates)
    }
}

pub struct EmbeddedSolution {
    pub occupancy: Occupancy,
    /// The distribution of the number that a departure leaves behind.
    pub left_by_departure: Vec<f64>,
    /// The rate of services that start with each number in the system (rows) in each arrival phase (columns).
    pub start_rates: Matrix,
}

/// Blocks by number of arrivals, and their sums from each number on.
struct BlocksByCount {
    exactly: Vec<Matrix>,
    at_least: Vec<Matrix>,
}

impl BlocksByCount {
    /// With a G matrix, each further arrival in a sum brings a factor G. The sums go by Horner's rule.
    fn new(exactly: Vec<Matrix>, g: Option<&Matrix>) -> Self {
        let mut at_least = exactly.clone();
        for count in (1..exactly.len()).rev() {
            let (lower, higher) = at_least.split_at_mut(count);
            let target = lower[count - 1].entries_mut();
            match g {
                Some(g) => g.add_vec_mat(target, higher[0].entries()),
                None => add_scaled(target, 1.0, higher[0].entries()),
            }
        }
        Self { exactly, at_least }
    }

    /// Each number of arrivals that is accepted when there is room for `room`, with its block.
    fn within(&self, room: usize) -> impl Iterator<Item = (usize, &Matrix)> {
        self.exactly.iter().take(room).chain(self.at_least.get(room)).enumerate()
    }
}

/// Levels that share their blocks A(k).
struct LevelRange {
    levels: Range<usize>,
    blocks: BlocksByCount,
}

struct DepartureChain {
    capacity: usize,
    /// For each phase, the probability below which transitions out of it are dropped. It is empty without a cut.
    floors: Vec<f64>,
    /// B(k), the blocks of level 0.
    after_idle: BlocksByCount,
    ranges: Vec<LevelRange>,
}

impl LevelChain for DepartureChain {
    fn levels(&self) -> usize {
        self.capacity
    }

    fn phases(&self) -> usize {
        self.after_idle.exactly[0].rows()
    }

    fn floors(&self) -> &[f64] {
        &self.floors
    }

    fn period(&self, level: usize) -> Option<usize> {
        let repeats_in = |range: &LevelRange| {
            let is_clear_of_capacity = level + 1 + range.blocks.exactly.len() <= self.capacity;
            range.levels.contains(&level) && range.levels.contains(&(level + 1)) && is_clear_of_capacity
        };
        self.ranges.iter().any(repeats_in).then_some(1)
    }

    fn moves<'a>(&'a self, level: usize, moves: &mut Vec<Move<'a>>) {
        let range = self.ranges.iter().find(|range| range.levels.contains(&level));
        let blocks = range.map_or(&self.after_idle, |range| &range.blocks);
        let at_start = level.max(1);
        let to_move = |(count, block)| Move { target: Target::Level(at_start - 1 + count), scale: 1.0, block };
        moves.extend(blocks.within(self.capacity - at_start).map(to_move));
    }
}

/// Solves the queue whose services have the blocks `services`. The first of those is the one that ends an idle period.
///
/// Arrivals past `capacity` are lost, unless the G matrix `g` of an unlimited queue is given. Transitions that the
/// chain takes in a share of its steps far below `cut` are left out.
pub fn solve(
    arrivals: &Map,
    mut services: Vec<ServiceBlocks>,
    capacity: usize,
    g: Option<&Matrix>,
    cut: f64,
) -> EmbeddedSolution {
    let floors = if cut > 0.0 { drop_rare_transitions(arrivals, &mut services, cut) } else { Vec::new() };
    // (-D0)⁻¹ holds the mean times in the phases of an idle period, and (-D0)⁻¹ D1 the phase in which it ends.
    let idle_times = Inverse::new(&arrivals.d0, &arrivals.rates);
    let idle_end = idle_times.times(&arrivals.d1);
    let after_idle = BlocksByCount::new(services[0].at_end.iter().map(|block| idle_end.times(block)).collect(), g);
    let take_range = |service: &mut ServiceBlocks| LevelRange {
        levels: service.starts.clone(),
        blocks: BlocksByCount::new(std::mem::take(&mut service.at_end), g),
    };
    let ranges = services.iter_mut().map(take_range).collect();
    let stationary =
        LevelSolver::new(&DepartureChain { capacity, floors, after_idle, ranges }).stationary(&arrivals.stationary);
    let at_departures = stationary.mass;

    // Until they are divided by the mean time between departures, these two are amounts per departure.
    let phases = arrivals.phases();
    let mut start_rates = Matrix::zeros(capacity + 1, phases);
    start_rates.entries_mut()[phases..capacity * phases].copy_from_slice(&at_departures.entries()[phases..]);
    idle_end.add_vec_mat(start_rates.row_mut(1), at_departures.row(0));
    let mut joint = Matrix::zeros(capacity + 1, phases);
    joint.row_mut(0).copy_from_slice(&idle_times.vec_mat(at_departures.row(0)));
    for service in services {
        add_dwell(&mut joint, &start_rates, &BlocksByCount::new(service.dwell, None), service.starts);
    }
    let mean_interdeparture_time = normalize(joint.entries_mut());
    flush(joint.entries_mut());
    scale(start_rates.entries_mut(), 1.0 / mean_interdeparture_time);
    EmbeddedSolution {
        occupancy: Occupancy { joint, top_underflows: stationary.top_underflows },
        left_by_departure: (0..capacity).map(|level| sum(at_departures.row(level))).collect(),
        start_rates,
    }
}

/// Thins out the blocks A(k), and returns the floor that was used for each phase.
fn drop_rare_transitions(arrivals: &Map, services: &mut [ServiceBlocks], cut: f64) -> Vec<f64> {
    let floor = |phase_probability: &f64| (cut / CUT_MARGIN / phase_probability).min(MOST_DROPPED);
    let floors: Vec<f64> = arrivals.stationary.iter().map(floor).collect();
    for service in services {
        for block in &mut service.at_end {
            drop_below(block.entries_mut(), &floors);
        }
        let last_used = service.at_end.iter().rposition(|block| sum(block.entries()) > 0.0).unwrap_or(0);
        service.at_end.truncate(last_used + 1);
    }
    floors
}

/// Adds to `joint` the time that is spent at each number in the system by the services that begin with one of `starts`.
fn add_dwell(joint: &mut Matrix, start_rates: &Matrix, dwell: &BlocksByCount, starts: Range<usize>) {
    let capacity = joint.rows() - 1;
    let phases = joint.columns();
    for (count, block) in dwell.exactly.iter().enumerate() {
        // All the starts that stay below the capacity after `count` arrivals go into one product.
        let end = starts.end.min(capacity.saturating_sub(count));
        if starts.start < end {
            let rows = &start_rates.entries()[starts.start * phases..end * phases];
            block.add_vec_mat(&mut joint.entries_mut()[(starts.start + count) * phases..][..rows.len()], rows);
        }
        if let Some(filling_start) = capacity.checked_sub(count).filter(|start| starts.contains(start)) {
            dwell.at_least[count].add_vec_mat(joint.row_mut(capacity), start_rates.row(filling_start));
        }
    }
}
