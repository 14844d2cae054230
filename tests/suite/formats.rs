//! Frozen files and links of each format version, and the built-in content. Never edit tests/frozen: add to it.

use crate::common::*;
use burstlab::Scenario;
use serde_json::json;

#[test]
fn every_frozen_scenario_and_link_opens_whole_to_the_same_result() {
    let files = std::fs::read_dir("tests/frozen").unwrap().map(|file| load(file.unwrap().path().to_str().unwrap()));
    for case in files.flat_map(|cases| cases.as_array().unwrap().clone()) {
        let (link, view) = (case["link"].as_str().unwrap(), &case["view"]);
        assert_eq!(&burstlab::shell::page::open(link.as_bytes()).unwrap(), view);
        for text in [link.to_owned(), view.to_string(), view["scenario"].to_string()] {
            let report = Scenario::parse(&text).unwrap().solve().unwrap();
            for (name, value) in case["measures"].as_object().unwrap() {
                assert_close(report.measure(name).unwrap(), value.as_f64().unwrap(), 1e-8);
            }
            assert!(
                case["distributions"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .all(|name| report.distribution(name.as_str().unwrap()).is_some())
            );
        }
    }
}

#[test]
fn every_preset_solves_and_every_result_is_described() {
    for model in ask(json!({"op": "describe"})).as_array().unwrap() {
        for preset in model["about"]["presets"].as_array().unwrap() {
            let solved = ask(
                json!({"op": "solve", "scenario": scenario(model["name"].as_str().unwrap(), preset["scenario"].clone())}),
            );
            let described = |list: &str, name: &str| {
                // In order of arrival all classes have one wait, which is drawn once.
                let name = if name == "class_1_wait_cdf" && preset["scenario"]["policy"] == "fcfs" {
                    "wait_cdf"
                } else {
                    name
                };
                json!([model[list], solved["outline"]["own"][list]]).to_string().contains(&format!("\"{name}\""))
            };
            let names = |key: &str| solved["report"][key].as_object().unwrap().keys();
            assert!(
                names("measures").all(|name| described("measures", name))
                    && names("distributions").all(|name| described("plots", name)),
                "{preset}"
            );
        }
    }
}
