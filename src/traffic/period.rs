//! The distribution of a period: the number of slots, one or more, that a semi-Markov source remains in a state.

use super::random::{Choice, Random};
use crate::error::Result;
use crate::form::{Field, Kind, Node, Number, Unit, Variant};
use crate::markov::vector::{flush, mean, normalize, trim, variance};
use crate::text::short;

/// The most slots in a period whose probabilities are listed.
pub(super) const LONGEST: usize = 100_000;
/// A tail of `exp(-42)`, which is below 1e-18, is negligible beside 1.
const NEGLIGIBLE_DEPTH: f64 = 42.0;
/// A tail of `exp(-700)` is at the end of the range of `f64`.
const UNDERFLOW_DEPTH: f64 = 700.0;
/// Moments may miss their feasible range by this share, which is rounding.
const FEASIBILITY_TOLERANCE: f64 = 1e-12;

#[derive(Debug, Clone, PartialEq)]
pub enum Period {
    /// Entry `k` is the probability of `k` slots.
    Listed(Vec<f64>),
    /// A mixture of geometric distributions on 1, 2, ..., as (weight, mean) pairs.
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
        let probability = |key, label, initial, help| {
            Field::number(key, label, Number::PROBABILITY.slider(0.0, 1.0), initial).help(help)
        };
        let fixed = slots("deterministic", "Length", Number::whole(1, LONGEST), 10.0, "The same every time.");
        let scv = Field::number("scv", "Variability", Number::real(0.0, 1e6).log_slider(1.0, 50.0), 5.0)
            .symbol("c²")
            .help("The squared coefficient of variation of the length.");
        let success = probability("p", "Chance", 0.5, "The length is 1 + Binomial(longest − 1, this).");
        let ratio = probability("stay", "Stay", 0.9, "Each length has this times the probability of the one before.");
        let single =
            probability("single", "Chance of one slot", 0.5, "Other periods share one length, set by the mean.");
        let listed = Field::new("pmf", "Lengths", Kind::Pmf { largest: LONGEST })
            .help("Each length with its probability.")
            .initial(r#"{"1": 0.5, "19": 0.5}"#);
        let group = |key, label, fields| Variant::of(Field::group(key, label, fields));
        let variants = vec![
            Variant::new("Geometric", vec![mean("geometric")]),
            Variant::new("Fixed", vec![fixed]),
            group("hypergeometric", "Hypergeometric", vec![mean("mean"), scv]),
            Variant::new("Uniform", vec![longest("uniform")]),
            group("binomial", "Binomial", vec![longest("max"), success]),
            group("truncated_geometric", "Truncated geometric", vec![longest("max"), ratio]),
            group("one_or_long", "One slot or long", vec![mean("mean"), single]),
            Variant::new("Listed", vec![listed]),
        ];
        Field::group(key, label, vec![Field::one_of("Distribution", variants)])
    }

    pub fn read(node: &Node) -> Result<Self> {
        if let Some(mean) = node.get("geometric") {
            return Ok(Self::Geometric(vec![(1.0, mean.number())]));
        }
        if let Some(moments) = node.get("hypergeometric") {
            return two_geometrics(&moments);
        }
        let mut pmf = if let Some(length) = node.get("deterministic") {
            [vec![0.0; length.whole()], vec![1.0]].concat()
        } else if let Some(longest) = node.get("uniform") {
            [vec![0.0], vec![1.0; longest.whole()]].concat()
        } else if let Some(parameters) = node.get("truncated_geometric") {
            truncated_geometric(parameters.at("max").whole(), parameters.at("stay").number())
        } else if let Some(parameters) = node.get("binomial") {
            shifted_binomial(parameters.at("max").whole() - 1, parameters.at("p").number())
        } else if let Some(parameters) = node.get("one_or_long") {
            one_or_long(&parameters)?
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

    /// The squared coefficient of variation.
    pub fn scv(&self) -> f64 {
        match self {
            Self::Listed(pmf) => variance(pmf) / self.mean().powi(2),
            Self::Geometric(parts) => {
                let second_moment: f64 = parts.iter().map(|(weight, mean)| weight * mean * (2.0 * mean - 1.0)).sum();
                second_moment / self.mean().powi(2) - 1.0
            }
        }
    }

    /// The probability of exactly `slots`, which is at least 1.
    pub fn probability(&self, slots: usize) -> f64 {
        match self {
            Self::Listed(pmf) => pmf.get(slots).copied().unwrap_or(0.0),
            Self::Geometric(parts) => {
                parts.iter().map(|(weight, mean)| weight / mean * (1.0 - 1.0 / mean).powi(slots as i32 - 1)).sum()
            }
        }
    }

    /// A length at which to truncate the distribution. It is exceeded with a probability below 1e-18, even given that
    /// the period outlasts `past` slots, unless its own probability would underflow first.
    pub fn longest(&self, past: usize) -> f64 {
        match self {
            Self::Listed(pmf) => (pmf.len() - 1) as f64,
            Self::Geometric(parts) => {
                let cutoff = |mean: f64| {
                    let decay_rate = -(-1.0 / mean).ln_1p();
                    let negligible = past as f64 + NEGLIGIBLE_DEPTH / decay_rate;
                    negligible.min(UNDERFLOW_DEPTH / decay_rate).ceil()
                };
                parts.iter().map(|&(_, mean)| cutoff(mean)).fold(1.0, f64::max)
            }
        }
    }

    /// The number of probabilities that are stored for this period.
    pub fn listed_length(&self) -> usize {
        if let Self::Listed(pmf) = self { pmf.len() } else { 0 }
    }

    pub fn sampler(&self) -> PeriodSampler {
        match self {
            Self::Listed(pmf) => PeriodSampler { choice: Choice::new(pmf), geometric_means: Vec::new() },
            Self::Geometric(parts) => {
                let (weights, geometric_means): (Vec<f64>, _) = parts.iter().copied().unzip();
                PeriodSampler { choice: Choice::new(&weights), geometric_means }
            }
        }
    }
}

/// The mixture of two geometric distributions with balanced means that has the given mean and scv. This is the discrete
/// analogue of the hyperexponential, which scenarios call "hypergeometric". It is not the distribution of urn draws.
fn two_geometrics(moments: &Node) -> Result<Period> {
    let mean = moments.at("mean").number();
    let scv = moments.at("scv").number();
    // The two weights sum to 1, and the scv fixes their product.
    let product = 1.0 / (2.0 * (scv + 1.0 + 1.0 / mean));
    let larger_weight = 0.5 + (0.25 - product).max(0.0).sqrt();
    let is_too_regular = product > 0.25 * (1.0 + FEASIBILITY_TOLERANCE);
    let needs_mean_below_one = mean < 2.0 * larger_weight * (1.0 - FEASIBILITY_TOLERANCE);
    if is_too_regular || needs_mean_below_one {
        let least = short(1.0 - 1.0 / mean);
        let most = if mean < 2.0 {
            format!(" and at most {}", short(2.0 / (mean * (2.0 - mean)) - 1.0 - 1.0 / mean))
        } else {
            String::new()
        };
        let message = format!("is {}, but at mean {} it must be at least {least}{most}", short(scv), short(mean));
        return Err(moments.at("scv").error(message));
    }
    let part = |weight: f64| (weight, (mean / (2.0 * weight)).max(1.0));
    Ok(Period::Geometric(vec![part(larger_weight), part(product / larger_weight)]))
}

/// The weights of the lengths up to `longest`, each `ratio` times the one before.
fn truncated_geometric(longest: usize, ratio: f64) -> Vec<f64> {
    let mut weights = vec![0.0];
    weights.extend((0..longest).map(|k| ratio.powi(k as i32)));
    weights
}

/// The weights of 1 + Binomial(`trials`, `p`). They are built outwards from the mode, so that none overflows.
fn shifted_binomial(trials: usize, p: f64) -> Vec<f64> {
    let mode = (((trials + 1) as f64 * p) as usize).min(trials);
    // The probability of `k + 1` successes over that of `k`.
    let ratio = |k: usize| (trials - k) as f64 / (k + 1) as f64 * p / (1.0 - p);
    let mut weights = vec![0.0; trials + 2];
    let by_successes = &mut weights[1..];
    by_successes[mode] = 1.0;
    for k in mode..trials {
        by_successes[k + 1] = by_successes[k] * ratio(k);
    }
    for k in (0..mode).rev() {
        by_successes[k] = by_successes[k + 1] / ratio(k);
    }
    weights
}

/// The two-point distribution of Elsayed and Perros (TR-94/15, section 6.2): one slot with probability `single`, and
/// otherwise the length that gives the mean. If that length is not whole, it is split between its two neighbours.
fn one_or_long(parameters: &Node) -> Result<Vec<f64>> {
    let mean = parameters.at("mean").number();
    let single = parameters.at("single").number();
    let long = if mean == 1.0 { 1.0 } else { (mean - single) / (1.0 - single) };
    if long >= LONGEST as f64 {
        return Err(parameters.at("single").error(format!(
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
    /// Draws a listed length, or else a part of the geometric mixture.
    choice: Choice,
    /// The mean of each geometric part. Empty for listed lengths.
    geometric_means: Vec<f64>,
}

impl PeriodSampler {
    pub fn draw(&self, random: &mut Random) -> u64 {
        let index = self.choice.draw(random);
        match self.geometric_means.get(index) {
            Some(mean) => random.trials(1.0 / mean),
            None => index as u64,
        }
    }
}
