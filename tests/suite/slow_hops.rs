//! Links of different speeds. A quantity typed in real units is converted by the service time of its own hop or class,
//! and a report warns when an overload or the order of arrivals within a slot decides the loss.

use crate::common::*;
use serde_json::{Value, json};

fn slow_last_hop() -> Value {
    let hops = json!([
        {"service_slots": 1, "buffer": 4},
        {"service_slots": 10, "buffer": 8, "background": {"load": 0.2}},
    ]);
    let units = json!({"link_rate": 1e9, "packet_bytes": 1500});
    scenario("path", json!({"tagged": {"rate": 0.03}, "hops": hops, "units": units}))
}

fn sweep(scenario: &Value, pointer: &str, text: &str) -> Output {
    burstlab(&["sweep", "-", "--vary", pointer, "--values", text], scenario.to_string())
}

/// The value in model units that the command line reads from `text` for the field at `pointer`.
fn read_at(scenario: &Value, pointer: &str, text: &str) -> f64 {
    sweep(scenario, pointer, text).json()["rows"][0][0].as_f64().unwrap()
}

#[test]
fn a_hop_reads_its_traffic_and_buffer_by_its_own_link_rate() {
    let path = slow_last_hop();
    assert_close(read_at(&path, "/hops/1/background/load", "50 Mbit/s"), 0.5, 1e-12);
    assert_eq!(read_at(&path, "/hops/1/buffer", "5 ms"), 41.0);
    assert_eq!(read_at(&path, "/hops/0/buffer", "0.12 ms"), 10.0);
    assert_close(read_at(&path, "/tagged/rate", "50 Mbit/s"), 0.05, 1e-12);
}

#[test]
fn a_hops_speed_is_given_as_a_link_rate_and_a_rounding_is_reported() {
    let path = slow_last_hop();
    let exact = sweep(&path, "/hops/1/service_slots", "200 Mbit/s");
    assert_eq!(exact.json()["rows"][0][0], 5.0);
    assert!(!exact.err.contains("rounded"));
    let rounded = sweep(&path, "/hops/1/service_slots", "300 Mbit/s");
    assert_eq!(rounded.json()["rows"][0][0], 3.0);
    assert_says(&rounded.err, &["300 Mbit/s is 3.33", "rounded to 3"]);
    sweep(&path, "/hops/0/service_slots", "100 Mbit/s").assert_refused(&["/units/link_rate"]);
}

#[test]
fn a_class_reads_erlangs_and_bits_by_its_own_service_time() {
    let class = |mean: f64| json!({"rate": 0.02, "service": {"exponential": mean}});
    let units = json!({"link_rate": 1e9, "packet_bytes": 1500});
    let classes =
        scenario("scheduling", json!({"policy": "fcfs", "classes": [class(1.0), class(10.0)], "units": units}));
    assert_close(read_at(&classes, "/classes/1/rate", "0.5 erlangs"), 0.05, 1e-12);
    assert_close(read_at(&classes, "/classes/1/rate", "500 Mbit/s"), 0.05, 1e-12);
    assert_close(read_at(&classes, "/classes/0/rate", "500 Mbit/s"), 0.5, 1e-12);

    let network = |class: Value| scenario("network", json!({"stations": [{}, {}], "classes": [class]}));
    let routed = network(json!({"arrivals": [0.1, 0.1], "routing": [[0, 0], [0, 0]], "service": [1, 4]}));
    assert_close(read_at(&routed, "/classes/0/arrivals/1", "0.8 erlangs"), 0.2, 1e-12);
    let visiting = network(json!({"arrival_rate": 0.1, "visits": [1, 1], "service": [1, 4]}));
    sweep(&visiting, "/classes/0/arrival_rate", "0.8 erlangs").assert_refused(&["no one service time"]);
}

#[test]
fn batches_and_several_servers_count_in_what_is_read() {
    let fields = json!({
        "arrivals": {"rate": 0.1}, "service": {"exponential": 1}, "servers": 4, "capacity": 20,
        "batch": {"pmf": {"2": 0.5, "6": 0.5}}, "units": {"link_rate": 1e6, "packet_bytes": 125},
    });
    let general = scenario("general", fields);
    assert_close(read_at(&general, "/arrivals/rate", "2 erlangs"), 0.5, 1e-12);
    assert_close(read_at(&general, "/arrivals/rate", "2 Mbit/s"), 0.5, 1e-12);
    assert_eq!(read_at(&general, "/capacity", "5 ms"), 20.0);
}

#[test]
fn a_warning_says_when_the_order_within_a_slot_decides_the_loss() {
    let link = json!({"service_slots": 1, "buffer": 2, "background": {"load": 1.5}, "batch": {"geometric": 3}});
    let source = json!({"tagged": {"rate": 0.5}});
    let tagged = scenario("tagged", with(link.clone(), source.clone()));
    let path = scenario("path", with(source, json!({"hops": [{"service_slots": 1, "buffer": 2}, link]})));
    for (scenario, place, name) in [(tagged, "on this link", "The link"), (path, "at hop 2", "Hop 2")] {
        assert_eq!(ask(json!({"op": "outline", "scenario": scenario}))["headlines"][0], "loss");
        assert_eq!(measure(&scenario, "loss"), 0.0);
        for report in [solve(&scenario), parse(&scenario).simulate(1, 5000).unwrap()] {
            let overload = format!("{name} is overloaded: its offered load is 2, so at least 50%");
            let phrases = ["goes first in its slot", &format!("cannot be lost {place}"), &overload];
            assert_says(&as_json(&report)["warnings"].to_string(), &phrases);
        }
    }
}

#[test]
fn an_overload_is_reported_only_where_there_is_one() {
    let warnings = |load: f64| {
        let hop = json!({"count": 2, "service_slots": 2, "buffer": 3, "background": {"load": load}});
        as_json(&solve(&scenario("path", json!({"tagged": {"load": 0.3}, "hops": [hop]}))))["warnings"].to_string()
    };
    assert!(!warnings(0.7).contains("overloaded") && !warnings(0.7).contains("goes first"));
    assert_says(&warnings(0.9), &["Hop 1 is overloaded", "Unless earlier hops lose", "moves some of that loss"]);
}
