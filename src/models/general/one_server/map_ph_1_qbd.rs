//! MAP/PH/1/K as a finite quasi-birth-death (QBD) process.
//!
//! The level is the number in the system, and the phase pairs the arrival phase with the service phase. For arrivals
//! (D0, D1) and a service (β, S) with completion rates s, the blocks are D1 ⊗ I upwards, D0 ⊕ S within a level and
//! I ⊗ s β downwards (Neuts, Matrix-Geometric Solutions in Stochastic Models, 1981). An idle server keeps the phase in
//! which its next service will start, so that every level has the same phases.
//!
//! The chain is finite, so it is solved by block elimination of its levels and not in matrix-geometric form.

use crate::markov::vector::{add_scaled, dot, sum};
use crate::markov::{LevelChain, LevelSolver, Matrix, Move, Target};
use crate::models::general::embedded_chain::Occupancy;
use crate::queue::Cost;
use crate::traffic::{Map, PhaseType};

/// Eliminating a level takes this many products of blocks, and this many operations besides.
const PRODUCTS_PER_LEVEL: f64 = 2.5;
const LEVEL_OVERHEAD: f64 = 300.0;
/// Each level keeps two blocks and this many vectors.
const VECTORS_PER_LEVEL: f64 = 8.0;
/// The chain's own blocks, with the solver's working copies.
const WORKING_BLOCKS: f64 = 10.0;

struct Qbd {
    capacity: usize,
    up: Matrix,
    down: Matrix,
    within_idle: Matrix,
    within_busy: Matrix,
}

impl LevelChain for Qbd {
    fn levels(&self) -> usize {
        self.capacity + 1
    }

    fn phases(&self) -> usize {
        self.up.rows()
    }

    fn period(&self, level: usize) -> Option<usize> {
        (level > 0 && level + 1 < self.capacity).then_some(1)
    }

    fn moves<'a>(&'a self, level: usize, moves: &mut Vec<Move<'a>>) {
        let mut add = |to: usize, block| moves.push(Move { target: Target::Level(to), scale: 1.0, block });
        if level > 0 {
            add(level - 1, &self.down);
        }
        add(level, if level > 0 { &self.within_busy } else { &self.within_idle });
        // An arrival that is lost still changes the phase.
        add((level + 1).min(self.capacity), &self.up);
    }
}

pub struct QbdSolution {
    pub occupancy: Occupancy,
    /// A row for each number in the system, and a column for each `arrival phase * service phases + service phase`.
    stationary: Matrix,
}

impl QbdSolution {
    /// The rate of accepted arrivals that find each number in the system (rows) and each service phase (columns).
    pub fn found_by_service_phase(&self, arrivals: &Map) -> Matrix {
        let capacity = self.stationary.rows() - 1;
        let service_phases = self.stationary.columns() / arrivals.phases();
        Matrix::from_fn(capacity, service_phases, |present, service_phase| {
            let states = &self.stationary.row(present)[service_phase..];
            let by_arrival_phase: Vec<f64> = states.iter().step_by(service_phases).copied().collect();
            dot(&by_arrival_phase, &arrivals.rates)
        })
    }
}

pub fn cost(arrivals: &Map, service: &PhaseType, capacity: usize) -> Cost {
    let phases = (arrivals.phases() * service.phases()) as f64;
    let levels = capacity as f64 + 1.0;
    let field = if phases * phases < levels {
        "/capacity"
    } else if arrivals.phases() > service.phases() {
        "/arrivals"
    } else {
        "/service"
    };
    Cost::of(field)
        .holds("the factors of each level", levels * phases * (2.0 * phases + VECTORS_PER_LEVEL))
        .holds("the blocks of the chain", WORKING_BLOCKS * phases * phases)
        .does("eliminating the levels", levels * (PRODUCTS_PER_LEVEL * phases.powi(3) + LEVEL_OVERHEAD))
}

pub fn solve(arrivals: &Map, service: &PhaseType, capacity: usize) -> QbdSolution {
    let arrival_identity = Matrix::identity(arrivals.phases());
    let service_identity = Matrix::identity(service.phases());
    let within_idle = arrivals.d0.kronecker(&service_identity);
    let mut within_busy = arrival_identity.kronecker(&service.moves);
    add_scaled(within_busy.entries_mut(), 1.0, within_idle.entries());
    let chain = Qbd {
        capacity,
        up: arrivals.d1.kronecker(&service_identity),
        down: arrival_identity.kronecker(&service.restarts()),
        within_idle,
        within_busy,
    };
    let start = Matrix::from_rows(&[&arrivals.stationary]).kronecker(&Matrix::from_rows(&[&service.start]));
    let stationary = LevelSolver::new(&chain).stationary(start.entries());
    let joint = Matrix::from_fn(capacity + 1, arrivals.phases(), |present, arrival_phase| {
        sum(&stationary.mass.row(present)[arrival_phase * service.phases()..][..service.phases()])
    });
    QbdSolution {
        occupancy: Occupancy { joint, top_underflows: stationary.top_underflows },
        stationary: stationary.mass,
    }
}
