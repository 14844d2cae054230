//! Which measures of `threshold` never turn round as a field grows. The model `general` has its own claims.

use super::MapQueue;

/// The deadline only picks a point of the wait's distribution function. Nothing else is claimed, since a longer queue
/// is served faster, and so sample paths can cross.
pub fn holds(_model: &MapQueue, pointer: &str, _measure: &str) -> bool {
    pointer == "/answer_within"
}
