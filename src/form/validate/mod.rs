//! Checks JSON against field descriptions, so that a model's reader meets only known keys and values in range.

mod hint;

use super::{Field, Kind, Number, Variant};
use crate::error::{Error, Result};
use crate::text::excerpt;
use serde_json::{Map, Value};

type Object = Map<String, Value>;

const MOST_NAMED: usize = 100;

/// Checks the object at `path`. Keys in `also` are left to the caller.
pub fn validate(value: &Value, fields: &[Field], path: &str, also: &[&'static str]) -> Result<()> {
    let object =
        value.as_object().ok_or_else(|| wrong(path, value, &format!("an object with {}", keys(fields).join(", "))))?;
    let known = [keys(fields), also.to_vec()].concat();
    if let Some((key, value)) = object.iter().find(|(key, _)| !known.contains(&key.as_str())) {
        let hint = hint::for_unknown(key, value, fields, &known, path);
        let message = format!("is not a known field. {hint} Known here: {}", known.join(", "));
        return Err(Error::at(format!("{path}/{}", excerpt(key)), message));
    }
    let active = active(object, fields);
    let in_use: Vec<&str> = active.iter().map(|field| field.key).filter(|key| object.contains_key(*key)).collect();
    if let Some(key) = object.keys().find(|key| !in_use.contains(&key.as_str()) && !also.contains(&key.as_str())) {
        let rivals: Vec<&str> =
            in_use.into_iter().filter(|used| !fields.iter().any(|field| field.key == *used)).collect();
        return Err(Error::at(format!("{path}/{key}"), format!("cannot be given together with {}", rivals.join(", "))));
    }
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

/// The description of the field at `pointer`, among the variants that `value` uses. An optional field need not be set.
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
        let own = match &field.kind {
            Kind::OneOf { variants } => variants.iter().flat_map(|variant| keys(&variant.fields)).collect(),
            _ => vec![field.key],
        };
        for key in own {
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
    let refuse = || wrong(path, value, &allowed(kind));
    let items = || value.as_array().filter(|items| !items.is_empty()).ok_or_else(refuse);
    let entries = || value.as_object().filter(|entries| !entries.is_empty()).ok_or_else(refuse);
    match kind {
        Kind::Number(number) => value.as_f64().filter(|&value| number.accepts(value)).map(drop).ok_or_else(refuse),
        Kind::Numbers(number) => {
            let fits = |item: &Value| item.as_f64().is_some_and(|item| number.accepts(item));
            let misfit = items()?.iter().enumerate().find(|(_, item)| !fits(item));
            misfit.map_or(Ok(()), |(index, item)| Err(wrong(&format!("{path}/{index}"), item, &number.allowed())))
        }
        Kind::Matrix(number) => {
            let rows = items()?;
            rows.iter().enumerate().try_for_each(|(index, row)| match row.as_array().map(Vec::len) {
                Some(length) if length == rows.len() => check(row, &Kind::Numbers(*number), &format!("{path}/{index}")),
                Some(length) => Err(Error::at(
                    path,
                    format!(
                        "row {} has {length} {}, but a square matrix needs as many as it has rows: {}",
                        index + 1,
                        if length == 1 { "entry" } else { "entries" },
                        rows.len()
                    ),
                )),
                None => Err(refuse()),
            })
        }
        Kind::Pmf { largest } => {
            let fits = |key: &str| key.parse().is_ok_and(|size: usize| (1..=*largest).contains(&size));
            check_chances(entries()?, path, &fits, &format!("whole numbers from 1 to {largest}"))
        }
        Kind::Times => {
            let fits = |key: &str| key.parse().is_ok_and(|time: f64| time == 0.0 || Number::POSITIVE.accepts(time));
            check_chances(entries()?, path, &fits, "0 or times from 1e-15 to 1e15")
        }
        Kind::Text { longest } => {
            value.as_str().filter(|text| text.chars().count() <= *longest).map(drop).ok_or_else(refuse)
        }
        Kind::Names { longest } => {
            items()?.iter().try_for_each(|item| check(item, &Kind::Text { longest: *longest }, path))
        }
        Kind::Expression => (value.is_number() || value.is_string()).then_some(()).ok_or_else(refuse),
        Kind::Parameters | Kind::Assignments => {
            let each = if matches!(kind, Kind::Parameters) { Kind::Number(Number::SIGNED) } else { Kind::Expression };
            let entries = value.as_object().filter(|entries| entries.len() <= MOST_NAMED).ok_or_else(refuse)?;
            entries.iter().try_for_each(|(name, own)| check(own, &each, &format!("{path}/{}", excerpt(name))))
        }
        Kind::Choice { options } => options.iter().find(|(word, _)| value == word).map(drop).ok_or_else(refuse),
        Kind::Group { fields } => validate(value, fields, path, &[]),
        Kind::List { most, fields, .. } => {
            let items = items()?;
            if items.len() > *most {
                return Err(Error::at(path, format!("has {} entries, but must be {}", items.len(), allowed(kind))));
            }
            items
                .iter()
                .enumerate()
                .try_for_each(|(index, item)| validate(item, fields, &format!("{path}/{index}"), &[]))
        }
        Kind::OneOf { .. } => Ok(()),
    }
}

fn check_chances(entries: &Object, path: &str, fits: &dyn Fn(&str) -> bool, allowed: &str) -> Result<()> {
    entries.iter().try_for_each(|(key, chance)| {
        if !fits(key) {
            return Err(Error::at(path, format!("lists \"{}\", but values must be {allowed}", excerpt(key))));
        }
        check(chance, &Kind::Number(Number::PROBABILITY), &format!("{path}/{key}"))
    })
}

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
            format!("one of {}", options.iter().map(|option| option.0).collect::<Vec<_>>().join(", "))
        }
        Kind::Group { fields } => format!("an object with {}", keys(fields).join(", ")),
        Kind::List { most, .. } => format!("a list of 1 to {most} objects"),
        Kind::OneOf { .. } => String::new(),
    }
}

fn wrong(path: &str, value: &Value, allowed: &str) -> Error {
    Error::at(path, format!("is {}, but must be {allowed}", excerpt(&value.to_string())))
}
