//! The qualitative claims of the five source papers, checked on the gallery entries that reproduce their figures.

use crate::common::*;
use serde_json::{Value, json};

// The papers' positions in the gallery.
const BALAY: usize = 0;
const LEE: usize = 1;
const KAMOUN: usize = 2;
const ELSAYED: usize = 3;
const CHOI: usize = 4;

/// The view of a gallery entry, which is named by its figure's number or by its title.
fn view(paper: usize, name: &str) -> Value {
    let gallery = load("www/content/gallery.json");
    let is_named = |entry: &&Value| entry["figure"] == format!("Figure {name}") || entry["title"] == name;
    gallery[paper]["entries"].as_array().unwrap().iter().find(is_named).unwrap()["view"].clone()
}

/// The values along each curve of a sweep.
fn curves(scenario: &Value, sweep: &Value) -> Vec<Vec<f64>> {
    let plan = ask(json!({"op": "plan", "scenario": scenario, "sweep": sweep}));
    let count_of = |axis: &str| plan[axis].as_array().unwrap().len().max(1);
    let points_per_curve = count_of("x");
    let indices: Vec<usize> = (0..points_per_curve * count_of("by")).collect();
    let points = ask(json!({"op": "points", "scenario": scenario, "sweep": sweep, "indices": indices}));
    let value = |point: &Value| point["value"].as_f64().unwrap_or_else(|| panic!("no value: {point}"));
    points.as_array().unwrap().chunks(points_per_curve).map(|curve| curve.iter().map(value).collect()).collect()
}

/// The curves of a figure's sweep, with the loss in place of the figure's own measure.
fn loss_curves(paper: usize, name: &str) -> Vec<Vec<f64>> {
    let view = view(paper, name);
    curves(&view["scenario"], &with(view["sweep"].clone(), json!({"measure": "loss"})))
}

fn figure(paper: usize, name: &str) -> Vec<Vec<f64>> {
    let view = view(paper, name);
    curves(&view["scenario"], &view["sweep"])
}

fn differences(curve: &[f64]) -> Vec<f64> {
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
        let curve = figure(paper, name).remove(0);
        let steps = differences(&curve);
        assert!(rises(&curve) && falls(&steps[steps.len() / 4..]), "figure {name}: {curve:?}");
    }
}

#[test]
fn loss_and_delay_rise_ever_faster_with_correlation() {
    for (paper, name) in [(BALAY, "11"), (BALAY, "12"), (BALAY, "14"), (LEE, "10"), (LEE, "12")] {
        let curve = figure(paper, name).remove(0);
        assert!(rises(&curve) && rises(&differences(&curve)[..curve.len() * 2 / 3]), "figure {name}: {curve:?}");
    }
}

#[test]
fn no_tagged_packet_is_lost_with_one_slot_services() {
    assert!(loss_curves(BALAY, "9")[0].iter().all(|&loss| loss == 0.0));
}

#[test]
fn interdeparture_times_peak_at_multiples_of_the_service_time() {
    let report = solve(&view(BALAY, "18")["scenario"]);
    let pmf = report.distribution("interdeparture").unwrap();
    assert!((3..39).step_by(3).all(|slots| pmf[slots] > pmf[slots - 1].max(pmf[slots + 1])));
}

/// At both ends of the sweep, the departures have the scv (figure 7) and the correlation (figure 6) of the arrivals.
#[test]
fn departure_scv_falls_and_returns_as_the_background_grows_and_correlation_does_the_opposite() {
    for (name, at_arrival, sign) in [("7", 10.0, 1.0), ("6", 0.1, -1.0)] {
        for curve in figure(LEE, name) {
            assert_all_close(&[curve[0], curve[curve.len() - 1]], &[at_arrival, at_arrival], 1e-9);
            assert!(
                curve.iter().any(|value| sign * (at_arrival - value) > 0.01 * at_arrival),
                "figure {name}: {curve:?}"
            );
            assert!(
                curve.iter().all(|value| sign * (at_arrival - value) > -0.01 * at_arrival),
                "figure {name}: {curve:?}"
            );
        }
    }
}

/// The text of TR-93/18 says that there is none, but its equation 13 counts a slot for a packet right behind another.
#[test]
fn there_is_a_wait_even_with_no_background() {
    assert!(figure(LEE, "8").iter().all(|curve| curve[0] > 0.5 && (curve[curve.len() - 1] - 8.0).abs() < 1e-9));
}

#[test]
fn longer_trains_wait_longer_at_every_load() {
    let by_train_length = figure(KAMOUN, "3");
    assert!(by_train_length.iter().all(|curve| rises(curve)));
    for load in 0..by_train_length[0].len() {
        assert!(by_train_length.is_sorted_by(|shorter, longer| shorter[load] < longer[load]));
    }
}

#[test]
fn a_more_variable_off_period_raises_loss_and_lowers_the_mean_queue() {
    assert!(figure(ELSAYED, "18d").iter().all(|curve| falls(curve)));
    assert!(loss_curves(ELSAYED, "18d").iter().all(|curve| rises(curve)));
    assert!(figure(ELSAYED, "18a").iter().all(|curve| rises(curve)));
}

#[test]
fn correlated_interarrival_times_raise_loss_and_matching_moments_misses_it() {
    assert!(rises(&figure(ELSAYED, "17")[0]));
    let view = view(ELSAYED, "16");
    let true_loss = figure(ELSAYED, "16").remove(0);
    // The pinned scenarios have sources that match only moments of the true ones.
    for pin in view["pins"].as_array().unwrap() {
        let matched_loss = curves(&pin["scenario"], &view["sweep"]).remove(0);
        assert!(matched_loss.iter().zip(&true_loss).all(|(matched, truth)| matched < truth));
    }
}

#[test]
fn a_lower_threshold_trades_discards_for_loss_and_wait() {
    let against_threshold = |measure: &str| figure(CHOI, &format!("{measure} against the threshold")).remove(0);
    assert!(rises(&against_threshold("Loss")));
    assert!(rises(&against_threshold("Wait")));
    assert!(falls(&against_threshold("Discarded share")));
}
