//! Flags that take a value of a field or a measure, in the scenario's own units or in real ones.

use crate::error::{Error, Result};
use crate::form::quantity::{self, Clock, Dimension, Outcome, Quantity};
use crate::scenario::clocks::Clocks;
use crate::scenario::{NumberField, Scenario};
use crate::text::{excerpt, short};

/// The value of `text`, which was given for `flag`, for the field at `pointer`.
pub fn of_field(flag: &str, text: &str, pointer: &str, scenario: &Scenario) -> Result<f64> {
    let NumberField { field, range } = scenario.number_field(pointer)?;
    let clocks = Clocks::of(&scenario.value, None);
    let clock = clocks.at(pointer);
    if clock.service_time.is_none() && text.to_lowercase().contains("erl") {
        return Err(Error::at(
            flag,
            "cannot be in erlangs, since these arrivals have no one service time. Give a rate",
        ));
    }
    let exact = read(flag, text, field.dimension, &clock)?;
    let is_link = clocks.links.iter().any(|link| link == pointer);
    // Only a link's speed or a buffer's size that was given in real units is rounded. Anything else must be valid as is.
    let has_units = text.parse::<f64>().is_err();
    let may_round = range.whole && has_units && (is_link || field.dimension == Dimension::Room);
    if !may_round {
        return Ok(exact);
    }
    if is_link && clocks.links[0] == pointer && !scenario.value["units"]["link_rate"].is_null() {
        return Err(Error::at(flag, "must count slots, since /units/link_rate sets the speed of this link"));
    }
    // A buffer holds only whole packets, and a link takes the nearest whole number of slots.
    let whole = if is_link { exact.round() } else { (exact * (1.0 + 1e-12)).floor() };
    if (whole - exact).abs() > 1e-9 * exact {
        let unit = field.unit.name();
        super::tables::warn(&[format!("{} is {} {unit}, which is rounded to {whole}.", excerpt(text), short(exact))]);
    }
    Ok(whole)
}

fn read(flag: &str, text: &str, dimension: Dimension, clock: &Clock) -> Result<f64> {
    // The page would ask whether "1.000" means a thousand. From a script it is a plain number.
    if let Some(value) = text.parse().ok().filter(|value: &f64| value.is_finite()) {
        return Ok(value);
    }
    match quantity::read(text, dimension, clock).map_err(|error| Error::at(flag, error.message))? {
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

/// The value of a flag that belongs to no field, and may be left out.
pub fn optional(flag: &str, text: Option<&str>, dimension: Dimension, scenario: &Scenario) -> Result<Option<f64>> {
    text.map(|text| read(flag, text, dimension, &Clocks::of(&scenario.value, None).common)).transpose()
}
