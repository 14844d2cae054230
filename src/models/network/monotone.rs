//! Which measures are monotone in which fields.

use super::Network;

/// With one class and product form, more jobs bring more throughput and longer stays, and more servers the reverse.
pub fn holds(model: &Network, key: &str, measure: &str) -> bool {
    let is_overall = ["throughput", "mean_sojourn", "mean_response", "mean_in_system"].contains(&measure);
    model.classes.len() == 1
        && model.obstacle().is_none()
        && (["population", "arrival_rate"].contains(&key) || is_overall)
}
