//! Fits and replay, on traces drawn here from known processes.

use crate::common::*;
use crate::dice::Dice;
use serde_json::{Value, json};

fn text(gaps: impl Iterator<Item = f64>) -> String {
    gaps.fold("interarrival\n".into(), |text, gap| text + &format!("{gap:.9}\n"))
}

fn exponential(dice: &mut Dice, rate: f64) -> f64 {
    -dice.real(1e-300, 1.0).ln() / rate
}

/// Exponential gaps whose rate is set by a phase that moves at arrivals.
fn hidden_phases(rates: [f64; 3], stay: [f64; 3], count: usize) -> String {
    let (mut dice, mut phase) = (Dice::new(3), 0);
    text((0..count).map(|_| {
        phase = (phase + usize::from(dice.real(0.0, 1.0) > stay[phase])) % 3;
        exponential(&mut dice, rates[phase])
    }))
}

fn on(trace: &str, request: Value) -> Value {
    ask_with(with(request, json!({"options": {}})), trace.as_bytes()).unwrap()
}

#[test]
fn moments_recover_a_two_phase_mmpp() {
    let (rates, switching) = ([50.0, 5.0], [2.0, 1.0]);
    let (mut dice, mut phase) = (Dice::new(2), 0);
    let trace = text((0..400_000).map(|_| {
        let mut gap = 0.0;
        loop {
            let total = rates[phase] + switching[phase];
            gap += exponential(&mut dice, total);
            if dice.real(0.0, total) < rates[phase] {
                return gap;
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
    let (d0, d1) = (&fit["arrivals"]["d0"], &fit["arrivals"]["d1"]);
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
    let mut gaps = Vec::new();
    while gaps.len() < 40_000 {
        let (length, rate) = ((4.0 * dice.real(1e-5, 1.0).powf(-0.8)).min(3000.0), dice.pick(&[0.6, 1.0, 1.6]));
        gaps.extend((0..length as usize).map(|_| exponential(&mut dice, rate)));
    }
    let trace = text(gaps.into_iter());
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
