//! The number of packets in one arrival.

use super::random::{Choice, Random};
use crate::error::Result;
use crate::form::{Field, Kind, Node, Number, Unit, Variant};
use crate::markov::vector::{mean, tails, variance};

#[derive(Clone)]
pub enum Batch {
    Geometric { mean: f64 },
    Listed { pmf: Vec<f64>, at_least: Vec<f64>, sizes: Choice },
}

impl Batch {
    pub fn fields() -> Vec<Field> {
        let geometric = Field::number("geometric", "Mean batch", Number::real(1.0, 1e6).log_slider(1.0, 20.0), 3.0)
            .symbol("E[X]")
            .unit(Unit::Other("packets"))
            .help("The mean of a geometric batch size.");
        let listed = Field::new("pmf", "Batch sizes", Kind::Pmf { largest: 100_000 })
            .help("Each size with its probability.")
            .initial(r#"{"1": 0.5, "5": 0.5}"#);
        vec![Field::one_of(
            "Batch distribution",
            vec![Variant::new("Geometric", vec![geometric]), Variant::new("Listed", vec![listed])],
        )]
    }

    pub fn read(node: Option<Node>) -> Result<Self> {
        let pmf = match node {
            Some(node) if node.get("pmf").is_some() => node.at("pmf").pmf()?,
            Some(node) if node.at("geometric").number() > 1.0 => {
                return Ok(Self::Geometric { mean: node.at("geometric").number() });
            }
            _ => vec![0.0, 1.0],
        };
        Ok(Self::Listed { at_least: tails(&pmf), sizes: Choice::new(&pmf), pmf })
    }

    /// The mean size that `node` states, which need not have been validated.
    pub fn stated_mean(node: &Node) -> Option<f64> {
        let mean = match node.get("pmf") {
            Some(pmf) => pmf.times().ok()?.iter().map(|(size, chance)| size * chance).sum(),
            None => node.at("geometric").number(),
        };
        (mean > 0.0).then_some(mean)
    }

    pub fn mean(&self) -> f64 {
        match self {
            Self::Geometric { mean } => *mean,
            Self::Listed { pmf, .. } => mean(pmf),
        }
    }

    pub fn variance(&self) -> f64 {
        match self {
            Self::Geometric { mean } => mean * (mean - 1.0),
            Self::Listed { pmf, .. } => variance(pmf),
        }
    }

    /// After each packet of a batch: the chance of another, and of none. The last entry holds from there on.
    pub fn going_on(&self) -> Vec<(f64, f64)> {
        match self {
            Self::Geometric { mean } => vec![((mean - 1.0) / mean, 1.0 / mean)],
            Self::Listed { pmf, at_least, .. } => {
                (1..pmf.len()).map(|size| (at_least[size + 1] / at_least[size], pmf[size] / at_least[size])).collect()
            }
        }
    }

    /// `E[(1 + growth)^size] - 1`, if that is finite.
    pub fn compounded(&self, growth: f64) -> Option<f64> {
        let compounded = match self {
            Self::Geometric { mean } => mean * growth / (1.0 - (mean - 1.0) * growth),
            Self::Listed { pmf, .. } if pmf.len() == 2 => growth,
            Self::Listed { pmf, .. } => {
                let sizes = pmf.iter().enumerate().filter(|(_, chance)| **chance > 0.0);
                sizes.map(|(size, chance)| chance * (size as f64 * growth.ln_1p()).exp_m1()).sum()
            }
        };
        Some(compounded).filter(|compounded| (0.0..f64::MAX).contains(compounded))
    }

    /// `P(size >= n)` for `n` from 1.
    pub fn at_least(&self, n: usize) -> f64 {
        match self {
            Self::Geometric { mean } => ((mean - 1.0) / mean).powi(n as i32 - 1),
            Self::Listed { at_least, .. } => at_least.get(n).copied().unwrap_or(0.0),
        }
    }

    /// Entry `room` is the mean number of packets that do not fit into `room` places, up to `most` places.
    pub fn excess(&self, most: usize) -> Vec<f64> {
        match self {
            Self::Geometric { mean } => (0..=most).map(|room| mean * self.at_least(room + 1)).collect(),
            Self::Listed { at_least, .. } => {
                let mut excess = tails(&at_least[1..]);
                excess.resize(most + 1, 0.0);
                excess
            }
        }
    }

    pub fn draw(&self, random: &mut Random) -> u64 {
        match self {
            Self::Geometric { mean } => random.trials(1.0 / mean),
            Self::Listed { sizes, .. } => sizes.draw(random) as u64,
        }
    }
}
