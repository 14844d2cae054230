//! Which measures never turn round as a field grows.
//!
//! With A cells in a slot, the queue goes from Q to max(min(Q + A, K) - S, 0), and max(Q + A - K, 0) cells are lost.

use super::{Method, Multiplexer};
use crate::queue::names;

pub fn holds(model: &Multiplexer, pointer: &str, measure: &str) -> bool {
    let is_exact = || model.method() == Method::Exact;
    match pointer.split('/').collect::<Vec<_>>()[1..] {
        // They only choose what a chart shows.
        ["sojourn_from" | "sojourn_to"] => true,
        // On every sample path Q falls with S, and both Q and the free room K - Q rise with K. That holds for any
        // arrivals, so for the superposed process too, unless it takes over from the exact method on the way.
        ["capacity" | "servers"] => {
            [names::LOSS, names::MEAN_IN_QUEUE].contains(&measure)
                && (model.method == Some(Method::Superposition) || is_exact())
        }
        // Another source raises A, and so Q, on every sample path. The loss is a share of more cells, and can fall.
        ["sources", _, "count"] => measure == names::MEAN_IN_QUEUE && is_exact(),
        _ => false,
    }
}
