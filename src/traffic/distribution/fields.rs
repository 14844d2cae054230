//! The ways to give the distribution of a time in a scenario, and how one way is converted to another.

use super::read::MOST_SCV;
use super::{Distribution, LEAST_GAMMA_SCV, MOST_STAGES};
use crate::form::{Field, Kind, Number, Unit, Variant};
use crate::text::significant;
use crate::traffic::equivalents::under;
use crate::traffic::map_fields::SIGNED_RATE;
use serde_json::{Value, json};

/// A larger sub-generator is too much to read in a form.
const MOST_WRITTEN_STAGES: usize = 8;
const MOST_PARETO_SHAPE: f64 = 100.0;
/// The scv that a fixed time, or one of infinite variance, is given in a variant that needs a positive, finite one.
const FALLBACK_SCV: f64 = 0.5;
/// The significant digits of a time in a converted list.
const LISTED_DIGITS: usize = 10;

/// The labels and the symbol that a form uses for the time and its mean.
pub struct Wording {
    pub time: &'static str,
    pub mean: &'static str,
    pub symbol: &'static str,
}

impl Wording {
    pub const SERVICE: Self = Self { time: "Service time", mean: "Mean service time", symbol: "E[S]" };
}

fn time(key: &'static str, label: &'static str, initial: f64) -> Field {
    Field::number(key, label, Number::POSITIVE.slider(0.05, 2.0 * initial.max(1.0)), initial).unit(Unit::Time)
}

fn scv(least: f64, slider_from: f64) -> Field {
    Field::number("scv", "Variability", Number::real(least, MOST_SCV).slider(slider_from, 5.0), 0.5)
        .symbol("c²")
        .help("The variance over the squared mean: 0 is fixed, and 1 exponential.")
}

fn hyperexponential_fields() -> Vec<Field> {
    vec![
        Field::new("probabilities", "Chances", Kind::Numbers(Number::PROBABILITY))
            .help("The probability of each branch. They sum to 1.")
            .initial("[0.9, 0.1]"),
        Field::new("rates", "Rates", Kind::Numbers(Number::POSITIVE))
            .unit(Unit::PerTime)
            .help("The exponential rate of each branch.")
            .initial("[1.8, 0.2]"),
    ]
}

fn phase_type_fields() -> Vec<Field> {
    vec![
        Field::new("start", "Starting chances", Kind::Numbers(Number::PROBABILITY))
            .help("The probability of starting in each phase.")
            .initial("[0.6, 0.4]"),
        Field::new("generator", "Sub-generator", Kind::Matrix(SIGNED_RATE))
            .unit(Unit::PerTime)
            .help("Each row sums to minus the rate of finishing from its phase.")
            .initial("[[-2, 1], [0.25, -1.5]]"),
    ]
}

fn pareto_fields() -> Vec<Field> {
    vec![
        Field::number("shape", "Shape", Number::real(0.01, MOST_PARETO_SHAPE).slider(1.05, 4.0), 2.5)
            .symbol("α")
            .help("The lower, the heavier the tail. With no longest time, the variance is infinite at 2 or less."),
        time("min", "Shortest", 0.6),
        Field::number("max", "Longest", Number::POSITIVE.log_slider(10.0, 1e6), 1000.0)
            .unit(Unit::Time)
            .optional("no limit"),
    ]
}

impl Distribution {
    /// The fields of a group that holds a distribution.
    pub fn fields(wording: &Wording) -> Vec<Field> {
        let mean =
            |key| time(key, wording.mean, 1.0).symbol(wording.symbol).help("A rate such as \"6 per hour\" works too.");
        let fixed = time("deterministic", wording.time, 1.0).symbol("D").help("The same every time.");
        let stages = Field::number("stages", "Stages", Number::whole(1, MOST_STAGES).slider(1.0, 20.0), 2.0)
            .symbol("k")
            .help("More stages are more regular: the scv is 1/k.");
        let deviation = Field::number("sd", "Standard deviation", Number::real(0.0, 1e15).slider(0.0, 3.0), 0.5)
            .symbol("σ")
            .unit(Unit::Time)
            .help("The standard deviation of a single time.");
        let shortest = Field::number("min", "Shortest", Number::real(0.0, 1e15).slider(0.0, 2.0), 0.5).unit(Unit::Time);
        let listed = Field::new("pmf", "Listed times", Kind::Times)
            .unit(Unit::Time)
            .dimension(Unit::None.into())
            .help("Each time with its probability, one pair on a line.")
            .initial(r#"{"0.5": 0.75, "2.5": 0.25}"#);
        let group = |key, label, fields| Variant::of(Field::group(key, label, fields));
        let variants = vec![
            Variant::new("Fixed (D)", vec![fixed]),
            Variant::new("Exponential (M)", vec![mean("exponential")]),
            Variant::new("Mean and variability", vec![mean("mean"), scv(0.0, 0.0)]),
            Variant::new("Mean and deviation", vec![mean("mean"), deviation]),
            group("erlang", "Erlang", vec![mean("mean"), stages]),
            group("hyperexponential", "Hyperexponential", hyperexponential_fields()),
            group("phase_type", "Phase type", phase_type_fields()),
            group("uniform", "Uniform", vec![shortest, time("max", "Longest", 1.5)]),
            group("gamma", "Gamma", vec![mean("mean"), scv(LEAST_GAMMA_SCV, 0.05)]),
            group("lognormal", "Lognormal", vec![mean("mean"), scv(1e-6, 0.05)]),
            group("pareto", "Pareto", pareto_fields()),
            Variant::of(listed),
        ];
        vec![Field { is_distribution: true, ..Field::one_of("Distribution", variants) }]
    }

    /// The values that the fields of the other variants at `pointer` take when the form switches from this
    /// distribution. They keep the mean and, where they can, the variance.
    pub fn equivalents(&self, pointer: &str) -> Vec<(String, Value)> {
        let mean = self.mean();
        let scv = self.scv();
        let mean_keys = ["deterministic", "exponential", "mean", "erlang/mean", "gamma/mean", "lognormal/mean"];
        let mut values = mean_keys.map(|key| (key, json!(mean))).to_vec();

        let half_width = mean * if scv > 0.0 { (3.0 * scv).sqrt().min(1.0) } else { 0.5 };
        values.extend([("uniform/min", json!(mean - half_width)), ("uniform/max", json!(mean + half_width))]);

        let is_variable = scv > LEAST_GAMMA_SCV;
        let usable_scv = if is_variable && scv < MOST_SCV { scv } else { FALLBACK_SCV };
        let stages = (1.0 / usable_scv).round().clamp(1.0, MOST_STAGES as f64);
        // A Pareto distribution has the scv `1 / (shape (shape - 2))`.
        let shape = (1.0 + (1.0 + 1.0 / usable_scv).sqrt()).min(MOST_PARETO_SHAPE);
        let Hyperexponential { probabilities, rates } = Hyperexponential::balanced(mean, usable_scv.max(1.0));
        values.extend([
            ("erlang/stages", json!(stages)),
            ("pareto/shape", json!(shape)),
            ("pareto/min", json!(mean * (shape - 1.0) / shape)),
            ("hyperexponential/probabilities", json!(probabilities)),
            ("hyperexponential/rates", json!(rates)),
        ]);
        let (start, generator) = if usable_scv >= 1.0 {
            (probabilities.to_vec(), json!([[-rates[0], 0.0], [0.0, -rates[1]]]))
        } else {
            erlang_representation(mean, (stages as usize).min(MOST_WRITTEN_STAGES))
        };
        let pmf =
            if is_variable { two_point_pmf(mean, usable_scv) } else { json!({significant(mean, LISTED_DIGITS): 1}) };
        values.extend([("phase_type/start", json!(start)), ("phase_type/generator", generator), ("pmf", pmf)]);

        if scv.is_finite() {
            values.extend([("scv", json!(scv)), ("sd", json!(self.variance.sqrt()))]);
        }
        if (LEAST_GAMMA_SCV..MOST_SCV).contains(&scv) {
            values.extend([("gamma/scv", json!(scv)), ("lognormal/scv", json!(scv))]);
        }
        under(pointer, values)
    }
}

/// The distribution on half the mean and one longer time that has the given moments.
fn two_point_pmf(mean: f64, scv: f64) -> Value {
    let short = significant(mean / 2.0, LISTED_DIGITS);
    let long = significant(mean * (1.0 + 2.0 * scv), LISTED_DIGITS);
    let long_probability = 1.0 / (1.0 + 4.0 * scv);
    json!({short: 1.0 - long_probability, long: long_probability})
}

struct Hyperexponential {
    probabilities: [f64; 2],
    rates: [f64; 2],
}

impl Hyperexponential {
    /// Two branches that each make up half of the mean. `scv` is at least 1.
    fn balanced(mean: f64, scv: f64) -> Self {
        let likelier = (1.0 + ((scv - 1.0) / (scv + 1.0)).sqrt()) / 2.0;
        let probabilities = [likelier, 1.0 - likelier];
        Self { probabilities, rates: probabilities.map(|probability| 2.0 * probability / mean) }
    }
}

/// The starting probabilities and the sub-generator of an Erlang distribution.
fn erlang_representation(mean: f64, stages: usize) -> (Vec<f64>, Value) {
    let rate = stages as f64 / mean;
    let entry = |from: usize, to: usize| rate * (f64::from(to == from + 1) - f64::from(to == from));
    let generator: Vec<Vec<f64>> = (0..stages).map(|from| (0..stages).map(|to| entry(from, to)).collect()).collect();
    let start = (0..stages).map(|stage| f64::from(stage == 0)).collect();
    (start, json!(generator))
}
