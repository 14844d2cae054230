//! G/G/c/K: each method against another on the queues that both can solve, and the laws that every queue obeys.

use crate::common::*;
use crate::dice::{Dice, for_any};
use crate::random_scenarios::for_scenarios;
use serde_json::{Value, json};

fn general(fields: Value) -> Value {
    scenario("general", fields)
}

fn queue(arrivals: Value, service: Value, servers: usize) -> Value {
    general(json!({"arrivals": arrivals, "service": service, "servers": servers}))
}

/// Whether a measure is read from the waiting time distribution.
fn is_of_wait_distribution(name: &str) -> bool {
    ["wait_p9", "wait_median", "late_", "service_level"].iter().any(|start| name.starts_with(start))
}

/// Asserts that the two scenarios have the same results, to the relative `tolerance`. A probability from the waiting
/// time distribution may be off by `slack` besides, and a percentile by a thousand times that share of itself.
#[track_caller]
fn assert_same_results(scenario: &Value, reference: &Value, tolerance: f64, slack: f64) {
    let report = solve(scenario);
    let reference = solve(reference);
    assert_eq!(as_json(&report)["accuracy"], "exact");
    for (name, expected) in as_json(&reference)["measures"].as_object().unwrap() {
        if name == "accepted_rate" {
            continue;
        }
        let actual = report.measure(name).unwrap();
        let expected = expected.as_f64().unwrap();
        let slack = if !is_of_wait_distribution(name) {
            0.0
        } else if name.starts_with("wait") {
            slack * (1e3 * expected)
        } else {
            slack
        };
        assert!((actual - expected).abs() <= tolerance * expected + slack, "{name} is {actual}, not {expected}");
    }
    let in_system = report.distribution("in_system").unwrap();
    for (&actual, &expected) in in_system.iter().zip(reference.distribution("in_system").unwrap()) {
        if expected > 1e-280 {
            assert_close(actual, expected, tolerance);
        }
    }
    let cdf = report.distribution("wait_cdf").unwrap();
    let expected_cdf = reference.distribution("wait_cdf").unwrap();
    for (actual, expected) in cdf.iter().zip(expected_cdf) {
        assert!((actual - expected).abs() <= tolerance * expected + slack, "{cdf:?} {expected_cdf:?}");
    }
}

/// A random load, with the fields for a capacity that can bear it and for questions about the wait.
fn load_and_limits(dice: &mut Dice, servers: usize) -> (f64, Value) {
    let capacity = dice.pick(&[None, Some(0), Some(1), Some(9), Some(70)]).map(|room| servers + room);
    let load = dice.real(0.05, if capacity.is_some() { 2.0 } else { 0.9 });
    (load, json!({"capacity": capacity, "wait_at": [0, 0.37, 1.61, 4.3], "answer_within": dice.real(0.0, 3.0)}))
}

#[test]
fn m_m_c_k_agrees_with_the_multi_server_model_by_both_methods() {
    let make = |dice: &mut Dice| {
        let servers = dice.pick(&[1, 2, 5, 40, 1200]);
        let (load, limits) = load_and_limits(dice, servers);
        let fields = json!({"arrival_rate": load * servers as f64, "service_rate": 1, "servers": servers});
        scenario("multi-server", with(limits, fields))
    };
    for_any(40, make, |classic| {
        let rate = classic["arrival_rate"].as_f64().unwrap();
        for arrivals in [json!({"rate": rate}), json!({"gaps": {"exponential": 1.0 / rate}})] {
            let changes = json!({
                "model": "general", "arrivals": arrivals, "service": {"exponential": 1},
                "arrival_rate": null, "service_rate": null,
            });
            assert_same_results(&with(classic.clone(), changes), &classic, 1e-8, 1e-280);
        }
    });
}

#[test]
fn the_gi_m_c_embedded_chain_agrees_with_the_map_ph_c_qbd() {
    let make = |dice: &mut Dice| {
        let servers = dice.whole(2, 12);
        let (load, limits) = load_and_limits(dice, servers);
        let interarrival = dice.phased_distribution(1.0 / (load * servers as f64));
        with(queue(json!({"gaps": interarrival}), json!({"exponential": 1}), servers), limits)
    };
    for_any(40, make, |renewal| {
        let equivalents = ask(json!({"op": "outline", "scenario": renewal}))["equivalents"].take();
        let as_map = json!({"arrivals": {"d0": equivalents["/arrivals/d0"], "d1": equivalents["/arrivals/d1"]}});
        assert_same_results(&renewal, &with(renewal.clone(), as_map), 1e-8, 1e-280);
    });
}

#[test]
fn map_ph_c_with_hardly_any_batches_agrees_with_map_ph_1() {
    let make = |dice: &mut Dice| {
        let (load, limits) = load_and_limits(dice, 1);
        with(queue(dice.map(load), dice.phased_distribution(1.0), 1), limits)
    };
    for_any(30, make, |single| {
        let batched = with(single.clone(), json!({"batch": {"geometric": 1.0 + 1e-14}}));
        assert_same_results(&batched, &single, 1e-8, 1e-280);
        let single_server = with(single.clone(), json!({"model": "single-server", "servers": null}));
        assert_eq!(solve(&single_server).to_json(), solve(&single).to_json());
    });
}

/// A gamma distribution that is very nearly Erlang is not of phase type, and two very near times are not deterministic.
/// So both go to the method for any service distribution.
#[test]
fn map_g_1_agrees_with_map_ph_1_and_map_d_1() {
    let make = |dice: &mut Dice| {
        let (load, limits) = load_and_limits(dice, 1);
        with(queue(dice.map(load), json!(null), 1), limits)
    };
    let pairs = [
        (json!({"gamma": {"mean": 1, "scv": 0.5 + 2e-12}}), json!({"erlang": {"mean": 1, "stages": 2}}), 1e-8),
        (json!({"pmf": {"1": 0.5, "1.0000000000001": 0.5}}), json!({"deterministic": 1}), 1e-5),
    ];
    for_any(25, make, |queue| {
        for (general_service, special_service, slack) in &pairs {
            let serving = |distribution: &Value| with(queue.clone(), json!({"service": distribution}));
            assert_same_results(&serving(general_service), &serving(special_service), 1e-8, *slack);
        }
    });
}

#[test]
fn a_loss_of_1e_minus_150_keeps_eight_digits_in_map_g_1() {
    let deep = |service| with(queue(json!({"rate": 0.1, "scv": 2}), service, 1), json!({"capacity": 180}));
    let expected = measure(&deep(json!({"erlang": {"mean": 1, "stages": 4}})), "loss");
    assert!(expected < 1e-150, "{expected}");
    assert_close(measure(&deep(json!({"gamma": {"mean": 1, "scv": 0.25 + 5e-13}})), "loss"), expected, 1e-9);
}

#[test]
fn work_is_conserved_and_the_distribution_has_its_mean() {
    for_scenarios(&["general"], 150, |scenario| {
        let solved = ask(json!({"op": "solve", "scenario": with(scenario.clone(), json!({"horizon": 1500}))}));
        let of = |name: &str| solved["report"]["measures"][name].as_f64().unwrap();
        let accepted = solved["outline"]["figures"]["rate"].as_f64().unwrap() * (1.0 - of("loss"));
        assert_close(of("utilization"), solved["outline"]["load"].as_f64().unwrap() * (1.0 - of("loss")), 1e-10);
        assert_close(of("mean_in_system"), accepted * of("mean_sojourn"), 1e-10);
        let listed = numbers(&solved["report"]["distributions"]["in_system"]);
        let listed_mean = listed.iter().enumerate().map(|(n, probability)| n as f64 * probability).sum();
        assert_close(listed_mean, of("mean_in_system"), 1e-9);
    });
}

/// The mean wait comes from Little's law, and the distribution by another route.
#[test]
fn waits_integrate_to_their_mean_and_variance() {
    for_scenarios(&["general"], 40, |scenario| {
        let report = solve(&scenario);
        let of = |name| report.measure(name).unwrap();
        if of("wait_p99") > 0.0 {
            let step = 5.0 * of("wait_p999") / 1999.0;
            let times: Vec<f64> = (0..2000).map(|index| (f64::from(index) + 0.5) * step).collect();
            let fine = solve(&with(scenario, json!({"wait_at": times})));
            let tail = || fine.distribution("wait_cdf").unwrap().iter().map(|cdf| (1.0 - cdf) * step);
            assert_close(tail().sum(), of("mean_wait"), 1e-4);
            let second_moment = tail().zip(&times).map(|(tail, time)| 2.0 * tail * time).sum();
            assert_close(second_moment, of("wait_variance") + of("mean_wait").powi(2), 1e-3);
        }
    });
}

#[test]
fn d_d_c_k_agrees_with_its_simulation() {
    let make = |dice: &mut Dice| {
        let servers = dice.whole(1, 4);
        let interarrival = dice.pick(&[1.0, 0.1, 0.7]);
        let service = interarrival * dice.pick(&[0.3, 1.0, 2.0, 2.5, 3.0, 4.2, 7.0 / 3.0, std::f64::consts::PI, 9.0]);
        let capacity = servers + dice.whole(0, 6);
        let deadline = interarrival * dice.pick(&[0.0, 1.0, 2.25, 5.0]);
        let unlimited =
            queue(json!({"gaps": {"deterministic": interarrival}}), json!({"deterministic": service}), servers);
        with(unlimited, json!({"capacity": capacity, "answer_within": deadline}))
    };
    for_any(120, make, |scenario| {
        let solved = solve(&scenario);
        let simulated = parse(&scenario).simulate(1, 64_000).unwrap();
        for name in [
            "loss",
            "mean_in_system",
            "utilization",
            "mean_wait",
            "wait_variance",
            "wait_probability",
            "service_level",
            "empty_probability",
        ] {
            let exact = solved.measure(name).unwrap();
            let seen = simulated.measure(name).unwrap();
            assert!((exact - seen).abs() < 2e-3 * (exact + 0.1), "{name} is {exact}, but simulated {seen}");
        }
    });
    let fully_loaded = queue(json!({"gaps": {"deterministic": 0.1}}), json!({"deterministic": 0.3}), 3);
    assert_eq!(measure(&fully_loaded, "utilization"), 1.0);
}

#[test]
fn the_erlang_loss_system_is_insensitive_to_the_service_distribution() {
    let lossy = with(queue(json!({"rate": 2}), json!({"lognormal": {"mean": 1, "scv": 9}}), 2), json!({"capacity": 2}));
    assert_close(measure(&lossy, "loss"), 0.4, 1e-14);
}

#[test]
fn kingman_and_allen_cunneen_are_exact_where_they_should_be_and_labelled_approximate() {
    let by = |method: &str, queue: &Value| solve(&with(queue.clone(), json!({"method": method})));
    let lognormal = queue(json!({"rate": 0.8}), json!({"lognormal": {"mean": 1, "scv": 4}}), 1);
    assert_close(measure(&lognormal, "mean_wait"), 10.0, 1e-12);
    assert_close(by("kingman", &lognormal).measure("mean_wait").unwrap(), 10.0, 1e-12);
    let classic = queue(json!({"rate": 4}), json!({"exponential": 1}), 5);
    assert_close(by("allen_cunneen", &classic).measure("mean_wait").unwrap(), measure(&classic, "mean_wait"), 1e-12);
    assert_says(&by("kingman", &classic).to_json(), &[r#""method":"kingman","accuracy":"approximate""#]);
    assert_says(&refusal(&with(classic, json!({"method": "kingman", "capacity": 9}))), &["/method", "unlimited"]);
}

#[test]
fn a_queue_with_no_exact_method_or_too_many_phases_is_simulated_and_says_so() {
    let uniform = queue(json!({"rate": 1.5}), json!({"uniform": {"min": 0, "max": 2}}), 2);
    let report = solve(&uniform);
    assert_says(&report.to_json(), &[r#""accuracy":"simulated""#, "M/G/2 has no exact method"]);
    assert!(report.interval("utilization").is_some_and(|[low, high]| low < 0.752 && 0.748 < high));
    assert!(!report.to_json().contains("No loss"));
    assert_says(&refusal(&with(uniform, json!({"method": "exact"}))), &["/method", "Leave it out"]);
    let many = queue(json!({"rate": 40}), json!({"erlang": {"mean": 1, "stages": 20}}), 50);
    assert_says(&solve(&many).to_json(), &[r#""accuracy":"simulated""#, "would be slow"]);
    assert_says(&refusal(&with(many, json!({"method": "exact"}))), &["/servers", "too large"]);
}

#[test]
fn any_small_deviation_has_the_mean_of_pollaczek_and_khinchine() {
    for deviation in [0.0, 1e-20, 1e-7, 0.005, 0.05, 0.0707, 0.071] {
        let report = solve(&queue(json!({"rate": 0.8}), json!({"mean": 1, "sd": deviation}), 1));
        assert_close(report.measure("mean_wait").unwrap(), 2.0 * (1.0 + deviation * deviation), 1e-10);
        assert_close(report.distribution("in_system").unwrap()[1], 0.2 * 0.8_f64.exp_m1(), 0.01);
    }
}

/// The simulator resets its clock after a long idle period, or these services would be lost in its rounding.
#[test]
fn a_very_light_load_keeps_its_service_times_in_a_simulation() {
    for model in ["general", "single-server"] {
        let light = scenario(model, json!({"arrivals": {"rate": 1e-12}, "service": {"deterministic": 1e-6}}));
        let simulated = parse(&light).simulate(1, 3200).unwrap();
        assert_close(simulated.measure("mean_sojourn").unwrap(), 1e-6, 1e-12);
    }
}

#[test]
fn a_run_whose_queue_would_fill_the_memory_stops() {
    let huge = with(
        queue(json!({"rate": 9e-7}), json!({"uniform": {"min": 0, "max": 2}}), 1),
        json!({"batch": {"geometric": 1e6}}),
    );
    assert_says(&refusal(&huge), &["too long to simulate"]);
}

#[test]
fn infinite_moments_and_bad_distributions_are_named() {
    let serving = |distribution: Value| queue(json!({"rate": 0.2}), distribution, 1);
    let pareto = |shape: f64| serving(json!({"pareto": {"shape": shape, "min": 1}}));
    assert_says(&refusal(&pareto(0.9)), &["/service/pareto/shape", "mean is infinite", "max"]);
    let heavy = solve(&pareto(1.5));
    assert!(heavy.measure("mean_wait").is_none() && heavy.measure("wait_p99") > Some(10.0));
    assert_close(heavy.measure("wait_probability").unwrap(), 0.6, 1e-12);
    assert_says(&heavy.to_json(), &["infinite variance"]);
    let lighter = solve(&pareto(2.5));
    assert_close(lighter.measure("mean_wait").unwrap(), 0.2 * 5.0 / (2.0 * (1.0 - 1.0 / 3.0)), 1e-12);
    assert!(lighter.measure("wait_variance").is_none() && lighter.to_json().contains("third moment"));
    assert_says(&refusal(&serving(json!({"uniform": {"min": 2, "max": 1}}))), &["/service/uniform/max", "at least"]);
    assert_says(&refusal(&serving(json!({"pmf": {"-1": 1}}))), &["/service/pmf", "-1"]);
    assert_says(&refusal(&serving(json!({"pmf": {"1": 0.5, "2": 0.4}}))), &["/service/pmf", "sums to 0.9"]);
    assert_says(
        &refusal(&queue(json!({"rate": 7}), json!({"exponential": 1}), 5)),
        &["/servers", "Unstable", "at least 8 servers"],
    );
}
