//! Text that can be read in more than one way, and text that holds more than one value.

use super::number::number;
use crate::error::{Error, Repair, Result};
use crate::text::excerpt;
use serde_json::json;

/// A refusal that states an `ambiguity`. Each of the `readings` becomes a button, which puts it in the place of `typed`.
pub(super) fn ask(ambiguity: &str, typed: &str, readings: &[&str]) -> Error {
    let repair = |&meant: &&str| Repair { label: meant.into(), pointer: String::new(), value: json!(typed) };
    Error { repairs: readings.iter().map(repair).collect(), ..Error::new(format!("{ambiguity}. Which is meant?")) }
}

/// Refuses several values where one is wanted. The page puts semicolons between pasted cells.
pub(super) fn check_one_value(text: &str) -> Result<()> {
    let cells = text.split([';', '\t', '\n', '\r']).filter(|cell| !cell.trim().is_empty()).count();
    let is_number = |piece: &str| number(piece.trim_end_matches(',')).is_ok();
    let is_row = number(text).is_err() && text.split_whitespace().all(is_number) && !text.contains('/');
    let values = if is_row { cells.max(text.split_whitespace().count()) } else { cells };
    if values > 1 {
        return Err(Error::new(format!("A list of {values} values was pasted or typed, but this box takes one")));
    }
    let mut digit_runs = text.split(|symbol: char| !symbol.is_ascii_digit() && !" ,.".contains(symbol));
    digit_runs.try_for_each(|run| check_not_joined(run.trim()))
}

/// "85 120" may be two values. "10 000" is one, since no value is written as 000.
fn check_not_joined(digits: &str) -> Result<()> {
    // A single comma may be a decimal mark, which the reader of numbers asks about.
    let separator = if digits.matches(',').count() > 1 { ',' } else { ' ' };
    let groups: Vec<&str> = digits.split(separator).collect();
    if groups.len() < 2 || groups.iter().any(|group| group.starts_with('0')) || number(digits).is_err() {
        return Ok(());
    }
    let joined = groups.concat();
    let ambiguity = format!(
        "\"{}\" could be {} or a list of {} values, which this box cannot take",
        excerpt(digits),
        excerpt(&joined),
        groups.len()
    );
    Err(ask(&ambiguity, digits, &[&joined]))
}
