//! Random variates for the simulators, from the xoshiro256++ generator. A seed gives the same stream on every platform.

use crate::markov::Matrix;
use rand::distr::{Distribution, weighted::WeightedIndex};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u32) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed.into()))
    }

    /// A uniform variate on [0, 1).
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// A Bernoulli trial.
    #[inline]
    pub fn bernoulli(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// A uniform choice from `0..count`.
    pub fn index(&mut self, count: usize) -> usize {
        self.0.random_range(0..count as u32) as usize
    }

    /// An exponential time of mean 1.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        rand_distr::Exp1.sample(&mut self.0)
    }

    pub fn sample(&mut self, distribution: &impl Distribution<f64>) -> f64 {
        distribution.sample(&mut self.0)
    }

    /// A geometric variate: the number of trials up to and including the first success. It is an exponential variate of
    /// rate `-ln(1 - success)`, rounded up.
    pub fn trials(&mut self, success: f64) -> u64 {
        let rate = -(-success).ln_1p();
        let failures = (self.exponential() / rate) as u64;
        failures.saturating_add(1)
    }
}

/// A categorical distribution, which draws an index with a probability proportional to its weight.
#[derive(Clone)]
pub struct Choice(Option<WeightedIndex<f64>>);

impl Choice {
    /// With a single weight, or none above zero, the draw is always 0 and uses no random number.
    pub fn new(weights: &[f64]) -> Self {
        Self(WeightedIndex::new(weights).ok().filter(|_| weights.len() > 1))
    }

    /// A choice for each row of a transition matrix.
    pub fn for_rows(matrix: &Matrix) -> Vec<Self> {
        (0..matrix.rows()).map(|row| Self::new(matrix.row(row))).collect()
    }

    #[inline]
    pub fn draw(&self, random: &mut Random) -> usize {
        self.0.as_ref().map_or(0, |weights| weights.sample(&mut random.0))
    }
}
