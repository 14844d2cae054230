//! The values to try first, and the way to split the gap between two.

use crate::form::Number;
use crate::text::significant;

/// An answer has nine digits, but an edge needs all: a mean wait can be any size within 1e-9 of full load.
pub const ANSWER_DIGITS: usize = 9;
const EDGE_DIGITS: usize = 15;

fn rounded(value: f64, digits: usize) -> f64 {
    significant(value, digits).parse().unwrap_or(value)
}

/// A value strictly between two, if there is one. Real values far apart are split by their powers of ten.
pub fn between(one: f64, other: f64, whole: bool, digits: usize) -> Option<f64> {
    let (near, far) = if one.abs() < other.abs() { (one, other) } else { (other, one) };
    let middle = match () {
        () if whole => f64::midpoint(near, far).floor(),
        () if near == 0.0 && far.abs() < 1e-100 => return None,
        () if near == 0.0 => rounded(1e-6 * far, digits),
        () if far / near > 4.0 => rounded(near * (far / near).sqrt(), digits),
        () => rounded(f64::midpoint(near, far), digits),
    };
    (one.min(other) < middle && middle < one.max(other)).then_some(middle)
}

/// Rising valid values that cover the field's range, closest together around `centre`, along the slider, and towards
/// each edge of what is valid. Validity needs no solving, so edges are found whatever the solver would cost there.
pub fn rungs(number: &Number, centre: f64, mut is_valid: impl FnMut(f64) -> bool) -> Vec<f64> {
    let checked: Vec<(f64, bool)> = spread(number, centre).into_iter().map(|value| (value, is_valid(value))).collect();
    let mut rungs: Vec<f64> = checked.iter().filter(|rung| rung.1).map(|rung| rung.0).collect();
    for pair in checked.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
        let (inside, mut outside) = if pair[0].1 { (pair[0].0, pair[1].0) } else { (pair[1].0, pair[0].0) };
        let mut edge = inside;
        while let Some(middle) = between(edge, outside, number.whole, EDGE_DIGITS) {
            if is_valid(middle) { edge = middle } else { outside = middle }
        }
        rungs.push(edge);
        if !number.whole {
            // The edge itself may be too costly to solve, or far past the answer.
            let shares = [0.5, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-7, 1e-10];
            let nearing = shares.map(|share| rounded(edge + share * (inside - edge), ANSWER_DIGITS));
            rungs.extend(nearing.into_iter().filter(|&value| number.accepts(value) && is_valid(value)));
        }
    }
    sorted(rungs)
}

fn spread(number: &Number, centre: f64) -> Vec<f64> {
    let mut values: Vec<f64> = if number.whole {
        (0..34).map(|power| 2_f64.powi(power)).collect()
    } else {
        let [low, high] = number.slider.unwrap_or([number.min, number.max]);
        let around = (-5..=5).map(|power| centre * 2_f64.powi(power));
        let along = (0..=16)
            .map(|step| f64::from(step) / 16.0)
            .map(|share| if number.log { low * (high / low).powf(share) } else { low + (high - low) * share });
        let far = (-15..=15).map(|power| 10_f64.powi(power)).flat_map(|value| [value, -value]);
        around.chain(along).chain(far).map(|value| rounded(value, ANSWER_DIGITS)).collect()
    };
    values.extend([0.0, centre, number.min, number.max]);
    values.retain(|&value| number.accepts(value));
    sorted(values)
}

fn sorted(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    values
}
