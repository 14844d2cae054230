//! The policies: what they conserve, what they reduce to, and what they do past full load.

use crate::common::*;
use crate::dice::{Dice, for_any};
use crate::random_course::POLICIES;
use crate::random_scenarios::for_scenarios;
use crate::simulation::check_all;
use serde_json::{Value, json};

fn jobs(policy: &str, classes: Value) -> Value {
    scenario("scheduling", json!({"policy": policy, "classes": classes}))
}

fn random_jobs(dice: &mut Dice) -> Value {
    let load = dice.real(0.05, 0.98);
    jobs("fcfs", json!(dice.classes(load)))
}

fn under(policy: &str, jobs: &Value) -> Value {
    ask(json!({"op": "solve", "measures_only": true, "scenario": with(jobs.clone(), json!({"policy": policy}))}))["report"]["measures"].take()
}

/// The waits, each weighted by its class's load.
fn weighted(jobs: &Value, measures: &Value) -> f64 {
    let class = |(index, class): (usize, &Value)| {
        let of = |what: &str| measures[format!("class_{}_{what}", index + 1)].as_f64().unwrap();
        class["rate"].as_f64().unwrap() * (of("mean_sojourn") - of("mean_wait")) * of("mean_wait")
    };
    jobs["classes"].as_array().unwrap().iter().enumerate().map(class).sum()
}

#[test]
fn without_preemption_no_policy_changes_the_load_weighted_wait() {
    let make = |dice: &mut Dice| {
        let pauses = [json!({}), json!({"vacation": dice.distribution(1.0)}), json!({"setup": dice.distribution(1.0)})];
        with(random_jobs(dice), dice.pick(&pauses))
    };
    for_any(80, make, |jobs| {
        let conserved = weighted(&jobs, &under("fcfs", &jobs));
        ["lcfs", "random", "priority"]
            .iter()
            .for_each(|policy| assert_close(weighted(&jobs, &under(policy, &jobs)), conserved, 1e-11));
    });
}

#[test]
fn with_a_class_for_each_size_the_size_policies_are_priorities() {
    let make = |dice: &mut Dice| {
        let classes = [0.3, 1.0, 2.5]
            .map(|size| json!({"rate": dice.real(0.01, 0.32) / size, "service": {"deterministic": size}}));
        jobs("fcfs", json!(classes))
    };
    for_any(30, make, |jobs| {
        for (by_size, by_class) in [("sjf", "priority"), ("psjf", "preemptive_priority")] {
            assert_close(weighted(&jobs, &under(by_size, &jobs)), weighted(&jobs, &under(by_class, &jobs)), 1e-12);
        }
    });
}

#[test]
fn no_policy_beats_srpt_and_the_side_by_side_view_has_each_one() {
    for_any(60, random_jobs, |jobs| {
        let all = solve(&with(jobs.clone(), json!({"policy": "ps"})));
        for policy in POLICIES {
            let own = all.measure(&format!("mean_sojourn_{policy}")).unwrap();
            assert_close(own, under(policy, &jobs)["mean_sojourn"].as_f64().unwrap(), 1e-10);
            assert!(all.measure("mean_sojourn_srpt").unwrap() <= own * (1.0 + 1e-10), "{policy}");
        }
    });
}

/// The quadrature must follow waits that soar near full load.
#[test]
fn exponential_sizes_give_every_policy_that_cannot_see_them_one_mean() {
    for load in [1e-9, 0.5, 0.99, 0.999_999] {
        let classic = jobs("fcfs", json!([{"rate": load, "service": {"exponential": 1}}]));
        for policy in ["fcfs", "lcfs", "random", "ps", "preemptive_lcfs", "las"] {
            assert_close(under(policy, &classic)["mean_wait"].as_f64().unwrap(), load / (1.0 - load), 1e-9);
        }
    }
}

#[test]
fn one_class_in_order_is_the_general_model() {
    let make = |dice: &mut Dice| {
        let servers = dice.pick(&[1, 1, 4]);
        let service = if servers == 1 { dice.distribution(1.0) } else { json!({"exponential": 1}) };
        json!({"rate": dice.real(0.1, 0.9) * f64::from(servers), "service": service, "servers": servers})
    };
    for_any(40, make, |case| {
        let common = json!({"servers": case["servers"], "wait_at": [0, 0.37, 1.61, 7.3]});
        let own =
            solve(&with(jobs("fcfs", json!([{"rate": case["rate"], "service": case["service"]}])), common.clone()));
        let expected = solve(&scenario(
            "general",
            with(common, json!({"arrivals": {"rate": case["rate"]}, "service": case["service"]})),
        ));
        for name in ["mean_wait", "mean_in_system", "wait_variance"] {
            assert_close(own.measure(name).unwrap(), expected.measure(name).unwrap(), 1e-9);
        }
        assert_all_close(
            own.distribution("class_1_wait_cdf").unwrap(),
            expected.distribution("wait_cdf").unwrap(),
            1e-7,
        );
        let empty = expected.measure("empty_probability").unwrap();
        assert_close(
            own.measure("mean_busy_period").unwrap(),
            (1.0 / empty - 1.0) / case["rate"].as_f64().unwrap(),
            1e-9,
        );
    });
}

#[test]
fn each_class_obeys_littles_law_and_they_add_up() {
    for_scenarios(&["scheduling"], 100, |jobs| {
        let (measures, mut present) = (under(jobs["policy"].as_str().unwrap(), &jobs), 0.0);
        for (index, class) in jobs["classes"].as_array().unwrap().iter().enumerate() {
            present += class["rate"].as_f64().unwrap()
                * measures[format!("class_{}_mean_sojourn", index + 1)].as_f64().unwrap();
        }
        assert_close(measures["mean_in_system"].as_f64().unwrap(), present, 1e-12);
    });
}

#[test]
fn the_sojourn_by_size_is_what_a_simulation_sees() {
    let classes = json!([{"rate": 0.3, "service": {"exponential": 0.8}}, {"rate": 0.2, "service": {"uniform": {"min": 0.5, "max": 3}}}]);
    for policy in POLICIES {
        let sized = with(jobs(policy, classes.clone()), json!({"size_at": [0.3, 1, 2.5]}));
        let [exact, seen] = [solve(&sized), parse(&sized).simulate(1, 600_000).unwrap()]
            .map(|report| numbers(&as_json(&report)["series"]["sojourn_by_size"]));
        assert_all_close(&seen, &exact, 0.05);
    }
}

fn overloaded(policy: &str, seed: u64) -> Value {
    let mut dice = Dice::new(seed);
    let servers = dice.pick(&[1, 1, 3]);
    let class = |load: f64| json!({"rate": load * f64::from(servers), "service": if servers == 1 { dice.distribution(1.0) } else { json!({"exponential": 1}) }});
    with(
        jobs(policy, json!([0.25, 0.3, 0.9, 0.2].map(class))),
        json!({"servers": servers, "wait_at": [0, 0.31, 1.7, 4.3]}),
    )
}

#[test]
fn when_only_the_lower_priorities_are_unstable_the_others_are_given() {
    let report = solve(&overloaded("priority", 0));
    assert_says(&report.to_json(), &["Class 3 is unstable, like those below it"]);
    assert!(
        report.measure("class_2_mean_wait").is_some()
            && ["class_3_mean_wait", "mean_wait"].iter().all(|name| report.measure(name).is_none())
    );
    check_all((0..24).map(|seed| overloaded(if seed % 3 == 0 { "preemptive_priority" } else { "priority" }, seed)));
    assert_says(&refusal(&overloaded("srpt", 0)), &["/classes/2/rate", "Unstable", "Class 3"]);
}

#[test]
fn a_policy_with_no_formula_is_simulated() {
    let classic = json!([{"rate": 1.4, "service": {"exponential": 1}}]);
    let two = |policy| with(jobs(policy, classic.clone()), json!({"servers": 2}));
    let in_order = measure(&two("fcfs"), "mean_sojourn");
    for policy in ["las", "preemptive_lcfs"] {
        let report = solve(&two(policy));
        assert_says(&report.to_json(), &[r#""accuracy":"simulated""#, "no formula for several servers"]);
        assert_close(report.measure("mean_sojourn").unwrap(), in_order, 0.02);
    }
    assert!(measure(&two("srpt"), "mean_sojourn") < 0.8 * in_order);
}

#[test]
fn a_heavy_tail_makes_some_policies_infinite_and_says_which() {
    let heavy =
        |policy| jobs(policy, json!([{"name": "Files", "rate": 0.2, "service": {"pareto": {"shape": 1.5, "min": 1}}}]));
    let in_order = solve(&heavy("fcfs"));
    assert!(in_order.measure("mean_sojourn").is_none());
    assert_says(&in_order.to_json(), &["job size of Files has an infinite variance"]);
    assert_close(measure(&heavy("ps"), "mean_sojourn"), 7.5, 1e-12);
    let bounded = jobs("srpt", json!([{"rate": 0.2, "service": {"pareto": {"shape": 1.5, "min": 1, "max": 1e15}}}]));
    assert_close(measure(&heavy("srpt"), "mean_sojourn"), measure(&bounded, "mean_sojourn"), 1e-6);
}

#[test]
fn fifty_classes_solve_and_more_are_refused() {
    let many = |count| jobs("priority", json!(vec![json!({"rate": 0.018, "service": {"exponential": 1}}); count]));
    assert_close(measure(&many(50), "mean_wait"), 9.0, 1e-12);
    assert_says(&refusal(&many(51)), &["/classes", "51", "50"]);
    assert_says(
        &refusal(&with(many(1), json!({"vacation": {"exponential": 1}, "setup": {"exponential": 1}}))),
        &["/setup", "together"],
    );
}
