//! Elimination in the style of Grassmann, Taksar and Heyman (Operations Research 33, 1985).
//!
//! States are censored out from the last to the first. Each pivot is the sum of the ways to leave a state, never one
//! minus the chance of staying, so nothing is subtracted and every result has a small relative error. The diagonal is
//! never read, which lets probabilities and rates share the code.
//!
//! A state with no way out is the lowest state of a closed class: a *root*. It absorbs what reaches it.

use super::Matrix;
use super::matrix_product::add_product;
use super::vector::{add_scaled, scale, sum};

/// A way out that is smaller than this counts as none, since the visits it implies would overflow.
const SMALLEST_PIVOT: f64 = 1e-270;

/// Factors the square block `a` in place. `exit[i]` is the weight with which state `i` leaves the block.
#[inline(always)]
pub(super) fn eliminate(a: &mut [f64], exit: &mut [f64]) {
    let n = exit.len();
    for j in (0..n).rev() {
        let (above, row) = a.split_at_mut(j * n);
        let pivot = exit[j] + sum(&row[..j]);
        let leaves = if pivot < SMALLEST_PIVOT {
            row[..=j].fill(0.0);
            1.0
        } else {
            scale(&mut row[..j], 1.0 / pivot);
            row[j] = pivot;
            exit[j] / pivot
        };
        for i in 0..j {
            let weight = above[i * n + j];
            if weight != 0.0 {
                add_scaled(&mut above[i * n..][..j], weight, &row[..j]);
                exit[i] += weight * leaves;
            }
        }
    }
}

/// A block that [`eliminate`] has factored.
#[derive(Clone, Copy)]
pub(super) struct Factors<'a> {
    pub a: &'a [f64],
    pub n: usize,
}

impl Factors<'_> {
    #[inline(always)]
    fn row(&self, j: usize) -> &[f64] {
        &self.a[j * self.n..][..self.n]
    }

    #[inline(always)]
    pub fn is_root(&self, j: usize) -> bool {
        self.row(j)[j] == 0.0
    }

    /// Turns the mass that enters each state into its visits. A root gets none; `absorb` hears what reached it.
    #[inline(always)]
    pub fn visits(&self, x: &mut [f64], mut absorb: impl FnMut(usize, f64)) {
        for j in (1..self.n).rev() {
            let mass = x[j];
            add_scaled(&mut x[..j], mass, self.row(j));
        }
        for j in 0..self.n {
            let row = self.row(j);
            if row[j] == 0.0 {
                absorb(j, std::mem::take(&mut x[j]));
            } else {
                x[j] /= row[j];
                let visits = x[j];
                add_scaled(&mut x[j + 1..], visits, &row[j + 1..]);
            }
        }
    }

    /// Visits to each state between two visits to `root`, up to a common factor.
    pub fn cycle(&self, root: usize) -> Vec<f64> {
        let mut x = vec![0.0; self.n];
        for j in root..self.n {
            let row = self.row(j);
            let visits = if j == root {
                1.0
            } else if row[j] == 0.0 {
                0.0
            } else {
                x[j] / row[j]
            };
            x[j] = visits;
            if visits > 1.0 {
                scale(&mut x, 1.0 / visits);
            }
            add_scaled(&mut x[j + 1..], visits.min(1.0), &row[j + 1..]);
        }
        x
    }

    /// Turns `b`, a row of `width` rewards per visit for each state, into total rewards. A root is worth `at_root`.
    #[inline(always)]
    pub fn rewards(&self, b: &mut [f64], width: usize, at_root: f64) {
        if self.n > 4 {
            return self.rewards_by_products(b, width, at_root);
        }
        for j in (0..self.n).rev() {
            let (above, rest) = b.split_at_mut(j * width);
            let own = &mut rest[..width];
            if self.is_root(j) {
                own.fill(at_root)
            } else {
                scale(own, 1.0 / self.row(j)[j])
            }
            for i in 0..j {
                if self.row(i)[j] != 0.0 {
                    add_scaled(&mut above[i * width..][..width], self.row(i)[j], own);
                }
            }
        }
        for j in 1..self.n {
            let (above, rest) = b.split_at_mut(j * width);
            for k in 0..j {
                if self.row(j)[k] != 0.0 {
                    add_scaled(&mut rest[..width], self.row(j)[k], &above[k * width..][..width]);
                }
            }
        }
    }

    /// The same, with each row gathered at once.
    #[inline(never)]
    fn rewards_by_products(&self, b: &mut [f64], width: usize, at_root: f64) {
        let b = &mut b[..self.n * width];
        for j in (0..self.n).rev() {
            let (own, below) = b[j * width..].split_at_mut(width);
            if self.is_root(j) {
                own.fill(at_root);
            } else {
                add_product(own, &self.row(j)[j + 1..], below, width);
                scale(own, 1.0 / self.row(j)[j]);
            }
        }
        for j in 1..self.n {
            let (above, rest) = b.split_at_mut(j * width);
            add_product(&mut rest[..width], &self.row(j)[..j], above, width);
        }
    }
}

/// `(I - P)^-1` for a substochastic `P`, or `(-Q)^-1` for a sub-generator `Q`.
pub struct Inverse(Matrix);

impl Inverse {
    /// `exit[i]` is the probability or rate of leaving from state `i`. The diagonal of `moves` is ignored.
    pub fn new(moves: &Matrix, exit: &[f64]) -> Self {
        let mut factors = moves.clone();
        eliminate(factors.entries_mut(), &mut exit.to_vec());
        Self(factors)
    }

    pub(super) fn factors(&self) -> Factors<'_> {
        Factors { a: self.0.entries(), n: self.0.rows() }
    }

    /// The lowest state of each class that never leaves. The inverse exists only if there is none.
    pub fn roots(&self) -> Vec<usize> {
        (0..self.0.rows()).filter(|&state| self.factors().is_root(state)).collect()
    }

    /// `row * inverse`: the visits to, or the time in, each state.
    pub fn vec_mat(&self, row: &[f64]) -> Vec<f64> {
        let mut visits = row.to_vec();
        self.factors().visits(&mut visits, |_, _| {});
        visits
    }

    /// `inverse * column`: the reward gathered from each state before leaving.
    pub fn mat_vec(&self, column: &[f64]) -> Vec<f64> {
        let mut rewards = column.to_vec();
        self.factors().rewards(&mut rewards, 1, 0.0);
        rewards
    }

    /// `inverse * right`.
    pub fn times(&self, right: &Matrix) -> Matrix {
        let mut rewards = right.clone();
        self.factors().rewards(rewards.entries_mut(), right.columns(), 0.0);
        rewards
    }
}
