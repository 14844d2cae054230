//! P(l > x) = (1 - load) Σ P(A_j = x + j), summed term by term with polynomials whose coefficients are all positive.
//!
//! At light loads the tail falls in steps too steep for one circle to scale away, but then this sum is short.

use super::Trains;
use super::inversion::Queue;
use crate::markov::vector::{add_scaled, flush};
use crate::progress;
use std::collections::VecDeque;
use std::ops::Range;

/// The most multiply-adds to spend before giving up.
const MOST_WORK: f64 = 1e10;

/// The coefficients in `wanted` of the product of two polynomials. Those below are left at zero.
fn product(left: &[f64], right: &[f64], wanted: Range<usize>, work: &mut f64) -> Vec<f64> {
    // The rest of `right` has underflowed.
    let right = &right[..right.iter().rposition(|&coefficient| coefficient > 0.0).map_or(0, |last| last + 1)];
    let mut product = vec![0.0; (left.len() + right.len()).min(wanted.end)];
    for (degree, &coefficient) in
        left.iter().enumerate().take(wanted.end).filter(|(_, coefficient)| **coefficient > 0.0)
    {
        let first = wanted.start.saturating_sub(degree).min(right.len());
        *work += (right.len() - first).min(wanted.len()) as f64;
        add_scaled(&mut product[degree + first..], coefficient, &right[first..]);
    }
    flush(&mut product);
    product
}

/// The rough work of [`sum`], where it is likely to be needed.
pub fn work(model: &Trains) -> f64 {
    let length = (model.horizon.max(model.buffer.unwrap_or(0)) as f64).min(700.0 / model.decay_rate())
        + 2.0 * model.length as f64;
    if model.load < 0.03 { (length.powi(3) * (model.links as f64).log2() / 4.0).min(MOST_WORK) } else { 0.0 }
}

/// The queue up to `needed`, unless that takes too long.
pub fn sum(model: &Trains, needed: usize) -> Option<Queue> {
    let (m, q) = (model.length, model.start);
    let mut overflow = vec![0.0; needed + 2];
    let mut recent: VecDeque<Vec<f64>> = vec![vec![1.0]; m].into();
    let (mut work, mut d0) = (0.0, 0);
    for slot in 1.. {
        progress::report(work / MOST_WORK);
        let mut link = vec![0.0; slot + 1];
        add_scaled(&mut link, 1.0 - q, &recent[m - 1]);
        add_scaled(&mut link[slot.min(m)..], q, &recent.pop_front()?);
        flush(&mut link);
        let length = slot + overflow.len();
        let mut arrivals = link.clone();
        for bit in (0..model.links.ilog2()).rev() {
            let is_odd = (model.links >> bit) & 1 == 1;
            // Of the last product only the coefficients from `slot` on are used.
            let wanted = |is_last: bool| if is_last && bit == 0 { slot..length } else { 0..length };
            arrivals = product(&arrivals, &arrivals, wanted(!is_odd), &mut work);
            if is_odd {
                arrivals = product(&link, &arrivals, wanted(true), &mut work);
            }
        }
        recent.push_back(link);
        add_scaled(&mut overflow, 1.0 - model.load, &arrivals[slot..]);
        let has_reached_all = (model.links - 1) * slot >= overflow.len();
        let is_negligible = arrivals[slot..].iter().zip(&overflow).all(|(term, total)| *term <= 1e-16 * total);
        d0 = if has_reached_all && is_negligible { d0 + 1 } else { 0 };
        if d0 > m {
            break;
        }
        if work > MOST_WORK || m * slot > 20_000_000 {
            return None;
        }
    }
    let head =
        [1.0 - model.load].into_iter().chain(overflow.windows(2).map(|pair| (pair[0] - pair[1]).max(0.0))).collect();
    let decay_rate = model.decay_rate();
    Some(Queue { head, next: overflow[needed + 1] * -(-decay_rate).exp_m1(), decay_rate, error: 0.0 })
}

#[cfg(test)]
mod tests {
    use super::super::inversion::invert;
    use super::*;

    #[test]
    fn the_plain_sum_and_the_inversion_agree() {
        for (links, length, load) in
            [(2, 1, 0.3), (2, 7, 0.4), (3, 16, 0.1), (40, 5, 0.5), (256, 12, 0.05), (5, 3, 0.7)]
        {
            let start = load / (load + length as f64 * (links as f64 - load));
            let model = Trains { links, length, start, load, load_field: "", horizon: 60, buffer: None };
            let (summed, inverted) = (sum(&model, 60).unwrap(), invert(&model, 60));
            for x in 0..=60 {
                assert!((inverted.chance(x) / summed.chance(x) - 1.0).abs() < 1e-8, "{model:?} at {x}");
            }
        }
    }
}
