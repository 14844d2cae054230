//! Small operations on slices of numbers.

use super::quad::Quad;

/// Results below this are reported as zero. It stays clear of subnormal numbers, which are slow and lose digits.
pub const SMALLEST: f64 = 1e-300;

pub fn sum(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |sum, value| sum + value)
}

/// Over the length of the shorter list. Four running sums keep it from waiting on the latency of one.
#[inline]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let length = left.len().min(right.len());
    let ((left, left_rest), (right, right_rest)) = (left[..length].as_chunks(), right[..length].as_chunks());
    let mut sums = Quad::all(0.0);
    for index in 0..left.len() {
        sums = sums + Quad::new(&left[index]) * Quad::new(&right[index]);
    }
    (0..left_rest.len()).fold(sums.sum(), |sum, index| sum + left_rest[index] * right_rest[index])
}

/// `out += factor * values`, over the length of the shorter list.
#[inline]
pub fn add_scaled(out: &mut [f64], factor: f64, values: &[f64]) {
    let length = out.len().min(values.len());
    let ((out, out_rest), (values, values_rest)) = (out[..length].as_chunks_mut(), values[..length].as_chunks());
    for index in 0..out.len() {
        out[index] = Quad::new(&out[index]).plus(factor, &values[index]).values();
    }
    for index in 0..out_rest.len() {
        out_rest[index] += factor * values_rest[index];
    }
}

/// `out += factor * weights * rows`, entry by entry, for rows as long as `weights` that are laid end to end.
#[inline(never)]
pub fn add_products(out: &mut [f64], factor: f64, weights: &[f64], rows: &[f64]) {
    let out = &mut out[..rows.len()];
    if let Ok(weights) = weights.try_into() {
        let (weights, out, rows) = (Quad::all(factor) * Quad::new(weights), out.as_chunks_mut().0, rows.as_chunks().0);
        for index in 0..rows.len() {
            out[index] = (Quad::new(&out[index]) + weights * Quad::new(&rows[index])).values();
        }
        return;
    }
    for (out, row) in out.chunks_exact_mut(weights.len()).zip(rows.chunks_exact(weights.len())) {
        let (((out, last), (row, rest)), (whole, others)) =
            ((out.as_chunks_mut(), row.as_chunks()), weights.as_chunks());
        for at in 0..whole.len() {
            out[at] = (Quad::new(&out[at]) + Quad::all(factor) * Quad::new(&whole[at]) * Quad::new(&row[at])).values();
        }
        (0..others.len()).for_each(|at| last[at] += factor * others[at] * rest[at]);
    }
}

#[inline]
pub fn scale(values: &mut [f64], factor: f64) {
    let (whole, rest) = values.as_chunks_mut();
    whole.iter_mut().for_each(|own| *own = (Quad::new(own) * Quad::all(factor)).values());
    rest.iter_mut().for_each(|value| *value *= factor);
}

/// Scales `values` to sum to 1, unless they are all zero, and returns what they summed to.
pub fn normalize(values: &mut [f64]) -> f64 {
    let total = sum(values);
    if total > 0.0 {
        values.iter_mut().for_each(|value| *value /= total);
    }
    total
}

/// Sets to zero what is below [`SMALLEST`] in size.
#[inline]
pub fn flush(values: &mut [f64]) {
    zero_below(values, SMALLEST);
}

#[inline(always)]
fn zero_below(values: &mut [f64], floor: f64) {
    let (whole, rest) = values.as_chunks_mut();
    whole.iter_mut().for_each(|own| *own = Quad::new(own).zero_below(Quad::all(floor)).values());
    rest.iter_mut().for_each(|value| *value = if value.abs() < floor { 0.0 } else { *value });
}

/// Sets to zero what is below its row's floor in a square block.
pub fn drop_below(block: &mut [f64], floors: &[f64]) {
    block.chunks_exact_mut(floors.len().max(1)).zip(floors).for_each(|(row, &floor)| zero_below(row, floor));
}

/// The mean of a distribution in which entry `i` is the probability of `i`.
pub fn mean(pmf: &[f64]) -> f64 {
    pmf.iter().enumerate().fold(0.0, |sum, (value, chance)| sum + value as f64 * chance)
}

pub fn variance(pmf: &[f64]) -> f64 {
    let mean = mean(pmf);
    pmf.iter().enumerate().fold(0.0, |sum, (value, chance)| sum + (value as f64 - mean).powi(2) * chance)
}

/// Entry `i` is the sum of `values[i..]`, added from the far end. One entry longer than `values`.
pub fn tails(values: &[f64]) -> Vec<f64> {
    let mut tails = vec![0.0; values.len() + 1];
    for (index, value) in values.iter().enumerate().rev() {
        tails[index] = tails[index + 1] + value;
    }
    tails
}

/// Drops the last entries while they are at most `floor`, but never the first.
pub fn trim(values: &mut Vec<f64>, floor: f64) {
    values.truncate(values.iter().rposition(|&value| value > floor).unwrap_or(0) + 1);
}
