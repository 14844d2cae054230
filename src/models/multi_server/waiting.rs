//! The wait of an accepted customer, until service starts or patience ends.
//!
//! Behind `j` others, the queue moves up at rate cμ + jθ. A customer who would never give up is served by time t if
//! more than `j` of those moves fit into it, and their number is negative binomial (Poisson at θ = 0).

use super::MultiServer;
use crate::markov::vector::sum;
use crate::models::wait::WaitLaw;
use std::f64::consts::LN_2;

pub struct Waiting<'a> {
    model: &'a MultiServer,
    at_once: f64,
    /// The chance of joining the queue behind `j` others.
    queueing: &'a [f64],
    waits: f64,
}

impl<'a> Waiting<'a> {
    pub fn new(model: &'a MultiServer, at_once: f64, queueing: &'a [f64]) -> Self {
        let length = queueing.iter().rposition(|&chance| chance > 0.0).map_or(0, |last| last + 1);
        Self { model, at_once, queueing: &queueing[..length], waits: sum(queueing) }
    }

    fn slack(&self) -> f64 {
        self.model.drain() - self.model.arrival_rate
    }

    /// The chance that a patient customer queues and is served by `time`, summed so that a tiny one keeps its digits.
    fn served_by(&self, time: f64) -> f64 {
        let (drain, patience) = (self.model.drain(), self.model.patience_rate);
        let span = if patience > 0.0 { -(-patience * time).exp_m1() / patience } else { time };
        // The chance of `moves` moves is `chance * 2^exponent`, which may start far below the range of f64.
        let mut exponent = (-drain * time / LN_2).floor();
        let mut chance = (-drain * time - exponent * LN_2).min(1.0).exp();
        let mut factor = exponent.exp2();
        let (mut ahead, mut served, mut counted) = (0.0, 0.0, 0.0);
        for moves in 0..20 * self.queueing.len() + 1000 {
            let term = chance * factor;
            if moves >= self.queueing.len() && (counted < 0.5 || term <= 1e-17 * served) {
                break;
            }
            served += term * ahead;
            counted += term;
            ahead += self.queueing.get(moves).unwrap_or(&0.0);
            chance *= (drain + moves as f64 * patience) * span / (moves + 1) as f64;
            if chance > 1e30 {
                let shift = chance.log2().floor();
                (chance, exponent) = (chance / shift.exp2(), exponent + shift);
                factor = exponent.exp2();
            }
        }
        // What was not counted lies past every queue. It is taken as a remainder only where that loses no digits.
        served + if counted < 1.0 - 1e-9 { (1.0 - counted) * self.waits } else { 0.0 }
    }
}

impl WaitLaw for Waiting<'_> {
    fn cdf(&mut self, time: f64) -> f64 {
        if self.model.is_geometric() {
            return self.at_once - self.waits * (-self.slack() * time).exp_m1();
        }
        let exponent = -self.model.patience_rate * time;
        self.at_once - self.waits * exponent.exp_m1() + exponent.exp() * self.served_by(time)
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        let (mut mean, mut square) = (0.0, 0.0);
        if self.model.is_geometric() {
            (mean, square) = (self.waits / self.slack(), 2.0 * self.waits / self.slack().powi(2));
        } else {
            let (mut own_mean, mut own_square) = (0.0, 0.0);
            for (ahead, chance) in self.queueing.iter().enumerate() {
                let moving = self.model.leaving(self.model.servers + ahead);
                let ending = moving + self.model.patience_rate;
                own_mean = (1.0 + moving * own_mean) / ending;
                own_square = (2.0 * own_mean + moving * own_square) / ending;
                (mean, square) = (mean + chance * own_mean, square + chance * own_square);
            }
        }
        (mean, square - mean * mean)
    }

    fn typical(&self) -> f64 {
        if self.waits > 1e-200 { self.mean_and_variance().0 / self.waits } else { 1.0 / self.model.drain() }
    }
}
