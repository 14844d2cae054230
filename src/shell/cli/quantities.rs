//! Flags that take a value of a field or a measure, in the scenario's own units or in real ones.

use crate::error::{Error, Result};
use crate::form::quantity::{self, Dimension, Outcome, Quantity};
use crate::scenario::{Scenario, units};
use crate::text::excerpt;

/// The value of `text`, which was given for `flag`.
pub fn read(flag: &str, text: &str, dimension: Dimension, scenario: &Scenario) -> Result<f64> {
    // A script's "1.000" is one, with no question asked.
    if let Some(value) = text.parse().ok().filter(|value: &f64| value.is_finite()) {
        return Ok(value);
    }
    let clock = units::clock(scenario.value.clone(), None);
    match quantity::read(text, dimension, &clock).map_err(|error| Error::at(flag, error.message))? {
        Outcome::Read(Quantity { value, adopted: None, assumed, .. }) => {
            super::tables::warn(assumed.map(|note| format!("{note}.")).as_slice());
            Ok(value)
        }
        _ => Err(Error::at(
            flag,
            format!(
                r#"is "{}", which needs the scenario's "units": such as {{"time": "min"}}, or {{"link_rate": 1e9, "packet_bytes": 1500}} for bits and bytes"#,
                excerpt(text)
            ),
        )),
    }
}

/// The same for a flag that may be left out.
pub fn optional(flag: &str, text: Option<&str>, dimension: Dimension, scenario: &Scenario) -> Result<Option<f64>> {
    text.map(|text| read(flag, text, dimension, scenario)).transpose()
}
