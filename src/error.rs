//! The one error type: a refusal that names the field at fault.

use serde::Serialize;
use std::fmt;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why an input was refused.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Error {
    pub(crate) field: String,
    pub(crate) message: String,
    /// Values of the field that would settle a doubt.
    #[serde(skip_serializing_if = "Vec::is_empty", default)]
    pub(crate) choices: Vec<String>,
    /// The characters of the field's text that are at fault: the first, from 0, and the one after the last.
    #[serde(skip_serializing_if = "Option::is_none", default)]
    pub(crate) span: Option<[u32; 2]>,
    #[serde(skip_serializing_if = "Vec::is_empty", default)]
    pub(crate) repairs: Vec<Repair>,
}

/// A change that the page offers as a button: `value` goes to `pointer` in the scenario. With no pointer it mends typed
/// text, in which `label` takes the place of `value`.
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

    pub(crate) fn offering(self, choices: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { choices: choices.into_iter().map(Into::into).collect(), ..self }
    }

    /// A fault of the input as a whole.
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::at("", message)
    }

    /// The JSON pointer of the field at fault, such as `/tagged/scv`. Empty when no single field is to blame.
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
