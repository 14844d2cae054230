//! Fits a Markovian arrival process (MAP) by expectation-maximization (EM): the Baum-Welch algorithm.
//!
//! The model is a hidden Markov model whose state moves at each arrival, by the transition matrix P (`next`). In state i
//! the interarrival time is Erlang with k `stages` and mean 1 / λ(i) (`rates`), so it is exponential if k = 1.
//!
//! The E step is the scaled forward-backward recursion. For each interarrival time x(n), it gives the probability
//! γ(n, i) that the state was i, and the probability ξ(n, i, j) that the state moved from i to j. The M step sets
//!
//! ```text
//! λ(i) = Σ γ(n, i) / Σ γ(n, i) x(n)        P(i, j) in proportion to Σ ξ(n, i, j)
//! ```
//!
//! Sources: Baum, Petrie, Soules and Weiss, Annals of Mathematical Statistics, 1970. The scaling is that of Rabiner,
//! "A tutorial on hidden Markov models and selected applications in speech recognition", Proceedings of the IEEE, 1989.
//! Binning the interarrival times and the starting point are this project's own.

use super::{rate_of, resolution};
use crate::markov::vector::{add_scaled, dot};
use crate::markov::{Matrix, stationary};
use crate::progress;
use crate::traffic::Map;
use std::collections::BTreeMap;

/// A long trace is sampled in this many evenly spaced segments.
const SEGMENTS: usize = 10;
/// EM stops when an iteration gains less log-likelihood per interarrival time than this.
const CONVERGED: f64 = 2e-6;
/// Dropping this many of a mantissa's 52 bits leaves 64 bins to each doubling.
const DROPPED_BITS: u32 = 46;
/// Keeps an interarrival time that is far out in every state's tail from making the likelihood 0.
const LEAST_DENSITY: f64 = 1e-100;
/// A pseudocount on each state's visits and time, which keeps the rate of an unused state defined.
const STATE_PSEUDOCOUNT: f64 = 1e-6;
/// A pseudocount on each transition, which keeps the hidden chain irreducible.
const TRANSITION_PSEUDOCOUNT: f64 = 1e-4;

/// At the start, the busiest regime is this many times as fast as the calmest.
const REGIME_SPREAD: f64 = 4.0;
/// The rates of a regime's slow and fast state, relative to the regime's.
const RATES_WITHIN_REGIME: [f64; 2] = [0.7, 3.0];
/// The weight of a move to a neighbouring regime, where one within a regime has 1.
const REGIME_CHANGE_WEIGHT: f64 = 0.004;

/// Bounds on the work of a fit.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// The most interarrival times that are used.
    pub interarrivals: usize,
    /// The most iterations.
    pub rounds: usize,
}

/// A hidden Markov model of the interarrival times.
#[derive(Debug, Clone)]
pub struct HiddenMarkov {
    /// The arrival rate in each state, as a multiple of the trace's mean rate.
    pub rates: Vec<f64>,
    /// The transition matrix of the state from one arrival to the next.
    pub next: Matrix,
    /// The Erlang stages of each interarrival time. More stages make it less variable.
    pub stages: usize,
}

impl HiddenMarkov {
    /// The same process as a MAP, scaled in time to the mean rate `rate`. Each stage of each state is one phase.
    pub fn process(&self, rate: f64) -> Map {
        let stages = self.stages;
        let phases = self.rates.len() * stages;
        let probabilities = stationary(&self.next);
        let mean_interarrival: f64 =
            probabilities.iter().zip(&self.rates).map(|(probability, rate)| probability / rate).sum();
        let state = |phase: usize| phase / stages;
        let stage_rate = |phase: usize| self.rates[state(phase)] * rate * mean_interarrival * stages as f64;
        let is_first_stage = |phase: usize| phase.is_multiple_of(stages);
        let is_last_stage = |phase: usize| is_first_stage(phase + 1);
        // D0 moves on to the next stage. D1 leaves the last stage, with an arrival, for the first of the next state.
        let d0 = |from: usize, to: usize| f64::from(to == from + 1 && !is_first_stage(to)) * stage_rate(from);
        let d1 = |from: usize, to: usize| {
            let is_arrival = is_last_stage(from) && is_first_stage(to);
            f64::from(is_arrival) * stage_rate(from) * self.next[(state(from), state(to))]
        };
        Map::new(Matrix::from_fn(phases, phases, d0), Matrix::from_fn(phases, phases, d1))
    }

    /// A starting point for EM. The states come in pairs, called regimes, whose rates spread around the mean. The state
    /// changes often within a regime and seldom between regimes. EM tends to keep the time scales that it starts from,
    /// so it needs both short and long ones to find slow swings as well as quick bursts.
    pub fn start(states: usize, stages: usize) -> Self {
        let regimes = states.div_ceil(2);
        let regime = |state: usize| state / 2;
        let regime_rate = |state: usize| {
            if regimes == 1 { 1.0 } else { REGIME_SPREAD.powf(regime(state) as f64 / (regimes - 1) as f64 - 0.5) }
        };
        // Erlang distributions are narrower, so their rates start closer together.
        let narrowing = 1.0 / (stages as f64).sqrt();
        let rate = |state: usize| (regime_rate(state) * RATES_WITHIN_REGIME[state % 2]).powf(narrowing);
        let weight = |from: usize, to: usize| match regime(from).abs_diff(regime(to)) {
            0 if from == to => 2.0,
            0 => 1.0,
            distance => REGIME_CHANGE_WEIGHT / distance as f64,
        };
        let mut next = Matrix::from_fn(states, states, weight);
        next.normalize_rows();
        Self { rates: (0..states).map(rate).collect(), next, stages }
    }
}

/// Interarrival times in units of their mean, gathered into narrow bins so that an iteration needs few exponentials.
struct Sample {
    /// The mean of the times in each bin.
    bin_means: Vec<f64>,
    /// The bin of each time. The segments are treated as independent.
    segments: Vec<Vec<u32>>,
}

#[derive(Clone, Default)]
struct Bin {
    total: f64,
    count: f64,
}

/// What the E step accumulates.
struct Expectations {
    /// Σ γ(n, i), the expected number of interarrival times in each state.
    visits: Vec<f64>,
    /// Σ γ(n, i) x(n), the expected time in each state.
    time: Vec<f64>,
    /// Σ ξ(n, i, j) / P(i, j). The M step multiplies P back in, once for all n.
    transitions: Matrix,
    log_likelihood: f64,
}

/// The result of the forward recursion over one segment.
struct Forward {
    /// Row n is the distribution of the state, given the interarrival times up to the nth.
    filtered: Matrix,
    /// The factor that normalized each row.
    scales: Vec<f64>,
}

/// The whole trace, or segments of it that hold `most` interarrival times together.
fn segments(interarrivals: &[f64], most: usize) -> Vec<&[f64]> {
    if interarrivals.len() <= most {
        return vec![interarrivals];
    }
    let length = most / SEGMENTS;
    let stride = (interarrivals.len() - length) / (SEGMENTS - 1);
    (0..SEGMENTS).map(|segment| &interarrivals[segment * stride..][..length]).collect()
}

impl Sample {
    fn new(interarrivals: &[f64], most: usize) -> Self {
        let rate = rate_of(interarrivals);
        // Times of 0 would drive a state's rate to infinity. They only mean "less than a tick of the clock", so they
        // count as a third of one, within bounds that keep them short beside the mean.
        let shortest = (resolution(interarrivals) * rate / 3.0).clamp(1e-4, 0.05);
        let mut bin_numbers: BTreeMap<u64, u32> = BTreeMap::new();
        let mut bins: Vec<Bin> = Vec::new();
        let mut add_to_bin = |interarrival: &f64| {
            let time = (interarrival * rate).max(shortest);
            let number = *bin_numbers.entry(time.to_bits() >> DROPPED_BITS).or_insert(bins.len() as u32);
            bins.resize(bin_numbers.len(), Bin::default());
            let bin = &mut bins[number as usize];
            bin.total += time;
            bin.count += 1.0;
            number
        };
        let segments = segments(interarrivals, most);
        let segments = segments.iter().map(|segment| segment.iter().map(&mut add_to_bin).collect()).collect();
        Self { bin_means: bins.iter().map(|bin| bin.total / bin.count).collect(), segments }
    }

    /// The Erlang density of each bin in each state, without the factors that are the same in every state.
    fn densities(&self, model: &HiddenMarkov) -> Matrix {
        Matrix::from_fn(self.bin_means.len(), model.rates.len(), |bin, state| {
            let scaled = model.rates[state] * self.bin_means[bin];
            (scaled * (1.0 - scaled).exp()).powi(model.stages as i32).max(LEAST_DENSITY)
        })
    }

    /// The forward recursion, from the stationary distribution. It adds the segment's log-likelihood.
    fn forward(model: &HiddenMarkov, densities: &Matrix, segment: &[u32], log_likelihood: &mut f64) -> Forward {
        let mut filtered = Matrix::zeros(segment.len(), model.rates.len());
        let mut scales = Vec::with_capacity(segment.len());
        let mut predicted = stationary(&model.next);
        for (n, &bin) in segment.iter().enumerate() {
            let density = densities.row(bin as usize);
            let likelihood = dot(&predicted, density);
            let scale = 1.0 / likelihood;
            let row = filtered.row_mut(n);
            for ((posterior, prior), density) in row.iter_mut().zip(&predicted).zip(density) {
                *posterior = prior * density * scale;
            }
            predicted.fill(0.0);
            model.next.add_vec_mat(&mut predicted, row);
            *log_likelihood += likelihood.ln();
            scales.push(scale);
        }
        Forward { filtered, scales }
    }

    /// The E step. The backward recursion adds to the sums as it goes, so only its latest vector is kept.
    fn expectations(&self, model: &HiddenMarkov) -> Expectations {
        let states = model.rates.len();
        let densities = self.densities(model);
        let transposed = model.next.transposed();
        let mut visits = vec![STATE_PSEUDOCOUNT; states];
        let mut time = vec![STATE_PSEUDOCOUNT; states];
        let mut transitions = Matrix::zeros(states, states);
        let mut log_likelihood = 0.0;
        for segment in &self.segments {
            let Forward { filtered, scales } = Self::forward(model, &densities, segment, &mut log_likelihood);
            let mut backward = vec![1.0; states];
            // The scaled likelihood of the times from the nth on, given the state of the nth.
            let mut from_here = vec![0.0; states];
            for (n, &bin) in segment.iter().enumerate().rev() {
                for state in 0..states {
                    let gamma = filtered[(n, state)] * backward[state];
                    visits[state] += gamma;
                    time[state] += gamma * self.bin_means[bin as usize];
                    from_here[state] = backward[state] * densities[(bin as usize, state)] * scales[n];
                }
                if n > 0 {
                    for state in 0..states {
                        add_scaled(transitions.row_mut(state), filtered[(n - 1, state)], &from_here);
                    }
                }
                backward.fill(0.0);
                transposed.add_vec_mat(&mut backward, &from_here);
            }
        }
        Expectations { visits, time, transitions, log_likelihood }
    }
}

impl Expectations {
    /// The M step.
    fn maximize(&self, model: &HiddenMarkov) -> HiddenMarkov {
        let states = model.rates.len();
        let mut next = Matrix::from_fn(states, states, |from, to| {
            self.transitions[(from, to)] * model.next[(from, to)] + TRANSITION_PSEUDOCOUNT
        });
        next.normalize_rows();
        let rates = self.visits.iter().zip(&self.time).map(|(visits, time)| visits / time).collect();
        HiddenMarkov { rates, next, stages: model.stages }
    }
}

/// Improves `model` until the likelihood has converged or the effort is spent.
pub fn fit(interarrivals: &[f64], mut model: HiddenMarkov, effort: Effort) -> HiddenMarkov {
    let sample = Sample::new(interarrivals, effort.interarrivals);
    let count: usize = sample.segments.iter().map(Vec::len).sum();
    let mut previous = f64::NEG_INFINITY;
    for round in 0..effort.rounds {
        progress::report(round as f64 / effort.rounds as f64);
        let expectations = sample.expectations(&model);
        model = expectations.maximize(&model);
        let mean_log_likelihood = expectations.log_likelihood / count as f64;
        if mean_log_likelihood - previous < CONVERGED {
            break;
        }
        previous = mean_log_likelihood;
    }
    model
}
