//! The fields in which a measure is known to be monotone, which a search for a size can rely on.
//!
//! The arguments compare sample paths. With `a` cells in a slot, the queue goes from n to max(min(n + a, B) - S, 0),
//! and max(n + a - B, 0) cells are lost.

use super::{Method, Multiplexer};
use crate::queue::names;

pub fn holds(model: &Multiplexer, pointer: &str, measure: &str) -> bool {
    let is_exact = || model.chosen_method() == Method::Exact;
    match pointer.split('/').collect::<Vec<_>>()[1..] {
        // These only choose what a chart shows.
        ["sojourn_from" | "sojourn_to"] => true,
        // On every sample path n falls with S, and both n and the free room B - n rise with B. That holds for any
        // arrivals, and so for the superposed process too, as long as the method does not switch along the way.
        ["capacity" | "servers"] => {
            [names::LOSS, names::MEAN_IN_QUEUE].contains(&measure)
                && (model.method == Some(Method::Superposition) || is_exact())
        }
        // Another source raises `a`, and so n, on every sample path. The loss is a share of more cells, and can fall.
        ["sources", _, "count"] => measure == names::MEAN_IN_QUEUE && is_exact(),
        _ => false,
    }
}
