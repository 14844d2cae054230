//! A scenario in one sentence, made from the labels and values of its fields.

use crate::form::{Field, Kind};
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

fn listed(phrases: &[String]) -> String {
    match phrases {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => phrases.concat(),
    }
}

fn phrases(object: &Value, fields: &[Field], path: &str, varied: &[&str]) -> Vec<String> {
    let of_field = |field: &Field| {
        if let Kind::OneOf { variants } = &field.kind {
            let in_use = variants.iter().rev().max_by_key(|variant| phrases(object, &variant.fields, path, &[]).len());
            return in_use.map_or_else(Vec::new, |variant| {
                let own = phrases(object, &variant.fields, path, varied);
                // A lone number such as a mean says little without the name of its distribution.
                let distribution = lowered(variant.label.split(" (").next().unwrap_or_default());
                let is_distribution = matches!(&variant.fields[..], [only] if only.label != variant.label);
                is_distribution.then_some(distribution).into_iter().chain(own).collect()
            });
        }
        let path = format!("{path}/{}", field.key);
        let value = object.get(field.key).filter(|value| !value.is_null() && !varied.contains(&path.as_str()));
        let words = value.and_then(|value| words(value, field, &path, varied));
        words.map(|words| format!("{} {words}", lowered(field.label))).into_iter().collect()
    };
    fields.iter().flat_map(of_field).collect()
}

fn words(value: &Value, field: &Field, path: &str, varied: &[&str]) -> Option<String> {
    let inside = |value: &Value, fields: &[Field], path: &str| {
        let own = phrases(value, fields, path, varied);
        (!own.is_empty()).then(|| format!("({})", own.join(", ")))
    };
    let number = |value: &Value| value.as_f64().map(short).unwrap_or_default();
    let text = match (&field.kind, value) {
        (Kind::Group { fields }, _) => return inside(value, fields, path),
        (Kind::List { fields, .. }, Value::Array(items)) => {
            let own = |(index, item)| inside(item, fields, &format!("{path}/{index}"));
            let items: Vec<String> = items.iter().enumerate().filter_map(own).collect();
            return (!items.is_empty()).then(|| items.join(" and "));
        }
        (Kind::Choice { options }, _) => return options.iter().find(|own| value == own.0).map(|own| lowered(own.1)),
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

/// A label for the middle of a sentence.
pub fn lowered(label: &str) -> String {
    let is_name = label.starts_with("Erlang") || label.chars().nth(1).is_none_or(|second| !second.is_alphabetic());
    if is_name {
        label.into()
    } else {
        label.chars().take(1).flat_map(char::to_lowercase).chain(label.chars().skip(1)).collect()
    }
}
