//! Random scenarios of any model, made by changing its presets as its description allows.

use crate::form::{Field, Kind, Number};
use crate::queue::{About, Detail, Model};
use crate::scenario::{Scenario, json};
use crate::traffic::random::Random;
use serde_json::{Value, json};

/// Enough for most fields of a small scenario to change.
const CHANGES: usize = 24;
/// Small sizes are quick to solve, and are where measures turn round.
const LARGEST_WHOLE: usize = 9;

pub fn presets(model: &Model) -> Vec<Value> {
    let about: About = serde_json::from_str((model.describe)().about).unwrap();
    let complete = |mut scenario: Value| {
        scenario["version"] = json!(1);
        scenario["model"] = json!(model.name);
        scenario
    };
    about.presets.into_iter().map(|preset| complete(preset.scenario)).collect()
}

/// Each field that `scenario` has or might have under `path`, with the pointer of the object that holds it.
fn places<'a>(scenario: &Value, fields: &'a [Field], path: &str) -> Vec<(String, &'a Field)> {
    let mut all = Vec::new();
    for field in fields {
        all.push((path.to_owned(), field));
        let pointer = format!("{path}/{}", field.key);
        match (&field.kind, scenario.pointer(&pointer)) {
            (Kind::OneOf { variants }, _) => {
                let within = variants.iter().flat_map(|variant| places(scenario, &variant.fields, path));
                let can_change = |(path, field): &(String, &Field)| {
                    field.absent.is_some() || scenario.pointer(&format!("{path}/{}", field.key)).is_some()
                };
                all.extend(within.filter(can_change));
            }
            (Kind::Group { fields }, Some(_)) => all.extend(places(scenario, fields, &pointer)),
            (Kind::List { fields, .. }, Some(Value::Array(items))) => {
                all.extend((0..items.len()).flat_map(|index| places(scenario, fields, &format!("{pointer}/{index}"))));
            }
            _ => {}
        }
    }
    all
}

/// The pointer of every number in `value`, which lies at `path`.
fn numbers_within(value: &Value, path: String) -> Vec<String> {
    match value {
        Value::Number(_) => vec![path],
        Value::Array(items) => {
            items.iter().enumerate().flat_map(|(index, item)| numbers_within(item, format!("{path}/{index}"))).collect()
        }
        Value::Object(entries) => {
            entries.iter().flat_map(|(key, entry)| numbers_within(entry, format!("{path}/{key}"))).collect()
        }
        _ => Vec::new(),
    }
}

/// Every number that can be varied: entries of lists and matrices, and optional fields that are not set.
pub fn pointers(scenario: &Scenario) -> Vec<String> {
    let fields = places(&scenario.value, &scenario.description.fields, "");
    let mut all: Vec<String> = fields.iter().map(|(path, field)| format!("{path}/{}", field.key)).collect();
    all.extend(numbers_within(&scenario.value, String::new()));
    all.retain(|pointer| scenario.number_field(pointer).is_ok());
    all.sort();
    all.dedup();
    all
}

/// A small whole number, or a real one within a factor of 4 of `value`.
fn near(value: f64, number: &Number, random: &mut Random) -> Value {
    if number.whole {
        return json::number(number.min + random.index(LARGEST_WHOLE) as f64);
    }
    let centre = if value == 0.0 { 0.1 } else { value };
    json::number(centre * 4_f64.powf(2.0 * random.uniform() - 1.0))
}

fn forget(object: &mut Value, field: &Field) {
    match &field.kind {
        Kind::OneOf { variants } => {
            variants.iter().flat_map(|variant| &variant.fields).for_each(|inner| forget(object, inner))
        }
        _ => drop(object.as_object_mut().unwrap().remove(field.key)),
    }
}

fn filled(fields: &[Field], random: &mut Random) -> Value {
    let mut object = json!({});
    fields.iter().filter(|field| field.absent.is_none()).for_each(|field| change(&mut object, field, random));
    object
}

/// Gives `field` another value within `object`, which may make the scenario invalid.
fn change(object: &mut Value, field: &Field, random: &mut Random) {
    let mut value = object.get(field.key).unwrap_or(&field.initial).clone();
    let is_set = object.get(field.key).is_some();
    match &field.kind {
        Kind::OneOf { variants } => {
            forget(object, field);
            let variant = &variants[random.index(variants.len())];
            variant.fields.iter().for_each(|inner| change(object, inner, random));
            return;
        }
        _ if is_set && field.absent.is_some() && random.bernoulli(0.4) => return forget(object, field),
        Kind::Number(number) => value = near(value.as_f64().unwrap_or(1.0), number, random),
        Kind::Numbers(number) | Kind::Matrix(number) if is_set => {
            let entries = numbers_within(&value, String::new());
            let entry = value.pointer_mut(&entries[random.index(entries.len())]).unwrap();
            *entry = near(entry.as_f64().unwrap(), number, random);
        }
        Kind::Choice { options } => {
            let (name, _label) = options[random.index(options.len())];
            value = json!(name);
        }
        Kind::Group { fields } => value = filled(fields, random),
        Kind::List { .. } => {
            let Some(items) = value.as_array_mut() else { return };
            if items.len() > 1 && random.bernoulli(0.5) { drop(items.pop()) } else { items.push(items[0].clone()) }
        }
        _ => {}
    }
    object[field.key] = value;
}

/// A scenario near `preset` that has a steady state. No change is kept that makes it slower than `seconds` to solve.
pub fn random_scenario(model: &Model, preset: &Value, seconds: f64, random: &mut Random) -> Value {
    let fields = (model.describe)().fields;
    let cost = |value: &Value| Scenario::from_value(value.clone()).and_then(|read| read.seconds(Detail::Measures)).ok();
    let mut scenario = preset.clone();
    let mut allowed = cost(preset).unwrap_or(f64::INFINITY).max(seconds);
    for _ in 0..CHANGES {
        let places = places(&scenario, &fields, "");
        let (path, field) = &places[random.index(places.len())];
        let mut changed = scenario.clone();
        change(changed.pointer_mut(path).unwrap(), field, random);
        if let Some(estimate) = cost(&changed).filter(|&estimate| estimate <= allowed) {
            scenario = changed;
            allowed = estimate.max(seconds);
        }
    }
    scenario
}
