//! Which measures never turn round as a field grows. All claims are for one class, solved by its product form.

use super::{Discipline, Method, Network};
use crate::queue::names;

pub fn holds(model: &Network, pointer: &str, measure: &str) -> bool {
    let [class] = &model.classes[..] else { return false };
    if model.obstacle().is_some() || model.chosen_method() != Method::Exact {
        return false;
    }
    let overall = measure.strip_prefix("class_1_").unwrap_or(measure);
    let is_overall =
        [names::THROUGHPUT, names::MEAN_SOJOURN, names::MEAN_RESPONSE, names::MEAN_IN_SYSTEM].contains(&overall);
    match pointer.split('/').collect::<Vec<_>>()[1..] {
        // A station's rate of service is rising and concave in the number there. So more jobs raise every flow, number
        // and time (Shanthikumar and Yao for a closed network; in an open one each station is an M/M/c queue).
        ["classes", _, "population" | "arrival_rate"] => true,
        // One stream among several raises every station's load too. But it changes the mix of routes, so the time
        // of the average job can fall and then rise.
        ["classes", _, "arrivals", station] => {
            let enters_there =
                |entering: &[f64]| station.parse().is_ok_and(|own: usize| entering.get(own) == Some(&1.0));
            let is_only_stream = class.streams.iter().all(|stream| enters_there(&stream.entering));
            is_only_stream || ![names::MEAN_SOJOURN, names::MEAN_RESPONSE].contains(&overall)
        }
        // A faster station raises a closed network's throughput, and shortens only its own queue in an open one.
        // The overall times follow by Little's law.
        ["stations", _, "servers"] => is_overall,
        // The same, except that the response leaves out the time at a delay station.
        ["classes", _, "service", station] => {
            let station = station.parse().ok().and_then(|own: usize| model.stations.get(own));
            is_overall
                && station.is_some_and(|own| own.discipline != Discipline::Delay || overall != names::MEAN_RESPONSE)
        }
        _ => false,
    }
}
