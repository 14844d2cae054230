//! A change of form, of model or of the unit of time keeps what both sides share.

use crate::common::*;
use crate::random_scenarios::for_scenarios;
use serde_json::{Map, Value, json};

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn key_of(field: &Value) -> &str {
    field["key"].as_str().unwrap()
}

fn keys_of(fields: &[Value]) -> Vec<&str> {
    let mut keys = Vec::new();
    for field in fields {
        keys.extend(items(&field["variants"]).iter().flat_map(|variant| keys_of(items(&variant["fields"]))));
        keys.extend((field["kind"] != "one_of").then(|| key_of(field)));
    }
    keys.sort_unstable();
    keys.dedup();
    keys
}

/// The variant that shares most keys with `object`, the first on a tie.
fn variant_of<'a>(menu: &'a Value, object: &Value) -> &'a Value {
    let shared =
        |variant: &&Value| keys_of(items(&variant["fields"])).iter().filter(|&&key| !object[key].is_null()).count();
    items(&menu["variants"]).iter().rev().max_by_key(shared).unwrap()
}

/// Every field that `object` shows, with the pointer of the object that holds it.
fn shown_fields<'a>(fields: &'a Value, object: &Value, pointer: &str) -> Vec<(String, &'a Value)> {
    let mut shown = Vec::new();
    for field in items(fields) {
        shown.push((pointer.to_owned(), field));
        let value = &object[key_of(field)];
        let inner = format!("{pointer}/{}", key_of(field));
        if field["kind"] == "one_of" {
            shown.extend(shown_fields(&variant_of(field, object)["fields"], object, pointer));
        } else if field["kind"] == "group" && value.is_object() {
            shown.extend(shown_fields(&field["fields"], value, &inner));
        } else if field["kind"] == "list" {
            for (index, item) in items(value).iter().enumerate() {
                shown.extend(shown_fields(&field["fields"], item, &format!("{inner}/{index}")));
            }
        }
    }
    shown
}

/// As `valuesFor` on the page: the numbers that are `kept`, else the equivalents, else the defaults.
fn values_for(fields: &Value, kept: &Value, pointer: &str, known: &dyn Fn(&str) -> Value, is_chosen: bool) -> Value {
    let mut values = Map::new();
    for field in items(fields) {
        let key = key_of(field);
        let inner = format!("{pointer}/{key}");
        if field["kind"] == "one_of" {
            let nested = values_for(&variant_of(field, kept)["fields"], kept, pointer, known, false);
            values.extend(nested.as_object().unwrap().clone());
        } else if kept[key].is_number() {
            values.insert(key.into(), kept[key].clone());
        } else if field["absent"].is_null() || (is_chosen && !known(&inner).is_null()) {
            let stated = [known(&inner), field["initial"].clone()].into_iter().find(|value| !value.is_null());
            let value = stated.unwrap_or_else(|| values_for(&field["fields"], &json!({}), &inner, known, false));
            values.insert(key.into(), value);
        }
    }
    values.into()
}

fn outline(scenario: &Value) -> Result<Value, String> {
    ask_with(json!({"op": "outline", "scenario": scenario}), &[])
}

/// `scenario` after `variant` was chosen in the `menu` of the object at `pointer`.
fn choose(scenario: &Value, pointer: &str, menu: &Value, variant: &Value) -> Value {
    let equivalents = outline(scenario).unwrap()["equivalents"].take();
    let label = variant["label"].as_str().unwrap();
    let known = |at: &str| equivalents.get(format!("{label}{at}")).unwrap_or(&equivalents[at]).clone();
    let mut changed = scenario.clone();
    let object = changed.pointer_mut(pointer).unwrap();
    let values = values_for(&variant["fields"], object, pointer, &known, true);
    let dropped = keys_of(std::slice::from_ref(menu));
    object.as_object_mut().unwrap().retain(|key, _| !dropped.contains(&key.as_str()));
    *object = with(object.take(), values);
    changed
}

fn presets(model: &Value) -> Vec<Value> {
    let whole = |preset: &Value| scenario(model["name"].as_str().unwrap(), preset["scenario"].clone());
    items(&model["about"]["presets"]).iter().map(whole).collect()
}

/// The load, the service time and the real length of a time unit, and then the servers and capacities.
fn shared_figures(scenario: &Value) -> Result<([f64; 3], Value), String> {
    let mut outline = outline(scenario)?;
    let service_time = outline["service_time"].as_f64().unwrap_or(f64::INFINITY);
    let units = &scenario["units"];
    let lengths = json!({"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "d": 86400});
    let seconds = match (units["link_rate"].as_f64(), units["time"].as_str()) {
        (Some(rate), _) => 8.0 * units["packet_bytes"].as_f64().unwrap() / rate / service_time,
        (_, Some(name)) => lengths[name].as_f64().unwrap() * units["length"].as_f64().unwrap_or(1.0),
        _ => 0.0,
    };
    Ok(([outline["load"].as_f64().unwrap_or(f64::INFINITY), service_time, seconds], outline["stations"].take()))
}

/// Tries every other variant of every menu, and gives the scenarios that it reaches. What is not kept goes to `faults`.
fn change_every_form(model: &Value, before: &Value, faults: &mut Vec<String>) -> Vec<Value> {
    let (figures, stations) = shared_figures(before).unwrap();
    let mut reached = Vec::new();
    for (pointer, menu) in shown_fields(&model["fields"], before, "") {
        // Events and a matrix are two ways to write a chain, and neither is made from the other.
        if menu["kind"] != "one_of" || menu["is_rule"] == true {
            continue;
        }
        let present = variant_of(menu, before.pointer(&pointer).unwrap());
        let is_open = |variant: &Value| variant["label"].as_str().unwrap().starts_with("Open");
        for variant in items(&menu["variants"]).iter().filter(|&variant| variant != present) {
            let after = choose(before, &pointer, menu, variant);
            // A closed class has no offered load, and the forms with one cell a slot cannot hold a faster source.
            let is_too_fast = items(&before.pointer(&pointer).unwrap()["states"])
                .iter()
                .any(|state| state["cells"].as_f64() > Some(1.0));
            let keeps_load = is_open(variant) == is_open(present) && !(is_too_fast && figures[0] >= 1.0);
            // A fixed or uniform period has a whole number of slots, so it can only come near the mean.
            let is_whole = variant["fields"][0]["whole"] == true && variant["fields"][0]["unit"] == "slots";
            let tolerance = if is_whole { 0.05 } else { 1e-8 };
            let is_near = |found: f64, index: usize| (found - figures[index]).abs() <= tolerance * figures[index];
            match shared_figures(&after) {
                Ok((found, kept))
                    if kept == stations && (usize::from(!keeps_load)..3).all(|at| is_near(found[at], at)) =>
                {
                    reached.push(after);
                }
                found => faults.push(format!(
                    "{pointer} to {}: {figures:?} became {:?}\n  {before}",
                    variant["label"],
                    found.map(|found| found.0)
                )),
            }
        }
    }
    reached
}

#[test]
fn every_change_of_form_keeps_the_load_the_servers_and_the_units() {
    let mut faults = Vec::new();
    let mut changes = 0;
    for model in items(&ask(json!({"op": "describe"}))) {
        for (index, mut preset) in presets(model).into_iter().enumerate() {
            if preset["units"].is_null() {
                preset["units"] = json!({"time": "min", "length": 2.5});
            }
            let reached = change_every_form(model, &preset, &mut faults);
            changes += reached.len();
            // From the first preset, each form is also left again for every other.
            for scenario in reached.iter().filter(|_| index == 0) {
                changes += change_every_form(model, scenario, &mut faults).len();
            }
        }
    }
    assert!(faults.is_empty(), "{} faults, such as\n{}", faults.len(), faults[..faults.len().min(25)].join("\n"));
    assert!(changes > 1000, "only {changes} changes were tried");
}

#[test]
fn a_form_that_can_hold_the_traffic_keeps_the_results() {
    let models = ask(json!({"op": "describe"}));
    let queue = json!({"arrivals": {"rate": 0.3}, "service": {"mean": 2, "scv": 3}});
    let source = json!({"count": 3, "on": {"geometric": 4}, "off": {"geometric": 12}});
    let cases = [
        (scenario("general", queue.clone()), "/arrivals", "mean_wait", vec!["gaps", "scv", "generator", "d0"]),
        (scenario("general", queue), "/service", "mean_wait", vec!["hyperexponential", "phase_type", "pareto", "pmf"]),
        (b3(), "/tagged", "loss", vec!["transition"]),
        (
            scenario("multiplexer", json!({"servers": 1, "capacity": 6, "sources": [source]})),
            "/sources/0",
            "loss",
            vec!["states", "arrival"],
        ),
    ];
    for (before, pointer, name, keys) in cases {
        let model = items(&models).iter().find(|model| model["name"] == before["model"]).unwrap();
        let shown = shown_fields(&model["fields"], &before, "");
        let menu = shown.iter().find(|(at, field)| at == pointer && field["kind"] == "one_of").unwrap().1;
        for key in keys {
            let has_key = |variant: &&Value| keys_of(items(&variant["fields"])).contains(&key);
            let after = choose(&before, pointer, menu, items(&menu["variants"]).iter().find(has_key).unwrap());
            assert_ne!(after, before);
            assert_close(measure(&after, name), measure(&before, name), 1e-7);
        }
    }
}

#[test]
fn a_link_that_is_extended_to_a_path_is_its_first_hop() {
    for_scenarios(&["tagged"], 12, |tagged| {
        let tagged = with(tagged, json!({"units": {"link_rate": 1e8, "packet_bytes": 500}}));
        let path = outline(&tagged).unwrap()["onward"]["scenario"].take();
        let link = as_json(&solve(&tagged));
        let whole = as_json(&solve(&with(path, json!({"method": "reduced"}))));
        assert_eq!(whole["seconds_per_time_unit"], link["seconds_per_time_unit"]);
        for name in ["loss", "mean_delay"] {
            let first_hop = whole["measures"][format!("hop_1_{name}")].as_f64().unwrap();
            assert_close(first_hop, link["measures"][name].as_f64().unwrap(), 1e-7);
        }
    });
}

fn power_of_time(unit: &Value) -> i32 {
    match unit.as_str().unwrap() {
        "time units" => 1,
        "time units²" => 2,
        "per time unit" => -1,
        _ => 0,
    }
}

fn scaled(value: &Value, factor: f64) -> Value {
    match value {
        Value::Array(entries) => entries.iter().map(|entry| scaled(entry, factor)).collect(),
        Value::Object(by_time) => {
            let moved = |(time, chance): (&String, &Value)| {
                ((time.parse::<f64>().unwrap() * factor).to_string(), chance.clone())
            };
            Value::Object(by_time.iter().map(moved).collect())
        }
        _ => json!(value.as_f64().unwrap() * factor),
    }
}

#[test]
fn the_unit_of_time_changes_no_answer() {
    let models = ask(json!({"op": "describe"}));
    let continuous = ["multi-server", "single-server", "general", "scheduling", "network", "threshold"];
    for_scenarios(&continuous, 10, |before| {
        let model = items(&models).iter().find(|model| model["name"] == before["model"]).unwrap();
        let expected = as_json(&solve(&before));
        let named = as_json(&solve(&with(before.clone(), json!({"units": {"time": "h", "length": 3}}))));
        assert_eq!(named["measures"], expected["measures"]);
        let own = outline(&before).unwrap()["own"]["measures"].take();
        for factor in [3600.0_f64, 1.0 / 86_400.0] {
            let mut after = before.clone();
            for (pointer, field) in shown_fields(&model["fields"], &before, "") {
                let power = power_of_time(&field["unit"]);
                if let Some(value) = after.pointer_mut(&format!("{pointer}/{}", key_of(field))).filter(|_| power != 0) {
                    *value = scaled(value, factor.powi(power));
                }
            }
            assert_ne!(after, before);
            let found = as_json(&solve(&after));
            assert_eq!(found["accuracy"], expected["accuracy"]);
            for measure in items(&model["measures"]).iter().chain(items(&own)) {
                let name = measure["name"].as_str().unwrap();
                let scale = factor.powi(power_of_time(&measure["unit"]));
                match (expected["measures"][name].as_f64(), found["measures"][name].as_f64()) {
                    (Some(old), Some(new)) => assert!(
                        (new / scale - old).abs() <= 1e-6 * old.abs() + 1e-12,
                        "{name}: {old} became {}",
                        new / scale
                    ),
                    (old, new) => assert_eq!(old, new, "{name}"),
                }
            }
        }
    });
}

#[test]
fn the_unit_of_time_changes_no_answer_of_a_custom_chain() {
    let models = ask(json!({"op": "describe"}));
    let custom = items(&models).iter().find(|model| model["name"] == "custom").unwrap();
    let mut compared = 0;
    for before in
        presets(custom).into_iter().filter(|preset| preset["events"].is_array() && preset["time"] != "discrete")
    {
        let mut after = before.clone();
        for event in after["events"].as_array_mut().unwrap() {
            let rate = event["rate"].as_str().map_or_else(|| event["rate"].to_string(), str::to_owned);
            event["rate"] = json!(format!("60 * ({rate})"));
        }
        let distributions = |scenario: &Value| as_json(&solve(scenario))["distributions"].take();
        let found = distributions(&after);
        for (name, expected) in distributions(&before).as_object().unwrap() {
            assert_all_close(&numbers(&found[name]), &numbers(expected), 1e-7);
            compared += 1;
        }
    }
    assert!(compared > 3);
}
