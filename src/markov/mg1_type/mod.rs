//! Finite, level-dependent M/G/1-type chains, solved by block GTH elimination and Ramaswami's formula.
//!
//! A state is a (level, phase) pair, and a transition lowers the level by at most one: the chain is *skip-free to the
//! left*. A quasi-birth-death process (QBD) is the case in which it also rises by at most one. Write `A(n, m)` for the
//! block of probabilities or rates from level `n` to level `m`, and `G(n)` for the G matrix of level `n`: the
//! probabilities of the phase in which the chain first reaches level `n - 1`. In the chain censored to the levels up to
//! `m`, every jump above `m` comes back through G matrices, so its block from level `n` to level `m` is
//!
//! ```text
//! B(n, m) = A(n, m) + A(n, m+1) G(m+1) + A(n, m+2) G(m+2) G(m+1) + ...
//! ```
//!
//! There are two passes, and for jumps of bounded length both are linear in the number of levels:
//!
//! ```text
//! G(n) = (I - B(n, n))^-1 A(n, n-1)                                  from the top down, in `elimination`
//! π(m) = (π(0) B(0, m) + ... + π(m-1) B(m-1, m)) (I - B(m, m))^-1    from the bottom up, in `ramaswami`
//! ```
//!
//! For rates, read `-B` for `I - B`. The inverses come from GTH elimination, so no result involves a subtraction.
//!
//! Sources: Ramaswami, "A stable recursion for the steady state vector in Markov chains of M/G/1 type", Stochastic
//! Models 4, 1988. For a QBD this is the linear level reduction of Gaver, Jacobs and Latouche, "Finite birth-and-death
//! models in randomly changing environments", Advances in Applied Probability 16, 1984. The geometric jumps ([`Run`])
//! and the copying of converged levels are this project's additions.

mod elimination;
mod four_phases;
mod move_cache;
mod passages;
mod ramaswami;
#[cfg(test)]
mod tests;

use super::Matrix;
pub use elimination::LevelSolver;

/// Where a [`Move`] leads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// To this level, which is at most one below the present one.
    Level(usize),
    /// To this level, which is not below the present one, and then further up by the chain's [`Run`].
    Run(usize),
    /// Out of the chain, into an absorbing state.
    Exit,
}

/// A block of transitions to `target`, whose probabilities or rates from phase to phase are `scale * block`.
pub struct Move<'a> {
    pub target: Target,
    pub scale: f64,
    pub block: &'a Matrix,
}

impl Move<'_> {
    /// The level that this move from `level` jumps up to, or `level` itself if it does not go up.
    #[inline(always)]
    fn height(&self, level: usize) -> usize {
        match self.target {
            Target::Level(to) | Target::Run(to) => to.max(level),
            Target::Exit => level,
        }
    }
}

/// An upward jump of geometric length, as a geometric batch makes. While there is room, it goes `stride` levels further
/// with probability `more`.
///
/// The length is memoryless, so one more block for each level replaces a separate jump to every level above.
#[derive(Debug, Clone, Copy)]
pub struct Run {
    pub stride: usize,
    pub more: f64,
    /// `1 - more`, given so that it need not be found by subtraction.
    pub stop: f64,
}

/// An M/G/1-type chain with the same phases on every level.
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

    /// For each phase, a floor below which first-passage probabilities from it may be dropped. This makes the blocks
    /// banded when the phase changes slowly. It is used only with more than four phases.
    fn floors(&self) -> &[f64] {
        &[]
    }

    /// The geometric jump that [`Target::Run`] refers to.
    fn run(&self) -> Option<Run> {
        None
    }
}
