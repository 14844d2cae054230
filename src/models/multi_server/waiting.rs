//! The wait of an accepted customer, until service starts or patience ends.
//!
//! Behind `j` others, the queue moves up at rate cμ + jθ. A customer who would never give up is served by time t if
//! more than `j` of those moves fit into it, and their number is negative binomial (Poisson at θ = 0).

use super::MultiServer;
use crate::markov::vector::{sum, tails};
use crate::queue::wait::WaitDistribution;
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

    fn moves(&self, first_rate: f64, time: f64) -> Moves {
        Moves { first_rate, patience: self.model.patience_rate, time }
    }

    /// `P(wait > time)`.
    pub fn late(&self, time: f64) -> f64 {
        if self.model.is_geometric() {
            return self.waits * (-self.slack() * time).exp();
        }
        (-self.model.patience_rate * time).exp() * self.moves(self.model.drain(), time).unserved(self.queueing)
    }

    /// The share of all arrivals whose service starts by `time`, given the rates of those `accepted` and `lost`.
    ///
    /// Behind `j` others, a customer lasts until service with chance cμ / (cμ + (j + 1) θ). Given that, each move is
    /// faster by θ.
    pub fn service_level(&self, time: f64, accepted: f64, lost: f64) -> f64 {
        let (drain, patience) = (self.model.drain(), self.model.patience_rate);
        if self.model.is_geometric() {
            let late = self.late(time);
            return if late < 0.5 { 1.0 - late } else { self.at_once - self.waits * (-self.slack() * time).exp_m1() };
        }
        let odds = |ahead: usize| (ahead + 1) as f64 * patience / drain;
        let lasting: Vec<f64> =
            self.queueing.iter().enumerate().map(|(ahead, chance)| chance / (1.0 + odds(ahead))).collect();
        let giving_up: f64 = lasting.iter().enumerate().map(|(ahead, chance)| chance * odds(ahead)).sum();
        let moves = self.moves(drain + patience, time);
        // The smaller side is the one that is summed, so that the level keeps its digits near both 0 and 1.
        match (lost + accepted * (giving_up + moves.unserved(&lasting))) / (lost + accepted) {
            missed if missed < 0.5 => 1.0 - missed,
            _ => accepted * (self.at_once + moves.served(&lasting)) / (lost + accepted),
        }
    }
}

/// The number of places that the queue moves up in `time`, if each move is faster by `patience` than the last.
struct Moves {
    first_rate: f64,
    patience: f64,
    time: f64,
}

impl Moves {
    /// The chances of 0, 1, 2 and more moves.
    fn chances(&self) -> impl Iterator<Item = f64> {
        let &Self { first_rate, patience, time } = self;
        let span = if patience * time > 1e-200 { -(-patience * time).exp_m1() / patience } else { time };
        // The chance of `moves` moves is `chance * 2^exponent`, which may start far below the range of f64.
        let mut exponent = (-first_rate * time / LN_2).floor();
        let mut chance = (-first_rate * time - exponent * LN_2).min(1.0).exp();
        let mut factor = exponent.exp2();
        (0_usize..).map(move |moves| {
            let term = chance * factor;
            chance *= (first_rate + moves as f64 * patience) * span / (moves + 1) as f64;
            if chance > 1e8 {
                let shift = chance.log2().floor();
                (chance, exponent) = (chance / shift.exp2(), exponent + shift);
                factor = exponent.exp2();
            }
            term
        })
    }

    /// The part of `queueing` that reaches a server, summed so that a tiny one keeps its digits.
    fn served(&self, queueing: &[f64]) -> f64 {
        let (mut ahead, mut served, mut counted) = (0.0, 0.0, 0.0);
        for (moves, term) in self.chances().take(20 * queueing.len() + 1000).enumerate() {
            if moves >= queueing.len() && (counted < 0.5 || term <= 1e-17 * served) {
                break;
            }
            served += term * ahead;
            counted += term;
            ahead += queueing.get(moves).unwrap_or(&0.0);
        }
        // What was not counted lies past every queue. It is taken as a remainder only where that loses no digits.
        served + if counted < 1.0 - 1e-9 { (1.0 - counted) * ahead } else { 0.0 }
    }

    /// The rest of `queueing`.
    fn unserved(&self, queueing: &[f64]) -> f64 {
        tails(queueing).iter().zip(self.chances()).map(|(behind, chance)| behind * chance).sum()
    }
}

impl WaitDistribution for Waiting<'_> {
    fn cdf(&mut self, time: f64) -> f64 {
        if self.model.is_geometric() {
            return self.at_once - self.waits * (-self.slack() * time).exp_m1();
        }
        let exponent = -self.model.patience_rate * time;
        self.at_once - self.waits * exponent.exp_m1()
            + exponent.exp() * self.moves(self.model.drain(), time).served(self.queueing)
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
