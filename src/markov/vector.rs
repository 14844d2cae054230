//! Small operations on slices of numbers.

/// Results below this are reported as zero. It stays clear of subnormal numbers, which are slow and lose digits.
pub const SMALLEST: f64 = 1e-300;

pub fn sum(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |sum, value| sum + value)
}

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).fold(0.0, |sum, (a, b)| sum + a * b)
}

/// `out += factor * values`.
#[inline]
pub fn add_scaled(out: &mut [f64], factor: f64, values: &[f64]) {
    for (out, value) in out.iter_mut().zip(values) {
        *out += factor * value;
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
