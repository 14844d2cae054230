//! What a simulator writes down as it goes.

use crate::markov::vector::{add_scaled, mean, normalize, sum};
use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum EventKind {
    Switch,
    Arrive,
    Drop,
    Depart,
}

#[derive(Debug, Clone, Serialize)]
pub struct Event {
    pub kind: EventKind,
    pub stream: usize,
    pub text: String,
}

#[derive(Default)]
pub struct Record {
    pub tally: Tally,
    /// Kept only while someone watches.
    pub events: Option<Vec<Event>>,
}

impl Record {
    #[inline]
    pub fn tell(&mut self, kind: EventKind, stream: usize, text: impl FnOnce() -> String) {
        if let Some(events) = &mut self.events {
            events.push(Event { kind, stream, text: text() });
        }
    }
}

/// Sums and histograms, which each simulator numbers as it likes.
#[derive(Debug, Clone, Default)]
pub struct Tally {
    /// The arrivals that count towards the length of a run.
    pub arrivals: u64,
    pub lost: u64,
    pub sums: [f64; 10],
    /// Time spent with each number in the system.
    pub occupancy: Histogram,
    pub histograms: [Histogram; 6],
}

impl Tally {
    pub fn merge(&mut self, other: &Self) {
        self.arrivals += other.arrivals;
        self.lost += other.lost;
        add_scaled(&mut self.sums, 1.0, &other.sums);
        self.occupancy.merge(&other.occupancy);
        self.histograms.iter_mut().zip(&other.histograms).for_each(|(own, other)| own.merge(other));
    }
}

#[derive(Debug, Clone, Default)]
pub struct Histogram(Vec<f64>);

impl Histogram {
    #[inline]
    pub fn add(&mut self, value: usize, weight: f64) {
        if value >= self.0.len() {
            self.0.resize(value + 1, 0.0);
        }
        self.0[value] += weight;
    }

    fn merge(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0.0);
        add_scaled(&mut self.0, 1.0, &other.0);
    }

    pub fn total(&self) -> f64 {
        sum(&self.0)
    }

    pub fn mean(&self) -> f64 {
        mean(&self.shares())
    }

    pub fn shares(&self) -> Vec<f64> {
        let mut shares = self.0.clone();
        normalize(&mut shares);
        shares
    }

    /// The shares of the values up to `horizon`, and of all those beyond.
    pub fn shares_up_to(&self, horizon: usize) -> (Vec<f64>, f64) {
        let mut shares = self.shares();
        let beyond = sum(shares.get(horizon + 1..).unwrap_or_default());
        shares.truncate(horizon + 1);
        (shares, beyond)
    }
}
