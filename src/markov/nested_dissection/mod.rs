//! The stationary vector of a large sparse chain, by elimination without subtraction in nested-dissection order.
//!
//! The states have coordinates. A cut across one of them splits the chain in two, each half is split again, and the
//! cuts are eliminated last (George, SIAM Journal on Numerical Analysis 10, 1973). A grid of n by n states then takes
//! about 20 n³ operations, where a band takes n⁴. Each cut is a dense *front*, whose pivots are sums as in `elimination`.

mod multifrontal;
mod ordering;

use super::Sparse;
use std::ops::Range;

/// States that are eliminated together, as places in the order.
struct Front {
    pivots: Range<usize>,
    /// The later states that they are joined to once all earlier ones are gone, in order.
    boundary: Vec<u32>,
    /// How many of the fronts before it hand their remains to this one.
    children: usize,
}

pub struct Dissection {
    /// The moves out of each state and into it. No state moves to itself.
    moves: [Sparse; 2],
    /// `dimensions` numbers for each state.
    coordinates: Vec<i32>,
    dimensions: usize,
    /// The state at each place, and the place of each state.
    order: Vec<u32>,
    places: Vec<u32>,
    fronts: Vec<Front>,
}

impl Dissection {
    /// For an irreducible chain of rates or probabilities. The state `last` is eliminated last, and may be joined to any.
    pub fn new(chain: Sparse, coordinates: Vec<i32>, dimensions: usize, last: usize) -> Self {
        let entering = chain.transposed();
        let mut plan = Self {
            moves: [chain, entering],
            coordinates,
            dimensions,
            order: Vec::new(),
            places: Vec::new(),
            fronts: Vec::new(),
        };
        plan.arrange(last);
        plan
    }

    fn sizes(&self) -> impl Iterator<Item = (f64, f64)> {
        self.fronts.iter().map(|front| (front.pivots.len() as f64, front.boundary.len() as f64))
    }

    pub fn operations(&self) -> f64 {
        self.sizes().map(|(p, b)| p * (p * p / 3.0 + p * b + b * b) + 12.0 * (p + b) * (p + b) + 3000.0).sum()
    }

    /// The numbers that are held at once.
    pub fn numbers(&self) -> f64 {
        let largest = self.sizes().map(|(p, b)| p + b).fold(0.0, f64::max);
        self.stored() as f64 + 3.0 * largest * largest + 10.0 * self.order.len() as f64
    }

    /// `None` if some state all but never gets back to the last one: with a chance below 1e-290.
    pub fn stationary(&self) -> Option<Vec<f64>> {
        let (shares, is_sound) = self.solve();
        is_sound.then_some(shares)
    }

    /// The same, but tries again with the likeliest state last. `None` then means that the chain has two such deep wells.
    pub fn stationary_from_any(&mut self) -> Option<Vec<f64>> {
        let (shares, is_sound) = self.solve();
        if is_sound {
            return Some(shares);
        }
        self.arrange((0..shares.len()).max_by(|&a, &b| shares[a].total_cmp(&shares[b]))?);
        self.stationary()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::markov::{Matrix, stationary};

    #[test]
    fn a_grid_with_long_jumps_gives_what_dense_elimination_does() {
        let (width, height) = (23, 17);
        let place = |state: usize| [(state % width) as i32, (state / width) as i32];
        let dense = Matrix::from_fn(width * height, width * height, |from, to| match (place(from), place(to)) {
            _ if from == to => 0.0,
            ([x, y], [u, v]) if (u - x, v - y) == (1, 0) => 1e-7,
            ([x, y], [u, v]) if (u - x, v - y) == (-1, 1) || (u - x, v - y) == (0, -1) || (u - x, v - y) == (-3, 0) => {
                1.0 + f64::from(x)
            }
            ([x, y], [u, v]) => f64::from(u == x && v == 0 && y % 5 == 0) + 1e-9 * f64::from(u == x && v == y + 1),
        });
        for last in [0, 200] {
            let found =
                Dissection::new(Sparse::from_dense(&dense), (0..width * height).flat_map(place).collect(), 2, last)
                    .stationary()
                    .unwrap();
            assert!(
                found.iter().zip(stationary(&dense)).all(|(own, right)| (own - right).abs() <= 1e-12 * right + 1e-290)
            );
        }
    }
}
