//! Special cases in which one model becomes another, or has a closed form.

use crate::common::*;
use crate::dice::{Dice, for_any};
use crate::random_scenarios::for_scenarios;
use serde_json::{Value, json};

fn assert_same(first: &Value, second: &Value, measures: &[&str], distributions: &[&str], tolerance: f64) {
    println!("{first}\n{second}");
    let (first, second) = (solve(first), solve(second));
    measures
        .iter()
        .for_each(|name| assert_close(first.measure(name).unwrap(), second.measure(name).unwrap(), tolerance));
    distributions.iter().for_each(|name| {
        assert_all_close(first.distribution(name).unwrap(), second.distribution(name).unwrap(), tolerance)
    });
}

const CONTINUOUS: [&str; 6] = ["loss", "mean_in_system", "utilization", "mean_wait", "wait_variance", "wait_p99"];

#[test]
fn nearly_equal_services_give_mmpp_d_1_k() {
    for_scenarios(&["threshold"], 40, |threshold| {
        let time = threshold["service"].as_f64().unwrap();
        let single = with(
            threshold.clone(),
            json!({"model": "single-server", "service": {"deterministic": time}, "congested_service": null, "threshold": null}),
        );
        // The second goes through the recursion over later arrivals, which equal services skip.
        for congested in [time, time * (1.0 + 1e-13)] {
            assert_same(
                &with(threshold.clone(), json!({"congested_service": congested})),
                &single,
                &CONTINUOUS,
                &["in_system", "wait_cdf"],
                1e-9,
            );
        }
    });
}

#[test]
fn exponential_service_gives_m_m_1() {
    for (load, capacity) in
        [(0.5, Some(400)), (1.0, Some(30)), (3.0, Some(200)), (0.9, None), (1e-9, Some(12)), (1e-9, None)]
    {
        let common = json!({"capacity": capacity, "horizon": 25, "wait_at": [0, 0.5, 7, 150]});
        let single = with(
            scenario("single-server", json!({"arrivals": {"rate": load}, "service": {"exponential": 1}})),
            common.clone(),
        );
        assert_same(&single, &mm1(load, common), &CONTINUOUS, &["in_system", "wait_cdf"], 1e-9);
    }
}

#[test]
fn poisson_arrivals_give_the_pollaczek_khinchine_moments() {
    let distributions =
        [(json!({"deterministic": 1}), 1.0, 1.0), (json!({"erlang": {"stages": 2, "mean": 1}}), 1.5, 3.0)];
    for (service, second, third) in distributions {
        for load in [1e-6, 0.5, 0.999] {
            let report = solve(&scenario("single-server", json!({"arrivals": {"rate": load}, "service": service})));
            let wait = load * second / (2.0 * (1.0 - load));
            assert_close(report.measure("mean_wait").unwrap(), wait, 1e-9);
            assert_close(
                report.measure("wait_variance").unwrap(),
                wait * wait + load * third / (3.0 * (1.0 - load)),
                1e-9,
            );
        }
    }
}

#[test]
fn phases_with_equal_rates_are_poisson_however_fast_they_switch() {
    let poisson = scenario(
        "threshold",
        json!({"arrivals": {"rate": 0.9}, "service": 1, "congested_service": 0.6, "threshold": 4, "capacity": 150, "wait_at": [0, 0.7, 3]}),
    );
    for rate in [1e-12, 1.0, 1e12] {
        let mmpp = with(
            poisson.clone(),
            json!({"arrivals": {"generator": [[-rate, rate], [rate, -rate]], "rates": [0.9, 0.9]}}),
        );
        assert_same(&mmpp, &poisson, &CONTINUOUS, &["in_system", "wait_cdf"], 1e-9);
    }
}

#[test]
fn trains_of_one_give_the_closed_form() {
    // With two links the queue is geometric, with ratio (q / (1 - q))².
    for load in [1e-3_f64, 0.3, 0.9, 0.9999] {
        let report = solve(&scenario("trains", json!({"links": 2, "train_length": 1, "load": load, "horizon": 40})));
        let ratio = (load / (2.0 - load)).powi(2);
        let expected: Vec<f64> = (0..=40).map(|x| if x == 0 { load } else { ratio.powi(x) }).collect();
        assert_all_close(report.distribution("overflow").unwrap(), &expected, 1e-8);
    }
}

#[test]
fn trains_are_on_off_sources_with_a_deep_buffer() {
    for (links, length, start) in [(3, 4, 0.05), (2, 9, 0.04), (6, 2, 0.04)] {
        let trains =
            solve(&scenario("trains", json!({"links": links, "train_length": length, "start_probability": start})));
        let states =
            json!([{"cells": 0, "period": {"deterministic": 1}}, {"cells": 1, "period": {"deterministic": length}}]);
        let link =
            json!({"count": links, "transition": [[1.0 - start, start], [1.0 - start, start]], "states": states});
        let multiplexer = solve(&scenario(
            "multiplexer",
            json!({"servers": 1, "capacity": 400, "sources": [link], "method": "exact"}),
        ));
        assert_all_close(
            &trains.distribution("delay").unwrap()[..200],
            &multiplexer.distribution("delay").unwrap()[..200],
            1e-8,
        );
    }
}

#[test]
fn geometric_sources_make_all_three_methods_agree() {
    let make = |dice: &mut Dice| {
        let source = json!({"count": dice.whole(2, 3), "on": {"geometric": dice.real(1.0, 9.0)}, "off": {"geometric": dice.real(5.0, 30.0)}});
        scenario(
            "multiplexer",
            json!({"servers": 1, "capacity": dice.whole(1, 9), "sources": [source], "method": "exact"}),
        )
    };
    for_any(25, make, |exact| {
        for method in ["superposition", "aggregation"] {
            assert_same(
                &with(exact.clone(), json!({"method": method})),
                &exact,
                &["loss", "load", "mean_delay"],
                &["in_queue"],
                1e-9,
            );
        }
    });
}

#[test]
fn one_source_needs_no_approximation() {
    let make = |dice: &mut Dice| {
        let source = json!({"transition": [[0.2, 0.8], [0.7, 0.3]], "states": [{"cells": 0, "period": dice.period()}, {"cells": 3, "period": dice.period()}]});
        scenario("multiplexer", json!({"servers": 2, "capacity": 9, "sources": [source], "method": "exact"}))
    };
    for_any(25, make, |exact| {
        assert_same(
            &with(exact.clone(), json!({"method": "aggregation"})),
            &exact,
            &["loss", "load"],
            &["in_queue"],
            1e-9,
        );
    });
}

#[test]
fn tagged_with_one_slot_services_is_a_multiplexer_of_two() {
    let make = |dice: &mut Dice| json!([dice.mmbp(0.9), dice.mmbp(0.9), dice.whole(2, 30)]);
    for_any(25, make, |case| {
        let (first, second, places) = (&case[0], &case[1], case[2].as_u64().unwrap() as usize);
        let tagged = solve(&scenario(
            "tagged",
            json!({"service_slots": 1, "buffer": places, "tagged": first, "background": second}),
        ));
        let multiplexer =
            solve(&scenario("multiplexer", json!({"servers": 1, "capacity": places, "sources": [first, second]})));
        // The tagged model holds a packet for a slot before it can be served.
        assert_all_close(
            &tagged.distribution("in_system").unwrap()[2..=places],
            &multiplexer.distribution("in_queue").unwrap()[1..],
            1e-10,
        );
    });
}

#[test]
fn a_geometric_batch_is_its_listed_distribution() {
    let pmf: serde_json::Map<String, Value> =
        (1..200).map(|size| (size.to_string(), json!(0.5_f64.powi(size)))).collect();
    for_scenarios(&["tagged"], 25, |scenario| {
        let [geometric, listed] =
            [json!({"geometric": 2}), json!({"pmf": pmf})].map(|batch| with(scenario.clone(), json!({"batch": batch})));
        assert_same(
            &geometric,
            &listed,
            &["loss", "background_loss", "departure_scv"],
            &["delay", "interdeparture"],
            1e-9,
        );
    });
}

#[test]
fn an_mmpp_fit_has_the_moments_it_was_given() {
    for (scv, correlation) in [(1.0, 0.0), (1.5, 0.1), (4.0, 0.0), (20.0, 0.47), (1e4, 0.2)] {
        let fields = json!({"arrivals": {"rate": 0.3, "scv": scv, "correlation": correlation}, "service": {"exponential": 1}, "capacity": 3});
        let found = ask(json!({"op": "outline", "scenario": scenario("single-server", fields)}))["equivalents"].take();
        let found = ["rate", "scv", "correlation"].map(|key| found[format!("/arrivals/{key}")].as_f64().unwrap());
        assert_all_close(&found, &[0.3, scv, correlation], 1e-10);
    }
}

#[test]
fn a_correlated_on_period_has_the_papers_correlation() {
    let source =
        json!({"on": {"pmf": {"1": 17.0 / 24.0, "169": 7.0 / 24.0}}, "off": {"pmf": {"20": 0.95, "2000": 0.05}}});
    let fields = json!({"servers": 1, "capacity": 2, "sources": [source], "method": "aggregation"});
    assert!((0.048..0.049).contains(&measure(&scenario("multiplexer", fields), "source_1_correlation")));
}

#[test]
fn a_service_given_by_two_moments_has_them_and_obeys_pollaczek_and_khinchine() {
    let make = |dice: &mut Dice| {
        json!([dice.real(0.1, 0.9), dice.pick(&[0.0, 0.25, 1.0, 0.03, 0.9, 30.0]) * dice.pick(&[1.0, 1.7])])
    };
    for_any(30, make, |case| {
        let (mean, scv) = (case[0].as_f64().unwrap(), case[1].as_f64().unwrap());
        for service in [json!({"mean": mean, "scv": scv}), json!({"mean": mean, "sd": mean * scv.sqrt()})] {
            let queue = scenario("single-server", json!({"arrivals": {"rate": 1}, "service": service}));
            let report = ask(json!({"op": "solve", "scenario": queue, "measures_only": true}))["report"].take();
            assert_close(
                report["measures"]["mean_wait"].as_f64().unwrap(),
                mean * mean * (1.0 + scv) / (2.0 - 2.0 * mean),
                1e-9,
            );
            assert_eq!(report["warnings"].to_string().contains("the means do not"), scv > 0.0);
        }
    });
}
