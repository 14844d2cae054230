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
        sums = sums.plus_product(Quad::new(&left[index]), Quad::new(&right[index]));
    }
    let [a, b, c, d] = sums.values();
    (0..left_rest.len()).fold((a + b) + (c + d), |sum, index| sum + left_rest[index] * right_rest[index])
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

/// `out += factor * left * right`, entry by entry, for lists of one length.
#[inline]
pub fn add_products(out: &mut [f64], factor: f64, left: &[f64], right: &[f64]) {
    let (left, right) = (&left[..out.len()], &right[..out.len()]);
    for index in 0..out.len() {
        out[index] += factor * left[index] * right[index];
    }
}

#[inline]
pub fn scale(values: &mut [f64], factor: f64) {
    values.iter_mut().for_each(|value| *value *= factor);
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
    values.iter_mut().for_each(|value| *value = if value.abs() < SMALLEST { 0.0 } else { *value });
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
