//! Reads text as an expression in each place of a small custom model. It must give a result or a refusal at a field.
#![no_main]

use serde_json::json;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let base = json!({"version": 1, "model": "custom", "parameters": {"a": 0.5, "K": 3}, "target": "n == K",
        "variables": [{"name": "n", "max": "K", "start": 0}, {"name": "m", "min": -1, "max": 1}],
        "events": [{"name": "up", "when": 1, "rate": "a", "then": {"n": "n + 1", "m": "-m"}}, {"name": "down", "rate": "n", "then": {"n": "n - 1"}}],
        "measures": [{"name": "own", "value": 1}]});
    for pointer in
        ["/events/0/when", "/events/0/rate", "/events/0/then/m", "/variables/0/start", "/measures/0/value", "/target"]
    {
        let mut scenario = base.clone();
        *scenario.pointer_mut(pointer).unwrap() = json!(text);
        if let Err(error) = burstlab::Scenario::parse(&scenario.to_string()).and_then(|scenario| scenario.solve()) {
            assert!(error.field().starts_with('/'), "{error}");
        }
    }
});
