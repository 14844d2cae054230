//! The Markovian queue M/M/c/K, with an optional finite population and optional abandonment.
//!
//! The number in the system is a birth-death process, whose rates are [`MultiServer::birth_rate`] and
//! [`MultiServer::death_rate`]. The classic models are its special cases:
//!
//! | Model | Kendall's notation | Fields |
//! |---|---|---|
//! | Erlang B | M/M/c/c | No waiting room |
//! | Erlang C | M/M/c | No capacity |
//! | Erlang A | M/M/c + M | A patience rate |
//! | Engset | M/M/c/c/M | A population, and no waiting room |
//! | Machine repair | M/M/c/∞/M | A population |
//!
//! `birth_death` finds the stationary distribution, `waiting_time` the distribution of the wait, and `uniformization`
//! the transient. See `docs/models/multi-server.md`.

mod as_custom;
mod birth_death;
mod describe;
mod members;
mod monotone;
mod simulator;
mod uniformization;
mod waiting_time;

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

/// A load from here on is unstable. The margin catches one that is 1 but for rounding, such as 0.3 / (3 × 0.1).
const FULL_LOAD: f64 = 1.0 - 1e-14;

/// By default, an unlimited queue is listed until its tail is below exp(-12), or 6e-6.
const HORIZON_DEPTH: f64 = 12.0;
/// The default horizon is at least this, and passes the servers by at most the second number.
const LEAST_HORIZON: f64 = 200.0;
const MOST_LISTED_WAITING: f64 = 100_000.0;

/// The states are summed until their tail is below exp(-70), or 4e-31, which changes no mean.
const SUMMED_DEPTH: f64 = 70.0;
/// A rare long wait comes from a rare long queue, so a deadline needs every state that an `f64` can weigh.
const SUMMED_DEPTH_WITH_DEADLINE: f64 = 700.0;

#[derive(Debug, Clone)]
struct MultiServer {
    members: Members,
    /// λ. With a population, it is the rate of each member who is outside the system.
    arrival_rate: f64,
    /// μ, the rate of one server.
    service_rate: f64,
    /// c.
    servers: usize,
    /// K, which counts those in service.
    capacity: Option<usize>,
    /// The capacity was given as a waiting room, so it grows with the servers.
    has_waiting_room: bool,
    /// M.
    population: Option<usize>,
    /// θ, the rate at which each waiting customer abandons.
    patience_rate: f64,
    /// The deadline of the service level.
    answer_within: Option<f64>,
    horizon: Option<usize>,
    wait_at: Option<Vec<f64>>,
}

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    read_for(node, Members::Customers)
}

/// Reads a scenario of this model or of `machine-repair`, which has only some of its fields.
pub fn read_for(node: &Node, members: Members) -> Result<Box<dyn Queue>> {
    let optional_count = |key: &str| node.get_if_described(key).map(|field| field.whole());
    let servers = node.at("servers").whole();
    let waiting_room = optional_count("waiting_room");
    let capacity = optional_count("capacity").or(waiting_room.map(|room| servers + room));
    if let Some(capacity) = capacity {
        check_capacity(node, capacity, servers)?;
    }
    Ok(Box::new(MultiServer {
        members,
        arrival_rate: node.at("arrival_rate").number(),
        service_rate: node.at("service_rate").number(),
        servers,
        capacity,
        has_waiting_room: waiting_room.is_some(),
        population: optional_count("population"),
        patience_rate: node.get_if_described("patience_rate").map_or(0.0, |rate| rate.number()),
        answer_within: deadline::read(node),
        horizon: optional_count("horizon"),
        wait_at: wait::read(node)?,
    }))
}

impl MultiServer {
    /// λ(n), the rate of arrivals with `n` in the system. At the capacity it is the rate of blocked arrivals.
    fn birth_rate(&self, n: usize) -> f64 {
        self.arrival_rate * self.population.map_or(1.0, |population| population.saturating_sub(n) as f64)
    }

    /// μ(n), the rate of service completions and abandonments with `n` in the system.
    fn death_rate(&self, n: usize) -> f64 {
        let in_service = n.min(self.servers) as f64;
        let waiting = n.saturating_sub(self.servers) as f64;
        in_service * self.service_rate + waiting * self.patience_rate
    }

    /// cμ, the rate of service completions while all servers are busy.
    fn total_service_rate(&self) -> f64 {
        self.servers as f64 * self.service_rate
    }

    /// cμ - λ. In Erlang C, a customer who has to wait does so for an exponential time of this rate.
    fn spare_rate(&self) -> f64 {
        self.total_service_rate() - self.arrival_rate
    }

    /// The most that the system can hold: the smaller of the capacity and the population.
    fn limit(&self) -> Option<usize> {
        self.capacity.into_iter().chain(self.population).min()
    }

    fn can_wait(&self) -> bool {
        self.limit().is_none_or(|limit| limit > self.servers)
    }

    fn can_block(&self) -> bool {
        self.capacity.is_some_and(|capacity| self.birth_rate(capacity) > 0.0)
    }

    /// A repair shop has no field for a capacity, and so no loss among its measures.
    fn reports_loss(&self) -> bool {
        self.members == Members::Customers
    }

    /// Whether this is plain M/M/c, with no limit and no abandonment. Its tail is geometric, and has closed forms.
    fn is_erlang_c(&self) -> bool {
        self.limit().is_none() && self.patience_rate == 0.0
    }

    /// A number in the system beyond which lies less than `exp(-depth)` of the probability that there is a queue.
    fn tail_cutoff(&self, depth: f64) -> f64 {
        if let Some(limit) = self.limit() {
            return limit as f64;
        }
        let arrival_rate = self.arrival_rate;
        let service_rate = self.total_service_rate();
        // Below full load, the tail falls at least as fast as the powers of the load.
        let geometric_bound =
            if arrival_rate < service_rate { depth / (service_rate / arrival_rate).ln() } else { f64::INFINITY };
        // With abandonment, it falls from its mode as the tail of a Poisson distribution does.
        let mode = (arrival_rate - service_rate).max(0.0) / self.patience_rate;
        let poisson_bound = mode + (2.0 * depth * arrival_rate / self.patience_rate).sqrt() + depth;
        self.servers as f64 + 2.0 + geometric_bound.min(poisson_bound)
    }

    /// How far the distribution of an unlimited queue is listed: by default past the servers and the bulk of the queue.
    fn horizon(&self) -> usize {
        let most = self.servers as f64 + MOST_LISTED_WAITING;
        self.horizon.unwrap_or_else(|| self.tail_cutoff(HORIZON_DEPTH).clamp(LEAST_HORIZON, most) as usize)
    }

    /// The largest number in the system that the solver weighs by itself.
    fn last_state(&self) -> f64 {
        if let Some(limit) = self.limit() {
            return limit as f64;
        }
        let servers = self.servers as f64;
        let depth = if self.answer_within.is_some() { SUMMED_DEPTH_WITH_DEADLINE } else { SUMMED_DEPTH };
        let cutoff = if self.is_erlang_c() { servers } else { self.tail_cutoff(depth) };
        // The probability beyond the horizon is reported too, so a whole tail is summed past it.
        cutoff.max(self.horizon() as f64 + cutoff - servers)
    }

    fn headlines(&self) -> Vec<String> {
        let outcomes = Outcomes {
            can_wait: self.can_wait(),
            can_block: self.can_block(),
            can_abandon: self.can_wait() && self.patience_rate > 0.0,
            has_deadline: self.answer_within.is_some(),
        };
        let mut headlines = outcomes.headlines(names::WAIT_PROBABILITY);
        if self.population.is_some() {
            // The number outside takes the place of a measure that says much the same as the mean wait.
            let is_redundant = |name: &String| name == names::MEAN_IN_QUEUE || name == names::WAIT_PROBABILITY;
            if let Some(redundant) = headlines.iter().position(is_redundant) {
                headlines.remove(redundant);
            }
            let has_target = outcomes.can_block || outcomes.can_abandon || outcomes.has_deadline;
            let position = if has_target { headlines.len() } else { 0 };
            headlines.insert(position, names::MEAN_OUTSIDE.into());
        }
        headlines
    }

    fn kendall_notation(&self) -> String {
        let or_infinite = |size: Option<usize>| size.map_or("∞".into(), |size| size.to_string());
        let limits = match (self.capacity, self.population) {
            (None, None) => String::new(),
            (capacity, None) => format!("/{}", or_infinite(capacity)),
            (capacity, population) => format!("/{}/{}", or_infinite(capacity), or_infinite(population)),
        };
        let abandonment = if self.patience_rate > 0.0 { " + M" } else { "" };
        format!("M/M/{}{limits}{abandonment}", self.servers)
    }
}

impl Queue for MultiServer {
    fn outline(&self) -> Outline {
        let waiting_room = self.capacity.map(|capacity| capacity - self.servers);
        let words = self.members.words();
        Outline {
            notation: self.kendall_notation(),
            load: self.birth_rate(0) / self.total_service_rate(),
            service_time: 1.0 / self.service_rate,
            counted: words.counted,
            headlines: self.headlines(),
            equivalents: entries([("/capacity", json!(self.capacity)), ("/waiting_room", json!(waiting_room))]),
            ..Outline::of_station(Station::new(self.servers, self.limit()), vec![words.stream.into()])
        }
    }

    fn onward(&self, scenario: &serde_json::Value) -> Option<crate::queue::Onward> {
        Some(as_custom::onward(self, scenario))
    }

    fn check_stable(&self) -> Result<()> {
        // A limit or abandonment keeps the queue stable at any load.
        if !self.is_erlang_c() || self.arrival_rate < self.total_service_rate() * FULL_LOAD {
            return Ok(());
        }
        let offered_load = self.arrival_rate / self.service_rate;
        let erlangs = short(offered_load);
        let load = short(offered_load / self.servers as f64);
        let enough = short(erlang::fewest_servers(offered_load));
        let message = format!(
            "Unstable: at load {load} the queue grows without end. The work offered is {erlangs} erlangs, \
             so use at least {enough} servers, or give a capacity"
        );
        Err(Error::at("/servers", message))
    }

    fn cost(&self, detail: Detail) -> Cost {
        birth_death::cost(self, detail)
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        Ok(birth_death::solve(self, detail))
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
