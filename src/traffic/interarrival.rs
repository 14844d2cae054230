//! The moments and autocorrelation of the interarrival times of a Markovian arrival process, continuous or slotted.
//!
//! Let `N` be the fundamental matrix of D0: `(-D0)^-1` in continuous time, and `(I - D0)^-1` in slots. Let `φ`, which
//! is `π D1` normalized, be the distribution of the phase just after an arrival. An interarrival time is then of phase
//! type, the phase moves from one arrival to the next by `N D1`, and
//!
//! ```text
//! E[T] = φ N 1        E[T²] = 2 φ N N 1   (less E[T] in slots)        E[T(0) T(k)] = φ N (N D1)^k N 1
//! ```
//!
//! The raw moments involve no subtraction. The variance and the covariances do, so tiny ones are reported as zero.
//!
//! See Neuts, "Structured Stochastic Matrices of M/G/1 Type and Their Applications", 1989, chapter 5.

use crate::markov::vector::{dot, normalize, sum};
use crate::markov::{Inverse, Matrix};

/// Autocorrelations are listed up to this lag.
pub const LAGS: usize = 30;

/// Below this scv the interarrival times count as constant, since rounding would swamp their correlation.
const LEAST_VARIABLE_SCV: f64 = 1e-9;
/// An scv below this is what rounding leaves of an exact zero.
const SCV_ROUNDING: f64 = 1e-13;
/// The same for a covariance, relative to the second moment.
const COVARIANCE_ROUNDING: f64 = 1e-14;

#[derive(Debug, Clone, PartialEq)]
pub struct InterarrivalMoments {
    pub mean: f64,
    /// The squared coefficient of variation.
    pub scv: f64,
    /// Entry `k` is the correlation at lag `k`. Empty if the interarrival times are constant.
    pub autocorrelation: Vec<f64>,
}

impl InterarrivalMoments {
    /// From `E[T]`, `E[T²]` and `E[T(0) T(k)]` for `k` from 1.
    pub fn new(mean: f64, second_moment: f64, products: impl IntoIterator<Item = f64>) -> Self {
        let scv = second_moment / mean / mean - 1.0;
        if scv < LEAST_VARIABLE_SCV {
            return Self { mean, scv: if scv < SCV_ROUNDING { 0.0 } else { scv }, autocorrelation: Vec::new() };
        }
        let correlation = |product: f64| {
            let scaled_covariance = product / mean / mean - 1.0;
            if scaled_covariance.abs() < COVARIANCE_ROUNDING * (1.0 + scv) { 0.0 } else { scaled_covariance / scv }
        };
        let mut autocorrelation = vec![1.0];
        autocorrelation.extend(products.into_iter().map(correlation));
        Self { mean, scv, autocorrelation }
    }

    /// Estimates from a sample of `count` interarrival times `T(i)`. `sums` are those of `T(i)`, `T(i)²`, `T(i) T(i-1)`
    /// and `T(i-1)`, in that order.
    pub fn of_sample(count: f64, sums: [f64; 4]) -> Self {
        let [mean, second_moment, product, mean_of_previous] = sums.map(|sum| sum / count);
        // The covariance is `product - mean * mean_of_previous`, and `new` will take off `mean²`.
        Self::new(mean, second_moment, [product + mean * (mean - mean_of_previous)])
    }

    /// The lag-1 autocorrelation, unless the interarrival times are constant.
    pub fn correlation(&self) -> Option<f64> {
        self.autocorrelation.get(1).copied()
    }
}

/// The interarrival times of a process that moves by `d0` without an arrival and by `d1` with one.
pub struct InterarrivalTimes<'a> {
    pub d0: &'a Matrix,
    pub d1: &'a Matrix,
    /// π, the stationary distribution of the phases.
    pub stationary: &'a [f64],
    /// Whether the matrices hold probabilities for a slot, instead of rates.
    pub slotted: bool,
}

impl InterarrivalTimes<'_> {
    /// φ, the stationary distribution of the phase just after an arrival.
    pub fn start(&self) -> Vec<f64> {
        let mut start = self.d1.vec_mat(self.stationary);
        normalize(&mut start);
        start
    }

    /// The moments, with the autocorrelation up to the lag `lags`.
    pub fn moments(&self, lags: usize) -> InterarrivalMoments {
        let fundamental = Inverse::new(self.d0, &self.d1.row_sums());
        // `N 1` and `φ N`.
        let time_to_arrival = fundamental.mat_vec(&vec![1.0; self.stationary.len()]);
        let time_in_phase = fundamental.vec_mat(&self.start());
        let mean = sum(&time_in_phase);
        let second_moment = 2.0 * dot(&time_in_phase, &time_to_arrival) - if self.slotted { mean } else { 0.0 };
        // `φ N (N D1)^k`, for one lag `k` after another.
        let mut weighted = time_in_phase;
        let products = (0..lags).map(|_| {
            weighted = self.d1.vec_mat(&fundamental.vec_mat(&weighted));
            dot(&weighted, &time_to_arrival)
        });
        InterarrivalMoments::new(mean, second_moment, products)
    }
}
