//! Tunes an EM fit to the replayed losses, by the Gauss-Newton method with Broyden's update.
//!
//! Likelihood is dominated by short-range structure, while loss in a deep buffer comes from rare long bursts. So the
//! fit's parameters are multiplied by factors `exp(x)`, and `x` minimizes the sum of the squared residuals `r(x)`. These
//! are the weighted log errors of the losses, followed by `RIDGE_WEIGHT x`, which holds the fit near its EM values.
//!
//! Each step `d` solves the linear least-squares problem `J d = -r`. The Jacobian `J` is found by finite differences
//! only once, since each column takes many solves. After that it is corrected by `J += (Δr - J d) dᵀ / dᵀd`.
//!
//! Tuning to losses is this project's own. The update is from C. G. Broyden, A class of methods for solving nonlinear
//! simultaneous equations, Mathematics of Computation, 1965.

use super::targets::Target;
use crate::markov::Matrix;
use crate::markov::linear::least_squares;
use crate::markov::vector::{add_scaled, dot, scale};
use crate::progress;
use crate::trace::em::HiddenMarkov;

const RIDGE_WEIGHT: f64 = 0.15;
const STEPS: usize = 6;
const FINITE_DIFFERENCE: f64 = 1e-4;
/// A fit needs no tuning if each log error is within this tolerance plus so many standard errors of its target.
const TOLERATED_LOG_ERROR: f64 = 0.15;
const TOLERATED_STANDARD_ERRORS: f64 = 2.5;

/// `x` holds three blocks, with an entry for each hidden state in each. They are the logs of the factors on the state's
/// arrival rate, on the transitions into it, and on its sojourn time.
fn adjusted(hidden: &HiddenMarkov, x: &[f64]) -> HiddenMarkov {
    let states = hidden.rates.len();
    let (on_rates, rest) = x.split_at(states);
    let (on_entries, on_sojourns) = rest.split_at(states);
    let factor = |from: usize, to: usize| if from == to { 1.0 } else { (on_entries[to] - on_sojourns[from]).exp() };
    let mut next = Matrix::from_fn(states, states, |from, to| hidden.next[(from, to)] * factor(from, to));
    next.normalize_rows();
    let rates = hidden.rates.iter().zip(on_rates).map(|(rate, log)| rate * log.exp()).collect();
    HiddenMarkov { rates, next, ..*hidden }
}

fn residuals_at(hidden: &HiddenMarkov, targets: &[Target], x: &[f64]) -> Vec<f64> {
    let process = adjusted(hidden, x).process(1.0);
    let errors = targets.iter().map(|target| target.weight() * target.log_error(&process));
    errors.chain(x.iter().map(|log| RIDGE_WEIGHT * log)).collect()
}

fn is_tolerated(target: &Target, residual: f64) -> bool {
    residual.abs() / target.weight() < TOLERATED_LOG_ERROR + TOLERATED_STANDARD_ERRORS * target.standard_error
}

/// The columns of the Jacobian at `x`, by forward differences from its `residuals`.
fn jacobian_at(hidden: &HiddenMarkov, targets: &[Target], x: &[f64], residuals: &[f64]) -> Vec<Vec<f64>> {
    let column = |index: usize| {
        let mut nudged = x.to_vec();
        nudged[index] += FINITE_DIFFERENCE;
        let done = 0.8 * index as f64 / x.len() as f64;
        let moved = progress::stage(done, done, || residuals_at(hidden, targets, &nudged));
        moved.iter().zip(residuals).map(|(after, before)| (after - before) / FINITE_DIFFERENCE).collect()
    };
    (0..x.len()).map(column).collect()
}

/// Corrects the Jacobian by the part of the change in the residuals that it failed to predict for `step`.
fn broyden_update(jacobian: &mut [Vec<f64>], step: &[f64], before: &[f64], after: &[f64]) {
    let mut unpredicted: Vec<f64> = after.iter().zip(before).map(|(after, before)| after - before).collect();
    for (column, change) in jacobian.iter().zip(step) {
        add_scaled(&mut unpredicted, -change, column);
    }
    let squared_length = dot(step, step).max(1e-18);
    for (column, change) in jacobian.iter_mut().zip(step) {
        add_scaled(column, change / squared_length, &unpredicted);
    }
}

/// The tuned fit, or `None` if the EM fit is already as near as the trace can tell.
pub fn tuned(hidden: &HiddenMarkov, targets: &[Target]) -> Option<HiddenMarkov> {
    let mut x = vec![0.0; 3 * hidden.rates.len()];
    let mut residuals = residuals_at(hidden, targets, &x);
    if targets.iter().zip(&residuals).all(|(target, &residual)| is_tolerated(target, residual)) {
        return None;
    }
    let mut jacobian = jacobian_at(hidden, targets, &x, &residuals);
    let mut damping = 1.0_f64;
    for _ in 0..STEPS {
        // The ridge rows keep the columns independent.
        let mut step = least_squares(&jacobian, &residuals)?;
        // No entry of `x` moves by more than `damping`, which halves after each step that fails.
        let longest = step.iter().fold(1.0, |longest: f64, change| longest.max(change.abs()));
        scale(&mut step, -damping / longest);
        let next_x: Vec<f64> = x.iter().zip(&step).map(|(log, change)| log + change).collect();
        let next_residuals = progress::stage(0.9, 0.9, || residuals_at(hidden, targets, &next_x));
        broyden_update(&mut jacobian, &step, &residuals, &next_residuals);
        if dot(&next_residuals, &next_residuals) < dot(&residuals, &residuals) {
            x = next_x;
            residuals = next_residuals;
        } else {
            damping /= 2.0;
        }
    }
    Some(adjusted(hidden, &x))
}
