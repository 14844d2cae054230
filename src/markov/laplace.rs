//! A bounded function of time from its Laplace transform, with an estimate of the error.
//!
//! The damped function is summed as a Fourier series under a smooth filter, which converges fast away from kinks. One
//! period serves all times within a factor of two, so a whole curve takes few values of the transform. Exactly at a kink
//! the error goes in odd powers of 1 / terms, which Richardson's extrapolation removes.

use nalgebra::Complex;
use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::OnceLock;

pub type Point = Complex<f64>;

/// The damping over one period. Later periods leak in by exp(-25), and rounding grows by at most exp(25 / 3).
const DAMPING: f64 = 25.0;
const FEWEST_TERMS: usize = 96;
const DOUBLINGS: usize = 6;
const TOLERANCE: f64 = 2e-9;

pub struct Inversion<'a> {
    transform: Box<dyn FnMut(Point) -> Point + 'a>,
    /// The transform's values so far, by the power of two of their period.
    octaves: BTreeMap<i32, Vec<Point>>,
}

fn filter(doublings: usize) -> &'static [f64] {
    static FILTERS: [OnceLock<Vec<f64>>; DOUBLINGS + 1] = [const { OnceLock::new() }; DOUBLINGS + 1];
    let terms = FEWEST_TERMS << doublings;
    let weight = |term: usize| libm::erfc(10.0 * ((term as f64 + 0.5) / terms as f64 - 0.5)) / 2.0;
    FILTERS[doublings].get_or_init(|| (0..terms).map(weight).collect())
}

impl<'a> Inversion<'a> {
    /// Values of the transform that a smooth curve takes, for estimates of cost. One with kinks takes several times as many.
    pub const USUAL_POINTS: f64 = 2500.0;

    pub fn new(transform: impl FnMut(Point) -> Point + 'a) -> Self {
        Self { transform: Box::new(transform), octaves: BTreeMap::new() }
    }

    fn sum(&mut self, time: f64, doublings: usize) -> f64 {
        let octave = (3.0 * time).log2().ceil();
        let (period, filter, values) =
            (octave.exp2(), filter(doublings), self.octaves.entry(octave as i32).or_default());
        for term in values.len()..filter.len() {
            values.push((self.transform)(Point::new(DAMPING, TAU * (term as f64 + 0.5)) / period));
        }
        let (turn, half_turn) = (Point::cis(TAU * time / period), Point::cis(TAU * time / period / 2.0));
        let terms = filter.iter().zip(values.iter()).rev();
        let sum = terms.fold(Point::default(), |sum, (weight, value)| sum * turn + value * weight);
        2.0 * (DAMPING * time / period).exp() / period * (sum * half_turn).re
    }

    /// The value at a time above 0, and its likely error.
    pub fn at(&mut self, time: f64) -> (f64, f64) {
        let (mut sums, mut best) = (vec![self.sum(time, 0)], (0.0, f64::INFINITY));
        for doublings in 1..=DOUBLINGS {
            sums.push(self.sum(time, doublings));
            best = (sums[doublings], (sums[doublings] - sums[doublings - 1]).abs());
            if let [.., a, b, c, d] = sums[..] {
                let extrapolated = |a: f64, b: f64, c: f64| (16.0 * c - 10.0 * b + a) / 7.0;
                let error = (extrapolated(b, c, d) - extrapolated(a, b, c)).abs();
                best = if error < best.1 { (extrapolated(b, c, d), error) } else { best };
            }
            if best.1 < TOLERANCE {
                break;
            }
        }
        best
    }
}

/// `(1 - exp(-z)) / z`, with its digits near 0.
pub fn ramp(z: Point) -> Point {
    if z.norm_sqr() > 0.01 {
        return (1.0 - (-z).exp()) / z;
    }
    (2..12).rev().fold(Point::from(1.0), |sum, n| 1.0 - z * sum / f64::from(n))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_function_with_a_kink_is_found_before_it_at_it_and_after_it() {
        let mut inversion = Inversion::new(|s| (1.0 - ramp(s)) / s);
        for time in [1e-3, 0.4, 0.9, 1.0, 1.2, 50.0] {
            let (value, error) = inversion.at(time);
            assert!((value - (1.0 - time).max(0.0)).abs() < 1e-9 && error < 1e-8, "{time}: {value} {error}");
        }
        let (value, error) = inversion.at(1.001);
        assert!(error > 1e-8 && value.abs() < 3.0 * error, "{value} {error}");
    }
}
