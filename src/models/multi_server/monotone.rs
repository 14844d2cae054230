//! Which measures are monotone in which fields, so that sizing may search by bisection.
//!
//! Raising every ratio λ(n) / μ(n + 1) of a birth-death process makes its stationary distribution larger in the
//! likelihood ratio order. The same holds for the number that an arrival finds, even given that it is accepted. So a
//! measure is monotone if it is the mean of a monotone function of either number.

use super::MultiServer;
use crate::queue::names;

const LIMIT_FIELDS: [&str; 2] = ["/capacity", "/waiting_room"];
/// Like the limits, each of these fields moves every ratio of rates in the same direction.
const RATE_FIELDS: [&str; 5] = ["/arrival_rate", "/service_rate", "/patience_rate", "/population", "/servers"];

/// Whether `measure` is known to be monotone in the field at `pointer`.
pub fn holds(model: &MultiServer, pointer: &str, measure: &str) -> bool {
    // The horizon changes no measure, and the deadline only picks a point of the wait's distribution function.
    if ["/horizon", "/answer_within"].contains(&pointer) {
        return true;
    }
    let is_limit = LIMIT_FIELDS.contains(&pointer);
    if !is_limit && !RATE_FIELDS.contains(&pointer) {
        return false;
    }
    // More servers always shorten the queue. They lower the number in the system only if service is at least as fast
    // as abandonment, and if they do not also raise the capacity.
    let is_number_ordered =
        pointer != "/servers" || (model.patience_rate <= model.service_rate && !model.has_waiting_room);
    let is_blocking_ordered = is_number_ordered || model.has_waiting_room || model.capacity.is_none();
    match measure {
        names::WAIT_VARIANCE => false,
        names::LOSS => is_blocking_ordered,
        // More room, or more patience, serves more customers but serves them later.
        names::SERVICE_LEVEL => is_blocking_ordered && !is_limit && pointer != "/patience_rate",
        // Blocked customers cannot abandon, so with a limit the abandonment can fall again in overload.
        names::ABANDONMENT if pointer == "/patience_rate" => model.limit().is_none(),
        names::ABANDONMENT => is_limit || model.capacity.is_none(),
        // Where everybody is served, the utilization is the offered load over the servers.
        names::UTILIZATION => pointer != "/servers" || model.is_erlang_c(),
        names::MEAN_IN_SYSTEM | names::MEAN_SOJOURN | names::EMPTY_PROBABILITY | names::ACCEPTED_RATE => {
            is_number_ordered
        }
        // The wait grows stochastically with the number found waiting, and so does each percentile.
        names::MEAN_IN_QUEUE | names::MEAN_WAIT | names::LATE_PROBABILITY => true,
        _ => measure.starts_with("wait_"),
    }
}
