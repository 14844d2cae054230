//! Writes the same queue as a `custom` model, so that a user can go on to change its rules.

use super::MultiServer;
use crate::queue::Onward;
use serde_json::{Value, json};

/// The template is text, because code that built it would make the first WebAssembly program larger.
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
/// A queue that would need this cut-off is unstable or nearly so, and gets the fallback instead.
const HOPELESS_CUT_OFF: f64 = 1e9;
const FALLBACK_CUT_OFF: f64 = 1000.0;
const BITS_PER_BYTE: f64 = 8.0;
const MICROSECONDS_PER_SECOND: f64 = 1e6;

/// Sets the largest number in the system, and the parameter that it needs.
fn set_limit(custom: &mut Value, model: &MultiServer) {
    let parameters = &mut custom["parameters"];
    let limit = match model.capacity {
        // The waiting room stays as it is when the servers change.
        Some(capacity) if model.has_waiting_room || capacity == model.servers => {
            parameters["room"] = json!((capacity - model.servers) as f64);
            "c + room"
        }
        Some(capacity) => {
            parameters["K"] = json!(capacity as f64);
            "K"
        }
        None if model.population.is_some() => "N",
        None => {
            let cut_off = model.tail_cutoff(TAIL_DEPTH).ceil();
            parameters["cut_off"] = json!(if cut_off < HOPELESS_CUT_OFF { cut_off } else { FALLBACK_CUT_OFF });
            "cut_off"
        }
    };
    custom["variables"][0]["max"] = json!(limit);
}

fn set_units(custom: &mut Value, model: &MultiServer, units: &Value) {
    if let Some((link_rate, bytes)) = units["link_rate"].as_f64().zip(units["packet_bytes"].as_f64()) {
        // A link's rate fixes the unit of time through the mean service time, which a custom model does not have.
        let seconds = BITS_PER_BYTE * bytes / link_rate * model.service_rate;
        custom["units"] = json!({"time": "us", "length": MICROSECONDS_PER_SECOND * seconds, "packet_bytes": bytes});
    } else if units.is_object() {
        custom["units"] = units.clone();
    }
}

/// The JSON pointer of the parameter that takes the place of a field, or "" if none does.
fn new_pointer(field: &str) -> &'static str {
    match field {
        "arrival_rate" => "/parameters/lambda",
        "service_rate" => "/parameters/mu",
        "patience_rate" => "/parameters/theta",
        _ => "",
    }
}

pub fn onward(model: &MultiServer, scenario: &Value) -> Onward {
    let mut custom: Value = serde_json::from_str(TEMPLATE).expect("the template is valid JSON");
    custom["parameters"]["lambda"] = json!(model.arrival_rate);
    custom["parameters"]["mu"] = json!(model.service_rate);
    custom["parameters"]["c"] = json!(model.servers as f64);
    set_limit(&mut custom, model);
    if let Some(population) = model.population {
        custom["parameters"]["N"] = json!(population as f64);
        custom["events"][0]["rate"] = json!("lambda * (N - n)");
    }
    if model.patience_rate > 0.0 {
        custom["parameters"]["theta"] = json!(model.patience_rate);
    } else {
        // Abandonment is the template's last event.
        custom["events"].as_array_mut().and_then(Vec::pop);
    }
    set_units(&mut custom, model, &scenario["units"]);

    let fields = scenario.as_object().into_iter().flatten().map(|(field, _)| field);
    let moved = fields.filter(|field| *field != "units").map(|field| (format!("/{field}"), new_pointer(field).into()));
    Onward { label: "Edit as a custom model", scenario: custom, moved: moved.collect() }
}
