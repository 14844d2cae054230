//! Fixed points of `x = x F + b`, for a chain that is too large to eliminate and is known only by its step.
//!
//! Plain steps subtract nothing, and bring every state near its value, however small that is. GMRES then solves for
//! each state's *relative* correction, so that a probability of 1e-150 converges as one of 0.1 does.

use super::gmres::{cycle, norm};
use super::vector::{add_scaled, scale, sum};
use crate::progress;

/// Steps in one product of GMRES. They make its own work small. A prime, so that it is no multiple of a usual period.
const STRIDE: usize = 13;
/// The vectors that GMRES keeps.
pub const BASIS: usize = 40;
/// The chance of standing still in a step, which leaves a periodic chain its fixed point and takes away its period.
const LAZINESS: f64 = 0.08;
/// The total mass while working. It keeps the smallest probability that counts far from underflow.
const MASS: f64 = 1e100;
/// A relative change over one stride that rounding alone can cause.
const SETTLED: f64 = 1e-13;

pub struct Relaxation<'a> {
    /// Replaces `x` by `x F`. It must be linear, also for negative entries.
    pub step: &'a mut dyn FnMut(&mut [f64]),
    /// About how many steps it should take. It gives up at twenty times that.
    pub expected_steps: f64,
}

pub struct Relaxed {
    pub values: Vec<f64>,
    /// An estimate of the largest relative error.
    pub error: f64,
}

impl Relaxation<'_> {
    /// The long-run distribution from `start`. Each state is in one of `groups`, whose masses `start` already has right.
    pub fn stationary(&mut self, mut start: Vec<f64>, groups: &[u32]) -> Relaxed {
        scale(&mut start, MASS);
        let by_group = |x: &[f64]| {
            let mut totals = vec![0.0; groups.iter().max().map_or(0, |&last| last as usize + 1)];
            groups.iter().zip(x).for_each(|(&group, mass)| totals[group as usize] += mass);
            totals
        };
        let known = by_group(&start);
        let restore = |x: &mut [f64]| {
            let factor = |(known, found): (&f64, f64)| if found > 0.0 { known / found } else { 0.0 };
            let factors: Vec<f64> = known.iter().zip(by_group(x)).map(factor).collect();
            groups.iter().zip(x).for_each(|(&group, mass)| *mass *= factors[group as usize]);
        };
        let mut relaxed = self.settle(start, &[], 1e-300 * MASS, SETTLED, &restore);
        scale(&mut relaxed.values, 1.0 / MASS);
        relaxed
    }

    /// The expected visits to each state before the chain exits, from the mass `start`. They are right in sum, to
    /// about ten digits, but not each by itself.
    pub fn visits(&mut self, start: Vec<f64>) -> Relaxed {
        self.settle(start.clone(), &start, sum(&start) / start.len() as f64 + 1e-300, 1e-11, &|_| {})
    }

    fn stride(&mut self, x: &mut [f64], source: &[f64], before: &mut [f64]) {
        for _ in 0..STRIDE {
            before.copy_from_slice(x);
            (self.step)(x);
            add_scaled(x, 1.0, source);
            scale(x, 1.0 - LAZINESS);
            add_scaled(x, LAZINESS, before);
        }
    }

    /// Errors count relative to a state's value plus `floor`.
    fn settle(
        &mut self,
        mut x: Vec<f64>,
        source: &[f64],
        floor: f64,
        goal: f64,
        restore: &dyn Fn(&mut [f64]),
    ) -> Relaxed {
        let largest = |values: &[f64]| values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        let (mut spare, expected) = (vec![0.0; x.len()], self.expected_steps / STRIDE as f64);
        // How much larger an error has been than the change that betrayed it.
        let mut amplification: f64 = 1.0;
        let mut strides = 0.0;
        loop {
            let mut next = x.clone();
            self.stride(&mut next, source, &mut spare);
            strides += 1.0;
            let sizes: Vec<f64> = x.iter().zip(&next).map(|(now, next)| now.max(*next) + floor).collect();
            let changes: Vec<f64> = (0..x.len()).map(|state| (next[state] - x[state]) / sizes[state]).collect();
            let change = largest(&changes);
            if change <= goal || strides > 20.0 * expected {
                let error = if change > 1e3 * goal { 1.0 } else { amplification * change.max(1e-16) };
                return Relaxed { values: next, error };
            }
            if change > 0.5 && strides < expected {
                x = next;
                continue;
            }
            let target = norm(&changes) * (0.1 * goal / change).max(1e-8);
            let apply = |ratios: &[f64], _| {
                strides += 1.0;
                progress::report(strides / (strides + 0.3 * expected));
                let mut moved: Vec<f64> = ratios.iter().zip(&sizes).map(|(ratio, size)| ratio * size).collect();
                self.stride(&mut moved, &[], &mut spare);
                (0..moved.len()).for_each(|state| moved[state] = ratios[state] - moved[state] / sizes[state]);
                moved
            };
            let (corrections, _) = cycle(apply, changes, BASIS, target);
            (0..x.len())
                .for_each(|state| next[state] = (x[state] + corrections[state] * sizes[state]).max(1e-6 * x[state]));
            // Plain steps mend the states that were held back from going negative.
            self.stride(&mut next, source, &mut spare);
            restore(&mut next);
            (0..x.len()).for_each(|state| spare[state] = (next[state] - x[state]) / sizes[state]);
            amplification = amplification.max(largest(&spare).min(1.0) / change);
            x = next;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A walk that goes up with chance `up` and else down. At the bottom it stays, or leaves.
    fn walk(x: &mut [f64], up: f64, stays: bool) {
        let before = x.to_vec();
        x.fill(0.0);
        for (state, mass) in before.into_iter().enumerate() {
            x[(state + 1).min(x.len() - 1)] += up * mass;
            x[state.saturating_sub(1)] += if state > 0 || stays { (1.0 - up) * mass } else { 0.0 };
        }
    }

    fn at(state: usize) -> Vec<f64> {
        (0..80).map(|own| f64::from(own == state)).collect()
    }

    #[test]
    fn both_ends_of_a_steep_walk_keep_their_digits() {
        for (up, rare) in [(0.01, 79), (0.99, 0)] {
            let mut relaxation = Relaxation { step: &mut |x| walk(x, up, true), expected_steps: 1000.0 };
            let Relaxed { values, error } = relaxation.stationary(at(0), &[0; 80]);
            let expected = 99_f64.powi(-79) * 98.0 / 99.0;
            assert!((values[rare] / expected - 1.0).abs() < 1e-10 && error < 1e-10, "{} {error}", values[rare]);
        }
    }

    #[test]
    fn a_fair_walk_takes_its_known_time_to_leave() {
        let visits = Relaxation { step: &mut |x| walk(x, 0.5, false), expected_steps: 3000.0 }.visits(at(79));
        assert!((sum(&visits.values) / (80.0 * 81.0) - 1.0).abs() < 1e-8, "{}", sum(&visits.values));
    }
}
