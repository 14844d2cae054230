//! Random distributions, and random scenarios of `general`, `scheduling` and `network` that have an exact solution.

use crate::common::*;
use crate::dice::Dice;
use serde_json::{Value, json};

pub const POLICIES: [&str; 11] = [
    "fcfs",
    "lcfs",
    "random",
    "priority",
    "sjf",
    "preemptive_lcfs",
    "ps",
    "preemptive_priority",
    "psjf",
    "srpt",
    "las",
];

impl Dice {
    pub fn phased_distribution(&mut self, mean: f64) -> Value {
        let share = self.real(0.2, 0.8);
        let distributions = [
            json!({"exponential": mean}),
            json!({"erlang": {"stages": 3, "mean": mean}}),
            json!({"mean": mean, "scv": 0.25 + 3.0 * share}),
            json!({"phase_type": {"start": [1, 0], "generator": [[-(1.0 + share) / mean, share * (1.0 + share) / mean], [0, -(1.0 + share) / mean]]}}),
        ];
        self.pick(&distributions)
    }

    /// One with no chain.
    pub fn other_distribution(&mut self, mean: f64) -> Value {
        let share = self.real(0.2, 0.8);
        let distributions = [
            json!({"deterministic": mean}),
            json!({"uniform": {"min": share * mean, "max": (2.0 - share) * mean}}),
            json!({"gamma": {"mean": mean, "scv": 3.0 * share}}),
            json!({"lognormal": {"mean": mean, "scv": share}}),
            json!({"pareto": {"shape": 1.5, "min": 7.0 / 16.0 * mean, "max": 7.0 * mean}}),
            json!({"pmf": {(0.5 * mean).to_string(): 0.75, (2.5 * mean).to_string(): 0.25}}),
        ];
        self.pick(&distributions)
    }

    pub fn distribution(&mut self, mean: f64) -> Value {
        if self.pick(&[true, false, false]) { self.phased_distribution(mean) } else { self.other_distribution(mean) }
    }

    pub fn general(&mut self) -> Value {
        let (servers, room) = (self.whole(1, 4), self.pick(&[None, None, Some(0), Some(1), Some(6)]));
        let (load, mean) = (self.real(0.4, if room.is_some() { 1.5 } else { 0.85 }), self.real(0.5, 1.5));
        let (rate, limit) = (load / mean, |servers: usize| room.map(|room| servers + room));
        let all = rate * servers as f64;
        let fields = match self.whole(0, 4) {
            0 => {
                json!({"arrivals": self.map(all), "service": self.phased_distribution(mean), "servers": servers, "capacity": limit(servers)})
            }
            1 => {
                let batch = self.pick(&[json!({"geometric": 2}), json!({"pmf": {"1": 0.5, "3": 0.5}})]);
                json!({"arrivals": self.map(all / 2.0), "batch": batch, "service": self.phased_distribution(mean), "servers": servers, "capacity": limit(servers)})
            }
            2 => {
                json!({"arrivals": self.map(all * (0.85 / load).min(1.0)), "service": {"deterministic": mean}, "servers": servers})
            }
            3 => {
                json!({"arrivals": self.map(rate), "service": self.other_distribution(mean), "servers": 1, "capacity": limit(1)})
            }
            _ => {
                json!({"arrivals": {"gaps": self.distribution(1.0 / all)}, "service": {"exponential": mean}, "servers": servers, "capacity": limit(servers)})
            }
        };
        with(fields, json!({"wait_at": [0, 0.3, 1.5, 4]}))
    }

    /// One server's classes, with this load.
    pub fn classes(&mut self, load: f64) -> Vec<Value> {
        let count = self.whole(1, 3);
        let class = |share: &f64| {
            let mean = self.pick(&[1.0, 0.4, 2.0]);
            json!({"rate": share * load / mean, "service": self.distribution(mean)})
        };
        [[1.0, 0.0, 0.0], [0.4, 0.6, 0.0], [0.3, 0.3, 0.4]][count - 1][..count].iter().map(class).collect()
    }

    pub fn scheduling(&mut self) -> Value {
        let (load, policy) = (self.real(0.3, 0.75), self.pick(&POLICIES));
        let fields = json!({"classes": self.classes(load), "policy": policy, "wait_at": [0, 0.31, 1.7, 4.3]});
        let more = match (self.whole(0, 3), policy) {
            (1, _) if POLICIES[..5].contains(&policy) => json!({"vacation": self.distribution(1.3)}),
            (2, _) if POLICIES[..5].contains(&policy) => json!({"setup": self.distribution(1.3)}),
            (3, "fcfs" | "lcfs" | "random" | "priority" | "preemptive_priority") => {
                json!({"servers": 3, "classes": ([1.0, 2.0].map(|share| json!({"rate": share * load, "service": {"exponential": 1}})))})
            }
            (3, "ps") => json!({"servers": 2}),
            _ => json!({}),
        };
        with(fields, more)
    }

    pub fn network(&mut self) -> Value {
        let count = self.whole(1, 4);
        let kinds = [
            json!({}),
            json!({"servers": 3}),
            json!({"kind": "shared"}),
            json!({"kind": "delay"}),
            json!({"kind": "shared", "servers": 2}),
        ];
        let stations: Vec<Value> =
            (0..count).map(|index| self.pick(&kinds[..if index == 0 { 3 } else { 5 }])).collect();
        let means = self.reals(count, 0.3, 1.0);
        let classes = self.whole(1, 3);
        let class = |_| {
            let own =
                |(station, mean): (&Value, &f64)| if station["kind"].is_null() { *mean } else { self.real(0.2, 1.0) };
            let service: Vec<f64> = stations.iter().zip(&means).map(own).collect();
            let mut routing = |kept: f64| -> Vec<Vec<f64>> {
                (0..count).map(|_| self.chances(count).iter().map(|own| own * kept).collect()).collect()
            };
            let (closed, open) = (routing(1.0), routing(0.5));
            let forms = [
                json!({"population": self.whole(1, 6), "visits": self.reals(count, 0.2, 2.0)}),
                json!({"population": self.whole(1, 6), "routing": closed}),
                json!({"arrival_rate": 0.12, "visits": self.reals(count, 0.2, 2.0)}),
                json!({"arrivals": self.reals(count, 0.02, 0.13 / count as f64), "routing": open}),
            ];
            with(self.pick(&forms), json!({"service": service}))
        };
        let classes: Vec<Value> = (0..classes).map(class).collect();
        json!({"stations": stations, "classes": classes})
    }
}
