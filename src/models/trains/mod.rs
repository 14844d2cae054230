//! A slotted multiplexer with an unlimited buffer, fed by packet trains on N links.
//!
//! An idle link starts a train with probability q in each slot, and then sends m packets in m consecutive slots. The
//! server sends one packet per slot. The model and its symbols are those of Kamoun, "Performance Analysis of
//! Statistical Multiplexers with Finite Number of Input Links and a Train Arrival Process", section 2. See
//! `docs/models/trains.md`.

mod cost;
mod describe;
mod direct_sum;
mod dominant_pole;
mod monotone;
mod pgf;
mod pgf_inversion;
mod queue_length;
mod simulator;
mod solver;
mod transient;

use crate::error::{Error, Result};
use crate::form::Node;
use crate::queue::names;
use crate::queue::simulation::{self, Simulation};
use crate::queue::{
    Cost, Detail, Entries, FromEmpty, Model, Outline, Queue, Report, Station, Transient, entries, headlines,
};
use crate::text::short;
use crate::traffic::random::Random;
use serde_json::json;

pub const MODEL: Model = Model { name: "trains", describe: describe::describe, read };

/// A load this close to 1 may be 1 but for rounding, and counts as unstable.
const STABILITY_MARGIN: f64 = 1e-14;
/// The outline names no more links than this.
const MOST_NAMED_LINKS: usize = 8;

#[derive(Debug, Clone)]
struct Trains {
    /// N.
    links: usize,
    /// m, the packets in a train.
    length: usize,
    /// q, the probability that an idle link starts a train in a slot.
    start_probability: f64,
    /// ρ, the packets per slot on all links together.
    load: f64,
    /// The JSON pointer of the field that gave the load, for messages.
    load_field: &'static str,
    /// How far distributions are listed.
    horizon: usize,
    /// The queue length whose overflow probability is asked for. It does not limit the queue.
    buffer: Option<usize>,
}

/// The load ρ = N q m / (1 + (m - 1) q), which is Kamoun's equation 10.
fn load_at(links: usize, length: usize, q: f64) -> f64 {
    let m = length as f64;
    links as f64 * q * m / (1.0 + (m - 1.0) * q)
}

/// The inverse of [`load_at`].
fn start_probability_at(links: usize, length: usize, load: f64) -> f64 {
    load / (load + length as f64 * (links as f64 - load))
}

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    let links = node.at("links").whole();
    let length = node.at("train_length").whole();
    let given_load = node.get("load").map(|load| load.number());
    let start_probability = match given_load {
        // No q gives such a load. A lower overload is refused later, because it still has a transient.
        Some(load) if load > links as f64 => {
            let message =
                format!("is {}, but must be below 1. Unstable: the queue would grow without end", short(load));
            return Err(node.at("load").error(message));
        }
        Some(load) => start_probability_at(links, length, load),
        None => node.at("start_probability").number(),
    };
    Ok(Box::new(Trains {
        links,
        length,
        start_probability,
        load: given_load.unwrap_or_else(|| load_at(links, length, start_probability)),
        load_field: if given_load.is_some() { "/load" } else { "/start_probability" },
        horizon: node.get("horizon").map_or(200.max(10 * length), |horizon| horizon.whole()),
        buffer: node.get("buffer").map(|buffer| buffer.whole()),
    }))
}

impl Trains {
    /// The longest queue that the scenario asks about.
    fn longest_asked(&self) -> usize {
        self.horizon.max(self.buffer.unwrap_or(0))
    }

    /// The changes to the scenario that make each link a Bernoulli process of the same load.
    fn as_bernoulli(&self) -> Entries {
        if self.length == 1 {
            return entries([]);
        }
        entries([("train_length", json!(1)), ("load", json!(self.load)), ("start_probability", json!(null))])
    }
}

impl Queue for Trains {
    fn outline(&self) -> Outline {
        let streams = (1..=self.links.min(MOST_NAMED_LINKS)).map(|link| format!("Link {link}")).collect();
        // With one link the system never holds more than one packet.
        let can_overflow = self.buffer.is_some_and(|buffer| buffer == 0 || self.links > 1);
        Outline {
            notation: format!("{} × Train({})/D/1", self.links, self.length),
            load: self.load,
            service_time: 1.0,
            counted: "packets",
            headlines: headlines::pick(&[
                (names::MEAN_DELAY, true),
                (names::OVERFLOW_PROBABILITY, can_overflow),
                (names::MEAN_IN_SYSTEM, true),
            ]),
            equivalents: entries([("/load", json!(self.load)), ("/start_probability", json!(self.start_probability))]),
            smooth: self.as_bernoulli(),
            ..Outline::of_station(Station::new(1, None), streams)
        }
    }

    fn check_stable(&self) -> Result<()> {
        if self.load < 1.0 - STABILITY_MARGIN {
            return Ok(());
        }
        let advice = if self.load_field == "/load" {
            "Keep the load below 1".into()
        } else {
            let critical = start_probability_at(self.links, self.length, 1.0);
            format!("Keep the start probability below {}", short(critical))
        };
        let message =
            format!("Unstable: at load {} the unlimited buffer grows without end. {advice}", short(self.load));
        Err(Error::at(self.load_field, message))
    }

    fn cost(&self, detail: Detail) -> Cost {
        cost::steady_state(self, detail)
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

impl FromEmpty for Trains {
    fn cost_until(&self, until: f64) -> Cost {
        cost::transient(self, until)
    }

    fn follow(&self, until: f64) -> Transient {
        transient::from_empty(self, until)
    }
}
