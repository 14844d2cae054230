//! A plain matrix as events with a parameter for each move, so that its entries get sliders and the diagonal follows.

use super::rules::Rules;
use crate::queue::Onward;
use serde_json::{Map, Value, json};

/// As many as there can be events.
const MOST_MOVES: usize = 100;

pub fn onward(rules: &Rules, scenario: &Value) -> Option<Onward> {
    let (moves, names) = rules.plain.as_ref()?;
    let pairs = (0..moves.rows()).flat_map(|from| (0..moves.rows()).map(move |to| (from, to)));
    let pairs: Vec<_> = pairs.filter(|&(from, to)| from != to && moves[(from, to)] > 0.0).collect();
    if !(1..=MOST_MOVES).contains(&pairs.len()) {
        return None;
    }
    let (mut parameters, mut events) = (Map::new(), Vec::new());
    let has_words = names.iter().all(|name| name.len() <= 15 && name.chars().all(char::is_alphabetic));
    let name = |state: usize| if has_words { names[state].clone() } else { (state + 1).to_string() };
    for (from, to) in pairs {
        let way = format!("{}_{}", name(from), name(to));
        let parameter = format!("{}_{way}", if rules.is_discrete { 'p' } else { 'q' });
        let (when, then) = (format!("state == {}", from + 1), json!({"state": to + 1}));
        events.push(json!({"name": format!("move_{way}"), "when": when, "rate": parameter, "then": then}));
        parameters.insert(parameter, moves[(from, to)].into());
    }
    let share =
        |state| json!({"name": format!("in_{}", name(state)), "value": format!("mean(state == {})", state + 1)});
    let mut custom = json!({
        "version": scenario["version"], "model": "custom", "parameters": parameters, "events": events,
        "variables": [{"name": "state", "min": 1, "max": moves.rows(), "start": rules.variables[0].start}],
        "measures": (0..moves.rows().min(40)).map(share).collect::<Vec<_>>(),
        "time": if rules.is_discrete { "discrete" } else { "continuous" },
    });
    // Events know no names of states, so a condition becomes the list of the states that meet it.
    for (key, condition) in [("target", &rules.target), ("avoid", &rules.avoid)] {
        let Some(condition) = condition else { continue };
        let met = (1..=moves.rows() as i32).filter(|&state| condition.value(&[state]) != 0.0);
        let text = met.map(|state| format!("state == {state}")).collect::<Vec<_>>().join(" or ");
        custom[key] = if text.is_empty() { "false".into() } else { text.into() };
    }
    if let Some(units) = scenario.get("units") {
        custom["units"] = units.clone();
    }
    Some(Onward { label: "Give each move a slider", scenario: custom, moved: Vec::new() })
}
