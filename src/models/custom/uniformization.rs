//! The transient distribution of the first variable, by uniformization (randomization, or Jensen's method).
//!
//! Let Q be the generator and Λ, here `rate`, the largest rate of leaving any state. Then P = I + Q / Λ is a transition
//! matrix, and the chain is a discrete one with that matrix whose steps come at the epochs of a Poisson process:
//!
//! ```text
//! p(t) = Σ over k of exp(-Λt) (Λt)^k / k! · p(0) P^k
//! ```
//!
//! No term is negative. One pass over k serves all frames, each of which adds up the steps that have a Poisson weight
//! worth keeping. A chain in discrete time is the case in which Λ = 1 and each frame takes a single step.
//!
//! Source: Jensen, "Markoff chains as an aid in the study of Markoff processes", Skandinavisk Aktuarietidskrift, 1953.

use super::Custom;
use super::state_space::Chain;
use super::summary::TRUNCATION_TOLERANCE;
use crate::markov::PoissonWindow;
use crate::markov::vector::{add_scaled, flush};
use crate::progress;
use crate::queue::{Accuracy, Cost, FRAMES, FromEmpty, Transient};

/// Poisson weights below this fraction of the largest are dropped.
const POISSON_FLOOR: f64 = 1e-20;
/// The dropped weights could spoil a probability below this, so it is reported as 0.
const LEAST_REPORTED: f64 = 1e-12;
/// Keeps Λ positive in a chain that has no transitions.
const LEAST_RATE: f64 = 1e-300;

// The cost model, in the numbers and operations of `Cost`. `scripts/bench` prints estimates beside measured times.
/// A frame holds this many numbers for each value of the first variable.
const NUMBERS_PER_VALUE: f64 = 6.0;
/// A frame's Poisson weights number in proportion to the square root of the steps.
const NUMBERS_PER_ROOT_OF_STEPS: f64 = 20.0;
const OPERATIONS_PER_TRANSITION: f64 = 4.0;
const OPERATIONS_PER_STATE: f64 = 10.0;
const OPERATIONS_PER_VALUE: f64 = 10.0;
const OPERATIONS_PER_STEP: f64 = 500.0;

/// A time at which the distribution is reported.
struct Frame {
    time: f64,
    first_step: usize,
    /// The probability of each number of steps by that time, from `first_step` on. It is never empty.
    weights: Vec<f64>,
}

impl Frame {
    fn after_steps(steps: usize) -> Self {
        Self { time: steps as f64, first_step: steps, weights: vec![1.0] }
    }

    fn at_time(time: f64, rate: f64) -> Self {
        let window = PoissonWindow::new(rate * time, POISSON_FLOOR);
        let first_step = window.iter().next().map_or(0, |(steps, _)| steps);
        Self { time, first_step, weights: window.iter().map(|(_, weight)| weight).collect() }
    }

    fn last_step(&self) -> usize {
        self.first_step + self.weights.len() - 1
    }

    fn weight(&self, step: usize) -> Option<f64> {
        self.weights.get(step.checked_sub(self.first_step)?).copied()
    }
}

struct Uniformized {
    exit_rates: Vec<f64>,
    /// Λ, the mean number of steps in a unit of time.
    rate: f64,
}

impl Custom {
    fn uniformized(&self, chain: &Chain) -> Uniformized {
        let exit_rates: Vec<f64> = (0..chain.size()).map(|state| chain.exit_rate(state)).collect();
        let rate = if self.rules.is_discrete { 1.0 } else { exit_rates.iter().copied().fold(LEAST_RATE, f64::max) };
        Uniformized { exit_rates, rate }
    }

    /// The length of the first variable's distribution, up to the greatest value that is reached.
    fn reached_length(&self, chain: &Chain) -> usize {
        chain.states().map(|state| self.rules.distribution_index(0, state)).max().unwrap_or(0) + 1
    }

    fn frames(&self, until: f64, rate: f64) -> Vec<Frame> {
        if self.rules.is_discrete {
            let last = until.ceil() as usize;
            let stride = (until / FRAMES as f64).ceil() as usize;
            (0..last).step_by(stride).chain([last]).map(Frame::after_steps).collect()
        } else {
            (0..=FRAMES).map(|frame| Frame::at_time(until * frame as f64 / FRAMES as f64, rate)).collect()
        }
    }

    /// The marginal distribution of the first variable in each frame.
    fn marginals(&self, chain: &Chain, uniformized: &Uniformized, frames: &[Frame]) -> Vec<Vec<f64>> {
        let rate = uniformized.rate;
        let length = self.reached_length(chain);
        let last_step = frames.iter().map(Frame::last_step).max().unwrap_or(0);
        let mut marginals = vec![vec![0.0; length]; frames.len()];
        // This is p(0) P^step.
        let mut current = vec![0.0; chain.size()];
        current[0] = 1.0;
        for step in 0..=last_step {
            progress::tick(step, last_step);
            let mut step_marginal = vec![0.0; length];
            let mut next = vec![0.0; chain.size()];
            for (state, &probability) in current.iter().enumerate().filter(|(_, probability)| **probability > 0.0) {
                step_marginal[self.rules.distribution_index(0, chain.state(state))] += probability;
                next[state] += probability * (1.0 - uniformized.exit_rates[state] / rate).max(0.0);
                let row = chain.transitions.row(state);
                row.for_each(|(to, transition_rate)| next[to] += probability * (transition_rate / rate));
            }
            for (frame, marginal) in frames.iter().zip(&mut marginals) {
                if let Some(weight) = frame.weight(step) {
                    add_scaled(marginal, weight, &step_marginal);
                }
            }
            flush(&mut next);
            current = next;
        }
        marginals
    }

    /// Warns if the first variable stands for an unlimited one, and reaches its cut-off often enough to matter.
    fn truncation_warning(&self, transient: &Transient) -> Option<String> {
        let variable = self.rules.variables.first().filter(|variable| variable.is_unlimited)?;
        let length = self.rules.distribution_length(0);
        let matters = |distribution: &Vec<f64>| {
            distribution.get(length - 1).is_some_and(|at_cut_off| at_cut_off * length as f64 >= TRUNCATION_TOLERANCE)
        };
        transient.distributions.iter().any(matters).then(|| {
            format!(
                "The chain reaches its cut-off at {} = {}, and from then on differs from the unlimited system.",
                variable.name, variable.max
            )
        })
    }
}

impl FromEmpty for Custom {
    fn cost_until(&self, until: f64) -> Cost {
        let chain = match self.chain() {
            Ok(chain) => chain,
            Err(refusal) => return Cost::refused(refusal),
        };
        let (_, steps) = PoissonWindow::bounds(self.uniformized(chain).rate * until, POISSON_FLOOR);
        let values = self.reached_length(chain) as f64;
        let per_frame = NUMBERS_PER_VALUE * values + NUMBERS_PER_ROOT_OF_STEPS * steps.sqrt();
        let per_step = OPERATIONS_PER_TRANSITION * chain.transitions.entries() as f64
            + OPERATIONS_PER_STATE * chain.size() as f64
            + OPERATIONS_PER_VALUE * values
            + OPERATIONS_PER_STEP;
        Cost::of("until").holds("the frames", FRAMES as f64 * per_frame).does("the steps", steps * per_step)
    }

    fn follow(&self, until: f64) -> Transient {
        let Ok(chain) = self.chain() else { return Transient::default() };
        let uniformized = self.uniformized(chain);
        let frames = self.frames(until, uniformized.rate);
        let marginals = self.marginals(chain, &uniformized, &frames);

        let mut transient = Transient::default();
        let reported = |probability: f64| if probability < LEAST_REPORTED { 0.0 } else { probability };
        for (frame, marginal) in frames.iter().zip(marginals) {
            transient.push(frame.time, marginal.into_iter().map(reported).collect());
        }
        // Entry 0 of a distribution stands for the variable's min.
        for mean in &mut transient.means {
            *mean += f64::from(self.rules.variables[0].min);
        }
        if self.rules.categorical_states().is_some() {
            transient.means.clear();
        }
        if let Some(warning) = self.truncation_warning(&transient) {
            transient.accuracy = Accuracy::Approximate;
            transient.warnings.push(warning);
        }
        transient
    }
}
