//! The Markovian arrival process in continuous time, with Poisson and Markov-modulated Poisson as special cases.

use super::random::{Choice, Random};
use super::{InterarrivalMoments, InterarrivalTimes, Phases};
use crate::error::Result;
use crate::form::{Field, Kind, Node, Number, Unit, Variant};
use crate::markov::vector::{add_scaled, dot, sum};
use crate::markov::{Matrix, stationary};
use crate::text::{short, significant};
use serde_json::{Value, json};

const BURSTY: &str = "Bursty";
pub const RATE: Number = Number::real(0.0, 1e15);
pub const SIGNED_RATE: Number = Number::real(-1e15, 1e15);

#[derive(Debug, Clone)]
pub struct Map {
    /// Rates of moves without an arrival: D0, with zeros on its diagonal.
    pub d0: Matrix,
    /// Rates of moves with an arrival: D1.
    pub d1: Matrix,
    /// The arrival rate in each phase.
    pub rates: Vec<f64>,
    pub stationary: Vec<f64>,
}

fn diagonal(values: &[f64]) -> Matrix {
    Matrix::identity(values.len()).weighted_rows(values)
}

fn all_moves(d0: &Matrix, d1: &Matrix) -> Matrix {
    let mut moves = d0.clone();
    add_scaled(moves.entries_mut(), 1.0, d1.entries());
    moves
}

/// The rates off the diagonal of the generator at `node`, and the rate of leaving that each diagonal entry states.
pub fn split_generator(node: &Node) -> Result<(Matrix, Vec<f64>)> {
    let mut moves = node.matrix();
    let leaving = (0..moves.rows()).map(|phase| -std::mem::take(&mut moves[(phase, phase)])).collect();
    match moves.entries().iter().position(|&rate| rate < 0.0) {
        Some(index) => {
            let (row, column, rate) =
                (index / moves.rows() + 1, index % moves.rows() + 1, short(moves.entries()[index]));
            Err(node.error(format!("row {row}, column {column} is {rate}, but only the diagonal may be negative")))
        }
        None => Ok((moves, leaving)),
    }
}

impl Map {
    pub fn new(d0: Matrix, d1: Matrix) -> Self {
        Self { stationary: stationary(&all_moves(&d0, &d1)), rates: d1.row_sums(), d0, d1 }
    }

    pub fn poisson(rate: f64) -> Self {
        Self::new(Matrix::zeros(1, 1), diagonal(&[rate]))
    }

    /// The two-phase MMPP whose gaps mix two exponentials, given the sum and product of their rates in units of
    /// `rate`, and whose autocorrelation shrinks by `decay` from one lag to the next.
    pub fn two_phases(rate: f64, rate_sum: f64, rate_product: f64, decay: f64) -> Self {
        let switching = (1.0 - decay) * rate_product;
        let half = (rate_sum - switching) / 2.0;
        let high = half + (half * half - decay * rate_product).sqrt();
        let low = decay * rate_product / high;
        let towards = |share: f64| rate * switching * share / (high - low);
        Self::new(
            Matrix::from_rows(&[[0.0, towards(high - 1.0)], [towards(1.0 - low), 0.0]]),
            diagonal(&[rate * high, rate * low]),
        )
    }

    pub fn fields() -> Vec<Field> {
        let number = |key, label, number, initial, symbol, unit, help| {
            Field::number(key, label, number, initial).symbol(symbol).unit(unit).help(help)
        };
        let time = Number::POSITIVE.log_slider(1.0, 1000.0);
        let rate = number(
            "rate",
            "Arrival rate",
            Number::POSITIVE.slider(0.01, 2.0),
            0.8,
            "λ",
            Unit::PerTime,
            "The long-run rate. A mean gap such as \"12 min\" works too.",
        );
        let scv = Number::real(0.0, 1e9).log_slider(1.0, 200.0);
        let bursty = vec![
            rate.clone(),
            number(
                "scv",
                "Burstiness",
                scv,
                5.0,
                "c²",
                Unit::None,
                "The squared coefficient of variation of the gaps. Poisson traffic has 1.",
            ),
            number(
                "correlation",
                "Correlation",
                Number::real(-1.0, 1.0).slider(0.0, 0.45),
                0.0,
                "ψ₁",
                Unit::None,
                "Between one gap and the next.",
            )
            .optional("0"),
        ];
        let voice = vec![
            number(
                "sources",
                "Voice sources",
                Number::whole(1, 200).slider(1.0, 30.0),
                6.0,
                "n",
                Unit::None,
                "Each talks and falls silent on its own.",
            ),
            number("talk", "Mean talk spurt", time, 35.0, "", Unit::Time, "Talk spurts are exponential."),
            number("silence", "Mean silence", time, 65.0, "", Unit::Time, "Silences are exponential."),
            number(
                "talk_rate",
                "Rate while talking",
                Number::POSITIVE.slider(0.01, 2.0),
                0.4,
                "",
                Unit::PerTime,
                "The Poisson rate of one talking source.",
            ),
        ];
        let matrix = |key, label, entries, symbol, help, initial| {
            Field::new(key, label, Kind::Matrix(entries)).symbol(symbol).unit(Unit::PerTime).help(help).initial(initial)
        };
        let mmpp = vec![
            matrix(
                "generator",
                "Generator",
                SIGNED_RATE,
                "Q",
                "Rates of moving between phases. Each row sums to 0.",
                "[[-0.1, 0.1], [0.05, -0.05]]",
            ),
            Field::new("rates", "Arrival rates", Kind::Numbers(RATE))
                .symbol("Λ")
                .unit(Unit::PerTime)
                .help("The Poisson rate in each phase.")
                .initial("[1.5, 0.3]"),
        ];
        let map = vec![
            matrix(
                "d0",
                "Moves without an arrival",
                SIGNED_RATE,
                "D₀",
                "The rows of D₀ + D₁ sum to 0.",
                "[[-1.6, 0.1], [0.05, -0.35]]",
            ),
            matrix(
                "d1",
                "Moves with an arrival",
                RATE,
                "D₁",
                "Rates of an arrival, from each phase to each phase.",
                "[[1.5, 0], [0, 0.3]]",
            ),
        ];
        let variants = [
            ("Poisson", vec![rate]),
            (BURSTY, bursty),
            ("On/off voice sources", voice),
            ("Matrices (MMPP)", mmpp),
            ("Matrices (MAP)", map),
        ];
        vec![Field::one_of(
            "Traffic",
            variants.into_iter().map(|(label, fields)| Variant::new(label, fields)).collect(),
        )]
    }

    pub fn read(node: &Node) -> Result<Self> {
        if node.get("sources").is_some() {
            return Ok(Self::voice(node));
        }
        if let Some(rate) = node.get("rate") {
            return if node.get("scv").is_some() {
                Self::fit(rate.number(), node)
            } else {
                Ok(Self::poisson(rate.number()))
            };
        }
        let is_mmpp = node.get("generator").is_some();
        let (matrix, arrivals) =
            if is_mmpp { (node.at("generator"), node.at("rates")) } else { (node.at("d0"), node.at("d1")) };
        let (d0, leaving) = split_generator(&matrix)?;
        let d1 = if is_mmpp { diagonal(&arrivals.numbers_for(d0.rows(), "phases")?) } else { arrivals.matrix() };
        if d1.rows() != d0.rows() {
            return Err(arrivals.error(format!("has {} rows, but d0 has {}", d1.rows(), d0.rows())));
        }
        for (phase, stated) in leaving.into_iter().enumerate() {
            let total = sum(d0.row(phase)) + if is_mmpp { 0.0 } else { sum(d1.row(phase)) };
            if (total - stated).abs() > 1.5e-4 * total {
                let with = if is_mmpp { "" } else { " with that of d1" };
                return Err(matrix.error(format!(
                    "row {}{with} sums to {}, but must sum to 0",
                    phase + 1,
                    short(total - stated)
                )));
            }
        }
        let phases = Phases::recurrent(&all_moves(&d0, &d1), &matrix)?;
        let map = Self::new(phases.of_matrix(&d0), phases.of_matrix(&d1));
        if map.rate() < 1e-100 {
            return Err(arrivals
                .error("gives no arrivals in the long run, so there is nothing to measure. A rate must be above 0"));
        }
        Ok(map)
    }

    /// The phase is the number of sources that are talking.
    fn voice(node: &Node) -> Self {
        let (sources, [talk, silence, rate]) =
            (node.at("sources").whole(), ["talk", "silence", "talk_rate"].map(|key| node.at(key).number()));
        let switch = |from: usize, to: usize| match () {
            () if to == from + 1 => (sources - from) as f64 / silence,
            () if to + 1 == from => from as f64 / talk,
            () => 0.0,
        };
        let rates: Vec<f64> = (0..=sources).map(|talking| talking as f64 * rate).collect();
        Self::new(Matrix::from_fn(sources + 1, sources + 1, switch), diagonal(&rates))
    }

    /// Three figures leave one of four parameters free; the two exponentials get balanced means.
    fn fit(rate: f64, node: &Node) -> Result<Self> {
        let (scv, correlation) = (node.at("scv").number(), node.at("correlation").number_or(0.0));
        if scv < 1.0 {
            return Err(node.at("scv").error(format!(
                "is {}, but an MMPP is never smoother than Poisson, which has 1. A MAP can be",
                short(scv)
            )));
        }
        let reach = (1.0 - 1.0 / scv) / 2.0;
        if correlation != 0.0 && !(0.0..reach).contains(&correlation) {
            let range =
                if reach == 0.0 { "only 0".into() } else { format!("from 0 to just under {}", significant(reach, 4)) };
            return Err(node.at("correlation").error(format!(
                "is {}, but at scv {} two phases can reach {range}",
                short(correlation),
                short(scv)
            )));
        }
        Ok(if scv < 1.0 + 1e-12 {
            Self::poisson(rate)
        } else {
            Self::two_phases(rate, 2.0, 2.0 / (scv + 1.0), correlation / reach)
        })
    }

    /// The rates that are not zero.
    pub fn moves(&self) -> usize {
        [&self.d0, &self.d1].iter().flat_map(|own| own.entries()).filter(|&&own| own > 0.0).count()
    }

    pub fn phases(&self) -> usize {
        self.rates.len()
    }

    pub fn rate(&self) -> f64 {
        dot(&self.stationary, &self.rates)
    }

    pub fn peak_rate(&self) -> f64 {
        self.rates.iter().copied().fold(0.0, f64::max)
    }

    /// The total rate of events in each phase.
    pub fn leaving(&self) -> Vec<f64> {
        all_moves(&self.d0, &self.d1).row_sums()
    }

    /// The rate of events in the busiest phase.
    pub fn fastest(&self) -> f64 {
        self.leaving().into_iter().fold(0.0, f64::max)
    }

    pub fn is_mmpp(&self) -> bool {
        self.d1 == diagonal(&self.rates)
    }

    /// `quiet` with minus `leaving` on its diagonal.
    fn with_diagonal(&self, leaving: &[f64]) -> Matrix {
        Matrix::from_fn(self.phases(), self.phases(), |from, to| {
            if from == to { 0.0 - leaving[from] } else { self.d0[(from, to)] }
        })
    }

    pub fn d0_with_diagonal(&self) -> Matrix {
        self.with_diagonal(&self.leaving())
    }

    /// The generator of an MMPP's phases.
    pub fn generator(&self) -> Matrix {
        self.with_diagonal(&self.d0.row_sums())
    }

    /// Its letters in Kendall's notation.
    pub fn letters(&self) -> &'static str {
        match self.phases() {
            1 => "M",
            _ if self.is_mmpp() => "MMPP",
            _ => "MAP",
        }
    }

    /// What the fields of the other variants at `pointer` would be for this process.
    pub fn equivalents(&self, pointer: &str) -> Vec<(String, Value)> {
        let gaps = self.gap_moments(1);
        let mean_gap = 1.0 / self.rate();
        let renewal = if self.phases() == 1 {
            json!({"exponential": mean_gap})
        } else {
            json!({"mean": mean_gap, "scv": gaps.scv})
        };
        let mut values = vec![
            ("rate", json!(self.rate())),
            ("gaps", renewal),
            // Six sources that talk for 35% of the time, with 14 arrivals in a talk spurt, have this rate.
            ("sources", json!(6)),
            ("talk", json!(29.4 * mean_gap)),
            ("silence", json!(54.6 * mean_gap)),
            ("talk_rate", json!(self.rate() / 2.1)),
            ("scv", json!(gaps.scv)),
            ("correlation", json!(gaps.correlation())),
            ("d0", json!(self.d0_with_diagonal().to_rows())),
            ("d1", json!(self.d1.to_rows())),
        ];
        if self.is_mmpp() {
            values.extend([("generator", json!(self.generator().to_rows())), ("rates", json!(self.rates))]);
        }
        let mut values: Vec<_> = values.into_iter().map(|(key, value)| (format!("{pointer}/{key}"), value)).collect();
        // Two phases reach neither smoother traffic than Poisson nor every correlation. Then the rate is kept.
        let most_correlation = (1.0 - 1.0 / gaps.scv) / 2.0;
        if gaps.scv < 1.0 || !(0.0..most_correlation).contains(&gaps.correlation().unwrap_or(0.0)) {
            values.push((format!("{BURSTY}{pointer}/scv"), json!(gaps.scv.max(1.0))));
            values.push((format!("{BURSTY}{pointer}/correlation"), json!(0)));
        }
        values
    }

    pub fn gap_moments(&self, lags: usize) -> InterarrivalMoments {
        InterarrivalTimes { d0: &self.d0, d1: &self.d1, stationary: &self.stationary, slotted: false }.moments(lags)
    }

    pub fn sampler(&self, random: &mut Random) -> MapSampler {
        let moves =
            (0..self.phases()).map(|phase| Choice::new(&[self.d1.row(phase), self.d0.row(phase)].concat())).collect();
        let mean_stay = self.leaving().iter().map(|rate| 1.0 / rate).collect();
        MapSampler { moves, mean_stay, phase: Choice::new(&self.stationary).draw(random) }
    }
}

pub struct MapSampler {
    /// From each phase: an arrival into each phase, then a quiet move into each.
    moves: Vec<Choice>,
    mean_stay: Vec<f64>,
    pub phase: usize,
}

impl MapSampler {
    /// The time until the next event.
    #[inline]
    pub fn stay(&self, random: &mut Random) -> f64 {
        self.mean_stay[self.phase] * random.exponential()
    }

    /// Plays the event, and says whether it is an arrival.
    #[inline]
    pub fn jump(&mut self, random: &mut Random) -> bool {
        let phases = self.moves.len();
        let outcome = if phases == 1 { 0 } else { self.moves[self.phase].draw(random) };
        self.phase = if outcome < phases { outcome } else { outcome - phases };
        outcome < phases
    }
}
