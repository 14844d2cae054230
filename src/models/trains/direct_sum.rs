//! The queue-length distribution at light loads, by a discrete-time Beneš formula that is summed term by term.
//!
//! Let A_j be the packets that arrive in j slots when all links start idle. Its generating function is J_j(z)^N, with
//! J_j as in `pgf.rs`. The coefficients of the limit of Kamoun's equation 11 give
//!
//! ```text
//! P(l > x) = (1 - ρ) Σ P(A_j = x + j), over j ≥ 1.
//! ```
//!
//! Every polynomial here has non-negative coefficients, so a tiny tail keeps its relative accuracy. At light loads the
//! tail falls in steps too steep for `pgf_inversion.rs` to scale away, and just then this sum is short.

use super::Trains;
use super::dominant_pole::decay_rate;
use super::queue_length::QueueLength;
use crate::markov::vector::{add_scaled, flush};
use crate::progress;
use std::collections::VecDeque;
use std::ops::Range;

/// The sum is abandoned after this many multiply-adds, or once the last m polynomials hold this many coefficients.
pub const MOST_WORK: f64 = 1e10;
const MOST_COEFFICIENTS: usize = 20_000_000;
/// A term that is below this share of its sum is lost in rounding.
const NEGLIGIBLE_SHARE: f64 = 1e-16;

/// The coefficients in `wanted` of the product of two polynomials. Lower ones are left at zero, and higher ones are cut
/// off. The multiply-adds are added to `work`.
fn product(left: &[f64], right: &[f64], wanted: Range<usize>, work: &mut f64) -> Vec<f64> {
    // High coefficients that have underflowed to zero would only cost time.
    let right_length = right.iter().rposition(|&coefficient| coefficient > 0.0).map_or(0, |last| last + 1);
    let right = &right[..right_length];
    let mut product = vec![0.0; (left.len() + right.len()).min(wanted.end)];
    for (degree, &coefficient) in left.iter().enumerate().take(wanted.end) {
        if coefficient > 0.0 {
            let first = wanted.start.saturating_sub(degree).min(right.len());
            *work += (right.len() - first).min(wanted.len()) as f64;
            add_scaled(&mut product[degree + first..], coefficient, &right[first..]);
        }
    }
    flush(&mut product);
    product
}

/// The coefficients in `wanted` of a power of a polynomial, by repeated squaring.
fn power(base: &[f64], exponent: usize, wanted: Range<usize>, work: &mut f64) -> Vec<f64> {
    let mut power = base.to_vec();
    for bit in (0..exponent.ilog2()).rev() {
        // Only the very last product can leave out the low coefficients.
        let last_of_bit = if bit == 0 { wanted.clone() } else { 0..wanted.end };
        if (exponent >> bit) & 1 == 1 {
            power = product(&power, &power, 0..wanted.end, work);
            power = product(base, &power, last_of_bit, work);
        } else {
            power = product(&power, &power, last_of_bit, work);
        }
    }
    power
}

/// The distribution up to the queue length `longest`, or `None` if the sum would take too long.
pub fn sum(model: &Trains, longest: usize) -> Option<QueueLength> {
    let m = model.length;
    let q = model.start_probability;
    // Entry x is P(l > x).
    let mut overflow = vec![0.0; longest + 2];
    // The coefficients of the last m polynomials J, oldest first.
    let mut recent: VecDeque<Vec<f64>> = vec![vec![1.0]; m].into();
    let mut work = 0.0;
    let mut negligible_run = 0;
    for j in 1.. {
        progress::report(work / MOST_WORK);
        let mut one_link = vec![0.0; j + 1];
        add_scaled(&mut one_link, 1.0 - q, &recent[m - 1]);
        add_scaled(&mut one_link[j.min(m)..], q, &recent.pop_front()?);
        flush(&mut one_link);
        let all_links = power(&one_link, model.links, j..j + overflow.len(), &mut work);
        recent.push_back(one_link);

        let terms = &all_links[j..];
        add_scaled(&mut overflow, 1.0 - model.load, terms);
        // The queue gains at most N - 1 packets in a slot, so the early terms say nothing of long queues.
        let reaches_longest = (model.links - 1) * j >= overflow.len();
        let is_negligible = terms.iter().zip(&overflow).all(|(term, total)| *term <= NEGLIGIBLE_SHARE * total);
        negligible_run = if reaches_longest && is_negligible { negligible_run + 1 } else { 0 };
        // The terms swing with the period m, so a whole period must be negligible.
        if negligible_run > m {
            break;
        }
        if work > MOST_WORK || m * j > MOST_COEFFICIENTS {
            return None;
        }
    }

    let mut head = vec![1.0 - model.load];
    head.extend(overflow.windows(2).map(|pair| (pair[0] - pair[1]).max(0.0)));
    let decay_rate = decay_rate(model);
    let first_of_tail = overflow[longest + 1] * -(-decay_rate).exp_m1();
    Some(QueueLength { head, first_of_tail, decay_rate, error: 0.0 })
}

#[cfg(test)]
mod tests {
    use super::super::pgf_inversion::invert;
    use super::super::start_probability_at;
    use super::*;

    #[test]
    fn the_direct_sum_and_the_inversion_agree() {
        for (links, length, load) in
            [(2, 1, 0.3), (2, 7, 0.4), (3, 16, 0.1), (40, 5, 0.5), (256, 12, 0.05), (5, 3, 0.7)]
        {
            let start_probability = start_probability_at(links, length, load);
            let model = Trains { links, length, start_probability, load, load_field: "", horizon: 60, buffer: None };
            let summed = sum(&model, 60).unwrap();
            let inverted = invert(&model, 60);
            for x in 0..=60 {
                assert!((inverted.probability(x) / summed.probability(x) - 1.0).abs() < 1e-8, "{model:?} at {x}");
            }
        }
    }
}
