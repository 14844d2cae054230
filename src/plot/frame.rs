//! The size of a drawing, and the part of it that holds the data.

use super::axis::Scale;
use serde::{Deserialize, Serialize};

pub type Point = (f64, f64);

/// Sizes are in device pixels.
#[derive(Debug, Clone, Copy, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Look {
    pub width: u32,
    pub height: u32,
    pub font: f64,
    pub dark: bool,
    /// Data only, for a thumbnail.
    #[serde(default)]
    pub bare: bool,
}

impl Look {
    /// Four times the size at which an SVG is shown, since plotters rounds to whole pixels.
    pub const PRINT: Self = Self { width: 3840, height: 2400, font: 76.0, dark: false, bare: false };
}

/// Where the data is drawn. The page uses it to find the point under the pointer, and to lock the axes.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    pub x: Scale,
    pub y: Scale,
}

impl Frame {
    /// The pixel at the given shares of the width and the height, from the bottom left.
    pub fn pixel(&self, (x, y): Point) -> Point {
        (self.left + x * (self.right - self.left), self.bottom - y * (self.bottom - self.top))
    }
}
