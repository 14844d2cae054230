//! GTH (Grassmann-Taksar-Heyman) elimination: Gaussian elimination on a Markov chain without subtraction.
//!
//! Let `a[i][j]` be the probability or rate of moving from state `i` to state `j`, and `exit[i]` that of leaving the
//! block of states altogether. States are eliminated from the last to the first. Eliminating `j` exit_probability the
//! *censored* chain, which is the chain watched only while it is in `0..j`:
//!
//! ```text
//! pivot    = exit[j] + a[j][0] + ... + a[j][j-1]
//! a[i][k] += a[i][j] * a[j][k] / pivot        for i, k < j
//! exit[i] += a[i][j] * exit[j] / pivot        for i < j
//! ```
//!
//! Gaussian elimination would take `1 - a[j][j]` as the pivot, which cancels when `j` is rarely left. The sum is the
//! same number, found without subtraction, so every result has a small relative error. The diagonal is never read,
//! which lets transition matrices and generators share the code.
//!
//! The result is a triangular factorization of `I - P` or `-Q`. It gives products with the fundamental matrix
//! ([`Inverse`]) and stationary vectors ([`Factors::stationary_weights`]).
//!
//! A state whose pivot is zero is the lowest state of a closed class, and is called that class's *root*. It absorbs
//! whatever reaches it, so reducible chains need no separate treatment.
//!
//! Source: Grassmann, Taksar and Heyman, "Regenerative analysis and steady state distributions for Markov chains",
//! Operations Research 33, 1985. The relative error is bounded by O'Cinneide, "Entrywise perturbation theory and error
//! analysis for Markov chains", Numerische Mathematik 65, 1993.

use super::Matrix;
use super::matrix_product::add_product;
use super::vector::{add_scaled, scale, sum};

/// A smaller pivot counts as zero, since the expected visits that it implies would overflow.
const SMALLEST_PIVOT: f64 = 1e-270;

/// In blocks of up to this many states, row operations are quicker than calls to the matrix product.
const LARGEST_SMALL_BLOCK: usize = 4;

/// Factors the square, row-major block `a` in place, into the layout that [`Factors`] describes. `exit` is overwritten.
#[inline(always)]
pub(super) fn eliminate(a: &mut [f64], exit: &mut [f64]) {
    let n = exit.len();
    for j in (0..n).rev() {
        let (above, row) = a.split_at_mut(j * n);
        let pivot = exit[j] + sum(&row[..j]);
        let exit_probability = if pivot < SMALLEST_PIVOT {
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
                exit[i] += weight * exit_probability;
            }
        }
    }
}

/// A block of `n` states that [`eliminate`] has factored.
///
/// In the chain censored to `0..=j`, `a[j][j]` is the pivot, `a[j][..j]` are the probabilities of where `j` moves next,
/// and the column above the pivot holds the weights of the moves into `j`.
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

    /// Multiplies the row vector `x` by the fundamental matrix, which turns the mass that starts in each state into the
    /// expected visits to it. A root gets no visits; instead `absorb` is called with the root and the mass that reached
    /// it.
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

    /// The stationary vector of the closed class of `root`, up to a common factor, by back substitution.
    pub fn stationary_weights(&self, root: usize) -> Vec<f64> {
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
            // Keeping the largest weight at 1 prevents overflow when the root is very unlikely.
            if visits > 1.0 {
                scale(&mut x, 1.0 / visits);
            }
            add_scaled(&mut x[j + 1..], visits.min(1.0), &row[j + 1..]);
        }
        x
    }

    /// Multiplies the fundamental matrix by `b`, which has `width` columns. This turns each state's rewards per visit
    /// into the expected total rewards from that state until the block is left. Reaching a root earns `at_root`.
    #[inline(always)]
    pub fn rewards(&self, b: &mut [f64], width: usize, at_root: f64) {
        if self.n > LARGEST_SMALL_BLOCK {
            return self.rewards_by_products(b, width, at_root);
        }
        for j in (0..self.n).rev() {
            let (above, rest) = b.split_at_mut(j * width);
            let b_j = &mut rest[..width];
            if self.is_root(j) {
                b_j.fill(at_root)
            } else {
                scale(b_j, 1.0 / self.row(j)[j])
            }
            for i in 0..j {
                if self.row(i)[j] != 0.0 {
                    add_scaled(&mut above[i * width..][..width], self.row(i)[j], b_j);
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

    /// [`Self::rewards`] for larger blocks, with one vector-matrix product for each row.
    #[inline(never)]
    fn rewards_by_products(&self, b: &mut [f64], width: usize, at_root: f64) {
        let b = &mut b[..self.n * width];
        for j in (0..self.n).rev() {
            let (b_j, below) = b[j * width..].split_at_mut(width);
            if self.is_root(j) {
                b_j.fill(at_root);
            } else {
                add_product(b_j, &self.row(j)[j + 1..], below, width);
                scale(b_j, 1.0 / self.row(j)[j]);
            }
        }
        for j in 1..self.n {
            let (above, rest) = b.split_at_mut(j * width);
            add_product(&mut rest[..width], &self.row(j)[..j], above, width);
        }
    }
}

/// The fundamental matrix in factored form: `(I - P)^-1` for a substochastic `P`, or `(-Q)^-1` for a sub-generator `Q`.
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

    /// The lowest state of each closed class, from which there is no exit. The inverse exists only if there is none.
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
