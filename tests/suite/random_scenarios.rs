//! Random scenarios of every model, small enough to simulate.

use crate::common::*;
use crate::dice::{Dice, for_any};
use serde_json::{Value, json};

pub const MODELS: [&str; 10] = [
    "tagged",
    "path",
    "threshold",
    "trains",
    "multiplexer",
    "multi-server",
    "single-server",
    "general",
    "scheduling",
    "network",
];

impl Dice {
    pub fn reals(&mut self, count: usize, low: f64, high: f64) -> Vec<f64> {
        (0..count).map(|_| self.real(low, high)).collect()
    }

    pub fn chances(&mut self, count: usize) -> Vec<f64> {
        let weights = self.reals(count, 0.05, 1.0);
        weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect()
    }

    fn transition(&mut self, phases: usize) -> Vec<Vec<f64>> {
        let stay = self.real(0.0, 0.9);
        let row = |from: usize| {
            self.chances(phases)
                .iter()
                .enumerate()
                .map(|(to, chance)| (1.0 - stay) * chance + stay * f64::from(from == to))
                .collect()
        };
        (0..phases).map(row).collect()
    }

    pub fn mmbp(&mut self, most: f64) -> Value {
        let phases = self.whole(1, 3);
        json!({"transition": self.transition(phases), "arrival": self.reals(phases, 0.02, most)})
    }

    /// Its rate is below `most` in every phase.
    pub fn map(&mut self, most: f64) -> Value {
        let phases = self.whole(1, 3);
        let rates = self.reals(phases, 0.1 * most, most);
        let d1: Vec<Vec<f64>> =
            rates.iter().map(|rate| self.chances(phases).iter().map(|chance| chance * rate).collect()).collect();
        let mut d0: Vec<Vec<f64>> = (0..phases).map(|_| self.reals(phases, 0.02, 0.5)).collect();
        let is_mmpp = self.pick(&[true, false]);
        for (phase, row) in d0.iter_mut().enumerate() {
            row[phase] -= row.iter().sum::<f64>() + if is_mmpp { 0.0 } else { rates[phase] };
        }
        if is_mmpp { json!({"generator": d0, "rates": rates}) } else { json!({"d0": d0, "d1": d1}) }
    }

    pub fn period(&mut self) -> Value {
        let distributions = [
            json!({"geometric": self.real(1.0, 8.0)}),
            json!({"deterministic": self.whole(1, 4)}),
            json!({"uniform": self.whole(2, 4)}),
            json!({"pmf": {"1": 0.6, "4": 0.4}}),
            json!({"binomial": {"max": 4, "p": self.real(0.1, 0.9)}}),
            json!({"truncated_geometric": {"stay": self.real(0.3, 1.0), "max": 4}}),
            json!({"hypergeometric": {"mean": self.real(2.0, 6.0), "scv": self.real(1.0, 3.0)}}),
            json!({"one_or_long": {"mean": self.real(1.5, 2.5), "single": self.real(0.1, 0.5)}}),
        ];
        self.pick(&distributions)
    }

    fn source(&mut self) -> Value {
        let states = [0, self.whole(1, 3)].map(|cells| json!({"cells": cells, "period": self.period()}));
        let kinds = [
            json!({"on": self.period(), "off": {"geometric": self.real(2.0, 9.0)}}),
            json!({"transition": self.transition(2), "states": states}),
            self.mmbp(0.9),
        ];
        with(self.pick(&kinds), json!({"count": self.whole(1, 2)}))
    }

    fn service(&mut self) -> Value {
        let distributions = [
            json!({"deterministic": self.real(0.5, 1.0)}),
            json!({"mean": self.real(0.5, 1.0), "scv": self.real(0.2, 3.0)}),
            json!({"exponential": self.real(0.5, 1.0)}),
            json!({"erlang": {"stages": self.whole(2, 4), "mean": self.real(0.5, 1.0)}}),
            json!({"hyperexponential": {"probabilities": self.chances(2), "rates": [1, self.real(2.0, 20.0)]}}),
            json!({"phase_type": {"start": self.chances(2), "generator": [[-3, self.real(0.0, 2.0)], [0.5, -2]]}}),
        ];
        self.pick(&distributions)
    }

    pub fn hop(&mut self, most_slots: usize, most_buffer: usize) -> Value {
        let batches = [json!(null), json!({"geometric": self.real(1.0, 3.0)}), json!({"pmf": {"1": 0.6, "3": 0.4}})];
        let (load, scv) = (self.real(0.1, 0.6), self.real(1.0, 6.0));
        let backgrounds = [json!({"load": load}), json!({"load": load, "scv": scv})];
        json!({"service_slots": self.whole(1, most_slots), "buffer": self.whole(1, most_buffer), "background": self.pick(&backgrounds), "batch": self.pick(&batches)})
    }

    pub fn scenario(&mut self, model: &str) -> Value {
        let fields = match model {
            "tagged" => {
                let batches = [
                    json!(null),
                    json!({"geometric": self.real(1.0, 4.0)}),
                    json!({"pmf": {"1": 0.5, "2": 0.3, "9": 0.2}}),
                ];
                json!({"service_slots": self.whole(1, 4), "buffer": self.whole(1, 12), "tagged": self.mmbp(0.6), "background": self.mmbp(0.2), "batch": self.pick(&batches)})
            }
            "path" => {
                let hops: Vec<Value> =
                    (0..self.pick(&[1, 2, 2, 2, 3])).map(|index| self.hop(3 - index, 4 - index)).collect();
                json!({"tagged": self.mmbp(0.5), "hops": hops, "method": "exact"})
            }
            "general" => self.general(),
            "scheduling" => return scenario(model, self.scheduling()),
            "network" => self.network(),
            "threshold" => {
                let peak = self.pick(&[2.0, 2.0, 7.0]);
                json!({"arrivals": self.map(peak), "service": self.real(0.6, 1.4), "congested_service": self.real(0.2, 1.0),
                       "threshold": self.whole(1, 8), "capacity": self.whole(1, 14), "wait_at": [0, 0.4, 1.3, 2.9, 5.5]})
            }
            "trains" => {
                json!({"links": self.whole(1, 9), "train_length": self.whole(1, 7), "load": self.real(0.1, 0.8), "buffer": self.whole(0, 4)})
            }
            "multiplexer" => {
                let servers = self.whole(1, 2);
                json!({"servers": servers, "capacity": servers + self.whole(0, 9), "sources": [self.source(), self.source()], "method": "exact"})
            }
            "multi-server" => {
                let (servers, population) = (self.whole(1, 6), self.pick(&[None, None, Some(3), Some(12)]));
                let (room, patience) = (self.pick(&[None, Some(0), Some(5)]), self.pick(&[None, Some(0.3), Some(2.0)]));
                let load = self.real(0.3, if room.is_some() || patience.is_some() { 1.5 } else { 0.85 });
                json!({"servers": servers, "service_rate": 0.7, "arrival_rate": 0.7 * load * servers as f64 / f64::from(population.unwrap_or(1)),
                       "waiting_room": room, "population": population, "patience_rate": patience, "wait_at": [0, 0.2, 1, 3]})
            }
            _ => {
                let capacity = self.pick(&[None, Some(1), Some(4), Some(15)]);
                json!({"arrivals": self.map(if capacity.is_some() { 2.0 } else { 0.85 }), "service": self.service(), "capacity": capacity, "wait_at": [0, 0.3, 1.5, 4]})
            }
        };
        let deadline = fields.get("wait_at").map(|_| self.real(0.0, 2.0));
        scenario(model, with(fields, json!({"answer_within": deadline})))
    }
}

/// A distribution that holds for `cases` scenarios of each of `models`. A scenario that breaks it is shrunk.
#[track_caller]
pub fn for_scenarios(models: &[&str], cases: u32, check: impl Fn(Value)) {
    for model in models {
        for_any(cases, |dice| dice.scenario(model), &check);
    }
}

/// A fixed sample, for a claim about many scenarios together, such as the coverage of intervals.
pub fn scenarios(model: &str, count: u64) -> impl Iterator<Item = Value> {
    (0..count).map(move |seed| Dice::new(seed).scenario(model))
}
