//! Which measures are monotone in which fields.

use super::Tagged;

pub fn holds(_model: &Tagged, key: &str, _measure: &str) -> bool {
    key == "horizon"
}
