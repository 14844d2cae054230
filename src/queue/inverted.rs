//! A wait that is known by its Laplace transform. Its chances are right in absolute terms only.

use super::wait::{self, WaitDistribution};
use crate::markov::laplace::{Inversion, Point};

/// What rounding leaves of an inversion that has converged.
const LEAST_ERROR: f64 = 1e-11;

pub struct InvertedWait<'a> {
    /// Of `P(wait > t)`, less the steps of the atoms.
    tail: Inversion<'a>,
    atoms: Vec<(f64, f64)>,
    waits: f64,
    moments: (f64, f64),
    typical: f64,
    doubt: f64,
}

impl<'a> InvertedWait<'a> {
    /// `transform` is `E[exp(-s W)]`, `waits` is `P(W > 0)`, and `atoms` are times above 0 with their probabilities.
    pub fn new(
        mut transform: impl FnMut(Point) -> Point + 'a,
        (waits, atoms): (f64, Vec<(f64, f64)>),
        moments: (f64, f64),
        service_time: f64,
    ) -> Self {
        let steps = atoms.clone();
        let tail = Inversion::new(move |s| {
            (1.0 - transform(s) - steps.iter().map(|(time, chance)| (1.0 - (-s * time).exp()) * chance).sum::<Point>())
                / s
        });
        let typical = Some(moments.0 / waits).filter(|mean| mean.is_normal()).unwrap_or(service_time);
        Self { tail, atoms, waits, moments, typical, doubt: LEAST_ERROR }
    }

    /// With its error.
    fn late(&mut self, time: f64) -> (f64, f64) {
        if time < 1e-30 * self.typical || self.waits == 0.0 {
            return (self.waits, 0.0);
        }
        let (smooth, error) =
            Some(self.tail.at(time)).filter(|found| found.0.is_finite()).unwrap_or((0.0, f64::INFINITY));
        let steps: f64 = self.atoms.iter().filter(|atom| atom.0 > time).map(|atom| atom.1).sum();
        ((smooth + steps).clamp(0.0, self.waits), error.min(self.waits))
    }
}

impl WaitDistribution for InvertedWait<'_> {
    fn cdf(&mut self, time: f64) -> f64 {
        let (late, error) = self.late(time);
        self.doubt = self.doubt.max(error);
        1.0 - late
    }

    /// The times tried on the way cast no doubt on the answer.
    fn quantile(&mut self, share: f64) -> f64 {
        wait::bisect(self.typical, share, &mut |time| 1.0 - self.late(time).0)
    }

    fn doubt(&self) -> f64 {
        self.doubt
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        self.moments
    }

    fn typical(&self) -> f64 {
        self.typical
    }
}
