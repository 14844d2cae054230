//! A chain's answers do not depend on what its states are called or on their order, and its names hold in every output.

use crate::common::*;
use crate::dice::{Dice, for_any};
use serde_json::{Value, json};

/// The fair gambler's ruin on five states with these names.
fn ruin(names: [&str; 5], fields: Value) -> Value {
    let transition =
        json!([[1, 0, 0, 0, 0], [0.5, 0, 0.5, 0, 0], [0, 0.5, 0, 0.5, 0], [0, 0, 0.5, 0, 0.5], [0, 0, 0, 0, 1]]);
    with(scenario("custom", json!({"transition": transition, "states": names})), fields)
}

const FROM_0: [&str; 5] = ["0", "1", "2", "3", "4"];

fn warnings(scenario: &Value) -> String {
    as_json(&solve(scenario))["warnings"].to_string()
}

/// A transition matrix in which some states may be absorbing or unreachable.
fn random_matrix(dice: &mut Dice, size: usize) -> Vec<Vec<f64>> {
    let row = |from: usize| {
        let is_absorbing = dice.whole(0, 4) == 0;
        let mut weight =
            |to: usize| if to == from || (!is_absorbing && dice.whole(0, 2) > 0) { dice.real(0.1, 1.0) } else { 0.0 };
        let weights: Vec<f64> = (0..size).map(&mut weight).collect();
        weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect()
    };
    (0..size).map(row).collect()
}

#[test]
fn renaming_and_reordering_the_states_change_no_answer() {
    const NAMINGS: [[&str; 6]; 6] = [
        ["0", "1", "2", "3", "4", "5"],
        ["6", "5", "4", "3", "2", "1"],
        ["-20", "10", "0", "7", "300", "2"],
        ["Up", "Down", "Light rain", "and", "état", "state"],
        ["0", "1", "2", "Done", "Gone", "7"],
        ["0.5", "1", "1.5", "2", "2.5", "3"],
    ];
    let draw = |dice: &mut Dice| {
        let size = dice.whole(3, 6);
        let mut order: Vec<usize> = (0..size).collect();
        (1..size).for_each(|place| order.swap(place, dice.whole(0, place)));
        json!({"matrix": random_matrix(dice, size), "order": order, "names": dice.pick(&NAMINGS)[..size]})
    };
    for_any(150, draw, |case| {
        let order: Vec<usize> = numbers(&case["order"]).into_iter().map(|state| state as usize).collect();
        let name = |state: usize| case["names"][state].as_str().unwrap();
        let in_test = |state: usize| match name(state) {
            whole if whole.parse::<i32>().is_ok() => whole.to_owned(),
            other => format!("\"{other}\""),
        };
        let plain = json!({"transition": case["matrix"], "start": 1, "target": "state == 3", "avoid": 2,
            "measures": [{"name": "away", "value": "mean(state != 1)"}]});
        let rows: Vec<Vec<&Value>> =
            order.iter().map(|&from| order.iter().map(|&to| &case["matrix"][from][to]).collect()).collect();
        let renamed = json!({"transition": rows, "states": order.iter().map(|&state| name(state)).collect::<Vec<_>>(),
            "start": name(0), "target": format!("state == {}", in_test(2)), "avoid": name(1),
            "measures": [{"name": "away", "value": format!("mean(state != {})", in_test(0))}]});
        let expected = solve(&scenario("custom", plain));
        let renamed = scenario("custom", renamed);
        let as_events = ask(json!({"op": "outline", "scenario": renamed}))["onward"]["scenario"].take();
        let is_plain = |scenario: &&Value| {
            !scenario.is_null() && (scenario["events"].is_null() || order.len() < 6 || name(5) != "state")
        };
        for found in [&renamed, &as_events].into_iter().filter(is_plain).map(solve) {
            let same = |name: &str, other: &str| {
                assert!((found.measure(name).unwrap() - expected.measure(other).unwrap()).abs() < 1e-10, "{name}")
            };
            ["target_probability", "mean_time_to_stop", "away"].into_iter().for_each(|name| same(name, name));
            for (row, state) in order.iter().enumerate() {
                same(&format!("state_{}_probability", row + 1), &format!("state_{}_probability", state + 1));
            }
        }
    });
}

#[test]
fn whole_names_are_the_values_of_the_state() {
    let game = ruin(["40", "30", "20", "10", "0"], json!({"start": 30, "target": "state >= 40"}));
    let report = solve(&game);
    assert_close(report.measure("target_probability").unwrap(), 0.75, 1e-14);
    assert_close(report.measure("mean_state").unwrap(), 30.0, 1e-14);
    assert_close(report.distribution("state").unwrap()[40], 0.75, 1e-14);
    assert_close(parse(&game).simulate(1, 200_000).unwrap().measure("mean_state").unwrap(), 30.0, 0.01);
    let over_time = ask(json!({"op": "transient", "scenario": ruin(FROM_0, json!({"start": "1"})), "until": 3}));
    assert_eq!(over_time["distributions"][0], json!([0.0, 1.0]));
    assert_all_close(&numbers(&over_time["means"]), &[1.0; 4], 1e-14);
}

#[test]
fn names_with_decimals_are_their_numbers_in_expressions() {
    let tests = ["state == 0.5", "state < 1", "state", "0.5", "state == 1/2", "state == \"0.5\""];
    let measures: Vec<Value> = (0..)
        .zip(tests)
        .map(|(place, test)| json!({"name": format!("m{place}"), "value": format!("mean({test})")}))
        .collect();
    // The stationary distribution is 1/2, 3/10, 1/5.
    let transition = json!([[0.5, 0.3, 0.2], [0.5, 0.3, 0.2], [0.5, 0.3, 0.2]]);
    for names in [["1", "0.5", "0"], ["1", "1/2", "0"]] {
        let measures = &measures[..if names[1] == "0.5" { 6 } else { 5 }];
        let chain = scenario("custom", json!({"transition": transition, "states": names, "measures": measures}));
        for form in [as_custom(&chain), chain] {
            for (place, expected) in [0.3, 0.5, 0.65, 0.3, 0.3, 0.3].into_iter().take(measures.len()).enumerate() {
                assert_close(measure(&form, &format!("m{place}")), expected, 1e-12);
            }
            assert_eq!(warnings(&form), "[]");
        }
    }
    let mixed = json!({"transition": transition, "states": ["Full", "0.5", "Off"], "measures": measures[..1]});
    assert_close(measure(&scenario("custom", mixed), "m0"), 0.3, 1e-12);
}

#[test]
fn a_name_in_a_sum_is_one_in_its_state_and_zero_elsewhere() {
    let weather = |value: &str| {
        let transition = json!([[0.5, 0.3, 0.2], [0.5, 0.3, 0.2], [0.5, 0.3, 0.2]]);
        let measures = json!([{"name": "reward", "value": value}]);
        scenario("custom", json!({"transition": transition, "states": ["Sun", "Cloud", "Rain"], "measures": measures}))
    };
    for (value, expected) in [
        ("mean(10 * Sun + 5 * Cloud)", 6.5),
        ("mean(if(state == Sun, 10, 0) + 5 * Cloud)", 6.5),
        ("mean(Sun + Cloud > 0)", 0.8),
        ("mean(state == (Rain)) + mean(Rain == state)", 0.4),
        ("mean(state >= Cloud)", 0.5),
    ] {
        assert_close(measure(&weather(value), "reward"), expected, 1e-12);
    }
    for value in ["Rain", "10 * Sun + 5 * Cloud", "Rain or Sun"] {
        assert_says(&refusal(&weather(value)), &["within mean"]);
    }
}

#[test]
fn words_among_numbers_keep_their_place_in_the_order() {
    for (names, target) in
        [(["broke", "1", "2", "3", "rich"], "state >= 3"), (["broke", "10", "20", "30", "rich"], "state >= 30")]
    {
        let game = ruin(names, json!({"start": names[1], "target": target}));
        assert_close(measure(&game, "target_probability"), 1.0 / 3.0, 1e-12);
    }
}

#[test]
fn a_number_alone_in_a_test_is_the_state_of_that_name() {
    for target in ["4 or 0", "state == 4 or 0", "not 1 and not 2 and not 3"] {
        assert_close(measure(&ruin(FROM_0, json!({"start": 1, "target": target})), "mean_time_to_stop"), 3.0, 1e-12);
    }
    let ruined = ruin(FROM_0, json!({"start": 1, "measures": [{"name": "ruined", "value": "mean(0)"}]}));
    assert_close(measure(&ruined, "ruined"), 0.75, 1e-12);
    assert_says(&refusal(&ruin(FROM_0, json!({"target": "state == 4 or 7"}))), &["always holds"]);
    assert_says(&refusal(&with(as_custom(&mm1(0.5, json!({}))), json!({"target": "n == 4 or 0"}))), &["never holds"]);
}

#[test]
fn states_with_other_names_have_no_mean() {
    let game = ruin(["Broke", "Low", "Even", "High", "Rich"], json!({"start": "Even"}));
    assert_eq!(solve(&game).measure("mean_state"), None);
    assert_eq!(parse(&game).simulate(1, 10_000).unwrap().measure("mean_state"), None);
    assert_eq!(ask(json!({"op": "transient", "scenario": game, "until": 3}))["means"], json!([]));
    assert_eq!(warnings(&game), "[]");
    let summed = with(game, json!({"measures": [{"name": "level", "value": "mean(state)"}]}));
    assert_says(&warnings(&summed), &["Broke = 1, Low = 2"]);
}

#[test]
fn a_number_that_names_no_state_is_never_taken_in_silence() {
    assert_says(&warnings(&ruin(FROM_0, json!({"start": 5}))), &["No state is named 5", "the state 4"]);
    assert_says(
        &warnings(&ruin(FROM_0, json!({"start": 2, "target": "state == 5"}))),
        &["meets the target", "0, 1, 2, 3, 4"],
    );
    assert_says(&refusal(&ruin(FROM_0, json!({"start": 9}))), &["/start", "0, 1, 2, 3, 4"]);
}

#[test]
fn the_command_line_names_the_states() {
    let words = ruin(["Broke", "Low", "Even", "High", "Rich"], json!({"start": "High"})).to_string();
    assert_says(&burstlab(&["solve", "-", "--csv"], &words).out, &["accuracy,state\n", "state,4,0.75,,,exact,Rich\n"]);
    assert_says(
        &burstlab(&["transient", "-", "--until", "1", "--csv"], &words).out,
        &["1,in_system,2,0.5,exact,Even\n"],
    );
    assert_says(&burstlab(&["plot", "-", "--csv"], &words).out, &["\nBroke,0.25", "\nRich,0.75"]);
    assert_says(&burstlab(&["plot", "-"], &words).out, &["\nBroke\n", "\nRich\n"]);
    let from_5 = ruin(["5", "6", "7", "8", "9"], json!({"start": 8})).to_string();
    assert_says(&burstlab(&["solve", "-", "--csv"], &from_5).out, &["state,4,0.75,,,exact,9\n"]);
}

/// The value of one side of an equation on the How it works tab, such as "1 + 0.5 m_{\text{2}}".
fn side(text: &str, unknown: &dyn Fn(char, usize) -> f64) -> f64 {
    let term = |term: &str| match term.split_once("_{\\text{") {
        None => term.trim().parse::<f64>().unwrap(),
        Some((front, state)) => {
            let letter = front.chars().next_back().unwrap();
            let factor = front.trim_end_matches(letter).trim();
            let factor = if factor.is_empty() { 1.0 } else { factor.parse().unwrap() };
            factor * unknown(letter, state.trim().trim_end_matches('}').parse().unwrap())
        }
    };
    text.split(" + ").map(term).sum()
}

#[test]
fn the_equations_shown_hold_for_the_results() {
    let draw =
        |dice: &mut Dice| scenario("custom", json!({"transition": random_matrix(dice, 5), "target": 4, "avoid": 5}));
    for_any(60, draw, |chain| {
        let report = as_json(&solve(&chain));
        let unknown = |letter: char, state: usize| match letter {
            'π' => report["measures"][format!("state_{state}_probability")].as_f64().unwrap(),
            'h' => measure(&with(chain.clone(), json!({"start": state})), "target_probability"),
            _ => measure(&with(chain.clone(), json!({"start": state})), "mean_time_to_stop"),
        };
        let equations = report["formulas"].as_array().unwrap().iter().map(|formula| formula["math"].as_str().unwrap());
        let checked: Vec<&str> = equations.filter(|math| !math.contains(['@', 'a', '×']) && *math != "h = 1").collect();
        assert!(checked.len() >= 2, "{report}");
        for math in checked {
            let sides: Vec<f64> = math.split(" = ").map(|text| side(text, &unknown)).collect();
            assert!(
                sides.iter().all(|value| (value - sides[0]).abs() <= 2e-5 * sides[0].abs() + 1e-12),
                "{math}: {sides:?}"
            );
        }
    });
}

#[test]
fn an_absorbing_chain_shows_its_first_step_equations() {
    let report = as_json(&solve(&ruin(FROM_0, json!({"start": 1, "target": "state == 4"}))));
    let equations = report["formulas"].to_string().replace("_{\\\\text{", "").replace("}}", "");
    assert_says(
        &equations,
        &["h4 = 1", "h0 = 0", "h2 = 0.5 h1 + 0.5 h3", "m1 = 1 + 0.5 m0 + 0.5 m2", "a1 = 0.25", "π4 = 0.25"],
    );
    assert!(!equations.contains("0 π"), "{equations}");
}

fn as_custom(classic: &Value) -> Value {
    ask(json!({"op": "outline", "scenario": classic}))["onward"]["scenario"].take()
}

#[test]
fn a_sweep_marks_where_the_cut_off_holds_real_mass() {
    let chain = as_custom(&mm1(3.5, json!({"servers": 5})));
    let sweep = json!({"x": {"field": "/parameters/c", "values": [2, 3, 5, 6]}, "measure": "mean_n"});
    let points = ask(json!({"op": "points", "scenario": chain, "sweep": sweep, "indices": [0, 1, 2, 3]}));
    let labels: Vec<&Value> = points.as_array().unwrap().iter().map(|point| &point["accuracy"]).collect();
    assert_eq!(labels, ["approximate", "approximate", "exact", "exact"]);
    assert_says(points[1]["note"].as_str().unwrap(), &["cut-off", "unstable"]);
    let arguments = ["plot", "-", "--vary", "/parameters/c", "--values", "3,5", "--measure", "mean_n"];
    assert_says(&burstlab(&arguments, chain.to_string()).out, &["Distorted by the cut-off", "(approximate)"]);
    for limited in [json!({"capacity": 4}), json!({"population": 4})] {
        assert_eq!(warnings(&as_custom(&mm1(3.5, limited))), "[]");
    }
}

#[test]
fn no_preset_starts_past_its_cut_off() {
    for preset in load("src/models/custom/about.json")["presets"].as_array().unwrap() {
        assert_eq!(warnings(&scenario("custom", preset["scenario"].clone())), "[]", "{}", preset["title"]);
    }
}

#[test]
fn a_waiting_room_stays_when_the_servers_of_its_chain_change() {
    for (limit, room) in [(json!({"servers": 2, "waiting_room": 3}), 3), (json!({"servers": 2, "capacity": 2}), 0)] {
        let mut chain = as_custom(&mm1(3.0, limit));
        chain["parameters"]["c"] = json!(4);
        let expected = measure(&mm1(3.0, json!({"servers": 4, "waiting_room": room})), "loss");
        assert_close(measure(&chain, "arrival_blocked"), expected, 1e-12);
    }
}

#[test]
fn the_rules_tell_which_parameters_and_measures_are_times_or_rates() {
    let chain = json!({"parameters": {"lambda": 1, "p": 0.5, "mttr": 2, "K": 4, "beta": 1, "q": 1, "hourly": 1},
        "variables": [{"name": "n", "max": "K"}],
        "events": [{"name": "come", "rate": "lambda * (1 - p)", "then": {"n": "n + 1"}},
                   {"name": "go", "rate": "n / mttr", "then": {"n": "n - 1"}},
                   {"name": "jump", "rate": "beta * q", "then": {"n": 0}},
                   {"name": "fill", "rate": "hourly / 60", "then": {"n": "K"}}],
        "measures": [{"name": "stay", "value": "mean(n) / come_rate"}, {"name": "longer", "value": "stay + mttr"},
                     {"name": "in_seconds", "value": "60 * stay"}, {"name": "share", "value": "go_rate / lambda"}]});
    let units = |chain: &Value| {
        let results = ask(json!({"op": "outline", "scenario": scenario("custom", chain.clone())}))["own"].take();
        let parameters = ["lambda", "p", "mttr", "K", "beta", "q", "hourly"]
            .map(|name| results["parameters"][format!("/parameters/{name}")]["unit"].clone());
        let measures: Vec<Value> = (0..4).map(|index| results["measures"][index]["unit"].clone()).collect();
        (json!(parameters), json!(measures))
    };
    let (parameters, measures) = units(&chain);
    assert_eq!(parameters, json!(["per time unit", "", "time units", "", "", "", ""]));
    assert_eq!(measures, json!(["time units", "time units", "", ""]));
    let (parameters, _) = units(&with(chain, json!({"rates": ["beta"]})));
    assert_eq!(parameters[4], "per time unit");
}

#[test]
fn a_label_stays_text_in_a_spreadsheet_that_splits_at_semicolons() {
    let names = ["a;\"=1+1", "b; \"\"@x", "=c", "d", "e"];
    let table = burstlab(&["plot", "-", "--csv"], ruin(names, json!({})).to_string()).out;
    let cells: Vec<&str> = table.split([';', '\n']).map(|cell| cell.trim_start_matches([' ', '"'])).collect();
    assert!(cells.iter().any(|cell| cell.contains("=1+1")), "{table}");
    assert!(!cells.iter().any(|cell| cell.starts_with(['=', '@'])), "{table}");
}
