//! Every claim of monotonicity against a sweep.
//!
//! For a longer run, `MONOTONE_SCENARIOS` sets the random scenarios for each model, and `MONOTONE_MODEL` picks one model.

use super::is_monotone;
use super::scenarios::{pointers, presets, random_scenario};
use crate::models;
use crate::queue::{Accuracy, Detail, Report};
use crate::scenario::{NumberField, Scenario};
use crate::study::with_number;
use crate::traffic::random::Random;
use serde_json::{Value, json};

const SCENARIOS: usize = 12;
/// A point that is estimated to take longer is left out.
const POINT_SECONDS: f64 = 2e-3;
const WHOLE_VALUES: [f64; 12] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 11.0, 16.0, 30.0, 70.0];
/// A real field is swept over these multiples of its present value.
const FACTORS: [f64; 12] = [0.0, 0.01, 0.1, 0.3, 0.55, 0.8, 1.0, 1.2, 1.7, 3.0, 8.0, 40.0];

type Claim = fn(&Scenario, &str, &str) -> bool;

/// Counts of pairs of a field and a measure.
#[derive(Debug, Default)]
struct Tally {
    /// Those that are claimed monotone, and were solved at three points or more.
    tested: usize,
    /// Those of them whose measure moves.
    moving: usize,
    unclaimed_turns: usize,
    false_claims: Vec<String>,
}

/// Whether some value is above an earlier one, for `sign` 1, or below, by more than the solvers' rounding.
fn moves(values: &[f64], sign: f64) -> bool {
    let passes = |earlier: f64, later: f64| sign * (later - earlier) > 1e-7 * earlier.abs() + 1e-12;
    values.iter().enumerate().any(|(index, &later)| values[..index].iter().any(|&earlier| passes(earlier, later)))
}

fn sweep(base: &Scenario, pointer: &str) -> Vec<(Scenario, Report)> {
    let NumberField { field, range } = base.number_field(pointer).unwrap();
    let present = base.value.pointer(pointer).unwrap_or(&field.initial).as_f64();
    let centre = present.filter(|&value| value != 0.0).unwrap_or(0.1);
    let mut values = if range.whole { WHOLE_VALUES.to_vec() } else { FACTORS.map(|factor| factor * centre).to_vec() };
    values.extend(present.filter(|present| !values.contains(present)));
    values.sort_by(f64::total_cmp);
    let solve = |value: f64| {
        let scenario = Scenario::from_value(with_number(base.value.clone(), pointer, value, &[])).ok()?;
        let is_quick = |detail: &Detail| scenario.seconds(*detail).is_ok_and(|seconds| seconds <= POINT_SECONDS);
        let report = scenario.solve_in([Detail::Full, Detail::Measures].into_iter().find(is_quick)?).ok()?;
        Some((scenario, report))
    };
    values.into_iter().filter_map(solve).collect()
}

fn check(value: Value, claim: Claim, tally: &mut Tally) {
    let base = Scenario::from_value(value).unwrap();
    for pointer in pointers(&base) {
        let points = sweep(&base, &pointer);
        for name in base.description.measures.iter().map(|measure| &measure.name) {
            // A claim covers every exact value, and the approximate ones at which it is made too.
            let covered =
                points.iter().filter(|(at, report)| report.accuracy == Accuracy::Exact || claim(at, &pointer, name));
            let values: Vec<f64> = covered.filter_map(|(_, report)| report.measure(name)).collect();
            let rises = moves(&values, 1.0);
            let falls = moves(&values, -1.0);
            if !claim(&base, &pointer, name) {
                tally.unclaimed_turns += usize::from(rises && falls);
            } else if rises && falls {
                tally.false_claims.push(format!("{name} by {pointer} is {values:?} for {}", base.value));
            } else if values.len() >= 3 {
                tally.tested += 1;
                tally.moving += usize::from(rises || falls);
            }
        }
    }
}

#[test]
fn every_claim_holds_on_a_sweep() {
    let count = std::env::var("MONOTONE_SCENARIOS").map_or(SCENARIOS, |count| count.parse().unwrap());
    let mut faults = Vec::new();
    let only = std::env::var("MONOTONE_MODEL").ok();
    for model in models::offered().filter(|model| only.as_ref().is_none_or(|name| name == model.name)) {
        let presets = presets(model);
        let mut random = Random::new(1);
        let mut tally = Tally::default();
        let changed =
            presets.iter().cycle().take(count).map(|preset| random_scenario(model, preset, POINT_SECONDS, &mut random));
        presets.iter().cloned().chain(changed).for_each(|scenario| check(scenario, is_monotone, &mut tally));
        faults.append(&mut tally.false_claims);
        println!("{}: {tally:?}", model.name);
        // A custom chain has no claims, and those of `tagged` are that nothing moves.
        let has_claims = model.name != "custom";
        let has_moving = has_claims && model.name != "tagged";
        // The measures of these two turn round too seldom for a small sample to show it.
        let has_turns = tally.unclaimed_turns > 0 || ["trains", "machine-repair"].contains(&model.name);
        if (tally.tested > 0) != has_claims || (tally.moving > 0) != has_moving || !has_turns {
            faults.push(format!("The sweeps of {} show too little: {tally:?}", model.name));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_sweep_catches_a_false_claim() {
    let network = json!({"version": 1, "model": "network", "stations": [{}, {}],
        "classes": [{"arrivals": [1, 0.05], "routing": [[0, 0], [0, 0]], "service": [0.1, 10]}]});
    let mut tally = Tally::default();
    check(network, |_, _, measure| measure == "mean_sojourn", &mut tally);
    let is_caught = |fault: &String| fault.starts_with("mean_sojourn by /classes/0/arrivals/0");
    assert!(tally.false_claims.iter().any(is_caught), "{tally:?}");
}

#[test]
fn a_mean_is_claimed_only_where_it_keeps_the_shape() {
    let is_claimed = |service: Value| {
        let queue = json!({"version": 1, "model": "general", "arrivals": {"rate": 0.2}, "service": service});
        is_monotone(&Scenario::from_value(queue).unwrap(), "/service/mean", "wait_p99")
    };
    assert!(is_claimed(json!({"mean": 1, "scv": 9})));
    assert!(!is_claimed(json!({"mean": 1, "sd": 3})));
}
