//! What every model is written against: its traits, description, outline, cost, report and simulation.

mod about;
mod accuracy;
pub mod chain;
mod cost;
pub mod deadline;
pub mod description;
pub mod erlang;
pub mod headlines;
mod inverted;
pub mod names;
mod outline;
pub mod report;
pub mod simulation;
mod transient;
pub mod wait;

pub use about::{About, Formula};
pub use accuracy::Accuracy;
pub use cost::Cost;
pub use description::{Beside, Description, Measure, Plot, Results};
pub use inverted::InvertedWait;
pub use outline::{Entries, Link, Onward, Outline, Place, Routing, Station, entries};
pub use report::Report;
pub use transient::{FRAMES, FromEmpty, Transient};

use crate::error::Result;
use crate::form::{Field, Node, Number, Unit};
use crate::traffic::distribution::Picture;
use crate::traffic::random::Random;
use simulation::Simulation;

/// The largest buffer, capacity or server count.
pub const LARGEST_SIZE: usize = 100_000;

/// The `horizon` field, which sets the last value that is listed of a distribution with no end.
pub fn horizon_field(unit: Unit, help: &'static str) -> Field {
    let range = Number::whole(1, 1_000_000).log_slider(20.0, 5000.0);
    Field::number("horizon", "Horizon", range, 200.0).unit(unit).help(help).optional("automatic").advanced()
}

pub fn check_capacity(node: &Node, capacity: usize, servers: usize) -> Result<()> {
    if capacity < servers {
        return Err(node.at("capacity").error(format!(
            "is {capacity}, but it counts those in service, so it must be at least the {servers} servers"
        )));
    }
    Ok(())
}

/// A kind of queue, as the `model` field of a scenario names it.
pub struct Model {
    pub name: &'static str,
    pub describe: fn() -> Description,
    /// Reads a validated scenario. It must be quick, since sizes are checked only afterwards.
    pub read: fn(&Node) -> Result<Box<dyn Queue>>,
}

/// How much of a result is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// No distributions, and no measure that needs one.
    Measures,
    Full,
}

/// A model with its parameters.
pub trait Queue {
    fn outline(&self) -> Outline;

    /// The results that only this scenario has, such as a measure for each of its sources.
    fn scenario_results(&self) -> Results {
        Results::default()
    }

    /// The same `scenario` written for a more general model, if there is one.
    fn onward(&self, _scenario: &serde_json::Value) -> Option<Onward> {
        None
    }

    /// A picture of each distribution, by the JSON pointer of its group.
    fn pictures(&self) -> Vec<(String, Option<Picture>)> {
        Vec::new()
    }

    /// Why this scenario is simulated in place of being solved, if it is.
    fn why_simulated(&self) -> Option<String> {
        None
    }

    /// Warnings that hold however the result is found.
    fn caveats(&self) -> Vec<String> {
        Vec::new()
    }

    /// A warning that matters once the slots of `report` are read as real time.
    fn caveat_in_real_time(&self, _report: &Report) -> Option<String> {
        None
    }

    /// Refuses a queue that has no steady state. It can still be watched and followed over time.
    fn check_stable(&self) -> Result<()> {
        Ok(())
    }

    /// What [`Queue::solve`] will need, found without allocating it.
    fn cost(&self, detail: Detail) -> Cost;

    fn solve(&self, detail: Detail) -> Result<Report>;

    /// A simulator that starts from an empty system.
    fn simulator(&self, random: &mut Random) -> Box<dyn Simulation>;

    /// Whether `measure` is proven monotone in the number at this JSON pointer. Sizing then only needs to bisect.
    ///
    /// The claim covers every valid value that is solved exactly, not only the present one. A scenario whose
    /// approximation may break monotonicity must not make the claim, since sizing asks again at each value it solves.
    fn is_monotone(&self, _pointer: &str, _measure: &str) -> bool {
        false
    }

    /// The value of the field `key` above which no result changes, as when a threshold reaches the capacity.
    fn saturation(&self, _key: &str) -> Option<usize> {
        None
    }

    /// The solver for the transient from an empty system, if the model has one.
    fn transient(&self) -> Option<&dyn FromEmpty> {
        None
    }
}
