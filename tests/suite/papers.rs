//! What the papers say in words, checked on the gallery's own entries.

use crate::common::*;
use serde_json::{Value, json};

const BALAY: usize = 0;
const LEE: usize = 1;
const KAMOUN: usize = 2;
const ELSAYED: usize = 3;
const CHOI: usize = 4;

fn view(paper: usize, name: &str) -> Value {
    let gallery = load("www/content/gallery.json");
    let is_named = |entry: &&Value| entry["figure"] == format!("Figure {name}") || entry["title"] == name;
    gallery[paper]["entries"].as_array().unwrap().iter().find(is_named).unwrap()["view"].clone()
}

/// Each curve of a sweep.
fn curves(scenario: &Value, sweep: &Value) -> Vec<Vec<f64>> {
    let plan = ask(json!({"op": "plan", "scenario": scenario, "sweep": sweep}));
    let [across, count] = ["x", "by"].map(|key| plan[key].as_array().unwrap().len().max(1));
    let points = ask(
        json!({"op": "points", "scenario": scenario, "sweep": sweep, "indices": (0..across * count).collect::<Vec<_>>()}),
    );
    let value = |point: &Value| point["value"].as_f64().unwrap_or_else(|| panic!("a gap: {point}"));
    points.as_array().unwrap().chunks(across).map(|curve| curve.iter().map(value).collect()).collect()
}

fn figure(paper: usize, name: &str) -> Vec<Vec<f64>> {
    let view = view(paper, name);
    curves(&view["scenario"], &view["sweep"])
}

fn steps(curve: &[f64]) -> Vec<f64> {
    curve.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

fn rises(curve: &[f64]) -> bool {
    curve.is_sorted_by(|a, b| a < b)
}

fn falls(curve: &[f64]) -> bool {
    curve.is_sorted_by(|a, b| a > b)
}

#[test]
fn loss_and_delay_rise_with_burstiness_and_level_off() {
    for (paper, name) in [(BALAY, "9"), (BALAY, "10"), (BALAY, "13"), (LEE, "11"), (LEE, "13")] {
        let (curve, steps) = (figure(paper, name).remove(0), steps(&figure(paper, name)[0]));
        assert!(rises(&curve) && falls(&steps[steps.len() / 4..]), "figure {name}: {curve:?}");
    }
}

#[test]
fn loss_and_delay_rise_ever_faster_with_correlation() {
    for (paper, name) in [(BALAY, "11"), (BALAY, "12"), (BALAY, "14"), (LEE, "10"), (LEE, "12")] {
        let curve = figure(paper, name).remove(0);
        assert!(rises(&curve) && rises(&steps(&curve)[..curve.len() * 2 / 3]), "figure {name}: {curve:?}");
    }
}

#[test]
fn no_tagged_packet_is_lost_with_one_slot_services() {
    let view = view(BALAY, "9");
    assert!(
        curves(&view["scenario"], &with(view["sweep"].clone(), json!({"measure": "loss"})))[0]
            .iter()
            .all(|&loss| loss == 0.0)
    );
}

#[test]
fn departure_gaps_peak_at_multiples_of_the_service_time() {
    let report = solve(&view(BALAY, "18")["scenario"]);
    let gaps = report.distribution("interdeparture").unwrap();
    assert!((3..39).step_by(3).all(|gap| gaps[gap] > gaps[gap - 1].max(gaps[gap + 1])));
}

#[test]
fn departure_scv_falls_and_returns_as_the_background_grows_and_correlation_does_the_opposite() {
    for (name, own, sign) in [("7", 10.0, 1.0), ("6", 0.1, -1.0)] {
        for curve in figure(LEE, name) {
            assert_all_close(&[curve[0], curve[curve.len() - 1]], &[own, own], 1e-9);
            assert!(curve.iter().any(|value| sign * (own - value) > 0.01 * own), "figure {name}: {curve:?}");
            assert!(curve.iter().all(|value| sign * (own - value) > -0.01 * own), "figure {name}: {curve:?}");
        }
    }
}

#[test]
fn against_the_report_there_is_a_wait_with_no_background() {
    assert!(figure(LEE, "8").iter().all(|curve| curve[0] > 0.5 && (curve[curve.len() - 1] - 8.0).abs() < 1e-9));
}

#[test]
fn longer_trains_wait_longer_at_every_load() {
    let curves = figure(KAMOUN, "3");
    assert!(
        curves.iter().all(|curve| rises(curve))
            && (0..curves[0].len()).all(|load| curves.is_sorted_by(|a, b| a[load] < b[load]))
    );
}

#[test]
fn a_more_variable_off_period_raises_loss_and_lowers_the_mean_queue() {
    let view = view(ELSAYED, "18d");
    assert!(figure(ELSAYED, "18d").iter().all(|curve| falls(curve)));
    assert!(
        curves(&view["scenario"], &with(view["sweep"].clone(), json!({"measure": "loss"})))
            .iter()
            .all(|curve| rises(curve))
    );
    assert!(figure(ELSAYED, "18a").iter().all(|curve| rises(curve)));
}

#[test]
fn correlated_gaps_raise_loss_and_matching_moments_misses_it() {
    assert!(rises(&figure(ELSAYED, "17")[0]));
    let (view, real) = (view(ELSAYED, "16"), figure(ELSAYED, "16").remove(0));
    for pin in view["pins"].as_array().unwrap() {
        assert!(curves(&pin["scenario"], &view["sweep"])[0].iter().zip(&real).all(|(matched, real)| matched < real));
    }
}

#[test]
fn a_lower_threshold_trades_discards_for_loss_and_wait() {
    let [loss, wait, discarded] = ["Loss", "Wait", "Discarded share"]
        .map(|name| figure(CHOI, &format!("{name} against the threshold")).remove(0));
    assert!(rises(&loss) && rises(&wait) && falls(&discarded));
}
