//! The counting process of a Markovian arrival process (MAP), by uniformization with scaling and squaring.
//!
//! It finds the matrices `P(n, t)`, whose entry `(i, j)` is the probability of `n` arrivals in time `t` and phase `j`
//! at its end, given phase `i` at its start. D1 holds the rates of the transitions with an arrival, D0 those without,
//! and D0 + D1 is the generator of the phases. For the textbook case, the distribution π(t) of a chain, see
//! `models/custom/uniformization.rs`.
//!
//! Let `rate` be the largest total rate of events in any phase, arrivals included. The process then behaves like a
//! discrete chain that takes its steps at the events of a Poisson process of that rate, by `I + D0 / rate` without an
//! arrival and by `D1 / rate` with one. So `P(n, t) = Σ_k exp(-rate t) (rate t)^k / k! × P(n arrivals in k steps)`.
//!
//! A long time is halved until it holds few steps, and the result is convolved with itself once for each halving.
//!
//! The only subtraction is `rate - leaving`, for the self-loop of each phase. Its rounding error amounts to changing
//! the diagonal of D0 in the last digit of `rate`, and renormalizing the rows takes out the mass that this adds or
//! loses. A Padé approximation of the matrix exponential would lose the tiny entries that decide a loss of 1e-150.
//!
//! Source: Jensen, "Markoff chains as an aid in the study of Markoff processes", Skandinavisk Aktuarietidskrift 36,
//! 1953. For its use on `P(n, t)`, see Lucantoni, "New results on the single server queue with a batch Markovian
//! arrival process", Stochastic Models 7, 1991.

use super::vector::{SMALLEST, normalize, sum, tails};
use super::{Counts, Matrix, Window, poisson};

/// A time with up to this many expected steps is uniformized without squaring.
const MOST_DIRECT_STEPS: f64 = 4.0;
/// The Poisson series is cut this far below the smallest probability that the result keeps.
const TRUNCATION_MARGIN: f64 = 1e-6;

/// A uniformized continuous-time chain, some of whose transitions are counted.
pub struct CountingChain {
    /// The counts in one step of the uniformized chain.
    step: Counts,
    /// The uniformization rate.
    pub rate: f64,
}

impl CountingChain {
    /// `d1` holds the rates of the transitions that are counted, and `d0` the others. The diagonal of `d0` is ignored.
    pub fn new(d0: &Matrix, d1: &Matrix, window: Window) -> Self {
        let n = d0.rows();
        let off_diagonal = Matrix::from_fn(n, n, |from, to| if from == to { 0.0 } else { d0[(from, to)] });
        let leaving: Vec<f64> = (0..n).map(|phase| sum(off_diagonal.row(phase)) + sum(d1.row(phase))).collect();
        let rate = leaving.iter().copied().fold(SMALLEST, f64::max);
        let uncounted =
            Matrix::from_fn(n, n, |from, to| if from == to { rate - leaving[from] } else { off_diagonal[(from, to)] });
        let blocks = uncounted.entries().iter().chain(d1.entries()).map(|entry| entry / rate).collect();
        Self { step: Counts::from_square_blocks(blocks, n, window), rate }
    }

    /// The number of squarings that are needed to reach `time`.
    pub fn squarings(rate: f64, time: f64) -> u32 {
        (rate * time / MOST_DIRECT_STEPS).log2().ceil().max(0.0) as u32
    }

    /// The counts up to `time`.
    pub fn at(&self, time: f64) -> Counts {
        let squarings = Self::squarings(self.rate, time);
        let [counts] = self.mixtures([&self.poisson_weights(time, squarings)]);
        (0..squarings).fold(counts, |counts, _| counts.doubled())
    }

    /// The counts up to `time`, and their time average: the counts up to a moment that is uniform on `[0, time]`.
    pub fn at_and_during(&self, time: f64) -> (Counts, Counts) {
        let squarings = Self::squarings(self.rate, time);
        let weights = self.poisson_weights(time, squarings);
        // The expected time with exactly `k` steps made is proportional to the probability of more than `k` in all.
        let mut time_shares = tails(&weights[1..]);
        normalize(&mut time_shares);
        let [mut at_end, mut average] = self.mixtures([&weights, &time_shares]);
        for _ in 0..squarings {
            // A uniform moment lies in the first half of the doubled time, or as likely in the second.
            let in_second_half = at_end.then(&average);
            average.add(1.0, &in_second_half);
            average = average.normalized();
            at_end = at_end.doubled();
        }
        (at_end, average)
    }

    /// The distribution of the number of steps in `time / 2^squarings`.
    fn poisson_weights(&self, time: f64, squarings: u32) -> Vec<f64> {
        let pieces = 2_f64.powi(squarings as i32);
        let mean = self.rate * time / pieces;
        // A count that is negligible in one piece of the time can still matter in all of them together.
        let floor = TRUNCATION_MARGIN * self.step.window.high_floor * mean.min(1.0) / pieces;
        poisson(mean, floor.max(SMALLEST))
    }

    /// For each list of weights, the sum over `k` of `weights[k]` times the counts after `k` steps.
    fn mixtures<const N: usize>(&self, weights: [&[f64]; N]) -> [Counts; N] {
        let n = self.step.phases;
        let window = self.step.window;
        let mut step = self.step.clone();
        step.window = Window { low_floor: 0.0, high_floor: 0.0, ..window };
        let mut after_k_steps = Counts::none(&Matrix::identity(n), step.window);
        let mut mixtures = [(); N].map(|()| Counts::none(&Matrix::zeros(n, n), window));
        for k in 0..weights[0].len() {
            for (mixture, weights) in mixtures.iter_mut().zip(weights) {
                mixture.add(weights[k], &after_k_steps);
            }
            // Steps commute, and a product is quickest with the sparse factor on the left.
            after_k_steps = step.then(&after_k_steps);
        }
        mixtures.map(Counts::normalized)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: Window = Window { cap: 10_000, low_floor: SMALLEST, high_floor: SMALLEST };

    fn total(counts: &Counts, count: usize) -> f64 {
        sum(counts.matrices()[count].row(0))
    }

    #[test]
    fn poisson_counts_keep_relative_accuracy_however_fast_the_phases_switch() {
        for switching in [1e-12, 1.0, 1e12, 1e40] {
            let d0 = Matrix::from_fn(2, 2, |_, _| switching);
            let (end, during) = CountingChain::new(&d0, &Matrix::identity(2), ALL).at_and_during(30.0);
            let expected = poisson(30.0, SMALLEST);
            for count in [0, 30, 300] {
                assert!((total(&end, count) / expected[count] - 1.0).abs() < 1e-11, "{switching} {count}");
                assert!(
                    (total(&during, count) * 30.0 / tails(&expected)[count + 1] - 1.0).abs() < 1e-11,
                    "{switching} {count}"
                );
            }
        }
    }

    #[test]
    fn counts_past_the_cap_are_lumped() {
        let chain = CountingChain::new(&Matrix::zeros(1, 1), &Matrix::identity(1), Window { cap: 3, ..ALL });
        assert!((total(&chain.at(9.0), 3) / tails(&poisson(9.0, SMALLEST))[3] - 1.0).abs() < 1e-13);
        assert_eq!(chain.at(1e12).blocks().collect::<Vec<_>>(), [(3, &[1.0][..])]);
    }
}
