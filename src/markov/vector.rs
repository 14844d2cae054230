//! Small operations on slices of numbers. The hot ones take four entries at a time, and then the remainder.

use super::quad::Quad;

/// Results below this are reported as zero. It stays clear of subnormal numbers, which are slow and lose digits.
pub const SMALLEST: f64 = 1e-300;

pub fn sum(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |sum, value| sum + value)
}

/// The dot product, over the length of the shorter slice. Four running sums hide the latency of an addition.
#[inline]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let length = left.len().min(right.len());
    let (left, left_rest) = left[..length].as_chunks();
    let (right, right_rest) = right[..length].as_chunks();
    let mut sums = Quad::all(0.0);
    for index in 0..left.len() {
        sums = sums + Quad::new(&left[index]) * Quad::new(&right[index]);
    }
    (0..left_rest.len()).fold(sums.sum(), |sum, index| sum + left_rest[index] * right_rest[index])
}

/// `out += factor * values`, over the length of the shorter slice.
#[inline]
pub fn add_scaled(out: &mut [f64], factor: f64, values: &[f64]) {
    let length = out.len().min(values.len());
    let (out, out_rest) = out[..length].as_chunks_mut();
    let (values, values_rest) = values[..length].as_chunks();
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
    // With exactly four weights, they stay in registers for all rows.
    if let Ok(four_weights) = weights.try_into() {
        let weights = Quad::all(factor) * Quad::new(four_weights);
        let (out, _) = out.as_chunks_mut();
        let (rows, _) = rows.as_chunks();
        for index in 0..rows.len() {
            out[index] = (Quad::new(&out[index]) + weights * Quad::new(&rows[index])).values();
        }
        return;
    }
    for (out, row) in out.chunks_exact_mut(weights.len()).zip(rows.chunks_exact(weights.len())) {
        let (out, out_rest) = out.as_chunks_mut();
        let (row, row_rest) = row.as_chunks();
        let (weights, weights_rest) = weights.as_chunks();
        for index in 0..weights.len() {
            let product = Quad::all(factor) * Quad::new(&weights[index]) * Quad::new(&row[index]);
            out[index] = (Quad::new(&out[index]) + product).values();
        }
        for index in 0..weights_rest.len() {
            out_rest[index] += factor * weights_rest[index] * row_rest[index];
        }
    }
}

#[inline]
pub fn scale(values: &mut [f64], factor: f64) {
    let (quads, rest) = values.as_chunks_mut();
    quads.iter_mut().for_each(|quad| *quad = (Quad::new(quad) * Quad::all(factor)).values());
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

/// Sets to zero the entries whose magnitude is below [`SMALLEST`].
#[inline]
pub fn flush(values: &mut [f64]) {
    zero_below(values, SMALLEST);
}

#[inline(always)]
fn zero_below(values: &mut [f64], floor: f64) {
    let (quads, rest) = values.as_chunks_mut();
    quads.iter_mut().for_each(|quad| *quad = Quad::new(quad).zero_below(Quad::all(floor)).values());
    rest.iter_mut().for_each(|value| *value = if value.abs() < floor { 0.0 } else { *value });
}

/// Sets to zero the entries of a square block that are below their row's floor.
pub fn drop_below(block: &mut [f64], floors: &[f64]) {
    for (row, &floor) in block.chunks_exact_mut(floors.len().max(1)).zip(floors) {
        zero_below(row, floor);
    }
}

/// The mean of a distribution in which entry `i` is the probability of `i`.
pub fn mean(pmf: &[f64]) -> f64 {
    pmf.iter().enumerate().fold(0.0, |sum, (value, probability)| sum + value as f64 * probability)
}

/// The variance of a distribution in which entry `i` is the probability of `i`.
pub fn variance(pmf: &[f64]) -> f64 {
    let mean = mean(pmf);
    pmf.iter().enumerate().fold(0.0, |sum, (value, probability)| sum + (value as f64 - mean).powi(2) * probability)
}

/// The tail sums: entry `i` is the sum of `values[i..]`, and a last entry of zero follows. They are added from the far
/// end, so that a small tail keeps its relative accuracy.
pub fn tails(values: &[f64]) -> Vec<f64> {
    let mut tails = vec![0.0; values.len() + 1];
    for (index, value) in values.iter().enumerate().rev() {
        tails[index] = tails[index + 1] + value;
    }
    tails
}

/// Drops the last entries while they are at most `floor`, but never the first.
pub fn trim(values: &mut Vec<f64>, floor: f64) {
    let last_kept = values.iter().rposition(|&value| value > floor).unwrap_or(0);
    values.truncate(last_kept + 1);
}
