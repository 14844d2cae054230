//! Questions that take many solves or a long look: sweeps, sizing, watching, and fitting and replaying traces.

pub mod fitting;
pub mod handover;
pub mod replay;
pub mod size;
pub mod sweep;
pub mod watch;

use crate::error::{Error, Result};
use crate::queue::Measure;
use crate::scenario::{Draft, Scenario};
use crate::text::{excerpt, nearest};
use serde_json::Value;

/// `scenario` with the number at `pointer` set, even if it was left out, and those at `followers` scaled with it.
fn with_number(scenario: impl Into<Draft>, pointer: &str, value: f64, followers: &[String]) -> Draft {
    let mut draft = scenario.into();
    draft.set_in_proportion(pointer, value, followers);
    draft
}

/// The description of the measure called `name`.
pub fn find_measure<'a>(scenario: &'a Scenario, name: &str) -> Result<&'a Measure> {
    let measures = &scenario.description.measures;
    measures.iter().find(|measure| measure.name == name).ok_or_else(|| {
        let names: Vec<&str> = measures.iter().map(|measure| measure.name.as_str()).collect();
        let guess = nearest(name, names.iter().copied()).unwrap_or_default();
        let name = excerpt(name);
        let names = names.join(", ");
        Error::at("measure", format!("is \"{name}\", which this model lacks. Did you mean \"{guess}\"? It has {names}"))
    })
}

/// Refuses a measure that needs a field which is neither set nor among those `varied`.
fn check_given(scenario: &Scenario, measure: &Measure, varied: &[&str]) -> Result<()> {
    let is_missing = |field: &&str| !varied.contains(field) && scenario.value.pointer(field).is_none_or(Value::is_null);
    let Some(pointer) = measure.given.map(|given| given.field).filter(is_missing) else { return Ok(()) };
    let field_label = scenario.number_field(pointer)?.field.label;
    let measure_label = measure.label.to_lowercase();
    Err(Error::at(pointer, format!("is missing. Set \"{field_label}\" to get the {measure_label}")))
}
