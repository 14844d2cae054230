//! Numerical inversion of a Laplace transform by the Fourier-series method, with an estimate of the error.
//!
//! The midpoint rule on the Bromwich integral of the transform `F` gives, for a bounded function `f`,
//!
//! ```text
//! f(t) ≈ 2 / period * Re Σ exp(s_k t) F(s_k),    s_k = (DAMPING + 2πi (k + 1/2)) / period,    k = 0, 1, ...
//! ```
//!
//! The series is cut off by a smooth erfc filter, under which it converges fast wherever `f` is smooth, and the number
//! of terms is doubled until two sums agree. Exactly at a kink of `f` the error goes in odd powers of `1 / terms`, and
//! Richardson extrapolation removes the first two. The period is a power of two, so all times within an octave share
//! their values of `F`, and a whole curve needs few of them.
//!
//! The terms cancel, so the error is absolute, about [`TOLERANCE`]. Values much below that have no correct digit.
//!
//! Source: Abate and Whitt, "The Fourier-series method for inverting transforms of probability distributions", Queueing
//! Systems 10, 1992. The filter, in place of their Euler summation, and the shared periods are this project's choices.

use nalgebra::Complex;
use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::OnceLock;

/// An argument or a value of a Laplace transform.
pub type Point = Complex<f64>;

/// The damping over one period. The aliasing error is about exp(-25), and rounding grows by at most exp(25 / 3).
const DAMPING: f64 = 25.0;
/// The period is at least this many times the time asked for, which limits the growth of rounding errors.
const LEAST_PERIOD_RATIO: f64 = 3.0;
/// The filter is `erfc(x) / 2` over an interval of `x` this wide around 0, at whose ends it is within 1e-12 of 1 and 0.
const FILTER_WIDTH: f64 = 10.0;
/// The terms of the first sum.
const FEWEST_TERMS: usize = 96;
/// The most times that the number of terms is doubled.
const DOUBLINGS: usize = 6;
/// The absolute error at which doubling stops.
const TOLERANCE: f64 = 2e-9;

pub struct Inversion<'a> {
    transform: Box<dyn FnMut(Point) -> Point + 'a>,
    /// The transform's values so far, by the power of two of their period.
    octaves: BTreeMap<i32, Vec<Point>>,
}

/// The weight of each term, in the sum with `FEWEST_TERMS * 2^doublings` terms.
fn filter(doublings: usize) -> &'static [f64] {
    static FILTERS: [OnceLock<Vec<f64>>; DOUBLINGS + 1] = [const { OnceLock::new() }; DOUBLINGS + 1];
    let terms = FEWEST_TERMS << doublings;
    let weight = |term: usize| libm::erfc(FILTER_WIDTH * ((term as f64 + 0.5) / terms as f64 - 0.5)) / 2.0;
    FILTERS[doublings].get_or_init(|| (0..terms).map(weight).collect())
}

/// Richardson extrapolation from the sums with `n`, `2n` and `4n` terms. It cancels errors in `1 / n` and `1 / n³`.
fn richardson(coarse: f64, middle: f64, fine: f64) -> f64 {
    (16.0 * fine - 10.0 * middle + coarse) / 7.0
}

impl<'a> Inversion<'a> {
    /// For cost estimates: the evaluations of the transform that a smooth curve takes. Kinks take several times as
    /// many.
    pub const USUAL_POINTS: f64 = 2500.0;

    pub fn new(transform: impl FnMut(Point) -> Point + 'a) -> Self {
        Self { transform: Box::new(transform), octaves: BTreeMap::new() }
    }

    /// The filtered series with `FEWEST_TERMS * 2^doublings` terms.
    fn sum(&mut self, time: f64, doublings: usize) -> f64 {
        let octave = (LEAST_PERIOD_RATIO * time).log2().ceil();
        let period = octave.exp2();
        let filter = filter(doublings);
        let values = self.octaves.entry(octave as i32).or_default();
        for k in values.len()..filter.len() {
            let s = Point::new(DAMPING, TAU * (k as f64 + 0.5)) / period;
            values.push((self.transform)(s));
        }
        // The series is a polynomial in `rotation`, and is summed by Horner's rule.
        let rotation = Point::cis(TAU * time / period);
        let half_rotation = Point::cis(TAU * time / period / 2.0);
        let terms = filter.iter().zip(values.iter()).rev();
        let sum = terms.fold(Point::default(), |sum, (weight, value)| sum * rotation + value * weight);
        2.0 * (DAMPING * time / period).exp() / period * (sum * half_rotation).re
    }

    /// The function's value at a positive time, and an estimate of its absolute error.
    pub fn at(&mut self, time: f64) -> (f64, f64) {
        let mut sums = vec![self.sum(time, 0)];
        let mut value = 0.0;
        let mut error = f64::INFINITY;
        for doublings in 1..=DOUBLINGS {
            value = self.sum(time, doublings);
            error = (value - sums[doublings - 1]).abs();
            sums.push(value);
            if let [.., a, b, c, d] = sums[..] {
                let extrapolated = richardson(b, c, d);
                let extrapolation_error = (extrapolated - richardson(a, b, c)).abs();
                if extrapolation_error < error {
                    value = extrapolated;
                    error = extrapolation_error;
                }
            }
            if error < TOLERANCE {
                break;
            }
        }
        (value, error)
    }
}

/// `(1 - exp(-z)) / z`, the Laplace transform of the uniform density on [0, 1].
pub fn uniform_transform(z: Point) -> Point {
    /// Up to this `|z|²` the closed form cancels, and Taylor's series takes over.
    const LARGEST_FOR_SERIES: f64 = 0.01;
    /// These terms reach double precision there.
    const TERMS: i32 = 11;
    if z.norm_sqr() > LARGEST_FOR_SERIES {
        return (1.0 - (-z).exp()) / z;
    }
    (2..TERMS + 1).rev().fold(Point::from(1.0), |sum, n| 1.0 - z * sum / f64::from(n))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_function_with_a_kink_is_found_before_it_at_it_and_after_it() {
        let mut inversion = Inversion::new(|s| (1.0 - uniform_transform(s)) / s);
        for time in [1e-3, 0.4, 0.9, 1.0, 1.2, 50.0] {
            let (value, error) = inversion.at(time);
            assert!((value - (1.0 - time).max(0.0)).abs() < 1e-9 && error < 1e-8, "{time}: {value} {error}");
        }
        let (value, error) = inversion.at(1.001);
        assert!(error > 1e-8 && value.abs() < 3.0 * error, "{value} {error}");
    }
}
