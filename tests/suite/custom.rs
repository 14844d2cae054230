//! Checks custom chains against the built-in models, their simulator and flow balance, and checks their error messages.

use crate::common::*;
use crate::dice::{Dice, for_any};
use crate::random_scenarios::for_scenarios;
use crate::simulation::check_all;
use serde_json::{Value, json};

/// The preset whose title starts so.
fn preset(start: &str) -> Value {
    let presets = load("src/models/custom/about.json")["presets"].take();
    let found = presets.as_array().unwrap().iter().find(|preset| preset["title"].as_str().unwrap().starts_with(start));
    scenario("custom", found.unwrap()["scenario"].clone())
}

fn with_parameters(mut scenario: Value, parameters: Value) -> Value {
    scenario["parameters"] = with(scenario["parameters"].take(), parameters);
    scenario
}

fn changed(mut scenario: Value, pointer: &str, value: Value) -> Value {
    *scenario.pointer_mut(pointer).unwrap() = value;
    scenario
}

/// Two or three variables that rise, fall, swap and are reset at random rates.
fn random_chain(dice: &mut Dice, most: usize) -> Value {
    let is_discrete = dice.pick(&[false, true]);
    let mut rate = |factor: &str| format!("{} * {factor}", dice.real(0.03, if is_discrete { 0.12 } else { 1.0 }));
    let events = json!([
        {"name": "up", "rate": rate("1"), "then": {"x": "x + 1"}},
        {"name": "jump", "when": "z == 1", "rate": rate("1"), "then": {"x": "x + 2", "y": "y + 1"}},
        {"name": "pass", "rate": rate("min(x, 2)"), "then": {"x": "x - 1", "y": "y + 1"}},
        {"name": "down", "rate": rate("2 * (y > -1)"), "then": {"y": "y - 1"}},
        {"name": "clear", "when": "x > y", "rate": rate("0.3"), "then": {"x": 0}},
        {"name": "flip", "rate": rate("1"), "then": {"z": "1 - z"}},
    ]);
    let variables = json!([{"name": "x", "max": dice.whole(2, most), "start": 1}, {"name": "y", "min": -1, "max": dice.whole(1, most)}, {"name": "z", "max": dice.whole(0, 1)}]);
    let measures =
        json!([{"name": "ahead", "value": "mean(x > y)"}, {"name": "spread", "value": "mean((x - mean_x)^2)"}]);
    let time = if is_discrete { "discrete" } else { "continuous" };
    scenario(
        "custom",
        json!({"variables": variables, "events": events, "measures": measures, "time": time, "target": "x >= 2 and y >= 1", "avoid": "x == 0"}),
    )
}

#[test]
fn random_chains_agree_with_their_simulator() {
    check_all((0..16).map(|seed| random_chain(&mut Dice::new(seed), 6)));
}

#[test]
fn absorbing_chains_agree_with_their_simulator() {
    let ruin = |seed: u32| {
        with_parameters(preset("Gambler"), json!({"p": 0.35 + 0.005 * f64::from(seed), "stake": 1 + seed % 5}))
    };
    check_all((0..60).map(ruin));
}

#[test]
fn the_flow_into_a_variable_equals_the_flow_out() {
    for_any(
        40,
        |dice| random_chain(dice, 40),
        |chain| {
            let report = solve(&chain);
            let rate = |name: &str| report.measure(&format!("{name}_rate")).unwrap();
            assert_close(rate("jump") + rate("pass"), rate("down"), 1e-11);
            assert_close(report.distribution("y").unwrap().iter().sum(), 1.0, 1e-12);
        },
    );
}

#[test]
fn any_multi_server_scenario_opens_as_a_custom_model_with_its_results() {
    for_scenarios(&["multi-server"], 60, |classic| {
        let custom = ask(json!({"op": "outline", "scenario": classic}))["onward"]["scenario"].take();
        let found = solve(&custom);
        let expected = solve(&classic);
        for (name, same) in [
            ("mean_n", "mean_in_system"),
            ("wait", "mean_wait"),
            ("sojourn", "mean_sojourn"),
            ("busy_share", "utilization"),
        ] {
            assert_close(found.measure(name).unwrap(), expected.measure(same).unwrap(), 1e-9);
        }
        assert!((found.measure("arrival_blocked").unwrap_or(0.0) - expected.measure("loss").unwrap()).abs() < 1e-12);
        let transient_means =
            |scenario: &Value| numbers(&ask(json!({"op": "transient", "scenario": scenario, "until": 5}))["means"]);
        assert_all_close(&transient_means(&custom), &transient_means(&classic), 1e-9);
    });
}

#[test]
fn presets_agree_with_the_built_in_models_where_they_overlap() {
    let classic = |load: f64, fields: Value, name: &str| measure(&mm1(load, fields), name);
    let same = |chain: Value, name: &str, expected: f64| assert_close(measure(&chain, name), expected, 1e-9);
    same(preset("Your own"), "arrival_blocked", classic(0.8, json!({"capacity": 6}), "loss"));
    same(
        with_parameters(preset("A server that breaks"), json!({"fail": 0})),
        "sojourn",
        classic(0.6, json!({"capacity": 8}), "mean_sojourn"),
    );
    same(
        with_parameters(preset("Unlike"), json!({"fast": 1, "slow": 1})),
        "sojourn",
        classic(1.0, json!({"servers": 2, "capacity": 7}), "mean_sojourn"),
    );
    same(with_parameters(preset("Early"), json!({"top": 0})), "loss", classic(1.1, json!({"capacity": 20}), "loss"));
    same(with_parameters(preset("Bulk"), json!({"least": 1, "most": 1, "lambda": 0.4})), "wait", 1.25);
    same(
        with_parameters(preset("Multi-rate"), json!({"wide_load": 0, "reserved": 0})),
        "narrow_loss",
        classic(10.0, json!({"servers": 24, "capacity": 24}), "loss"),
    );
    same(preset("Token"), "packet_blocked", classic(0.9, json!({"capacity": 10}), "loss"));
    same(preset("Two-state"), "availability", 5.0 / 6.0);
    // Nelson and Tantawi's formula for two branches.
    same(with_parameters(preset("Fork"), json!({"K": 90})), "sojourn", (12.0 - 0.6) / 8.0 / 0.4);
    let line = json!({"stations": [{}, {}], "classes": [{"arrival_rate": 0.8, "visits": [1, 1], "service": [1, 1]}]});
    same(
        with_parameters(preset("A line"), json!({"K1": 150, "K2": 150})),
        "sojourn",
        measure(&scenario("network", line), "mean_sojourn"),
    );
    let bursts = json!({"arrivals": {"generator": [[-0.1, 0.1], [0.3, -0.3]], "rates": [0, 1.2]}, "service": {"exponential": 1}, "capacity": 50});
    same(preset("Priority under"), "high_sojourn", measure(&scenario("general", bursts), "mean_sojourn"));
    let classes = [0.3, 0.4].map(|rate| json!({"rate": rate, "service": {"exponential": 1}}));
    let priority = measure(
        &scenario("scheduling", json!({"policy": "preemptive_priority", "classes": classes})),
        "class_2_mean_sojourn",
    );
    same(
        with_parameters(preset("Priority under"), json!({"sleep": 0, "peak": 0.3, "lambda": 0.4, "K": 90})),
        "low_sojourn",
        priority,
    );
    assert_close(
        measure(&with_parameters(preset("Retrials"), json!({"retry": 1e9, "K": 200})), "wait"),
        classic(4.0, json!({"servers": 5}), "mean_wait"),
        1e-6,
    );
    assert_close(measure(&with_parameters(preset("Polling"), json!({"walk": 1e9, "K": 60})), "sojourn_x"), 2.5, 1e-6);
}

#[test]
fn deep_tails_keep_their_digits_in_light_load_and_in_overload() {
    for (load, capacity, rare) in [(0.5, 200_000, 900), (2.0, 5000, 4100), (1e-3, 90, 90)] {
        let found = solve(&with_parameters(preset("Your own"), json!({"lambda": load, "K": capacity})));
        let expected = solve(&mm1(load, json!({"capacity": capacity.min(100_000)})));
        let found = found.distribution("n").unwrap()[rare];
        let expected = expected.distribution("in_system").unwrap()[rare];
        assert!(expected < 1e-260);
        assert_close(found, expected, 1e-10);
    }
    // The chain drifts towards both ends, which then reach each other too seldom for double precision.
    let wells = changed(
        with_parameters(preset("Your own"), json!({"K": 5000})),
        "/events/0/rate",
        json!("if(n < K / 2, 0.5, 2)"),
    );
    assert_says(&refusal(&wells), &["/events", "cannot weigh"]);
}

#[test]
fn a_plain_matrix_is_solved_from_its_start() {
    let weather = solve(&with(preset("A transition"), json!({"target": "state == Rain"})));
    assert_all_close(weather.distribution("state").unwrap(), &[21.0 / 46.0, 13.0 / 46.0, 12.0 / 46.0], 1e-14);
    assert_close(weather.measure("mean_time_to_stop").unwrap(), 20.0 / 3.0, 1e-14);
    let forked = json!({"generator": [[-1, 1, 0, 0], [2, -2, 0, 0], [1, 0, -4, 3], [0, 0, 0, 0]], "start": 3, "target": "state == 4"});
    let report = solve(&scenario("custom", forked.clone()));
    assert_all_close(report.distribution("state").unwrap(), &[1.0 / 6.0, 1.0 / 12.0, 0.0, 0.75], 1e-14);
    assert_all_close(
        &["target_probability", "mean_time_to_stop"].map(|name| report.measure(name).unwrap()),
        &[0.75, 0.25],
        1e-14,
    );
    assert_says(&report.to_json(), &["several closed classes"]);
    assert_says(
        &refusal(&scenario("custom", with(forked, json!({"start": 0})))),
        &["/start", "one of the states 1, 2, 3, 4"],
    );
    assert_says(
        &refusal(&scenario("custom", json!({"transition": [[0.5, 0.4], [0, 1]]}))),
        &["/transition", "row 1 sums to 0.9"],
    );
}

#[test]
fn expressions_mean_what_they_do_on_paper() {
    let cases = [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("8 / 4 / 2 - 1 - 1", -1.0),
        ("1 + 2 * 3 == 7", 1.0),
        ("3 > 2 > 1", 1.0),
        ("1 < 3 < 2", 0.0),
        ("not 1 == 2 and 0 or 0", 0.0),
        ("min(3, 1, 2) + max(-1, 4)", 5.0),
        ("mod(-1, 3)", 2.0),
        ("K × 2 − 1e1", 2.0),
        ("floor(-0.5) + ceil(0.2) + abs(-3)", 3.0),
        ("log(exp(2)) * sqrt(4)", 4.0),
        ("mean(if(n > 0, n / n, 1))", 1.0),
        ("mean(n = 0 or 1 / n > 0)", 1.0),
        ("mean(mean(n)) - mean_n + 1", 1.0),
    ];
    for (text, value) in cases {
        let found = measure(&changed(preset("Your own"), "/measures/0/value", json!(text)), "sojourn");
        assert!((found - value).abs() < 1e-14, "{text} is {found}");
    }
}

#[test]
fn an_error_names_its_place_or_its_event_and_state() {
    let says = |pointer: &str, text: &str, parts: &[&str]| {
        assert_says(&refusal(&changed(preset("Your own"), pointer, json!(text))), &[&[pointer], parts].concat());
    };
    says("/events/0/rate", "2 * lamda", &["\"lamda\" is not known", "\"lambda\"?", "character 5"]);
    says("/events/0/rate", "2 lambda", &["sign such as *", "character 3"]);
    says("/events/0/rate", "lambda(n + 1)", &["sign such as *"]);
    says("/events/0/rate", "(1 + n", &["closing bracket"]);
    says("/events/0/rate", "0,5", &["0.5"]);
    says("/events/0/rate", "alert(1)", &["no function"]);
    says("/events/0/rate", "mean(n)", &["Only a measure"]);
    says("/events/0/rate", "2 - n + (n > 1) * 1.5", &["event arrival", "-0.5 at n = 4"]);
    says("/events/0/rate", "1 / n", &["event arrival", "undefined at n = 0"]);
    says("/events/1/when", "log(-n) < 0", &["event service", "undefined at n = 1"]);
    says("/events/1/then/n", "n / 2", &["event service", "0.5 at n = 1", "whole number"]);
    says("/variables/0/max", "K / 4", &["max of n is 1.5"]);
    says("/variables/0/name", "mu", &["already names"]);
    says("/measures/0/value", "n / 2", &["within mean"]);
    says("/events/0/rate", &"1+".repeat(600), &["at most 1000"]);
    for deep in ["(".repeat(900), "-".repeat(900), "2^".repeat(400), "not ".repeat(200)] {
        says("/events/0/rate", &deep, &["32 deep"]);
    }
    says("/events/0/rate", &(0..14).fold("n".into(), |inner: String, _| format!("(0<{inner}<n)")), &["too involved"]);
    assert_says(
        &refusal(&with(preset("Your own"), json!({"time": "discrete"}))),
        &["event service", "1.8 at n = 1", "at most 1"],
    );
    let undefined = solve(&changed(preset("Your own"), "/measures/0/value", json!("1 / service_blocked")));
    assert!(undefined.measure("sojourn").is_none() && undefined.to_json().contains("sojourn is undefined"));
}

#[test]
fn a_quarter_of_a_million_states_solve_and_a_larger_chain_can_still_be_simulated() {
    let tandem = load("benches/workloads/tandem-500.json");
    assert_close(measure(&tandem, "mean_y"), 9.0, 1e-10);
    let endless = with_parameters(tandem, json!({"K": 1e9}));
    assert_says(&refusal(&endless), &["/variables/0/max", "too large", "Lower the max of x"]);
    assert_close(parse(&endless).simulate(1, 1_000_000).unwrap().measure("mean_y").unwrap(), 9.0, 0.15);
}

#[test]
fn a_parameter_is_swept_and_one_that_counts_is_sized_in_whole_steps() {
    let size = json!({"vary": "/parameters/K", "measure": "arrival_blocked", "at_most": 1e-9});
    assert_eq!(ask(json!({"op": "size", "scenario": preset("Your own"), "size": size}))["value"], 86);
    let sweep = json!({"x": {"field": "/parameters/K", "from": 1, "to": 2, "points": 9}, "measure": "sojourn"});
    assert_eq!(ask(json!({"op": "plan", "scenario": preset("Your own"), "sweep": sweep}))["x"], json!([1.0, 2.0]));
}

fn with_target(target: Value) -> Value {
    let mut weather = preset("A transition");
    weather["target"] = target;
    weather
}

#[test]
fn a_state_is_a_target_by_its_name_or_number() {
    let time = |target| measure(&with_target(target), "mean_time_to_stop");
    for target in [json!("Rain"), json!(3), json!("3"), json!("not Sun and not Cloud"), json!("state = Rain")] {
        assert_close(time(target), 20.0 / 3.0, 1e-12);
    }
    assert_close(time(json!("Cloud or Rain")), 1.0 / 0.3, 1e-12);
    assert!(refusal(&with_target(json!("state = 2 or 3"))).contains("always holds"));
    assert!(solve(&with_target(json!("Sun"))).to_json().contains("already meets"));
}

#[test]
fn a_matrix_becomes_events_with_the_same_results() {
    let matrix = with_target(json!("Rain"));
    let events = &ask(json!({"op": "outline", "scenario": matrix}))["onward"]["scenario"];
    assert_close(measure(events, "state_2_probability"), measure(&matrix, "state_2_probability"), 1e-13);
    assert_close(measure(events, "mean_time_to_stop"), 20.0 / 3.0, 1e-12);
}
