//! What the programs are made of: the command line, the page's workers, and the page's own thread.

#[cfg(not(target_arch = "wasm32"))]
pub mod cli;
pub mod page;
mod traces;
pub mod worker;

use crate::error::{Error, Result};
use serde::de::DeserializeOwned;

/// Reads a message that the page wrote, or a part of a view.
fn message<T: DeserializeOwned>(value: serde_json::Value) -> Result<T> {
    serde_json::from_value(value).map_err(|error| Error::new(format!("The view cannot be read: {error}")))
}

/// `{"ok": ...}` or `{"error": {"field", "message"}}`, around JSON text.
fn reply(outcome: Result<String>) -> String {
    match outcome {
        Ok(json) => format!(r#"{{"ok":{json}}}"#),
        Err(error) => format!(r#"{{"error":{}}}"#, to_json(&error)),
    }
}

fn to_json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).unwrap_or_else(|_| "null".into())
}
