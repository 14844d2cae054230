//! Which measures never turn round as a field grows.

use super::Tagged;

/// The horizon changes no measure. Nothing is claimed for the buffer: more room admits more background packets too,
/// so the tagged stream alone need not gain.
pub fn holds(_model: &Tagged, pointer: &str, _measure: &str) -> bool {
    pointer == "/horizon"
}
