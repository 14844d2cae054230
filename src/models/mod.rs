//! The queueing models. Each folder holds one model's description, exact solver and simulator.

mod cost;
mod deadline;
pub mod description;
mod headlines;
mod map_queue;
mod report;
pub mod simulation;
mod wait;

mod multi_server;
mod multiplexer;
mod single_server;
mod tagged;
mod threshold;
mod trains;

pub use cost::Cost;
pub use description::{Description, Measure, Plot};
pub use map_queue::fixed_service_loss;
pub use report::Report;

use crate::error::Result;
use crate::form::{Field, Node, Number, Unit};
use crate::traffic::random::Random;
use serde::Serialize;
use serde_json::{Map, Value};
use simulation::Simulator;

/// Every model, in the order of the page's menu.
pub const MODELS: &[Model] =
    &[tagged::MODEL, threshold::MODEL, trains::MODEL, multiplexer::MODEL, multi_server::MODEL, single_server::MODEL];

/// The largest buffer, capacity or server count.
pub const LARGEST_SIZE: usize = 100_000;

fn horizon_field(unit: Unit, help: &'static str) -> Field {
    let range = Number::whole(1, 1_000_000).log_slider(20.0, 5000.0);
    Field::number("horizon", "Horizon", range, 200.0).unit(unit).help(help).optional("automatic").advanced()
}

fn check_capacity(node: &Node, capacity: usize, servers: usize) -> Result<()> {
    if capacity < servers {
        return Err(node.at("capacity").error(format!(
            "is {capacity}, but it counts those in service, so it must be at least the {servers} servers"
        )));
    }
    Ok(())
}

pub struct Model {
    pub name: &'static str,
    pub describe: fn() -> Description,
    /// Reads a validated scenario. It must be quick, since sizes are checked only afterwards.
    pub read: fn(&Node) -> Result<Box<dyn Queue>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// No distributions, and no measure that needs one.
    Measures,
    Full,
}

/// A model with its parameters.
pub trait Queue {
    fn outline(&self) -> Outline;

    /// Refuses a queue that has no steady state. It can still be watched and followed over time.
    fn check_stable(&self) -> Result<()> {
        Ok(())
    }

    /// What [`Queue::solve`] will need, found without allocating it.
    fn cost(&self, detail: Detail) -> Cost;

    fn solve(&self, detail: Detail) -> Result<Report>;

    /// A simulator that starts from an empty system.
    fn simulator(&self, random: &mut Random) -> Box<dyn Simulator>;

    /// Whether `measure` is known never to turn round as the field with this last key grows. Sizing then only bisects.
    fn is_monotone(&self, _key: &str, _measure: &str) -> bool {
        false
    }

    /// The value of the field with this last key past which nothing changes any more, if there is one.
    fn saturation(&self, _key: &str) -> Option<usize> {
        None
    }

    /// The solver for the time from an empty system, if the model has one.
    fn transient(&self) -> Option<&dyn FromEmpty> {
        None
    }
}

/// The steps in time at which a transient is reported.
const FRAMES: usize = 100;

pub trait FromEmpty {
    fn cost_until(&self, until: f64) -> Cost;

    /// The occupancy at up to `FRAMES + 1` times from 0 to `until`.
    fn follow(&self, until: f64) -> Transient;
}

/// What can be said of a queue without solving it.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Outline {
    /// In Kendall's notation.
    pub notation: String,
    /// Offered work per server and unit of time.
    pub load: f64,
    /// The mean time to serve one packet, in the model's unit of time.
    pub service_time: f64,
    /// The names of the streams, as the simulator numbers them.
    pub streams: Vec<String>,
    /// What the simulator counts as offered and lost.
    pub counted: &'static str,
    pub servers: usize,
    /// Those in service included.
    pub capacity: Option<usize>,
    pub threshold: Option<usize>,
    /// The names of the measures to show first, in order. At most six.
    pub headlines: Vec<&'static str>,
    /// By JSON pointer, what fields of other variants would be for the same traffic.
    pub equivalents: Map<String, Value>,
    /// Top-level fields to replace (or with `null`, to remove) for the same load without bursts.
    pub smooth: Map<String, Value>,
}

/// Turns a list of names and values into the maps of an [`Outline`].
fn entries<const N: usize>(entries: [(&str, Value); N]) -> Map<String, Value> {
    entries.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Transient {
    pub times: Vec<f64>,
    /// At each time, entry `i` is the probability of `i` in the system.
    pub distributions: Vec<Vec<f64>>,
    pub means: Vec<f64>,
}

impl Transient {
    /// No model follows time by an approximation.
    #[cfg(not(target_arch = "wasm32"))]
    pub const ACCURACY: &str = "exact";

    /// Whether `slot` is one of the frames of a slotted model.
    fn shows(slot: usize, until: usize) -> bool {
        slot.is_multiple_of(until.div_ceil(FRAMES).max(1)) || slot == until
    }

    fn push(&mut self, time: f64, mut distribution: Vec<f64>) {
        self.times.push(time);
        self.means.push(crate::markov::vector::mean(&distribution));
        distribution.truncate(distribution.iter().rposition(|&chance| chance > 0.0).map_or(0, |last| last + 1));
        self.distributions.push(distribution);
    }
}
