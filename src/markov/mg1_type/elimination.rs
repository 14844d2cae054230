//! The pass from the top level down.
//!
//! Blocks of one or two phases are so small that loop overhead would outweigh their arithmetic. The passes are
//! therefore compiled once for each of those sizes `N`, and once with `N = 0` for any other. Four phases have `four`.

use super::move_cache::Recent;
use super::{LevelChain, Move, Run, Target};
use crate::markov::gth::{Factors, eliminate};
use crate::markov::matrix_product::{add_product, multiply};
use crate::markov::vector::{add_scaled, drop_below, flush, sum};
use crate::progress;

/// Passages that differ by less than this from those one period up have converged.
const CONVERGED: f64 = 5e-16;

/// The number of phases, as a constant where there is one.
#[inline(always)]
pub(super) fn width<const N: usize>(phases: usize) -> usize {
    if N > 0 { N } else { phases }
}

/// Calls a method that is generic in `N` with the `N` for `phases`.
macro_rules! by_width {
    ($phases:expr, $receiver:ident.$method:ident($($argument:expr),*)) => {
        match $phases {
            1 => $receiver.$method::<1>($($argument),*),
            2 => $receiver.$method::<2>($($argument),*),
            _ => $receiver.$method::<0>($($argument),*),
        }
    };
}
pub(super) use by_width;

/// For each level, a square block followed by each phase's probability of being lost, to an exit or a closed class.
pub(super) struct Passages(pub Vec<f64>);

impl Passages {
    #[inline(always)]
    pub fn block(&self, level: usize, n: usize) -> &[f64] {
        &self.0[level * (n * n + n)..][..n * n]
    }

    #[inline(always)]
    fn whole(&self, level: usize, n: usize) -> &[f64] {
        &self.0[level * (n * n + n)..][..n * n + n]
    }

    #[inline(always)]
    fn set(&mut self, level: usize, n: usize, flow: &mut [f64]) {
        flush(flow);
        self.0[level * (n * n + n)..][..n * n + n].copy_from_slice(flow);
    }

    /// Carries `flow` through the passage of `level`.
    #[inline(always)]
    fn carry(&self, level: usize, n: usize, flow: &mut [f64], spare: &mut [f64]) {
        let ((passage, lost), (moving, gone)) = (self.whole(level, n).split_at(n * n), flow.split_at_mut(n * n));
        if lost.iter().any(|&chance| chance > 0.0) {
            add_product(gone, moving, lost, 1);
        }
        multiply(moving, passage, n, spare);
    }

    /// Carries `flow` from level `from` down to level `to`.
    #[inline(always)]
    fn descend(&self, from: usize, to: usize, n: usize, flow: &mut [f64], spare: &mut [f64]) {
        for level in (to + 1..from + 1).rev() {
            self.carry(level, n, flow, spare);
        }
    }

    fn repeats(&self, level: usize, period: usize, n: usize) -> bool {
        self.0.is_empty()
            || self
                .whole(level, n)
                .iter()
                .zip(self.whole(level + period, n))
                .all(|(own, above)| (own - above).abs() <= CONVERGED * own)
    }
}

/// A level chain with its levels eliminated, ready to give visits and the stationary vector.
pub struct LevelSolver<'a> {
    pub(super) chain: &'a dyn LevelChain,
    pub(super) levels: usize,
    pub(super) phases: usize,
    pub(super) run: Option<Run>,
    /// `G`: from a level to the one below.
    pub(super) descents: Passages,
    /// From a run that has come as far as a level, to the chain's first stop at that level.
    pub(super) landings: Passages,
    /// Each level's factored block, in the chain censored to it and the levels below.
    pub(super) factors: Vec<f64>,
    /// The levels whose factors were replaced by their inverse.
    pub(super) is_inverted: Vec<bool>,
    /// Each level's period, or 0.
    pub(super) periods: Vec<u32>,
}

impl<'a> LevelSolver<'a> {
    pub fn new(chain: &'a dyn LevelChain) -> Self {
        let (levels, phases, run) = (chain.levels(), chain.phases(), chain.run());
        let passages = |levels: usize| Passages(vec![0.0; levels * (phases + 1) * phases]);
        let (descents, landings) = (passages(levels), passages(if run.is_some() { levels } else { 0 }));
        let periods = (0..levels).map(|level| chain.period(level).unwrap_or(0) as u32).collect();
        let (factors, is_inverted) = (vec![0.0; levels * phases * phases], vec![false; levels]);
        let mut solver = Self { chain, levels, phases, run, descents, landings, factors, is_inverted, periods };
        solver.eliminate_all();
        solver
    }

    #[inline(always)]
    pub(super) fn factors(&self, level: usize, n: usize) -> Factors<'_> {
        Factors { a: &self.factors[level * n * n..][..n * n], n }
    }

    fn eliminate_all(&mut self) {
        let n = self.phases;
        let (mut work, mut recent) = (vec![0.0; 3 * (n * n + n)], Recent::new(self.chain));
        // How many levels in a row have repeated those a period up, and how far above itself a level looks.
        let (mut repeated, mut reach) = (0, self.run.map_or(1, |run| run.stride));
        for level in (0..self.levels).rev() {
            progress::tick(self.levels - 1 - level, self.levels);
            let period = self.periods[level] as usize;
            if period > 0 && repeated > reach + period {
                for (all, size) in
                    [(&mut self.descents.0, n * n + n), (&mut self.landings.0, n * n + n), (&mut self.factors, n * n)]
                {
                    if !all.is_empty() {
                        all.copy_within((level + period) * size..(level + period + 1) * size, level * size);
                    }
                }
                self.is_inverted[level] = self.is_inverted[level + period];
                continue;
            }
            reach = reach.max(match n {
                4 => self.eliminate_four(level, &mut recent),
                _ => by_width!(n, self.eliminate_level(level, &mut recent, &mut work)),
            });
            let repeats =
                period > 0 && self.descents.repeats(level, period, n) && self.landings.repeats(level, period, n);
            repeated = if repeats { repeated + 1 } else { 0 };
        }
    }

    /// Returns how far above `level` a move reaches.
    #[inline(never)]
    fn eliminate_level<const N: usize>(&mut self, level: usize, recent: &mut Recent<'a>, work: &mut [f64]) -> usize {
        let n = width::<N>(self.phases);
        let (returns, rest) = work.split_at_mut(n * n + n);
        let (down, spare) = rest[..2 * n * n + n].split_at_mut(n * n + n);
        if let Some(run) = self.run {
            self.land(level, n, run, returns, spare);
        }
        let highest = self.gather(level, n, recent.at(level, &self.periods), [returns, down, spare]);
        self.eliminate(level, n, returns, down);
        highest - level
    }

    #[cold]
    pub(super) fn eliminate_any(&mut self, level: usize, returns: &mut [f64], down: &mut [f64]) {
        self.eliminate(level, self.phases, returns, down);
    }

    #[inline(always)]
    fn land(&mut self, level: usize, n: usize, run: Run, flow: &mut [f64], spare: &mut [f64]) {
        flow.fill(0.0);
        let next = level + run.stride;
        let mut stop = 1.0;
        if next < self.levels {
            add_scaled(flow, run.more, self.landings.whole(next, n));
            self.descents.descend(next, level, n, flow, spare);
            stop = run.stop;
        }
        for phase in 0..n {
            flow[phase * n + phase] += stop;
        }
        self.landings.set(level, n, flow);
    }

    /// Sums the moves that come back to `level`, highest first as in Horner's rule, and those that go below it.
    /// Returns the highest level that a move reaches.
    #[inline(always)]
    fn gather(&self, level: usize, n: usize, (moves, base): (&[Move], usize), work: [&mut [f64]; 3]) -> usize {
        let (height, [returns, down, spare]) = (|step: &Move| step.height(base) + level - base, work);
        returns.fill(0.0);
        down.fill(0.0);
        let highest = moves.last().map_or(level, height);
        let mut at = highest;
        for step in moves.iter().rev() {
            self.descents.descend(at, height(step), n, returns, spare);
            at = height(step);
            if n > 4 {
                drop_below(returns, self.chain.floors());
            }
            let block = &step.block.entries()[..n * n];
            match step.target {
                Target::Level(to) if to < base => add_scaled(down, step.scale, block),
                Target::Level(_) => add_scaled(returns, step.scale, block),
                Target::Run(_) => {
                    spare.fill(0.0);
                    add_scaled(spare, step.scale, block);
                    let (landing, lost) = self.landings.whole(at, n).split_at(n * n);
                    add_product(returns, spare, landing, n);
                    add_product(&mut returns[n * n..], spare, lost, 1);
                }
                Target::Exit => {
                    (0..n).for_each(|phase| returns[n * n + phase] += step.scale * sum(&block[phase * n..][..n]))
                }
            }
        }
        self.descents.descend(at, level, n, returns, spare);
        highest
    }

    #[inline(always)]
    fn eliminate(&mut self, level: usize, n: usize, returns: &mut [f64], down: &mut [f64]) {
        let ((block, exits), (falls, lost)) = (returns.split_at_mut(n * n), down.split_at_mut(n * n));
        lost.copy_from_slice(exits);
        for phase in 0..n {
            exits[phase] += sum(&falls[phase * n..][..n]);
        }
        eliminate(block, exits);
        self.factors[level * n * n..][..n * n].copy_from_slice(block);
        let factors = Factors { a: block, n };
        factors.rewards(falls, n, 0.0);
        factors.rewards(lost, 1, 1.0);
        if n > 4 {
            drop_below(down, self.chain.floors());
        }
        self.descents.set(level, n, down);
    }
}
