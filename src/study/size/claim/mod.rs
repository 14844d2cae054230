//! The models' claims of monotonicity, which let a search rule out values without solving them.

use crate::scenario::Scenario;

/// Whether the model claims that `measure` is monotone in the number at `pointer`.
pub fn is_monotone(scenario: &Scenario, pointer: &str, measure: &str) -> bool {
    !changes_shape(scenario, pointer) && scenario.queue.is_monotone(pointer, measure)
}

/// A mean usually only stretches a distribution. Beside a fixed standard deviation it changes the shape as well, which
/// a model cannot tell from the distribution that it was given.
fn changes_shape(scenario: &Scenario, pointer: &str) -> bool {
    let deviation = pointer.strip_suffix("/mean").and_then(|group| scenario.value.pointer(&format!("{group}/sd")));
    deviation.is_some_and(serde_json::Value::is_number)
}

#[cfg(test)]
mod scenarios;
#[cfg(test)]
mod tests;
