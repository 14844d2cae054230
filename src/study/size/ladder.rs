//! The trial values that bracket an answer, and the midpoint that bisection takes between two values.

use crate::form::Number;
use crate::text::rounded;

pub const ANSWER_DIGITS: usize = 9;
/// An edge of the valid range needs every digit, since a mean wait can be of any size within 1e-9 of full load.
const EDGE_DIGITS: usize = 15;
/// The edge itself may be too costly to solve, or far past the answer. So rungs are also put at these shares of the
/// way from the edge to the nearest valid rung.
const SHARES_FROM_EDGE: [f64; 8] = [0.5, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-7, 1e-10];

/// A value strictly between two, rounded to `digits`, if there is one.
///
/// Real values that are far apart get their geometric mean, so that bisection crosses many powers of ten quickly.
pub fn between(one: f64, other: f64, is_whole: bool, digits: usize) -> Option<f64> {
    /// Zero has no geometric mean with another value, so that one is scaled down by this factor instead.
    const TOWARDS_ZERO: f64 = 1e-6;
    const AS_GOOD_AS_ZERO: f64 = 1e-100;
    const FAR_APART: f64 = 4.0;
    let (near, far) = if one.abs() < other.abs() { (one, other) } else { (other, one) };
    let middle = if is_whole {
        f64::midpoint(near, far).floor()
    } else if near == 0.0 {
        if far.abs() < AS_GOOD_AS_ZERO {
            return None;
        }
        rounded(TOWARDS_ZERO * far, digits)
    } else if far / near > FAR_APART {
        rounded(near * (far / near).sqrt(), digits)
    } else {
        rounded(f64::midpoint(near, far), digits)
    };
    (one.min(other) < middle && middle < one.max(other)).then_some(middle)
}

struct Candidate {
    value: f64,
    is_valid: bool,
}

/// Rising valid values that cover the field's range. They are closest together around `centre`, along the slider, and
/// towards each edge of what is valid, such as the limit of stability.
///
/// Checking validity needs no solving, so the edges are found whatever the solver would cost there.
pub fn rungs(range: &Number, centre: f64, mut is_valid: impl FnMut(f64) -> bool) -> Vec<f64> {
    let checked = |value| Candidate { value, is_valid: is_valid(value) };
    let candidates: Vec<Candidate> = spread(range, centre).into_iter().map(checked).collect();
    let valid = candidates.iter().filter(|candidate| candidate.is_valid);
    let mut rungs: Vec<f64> = valid.map(|candidate| candidate.value).collect();
    for pair in candidates.windows(2).filter(|pair| pair[0].is_valid != pair[1].is_valid) {
        let (inside, outside) = if pair[0].is_valid { (&pair[0], &pair[1]) } else { (&pair[1], &pair[0]) };
        let edge = last_valid(inside.value, outside.value, range, &mut is_valid);
        rungs.push(edge);
        if !range.whole {
            let near_edge = SHARES_FROM_EDGE.map(|share| rounded(edge + share * (inside.value - edge), ANSWER_DIGITS));
            rungs.extend(near_edge.into_iter().filter(|&value| range.accepts(value) && is_valid(value)));
        }
    }
    sorted(rungs)
}

/// The last valid value on the way from `valid` to `invalid`, by bisection.
fn last_valid(mut valid: f64, mut invalid: f64, range: &Number, mut is_valid: impl FnMut(f64) -> bool) -> f64 {
    while let Some(middle) = between(valid, invalid, range.whole, EDGE_DIGITS) {
        if is_valid(middle) { valid = middle } else { invalid = middle }
    }
    valid
}

/// Values across the whole of `range`, before any is checked against the rest of the scenario.
fn spread(range: &Number, centre: f64) -> Vec<f64> {
    const SLIDER_STEPS: i32 = 16;
    let mut values: Vec<f64> = if range.whole {
        (0..34).map(|power| 2_f64.powi(power)).collect()
    } else {
        let [low, high] = range.slider.unwrap_or([range.min, range.max]);
        let on_slider = |step: i32| {
            let share = f64::from(step) / f64::from(SLIDER_STEPS);
            if range.log { low * (high / low).powf(share) } else { low + (high - low) * share }
        };
        let around_centre = (-5..=5).map(|power| centre * 2_f64.powi(power));
        let along_slider = (0..=SLIDER_STEPS).map(on_slider);
        let powers_of_ten = (-15..=15).map(|power| 10_f64.powi(power)).flat_map(|value| [value, -value]);
        around_centre.chain(along_slider).chain(powers_of_ten).map(|value| rounded(value, ANSWER_DIGITS)).collect()
    };
    values.extend([0.0, centre, range.min, range.max]);
    values.retain(|&value| range.accepts(value));
    sorted(values)
}

fn sorted(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    values
}
