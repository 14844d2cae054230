//! Reads a distribution from a scenario, and refuses one whose mean is zero or cannot be computed.

use super::{Distribution, Shape, Structure};
use crate::error::Result;
use crate::form::Node;
use crate::text::short;
use crate::traffic::PhaseType;

/// With a Pareto shape nearer to 1, much of the mean comes from times past the range of double precision.
const LEAST_UNBOUNDED_SHAPE: f64 = 1.05;
/// The largest scv that the fields accept, which is a standard deviation of 1000 means.
pub(super) const MOST_SCV: f64 = 1e6;
/// A smaller mean counts as zero.
const LEAST_MEAN: f64 = 1e-15;

/// Reads `min` and `max`, which is infinite if it is left out.
fn read_support(node: &Node) -> Result<(f64, f64)> {
    let min = node.at("min").number();
    let max = node.get("max").map_or(f64::INFINITY, |max| max.number());
    if max < min {
        let message = format!("is {}, but must be at least the shortest time, {}", short(max), short(min));
        return Err(node.at("max").error(message));
    }
    Ok((min, max))
}

impl Distribution {
    pub fn read(node: &Node) -> Result<Self> {
        if let Some(time) = node.get("deterministic") {
            return Ok(Self::fixed(time.number()));
        }
        if node.get("mean").is_some() {
            return Self::read_moments(node);
        }
        if let Some(gamma) = node.get("gamma") {
            return Ok(Self::gamma(gamma.at("mean").number(), gamma.at("scv").number()));
        }
        if let Some(lognormal) = node.get("lognormal") {
            return Ok(Self::lognormal(lognormal.at("mean").number(), lognormal.at("scv").number()));
        }
        if let Some(uniform) = node.get("uniform") {
            let (min, max) = read_support(&uniform)?;
            return Ok(if min == max { Self::fixed(min) } else { Self::new(Shape::Uniform { min, max }, "G") });
        }
        if let Some(pareto) = node.get("pareto") {
            return Self::read_pareto(&pareto);
        }
        if let Some(pmf) = node.get("pmf") {
            return Self::read_discrete(&pmf);
        }
        let phases = PhaseType::read(node)?;
        Ok(if node.get("hyperexponential").is_some() {
            Self::phase_type(phases, "H", Structure::General)
        } else if node.get("phase_type").is_some() {
            Self::phase_type(phases, "PH", Structure::General)
        } else {
            Self::phase_type(phases, "E", Structure::Series)
        })
    }

    /// Reads a mean with either a standard deviation or an scv.
    fn read_moments(node: &Node) -> Result<Self> {
        let mean = node.at("mean").number();
        let scv = match node.get("sd") {
            Some(deviation) => (deviation.number() / mean).powi(2),
            None => node.at("scv").number(),
        };
        if scv > MOST_SCV {
            let message = format!("is {} times the mean, but can be at most 1000 times", short(scv.sqrt()));
            return Err(node.at("sd").error(message));
        }
        Ok(Self::of_moments(mean, scv))
    }

    fn lognormal(mean: f64, scv: f64) -> Self {
        let shape = Shape::Lognormal { mu: mean.ln() - scv.ln_1p() / 2.0, sigma: scv.ln_1p().sqrt() };
        // The moments come straight from what was given, so that they do not pass through logarithms.
        let moments = [mean, mean.powi(2) * (1.0 + scv), (mean * (1.0 + scv)).powi(3)];
        Self { moments, variance: scv * mean * mean, ..Self::new(shape, "G") }
    }

    fn read_discrete(node: &Node) -> Result<Self> {
        let times = node.times()?;
        let letter = if times.len() == 1 { "D" } else { "G" };
        let distribution = Self::new(Shape::Discrete(times), letter);
        if distribution.mean() >= LEAST_MEAN {
            Ok(distribution)
        } else {
            Err(node.error("has a mean of 0, but some time must be above 0"))
        }
    }

    fn read_pareto(node: &Node) -> Result<Self> {
        let shape = node.at("shape").number();
        let (min, max) = read_support(node)?;
        if max.is_infinite() && shape < LEAST_UNBOUNDED_SHAPE {
            let fault = if shape <= 1.0 { "is infinite" } else { "rests on times too long to compute" };
            return Err(node.at("shape").error(format!(
                "is {}, so with no longest time the mean {fault}. \
                 Give a longest time (max), or a shape of at least {LEAST_UNBOUNDED_SHAPE}",
                short(shape)
            )));
        }
        Ok(if min == max { Self::fixed(min) } else { Self::new(Shape::Pareto { shape, min, max }, "G") })
    }
}
