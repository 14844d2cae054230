//! What was read from a file, for the user to check.

use super::{TimeUnit, TraceKind};
use serde::Serialize;

/// This many of the first rows are shown beside what was read from them.
pub const PREVIEWED: usize = 5;

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Reading {
    pub column: String,
    pub kind: TraceKind,
    pub unit: TimeUnit,
    pub rows: usize,
    pub skipped: Vec<Skipped>,
    /// Sentences on what was assumed or repaired.
    pub notes: Vec<String>,
    pub preview: Vec<Previewed>,
    /// The times of the first and the last arrival that are used.
    pub first: String,
    pub last: String,
    /// The rows that were kept, as `COLUMN=VALUE`.
    pub keep: Option<String>,
    pub sizes: Option<Sizes>,
}

/// The rows that were skipped for one reason.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Skipped {
    pub reason: &'static str,
    pub rows: usize,
    pub first_line: usize,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Previewed {
    pub line: usize,
    /// The line as the file has it.
    pub text: String,
    /// What it was taken to mean.
    pub read: String,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Sizes {
    pub column: String,
    pub mean: f64,
    pub scv: f64,
    /// The mean in seconds, if the sizes are lengths of time.
    pub seconds: Option<f64>,
}

/// A column that the user may choose.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Column {
    pub title: String,
    pub example: String,
    pub is_number: bool,
    /// Its values in the first rows, if they are few.
    pub values: Vec<String>,
}

impl Reading {
    /// The reason for skipping that needs no warning.
    pub const BLANK: &str = "blank or a comment";

    pub(super) fn new(column: &str) -> Self {
        Self {
            column: column.into(),
            kind: TraceKind::Timestamps,
            unit: TimeUnit::S,
            rows: 0,
            skipped: Vec::new(),
            notes: Vec::new(),
            preview: Vec::new(),
            first: String::new(),
            last: String::new(),
            keep: None,
            sizes: None,
        }
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub(super) fn skip(&mut self, reason: &'static str, line: usize) {
        match self.skipped.iter_mut().find(|skipped| skipped.reason == reason) {
            Some(skipped) => skipped.rows += 1,
            None => self.skipped.push(Skipped { reason, rows: 1, first_line: line }),
        }
    }
}
