//! Chooses among candidate fits by two-fold cross-validation.
//!
//! Each candidate is fitted to one half of the trace, and scored by how far its losses are from those that the other
//! half shows in replay. The halves then swap roles, and the two distances are averaged. Whether to tune the winner is
//! decided in the same way. Scoring by queueing loss, and not by likelihood, is this project's own choice.

use super::targets::{Target, distance};
use super::{Candidate, gauss_newton};
use crate::progress;
use crate::trace::em::{self, Effort, HiddenMarkov};
use crate::trace::rate_of;
use crate::traffic::Map;

/// Half of a trace with fewer interarrival times is too little to judge by.
const FEWEST_TO_SPLIT: usize = 400;
const MOST_IN_HALF: usize = 200_000;
/// The trace is cut into this many stretches, which go to the two halves in turn.
const STRETCHES: usize = 8;
const TRIAL: Effort = Effort { interarrivals: 30_000, rounds: 40 };
/// A more complex candidate wins only if it lowers the distance to this share, and by `LEAST_GAIN` beyond that.
const WINNING_SHARE: f64 = 0.95;
const LEAST_GAIN: f64 = 0.003;

pub struct Choice {
    pub candidate: Candidate,
    /// What EM found on the first half, from which the fit to the whole trace can start.
    pub warm_start: Option<HiddenMarkov>,
    pub needs_tuning: bool,
}

/// Alternate stretches of the trace, so that each half spans all of it.
fn halves(interarrivals: &[f64]) -> [Vec<f64>; 2] {
    let mut halves = [Vec::new(), Vec::new()];
    for (index, stretch) in interarrivals.chunks(interarrivals.len().div_ceil(STRETCHES)).enumerate() {
        let kept = stretch.len().min(MOST_IN_HALF / (STRETCHES / 2));
        halves[index % 2].extend_from_slice(&stretch[..kept]);
    }
    halves
}

fn is_clearly_better(distance: f64, best: f64) -> bool {
    distance < WINNING_SHARE * best - LEAST_GAIN
}

/// The mean distance of each half's process from the targets of the other half.
fn held_out_distance(process_of_half: &dyn Fn(usize) -> Map, targets: &[Vec<Target>; 2]) -> f64 {
    (distance(&process_of_half(0), &targets[1]) + distance(&process_of_half(1), &targets[0])) / 2.0
}

/// A quick EM fit to each half, if the candidate is one for EM.
fn em_trials(candidate: Candidate, halves: &[Vec<f64>; 2]) -> Option<[HiddenMarkov; 2]> {
    let Candidate::Em { states, stages } = candidate else { return None };
    let trial = |half: usize| {
        let from = 0.5 * half as f64;
        progress::stage(from, from + 0.5, || em::fit(&halves[half], HiddenMarkov::start(states, stages), TRIAL))
    };
    Some([0, 1].map(trial))
}

/// The held-out distance of the trials once each is tuned to its own half.
fn tuned_distance(trials: &[HiddenMarkov; 2], targets: &[Vec<Target>; 2]) -> f64 {
    let tuned = [0, 1].map(|half| {
        let from = 0.5 + 0.25 * half as f64;
        progress::stage(from, from + 0.25, || gauss_newton::tuned(&trials[half], &targets[half]))
    });
    let process_of_half = |half: usize| tuned[half].as_ref().unwrap_or(&trials[half]).process(1.0);
    progress::stage(1.0, 1.0, || held_out_distance(&process_of_half, targets))
}

/// `candidates` has the simplest first, and that one is chosen if the trace cannot be split.
pub fn choose(interarrivals: &[f64], candidates: &[Candidate], may_tune: bool) -> Choice {
    let mut choice = Choice { candidate: candidates[0], warm_start: None, needs_tuning: false };
    let has_alternatives = candidates.len() > 1 || (may_tune && matches!(candidates[0], Candidate::Em { .. }));
    if !has_alternatives || interarrivals.len() < FEWEST_TO_SPLIT {
        return choice;
    }
    let halves = halves(interarrivals);
    if halves.iter().any(|half| !rate_of(half).is_finite()) {
        return choice;
    }
    let targets = [0, 1].map(|half| Target::all(&halves[half]));

    let mut best_distance = f64::INFINITY;
    let mut best_trials = None;
    for (index, &candidate) in candidates.iter().enumerate() {
        let [from, to] = [index, index + 1].map(|end| 0.5 * end as f64 / candidates.len() as f64);
        let trials = progress::stage(from, to, || em_trials(candidate, &halves));
        let process_of_half = |half: usize| match &trials {
            Some(trials) => trials[half].process(1.0),
            None => candidate.match_moments(&halves[half]).process,
        };
        let distance = progress::stage(to, to, || held_out_distance(&process_of_half, &targets));
        if is_clearly_better(distance, best_distance) {
            best_distance = distance;
            best_trials = trials;
            choice.candidate = candidate;
        }
    }

    if let Some(trials) = best_trials {
        choice.needs_tuning = may_tune && is_clearly_better(tuned_distance(&trials, &targets), best_distance);
        let [first_half, _] = trials;
        choice.warm_start = Some(first_half);
    }
    choice
}
