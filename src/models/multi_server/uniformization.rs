//! The transient distribution of the number in the system from an empty start, by uniformization (Jensen's method).
//!
//! With a rate Λ that is at least the total rate of every state, the birth-death process is a discrete chain
//! P = I + Q / Λ that steps at the events of a Poisson process of rate Λ. So p(t) = Σ Poisson(k; Λt) p(0) Pᵏ, a sum
//! with no negative term. It needs no steady state, and so also follows an overloaded queue.
//!
//! Source: Jensen, "Markoff chains as an aid in the study of Markoff processes", Skandinavisk Aktuarietidskrift, 1953.

use super::MultiServer;
use crate::markov::poisson;
use crate::markov::vector::{add_scaled, normalize, trim};
use crate::progress;
use crate::queue::{Cost, FRAMES, FromEmpty, Transient};

/// Probabilities below this are dropped from the far ends of the distribution and of the Poisson weights.
const FLOOR: f64 = 1e-40;
/// Smaller probabilities are reported as 0, since what was dropped at [`FLOOR`] may have changed their digits.
const LEAST_REPORTED: f64 = 1e-28;
/// The largest Λt of one Poisson sum. A longer frame is split, so that exp(-Λt) does not underflow.
const MOST_MEAN_STEPS: f64 = 400.0;
/// The states are cut off where less than about exp(-100) lies beyond.
const TAIL_DEPTH: f64 = 100.0;
/// A Poisson count has that tail at √(2 × 100) standard deviations above its mean, plus the depth.
const TAIL_DEVIATIONS: f64 = 14.0;

// The cost model, in numbers held and in operations. `scripts/bench` prints its estimates against measured times.
const NUMBERS_PER_STATE_AND_FRAME: f64 = 4.0;
const WORK_PER_STATE_AND_STEP: f64 = 8.0;
/// A Poisson sum runs past its mean, to about twice that and some steps more.
const STEPS_PER_MEAN_STEP: f64 = 2.0;
const TAIL_STEPS_PER_FRAME: f64 = 60.0;

/// The part of the chain that matters up to a given time.
struct Truncation {
    /// A number in the system that is all but never reached.
    last_state: f64,
    /// Λ, which no state up to the last exceeds.
    uniform_rate: f64,
}

impl Truncation {
    fn new(model: &MultiServer, until: f64) -> Self {
        let mean_arrivals = model.birth_rate(0) * until;
        let most_arrivals = mean_arrivals + TAIL_DEVIATIONS * mean_arrivals.sqrt() + TAIL_DEPTH;
        let last_state = model.tail_cutoff(TAIL_DEPTH).min(most_arrivals).ceil();
        Self { last_state, uniform_rate: model.birth_rate(0) + model.death_rate(last_state as usize) }
    }
}

/// P, as each state's probabilities of a step up and of a step down.
struct UniformizedChain {
    up: Vec<f64>,
    down: Vec<f64>,
}

impl UniformizedChain {
    fn new(model: &MultiServer, truncation: &Truncation) -> Self {
        let last = truncation.last_state as usize;
        let rate = truncation.uniform_rate;
        Self {
            up: (0..=last).map(|n| if n < last { model.birth_rate(n) / rate } else { 0.0 }).collect(),
            down: (0..=last).map(|n| model.death_rate(n) / rate).collect(),
        }
    }

    /// `pmf` times P.
    fn step(&self, pmf: &[f64]) -> Vec<f64> {
        let last = self.up.len() - 1;
        let mut next = vec![0.0; (pmf.len() + 1).min(last + 1)];
        for (n, &probability) in pmf.iter().enumerate() {
            if probability > FLOOR * FLOOR {
                next[n] += probability * (1.0 - self.up[n] - self.down[n]).max(0.0);
                next[n.saturating_sub(1)] += probability * self.down[n];
                next[(n + 1).min(last)] += probability * self.up[n];
            }
        }
        next
    }

    /// The sum over k of `poisson_weights[k]` times `pmf` Pᵏ.
    fn advance(&self, mut pmf: Vec<f64>, poisson_weights: &[f64]) -> Vec<f64> {
        let mut mixture = vec![0.0; self.up.len()];
        for &weight in poisson_weights {
            add_scaled(&mut mixture, weight, &pmf);
            pmf = self.step(&pmf);
        }
        trim(&mut mixture, FLOOR);
        normalize(&mut mixture);
        mixture
    }
}

impl FromEmpty for MultiServer {
    fn cost_until(&self, until: f64) -> Cost {
        let Truncation { last_state, uniform_rate } = Truncation::new(self, until);
        let steps = STEPS_PER_MEAN_STEP * uniform_rate * until + TAIL_STEPS_PER_FRAME * FRAMES as f64;
        Cost::of("until")
            .holds("the frames", NUMBERS_PER_STATE_AND_FRAME * FRAMES as f64 * last_state)
            .does("the uniformized steps", WORK_PER_STATE_AND_STEP * last_state * steps)
    }

    fn follow(&self, until: f64) -> Transient {
        let truncation = Truncation::new(self, until);
        let chain = UniformizedChain::new(self, &truncation);
        let steps_per_frame = truncation.uniform_rate * until / FRAMES as f64;
        let parts_per_frame = (steps_per_frame / MOST_MEAN_STEPS).ceil().max(1.0);
        let poisson_weights = poisson(steps_per_frame / parts_per_frame, FLOOR);
        let reported = |&probability: &f64| if probability < LEAST_REPORTED { 0.0 } else { probability };

        let mut pmf = vec![1.0];
        let mut transient = Transient::default();
        transient.push(0.0, pmf.clone());
        for frame in 1..=FRAMES {
            progress::report(frame as f64 / FRAMES as f64);
            for _ in 0..parts_per_frame as usize {
                pmf = chain.advance(pmf, &poisson_weights);
            }
            transient.push(until * frame as f64 / FRAMES as f64, pmf.iter().map(reported).collect());
        }
        transient
    }
}
