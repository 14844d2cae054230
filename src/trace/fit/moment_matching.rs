//! Moment matching: a two-phase MMPP for interarrival times with scv above 1, and an Erlang mixture for those below.
//!
//! The interarrival time X of a two-phase Markov-modulated Poisson process is hyperexponential (H2), a mixture of two
//! exponentials with means a and b. Take E[X] = 1, and let m2 = E[X²] / 2 and m3 = E[X³] / 6. Then
//!
//! ```text
//! a + b = (m3 - m2) / (m2 - 1)        a b = (m3 - m2²) / (m2 - 1)
//! ```
//!
//! The autocorrelation at lag k is (1 - 1 / scv) / 2 · γ^k, so the lag-1 autocorrelation fixes the `decay` γ.
//!
//! Sources: for the three-moment H2 fit, Whitt, "Approximating a point process by a renewal process, I: two basic
//! methods", Operations Research, 1982. For the Erlang mixture, Tijms, A First Course in Stochastic Models, 2003.

use crate::text::significant;
use crate::trace::curves::{Figures, figures};
use crate::traffic::{Map, PhaseType};

/// Up to this scv, the equations for the two means are singular or have no solution.
const POISSON_SCV: f64 = 1.0 + 1e-6;
/// If a b is smaller, one exponential would be extremely fast or not exist, and the third moment is not matched.
const LEAST_PRODUCT_OF_MEANS: f64 = 0.01;
/// At a decay of 1 the phase would never change.
const SLOWEST_DECAY: f64 = 0.995;
/// A smaller error in the lag-1 autocorrelation gets no note.
const CORRELATION_TOLERANCE: f64 = 0.005;
/// An scv that is at least this fraction of the least one within reach gets no note.
const SCV_TOLERANCE: f64 = 0.8;

/// The rates 1 / a and 1 / b of the two exponentials, as multiples of the arrival rate.
struct HyperexponentialRates {
    sum: f64,
    product: f64,
}

fn hyperexponential_rates(interarrivals: &[f64], sample: &Figures) -> HyperexponentialRates {
    let m2 = (sample.scv + 1.0) / 2.0;
    let sum_of_cubes: f64 = interarrivals.iter().map(|time| (time * sample.rate).powi(3)).sum();
    let m3 = sum_of_cubes / interarrivals.len() as f64 / 6.0;
    let sum_of_means = (m3 - m2) / (m2 - 1.0);
    let product_of_means = (m3 - m2 * m2) / (m2 - 1.0);
    if product_of_means > LEAST_PRODUCT_OF_MEANS {
        HyperexponentialRates { sum: sum_of_means / product_of_means, product: 1.0 / product_of_means }
    } else {
        // This is the two-moment fit with balanced means.
        HyperexponentialRates { sum: 2.0, product: 1.0 / m2 }
    }
}

/// The two-phase MMPP with the sample's rate, scv, lag-1 autocorrelation and, where possible, third moment.
/// It comes with a note if the scv or the autocorrelation is out of reach.
pub fn by_moments(interarrivals: &[f64]) -> (Map, Option<String>) {
    let sample = figures(interarrivals);
    if sample.scv <= POISSON_SCV {
        let note = format!(
            "With scv {} the interarrival times are no more variable than Poisson's, and an MMPP cannot be less \
             variable. The fit is Poisson.",
            significant(sample.scv, 3)
        );
        return (Map::poisson(sample.rate), Some(note));
    }
    let rates = hyperexponential_rates(interarrivals, &sample);
    let correlation = sample.correlation.unwrap_or(0.0);
    let greatest_correlation = (1.0 - 1.0 / sample.scv) / 2.0;
    let decay = (correlation / greatest_correlation).clamp(0.0, SLOWEST_DECAY);
    let fitted_correlation = decay * greatest_correlation;
    let note = ((fitted_correlation - correlation).abs() > CORRELATION_TOLERANCE).then(|| {
        format!(
            "Two phases cannot reach the trace's correlation of {}; the fit has {}.",
            significant(correlation, 3),
            significant(fitted_correlation, 3)
        )
    });
    (Map::two_phases(sample.rate, rates.sum, rates.product, decay), note)
}

/// The renewal process whose interarrival times are a mixture of two Erlangs, with the sample's rate and scv.
/// No distribution of k phases has an scv below 1 / k, so it comes with a note if `most_phases` are too few.
pub fn erlang_mixture(interarrivals: &[f64], most_phases: usize) -> (Map, Option<String>) {
    let sample = figures(interarrivals);
    let least_scv = 1.0 / most_phases as f64;
    let distribution = PhaseType::of_moments(1.0 / sample.rate, sample.scv.clamp(least_scv, 1.0));
    let note = (sample.scv < SCV_TOLERANCE * least_scv).then(|| {
        format!(
            "{most_phases} phases cannot have an scv below {}; the trace has {}.",
            significant(least_scv, 3),
            significant(sample.scv, 3)
        )
    });
    (Map::new(distribution.moves.clone(), distribution.restarts()), note)
}
