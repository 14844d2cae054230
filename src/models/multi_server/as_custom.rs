//! The same queue as a `custom` model, to be changed from there.

use super::MultiServer;
use crate::queue::Onward;
use serde_json::{Value, json};

/// Written as text, which takes the page's first program less room than building it.
const TEMPLATE: &str = r#"{"version": 1, "model": "custom", "parameters": {},
  "variables": [{"name": "n", "max": "K"}],
  "events": [{"name": "arrival", "rate": "lambda", "then": {"n": "n + 1"}},
             {"name": "service", "rate": "min(n, c) * mu", "then": {"n": "n - 1"}},
             {"name": "give_up", "rate": "max(n - c, 0) * theta", "then": {"n": "n - 1"}}],
  "measures": [{"name": "in_queue", "value": "mean(max(n - c, 0))"},
               {"name": "wait", "value": "in_queue / arrival_rate"},
               {"name": "sojourn", "value": "mean(n) / arrival_rate"},
               {"name": "busy_share", "value": "mean(min(n, c)) / c"}]}"#;

pub fn onward(model: &MultiServer, scenario: &Value) -> Onward {
    let mut custom: Value = serde_json::from_str(TEMPLATE).expect("the template is valid JSON");
    // An unlimited queue is cut where its tail is below 1e-13.
    let most = model.capacity.map_or_else(|| model.reach(30.0).ceil(), |capacity| capacity as f64);
    let mut parameters = vec![("lambda", model.arrival_rate), ("mu", model.service_rate), ("c", model.servers as f64)];
    let end = if model.capacity.is_some() { "K" } else { "cut_off" };
    parameters.push((end, if most < 1e9 { most } else { 1000.0 }));
    custom["variables"][0]["max"] = json!(end);
    if let Some(population) = model.population {
        parameters.push(("N", population as f64));
        custom["events"][0]["rate"] = json!("lambda * (N - n)");
    }
    if model.patience_rate > 0.0 {
        parameters.push(("theta", model.patience_rate));
    } else {
        custom["events"].as_array_mut().and_then(Vec::pop);
    }
    parameters.into_iter().for_each(|(name, value)| custom["parameters"][name] = json!(value));
    // A link's rate ties the unit of time to a service, which a custom model does not know of.
    if scenario["units"]["time"].is_string() {
        custom["units"] = scenario["units"].clone();
    }
    // Parameters are plain numbers, so the units that fields were typed in go nowhere.
    let moved = scenario
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(key, _)| *key != "units")
        .map(|(key, _)| (format!("/{key}"), String::new()));
    Onward { label: "Edit as a custom model", scenario: custom, moved: moved.collect() }
}
