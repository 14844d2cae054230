//! The stationary distribution of a Markov-modulated random walk, by restarted GMRES preconditioned with Gauss-Seidel.
//!
//! The distribution is the fixed point of a Gauss-Seidel sweep `S`, so each cycle of GMRES solves
//! `c (I - S) = x (I - S)` for a correction `c` to take from the present `x`.
//!
//! GMRES subtracts, and makes only a sum of squares small, which would leave a tail of 1e-20 without a correct digit.
//! Each level is therefore divided by a *weight* near its own probability: first a guess from the tail's decay rate,
//! and then what the iteration has found so far. The result says whether that was enough to resolve the tail.
//!
//! The weighting is this project's own. It builds on Philippe, Saad and Stewart, "Numerical methods in Markov chain
//! modeling", Operations Research 40, 1992. The inexact sweeps follow Simoncini and Szyld, "Theory of inexact Krylov
//! subspace methods and applications to scientific computing", SIAM Journal on Scientific Computing 25, 2003.

use super::Walk;
use super::gauss_seidel::Sweep;
use crate::markov::Matrix;
use crate::markov::gmres::{self, Cycle};
use crate::markov::vector::{add_products, add_scaled, normalize, sum};
use crate::progress;
use std::cell::Cell;

/// The numbers that the Krylov basis may hold, which sets the length of a cycle between the two limits below.
const BASIS_NUMBERS: usize = 60_000_000;
const SHORTEST_CYCLE: f64 = 20.0;
const LONGEST_CYCLE: f64 = 200.0;
const MOST_SWEEPS: usize = 3000;
/// Resolving the tail may bring the sweeps up to this many times those of the first solution.
const MOST_TAIL_EFFORT: usize = 10;
/// Refinement stops when a round changes the distribution by less than this in total.
const TOTAL_TOLERANCE: f64 = 1e-9;
/// A level is resolved when a round changes it by less than this share of its probability.
const LEVEL_TOLERANCE: f64 = 1e-7;
/// A level that is below this share of what its weight predicts is hidden from the residual, and so not resolved.
const LEAST_VISIBLE_SHARE: f64 = 1e-4;
/// No error is reported as smaller.
const LEAST_ERROR: f64 = 1e-13;
/// No weight is smaller, so that dividing by one stays in range.
const LEAST_WEIGHT: f64 = 1e-250;
/// The relative residual that rounding alone leaves.
const ROUNDING: f64 = 4e-16;
/// The first round aims at this many times the residual of rounding.
const FIRST_TARGET: f64 = 1e4;
/// Each later round aims at a residual this many times smaller, down to that of rounding.
const ROUND_REDUCTION: f64 = 100.0;
/// The very first cycle may leave out this many times more flow, since another always corrects it.
const FIRST_CYCLE_SLACK: f64 = 100.0;
/// The number of sweeps is not known ahead, so each one leaves this share of the rest of the progress bar.
const PROGRESS_DECAY: f64 = 0.96;

pub struct Iterated {
    /// The stationary distribution, with a row for each level.
    pub mass: Matrix,
    /// An estimate of the sum of its absolute errors.
    pub error: f64,
    /// Whether the levels from the likeliest one up are right to seven digits or more, however rare they are.
    pub resolves_tail: bool,
}

/// The outcome of a refinement that converged.
struct Refined {
    error: f64,
    resolves_tail: bool,
}

/// Sums `value` over the phases at each level, and returns for each level the largest such sum at that level or above.
fn envelope(stride: usize, length: usize, value: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut levels = vec![0.0; stride];
    for start in (0..length).step_by(stride) {
        for (level, total) in levels.iter_mut().enumerate() {
            *total += value(start + level);
        }
    }
    for level in (1..stride).rev() {
        levels[level - 1] = levels[level - 1].max(levels[level]);
    }
    levels
}

/// Multiplies each entry by the weight of its level.
fn weighted(vector: &[f64], weights: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; vector.len()];
    add_products(&mut product, 1.0, weights, vector);
    product
}

impl Walk<'_> {
    /// The number of steps after which GMRES restarts, for this many states.
    pub fn cycle_length(states: f64) -> f64 {
        (BASIS_NUMBERS as f64 / states).clamp(SHORTEST_CYCLE, LONGEST_CYCLE)
    }

    /// `decay` is a guess at the tail's exponential decay rate per level, or 0 for none. Transitions of the phase are
    /// left out while together they carry less flow than `negligible`. Returns `None` if GMRES does not converge.
    pub fn solve_iteratively(&self, decay: f64, negligible: f64) -> Option<Iterated> {
        let sweep = Sweep::new(self, negligible);
        let weights: Vec<f64> =
            (0..sweep.stride).map(|level| (-decay * level as f64).exp().max(LEAST_WEIGHT)).collect();
        // The first guess has that decay in every phase, or else all its mass at level 0.
        let guessed_levels = if decay > 0.0 { self.top + 1 } else { 1 };
        let mut mass = vec![0.0; self.rises.len() * sweep.stride];
        for (of_phase, &probability) in mass.chunks_exact_mut(sweep.stride).zip(self.stationary) {
            add_scaled(&mut of_phase[..guessed_levels], probability, &weights);
        }
        normalize(&mut mass);
        let sweeps = Cell::new(0);
        let Refined { error, mut resolves_tail } = refine(&sweep, &mut mass, &weights, &sweeps, MOST_SWEEPS)?;

        // Each further attempt sees about ten more decades of the tail. If one fails, the first result stands.
        let mut deeper = mass.clone();
        let most_sweeps = MOST_SWEEPS.min(MOST_TAIL_EFFORT * sweeps.get());
        while !resolves_tail {
            let levels = envelope(sweep.stride, mass.len(), |state| deeper[state].abs());
            let weights: Vec<f64> = levels.iter().map(|probability| probability.max(LEAST_WEIGHT)).collect();
            let Some(refined) = refine(&sweep, &mut deeper, &weights, &sweeps, most_sweeps) else { break };
            resolves_tail = refined.resolves_tail;
        }
        let best = if resolves_tail { &deeper } else { &mass };
        Some(Iterated { mass: sweep.after_phase_move(best), error, resolves_tail })
    }
}

/// Improves `mass` in rounds, each of as many GMRES cycles as its target needs. A round cuts the residual so much that
/// the size of its correction is taken as a bound on the error that it leaves.
///
/// `sweeps` counts the sweeps made. Returns `None` if that reaches `most_sweeps`, or if the iteration diverges.
fn refine(
    sweep: &Sweep,
    mass: &mut [f64],
    weights: &[f64],
    sweeps: &Cell<usize>,
    most_sweeps: usize,
) -> Option<Refined> {
    let steps = Walk::cycle_length(mass.len() as f64) as usize;
    let inverse_weights: Vec<f64> = weights.iter().map(|weight| 1.0 / weight).collect();
    // `vector (I - S)`, on vectors that are divided by the weights.
    let residual_of = |vector: &[f64], slack: f64| {
        sweeps.set(sweeps.get() + 1);
        progress::report(1.0 - PROGRESS_DECAY.powi(sweeps.get() as i32));
        let mut swept = weighted(vector, weights);
        sweep.apply(&mut swept, slack);
        let mut residual = vector.to_vec();
        add_products(&mut residual, -1.0, &inverse_weights, &swept);
        residual
    };
    let mut before_round = mass.to_vec();
    let mut round_target = None;
    while sweeps.get() < most_sweeps {
        let scaled = weighted(mass, &inverse_weights);
        let size = gmres::norm(&scaled);
        let rounding = ROUNDING * size;
        let target = *round_target.get_or_insert(FIRST_TARGET * rounding);
        // A product may be the less exact the smaller the residual has become.
        let extra_slack = if sweeps.get() == 0 { FIRST_CYCLE_SLACK } else { 1.0 };
        let inexact = |vector: &[f64], residual_norm: f64| residual_of(vector, extra_slack * size / residual_norm);
        let Cycle { solution, residual_norm } = gmres::cycle(inexact, residual_of(&scaled, 1.0), steps, target);
        add_products(mass, -1.0, weights, &solution);
        if normalize(mass) <= 0.0 || !sum(mass).is_finite() {
            return None;
        }
        if residual_norm <= target {
            let change: f64 = (0..mass.len()).map(|state| (mass[state] - before_round[state]).abs()).sum();
            if change < TOTAL_TOLERANCE || target <= rounding {
                let resolves_tail = is_tail_resolved(mass, &before_round, weights);
                return Some(Refined { error: change.max(LEAST_ERROR), resolves_tail });
            }
            before_round.copy_from_slice(mass);
            let below_reached = rounding.max(residual_norm / ROUND_REDUCTION);
            round_target = Some((target / ROUND_REDUCTION).min(below_reached).max(rounding));
        }
    }
    None
}

/// Whether the last round's change, from `before` to `mass`, is small beside each level of the tail.
fn is_tail_resolved(mass: &[f64], before: &[f64], weights: &[f64]) -> bool {
    let stride = weights.len();
    let levels = envelope(stride, mass.len(), |state| mass[state]);
    let changes = envelope(stride, mass.len(), |state| (mass[state] - before[state]).abs());
    (0..stride).all(|level| {
        let is_visible = levels[level] > LEAST_VISIBLE_SHARE * levels[0] * weights[level] / weights[0];
        changes[level] <= LEVEL_TOLERANCE * levels[level] && (is_visible || changes[level] == 0.0)
    })
}
