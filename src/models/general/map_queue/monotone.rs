//! Which measures are monotone in which fields.

use super::MapQueue;

/// With services that do not depend on the queue, a larger capacity accepts at least as many on every sample path.
/// With no limit, faster arrivals or longer services shorten no wait, by Lindley's recursion.
pub fn holds(model: &MapQueue, key: &str, measure: &str) -> bool {
    let of_accepting = ["loss", "utilization", "empty_probability"].contains(&measure);
    let is_poisson = model.arrivals.phases() == 1;
    match key {
        "horizon" | "answer_within" => true,
        _ if model.threshold().is_some() => false,
        "capacity" => of_accepting,
        "rate" | "deterministic" | "exponential" | "mean" => match model.capacity {
            None => is_poisson || measure != "wait_variance",
            Some(_) => is_poisson && measure == "loss",
        },
        _ => false,
    }
}
