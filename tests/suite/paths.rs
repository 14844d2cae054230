//! The path model: its special cases, its conservation laws, and the accuracy of its approximations.

use crate::common::*;
use crate::dice::{Dice, for_any};
use crate::random_scenarios::for_scenarios;
use serde_json::{Value, json};

fn with_method(method: &str, path: &Value) -> Value {
    with(path.clone(), json!({"method": method}))
}

/// The path that the page's "Extend to a path" makes of a tagged scenario.
fn extended(tagged: &Value) -> Value {
    ask(json!({"op": "outline", "scenario": tagged}))["onward"]["scenario"].take()
}

#[test]
fn one_hop_is_the_tagged_model_by_every_method() {
    for_scenarios(&["tagged"], 40, |tagged| {
        let expected = solve(&tagged);
        let mut path = extended(&tagged);
        path["hops"][0]["count"] = json!(1);
        for method in ["exact", "reduced", "refit"] {
            let found = solve(&with_method(method, &path));
            assert_eq!(as_json(&found)["accuracy"], "exact");
            for name in ["loss", "mean_delay", "delay_variance", "delay_p99", "hop_1_departure_scv"] {
                let tagged_name = name.trim_start_matches("hop_1_");
                assert_close(found.measure(name).unwrap(), expected.measure(tagged_name).unwrap(), 1e-11);
            }
            let delay = found.distribution("delay").unwrap();
            assert_all_close(delay, &expected.distribution("delay").unwrap()[..delay.len()], 1e-11);
        }
    });
}

/// With no background and one slot of service, a hop delays every packet by two slots and changes nothing else.
#[test]
fn a_clear_fast_hop_only_adds_its_two_slots() {
    let clear = json!({"service_slots": 1, "buffer": 1});
    let make = |dice: &mut Dice| {
        scenario("path", json!({"tagged": dice.mmbp(0.6), "hops": [dice.hop(3, 6)], "method": "exact"}))
    };
    for_any(30, make, |path| {
        let alone = solve(&path);
        let hop = &path["hops"][0];
        for (hops, position) in [(json!([clear, hop]), 2), (json!([hop, clear]), 1)] {
            let longer = solve(&with(path.clone(), json!({"hops": hops})));
            assert_close(
                longer.measure(&format!("hop_{position}_loss")).unwrap(),
                alone.measure("loss").unwrap(),
                1e-9,
            );
            let delay = alone.distribution("delay").unwrap();
            assert_all_close(&longer.distribution("delay").unwrap()[2..][..delay.len()], delay, 1e-9);
            let at_end = |name: &str| longer.measure(&format!("hop_2_{name}")).unwrap();
            let expected = |name: &str| alone.measure(&format!("hop_1_{name}")).unwrap();
            assert_close(at_end("departure_scv"), expected("departure_scv"), 1e-8);
            let correlation_error = at_end("departure_correlation") - expected("departure_correlation");
            assert!(correlation_error.abs() < 1e-9, "{correlation_error}");
        }
    });
}

#[test]
fn a_loss_of_1e_minus_150_keeps_eight_digits_behind_another_hop() {
    let link = json!({"service_slots": 2, "buffer": 100, "background": {"rate": 0.05}});
    let tagged = json!({"tagged": {"rate": 0.05}});
    let expected = measure(&with(scenario("tagged", link.clone()), tagged.clone()), "loss");
    let hops = json!([{"service_slots": 1, "buffer": 3}, link]);
    let path = with(scenario("path", json!({"hops": hops, "method": "exact"})), tagged);
    assert!(expected < 1e-140);
    assert_close(measure(&path, "loss"), expected, 1e-9);
}

#[test]
fn losses_compound_and_a_later_hop_changes_no_earlier_one() {
    for_scenarios(&["path"], 20, |path| {
        let hops = path["hops"].as_array().unwrap();
        for method in ["exact", "reduced", "refit"] {
            let whole = solve(&with_method(method, &path));
            let passing: f64 =
                (1..=hops.len()).map(|hop| 1.0 - whole.measure(&format!("hop_{hop}_loss")).unwrap()).product();
            assert_close(1.0 - whole.measure("loss").unwrap(), passing, 1e-12);
            let first = solve(&with(path.clone(), json!({"hops": [hops[0]]})));
            assert_close(whole.measure("hop_1_mean_delay").unwrap(), first.measure("mean_delay").unwrap(), 1e-12);
        }
    });
}

/// The two methods share no code past the first hop, and with so few states the aggregation loses nothing.
#[test]
fn with_nothing_to_aggregate_the_reduced_method_is_exact() {
    let make = |dice: &mut Dice| {
        let batches = [json!(null), json!({"geometric": 2}), json!({"pmf": {"1": 0.5, "2": 0.5}})];
        let first = json!({
            "service_slots": 2,
            "buffer": dice.whole(1, 2),
            "background": {"rate": dice.real(0.05, 0.3)},
            "batch": dice.pick(&batches),
        });
        scenario("path", json!({"tagged": {"rate": dice.real(0.05, 0.4)}, "hops": [first, dice.hop(4, 8)]}))
    };
    for_any(30, make, |path| {
        let exact = solve(&with_method("exact", &path));
        let reduced = solve(&with_method("reduced", &path));
        for name in ["hop_2_loss", "hop_2_mean_delay", "hop_2_departure_scv"] {
            assert_close(reduced.measure(name).unwrap(), exact.measure(name).unwrap(), 1e-7);
        }
    });
}

fn long_path(dice: &mut Dice) -> Value {
    let mut hops: Vec<Value> = (0..dice.whole(2, 10)).map(|_| dice.hop(3, 12)).collect();
    hops.iter_mut().for_each(|hop| hop["buffer"] = json!(hop["buffer"].as_u64().unwrap() + 2));
    let tagged =
        json!({"rate": dice.real(0.03, 0.12), "scv": dice.real(2.0, 30.0), "correlation": dice.real(0.0, 0.2)});
    scenario("path", json!({"tagged": tagged, "hops": hops, "method": "reduced"}))
}

/// `BURSTLAB_CASES=100 cargo test reduced_method_stays -- --nocapture` prints the errors that the docs sum up.
#[test]
fn the_reduced_method_stays_near_simulation() {
    let cases = std::env::var("BURSTLAB_CASES").map_or(6, |cases| cases.parse().unwrap());
    let mut within_five_percent = 0;
    for seed in 0..cases {
        let path = long_path(&mut Dice::new(seed));
        let solved = solve(&path);
        let simulated = parse(&path).simulate(1, 200_000).unwrap();
        // An error is the relative distance from the simulation's confidence interval.
        let error_of = |name: &str| {
            let value = solved.measure(name).unwrap();
            let [low, high] = simulated.interval(name).unwrap();
            value / value.clamp(low, high) - 1.0
        };
        let loss = error_of("loss");
        let delay = error_of("mean_delay");
        println!("{:?} at a loss of {}", [loss, delay, error_of("delay_p99")], simulated.measure("loss").unwrap());
        assert!(delay.abs() < 0.05 && loss.abs() < 0.25, "{loss} and {delay} for {path}");
        within_five_percent += u64::from(loss.abs() < 0.05);
    }
    assert!(within_five_percent * 10 >= cases * 8);
}

#[test]
fn a_two_phase_refit_overstates_the_loss_of_five_hops() {
    let five_hops = &load("tests/reference/path.json")[4]["scenario"];
    assert!((0.5..0.6).contains(&measure(&with_method("refit", five_hops), "loss")));
}

#[test]
fn with_no_method_it_is_exact_if_quick_and_else_says_so() {
    let path = |count| {
        let hop = json!({"count": count, "service_slots": 2, "buffer": 5, "background": {"rate": 0.2}});
        scenario("path", json!({"tagged": {"rate": 0.1}, "hops": [hop]}))
    };
    assert_eq!(as_json(&solve(&path(2)))["accuracy"], "exact");
    let long = as_json(&solve(&path(64)));
    assert_eq!(long["method"], "reduced");
    assert_eq!(long["accuracy"], "approximate");
    assert_says(&long["warnings"].to_string(), &["reduced approximation"]);
    assert_says(&refusal(&with_method("exact", &path(64))), &["/hops", "too large", "reduced"]);
}

#[test]
fn the_number_of_hops_is_limited_in_all_and_can_be_sized() {
    let hop = |count| json!({"count": count, "service_slots": 2, "buffer": 4, "background": {"rate": 0.2}});
    let path = |hops: Value| scenario("path", json!({"tagged": {"rate": 0.1}, "hops": hops, "method": "reduced"}));
    assert_says(&refusal(&path(json!([hop(60), hop(5)]))), &["/hops/1/count", "65", "64"]);
    let between = f64::midpoint(measure(&path(json!([hop(6)])), "loss"), measure(&path(json!([hop(7)])), "loss"));
    let size = json!({"vary": "/hops/0/count", "measure": "loss", "at_most": between});
    assert_eq!(ask(json!({"op": "size", "scenario": path(json!([hop(2)])), "size": size}))["value"], 6);
}
