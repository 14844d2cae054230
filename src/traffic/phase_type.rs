//! Phase-type (PH) distributions: the time to absorption of a finite continuous-time Markov chain.
//!
//! The chain starts by the vector α (`start`), moves by the sub-generator T (`moves`), and is absorbed at the exit
//! rates `t = -T 1` (`finish`). Its k-th moment is `k! α (-T)^-k 1`. The exit rates are stored in place of the diagonal
//! of T, so that GTH elimination gives `(-T)^-1` without subtraction.
//!
//! The two-moment fit is the usual one: a mixture of two Erlang distributions for a squared coefficient of variation
//! (scv) up to 1, and above that a hyperexponential distribution with balanced means.
//!
//! Sources: Neuts, "Matrix-Geometric Solutions in Stochastic Models", 1981, chapter 2. For the fits, Tijms, "A First
//! Course in Stochastic Models", 2003, appendix B.

use super::random::{Choice, Random};
use super::split_generator;
use crate::error::Result;
use crate::form::{Node, normalized};
use crate::markov::vector::{dot, sum};
use crate::markov::{Inverse, Matrix};
use crate::text::short;

/// The most branches of a hyperexponential distribution, whose matrices are stored dense.
const MOST_BRANCHES: usize = 1000;
/// An exit rate below this share of its phase's total rate is what rounding leaves of a row that sums to 0.
const ROW_SUM_ROUNDING: f64 = 1e-13;
/// If `1 / scv` passes a whole number by less than this, it is rounding, and no further stage is added.
const STAGE_ROUNDING: f64 = 1e-9;

#[derive(Debug, Clone)]
pub struct PhaseType {
    /// The probability of starting in each phase.
    pub start: Vec<f64>,
    /// Rates between phases, with zeros on the diagonal.
    pub moves: Matrix,
    /// The exit rate of each phase.
    pub finish: Vec<f64>,
}

/// A mixture of the Erlang distributions with `stages - 1` and `stages` stages, all of one rate.
pub(super) struct ErlangMixture {
    pub stages: usize,
    /// The probability of one stage fewer.
    pub shorter: f64,
    pub rate: f64,
}

impl ErlangMixture {
    /// Matches a mean and an scv of at most 1, with the `k` stages for which `1 / k <= scv < 1 / (k - 1)`.
    pub fn fit(mean: f64, scv: f64) -> Self {
        let k = (1.0 / scv - STAGE_ROUNDING).ceil();
        let root = (k * (1.0 + scv - k * scv)).max(0.0).sqrt();
        let shorter = if k > 1.0 { ((k * scv - root) / (1.0 + scv)).clamp(0.0, 1.0) } else { 0.0 };
        Self { stages: k as usize, shorter, rate: (k - shorter) / mean }
    }
}

fn read_probabilities(node: &Node) -> Result<Vec<f64>> {
    normalized(node.numbers()).map_err(|fault| node.error(fault))
}

impl PhaseType {
    /// The two-moment fit.
    pub fn of_moments(mean: f64, scv: f64) -> Self {
        if scv > 1.0 {
            let root = ((scv - 1.0) / (scv + 1.0)).sqrt();
            // The second probability is `(1 - root) / 2`, in a form that does not cancel.
            let start = vec![(1.0 + root) / 2.0, 1.0 / ((scv + 1.0) * (1.0 + root))];
            let finish = start.iter().map(|probability| 2.0 * probability / mean).collect();
            return Self { start, moves: Matrix::zeros(2, 2), finish };
        }
        let ErlangMixture { stages, shorter, rate } = ErlangMixture::fit(mean, scv);
        let mut mixture = Self::stages_in_series(stages, rate);
        if stages > 1 {
            // The shorter Erlang distribution skips the first stage.
            mixture.start[0] = 1.0 - shorter;
            mixture.start[1] = shorter;
        }
        mixture
    }

    pub fn erlang(stages: usize, mean: f64) -> Self {
        Self::stages_in_series(stages, stages as f64 / mean)
    }

    fn stages_in_series(stages: usize, rate: f64) -> Self {
        let only = |phase: usize, weight: f64| (0..stages).map(|other| f64::from(other == phase) * weight).collect();
        let moves = Matrix::from_fn(stages, stages, |from, to| f64::from(to == from + 1) * rate);
        Self { start: only(0, 1.0), moves, finish: only(stages - 1, rate) }
    }

    /// Reads a hyperexponential, general phase-type, Erlang or exponential distribution.
    pub fn read(node: &Node) -> Result<Self> {
        if let Some(mixture) = node.get("hyperexponential") {
            Self::read_hyperexponential(&mixture)
        } else if let Some(general) = node.get("phase_type") {
            Self::read_general(&general)
        } else if let Some(erlang) = node.get("erlang") {
            Ok(Self::erlang(erlang.at("stages").whole(), erlang.at("mean").number()))
        } else {
            Ok(Self::erlang(1, node.at("exponential").number()))
        }
    }

    fn read_hyperexponential(node: &Node) -> Result<Self> {
        let start = read_probabilities(&node.at("probabilities"))?;
        let branches = start.len();
        if branches > MOST_BRANCHES {
            let message = format!("has {branches} entries, but at most {MOST_BRANCHES} are allowed");
            return Err(node.at("probabilities").error(message));
        }
        let finish = node.at("rates").numbers_for(branches, "probabilities")?;
        Ok(Self { start, moves: Matrix::zeros(branches, branches), finish })
    }

    fn read_general(node: &Node) -> Result<Self> {
        let generator = node.at("generator");
        let (moves, leaving) = split_generator(&generator)?;
        // This only checks the length. The probabilities are read once the generator has passed its checks.
        node.at("start").numbers_for(moves.rows(), "phases")?;
        let mut finish = Vec::new();
        for (phase, leaving) in leaving.into_iter().enumerate() {
            let exit_rate = leaving - sum(moves.row(phase));
            if exit_rate.abs() <= ROW_SUM_ROUNDING * leaving {
                finish.push(0.0);
            } else if exit_rate > 0.0 {
                finish.push(exit_rate);
            } else {
                let message = format!("row {} sums to {}, but must sum to 0 or less", phase + 1, short(-exit_rate));
                return Err(generator.error(message));
            }
        }
        if let Some(phase) = Inverse::new(&moves, &finish).roots().first() {
            return Err(generator.error(format!(
                "never finishes from phase {}. Some row it can reach must sum to less than 0",
                phase + 1
            )));
        }
        Ok(Self { start: read_probabilities(&node.at("start"))?, moves, finish })
    }

    pub fn phases(&self) -> usize {
        self.start.len()
    }

    /// The total rate of leaving each phase.
    pub fn leaving(&self) -> Vec<f64> {
        self.moves.row_sums().iter().zip(&self.finish).map(|(moving, finishing)| moving + finishing).collect()
    }

    /// `t α`, the rates of finishing one time and starting the next. It is D1 of the phase-type renewal process.
    pub fn restarts(&self) -> Matrix {
        Matrix::from_fn(self.phases(), self.phases(), |from, to| self.finish[from] * self.start[to])
    }

    /// The first and the second moment of the remaining time, from each phase.
    pub fn remaining(&self) -> (Vec<f64>, Vec<f64>) {
        let inverse = Inverse::new(&self.moves, &self.finish);
        let means = inverse.mat_vec(&vec![1.0; self.phases()]);
        let second_moments = inverse.mat_vec(&means).iter().map(|half| 2.0 * half).collect();
        (means, second_moments)
    }

    pub fn mean_and_variance(&self) -> (f64, f64) {
        let (means, second_moments) = self.remaining();
        let mean = dot(&self.start, &means);
        (mean, dot(&self.start, &second_moments) - mean * mean)
    }

    /// The mean number of phases that one time passes through.
    pub fn mean_jumps(&self) -> f64 {
        dot(&Inverse::new(&self.moves, &self.finish).vec_mat(&self.start), &self.leaving())
    }

    pub fn sampler(&self) -> PhaseTypeSampler {
        let transitions_from = |phase: usize| Choice::new(&[self.moves.row(phase), &[self.finish[phase]]].concat());
        let next = (0..self.phases()).map(transitions_from).collect();
        PhaseTypeSampler { start: Choice::new(&self.start), next, leaving: self.leaving() }
    }
}

pub struct PhaseTypeSampler {
    start: Choice,
    /// For each phase, a choice of the next one. The index after the last phase stands for absorption.
    next: Vec<Choice>,
    leaving: Vec<f64>,
}

impl PhaseTypeSampler {
    pub fn draw(&self, random: &mut Random) -> f64 {
        let mut phase = self.start.draw(random);
        let mut time = 0.0;
        while let Some(next) = self.next.get(phase) {
            time += random.exponential() / self.leaving[phase];
            phase = next.draw(random);
        }
        time
    }
}
