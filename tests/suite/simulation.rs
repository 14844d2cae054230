//! Each solver against its simulator, and the simulators' intervals against their promise.

use crate::common::*;
use crate::random_scenarios::scenarios;
use serde_json::{Value, json};

/// Every solved value must lie within three half-widths (six standard errors), and most within one.
fn check(model: &str) {
    check_all(scenarios(model, if model == "scheduling" { 66 } else { 24 }));
}

pub fn check_all(scenarios: impl Iterator<Item = Value>) {
    let (mut compared, mut covered) = (0, 0);
    for (seed, scenario) in scenarios.enumerate() {
        let (exact, simulated) =
            (as_json(&solve(&scenario)), as_json(&parse(&scenario).simulate(seed as u32, 200_000).unwrap()));
        let mut compare = |name: String, exact: f64, interval: Vec<f64>| {
            let (centre, half) = (f64::midpoint(interval[0], interval[1]), (interval[1] - interval[0]) / 2.0);
            assert!(
                (exact - centre).abs() <= 3.0 * half + 1e-9,
                "{name} is {exact}, but simulated {interval:?} for {scenario}"
            );
            compared += 1;
            covered += usize::from((exact - centre).abs() <= half + 1e-9);
        };
        for (name, interval) in simulated["intervals"].as_object().unwrap() {
            // A percentile in whole slots can tip to its neighbour, and the distribution it comes from is compared below.
            let is_whole = !scenario["wait_at"].is_array() && (name.contains("_p9") || name.contains("median"));
            if !is_whole && !name.contains("p999") {
                compare(name.clone(), exact["measures"][name].as_f64().unwrap(), numbers(interval));
            }
        }
        // Of the jobs under a policy, only a simulation has the distribution.
        let is_solved = |name: &str| name != "in_system" || scenario["model"] != "scheduling";
        for (name, bands) in simulated["bands"].as_object().into_iter().flatten().filter(|(name, _)| is_solved(name)) {
            for (index, (value, band)) in numbers(&exact["distributions"][name])
                .into_iter()
                .zip(bands.as_array().unwrap())
                .enumerate()
                .filter(|(_, (value, _))| *value > 1e-3)
            {
                compare(format!("{name}[{index}]"), value, numbers(band));
            }
        }
    }
    let coverage = covered as f64 / compared as f64;
    assert!(
        compared > 300 && (0.9..0.995).contains(&coverage),
        "{covered} of {compared} intervals hold the exact value"
    );
}

check_each!(tagged, path, threshold, trains, multiplexer, multi_server, single_server, general, scheduling, network);

#[test]
fn intervals_allow_for_strong_correlation() {
    let bursty = with(b3(), json!({"tagged": {"load": 0.2, "scv": 50, "correlation": 0.4}}));
    let loss = measure(&bursty, "loss");
    let covers = |&seed: &u32| {
        parse(&bursty)
            .simulate(seed, 50_000)
            .unwrap()
            .interval("loss")
            .is_some_and(|[low, high]| (low..=high).contains(&loss))
    };
    assert!((0..100).filter(covers).count() >= 88);
}

#[test]
fn a_seed_fixes_the_run() {
    let run = |seed| parse(&b3()).simulate(seed, 5000).unwrap().to_json();
    assert!(run(7) == run(7) && run(7) != run(8));
}

#[test]
fn no_loss_seen_gives_a_bound() {
    let report = parse(&mm1(0.5, json!({"capacity": 60}))).simulate(1, 100_000).unwrap();
    let [low, high] = report.interval("loss").unwrap();
    assert!(report.measure("loss") == Some(0.0) && low == 0.0 && (3e-5..1e-2).contains(&high), "{high}");
    assert_says(&report.to_json(), &["No loss was seen", r#""accuracy":"simulated""#]);
}

#[test]
fn a_run_that_is_too_short_for_its_bursts_says_so() {
    let slow = with(load("benches/workloads/mmpp-d-5000.json"), json!({"service": {"deterministic": 1.15}}));
    assert_says(&parse(&slow).simulate(1, 5000).unwrap().to_json(), &["run is short"]);
}
