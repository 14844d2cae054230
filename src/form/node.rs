//! Reads values out of JSON that has passed validation, keeping the path for errors that relate several fields.

use super::Field;
use super::expected::{Expected, Type};
use crate::error::{Error, Result};
use crate::markov::Matrix;
use crate::text::short;
use serde_json::Value;

/// Probabilities typed to four decimals, such as three times 0.3333, are near enough to sum to 1.
const SUM_TOLERANCE: f64 = 1.5e-4;

/// A place in a scenario.
///
/// A debug build checks every read against the model's description. A key that it does not have, a read of the wrong
/// type, or a number read from a field that is not set then fails the first test that runs it.
#[derive(Clone)]
pub struct Node<'a> {
    value: &'a Value,
    path: String,
    expected: Expected<'a>,
}

impl<'a> Node<'a> {
    /// The root of a `value` that has passed validation against `fields`.
    pub fn validated(value: &'a Value, fields: &'a [Field]) -> Self {
        Self { value, path: String::new(), expected: Expected::object(fields) }
    }

    /// The root of a `value` that has not been validated. What is missing or of the wrong type reads as zero or empty.
    pub fn unchecked(value: &'a Value) -> Self {
        Self { value, path: String::new(), expected: Expected::Anything }
    }

    fn check_type(&self, wanted: Type) {
        debug_assert!(self.expected.allows(wanted), "{} is not described as {wanted:?}", self.path);
    }

    /// This place as a JSON pointer.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The field `key`, whether or not it is set.
    pub fn at(&self, key: &str) -> Self {
        let path = format!("{}/{key}", self.path);
        let expected = self.expected.at(key);
        debug_assert!(expected.exists(), "{path} is not a described field");
        Self { value: &self.value[key], path, expected }
    }

    /// The field `key` if it is set.
    pub fn get(&self, key: &str) -> Option<Self> {
        Some(self.at(key)).filter(|node| !node.value.is_null())
    }

    /// The field `key` if it is set, for a reader that also serves models which do not have it.
    pub fn get_if_described(&self, key: &str) -> Option<Self> {
        if self.value[key].is_null() { None } else { self.get(key) }
    }

    pub fn items(&self) -> Vec<Self> {
        self.check_type(Type::List);
        let item =
            |(index, value)| Self { value, path: format!("{}/{index}", self.path), expected: self.expected.item() };
        self.value.as_array().into_iter().flatten().enumerate().map(item).collect()
    }

    /// The fields of an object, each with its key.
    pub fn entries(&self) -> Vec<(&'a str, Self)> {
        self.value.as_object().into_iter().flatten().map(|(key, _)| (key.as_str(), self.at(key))).collect()
    }

    pub fn to_value(&self) -> Value {
        self.value.clone()
    }

    pub fn is_number(&self) -> bool {
        self.value.is_number()
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::at(&self.path, message)
    }

    /// The number in a field that must be set.
    pub fn number(&self) -> f64 {
        debug_assert!(self.is_number() || self.expected.is_anything(), "{} holds no number", self.path);
        self.number_or(0.0)
    }

    /// The number in an optional field.
    pub fn number_or(&self, absent: f64) -> f64 {
        self.check_type(Type::Number);
        self.value.as_f64().unwrap_or(absent)
    }

    pub fn whole(&self) -> usize {
        self.number() as usize
    }

    /// The text or the choice in this field, or "" if it has none.
    pub fn word(&self) -> &'a str {
        self.check_type(Type::Text);
        self.value.as_str().unwrap_or_default()
    }

    pub fn numbers(&self) -> Vec<f64> {
        self.check_type(Type::List);
        self.value.as_array().into_iter().flatten().filter_map(Value::as_f64).collect()
    }

    /// A list that must have one entry for each of `count` things, called `things` in the error.
    pub fn numbers_for(&self, count: usize, things: &str) -> Result<Vec<f64>> {
        let numbers = self.numbers();
        if numbers.len() != count {
            let message = format!("has {} entries, but needs one for each of the {count} {things}", numbers.len());
            return Err(self.error(message));
        }
        Ok(numbers)
    }

    pub fn matrix(&self) -> Matrix {
        Matrix::from_rows(&self.items().iter().map(Self::numbers).collect::<Vec<_>>())
    }

    /// A transition matrix, with each row renormalized.
    pub fn stochastic_matrix(&self) -> Result<Matrix> {
        let mut rows = Vec::new();
        for (index, row) in self.items().iter().enumerate() {
            rows.push(normalized(row.numbers()).map_err(|fault| self.error(format!("row {} {fault}", index + 1)))?);
        }
        Ok(Matrix::from_rows(&rows))
    }

    /// The name of this item of a list, or else one such as "Class 2".
    pub fn name_or(&self, item: &str, index: usize) -> String {
        match self.at("name").word().trim() {
            "" => format!("{item} {}", index + 1),
            name => name.into(),
        }
    }

    /// A discrete distribution as (time, probability), in order of time. Only times that can occur are listed.
    pub fn times(&self) -> Result<Vec<(f64, f64)>> {
        self.check_type(Type::Probabilities);
        let mut entries: Vec<(f64, f64)> = Vec::new();
        for (key, probability) in self.value.as_object().into_iter().flatten() {
            if let Ok(time) = key.parse::<f64>()
                && let Some(probability) = probability.as_f64()
                && probability > 0.0
            {
                // Validation lets "-0" through.
                entries.push((time.abs(), probability));
            }
        }
        entries.sort_by(|(time, _), (other, _)| time.total_cmp(other));
        // Keys such as "1" and "1.0" are the same time.
        let mut times = Vec::new();
        let mut probabilities = Vec::new();
        for same_time in entries.chunk_by(|(time, _), (other, _)| time == other) {
            let (time, _) = same_time[0];
            times.push(time);
            probabilities.push(same_time.iter().map(|(_, probability)| probability).sum());
        }
        let probabilities = normalized(probabilities).map_err(|fault| self.error(fault))?;
        Ok(times.into_iter().zip(probabilities).collect())
    }

    /// A pmf as a list in which entry `i` is the probability of `i`, ending at the largest value that can occur.
    pub fn pmf(&self) -> Result<Vec<f64>> {
        self.check_type(Type::Probabilities);
        let mut pmf = vec![0.0];
        for (key, probability) in self.value.as_object().into_iter().flatten() {
            let value = key.parse().unwrap_or(0);
            let probability = probability.as_f64().unwrap_or_default();
            if probability > 0.0 {
                pmf.resize(pmf.len().max(value + 1), 0.0);
                pmf[value] += probability;
            }
        }
        normalized(pmf).map_err(|fault| self.error(fault))
    }
}

/// Scales probabilities that sum to about 1 so that they sum to 1, or says what they sum to.
pub fn normalized(mut probabilities: Vec<f64>) -> std::result::Result<Vec<f64>, String> {
    let sum: f64 = probabilities.iter().sum();
    if (sum - 1.0).abs() > SUM_TOLERANCE {
        return Err(format!("sums to {}, but must sum to 1", short(sum)));
    }
    for probability in &mut probabilities {
        *probability /= sum;
    }
    Ok(probabilities)
}
