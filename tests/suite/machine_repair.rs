//! The machine repair model: the mean number of machines running, and its agreement with `multi-server`.

use crate::common::*;
use serde_json::{Value, json};

/// Two machines and one repairer, which is small enough to solve by hand.
fn shop(model: &str) -> Value {
    scenario(model, json!({"arrival_rate": 1, "service_rate": 2, "servers": 1, "population": 2}))
}

fn measures(scenario: &Value) -> Value {
    ask(json!({"op": "solve", "scenario": scenario}))["report"]["measures"].take()
}

#[test]
fn the_machines_running_are_solved_and_simulated() {
    for model in ["machine-repair", "multi-server"] {
        // With 0, 1 and 2 machines down the weights are 1, 1 and 1/2, so (2 + 1) / 2.5 are running.
        assert_close(measures(&shop(model))["mean_outside"].as_f64().unwrap(), 1.2, 1e-14);
        let run = ask(json!({"op": "simulate", "scenario": shop(model), "seed": 1, "arrivals": 200_000}));
        assert_close(run["measures"]["mean_outside"].as_f64().unwrap(), 1.2, 0.01);
    }
    assert!(measures(&mm1(0.5, json!({}))).get("mean_outside").is_none());
}

#[test]
fn a_repair_shop_has_the_results_of_a_finite_source() {
    let mut finite_source = measures(&shop("multi-server"));
    assert_eq!(finite_source.as_object_mut().unwrap().remove("loss"), Some(json!(0.0)));
    assert_eq!(measures(&shop("machine-repair")), finite_source);
}
