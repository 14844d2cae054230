//! Tunes an EM fit to the losses that replay shows.
//!
//! Likelihood is dominated by short-range structure, while loss in a deep buffer comes from rare long bursts. So each
//! phase's rate and its length of stay are adjusted by least squares on the log of the loss, held near their EM values.

use super::targets::Target;
use crate::markov::Matrix;
use crate::markov::linear::least_squares;
use crate::markov::vector::{add_scaled, dot, scale};
use crate::progress;
use crate::trace::em::Hidden;

/// The weight that holds each log-adjustment near zero.
const STIFFNESS: f64 = 0.15;
const ROUNDS: usize = 6;

/// `logs` holds, for each phase, the log of a factor on its rate, then on the moves into it, then on its stay.
fn adjusted(hidden: &Hidden, logs: &[f64]) -> Hidden {
    let phases = hidden.rates.len();
    let factor =
        |from: usize, to: usize| if from == to { 1.0 } else { (logs[phases + to] - logs[2 * phases + from]).exp() };
    let mut next = Matrix::from_fn(phases, phases, |from, to| hidden.next[(from, to)] * factor(from, to));
    next.normalize_rows();
    Hidden { rates: hidden.rates.iter().zip(logs).map(|(rate, log)| rate * log.exp()).collect(), next, ..*hidden }
}

/// `None` if the EM fit is already as near as the trace can tell.
pub fn tuned(hidden: &Hidden, targets: &[Target]) -> Option<Hidden> {
    let misfit = |logs: &[f64]| -> Vec<f64> {
        let process = adjusted(hidden, logs).process(1.0);
        let misses = targets.iter().map(|target| target.weight() * target.miss(&process));
        misses.chain(logs.iter().map(|log| STIFFNESS * log)).collect()
    };
    let mut logs = vec![0.0; 3 * hidden.rates.len()];
    let mut misses = misfit(&logs);
    if targets.iter().zip(&misses).all(|(target, miss)| miss.abs() / target.weight() < 0.15 + 2.5 * target.noise) {
        return None;
    }
    let slope = |index: usize| {
        let (done, mut nudged) = (0.8 * index as f64 / logs.len() as f64, logs.clone());
        nudged[index] += 1e-4;
        let moved = progress::stage(done, done, || misfit(&nudged));
        moved.iter().zip(&misses).map(|(nudged, miss)| (nudged - miss) / 1e-4).collect()
    };
    let mut slopes: Vec<Vec<f64>> = (0..logs.len()).map(slope).collect();
    let mut reach = 1.0_f64;
    for _ in 0..ROUNDS {
        // The stiffness rows keep the slopes independent.
        let mut step = least_squares(&slopes, &misses)?;
        let longest = step.iter().fold(1.0, |longest: f64, change| longest.max(change.abs()));
        scale(&mut step, -reach / longest);
        let moved: Vec<f64> = logs.iter().zip(&step).map(|(log, change)| log + change).collect();
        let found = progress::stage(0.9, 0.9, || misfit(&moved));
        // Slopes are dear, so each step corrects them by what they failed to predict (Broyden).
        let mut surprise: Vec<f64> = found.iter().zip(&misses).map(|(found, miss)| found - miss).collect();
        slopes.iter().zip(&step).for_each(|(slope, change)| add_scaled(&mut surprise, -change, slope));
        let length = dot(&step, &step).max(1e-18);
        slopes.iter_mut().zip(&step).for_each(|(slope, change)| add_scaled(slope, change / length, &surprise));
        if dot(&found, &found) < dot(&misses, &misses) {
            (misses, logs) = (found, moved);
        } else {
            reach /= 2.0;
        }
    }
    Some(adjusted(hidden, &logs))
}
