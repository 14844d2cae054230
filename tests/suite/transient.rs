//! Transient distributions, checked against many short simulated runs, against the steady state, and against M/M/∞.

use crate::common::*;
use crate::random_scenarios::scenarios;
use serde_json::{Value, json};

const RUNS: usize = 1500;
/// The Kolmogorov-Smirnov statistic, times the root of the sample size, stays below this with probability 99.9%.
const KOLMOGOROV_SMIRNOV_BOUND: f64 = 1.95;

fn follow(scenario: &Value, until: f64) -> Value {
    ask(json!({"op": "transient", "scenario": scenario, "until": until}))
}

fn last_distribution(transient: &Value) -> Vec<f64> {
    numbers(transient["distributions"].as_array().unwrap().last().unwrap())
}

/// The number in the system at `time`, in one run from empty.
fn simulated(scenario: &Value, time: f64, steps: usize, seed: usize) -> usize {
    let request = json!({"op": "watch", "scenario": scenario, "seed": seed, "steps": steps});
    let reply = ask(request);
    let trace = reply["trace"].as_array().unwrap();
    // Each point of the trace is a time and the number in the system.
    let time_of = |point: &Value| point[0].as_f64().unwrap();
    assert!(time_of(&trace[steps - 1]) >= time, "the run ended too soon");
    let latest = trace.iter().rfind(|point| time_of(point) <= time);
    latest.map_or(0, |point| point[1].as_f64().unwrap() as usize)
}

/// Compares the exact distribution at `time` with that of the runs, each of which takes `steps` steps.
fn assert_matches_simulation(scenario: &Value, time: f64, steps: usize) {
    let transient = follow(scenario, time);
    let exact = last_distribution(&transient);
    assert_close(exact.iter().sum(), 1.0, 1e-9);
    let runs: Vec<usize> = (0..RUNS).map(|seed| simulated(scenario, time, steps, seed)).collect();
    let mut cdf = 0.0;
    for (count, probability) in exact.iter().enumerate() {
        cdf += probability;
        let empirical = runs.iter().filter(|&&run| run <= count).count() as f64 / RUNS as f64;
        assert!(
            (empirical - cdf).abs() < KOLMOGOROV_SMIRNOV_BOUND / (RUNS as f64).sqrt(),
            "P(at most {count}) is {cdf}, but simulated {empirical} for {scenario}"
        );
    }
}

#[test]
fn tagged_matches_simulation() {
    scenarios("tagged", 3).for_each(|scenario| assert_matches_simulation(&scenario, 6.0, 6));
}

#[test]
fn trains_match_simulation() {
    for (links, length, load) in [(5, 8, 0.8), (2, 3, 0.9), (4, 1, 1.5)] {
        assert_matches_simulation(
            &scenario("trains", json!({"links": links, "train_length": length, "load": load})),
            11.0,
            11,
        );
    }
}

#[test]
fn multi_server_matches_simulation_even_with_no_steady_state() {
    assert_matches_simulation(&mm1(3.0, json!({"servers": 2})), 6.0, 70);
    assert_matches_simulation(
        &mm1(0.4, json!({"servers": 2, "population": 9, "capacity": 6, "patience_rate": 0.5})),
        1.5,
        25,
    );
}

#[test]
fn every_transient_ends_in_the_steady_state() {
    // A server that is almost never idle keeps the rhythm of its first service for a very long time.
    let is_often_idle = |scenario: &Value| solve(scenario).measure("utilization").is_none_or(|busy| busy < 0.9);
    for model in ["tagged", "trains", "multi-server"] {
        for scenario in scenarios(model, 50).filter(is_often_idle).take(4) {
            let transient = follow(&scenario, 2500.0);
            assert_all_close(&numbers(&transient["distributions"][0]), &[1.0], 1e-15);
            let steady = solve(&scenario);
            for (late, steady) in last_distribution(&transient).iter().zip(steady.distribution("in_system").unwrap()) {
                assert!((late - steady).abs() < 1e-6, "{scenario}");
            }
        }
    }
}

/// From empty, the number in an M/M/∞ queue is Poisson with mean λ (1 - exp(-μ t)) / μ.
#[test]
fn unlimited_servers_fill_as_a_poisson_distribution() {
    let last = numbers(&follow(&mm1(5.0, json!({"servers": 1000})), 0.7)["distributions"][100]);
    let mean = 5.0 * (1.0 - (-0.7_f64).exp());
    assert_close(last[20], (-mean).exp() * (1..=20).map(|n| mean / f64::from(n)).product::<f64>(), 1e-10);
}
