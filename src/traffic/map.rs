//! The Markovian arrival process (MAP) in continuous time.
//!
//! A Markov chain of phases has the generator `D0 + D1`. A transition in D1 brings an arrival, and one in D0 does not.
//! With π the stationary distribution of the phases, the arrival rate is `π D1 1`. A diagonal D1 gives a
//! Markov-modulated Poisson process (MMPP), and a single phase gives a Poisson process.
//!
//! Sources: Neuts, "A versatile Markovian point process", Journal of Applied Probability 16, 1979. The notation is that
//! of Lucantoni, Meier-Hellstern and Neuts, "A single-server queue with server vacations and a class of non-renewal
//! arrival processes", Advances in Applied Probability 22, 1990.

use super::random::{Choice, Random};
use super::{InterarrivalMoments, InterarrivalTimes};
use crate::markov::vector::{add_scaled, dot};
use crate::markov::{Matrix, stationary};

#[derive(Debug, Clone)]
pub struct Map {
    /// D0, the rates of transitions without an arrival. Its diagonal is stored as zeros, since no solver reads it.
    pub d0: Matrix,
    /// D1, the rates of transitions with an arrival.
    pub d1: Matrix,
    /// The arrival rate in each phase: the row sums of D1.
    pub rates: Vec<f64>,
    /// The stationary distribution of the phases.
    pub stationary: Vec<f64>,
}

pub(super) fn diagonal(values: &[f64]) -> Matrix {
    Matrix::identity(values.len()).weighted_rows(values)
}

/// `d0 + d1`: the rates of all transitions, with or without an arrival.
pub(super) fn all_moves(d0: &Matrix, d1: &Matrix) -> Matrix {
    let mut moves = d0.clone();
    add_scaled(moves.entries_mut(), 1.0, d1.entries());
    moves
}

impl Map {
    /// The diagonal of `d0` must be zero.
    pub fn new(d0: Matrix, d1: Matrix) -> Self {
        Self { stationary: stationary(&all_moves(&d0, &d1)), rates: d1.row_sums(), d0, d1 }
    }

    pub fn poisson(rate: f64) -> Self {
        Self::new(Matrix::zeros(1, 1), diagonal(&[rate]))
    }

    /// The number of positive rates in D0 and D1.
    pub fn moves(&self) -> usize {
        self.d0.entries().iter().chain(self.d1.entries()).filter(|&&rate| rate > 0.0).count()
    }

    pub fn phases(&self) -> usize {
        self.rates.len()
    }

    /// The long-run arrival rate.
    pub fn rate(&self) -> f64 {
        dot(&self.stationary, &self.rates)
    }

    /// The largest arrival rate of any phase.
    pub fn peak_rate(&self) -> f64 {
        self.rates.iter().copied().fold(0.0, f64::max)
    }

    /// The total rate of transitions in each phase, which is minus the true diagonal of D0.
    pub fn leaving(&self) -> Vec<f64> {
        all_moves(&self.d0, &self.d1).row_sums()
    }

    /// The largest total rate of any phase, which is the least uniformization rate.
    pub fn fastest(&self) -> f64 {
        self.leaving().into_iter().fold(0.0, f64::max)
    }

    pub fn is_mmpp(&self) -> bool {
        self.d1 == diagonal(&self.rates)
    }

    /// `d0` with minus `leaving` on its diagonal. Subtracting from zero avoids a negative zero in what is shown.
    fn with_diagonal(&self, leaving: &[f64]) -> Matrix {
        Matrix::from_fn(self.phases(), self.phases(), |from, to| {
            if from == to { 0.0 - leaving[from] } else { self.d0[(from, to)] }
        })
    }

    /// D0 as textbooks write it, so that the rows of `D0 + D1` sum to 0.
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

    /// The moments of the interarrival times, with their autocorrelation up to the lag `lags`.
    pub fn interarrival_moments(&self, lags: usize) -> InterarrivalMoments {
        InterarrivalTimes { d0: &self.d0, d1: &self.d1, stationary: &self.stationary, slotted: false }.moments(lags)
    }

    /// A sampler that starts in a phase drawn from the stationary distribution.
    pub fn sampler(&self, random: &mut Random) -> MapSampler {
        let transitions_from = |phase: usize| Choice::new(&[self.d1.row(phase), self.d0.row(phase)].concat());
        MapSampler {
            transitions: (0..self.phases()).map(transitions_from).collect(),
            mean_holding_times: self.leaving().iter().map(|rate| 1.0 / rate).collect(),
            phase: Choice::new(&self.stationary).draw(random),
        }
    }
}

pub struct MapSampler {
    /// For each phase, a choice among its row of D1 followed by its row of D0.
    transitions: Vec<Choice>,
    mean_holding_times: Vec<f64>,
    pub phase: usize,
}

impl MapSampler {
    /// Draws the holding time until the next transition.
    #[inline]
    pub fn holding_time(&self, random: &mut Random) -> f64 {
        self.mean_holding_times[self.phase] * random.exponential()
    }

    /// Makes the next transition, and returns whether it brings an arrival.
    #[inline]
    pub fn jump(&mut self, random: &mut Random) -> bool {
        let phases = self.transitions.len();
        let outcome = if phases == 1 { 0 } else { self.transitions[self.phase].draw(random) };
        let is_arrival = outcome < phases;
        self.phase = if is_arrival { outcome } else { outcome - phases };
        is_arrival
    }
}
