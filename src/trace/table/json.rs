//! Converts JSON Lines, or a JSON array, into a table with a column for each key.

use super::Converted;
use super::layout::{SAMPLE, has_content};
use super::rows::lines;
use crate::error::{Error, Result};
use crate::text::excerpt;
use crate::trace::{MOST_LINES, too_long};
use serde_json::Value;

const MOST_KEYS: usize = 100;
/// Keys that are nested deeper than this get no column.
const DEEPEST: usize = 4;
const LONGEST_LINE: usize = 1 << 20;
/// A document is parsed whole, which takes many times its size.
const MOST_DOCUMENT_BYTES: usize = 50_000_000;

fn record(line: &str) -> Option<Value> {
    let line = line.trim().trim_end_matches(',');
    if !line.starts_with('{') || line.len() >= LONGEST_LINE {
        return None;
    }
    // Python writes numbers that JSON has no form for.
    let mended =
        || ["NaN", "-Infinity", "Infinity"].iter().fold(line.to_owned(), |line, word| line.replace(word, "null"));
    serde_json::from_str(line).or_else(|_| serde_json::from_str(&mended())).ok()
}

/// `None` for a text that is not JSON.
pub fn convert(text: &str) -> Result<Option<Converted>> {
    let sample: Vec<&str> = lines(text).filter(|line| !line.trim().is_empty()).take(SAMPLE).collect();
    let records: Vec<Value> = sample.iter().filter_map(|line| record(line)).collect();
    if records.len() > 1 && 2 * records.len() > sample.len() {
        let all = lines(text).map(|line| has_content(line).then(|| record(line).unwrap_or_default()));
        return table(&records, all).map(Some);
    }
    convert_document(text)
}

/// Converts a text that is one JSON value. Its longest list holds the records.
fn convert_document(text: &str) -> Result<Option<Converted>> {
    let start = text.trim_start();
    let is_document = start.strip_prefix(['[', '{']).is_some_and(|rest| rest.trim_start().starts_with(['{', '"']));
    if is_document && text.len() > MOST_DOCUMENT_BYTES {
        return Err(Error::new("A JSON document may have 50 MB. Write one record on each line, as with jq -c '.[]'"));
    }
    let is_list = start.starts_with('[') && text.trim_end().ends_with(']') && text.len() <= MOST_DOCUMENT_BYTES;
    if !is_document && !is_list {
        return Ok(None);
    }
    let Ok(mut document) = serde_json::from_str(text) else { return Ok(None) };
    let Some(records) = longest_list(&mut document).map(std::mem::take) else { return Ok(None) };
    let first: Vec<Value> = records.iter().take(SAMPLE).cloned().collect();
    table(&first, records.into_iter().map(Some)).map(|table| Some(Converted { keeps_lines: false, ..table }))
}

fn longest_list(value: &mut Value) -> Option<&mut Vec<Value>> {
    match value {
        Value::Array(items) => Some(items),
        Value::Object(entries) => entries.values_mut().filter_map(longest_list).max_by_key(|list| list.len()),
        _ => None,
    }
}

/// Adds the path of each plain value in `value`.
fn add_paths(value: &Value, path: &[String], paths: &mut Vec<Vec<String>>) {
    match value {
        Value::Object(entries) if path.len() < DEEPEST => {
            for (key, inner) in entries {
                add_paths(inner, &[path, std::slice::from_ref(key)].concat(), paths);
            }
        }
        Value::Object(_) | Value::Array(_) | Value::Null => {}
        _ if paths.len() < MOST_KEYS && paths.iter().all(|known| known != path) => paths.push(path.to_vec()),
        _ => {}
    }
}

/// The `sample` decides the columns. A record of `None` stands for a blank line.
fn table(sample: &[Value], records: impl Iterator<Item = Option<Value>>) -> Result<Converted> {
    let mut paths = Vec::new();
    sample.iter().for_each(|record| add_paths(record, &[], &mut paths));
    let titles = paths.iter().map(|path| if path.is_empty() { "value".into() } else { excerpt(&path.join(".")) });
    let mut table = Converted::new(titles.collect());
    for (index, record) in records.enumerate() {
        if index > MOST_LINES {
            return Err(too_long());
        }
        let cell = |path: &Vec<String>| match path.iter().try_fold(record.as_ref()?, |value, key| value.get(key))? {
            Value::String(text) => Some(std::borrow::Cow::Borrowed(text.as_str())),
            plain @ (Value::Number(_) | Value::Bool(_)) => Some(plain.to_string().into()),
            _ => None,
        };
        // A cell past the last column keeps a line that has none of the keys from passing for blank.
        let mark = record.is_some().then_some("…".into());
        table.push_row(paths.iter().map(|path| cell(path).unwrap_or_default()).chain(mark))?;
    }
    Ok(table)
}
