//! M/M/c/K with a finite population and impatience: Erlang A, B and C, Engset and machine repair.
//! See `docs/models/multi-server.md`.

mod as_custom;
mod describe;
mod members;
mod monotone;
mod simulator;
mod solver;
mod transient;
mod waiting;

pub use members::Members;

use crate::error::{Error, Result};
use crate::form::Node;
use crate::queue::headlines::Outcomes;
use crate::queue::names;
use crate::queue::simulation::{self, Simulation};
use crate::queue::{
    Cost, Detail, FromEmpty, Model, Outline, Queue, Report, Station, check_capacity, deadline, entries, erlang, wait,
};
use crate::text::short;
use crate::traffic::random::Random;
use serde_json::json;

pub const MODEL: Model = Model { name: "multi-server", describe: describe::describe, read };

#[derive(Debug, Clone)]
struct MultiServer {
    members: Members,
    arrival_rate: f64,
    service_rate: f64,
    servers: usize,
    capacity: Option<usize>,
    /// The capacity was given as a waiting room, so it grows with the servers.
    has_room: bool,
    population: Option<usize>,
    patience_rate: f64,
    answer_within: Option<f64>,
    horizon: Option<usize>,
    wait_at: Option<Vec<f64>>,
}

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    read_for(node, Members::Customers)
}

pub fn read_for(node: &Node, members: Members) -> Result<Box<dyn Queue>> {
    let whole = |key: &str| node.get_if_described(key).map(|field| field.whole());
    let servers = node.at("servers").whole();
    let capacity = whole("capacity").or(whole("waiting_room").map(|room| servers + room));
    if let Some(capacity) = capacity {
        check_capacity(node, capacity, servers)?;
    }
    let arrival_rate = node.at("arrival_rate").number();
    let service_rate = node.at("service_rate").number();
    let patience_rate = node.get_if_described("patience_rate").map_or(0.0, |rate| rate.number());
    let (population, horizon, wait_at) = (whole("population"), whole("horizon"), wait::read(node)?);
    Ok(Box::new(MultiServer {
        members,
        arrival_rate,
        service_rate,
        servers,
        capacity,
        has_room: whole("waiting_room").is_some(),
        population,
        patience_rate,
        answer_within: deadline::read(node),
        horizon,
        wait_at,
    }))
}

impl MultiServer {
    /// The rate of arrivals, lost ones included, with `n` in the system.
    fn offered(&self, n: usize) -> f64 {
        self.arrival_rate * self.population.map_or(1.0, |population| population.saturating_sub(n) as f64)
    }

    /// The rate of departures and abandonments with `n` in the system.
    fn leaving(&self, n: usize) -> f64 {
        n.min(self.servers) as f64 * self.service_rate + n.saturating_sub(self.servers) as f64 * self.patience_rate
    }

    /// The rate at which all servers together work.
    fn drain(&self) -> f64 {
        self.servers as f64 * self.service_rate
    }

    /// The most that the system can hold.
    fn limit(&self) -> Option<usize> {
        self.capacity.into_iter().chain(self.population).min()
    }

    fn can_wait(&self) -> bool {
        self.limit().is_none_or(|limit| limit > self.servers)
    }

    fn can_block(&self) -> bool {
        self.capacity.is_some_and(|capacity| self.offered(capacity) > 0.0)
    }

    /// A repair shop has no capacity to give, and so no loss to tell of.
    fn has_loss(&self) -> bool {
        self.members == Members::Customers
    }

    fn headlines(&self) -> Vec<String> {
        let fates = Outcomes {
            can_wait: self.can_wait(),
            can_block: self.can_block(),
            can_abandon: self.can_wait() && self.patience_rate > 0.0,
            has_deadline: self.answer_within.is_some(),
        };
        let mut names = fates.headlines(names::WAIT_PROBABILITY);
        if self.population.is_some() {
            // The number outside takes the place of one that says much the same as the mean wait.
            let spare = names.iter().position(|name| name == names::MEAN_IN_QUEUE || name == names::WAIT_PROBABILITY);
            if let Some(spare) = spare {
                names.remove(spare);
            }
            let has_target = fates.can_block || fates.can_abandon || fates.has_deadline;
            names.insert(if has_target { names.len() } else { 0 }, names::MEAN_OUTSIDE.into());
        }
        names
    }

    /// An unlimited queue of patient customers has a geometric tail.
    fn is_geometric(&self) -> bool {
        self.limit().is_none() && self.patience_rate == 0.0
    }

    /// A number in the system beyond which the steady state has less than `exp(-depth)` of the mass that waits.
    fn reach(&self, depth: f64) -> f64 {
        let (arrivals, drain, patience) = (self.arrival_rate, self.drain(), self.patience_rate);
        let geometric = if arrivals < drain { depth / (drain / arrivals).ln() } else { f64::INFINITY };
        let impatient = (arrivals - drain).max(0.0) / patience + (2.0 * depth * arrivals / patience).sqrt() + depth;
        self.limit().map_or(self.servers as f64 + 2.0 + geometric.min(impatient), |limit| limit as f64)
    }

    /// How far an unbounded occupancy is listed: by default past the servers and the bulk of the queue.
    fn horizon(&self) -> usize {
        self.horizon.unwrap_or_else(|| self.reach(12.0).clamp(200.0, self.servers as f64 + 100_000.0) as usize)
    }

    /// The last number in the system that is summed one by one.
    fn last_state(&self) -> f64 {
        // A rare long wait comes from a rare long queue, so a deadline needs all that double precision holds.
        let depth = if self.answer_within.is_some() { 700.0 } else { 70.0 };
        let unlimited = if self.is_geometric() { self.servers as f64 } else { self.reach(depth) };
        // Past the horizon, the mass beyond it needs a tail of its own.
        self.limit()
            .map_or(unlimited.max(self.horizon() as f64 + unlimited - self.servers as f64), |limit| limit as f64)
    }
}

impl Queue for MultiServer {
    fn outline(&self) -> Outline {
        let size = |size: Option<usize>| size.map_or("∞".into(), |size| size.to_string());
        let limits = match (self.capacity, self.population) {
            (None, None) => String::new(),
            (capacity, None) => format!("/{}", size(capacity)),
            (capacity, population) => format!("/{}/{}", size(capacity), size(population)),
        };
        let room = self.capacity.map(|capacity| capacity - self.servers);
        let words = self.members.words();
        Outline {
            notation: format!("M/M/{}{limits}{}", self.servers, if self.patience_rate > 0.0 { " + M" } else { "" }),
            load: self.offered(0) / self.drain(),
            service_time: 1.0 / self.service_rate,
            counted: words.counted,
            headlines: self.headlines(),
            equivalents: entries([("/capacity", json!(self.capacity)), ("/waiting_room", json!(room))]),
            ..Outline::of_station(Station::new(self.servers, self.limit()), vec![words.stream.into()])
        }
    }

    fn onward(&self, scenario: &serde_json::Value) -> Option<crate::queue::Onward> {
        Some(as_custom::onward(self, scenario))
    }

    fn check_stable(&self) -> Result<()> {
        // The margin refuses a load that is 1 but for rounding, such as 0.3 on three servers of rate 0.1.
        if !self.is_geometric() || self.arrival_rate < self.drain() * (1.0 - 1e-14) {
            return Ok(());
        }
        let load = self.arrival_rate / self.service_rate;
        let (enough, servers) = (short(erlang::fewest_servers(load)), self.servers);
        let (work, load) = (short(load), short(load / servers as f64));
        Err(Error::at(
            "/servers",
            format!(
                "Unstable: at load {load} the queue grows without end. The work offered is {work} erlangs, so use at least {enough} servers, or give a capacity"
            ),
        ))
    }

    fn cost(&self, detail: Detail) -> Cost {
        let (states, times) = (self.last_state(), self.wait_at.as_ref().map_or(160, Vec::len) as f64);
        let waits = if detail == Detail::Full && !self.is_geometric() {
            10.0 * (200.0 + times) * (states - self.servers as f64).max(0.0)
        } else {
            0.0
        };
        let field = if self.limit().is_some() { "/capacity" } else { "/arrival_rate" };
        let per_state = if self.answer_within.is_some() { 100.0 } else { 30.0 };
        Cost::of(field)
            .holds("the states", 8.0 * states)
            .does("weighing the states", per_state * states)
            .does("the wait at each time", waits)
            .or_else("give a capacity or a higher patience_rate")
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        Ok(solver::solve(self, detail))
    }

    fn simulator(&self, _random: &mut Random) -> Box<dyn Simulation> {
        simulation::of(simulator::MultiServerSimulator::new(self))
    }

    fn is_monotone(&self, pointer: &str, measure: &str) -> bool {
        monotone::holds(self, pointer, measure)
    }

    fn transient(&self) -> Option<&dyn FromEmpty> {
        Some(self)
    }
}
