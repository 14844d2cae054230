//! The queue over time from an empty buffer and idle links. Kamoun's equation 11, read as a tail, says
//!
//! P(l_k > x) = P(A_k > x + k) + Σ p_(k-j)(0) P(A_j = x + j), over j from 1 to k.

use super::Trains;
use crate::markov::vector::{add_scaled, sum, tails};
use crate::progress;
use crate::queue::{Cost, FromEmpty, Transient};
use rustfft::algorithm::Radix4;
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftDirection};
use std::f64::consts::TAU;

/// The FFT's rounding hides probabilities below this.
const NOISE: f64 = 1e-12;

impl Trains {
    /// A length that the queue all but never reaches within `until` slots.
    fn longest_until(&self, until: f64) -> f64 {
        let (m, work) = (self.length as f64, self.load * until);
        let by_arrivals = (work - until).max(0.0) + 10.0 * (m * work).sqrt() + 30.0 * m;
        let by_decay =
            if self.links > 1 && self.load < 1.0 { 36.0 / self.decay_rate() + 2.0 * m } else { f64::INFINITY };
        by_arrivals.min(by_decay).min((self.links - 1) as f64 * until) + 8.0
    }
}

impl FromEmpty for Trains {
    fn cost_until(&self, until: f64) -> Cost {
        let longest = self.longest_until(until);
        let samples = 2.0 * (until + longest);
        Cost::of("until")
            .holds("the excess of arrivals in each slot", until * longest)
            .holds("the links' series", samples * self.length as f64)
            .does("a transform for each slot", until * samples * (self.power_work() + 60.0) / 2.0)
            .does("summing over the last empty slot", until * (50.0 * longest + until))
    }

    fn follow(&self, until: f64) -> Transient {
        let (longest, until) = (self.longest_until(until) as usize, until as usize);
        let size = (until + longest + 1).next_power_of_two();
        let fft = Radix4::new(size, FftDirection::Forward);
        let mut links: Vec<_> = (0..=size / 2)
            .map(|index| LinkSeries::new(self, Complex64::cis(TAU * index as f64 / size as f64)))
            .collect();
        let mut samples = vec![Complex64::ZERO; size];
        // Row j - 1 holds P(A_j = j + x).
        let mut excess: Vec<Vec<f64>> = Vec::new();
        let mut empty = vec![1.0];
        let mut transient = Transient::default();
        transient.push(0.0, vec![1.0]);
        for slot in 1..=until {
            progress::tick(slot, until);
            for (index, link) in links.iter_mut().enumerate() {
                samples[index] = power(link.advance(), self.links);
                samples[(size - index) % size] = samples[index].conj();
            }
            fft.process(&mut samples);
            excess.push(samples[slot..=slot + longest].iter().map(|sample| sample.re / size as f64).collect());
            let earlier = || excess.iter().zip(empty.iter().rev());
            let busy = sum(&excess[slot - 1][1..]) + earlier().map(|(row, empty)| row[0] * empty).sum::<f64>();
            if Transient::shows(slot, until) {
                let mut overflow = tails(&excess[slot - 1][1..]);
                earlier().for_each(|(row, &empty)| add_scaled(&mut overflow, empty, row));
                let chances = [1.0 - busy].into_iter().chain(overflow.windows(2).map(|pair| pair[0] - pair[1]));
                transient.push(slot as f64, chances.map(|chance| if chance < NOISE { 0.0 } else { chance }).collect());
            }
            empty.push(1.0 - busy);
        }
        transient
    }
}

/// J_j(z) for j = 1, 2, ...
struct LinkSeries {
    /// The last `m` values.
    ring: Vec<Complex64>,
    oldest: usize,
    last: Complex64,
    idle: f64,
    z: Complex64,
    /// q z^min(j, m).
    train: Complex64,
    slot: usize,
}

impl LinkSeries {
    fn new(model: &Trains, z: Complex64) -> Self {
        let one = Complex64::ONE;
        Self {
            ring: vec![one; model.length],
            oldest: 0,
            last: one,
            idle: 1.0 - model.start,
            z,
            train: model.start.into(),
            slot: 0,
        }
    }

    #[inline]
    fn advance(&mut self) -> Complex64 {
        if self.slot < self.ring.len() {
            self.train *= self.z;
            self.slot += 1;
        }
        self.last = self.last * self.idle + self.train * self.ring[self.oldest];
        self.ring[self.oldest] = self.last;
        self.oldest = if self.oldest + 1 == self.ring.len() { 0 } else { self.oldest + 1 };
        self.last
    }
}

/// `base^power`, as zero once it is too small to matter, to stay clear of subnormal numbers.
#[inline]
fn power(base: Complex64, power: usize) -> Complex64 {
    let mut result = base;
    for bit in (0..power.ilog2()).rev() {
        if result.l1_norm() < 1e-60 {
            return Complex64::ZERO;
        }
        result = if (power >> bit) & 1 == 1 { result * result * base } else { result * result };
    }
    result
}
