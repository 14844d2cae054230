//! The service level, and the probability of a wait past the deadline.

use crate::common::*;
use crate::random_scenarios::for_scenarios;
use serde_json::{Value, json};

struct AtDeadline {
    service_level: f64,
    late_probability: f64,
}

fn at_deadline(scenario: &Value, deadline: f64) -> AtDeadline {
    let report = solve(&with(scenario.clone(), json!({"answer_within": deadline})));
    AtDeadline {
        service_level: report.measure("service_level").unwrap(),
        late_probability: report.measure("late_probability").unwrap(),
    }
}

/// M/G/1, with or without a capacity.
fn mg1(rate: f64, service: Value, capacity: Option<usize>) -> Value {
    scenario("single-server", json!({"arrivals": {"rate": rate}, "service": service, "capacity": capacity}))
}

#[test]
fn both_measures_agree_with_the_distribution_of_the_wait() {
    for_scenarios(&["threshold", "single-server", "multi-server"], 60, |scenario| {
        let report = solve(&with(scenario.clone(), json!({"wait_at": [scenario["answer_within"], 0]})));
        let solved = |name| report.measure(name).unwrap();
        let wait_cdf = report.distribution("wait_cdf").unwrap();
        let in_time = wait_cdf[0];
        let no_wait = wait_cdf[1];
        let accepted = 1.0 - solved("loss");
        let abandonment = report.measure("abandonment").unwrap_or(0.0);
        assert_close(in_time + solved("late_probability"), 1.0, 1e-9);
        if abandonment == 0.0 {
            assert_close(solved("service_level"), in_time * accepted, 1e-9);
        }
        let at_once = at_deadline(&scenario, 0.0);
        assert_close(at_once.service_level, accepted * no_wait, 1e-9);
        assert_close(at_once.late_probability, solved("wait_probability"), 1e-9);
        let in_the_end = at_deadline(&scenario, 1e9);
        assert_close(in_the_end.service_level, accepted - abandonment, 1e-9);
        assert_eq!(in_the_end.late_probability, 0.0);
    });
}

#[test]
fn a_rare_long_wait_keeps_its_digits() {
    // In M/M/1, P(wait > t) = ρ exp(-(1 - ρ) t). A huge capacity, or next to no impatience, changes nothing.
    let like_mm1 = [
        mm1(0.5, json!({})),
        mm1(0.5, json!({"capacity": 3000})),
        mm1(0.5, json!({"patience_rate": 1e-15})),
        mg1(0.5, json!({"exponential": 1}), None),
    ];
    for queue in &like_mm1 {
        assert_close(at_deadline(queue, 1000.0).late_probability, 0.5 * (-500.0_f64).exp(), 1e-9);
    }
    // With room for one to wait, the wait is one exponential time that either service or patience ends.
    let impatient = mm1(1.0, json!({"capacity": 2, "patience_rate": 3}));
    assert_close(at_deadline(&impatient, 100.0).late_probability, 0.5 * (-400.0_f64).exp(), 1e-12);
    // In M/D/1 the tail nears (1 - ρ) exp(-θ t) / (ρ exp(θ) - 1), where ρ (exp(θ) - 1) = θ.
    for (load, deadline) in [(0.5, 300.25), (0.01, 80.5), (0.9, 2000.0)] {
        let theta = (0..2000).fold(10.0_f64, |theta, _| (theta / load).ln_1p());
        let tail = (1.0 - load) / (load * theta.exp() - 1.0) * (-theta * deadline).exp();
        let md1 = mg1(load, json!({"deterministic": 1}), None);
        assert_close(at_deadline(&md1, deadline).late_probability, tail, 1e-8);
    }
}

#[test]
fn a_rare_short_wait_keeps_its_digits() {
    let general = at_deadline(&mg1(10.0, json!({"exponential": 1}), Some(80)), 2.5);
    let birth_death = at_deadline(&mm1(10.0, json!({"capacity": 80})), 2.5);
    assert!(birth_death.service_level < 1e-60);
    assert_close(general.service_level, birth_death.service_level, 1e-9);
    assert_close(general.late_probability, birth_death.late_probability, 1e-9);
}

#[test]
fn a_threshold_shows_only_the_digits_that_it_resolves() {
    let fields =
        json!({"arrivals": {"rate": 0.3}, "service": 1, "congested_service": 1, "threshold": 4, "capacity": 60});
    // Its two service times are the same, so it is plain M/D/1/K.
    let threshold = scenario("threshold", fields);
    let plain = mg1(0.3, json!({"deterministic": 1}), Some(60));
    for (deadline, is_resolved) in [(2.5, true), (9.3, true), (16.5, false), (40.5, false)] {
        let report = solve(&with(threshold.clone(), json!({"answer_within": deadline})));
        let late = report.measure("late_probability").unwrap();
        let exact = at_deadline(&plain, deadline).late_probability;
        assert_eq!(report.to_json().contains("resolved only to 1e-17"), !is_resolved, "{deadline}");
        assert!((late - exact).abs() <= if is_resolved { 1e-8 * exact } else { 1e-17 }, "{late:e} for {exact:e}");
    }
}

#[test]
fn nobody_waits_longer_than_a_full_queue_takes() {
    let queue = mg1(9.0, json!({"deterministic": 0.1}), Some(4));
    assert_eq!(at_deadline(&queue, 0.3).late_probability, 0.0);
}
