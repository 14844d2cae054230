//! What a model says about itself. Forms, sweep menus, tables, charts and exports are all made from this.

use crate::form::{Field, Unit};
use crate::queue::{Detail, names};
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Description {
    pub fields: Vec<Field>,
    pub measures: Vec<Measure>,
    pub plots: Vec<Plot>,
    /// [`Unit::Slots`] or [`Unit::Time`].
    pub time: Unit,
    /// The name of the distribution that the Watch tab builds up and the transient follows. In most models it is that
    /// of the number in the system.
    pub occupancy: &'static str,
    pub has_transient: bool,
    /// The folder's `about.json`: title, presets, assumptions, order of events, formulas and glossary.
    #[serde(skip)]
    pub about: &'static str,
}

/// Results that depend on the scenario. They join those of its model's [`Description`].
#[derive(Debug, Clone, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Results {
    pub measures: Vec<Measure>,
    pub plots: Vec<Plot>,
    /// By JSON pointer, the range, the slider and the unit of each parameter that the user has named.
    pub parameters: BTreeMap<String, Field>,
    /// By the JSON pointer of a list, the names that an item's name gives rise to, with `{}` in its place.
    pub derived_names: BTreeMap<&'static str, Vec<&'static str>>,
    /// If set, this and `occupancy` replace those of the description.
    pub time: Option<Unit>,
    pub occupancy: Option<String>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Measure {
    pub name: String,
    pub label: String,
    pub symbol: &'static str,
    pub unit: Unit,
    pub help: &'static str,
    /// A probability or a share, from 0 to 1.
    pub is_share: bool,
    /// A target for it is a floor, not a ceiling.
    pub higher_is_better: bool,
    pub given: Option<Given>,
    /// It describes a network's busiest station, whose name is shown with it.
    pub is_of_bottleneck: bool,
    /// A probability that spans many powers of ten.
    pub log: bool,
    /// Left out when only measures are asked for.
    pub needs_distributions: bool,
}

/// An optional field without which a measure does not exist.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Given {
    /// Its JSON pointer.
    pub field: &'static str,
    /// The measure's label, with `{}` for the field's value.
    pub label: &'static str,
}

pub struct Percentile {
    /// The end of the measure's name, as in `wait_p99`.
    pub suffix: &'static str,
    pub label: &'static str,
    pub probability: f64,
}

/// The percentiles that are reported for every wait and delay.
pub const PERCENTILES: [Percentile; 4] = [
    Percentile { suffix: "median", label: "median", probability: 0.5 },
    Percentile { suffix: "p90", label: "90th percentile", probability: 0.9 },
    Percentile { suffix: "p99", label: "99th percentile", probability: 0.99 },
    Percentile { suffix: "p999", label: "99.9th percentile", probability: 0.999 },
];

impl Measure {
    pub fn new(name: &str, label: &str, symbol: &'static str, unit: Unit, help: &'static str) -> Self {
        Self {
            name: name.into(),
            label: label.into(),
            symbol,
            unit,
            help,
            is_share: false,
            higher_is_better: false,
            given: None,
            is_of_bottleneck: false,
            log: false,
            needs_distributions: false,
        }
    }

    /// How much must be solved to get this measure.
    pub fn detail(&self) -> Detail {
        if self.needs_distributions { Detail::Full } else { Detail::Measures }
    }

    /// A probability or a share, from 0 to 1.
    pub fn share(name: &str, label: &str, symbol: &'static str, help: &'static str) -> Self {
        Self { is_share: true, ..Self::new(name, label, symbol, Unit::None, help) }
    }

    /// A probability to be read on a log axis.
    pub fn rare(name: &str, label: &str, symbol: &'static str, help: &'static str) -> Self {
        Self { log: true, ..Self::share(name, label, symbol, help) }
    }

    /// This measure for one of several hops, classes or stations: `hop_1_loss`, labelled "Hop 1: loss".
    pub fn of_item(&self, kind: &str, index: usize, title: &str) -> Self {
        Self { name: item_name(kind, index, &self.name), label: format!("{title}: {}", self.label), ..self.clone() }
    }

    pub fn utilization() -> Self {
        Self::share(names::UTILIZATION, "Utilization", "U", "The share of time that each server is busy, on average.")
    }

    pub fn wait_probability(help: &'static str) -> Self {
        Self::rare(names::WAIT_PROBABILITY, "Chance of waiting", "P(wait)", help)
    }

    pub fn empty_probability(help: &'static str) -> Self {
        Self::share(names::EMPTY_PROBABILITY, "Chance of an empty system", "P₀", help)
    }

    /// The variance and percentiles of the wait or delay called `name`.
    pub fn spread(name: &str, label: &str, unit: Unit) -> Vec<Self> {
        let squared = if unit == Unit::Slots { Unit::SlotsSquared } else { Unit::TimeSquared };
        let measure = |suffix: &str, words: &str, unit, help| Self {
            needs_distributions: true,
            ..Self::new(&format!("{name}_{suffix}"), &format!("{label}, {words}"), "", unit, help)
        };
        let percentiles = PERCENTILES.map(|Percentile { suffix, label, .. }| {
            measure(suffix, label, unit, "The least time that this share of those accepted does not exceed.")
        });
        let variance = measure("variance", "variance", squared, "Over those accepted.");
        [variance].into_iter().chain(percentiles).collect()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
pub enum PlotKind {
    /// Probabilities of whole values.
    Mass,
    /// A line through the values.
    Curve,
    /// The utilization of each station, drawn into the outline's diagram.
    Diagram,
    /// The state-transition diagram of the result's chain.
    States,
    /// The joint distribution of the chain's first two variables, as a heat map.
    Heat,
}

/// A table of measures that stands beside a chart.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Beside {
    /// The headings. The first stands above the rows' titles.
    pub columns: Vec<&'static str>,
    /// Each row's title, and the names of its measures.
    pub rows: Vec<(String, Vec<String>)>,
}

impl Beside {
    /// A row for each of `titles`, and a column for each measure's name and label. See [`Measure::of_item`].
    pub fn of_items(kind: &'static str, titles: &[&str], measures: &[(&str, &'static str)]) -> Self {
        let prefix = kind.to_lowercase();
        let names = |index| measures.iter().map(|(name, _)| item_name(&prefix, index, name)).collect();
        // The chart beside the table shows only the items' numbers, so each title needs its number.
        let numbered = |index: usize, title: &str| {
            if title.starts_with(kind) { title.into() } else { format!("{}. {title}", index + 1) }
        };
        Self {
            columns: std::iter::once(kind).chain(measures.iter().map(|&(_, label)| label)).collect(),
            rows: titles.iter().enumerate().map(|(index, title)| (numbered(index, title), names(index))).collect(),
        }
    }
}

/// The name of a result for one of several hops, classes or stations, such as `hop_1_loss`.
pub fn item_name(kind: &str, index: usize, what: &str) -> String {
    format!("{kind}_{}_{what}", index + 1)
}

/// A chart of a result's distributions or series.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Plot {
    pub title: String,
    pub kind: PlotKind,
    pub x_label: String,
    /// The x of the first entry, where no series holds them.
    pub x_from: f64,
    /// What the entries are called, if they are states that have names instead of values.
    pub x_names: Vec<String>,
    pub x_unit: Unit,
    /// The series that holds the x values, if they are not 0, 1, 2 and so on.
    pub x_series: Option<&'static str>,
    pub x_is_whole: bool,
    pub x_log: bool,
    pub y_label: &'static str,
    pub y_unit: Unit,
    pub log: bool,
    /// The name in the result and the label of each curve. The first name also names the plot.
    pub curves: Vec<(String, String)>,
    pub beside: Option<Beside>,
    /// Where on the x axis the scenario itself stands.
    pub present: Option<f64>,
}

impl Plot {
    /// A plot of probability mass functions. Each of `curves` is a name in the result and a label.
    pub fn mass(title: &str, x_label: &str, x_unit: Unit, curves: &[(&str, &str)]) -> Self {
        Self {
            title: title.into(),
            kind: PlotKind::Mass,
            x_label: x_label.into(),
            x_from: 0.0,
            x_names: Vec::new(),
            x_unit,
            x_series: None,
            x_is_whole: true,
            x_log: false,
            beside: None,
            present: None,
            y_label: "Probability",
            y_unit: Unit::None,
            log: false,
            curves: curves.iter().map(|&(name, label)| (name.into(), label.into())).collect(),
        }
    }

    /// Values for each hop or station, whose numbers are the series `numbers`.
    pub fn by_item(title: &str, x_label: &'static str, numbers: &'static str, curves: &[(&str, &str)]) -> Self {
        Self { x_series: Some(numbers), ..Self::mass(title, x_label, Unit::None, curves) }
    }

    /// The name of the first curve, by which views and the command line choose this plot.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn name(&self) -> &str {
        let (name, _label) = &self.curves[0];
        name
    }

    pub fn curve(self, y_label: &'static str) -> Self {
        Self { kind: PlotKind::Curve, y_label, ..self }
    }

    pub fn log(self) -> Self {
        Self { log: true, ..self }
    }
}
