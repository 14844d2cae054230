//! A SIMD vector of four `f64` lanes.
//!
//! WebAssembly is built for size, which turns the vectorizer off, so there it is two explicit `f64x2` values.
//! Natively it is an array that the compiler vectorizes. Neither needs `unsafe`, and both round alike.

use super::vector::SMALLEST;
#[cfg(target_feature = "simd128")]
use core::arch::wasm32::*;

#[cfg(target_feature = "simd128")]
#[derive(Clone, Copy)]
pub struct Quad(v128, v128);

#[cfg(not(target_feature = "simd128"))]
#[derive(Clone, Copy)]
pub struct Quad([f64; 4]);

/// Defines a binary method that works lane by lane, from one expression on `f64x2` values and one on `f64` values.
macro_rules! by_lane {
    ($visible:vis $name:ident, |$a:ident, $b:ident| $wasm:expr, $native:expr) => {
        #[inline(always)]
        $visible fn $name(self, other: Self) -> Self {
            #[cfg(target_feature = "simd128")]
            return Self(
                {
                    let $a = self.0;
                    let $b = other.0;
                    $wasm
                },
                {
                    let $a = self.1;
                    let $b = other.1;
                    $wasm
                },
            );
            #[cfg(not(target_feature = "simd128"))]
            Self(std::array::from_fn(|lane| {
                let $a = self.0[lane];
                let $b = other.0[lane];
                $native
            }))
        }
    };
}

impl std::ops::Add for Quad {
    type Output = Self;
    by_lane!(add, |a, b| f64x2_add(a, b), a + b);
}

impl std::ops::Sub for Quad {
    type Output = Self;
    by_lane!(sub, |a, b| f64x2_sub(a, b), a - b);
}

impl std::ops::Mul for Quad {
    type Output = Self;
    by_lane!(mul, |a, b| f64x2_mul(a, b), a * b);
}

impl Quad {
    #[inline(always)]
    pub fn new(values: &[f64; 4]) -> Self {
        #[cfg(target_feature = "simd128")]
        return Self(f64x2(values[0], values[1]), f64x2(values[2], values[3]));
        #[cfg(not(target_feature = "simd128"))]
        Self(*values)
    }

    #[inline(always)]
    pub fn values(self) -> [f64; 4] {
        #[cfg(target_feature = "simd128")]
        return [
            f64x2_extract_lane::<0>(self.0),
            f64x2_extract_lane::<1>(self.0),
            f64x2_extract_lane::<0>(self.1),
            f64x2_extract_lane::<1>(self.1),
        ];
        #[cfg(not(target_feature = "simd128"))]
        self.0
    }

    // Sets to zero each lane whose magnitude is below that lane of `other`.
    by_lane!(pub zero_below, |a, b| v128_andnot(a, f64x2_lt(f64x2_abs(a), b)), if a.abs() < b { 0.0 } else { a });

    /// Sets to zero each lane whose magnitude is below [`SMALLEST`].
    #[inline(always)]
    pub fn flushed(self) -> Self {
        self.zero_below(Self::all(SMALLEST))
    }

    /// The same value in every lane.
    #[inline(always)]
    pub fn all(value: f64) -> Self {
        Self::new(&[value, value, value, value])
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d] = self.values();
        (a + b) + (c + d)
    }

    /// `self + factor * values`.
    #[inline(always)]
    pub fn plus(self, factor: f64, values: &[f64; 4]) -> Self {
        self + Self::all(factor) * Self::new(values)
    }

    /// The product of this row vector and the 4 by 4 matrix with the given rows.
    #[inline(always)]
    pub fn vec_mat(self, [a, b, c, d]: [&[f64; 4]; 4]) -> Self {
        let [w, x, y, z] = self.values();
        (Self::all(w) * Self::new(a)).plus(x, b) + (Self::all(y) * Self::new(c)).plus(z, d)
    }
}
