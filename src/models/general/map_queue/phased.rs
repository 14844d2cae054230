//! Phase-type service: a quasi-birth-death chain on the number in the system, with both phases.
//!
//! An idle server keeps the phase in which its next service will start, so that every level has the same phases.

use super::Occupancy;
use crate::markov::vector::{add_scaled, sum};
use crate::markov::{LevelChain, LevelSolver, Matrix, Move, Target};
use crate::queue::Cost;
use crate::traffic::{Map, PhaseType};

struct Chain {
    places: usize,
    arrive: Matrix,
    depart: Matrix,
    idle: Matrix,
    busy: Matrix,
}

impl LevelChain for Chain {
    fn levels(&self) -> usize {
        self.places + 1
    }

    fn phases(&self) -> usize {
        self.arrive.rows()
    }

    fn period(&self, level: usize) -> Option<usize> {
        (level > 0 && level + 1 < self.places).then_some(1)
    }

    fn moves<'a>(&'a self, level: usize, moves: &mut Vec<Move<'a>>) {
        let mut add = |to: usize, block| moves.push(Move { target: Target::Level(to), scale: 1.0, block });
        if level > 0 {
            add(level - 1, &self.depart);
        }
        add(level, if level > 0 { &self.busy } else { &self.idle });
        add((level + 1).min(self.places), &self.arrive);
    }
}

pub fn cost(arrivals: &Map, service: &PhaseType, places: usize) -> Cost {
    let (phases, levels) = ((arrivals.phases() * service.phases()) as f64, places as f64 + 1.0);
    let field = if phases * phases < levels {
        "/capacity"
    } else if arrivals.phases() > service.phases() {
        "/arrivals"
    } else {
        "/service"
    };
    Cost::of(field)
        .holds("the factors of each level", levels * phases * (2.0 * phases + 8.0))
        .holds("the blocks of the chain", 10.0 * phases * phases)
        .does("eliminating the levels", levels * (2.5 * phases.powi(3) + 300.0))
}

/// The occupancy, and the mass by number in the system and by `arrival phase * service phases + service phase`.
pub fn solve(arrivals: &Map, service: &PhaseType, places: usize) -> (Occupancy, Matrix) {
    let (same_arrival, same_service) = (Matrix::identity(arrivals.phases()), Matrix::identity(service.phases()));
    let idle = arrivals.d0.kronecker(&same_service);
    let mut busy = same_arrival.kronecker(&service.moves);
    add_scaled(busy.entries_mut(), 1.0, idle.entries());
    let chain = Chain {
        places,
        arrive: arrivals.d1.kronecker(&same_service),
        depart: same_arrival.kronecker(&service.restarts()),
        idle,
        busy,
    };
    let start = Matrix::from_rows(&[&arrivals.stationary]).kronecker(&Matrix::from_rows(&[&service.start]));
    let stationary = LevelSolver::new(&chain).stationary(start.entries());
    let in_phase =
        |count: usize, phase: usize| sum(&stationary.mass.row(count)[phase * service.phases()..][..service.phases()]);
    let time = Matrix::from_fn(places + 1, arrivals.phases(), in_phase);
    (Occupancy { time, top_underflows: stationary.top_underflows }, stationary.mass)
}
