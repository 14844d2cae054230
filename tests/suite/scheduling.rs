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

/// The measures of the same jobs under `policy`.
fn under(policy: &str, jobs: &Value) -> Value {
    let scenario = with(jobs.clone(), json!({"policy": policy}));
    ask(json!({"op": "solve", "measures_only": true, "scenario": scenario}))["report"]["measures"].take()
}

/// The sum over the classes of the load times the mean wait, which Kleinrock's conservation law speaks of.
fn load_weighted_wait(policy: &str, jobs: &Value) -> f64 {
    let measures = under(policy, jobs);
    let mut total = 0.0;
    for (index, class) in jobs["classes"].as_array().unwrap().iter().enumerate() {
        let of_class = |measure: &str| measures[format!("class_{}_{measure}", index + 1)].as_f64().unwrap();
        let mean_size = of_class("mean_sojourn") - of_class("mean_wait");
        total += class["rate"].as_f64().unwrap() * mean_size * of_class("mean_wait");
    }
    total
}

#[test]
fn without_preemption_no_policy_changes_the_load_weighted_wait() {
    let make = |dice: &mut Dice| {
        let pauses = [json!({}), json!({"vacation": dice.distribution(1.0)}), json!({"setup": dice.distribution(1.0)})];
        with(random_jobs(dice), dice.pick(&pauses))
    };
    for_any(80, make, |jobs| {
        let conserved = load_weighted_wait("fcfs", &jobs);
        for policy in ["lcfs", "random", "priority"] {
            assert_close(load_weighted_wait(policy, &jobs), conserved, 1e-11);
        }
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
            assert_close(load_weighted_wait(by_size, &jobs), load_weighted_wait(by_class, &jobs), 1e-12);
        }
    });
}

#[test]
fn no_policy_beats_srpt_and_the_side_by_side_view_has_each_one() {
    for_any(60, random_jobs, |jobs| {
        let all = solve(&with(jobs.clone(), json!({"policy": "ps"})));
        for policy in POLICIES {
            let sojourn = all.measure(&format!("mean_sojourn_{policy}")).unwrap();
            assert_close(sojourn, under(policy, &jobs)["mean_sojourn"].as_f64().unwrap(), 1e-10);
            assert!(all.measure("mean_sojourn_srpt").unwrap() <= sojourn * (1.0 + 1e-10), "{policy}");
        }
    });
}

/// The quadrature must follow waits that soar near full load.
#[test]
fn exponential_sizes_give_every_policy_that_cannot_see_them_one_mean() {
    for load in [1e-9, 0.5, 0.99, 0.999_999] {
        let exponential_jobs = jobs("fcfs", json!([{"rate": load, "service": {"exponential": 1}}]));
        for policy in ["fcfs", "lcfs", "random", "ps", "preemptive_lcfs", "las"] {
            assert_close(under(policy, &exponential_jobs)["mean_wait"].as_f64().unwrap(), load / (1.0 - load), 1e-9);
        }
    }
}

#[test]
fn one_class_under_fcfs_is_the_general_model() {
    let make = |dice: &mut Dice| {
        let servers = dice.pick(&[1, 1, 4]);
        let service = if servers == 1 { dice.distribution(1.0) } else { json!({"exponential": 1}) };
        json!({"rate": dice.real(0.1, 0.9) * f64::from(servers), "service": service, "servers": servers})
    };
    for_any(40, make, |case| {
        let shared_fields = json!({"servers": case["servers"], "wait_at": [0, 0.37, 1.61, 7.3]});
        let one_class = jobs("fcfs", json!([{"rate": case["rate"], "service": case["service"]}]));
        let general = scenario("general", json!({"arrivals": {"rate": case["rate"]}, "service": case["service"]}));
        let found = solve(&with(one_class, shared_fields.clone()));
        let expected = solve(&with(general, shared_fields));
        for name in ["mean_wait", "mean_in_system", "wait_variance"] {
            assert_close(found.measure(name).unwrap(), expected.measure(name).unwrap(), 1e-9);
        }
        let wait_cdf = found.distribution("class_1_wait_cdf").unwrap();
        assert_all_close(wait_cdf, expected.distribution("wait_cdf").unwrap(), 1e-7);
        // Busy periods alternate with idle periods of mean 1 / λ.
        let empty_probability = expected.measure("empty_probability").unwrap();
        let mean_busy_period = (1.0 / empty_probability - 1.0) / case["rate"].as_f64().unwrap();
        assert_close(found.measure("mean_busy_period").unwrap(), mean_busy_period, 1e-9);
    });
}

/// λW: the sum over the classes of the arrival rate times the solved mean time in the system.
fn rate_times_sojourn(jobs: &Value, measures: &Value) -> f64 {
    let mut total = 0.0;
    for (index, class) in jobs["classes"].as_array().unwrap().iter().enumerate() {
        let mean_sojourn = measures[format!("class_{}_mean_sojourn", index + 1)].as_f64().unwrap();
        total += class["rate"].as_f64().unwrap() * mean_sojourn;
    }
    total
}

#[test]
fn the_classes_add_up_to_the_overall_mean() {
    for_scenarios(&["scheduling"], 100, |jobs| {
        let measures = under(jobs["policy"].as_str().unwrap(), &jobs);
        assert_close(measures["mean_in_system"].as_f64().unwrap(), rate_times_sojourn(&jobs, &measures), 1e-12);
    });
}

/// The solver derives its own L from W. So L is taken from the simulator, which averages the jobs present over time.
#[test]
fn the_solved_sojourns_and_the_simulated_number_obey_littles_law() {
    for_scenarios(&["scheduling"], 40, |jobs| {
        let solved = rate_times_sojourn(&jobs, &under(jobs["policy"].as_str().unwrap(), &jobs));
        let run = parse(&jobs).simulate(1, 200_000).unwrap();
        let [low, high] = run.interval("mean_in_system").unwrap();
        let simulated = run.measure("mean_in_system").unwrap();
        // Three half-widths are six standard errors, as in the other comparisons with a simulation.
        let relative_half_width = (high - low) / 2.0 / simulated;
        assert!(relative_half_width < 0.1, "the interval from {low} to {high} is too wide to test anything");
        assert_close(solved, simulated, 3.0 * relative_half_width);
    });
}

#[test]
fn the_sojourn_by_size_is_what_a_simulation_sees() {
    let classes = json!([
        {"rate": 0.3, "service": {"exponential": 0.8}},
        {"rate": 0.2, "service": {"uniform": {"min": 0.5, "max": 3}}},
    ]);
    for policy in POLICIES {
        let sized = with(jobs(policy, classes.clone()), json!({"size_at": [0.3, 1, 2.5]}));
        let by_size = |report| numbers(&as_json(&report)["series"]["sojourn_by_size"]);
        let exact = by_size(solve(&sized));
        let simulated = by_size(parse(&sized).simulate(1, 600_000).unwrap());
        assert_all_close(&simulated, &exact, 0.05);
    }
}

/// Four classes, of which the servers can keep up with the first two.
fn overloaded(policy: &str, seed: u64) -> Value {
    let mut dice = Dice::new(seed);
    let servers = dice.pick(&[1, 1, 3]);
    let class = |load: f64| {
        let service = if servers == 1 { dice.distribution(1.0) } else { json!({"exponential": 1}) };
        json!({"rate": load * f64::from(servers), "service": service})
    };
    let classes = json!([0.25, 0.3, 0.9, 0.2].map(class));
    with(jobs(policy, classes), json!({"servers": servers, "wait_at": [0, 0.31, 1.7, 4.3]}))
}

#[test]
fn when_only_the_lower_priorities_are_unstable_the_others_are_given() {
    let report = solve(&overloaded("priority", 0));
    assert_says(&report.to_json(), &["Class 3 is unstable, like those below it"]);
    assert!(report.measure("class_2_mean_wait").is_some());
    assert!(report.measure("class_3_mean_wait").is_none());
    assert!(report.measure("mean_wait").is_none());
    check_all((0..24).map(|seed| overloaded(if seed % 3 == 0 { "preemptive_priority" } else { "priority" }, seed)));
    assert_says(&refusal(&overloaded("srpt", 0)), &["/classes/2/rate", "Unstable", "Class 3"]);
}

#[test]
fn a_policy_with_no_formula_is_simulated() {
    let exponential_jobs = json!([{"rate": 1.4, "service": {"exponential": 1}}]);
    let at_two_servers = |policy| with(jobs(policy, exponential_jobs.clone()), json!({"servers": 2}));
    let fcfs_sojourn = measure(&at_two_servers("fcfs"), "mean_sojourn");
    for policy in ["las", "preemptive_lcfs"] {
        let report = solve(&at_two_servers(policy));
        assert_says(&report.to_json(), &[r#""accuracy":"simulated""#, "no formula for several servers"]);
        assert_close(report.measure("mean_sojourn").unwrap(), fcfs_sojourn, 0.02);
    }
    assert!(measure(&at_two_servers("srpt"), "mean_sojourn") < 0.8 * fcfs_sojourn);
}

#[test]
fn a_heavy_tail_makes_some_policies_infinite_and_says_which() {
    let heavy =
        |policy| jobs(policy, json!([{"name": "Files", "rate": 0.2, "service": {"pareto": {"shape": 1.5, "min": 1}}}]));
    let fcfs = solve(&heavy("fcfs"));
    assert!(fcfs.measure("mean_sojourn").is_none());
    assert_says(&fcfs.to_json(), &["job size of Files has an infinite variance"]);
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
