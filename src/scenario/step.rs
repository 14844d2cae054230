//! One press of a clicker: a step of a field that walks up the knee instead of jumping over it.

use super::{Scenario, json};
use crate::text::significant;
use serde_json::Value;

/// The loads at which a step stops. They are closest where the queue changes fastest.
const RUNGS: [f64; 27] = [
    0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 1.0, 1.05, 1.1, 1.2,
    1.3, 1.4, 1.5, 1.75, 2.0, 3.0,
];

/// The value to give the field at `pointer` on its way to `goal`. `None` if it cannot move and stay solvable.
pub fn towards(scenario: &Value, pointer: &str, goal: f64) -> Option<f64> {
    let at = |value: f64| {
        let mut changed = scenario.clone();
        *changed.pointer_mut(pointer)? = json::number(value);
        Scenario::from_value(changed).ok()
    };
    let is_solvable = |value: f64| at(value).is_some_and(|scenario| scenario.queue.check_stable().is_ok());
    // From a value that is refused, any move may be the way out.
    let Some(start) = scenario.pointer(pointer).and_then(Value::as_f64).filter(|&start| is_solvable(start)) else {
        return Some(goal);
    };
    let present = at(start)?;
    let (whole, from) = (present.number_field(pointer).ok()?.1.whole, present.queue.outline().load);
    let load = |value: f64| at(value).map(|scenario| scenario.queue.outline().load);
    // A rung that is all but reached is passed over, so that no press seems to do nothing.
    let is_between = |rung: f64, to: f64| (rung - from) * (to - rung) >= 0.0 && (rung - from).abs() > 0.004;
    let first_rung = |to: f64| {
        let between = RUNGS.into_iter().filter(|&rung| is_between(rung, to));
        between.min_by(|a, b| (a - from).abs().total_cmp(&(b - from).abs()))
    };
    let goes_too_far = |value: f64| !is_solvable(value) || load(value).and_then(first_rung).is_some();
    if !goes_too_far(goal) {
        return Some(goal);
    }
    let (mut near, mut far) = (start, goal);
    for _ in 0..30 {
        let middle = f64::midpoint(near, far);
        let middle = if whole { middle.round() } else { middle };
        if middle == near || middle == far {
            break;
        }
        if goes_too_far(middle) { far = middle } else { near = middle }
    }
    let rounded = if whole { far } else { significant(far, 3).parse().ok()? };
    [rounded, near].into_iter().take(1 + usize::from(whole)).find(|&value| value != start && is_solvable(value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    fn walk(mut scenario: Value, pointer: &str, goal: f64) -> Vec<f64> {
        let step = || {
            let next = towards(&scenario, pointer, goal).filter(|&next| scenario.pointer(pointer).unwrap() != next)?;
            *scenario.pointer_mut(pointer)? = next.into();
            Some(next)
        };
        std::iter::from_fn(step).take(50).collect()
    }

    #[test]
    fn steps_shrink_towards_full_load_and_stop_short_of_it() {
        let queue = |servers: u32, arrivals: f64| json!({"version": 1, "model": "multi-server", "arrival_rate": arrivals, "service_rate": 1, "servers": servers});
        assert_eq!(walk(queue(1, 0.8), "/arrival_rate", 1.5), [0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99]);
        assert_eq!(walk(queue(10, 9.5), "/arrival_rate", 8.0), [9.3, 9.0, 8.5, 8.0]);
        assert_eq!(walk(queue(12, 8.0), "/servers", 1.0), [11.0, 10.0, 9.0]);
        assert_eq!(walk(queue(1, 1.5), "/arrival_rate", 0.9), [0.9]);
    }
}
