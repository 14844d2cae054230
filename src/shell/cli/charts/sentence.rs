//! A scenario in one sentence, made from the labels and values of its fields.

use crate::form::{Field, Kind, Variant};
use crate::scenario::Scenario;
use crate::text::short;
use serde_json::Value;

/// A longer list is counted instead.
const MOST_LISTED: usize = 6;

/// Leaves out the fields at the pointers `varied`, whose values the chart's axes give.
pub fn of(scenario: &Scenario, varied: &[&str]) -> String {
    let about: Value = serde_json::from_str(scenario.description.about).unwrap_or_default();
    let model = about["title"].as_str().unwrap_or("A queue");
    match phrases(&scenario.value, &scenario.description.fields, "", varied).as_slice() {
        [] => format!("{model}."),
        phrases => format!("{model}, with {}.", listed(phrases)),
    }
}

/// Joins phrases as "a, b and c".
fn listed(phrases: &[String]) -> String {
    match phrases {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => phrases.concat(),
    }
}

/// A phrase such as "capacity 20" for each field that is set in `object`, which lies at `path`.
fn phrases(object: &Value, fields: &[Field], path: &str, varied: &[&str]) -> Vec<String> {
    let mut phrases = Vec::new();
    for field in fields {
        if let Kind::OneOf { variants } = &field.kind {
            phrases.extend(phrases_of_variant(object, variants, path, varied));
            continue;
        }
        let pointer = format!("{path}/{}", field.key);
        let value = object.get(field.key).filter(|value| !value.is_null() && !varied.contains(&pointer.as_str()));
        if let Some(words) = value.and_then(|value| words(value, field, &pointer, varied)) {
            phrases.push(format!("{} {words}", lowered(field.label)));
        }
    }
    phrases
}

/// The phrases of the variant in use, which is the first of those with the most fields set.
fn phrases_of_variant(object: &Value, variants: &[Variant], path: &str, varied: &[&str]) -> Vec<String> {
    let fields_set = |variant: &&Variant| phrases(object, &variant.fields, path, &[]).len();
    let Some(variant) = variants.iter().rev().max_by_key(fields_set) else { return Vec::new() };
    let mut phrases = phrases(object, &variant.fields, path, varied);
    // A lone number such as a mean says little without the name of its distribution.
    if matches!(&variant.fields[..], [only] if only.label != variant.label) {
        let name = variant.label.split(" (").next().unwrap_or_default();
        phrases.insert(0, lowered(name));
    }
    phrases
}

/// The value of a field in words, with its unit. `None` if there is nothing to say of it.
fn words(value: &Value, field: &Field, path: &str, varied: &[&str]) -> Option<String> {
    let inside = |value: &Value, fields: &[Field], path: &str| {
        let inner = phrases(value, fields, path, varied);
        (!inner.is_empty()).then(|| format!("({})", inner.join(", ")))
    };
    let number = |value: &Value| value.as_f64().map(short).unwrap_or_default();
    let text = match (&field.kind, value) {
        (Kind::Group { fields }, _) => return inside(value, fields, path),
        (Kind::List { fields, .. }, Value::Array(items)) => {
            let of_item = |(index, item)| inside(item, fields, &format!("{path}/{index}"));
            let items: Vec<String> = items.iter().enumerate().filter_map(of_item).collect();
            return (!items.is_empty()).then(|| items.join(" and "));
        }
        (Kind::Choice { options }, _) => {
            let (_, label) = options.iter().find(|(name, _)| value == name)?;
            return Some(lowered(label));
        }
        (Kind::Parameters, Value::Object(values)) => {
            let held = values.iter().filter(|(name, _)| !varied.contains(&format!("{path}/{name}").as_str()));
            let held: Vec<String> =
                held.map(|(name, value)| format!("{} {}", name.replace('_', " "), number(value))).collect();
            return (!held.is_empty()).then(|| listed(&held));
        }
        _ if field.is_rule && !matches!(field.kind, Kind::Matrix(_)) => return None,
        (Kind::Text { .. }, Value::String(name)) => return Some(name.clone()),
        (Kind::Matrix(_), Value::Array(rows)) => return Some(format!("of size {}", rows.len())),
        (_, Value::Array(items)) if items.len() > MOST_LISTED => return Some(format!("of {} values", items.len())),
        (_, Value::Object(items)) => return Some(format!("of {} values", items.len())),
        (_, Value::Array(items)) => items.iter().map(number).collect::<Vec<_>>().join(" and "),
        _ => number(value),
    };
    let unit = field.unit.name();
    let unit = if text == "1" && !unit.contains('/') { unit.trim_end_matches('s') } else { unit };
    Some(format!("{text} {unit}").trim_end().into())
}

/// A label for the middle of a sentence. A name or a symbol keeps its capital.
pub fn lowered(label: &str) -> String {
    const PROPER_NAMES: [&str; 7] = ["Bernoulli", "Cox", "Erlang", "Markov", "Pareto", "Poisson", "Weibull"];
    let is_name = PROPER_NAMES.iter().any(|name| label.starts_with(name));
    let is_symbol = label.chars().nth(1).is_none_or(|second| !second.is_alphabetic());
    if is_name || is_symbol {
        label.into()
    } else {
        label.chars().take(1).flat_map(char::to_lowercase).chain(label.chars().skip(1)).collect()
    }
}
