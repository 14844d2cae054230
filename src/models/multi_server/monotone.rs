//! Which measures never turn round as a field grows.
//!
//! Birth-death chains are ordered, in likelihood ratio, by the ratios of their rates. So is the number that an arrival
//! finds, also given that it is accepted. A measure is monotone if it is the mean of a monotone function of either.

use super::MultiServer;
use crate::queue::names;

const LIMITS: [&str; 2] = ["/capacity", "/waiting_room"];
/// With the limits, the fields that move every ratio of rates the same way.
const ORDERING: [&str; 5] = ["/arrival_rate", "/service_rate", "/patience_rate", "/population", "/servers"];

pub fn holds(model: &MultiServer, pointer: &str, measure: &str) -> bool {
    // The horizon changes no measure, and the deadline only picks a point of the wait's distribution function.
    if ["/horizon", "/answer_within"].contains(&pointer) {
        return true;
    }
    let is_limit = LIMITS.contains(&pointer);
    if !is_limit && !ORDERING.contains(&pointer) {
        return false;
    }
    // With more servers it is the number less the servers that falls, and the number itself only if a server is no
    // slower than giving up and brings no place with it.
    let orders_number = pointer != "/servers" || (model.patience_rate <= model.service_rate && !model.has_room);
    let orders_blocking = orders_number || model.has_room || model.capacity.is_none();
    match measure {
        names::WAIT_VARIANCE => false,
        names::LOSS => orders_blocking,
        // More room, or more patience, serves more customers but serves them later.
        names::SERVICE_LEVEL => orders_blocking && !is_limit && pointer != "/patience_rate",
        // Those who are blocked cannot give up, so it falls again in overload.
        names::ABANDONMENT if pointer == "/patience_rate" => model.limit().is_none(),
        names::ABANDONMENT => is_limit || model.capacity.is_none(),
        // Where everybody is served, it is the offered work over the servers.
        names::UTILIZATION => pointer != "/servers" || model.is_geometric(),
        names::MEAN_IN_SYSTEM | names::MEAN_SOJOURN | names::EMPTY_PROBABILITY | names::ACCEPTED_RATE => orders_number,
        // The wait grows stochastically with the number found waiting, and so does each percentile.
        names::MEAN_IN_QUEUE | names::MEAN_WAIT | names::LATE_PROBABILITY => true,
        _ => measure.starts_with("wait_"),
    }
}
