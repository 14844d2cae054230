//! The G matrix of a positive recurrent quasi-birth-death process (QBD), by logarithmic reduction.
//!
//! `G[i][j]` is the probability that the process, started in phase `i`, first reaches the level below in phase `j`.
//! With `up` and `down` the blocks of the jump chain of level changes, it is the minimal non-negative solution of
//! `G = down + up G²`. Watching the process only on every second level gives another QBD, with the blocks
//!
//! ```text
//! up'   = (I - up down - down up)^-1 up²
//! down' = (I - up down - down up)^-1 down²
//! ```
//!
//! and repeating this gives `G = down + up down' + up up' down'' + ...`. Each term doubles the number of levels that
//! are accounted for, so convergence is quadratic. The inverses come from GTH elimination, and nothing is subtracted.
//!
//! Source: Latouche and Ramaswami, "A logarithmic reduction algorithm for quasi-birth-death processes", Journal of
//! Applied Probability 30, 1993.

use super::vector::{add_scaled, flush};
use super::{Inverse, Matrix};

/// This many reductions account for 2^64 levels.
const MOST_REDUCTIONS: usize = 64;
/// The series ends once the probability of climbing past the levels accounted for is below this.
const NEGLIGIBLE_CLIMB: f64 = 1e-30;
/// Smaller probabilities are set to zero, so that a product of two is never subnormal.
const SMALLEST_FACTOR: f64 = 1e-150;

/// The probabilities that the next change of level is up or down, from phase to phase.
struct JumpChain {
    up: Matrix,
    down: Matrix,
}

impl JumpChain {
    fn new(up: &Matrix, within: &Matrix, down: &Matrix) -> Self {
        let exit: Vec<f64> = up.row_sums().iter().zip(down.row_sums()).map(|(up, down)| up + down).collect();
        let inverse = Inverse::new(within, &exit);
        let leaving_by = |block: &Matrix| {
            let mut probabilities = inverse.times(block);
            for probability in probabilities.entries_mut() {
                *probability *= f64::from(*probability > SMALLEST_FACTOR);
            }
            probabilities
        };
        Self { up: leaving_by(up), down: leaving_by(down) }
    }

    /// The chain censored to every second level.
    fn reduced(&self) -> Self {
        let Self { up, down } = self;
        // Two jumps return to the same level by `up down + down up`.
        let mut within = up.times(down);
        up.add_vec_mat(within.entries_mut(), down.entries());
        Self::new(&up.times(up), &within, &down.times(down))
    }
}

/// The G matrix, from the rates of going up a level, of moving within one, and of going down. The diagonal of `within`
/// is ignored.
pub fn g_matrix(up: &Matrix, within: &Matrix, down: &Matrix) -> Matrix {
    let mut jumps = JumpChain::new(up, within, down);
    let mut g = jumps.down.clone();
    // The product `up up' up'' ...` so far.
    let mut climbed = jumps.up.clone();
    for _ in 0..MOST_REDUCTIONS {
        if climbed.entries().iter().all(|&probability| probability < NEGLIGIBLE_CLIMB) {
            break;
        }
        jumps = jumps.reduced();
        add_scaled(g.entries_mut(), 1.0, climbed.times(&jumps.down).entries());
        climbed = climbed.times(&jumps.up);
        flush(climbed.entries_mut());
    }
    g
}
