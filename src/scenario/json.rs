//! The one place where a user's JSON is parsed, within limits on size and nesting.

use crate::error::{Error, Result};
use crate::text::excerpt;
use serde_json::Value;

/// The newest format that this release reads and the one it writes.
pub const VERSION: u64 = 1;
pub const MOST_BYTES: usize = 1_000_000;
const MOST_NESTING: usize = 32;

pub fn too_large() -> Error {
    Error::new("The scenario is larger than the limit of 1 MB")
}

pub fn parse(text: &str) -> Result<Value> {
    if text.len() > MOST_BYTES {
        return Err(too_large());
    }
    if text.trim().is_empty() {
        return Err(Error::new("The scenario is empty"));
    }
    let too_deep = || Error::new(format!("The scenario is nested deeper than the limit of {MOST_NESTING} levels"));
    // The parser's own limit of 128 levels keeps `nesting` off the end of the stack.
    match serde_json::from_str(text) {
        Ok(value) if nesting(&value) > MOST_NESTING => Err(too_deep()),
        Ok(value) => Ok(value),
        Err(error) if error.to_string().starts_with("recursion limit") => Err(too_deep()),
        Err(error) if error.is_eof() || has_unclosed_brace(text) => {
            Err(Error::new(format!("The JSON is cut short: {error}")))
        }
        Err(error) => Err(Error::new(format!("This is not valid JSON: {error}, near: {}", text_near(text, &error)))),
    }
}

fn has_unclosed_brace(text: &str) -> bool {
    !text.trim_end().ends_with(['}', ']']) && text.matches('{').count() > text.matches('}').count()
}

/// The part of the line around a syntax error.
fn text_near(text: &str, error: &serde_json::Error) -> String {
    const BYTES_BEFORE: usize = 12;
    const CHARACTERS_SHOWN: usize = 30;
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let from_start = line.char_indices().skip_while(|&(at, _)| at + BYTES_BEFORE < error.column());
    let near: String = from_start.map(|(_, symbol)| symbol).take(CHARACTERS_SHOWN).collect();
    near.trim().into()
}

fn nesting(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(nesting).max().unwrap_or(0),
        Value::Object(entries) => 1 + entries.values().map(nesting).max().unwrap_or(0),
        _ => 0,
    }
}

pub fn check_version(value: &Value) -> Result<()> {
    match value.get("version") {
        Some(version) if version.as_f64() == Some(VERSION as f64) => Ok(()),
        Some(version) if version.as_f64() > Some(VERSION as f64) => Err(newer(&version.to_string())),
        found => {
            let found = found.map_or("missing".into(), |version| excerpt(&version.to_string()));
            Err(Error::at("/version", format!("is {found}, but must be the number {VERSION}")))
        }
    }
}

pub fn newer(version: &str) -> Error {
    Error::at(
        "/version",
        format!("is {}: a newer release of Burstlab made this. This one reads version {VERSION}", excerpt(version)),
    )
}

/// Sets the key at `pointer`, which may be absent. Nothing happens unless its parent is an object.
pub fn insert(root: &mut Value, pointer: &str, value: Value) {
    if let Some((parent, key)) = pointer.rsplit_once('/')
        && let Some(Value::Object(parent)) = root.pointer_mut(parent)
    {
        parent.insert(key.into(), value);
    }
}

/// A number as JSON, without a decimal point if it is whole.
pub fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 { Value::from(value as i64) } else { Value::from(value) }
}
