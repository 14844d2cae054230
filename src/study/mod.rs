//! Questions that take many solves or a long look: sweeps, sizing and watching.

pub mod fitting;
pub mod handover;
pub mod replay;
pub mod size;
pub mod sweep;
pub mod watch;

use crate::error::{Error, Result};
use crate::queue::{Detail, Measure};
use crate::scenario::{Draft, Scenario};
use crate::text::{excerpt, nearest};
use serde_json::Value;

/// `scenario` with the number at `pointer` set, even if it was left out, and those at `followers` scaled with it.
fn with_number(scenario: impl Into<Draft>, pointer: &str, value: f64, followers: &[String]) -> Draft {
    let mut draft = scenario.into();
    draft.set_in_proportion(pointer, value, followers);
    draft
}

/// The description of the measure called `name`, and how much must be solved to get it.
pub fn find_measure<'a>(scenario: &'a Scenario, name: &str) -> Result<(&'a Measure, Detail)> {
    let measures = &scenario.description.measures;
    let found = measures.iter().find(|measure| measure.name == name).ok_or_else(|| {
        let names: Vec<&str> = measures.iter().map(|measure| measure.name.as_str()).collect();
        let guess = nearest(name, names.iter().copied()).unwrap_or_default();
        Error::at(
            "measure",
            format!(
                "is \"{}\", which this model lacks. Did you mean \"{guess}\"? It has {}",
                excerpt(name),
                names.join(", ")
            ),
        )
    })?;
    Ok((found, if found.needs_distributions { Detail::Full } else { Detail::Measures }))
}

/// Refuses a measure that needs a field which is neither set nor among those `varied`.
fn check_given(scenario: &Scenario, measure: &Measure, varied: &[&str]) -> Result<()> {
    let is_missing = |field: &&str| !varied.contains(field) && scenario.value.pointer(field).is_none_or(Value::is_null);
    let Some(pointer) = measure.given.map(|given| given.field).filter(is_missing) else { return Ok(()) };
    let (needs, label) = (measure.label.to_lowercase(), scenario.number_field(pointer)?.0.label);
    Err(Error::at(pointer, format!("is missing. Set \"{label}\" to get the {needs}")))
}
