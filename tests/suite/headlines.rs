//! The measures that a scenario leads with.

use crate::common::*;
use crate::random_scenarios::{MODELS, for_scenarios};
use serde_json::{Value, json};

#[test]
fn headlines_fit_the_scenario() {
    let single = scenario("single-server", json!({"arrivals": {"rate": 0.5}, "service": {"deterministic": 1}}));
    let classic = "mean_in_system mean_in_queue mean_sojourn mean_wait wait_probability utilization";
    let cases = [
        (mm1(0.5, json!({})), classic),
        (
            mm1(0.5, json!({"population": 5, "capacity": 5})),
            "mean_outside mean_in_system mean_sojourn mean_wait wait_probability utilization",
        ),
        (mm1(0.5, json!({"population": 5, "waiting_room": 0})), "loss utilization mean_in_system mean_outside"),
        (single.clone(), classic),
        (mm1(0.5, json!({"waiting_room": 0, "patience_rate": 1})), "loss utilization mean_in_system"),
        (mm1(0.5, json!({"patience_rate": 1})), "abandonment mean_wait wait_probability mean_in_system utilization"),
        (
            mm1(0.5, json!({"answer_within": 1})),
            "service_level mean_in_system mean_in_queue mean_sojourn mean_wait utilization",
        ),
        (
            mm1(0.5, json!({"answer_within": 1, "patience_rate": 1, "capacity": 5})),
            "service_level abandonment loss mean_wait utilization",
        ),
        (with(single, json!({"capacity": 5})), "loss mean_wait wait_p99 mean_in_system utilization"),
        (b3(), "loss mean_delay utilization"),
    ];
    for (scenario, names) in cases {
        let outline = ask(json!({"op": "outline", "scenario": scenario}));
        assert_eq!(outline["headlines"], json!(names.split(' ').collect::<Vec<_>>()), "{scenario}");
    }
}

#[test]
fn every_headline_exists_and_none_is_a_plain_zero() {
    let models = ask(json!({"op": "describe"}));
    for_scenarios(&MODELS, 40, |scenario| {
        let solved = ask(json!({"op": "solve", "scenario": scenario}));
        let (measures, headlines) = (&solved["report"]["measures"], solved["outline"]["headlines"].as_array().unwrap());
        assert!((2..=6).contains(&headlines.len()), "{scenario}");
        for name in headlines.iter().map(|name| name.as_str().unwrap()) {
            // That nobody waits past the deadline, or that 99% do not wait at all, is an answer worth showing.
            // So is a loss of 0 that a warning explains.
            let is_spared = name == "loss" && solved["report"]["warnings"].to_string().contains("cannot be lost");
            let may_be_zero = name == "wait_p99" || is_spared;
            assert!(measures[name].as_f64().is_some_and(|value| value > 0.0 || may_be_zero), "{name} of {scenario}");
        }
        let model = models.as_array().unwrap().iter().find(|model| model["name"] == scenario["model"]).unwrap();
        let value = |measure: &Value| measures[measure["name"].as_str().unwrap()].as_f64();
        let shares = model["measures"].as_array().unwrap().iter().filter(|measure| measure["is_share"] == true);
        assert!(shares.filter_map(value).all(|share| (0.0..=1.0).contains(&share)), "{scenario}");
    });
}
