//! One cycle of GMRES (Saad and Schultz, 1986), with modified Gram-Schmidt and Givens rotations.
//!
//! The long vectors go through our SIMD kernel, and the small least-squares problem is nalgebra's.

use super::quad::Quad;
use super::vector::{add_scaled, dot, scale};
use nalgebra::linalg::givens::GivensRotation;
use nalgebra::{DMatrix, DVector, Vector2};

pub fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// Takes `part` times `unit` out of `vector`, and in the same pass finds its part along the `next` unit.
/// A function of its own, since a browser optimizes only what it calls anew.
#[inline(never)]
fn remove_part(vector: &mut [f64], part: f64, unit: &[f64], next: &[f64]) -> f64 {
    let (whole, rest) = vector.as_chunks_mut();
    let ((unit, unit_rest), (next, next_rest)) = (unit.as_chunks(), next.as_chunks());
    let (unit, next, mut sums) = (&unit[..whole.len()], &next[..whole.len()], Quad::all(0.0));
    for at in 0..whole.len() {
        let left = Quad::new(&whole[at]).plus(-part, &unit[at]);
        (whole[at], sums) = (left.values(), sums + left * Quad::new(&next[at]));
    }
    add_scaled(rest, -part, unit_rest);
    sums.sum() + dot(rest, next_rest)
}

/// Approximates x in `A x = residual`, in at most `steps` products or until the residual's norm is below `target`.
/// `apply` is also told the norm that is left so far. Returns x and the norm that is left.
pub fn cycle(
    mut apply: impl FnMut(&[f64], f64) -> Vec<f64>,
    mut residual: Vec<f64>,
    steps: usize,
    target: f64,
) -> (Vec<f64>, f64) {
    let (start, mut solution) = (norm(&residual), vec![0.0; residual.len()]);
    if start == 0.0 {
        return (solution, 0.0);
    }
    scale(&mut residual, 1.0 / start);
    let mut basis = vec![residual];
    // The Hessenberg matrix is rotated into `upper` as it grows, and the right-hand side with it.
    let (mut upper, mut right) = (DMatrix::zeros(steps + 1, steps), DVector::zeros(steps + 1));
    right[0] = start;
    let mut rotations: Vec<GivensRotation<f64>> = Vec::new();
    for step in 0..steps {
        let mut next = apply(&basis[step], f64::abs(right[step]));
        let mut part = remove_part(&mut next, 0.0, &basis[0], &basis[0]);
        for (row, unit) in basis.iter().enumerate() {
            upper[(row, step)] = part;
            part = remove_part(&mut next, part, unit, basis.get(row + 1).unwrap_or(unit));
        }
        let length = norm(&next);
        for (row, rotation) in rotations.iter().enumerate() {
            rotation.rotate(&mut upper.fixed_view_mut::<2, 1>(row, step));
        }
        let (rotation, diagonal) = GivensRotation::cancel_y(&Vector2::new(upper[(step, step)], length))
            .unwrap_or((GivensRotation::identity(), upper[(step, step)]));
        // The operator is singular, and rounding can lead the basis into its null space.
        if diagonal.abs() < 1e-14 {
            break;
        }
        upper[(step, step)] = diagonal;
        rotation.rotate(&mut right.fixed_rows_mut::<2>(step));
        rotations.push(rotation);
        if right[step + 1].abs() <= target || length < 1e-14 {
            break;
        }
        scale(&mut next, 1.0 / length);
        basis.push(next);
    }
    let done = rotations.len();
    let weights = upper.view((0, 0), (done, done)).solve_upper_triangular_unchecked(&right.rows(0, done));
    weights.iter().zip(&basis).for_each(|(&weight, vector)| add_scaled(&mut solution, weight, vector));
    (solution, right[done].abs())
}
