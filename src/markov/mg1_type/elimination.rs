//! Block GTH elimination of an M/G/1-type chain, from the top level down. It finds each level's G matrix.
//!
//! With `A(n, m)` the block from level `n` to level `m`, the moves that leave level `n` and come back to it before
//! going lower are `returns = A(n, n) + (A(n, n+1) + (A(n, n+2) + ...) G(n+2)) G(n+1)`, summed by Horner's rule. GTH
//! then factors `I - returns`, and `G(n) = (I - returns)^-1 A(n, n-1)`. The parent module gives the whole method and
//! sources.
//!
//! Blocks of one or two phases are so small that loop overhead would outweigh their arithmetic. Both passes are
//! therefore compiled once for each of those sizes `N`, and once for [`ANY_SIZE`]. Four phases have code of their own,
//! in `four_phases`.

use super::move_cache::{LevelMoves, MoveCache};
use super::passages::{Passages, flow_size};
use super::{LevelChain, Run, Target};
use crate::markov::gth::{Factors, eliminate};
use crate::markov::matrix_product::add_product;
use crate::markov::vector::{add_scaled, drop_below, sum};
use crate::progress;

/// The value of `N` for which the number of phases is known only at run time.
pub(super) const ANY_SIZE: usize = 0;
/// Blocks of up to this many phases gain nothing from being banded, so their floors are not applied.
const MOST_UNBANDED_PHASES: usize = 4;

/// The number of phases, as a compile-time constant where there is one.
#[inline(always)]
pub(super) fn block_size<const N: usize>(phases: usize) -> usize {
    if N == ANY_SIZE { phases } else { N }
}

/// Calls a method that is generic in `N` with the `N` for `phases`.
macro_rules! by_block_size {
    ($phases:expr, $receiver:ident.$method:ident($($argument:expr),*)) => {
        match $phases {
            1 => $receiver.$method::<1>($($argument),*),
            2 => $receiver.$method::<2>($($argument),*),
            _ => $receiver.$method::<ANY_SIZE>($($argument),*),
        }
    };
}
pub(super) use by_block_size;

/// An M/G/1-type chain with its levels eliminated, ready to give expected visits and the stationary distribution.
pub struct LevelSolver<'a> {
    pub(super) chain: &'a dyn LevelChain,
    pub(super) levels: usize,
    pub(super) phases: usize,
    pub(super) run: Option<Run>,
    /// The G matrices: the first passage from each level to the one below.
    pub(super) g: Passages,
    /// For a run that has come as far as a level: the phase in which the chain is first at that level, whether the run
    /// stops there or goes on and the chain comes back down. Empty if the chain has no run.
    pub(super) landings: Passages,
    /// For each level, the GTH factors of `I - returns`.
    pub(super) factors: Vec<f64>,
    /// For each level, whether `factors` holds the inverse itself, as it can with four phases.
    pub(super) is_inverted: Vec<bool>,
    /// Each level's [`LevelChain::period`], or 0 for none.
    pub(super) periods: Vec<u32>,
}

impl<'a> LevelSolver<'a> {
    pub fn new(chain: &'a dyn LevelChain) -> Self {
        let levels = chain.levels();
        let phases = chain.phases();
        let run = chain.run();
        let mut solver = Self {
            chain,
            levels,
            phases,
            run,
            g: Passages::zeros(levels, phases),
            landings: Passages::zeros(if run.is_some() { levels } else { 0 }, phases),
            periods: (0..levels).map(|level| chain.period(level).unwrap_or(0) as u32).collect(),
            factors: vec![0.0; levels * phases * phases],
            is_inverted: vec![false; levels],
        };
        solver.eliminate_all();
        solver
    }

    #[inline(always)]
    pub(super) fn factors(&self, level: usize, n: usize) -> Factors<'_> {
        Factors { a: &self.factors[level * n * n..][..n * n], n }
    }

    fn eliminate_all(&mut self) {
        let n = self.phases;
        let mut work = vec![0.0; 3 * flow_size(n)];
        let mut cache = MoveCache::new(self.chain);
        // The number of consecutive levels that have equalled those a period up.
        let mut repeated = 0;
        // The longest upward jump so far, which is how many levels above it a level depends on.
        let mut reach = self.run.map_or(1, |run| run.stride);
        for level in (0..self.levels).rev() {
            progress::tick(self.levels - 1 - level, self.levels);
            let period = self.periods[level] as usize;
            if period > 0 && repeated > reach + period {
                self.copy_level(level + period, level);
                continue;
            }
            let longest_jump = match n {
                4 => self.eliminate_four(level, &mut cache),
                _ => by_block_size!(n, self.eliminate_level(level, &mut cache, &mut work)),
            };
            reach = reach.max(longest_jump);
            let repeats = period > 0 && self.g.repeats(level, period, n) && self.landings.repeats(level, period, n);
            repeated = if repeats { repeated + 1 } else { 0 };
        }
    }

    #[inline(always)]
    fn copy_level(&mut self, from: usize, to: usize) {
        let n = self.phases;
        let copy = |all: &mut [f64], size: usize| all.copy_within(from * size..(from + 1) * size, to * size);
        copy(&mut self.g.flows, flow_size(n));
        if self.run.is_some() {
            copy(&mut self.landings.flows, flow_size(n));
        }
        copy(&mut self.factors, n * n);
        self.is_inverted[to] = self.is_inverted[from];
    }

    /// Eliminates one level, and returns the length of its longest upward jump.
    #[inline(never)]
    fn eliminate_level<const N: usize>(&mut self, level: usize, cache: &mut MoveCache<'a>, work: &mut [f64]) -> usize {
        let n = block_size::<N>(self.phases);
        let (returns, rest) = work.split_at_mut(flow_size(n));
        let (down, scratch) = rest[..flow_size(n) + n * n].split_at_mut(flow_size(n));
        if let Some(run) = self.run {
            self.find_landing(level, n, run, returns, scratch);
        }
        let moves = cache.at(level, &self.periods);
        let highest = moves.highest();
        self.sum_moves(level, n, moves, returns, down, scratch);
        self.find_g(level, n, returns, down);
        highest - level
    }

    /// The general elimination, for a level of four phases whose explicit inverse could overflow.
    #[cold]
    pub(super) fn find_g_by_factors(&mut self, level: usize, returns: &mut [f64], down: &mut [f64]) {
        self.find_g(level, self.phases, returns, down);
    }

    /// `landing(level) = stop I + more landing(next) G(next) ... G(level + 1)`, where `next` is one stride up.
    #[inline(always)]
    fn find_landing(&mut self, level: usize, n: usize, run: Run, flow: &mut [f64], scratch: &mut [f64]) {
        flow.fill(0.0);
        let next = level + run.stride;
        let mut stop = 1.0;
        if next < self.levels {
            add_scaled(flow, run.more, self.landings.flow(next, n));
            self.g.descend(next, level, n, flow, scratch);
            stop = run.stop;
        }
        for phase in 0..n {
            flow[phase * n + phase] += stop;
        }
        self.landings.set(level, n, flow);
    }

    /// Sums the moves that come back to `level` into the flow `returns`, and those to the level below into `down`.
    #[inline(always)]
    fn sum_moves(
        &self,
        level: usize,
        n: usize,
        moves: LevelMoves,
        returns: &mut [f64],
        down: &mut [f64],
        scratch: &mut [f64],
    ) {
        returns.fill(0.0);
        down.fill(0.0);
        // By Horner's rule, `returns` is carried down from the highest target, and each move joins it on the way.
        let mut at = moves.highest();
        for step in moves.moves.iter().rev() {
            self.g.descend(at, moves.height(step), n, returns, scratch);
            at = moves.height(step);
            if n > MOST_UNBANDED_PHASES {
                drop_below(returns, self.chain.floors());
            }
            let block = &step.block.entries()[..n * n];
            match step.target {
                Target::Level(to) if moves.is_below(to) => add_scaled(down, step.scale, block),
                Target::Level(_) => add_scaled(returns, step.scale, block),
                Target::Run(_) => {
                    scratch.fill(0.0);
                    add_scaled(scratch, step.scale, block);
                    let (landing, lost) = self.landings.flow(at, n).split_at(n * n);
                    add_product(returns, scratch, landing, n);
                    add_product(&mut returns[n * n..], scratch, lost, 1);
                }
                Target::Exit => {
                    for phase in 0..n {
                        returns[n * n + phase] += step.scale * sum(&block[phase * n..][..n]);
                    }
                }
            }
        }
        self.g.descend(at, level, n, returns, scratch);
    }

    /// Factors `I - returns`, and stores `G(level) = (I - returns)^-1 down`. Both flows are overwritten.
    #[inline(always)]
    fn find_g(&mut self, level: usize, n: usize, returns: &mut [f64], down: &mut [f64]) {
        let (block, exits) = returns.split_at_mut(n * n);
        let (down_block, lost) = down.split_at_mut(n * n);
        lost.copy_from_slice(exits);
        // The level is left for good by being lost or by going down.
        for phase in 0..n {
            exits[phase] += sum(&down_block[phase * n..][..n]);
        }
        eliminate(block, exits);
        self.factors[level * n * n..][..n * n].copy_from_slice(block);
        let factors = Factors { a: block, n };
        // What reaches the root of a closed class never goes down, and so counts as lost.
        factors.rewards(down_block, n, 0.0);
        factors.rewards(lost, 1, 1.0);
        if n > MOST_UNBANDED_PHASES {
            drop_below(down, self.chain.floors());
        }
        self.g.set(level, n, down);
    }
}
