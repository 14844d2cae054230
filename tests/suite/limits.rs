//! Each limit refuses, in a process whose memory and processor time are capped so that doing the work first would kill it.
#![cfg(target_os = "linux")]

use crate::common::*;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use serde_json::json;

fn capped(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    let mut command = std::process::Command::new("sh");
    command
        .args(["-c", r#"ulimit -v 200000 && ulimit -t 5 && exec "$0" "$@""#, env!("CARGO_BIN_EXE_burstlab")])
        .args(arguments);
    run(command, input.as_ref())
}

#[test]
fn oversized_scenarios_name_the_field_and_a_way_out() {
    for case in load("tests/reference/oversized.json").as_array().unwrap() {
        let parts: Vec<&str> = case["says"].as_array().unwrap().iter().map(|part| part.as_str().unwrap()).collect();
        capped(&["solve", "-"], case["scenario"].to_string()).assert_refused(&parts);
    }
}

#[test]
fn with_no_method_the_first_that_fits_is_used_with_a_warning() {
    let sources = json!([{"count": 10, "on": {"deterministic": 50}, "off": {"geometric": 1101.484}}]);
    let report = capped(
        &["solve", "-"],
        scenario("multiplexer", json!({"servers": 1, "capacity": 40, "sources": sources})).to_string(),
    )
    .json();
    assert_eq!((&report["method"], &report["accuracy"]), (&json!("aggregation"), &json!("approximate")));
    assert_says(&report["warnings"].to_string(), &["approximation"]);
}

#[test]
fn long_and_deep_text_is_refused() {
    capped(&["solve", "-"], format!("{}{}", b3(), " ".repeat(4_000_000))).assert_refused(&["1 MB"]);
    capped(&["solve", "-"], with(b3(), json!({"padding": "x".repeat(1_000_000)})).to_string())
        .assert_refused(&["1 MB"]);
    for depth in [33, 100_000] {
        capped(&["solve", "-"], "[".repeat(depth) + &"]".repeat(depth)).assert_refused(&["nested", "32"]);
    }
}

#[test]
fn a_small_link_that_inflates_hugely_is_refused() {
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(&vec![b' '; 300_000_000], 3);
    capped(&["solve", "-"], format!("https://example.org/#v1={}", URL_SAFE_NO_PAD.encode(packed)))
        .assert_refused(&["1 MB"]);
}

#[test]
fn long_sweeps_runs_and_traces_are_refused() {
    capped(&["sweep", "-", "--vary", "/tagged/scv", "--points", "10001"], b3().to_string())
        .assert_refused(&["points", "10000"]);
    capped(
        &["sweep", "-", "--vary", "/tagged/scv", "--points", "5001", "--by", "/buffer", "--by-values", "1,2"],
        b3().to_string(),
    )
    .assert_refused(&["10002"]);
    capped(&["simulate", "-", "--arrivals", "1e14"], b3().to_string()).assert_refused(&["arrivals", "minutes"]);
    capped(&["simulate", "-"], with(b3(), json!({"tagged": {"rate": 1e-12}})).to_string())
        .assert_refused(&["arrivals", "minutes"]);
    capped(&["fit", "-"], format!("interarrival\n{}", "1\n".repeat(5_000_200))).assert_refused(&["5000000 rows"]);
}

#[test]
fn the_largest_buffer_is_solved() {
    assert_close(ask(json!({"op": "solve", "measures_only": true, "scenario": with(b3(), json!({"buffer": 100_000}))}))["report"]["measures"]["utilization"].as_f64().unwrap(), 0.7, 1e-12);
}
