//! A trace's queue arrives whole in each model, and a loss system stays one when its servers are varied.

use crate::common::*;
use crate::dice::Dice;
use serde_json::{Value, json};

const MODELS: [&str; 6] = ["general", "single_server", "threshold", "tagged", "path", "multiplexer"];

/// Poisson arrivals at 5 a second, with exponential durations of mean 4 s.
fn requests() -> String {
    let mut dice = Dice::new(21);
    let mut exponential = |mean: f64| -dice.real(1e-300, 1.0).ln() * mean;
    let rows: String = (0..20_000).map(|_| format!("{:.6},{:.6} s\n", exponential(0.2), exponential(4.0))).collect();
    format!("gap,took\n{rows}")
}

/// The scenario that `model` gets for `queue`, with the rate of the fit.
fn handed_over(model: &str, sizes: &str, queue: Value) -> Result<(Value, f64), String> {
    let trace = requests();
    let options = json!({"column": "gap", "sizes": sizes});
    let fit = ask_with(json!({"op": "trace_fit", "options": options, "phases": 2}), trace.as_bytes())?;
    let target = load(&format!("src/models/{model}/about.json"))["trace"].take();
    let request = json!({
        "op": "trace_hand_over", "options": options, "target": target, "queue": queue,
        "arrivals": fit["arrivals"], "trace_check": fit["trace_check"],
    });
    let fields = ask_with(request, trace.as_bytes())?;
    Ok((scenario(&model.replace('_', "-"), fields), fit["fitted"]["rate"].as_f64().unwrap()))
}

fn size(scenario: &Value, measure: &str, at_most: f64) -> Value {
    let question = json!({"vary": "/servers", "measure": measure, "at_most": at_most});
    ask(json!({"op": "size", "scenario": scenario, "size": question}))
}

#[test]
fn thirty_servers_and_four_seconds_arrive_as_stated_and_size_says_what_it_rests_on() {
    let (general, rate) = handed_over("general", "took", json!({"servers": 30, "service_seconds": 4})).unwrap();
    assert_eq!([&general["servers"], &general["service"]["mean"]], [30, 4]);
    assert_eq!([&general["capacity"], &general["units"]], [&Value::Null, &json!({"time": "s"})]);
    assert_close(measure(&general, "utilization"), rate * 4.0 / 30.0, 1e-5);
    let answer = size(&general, "mean_wait", 0.2);
    let erlang_c = size(&mm1(rate, json!({"service_rate": 0.25, "servers": 30})), "mean_wait", 0.2);
    assert_eq!(answer["value"], erlang_c["value"]);
    let warnings = answer["warnings"].to_string();
    assert_says(&warnings, &["fit decides this answer", "or several servers", "With 30 servers", "in replay"]);
}

#[test]
fn every_model_keeps_the_service_time_the_load_and_the_capacity() {
    let queue = json!({"servers": 1, "service_seconds": 0.15, "capacity": 7});
    let exact_loss = measure(&handed_over("general", "none", queue.clone()).unwrap().0, "loss");
    for model in MODELS {
        let (scenario, rate) = handed_over(model, "none", queue.clone()).unwrap();
        let outline = ask(json!({"op": "outline", "scenario": scenario}));
        let report = as_json(&solve(&scenario));
        let seconds = report["seconds_per_time_unit"].as_f64().unwrap();
        assert_close(outline["service_time"].as_f64().unwrap() * seconds, 0.15, 1e-12);
        assert_close(outline["load"].as_f64().unwrap(), rate * 0.15, 1e-5);
        let stations = outline["stations"].as_array().unwrap();
        assert_eq!(stations.len(), 1, "{model}");
        assert_eq!([&stations[0]["servers"], &stations[0]["capacity"]], [1, 7], "{model}");
        let warnings = report["warnings"].to_string();
        match model {
            "multiplexer" => assert_says(&warnings, &["slots of 0.15 s", "2 independent sources"]),
            "tagged" | "path" => assert_says(&warnings, &["slots of 0.025 s"]),
            _ => assert_close(measure(&scenario, "loss"), exact_loss, 1e-9),
        }
    }
}

#[test]
fn a_model_that_cannot_hold_the_queue_is_refused() {
    let refusal = |model: &str, sizes: &str, servers: usize, capacity: Option<usize>| {
        let queue = json!({"servers": servers, "service_seconds": 0.15, "capacity": capacity});
        handed_over(model, sizes, queue).unwrap_err()
    };
    for model in &MODELS[1..] {
        assert_says(&refusal(model, "none", 30, Some(40)), &["one server"]);
    }
    for model in &MODELS[2..] {
        assert_says(&refusal(model, "took", 1, Some(40)), &["fixed service time"]);
        assert_says(&refusal(model, "none", 1, None), &["needs a capacity"]);
    }
    assert_says(&refusal("tagged", "none", 1, Some(1)), &["place to wait"]);
    assert_says(&refusal("general", "none", 30, Some(20)), &["capacity", "from 30"]);
}

#[test]
fn the_command_line_keeps_the_queue_and_names_the_unit_of_its_waits() {
    let trace = requests();
    let run = |command: &str, flags: &[&str]| {
        burstlab(&[&[command, "-", "--column", "gap", "--sizes", "took", "--phases", "2"], flags].concat(), &trace)
    };
    let fit = run("fit", &[]).json();
    assert_close(fit["scenario"]["service"]["mean"].as_f64().unwrap(), 4.0, 0.02);
    assert_close(measure(&fit["scenario"], "utilization"), 0.785, 0.025);
    let flags = ["--servers", "30", "--load", "0.9", "--capacities", "33"];
    let replay = run("replay", &flags).json();
    let scenario = &replay["scenario"];
    assert_eq!([&scenario["servers"], &scenario["capacity"]], [30, 33]);
    assert_eq!(scenario["service"]["mean"], replay["service_seconds"]);
    assert_close(measure(scenario, "loss"), replay["rows"][0]["fit"].as_f64().unwrap(), 0.05);
    assert_says(&replay["warnings"].to_string(), &["To keep them, give --load 0.6"]);
    let table = run("replay", &[&flags[..], &["--csv"]].concat()).out;
    let last_cells: Vec<_> = table.lines().filter_map(|line| line.rsplit(',').next()).collect();
    assert_eq!(last_cells, ["wait_unit", "s"]);
}

fn erlang_b(erlangs: f64, servers: u32) -> f64 {
    (1..=servers).fold(1.0, |loss, count| erlangs * loss / (f64::from(count) + erlangs * loss))
}

fn wards() -> [Value; 2] {
    let general = json!({"arrivals": {"rate": 12}, "service": {"mean": 5.5, "scv": 2}, "servers": 75, "capacity": 75});
    [scenario("general", general), mm1(66.0, json!({"servers": 75, "capacity": 75}))]
}

#[test]
fn sizing_the_servers_of_a_loss_system_adds_no_waiting_places() {
    for ward in wards() {
        let answer = size(&ward, "loss", 0.05);
        assert_eq!(answer["value"], 72);
        assert_close(answer["achieved"].as_f64().unwrap(), erlang_b(66.0, 72), 1e-9);
        assert_says(&answer["warnings"].to_string(), &["capacity equals the servers"]);
        // More servers than the capacity that was given.
        assert_eq!(size(&ward, "loss", 0.001)["value"], (1..).find(|&count| erlang_b(66.0, count) <= 0.001).unwrap());
        let with_room = with(ward, json!({"capacity": null, "waiting_room": 0}));
        assert_eq!(size(&with_room, "loss", 0.05)["value"], 72);
    }
}

#[test]
fn a_capacity_that_is_swept_too_does_not_follow_the_servers() {
    let [_, ward] = wards();
    let loss_at = |sweep: Value| {
        let sweep = with(sweep, json!({"measure": "loss"}));
        ask(json!({"op": "points", "scenario": ward, "sweep": sweep, "indices": [0]}))[0]["value"].as_f64().unwrap()
    };
    let servers = json!({"field": "/servers", "values": [70]});
    let capacity = json!({"field": "/capacity", "values": [75]});
    assert_close(loss_at(json!({"x": servers})), erlang_b(66.0, 70), 1e-9);
    let with_five_places = measure(&with(ward.clone(), json!({"servers": 70})), "loss");
    assert_close(loss_at(json!({"x": servers, "by": capacity})), with_five_places, 1e-12);
    assert_close(loss_at(json!({"x": capacity, "by": servers})), with_five_places, 1e-12);
}

#[test]
fn a_waiting_room_is_the_capacity_less_the_servers() {
    let fields = json!({"arrivals": {"rate": 0.9}, "service": {"erlang": {"mean": 1, "stages": 2}}});
    for (model, servers) in [("general", Some(2)), ("single-server", None)] {
        let queue = with(scenario(model, fields.clone()), json!({"servers": servers}));
        let by_capacity = with(queue.clone(), json!({"capacity": 3 + servers.unwrap_or(1)}));
        assert_eq!(measure(&with(queue, json!({"waiting_room": 3})), "loss"), measure(&by_capacity, "loss"));
        assert_says(&refusal(&with(by_capacity, json!({"waiting_room": 3}))), &["waiting_room"]);
    }
}
