//! Four numbers that are worked on together.
//!
//! WebAssembly is built for size, which turns the vectorizer off, so there they are two explicit `f64x2` values.
//! Natively they are an array that the compiler vectorizes. Neither needs `unsafe`, and both round alike.

#[cfg(target_feature = "simd128")]
use core::arch::wasm32::{f64x2, f64x2_add, f64x2_extract_lane, f64x2_mul, v128};

#[cfg(target_feature = "simd128")]
#[derive(Clone, Copy)]
pub struct Quad(v128, v128);

#[cfg(target_feature = "simd128")]
impl Quad {
    #[inline(always)]
    pub fn new(values: &[f64; 4]) -> Self {
        Self(f64x2(values[0], values[1]), f64x2(values[2], values[3]))
    }

    #[inline(always)]
    pub fn values(self) -> [f64; 4] {
        let (low, high) = (self.0, self.1);
        [
            f64x2_extract_lane::<0>(low),
            f64x2_extract_lane::<1>(low),
            f64x2_extract_lane::<0>(high),
            f64x2_extract_lane::<1>(high),
        ]
    }

    /// `self + a * b`, lane by lane.
    #[inline(always)]
    pub fn plus_product(self, a: Self, b: Self) -> Self {
        Self(f64x2_add(self.0, f64x2_mul(a.0, b.0)), f64x2_add(self.1, f64x2_mul(a.1, b.1)))
    }
}

#[cfg(not(target_feature = "simd128"))]
#[derive(Clone, Copy)]
pub struct Quad([f64; 4]);

#[cfg(not(target_feature = "simd128"))]
impl Quad {
    #[inline(always)]
    pub fn new(values: &[f64; 4]) -> Self {
        Self(*values)
    }

    #[inline(always)]
    pub fn values(self) -> [f64; 4] {
        self.0
    }

    /// `self + a * b`, lane by lane.
    #[inline(always)]
    pub fn plus_product(self, a: Self, b: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] + a.0[lane] * b.0[lane]))
    }
}

impl Quad {
    #[inline(always)]
    pub fn all(value: f64) -> Self {
        Self::new(&[value, value, value, value])
    }

    /// `self + factor * values`.
    #[inline(always)]
    pub fn plus(self, factor: f64, values: &[f64; 4]) -> Self {
        self.plus_product(Self::all(factor), Self::new(values))
    }
}
