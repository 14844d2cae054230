//! A waiting-time distribution by numerical inversion of its Laplace-Stieltjes transform.
//!
//! If `W*(s) = E[exp(-s W)]`, the tail `P(W > t)` has the Laplace transform `(1 - W*(s)) / s`. An atom of probability
//! `p` at a time `a > 0` is a step in the tail, which a Fourier series inverts badly. So its part `p (1 - exp(-s a)) / s`
//! is taken out before the inversion, and the step is added back exactly. The probabilities have a small absolute
//! error, not a small relative one.
//!
//! `markov::laplace` does the inversion. For the approach see J. Abate and W. Whitt, The Fourier-series method for
//! inverting transforms of probability distributions, Queueing Systems, 1992.

use super::wait::{self, WaitDistribution};
use crate::markov::laplace::{Inversion, Point};

/// The error that rounding leaves in an inversion that has converged.
const LEAST_ERROR: f64 = 1e-11;
/// A time below this share of a typical wait counts as 0.
const NEGLIGIBLE_TIME: f64 = 1e-30;

pub struct InvertedWait<'a> {
    /// Gives `P(wait > t)` without the steps of the atoms.
    continuous_tail: Inversion<'a>,
    /// Each time above 0 that has a probability of its own, with that probability.
    atoms: Vec<(f64, f64)>,
    wait_probability: f64,
    mean_and_variance: (f64, f64),
    typical: f64,
    error_bound: f64,
}

/// `P(wait > t)` and its absolute error.
struct Tail {
    probability: f64,
    error: f64,
}

impl<'a> InvertedWait<'a> {
    /// `transform` is `E[exp(-s W)]`, and `wait_probability` is `P(W > 0)`. `atoms` are times above 0 with their
    /// probabilities. `service_time` sets the time scale where the mean wait cannot.
    pub fn new(
        mut transform: impl FnMut(Point) -> Point + 'a,
        (wait_probability, atoms): (f64, Vec<(f64, f64)>),
        (mean, variance): (f64, f64),
        service_time: f64,
    ) -> Self {
        let steps = atoms.clone();
        let continuous_tail = Inversion::new(move |s| {
            let of_steps: Point = steps.iter().map(|(time, probability)| (1.0 - (-s * time).exp()) * probability).sum();
            (1.0 - transform(s) - of_steps) / s
        });
        let mean_if_waiting = mean / wait_probability;
        Self {
            continuous_tail,
            atoms,
            wait_probability,
            mean_and_variance: (mean, variance),
            typical: if mean_if_waiting.is_normal() { mean_if_waiting } else { service_time },
            error_bound: LEAST_ERROR,
        }
    }

    fn tail(&mut self, time: f64) -> Tail {
        if time < NEGLIGIBLE_TIME * self.typical || self.wait_probability == 0.0 {
            return Tail { probability: self.wait_probability, error: 0.0 };
        }
        let (mut continuous, mut error) = self.continuous_tail.at(time);
        if !continuous.is_finite() {
            continuous = 0.0;
            error = f64::INFINITY;
        }
        let later_atoms = self.atoms.iter().filter(|&&(at, _)| at > time);
        let steps: f64 = later_atoms.map(|&(_, probability)| probability).sum();
        Tail {
            probability: (continuous + steps).clamp(0.0, self.wait_probability),
            error: error.min(self.wait_probability),
        }
    }
}

impl WaitDistribution for InvertedWait<'_> {
    fn cdf(&mut self, time: f64) -> f64 {
        let tail = self.tail(time);
        self.error_bound = self.error_bound.max(tail.error);
        1.0 - tail.probability
    }

    /// The errors at the times that bisection only passes through do not count towards the error bound.
    fn quantile(&mut self, share: f64) -> f64 {
        wait::bisect(self.typical, share, &mut |time| 1.0 - self.tail(time).probability)
    }

    fn error_bound(&self) -> f64 {
        self.error_bound
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        self.mean_and_variance
    }

    fn typical(&self) -> f64 {
        self.typical
    }
}
