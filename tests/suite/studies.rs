//! Sizing, sweeps and real units.

use crate::common::*;
use serde_json::{Value, json};

fn size(scenario: &Value, vary: &str, measure: &str, at_most: f64) -> Value {
    ask(json!({"op": "size", "scenario": scenario, "size": {"vary": vary, "measure": measure, "at_most": at_most}}))
}

#[test]
fn the_smallest_capacity_is_found_even_if_none_is_given() {
    assert_eq!(
        [1e-6, 1e-9].map(|target| size(&mm1(0.8, json!({})), "/capacity", "loss", target)["value"].take()),
        [55, 86]
    );
}

#[test]
fn a_target_that_cannot_be_reached_says_so() {
    let answer = size(&mm1(1.5, json!({})), "/capacity", "loss", 1e-3);
    assert!(answer["value"].is_null());
    assert_says(answer["warnings"][0].as_str().unwrap(), &["Cannot be reached: loss stays above 1/3"]);
}

#[test]
fn servers_are_sized_past_unstable_counts_and_with_no_waiting_room() {
    assert_eq!(size(&mm1(100.0, json!({})), "/servers", "wait_probability", 0.2)["value"], 111);
    assert_eq!(size(&mm1(10.0, json!({"waiting_room": 0})), "/servers", "loss", 0.01)["value"], 18);
}

#[test]
fn the_largest_load_meets_a_mean_or_a_percentile() {
    assert_close(size(&mm1(0.1, json!({})), "/arrival_rate", "mean_wait", 9.0)["value"].as_f64().unwrap(), 0.9, 1e-8);
    // In M/M/1, P(wait > t) = ρ exp(-(1 - ρ) t).
    let load = size(&mm1(0.1, json!({})), "/arrival_rate", "wait_p99", 10.0)["value"].as_f64().unwrap();
    assert_close(load * (-10.0 * (1.0 - load)).exp(), 0.01, 1e-7);
}

#[test]
fn whole_answers_meet_the_target_and_their_neighbours_do_not() {
    let sources = json!([{"count": 2, "on": {"geometric": 10}, "off": {"geometric": 390}}]);
    let cases = [
        (b3(), "/buffer", "loss", 1e-6, -1),
        (load("benches/workloads/threshold-100.json"), "/threshold", "mean_wait", 4.0, 1),
        (
            scenario("trains", json!({"links": 5, "train_length": 8, "load": 0.8})),
            "/buffer",
            "overflow_probability",
            1e-9,
            -1,
        ),
        (
            scenario("multiplexer", json!({"servers": 1, "capacity": 100, "method": "exact", "sources": sources})),
            "/sources/0/count",
            "loss",
            1e-4,
            1,
        ),
    ];
    for (scenario, vary, name, target, better) in cases {
        let value = size(&scenario, vary, name, target)["value"].as_i64().unwrap();
        let sweep = json!({"x": {"field": vary, "values": [value, value + better]}, "measure": name});
        let points = ask(json!({"op": "points", "scenario": scenario, "sweep": sweep, "indices": [0, 1]}));
        assert!(
            points[0]["value"].as_f64().unwrap() <= target && points[1]["value"].as_f64().unwrap() > target,
            "{vary}: {points}"
        );
    }
}

#[test]
fn a_measure_that_is_not_monotone_is_searched_value_by_value() {
    // The correlation of departures falls as services lengthen, and later rises again.
    let base =
        with(b3(), json!({"tagged": {"rate": 0.1, "scv": 5}, "background": {"rate": 0.1}, "batch": null, "buffer": 3}));
    let values: Vec<f64> = (1..=40)
        .map(|slots| measure(&with(base.clone(), json!({"service_slots": slots})), "departure_correlation"))
        .collect();
    let (dip, lowest) = values.iter().enumerate().min_by(|a, b| a.1.total_cmp(b.1)).unwrap();
    assert!(!(dip + 1).is_power_of_two() && dip + 1 < 40, "the dip at {} must lie off the ladder: {values:?}", dip + 1);
    let question = json!({"vary": "/service_slots", "measure": "departure_correlation", "at_most": lowest + 1e-12, "goal": "smallest"});
    assert_eq!(ask(json!({"op": "size", "scenario": base, "size": question}))["value"], dip + 1);
}

#[test]
fn an_infeasible_point_is_a_gap_with_its_reason() {
    let sweep = json!({"x": {"field": "/arrival_rate", "from": 0.5, "to": 1.5, "points": 3}, "by": {"field": "/servers", "values": [1, 2]}, "measure": "mean_wait"});
    let points = ask(json!({"op": "points", "scenario": mm1(0.5, json!({})), "sweep": sweep, "indices": [0, 1, 4]}));
    assert!(points[1]["value"].is_null());
    assert_says(points[1]["note"].as_str().unwrap(), &["Unstable"]);
    assert_all_close(&[0, 2].map(|index| points[index]["value"].as_f64().unwrap()), &[1.0, 1.0 / 3.0], 1e-12);
}

#[test]
fn grids_are_round_and_whole_fields_repeat_no_value() {
    let plan = |x: Value| {
        ask_with(json!({"op": "plan", "scenario": b3(), "sweep": {"x": x, "measure": "loss"}}), &[])
            .map(|plan| numbers(&plan["x"]))
    };
    assert_eq!(
        plan(json!({"field": "/tagged/rate", "from": 0.1, "to": 0.4, "points": 4})).unwrap(),
        [0.1, 0.2, 0.3, 0.4]
    );
    assert_eq!(
        plan(json!({"field": "/buffer", "from": 1, "to": 4, "points": 30, "log": true})).unwrap(),
        [1.0, 2.0, 3.0, 4.0]
    );
    assert_says(
        &plan(json!({"field": "/buffer", "from": 0, "to": 4, "points": 3, "log": true})).unwrap_err(),
        &["from", "above 0"],
    );
    assert_says(&plan(json!({"field": "/tagged", "values": [1]})).unwrap_err(), &["/tagged", "not a numeric field"]);
}

#[test]
fn real_units_give_the_length_of_a_slot() {
    let seconds =
        |units: Value| as_json(&solve(&with(b3(), json!({"units": units}))))["seconds_per_time_unit"].as_f64().unwrap();
    assert_close(seconds(json!({"link_rate": 1e6, "packet_bytes": 375})), 1e-3, 1e-14);
    assert_close(seconds(json!({"time": "us", "length": 2.5})), 2.5e-6, 1e-14);
}
