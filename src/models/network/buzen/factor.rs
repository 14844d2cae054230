//! One station's factor in the generating function of the normalizing constants.
//!
//! With c servers the factor is F(x) = Σ xⁿ / β(n), where β(n) is the product of min(k, c) for k from 1 to n. It is
//! taken at x = a + y, where a is the open classes' load in erlangs and y is the closed classes' term (see `lattice`).

use super::lattice::{Lattice, Series};
use crate::markov::Wide;
use crate::markov::vector::sum;
use crate::models::network::Network;

/// With open classes the number at a station has no limit. It is listed this far, and two more for each server.
const EXTRA_LISTED: usize = 199;
/// The probability beyond the list is one minus the list's sum, so below this it is taken for rounding error.
const LEAST_BEYOND: f64 = 1e-12;

pub struct Factor {
    pub station: usize,
    pub servers: usize,
    /// a.
    pub open_erlangs: f64,
    /// The demand of each closed class.
    pub demands: Vec<f64>,
    /// The coefficients of F(a + y) in y. They go one past the number of closed jobs, which the derivative needs.
    pub taylor: Vec<Wide>,
}

/// The distribution of the number of jobs at a station.
pub struct Marginal {
    pub pmf: Vec<f64>,
    /// The probability of more jobs than are listed.
    pub beyond: f64,
}

/// The coefficients of F(a + y) in y, up to `last_order`.
///
/// F is the first c terms of exp(x), plus a geometric part t(x) for which (c - x) t(x) = c x^c / c!. Comparing the
/// powers of y in that equation gives each coefficient of t from the one before.
fn taylor_coefficients(servers: usize, open_erlangs: f64, last_order: usize) -> Vec<Wide> {
    // Entry n of the first is aⁿ / n!, and entry n of the second is the sum of the n terms before that.
    let mut exp_terms = vec![Wide::ONE];
    let mut exp_sums = vec![Wide::ZERO];
    for n in 0..servers {
        exp_sums.push(exp_sums[n] + exp_terms[n]);
        exp_terms.push(exp_terms[n] * Wide::from(open_erlangs / (n + 1) as f64));
    }
    let mut coefficients = Vec::with_capacity(last_order + 1);
    let mut geometric_part = Wide::ZERO;
    let mut inverse_factorial = Wide::ONE;
    for order in 0..=last_order {
        inverse_factorial = inverse_factorial / order.max(1) as f64;
        // Each derivative of a polynomial of degree c lowers its degree by one, until nothing is left.
        let differentiated = |values: &[Wide]| {
            servers.checked_sub(order).map_or(Wide::ZERO, |degree| values[degree] * inverse_factorial)
        };
        let right_side = differentiated(&exp_terms) * Wide::from(servers as f64);
        geometric_part = (geometric_part + right_side) / (servers as f64 - open_erlangs);
        coefficients.push(geometric_part + differentiated(&exp_sums));
    }
    coefficients
}

impl Factor {
    /// The factor of `station`, for a network with `closed_jobs` in all.
    pub fn new(model: &Network, station: usize, closed_jobs: usize) -> Self {
        let servers = model.stations[station].servers;
        let open_erlangs = model.open_erlangs(station);
        Self {
            station,
            servers,
            open_erlangs,
            demands: model.closed_classes().map(|class| class.demand(station)).collect(),
            taylor: taylor_coefficients(servers, open_erlangs, closed_jobs + 1),
        }
    }

    /// From order c on, each Taylor coefficient is this many times the one before.
    pub fn geometric_ratio(&self) -> f64 {
        1.0 / (self.servers as f64 - self.open_erlangs)
    }

    /// Multiplies `series` by this factor, up to a constant.
    pub fn multiply(&self, lattice: &Lattice, series: &mut Series) {
        if self.servers == 1 || sum(&self.demands) == 0.0 {
            lattice.divide(series, &self.demands, self.geometric_ratio());
            return;
        }
        // One division covers all the geometric coefficients, and Horner's rule adds those of lower orders.
        let original = series.clone();
        let first_geometric = self.servers.min(self.taylor.len() - 1);
        lattice.divide(series, &self.demands, self.geometric_ratio());
        for coefficient in series.iter_mut() {
            *coefficient = *coefficient * self.taylor[first_geometric];
        }
        for &weight in self.taylor[..first_geometric].iter().rev() {
            lattice.horner_step(series, &self.demands, weight, &original);
        }
    }

    /// The distribution of all jobs here, open and closed.
    ///
    /// Having k closed jobs among n has the probability `closed_weights[k]` C(n, k) aⁿ⁻ᵏ / β(n), over `constant`.
    pub fn marginal(&self, closed_weights: &[Wide], constant: Wide) -> Marginal {
        let has_open_jobs = self.open_erlangs > 0.0;
        let length = closed_weights.len() + if has_open_jobs { EXTRA_LISTED + 2 * self.servers } else { 0 };
        let mut pmf = vec![0.0; length];
        let mut inverse_beta = Wide::ONE;
        for (closed, &weight) in closed_weights.iter().enumerate() {
            inverse_beta = inverse_beta / closed.clamp(1, self.servers) as f64;
            let mut term = weight * inverse_beta;
            let end = if has_open_jobs { length } else { closed + 1 };
            for (open, probability) in pmf[closed..end].iter_mut().enumerate() {
                *probability += term.over(constant);
                let next = closed + open + 1;
                let divisor = (open + 1) as f64 * next.min(self.servers) as f64;
                term = term * Wide::from(self.open_erlangs * next as f64 / divisor);
            }
        }
        let unlisted = 1.0 - sum(&pmf);
        Marginal { pmf, beyond: if has_open_jobs && unlisted > LEAST_BEYOND { unlisted } else { 0.0 } }
    }
}
