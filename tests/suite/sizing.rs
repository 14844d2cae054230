//! Sizing against brute force, and at the edges of what is valid.

use crate::common::*;
use crate::dice::Dice;
use crate::random_scenarios::{MODELS, scenarios};
use serde_json::{Value, json};

/// Brute force tries whole values up to this.
const MOST: usize = 16;

fn size(scenario: &Value, question: Value) -> Value {
    ask(json!({"op": "size", "scenario": scenario, "size": question}))
}

/// The pointer and description of each single number that `value` has or may have.
fn knobs(fields: &Value, value: &Value, path: &str) -> Vec<(String, Value)> {
    let within = |field: &Value| {
        let key = field["key"].as_str().unwrap();
        let (own, path) = (&value[key], format!("{path}/{key}"));
        match field["kind"].as_str().unwrap() {
            "number" if own.is_number() || field["absent"].is_string() => vec![(path, field.clone())],
            "group" if own.is_object() => knobs(&field["fields"], own, &path),
            "list" if own.is_array() => knobs(&field["fields"], &own[0], &format!("{path}/0")),
            "one_of" => {
                let variants = field["variants"].as_array().unwrap().iter();
                let all = variants.flat_map(|variant| knobs(&variant["fields"], value, path.trim_end_matches('/')));
                all.filter(|(_, field)| value[field["key"].as_str().unwrap()].is_number()).collect()
            }
            _ => Vec::new(),
        }
    };
    fields.as_array().unwrap().iter().flat_map(within).collect()
}

fn each_knob(count: u64, mut check: impl FnMut(&Value, &str, &Value)) {
    // Fits are valid only in a window, which the random matrices lack.
    let stream = json!({"rate": 0.2, "scv": 3, "correlation": 0.1});
    let fitted = [
        scenario("tagged", json!({"service_slots": 2, "buffer": 4, "tagged": stream})),
        scenario("single-server", json!({"arrivals": stream, "service": {"exponential": 3}, "capacity": 6})),
    ];
    for model in ask(json!({"op": "describe"})).as_array().unwrap() {
        let fitted = fitted.iter().filter(|scenario| scenario["model"] == model["name"]).cloned();
        for scenario in scenarios(model["name"].as_str().unwrap(), count).chain(fitted) {
            knobs(&model["fields"], &scenario, "").iter().for_each(|(pointer, field)| check(&scenario, pointer, field));
        }
    }
}

/// The measures at each value that is valid and quick to solve.
fn brute_force(scenario: &Value, pointer: &str, values: impl Iterator<Item = f64>) -> Vec<(f64, Value)> {
    let at = |value: f64| {
        let (mut scenario, (parent, key)) = (scenario.clone(), pointer.rsplit_once('/').unwrap());
        match scenario.pointer_mut(pointer) {
            Some(place) => *place = json!(value),
            None => scenario.pointer_mut(parent).unwrap()[key] = json!(value),
        }
        (value, scenario)
    };
    let is_slow = |scenario: &Value| {
        ask_with(json!({"op": "estimate", "scenario": scenario}), &[]).is_ok_and(|time| time.as_f64() > Some(0.02))
    };
    let solve = |(value, scenario): (f64, Value)| {
        let mut solved = ask_with(json!({"op": "solve", "scenario": scenario, "measures_only": true}), &[]).ok()?;
        Some((value, solved["report"]["measures"].take()))
    };
    values.map(at).filter(|(_, scenario)| !is_slow(scenario)).filter_map(solve).collect()
}

/// Asks for both goals and both kinds of target, and returns how many answers were left in doubt and how many proven.
fn check(scenario: &Value, pointer: &str, solved: &[(f64, Value)], dice: &mut Dice) -> [usize; 2] {
    let mut counts = [0, 0];
    if solved.len() < 2 {
        return counts;
    }
    for (goal, toward) in [("smallest", -1.0), ("largest", 1.0)] {
        for (kind, sign) in [("at_most", 1.0), ("at_least", -1.0)] {
            let measures = dice.pick(solved).1;
            let (name, own) = dice.pick(&measures.as_object().unwrap().iter().collect::<Vec<_>>());
            // Just off a value that occurs, on either side, so that some targets are out of reach.
            let target = own.as_f64().unwrap() * dice.pick(&[0.9993, 1.0007]);
            let meets = |measure: &Value| measure.as_f64().is_some_and(|measure| sign * measure <= sign * target);
            let question = json!({"vary": pointer, "measure": name, kind: target, "goal": goal, "seconds": 0.2});
            let answer = size(scenario, question.clone());
            let case = format!("{question} gives {answer} for {scenario}");
            let value = answer["value"].as_f64();
            assert!(value.is_none() || meets(&answer["achieved"]), "{case}");
            for (better, _) in solved.iter().filter(|(_, measures)| meets(&measures[name])) {
                assert!(
                    value.is_some_and(|value| toward * (better - value) <= 1e-8 * better.abs()),
                    "{better}: {case}"
                );
            }
            let is_complete = answer["is_complete"] == true;
            assert!(is_complete || answer["warnings"][0].is_string(), "{case}");
            assert_eq!(answer["warnings"].to_string().contains("Cannot be reached"), is_complete && value.is_none());
            counts[usize::from(is_complete)] += 1;
        }
    }
    counts
}

fn check_all(whole: bool, count: u64, values: Vec<f64>) {
    let (mut dice, mut counts) = (Dice::new(1), [0, 0]);
    each_knob(count, |scenario, pointer, field| {
        if field["whole"] == whole {
            // A threshold past the capacity changes nothing, and is not searched.
            let most = scenario["capacity"].as_f64().filter(|_| pointer == "/threshold").unwrap_or(f64::MAX);
            let solved = brute_force(scenario, pointer, values.iter().copied().filter(|&value| value <= most));
            let own = check(scenario, pointer, &solved, &mut dice);
            counts = [counts[0] + own[0], counts[1] + own[1]];
        }
    });
    assert!(counts.iter().all(|&count| count > 3 * MODELS.len()), "{counts:?}");
}

#[test]
fn whole_fields_match_brute_force() {
    check_all(true, 2, (0..=MOST).map(|value| value as f64).collect());
}

#[test]
fn real_fields_match_a_fine_grid() {
    check_all(false, 2, (-40..=24).map(|step| 1.1_f64.powi(step)).collect());
}

#[test]
fn answers_at_the_edge_of_what_is_valid_are_found() {
    let value = |scenario: &Value, question: Value| size(scenario, question)["value"].as_f64().unwrap();
    let (queue, unstable) = (mm1(0.5, json!({})), mm1(99_999.0, json!({})));
    let near_full = value(&queue, json!({"vary": "/arrival_rate", "measure": "mean_wait", "at_most": 1e6}));
    assert_close(1.0 - near_full, 1e-6, 2e-3);
    let far_off = value(&unstable, json!({"vary": "/service_rate", "measure": "mean_sojourn", "at_most": 0.7}));
    assert_close(far_off, 99_999.0 + 1.0 / 0.7, 1e-8);
    let many = mm1(1.0, json!({"servers": 37, "capacity": 100}));
    assert_eq!(value(&many, json!({"vary": "/capacity", "measure": "loss", "at_most": 0.5})), 37.0);

    let sources = json!([{"count": 6, "transition": [[1]], "arrival": [0.5]}]);
    let multiplexer = scenario("multiplexer", json!({"servers": 1, "capacity": 7, "sources": sources}));
    assert_eq!(value(&multiplexer, json!({"vary": "/servers", "measure": "loss", "at_most": 0})), 6.0);

    // The correlation is valid only up to (1 - 1/scv) / 2, which here lies before the slider's first step.
    let bursty = |correlation: f64| {
        let arrivals = json!({"rate": 0.8, "scv": 1.05, "correlation": correlation});
        scenario("single-server", json!({"arrivals": arrivals, "service": {"exponential": 1}, "capacity": 20}))
    };
    let loss = measure(&bursty(0.0237), "loss");
    let question = json!({"vary": "/arrivals/correlation", "measure": "loss", "at_least": loss, "goal": "smallest"});
    assert_close(value(&bursty(0.0), question), 0.0237, 1e-7);
}

#[test]
fn a_narrow_peak_of_a_real_field_is_followed() {
    // Abandonment rises with the arrival rate until blocking takes over: λ / (2 + 2 λ + λ²) peaks at √2.
    let queue = mm1(0.01, json!({"capacity": 2, "patience_rate": 1}));
    let abandonment = |rate: f64| measure(&with(queue.clone(), json!({"arrival_rate": rate})), "abandonment");
    let answer =
        size(&queue, json!({"vary": "/arrival_rate", "measure": "abandonment", "at_least": abandonment(1.415)}));
    assert_close(answer["value"].as_f64().unwrap(), 1.415, 1e-7);
}

#[test]
fn a_failed_search_says_how_sure_it_is() {
    let answer = size(&mm1(1.5, json!({})), json!({"vary": "/capacity", "measure": "loss", "at_most": 0.01}));
    assert_eq!(answer["warnings"], json!(["Cannot be reached: loss stays above 1/3 for capacity from 1 to 100000."]));
    assert_close(answer["best"].as_f64().unwrap(), 1.0 / 3.0, 1e-12);

    let question = json!({"vary": "/buffer", "measure": "loss", "at_most": 1e-100});
    assert!(size(&b3(), question.clone())["value"].is_number());
    let cut = size(&b3(), with(question, json!({"seconds": 0.002})));
    assert!(cut["value"].is_null() && cut["is_complete"] == false);
    assert_says(cut["warnings"][0].as_str().unwrap(), &["cut short", "loss stays above", "values of buffer"]);

    let queue = mm1(2.0, json!({"capacity": 2, "answer_within": 0}));
    let floor = size(&queue, json!({"vary": "/servers", "measure": "service_level", "at_least": 0.9}));
    assert_says(floor["warnings"][0].as_str().unwrap(), &["service level stays below 3/5 for servers from 1 to 2."]);
}

#[test]
fn a_question_that_lacks_something_names_it() {
    let refusal = |question: Value| {
        let size = with(json!({"vary": "/servers", "measure": "loss"}), question);
        ask_with(json!({"op": "size", "scenario": mm1(0.5, json!({})), "size": size}), &[]).unwrap_err()
    };
    assert_says(&refusal(json!({})), &["at_most", "at_least"]);
    assert_says(&refusal(json!({"at_most": 1, "at_least": 0})), &["together"]);
    assert_says(&refusal(json!({"measure": "service_level", "at_least": 0.8})), &["/answer_within", "Answer within"]);
    // In M/M/1 at load 1/2, nine in ten start within 2 ln 5.
    let answer =
        size(&mm1(0.5, json!({})), json!({"vary": "/answer_within", "measure": "service_level", "at_least": 0.9}));
    assert_close(answer["value"].as_f64().unwrap(), 2.0 * 5_f64.ln(), 1e-8);
}

/// Two M/M/1 queues side by side. The mean time falls as the quick one takes more of the jobs, until it fills up.
fn side_by_side() -> Value {
    let class = json!({"arrivals": [1, 0.05], "routing": [[0, 0], [0, 0]], "service": [0.1, 10]});
    scenario("network", json!({"stations": [{}, {}], "classes": [class]}))
}

#[test]
fn a_measure_that_turns_round_is_sized_as_a_fine_sweep_would() {
    let sizes = [(1.0, 0.1), (0.05, 10.0)].map(|(rate, mean)| json!({"rate": rate, "service": {"exponential": mean}}));
    let shared = scenario("scheduling", json!({"policy": "ps", "classes": sizes}));
    let impatient = mm1(0.01, json!({"capacity": 2, "patience_rate": 1}));
    let cases = [
        (side_by_side(), "/classes/0/arrivals/0", "mean_sojourn"),
        (shared, "/classes/0/rate", "mean_sojourn"),
        (impatient, "/arrival_rate", "abandonment"),
    ];
    for (scenario, pointer, name) in cases {
        let solved = brute_force(&scenario, pointer, (1..1000).map(|step| f64::from(step) / 100.0));
        let curve: Vec<(f64, f64)> = solved.iter().map(|(value, all)| (*value, all[name].as_f64().unwrap())).collect();
        let is_turn = |three: &&[(f64, f64)]| (three[1].1 - three[0].1) * (three[2].1 - three[1].1) < 0.0;
        let turn = curve.windows(3).find(is_turn).expect("the measure should turn round")[1].1;
        // Whether it is a dip or a peak, half of these cross it twice, and the other half never reach it.
        for target in [0.7, 0.98, 0.999, 1.001, 1.02, 1.3].map(|factor| factor * turn) {
            for (kind, sign) in [("at_most", 1.0), ("at_least", -1.0)] {
                let meeting = || curve.iter().filter(|point| sign * point.1 <= sign * target).map(|point| point.0);
                let goals = [
                    ("smallest", meeting().next(), curve[0].0),
                    ("largest", meeting().next_back(), curve[curve.len() - 1].0),
                ];
                for (goal, swept, end) in goals {
                    let question = json!({"vary": pointer, "measure": name, kind: target, "goal": goal});
                    let answer = size(&scenario, question.clone());
                    let case = format!("{question} gives {answer}, and the sweep {swept:?}");
                    assert_eq!(answer["value"].is_null(), swept.is_none(), "{case}");
                    let Some((value, swept)) = answer["value"].as_f64().zip(swept) else { continue };
                    let better_by = if goal == "largest" { value - swept } else { swept - value };
                    assert!(better_by > -1e-8 && (better_by < 0.01 || swept == end), "{case}");
                    assert!(sign * answer["achieved"].as_f64().unwrap() <= sign * target, "{case}");
                }
            }
        }
    }
}

#[test]
fn an_answer_says_when_lesser_values_miss_the_target() {
    // More of the quick jobs lower the mean at first, so few of them miss the target as well as many.
    let question = json!({"vary": "/classes/0/arrivals/0", "measure": "mean_sojourn", "at_most": 0.8});
    let answer = size(&side_by_side(), question);
    let missed = answer["also_missed_at"].as_f64().unwrap();
    assert!(missed < answer["value"].as_f64().unwrap(), "{answer}");
    let mut missing = side_by_side();
    missing["classes"][0]["arrivals"][0] = json!(missed);
    assert!(measure(&missing, "mean_sojourn") > 0.8);
    assert_says(&answer["warnings"].to_string(), &["Not every smaller value"]);
}

#[test]
fn the_usual_questions_are_settled_by_bisection() {
    let general = json!({"arrivals": {"rate": 2}, "service": {"erlang": {"stages": 2, "mean": 1}}, "servers": 3});
    let general = scenario("general", general);
    let line = json!({"arrivals": [1, 0], "routing": [[0, 1], [0, 0]], "service": [0.1, 0.2]});
    let line = with(side_by_side(), json!({"classes": [line]}));
    let cases = [
        (&general, "/arrivals/rate", "mean_wait"),
        (&general, "/service/erlang/mean", "mean_wait"),
        (&with(general.clone(), json!({"capacity": 5})), "/arrivals/rate", "loss"),
        (&line, "/classes/0/arrivals/0", "mean_sojourn"),
        (&line, "/classes/0/service/1", "mean_sojourn"),
    ];
    for (scenario, pointer, name) in cases {
        let answer = size(scenario, json!({"vary": pointer, "measure": name, "at_most": measure(scenario, name)}));
        assert_close(answer["value"].as_f64().unwrap(), scenario.pointer(pointer).unwrap().as_f64().unwrap(), 1e-7);
        assert!(answer["is_complete"] == true && answer["accuracy"] == "exact", "{pointer}: {answer}");
    }
}

fn lognormal(fields: Value) -> Value {
    let queue = json!({"arrivals": {"rate": 2}, "service": {"lognormal": {"mean": 1, "scv": 2}}, "servers": 3});
    with(scenario("general", queue), fields)
}

#[test]
fn an_answer_takes_the_weakest_label_of_the_values_that_decided_it() {
    // With as many servers as places it is Erlang's loss system, which is exact. With a place to wait it is simulated.
    let queue = lognormal(json!({"capacity": 4}));
    let answer = size(&queue, json!({"vary": "/capacity", "measure": "loss", "at_least": 0.2, "goal": "largest"}));
    assert_eq!([&answer["value"], &answer["accuracy"]], [&json!(3), &json!("simulated")]);
    assert_says(&answer["warnings"].to_string(), &["is exact, but larger values were ruled out by simulated results"]);
    let smallest = size(&queue, json!({"vary": "/capacity", "measure": "loss", "at_most": 0.3}));
    assert_eq!([&smallest["value"], &smallest["accuracy"]], [&json!(3), &json!("exact")]);
}

#[test]
fn a_target_that_is_not_reached_has_the_label_of_what_was_solved() {
    let question = json!({"vary": "/servers", "measure": "mean_sojourn", "at_most": 0.5, "seconds": 1});
    for (method, label) in [(json!(null), "simulated"), (json!("kingman"), "approximate")] {
        let answer = size(&lognormal(json!({"method": method})), question.clone());
        assert!(answer["value"].is_null() && answer["accuracy"] == label, "{answer}");
        assert_says(answer["warnings"][1].as_str().unwrap(), &[label]);
    }
}

#[test]
fn a_plot_of_a_simulated_sweep_says_so() {
    let arguments = ["plot", "-", "--vary", "/arrivals/rate", "--values", "1,2", "--measure", "mean_wait"];
    let plot = burstlab(&arguments, lognormal(json!({})).to_string());
    assert_says(&(plot.out + &plot.err), &["<svg", "(simulated)"]);
}
