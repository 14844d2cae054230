//! The short cuts that large scenarios take, each against a way that does not take it.

use crate::common::*;
use serde_json::{Value, json};

fn assert_same(found: &Value, expected: &Value, tolerance: f64) {
    let (found, expected) = (solve(found), solve(expected));
    assert!(found.to_json().contains(r#""accuracy":"exact""#));
    for name in ["loss", "mean_in_system", "mean_wait"] {
        assert_close(found.measure(name).unwrap(), expected.measure(name).unwrap(), tolerance);
    }
}

/// With its phases in another order, a chain is no birth-death chain to the solver, and none is cut off.
#[test]
fn voice_sources_lose_nothing_with_their_rare_phases() {
    for (service, capacity) in [(1.15, 12), (0.1, 10)] {
        let (n, place) = (61, |phase: usize| phase * 2 % 61);
        let (mut generator, mut rates) = (vec![vec![0.0; n]; n], vec![0.0; n]);
        for on in 0..n {
            let (up, down) = ((n - 1 - on) as f64 / 1300.0, on as f64 / 352.0);
            generator[place(on)][place((on + 1).min(n - 1))] += up;
            generator[place(on)][place(on.saturating_sub(1))] += down;
            generator[place(on)][place(on)] = -up - down;
            rates[place(on)] = on as f64 / 16.0;
        }
        let queue = |arrivals| {
            let rest = json!({"arrivals": arrivals, "service": {"deterministic": service}, "capacity": capacity});
            scenario("single-server", rest)
        };
        let voice = queue(json!({"sources": 60, "talk": 352, "silence": 1300, "talk_rate": 0.0625}));
        let whole = queue(json!({"generator": generator, "rates": rates}));
        assert_same(&voice, &whole, 1e-11);
        assert_close(measure(&voice, "wait_p99"), measure(&whole, "wait_p99"), 1e-9);
    }
}

/// Four phases or fewer take blocks and more take vectors, so a source is split into phases that act alike.
#[test]
fn waits_found_by_steps_are_those_found_by_blocks() {
    let queue = |copies: usize| {
        let n = 2 * copies;
        let rate = |from: usize, to: usize| {
            if from % 2 == to % 2 { -0.2 * f64::from(from == to) } else { 0.2 / copies as f64 }
        };
        let generator: Vec<Vec<f64>> = (0..n).map(|from| (0..n).map(|to| rate(from, to)).collect()).collect();
        let arrivals = json!({"generator": generator, "rates": ([0.2, 1.5].repeat(copies))});
        let rest =
            json!({"arrivals": arrivals, "service": {"deterministic": 1}, "capacity": 15, "wait_at": [0.3, 2.5, 9.9]});
        solve(&scenario("single-server", rest))
    };
    assert_all_close(queue(8).distribution("wait_cdf").unwrap(), queue(1).distribution("wait_cdf").unwrap(), 1e-11);
}

/// The area over the wait's distribution, up to `longest`, is its mean.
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
