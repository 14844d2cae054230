//! A chart as plain data, drawn by plotters on any backend, and the same data as a table.

// Each module uses only those above it.
mod chart;

mod axis;

mod frame;

mod liang_barsky;
mod pen;

mod heat;
mod prose;
mod series;

mod legend;
mod ranges;

mod draw;

mod latex;
mod svg;

mod table;

#[cfg(test)]
mod tests;

pub use chart::Chart;
#[cfg(not(target_arch = "wasm32"))]
pub use chart::{Axis, Series, Style};
pub use draw::draw;
pub use frame::{Frame, Look};
pub use svg::svg;
pub use table::Table;
