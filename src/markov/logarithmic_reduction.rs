//! The phase in which a stable quasi-birth-death chain first falls by one level.
//!
//! Logarithmic reduction (Latouche and Ramaswami, Journal of Applied Probability 30, 1993) looks at every second level,
//! then every fourth, and so on. With each pivot a sum of the ways out, it subtracts nothing.

use super::vector::{add_scaled, flush};
use super::{Inverse, Matrix};

/// The blocks hold the rates of going up, of moving within a level, and of going down.
pub fn g_matrix(up: &Matrix, within: &Matrix, down: &Matrix) -> Matrix {
    let leave = |up: &Matrix, within: &Matrix, down: &Matrix| {
        let exit: Vec<f64> = up.row_sums().iter().zip(down.row_sums()).map(|(up, down)| up + down).collect();
        let inverse = Inverse::new(within, &exit);
        [up, down].map(|block| {
            let mut chances = inverse.times(block);
            // A product of two of these must not be subnormal.
            chances.entries_mut().iter_mut().for_each(|chance| *chance *= f64::from(*chance > 1e-150));
            chances
        })
    };
    let [mut up, mut down] = leave(up, within, down);
    let (mut descent, mut climbed) = (down.clone(), up.clone());
    for _ in 0..64 {
        if climbed.entries().iter().all(|&chance| chance < 1e-30) {
            break;
        }
        let mut back = up.times(&down);
        up.add_vec_mat(back.entries_mut(), down.entries());
        [up, down] = leave(&up.times(&up), &back, &down.times(&down));
        add_scaled(descent.entries_mut(), 1.0, climbed.times(&down).entries());
        climbed = climbed.times(&up);
        flush(climbed.entries_mut());
    }
    descent
}
