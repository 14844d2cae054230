//! The Rust library gives what the command line gives, and refuses bad input with an error that names the field.

use crate::common::*;
use burstlab::{Accuracy, Error, FitOptions, Scenario, SizingQuestion, TrafficFit};
use serde_json::{Value, json};

const LOGS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/logs");

fn printed(arguments: &[&str], scenario: &Value) -> Value {
    burstlab(arguments, scenario.to_string()).json()
}

#[track_caller]
fn assert_blames<T: std::fmt::Debug>(outcome: Result<T, Error>, field: &str) {
    let error = outcome.expect_err("it should be refused");
    assert_eq!(error.field(), field, "{error}");
}

/// Arrival times in bursts of uneven length. They are multiples of 1/64, which text and `f64` both hold exactly.
fn bursty_times() -> Vec<f64> {
    let mut times = vec![0.0];
    for index in 1..300_u32 {
        let is_pause = index * index % 23 < 3;
        let ticks = if is_pause { 200 + index % 97 } else { 1 + index % 7 };
        times.push(times[times.len() - 1] + f64::from(ticks) / 64.0);
    }
    times
}

#[test]
fn a_report_has_all_that_the_command_line_prints() {
    let queue = mm1(0.5, json!({"capacity": 60}));
    let solved = (solve(&queue), printed(&["solve", "-"], &queue));
    let simulated =
        (parse(&queue).simulate(1, 2000).unwrap(), printed(&["simulate", "-", "--arrivals", "2000"], &queue));
    assert_eq!(solved.0.accuracy(), Accuracy::Exact);
    assert_eq!(simulated.0.accuracy(), Accuracy::Simulated);
    assert!(!simulated.0.warnings().is_empty());
    for (report, expected) in [solved, simulated] {
        let measures: Value = report.measures().collect();
        assert_eq!(measures, expected["measures"]);
        assert_eq!(report.accuracy().to_string(), expected["accuracy"]);
        assert_eq!(json!(report.warnings()), expected["warnings"]);
        assert_eq!(report.series("wait_at").unwrap(), numbers(&expected["series"]["wait_at"]));
        assert_eq!(report.series("in_system"), None);
    }
}

#[test]
fn a_sweep_has_the_rows_of_the_command_line() {
    let queue = mm1(0.5, json!({}));
    for measure in ["mean_wait", "wait_p99"] {
        let flags = ["sweep", "-", "--vary", "/arrival_rate", "--values", "0.3,1.5,0.9", "--measure", measure];
        let rows = printed(&flags, &queue)["rows"].take();
        let points = parse(&queue).sweep("/arrival_rate", &[0.3, 1.5, 0.9], measure).unwrap();
        let row = |point: &burstlab::SweepPoint| match point.report() {
            Ok(report) => json!([point.value(), point.measure(), report.accuracy(), report.warnings().first()]),
            Err(error) => json!([point.value(), point.measure(), "", error.to_string()]),
        };
        assert_eq!(points.iter().map(row).collect::<Value>(), rows);
        assert!(points[0].measure().is_some() && points[1].report().is_err());
    }
}

#[test]
fn a_sizing_has_the_answer_of_the_command_line() {
    let queue = mm1(0.8, json!({"capacity": 10}));
    let cases = [
        (SizingQuestion::at_most("/capacity", "loss", 1e-6), "/capacity --measure loss --at-most 1e-6"),
        (SizingQuestion::at_most("/arrival_rate", "loss", 1e-3), "/arrival_rate --measure loss --at-most 1e-3"),
        (
            SizingQuestion::at_least("/capacity", "loss", 0.01).largest(),
            "/capacity --measure loss --at-least 0.01 --largest",
        ),
        (
            SizingQuestion::at_least("/arrival_rate", "loss", 0.1).smallest(),
            "/arrival_rate --measure loss --at-least 0.1 --smallest",
        ),
    ];
    for (question, flags) in cases {
        let arguments: Vec<&str> = ["size", "-", "--vary"].into_iter().chain(flags.split(' ')).collect();
        let expected = printed(&arguments, &queue);
        let sizing = parse(&queue).size(&question).unwrap();
        assert_eq!(sizing.value(), expected["value"].as_f64());
        assert_eq!(sizing.achieved("loss"), expected["achieved"].as_f64());
        assert_eq!(sizing.achieved("mean_wait"), None);
        assert_eq!(sizing.is_complete(), expected["is_complete"]);
        assert_eq!(sizing.accuracy().to_string(), expected["accuracy"]);
        assert_eq!(json!(sizing.warnings()), expected["warnings"]);
    }
}

#[test]
fn a_target_out_of_reach_gives_no_value_and_the_reason_of_the_command_line() {
    let queue = mm1(1.5, json!({"capacity": 10}));
    let sizing = parse(&queue).size(&SizingQuestion::at_most("/capacity", "loss", 0.01)).unwrap();
    assert_eq!(sizing.value(), None);
    assert_eq!(sizing.achieved("loss"), None);
    let flags = ["size", "-", "--vary", "/capacity", "--measure", "loss", "--at-most", "0.01"];
    burstlab(&flags, queue.to_string()).assert_refused(&[&sizing.warnings()[0]]);
}

#[test]
fn a_transient_has_the_frames_of_the_command_line() {
    for queue in [mm1(1.2, json!({})), b3()] {
        let expected = printed(&["transient", "-", "--until", "20"], &queue);
        let transient = parse(&queue).transient(20.0).unwrap();
        let distributions: Vec<&[f64]> = (0..).map_while(|index| transient.distribution(index)).collect();
        assert_eq!(json!(transient.times()), expected["times"]);
        assert_eq!(json!(transient.means()), expected["means"]);
        assert_eq!(json!(distributions), expected["distributions"]);
        assert_eq!(transient.accuracy().to_string(), expected["accuracy"]);
        assert_eq!(transient.warnings().len(), expected["warnings"].as_array().map_or(0, Vec::len));
    }
}

#[track_caller]
fn assert_same_fit(fit: &TrafficFit, expected: &Value) {
    assert_eq!(serde_json::from_str::<Value>(&fit.arrivals_json()).unwrap(), expected["arrivals"]);
    assert_eq!(json!({"rate": fit.rate(), "scv": fit.scv(), "correlation": fit.correlation()}), expected["fitted"]);
    assert_eq!(fit.verdict().to_string(), expected["verdict"]);
}

#[test]
fn a_log_gets_the_fit_of_the_command_line() {
    for name in ["access.log", "arrivals.xlsx", "capture.pcapng.gz"] {
        let path = format!("{LOGS}/{name}");
        let expected = burstlab(&["fit", &path, "--phases", "2"], "").json();
        let fit = TrafficFit::from_log(&std::fs::read(&path).unwrap(), &FitOptions::default().phases(2)).unwrap();
        assert_same_fit(&fit, &expected);
        assert_eq!(json!(fit.warnings()), expected["warnings"]);
    }
}

#[test]
fn options_do_what_their_flags_do() {
    let rows: String = bursty_times().iter().map(|time| format!("{},{time}\n", 2.0 * time)).collect();
    let log = format!("sent,received\n{rows}");
    let flags = ["fit", "-", "--column", "received", "--unit", "ms", "--phases", "3", "--no-tuning"];
    let options = FitOptions::default().reading("column", "received").reading("unit", "ms").phases(3).without_tuning();
    assert_same_fit(&TrafficFit::from_log(log.as_bytes(), &options).unwrap(), &burstlab(&flags, &log).json());
}

#[test]
fn times_get_the_fit_and_the_scenario_of_their_log() {
    let mut times = bursty_times();
    let log: String = times.iter().map(|time| format!("{time}\n")).collect();
    let expected = burstlab(&["fit", "-"], &log).json();
    times.reverse();
    let fit = TrafficFit::from_times(&times, &FitOptions::default()).unwrap();
    assert_same_fit(&fit, &expected);

    let replayed = burstlab(&["replay", "-", "--capacities", "8"], &log).json();
    let queue = fit.scenario(1, replayed["service_seconds"].as_f64().unwrap(), Some(8)).unwrap();
    let report = queue.solve().unwrap();
    assert_eq!(as_json(&report), printed(&["solve", "-"], &replayed["scenario"]));
    assert_says(&report.warnings().join(" "), &["fit to a trace"]);
}

#[test]
fn a_bad_study_names_its_field() {
    let queue = parse(&mm1(0.5, json!({})));
    assert_blames(Scenario::parse(&mm1(-1.0, json!({})).to_string()), "/arrival_rate");
    assert_blames(queue.simulate(1, 10), "arrivals");

    assert_blames(queue.sweep("/nothing", &[1.0], "loss"), "/nothing");
    assert_blames(queue.sweep("/capacity", &[1.0], "los"), "measure");
    assert_blames(queue.sweep("/capacity", &[1.0], "service_level"), "/answer_within");
    assert_blames(queue.sweep("/capacity", &[1.0; 10_001], "loss"), "points");
    for values in [&[][..], &[f64::NAN], &[1.0, f64::INFINITY]] {
        assert_blames(queue.sweep("/capacity", values, "loss"), "values");
    }

    assert_blames(queue.size(&SizingQuestion::at_most("/model", "loss", 0.1)), "/model");
    assert_blames(queue.size(&SizingQuestion::at_most("/capacity", "los", 0.1)), "measure");
    assert_blames(queue.size(&SizingQuestion::at_most("/capacity", "loss", f64::NAN)), "at_most");
    assert_blames(queue.size(&SizingQuestion::at_least("/capacity", "loss", f64::INFINITY)), "at_least");

    for until in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e14] {
        assert_blames(queue.transient(until), "until");
    }
    let general = scenario("general", json!({"arrivals": {"rate": 0.5}, "service": {"deterministic": 1}}));
    assert_blames(parse(&general).transient(1.0), "/model");
}

#[test]
fn a_bad_fit_names_its_field() {
    let options = FitOptions::default;
    let even: Vec<f64> = (0..50).map(f64::from).collect();
    for times in [&[][..], &[1.0], &[1.0, 2.0, 4.0], &[0.0, f64::NAN], &[5.0; 20], &[-1e308, 1e308], &even] {
        assert_blames(TrafficFit::from_times(times, &options()), "times");
    }
    assert_blames(TrafficFit::from_times(&bursty_times(), &options().phases(17)), "phases");
    assert_blames(TrafficFit::from_times(&bursty_times(), &options().reading("unit", "ms")), "unit");

    let log = "interarrival\n".to_owned() + &"0.1\n0.1\n2.1\n".repeat(10);
    for (name, value) in [("unit", "weeks"), ("colum", "1"), ("column", "absent"), ("interval", "soon")] {
        assert_blames(TrafficFit::from_log(log.as_bytes(), &options().reading(name, value)), name);
    }

    let fit = TrafficFit::from_log(log.as_bytes(), &options()).unwrap();
    assert_blames(fit.scenario(0, 0.1, None), "servers");
    assert_blames(fit.scenario(1, f64::NAN, None), "service_seconds");
    assert_blames(fit.scenario(1, 1e6, None), "load");
    assert_blames(fit.scenario(3, 0.1, Some(2)), "capacity");
}
