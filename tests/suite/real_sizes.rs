//! The shortcuts that solvers take on large scenarios, each checked against a computation that does not take it.

use crate::common::*;
use serde_json::{Value, json};

fn assert_same(found: &Value, expected: &Value, tolerance: f64) {
    let found = solve(found);
    let expected = solve(expected);
    assert!(found.to_json().contains(r#""accuracy":"exact""#));
    for name in ["loss", "mean_in_system", "mean_wait"] {
        assert_close(found.measure(name).unwrap(), expected.measure(name).unwrap(), tolerance);
    }
}

/// The solver truncates the rare phases of a birth-death arrival process. With the phases shuffled it does not see that
/// structure, and keeps them all.
#[test]
fn truncating_the_rare_phases_of_voice_sources_changes_nothing() {
    for (service, capacity) in [(1.15, 12), (0.1, 10)] {
        let n = 61;
        let shuffled = |phase: usize| phase * 2 % n;
        let mut generator = vec![vec![0.0; n]; n];
        let mut rates = vec![0.0; n];
        for on in 0..n {
            let up = (n - 1 - on) as f64 / 1300.0;
            let down = on as f64 / 352.0;
            generator[shuffled(on)][shuffled((on + 1).min(n - 1))] += up;
            generator[shuffled(on)][shuffled(on.saturating_sub(1))] += down;
            generator[shuffled(on)][shuffled(on)] = -up - down;
            rates[shuffled(on)] = on as f64 / 16.0;
        }
        let queue = |arrivals| {
            let fields = json!({"arrivals": arrivals, "service": {"deterministic": service}, "capacity": capacity});
            scenario("single-server", fields)
        };
        let voice = queue(json!({"sources": 60, "talk": 352, "silence": 1300, "talk_rate": 0.0625}));
        let untruncated = queue(json!({"generator": generator, "rates": rates}));
        assert_same(&voice, &untruncated, 1e-11);
        assert_close(measure(&voice, "wait_p99"), measure(&untruncated, "wait_p99"), 1e-9);
    }
}

/// The waiting time is found with matrix blocks for up to four phases, and with vector steps for more. Splitting each
/// of two phases into identical copies gives the same queue by the other route.
#[test]
fn waits_found_by_steps_are_those_found_by_blocks() {
    let queue = |copies: usize| {
        let n = 2 * copies;
        let rate = |from: usize, to: usize| {
            if from % 2 == to % 2 { -0.2 * f64::from(from == to) } else { 0.2 / copies as f64 }
        };
        let generator: Vec<Vec<f64>> = (0..n).map(|from| (0..n).map(|to| rate(from, to)).collect()).collect();
        let arrivals = json!({"generator": generator, "rates": ([0.2, 1.5].repeat(copies))});
        let fields =
            json!({"arrivals": arrivals, "service": {"deterministic": 1}, "capacity": 15, "wait_at": [0.3, 2.5, 9.9]});
        solve(&scenario("single-server", fields))
    };
    assert_all_close(queue(8).distribution("wait_cdf").unwrap(), queue(1).distribution("wait_cdf").unwrap(), 1e-11);
}

/// Checks E[W] = ∫ P(W > t) dt by the midpoint rule. No wait exceeds `longest`.
fn assert_wait_has_its_mean(mut voice: Value, longest: f64) {
    let width = longest / 2000.0;
    voice["wait_at"] = (0..2000).map(|step| (f64::from(step) + 0.5) * width).collect();
    let report = solve(&voice);
    let area: f64 = report.distribution("wait_cdf").unwrap().iter().map(|below| (1.0 - below) * width).sum();
    assert_close(area, report.measure("mean_wait").unwrap(), 1e-4);
}

#[test]
fn the_wait_of_120_voice_sources_has_their_mean() {
    assert_wait_has_its_mean(load("benches/workloads/voice-120.json"), 200.0 / 3.0);
}

#[test]
fn many_voice_sources_keep_their_wait_under_a_threshold() {
    let arrivals = json!({"sources": 64, "talk": 35, "silence": 65, "talk_rate": 0.035});
    let fields = json!({"arrivals": arrivals, "service": 1, "congested_service": 0.5, "threshold": 10, "capacity": 30});
    assert_wait_has_its_mean(scenario("threshold", fields), 30.0);
}
