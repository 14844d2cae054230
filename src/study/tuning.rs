//! Fits a process to a trace, and tunes an EM fit to the losses that replay shows.
//!
//! Likelihood is dominated by short-range structure, while loss in a deep buffer comes from rare long bursts. So each
//! phase's rate and its length of stay are adjusted by least squares on the log of the loss, held near their EM values.

use super::replay::replay;
use crate::error::{Error, Result};
use crate::markov::Matrix;
use crate::markov::linear::least_squares;
use crate::markov::vector::{add_scaled, dot};
use crate::models::fixed_service_loss;
use crate::progress;
use crate::trace::em::{self, Hidden};
use crate::trace::{Trace, fit};
use crate::traffic::Map;

pub const MOST_PHASES: usize = 16;
const LOADS: [f64; 3] = [0.5, 0.7, 0.9];
const CAPACITIES: [usize; 6] = [3, 6, 12, 25, 60, 120];
/// The weight that holds each log-adjustment near zero.
const STIFFNESS: f64 = 0.06;
const ROUNDS: usize = 6;

pub struct Fit {
    pub process: Map,
    pub method: &'static str,
    pub warnings: Vec<String>,
}

pub fn fit(trace: &Trace, phases: usize, tune: bool) -> Result<Fit> {
    if !(2..=MOST_PHASES).contains(&phases) {
        return Err(Error::at("phases", format!("is {phases}, but must be from 2 to {MOST_PHASES}")));
    }
    fit::check_fittable(trace)?;
    if phases == 2 {
        let (process, note) = fit::by_moments(trace);
        return Ok(Fit { process, method: "moments", warnings: note.into_iter().collect() });
    }
    let mut warnings = Vec::new();
    if trace.gaps.len() < 50 * phases * phases {
        warnings.push(format!(
            "{} gaps are few for {phases} phases, so the fit may follow chance. Try fewer phases.",
            trace.gaps.len()
        ));
    }
    let hidden = progress::stage(0.0, 0.5, || em::fit(trace, phases));
    let tuned = if tune { progress::stage(0.5, 1.0, || tuned(trace, &hidden)) } else { None };
    if tuned.is_some() {
        warnings.push("The fit was tuned to this trace's replayed losses at loads 0.5 to 0.9, so agreeing with replay does not show that it predicts other traffic.".into());
    }
    let method = if tuned.is_some() { "tuned EM" } else { "EM" };
    Ok(Fit { process: tuned.unwrap_or(hidden).process(trace.rate()), method, warnings })
}

struct Target {
    load: f64,
    capacity: usize,
    loss: f64,
    /// The rough standard error of the log of the replayed loss.
    noise: f64,
}

impl Target {
    fn weight(&self) -> f64 {
        1.0 / (4.0 * self.noise).hypot(1.0)
    }
}

/// `logs` holds, for each phase, the log of a factor on its rate, then on the moves into it, then on its stay.
fn adjusted(hidden: &Hidden, logs: &[f64]) -> Hidden {
    let phases = hidden.rates.len();
    let factor =
        |from: usize, to: usize| if from == to { 1.0 } else { (logs[phases + to] - logs[2 * phases + from]).exp() };
    let mut next = Matrix::from_fn(phases, phases, |from, to| hidden.next[(from, to)] * factor(from, to));
    next.normalize_rows();
    Hidden { rates: hidden.rates.iter().zip(logs).map(|(rate, log)| rate * log.exp()).collect(), next }
}

/// `None` if the EM fit is already as near as the trace can tell.
fn tuned(trace: &Trace, hidden: &Hidden) -> Option<Hidden> {
    let target = |(load, capacity): (f64, usize)| {
        let replayed = replay(trace, load, capacity);
        (replayed.episodes >= 2).then(|| Target {
            load,
            capacity,
            loss: replayed.loss,
            noise: (2.0 / replayed.episodes as f64).sqrt(),
        })
    };
    let targets: Vec<Target> =
        LOADS.iter().flat_map(|&load| CAPACITIES.map(|capacity| (load, capacity))).filter_map(target).collect();
    let misfit = |logs: &[f64]| -> Vec<f64> {
        let process = adjusted(hidden, logs).process(1.0);
        let miss = |target: &Target| {
            target.weight()
                * (fixed_service_loss(&process, target.load, target.capacity).unwrap_or(0.0).max(1e-300) / target.loss)
                    .ln()
        };
        targets.iter().map(miss).chain(logs.iter().map(|log| STIFFNESS * log)).collect()
    };
    let mut logs = vec![0.0; 3 * hidden.rates.len()];
    let mut misses = misfit(&logs);
    if targets.iter().zip(&misses).all(|(target, miss)| miss.abs() / target.weight() < 0.15 + 2.5 * target.noise) {
        return None;
    }
    for round in 0..ROUNDS {
        let slope = |index: usize| {
            let done = (round as f64 + index as f64 / logs.len() as f64) / ROUNDS as f64;
            let mut nudged = logs.clone();
            nudged[index] += 1e-4;
            progress::stage(done, done, || misfit(&nudged))
                .iter()
                .zip(&misses)
                .map(|(nudged, miss)| (nudged - miss) / 1e-4)
                .collect()
        };
        // The stiffness rows keep the slopes independent.
        let step = least_squares(&(0..logs.len()).map(slope).collect::<Vec<_>>(), &misses)?;
        let longest = step.iter().fold(1.0, |longest: f64, change| longest.max(change.abs()));
        let tried = [1.0, 0.5, 0.2, 0.05].into_iter().map(|share| {
            let mut moved = logs.clone();
            add_scaled(&mut moved, -share / longest, &step);
            (progress::stage(round as f64 / ROUNDS as f64, round as f64 / ROUNDS as f64, || misfit(&moved)), moved)
        });
        let before = dot(&misses, &misses);
        let Some(better) = tried.into_iter().find(|(misses, _)| dot(misses, misses) < before) else { break };
        (misses, logs) = better;
        if dot(&misses, &misses) > 0.9 * before {
            break;
        }
    }
    Some(adjusted(hidden, &logs))
}
