//! Which measures never turn round as a field grows.
//!
//! Birth-death chains are ordered, in likelihood ratio, by the ratios of their rates. So is the number that an arrival
//! finds, also given that it is accepted. A measure is monotone if it is the mean of a monotone function of either.

use super::MultiServer;

pub fn holds(model: &MultiServer, key: &str, measure: &str) -> bool {
    // With more servers it is the number less the servers that falls, and the number itself only if a server is no
    // slower than giving up and brings no place with it.
    let orders_number = key != "servers" || (model.patience_rate <= model.service_rate && !model.has_room);
    let orders_blocking = orders_number || model.has_room || model.capacity.is_none();
    let is_limit = ["capacity", "waiting_room"].contains(&key);
    match measure {
        _ if ["horizon", "answer_within"].contains(&key) => true,
        "wait_variance" => false,
        "loss" => orders_blocking,
        // More room, or more patience, serves more customers but serves them later.
        "service_level" => orders_blocking && !is_limit && key != "patience_rate",
        // Those who are blocked cannot give up, so it falls again in overload.
        "abandonment" if key == "patience_rate" => model.limit().is_none(),
        "abandonment" => is_limit || model.capacity.is_none(),
        "utilization" => key != "servers" || model.is_geometric(),
        "mean_in_system" | "mean_sojourn" | "empty_probability" | "accepted_rate" => orders_number,
        "mean_in_queue" | "mean_wait" | "late_probability" => true,
        _ => measure.starts_with("wait_"),
    }
}
