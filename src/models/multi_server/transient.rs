//! The occupancy over time from an empty system, by uniformization. It needs no steady state.

use super::MultiServer;
use crate::markov::poisson;
use crate::markov::vector::{add_scaled, normalize, trim};
use crate::progress;
use crate::queue::{Cost, FRAMES, FromEmpty, Transient};

/// Probabilities below this are dropped from the ends of the distribution.
const FLOOR: f64 = 1e-40;
/// The most uniformized steps that one Poisson mixture expects.
const MOST_MEAN: f64 = 400.0;

impl MultiServer {
    /// A number that the system all but never reaches by `until`, and the fastest rate of events up to it.
    fn bounds_until(&self, until: f64) -> (f64, f64) {
        let arrivals = self.offered(0) * until;
        let last = self.reach(100.0).min(arrivals + 14.0 * arrivals.sqrt() + 100.0).ceil();
        (last, self.offered(0) + self.leaving(last as usize))
    }
}

impl FromEmpty for MultiServer {
    fn cost_until(&self, until: f64) -> Cost {
        let (last, rate) = self.bounds_until(until);
        // Each frame mixes a Poisson number of steps, whose tail adds some 60 to their mean.
        let steps = 2.0 * rate * until + 60.0 * FRAMES as f64;
        Cost::of("until")
            .holds("the frames", 4.0 * FRAMES as f64 * last)
            .does("the uniformized steps", 8.0 * last * steps)
    }

    fn follow(&self, until: f64) -> Transient {
        let (last, rate) = self.bounds_until(until);
        let last = last as usize;
        let up: Vec<f64> = (0..=last).map(|n| if n < last { self.offered(n) / rate } else { 0.0 }).collect();
        let down: Vec<f64> = (0..=last).map(|n| self.leaving(n) / rate).collect();
        let step = |pmf: &[f64]| {
            let mut next = vec![0.0; (pmf.len() + 1).min(last + 1)];
            for (n, &chance) in pmf.iter().enumerate().filter(|(_, chance)| **chance > FLOOR * FLOOR) {
                next[n] += chance * (1.0 - up[n] - down[n]).max(0.0);
                next[n.saturating_sub(1)] += chance * down[n];
                next[(n + 1).min(last)] += chance * up[n];
            }
            next
        };
        let mean = rate * until / FRAMES as f64;
        let parts = (mean / MOST_MEAN).ceil().max(1.0);
        let weights = poisson(mean / parts, FLOOR);
        let (mut transient, mut pmf) = (Transient::default(), vec![1.0]);
        transient.push(0.0, pmf.clone());
        for frame in 1..=FRAMES {
            progress::report(frame as f64 / FRAMES as f64);
            for _ in 0..parts as usize {
                let mut stepped = std::mem::replace(&mut pmf, vec![0.0; last + 1]);
                for &weight in &weights {
                    add_scaled(&mut pmf, weight, &stepped);
                    stepped = step(&stepped);
                }
                trim(&mut pmf, FLOOR);
                normalize(&mut pmf);
            }
            // What the floor took from the far ends has reached no entry above this.
            transient.push(
                until * frame as f64 / FRAMES as f64,
                pmf.iter().map(|&chance| if chance < 1e-28 { 0.0 } else { chance }).collect(),
            );
        }
        transient
    }
}
