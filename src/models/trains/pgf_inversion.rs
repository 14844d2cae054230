//! The queue-length distribution by numerical inversion of its probability generating function (PGF), with the FFT.
//!
//! The limit of Kamoun's equation 11 is
//!
//! ```text
//! P(z) = (1 - ρ) (z - 1) Σ J_j(z)^N / z^j, over j ≥ 1.
//! ```
//!
//! Its coefficients are Cauchy integrals, which the trapezoidal rule on a circle turns into one FFT (Abate and Whitt,
//! "Numerical inversion of probability generating functions", Operations Research Letters 12, 1992).
//!
//! Two choices are this project's own. The circle lies just inside the dominant pole, which scales all coefficients to
//! about the same size, so the FFT's absolute error becomes a relative one. And the samples lie halfway between the
//! usual angles. That keeps them off the pole, and makes the geometric tail alias with alternating signs, in a sum that
//! has a closed form and is added back.

use super::Trains;
use super::dominant_pole::{decay_rate, tail_constant};
use super::pgf::{self, LANES};
use super::queue_length::{QueueLength, TOLERANCE};
use crate::progress;
use rustfft::algorithm::Radix4;
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftDirection};
use std::f64::consts::PI;

/// The radius is the pole's times exp(-DAMPING / samples), which shrinks each alias by exp(-DAMPING).
const DAMPING: f64 = 14.0;
/// The distribution counts as geometric once it keeps this relative distance from its limit for two train lengths.
const GEOMETRIC_TOLERANCE: f64 = 1e-9;
const SAMPLES_PER_TRAIN_PACKET: usize = 32;
const LEAST_SAMPLES: usize = 256;
/// The samples may be doubled until there are this many times as many as at first.
const MOST_REFINEMENT: usize = 8;
/// The relative rounding error of a sample. The power N adds as much again for every `LINKS_PER_ROUNDING` links.
const SAMPLE_ROUNDING: f64 = 2e-15;
const LINKS_PER_ROUNDING: f64 = 20.0;

pub fn initial_samples(model: &Trains) -> usize {
    (SAMPLES_PER_TRAIN_PACKET * model.length).max(LEAST_SAMPLES).next_power_of_two()
}

/// `longest` is the longest queue whose probability must be right.
pub fn invert(model: &Trains, longest: usize) -> QueueLength {
    let mut size = initial_samples(model);
    loop {
        let Inversion { queue, rounding_error } = invert_with(model, size, longest);
        // More samples reduce aliasing, but not rounding.
        let can_improve = rounding_error <= TOLERANCE && size < MOST_REFINEMENT * initial_samples(model);
        if queue.is_exact() || !can_improve {
            return queue;
        }
        size *= 2;
    }
}

struct Inversion {
    queue: QueueLength,
    /// The part of the queue's error that comes from rounding. The rest comes from aliasing.
    rounding_error: f64,
}

/// P(z) at `size` points on a circle, at the angles π (2 k + 1) / `size`.
fn sample_circle(model: &Trains, size: usize, log_radius: f64) -> Vec<Complex64> {
    let mut samples = vec![Complex64::ZERO; size];
    for first in (0..size / 2).step_by(LANES) {
        progress::tick(first / LANES, size / 2 / LANES);
        let angle = |lane: usize| PI * (2 * (first + lane) + 1) as f64 / size as f64;
        let log_z = std::array::from_fn(|lane| Complex64::new(log_radius, angle(lane)));
        let sums = pgf::series(model, log_z);
        for lane in 0..LANES {
            let index = first + lane;
            samples[index] = (1.0 - model.load) * (log_z[lane].exp() - 1.0) * sums[lane];
            // The coefficients are real, so the lower half of the circle mirrors the upper.
            samples[size - 1 - index] = samples[index].conj();
        }
    }
    samples
}

fn invert_with(model: &Trains, size: usize, longest: usize) -> Inversion {
    let decay_rate = decay_rate(model);
    // The radius never falls below 1.
    let damping = decay_rate.min(DAMPING / size as f64);
    let mut samples = sample_circle(model, size, decay_rate - damping);
    let total_magnitude: f64 = samples.iter().map(|sample| sample.norm()).sum();
    let noise = SAMPLE_ROUNDING * (1.0 + model.links as f64 / LINKS_PER_ROUNDING) * total_magnitude / size as f64;
    Radix4::new(size, FftDirection::Forward).process(&mut samples);

    // Entry x of `scaled` is P(l = x) exp(x `decay_rate`), which tends to `limit`.
    let mut scaled: Vec<f64> = Vec::new();
    let limit = tail_constant(model, decay_rate);
    let alias_share = 1.0 / (1.0 + (damping * size as f64).exp());
    let window = 2 * model.length + 4;
    let mut rounding_error = 0.0_f64;
    let mut run_near_limit = 0;
    for (x, sample) in samples[..size / 2].iter().enumerate() {
        let undamping = (damping * x as f64).exp();
        let half_step_back = Complex64::cis(-PI * x as f64 / size as f64);
        let value = (sample * half_step_back).re / size as f64 * undamping + alias_share * limit;
        scaled.push(value.max(0.0));
        if x <= longest {
            rounding_error = rounding_error.max(noise * undamping / value.max(noise));
        }
        let is_near_limit = (value - limit).abs() < GEOMETRIC_TOLERANCE * limit + noise * undamping;
        run_near_limit = if is_near_limit { run_near_limit + 1 } else { 0 };
        if run_near_limit > window {
            break;
        }
    }

    let aliasing_error = if run_near_limit > window {
        0.0
    } else {
        // What still differs from the limit aliases onto the head, and is missing in full from the geometric tail.
        let last_window = scaled.iter().rev().take(window);
        let deviation = last_window.fold(0.0, |most: f64, value| most.max((value - limit).abs()));
        let smallest = scaled.iter().take(longest + 1).copied().fold(limit, f64::min).max(noise);
        let share = if longest < scaled.len() { alias_share } else { 1.0 };
        deviation / smallest * share
    };
    let unscaled = |x: usize, value: f64| value * (-decay_rate * x as f64).exp();
    let queue = QueueLength {
        head: scaled.iter().enumerate().map(|(x, &value)| unscaled(x, value)).collect(),
        first_of_tail: unscaled(scaled.len(), limit),
        decay_rate,
        error: rounding_error + aliasing_error,
    };
    Inversion { queue, rounding_error }
}
