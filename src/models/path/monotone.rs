//! Which measures are monotone in which fields.

use super::Path;

/// One more hop can only lose more. The delay of those who survive it could fall.
pub fn holds(model: &Path, key: &str, measure: &str) -> bool {
    key == "count" && measure == "loss" && model.stretches.len() == 1
}
