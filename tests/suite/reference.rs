//! Scenarios with known answers. Each case in tests/reference names its source.

use crate::common::*;
use serde_json::{Value, json};

fn compare(expected: &Value, found: &Value, tolerance: f64, path: &str) {
    if let Some(entries) = expected.as_object() {
        for (key, expected) in entries {
            compare(
                expected,
                key.parse::<usize>().map_or_else(|_| &found[key], |index| &found[index]),
                tolerance,
                &format!("{path}/{key}"),
            );
        }
        return;
    }
    let (expected, found) = (expected.as_f64().unwrap(), found.as_f64().unwrap_or_else(|| panic!("{path} is missing")));
    // A correlation is a difference, and the references' zeros carry their own rounding.
    let floor = if path.contains("correlation") {
        1e-9
    } else if expected == 0.0 {
        1e-14
    } else {
        0.0
    };
    assert!((found - expected).abs() <= tolerance * expected.abs() + floor, "{path} is {found}, should be {expected}");
}

fn check(name: &str) {
    let cases = load(&format!("tests/reference/{name}.json"));
    assert!(!cases.as_array().unwrap().is_empty());
    for case in cases.as_array().unwrap() {
        let found = match case.get("size") {
            Some(size) => ask(json!({"op": "size", "scenario": case["scenario"], "size": size})),
            None => as_json(&solve(&case["scenario"])),
        };
        compare(&case["expect"], &found, case["rel_tol"].as_f64().unwrap(), case["id"].as_str().unwrap());
    }
}

check_each!(
    tagged,
    path,
    threshold,
    trains,
    multiplexer,
    multi_server,
    single_server,
    general,
    scheduling,
    network,
    custom,
    sizing,
    staffing,
    machine_repair,
    corrections
);

#[test]
fn the_superposed_process_of_tables_1_and_2() {
    let reference = load("tests/reference/superposition.json");
    let fields = json!({"servers": 1, "capacity": 1, "method": "superposition", "sources": reference["sources"]});
    let rows = as_json(&solve(&scenario("multiplexer", fields)))["tables"][0]["rows"].take();
    assert_eq!(rows.as_array().unwrap().len(), 36);
    for (row, expected) in rows.as_array().unwrap().iter().zip(reference["states"].as_array().unwrap()) {
        let state = &expected["state"];
        assert_eq!(row[1], format!("({},{}) ({},{})", state[0][0], state[0][1], state[1][0], state[1][1]));
        assert_close(row[3].as_f64().unwrap(), expected["visit"].as_f64().unwrap(), 1e-8);
        assert_close(row[4].as_f64().unwrap(), expected["mean_sojourn"].as_f64().unwrap(), 1e-8);
    }
}

#[test]
fn the_sources_of_table_6_simulate_to_their_long_run_values() {
    let case = &load("tests/reference/simulated.json")[0];
    let report = parse(&case["scenario"]).simulate(1, 40_000_000).unwrap();
    for (name, estimate) in case["estimates"].as_object().unwrap() {
        let ([low, high], [mean, error]) =
            (report.interval(name).unwrap(), ["mean", "standard_error"].map(|key| estimate[key].as_f64().unwrap()));
        assert!(high - low < 0.03 * mean, "{name}: the interval is too wide to check anything");
        assert!(
            (report.measure(name).unwrap() - mean).abs() < 3.0 * error.hypot((high - low) / 4.0),
            "{name}: {low} to {high} should hold {mean}"
        );
    }
}
