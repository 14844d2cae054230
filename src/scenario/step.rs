//! One step of a field in a lecture, as when a presenter's clicker is pressed.
//!
//! A queue changes fastest near full load, and even steps would jump over that knee. So a step is cut short at the next
//! of a fixed list of loads, which is found by bisection, and never leaves the stable range.

use super::{Scenario, json};
use crate::text::significant;
use serde_json::Value;

/// The loads at which a step stops. They are closest where the queue changes fastest.
const STOPS: [f64; 27] = [
    0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 1.0, 1.05, 1.1, 1.2,
    1.3, 1.4, 1.5, 1.75, 2.0, 3.0,
];
/// A stop this close to the present load is passed over, so that no press seems to do nothing.
const LEAST_CHANGE: f64 = 0.004;
const MOST_HALVINGS: usize = 30;

/// Whether a change of load reaches or passes a stop.
fn reaches_stop(from: f64, to: f64) -> bool {
    STOPS.into_iter().any(|stop| (stop - from) * (to - stop) >= 0.0 && (stop - from).abs() > LEAST_CHANGE)
}

/// The value to give the field at `pointer` on its way to `goal`. `None` if it cannot move and stay solvable.
pub fn towards(scenario: &Value, pointer: &str, goal: f64) -> Option<f64> {
    let scenario_at = |value: f64| {
        let mut changed = scenario.clone();
        *changed.pointer_mut(pointer)? = json::number(value);
        Scenario::from_value(changed).ok()
    };
    let is_solvable = |value: f64| scenario_at(value).is_some_and(|scenario| scenario.queue.check_stable().is_ok());
    // From a value that is refused, any move may be the way out.
    let Some(start) = scenario.pointer(pointer).and_then(Value::as_f64).filter(|&start| is_solvable(start)) else {
        return Some(goal);
    };
    let present = scenario_at(start)?;
    let is_whole = present.number_field(pointer).ok()?.range.whole;
    let present_load = present.queue.outline().load;
    let must_stop_by = |value: f64| match scenario_at(value) {
        Some(moved) if moved.queue.check_stable().is_ok() => reaches_stop(present_load, moved.queue.outline().load),
        _ => true,
    };
    if !must_stop_by(goal) {
        return Some(goal);
    }

    let mut near = start;
    let mut far = goal;
    for _ in 0..MOST_HALVINGS {
        let middle = f64::midpoint(near, far);
        let middle = if is_whole { middle.round() } else { middle };
        if middle == near || middle == far {
            break;
        }
        if must_stop_by(middle) { far = middle } else { near = middle }
    }

    let is_step = |value: &f64| *value != start && is_solvable(*value);
    if is_whole { [far, near].into_iter().find(is_step) } else { significant(far, 3).parse().ok().filter(is_step) }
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
