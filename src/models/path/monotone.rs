//! The fields in which a measure is known to be monotone, which a search for a size can rely on.

use super::{Method, Path};
use crate::queue::names;

/// A hop that is added at the end changes nothing before it, so the loss can only rise. The mean delay of the packets
/// that survive could fall. A decomposition keeps this property, but a switch of method along the way would not.
pub fn holds(model: &Path, pointer: &str, measure: &str) -> bool {
    let is_last_count = pointer == format!("/hops/{}/count", model.groups.len() - 1);
    is_last_count && measure == names::LOSS && (model.method.is_some() || model.chosen_method() == Method::Exact)
}
