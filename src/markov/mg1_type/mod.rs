//! Chains on (level, phase) that fall by at most one level in a step, solved in time and memory linear in the levels.
//!
//! Levels are censored out from the top. That leaves, for each level `n`, the matrix `G[n]` of the phase in which the
//! chain first reaches level `n - 1`. A jump upwards comes back down through a product of those, and the stationary
//! vector then follows level by level from the bottom (Ramaswami, Stochastic Models 4, 1988). All of it is sums and
//! products of numbers that are not negative. Blocks may hold probabilities or rates.

mod elimination;
mod four_phases;
mod move_cache;
mod ramaswami;
#[cfg(test)]
mod tests;

use super::Matrix;
pub use elimination::LevelSolver;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// At least the present level less one.
    Level(usize),
    /// This level, at least the present one, and then onwards by the chain's [`Run`].
    Run(usize),
    /// Out of the chain.
    Exit,
}

/// A move to `target` with the weights `scale * block`, from phase to phase.
pub struct Move<'a> {
    pub target: Target,
    pub scale: f64,
    pub block: &'a Matrix,
}

impl Move<'_> {
    /// The level at which it joins what comes back to `level`.
    #[inline(always)]
    fn height(&self, level: usize) -> usize {
        match self.target {
            Target::Level(to) | Target::Run(to) => to.max(level),
            Target::Exit => level,
        }
    }
}

/// A jump of geometric length: while there is room, it goes `stride` levels further with probability `more`.
///
/// Its distribution has no memory, so one more block per level replaces a jump to every level above.
#[derive(Debug, Clone, Copy)]
pub struct Run {
    pub stride: usize,
    pub more: f64,
    /// `1 - more`, given so that it need not be found by subtraction.
    pub stop: f64,
}

pub trait LevelChain {
    fn levels(&self) -> usize;

    fn phases(&self) -> usize;

    /// Appends the moves out of `level`. Moves from a state to itself may be left out.
    fn moves<'a>(&'a self, level: usize, moves: &mut Vec<Move<'a>>);

    /// `Some(period)` if the moves of `level` are those of the level `period` above it, shifted down. Far from the top
    /// the eliminated blocks then converge, and are copied instead of computed.
    fn period(&self, _level: usize) -> Option<usize> {
        None
    }

    /// For each phase, the chance below which its passages may be dropped. Slow phases then give banded blocks.
    fn floors(&self) -> &[f64] {
        &[]
    }

    fn run(&self) -> Option<Run> {
        None
    }
}
