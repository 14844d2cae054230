//! Poisson probabilities, as uniformization needs them.
//!
//! For a large mean, `exp(-mean)` underflows. [`PoissonWindow`] therefore gives the mode a weight of 1, works outwards
//! by `p(k + 1) = p(k) mean / (k + 1)` until the weights are negligible, and normalizes. This is the idea of Fox and
//! Glynn, "Computing Poisson probabilities", Communications of the ACM 31, 1988, with simpler truncation points.

use super::vector::normalize;

/// The Poisson probabilities of `0, 1, ...`, past the mean and down to `floor`. The mean must be at most a few hundred.
pub fn poisson(mean: f64, floor: f64) -> Vec<f64> {
    let mut probability = (-mean).exp();
    let mut pmf = vec![probability];
    while probability > floor || (pmf.len() as f64) < mean + 1.0 {
        probability = probability * mean / pmf.len() as f64;
        pmf.push(probability);
    }
    pmf
}

/// A Poisson distribution of any mean, truncated on both sides.
pub struct PoissonWindow {
    /// The smallest count that is kept.
    first: usize,
    pmf: Vec<f64>,
}

impl PoissonWindow {
    /// Keeps the counts that are at least `floor` times as likely as the mode.
    pub fn new(mean: f64, floor: f64) -> Self {
        let mut first = mean as usize;
        let mut pmf = vec![1.0];
        let mut weight = 1.0;
        while first > 0 && weight > floor {
            weight *= first as f64 / mean;
            pmf.push(weight);
            first -= 1;
        }
        pmf.reverse();
        weight = 1.0;
        while weight > floor {
            weight *= mean / (first + pmf.len()) as f64;
            pmf.push(weight);
        }
        normalize(&mut pmf);
        Self { first, pmf }
    }

    /// Each count with its probability.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> {
        (self.first..).zip(self.pmf.iter().copied())
    }

    /// A lower and an upper bound on the counts in the window, without computing it.
    ///
    /// They have the form of Bernstein's inequality: the normal approximation's deviation, and on the right a further
    /// term for the Poisson distribution's heavier tail, which is tightened for small means.
    pub fn bounds(mean: f64, floor: f64) -> (f64, f64) {
        /// Bernstein's further term is `depth / 1.5`.
        const BERNSTEIN_DIVISOR: f64 = 1.5;
        /// A margin in counts, since the tightened term is only asymptotic.
        const MARGIN: f64 = 30.0;
        let depth = -floor.ln();
        let deviation = (2.0 * mean * depth).sqrt();
        let heavier_tail = depth / (depth / (mean + 1.0)).ln().max(BERNSTEIN_DIVISOR);
        let lowest = (mean - deviation - 1.0).max(0.0);
        let highest = mean + deviation + heavier_tail + MARGIN;
        (lowest, highest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_has_its_mean_and_lies_within_its_bounds() {
        for (mean, floor) in [1e-9, 0.7, 30.0, 1e3, 4e5].into_iter().flat_map(|mean| [(mean, 1e-20), (mean, 1e-300)]) {
            let window = PoissonWindow::new(mean, floor);
            let (low, high) = PoissonWindow::bounds(mean, floor);
            let found: f64 = window.iter().map(|(count, probability)| count as f64 * probability).sum();
            assert!((found / mean - 1.0).abs() < 1e-12, "{mean}");
            let is_inside = |count: usize| (low..=high).contains(&(count as f64));
            assert!(
                window.iter().all(|(count, probability)| probability < floor || is_inside(count)),
                "{mean} {floor}"
            );
        }
    }
}
