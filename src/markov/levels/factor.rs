//! The pass from the top level down.

use super::{LevelChain, Move, Run, Target};
use crate::markov::elimination::{Factors, eliminate};
use crate::markov::kernel::add_product;
use crate::markov::vector::{add_scaled, dot, flush, sum};
use crate::progress;

/// For each level, a square block and the probability of being lost on the way, to an exit or a closed class.
pub(super) struct Passages {
    phases: usize,
    blocks: Vec<f64>,
    lost: Vec<f64>,
}

impl Passages {
    fn new(levels: usize, phases: usize) -> Self {
        Self { phases, blocks: vec![0.0; levels * phases * phases], lost: vec![0.0; levels * phases] }
    }

    #[inline]
    pub fn block(&self, level: usize) -> &[f64] {
        &self.blocks[level * self.phases * self.phases..][..self.phases * self.phases]
    }

    fn lost(&self, level: usize) -> &[f64] {
        &self.lost[level * self.phases..][..self.phases]
    }

    fn set(&mut self, level: usize, flow: &mut Flow) {
        flush(&mut flow.block);
        flush(&mut flow.lost);
        self.blocks[level * flow.block.len()..][..flow.block.len()].copy_from_slice(&flow.block);
        self.lost[level * self.phases..][..self.phases].copy_from_slice(&flow.lost);
    }
}

/// Weights from each starting phase to each present phase, and to being lost.
struct Flow {
    block: Vec<f64>,
    lost: Vec<f64>,
    spare: Vec<f64>,
}

impl Flow {
    fn new(phases: usize) -> Self {
        Self { block: vec![0.0; phases * phases], lost: vec![0.0; phases], spare: vec![0.0; phases * phases] }
    }

    fn clear(&mut self) {
        self.block.fill(0.0);
        self.lost.fill(0.0);
    }

    /// Adds `spare`, carried through the passage of `level`.
    #[inline]
    fn add_spare_through(&mut self, passages: &Passages, level: usize) {
        let phases = passages.phases;
        add_product(&mut self.block, &self.spare, passages.block(level), phases);
        let lost = passages.lost(level);
        if lost.iter().any(|&chance| chance > 0.0) {
            for (total, row) in self.lost.iter_mut().zip(self.spare.chunks_exact(phases)) {
                *total += dot(row, lost);
            }
        }
    }

    /// Carries the flow from level `from` down to level `to`.
    fn descend(&mut self, descents: &Passages, from: usize, to: usize) {
        for level in (to + 1..=from).rev() {
            std::mem::swap(&mut self.block, &mut self.spare);
            self.block.fill(0.0);
            self.add_spare_through(descents, level);
        }
    }
}

/// A level chain with its levels eliminated, ready to give visits and the stationary vector.
pub struct LevelSolver<'a, C: LevelChain> {
    pub(super) chain: &'a C,
    /// `G`: from a level to the one below.
    pub(super) descents: Passages,
    /// From a run that has come as far as a level, to the chain's first stop at that level.
    pub(super) landings: Passages,
    /// Each level's factored block, in the chain censored to it and the levels below.
    factors: Vec<f64>,
}

impl<'a, C: LevelChain> LevelSolver<'a, C> {
    pub fn new(chain: &'a C) -> Self {
        let (levels, phases) = (chain.levels(), chain.phases());
        let mut solver = Self {
            chain,
            descents: Passages::new(levels, phases),
            landings: Passages::new(if chain.run().is_some() { levels } else { 0 }, phases),
            factors: vec![0.0; levels * phases * phases],
        };
        let (mut returns, mut down, mut moves) = (Flow::new(phases), Flow::new(phases), Vec::new());
        for level in (0..levels).rev() {
            progress::tick(levels - 1 - level, levels);
            if let Some(run) = chain.run() {
                solver.land(level, run, &mut returns);
            }
            moves.clear();
            chain.moves(level, &mut moves);
            solver.gather(level, &mut moves, &mut returns, &mut down);
            solver.eliminate(level, &mut returns, &mut down);
        }
        solver
    }

    pub(super) fn factors(&self, level: usize) -> Factors<'_> {
        let n = self.chain.phases();
        Factors { a: &self.factors[level * n * n..][..n * n], n }
    }

    fn land(&mut self, level: usize, run: Run, flow: &mut Flow) {
        flow.clear();
        let next = level + run.stride;
        let mut stop = 1.0;
        if next < self.chain.levels() {
            add_scaled(&mut flow.block, run.more, self.landings.block(next));
            add_scaled(&mut flow.lost, run.more, self.landings.lost(next));
            flow.descend(&self.descents, next, level);
            stop = run.stop;
        }
        flow.block.iter_mut().step_by(self.chain.phases() + 1).for_each(|diagonal| *diagonal += stop);
        self.landings.set(level, flow);
    }

    /// Sums the moves that come back to `level`, highest first as in Horner's rule, and those that go below it.
    fn gather(&self, level: usize, moves: &mut [Move], returns: &mut Flow, down: &mut Flow) {
        let height = |step: &Move| match step.target {
            Target::Level(to) | Target::Run(to) => to.max(level),
            Target::Exit => level,
        };
        moves.sort_by_key(height);
        returns.clear();
        down.clear();
        let mut at = moves.last().map_or(level, height);
        for step in moves.iter().rev() {
            returns.descend(&self.descents, at, height(step));
            at = height(step);
            match step.target {
                Target::Level(to) if to < level => add_scaled(&mut down.block, step.scale, step.block.entries()),
                Target::Level(_) => add_scaled(&mut returns.block, step.scale, step.block.entries()),
                Target::Run(to) => {
                    returns.spare.fill(0.0);
                    add_scaled(&mut returns.spare, step.scale, step.block.entries());
                    returns.add_spare_through(&self.landings, to);
                }
                Target::Exit => {
                    for (phase, lost) in returns.lost.iter_mut().enumerate() {
                        *lost += step.scale * sum(step.block.row(phase));
                    }
                }
            }
        }
        returns.descend(&self.descents, at, level);
    }

    fn eliminate(&mut self, level: usize, returns: &mut Flow, down: &mut Flow) {
        let n = self.chain.phases();
        down.lost.copy_from_slice(&returns.lost);
        for (exit, row) in returns.lost.iter_mut().zip(down.block.chunks_exact(n)) {
            *exit += sum(row);
        }
        eliminate(&mut returns.block, &mut returns.lost);
        self.factors[level * n * n..][..n * n].copy_from_slice(&returns.block);
        self.factors(level).rewards(&mut down.block, 0.0);
        self.factors(level).rewards(&mut down.lost, 1.0);
        self.descents.set(level, down);
    }
}
