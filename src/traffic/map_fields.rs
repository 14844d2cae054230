//! The ways to give a Markovian arrival process in a scenario: its fields, how they are read, and how one way is
//! converted to another.

use super::map::{all_moves, diagonal};
use super::mmpp_fit::{self, correlation_limit};
use super::{Map, RecurrentPhases};
use crate::error::Result;
use crate::form::{Field, Kind, Node, Number, Unit, Variant};
use crate::markov::Matrix;
use crate::markov::vector::sum;
use crate::text::short;
use serde_json::{Value, json};

const MAY_BECOME_POISSON: &str = "If these matrices have one row, the arrivals are now Poisson with the same rate. Switch back to get the earlier ones again.";

/// The label of the variant that is given by rate, scv and correlation.
const BURSTY: &str = "Bursty";
const RATE: Number = Number::real(0.0, 1e15);
pub(super) const SIGNED_RATE: Number = Number::real(-1e15, 1e15);

/// A row of a generator may miss a sum of 0 by this share of its rates, since typed entries are rounded.
const ROW_SUM_TOLERANCE: f64 = 1.5e-4;
/// A lower arrival rate counts as no arrivals.
const LEAST_RATE: f64 = 1e-100;

// Other traffic is converted to six voice sources that each talk for 35% of the time, with 14 arrivals in a talk spurt.
const VOICE_SOURCES: u32 = 6;
const MEAN_SOURCES_TALKING: f64 = 2.1;
const TALK_IN_INTERARRIVAL_TIMES: f64 = 29.4;
const SILENCE_IN_INTERARRIVAL_TIMES: f64 = 54.6;

fn rate_field() -> Field {
    Field::number("rate", "Arrival rate", Number::POSITIVE.slider(0.01, 2.0), 0.8)
        .symbol("λ")
        .unit(Unit::PerTime)
        .help("The long-run rate. A mean interarrival time such as \"12 min\" works too.")
}

fn bursty_fields() -> Vec<Field> {
    let scv = Field::number("scv", "Burstiness", Number::real(0.0, 1e9).log_slider(1.0, 200.0), 5.0)
        .symbol("c²")
        .help("The squared coefficient of variation of the interarrival times. Poisson traffic has 1.");
    let correlation = Field::number("correlation", "Correlation", Number::real(-1.0, 1.0).slider(0.0, 0.45), 0.0)
        .symbol("ψ₁")
        .help("The correlation between one interarrival time and the next.")
        .optional("0");
    vec![rate_field(), scv, correlation]
}

fn voice_fields() -> Vec<Field> {
    let time = Number::POSITIVE.log_slider(1.0, 1000.0);
    vec![
        Field::number("sources", "Voice sources", Number::whole(1, 200).slider(1.0, 30.0), 6.0)
            .symbol("n")
            .help("Each talks and falls silent on its own."),
        Field::number("talk", "Mean talk spurt", time, 35.0).unit(Unit::Time).help("Talk spurts are exponential."),
        Field::number("silence", "Mean silence", time, 65.0).unit(Unit::Time).help("Silences are exponential."),
        Field::number("talk_rate", "Rate while talking", Number::POSITIVE.slider(0.01, 2.0), 0.4)
            .unit(Unit::PerTime)
            .help("The Poisson rate of one talking source."),
    ]
}

fn mmpp_fields() -> Vec<Field> {
    vec![
        Field::new("generator", "Generator", Kind::Matrix(SIGNED_RATE))
            .symbol("Q")
            .unit(Unit::PerTime)
            .help("Rates of moving between phases. Each row sums to 0.")
            .initial("[[-0.1, 0.1], [0.05, -0.05]]"),
        Field::new("rates", "Arrival rates", Kind::Numbers(RATE))
            .symbol("Λ")
            .unit(Unit::PerTime)
            .help("The Poisson rate in each phase.")
            .initial("[1.5, 0.3]"),
    ]
}

fn map_fields() -> Vec<Field> {
    vec![
        Field::new("d0", "Moves without an arrival", Kind::Matrix(SIGNED_RATE))
            .symbol("D₀")
            .unit(Unit::PerTime)
            .help("The rows of D₀ + D₁ sum to 0.")
            .initial("[[-1.6, 0.1], [0.05, -0.35]]"),
        Field::new("d1", "Moves with an arrival", Kind::Matrix(RATE))
            .symbol("D₁")
            .unit(Unit::PerTime)
            .help("Rates of an arrival, from each phase to each phase.")
            .initial("[[1.5, 0], [0, 0.3]]"),
    ]
}

/// Splits the generator at `node` into its rates off the diagonal, and minus its diagonal.
pub fn split_generator(node: &Node) -> Result<(Matrix, Vec<f64>)> {
    let mut moves = node.matrix();
    let leaving = (0..moves.rows()).map(|phase| -std::mem::take(&mut moves[(phase, phase)])).collect();
    if let Some(index) = moves.entries().iter().position(|&rate| rate < 0.0) {
        let row = index / moves.rows() + 1;
        let column = index % moves.rows() + 1;
        let rate = short(moves.entries()[index]);
        return Err(node.error(format!("row {row}, column {column} is {rate}, but only the diagonal may be negative")));
    }
    Ok((moves, leaving))
}

impl Map {
    pub fn fields() -> Vec<Field> {
        let variants = vec![
            Variant::new("Poisson", vec![rate_field()]),
            Variant::new(BURSTY, bursty_fields()),
            Variant::new("On/off voice sources", voice_fields()),
            Variant::new("Matrices (MMPP)", mmpp_fields()).remark(MAY_BECOME_POISSON),
            Variant::new("Matrices (MAP)", map_fields()).remark(MAY_BECOME_POISSON),
        ];
        vec![Field::one_of("Traffic", variants)]
    }

    pub fn read(node: &Node) -> Result<Self> {
        if node.get("sources").is_some() {
            return Ok(Self::read_voice(node));
        }
        match node.get("rate") {
            Some(rate) if node.get("scv").is_some() => mmpp_fit::fit(rate.number(), node),
            Some(rate) => Ok(Self::poisson(rate.number())),
            None => Self::read_matrices(node),
        }
    }

    /// Reads an MMPP's generator and rates, or a MAP's D0 and D1, and drops the transient phases.
    fn read_matrices(node: &Node) -> Result<Self> {
        let is_mmpp = node.get("generator").is_some();
        let generator = node.at(if is_mmpp { "generator" } else { "d0" });
        let arrivals = node.at(if is_mmpp { "rates" } else { "d1" });
        let (d0, stated_leaving) = split_generator(&generator)?;
        let d1 = if is_mmpp { diagonal(&arrivals.numbers_for(d0.rows(), "phases")?) } else { arrivals.matrix() };
        if d1.rows() != d0.rows() {
            return Err(arrivals.error(format!("has {} rows, but d0 has {}", d1.rows(), d0.rows())));
        }
        for (phase, stated) in stated_leaving.into_iter().enumerate() {
            let total = sum(d0.row(phase)) + if is_mmpp { 0.0 } else { sum(d1.row(phase)) };
            if (total - stated).abs() > ROW_SUM_TOLERANCE * total {
                let row = phase + 1;
                let with = if is_mmpp { "" } else { " with that of d1" };
                let row_sum = short(total - stated);
                return Err(generator.error(format!("row {row}{with} sums to {row_sum}, but must sum to 0")));
            }
        }
        let phases = RecurrentPhases::find(&all_moves(&d0, &d1), &generator)?;
        let map = Self::new(phases.of_matrix(&d0), phases.of_matrix(&d1));
        if map.rate() < LEAST_RATE {
            return Err(arrivals
                .error("gives no arrivals in the long run, so there is nothing to measure. A rate must be above 0"));
        }
        Ok(map)
    }

    /// A superposition of identical interrupted Poisson processes. The phase is the number of sources that are talking.
    fn read_voice(node: &Node) -> Self {
        let sources = node.at("sources").whole();
        let mean_talk = node.at("talk").number();
        let mean_silence = node.at("silence").number();
        let talk_rate = node.at("talk_rate").number();
        let switching = |from: usize, to: usize| {
            if to == from + 1 {
                (sources - from) as f64 / mean_silence
            } else if to + 1 == from {
                from as f64 / mean_talk
            } else {
                0.0
            }
        };
        let rates: Vec<f64> = (0..=sources).map(|talking| talking as f64 * talk_rate).collect();
        Self::new(Matrix::from_fn(sources + 1, sources + 1, switching), diagonal(&rates))
    }

    /// The values that the fields of the other variants at `pointer` take when the form switches from this process.
    pub fn equivalents(&self, pointer: &str) -> Vec<(String, Value)> {
        let moments = self.interarrival_moments(1);
        let mean_interarrival = 1.0 / self.rate();
        let renewal = if self.phases() == 1 {
            json!({"exponential": mean_interarrival})
        } else {
            json!({"mean": mean_interarrival, "scv": moments.scv})
        };
        let mut values = vec![
            ("rate", json!(self.rate())),
            ("gaps", renewal),
            ("sources", json!(VOICE_SOURCES)),
            ("talk", json!(TALK_IN_INTERARRIVAL_TIMES * mean_interarrival)),
            ("silence", json!(SILENCE_IN_INTERARRIVAL_TIMES * mean_interarrival)),
            ("talk_rate", json!(self.rate() / MEAN_SOURCES_TALKING)),
            ("scv", json!(moments.scv)),
            ("correlation", json!(moments.correlation())),
            ("d0", json!(self.d0_with_diagonal().to_rows())),
            ("d1", json!(self.d1.to_rows())),
        ];
        if self.is_mmpp() {
            values.extend([("generator", json!(self.generator().to_rows())), ("rates", json!(self.rates))]);
        }
        let mut values = super::equivalents::under(pointer, values);
        // An MMPP(2) reaches neither an scv below 1 nor every correlation. Its variant then gets the nearest scv and no
        // correlation, under keys that start with its label.
        let correlation = moments.correlation().unwrap_or(0.0);
        if moments.scv < 1.0 || !(0.0..correlation_limit(moments.scv)).contains(&correlation) {
            values.push((format!("{BURSTY}{pointer}/scv"), json!(moments.scv.max(1.0))));
            values.push((format!("{BURSTY}{pointer}/correlation"), json!(0)));
        }
        values
    }
}
