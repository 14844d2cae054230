//! G/G/c/K: each method against another on the queues that both can solve, and the distributions that every queue obeys.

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

/// Everything that `expected` has, to `tolerance` of its size. What comes from the wait's distribution may be `slack` off besides.
#[track_caller]
fn assert_alike(found: &Value, expected: &Value, tolerance: f64, slack: f64) {
    let (found, expected) = (solve(found), solve(expected));
    assert_eq!(as_json(&found)["accuracy"], "exact");
    for (name, value) in
        as_json(&expected)["measures"].as_object().unwrap().iter().filter(|own| own.0 != "accepted_rate")
    {
        let (own, value) = (found.measure(name).unwrap(), value.as_f64().unwrap());
        let is_of_distribution =
            ["wait_p9", "wait_median", "late_", "service_level"].iter().any(|start| name.starts_with(start));
        let slack =
            if is_of_distribution { slack * if name.starts_with("wait") { 1e3 * value } else { 1.0 } } else { 0.0 };
        assert!((own - value).abs() <= tolerance * value + slack, "{name} is {own}, not {value}");
    }
    let ([own, listed], [own_cdf, cdf]) = ["in_system", "wait_cdf"]
        .map(|name| [&found, &expected].map(|report| report.distribution(name).unwrap()))
        .into();
    own.iter()
        .zip(listed)
        .filter(|pair| *pair.1 > 1e-280)
        .for_each(|(&own, &value)| assert_close(own, value, tolerance));
    assert!(
        own_cdf.iter().zip(cdf).all(|(own, value)| (own - value).abs() <= tolerance * value + slack),
        "{own_cdf:?} {cdf:?}"
    );
}

fn limits(dice: &mut Dice, servers: usize) -> (f64, Value) {
    let capacity = dice.pick(&[None, Some(0), Some(1), Some(9), Some(70)]).map(|room| servers + room);
    let load = dice.real(0.05, if capacity.is_some() { 2.0 } else { 0.9 });
    (load, json!({"capacity": capacity, "wait_at": [0, 0.37, 1.61, 4.3], "answer_within": dice.real(0.0, 3.0)}))
}

#[test]
fn exponential_gaps_and_services_give_the_multi_server_model_by_both_methods() {
    let make = |dice: &mut Dice| {
        let servers = dice.pick(&[1, 2, 5, 40, 1200]);
        let (load, fields) = limits(dice, servers);
        scenario(
            "multi-server",
            with(fields, json!({"arrival_rate": load * servers as f64, "service_rate": 1, "servers": servers})),
        )
    };
    for_any(40, make, |classic| {
        let rate = classic["arrival_rate"].as_f64().unwrap();
        for arrivals in [json!({"rate": rate}), json!({"gaps": {"exponential": 1.0 / rate}})] {
            let changes = json!({"model": "general", "arrivals": arrivals, "service": {"exponential": 1}, "arrival_rate": null, "service_rate": null});
            assert_alike(&with(classic.clone(), changes), &classic, 1e-8, 1e-280);
        }
    });
}

#[test]
fn the_chain_at_arrivals_agrees_with_counting_phases() {
    let make = |dice: &mut Dice| {
        let servers = dice.whole(2, 12);
        let (load, fields) = limits(dice, servers);
        with(
            queue(
                json!({"gaps": dice.phased_distribution(1.0 / (load * servers as f64))}),
                json!({"exponential": 1}),
                servers,
            ),
            fields,
        )
    };
    for_any(40, make, |renewal| {
        let known = ask(json!({"op": "outline", "scenario": renewal}))["equivalents"].take();
        let map = json!({"arrivals": {"d0": known["/arrivals/d0"], "d1": known["/arrivals/d1"]}});
        assert_alike(&renewal, &with(renewal.clone(), map), 1e-8, 1e-280);
    });
}

#[test]
fn counting_phases_with_hardly_any_batches_agrees_with_the_engine_of_one_server() {
    let make = |dice: &mut Dice| {
        let (load, fields) = limits(dice, 1);
        with(queue(dice.map(load), dice.phased_distribution(1.0), 1), fields)
    };
    for_any(30, make, |single| {
        assert_alike(&with(single.clone(), json!({"batch": {"geometric": 1.0 + 1e-14}})), &single, 1e-8, 1e-280);
        assert_eq!(
            solve(&with(single.clone(), json!({"model": "single-server", "servers": null}))).to_json(),
            solve(&single).to_json()
        );
    });
}

/// A gamma distribution that is a hair off an Erlang one has no chain, and neither have two listed times that all but meet.
#[test]
fn the_method_for_any_service_agrees_with_those_for_phases_and_for_fixed_times() {
    let make = |dice: &mut Dice| {
        let (load, fields) = limits(dice, 1);
        with(queue(dice.map(load), json!(null), 1), fields)
    };
    let pairs = [
        (json!({"gamma": {"mean": 1, "scv": 0.5 + 2e-12}}), json!({"erlang": {"mean": 1, "stages": 2}}), 1e-8),
        (json!({"pmf": {"1": 0.5, "1.0000000000001": 0.5}}), json!({"deterministic": 1}), 1e-5),
    ];
    for_any(25, make, |queue| {
        for (distribution, same, slack) in &pairs {
            let serving = |distribution: &Value| with(queue.clone(), json!({"service": distribution}));
            assert_alike(&serving(distribution), &serving(same), 1e-8, *slack);
        }
    });
}

#[test]
fn a_loss_of_1e_minus_150_keeps_eight_digits_under_a_distribution_with_no_chain() {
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
        assert_close(listed.iter().enumerate().map(|(n, share)| n as f64 * share).sum(), of("mean_in_system"), 1e-9);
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
            assert_close(
                tail().zip(&times).map(|(tail, time)| 2.0 * tail * time).sum(),
                of("wait_variance") + of("mean_wait").powi(2),
                1e-3,
            );
        }
    });
}

#[test]
fn fixed_gaps_and_services_give_what_their_simulation_does() {
    let make = |dice: &mut Dice| {
        let (servers, gap) = (dice.whole(1, 4), dice.pick(&[1.0, 0.1, 0.7]));
        let (service, room) =
            (gap * dice.pick(&[0.3, 1.0, 2.0, 2.5, 3.0, 4.2, 7.0 / 3.0, std::f64::consts::PI, 9.0]), dice.whole(0, 6));
        let fields = json!({"capacity": servers + room, "answer_within": gap * dice.pick(&[0.0, 1.0, 2.25, 5.0])});
        with(queue(json!({"gaps": {"deterministic": gap}}), json!({"deterministic": service}), servers), fields)
    };
    for_any(120, make, |scenario| {
        let (exact, simulated) = (solve(&scenario), parse(&scenario).simulate(1, 64_000).unwrap());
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
            let [exact, seen] = [&exact, &simulated].map(|report| report.measure(name).unwrap());
            assert!((exact - seen).abs() < 2e-3 * (exact + 0.1), "{name} is {exact}, but simulated {seen}");
        }
    });
    assert_eq!(
        measure(&queue(json!({"gaps": {"deterministic": 0.1}}), json!({"deterministic": 0.3}), 3), "utilization"),
        1.0
    );
}

#[test]
fn with_no_waiting_room_only_the_mean_service_matters() {
    let lossy = with(queue(json!({"rate": 2}), json!({"lognormal": {"mean": 1, "scv": 9}}), 2), json!({"capacity": 2}));
    assert_close(measure(&lossy, "loss"), 0.4, 1e-14);
}

#[test]
fn the_formulas_are_exact_where_they_should_be_and_labelled_approximate() {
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
fn a_queue_with_no_formula_or_too_many_phases_is_simulated_and_says_so() {
    let uniform = queue(json!({"rate": 1.5}), json!({"uniform": {"min": 0, "max": 2}}), 2);
    let report = solve(&uniform);
    assert_says(&report.to_json(), &[r#""accuracy":"simulated""#, "M/G/2 has no exact method"]);
    assert!(
        report.interval("utilization").is_some_and(|[low, high]| low < 0.752 && 0.748 < high)
            && !report.to_json().contains("No loss")
    );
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
