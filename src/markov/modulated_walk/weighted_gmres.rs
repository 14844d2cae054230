//! GMRES on a Gauss-Seidel sweep, for walks with too many phases to eliminate.
//!
//! GMRES makes a sum of squares small, which alone would leave a tail of 1e-20 no digit. So each level is divided by
//! about its own probability: first a guess from the tail's decay, then what the rounds so far have found.

use super::Walk;
use super::gauss_seidel::Sweep;
use crate::markov::vector::{add_products, add_scaled, normalize, sum};
use crate::markov::{Matrix, gmres};
use crate::progress;
use std::cell::Cell;

/// The numbers that the Krylov basis may hold.
const BASIS_NUMBERS: usize = 60_000_000;
const MOST_SWEEPS: usize = 3000;
/// Refinement stops when a correction moves less mass than this, and a smaller share than that of each level.
const CONVERGED: (f64, f64) = (1e-9, 1e-7);
/// No weight is smaller, so that dividing by one stays in range.
const LEAST_WEIGHT: f64 = 1e-250;

pub struct Iterated {
    /// A row for each level.
    pub mass: Matrix,
    /// An estimate of the sum of its errors.
    pub error: f64,
    /// The levels from the likeliest one up are right to seven digits or more, however rare.
    pub resolves_tail: bool,
}

/// For each level, the largest sum over the phases of `value` at that level or above.
fn envelope(stride: usize, length: usize, value: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut levels = vec![0.0; stride];
    for start in (0..length).step_by(stride) {
        (0..stride).for_each(|level| levels[level] += value(start + level));
    }
    (1..stride).rev().for_each(|level| levels[level - 1] = levels[level - 1].max(levels[level]));
    levels
}

fn weighted(vector: &[f64], weights: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; vector.len()];
    add_products(&mut product, 1.0, weights, vector);
    product
}

impl Walk<'_> {
    /// The length of a GMRES cycle for this many states.
    pub fn cycle_length(states: f64) -> f64 {
        (BASIS_NUMBERS as f64 / states).clamp(20.0, 200.0)
    }

    /// `decay` is a guess at the rate at which the tail falls, or 0. Moves are left out while all of them together
    /// carry less mass than `negligible`. `None` if it does not converge.
    pub fn solve_iteratively(&self, decay: f64, negligible: f64) -> Option<Iterated> {
        let sweep = Sweep::new(self, negligible);
        let weights: Vec<f64> =
            (0..sweep.stride).map(|level| (-decay * level as f64).exp().max(LEAST_WEIGHT)).collect();
        let mut mass = vec![0.0; self.rises.len() * sweep.stride];
        for (own, &chance) in mass.chunks_exact_mut(sweep.stride).zip(self.stationary) {
            add_scaled(&mut own[..if decay > 0.0 { self.top + 1 } else { 1 }], chance, &weights);
        }
        normalize(&mut mass);
        let sweeps = Cell::new(0);
        let (error, mut resolves_tail) = refine(&sweep, &mut mass, &weights, &sweeps, MOST_SWEEPS)?;
        // Each further attempt sees about ten more decades of the tail. One that fails leaves the first result standing.
        let (mut deeper, most) = (mass.clone(), MOST_SWEEPS.min(10 * sweeps.get()));
        while !resolves_tail {
            let levels = envelope(sweep.stride, mass.len(), |at| deeper[at].abs());
            let weights: Vec<f64> = levels.iter().map(|own| own.max(LEAST_WEIGHT)).collect();
            let Some(outcome) = refine(&sweep, &mut deeper, &weights, &sweeps, most) else { break };
            resolves_tail = outcome.1;
        }
        Some(Iterated { mass: sweep.moved(if resolves_tail { &deeper } else { &mass }), error, resolves_tail })
    }
}

/// Each round cuts the residual at least a hundredfold, so the size of its correction bounds the error it leaves.
/// Returns that size, and whether it is small beside each level of the tail.
fn refine(sweep: &Sweep, mass: &mut [f64], weights: &[f64], sweeps: &Cell<usize>, most: usize) -> Option<(f64, bool)> {
    let steps = Walk::cycle_length(mass.len() as f64) as usize;
    let inverses: Vec<f64> = weights.iter().map(|weight| 1.0 / weight).collect();
    let (mut before, mut target) = (mass.to_vec(), None);
    while sweeps.get() < most {
        let scaled = weighted(mass, &inverses);
        let size = gmres::norm(&scaled);
        let defect = |vector: &[f64], slack: f64| {
            sweeps.set(sweeps.get() + 1);
            progress::report(1.0 - 0.96_f64.powi(sweeps.get() as i32));
            let mut swept = weighted(vector, weights);
            sweep.apply(&mut swept, slack);
            let mut defect = vector.to_vec();
            add_products(&mut defect, -1.0, &inverses, &swept);
            defect
        };
        let rounding = 4e-16 * size;
        let goal = *target.get_or_insert(1e4 * rounding);
        // A product need only be as right as the residual that is left (Simoncini and Szyld, 2003).
        // The very first cycle can be rougher still, since another always corrects it.
        let spare = if sweeps.get() == 0 { 100.0 } else { 1.0 };
        let roughly = |vector: &[f64], left: f64| defect(vector, spare * size / left);
        let (correction, left) = gmres::cycle(roughly, defect(&scaled, 1.0), steps, goal);
        add_products(mass, -1.0, weights, &correction);
        if normalize(mass) <= 0.0 || !sum(mass).is_finite() {
            return None;
        }
        if left <= goal {
            let change = |at: usize| (mass[at] - before[at]).abs();
            let total: f64 = (0..mass.len()).map(change).sum();
            if total < CONVERGED.0 || goal <= rounding {
                let levels = envelope(sweep.stride, mass.len(), |at| mass[at]);
                let changes = envelope(sweep.stride, mass.len(), change);
                // A weight far above its level hides that level from the residual.
                let is_resolved = |level: usize| {
                    let is_weighed = levels[level] > 1e-4 * levels[0] * weights[level] / weights[0];
                    changes[level] <= CONVERGED.1 * levels[level] && (is_weighed || changes[level] == 0.0)
                };
                return Some((total.max(1e-13), (0..sweep.stride).all(is_resolved)));
            }
            before.copy_from_slice(mass);
            target = Some((goal / 100.0).min(rounding.max(left / 100.0)).max(rounding));
        }
    }
    None
}
