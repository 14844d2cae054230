//! One cycle of GMRES (Saad and Schultz, 1986), with modified Gram-Schmidt and Givens rotations.

use super::vector::{add_scaled, dot, scale};

pub fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// Approximates x in `A x = residual`, in at most `steps` products or until the residual's norm is below `target`.
/// Returns x and the norm that is left.
pub fn cycle(
    mut apply: impl FnMut(&[f64]) -> Vec<f64>,
    mut residual: Vec<f64>,
    steps: usize,
    target: f64,
) -> (Vec<f64>, f64) {
    let mut right = vec![norm(&residual)];
    let mut solution = vec![0.0; residual.len()];
    if right[0] == 0.0 {
        return (solution, 0.0);
    }
    scale(&mut residual, 1.0 / right[0]);
    let mut basis = vec![residual];
    let (mut columns, mut rotations): (Vec<Vec<f64>>, Vec<(f64, f64)>) = (Vec::new(), Vec::new());
    for step in 0..steps {
        let mut next = apply(&basis[step]);
        let project = |vector: &Vec<f64>| {
            let weight = dot(&next, vector);
            add_scaled(&mut next, -weight, vector);
            weight
        };
        let mut column: Vec<f64> = basis.iter().map(project).collect();
        let length = norm(&next);
        for (row, &(cos, sin)) in rotations.iter().enumerate() {
            (column[row], column[row + 1]) =
                (cos * column[row] + sin * column[row + 1], cos * column[row + 1] - sin * column[row]);
        }
        let diagonal = column[step].hypot(length);
        // The operator is singular, and rounding can lead the basis into its null space.
        if diagonal < 1e-14 {
            break;
        }
        let (cos, sin) = (column[step] / diagonal, length / diagonal);
        column[step] = diagonal;
        columns.push(column);
        rotations.push((cos, sin));
        right.push(-sin * right[step]);
        right[step] *= cos;
        if right[step + 1].abs() <= target || length < 1e-14 {
            break;
        }
        scale(&mut next, 1.0 / length);
        basis.push(next);
    }
    let left = right[columns.len()].abs();
    for (step, column) in columns.iter().enumerate().rev() {
        let weight = right[step] / column[step];
        add_scaled(&mut right[..step], -weight, column);
        add_scaled(&mut solution, weight, &basis[step]);
    }
    (solution, left)
}
