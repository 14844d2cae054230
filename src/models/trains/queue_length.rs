//! The distribution of the queue length l: a list of its first probabilities, and then a geometric tail.

use crate::markov::vector::tails;

/// A tail that has fallen by exp(-UNDERFLOW_DEPTH) is at the end of the range of `f64`.
pub const UNDERFLOW_DEPTH: f64 = 700.0;

/// The estimated relative error up to which a distribution counts as exact.
pub const TOLERANCE: f64 = 1e-8;

pub struct QueueLength {
    /// Entry x is P(l = x).
    pub head: Vec<f64>,
    /// P(l = `head.len()`). Each later probability is smaller by the factor exp(-`decay_rate`).
    pub first_of_tail: f64,
    pub decay_rate: f64,
    /// The largest estimated relative error of a probability that is asked for.
    pub error: f64,
}

impl QueueLength {
    pub fn is_exact(&self) -> bool {
        self.error <= TOLERANCE
    }

    /// P(l = x).
    pub fn probability(&self, x: usize) -> f64 {
        match self.head.get(x) {
            Some(&probability) => probability,
            None => self.first_of_tail * (-self.decay_rate * (x - self.head.len()) as f64).exp(),
        }
    }

    /// The parameter of the geometric tail, 1 - exp(-`decay_rate`).
    fn tail_hazard(&self) -> f64 {
        -(-self.decay_rate).exp_m1()
    }

    /// The function from x to P(l > x).
    pub fn overflow(&self) -> impl Fn(usize) -> f64 {
        let head_from = tails(&self.head);
        move |x| match head_from.get(x + 1) {
            Some(in_head) => in_head + self.first_of_tail / self.tail_hazard(),
            None => self.probability(x + 1) / self.tail_hazard(),
        }
    }

    /// The least x with P(l > x) ≤ `target`.
    pub fn first_overflow_within(&self, target: f64) -> f64 {
        let overflow = self.overflow();
        let end = self.head.len();
        if let Some(x) = (0..end).find(|&x| overflow(x) <= target) {
            return x as f64;
        }
        let steps_into_tail = (overflow(end) / target).ln() / self.decay_rate;
        end as f64 + steps_into_tail.ceil().max(0.0)
    }

    /// The sum of P(l = x) (x - `centre`)², over x from `first`.
    pub fn second_moment_about(&self, centre: f64, first: usize) -> f64 {
        let term = |(x, probability): (usize, &f64)| probability * (x as f64 - centre).powi(2);
        let in_head: f64 = self.head.iter().enumerate().skip(first).map(term).sum();
        // Within the tail, l - `head.len()` is geometric from 0.
        let hazard = self.tail_hazard();
        let tail_mass = self.first_of_tail / hazard;
        let mean_excess = (1.0 - hazard) / hazard;
        let tail_variance = mean_excess / hazard;
        in_head + tail_mass * ((self.head.len() as f64 + mean_excess - centre).powi(2) + tail_variance)
    }
}
