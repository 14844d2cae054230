//! Checks JSON against field descriptions, so that a model's reader meets only known keys and values in range.

mod hint;

use super::{Field, Kind, Number, Variant};
use crate::error::{Error, Result};
use crate::text::excerpt;
use serde_json::{Map, Value};

type Object = Map<String, Value>;

/// The most parameters of a custom model, and the most assignments of one event.
const MOST_NAMED: usize = 100;

/// Checks the object at `path`. Keys in `also` are left to the caller.
pub fn validate(value: &Value, fields: &[Field], path: &str, also: &[&'static str]) -> Result<()> {
    let Some(object) = value.as_object() else {
        return Err(wrong(path, value, &format!("an object with {}", keys(fields).join(", "))));
    };
    check_keys_known(object, fields, path, also)?;
    let active = active(object, fields);
    check_variants_not_mixed(object, fields, &active, path, also)?;
    for field in active {
        let path = format!("{path}/{}", field.key);
        match object.get(field.key) {
            None | Some(Value::Null) if field.absent.is_some() => {}
            None => return Err(Error::at(path, format!("is missing, and must be {}", allowed(&field.kind)))),
            Some(value @ Value::Number(_)) if field.along.is_some_and(|along| along.allows_one) => {
                check(&Value::Array(vec![value.clone()]), &field.kind, &path)?;
            }
            Some(value) => check(value, &field.kind, &path)?,
        }
    }
    Ok(())
}

fn check_keys_known(object: &Object, fields: &[Field], path: &str, also: &[&'static str]) -> Result<()> {
    let known = [keys(fields), also.to_vec()].concat();
    let Some((key, value)) = object.iter().find(|(key, _)| !known.contains(&key.as_str())) else { return Ok(()) };
    let hint = hint::for_unknown(key, value, fields, &known, path);
    let message = format!("is not a known field. {hint} Known here: {}", known.join(", "));
    Err(Error::at(format!("{path}/{}", excerpt(key)), message))
}

/// Refuses a key that belongs to a variant other than the `active` one.
fn check_variants_not_mixed(
    object: &Object,
    fields: &[Field],
    active: &[&Field],
    path: &str,
    also: &[&'static str],
) -> Result<()> {
    let mut in_use: Vec<&str> = active.iter().map(|field| field.key).filter(|key| object.contains_key(*key)).collect();
    let is_stray = |key: &&String| !in_use.contains(&key.as_str()) && !also.contains(&key.as_str());
    let Some(stray) = object.keys().find(is_stray) else { return Ok(()) };
    // Only the keys that come from a variant conflict with it.
    in_use.retain(|key| !fields.iter().any(|field| field.key == *key));
    Err(Error::at(format!("{path}/{stray}"), format!("cannot be given together with {}", in_use.join(", "))))
}

/// The numeric field at `pointer` and its range, among the variants that `value` uses. An optional one need not be set.
pub fn find<'a>(value: &Value, fields: &'a [Field], pointer: &str) -> Option<(&'a Field, Number)> {
    let rest = pointer.strip_prefix('/')?;
    let (key, rest) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
    let field = active(value.as_object()?, fields).into_iter().find(|field| field.key == key)?;
    match &field.kind {
        Kind::Number(number) if rest.is_empty() => Some((field, *number)),
        Kind::Numbers(number) | Kind::Matrix(number) if value.pointer(pointer)?.is_number() => Some((field, *number)),
        Kind::Parameters if value.pointer(pointer)?.is_number() => Some((field, Number::SIGNED)),
        Kind::Group { fields } => find(value.get(key)?, fields, rest),
        Kind::List { fields, .. } => {
            let (index, rest) = rest.split_at(rest.get(1..)?.find('/')? + 1);
            find(value.get(key)?.pointer(index)?, fields, rest)
        }
        _ => None,
    }
}

/// Every key that `fields` can use, in any variant.
fn keys(fields: &[Field]) -> Vec<&'static str> {
    let mut all = Vec::new();
    for field in fields {
        let of_field = match &field.kind {
            Kind::OneOf { variants } => variants.iter().flat_map(|variant| keys(&variant.fields)).collect(),
            _ => vec![field.key],
        };
        for key in of_field {
            if !all.contains(&key) {
                all.push(key);
            }
        }
    }
    all
}

/// `fields`, with each set of variants replaced by the one that shares most keys with `object` (the first on a tie).
fn active<'a>(object: &Object, fields: &'a [Field]) -> Vec<&'a Field> {
    let shared = |variant: &&Variant| keys(&variant.fields).iter().filter(|key| object.contains_key(**key)).count();
    let expand = |field: &'a Field| match &field.kind {
        Kind::OneOf { variants } => {
            variants.iter().rev().max_by_key(shared).map_or_else(Vec::new, |variant| active(object, &variant.fields))
        }
        _ => vec![field],
    };
    fields.iter().flat_map(expand).collect()
}

fn check(value: &Value, kind: &Kind, path: &str) -> Result<()> {
    let refusal = || wrong(path, value, &allowed(kind));
    let require = |is_valid: bool| if is_valid { Ok(()) } else { Err(refusal()) };
    let items = || value.as_array().filter(|items| !items.is_empty()).ok_or_else(refusal);
    let entries = || value.as_object().filter(|entries| !entries.is_empty()).ok_or_else(refusal);
    match kind {
        Kind::Number(range) => require(is_in_range(value, range)),
        Kind::Numbers(range) => match items()?.iter().enumerate().find(|(_, item)| !is_in_range(item, range)) {
            Some((index, item)) => Err(wrong(&format!("{path}/{index}"), item, &range.allowed())),
            None => Ok(()),
        },
        Kind::Matrix(range) => {
            let rows = items()?;
            for (index, row) in rows.iter().enumerate() {
                let length = row.as_array().ok_or_else(refusal)?.len();
                if length != rows.len() {
                    return Err(not_square(path, index, length, rows.len()));
                }
                check(row, &Kind::Numbers(*range), &format!("{path}/{index}"))?;
            }
            Ok(())
        }
        Kind::Pmf { largest } => {
            let is_value = |key: &str| key.parse().is_ok_and(|size: usize| (1..=*largest).contains(&size));
            check_probabilities(entries()?, path, &is_value, &format!("whole numbers from 1 to {largest}"))
        }
        Kind::Times => {
            let is_value = |key: &str| key.parse().is_ok_and(|time: f64| time == 0.0 || Number::POSITIVE.accepts(time));
            check_probabilities(entries()?, path, &is_value, "0 or times from 1e-15 to 1e15")
        }
        Kind::Text { longest } => require(value.as_str().is_some_and(|text| text.chars().count() <= *longest)),
        Kind::Names { longest } => {
            items()?.iter().try_for_each(|item| check(item, &Kind::Text { longest: *longest }, path))
        }
        Kind::Expression => require(value.is_number() || value.is_string()),
        Kind::Parameters | Kind::Assignments => {
            let each = if matches!(kind, Kind::Parameters) { Kind::Number(Number::SIGNED) } else { Kind::Expression };
            let entries = value.as_object().filter(|entries| entries.len() <= MOST_NAMED).ok_or_else(refusal)?;
            entries.iter().try_for_each(|(name, entry)| check(entry, &each, &format!("{path}/{}", excerpt(name))))
        }
        Kind::Choice { options } => require(options.iter().any(|(word, _)| value == word)),
        Kind::Group { fields } => validate(value, fields, path, &[]),
        Kind::List { most, fields, .. } => {
            let items = items()?;
            if items.len() > *most {
                return Err(Error::at(path, format!("has {} entries, but must be {}", items.len(), allowed(kind))));
            }
            for (index, item) in items.iter().enumerate() {
                validate(item, fields, &format!("{path}/{index}"), &[])?;
            }
            Ok(())
        }
        Kind::OneOf { .. } => Ok(()),
    }
}

fn is_in_range(value: &Value, range: &Number) -> bool {
    value.as_f64().is_some_and(|value| range.accepts(value))
}

fn not_square(path: &str, row: usize, length: usize, rows: usize) -> Error {
    let entries = if length == 1 { "entry" } else { "entries" };
    let message =
        format!("row {} has {length} {entries}, but a square matrix needs as many as it has rows: {rows}", row + 1);
    Error::at(path, message)
}

/// Checks an object that maps values to probabilities. `allowed` says in words which keys `is_value` accepts.
fn check_probabilities(entries: &Object, path: &str, is_value: &dyn Fn(&str) -> bool, allowed: &str) -> Result<()> {
    for (key, probability) in entries {
        if !is_value(key) {
            return Err(Error::at(path, format!("lists \"{}\", but values must be {allowed}", excerpt(key))));
        }
        check(probability, &Kind::Number(Number::PROBABILITY), &format!("{path}/{key}"))?;
    }
    Ok(())
}

/// What a field of this kind accepts, in words.
fn allowed(kind: &Kind) -> String {
    match kind {
        Kind::Number(number) => number.allowed(),
        Kind::Numbers(number) => format!("a list in which each entry is {}", number.allowed()),
        Kind::Matrix(_) => "a square matrix, as a list of rows".into(),
        Kind::Text { longest } => format!("text of at most {longest} characters"),
        Kind::Names { .. } => "a list of names".into(),
        Kind::Expression => r#"a number, or an expression as text, such as "2 * mu""#.into(),
        Kind::Parameters => format!(r#"at most {MOST_NAMED} numbers by name, such as {{"mu": 1}}"#),
        Kind::Assignments => format!(r#"at most {MOST_NAMED} new values by name, such as {{"n": "n + 1"}}"#),
        Kind::Pmf { .. } | Kind::Times => r#"probabilities by value, such as {"1": 0.5, "4": 0.5}"#.into(),
        Kind::Choice { options } => {
            format!("one of {}", options.iter().map(|(word, _)| *word).collect::<Vec<_>>().join(", "))
        }
        Kind::Group { fields } => format!("an object with {}", keys(fields).join(", ")),
        Kind::List { most, .. } => format!("a list of 1 to {most} objects"),
        Kind::OneOf { .. } => String::new(),
    }
}

fn wrong(path: &str, value: &Value, allowed: &str) -> Error {
    Error::at(path, format!("is {}, but must be {allowed}", excerpt(&value.to_string())))
}
