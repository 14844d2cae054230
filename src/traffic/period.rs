//! The length of a source's stay in a state: one slot or more.

use super::random::{Choice, Random};
use crate::error::Result;
use crate::form::{Field, Kind, Node, Number, Unit, Variant};
use crate::markov::vector::{flush, mean, normalize, trim, variance};
use crate::text::short;

pub(super) const LONGEST: usize = 100_000;

#[derive(Debug, Clone, PartialEq)]
pub enum Period {
    /// Entry `k` is the probability of `k` slots.
    Listed(Vec<f64>),
    /// A mixture of geometric distributions, each with its weight and its mean.
    Geometric(Vec<(f64, f64)>),
}

impl Period {
    pub fn field(key: &'static str, label: &'static str) -> Field {
        let slots = |key, label, number: Number, initial, help| {
            Field::number(key, label, number.log_slider(1.0, 1000.0), initial).unit(Unit::Slots).help(help)
        };
        let mean = |key| slots(key, "Mean", Number::real(1.0, 1e12), 10.0, "The mean length of the period.");
        let longest =
            |key| slots(key, "Longest", Number::whole(1, LONGEST), 20.0, "Periods last from 1 slot up to this.");
        let chance = |key, label, initial, help| {
            Field::number(key, label, Number::PROBABILITY.slider(0.0, 1.0), initial).help(help)
        };
        let scv = Field::number("scv", "Variability", Number::real(0.0, 1e6).log_slider(1.0, 50.0), 5.0)
            .symbol("c²")
            .help("The squared coefficient of variation of the length.");
        let listed = Field::new("pmf", "Lengths", Kind::Pmf { largest: LONGEST })
            .help("Each length with its probability.")
            .initial(r#"{"1": 0.5, "19": 0.5}"#);
        let group = |key, label, fields| Variant::of(Field::group(key, label, fields));
        let variants = vec![
            Variant::new("Geometric", vec![mean("geometric")]),
            Variant::new(
                "Fixed",
                vec![slots("deterministic", "Length", Number::whole(1, LONGEST), 10.0, "The same every time.")],
            ),
            group("hypergeometric", "Hypergeometric", vec![mean("mean"), scv]),
            Variant::new("Uniform", vec![longest("uniform")]),
            group(
                "binomial",
                "Binomial",
                vec![longest("max"), chance("p", "Chance", 0.5, "The length is 1 + Binomial(longest − 1, this).")],
            ),
            group(
                "truncated_geometric",
                "Truncated geometric",
                vec![
                    longest("max"),
                    chance("stay", "Stay", 0.9, "Each length has this times the chance of the one before."),
                ],
            ),
            group(
                "one_or_long",
                "One slot or long",
                vec![
                    mean("mean"),
                    chance("single", "Chance of one slot", 0.5, "Other periods share one length, set by the mean."),
                ],
            ),
            Variant::new("Listed", vec![listed]),
        ];
        Field::group(key, label, vec![Field::one_of("Distribution", variants)])
    }

    pub fn read(node: &Node) -> Result<Self> {
        if let Some(mean) = node.get("geometric") {
            return Ok(Self::Geometric(vec![(1.0, mean.number())]));
        }
        if let Some(distribution) = node.get("hypergeometric") {
            return hypergeometric(&distribution);
        }
        let mut pmf = if let Some(length) = node.get("deterministic") {
            [vec![0.0; length.whole()], vec![1.0]].concat()
        } else if let Some(longest) = node.get("uniform") {
            [vec![0.0], vec![1.0; longest.whole()]].concat()
        } else if let Some(distribution) = node.get("truncated_geometric") {
            [0.0]
                .into_iter()
                .chain((0..distribution.at("max").whole()).map(|k| distribution.at("stay").number().powi(k as i32)))
                .collect()
        } else if let Some(distribution) = node.get("binomial") {
            binomial(distribution.at("max").whole() - 1, distribution.at("p").number())
        } else if let Some(distribution) = node.get("one_or_long") {
            one_or_long(&distribution)?
        } else {
            node.at("pmf").pmf()?
        };
        normalize(&mut pmf);
        flush(&mut pmf);
        trim(&mut pmf, 0.0);
        Ok(Self::Listed(pmf))
    }

    pub fn one_slot() -> Self {
        Self::Listed(vec![0.0, 1.0])
    }

    pub fn mean(&self) -> f64 {
        match self {
            Self::Listed(pmf) => mean(pmf),
            Self::Geometric(parts) => parts.iter().map(|(weight, mean)| weight * mean).sum(),
        }
    }

    pub fn scv(&self) -> f64 {
        match self {
            Self::Listed(pmf) => variance(pmf) / self.mean().powi(2),
            Self::Geometric(parts) => {
                parts.iter().map(|(weight, mean)| weight * mean * (2.0 * mean - 1.0)).sum::<f64>() / self.mean().powi(2)
                    - 1.0
            }
        }
    }

    /// The probability of exactly `slots`, from 1.
    pub fn chance(&self, slots: usize) -> f64 {
        match self {
            Self::Listed(pmf) => pmf.get(slots).copied().unwrap_or(0.0),
            Self::Geometric(parts) => {
                parts.iter().map(|(weight, mean)| weight / mean * (1.0 - 1.0 / mean).powi(slots as i32 - 1)).sum()
            }
        }
    }

    /// A length that is exceeded with a probability below 1e-18, even given that the period outlasts `past` slots.
    /// It stops where double precision does.
    pub fn longest(&self, past: usize) -> f64 {
        match self {
            Self::Listed(pmf) => (pmf.len() - 1) as f64,
            Self::Geometric(parts) => {
                let decays = parts.iter().map(|(_, mean)| -(-1.0 / mean).ln_1p());
                decays.map(|decay| (past as f64 + 42.0 / decay).min(700.0 / decay).ceil()).fold(1.0, f64::max)
            }
        }
    }

    /// The numbers that are stored for this period.
    pub fn listed_length(&self) -> usize {
        if let Self::Listed(pmf) = self { pmf.len() } else { 0 }
    }

    pub fn sampler(&self) -> PeriodSampler {
        match self {
            Self::Listed(pmf) => PeriodSampler { choice: Choice::new(pmf), means: Vec::new() },
            Self::Geometric(parts) => {
                let (weights, means): (Vec<f64>, _) = parts.iter().copied().unzip();
                PeriodSampler { choice: Choice::new(&weights), means }
            }
        }
    }
}

/// Two geometric distributions that each make up half of the mean.
fn hypergeometric(distribution: &Node) -> Result<Period> {
    let (mean, scv) = (distribution.at("mean").number(), distribution.at("scv").number());
    let product = 1.0 / (2.0 * (scv + 1.0 + 1.0 / mean));
    let common = 0.5 + (0.25 - product).max(0.0).sqrt();
    if product > 0.25 * (1.0 + 1e-12) || mean < 2.0 * common * (1.0 - 1e-12) {
        let most = if mean < 2.0 {
            format!(" and at most {}", short(2.0 / (mean * (2.0 - mean)) - 1.0 - 1.0 / mean))
        } else {
            String::new()
        };
        let (scv, least, mean) = (short(scv), short(1.0 - 1.0 / mean), short(mean));
        return Err(distribution
            .at("scv")
            .error(format!("is {scv}, but at mean {mean} it must be at least {least}{most}")));
    }
    Ok(Period::Geometric([common, product / common].map(|weight| (weight, (mean / (2.0 * weight)).max(1.0))).into()))
}

/// Weights of 1 + Binomial(`trials`, `p`), built outwards from the mode.
fn binomial(trials: usize, p: f64) -> Vec<f64> {
    let mode = (((trials + 1) as f64 * p) as usize).min(trials);
    let ratio = |k: usize| (trials - k) as f64 / (k + 1) as f64 * p / (1.0 - p);
    let mut weights = vec![0.0; trials + 2];
    weights[mode + 1] = 1.0;
    (mode..trials).for_each(|k| weights[k + 2] = weights[k + 1] * ratio(k));
    (0..mode).rev().for_each(|k| weights[k + 1] = weights[k + 2] / ratio(k));
    weights
}

/// The distribution of TR-94/15's section 6.2. A long length that is not whole is split between its two neighbours.
fn one_or_long(distribution: &Node) -> Result<Vec<f64>> {
    let (mean, single) = (distribution.at("mean").number(), distribution.at("single").number());
    let long = if mean == 1.0 { 1.0 } else { (mean - single) / (1.0 - single) };
    if long >= LONGEST as f64 {
        return Err(distribution.at("single").error(format!(
            "is {}, which at mean {} needs other periods of over {LONGEST} slots",
            short(single),
            short(mean)
        )));
    }
    let mut pmf = vec![0.0; long as usize + 2];
    pmf[1] = single;
    pmf[long as usize] += (1.0 - single) * (1.0 - long.fract());
    pmf[long as usize + 1] += (1.0 - single) * long.fract();
    Ok(pmf)
}

pub struct PeriodSampler {
    choice: Choice,
    /// The mean of each geometric part. Empty for listed lengths.
    means: Vec<f64>,
}

impl PeriodSampler {
    pub fn draw(&self, random: &mut Random) -> u64 {
        let index = self.choice.draw(random);
        self.means.get(index).map_or(index as u64, |mean| random.trials(1.0 / mean))
    }
}
