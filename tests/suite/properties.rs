//! Distributions that hold for every scenario: mass, flow balance and Little's law.

use crate::common::*;
use crate::random_scenarios::{MODELS, for_scenarios};
use serde_json::{Value, json};

const CASES: u32 = 120;

/// Calls `check` with each scenario, its offered load, and a look-up of its measures.
fn for_each(model: &str, check: impl Fn(&Value, f64, &dyn Fn(&str) -> f64)) {
    for_scenarios(&[model], CASES, |scenario| {
        let solved = ask(json!({"op": "solve", "scenario": scenario}));
        let look_up = |name: &str| match name.starts_with('/') {
            true => {
                solved["outline"]["equivalents"][name].as_f64().or_else(|| scenario.pointer(name)?.as_f64()).unwrap()
            }
            false => solved["report"]["measures"][name].as_f64().unwrap(),
        };
        check(&scenario, solved["outline"]["load"].as_f64().unwrap(), &look_up);
    });
}

#[test]
fn every_distribution_sums_to_one_and_every_cdf_rises() {
    for_scenarios(&MODELS, CASES, |scenario| {
        let report = as_json(&solve(&scenario));
        for (name, values) in report["distributions"].as_object().unwrap() {
            let values = numbers(values);
            assert!(values.iter().all(|value| (0.0..=1.0 + 1e-12).contains(value)), "{name} of {scenario}");
            match name.as_str() {
                _ if name.ends_with("wait_cdf") => {
                    assert!(values.windows(2).all(|pair| pair[0] <= pair[1] + 1e-14), "{scenario}")
                }
                "overflow" => assert!(values.is_sorted_by(|a, b| a >= b), "{scenario}"),
                _ => assert!(
                    (values.iter().sum::<f64>() + report["beyond"][name].as_f64().unwrap_or(0.0) - 1.0).abs() < 1e-9,
                    "{name} of {scenario}"
                ),
            }
        }
    });
}

#[test]
fn measures_alone_are_the_same_as_in_a_full_solution() {
    for_scenarios(&MODELS, 20, |scenario| {
        let (full, brief) =
            (solve(&scenario), ask(json!({"op": "solve", "scenario": scenario, "measures_only": true})));
        assert_eq!(brief["report"]["distributions"], json!({}));
        for (name, value) in brief["report"]["measures"].as_object().unwrap() {
            assert_close(value.as_f64().unwrap(), full.measure(name).unwrap(), 1e-12);
        }
    });
}

#[test]
fn tagged_work_is_conserved_and_its_gaps_have_the_solved_moments() {
    for_each("tagged", |scenario, _, of| {
        assert_close(
            of("utilization"),
            of("/tagged/load") * (1.0 - of("loss")) + of("/background/load") * (1.0 - of("background_loss")),
            1e-10,
        );
        // The moments come from linear solves, and the distribution from following the clock.
        let report = solve(&with(scenario.clone(), json!({"horizon": 4000})));
        let gaps = report.distribution("interdeparture").unwrap();
        let moment =
            |power: i32| gaps.iter().enumerate().map(|(gap, chance)| (gap as f64).powi(power) * chance).sum::<f64>();
        assert_close(moment(1), of("departure_mean"), 1e-9);
        assert_close(moment(2) / moment(1).powi(2), 1.0 + of("departure_scv"), 1e-9);
    });
}

#[test]
fn tagged_alone_obeys_littles_law() {
    for_scenarios(&["tagged"], CASES, |scenario| {
        let report = solve(&with(scenario, json!({"background": null})));
        let of = |name| report.measure(name).unwrap();
        // A packet is counted at the start of every slot of its delay but the first.
        assert_close(of("mean_in_system"), (of("mean_delay") - 1.0) / of("departure_mean"), 1e-10);
        // The last slot of the work that it finds is the slot of its own arrival, in which it is not yet counted.
        let queued = (of("mean_wait") - of("wait_probability")) / of("departure_mean");
        assert!((of("mean_in_queue") - queued).abs() <= 1e-10 * of("mean_in_system"));
    });
}

#[test]
fn threshold_work_is_conserved() {
    for_each("threshold", |_, _, of| {
        let service = of("/service") * (1.0 - of("congested_share")) + of("/congested_service") * of("congested_share");
        assert_close(of("utilization"), of("/arrivals/rate") * (1.0 - of("loss")) * service, 1e-10);
    });
}

#[test]
fn single_server_work_is_conserved() {
    for_each("single-server", |_, load, of| assert_close(of("utilization"), load * (1.0 - of("loss")), 1e-10));
}

#[test]
fn one_server_obeys_littles_law() {
    for model in ["threshold", "single-server"] {
        for_each(model, |_, _, of| {
            let accepted = of("/arrivals/rate") * (1.0 - of("loss"));
            assert_close(of("mean_in_system"), accepted * of("mean_sojourn"), 1e-10);
            assert_close(of("mean_in_queue"), accepted * of("mean_wait"), 1e-10);
            assert_close(of("mean_in_queue") + of("utilization"), of("mean_in_system"), 1e-10);
            assert_close(of("empty_probability") + of("utilization"), 1.0, 1e-10);
        });
    }
}

/// The mean wait comes from Little's law, and the distribution by another route.
#[test]
fn continuous_waits_integrate_to_their_mean_and_variance_and_meet_their_percentiles() {
    for_scenarios(&["threshold", "single-server", "multi-server"], 30, |scenario| {
        let report = solve(&scenario);
        let of = |name| report.measure(name).unwrap();
        if of("wait_p99") == 0.0 {
            return;
        }
        let step = 4.0 * of("wait_p999") / 1999.0;
        let times: Vec<f64> = (0..2000).map(|index| (f64::from(index) + 0.5) * step).collect();
        let fine = solve(&with(scenario.clone(), json!({"wait_at": times})));
        let tail = || fine.distribution("wait_cdf").unwrap().iter().map(|cdf| (1.0 - cdf) * step);
        assert_close(tail().sum(), of("mean_wait"), 1e-4);
        assert_close(
            tail().zip(&times).map(|(tail, time)| 2.0 * tail * time).sum(),
            of("wait_variance") + of("mean_wait").powi(2),
            1e-4,
        );
        let at = solve(&with(scenario, json!({"wait_at": [of("wait_p99"), of("wait_p999")]})));
        assert_all_close(at.distribution("wait_cdf").unwrap(), &[0.99, 0.999], 1e-9);
    });
}

#[test]
fn trains_have_the_mean_of_equation_19() {
    let long = [(256, 256, 0.9), (2, 256, 0.95), (5, 128, 0.02), (3, 40, 0.999), (2, 16, 1e-5), (3000, 3, 0.5)];
    let long = long
        .map(|(links, length, load)| scenario("trains", json!({"links": links, "train_length": length, "load": load})));
    let check = |scenario: Value| {
        let report = solve(&with(scenario, json!({"horizon": 500_000})));
        let (overflow, of) = (report.distribution("overflow").unwrap(), |name| report.measure(name).unwrap());
        assert_eq!(as_json(&report)["accuracy"], "exact");
        assert_close(overflow[0], of("load"), 1e-8);
        assert_close(overflow[1], of("load") * of("wait_probability"), 1e-8);
        assert_close(overflow[1..].iter().sum(), of("mean_in_queue"), 1e-8);
        assert_close(of("mean_in_queue"), of("load") * of("mean_wait"), 1e-12);
        assert_close(report.distribution("in_system").unwrap()[0], of("empty_probability"), 1e-8);
        assert_close(overflow.iter().sum(), of("mean_in_system"), 1e-8);
        let square: f64 = overflow.iter().enumerate().map(|(x, tail)| (2 * x + 1) as f64 * tail).sum();
        assert_close(square, of("in_system_variance") + of("mean_in_system").powi(2), 1e-8);
    };
    long.into_iter().for_each(check);
    for_scenarios(&["trains"], CASES, check);
}

#[test]
fn multiplexer_cells_are_conserved_and_obey_littles_law() {
    for_each("multiplexer", |_, load, of| {
        assert_close(of("load"), load, 1e-10);
        assert_close(of("utilization"), load * (1.0 - of("loss")), 1e-10);
        assert_close(of("mean_delay"), 1.0 + of("mean_in_queue") / (of("utilization") * of("/servers")), 1e-9);
        let accepted = of("utilization") * of("/servers");
        assert_close(of("mean_in_system"), accepted * of("mean_delay"), 1e-9);
        assert_close(of("mean_in_queue"), accepted * of("mean_wait"), 1e-9);
        assert!(of("wait_probability") <= of("mean_wait") * (1.0 + 1e-12));
        if of("/servers") == 1.0 {
            assert_close(of("empty_probability") + of("utilization"), 1.0, 1e-10);
        }
    });
}

#[test]
fn multi_server_customers_are_served_or_give_up() {
    for_each("multi-server", |scenario, _, of| {
        let giving_up = scenario["patience_rate"].as_f64().unwrap_or(0.0) * of("mean_in_queue");
        assert_close(of("accepted_rate"), of("utilization") * of("/servers") * of("/service_rate") + giving_up, 1e-11);
    });
}
