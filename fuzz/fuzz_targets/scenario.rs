//! Reads a scenario, and solves and runs it if that is quick.
#![no_main]

use burstlab::shell::worker::Worker;
use serde_json::{Value, json};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(scenario) = burstlab::Scenario::parse(text) else { return };
    let Ok(value) = serde_json::from_str::<Value>(text) else { return };
    let ask = |op: &str| {
        let request = json!({"op": op, "scenario": value, "seed": 1, "steps": 20});
        json!(Worker::default().answer(serde_json::from_value(request).unwrap()).ok())
    };
    ask("outline");
    ask("watch");
    if ask("estimate")["reply"].as_f64() < Some(0.003) {
        match scenario.solve() {
            Ok(report) => assert!(!report.to_json().contains("null"), "a result is not finite"),
            Err(error) => assert!(!error.to_string().contains("NaN"), "{error}"),
        }
    }
});
