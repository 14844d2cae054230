//! Which measures are monotone in which fields.

use super::General;
use crate::queue::Queue;

/// With no limit, one more server shortens every wait on every sample path (Kiefer and Wolfowitz).
pub fn holds(model: &General, key: &str, measure: &str) -> bool {
    match key {
        "horizon" | "answer_within" => true,
        "servers" => model.capacity.is_none() && measure != "wait_variance",
        _ => match model.map_queue() {
            Some(queue) if model.gaps().is_none() => queue.is_monotone(key, measure),
            _ if key == "capacity" => measure == "loss" && model.service.is_exponential(),
            _ => {
                model.capacity.is_none()
                    && measure != "wait_variance"
                    && ["deterministic", "exponential", "mean"].contains(&key)
            }
        },
    }
}
