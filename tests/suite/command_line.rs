//! The commands and flags, as a script would use them.

use crate::common::*;
use serde_json::json;

const B3: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/workloads/tagged-16.json");

#[test]
fn solve_reads_a_file_standard_input_or_a_link() {
    let link = burstlab(&["link", B3, "--base", "https://example.org/q/#old"], "").out;
    assert!(link.starts_with("https://example.org/q/#v1="));
    for (file, input) in [(B3, String::new()), ("-", b3().to_string()), (link.trim(), String::new())] {
        assert_eq!(burstlab(&["solve", file], input).json(), as_json(&solve(&b3())));
    }
    let brief = burstlab(&["solve", B3, "--measures-only"], "").json();
    assert!(
        brief["distributions"] == json!({})
            && brief["measures"]["delay_p99"].is_null()
            && brief["measures"]["loss"].is_number()
    );
}

#[test]
fn csv_has_every_digit() {
    let table = burstlab(&["solve", B3, "--csv"], "").out;
    assert_says(
        &table,
        &[
            "name,index,value,low,high,accuracy\n",
            &format!("\nloss,,{},,,exact\n", measure(&b3(), "loss")),
            "\nin_system,17,",
        ],
    );
}

#[test]
fn simulate_takes_a_seed_and_a_length() {
    assert_eq!(
        burstlab(&["simulate", B3, "--seed", "5", "--arrivals", "2e4"], "").json(),
        as_json(&parse(&b3()).simulate(5, 20_000).unwrap())
    );
}

#[test]
fn size_prints_the_value_or_says_why_not() {
    let size = |load: f64| {
        burstlab(
            &["size", "-", "--vary", "/capacity", "--measure", "loss", "--at-most", "1e-9"],
            mm1(load, json!({})).to_string(),
        )
    };
    assert_eq!(size(0.8).json()["value"], 86);
    size(1.5).assert_refused(&["Cannot be reached", "1/3"]);
    burstlab(&["size", B3, "--vary", "/buffer", "--measure", "los", "--at-most", "1"], "")
        .assert_refused(&["measure", "Did you mean \"loss\""]);
}

#[test]
fn size_takes_a_floor_or_a_ceiling_but_not_both() {
    let centre = mm1(10.0, json!({"service_rate": 1.0 / 3.0, "answer_within": 1.0 / 3.0})).to_string();
    let size = |target: &[&str]| {
        burstlab(&[&["size", "-", "--vary", "/servers", "--measure", "service_level"], target].concat(), &centre)
    };
    let answer = size(&["--at-least", "0.8"]).json();
    assert_eq!([&answer["value"], &answer["is_complete"], &answer["warnings"]], [&json!(35), &json!(true), &json!([])]);
    size(&[]).assert_refused(&["--at-most"]);
    size(&["--at-least", "0.8", "--at-most", "0.9"]).assert_refused(&["--at-least", "--at-most"]);
}

#[test]
fn transient_prints_what_the_page_shows() {
    let queue = mm1(2.0, json!({"units": {"time": "min"}}));
    let shown = ask(json!({"op": "transient", "scenario": queue, "until": 5}));
    let printed = burstlab(&["transient", "-", "--until", "5"], queue.to_string()).json();
    assert_eq!(printed, with(shown.clone(), json!({"accuracy": "exact", "seconds_per_time_unit": 60.0})));
    let view = json!({"version": 1, "scenario": queue, "until": 5}).to_string();
    assert_eq!(burstlab(&["transient", "-"], &view).json(), printed);
    assert_eq!(burstlab(&["transient", "-", "--until", "7"], &view).json()["times"][100], 7.0);
    assert_says(
        &burstlab(&["transient", "-", "--csv"], &view).out,
        &[
            "time,name,index,value,accuracy\n",
            &format!("\n5,mean_in_system,,{},exact\n", shown["means"][100]),
            &format!("\n5,in_system,3,{},exact\n", shown["distributions"][100][3]),
        ],
    );
    burstlab(&["transient", B3], "").assert_refused(&["--until", "missing"]);
    burstlab(&["transient", B3, "--until", "-1"], "").assert_refused(&["until", "above 0"]);
    burstlab(&["transient", "-", "--until", "5"], load("benches/workloads/threshold-100.json").to_string())
        .assert_refused(&["no transient"]);
}

#[test]
fn sweep_takes_flags_or_the_sweep_of_a_view() {
    let flags = burstlab(
        &[
            "sweep",
            B3,
            "--vary",
            "/buffer",
            "--from",
            "8",
            "--to",
            "16",
            "--points",
            "2",
            "--by",
            "/tagged/scv",
            "--by-values",
            "1,20",
        ],
        "",
    )
    .json();
    assert_eq!(flags["columns"], json!(["/buffer", "/tagged/scv", "loss", "accuracy", "note"]));
    assert_eq!(flags["rows"][3], json!([16, 20, measure(&b3(), "loss"), "exact", null]));
    let sweep = json!({"x": {"field": "/buffer", "values": [8, 16]}, "by": {"field": "/tagged/scv", "values": [1, 20]}, "measure": "loss"});
    assert_eq!(
        burstlab(&["sweep", "-"], json!({"version": 1, "scenario": b3(), "sweep": sweep}).to_string()).json(),
        flags
    );
    burstlab(&["sweep", B3], "").assert_refused(&["--vary"]);
}

#[test]
fn plot_draws_a_distribution_or_a_sweep_and_states_its_scenario() {
    assert_says(
        &burstlab(&["plot", B3, "--distribution", "delay", "--log-y"], "").out,
        &["<svg", "Delay (slots)", "(exact)", "service_slots"],
    );
    assert_says(
        &burstlab(
            &["plot", B3, "--vary", "/tagged/scv", "--log", "--by", "/buffer", "--by-values", "4,8", "--heat"],
            "",
        )
        .out,
        &["Burstiness", "Tagged loss"],
    );
    burstlab(&["plot", B3, "--distribution", "nothing"], "").assert_refused(&["--distribution", "interdeparture"]);
}

#[test]
fn fit_and_replay_read_a_trace() {
    let trace = ask(json!({"op": "trace_example"}));
    let fit = burstlab(&["fit", "-", "--slot", "0.0005"], trace.as_str().unwrap()).json();
    let rate = fit["measures"]["rate"].as_f64().unwrap();
    let single = scenario(
        "single-server",
        json!({"arrivals": fit["arrivals"], "service": {"deterministic": 0.8 / rate}, "capacity": 10}),
    );
    let replay = burstlab(&["replay", "-", "--load", "0.8", "--capacities", "10"], trace.as_str().unwrap()).json();
    assert_close(replay["rows"][0]["fit"].as_f64().unwrap(), measure(&single, "loss"), 1e-5);
    assert_close(
        measure(&scenario("tagged", json!({"service_slots": 1, "buffer": 1, "tagged": fit["mmbp"]})), "utilization"),
        0.0005 * rate,
        1e-5,
    );
}

#[test]
fn bad_input_exits_with_2() {
    burstlab(&["solve", "-"], with(b3(), json!({"buffer": 0})).to_string()).assert_refused(&[
        "/buffer",
        "is 0",
        "from 1 to 100000",
    ]);
    burstlab(&["solve", "-"], "{\"version\": 1,}").assert_refused(&["not valid JSON", "line 1"]);
    burstlab(&["solve", "no-such-file.json"], "").assert_refused(&["no-such-file.json"]);
    burstlab(&["simulate", B3, "--seed", "x"], "").assert_refused(&["--seed"]);
}

#[test]
fn flags_take_real_units() {
    let hourly = mm1(5.0, json!({"service_rate": 3, "servers": 2, "units": {"time": "h"}})).to_string();
    let size = ["size", "-", "--vary", "/servers", "--measure", "mean_wait", "--at-most", "20 s"];
    assert_eq!(burstlab(&size, &hourly).json()["value"], 5);
    burstlab(&size, mm1(0.5, json!({})).to_string()).assert_refused(&["--at-most", "\"units\""]);
    assert_eq!(burstlab(&["transient", "-", "--until", "1 h 30 min"], &hourly).json()["times"][100], 1.5);
    let sweep = burstlab(&["sweep", "-", "--vary", "/service_rate", "--values", "10 min,2 per 15 min"], &hourly).json();
    assert_eq!([&sweep["rows"][0][0], &sweep["rows"][1][0]], [6, 8]);
}
