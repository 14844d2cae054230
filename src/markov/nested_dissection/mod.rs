//! The stationary distribution of a large sparse chain, by GTH elimination in nested-dissection order.
//!
//! The states have integer coordinates. A *separator* across one coordinate splits the chain into two parts with no
//! transition between them, each part is split again, and every separator is eliminated after its two parts. Fill-in
//! then stays within the separators, so a grid of n by n states takes about 20 n³ operations, where a banded solver
//! takes n⁴. `ordering` finds the separators. `multifrontal` eliminates each as a dense matrix, called a *front*, with
//! pivots that are sums as in `gth`. No probability involves a subtraction.
//!
//! Source: George, "Nested dissection of a regular finite element mesh", SIAM Journal on Numerical Analysis 10, 1973.

mod multifrontal;
mod ordering;

use super::Sparse;
use multifrontal::Solution;
use std::ops::Range;

// The cost model's overheads, in arithmetic operations. `scripts/bench` compares estimated with measured times.
/// Clearing, assembling and packing one entry of a front.
const OPERATIONS_PER_ENTRY: f64 = 12.0;
/// Setting up one front.
const OPERATIONS_PER_FRONT: f64 = 3000.0;
/// The memory for fronts that are held at once, as a multiple of the largest.
const FRONTS_HELD: f64 = 3.0;
/// The memory for the order and for the vectors of the back substitution.
const NUMBERS_PER_STATE: f64 = 10.0;

/// States that are eliminated together, and those that this affects. States are given as places in the order.
struct Front {
    pivots: Range<usize>,
    /// The later states that the pivots are joined to once all earlier states are eliminated, in increasing order.
    boundary: Vec<u32>,
    /// The number of earlier fronts that pass their update matrices to this one.
    children: usize,
}

impl Front {
    fn size(&self) -> usize {
        self.pivots.len() + self.boundary.len()
    }

    fn operations(&self) -> f64 {
        let p = self.pivots.len() as f64;
        let b = self.boundary.len() as f64;
        let elimination = p * (p * p / 3.0 + p * b + b * b);
        elimination + OPERATIONS_PER_ENTRY * (p + b) * (p + b) + OPERATIONS_PER_FRONT
    }
}

/// The transitions out of each state and into it. No state has one to itself.
struct Graph {
    outgoing: Sparse,
    incoming: Sparse,
}

impl Graph {
    /// The states that `state` is joined to in either direction, some of them twice.
    fn neighbours(&self, state: usize) -> impl Iterator<Item = usize> {
        self.outgoing.columns(state).iter().chain(self.incoming.columns(state)).map(|&other| other as usize)
    }
}

/// A chain with its order of elimination, whose cost is known before it is solved.
pub struct Dissection {
    graph: Graph,
    /// `dimensions` numbers for each state.
    coordinates: Vec<i32>,
    dimensions: usize,
    /// The state at each place in the order of elimination.
    order: Vec<u32>,
    /// The place of each state.
    places: Vec<u32>,
    /// In the order of elimination, so children come before their parent.
    fronts: Vec<Front>,
}

impl Dissection {
    /// Orders an irreducible chain of rates or probabilities, without self-loops. The state `last` is never eliminated,
    /// so it may be joined to any other at little cost.
    pub fn new(chain: Sparse, coordinates: Vec<i32>, dimensions: usize, last: usize) -> Self {
        let graph = Graph { incoming: chain.transposed(), outgoing: chain };
        let mut dissection =
            Self { graph, coordinates, dimensions, order: Vec::new(), places: Vec::new(), fronts: Vec::new() };
        dissection.arrange(last);
        dissection
    }

    /// An estimate of the arithmetic operations of a solve.
    pub fn operations(&self) -> f64 {
        self.fronts.iter().map(Front::operations).sum()
    }

    /// An estimate of the numbers that a solve holds at once.
    pub fn numbers(&self) -> f64 {
        let largest = self.fronts.iter().map(|front| front.size() as f64).fold(0.0, f64::max);
        self.factor_entries() as f64 + FRONTS_HELD * largest * largest + NUMBERS_PER_STATE * self.order.len() as f64
    }

    /// The stationary distribution, or `None` if a pivot underflows. That happens when some state reaches the last one
    /// with a probability below 1e-290 before returning to itself.
    pub fn stationary(&self) -> Option<Vec<f64>> {
        let Solution { probabilities, pivots_are_sound } = self.solve();
        pivots_are_sound.then_some(probabilities)
    }

    /// Like [`Self::stationary`], but after an underflow it tries again with the likeliest state last. `None` then
    /// means that the chain has two regions that it all but never passes between.
    pub fn stationary_from_any(&mut self) -> Option<Vec<f64>> {
        let Solution { probabilities, pivots_are_sound } = self.solve();
        if pivots_are_sound {
            return Some(probabilities);
        }
        let likeliest = (0..probabilities.len()).max_by(|&a, &b| probabilities[a].total_cmp(&probabilities[b]))?;
        self.arrange(likeliest);
        self.stationary()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::markov::{Matrix, stationary};

    const WIDTH: usize = 23;
    const STATES: usize = WIDTH * 17;

    fn coordinates(state: usize) -> [i32; 2] {
        [(state % WIDTH) as i32, (state / WIDTH) as i32]
    }

    fn rate(from: usize, to: usize) -> f64 {
        let [x, y] = coordinates(from);
        let [u, v] = coordinates(to);
        match (u - x, v - y) {
            (0, 0) => 0.0,
            (1, 0) => 1e-7,
            (-1, 1) | (0, -1) | (-3, 0) => 1.0 + f64::from(x),
            (0, 1) => 1e-9,
            (0, _) if v == 0 && y % 5 == 0 => 1.0,
            _ => 0.0,
        }
    }

    #[test]
    fn a_grid_with_long_jumps_gives_what_dense_elimination_does() {
        let dense = Matrix::from_fn(STATES, STATES, rate);
        for last in [0, 200] {
            let grid = (0..STATES).flat_map(coordinates).collect();
            let found = Dissection::new(Sparse::from_dense(&dense), grid, 2, last).stationary().unwrap();
            for (found, expected) in found.iter().zip(stationary(&dense)) {
                assert!((found - expected).abs() <= 1e-12 * expected + 1e-290);
            }
        }
    }
}
