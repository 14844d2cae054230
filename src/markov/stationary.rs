//! The long-run behaviour of a small dense chain, given by probabilities or by rates. Periodic chains need no care.

use super::vector::normalize;
use super::{Inverse, Matrix};

/// The stationary vector of the first closed class. Transient states get zero.
pub fn stationary(moves: &Matrix) -> Vec<f64> {
    let inverse = Inverse::new(moves, &vec![0.0; moves.rows()]);
    // With no exit, some state is a root.
    let mut vector = inverse.factors().cycle(inverse.roots().first().copied().unwrap_or(0));
    normalize(&mut vector);
    vector
}

/// The states of each closed class, in order.
pub fn closed_classes(moves: &Matrix) -> Vec<Vec<usize>> {
    let size = moves.rows();
    let reached_from = |root: usize| {
        let mut reached = vec![false; size];
        reached[root] = true;
        let mut open = vec![root];
        while let Some(state) = open.pop() {
            for (next, &weight) in moves.row(state).iter().enumerate() {
                if weight > 0.0 && !std::mem::replace(&mut reached[next], true) {
                    open.push(next);
                }
            }
        }
        (0..size).filter(|&state| reached[state]).collect()
    };
    Inverse::new(moves, &vec![0.0; size]).roots().into_iter().map(reached_from).collect()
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
