//! The one error type: a refusal that names the field at fault.

use serde::Serialize;
use std::fmt;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why an input was refused. It displays as the field at fault, the value that was found, and what is allowed.
///
/// ```
/// // Five erlangs need at least six servers for a steady state.
/// let mmc = r#"{"version": 1, "model": "multi-server", "arrival_rate": 5, "service_rate": 1, "servers": 2}"#;
/// let error: burstlab::Error = burstlab::Scenario::parse(mmc)?.solve().unwrap_err();
/// assert!(error.to_string().contains('6'), "{error}");
/// # Ok::<(), burstlab::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Error {
    pub(crate) field: String,
    pub(crate) message: String,
    /// Values of the field that would resolve an ambiguity.
    #[serde(skip_serializing_if = "Vec::is_empty", default)]
    pub(crate) choices: Vec<String>,
    /// The characters of the field's text that are at fault: the first, from 0, and the one after the last.
    #[serde(skip_serializing_if = "Option::is_none", default)]
    pub(crate) span: Option<[u32; 2]>,
    #[serde(skip_serializing_if = "Vec::is_empty", default)]
    pub(crate) repairs: Vec<Repair>,
}

/// A fix that the page offers as a button, which writes `value` to `pointer` in the scenario.
///
/// If `pointer` is empty, the fix applies to typed text instead, and replaces `value` with `label` in it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Repair {
    pub label: String,
    pub pointer: String,
    pub value: serde_json::Value,
}

impl Error {
    /// `message` gives the value that was found and what is allowed; it is shown after the field's name.
    pub(crate) fn at(field: impl Into<String>, message: impl Into<String>) -> Self {
        Self { field: field.into(), message: message.into(), choices: Vec::new(), span: None, repairs: Vec::new() }
    }

    /// Adds values of the field for the user to choose from.
    pub(crate) fn offering(self, choices: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { choices: choices.into_iter().map(Into::into).collect(), ..self }
    }

    /// A fault of the input as a whole.
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::at("", message)
    }

    /// The JSON pointer of the field at fault, such as `/tagged/scv`, or the name of an argument or option, such as
    /// `until`. It is empty when no single field is to blame.
    ///
    /// ```
    /// // The capacity counts those in service, so three servers need at least three places.
    /// let text = r#"{"version": 1, "model": "multi-server", "arrival_rate": 1, "service_rate": 1, "servers": 3,
    ///                "capacity": 2}"#;
    /// assert_eq!(burstlab::Scenario::parse(text).unwrap_err().field(), "/capacity");
    /// ```
    pub fn field(&self) -> &str {
        &self.field
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.field.is_empty() {
            write!(out, "{}", self.message)
        } else if let Some([first, _]) = self.span {
            write!(out, "{}: {} (at character {})", self.field, self.message, first + 1)
        } else {
            write!(out, "{}: {}", self.field, self.message)
        }
    }
}

impl std::error::Error for Error {}
