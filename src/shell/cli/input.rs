//! Reads the FILE argument: a file, a share link or standard input.

use crate::error::{Error, Result};
use crate::scenario::{Scenario, link};
use crate::text::excerpt;
use serde_json::Value;
use std::io::Read;

pub struct Input {
    /// The scenario together with how the page shows it. It supplies defaults, such as a saved sweep.
    pub view: Value,
    pub scenario: Scenario,
}

pub fn open(file: &str) -> Result<Input> {
    let is_link = file.contains('#') && !std::path::Path::new(file).exists();
    let view = if is_link { link::open(file)? } else { link::open_bytes(&read(file, link::MOST_FILE_BYTES)?)? };
    let scenario = Scenario::from_value(view["scenario"].clone())?;
    Ok(Input { view, scenario })
}

/// Reads a file or standard input. It stops one byte past `limit`, so that the caller can tell that there was more.
pub fn read(file: &str, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut read_all = |source: &mut dyn Read| source.take(limit as u64 + 1).read_to_end(&mut bytes);
    let outcome = if file == "-" {
        read_all(&mut std::io::stdin())
    } else {
        std::fs::File::open(file).and_then(|mut file| read_all(&mut file))
    };
    outcome.map_err(|error| Error::new(format!("Cannot read {}: {error}", excerpt(file))))?;
    Ok(bytes)
}
