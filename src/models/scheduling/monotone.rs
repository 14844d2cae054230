//! Which measures are monotone in which fields.

use super::Scheduling;

/// A class waits longer as any class sends more. The mean over all jobs can fall, if those that are added are quick.
pub fn holds(model: &Scheduling, key: &str, measure: &str) -> bool {
    let is_own_mean = measure.contains("mean_") && (measure.starts_with("class_") || model.classes.len() == 1);
    model.pause.is_none() && (key == "rate" || key == "servers") && (is_own_mean || measure == "utilization")
}
