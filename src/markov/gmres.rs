//! One cycle of restarted GMRES (generalized minimal residual), for a linear system `A x = b`.
//!
//! Arnoldi's process, with modified Gram-Schmidt, builds an orthonormal `basis` of the Krylov space spanned by `b`,
//! `A b`, `A² b`, ... In that basis `A` is a Hessenberg matrix, and the `x` in that space that minimizes `|b - A x|`
//! solves a small least-squares problem. Givens rotations keep that problem triangular as it grows, and give the
//! residual's norm at each step for free. To restart, call again with the residual as `b`, and add the solutions.
//!
//! GMRES subtracts, and controls only a norm of the residual. Callers that need small entries of `x` to be accurate
//! scale the system first.
//!
//! Source: Saad and Schultz, "GMRES: a generalized minimal residual algorithm for solving nonsymmetric linear systems",
//! SIAM Journal on Scientific and Statistical Computing 7, 1986.

use super::quad::Quad;
use super::vector::{add_scaled, dot, scale};
use nalgebra::linalg::givens::GivensRotation;
use nalgebra::{DMatrix, DVector, Vector2};

/// A length below this, beside basis vectors of length 1, is rounding error: Arnoldi's process has broken down.
/// It assumes that `A` has a norm near 1.
const BREAKDOWN: f64 = 1e-14;

pub struct Cycle {
    pub solution: Vec<f64>,
    pub residual_norm: f64,
}

/// The Euclidean norm.
pub fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// One step of modified Gram-Schmidt: subtracts `component * unit` from `vector`, and in the same pass finds the
/// result's component along `next_unit`. It is never inlined, since a browser optimizes a function only between calls.
#[inline(never)]
fn remove_component(vector: &mut [f64], component: f64, unit: &[f64], next_unit: &[f64]) -> f64 {
    let (quads, rest) = vector.as_chunks_mut();
    let (unit, unit_rest) = unit.as_chunks();
    let (next_unit, next_unit_rest) = next_unit.as_chunks();
    // Equal lengths let the compiler drop the bounds checks.
    let unit = &unit[..quads.len()];
    let next_unit = &next_unit[..quads.len()];
    let mut sums = Quad::all(0.0);
    for index in 0..quads.len() {
        let remainder = Quad::new(&quads[index]).plus(-component, &unit[index]);
        sums = sums + remainder * Quad::new(&next_unit[index]);
        quads[index] = remainder.values();
    }
    add_scaled(rest, -component, unit_rest);
    sums.sum() + dot(rest, next_unit_rest)
}

/// Approximates `x` in `A x = b` from a first guess of zero, until the residual's norm is at most `target`, `steps`
/// products have been made, or Arnoldi's process breaks down.
///
/// `apply` multiplies a vector by `A`. It is also given the residual's present norm, so that it may be inexact.
pub fn cycle(mut apply: impl FnMut(&[f64], f64) -> Vec<f64>, mut b: Vec<f64>, steps: usize, target: f64) -> Cycle {
    let initial_norm = norm(&b);
    let mut solution = vec![0.0; b.len()];
    if initial_norm == 0.0 {
        return Cycle { solution, residual_norm: 0.0 };
    }
    scale(&mut b, 1.0 / initial_norm);
    let mut basis = vec![b];
    // The Hessenberg matrix is rotated into `upper` as it grows, and the right-hand side with it.
    let mut upper = DMatrix::zeros(steps + 1, steps);
    let mut right = DVector::zeros(steps + 1);
    right[0] = initial_norm;
    let mut rotations: Vec<GivensRotation<f64>> = Vec::new();
    for step in 0..steps {
        let mut next = apply(&basis[step], f64::abs(right[step]));
        // The first call removes nothing, and only finds the first component.
        let mut component = remove_component(&mut next, 0.0, &basis[0], &basis[0]);
        for (row, unit) in basis.iter().enumerate() {
            upper[(row, step)] = component;
            component = remove_component(&mut next, component, unit, basis.get(row + 1).unwrap_or(unit));
        }
        let length = norm(&next);

        for (row, rotation) in rotations.iter().enumerate() {
            rotation.rotate(&mut upper.fixed_view_mut::<2, 1>(row, step));
        }
        let (rotation, diagonal) = GivensRotation::cancel_y(&Vector2::new(upper[(step, step)], length))
            .unwrap_or((GivensRotation::identity(), upper[(step, step)]));
        // When `x` is a stationary vector, `A` is singular, and rounding can lead the basis into its null space.
        if diagonal.abs() < BREAKDOWN {
            break;
        }
        upper[(step, step)] = diagonal;
        rotation.rotate(&mut right.fixed_rows_mut::<2>(step));
        rotations.push(rotation);

        if right[step + 1].abs() <= target || length < BREAKDOWN {
            break;
        }
        scale(&mut next, 1.0 / length);
        basis.push(next);
    }
    let done = rotations.len();
    let coefficients = upper.view((0, 0), (done, done)).solve_upper_triangular_unchecked(&right.rows(0, done));
    for (&coefficient, unit) in coefficients.iter().zip(&basis) {
        add_scaled(&mut solution, coefficient, unit);
    }
    Cycle { solution, residual_norm: right[done].abs() }
}
