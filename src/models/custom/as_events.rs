//! Rewrites a chain given by a matrix as events, with a parameter for each transition.
//!
//! Each off-diagonal entry then has a slider and can be swept, while the diagonal follows from the rest of its row.

use super::describe::MOST_EVENTS;
use super::expression::quoted_if_needed;
use super::rules::Rules;
use super::state_names::StateNames;
use crate::queue::Onward;
use serde_json::{Value, json};

/// Two state names of this length still fit into the name of a parameter or an event.
const LONGEST_WORD: usize = 15;

/// A word for each state, from which the names of parameters and events are made.
fn words(states: &StateNames) -> Vec<String> {
    let is_word = |name: &String| name.len() <= LONGEST_WORD && name.chars().all(char::is_alphanumeric);
    if states.names.iter().all(is_word) {
        states.names.clone()
    } else {
        (1..=states.names.len()).map(|row| format!("row{row}")).collect()
    }
}

/// A state as an expression refers to it.
fn literal(states: &StateNames, row: usize) -> String {
    if states.are_whole_numbers { states.values[row].to_string() } else { quoted_if_needed(&states.names[row]) }
}

/// The states keep their names, so the target and the measures carry over as they are written.
/// Returns `None` if there is no matrix, or if it has no transitions or too many.
pub fn onward(rules: &Rules, scenario: &Value) -> Option<Onward> {
    let matrix = rules.matrix.as_ref()?;
    let states = rules.states.as_ref()?;
    let words = words(states);
    let symbol = if rules.is_discrete { 'p' } else { 'q' };
    let mut parameters = scenario["parameters"].as_object().cloned().unwrap_or_default();
    let mut events = Vec::new();
    for from in 0..matrix.rows() {
        for to in (0..matrix.rows()).filter(|&to| to != from && matrix[(from, to)] > 0.0) {
            let pair = format!("{}_{}", words[from], words[to]);
            let parameter = format!("{symbol}_{pair}");
            events.push(json!({
                "name": format!("move_{pair}"),
                "when": format!("state == {}", literal(states, from)),
                "rate": parameter,
                "then": {"state": literal(states, to)},
            }));
            let is_name_taken = parameters.insert(parameter, matrix[(from, to)].into()).is_some();
            // A scenario may have as many parameters as events.
            if is_name_taken || parameters.len() > MOST_EVENTS {
                return None;
            }
        }
    }
    if events.is_empty() {
        return None;
    }

    let variable = &rules.variables[0];
    let start = literal(states, states.row(variable.start)?);
    let mut kept = scenario.as_object()?.clone();
    kept.retain(|key, _| !["transition", "generator", "start"].contains(&key.as_str()));
    let mut rewritten = Value::from(kept);
    rewritten["variables"] = json!([{"name": "state", "min": variable.min, "max": variable.max, "start": start}]);
    rewritten["states"] = json!(states.names);
    rewritten["time"] = json!(if rules.is_discrete { "discrete" } else { "continuous" });
    rewritten["parameters"] = parameters.into();
    rewritten["events"] = events.into();
    Some(Onward { label: "Give each move a slider", scenario: rewritten, moved: Vec::new() })
}
