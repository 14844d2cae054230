//! The queue's distribution, by inverting P(z) = (1 - load) (z - 1) Σ J_j(z)^N / z^j on a circle.
//!
//! The circle lies just inside the pole that sets the tail's decay, so every coefficient is scaled to about the same
//! size and the FFT's absolute error becomes a relative one. Samples fall between the usual angles, which keeps them
//! away from the pole and makes the geometric tail alias with alternating signs, in closed form.

use super::{Trains, samples};
use crate::progress;
use rustfft::algorithm::Radix4;
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftDirection};
use std::f64::consts::PI;

/// The circle is smaller than the pole's by exp(-DAMPING / samples).
const DAMPING: f64 = 14.0;
/// The queue counts as geometric once it stays this close to its limit for two train lengths.
const SETTLED: f64 = 1e-9;

/// An inversion whose estimated relative error is above this is replaced by the plain sum, or else called approximate.
pub const GOOD_ENOUGH: f64 = 1e-8;

/// The probabilities up to some length, and a geometric tail after it.
pub struct Queue {
    pub head: Vec<f64>,
    /// The probability of `head.len()`. Each next one is smaller by `exp(-decay_rate)`.
    pub next: f64,
    pub decay_rate: f64,
    /// The largest estimated relative error of a probability that is listed.
    pub error: f64,
}

/// The limit of P(l = x) z^x, from the residue at the pole z.
fn tail_weight(model: &Trains, decay_rate: f64) -> f64 {
    let (n, m, q) = (model.links as f64, model.length as f64, model.start);
    let (log_w, train) = (decay_rate / n, (decay_rate / n).exp_m1() + q);
    let partial_trains: f64 = (1..model.length).map(|k| (k as f64 * (decay_rate - log_w)).exp()).sum();
    let spread = (m - 1.0) * train / log_w.exp();
    let log_k = (q * partial_trains).ln_1p() - spread.ln_1p();
    // H'(z) - 1.
    let slope = ((n * model.kappa() - 1.0) * log_w.exp_m1() - model.slack()) / (log_w.exp() * (1.0 + spread));
    (1.0 - model.load) * decay_rate.exp_m1() * (n * log_k).exp() / slope
}

pub fn first_size(model: &Trains) -> usize {
    (32 * model.length).max(256).next_power_of_two()
}

/// `needed` is the longest queue whose probability must be right.
pub fn invert(model: &Trains, needed: usize) -> Queue {
    let mut size = first_size(model);
    loop {
        let (queue, rounding) = invert_with(model, size, needed);
        // More samples cut aliasing, but not rounding.
        if queue.error <= GOOD_ENOUGH || rounding > GOOD_ENOUGH || size >= 8 * first_size(model) {
            return queue;
        }
        size *= 2;
    }
}

/// Also returns the part of the error that is due to rounding.
fn invert_with(model: &Trains, size: usize, needed: usize) -> (Queue, f64) {
    let decay_rate = model.decay_rate();
    let damping = decay_rate.min(DAMPING / size as f64);
    let mut samples = vec![Complex64::ZERO; size];
    for first in (0..size / 2).step_by(4) {
        progress::tick(first / 4, size / 8);
        let angle = |lane: usize| PI * (2 * (first + lane) + 1) as f64 / size as f64;
        let log_z = std::array::from_fn(|lane| Complex64::new(decay_rate - damping, angle(lane)));
        for (index, (sum, log_z)) in (first..).zip(samples::series(model, log_z).into_iter().zip(log_z)) {
            samples[index] = (1.0 - model.load) * (log_z.exp() - 1.0) * sum;
            samples[size - 1 - index] = samples[index].conj();
        }
    }
    let noise = 2e-15 * (1.0 + model.links as f64 / 20.0) * samples.iter().map(|sample| sample.norm()).sum::<f64>()
        / size as f64;
    Radix4::new(size, FftDirection::Forward).process(&mut samples);

    let weight = tail_weight(model, decay_rate);
    let alias_share = 1.0 / (1.0 + (damping * size as f64).exp());
    let window = 2 * model.length + 4;
    // P(l = x) z^x, which tends to `weight`.
    let mut scaled: Vec<f64> = Vec::new();
    let (mut rounding, mut close) = (0.0_f64, 0);
    for (x, sample) in samples[..size / 2].iter().enumerate() {
        let growth = (damping * x as f64).exp();
        let value =
            (sample * Complex64::cis(-PI * x as f64 / size as f64)).re / size as f64 * growth + alias_share * weight;
        scaled.push(value.max(0.0));
        if x <= needed {
            rounding = rounding.max(noise * growth / value.max(noise));
        }
        close = if (value - weight).abs() < SETTLED * weight + noise * growth { close + 1 } else { 0 };
        if close > window {
            break;
        }
    }
    // What has not yet settled aliases onto the entries that were found, and spoils the tail that stands in for the rest.
    let unsettled = scaled.iter().rev().take(window).fold(0.0, |most: f64, value| most.max((value - weight).abs()));
    let smallest = scaled.iter().take(needed + 1).copied().fold(weight, f64::min).max(noise);
    let aliasing =
        if close > window { 0.0 } else { unsettled / smallest * if needed < scaled.len() { alias_share } else { 1.0 } };
    let unscaled = |(x, value): (usize, &f64)| value * (-decay_rate * x as f64).exp();
    let (head, next) = (scaled.iter().enumerate().map(unscaled).collect(), unscaled((scaled.len(), &weight)));
    (Queue { head, next, decay_rate, error: rounding + aliasing }, rounding)
}
