//! Fits and replay, on traces drawn here from known processes.

use crate::common::*;
use crate::dice::Dice;
use serde_json::{Value, json};

fn text(interarrivals: impl Iterator<Item = f64>) -> String {
    interarrivals.fold("interarrival\n".into(), |text, time| text + &format!("{time:.9}\n"))
}

fn exponential(dice: &mut Dice, rate: f64) -> f64 {
    -dice.real(1e-300, 1.0).ln() / rate
}

/// Exponential interarrival times whose rate is set by a hidden phase. At each arrival, the phase is kept with the
/// probability in `persistence`, and otherwise moves on to the next.
fn hidden_phases(rates: [f64; 3], persistence: [f64; 3], count: usize) -> String {
    let mut dice = Dice::new(3);
    let mut phase = 0;
    text((0..count).map(|_| {
        phase = (phase + usize::from(dice.real(0.0, 1.0) > persistence[phase])) % 3;
        exponential(&mut dice, rates[phase])
    }))
}

/// Makes a request about `trace`, with no options.
fn on(trace: &str, request: Value) -> Value {
    ask_with(with(request, json!({"options": {}})), trace.as_bytes()).unwrap()
}

#[test]
fn moments_recover_a_two_phase_mmpp() {
    let rates = [50.0, 5.0];
    let switching = [2.0, 1.0];
    let mut dice = Dice::new(2);
    let mut phase = 0;
    let trace = text((0..400_000).map(|_| {
        let mut interarrival = 0.0;
        loop {
            let total = rates[phase] + switching[phase];
            interarrival += exponential(&mut dice, total);
            if dice.real(0.0, total) < rates[phase] {
                return interarrival;
            }
            phase = 1 - phase;
        }
    }));
    let fit = on(&trace, json!({"op": "trace_fit", "phases": 2}));
    let generator = &fit["arrivals"]["generator"];
    assert_all_close(&numbers(&fit["arrivals"]["rates"]), &rates, 0.05);
    assert_all_close(&[generator[0][1].as_f64().unwrap(), generator[1][0].as_f64().unwrap()], &switching, 0.08);
    // The fit's curves are exact, and the trace's are measured.
    let measured = on(&trace, json!({"op": "trace_describe"}));
    for (name, count) in [("dispersion", 9), ("gaps", 50), ("autocorrelation", 4)] {
        assert_all_close(
            &numbers(&fit["curves"][name]["y"])[..count],
            &numbers(&measured["curves"][name]["y"])[..count],
            0.08,
        );
    }
}

#[test]
fn em_recovers_three_hidden_phases_and_needs_no_tuning() {
    let trace = hidden_phases([100.0, 15.0, 2.0], [0.95, 0.9, 0.8], 60_000);
    let fit = on(&trace, json!({"op": "trace_fit", "phases": 3}));
    assert_eq!(fit["method"], "EM");
    let d0 = &fit["arrivals"]["d0"];
    let d1 = &fit["arrivals"]["d1"];
    // For each phase, its arrival rate and the rate of arrivals that keep the phase.
    let mut found: Vec<[f64; 2]> =
        (0..3).map(|phase| [-d0[phase][phase].as_f64().unwrap(), d1[phase][phase].as_f64().unwrap()]).collect();
    found.sort_by(|a, b| b[0].total_cmp(&a[0]));
    assert_all_close(found.as_flattened(), &[100.0, 95.0, 15.0, 13.5, 2.0, 1.6], 0.05);

    let mmbp = ask(json!({"op": "trace_mmbp", "arrivals": fit["arrivals"], "seconds": 0.001}));
    let outline = ask(
        json!({"op": "outline", "scenario": scenario("tagged", json!({"service_slots": 1, "buffer": 1, "tagged": mmbp}))}),
    );
    let slotted =
        ["rate", "scv", "correlation"].map(|name| outline["equivalents"][format!("/tagged/{name}")].as_f64().unwrap());
    let fitted = ["rate", "scv", "correlation"].map(|name| fit["fitted"][name].as_f64().unwrap());
    assert_all_close(&slotted, &[fitted[0] / 1000.0, fitted[1], fitted[2]], 0.01);
}

#[test]
fn tuning_brings_a_heavy_tailed_trace_within_reach_and_two_phases_are_called_optimistic() {
    let mut dice = Dice::new(5);
    let mut interarrivals = Vec::new();
    while interarrivals.len() < 40_000 {
        // Each rate lasts for a Pareto number of arrivals.
        let length = (4.0 * dice.real(1e-5, 1.0).powf(-0.8)).min(3000.0);
        let rate = dice.pick(&[0.6, 1.0, 1.6]);
        interarrivals.extend((0..length as usize).map(|_| exponential(&mut dice, rate)));
    }
    let trace = text(interarrivals.into_iter());
    let replay = |phases: usize| {
        on(
            &trace,
            json!({"op": "trace_replay", "load": 0.8, "arrivals": on(&trace, json!({"op": "trace_fit", "phases": phases}))["arrivals"]}),
        )
    };
    for row in replay(6)["rows"].as_array().unwrap().iter().filter(|row| row["reliable"] == true) {
        assert!((1.0 / 1.5..1.5).contains(&(row["fit"].as_f64().unwrap() / row["replay"].as_f64().unwrap())), "{row}");
    }
    assert_says(&replay(2)["warnings"].to_string(), &["optimistic", "too short to tell"]);
}

#[test]
fn replay_of_a_poisson_trace_is_m_d_1_k() {
    let mut dice = Dice::new(4);
    let replay =
        on(&text((0..400_000).map(|_| exponential(&mut dice, 7.0))), json!({"op": "trace_replay", "load": 0.8}));
    for row in &replay["rows"].as_array().unwrap()[..5] {
        assert_close(row["replay"].as_f64().unwrap(), row["poisson"].as_f64().unwrap(), 0.05);
    }
}

#[test]
fn traces_with_no_bursts_say_why_nothing_fits_and_replay_where_they_can() {
    let even = text(std::iter::repeat_n(0.25, 999));
    burstlab(&["fit", "-"], &even).assert_refused(&["even", "no bursty process fits"]);
    burstlab(&["fit", "-"], "time\n5\n5\n5\n").assert_refused(&["same time"]);
    burstlab(&["fit", "-"], "time\n5\n").assert_refused(&["fewer than two arrivals"]);
    burstlab(&["fit", "-"], "interarrival\n5\n").assert_refused(&["too few"]);
    burstlab(&["fit", "-", "--phases", "17"], &even).assert_refused(&["phases", "2 to 16"]);
    let loss = |load: &str| {
        burstlab(&["replay", "-", "--load", load, "--capacities", "1"], &even).json()["rows"][0]["replay"].take()
    };
    assert_eq!([loss("1"), loss("2")], [0.0, 0.5]);
}

fn rows_of(trace: &str, flags: &[&str]) -> Vec<Value> {
    burstlab(&[&["replay", "-"], flags].concat(), trace).json()["rows"].as_array().unwrap().clone()
}

fn number(row: &Value, name: &str) -> f64 {
    row[name].as_f64().unwrap()
}

#[test]
fn the_default_fit_finds_hidden_phases_and_its_verdict_travels_to_size() {
    let trace = hidden_phases([100.0, 15.0, 2.0], [0.99, 0.9, 0.8], 30_000);
    let [best, plain] =
        [&[][..], &["--phases", "2"]].map(|flags| burstlab(&[&["fit", "-"], flags].concat(), &trace).json());
    assert_eq!([&best["verdict"], &plain["verdict"]], ["agrees", "optimistic"]);
    assert_says(&plain["warnings"].to_string(), &["optimistic"]);
    let size = |fit: &Value, target: f64| {
        let question = json!({"vary": "/capacity", "measure": "loss", "at_most": target});
        ask(json!({"op": "size", "scenario": fit["scenario"], "size": question}))["warnings"].to_string()
    };
    assert_says(&size(&plain, 0.2), &["optimistic"]);
    assert_says(&size(&best, 1e-6), &["less than the trace can confirm"]);
    let confirmed = size(&best, 0.7);
    assert_says(&confirmed, &["that fit decides this answer"]);
    assert!(!confirmed.contains("optimistic") && !confirmed.contains("less than the trace"), "{confirmed}");
}

#[test]
fn an_erlang_trace_is_fitted_with_its_low_scv() {
    let mut dice = Dice::new(6);
    let trace = text((0..5000).map(|_| (0..8).map(|_| exponential(&mut dice, 8.0)).sum()));
    for phases in [json!(null), json!(8)] {
        assert_close(number(&on(&trace, json!({"op": "trace_fit", "phases": phases}))["fitted"], "scv"), 0.125, 0.08);
    }
}

#[test]
fn ties_of_a_coarse_clock_are_spread_for_replay_but_not_in_the_measures() {
    let mut dice = Dice::new(8);
    let mut time = 0.0;
    let stamp = |_| {
        time += exponential(&mut dice, 20.0);
        format!("{}\n", time as u64)
    };
    let trace = format!("time\n{}", (0..50_000).map(stamp).collect::<String>());
    let fit = burstlab(&["fit", "-", "--phases", "2"], &trace).json();
    assert_close(number(&fit["measures"], "scv"), 19.0, 0.02);
    assert_says(&fit["warnings"].to_string(), &["clock is coarse"]);
    let row = &rows_of(&trace, &["--phases", "2", "--capacities", "5"])[0];
    assert_close(number(row, "replay"), number(row, "poisson"), 0.1);
}

#[test]
fn replay_with_exponential_sizes_and_three_servers_is_m_m_3_k() {
    let mut dice = Dice::new(9);
    let row = |_| format!("{},{}\n", exponential(&mut dice, 2.4), exponential(&mut dice, 0.002));
    let trace = format!("gap,bytes\n{}", (0..200_000).map(row).collect::<String>());
    for (servers, capacity) in [(1, 5), (3, 3), (3, 8)] {
        let flags = ["--phases", "2", "--servers", &servers.to_string(), "--capacities", &capacity.to_string()];
        let row = &rows_of(&trace, &flags)[0];
        let exact = solve(&mm1(
            2.4,
            json!({"service_rate": 3.0 / f64::from(servers), "servers": servers, "capacity": capacity}),
        ));
        assert_eq!(row["accuracy"], if servers == 1 { "exact" } else { "simulated" });
        for (column, name) in [
            ("replay", "loss"),
            ("fit", "loss"),
            ("mean_wait", "mean_wait"),
            ("fit_mean_wait", "mean_wait"),
            ("wait_p99", "wait_p99"),
        ] {
            assert_close(number(row, column), exact.measure(name).unwrap(), 0.05);
        }
    }
}

#[test]
fn evenly_spaced_frames_of_different_sizes_queue() {
    let mut dice = Dice::new(10);
    let rows: String =
        (0..5000).map(|row| format!("{},{}\n", f64::from(row) / 25.0, dice.pick(&[100, 100, 100, 9000]))).collect();
    let trace = format!("time,bytes\n{rows}");
    let row = &rows_of(&trace, &["--capacities", "5"])[0];
    assert!(number(row, "replay") > 0.02 && number(row, "fit") > 0.02, "{row}");
    assert_eq!(rows_of(&trace, &["--capacities", "5", "--sizes", "none"])[0]["replay"], 0.0);
    assert_close(number(&burstlab(&["fit", "-"], &trace).json()["scenario"]["service"], "scv"), 2.75, 0.05);
}
