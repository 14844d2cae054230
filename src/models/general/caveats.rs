//! Warnings about the distributions of a queue, which hold however it is solved.

use super::{General, Method};
use crate::traffic::Distribution;

pub fn of(model: &General) -> Vec<String> {
    let mut caveats = Vec::new();
    caveats.extend(heavy_tail(model).map(String::from));
    // The approximations use only two moments, so they assume no shape.
    if !matches!(model.method, Method::Approximate(_)) {
        caveats.extend(assumed_shapes(model));
    }
    caveats
}

/// Says what rests on the shapes that were chosen for distributions of which only two moments were given.
fn assumed_shapes(model: &General) -> Vec<String> {
    let consequence = if model.is_insensitive() && model.servers > 1 {
        "No measure depends on that choice"
    } else if model.capacity.is_some() {
        "Every measure depends on that choice"
    } else if model.is_poisson() && model.servers == 1 {
        // The Pollaczek-Khinchine mean value formula needs only two moments.
        "The distributions, percentiles and variances depend on that choice, and the means do not"
    } else {
        "All but the utilization depends on that choice"
    };
    let mut warnings = Vec::new();
    if let Some(shape) = model.service.assumed_shape() {
        warnings.push(format!("The service was given by two moments, and is taken as {shape}. {consequence}."));
    }
    if let Some(shape) = model.interarrival().and_then(Distribution::assumed_shape) {
        warnings.push(format!(
            "The interarrival times were given by two moments, and are taken as {shape}. {consequence}."
        ));
    }
    warnings
}

/// In an unlimited queue with one server, each moment of the wait needs the next higher one of the service time.
fn heavy_tail(model: &General) -> Option<&'static str> {
    let [_, is_second_infinite, is_third_infinite] = model.service.moments.map(f64::is_infinite);
    Some(match (model.capacity, model.servers) {
        (None, 1) if is_second_infinite => {
            "The service time has an infinite variance, so the mean wait, sojourn and queue are infinite. \
             Give the Pareto distribution a longest time, or a shape above 2."
        }
        (None, 1) if is_third_infinite => {
            "The service time has an infinite third moment, so the wait's variance is infinite."
        }
        (Some(2..), 1) if is_second_infinite => "The service time has an infinite variance, and so has the wait.",
        (None, _) if is_third_infinite => {
            "The service time has an infinite variance or third moment, \
             so the wait's mean or variance may be infinite, and a run does not show it."
        }
        _ => return None,
    })
}
