//! Gauss-Legendre quadrature on [0, 1], with nodes from the Golub-Welsch algorithm.
//!
//! The nodes are the roots of the Legendre polynomial of degree [`NODES`], and the rule is exact for polynomials of
//! degree below twice that. The roots are found as the eigenvalues of the Jacobi matrix, the symmetric tridiagonal
//! matrix of the polynomials' three-term recurrence.
//!
//! The same samples also give the Legendre series of the interpolating polynomial, and so the integral over any
//! `[0, end]`. The weights of a whole integral are positive. Those of a partial one can be negative, so its error is
//! small only relative to the whole.
//!
//! Source: Golub and Welsch, "Calculation of Gauss quadrature rules", Mathematics of Computation 23, 1969.

use nalgebra::{DMatrix, SymmetricEigen};
use std::sync::LazyLock;

pub const NODES: usize = 20;
/// A limit for the eigenvalue iteration, far above what it needs.
const MOST_ITERATIONS: usize = 1000;

pub struct Quadrature {
    pub nodes: [f64; NODES],
    pub weights: [f64; NODES],
    /// For each node, the Legendre polynomials at that node.
    polynomials: [[f64; NODES + 1]; NODES],
}

/// The Legendre polynomials of degree 0 to `NODES` at `x` in [-1, 1].
fn legendre(x: f64) -> [f64; NODES + 1] {
    let mut values = [1.0; NODES + 1];
    values[1] = x;
    for n in 1..NODES {
        values[n + 1] = ((2 * n + 1) as f64 * x * values[n] - n as f64 * values[n - 1]) / (n + 1) as f64;
    }
    values
}

pub static RULE: LazyLock<Quadrature> = LazyLock::new(Quadrature::new);

impl Quadrature {
    fn new() -> Self {
        let jacobi = DMatrix::from_fn(NODES, NODES, |row, column| {
            let degree = row.max(column) as f64;
            if row.abs_diff(column) == 1 { degree / (4.0 * degree * degree - 1.0).sqrt() } else { 0.0 }
        });
        let eigen = SymmetricEigen::try_new(jacobi, f64::EPSILON, MOST_ITERATIONS).expect("this one matrix converges");
        let mut roots: [f64; NODES] = std::array::from_fn(|index| eigen.eigenvalues[index]);
        roots.sort_unstable_by(f64::total_cmp);
        let derivative =
            |x: f64, values: &[f64]| NODES as f64 * (x * values[NODES] - values[NODES - 1]) / (x * x - 1.0);
        // A step of Newton's method polishes each eigenvalue to the full accuracy of a root.
        let roots = roots.map(|x| x - legendre(x)[NODES] / derivative(x, &legendre(x)));
        let weights = roots.map(|x| 1.0 / ((1.0 - x * x) * derivative(x, &legendre(x)).powi(2)));
        Self { nodes: roots.map(|x| f64::midpoint(x, 1.0)), weights, polynomials: roots.map(legendre) }
    }

    /// The nodes of the interval from `from` to `to`, each with its weight.
    pub fn over(&self, from: f64, to: f64) -> [(f64, f64); NODES] {
        std::array::from_fn(|node| (from + (to - from) * self.nodes[node], (to - from) * self.weights[node]))
    }

    /// The Legendre coefficients of the polynomial that has these values at the nodes.
    pub fn coefficients(&self, values: &[f64; NODES]) -> [f64; NODES] {
        let term = |degree: usize, node: usize| self.weights[node] * values[node] * self.polynomials[node][degree];
        std::array::from_fn(|degree| (2 * degree + 1) as f64 * (0..NODES).map(|node| term(degree, node)).sum::<f64>())
    }

    /// The integral from the start of the interval to each node. `masses` are the function's values times the weights.
    pub fn up_to_nodes(masses: &[f64; NODES]) -> [f64; NODES] {
        static SHARES: LazyLock<[[f64; NODES]; NODES]> = LazyLock::new(|| RULE.nodes.map(|end| RULE.shares_below(end)));
        std::array::from_fn(|node| super::vector::dot(&SHARES[node], masses))
    }

    /// For each node, the factor on its weight that turns the rule into one for the integral over `[0, end]`.
    pub fn shares_below(&self, end: f64) -> [f64; NODES] {
        let at_end = legendre(2.0 * end - 1.0);
        // The integral of `(2n + 1) P(n)` from -1 is `P(n + 1) - P(n - 1)`.
        self.polynomials.map(|at_node| {
            let term = |n: usize| at_node[n] * (at_end[n + 1] - at_end[n - 1]) / 2.0;
            end + (1..NODES).map(term).sum::<f64>()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exponential_is_integrated_up_to_any_point() {
        let rule = &*RULE;
        for end in [0.0, 0.13, 0.5, 1.0] {
            let shares = rule.shares_below(end);
            let integral: f64 =
                (0..NODES).map(|i| rule.weights[i] * shares[i] * 4.0 * (-4.0 * rule.nodes[i]).exp()).sum();
            assert!((integral + (-4.0 * end).exp_m1()).abs() < 1e-14, "{end}");
        }
    }
}
