//! Which measures are monotone in which fields, so that sizing may search by bisection.
//!
//! All claims are for a network with one class that is solved by its product form.

use super::{Discipline, Method, Network, Stream};
use crate::queue::names;

const TIMES: [&str; 2] = [names::MEAN_SOJOURN, names::MEAN_RESPONSE];

/// Whether `measure` is known to be monotone in the field at `pointer`.
pub fn holds(model: &Network, pointer: &str, measure: &str) -> bool {
    let [class] = &model.classes[..] else { return false };
    if model.why_no_product_form().is_some() || model.chosen_method() != Method::Exact {
        return false;
    }
    // The only class's measures are the network's.
    let measure = measure.strip_prefix("class_1_").unwrap_or(measure);
    let is_time = TIMES.contains(&measure);
    let is_overall = is_time || [names::THROUGHPUT, names::MEAN_IN_SYSTEM].contains(&measure);
    match pointer.split('/').collect::<Vec<_>>()[1..] {
        // A station's rate of service is rising and concave in the number there. So more jobs raise every flow, number
        // and time (Shanthikumar and Yao for a closed network; in an open one each station is an M/M/c queue).
        ["classes", _, "population" | "arrival_rate"] => true,
        // One stream among several raises every station's load too. But it changes the mix of routes, so the time
        // of the average job can fall and then rise.
        ["classes", _, "arrivals", station] => {
            let enters_there = |stream: &Stream| {
                station.parse().is_ok_and(|station: usize| stream.entry_probabilities.get(station) == Some(&1.0))
            };
            let is_only_stream = class.streams.iter().all(enters_there);
            is_only_stream || !is_time
        }
        // A faster station raises a closed network's throughput, and shortens only its own queue in an open one.
        // The overall times follow by Little's law.
        ["stations", _, "servers"] => is_overall,
        // The same holds for a shorter service, except that the response time leaves out a delay station's.
        ["classes", _, "service", station] => {
            let station = station.parse().ok().and_then(|index: usize| model.stations.get(index));
            let Some(station) = station else { return false };
            is_overall && (station.discipline != Discipline::Delay || measure != names::MEAN_RESPONSE)
        }
        _ => false,
    }
}
