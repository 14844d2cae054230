//! Which measures are monotone in which fields. Each claim compares two queues on the same sample path.
//!
//! Sources: Sonderman, "Comparing multi-server queues with finite waiting rooms", parts I and II, Advances in Applied
//! Probability 11, 1979; Kiefer and Wolfowitz, "On the theory of queues with many servers", Transactions of the
//! American Mathematical Society 78, 1955.

use super::General;
use crate::queue::names;

/// The fields of a distribution that multiply every time by one factor.
const SCALES: [&str; 6] = ["deterministic", "exponential", "mean", "erlang/mean", "gamma/mean", "lognormal/mean"];

/// Whether the field scales all service times, or all interarrival times. But for the unit of time, lengthening the
/// one is the same as shortening the other.
fn is_scale(pointer: &str) -> bool {
    let within_distribution = pointer.strip_prefix("/service/").or_else(|| pointer.strip_prefix("/arrivals/gaps/"));
    pointer == "/arrivals/rate" || within_distribution.is_some_and(|field| SCALES.contains(&field))
}

pub fn holds(model: &General, pointer: &str, measure: &str) -> bool {
    match pointer {
        // The horizon changes no measure, and the deadline only picks a point of the waiting time distribution.
        "/horizon" | "/answer_within" => true,
        // Give the nth customer who is accepted the nth service time. Then more places, more servers or shorter
        // services delay no acceptance and no departure (Sonderman). The utilization is in proportion to those
        // accepted.
        "/capacity" | "/waiting_room" => {
            [names::LOSS, names::UTILIZATION].contains(&measure)
                || (measure == names::EMPTY_PROBABILITY && model.servers == 1)
        }
        _ if pointer != "/servers" && !is_scale(pointer) => false,
        // The same argument holds whether the capacity stays or grows with the servers. It says nothing of the waits.
        _ if model.capacity.is_some() => measure == names::LOSS,
        // With no limit, every wait is monotone in the servers and in each time (Kiefer and Wolfowitz), and so is each
        // percentile. The two approximations to the mean wait are monotone in the same fields.
        _ => measure != names::WAIT_VARIANCE,
    }
}
