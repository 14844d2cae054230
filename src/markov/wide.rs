//! Extended-range floating point: non-negative numbers with the precision of an `f64` and a separate exponent.
//!
//! The value is `mantissa * BASE^exponent`. Normalizing constants and unnormalized probabilities need this range.

use std::iter::Sum;
use std::ops::{Add, Div, Mul};

/// 2^256, the base of the exponent, and its square root.
/// They are written as bits: the biased exponent, shifted past the 52 bits of the fraction.
const BASE: f64 = f64::from_bits((1023 + 256) << 52);
const SQRT_BASE: f64 = f64::from_bits((1023 + 128) << 52);

#[derive(Debug, Clone, Copy)]
pub struct Wide {
    /// Within a factor `SQRT_BASE` of 1, so that most sums are between equal exponents.
    mantissa: f64,
    exponent: i32,
}

impl Wide {
    /// Its exponent is below any other, yet far enough from `i32::MIN` that sums of exponents do not overflow.
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: i32::MIN / 4 };
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    #[inline]
    fn new(mantissa: f64, exponent: i32) -> Self {
        if (1.0 / SQRT_BASE..SQRT_BASE).contains(&mantissa) {
            Self { mantissa, exponent }
        } else {
            Self::renormalized(mantissa, exponent)
        }
    }

    #[cold]
    fn renormalized(mantissa: f64, exponent: i32) -> Self {
        match mantissa {
            0.0 => Self::ZERO,
            _ if !mantissa.is_finite() => Self { mantissa, exponent },
            _ if mantissa > 1.0 => Self::new(mantissa / BASE, exponent + 1),
            _ => Self::new(mantissa * BASE, exponent - 1),
        }
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        if (other.exponent, other.mantissa) > (self.exponent, self.mantissa) { other } else { self }
    }

    /// `self / other` as an ordinary number.
    pub fn over(self, other: Self) -> f64 {
        // Beyond six powers of the base, the ratio is 0 or infinite in any case.
        let shift = (self.exponent - other.exponent).clamp(-6, 6);
        if shift == 0 {
            return self.mantissa / other.mantissa;
        }
        // The power is applied in two halves, since the whole can be out of range where the ratio is not.
        self.mantissa / other.mantissa * BASE.powi(shift / 2) * BASE.powi(shift - shift / 2)
    }
}

impl From<f64> for Wide {
    fn from(value: f64) -> Self {
        Self::new(value, 0)
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        match self.exponent - other.exponent {
            0 => Self::new(self.mantissa + other.mantissa, self.exponent),
            1 => Self::new(self.mantissa + other.mantissa / BASE, self.exponent),
            -1 => Self::new(self.mantissa / BASE + other.mantissa, other.exponent),
            // The smaller term is below the rounding of the larger.
            2.. => self,
            _ => other,
        }
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div<f64> for Wide {
    type Output = Self;

    fn div(self, divisor: f64) -> Self {
        Self::new(self.mantissa / divisor, self.exponent)
    }
}

impl Sum for Wide {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.reduce(Add::add).unwrap_or(Self::ZERO)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_terms_of_e_to_the_5000_sum_to_twice_their_lower_half() {
        let mut terms = vec![Wide::ONE];
        for n in 1..19_999 {
            terms.push(terms[n - 1] * 5000.0.into() / n as f64);
        }
        let all: Wide = terms.iter().copied().sum();
        let lower: Wide = terms[..5000].iter().copied().sum();
        // By Ramanujan's formula, the terms below the middle one and about a third of that one make half of the sum.
        assert!((lower.over(all) + terms[5000].over(all) / 3.0 - 0.5).abs() < 1e-7);
        assert_eq!([Wide::ZERO.over(all), terms[0].over(all), (Wide::ZERO + all).over(all)], [0.0, 0.0, 1.0]);
    }
}
