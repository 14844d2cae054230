//! The probability distribution of a time S: one type for every service, interarrival, vacation and setup time.
//!
//! This file holds the families and their moments. The solvers need three more things of a distribution: its `density`,
//! the number of Poisson events during it (`mixed_poisson`), and the Laplace transform of its tail (`tail_transform`).

mod density;
mod fields;
mod mixed_poisson;
mod picture;
mod read;
mod sampler;
mod tail_transform;

pub use density::Spread;
pub use fields::Wording;
pub use mixed_poisson::Events;
pub use picture::Picture;
pub use sampler::DistributionSampler;
pub use tail_transform::TailTransform;

use super::PhaseType;
use super::phase_type::ErlangMixture;
use crate::markov::Inverse;
use crate::markov::vector::{dot, scale};

/// Below this squared coefficient of variation (scv), a gamma density loses digits.
const LEAST_GAMMA_SCV: f64 = 1e-4;
/// An Erlang chain of more stages would cost the solvers more than their method for a general distribution.
const MOST_STAGES: usize = 200;
/// Just under `1 / MOST_STAGES`, so that rounding does not exclude that scv itself.
const LEAST_PHASE_TYPE_SCV: f64 = 0.004_999_999_99;
/// A gamma distribution whose shape is within this share of a whole number is an Erlang distribution.
const WHOLE_SHAPE_TOLERANCE: f64 = 1e-12;
/// Tails are cut at `exp(-45)`, about 3e-20, where only absolute accuracy is needed.
const ABSOLUTE_DEPTH: f64 = 45.0;

#[derive(Debug, Clone)]
pub struct Distribution {
    shape: Shape,
    /// Its phase-type representation, if it has one that is worth using.
    pub phases: Option<PhaseType>,
    /// Its letters in Kendall's notation.
    pub letters: String,
    /// Whether only the mean and the scv were given, so that the shape is an assumption.
    is_assumed: bool,
    /// `E[S]`, `E[S²]` and `E[S³]`. Only a Pareto distribution's can be infinite, and never its mean.
    pub moments: [f64; 3],
    pub variance: f64,
}

#[derive(Debug, Clone)]
enum Shape {
    /// (time, probability) pairs, in increasing order of time.
    Discrete(Vec<(f64, f64)>),
    /// This covers the exponential, Erlang and hyperexponential distributions too.
    GammaMixture(Vec<Gamma>),
    /// A phase-type distribution that is not known to be a gamma mixture.
    PhaseType(PhaseType),
    Uniform {
        min: f64,
        max: f64,
    },
    /// `mu` and `sigma` are the mean and the standard deviation of the logarithm.
    Lognormal {
        mu: f64,
        sigma: f64,
    },
    /// A bounded Pareto distribution, or the usual one if `max` is infinite.
    Pareto {
        shape: f64,
        min: f64,
        max: f64,
    },
}

/// What is known of the structure of a phase-type distribution.
#[derive(Clone, Copy, PartialEq)]
enum Structure {
    /// Unless the distribution is hyperexponential, its phases are stages in series that all have one rate.
    Series,
    General,
}

/// One component of a mixture of gamma distributions.
#[derive(Debug, Clone, Copy)]
struct Gamma {
    weight: f64,
    shape: f64,
    rate: f64,
}

/// The integral of `exp(-rate * x)` from 0 to `length`, which may be infinite.
fn decay_integral(rate: f64, length: f64) -> f64 {
    if rate == 0.0 { length } else { -(-rate * length).exp_m1() / rate }
}

impl Shape {
    /// `E[S^order]`.
    fn moment(&self, order: i32) -> f64 {
        let k = f64::from(order);
        match self {
            Self::Discrete(times) => times.iter().map(|(time, probability)| probability * time.powi(order)).sum(),
            Self::GammaMixture(parts) => {
                let moment =
                    |part: &Gamma| (0..order).map(|i| (part.shape + f64::from(i)) / part.rate).product::<f64>();
                parts.iter().map(|part| part.weight * moment(part)).sum()
            }
            Self::PhaseType(distribution) => {
                // The moments from each phase are `k! (-T)^-k 1`.
                let inverse = Inverse::new(&distribution.moves, &distribution.finish);
                let mut from_phase = vec![1.0; distribution.phases()];
                for i in 1..=order {
                    from_phase = inverse.mat_vec(&from_phase);
                    scale(&mut from_phase, f64::from(i));
                }
                dot(&distribution.start, &from_phase)
            }
            Self::Uniform { min, max } => {
                (0..=order).map(|i| min.powi(i) * max.powi(order - i)).sum::<f64>() / (k + 1.0)
            }
            Self::Lognormal { mu, sigma } => (k * mu + (k * sigma).powi(2) / 2.0).exp(),
            Self::Pareto { shape, min, max } => {
                // `ln(S / min)` is an exponential time of rate `shape`, truncated at `span`.
                let span = (max / min).ln();
                min.powi(order) * decay_integral(shape - k, span) / decay_integral(*shape, span)
            }
        }
    }
}

impl Distribution {
    fn new(shape: Shape, letters: &str) -> Self {
        let moments = [1, 2, 3].map(|order| shape.moment(order));
        let variance = match &shape {
            Shape::Discrete(times) => {
                times.iter().map(|(time, probability)| probability * (time - moments[0]).powi(2)).sum()
            }
            Shape::Uniform { min, max } => (max - min).powi(2) / 12.0,
            _ => (moments[1] - moments[0].powi(2)).max(0.0),
        };
        Self { shape, phases: None, letters: letters.into(), is_assumed: false, moments, variance }
    }

    pub fn fixed(time: f64) -> Self {
        Self::new(Shape::Discrete(vec![(time, 1.0)]), "D")
    }

    pub fn exponential(mean: f64) -> Self {
        Self::phase_type(PhaseType::erlang(1, mean), "M", Structure::Series)
    }

    /// `family` is the letters in Kendall's notation that the number of phases follows.
    fn phase_type(distribution: PhaseType, family: &str, structure: Structure) -> Self {
        let count = distribution.phases();
        let is_hyperexponential = distribution.moves.entries().iter().all(|&rate| rate == 0.0);
        // The time from each starting phase is then exponential, and in a series it is Erlang.
        let time_from = |phase: usize| {
            let stages = if is_hyperexponential { 1 } else { count - phase };
            let last_phase = phase + stages - 1;
            Gamma { weight: distribution.start[phase], shape: stages as f64, rate: distribution.finish[last_phase] }
        };
        let shape = if is_hyperexponential || structure == Structure::Series {
            Shape::GammaMixture((0..count).map(time_from).filter(|part| part.weight > 0.0).collect())
        } else {
            Shape::PhaseType(distribution.clone())
        };
        let letters = if count == 1 { "M".into() } else { format!("{family}{count}") };
        Self { phases: Some(distribution), ..Self::new(shape, &letters) }
    }

    /// The usual stand-in for a distribution of which only two moments are known: the fit of [`PhaseType::of_moments`],
    /// or a uniform distribution if the scv is too small for that.
    pub fn of_moments(mean: f64, scv: f64) -> Self {
        if scv == 0.0 {
            return Self::fixed(mean);
        }
        let stand_in = if scv < LEAST_GAMMA_SCV {
            let half_width = mean * (3.0 * scv).sqrt();
            if mean - half_width == mean {
                return Self::fixed(mean);
            }
            Self::new(Shape::Uniform { min: mean - half_width, max: mean + half_width }, "")
        } else if scv < LEAST_PHASE_TYPE_SCV {
            let ErlangMixture { stages, shorter, rate } = ErlangMixture::fit(mean, scv);
            let erlang = |weight, stages| Gamma { weight, shape: stages as f64, rate };
            let parts = [erlang(1.0 - shorter, stages), erlang(shorter, stages - 1)];
            Self::new(Shape::GammaMixture(parts.into_iter().filter(|part| part.weight > 0.0).collect()), "")
        } else {
            Self::phase_type(PhaseType::of_moments(mean, scv), "", Structure::Series)
        };
        Self { letters: "G".into(), is_assumed: true, ..stand_in }
    }

    fn gamma(mean: f64, scv: f64) -> Self {
        let shape = 1.0 / scv;
        let stages = shape.round();
        if (1.0..=MOST_STAGES as f64).contains(&stages) && (shape - stages).abs() < WHOLE_SHAPE_TOLERANCE * shape {
            return Self::phase_type(PhaseType::erlang(stages as usize, mean), "E", Structure::Series);
        }
        Self::new(Shape::GammaMixture(vec![Gamma { weight: 1.0, shape, rate: shape / mean }]), "G")
    }

    pub fn mean(&self) -> f64 {
        self.moments[0]
    }

    /// The squared coefficient of variation.
    pub fn scv(&self) -> f64 {
        self.variance / self.mean().powi(2)
    }

    /// The (time, probability) pairs of a discrete distribution. Empty for a continuous one.
    pub fn atoms(&self) -> &[(f64, f64)] {
        if let Shape::Discrete(times) = &self.shape { times } else { &[] }
    }

    pub fn is_fixed(&self) -> bool {
        self.atoms().len() == 1
    }

    pub fn is_exponential(&self) -> bool {
        let Shape::GammaMixture(parts) = &self.shape else { return false };
        parts.iter().all(|part| part.shape == 1.0 && part.rate == parts[0].rate)
    }

    /// In words, the shape that was assumed for a distribution given by two moments.
    pub fn assumed_shape(&self) -> Option<&'static str> {
        if !self.is_assumed {
            None
        } else if self.is_exponential() {
            Some("exponential")
        } else if matches!(self.shape, Shape::Uniform { .. }) {
            Some("uniform")
        } else if self.scv() > 1.0 {
            Some("two exponentials with balanced means")
        } else {
            Some("a mixture of two Erlang distributions")
        }
    }
}
