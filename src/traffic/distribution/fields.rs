//! The ways to give a distribution of a time, and what each would be for the same distribution.

use super::{Distribution, LEAST_GAMMA_SCV};
use crate::form::{Field, Kind, Number, Unit, Variant};
use crate::text::significant;
use crate::traffic::map::SIGNED_RATE;
use serde_json::{Value, json};

/// A larger sub-generator is too much to read in a form.
const MOST_WRITTEN_STAGES: usize = 8;

/// What the time is called.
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
    Field::number("scv", "Variability", Number::real(least, 1e6).slider(slider_from, 5.0), 0.5)
        .symbol("c²")
        .help("The variance over the squared mean: 0 is fixed, and 1 exponential.")
}

fn list(key: &'static str, label: &'static str, number: Number, help: &'static str, initial: &str) -> Field {
    Field::new(key, label, Kind::Numbers(number)).help(help).initial(initial)
}

impl Distribution {
    /// The fields of a group that holds a distribution.
    pub fn fields(wording: &Wording) -> Vec<Field> {
        let mean =
            |key| time(key, wording.mean, 1.0).symbol(wording.symbol).help("A rate such as \"6 per hour\" works too.");
        let fixed = time("deterministic", wording.time, 1.0).symbol("D").help("The same every time.");
        let stages = Field::number("stages", "Stages", Number::whole(1, 200).slider(1.0, 20.0), 2.0)
            .symbol("k")
            .help("More stages are more regular: the scv is 1/k.");
        let deviation = Field::number("sd", "Standard deviation", Number::real(0.0, 1e15).slider(0.0, 3.0), 0.5)
            .symbol("σ")
            .unit(Unit::Time)
            .help("Of one such time.");
        let mixture = vec![
            list(
                "probabilities",
                "Chances",
                Number::PROBABILITY,
                "The chance of each kind. They sum to 1.",
                "[0.9, 0.1]",
            ),
            list("rates", "Rates", Number::POSITIVE, "The exponential rate of each kind.", "[1.8, 0.2]")
                .unit(Unit::PerTime),
        ];
        let generator = Field::new("generator", "Sub-generator", Kind::Matrix(SIGNED_RATE))
            .help("What a row lacks of summing to 0 is its rate of finishing.");
        let phases = vec![
            list(
                "start",
                "Starting chances",
                Number::PROBABILITY,
                "The chance of starting in each phase.",
                "[0.6, 0.4]",
            ),
            generator.unit(Unit::PerTime).initial("[[-2, 1], [0.25, -1.5]]"),
        ];
        let shortest = Field::number("min", "Shortest", Number::real(0.0, 1e15).slider(0.0, 2.0), 0.5).unit(Unit::Time);
        let pareto = vec![
            Field::number("shape", "Shape", Number::real(0.01, 100.0).slider(1.05, 4.0), 2.5)
                .symbol("α")
                .help("The lower, the heavier the tail. With no longest time, the variance is infinite at 2 or less."),
            time("min", "Shortest", 0.6),
            Field::number("max", "Longest", Number::POSITIVE.log_slider(10.0, 1e6), 1000.0)
                .unit(Unit::Time)
                .optional("no limit"),
        ];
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
            group("hyperexponential", "Hyperexponential", mixture),
            group("phase_type", "Phase type", phases),
            group("uniform", "Uniform", vec![shortest, time("max", "Longest", 1.5)]),
            group("gamma", "Gamma", vec![mean("mean"), scv(LEAST_GAMMA_SCV, 0.05)]),
            group("lognormal", "Lognormal", vec![mean("mean"), scv(1e-6, 0.05)]),
            group("pareto", "Pareto", pareto),
            Variant::of(listed),
        ];
        vec![Field { is_distribution: true, ..Field::one_of("Distribution", variants) }]
    }

    /// The fields of the other variants at `pointer` that keep the mean and, where they can, the variance.
    pub fn equivalents(&self, pointer: &str) -> Vec<(String, Value)> {
        let (mean, scv) = (self.mean(), self.scv());
        let means = ["deterministic", "exponential", "mean", "erlang/mean", "gamma/mean", "lognormal/mean"];
        let mut values = means.map(|key| (key, json!(mean))).to_vec();
        let half_width = mean * if scv > 0.0 { (3.0 * scv).sqrt().min(1.0) } else { 0.5 };
        values.extend([("uniform/min", json!(mean - half_width)), ("uniform/max", json!(mean + half_width))]);
        // A fixed time, or one of infinite variance, keeps only its mean in a form that must have some variance.
        let spread = if scv > 1e-4 && scv < 1e6 { scv } else { 0.5 };
        let stages = (1.0 / spread).round().clamp(1.0, 200.0);
        let shape = (1.0 + (1.0 + 1.0 / spread).sqrt()).min(100.0);
        let (chances, rates) = balanced_mixture(mean, spread.max(1.0));
        let (start, generator) = if spread >= 1.0 {
            (chances.to_vec(), json!([[-rates[0], 0.0], [0.0, -rates[1]]]))
        } else {
            stages_in_line(mean, (stages as usize).min(MOST_WRITTEN_STAGES))
        };
        // Half the mean, or one longer time.
        let long_chance = 1.0 / (1.0 + 4.0 * spread);
        let key = |time: f64| significant(time, 10);
        let listed = if scv > 1e-4 {
            json!({key(mean / 2.0): 1.0 - long_chance, key(mean * (1.0 + 2.0 * spread)): long_chance})
        } else {
            json!({key(mean): 1})
        };
        values.extend([
            ("erlang/stages", json!(stages)),
            ("pareto/shape", json!(shape)),
            ("pareto/min", json!(mean * (shape - 1.0) / shape)),
            ("hyperexponential/probabilities", json!(chances)),
            ("hyperexponential/rates", json!(rates)),
            ("phase_type/start", json!(start)),
            ("phase_type/generator", generator),
            ("pmf", listed),
        ]);
        if scv.is_finite() {
            values.extend([("scv", json!(scv)), ("sd", json!(self.variance.sqrt()))]);
        }
        if (LEAST_GAMMA_SCV..1e6).contains(&scv) {
            values.extend([("gamma/scv", json!(scv)), ("lognormal/scv", json!(scv))]);
        }
        values.into_iter().map(|(key, value)| (format!("{pointer}/{key}"), value)).collect()
    }
}

/// The probabilities and rates of two exponentials that each make up half of the mean. `scv` is at least 1.
fn balanced_mixture(mean: f64, scv: f64) -> ([f64; 2], [f64; 2]) {
    let common = (1.0 + ((scv - 1.0) / (scv + 1.0)).sqrt()) / 2.0;
    let chances = [common, 1.0 - common];
    (chances, chances.map(|chance| 2.0 * chance / mean))
}

/// The starting probabilities and the sub-generator of an Erlang distribution.
fn stages_in_line(mean: f64, stages: usize) -> (Vec<f64>, Value) {
    let rate = stages as f64 / mean;
    let entry = |from: usize, to: usize| rate * (f64::from(to == from + 1) - f64::from(to == from));
    let generator: Vec<Vec<f64>> = (0..stages).map(|from| (0..stages).map(|to| entry(from, to)).collect()).collect();
    ((0..stages).map(|stage| f64::from(stage == 0)).collect(), json!(generator))
}
