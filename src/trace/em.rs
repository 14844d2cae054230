//! Many phases by EM (Baum and Welch): each gap is exponential or Erlang, with a rate set by a hidden state that moves at arrivals.

use super::rate_of;
use crate::markov::Matrix;
use crate::markov::vector::{add_scaled, dot};
use crate::progress;
use crate::traffic::Map;
use std::collections::BTreeMap;

/// A long trace is sampled in this many stretches.
const STRETCHES: usize = 10;
/// EM stops when a round gains less log-likelihood per gap than this.
const CONVERGED: f64 = 2e-6;
/// The bits of a gap below those that name its bin: 64 bins to a doubling.
const SHIFT: u32 = 46;

/// The most gaps that EM looks at, and its most rounds.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    pub gaps: usize,
    pub rounds: usize,
}

/// Rates are in units of the trace's own.
#[derive(Debug, Clone)]
pub struct Hidden {
    pub rates: Vec<f64>,
    pub next: Matrix,
    /// Of each gap. More make it smoother.
    pub stages: usize,
}

impl Hidden {
    /// The MAP, sped up or slowed down to `rate`.
    pub fn process(&self, rate: f64) -> Map {
        let (stages, phases) = (self.stages, self.rates.len() * self.stages);
        let mean_gap: f64 =
            crate::markov::stationary(&self.next).iter().zip(&self.rates).map(|(share, rate)| share / rate).sum();
        let leaving = |phase: usize| self.rates[phase / stages] * rate * mean_gap * stages as f64;
        let is_first = |phase: usize| phase.is_multiple_of(stages);
        let d0 = |from: usize, to: usize| f64::from(to == from + 1 && !is_first(to)) * leaving(from);
        let d1 = |from: usize, to: usize| {
            f64::from(is_first(from + 1) && is_first(to)) * leaving(from) * self.next[(from / stages, to / stages)]
        };
        Map::new(Matrix::from_fn(phases, phases, d0), Matrix::from_fn(phases, phases, d1))
    }

    /// Rates that spread around the mean, with each phase tending to stay for its own length of time. EM keeps the
    /// time scales it starts from, so starting with both short and long ones lets it find slow swings too.
    pub fn start(phases: usize, stages: usize) -> Self {
        let regimes = phases.div_ceil(2);
        let regime = |phase: usize| phase / 2;
        let level = |phase: usize| {
            if regimes == 1 { 1.0 } else { 4_f64.powf(regime(phase) as f64 / (regimes - 1) as f64 - 0.5) }
        };
        let rates = (0..phases)
            .map(|phase| (level(phase) * [0.7, 3.0][phase % 2]).powf(1.0 / (stages as f64).sqrt()))
            .collect();
        let weight = |from: usize, to: usize| match regime(from).abs_diff(regime(to)) {
            0 => 1.0 + f64::from(from == to),
            distance => 0.004 / distance as f64,
        };
        let mut next = Matrix::from_fn(phases, phases, weight);
        next.normalize_rows();
        Self { rates, next, stages }
    }
}

/// Gaps in mean gaps, as indices into a table of values, so that a round needs few exponentials.
struct Binned {
    values: Vec<f64>,
    stretches: Vec<Vec<u32>>,
}

impl Binned {
    fn new(gaps: &[f64], most: usize) -> Self {
        let (rate, stretch) = (rate_of(gaps), most / STRETCHES);
        let stretches: Vec<&[f64]> = match gaps.len() {
            length if length <= most => vec![gaps],
            length => {
                (0..STRETCHES).map(|index| &gaps[index * ((length - stretch) / (STRETCHES - 1))..][..stretch]).collect()
            }
        };
        // Equal timestamps would draw a phase's rate to infinity; they are less than a tick of the clock apart.
        let tick = gaps.iter().copied().filter(|&gap| gap > 0.0).fold(f64::INFINITY, f64::min);
        let least = (tick * rate / 3.0).clamp(1e-4, 0.05);
        let mut bins: BTreeMap<u64, u32> = BTreeMap::new();
        let mut sums: Vec<(f64, f64)> = Vec::new();
        let mut index_of = |gap: &f64| {
            let gap = (gap * rate).max(least);
            let index = *bins.entry(gap.to_bits() >> SHIFT).or_insert(sums.len() as u32);
            sums.resize(bins.len(), (0.0, 0.0));
            sums[index as usize] = (sums[index as usize].0 + gap, sums[index as usize].1 + 1.0);
            index
        };
        let stretches = stretches.iter().map(|stretch| stretch.iter().map(&mut index_of).collect()).collect();
        Self { values: sums.iter().map(|(total, count)| total / count).collect(), stretches }
    }

    /// One round: the better parameters, and the log-likelihood per gap of the old ones.
    fn improve(&self, hidden: &Hidden) -> (Hidden, f64) {
        let phases = hidden.rates.len();
        let density = Matrix::from_fn(self.values.len(), phases, |bin, phase| {
            // Without the factors that are the same in every state.
            let scaled = hidden.rates[phase] * self.values[bin];
            ((scaled * (1.0 - scaled).exp()).powi(hidden.stages as i32)).max(1e-100)
        });
        let back = hidden.next.transposed();
        let (mut pairs, mut visits, mut time) = (Matrix::zeros(phases, phases), vec![1e-6; phases], vec![1e-6; phases]);
        let (mut likelihood, mut gaps) = (0.0, 0.0);
        for stretch in &self.stretches {
            let mut forward = Matrix::zeros(stretch.len(), phases);
            let mut expected = crate::markov::stationary(&hidden.next);
            let mut factors = Vec::with_capacity(stretch.len());
            for (index, &bin) in stretch.iter().enumerate() {
                let row = forward.row_mut(index);
                let total = dot(&expected, density.row(bin as usize));
                let factor = 1.0 / total;
                row.iter_mut()
                    .zip(&expected)
                    .zip(density.row(bin as usize))
                    .for_each(|((own, prior), density)| *own = prior * density * factor);
                expected.fill(0.0);
                hidden.next.add_vec_mat(&mut expected, row);
                likelihood += total.ln();
                factors.push(factor);
            }
            let (mut backward, mut onward) = (vec![1.0; phases], vec![0.0; phases]);
            for (index, &bin) in stretch.iter().enumerate().rev() {
                for phase in 0..phases {
                    let share = forward[(index, phase)] * backward[phase];
                    visits[phase] += share;
                    time[phase] += share * self.values[bin as usize];
                    onward[phase] = backward[phase] * density[(bin as usize, phase)] * factors[index];
                }
                for phase in (0..phases).filter(|_| index > 0) {
                    add_scaled(pairs.row_mut(phase), forward[(index - 1, phase)], &onward);
                }
                backward.fill(0.0);
                back.add_vec_mat(&mut backward, &onward);
            }
            gaps += stretch.len() as f64;
        }
        // A trace of weight on every move keeps the phases connected.
        let mut next = Matrix::from_fn(phases, phases, |from, to| pairs[(from, to)] * hidden.next[(from, to)] + 1e-4);
        next.normalize_rows();
        (
            Hidden { rates: visits.iter().zip(&time).map(|(visits, time)| visits / time).collect(), next, ..*hidden },
            likelihood / gaps,
        )
    }
}

/// Improves `hidden` until it has settled or the effort is spent.
pub fn fit(gaps: &[f64], mut hidden: Hidden, effort: Effort) -> Hidden {
    let (binned, mut likelihood) = (Binned::new(gaps, effort.gaps), f64::NEG_INFINITY);
    for round in 0..effort.rounds {
        progress::report(round as f64 / effort.rounds as f64);
        let before = likelihood;
        (hidden, likelihood) = binned.improve(&hidden);
        if likelihood - before < CONVERGED {
            break;
        }
    }
    hidden
}
