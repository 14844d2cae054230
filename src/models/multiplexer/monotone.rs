//! Which measures are monotone in which fields.

use super::{Method, Multiplexer};

/// On every sample path, more room or more servers lose no more cells, and another source shortens no queue.
/// With no method given, the method itself can change on the way.
pub fn holds(model: &Multiplexer, key: &str, measure: &str) -> bool {
    match key {
        "sojourn_from" | "sojourn_to" => true,
        "capacity" | "servers" => model.method.is_some() && ["loss", "mean_in_queue"].contains(&measure),
        "count" => model.method == Some(Method::Exact) && measure == "mean_in_queue",
        _ => false,
    }
}
