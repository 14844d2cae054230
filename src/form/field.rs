//! What a field is called, what it means and what it accepts.

use super::quantity::Dimension;
use crate::text::short;
use serde::{Serialize, Serializer};
use serde_json::Value;

/// The unit of a field or a measure. The page turns the units of time into seconds when a scenario has `units`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    None,
    Slots,
    SlotsSquared,
    Time,
    TimeSquared,
    PerSlot,
    PerTime,
    Other(&'static str),
}

impl Unit {
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Slots => "slots",
            Self::SlotsSquared => "slots²",
            Self::Time => "time units",
            Self::TimeSquared => "time units²",
            Self::PerSlot => "per slot",
            Self::PerTime => "per time unit",
            Self::Other(name) => name,
        }
    }
}

impl From<Unit> for Dimension {
    fn from(unit: Unit) -> Self {
        match unit {
            Unit::Slots | Unit::Time => Self::Time,
            Unit::PerSlot | Unit::PerTime => Self::Rate,
            Unit::Other(_) => Self::Room,
            Unit::None | Unit::SlotsSquared | Unit::TimeSquared => Self::Plain,
        }
    }
}

impl Serialize for Unit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// The numbers a field accepts, and the part of them that its slider covers.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Number {
    pub min: f64,
    pub max: f64,
    pub whole: bool,
    /// The slider's lowest and highest value.
    pub slider: Option<[f64; 2]>,
    /// The slider is logarithmic.
    pub log: bool,
}

impl Number {
    pub const PROBABILITY: Self = Self::real(0.0, 1.0);
    /// A rate or a time that cannot be zero.
    pub const POSITIVE: Self = Self::real(1e-15, 1e15);

    pub const SIGNED: Self = Self::real(-1e15, 1e15);

    pub const fn real(min: f64, max: f64) -> Self {
        Self { min, max, whole: false, slider: None, log: false }
    }

    pub const fn whole(min: usize, max: usize) -> Self {
        Self { whole: true, ..Self::real(min as f64, max as f64) }
    }

    pub const fn slider(self, low: f64, high: f64) -> Self {
        Self { slider: Some([low, high]), ..self }
    }

    pub const fn log_slider(self, low: f64, high: f64) -> Self {
        Self { log: true, ..self.slider(low, high) }
    }

    pub fn accepts(&self, value: f64) -> bool {
        (self.min..=self.max).contains(&value) && (!self.whole || value.fract() == 0.0)
    }

    /// The range in words, for a message.
    pub fn allowed(&self) -> String {
        format!("a {}number from {} to {}", if self.whole { "whole " } else { "" }, short(self.min), short(self.max))
    }
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Kind {
    Number(Number),
    /// A list of numbers, not empty.
    Numbers(Number),
    /// A square matrix, as a list of rows.
    Matrix(Number),
    /// A probability mass function on the whole numbers from 1 to `largest`: `{"1": 0.5, "4": 0.5}`.
    Pmf {
        largest: usize,
    },
    /// A discrete distribution of a time: `{"0.5": 0.9, "12": 0.1}`.
    Times,
    /// A name of at most `longest` characters.
    Text {
        longest: usize,
    },
    /// A list of such names.
    Names {
        longest: usize,
    },
    /// A number, or text that the model reads as an expression.
    Expression,
    /// Numbers under names of the user's choosing.
    Parameters,
    /// Expressions, each under the name of what it sets.
    Assignments,
    /// One of several words. Each option is the word in a scenario, and then its label on the form.
    Choice {
        options: Vec<(&'static str, &'static str)>,
    },
    Group {
        fields: Vec<Field>,
    },
    /// A list of groups, not empty.
    List {
        /// What one item is called, such as "Event".
        item: &'static str,
        most: usize,
        /// The items stand in series, like hops. An item's `count` repeats it in place, and each copy is numbered.
        is_in_line: bool,
        fields: Vec<Field>,
    },
    /// Alternative ways to give one thing. It has no key: the chosen variant's fields stand in the enclosing object.
    OneOf {
        variants: Vec<Variant>,
    },
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Variant {
    pub label: &'static str,
    pub fields: Vec<Field>,
    /// What the form says on a switch to this variant, if the values of the others cannot all be carried over.
    pub remark: Option<&'static str>,
}

impl Variant {
    pub fn new(label: &'static str, fields: Vec<Field>) -> Self {
        Self { label, fields, remark: None }
    }

    pub fn remark(self, remark: &'static str) -> Self {
        Self { remark: Some(remark), ..self }
    }

    /// A variant that is a single field, under that field's label.
    pub fn of(field: Field) -> Self {
        Self::new(field.label, vec![field])
    }
}

/// Ties a field's size to a list elsewhere in the scenario. A vector then has an entry for each item of that list, and a
/// matrix has a row and a column, as a routing matrix has for each station.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Along {
    /// The list's JSON pointer.
    pub list: &'static str,
    /// The entry that a new item gets.
    pub fill: f64,
    /// A single number may stand for all entries.
    pub allows_one: bool,
}

/// A rate's box may hold the reciprocal instead, such as the mean service time for a service rate.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct MeanTime {
    pub label: &'static str,
    /// The box asks for this time until a rate is typed into it.
    pub is_usual: bool,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Field {
    pub key: &'static str,
    pub label: &'static str,
    pub symbol: &'static str,
    pub unit: Unit,
    /// The units that it can be typed in.
    pub dimension: Dimension,
    pub mean_time: Option<MeanTime>,
    pub help: &'static str,
    /// What leaving the field out means, such as "unlimited". `None` for a required field.
    pub absent: Option<&'static str>,
    /// The value the form starts from when the field appears. Groups and lists take theirs from their fields.
    pub initial: Value,
    /// Shown under "More" on the form.
    pub advanced: bool,
    /// It is a resource, such as a buffer or servers, so sizing looks for the smallest value that meets a target.
    pub resource: bool,
    pub along: Option<Along>,
    /// Its variants are distributions of a time, and the form draws the chosen one.
    pub is_distribution: bool,
    /// It is part of a custom model's rules, which are edited on a tab of their own.
    pub is_rule: bool,
    #[serde(flatten)]
    // Without this, tsify would declare an interface that extends a union, which TypeScript forbids.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Kind"))]
    pub kind: Kind,
}

impl Field {
    pub fn new(key: &'static str, label: &'static str, kind: Kind) -> Self {
        Self {
            key,
            label,
            symbol: "",
            unit: Unit::None,
            dimension: Dimension::Plain,
            mean_time: None,
            help: "",
            absent: None,
            initial: Value::Null,
            advanced: false,
            resource: false,
            along: None,
            is_distribution: false,
            is_rule: false,
            kind,
        }
    }

    pub fn number(key: &'static str, label: &'static str, number: Number, initial: f64) -> Self {
        let dimension = if number.whole { Dimension::Count } else { Dimension::Plain };
        Self { initial: initial.into(), dimension, ..Self::new(key, label, Kind::Number(number)) }
    }

    /// The optional name of an item of a list.
    pub fn name() -> Self {
        Self::new("name", "Name", Kind::Text { longest: 40 }).optional("none")
    }

    pub fn group(key: &'static str, label: &'static str, fields: Vec<Field>) -> Self {
        Self::new(key, label, Kind::Group { fields })
    }

    pub fn one_of(label: &'static str, variants: Vec<Variant>) -> Self {
        Self::new("", label, Kind::OneOf { variants })
    }

    pub fn symbol(self, symbol: &'static str) -> Self {
        Self { symbol, ..self }
    }

    pub fn unit(self, unit: Unit) -> Self {
        Self { unit, dimension: unit.into(), ..self }
    }

    /// Sets the dimension where the unit does not imply it. Call it after [`Field::unit`], which resets it.
    pub fn dimension(self, dimension: Dimension) -> Self {
        Self { dimension, ..self }
    }

    /// Names a rate's box for when a time has been typed into it.
    pub fn or_as_time(self, label: &'static str) -> Self {
        Self { mean_time: Some(MeanTime { label, is_usual: false }), ..self }
    }

    /// Makes a rate's box ask for the mean time. The scenario still holds the rate.
    pub fn asked_as_time(self, label: &'static str) -> Self {
        Self { mean_time: Some(MeanTime { label, is_usual: true }), ..self }
    }

    pub fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub fn optional(self, absent: &'static str) -> Self {
        Self { absent: Some(absent), ..self }
    }

    pub fn advanced(self) -> Self {
        Self { advanced: true, ..self }
    }

    pub fn resource(self) -> Self {
        Self { resource: true, ..self }
    }

    /// Sets the starting value from JSON text written in the source.
    pub fn initial(self, json: &str) -> Self {
        Self { initial: serde_json::from_str(json).expect("initial values are valid JSON"), ..self }
    }
}
