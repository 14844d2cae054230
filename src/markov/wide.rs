//! Numbers that are not negative, with the digits of an `f64` and an exponent that cannot run out.

use std::iter::Sum;
use std::ops::{Add, Div, Mul};

/// 2^256, the base of the exponent, and its square root.
const BASE: f64 = f64::from_bits((1023 + 256) << 52);
const ROOT: f64 = f64::from_bits((1023 + 128) << 52);

#[derive(Debug, Clone, Copy)]
pub struct Wide {
    /// Within a factor `ROOT` of 1, so that most sums are between equal exponents.
    digits: f64,
    exponent: i32,
}

impl Wide {
    pub const ZERO: Self = Self { digits: 0.0, exponent: i32::MIN / 4 };
    pub const ONE: Self = Self { digits: 1.0, exponent: 0 };

    #[inline]
    fn new(digits: f64, exponent: i32) -> Self {
        if (1.0 / ROOT..ROOT).contains(&digits) { Self { digits, exponent } } else { Self::shifted(digits, exponent) }
    }

    #[cold]
    fn shifted(digits: f64, exponent: i32) -> Self {
        match digits {
            0.0 => Self::ZERO,
            _ if !digits.is_finite() => Self { digits, exponent },
            _ if digits > 1.0 => Self::new(digits / BASE, exponent + 1),
            _ => Self::new(digits * BASE, exponent - 1),
        }
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        if (other.exponent, other.digits) > (self.exponent, self.digits) { other } else { self }
    }

    /// `self / other` as an ordinary number.
    pub fn over(self, other: Self) -> f64 {
        let shift = (self.exponent - other.exponent).clamp(-6, 6);
        if shift == 0 {
            return self.digits / other.digits;
        }
        self.digits / other.digits * BASE.powi(shift / 2) * BASE.powi(shift - shift / 2)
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
            0 => Self::new(self.digits + other.digits, self.exponent),
            1 => Self::new(self.digits + other.digits / BASE, self.exponent),
            -1 => Self::new(self.digits / BASE + other.digits, other.exponent),
            2.. => self,
            _ => other,
        }
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.digits * other.digits, self.exponent + other.exponent)
    }
}

impl Div<f64> for Wide {
    type Output = Self;

    fn div(self, divisor: f64) -> Self {
        Self::new(self.digits / divisor, self.exponent)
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
        let terms: Vec<Wide> = (1..20_000)
            .scan(Wide::ONE, |term, n| Some(std::mem::replace(term, *term * 5000.0.into() / f64::from(n))))
            .collect();
        let [all, lower]: [Wide; 2] = [&terms[..], &terms[..5000]].map(|terms| terms.iter().copied().sum());
        // Ramanujan: the lower half and a third of the middle term.
        assert!((lower.over(all) + terms[5000].over(all) / 3.0 - 0.5).abs() < 1e-7);
        assert_eq!([Wide::ZERO.over(all), terms[0].over(all), (Wide::ZERO + all).over(all)], [0.0, 0.0, 1.0]);
    }
}
