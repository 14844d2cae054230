//! Phase-type times: the time that a small continuous-time chain takes to finish.

use super::map::split_generator;
use super::random::{Choice, Random};
use crate::error::Result;
use crate::form::{Node, normalized};
use crate::markov::vector::{dot, sum};
use crate::markov::{Inverse, Matrix};
use crate::text::short;

#[derive(Debug, Clone)]
pub struct PhaseType {
    pub start: Vec<f64>,
    /// Rates between phases, with zeros on the diagonal.
    pub moves: Matrix,
    /// The rate of finishing from each phase.
    pub finish: Vec<f64>,
}

impl PhaseType {
    /// For an scv up to 1: the stages k, the chance of one fewer, and their rate.
    pub fn erlang_mixture(mean: f64, scv: f64) -> (usize, f64, f64) {
        let k = (1.0 / scv - 1e-9).ceil();
        let shorter = ((k * scv - (k * (1.0 + scv - k * scv)).max(0.0).sqrt()) / (1.0 + scv)).clamp(0.0, 1.0);
        let (stages, shorter) = (k as usize, if k > 1.0 { shorter } else { 0.0 });
        (stages, shorter, (k - shorter) / mean)
    }

    /// Below scv 1, a mixture of Erlang k - 1 and k with one rate. Above, two exponentials with balanced means.
    pub fn of_moments(mean: f64, scv: f64) -> Self {
        if scv > 1.0 {
            let root = ((scv - 1.0) / (scv + 1.0)).sqrt();
            let start = vec![(1.0 + root) / 2.0, 1.0 / ((scv + 1.0) * (1.0 + root))];
            let finish = start.iter().map(|chance| 2.0 * chance / mean).collect();
            return Self { start, moves: Matrix::zeros(2, 2), finish };
        }
        let (stages, shorter, rate) = Self::erlang_mixture(mean, scv);
        let start = [1.0 - shorter, shorter].into_iter().chain(std::iter::repeat(0.0)).take(stages).collect();
        let moves = Matrix::from_fn(stages, stages, |from, to| f64::from(to == from + 1) * rate);
        Self { start, moves, finish: (1..=stages).map(|stage| f64::from(stage == stages) * rate).collect() }
    }

    pub fn erlang(stages: usize, mean: f64) -> Self {
        let rate = stages as f64 / mean;
        let only = |phase: usize, weight: f64| (0..stages).map(|own| f64::from(own == phase) * weight).collect();
        let moves = Matrix::from_fn(stages, stages, |from, to| f64::from(to == from + 1) * rate);
        Self { start: only(0, 1.0), moves, finish: only(stages - 1, rate) }
    }

    pub fn read(node: &Node) -> Result<Self> {
        let chances = |node: Node| normalized(node.numbers()).map_err(|fault| node.error(fault));
        if let Some(mixture) = node.get("hyperexponential") {
            let start = chances(mixture.at("probabilities"))?;
            if start.len() > 1000 {
                return Err(mixture
                    .at("probabilities")
                    .error(format!("has {} entries, but at most 1000 are allowed", start.len())));
            }
            let finish = mixture.at("rates").numbers_for(start.len(), "probabilities")?;
            return Ok(Self { moves: Matrix::zeros(start.len(), start.len()), start, finish });
        }
        let Some(general) = node.get("phase_type") else {
            let erlang = node.get("erlang").map(|erlang| (erlang.at("stages").whole(), erlang.at("mean").number()));
            let (stages, mean) = erlang.unwrap_or_else(|| (1, node.at("exponential").number()));
            return Ok(Self::erlang(stages, mean));
        };
        let generator = general.at("generator");
        let (moves, leaving) = split_generator(&generator)?;
        general.at("start").numbers_for(moves.rows(), "phases")?;
        let finish = |(phase, leaving): (usize, f64)| match leaving - sum(moves.row(phase)) {
            rate if rate.abs() <= 1e-13 * leaving => Ok(0.0),
            rate if rate > 0.0 => Ok(rate),
            rate => {
                Err(generator.error(format!("row {} sums to {}, but must sum to 0 or less", phase + 1, short(-rate))))
            }
        };
        let finish = leaving.into_iter().enumerate().map(finish).collect::<Result<Vec<_>>>()?;
        if let Some(phase) = Inverse::new(&moves, &finish).roots().first() {
            return Err(generator.error(format!(
                "never finishes from phase {}. Some row it can reach must sum to less than 0",
                phase + 1
            )));
        }
        Ok(Self { start: chances(general.at("start"))?, moves, finish })
    }

    pub fn phases(&self) -> usize {
        self.start.len()
    }

    /// The total rate of leaving each phase.
    pub fn leaving(&self) -> Vec<f64> {
        self.moves.row_sums().iter().zip(&self.finish).map(|(moving, finishing)| moving + finishing).collect()
    }

    /// The rates of finishing one time and starting the next.
    pub fn restarts(&self) -> Matrix {
        Matrix::from_fn(self.phases(), self.phases(), |from, to| self.finish[from] * self.start[to])
    }

    /// From each phase, the mean and the mean square of the time that is left.
    pub fn remaining(&self) -> (Vec<f64>, Vec<f64>) {
        let inverse = Inverse::new(&self.moves, &self.finish);
        let means = inverse.mat_vec(&vec![1.0; self.phases()]);
        let squares = inverse.mat_vec(&means).iter().map(|half| 2.0 * half).collect();
        (means, squares)
    }

    pub fn mean_and_variance(&self) -> (f64, f64) {
        let (means, squares) = self.remaining();
        let mean = dot(&self.start, &means);
        (mean, dot(&self.start, &squares) - mean * mean)
    }

    /// The mean number of phases that one time passes through.
    pub fn mean_jumps(&self) -> f64 {
        dot(&Inverse::new(&self.moves, &self.finish).vec_mat(&self.start), &self.leaving())
    }

    pub fn sampler(&self) -> PhaseTypeSampler {
        let next = (0..self.phases())
            .map(|phase| Choice::new(&[self.moves.row(phase), &[self.finish[phase]]].concat()))
            .collect();
        PhaseTypeSampler { start: Choice::new(&self.start), next, leaving: self.leaving() }
    }
}

pub struct PhaseTypeSampler {
    start: Choice,
    /// From each phase: each next phase, then finishing.
    next: Vec<Choice>,
    leaving: Vec<f64>,
}

impl PhaseTypeSampler {
    pub fn draw(&self, random: &mut Random) -> f64 {
        let (mut phase, mut time) = (self.start.draw(random), 0.0);
        while let Some(next) = self.next.get(phase) {
            time += random.exponential() / self.leaving[phase];
            phase = next.draw(random);
        }
        time
    }
}
