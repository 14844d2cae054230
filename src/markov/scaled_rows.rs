//! An unnormalized distribution that is built level by level, in block floating point: each row has its own power of
//! two. Mass that grows or decays geometrically over many levels then neither overflows nor underflows on the way.

use super::Matrix;
use super::vector::{SMALLEST, flush, normalize, scale, sum};
use std::ops::Range;

/// A row whose sum lies in this range keeps the scale of the row before it.
const UNSCALED_SUMS: Range<f64> = 1e-6..1e6;
/// The largest change of exponent between rows, for which `2^-shift` is still a normal number.
const LARGEST_SHIFT: f64 = 1020.0;
/// Scaling by this power of two leaves nothing of a row, while each half of it is still a normal number.
const LOWEST_EXPONENT: i32 = -2000;
/// Below this, entries flushed to zero can affect the tenth digit of a row's sum.
const SMALLEST_ACCURATE_SUM: f64 = SMALLEST * 1e10;

pub(super) struct ScaledRows {
    /// Row `i` stands for `mass[i] * 2^exponents[i]`.
    mass: Matrix,
    exponents: Vec<i32>,
    current_exponent: i32,
}

pub(super) struct Normalized {
    /// The rows on one scale, with a total of 1.
    pub mass: Matrix,
    /// Whether the last row has mass, but too little to keep its digits.
    pub top_underflows: bool,
}

impl ScaledRows {
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { mass: Matrix::zeros(rows, columns), exponents: vec![0; rows], current_exponent: 0 }
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        self.mass.row_mut(row)
    }

    /// Fixes the exponent of `row`. If the row had to be rescaled, returns the factor, which the caller must apply to
    /// everything that later rows will be built from.
    pub fn finish_row(&mut self, row: usize) -> Option<f64> {
        let total = sum(self.mass.row(row));
        let mut rescaled_by = None;
        if total >= f64::MIN_POSITIVE && !UNSCALED_SUMS.contains(&total) {
            let shift = total.log2().min(LARGEST_SHIFT) as i32;
            let factor = 2_f64.powi(-shift);
            scale(self.mass.row_mut(row), factor);
            self.current_exponent += shift;
            rescaled_by = Some(factor);
        }
        self.exponents[row] = self.current_exponent;
        rescaled_by
    }

    pub fn normalized(mut self) -> Normalized {
        let top = self.mass.rows() - 1;
        let top_is_reached = sum(self.mass.row(top)) > 0.0;
        let largest = self.exponents.iter().copied().max().unwrap_or(0);
        for (row, exponent) in self.exponents.into_iter().enumerate() {
            if exponent < largest {
                // The power is applied in two halves, since the whole can underflow where the product does not.
                let shift = (exponent - largest).max(LOWEST_EXPONENT);
                scale(self.mass.row_mut(row), 2_f64.powi(shift / 2));
                scale(self.mass.row_mut(row), 2_f64.powi(shift - shift / 2));
            }
        }
        normalize(self.mass.entries_mut());
        flush(self.mass.entries_mut());
        let top_underflows = top_is_reached && sum(self.mass.row(top)) < SMALLEST_ACCURATE_SUM;
        Normalized { mass: self.mass, top_underflows }
    }
}
