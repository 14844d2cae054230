//! A walk on the levels `0..=top` that a Markov chain drives. In a step the phase moves, the new phase adds a random
//! rise, a fixed fall is taken off, and the level is clamped to its range.
//!
//! Both solvers give the stationary mass of (phase, level) just after the phase has moved and before its rise.

mod block_gth;
mod weighted_gmres;
mod gauss_seidel;
#[cfg(test)]
mod tests;

use super::Sparse;

/// The distribution of a rise: `chances[i]` is the probability of `least + i`.
#[derive(Debug, Clone, PartialEq)]
pub struct Rise {
    pub least: usize,
    pub chances: Vec<f64>,
}

impl Rise {
    pub fn fixed(rise: usize) -> Self {
        Self { least: rise, chances: vec![1.0] }
    }

    #[inline]
    pub fn outcomes(&self) -> impl Iterator<Item = (usize, f64)> {
        (self.least..).zip(self.chances.iter().copied())
    }

    /// The distribution of the sum of two independent rises.
    pub fn plus(&self, other: &Self) -> Self {
        let mut chances = vec![0.0; self.chances.len() + other.chances.len() - 1];
        for (offset, &chance) in other.chances.iter().enumerate() {
            super::vector::add_scaled(&mut chances[offset..], chance, &self.chances);
        }
        super::vector::flush(&mut chances);
        super::vector::trim(&mut chances, 0.0);
        Self { least: self.least + other.least, chances }
    }
}

/// The phases must form one closed class.
pub struct Walk<'a> {
    pub moves: &'a Sparse,
    pub stationary: &'a [f64],
    pub rises: &'a [Rise],
    pub fall: usize,
    pub top: usize,
}

impl Walk<'_> {
    #[inline]
    fn landing(&self, level: usize, rise: usize) -> usize {
        (level + rise).saturating_sub(self.fall).min(self.top)
    }
}
