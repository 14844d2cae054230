//! A chart as plain data.

use serde::Deserialize;

#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct Chart {
    pub title: String,
    /// Paragraphs under an exported chart that state its scenario.
    pub caption: Vec<String>,
    /// The link that opens the chart again. It goes into an SVG's metadata, and is never drawn.
    pub link: String,
    /// This goes into an SVG's metadata and a table's caption, and is never drawn.
    pub scenario_json: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Shows the series as the rows of a heat map instead: each at its `row` on the y axis, coloured by its values.
    pub heat: Option<Axis>,
    pub guides: Vec<Guide>,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct Axis {
    pub title: String,
    pub log: bool,
    /// Ticks stand on whole numbers only.
    pub whole: bool,
    /// What the values 1, 2, 3 and so on are called, on an axis of named states.
    pub names: Vec<String>,
    /// Locks the axis. Otherwise it fits the data.
    pub range: Option<[f64; 2]>,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct Series {
    pub label: String,
    /// Picks both the colour and the mark.
    pub color: usize,
    pub style: Style,
    pub x: Vec<f64>,
    /// `None` is a gap.
    pub y: Vec<Option<f64>>,
    /// An interval for each point, or none at all.
    pub band: Vec<Option<[f64; 2]>>,
    /// In a heat map, the y value of this series.
    pub row: f64,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
pub enum Style {
    /// Probabilities of whole values: bars where they fit, else a line.
    Mass,
    #[default]
    Line,
    /// A line without marks, for a path that moves.
    Trace,
    /// Open marks with their intervals, for simulated values.
    Points,
    /// Open marks under a label of their own, for values that are not simulated.
    Marks,
}

impl Style {
    pub(super) fn is_open_marks(self) -> bool {
        matches!(self, Self::Points | Self::Marks)
    }
}

/// A dashed line across the chart.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct Guide {
    pub label: String,
    pub vertical: bool,
    pub at: f64,
}

impl Axis {
    /// The name of the state at `value`.
    pub(super) fn name_at(&self, value: f64) -> Option<&String> {
        self.names.get((value as usize).checked_sub(1)?).filter(|_| value.fract() == 0.0)
    }

    /// The unit at the end of the title, such as " (ms)", or nothing.
    pub(super) fn unit_suffix(&self) -> &str {
        self.title.rfind(" (").filter(|_| self.title.ends_with(')')).map_or("", |start| &self.title[start..])
    }
}

impl Series {
    /// The x and y of each point that is not a gap.
    pub(super) fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        self.x.iter().zip(&self.y).filter_map(|(&x, &y)| Some((x, y?)))
    }
}
