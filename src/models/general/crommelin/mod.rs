//! MAP/D/c with no limit, by Crommelin's method.
//!
//! Whoever is in service now has left one service time D later, and nobody else has. So if Q wait now and A arrive
//! within D, the system then holds N = Q + A, and the queue is max(Q + A - c, 0). Seen every D, the queue is a Markov
//! chain whose stationary distribution is also that at an arbitrary time. Grouping its lengths into levels of c makes
//! it a chain of M/G/1 type, which falls by at most one level. That is truncated far out and solved by elimination.
//!
//! Sources: Crommelin, "Delay probability formulae when the holding times are constant", Post Office Electrical
//! Engineers' Journal 25, 1932, for Poisson arrivals; Neuts, Structured Stochastic Matrices of M/G/1 Type and Their
//! Applications, 1989, for the grouping. The waiting time is in [`franx_wait`].

mod franx_wait;

use super::engine::{Engine, OutcomeProbabilities, Solution, SteadyState, wait_floor};
use super::service::{DeterministicService, Service};
use super::{General, tail_decay};
use crate::markov::vector::{SMALLEST, add_scaled, flush};
use crate::markov::{CountingChain, LevelChain, LevelSolver, Matrix, Move, PoissonWindow, Target, Window};
use crate::queue::Cost;
use crate::traffic::Map;
use franx_wait::FranxWait;

/// The products of blocks that uniformization takes before the squaring starts.
const UNIFORMIZED_PRODUCTS: f64 = 3e4;
/// The operations for a jump between levels besides its products.
const JUMP_OVERHEAD: f64 = 50.0;
/// The solver holds this many blocks besides those of the levels and the jumps, and this many vectors for each level.
const WORKING_BLOCKS: f64 = 6.0;
const VECTORS_PER_LEVEL: f64 = 10.0;
/// The numbers that the counts after one uniformized step take besides their entries.
const STEP_OVERHEAD: f64 = 10.0;

pub struct Crommelin<'a> {
    model: &'a General,
    arrivals: &'a Map,
    service_time: f64,
    /// The most arrivals in one service time whose probability double precision can hold.
    most_arrivals: f64,
    /// The model's servers, but at most `most_arrivals`, since more are never needed.
    servers: usize,
    levels: usize,
}

/// A state is a level, a queue length within that level, and an arrival phase.
struct QueueChain {
    levels: usize,
    /// Entry `j` goes `j - 1` levels up.
    jumps: Vec<Matrix>,
    /// What takes the place of `jumps[0]` at level 0, where it empties the queue.
    emptying: Matrix,
}

impl LevelChain for QueueChain {
    fn levels(&self) -> usize {
        self.levels
    }

    fn phases(&self) -> usize {
        self.emptying.rows()
    }

    fn period(&self, level: usize) -> Option<usize> {
        (level > 0 && level + self.jumps.len() < self.levels).then_some(1)
    }

    fn moves<'a>(&'a self, level: usize, moves: &mut Vec<Move<'a>>) {
        moves.extend(self.jumps.iter().enumerate().map(|(jump, block)| Move {
            target: Target::Level((level + jump).saturating_sub(1).min(self.levels - 1)),
            scale: 1.0,
            block: if level + jump == 0 { &self.emptying } else { block },
        }));
    }
}

impl<'a> Crommelin<'a> {
    pub fn new(model: &'a General, arrivals: &'a Map) -> Self {
        let service_time = model.service.mean();
        let (_, most_arrivals) = PoissonWindow::bounds(arrivals.peak_rate() * service_time, SMALLEST);
        let servers = model.servers.min(most_arrivals as usize);
        let service = Service::Deterministic(DeterministicService::constant(service_time));
        let tail = tail_decay::truncation_length(arrivals, None, &service, servers, model.answer_within);
        let longest_queue = model.horizon.saturating_sub(servers) + tail;
        Self { model, arrivals, service_time, most_arrivals, servers, levels: longest_queue / servers + 2 }
    }

    /// `counts` are the blocks for each number of arrivals in one service time.
    fn chain(&self, counts: &[Matrix]) -> QueueChain {
        let phases = self.arrivals.phases();
        let size = self.servers * phases;
        let jump_block = |jump: usize| {
            Matrix::from_fn(size, size, |from, to| {
                let count = (jump * self.servers + to / phases).checked_sub(from / phases);
                let block = count.and_then(|count| counts.get(count));
                block.map_or(0.0, |block| block[(from % phases, to % phases)])
            })
        };
        let longest_jump = (counts.len() - 1).div_ceil(self.servers).max(1);
        let jumps: Vec<Matrix> = (0..=longest_jump).map(jump_block).collect();
        // Every queue length that would be negative becomes 0, whose states are the first columns.
        let mut emptying = Matrix::zeros(size, size);
        for from in 0..size {
            for by_phase in jumps[0].row(from).chunks_exact(phases) {
                add_scaled(emptying.row_mut(from), 1.0, by_phase);
            }
        }
        QueueChain { levels: self.levels, jumps, emptying }
    }

    /// The uniformized steps of the arrivals in one service time that the wait has to follow.
    fn steps(&self) -> f64 {
        let (_, most) = PoissonWindow::bounds(self.arrivals.fastest() * self.service_time, wait_floor(self.model));
        most
    }
}

impl Engine for Crommelin<'_> {
    fn cost(&self) -> Cost {
        let phases = self.arrivals.phases() as f64;
        let levels = self.levels as f64;
        let size = self.servers as f64 * phases;
        let jumps = self.most_arrivals / self.servers as f64 + 2.0;
        let blocks = 2.0 * levels + jumps + WORKING_BLOCKS;
        let squarings = f64::from(CountingChain::squarings(self.arrivals.fastest(), self.service_time));
        let counting_products = UNIFORMIZED_PRODUCTS + squarings * self.most_arrivals.powi(2);
        Cost::of(if size * size > levels { "/servers" } else { "/arrivals" })
            .holds("the blocks of each level", blocks * size * size + VECTORS_PER_LEVEL * levels * size)
            .does("counting the arrivals in a service", counting_products * phases.powi(3))
            .does("eliminating the levels", levels * (jumps + 1.0) * (size.powi(3) + 3.0 * size * size + JUMP_OVERHEAD))
    }

    fn wait_cost(&self) -> Cost {
        let phases = self.arrivals.phases() as f64;
        let levels = self.levels as f64;
        // With Poisson arrivals every step is an arrival, so the count does not spread out.
        let width = if phases > 1.0 { self.most_arrivals } else { 1.0 };
        let counts = self.steps() * (phases * width + STEP_OVERHEAD);
        Cost::of("/arrivals")
            .holds("the arrivals after each step", counts + 2.0 * levels * self.steps())
            .does("counting arrivals within a service", counts * (phases + 2.0 * levels))
    }

    fn solve(&self) -> Solution<'_> {
        let arrivals = self.arrivals;
        let phases = arrivals.phases();
        let window = Window { cap: self.most_arrivals as usize, low_floor: SMALLEST, high_floor: SMALLEST };
        let counts = CountingChain::new(&arrivals.d0, &arrivals.d1, window).at(self.service_time).matrices();
        let mut start = arrivals.stationary.clone();
        start.resize(self.servers * phases, 0.0);
        let queue = LevelSolver::new(&self.chain(&counts)).stationary(&start).mass;
        // N = Q + A is a convolution. `joint` has a row for each N and a column for each arrival phase.
        let mut joint = Matrix::zeros(self.levels * self.servers + counts.len(), phases);
        for (count, block) in counts.iter().enumerate() {
            block.add_vec_mat(&mut joint.entries_mut()[count * phases..][..queue.entries().len()], queue.entries());
        }
        flush(joint.entries_mut());
        let outcomes = OutcomeProbabilities::of_arrivals(&joint.mat_vec(&arrivals.rates), self.model.servers);
        Solution {
            steady: SteadyState::from_weights(self.model, joint.row_sums(), outcomes),
            lateness: None,
            wait: Box::new(move || Box::new(FranxWait::new(self, queue.entries()))),
        }
    }
}
