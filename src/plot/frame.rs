//! The size of a drawing, and the part of it that holds the data.

use super::axis::Scale;
use serde::{Deserialize, Serialize};

/// Either a pixel, from the top left, or a position in the frame as shares of its width and height, from the bottom left.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

/// The size and the theme of a drawing. Sizes are in device pixels.
#[derive(Debug, Clone, Copy, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Look {
    pub width: u32,
    pub height: u32,
    pub font: f64,
    pub dark: bool,
    /// Whether to draw only the data, as for a thumbnail.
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
    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    /// The position of a data point in the frame, unless an axis cannot show it.
    pub fn position(&self, x: f64, y: f64) -> Option<Point> {
        Some(point(self.x.position(x)?, self.y.position(y)?))
    }

    /// The pixel at a position in the frame.
    pub fn pixel(&self, position: Point) -> Point {
        point(self.left + position.x * self.width(), self.bottom - position.y * self.height())
    }
}
