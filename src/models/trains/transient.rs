//! The transient distribution of the queue length, from an empty buffer and idle links.
//!
//! Let A_j be the packets that arrive in the first j slots, and p_k(0) the probability that slot k ends with an empty
//! queue. The coefficients of Kamoun's equation 11 give a Beneš-type formula, which conditions on the last empty slot:
//!
//! ```text
//! P(l_k > x) = P(A_k > x + k) + Σ p_(k-j)(0) P(A_j = x + j), over j from 1 to k.
//! ```
//!
//! At x = 0 it is a recursion for p_k(0). The distribution of A_j comes from its generating function J_j(z)^N
//! (`pgf.rs`) by an FFT on the unit circle, so the accuracy is absolute and not relative.

use super::Trains;
use super::dominant_pole::decay_rate;
use crate::markov::vector::{add_scaled, sum, tails};
use crate::progress;
use crate::queue::Transient;
use rustfft::algorithm::Radix4;
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftDirection};
use std::f64::consts::TAU;

/// The FFT's rounding hides probabilities below this, and they are shown as zero.
const NOISE: f64 = 1e-12;
/// A partial power below this is set to zero, before further squaring makes it subnormal.
const NEGLIGIBLE_POWER: f64 = 1e-60;
/// The margins of [`longest_queue`]: standard deviations of the arrivals, whole trains, and single packets.
const SPARE_DEVIATIONS: f64 = 10.0;
const SPARE_TRAINS: f64 = 30.0;
const SPARE_PACKETS: f64 = 8.0;
/// A stationary tail that has fallen by exp(-ROUNDING_DEPTH) is as small as the rounding error of 1.
const ROUNDING_DEPTH: f64 = 36.0;

/// A length that the queue almost surely does not reach within `until` slots. It is the least of three bounds.
pub fn longest_queue(model: &Trains, until: f64) -> f64 {
    let m = model.length as f64;
    let mean_arrivals = model.load * until;
    let drift = (mean_arrivals - until).max(0.0);
    let by_arrivals = drift + SPARE_DEVIATIONS * (m * mean_arrivals).sqrt() + SPARE_TRAINS * m;
    let has_tail = model.links > 1 && model.load < 1.0;
    let by_steady_state = if has_tail { ROUNDING_DEPTH / decay_rate(model) + 2.0 * m } else { f64::INFINITY };
    let by_peak_rate = (model.links - 1) as f64 * until;
    by_arrivals.min(by_steady_state).min(by_peak_rate) + SPARE_PACKETS
}

pub fn from_empty(model: &Trains, until: f64) -> Transient {
    let longest = longest_queue(model, until) as usize;
    let until = until as usize;
    let size = (until + longest + 1).next_power_of_two();
    let fft = Radix4::new(size, FftDirection::Forward);
    let point = |index: usize| Complex64::cis(TAU * index as f64 / size as f64);
    // The lower half of the circle mirrors the upper.
    let mut link_pgfs: Vec<LinkPgf> = (0..=size / 2).map(|index| LinkPgf::new(model, point(index))).collect();
    let mut samples = vec![Complex64::ZERO; size];

    // Entry x of row j - 1 is P(A_j = x + j).
    let mut excess: Vec<Vec<f64>> = Vec::new();
    // Entry k is p_k(0).
    let mut empty = vec![1.0];
    let mut transient = Transient::default();
    transient.push(0.0, vec![1.0]);
    for slot in 1..=until {
        progress::tick(slot, until);
        for (index, link_pgf) in link_pgfs.iter_mut().enumerate() {
            samples[index] = power(link_pgf.advance(), model.links);
            samples[(size - index) % size] = samples[index].conj();
        }
        fft.process(&mut samples);
        excess.push(samples[slot..=slot + longest].iter().map(|sample| sample.re / size as f64).collect());

        let empty_now = 1.0 - busy_probability(&excess, &empty);
        if Transient::shows(slot, until) {
            transient.push(slot as f64, distribution(&excess, &empty, empty_now));
        }
        empty.push(empty_now);
    }
    transient
}

/// P(l_k > 0), where k is the number of rows of `excess`.
fn busy_probability(excess: &[Vec<f64>], empty: &[f64]) -> f64 {
    let from_start = sum(&excess[excess.len() - 1][1..]);
    let from_empty_slots: f64 = excess.iter().zip(empty.iter().rev()).map(|(row, empty)| row[0] * empty).sum();
    from_start + from_empty_slots
}

/// The distribution of l_k, where k is the number of rows of `excess`.
fn distribution(excess: &[Vec<f64>], empty: &[f64], empty_now: f64) -> Vec<f64> {
    let mut overflow = tails(&excess[excess.len() - 1][1..]);
    for (row, &empty) in excess.iter().zip(empty.iter().rev()) {
        add_scaled(&mut overflow, empty, row);
    }
    let pmf = [empty_now].into_iter().chain(overflow.windows(2).map(|pair| pair[0] - pair[1]));
    pmf.map(|probability| if probability < NOISE { 0.0 } else { probability }).collect()
}

/// The sequence J_1(z), J_2(z), ... at one point z.
struct LinkPgf {
    z: Complex64,
    /// A ring buffer of the last m values, and the index of the oldest.
    recent: Vec<Complex64>,
    oldest: usize,
    latest: Complex64,
    /// 1 - q.
    idle_factor: f64,
    /// q z^min(j, m), and that exponent.
    train_factor: Complex64,
    train_exponent: usize,
}

impl LinkPgf {
    fn new(model: &Trains, z: Complex64) -> Self {
        Self {
            z,
            recent: vec![Complex64::ONE; model.length],
            oldest: 0,
            latest: Complex64::ONE,
            idle_factor: 1.0 - model.start_probability,
            train_factor: model.start_probability.into(),
            train_exponent: 0,
        }
    }

    /// Returns the next value.
    #[inline]
    fn advance(&mut self) -> Complex64 {
        if self.train_exponent < self.recent.len() {
            self.train_factor *= self.z;
            self.train_exponent += 1;
        }
        self.latest = self.latest * self.idle_factor + self.train_factor * self.recent[self.oldest];
        self.recent[self.oldest] = self.latest;
        self.oldest = if self.oldest + 1 == self.recent.len() { 0 } else { self.oldest + 1 };
        self.latest
    }
}

/// Exponentiation by squaring, for a `base` within the unit circle.
#[inline]
fn power(base: Complex64, exponent: usize) -> Complex64 {
    let mut result = base;
    for bit in (0..exponent.ilog2()).rev() {
        if result.l1_norm() < NEGLIGIBLE_POWER {
            return Complex64::ZERO;
        }
        result = if (exponent >> bit) & 1 == 1 { result * result * base } else { result * result };
    }
    result
}
