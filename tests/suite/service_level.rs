//! The service level and the chance of a long wait.

use crate::common::*;
use crate::random_scenarios::for_scenarios;
use serde_json::{Value, json};

fn both(scenario: &Value, within: f64) -> [f64; 2] {
    let report = solve(&with(scenario.clone(), json!({"answer_within": within})));
    ["service_level", "late_probability"].map(|name| report.measure(name).unwrap())
}

fn single(rate: f64, service: Value, capacity: Option<usize>) -> Value {
    scenario("single-server", json!({"arrivals": {"rate": rate}, "service": service, "capacity": capacity}))
}

#[test]
fn both_agree_with_the_distribution_of_the_wait() {
    for_scenarios(&["threshold", "single-server", "multi-server"], 60, |scenario| {
        let report = solve(&with(scenario.clone(), json!({"wait_at": [scenario["answer_within"], 0]})));
        let of = |name| report.measure(name).unwrap();
        let [cdf, at_once] = [0, 1].map(|index| report.distribution("wait_cdf").unwrap()[index]);
        assert_close(cdf + of("late_probability"), 1.0, 1e-9);
        let abandonment = report.measure("abandonment").unwrap_or(0.0);
        if abandonment == 0.0 {
            assert_close(of("service_level"), cdf * (1.0 - of("loss")), 1e-9);
        }
        let (accepted, waits) = (1.0 - of("loss"), of("wait_probability"));
        assert_all_close(&both(&scenario, 0.0), &[accepted * at_once, waits], 1e-9);
        assert_all_close(&both(&scenario, 1e9), &[accepted - abandonment, 0.0], 1e-9);
    });
}

#[test]
fn a_rare_long_wait_keeps_its_digits() {
    // In M/M/1, P(wait > t) = ρ exp(-(1 - ρ) t). A huge capacity, or next to no impatience, changes nothing.
    let same = [
        mm1(0.5, json!({})),
        mm1(0.5, json!({"capacity": 3000})),
        mm1(0.5, json!({"patience_rate": 1e-15})),
        single(0.5, json!({"exponential": 1}), None),
    ];
    same.iter().for_each(|queue| assert_close(both(queue, 1000.0)[1], 0.5 * (-500.0_f64).exp(), 1e-9));
    // With room for one to wait, the wait is one exponential time that either service or patience ends.
    let impatient = mm1(1.0, json!({"capacity": 2, "patience_rate": 3}));
    assert_close(both(&impatient, 100.0)[1], 0.5 * (-400.0_f64).exp(), 1e-12);
    // In M/D/1 the tail nears (1 - ρ) exp(-θ t) / (ρ exp(θ) - 1), where ρ (exp(θ) - 1) = θ.
    for (load, within) in [(0.5, 300.25), (0.01, 80.5), (0.9, 2000.0)] {
        let theta = (0..2000).fold(10.0_f64, |theta, _| (theta / load).ln_1p());
        let tail = (1.0 - load) / (load * theta.exp() - 1.0) * (-theta * within).exp();
        assert_close(both(&single(load, json!({"deterministic": 1}), None), within)[1], tail, 1e-8);
    }
}

#[test]
fn a_rare_short_wait_keeps_its_digits() {
    let (exponential, chain) = (single(10.0, json!({"exponential": 1}), Some(80)), mm1(10.0, json!({"capacity": 80})));
    assert!(both(&chain, 2.5)[0] < 1e-60);
    assert_all_close(&both(&exponential, 2.5), &both(&chain, 2.5), 1e-9);
}

#[test]
fn a_threshold_shows_only_the_digits_that_it_resolves() {
    let fields =
        json!({"arrivals": {"rate": 0.3}, "service": 1, "congested_service": 1, "threshold": 4, "capacity": 60});
    let (threshold, plain) = (scenario("threshold", fields), single(0.3, json!({"deterministic": 1}), Some(60)));
    for (within, is_resolved) in [(2.5, true), (9.3, true), (16.5, false), (40.5, false)] {
        let report = solve(&with(threshold.clone(), json!({"answer_within": within})));
        let (late, exact) = (report.measure("late_probability").unwrap(), both(&plain, within)[1]);
        assert_eq!(report.to_json().contains("resolved only to 1e-17"), !is_resolved, "{within}");
        assert!((late - exact).abs() <= if is_resolved { 1e-8 * exact } else { 1e-17 }, "{late:e} for {exact:e}");
    }
}

#[test]
fn nobody_waits_longer_than_a_full_queue_takes() {
    assert_eq!(both(&single(9.0, json!({"deterministic": 0.1}), Some(4)), 0.3)[1], 0.0);
}
