//! The warnings that go with a result: unstable classes, infinite moments, and distributions that had to be assumed.

use super::Scheduling;
use super::policy::Policy;
use crate::text::short;

/// The most distributions that one warning names.
const MOST_NAMED: usize = 3;

pub fn of(model: &Scheduling) -> Vec<String> {
    [unstable_classes(model), heavy_tail(model), assumed_shapes(model)].into_iter().flatten().collect()
}

fn unstable_classes(model: &Scheduling) -> Option<String> {
    let first_unstable = model.stable_classes();
    let name = &model.classes.get(first_unstable)?.name;
    let load = short(model.load_of_first(first_unstable + 1));
    let others = if first_unstable + 1 < model.classes.len() { ", like those below it" } else { "" };
    Some(format!(
        "{name} is unstable{others}: with the classes above it the load is {load}. \
         Only the higher classes have results."
    ))
}

/// What the first distribution with an infinite moment of this order is called.
fn first_with_infinite_moment(model: &Scheduling, order: usize) -> Option<String> {
    let field = model.distributions().find(|field| field.distribution.moments[order - 1].is_infinite())?;
    Some(field.subject)
}

/// Where a job can be stuck behind a whole other one, its mean wait needs the sizes' second moment, and the variance
/// of its wait needs the third.
fn heavy_tail(model: &Scheduling) -> Option<String> {
    const HIDDEN_BY_SIMULATION: &str = "may be infinite, which a run does not show";
    let policy = model.policy;
    let is_simulated = !model.has_formula(policy);
    let means_need_variance = !policy.preempts() || policy.is_by_class() || is_simulated;
    if let Some(subject) = first_with_infinite_moment(model, 2).filter(|_| means_need_variance) {
        let classes = if policy == Policy::PreemptivePriority { "from that class down " } else { "" };
        let outcome = if is_simulated { HIDDEN_BY_SIMULATION } else { "are infinite and left out" };
        return Some(format!(
            "The {subject} has an infinite variance, so {classes}the mean waits and times in system {outcome}. \
             Give the Pareto distribution a longest time, or a shape above 2."
        ));
    }
    let reports_variance = policy.is_blind() || policy == Policy::Priority;
    let subject = first_with_infinite_moment(model, 3).filter(|_| reports_variance)?;
    let outcome = if is_simulated { HIDDEN_BY_SIMULATION } else { "is infinite and left out" };
    Some(format!("The {subject} has an infinite third moment, so the wait's variance {outcome}."))
}

/// Names the shapes that stand in for distributions given by two moments, and says which results depend on them.
fn assumed_shapes(model: &Scheduling) -> Option<String> {
    let assumptions = model.distributions().filter_map(|field| {
        let shape = field.distribution.assumed_shape()?;
        Some(format!("the {} is taken as {shape}", field.subject))
    });
    let assumptions: Vec<String> = assumptions.take(MOST_NAMED).collect();
    if assumptions.is_empty() {
        return None;
    }
    let consequence = if model.policy.is_by_size() || !model.has_formula(model.policy) {
        "The results depend on that choice"
    } else if model.policy.preempts() {
        "No mean under this policy depends on that choice"
    } else {
        "Variances and distributions depend on that choice, and the means under this policy do not"
    };
    Some(format!("Given by two moments, {}. {consequence}.", assumptions.join(", and ")))
}
