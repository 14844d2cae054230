//! The distribution of a time: one type for every service, gap, vacation and setup.

mod density;
mod events;
mod fields;
mod picture;
mod read;
mod sampler;
mod transform;

pub use density::Spread;
pub use events::Events;
pub use fields::Wording;
pub use picture::Picture;
pub use sampler::DistributionSampler;
pub use transform::TailTransform;

use super::PhaseType;
use crate::markov::Inverse;
use crate::markov::vector::dot;

/// Below this, a gamma density loses digits.
const LEAST_GAMMA_SCV: f64 = 1e-4;

#[derive(Debug, Clone)]
pub struct Distribution {
    shape: Shape,
    /// The same distribution as a chain, if it is one.
    pub phases: Option<PhaseType>,
    /// Its letters in Kendall's notation.
    pub letters: String,
    /// Only the mean and the scv were given, and the shape was chosen.
    is_assumed: bool,
    /// The first three. Only a Pareto distribution's can be infinite, and never its first.
    pub moments: [f64; 3],
    pub variance: f64,
}

#[derive(Debug, Clone)]
enum Shape {
    /// Times in order, each with its probability.
    Listed(Vec<(f64, f64)>),
    /// A mixture. It covers the exponential, Erlang and hyperexponential distributions.
    Gammas(Vec<Gamma>),
    Phased(PhaseType),
    Uniform {
        min: f64,
        max: f64,
    },
    /// The mean and the deviation of the logarithm.
    Lognormal {
        centre: f64,
        sigma: f64,
    },
    /// `max` may be infinite.
    Pareto {
        shape: f64,
        min: f64,
        max: f64,
    },
}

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
    fn moment(&self, order: i32) -> f64 {
        let k = f64::from(order);
        match self {
            Self::Listed(times) => times.iter().map(|(time, chance)| chance * time.powi(order)).sum(),
            Self::Gammas(parts) => {
                let own = |part: &Gamma| (0..order).map(|i| (part.shape + f64::from(i)) / part.rate).product::<f64>();
                parts.iter().map(|part| part.weight * own(part)).sum()
            }
            Self::Phased(distribution) => {
                let inverse = Inverse::new(&distribution.moves, &distribution.finish);
                let next = |lower: Vec<f64>, i| inverse.mat_vec(&lower).iter().map(|own| own * f64::from(i)).collect();
                dot(&distribution.start, &(1..=order).fold(vec![1.0; distribution.phases()], next))
            }
            Self::Uniform { min, max } => {
                (0..=order).map(|i| min.powi(i) * max.powi(order - i)).sum::<f64>() / (k + 1.0)
            }
            Self::Lognormal { centre, sigma } => (k * centre + (k * sigma).powi(2) / 2.0).exp(),
            Self::Pareto { shape, min, max } => {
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
            Shape::Listed(times) => times.iter().map(|(time, chance)| chance * (time - moments[0]).powi(2)).sum(),
            Shape::Uniform { min, max } => (max - min).powi(2) / 12.0,
            _ => (moments[1] - moments[0].powi(2)).max(0.0),
        };
        Self { shape, phases: None, letters: letters.into(), is_assumed: false, moments, variance }
    }

    pub fn fixed(time: f64) -> Self {
        Self::new(Shape::Listed(vec![(time, 1.0)]), "D")
    }

    pub fn exponential(mean: f64) -> Self {
        Self::phased(PhaseType::erlang(1, mean), "M", true)
    }

    /// With `is_in_line`, each phase leads to the next at one rate.
    fn phased(distribution: PhaseType, family: &str, is_in_line: bool) -> Self {
        let (count, is_parallel) =
            (distribution.phases(), distribution.moves.entries().iter().all(|&rate| rate == 0.0));
        let part = |phase: usize| {
            let (shape, last) = if is_parallel { (1, phase) } else { (count - phase, count - 1) };
            Gamma { weight: distribution.start[phase], shape: shape as f64, rate: distribution.finish[last] }
        };
        let shape = if is_parallel || is_in_line {
            Shape::Gammas((0..count).map(part).filter(|part| part.weight > 0.0).collect())
        } else {
            Shape::Phased(distribution.clone())
        };
        let letters = if count == 1 { "M".into() } else { format!("{family}{count}") };
        Self { phases: Some(distribution), ..Self::new(shape, &letters) }
    }

    /// The usual stand-in for a distribution of which only two moments are known.
    pub fn of_moments(mean: f64, scv: f64) -> Self {
        if scv == 0.0 {
            return Self::fixed(mean);
        }
        let stand_in = match scv {
            ..LEAST_GAMMA_SCV => {
                let half_width = mean * (3.0 * scv).sqrt();
                if mean - half_width == mean {
                    return Self::fixed(mean);
                }
                Self::new(Shape::Uniform { min: mean - half_width, max: mean + half_width }, "")
            }
            // A chain of over 200 stages would cost more than the method for any distribution.
            ..0.004_999_999_99 => {
                let (stages, shorter, rate) = PhaseType::erlang_mixture(mean, scv);
                let part = |weight, stages| Gamma { weight, shape: stages as f64, rate };
                Self::new(
                    Shape::Gammas(
                        [part(1.0 - shorter, stages), part(shorter, stages - 1)]
                            .into_iter()
                            .filter(|part| part.weight > 0.0)
                            .collect(),
                    ),
                    "",
                )
            }
            _ => Self::phased(PhaseType::of_moments(mean, scv), "", true),
        };
        Self { letters: "G".into(), is_assumed: true, ..stand_in }
    }

    fn gamma(mean: f64, scv: f64) -> Self {
        let (shape, stages) = (1.0 / scv, (1.0 / scv).round());
        if (1.0..=200.0).contains(&stages) && (shape - stages).abs() < 1e-12 * shape {
            return Self::phased(PhaseType::erlang(stages as usize, mean), "E", true);
        }
        Self::new(Shape::Gammas(vec![Gamma { weight: 1.0, shape, rate: shape / mean }]), "G")
    }

    pub fn mean(&self) -> f64 {
        self.moments[0]
    }

    pub fn scv(&self) -> f64 {
        self.variance / self.mean().powi(2)
    }

    /// The times that have a probability of their own.
    pub fn atoms(&self) -> &[(f64, f64)] {
        if let Shape::Listed(times) = &self.shape { times } else { &[] }
    }

    pub fn is_fixed(&self) -> bool {
        self.atoms().len() == 1
    }

    pub fn is_exponential(&self) -> bool {
        matches!(&self.shape, Shape::Gammas(parts) if parts.iter().all(|part| part.shape == 1.0 && part.rate == parts[0].rate))
    }

    /// In words, the shape that was chosen for a distribution given by two moments.
    pub fn assumed_shape(&self) -> Option<&'static str> {
        self.is_assumed.then(|| match () {
            () if self.is_exponential() => "exponential",
            () if matches!(self.shape, Shape::Uniform { .. }) => "uniform",
            () if self.scv() > 1.0 => "two exponentials with balanced means",
            () => "a mixture of two Erlang distributions",
        })
    }
}
