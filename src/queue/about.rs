//! A model's `about.json`: its title, presets and prose.

use crate::scenario::trace_use::TraceUse;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct About {
    pub title: String,
    /// Its place in the catalogue, which follows a course.
    pub rank: u8,
    pub summary: String,
    /// The book or paper that the model comes from.
    pub source: String,
    /// How a fitted trace goes into this model, if it can take one.
    pub trace: Option<TraceUse>,
    pub presets: Vec<Preset>,
    pub assumptions: Vec<String>,
    /// What happens in a slot or at an event, in order.
    pub events: Vec<String>,
    pub formulas: Vec<Formula>,
    /// Each term with its meaning.
    pub glossary: Vec<(String, String)>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct Preset {
    pub title: String,
    /// One line for the catalogue, with the other names that people search for.
    pub summary: String,
    /// Everyday words that should find it first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub keywords: Option<String>,
    /// The scenario's fields, without `version` and `model`.
    pub scenario: Value,
    /// By JSON pointer, the unit in which to show a field.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub typed_in: Option<BTreeMap<String, String>>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct Formula {
    pub label: String,
    /// The formula in a subset of TeX, in which `@(name)` stands for the current value of that number.
    pub math: String,
    /// The name of a number without which the formula does not apply.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub needs: Option<String>,
}
