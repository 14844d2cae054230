//! A Markov-modulated random walk between two reflecting barriers: Lindley's recursion with a finite buffer.
//!
//! In each step the phase moves by a Markov chain, a `rise` is drawn from the new phase's distribution, and
//!
//! ```text
//! level' = min(max(level + rise - fall, 0), top)
//! ```
//!
//! This is the queue of a slotted multiplexer that serves `fall` cells in a slot. `block_gth` solves it directly, and
//! `weighted_gmres` iteratively when there are too many phases for that. Both give the stationary distribution of
//! (level, phase) just after the phase has moved and before its rise.

mod block_gth;
mod gauss_seidel;
#[cfg(test)]
mod tests;
mod weighted_gmres;

use super::Sparse;
use super::vector::{add_scaled, flush, trim};

/// The distribution of a rise: `pmf[i]` is the probability of `least + i`.
#[derive(Debug, Clone, PartialEq)]
pub struct Rise {
    pub least: usize,
    pub pmf: Vec<f64>,
}

impl Rise {
    pub fn fixed(rise: usize) -> Self {
        Self { least: rise, pmf: vec![1.0] }
    }

    /// Each possible rise with its probability.
    #[inline]
    pub fn outcomes(&self) -> impl Iterator<Item = (usize, f64)> {
        (self.least..).zip(self.pmf.iter().copied())
    }

    /// The convolution: the distribution of the sum of two independent rises.
    pub fn plus(&self, other: &Self) -> Self {
        let mut pmf = vec![0.0; self.pmf.len() + other.pmf.len() - 1];
        for (offset, &probability) in other.pmf.iter().enumerate() {
            add_scaled(&mut pmf[offset..], probability, &self.pmf);
        }
        flush(&mut pmf);
        trim(&mut pmf, 0.0);
        Self { least: self.least + other.least, pmf }
    }
}

pub struct Walk<'a> {
    /// The transition matrix of the phases, which must be irreducible.
    pub moves: &'a Sparse,
    /// The stationary distribution of the phases.
    pub stationary: &'a [f64],
    /// The distribution of the rise in each phase.
    pub rises: &'a [Rise],
    pub fall: usize,
    pub top: usize,
}

impl Walk<'_> {
    /// The level after one step of Lindley's recursion.
    #[inline]
    fn landing(&self, level: usize, rise: usize) -> usize {
        (level + rise).saturating_sub(self.fall).min(self.top)
    }
}
