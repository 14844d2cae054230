//! A plain matrix as events with a parameter for each move, so that its entries get sliders and the diagonal follows.

use super::expression::written;
use super::rules::Rules;
use crate::queue::Onward;
use serde_json::{Value, json};

/// As many as there can be events, and parameters.
const MOST_MOVES: usize = 100;
/// Two such names fit into a parameter's name.
const LONGEST_WORD: usize = 15;

/// The states keep their names, so the target and the measures carry over as they are written.
pub fn onward(rules: &Rules, scenario: &Value) -> Option<Onward> {
    let matrix = rules.matrix.as_ref()?;
    let states = rules.states.as_ref()?;
    let is_word = |name: &String| name.len() <= LONGEST_WORD && name.chars().all(char::is_alphanumeric);
    let has_words = states.names.iter().all(is_word);
    let word = |row: usize| if has_words { states.names[row].clone() } else { format!("row{}", row + 1) };
    let state =
        |row: usize| if states.are_numbers { states.values[row].to_string() } else { written(&states.names[row]) };
    let mut parameters = scenario["parameters"].as_object().cloned().unwrap_or_default();
    let mut events = Vec::new();
    for from in 0..matrix.rows() {
        for to in (0..matrix.rows()).filter(|&to| to != from && matrix[(from, to)] > 0.0) {
            let way = format!("{}_{}", word(from), word(to));
            let parameter = format!("{}_{way}", if rules.is_discrete { 'p' } else { 'q' });
            let when = format!("state == {}", state(from));
            events.push(
                json!({"name": format!("move_{way}"), "when": when, "rate": parameter, "then": {"state": state(to)}}),
            );
            let is_taken = parameters.insert(parameter, matrix[(from, to)].into()).is_some();
            if is_taken || parameters.len() > MOST_MOVES {
                return None;
            }
        }
    }
    let variable = &rules.variables[0];
    let start = state(states.row(variable.start)?);
    let mut custom = scenario.as_object()?.clone();
    custom.retain(|key, _| !["transition", "generator", "start"].contains(&key.as_str()));
    let mut custom = Value::from(custom);
    custom["variables"] = json!([{"name": "state", "min": variable.min, "max": variable.max, "start": start}]);
    custom["states"] = json!(states.names);
    custom["time"] = json!(if rules.is_discrete { "discrete" } else { "continuous" });
    custom["parameters"] = parameters.into();
    let has_events = !events.is_empty();
    custom["events"] = events.into();
    has_events.then(|| Onward { label: "Give each move a slider", scenario: custom, moved: Vec::new() })
}
