//! The power method accelerated by GMRES, for a chain that is too large to eliminate and is known only by its step.
//!
//! It finds the fixed point of `x = x F + source`: the stationary distribution if the source is zero, and otherwise the
//! expected visits before an exit. Power steps subtract nothing, and bring every state near its value, however small
//! that is. GMRES then solves for each state's *relative* correction, so that a probability of 1e-150 converges as one
//! of 0.1 does. GMRES does subtract, so the result comes with an estimate of its error.
//!
//! The scaling is this project's own. For both methods on Markov chains, see Stewart, "Introduction to the Numerical
//! Solution of Markov Chains", 1994.

use super::gmres::{cycle, norm};
use super::vector::{SMALLEST, add_scaled, scale, sum};
use crate::progress;

/// The power steps in a *stride*, which is one product of GMRES. Many steps make the cost of orthogonalizing small in
/// comparison, and a prime number is no multiple of a usual period.
const STRIDE: usize = 13;
/// The number of Krylov vectors that GMRES keeps before it restarts.
pub const BASIS: usize = 40;
/// The probability of a self-loop that is added to each step. It makes the chain aperiodic and keeps its fixed point.
const LAZINESS: f64 = 0.08;
/// The total mass while working. It keeps the smallest probability that counts far from underflow.
const MASS: f64 = 1e100;
/// The tolerance for a stationary distribution: a relative change over one stride that rounding alone can cause.
const STATIONARY_TOLERANCE: f64 = 1e-13;
/// The tolerance for expected visits, of which only sums are used.
const VISITS_TOLERANCE: f64 = 1e-11;
/// The iteration stops after this many times the expected number of steps.
const MOST_OVERRUN: f64 = 20.0;
/// A last change of more than this many tolerances means that the iteration has failed, and its error is given as 1.
const FAILURE_RATIO: f64 = 1e3;
/// No change is taken to be smaller than the rounding of a double.
const ROUNDING: f64 = 1e-16;
/// While some state changes by more than this share in a stride, its size is too uncertain to scale GMRES by.
const LARGEST_CHANGE_FOR_GMRES: f64 = 0.5;
/// A GMRES cycle aims at this share of the tolerance.
const TARGET_SHARE: f64 = 0.1;
/// No cycle is asked to reduce its residual by a smaller factor.
const DEEPEST_REDUCTION: f64 = 1e-8;
/// A correction leaves a state at least this share of its value, which keeps it positive.
const LEAST_SHARE_KEPT: f64 = 1e-6;
/// Progress shows one half after this share of the expected steps.
const HALF_PROGRESS: f64 = 0.3;

pub struct Relaxation<'a> {
    /// Replaces `x` by `x F`. It must be linear, also for negative entries.
    pub step: &'a mut dyn FnMut(&mut [f64]),
    /// An estimate of the steps needed, which sets the limit on steps and the scale of the progress reports.
    pub expected_steps: f64,
}

pub struct Relaxed {
    pub values: Vec<f64>,
    /// An estimate of the largest relative error.
    pub error: f64,
}

fn max_norm(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most: f64, value| most.max(value.abs()))
}

fn group_totals(x: &[f64], groups: &[u32]) -> Vec<f64> {
    let count = groups.iter().max().map_or(0, |&last| last as usize + 1);
    let mut totals = vec![0.0; count];
    for (&group, mass) in groups.iter().zip(x) {
        totals[group as usize] += mass;
    }
    totals
}

impl Relaxation<'_> {
    /// The limiting distribution from `start`. `groups` assigns each state to a group whose total mass `start` already
    /// has right, and those totals are restored after each correction.
    pub fn stationary(&mut self, mut start: Vec<f64>, groups: &[u32]) -> Relaxed {
        scale(&mut start, MASS);
        let known_totals = group_totals(&start, groups);
        let restore_totals = |x: &mut [f64]| {
            let factor = |(known, found): (&f64, f64)| if found > 0.0 { known / found } else { 0.0 };
            let factors: Vec<f64> = known_totals.iter().zip(group_totals(x, groups)).map(factor).collect();
            for (&group, mass) in groups.iter().zip(x) {
                *mass *= factors[group as usize];
            }
        };
        let mut relaxed = self.iterate(start, &[], SMALLEST * MASS, STATIONARY_TOLERANCE, &restore_totals);
        scale(&mut relaxed.values, 1.0 / MASS);
        relaxed
    }

    /// The expected visits to each state before the chain exits, from the mass `start`. Their sum is accurate to about
    /// ten digits, but small entries are not.
    pub fn visits(&mut self, start: Vec<f64>) -> Relaxed {
        let floor = sum(&start) / start.len() as f64 + SMALLEST;
        self.iterate(start.clone(), &start, floor, VISITS_TOLERANCE, &|_| {})
    }

    /// Makes [`STRIDE`] lazy power steps. `before` is scratch space.
    fn stride(&mut self, x: &mut [f64], source: &[f64], before: &mut [f64]) {
        for _ in 0..STRIDE {
            before.copy_from_slice(x);
            (self.step)(x);
            add_scaled(x, 1.0, source);
            scale(x, 1.0 - LAZINESS);
            add_scaled(x, LAZINESS, before);
        }
    }

    /// Iterates until no state changes in a stride by more than `tolerance` times its size, which is its value plus
    /// `floor`. `restore` reimposes what is known about the solution after each correction.
    fn iterate(
        &mut self,
        mut x: Vec<f64>,
        source: &[f64],
        floor: f64,
        tolerance: f64,
        restore: &dyn Fn(&mut [f64]),
    ) -> Relaxed {
        let mut scratch = vec![0.0; x.len()];
        let expected_strides = self.expected_steps / STRIDE as f64;
        // The largest ratio so far of a correction to the change in one stride before it. It estimates how much larger
        // the error is than the last change.
        let mut amplification: f64 = 1.0;
        let mut strides = 0.0;
        loop {
            let mut next = x.clone();
            self.stride(&mut next, source, &mut scratch);
            strides += 1.0;
            let sizes: Vec<f64> = x.iter().zip(&next).map(|(now, next)| now.max(*next) + floor).collect();
            let changes: Vec<f64> = (0..x.len()).map(|state| (next[state] - x[state]) / sizes[state]).collect();
            let change = max_norm(&changes);
            if change <= tolerance || strides > MOST_OVERRUN * expected_strides {
                let has_failed = change > FAILURE_RATIO * tolerance;
                let error = if has_failed { 1.0 } else { amplification * change.max(ROUNDING) };
                return Relaxed { values: next, error };
            }
            if change > LARGEST_CHANGE_FOR_GMRES && strides < expected_strides {
                x = next;
                continue;
            }

            // The correction `c` solves `c - c S = next - x`, where `S` is a stride. GMRES works on `c / sizes`.
            let target = norm(&changes) * (TARGET_SHARE * tolerance / change).max(DEEPEST_REDUCTION);
            let apply = |ratios: &[f64], _| {
                strides += 1.0;
                progress::report(strides / (strides + HALF_PROGRESS * expected_strides));
                self.scaled_residual(ratios, &sizes, &mut scratch)
            };
            let corrections = cycle(apply, changes, BASIS, target).solution;
            for state in 0..x.len() {
                next[state] = (x[state] + corrections[state] * sizes[state]).max(LEAST_SHARE_KEPT * x[state]);
            }
            // Power steps repair the states whose correction was cut short.
            self.stride(&mut next, source, &mut scratch);
            restore(&mut next);

            for state in 0..x.len() {
                scratch[state] = (next[state] - x[state]) / sizes[state];
            }
            amplification = amplification.max(max_norm(&scratch).min(1.0) / change);
            x = next;
        }
    }

    /// `(c - c S) / sizes`, where `c` is `ratios * sizes` and `S` is a stride without the source.
    fn scaled_residual(&mut self, ratios: &[f64], sizes: &[f64], scratch: &mut [f64]) -> Vec<f64> {
        let mut moved: Vec<f64> = ratios.iter().zip(sizes).map(|(ratio, size)| ratio * size).collect();
        self.stride(&mut moved, &[], scratch);
        for state in 0..moved.len() {
            moved[state] = ratios[state] - moved[state] / sizes[state];
        }
        moved
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A step of a random walk that goes up with probability `up`, and otherwise down. Going down from state 0, it
    /// stays there if `reflects`, and otherwise exits.
    fn walk(x: &mut [f64], up: f64, reflects: bool) {
        let before = x.to_vec();
        x.fill(0.0);
        for (state, mass) in before.into_iter().enumerate() {
            x[(state + 1).min(x.len() - 1)] += up * mass;
            x[state.saturating_sub(1)] += if state > 0 || reflects { (1.0 - up) * mass } else { 0.0 };
        }
    }

    fn at(state: usize) -> Vec<f64> {
        (0..80).map(|other| f64::from(other == state)).collect()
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
