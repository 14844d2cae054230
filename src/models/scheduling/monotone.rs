//! Which measures are monotone in which fields, so that sizing may search by bisection.

use super::Scheduling;
use super::policy::Policy;
use crate::queue::names;

const MEANS: [&str; 3] = [names::MEAN_SOJOURN, names::MEAN_WAIT, names::MEAN_IN_SYSTEM];

/// Whether, with any number of servers, each class's mean wait rises with each rate and falls with the servers.
///
/// A blind policy has the mean wait of FCFS, which is monotone by the Kiefer-Wolfowitz recursion. Processor sharing,
/// and priorities among jobs of one exponential distribution, have monotone formulas built on Erlang C. Under the other
/// policies, several servers can pack the jobs better or worse, and nothing is claimed.
fn is_ordered_for_any_servers(model: &Scheduling) -> bool {
    let policy = model.policy;
    policy.is_blind() || policy == Policy::Ps || (policy.is_by_class() && model.has_one_exponential_size())
}

/// Whether `measure` is known to be monotone in the field at `pointer`.
pub fn holds(model: &Scheduling, pointer: &str, measure: &str) -> bool {
    // More arrivals can mean fewer setups, and so shorter waits.
    if model.pause.is_some() {
        return false;
    }
    let is_class_mean = measure.starts_with("class_") && MEANS.iter().any(|mean| measure.ends_with(mean));
    let is_overall_mean = MEANS.contains(&measure);
    match pointer.split('/').collect::<Vec<_>>()[1..] {
        // The utilization is the offered load over the servers.
        ["servers"] | ["classes", _, "rate"] if measure == names::UTILIZATION => true,
        ["servers"] => (is_class_mean || is_overall_mean) && is_ordered_for_any_servers(model),
        // With one server, each policy's formula for the wait of a job of given class and size rises with each rate.
        // A mean time over all jobs can still fall, if those that are added are quick.
        ["classes", _, "rate"] => {
            let ignores_class_mix = model.classes.len() == 1 || measure == names::MEAN_IN_SYSTEM;
            let rises_with_waits = is_class_mean || (is_overall_mean && ignores_class_mix);
            rises_with_waits && (model.servers == 1 || is_ordered_for_any_servers(model))
        }
        _ => false,
    }
}
