//! The distribution of the batch size X: the number of packets in one arrival.

use super::random::{Choice, Random};
use crate::error::Result;
use crate::form::{Field, Kind, Node, Number, Unit, Variant};
use crate::markov::vector::{mean, tails, variance};

#[derive(Clone)]
pub enum Batch {
    /// Geometric on 1, 2, ...
    Geometric { mean: f64 },
    Listed {
        /// Entry `n` is `P(X = n)`.
        pmf: Vec<f64>,
        /// Entry `n` is `P(X >= n)`.
        at_least: Vec<f64>,
        sampler: Choice,
    },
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

    /// Without a node, every batch is a single packet.
    pub fn read(node: Option<Node>) -> Result<Self> {
        let pmf = match node {
            Some(node) if node.get("pmf").is_some() => node.at("pmf").pmf()?,
            Some(node) if node.at("geometric").number() > 1.0 => {
                return Ok(Self::Geometric { mean: node.at("geometric").number() });
            }
            _ => vec![0.0, 1.0],
        };
        Ok(Self::Listed { at_least: tails(&pmf), sampler: Choice::new(&pmf), pmf })
    }

    /// The mean size that `node` states, which need not have been validated.
    pub fn stated_mean(node: &Node) -> Option<f64> {
        let mean = match node.get("pmf") {
            Some(pmf) => pmf.times().ok()?.iter().map(|(size, probability)| size * probability).sum(),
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

    /// For n = 1, 2, ..., the pair `P(X > n | X >= n)` and `P(X = n | X >= n)`: the probabilities that a batch goes on
    /// after its n-th packet, and that it ends there. The last pair also holds for all larger n.
    pub fn going_on(&self) -> Vec<(f64, f64)> {
        match self {
            Self::Geometric { mean } => vec![((mean - 1.0) / mean, 1.0 / mean)],
            Self::Listed { pmf, at_least, .. } => {
                (1..pmf.len()).map(|size| (at_least[size + 1] / at_least[size], pmf[size] / at_least[size])).collect()
            }
        }
    }

    /// The probability generating function less 1, `E[(1 + growth)^X] - 1`, or `None` where it diverges. This form
    /// keeps its digits for a small `growth`.
    pub fn compounded(&self, growth: f64) -> Option<f64> {
        let compounded = match self {
            Self::Geometric { mean } => mean * growth / (1.0 - (mean - 1.0) * growth),
            // Every batch is a single packet.
            Self::Listed { pmf, .. } if pmf.len() == 2 => growth,
            Self::Listed { pmf, .. } => {
                let sizes = pmf.iter().enumerate().filter(|(_, probability)| **probability > 0.0);
                sizes.map(|(size, probability)| probability * (size as f64 * growth.ln_1p()).exp_m1()).sum()
            }
        };
        (0.0..f64::MAX).contains(&compounded).then_some(compounded)
    }

    /// `P(X >= n)`, for `n` from 1.
    pub fn at_least(&self, n: usize) -> f64 {
        match self {
            Self::Geometric { mean } => ((mean - 1.0) / mean).powi(n as i32 - 1),
            Self::Listed { at_least, .. } => at_least.get(n).copied().unwrap_or(0.0),
        }
    }

    /// For `room` from 0 to `most`, `E[max(X - room, 0)]`: the mean number of packets that do not fit into `room`
    /// places.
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
            Self::Listed { sampler, .. } => sampler.draw(random) as u64,
        }
    }
}
