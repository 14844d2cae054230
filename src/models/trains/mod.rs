//! Packet trains on N links, with an unlimited buffer (Kamoun). See `docs/models/trains.md`.

mod describe;
mod inversion;
mod monotone;
mod samples;
mod series;
mod simulator;
mod solver;
mod transient;

use crate::error::{Error, Result};
use crate::form::Node;
use crate::queue::names;
use crate::queue::simulation::{self, Simulation};
use crate::queue::{Cost, Detail, FromEmpty, Model, Outline, Queue, Report, Station, entries, headlines};
use crate::text::short;
use crate::traffic::random::Random;
use serde_json::json;

pub const MODEL: Model = Model { name: "trains", describe: describe::describe, read };

#[derive(Debug, Clone)]
struct Trains {
    links: usize,
    length: usize,
    /// q: the chance that an idle link starts a train in a slot.
    start: f64,
    load: f64,
    /// The field that gave the load.
    load_field: &'static str,
    horizon: usize,
    buffer: Option<usize>,
}

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    let (links, length) = (node.at("links").whole(), node.at("train_length").whole());
    let (n, m) = (links as f64, length as f64);
    let (start, load, load_field) = match node.get("load").map(|load| load.number()) {
        Some(load) if load > n => {
            return Err(node.at("load").error(format!(
                "is {}, but must be below 1. Unstable: the queue would grow without end",
                short(load)
            )));
        }
        Some(load) => (load / (load + m * (n - load)), load, "/load"),
        None => {
            let start = node.at("start_probability").number();
            (start, n * start * m / (1.0 + (m - 1.0) * start), "/start_probability")
        }
    };
    let horizon = node.get("horizon").map_or(200.max(10 * length), |horizon| horizon.whole());
    Ok(Box::new(Trains {
        links,
        length,
        start,
        load,
        load_field,
        horizon,
        buffer: node.get("buffer").map(|buffer| buffer.whole()),
    }))
}

impl Trains {
    /// κ = m - (m - 1) / N.
    fn kappa(&self) -> f64 {
        self.length as f64 - (self.length - 1) as f64 / self.links as f64
    }

    /// 1 - N κ q, without its cancellation.
    fn slack(&self) -> f64 {
        (1.0 - self.load) * (1.0 + (self.length - 1) as f64 * self.start)
    }

    /// ln z, where the tail falls by the factor z per packet. It needs two links or more and a load below 1.
    ///
    /// z solves z = H(z), which in s = ln z is `expm1(s / N) = q expm1(κ s)`. The linear terms nearly cancel near full
    /// load, so they are taken out and replaced by their exact difference.
    fn decay_rate(&self) -> f64 {
        let (n, kappa) = (self.links as f64, self.kappa());
        let curved = |x: f64| {
            if x > 0.1 { x.exp_m1() - x } else { (2..14).rev().fold(0.0, |sum, k| (sum + 1.0) * x / f64::from(k)) * x }
        };
        let is_below = |s: f64| self.slack() * s / n + curved(s / n) > self.start * curved(kappa * s);
        let (mut low, mut high) = (0.0, 600.0 / self.length as f64);
        for _ in 0..110 {
            let middle = f64::midpoint(low, high);
            if is_below(middle) { low = middle } else { high = middle }
        }
        high
    }

    /// Operations to raise a complex number to the power N.
    fn power_work(&self) -> f64 {
        12.0 * (self.links as f64).log2() + 20.0
    }
}

impl Queue for Trains {
    fn outline(&self) -> Outline {
        let streams = (1..=self.links.min(8)).map(|link| format!("Link {link}")).collect();
        Outline {
            notation: format!("{} × Train({})/D/1", self.links, self.length),
            load: self.load,
            service_time: 1.0,
            counted: "packets",
            headlines: headlines::pick(&[
                (names::MEAN_DELAY, true),
                // One link never queues.
                (names::OVERFLOW_PROBABILITY, self.buffer.is_some_and(|buffer| buffer == 0 || self.links > 1)),
                (names::MEAN_IN_SYSTEM, true),
            ]),
            equivalents: entries([("/load", json!(self.load)), ("/start_probability", json!(self.start))]),
            smooth: match self.length {
                1 => entries([]),
                _ => entries([
                    ("train_length", json!(1)),
                    ("load", json!(self.load)),
                    ("start_probability", json!(null)),
                ]),
            },
            ..Outline::of_station(Station::new(1, None), streams)
        }
    }

    fn check_stable(&self) -> Result<()> {
        if self.load < 1.0 - 1e-14 {
            return Ok(());
        }
        let critical = 1.0 / ((self.links - 1) as f64 * self.length as f64 + 1.0);
        let (load, critical) = (short(self.load), short(critical));
        let cure = if self.load_field == "/load" {
            "Keep the load below 1".into()
        } else {
            format!("Keep the start probability below {critical}")
        };
        Err(Error::at(
            self.load_field,
            format!("Unstable: at load {load} the unlimited buffer grows without end. {cure}"),
        ))
    }

    fn cost(&self, detail: Detail) -> Cost {
        if self.links == 1 || (detail == Detail::Measures && self.buffer.is_none()) {
            return Cost::of("/horizon")
                .holds("the listed distributions", 4.0 * self.horizon as f64)
                .does("the closed forms", 1000.0 + 30.0 * (self.links + self.length) as f64);
        }
        let (m, samples) = (self.length as f64, inversion::first_size(self) as f64);
        // The fewer the links, the later a sample's terms turn geometric.
        let rounds = 5.0 + 80.0 / (self.links as f64).powi(2);
        Cost::of("/train_length")
            .holds("the samples of the generating function", 32.0 * samples)
            .holds("the listed distributions", 4.0 * self.horizon as f64)
            // Half the samples mirror the others, and four go at once.
            .does("sampling the generating function", samples / 8.0 * rounds * m * self.power_work())
            .does("the series for light load", series::work(self))
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        Ok(solver::solve(self, detail))
    }

    fn simulator(&self, random: &mut Random) -> Box<dyn Simulation> {
        simulation::of(simulator::TrainsSimulator::new(self, random))
    }

    fn is_monotone(&self, pointer: &str, measure: &str) -> bool {
        monotone::holds(pointer, measure)
    }

    fn transient(&self) -> Option<&dyn FromEmpty> {
        Some(self)
    }
}
