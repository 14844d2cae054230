//! The distribution over time, against many short simulated runs and against the steady state.

use crate::common::*;
use crate::random_scenarios::scenarios;
use serde_json::{Value, json};

const RUNS: usize = 1500;

fn follow(scenario: &Value, until: f64) -> Value {
    ask(json!({"op": "transient", "scenario": scenario, "until": until}))
}

/// The number in the system at `time`, in one run from empty.
fn simulated(scenario: &Value, time: f64, steps: usize, seed: usize) -> usize {
    let request = json!({"op": "watch", "scenario": scenario, "seed": seed, "steps": steps});
    let reply = ask(request);
    let trace = reply["trace"].as_array().unwrap();
    assert!(trace[steps - 1][0].as_f64().unwrap() >= time, "the run ended too soon");
    trace
        .iter()
        .rfind(|point| point[0].as_f64().unwrap() <= time)
        .map_or(0, |point| point[1].as_f64().unwrap() as usize)
}

fn check(scenario: &Value, time: f64, steps: usize) {
    let transient = follow(scenario, time);
    let exact = numbers(transient["distributions"].as_array().unwrap().last().unwrap());
    assert_close(exact.iter().sum(), 1.0, 1e-9);
    let runs: Vec<usize> = (0..RUNS).map(|seed| simulated(scenario, time, steps, seed)).collect();
    let mut cdf = 0.0;
    for (count, chance) in exact.iter().enumerate() {
        cdf += chance;
        let seen = runs.iter().filter(|&&run| run <= count).count() as f64 / RUNS as f64;
        // Kolmogorov and Smirnov's bound at 99.9%.
        assert!(
            (seen - cdf).abs() < 1.95 / (RUNS as f64).sqrt(),
            "P(at most {count}) is {cdf}, but simulated {seen} for {scenario}"
        );
    }
}

#[test]
fn tagged_matches_simulation() {
    scenarios("tagged", 3).for_each(|scenario| check(&scenario, 6.0, 6));
}

#[test]
fn trains_match_simulation() {
    for (links, length, load) in [(5, 8, 0.8), (2, 3, 0.9), (4, 1, 1.5)] {
        check(&scenario("trains", json!({"links": links, "train_length": length, "load": load})), 11.0, 11);
    }
}

#[test]
fn multi_server_matches_simulation_even_with_no_steady_state() {
    check(&mm1(3.0, json!({"servers": 2})), 6.0, 70);
    check(&mm1(0.4, json!({"servers": 2, "population": 9, "capacity": 6, "patience_rate": 0.5})), 1.5, 25);
}

#[test]
fn every_transient_ends_in_the_steady_state() {
    // A server that hardly ever rests keeps the rhythm of its first service for a very long time.
    let rests = |scenario: &Value| solve(scenario).measure("utilization").is_none_or(|busy| busy < 0.9);
    for scenario in
        ["tagged", "trains", "multi-server"].into_iter().flat_map(|model| scenarios(model, 50).filter(rests).take(4))
    {
        let (transient, steady) = (follow(&scenario, 2500.0), solve(&scenario));
        assert_all_close(&numbers(&transient["distributions"][0]), &[1.0], 1e-15);
        let last = numbers(transient["distributions"].as_array().unwrap().last().unwrap());
        assert!(
            last.iter()
                .zip(steady.distribution("in_system").unwrap())
                .all(|(late, steady)| (late - steady).abs() < 1e-6),
            "{scenario}"
        );
    }
}

#[test]
fn unlimited_servers_fill_as_a_poisson_distribution() {
    let last = numbers(&follow(&mm1(5.0, json!({"servers": 1000})), 0.7)["distributions"][100]);
    let mean = 5.0 * (1.0 - (-0.7_f64).exp());
    assert_close(last[20], (-mean).exp() * (1..=20).map(|n| mean / f64::from(n)).product::<f64>(), 1e-10);
}
