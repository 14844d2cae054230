//! The stationary distribution and the closed classes of a small dense chain, by GTH elimination (see `gth`).
//!
//! The chain is given by transition probabilities or by rates, and its diagonal is ignored. It may be periodic.

use super::vector::normalize;
use super::{Inverse, Matrix};

/// The stationary vector of the first closed class. Transient states get zero.
pub fn stationary(moves: &Matrix) -> Vec<f64> {
    let inverse = Inverse::new(moves, &vec![0.0; moves.rows()]);
    // With no exit, some state is a root.
    let root = inverse.roots().first().copied().unwrap_or(0);
    let mut vector = inverse.factors().stationary_weights(root);
    normalize(&mut vector);
    vector
}

/// The states of each closed communicating class, in increasing order.
pub fn closed_classes(moves: &Matrix) -> Vec<Vec<usize>> {
    let roots = Inverse::new(moves, &vec![0.0; moves.rows()]).roots();
    roots.into_iter().map(|root| reachable_from(moves, root)).collect()
}

fn reachable_from(moves: &Matrix, start: usize) -> Vec<usize> {
    let mut is_reached = vec![false; moves.rows()];
    is_reached[start] = true;
    let mut unexplored = vec![start];
    while let Some(state) = unexplored.pop() {
        for (next, &weight) in moves.row(state).iter().enumerate() {
            if weight > 0.0 && !is_reached[next] {
                is_reached[next] = true;
                unexplored.push(next);
            }
        }
    }
    (0..moves.rows()).filter(|&state| is_reached[state]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_behind_a_transient_state_is_uniform() {
        let moves = Matrix::from_fn(5, 5, |from, to| f64::from(to == from % 4 + 1));
        assert_eq!(stationary(&moves), [0.0, 0.25, 0.25, 0.25, 0.25]);
        assert_eq!(closed_classes(&moves), [[1, 2, 3, 4]]);
    }

    #[test]
    fn the_identity_has_a_class_for_each_state() {
        assert_eq!(closed_classes(&Matrix::identity(3)), [[0], [1], [2]]);
    }

    #[test]
    fn steep_chains_keep_relative_accuracy_in_both_directions() {
        for (up, down, rare) in [(1e-10, 1.0, 20), (1.0, 1e-10, 39)] {
            let rate = |from: usize, to: usize| {
                if to == from + 1 {
                    up
                } else if to + 1 == from {
                    down
                } else {
                    0.0
                }
            };
            let vector = stationary(&Matrix::from_fn(60, 60, rate));
            assert!((vector[rare] / (1e-200 * (1.0 - 1e-10)) - 1.0).abs() < 1e-13, "{}", vector[rare]);
        }
    }
}
