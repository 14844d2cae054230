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

/// The tail that an unlimited queue's cut-off leaves out is below exp(-30), or 1e-13.
const TAIL_DEPTH: f64 = 30.0;
/// For a queue that is unstable, or so nearly so that no range holds its tail.
const FALLBACK_CUT_OFF: f64 = 1000.0;
/// Each field with the parameter that takes its place.
const PARAMETERS: [(&str, &str); 3] = [("arrival_rate", "lambda"), ("service_rate", "mu"), ("patience_rate", "theta")];

pub fn onward(model: &MultiServer, scenario: &Value) -> Onward {
    let mut custom: Value = serde_json::from_str(TEMPLATE).expect("the template is valid JSON");
    let mut parameters = vec![("lambda", model.arrival_rate), ("mu", model.service_rate), ("c", model.servers as f64)];
    let max = match model.capacity {
        // The room stays as it is when the servers change.
        Some(capacity) if model.has_room || capacity == model.servers => {
            parameters.push(("room", (capacity - model.servers) as f64));
            "c + room"
        }
        Some(capacity) => {
            parameters.push(("K", capacity as f64));
            "K"
        }
        None if model.population.is_some() => "N",
        None => {
            let reach = model.reach(TAIL_DEPTH).ceil();
            parameters.push(("cut_off", if reach < 1e9 { reach } else { FALLBACK_CUT_OFF }));
            "cut_off"
        }
    };
    custom["variables"][0]["max"] = json!(max);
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
    let units = &scenario["units"];
    if let Some((link_rate, bytes)) = units["link_rate"].as_f64().zip(units["packet_bytes"].as_f64()) {
        // A link's rate ties the unit of time to a service, which a custom model does not know of.
        let seconds = 8.0 * bytes / link_rate * model.service_rate;
        custom["units"] = json!({"time": "us", "length": 1e6 * seconds, "packet_bytes": bytes});
    } else if units.is_object() {
        custom["units"] = units.clone();
    }
    let new_place = |key: &str| match PARAMETERS.iter().find(|pair| pair.0 == key) {
        Some((_, parameter)) => format!("/parameters/{parameter}"),
        None => String::new(),
    };
    let keys = scenario.as_object().into_iter().flatten().map(|(key, _)| key).filter(|key| *key != "units");
    let moved = keys.map(|key| (format!("/{key}"), new_place(key))).collect();
    Onward { label: "Edit as a custom model", scenario: custom, moved }
}
