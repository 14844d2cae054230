//! The Markov-modulated Bernoulli process (MMBP), the discrete-time analogue of the MMPP.
//!
//! In each slot the phase moves by the transition matrix P, and then there is an arrival with the new phase's
//! probability α. It is the discrete MAP with `D1 = diag(α) P` and `D0 = diag(1 - α) P`, taking the phase that is in
//! force in the next slot as the state. `mmbp_fit` finds two phases for given moments.

use super::random::{Choice, Random};
use super::{InterarrivalMoments, InterarrivalTimes, RecurrentPhases, mmbp_fit};
use crate::error::Result;
use crate::form::quantity::Dimension;
use crate::form::{Field, Kind, Node, Number, Unit, Variant};
use crate::markov::vector::{dot, flush, sum};
use crate::markov::{Matrix, stationary};
use crate::text::short;

#[derive(Debug, Clone)]
pub struct Mmbp {
    /// P, the transition matrix of the phases.
    pub transition: Matrix,
    /// α, the probability of an arrival in a slot, for each phase.
    pub arrival: Vec<f64>,
    /// The stationary distribution of the phases.
    pub stationary: Vec<f64>,
}

impl Mmbp {
    pub fn new(transition: Matrix, arrival: Vec<f64>) -> Self {
        Self { stationary: stationary(&transition), transition, arrival }
    }

    pub fn bernoulli(rate: f64) -> Self {
        Self::new(Matrix::identity(1), vec![rate])
    }

    /// The fields of a stream that is given by its load or rate, with or without burstiness, or by matrices.
    pub fn fields() -> Vec<Field> {
        Self::fields_with(Dimension::Rate)
    }

    /// The same fields for a stream whose arrivals may be batches.
    pub fn batch_fields() -> Vec<Field> {
        Self::fields_with(Dimension::BatchRate)
    }

    fn fields_with(rate_dimension: Dimension) -> Vec<Field> {
        let load = Field::number("load", "Offered load", Number::real(0.0, 1e12).slider(0.0, 1.2), 0.2)
            .symbol("ρ")
            .dimension(Dimension::Load)
            .help("The share of the server's time that this stream asks for: rate × mean batch × service time.");
        let rate = Field::number("rate", "Arrival rate", Number::PROBABILITY.slider(0.0, 1.0), 0.1)
            .symbol("λ")
            .unit(Unit::PerSlot)
            .dimension(rate_dimension)
            .help("The probability of an arrival (a whole batch) in a slot.");
        let intensity = Field::one_of("Intensity", vec![Variant::of(load), Variant::of(rate)]);
        let scv = Field::number("scv", "Burstiness", Number::real(0.0, 1e9).log_slider(1.0, 200.0), 5.0)
            .symbol("c²")
            .help("The squared coefficient of variation of the interarrival times. Bernoulli traffic has 1 − λ.");
        let correlation = Field::number("correlation", "Correlation", Number::real(-1.0, 1.0).slider(0.0, 0.45), 0.0)
            .symbol("ψ₁")
            .help("The correlation between one interarrival time and the next.")
            .optional("0");
        let variants = vec![
            Variant::new("Bernoulli", vec![intensity.clone()]),
            Variant::new("Bursty", vec![intensity, scv, correlation]),
            Variant::new("Matrices (MMBP)", Self::matrix_fields()),
        ];
        vec![Field::one_of("Traffic", variants)]
    }

    pub fn matrix_fields() -> Vec<Field> {
        vec![
            Field::new("transition", "Transition matrix", Kind::Matrix(Number::PROBABILITY))
                .symbol("P")
                .help("Row i holds the probabilities of the phase that follows phase i, and sums to 1.")
                .initial("[[0.9, 0.1], [0.02, 0.98]]"),
            Field::new("arrival", "Arrival chances", Kind::Numbers(Number::PROBABILITY))
                .symbol("α")
                .help("The probability of an arrival in a slot, for each phase.")
                .initial("[0.8, 0]"),
        ]
    }

    /// `work` is the mean number of slots of service that one arrival brings, which turns a load into a rate.
    pub fn read(node: &Node, work: f64) -> Result<Self> {
        if node.get("transition").is_some() {
            return Self::read_matrices(node);
        }
        let rate = match node.get("load") {
            Some(load) if load.number() > work => {
                let load_value = short(load.number());
                let most = short(work);
                return Err(load.error(format!("is {load_value}, but one arrival in every slot gives only {most}")));
            }
            Some(load) => load.number() / work,
            None => node.at("rate").number(),
        };
        if rate == 0.0 || node.get("scv").is_none() { Ok(Self::bernoulli(rate)) } else { mmbp_fit::fit(rate, node) }
    }

    /// Reads P and α, and drops the transient phases.
    pub fn read_matrices(node: &Node) -> Result<Self> {
        let transition = node.at("transition").stochastic_matrix()?;
        let arrival = node.at("arrival").numbers_for(transition.rows(), "phases")?;
        let phases = RecurrentPhases::find(&transition, &node.at("transition"))?;
        Ok(Self::new(phases.of_matrix(&transition), phases.of_list(&arrival)))
    }

    pub fn phases(&self) -> usize {
        self.arrival.len()
    }

    pub fn rate(&self) -> f64 {
        dot(&self.stationary, &self.arrival)
    }

    /// The probability of no arrival, for each phase.
    pub fn silence(&self) -> Vec<f64> {
        self.arrival.iter().map(|probability| 1.0 - probability).collect()
    }

    fn with_interarrival_times<T>(&self, compute: impl FnOnce(InterarrivalTimes) -> T) -> T {
        let d0 = self.transition.weighted_rows(&self.silence());
        let d1 = self.transition.weighted_rows(&self.arrival);
        compute(InterarrivalTimes { d0: &d0, d1: &d1, stationary: &self.stationary, slotted: true })
    }

    /// The moments of the interarrival times, with their autocorrelation up to the lag `lags`.
    pub fn interarrival_moments(&self, lags: usize) -> InterarrivalMoments {
        self.with_interarrival_times(|times| times.moments(lags))
    }

    /// The probabilities of an interarrival time of 0 to `horizon` slots, and that of a longer one.
    pub fn interarrival_distribution(&self, horizon: usize) -> (Vec<f64>, f64) {
        self.with_interarrival_times(|times| {
            let mut pmf = vec![0.0];
            // For each phase, the probability of being in it with no arrival yet.
            let mut surviving = times.start();
            for _ in 0..horizon {
                pmf.push(dot(&surviving, &self.arrival));
                surviving = times.d0.vec_mat(&surviving);
                flush(&mut surviving);
            }
            (pmf, sum(&surviving))
        })
    }

    /// A sampler that starts in a phase drawn from the stationary distribution.
    pub fn sampler(&self, random: &mut Random) -> MmbpSampler {
        let phase = Choice::new(&self.stationary).draw(random);
        MmbpSampler { next: Choice::for_rows(&self.transition), arrival: self.arrival.clone(), phase }
    }
}

pub struct MmbpSampler {
    next: Vec<Choice>,
    arrival: Vec<f64>,
    phase: usize,
}

impl MmbpSampler {
    /// Moves the phase on by a slot, and says whether it changed.
    #[inline]
    pub fn advance(&mut self, random: &mut Random) -> bool {
        let next = self.next[self.phase].draw(random);
        let has_changed = next != self.phase;
        self.phase = next;
        has_changed
    }

    /// The probability of an arrival in the present phase.
    #[inline]
    pub fn activity(&self) -> f64 {
        self.arrival[self.phase]
    }
}
