//! Reads a distribution, and refuses one that has no mean to speak of.

use super::{Distribution, Shape};
use crate::error::Result;
use crate::form::Node;
use crate::text::short;
use crate::traffic::PhaseType;

/// Nearer to 1, a part of the mean that matters lies past the range of double precision.
const LEAST_UNBOUNDED_SHAPE: f64 = 1.05;

/// `min` and `max`, which is infinite if it is left out.
fn ends(node: &Node) -> Result<(f64, f64)> {
    let (min, max) = (node.at("min").number(), node.get("max").map_or(f64::INFINITY, |max| max.number()));
    if max < min {
        return Err(node.at("max").error(format!(
            "is {}, but must be at least the shortest time, {}",
            short(max),
            short(min)
        )));
    }
    Ok((min, max))
}

impl Distribution {
    pub fn read(node: &Node) -> Result<Self> {
        let moments = |node: Node| (node.at("mean").number(), node.at("scv").number());
        if let Some(time) = node.get("deterministic") {
            return Ok(Self::fixed(time.number()));
        }
        if let Some(mean) = node.get("mean").map(|mean| mean.number()) {
            let scv =
                node.get("sd").map_or_else(|| node.at("scv").number(), |deviation| (deviation.number() / mean).powi(2));
            if scv > 1e6 {
                return Err(node
                    .at("sd")
                    .error(format!("is {} times the mean, but can be at most 1000 times", short(scv.sqrt()))));
            }
            return Ok(Self::of_moments(mean, scv));
        }
        if let Some((mean, scv)) = node.get("gamma").map(moments) {
            return Ok(Self::gamma(mean, scv));
        }
        if let Some((mean, scv)) = node.get("lognormal").map(moments) {
            let shape = Shape::Lognormal { centre: mean.ln() - scv.ln_1p() / 2.0, sigma: scv.ln_1p().sqrt() };
            let moments = [mean, mean.powi(2) * (1.0 + scv), (mean * (1.0 + scv)).powi(3)];
            return Ok(Self { moments, variance: scv * mean * mean, ..Self::new(shape, "G") });
        }
        if let Some(uniform) = node.get("uniform") {
            let (min, max) = ends(&uniform)?;
            return Ok(if min == max { Self::fixed(min) } else { Self::new(Shape::Uniform { min, max }, "G") });
        }
        if let Some(pareto) = node.get("pareto") {
            return Self::read_pareto(&pareto);
        }
        if let Some(listed) = node.get("pmf") {
            let times = listed.times()?;
            let letter = if times.len() == 1 { "D" } else { "G" };
            let distribution = Self::new(Shape::Listed(times), letter);
            return if distribution.mean() >= 1e-15 {
                Ok(distribution)
            } else {
                Err(listed.error("has a mean of 0, but some time must be above 0"))
            };
        }
        let family =
            [("hyperexponential", "H"), ("phase_type", "PH")].into_iter().find(|(key, _)| node.get(key).is_some());
        Ok(Self::phased(PhaseType::read(node)?, family.map_or("E", |family| family.1), family.is_none()))
    }

    fn read_pareto(node: &Node) -> Result<Self> {
        let (shape, (min, max)) = (node.at("shape").number(), ends(node)?);
        if max.is_infinite() && shape < LEAST_UNBOUNDED_SHAPE {
            let fault = if shape <= 1.0 { "is infinite" } else { "rests on times too long to compute" };
            return Err(node.at("shape").error(format!(
                "is {}, so with no longest time the mean {fault}. Give a longest time (max), or a shape of at least {LEAST_UNBOUNDED_SHAPE}",
                short(shape)
            )));
        }
        Ok(if min == max { Self::fixed(min) } else { Self::new(Shape::Pareto { shape, min, max }, "G") })
    }
}
