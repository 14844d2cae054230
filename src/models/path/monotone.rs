//! Which measures never turn round as a field grows.

use super::{Method, Path};
use crate::queue::names;

/// A hop that is added at the end changes nothing before it, so it can only lose more. The delay of those who survive
/// it could fall. An approximation that goes hop by hop keeps this, unless it takes over from the exact method on the way.
pub fn holds(model: &Path, pointer: &str, measure: &str) -> bool {
    let is_last_count = pointer == format!("/hops/{}/count", model.stretches.len() - 1);
    is_last_count && measure == names::LOSS && (model.method.is_some() || model.chosen_method() == Method::Exact)
}
