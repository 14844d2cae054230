//! The geometric tail of the queue length, from the dominant pole of its probability generating function.
//!
//! The generating function J_j(z) of one link's packets in j slots (`pgf.rs`) grows as C w^j, where w(z) is the
//! dominant root of the characteristic equation
//!
//! ```text
//! w = 1 - q + q z^m w^(1 - m).
//! ```
//!
//! This is Kamoun's equation 14 with w = 1 / λ. By his equation 17, the queue's generating function has a pole at the
//! z > 1 that solves z = H(z), with H = w^N. So P(l = x) z^x tends to a constant, which the residue gives.

use super::Trains;

/// Bisection searches m ln z up to this, so that z^m stays within the range of `f64`.
const LARGEST_EXPONENT: f64 = 600.0;
/// This many halvings reach full precision even for the tiny roots near full load.
const BISECTIONS: usize = 110;

/// κ = m - (m - 1) / N. At the pole, z^m w^(1 - m) = z^κ.
fn kappa(model: &Trains) -> f64 {
    model.length as f64 - (model.length - 1) as f64 / model.links as f64
}

/// 1 - N κ q, in a form that does not cancel. It vanishes at full load.
pub fn slack(model: &Trains) -> f64 {
    (1.0 - model.load) * (1.0 + (model.length - 1) as f64 * model.start_probability)
}

/// exp(x) - 1 - x. For small x it sums the Taylor series, where the subtraction would cancel.
fn exp_beyond_linear(x: f64) -> f64 {
    const SERIES_UP_TO: f64 = 0.1;
    const LAST_TERM: i32 = 13;
    if x > SERIES_UP_TO {
        return x.exp_m1() - x;
    }
    (2..=LAST_TERM).rev().fold(0.0, |sum, k| (sum + 1.0) * x / f64::from(k)) * x
}

/// The decay rate η = ln z of the tail. It needs two links or more, and a load below 1.
///
/// With s = ln z, the equation z = H(z) reads `expm1(s / N) = q expm1(κ s)`. Its linear terms nearly cancel near full
/// load, so they are replaced by their exact difference, `slack s / N`.
pub fn decay_rate(model: &Trains) -> f64 {
    let n = model.links as f64;
    let kappa = kappa(model);
    let is_below_root = |s: f64| {
        slack(model) * s / n + exp_beyond_linear(s / n) > model.start_probability * exp_beyond_linear(kappa * s)
    };
    let mut low = 0.0;
    let mut high = LARGEST_EXPONENT / model.length as f64;
    for _ in 0..BISECTIONS {
        let middle = f64::midpoint(low, high);
        if is_below_root(middle) { low = middle } else { high = middle }
    }
    high
}

/// The limit of P(l = x) z^x, which is (1 - ρ) (z - 1) C^N / (H'(z) - 1) at the pole z = exp(`decay_rate`).
pub fn tail_constant(model: &Trains, decay_rate: f64) -> f64 {
    let n = model.links as f64;
    let m = model.length as f64;
    let q = model.start_probability;
    let log_w = decay_rate / n;
    // C = (1 + q Σ (z / w)^k) / (1 + (m - 1) (w - 1 + q) / w), with k from 1 to m - 1.
    let powers: f64 = (1..model.length).map(|k| (k as f64 * (decay_rate - log_w)).exp()).sum();
    let denominator_less_one = (m - 1.0) * (log_w.exp_m1() + q) / log_w.exp();
    let log_c = (q * powers).ln_1p() - denominator_less_one.ln_1p();
    let h_slope_less_one =
        ((n * kappa(model) - 1.0) * log_w.exp_m1() - slack(model)) / (log_w.exp() * (1.0 + denominator_less_one));
    (1.0 - model.load) * decay_rate.exp_m1() * (n * log_c).exp() / h_slope_less_one
}
