//! Rows of mass, each with its own power of two, so that neither overload nor a deep tail leaves the range of `f64`.

use super::Matrix;
use super::vector::{SMALLEST, flush, normalize, scale, sum};

pub(super) struct ScaledRows {
    mass: Matrix,
    exponents: Vec<i32>,
    exponent: i32,
}

impl ScaledRows {
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { mass: Matrix::zeros(rows, columns), exponents: vec![0; rows], exponent: 0 }
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        self.mass.row_mut(row)
    }

    /// Finishes `row`. If that changes the scale, returns the factor for everything that later rows will be built from.
    pub fn settle(&mut self, row: usize) -> Option<f64> {
        let total = sum(self.mass.row(row));
        let shift =
            (total >= f64::MIN_POSITIVE && !(1e-6..1e6).contains(&total)).then(|| total.log2().min(1020.0) as i32);
        self.exponent += shift.unwrap_or(0);
        self.exponents[row] = self.exponent;
        shift.map(|shift| 2_f64.powi(-shift)).inspect(|&factor| scale(self.mass.row_mut(row), factor))
    }

    /// The mass on one scale with a sum of 1, and whether the last row is reached but too small to keep its digits.
    pub fn normalized(mut self) -> (Matrix, bool) {
        let last = self.mass.rows() - 1;
        let last_is_reached = sum(self.mass.row(last)) > 0.0;
        let largest = self.exponents.iter().copied().max().unwrap_or(0);
        for (row, exponent) in self.exponents.into_iter().enumerate().filter(|&(_, exponent)| exponent < largest) {
            // In two halves, since the whole power can underflow where the product does not.
            let drop = (exponent - largest).max(-2000);
            scale(self.mass.row_mut(row), 2_f64.powi(drop / 2));
            scale(self.mass.row_mut(row), 2_f64.powi(drop - drop / 2));
        }
        normalize(self.mass.entries_mut());
        flush(self.mass.entries_mut());
        let underflows = last_is_reached && sum(self.mass.row(last)) < SMALLEST * 1e10;
        (self.mass, underflows)
    }
}
