//! The gaps between the arrivals of a Markovian process, in slots or in continuous time.

use crate::markov::vector::{dot, normalize, sum};
use crate::markov::{Inverse, Matrix};

/// Autocorrelations are listed up to this lag.
pub const LAGS: usize = 30;

/// Below this squared coefficient of variation gaps count as even, and rounding would swamp their correlation.
const EVEN: f64 = 1e-9;

#[derive(Debug, Clone, PartialEq)]
pub struct InterarrivalMoments {
    pub mean: f64,
    pub scv: f64,
    /// Entry `k` is the correlation at lag `k`. Empty for even gaps.
    pub autocorrelation: Vec<f64>,
}

impl InterarrivalMoments {
    /// From `E[T]`, `E[T²]` and `E[T(0) T(k)]` for `k` from 1.
    pub fn new(mean: f64, square: f64, products: impl IntoIterator<Item = f64>) -> Self {
        let scv = square / mean / mean - 1.0;
        if scv < EVEN {
            return Self { mean, scv: if scv < 1e-13 { 0.0 } else { scv }, autocorrelation: Vec::new() };
        }
        let correlation = |product: f64| {
            let excess = product / mean / mean - 1.0;
            // What rounding leaves of an exact zero.
            if excess.abs() < 1e-14 * (1.0 + scv) { 0.0 } else { excess / scv }
        };
        Self { mean, scv, autocorrelation: std::iter::once(1.0).chain(products.into_iter().map(correlation)).collect() }
    }

    /// From the sums of `count` gaps, of their squares, of their products with the gap before, and of those earlier gaps.
    pub fn of_sample(count: f64, sums: [f64; 4]) -> Self {
        let [mean, square, product, earlier] = sums.map(|sum| sum / count);
        Self::new(mean, square, [product + mean * (mean - earlier)])
    }

    pub fn correlation(&self) -> Option<f64> {
        self.autocorrelation.get(1).copied()
    }
}

/// A process that moves by `quiet` without an arrival and by `arriving` with one.
pub struct InterarrivalTimes<'a> {
    pub d0: &'a Matrix,
    pub d1: &'a Matrix,
    pub stationary: &'a [f64],
    pub slotted: bool,
}

impl InterarrivalTimes<'_> {
    /// The phase just after an arrival.
    pub fn start(&self) -> Vec<f64> {
        let mut start = self.d1.vec_mat(self.stationary);
        normalize(&mut start);
        start
    }

    pub fn moments(&self, lags: usize) -> InterarrivalMoments {
        let until_arrival = Inverse::new(self.d0, &self.d1.row_sums());
        let remaining = until_arrival.mat_vec(&vec![1.0; self.stationary.len()]);
        let visits = until_arrival.vec_mat(&self.start());
        let mean = sum(&visits);
        let square = 2.0 * dot(&visits, &remaining) - if self.slotted { mean } else { 0.0 };
        let mut weighted = visits;
        let products = (0..lags).map(|_| {
            weighted = self.d1.vec_mat(&until_arrival.vec_mat(&weighted));
            dot(&weighted, &remaining)
        });
        InterarrivalMoments::new(mean, square, products)
    }
}
