//! The G/G/c/K queue under FCFS. The models `general`, `single-server` and `threshold` are all instances of it.
//! See `docs/models/general.md`.
//!
//! [`engine`] lists the exact methods and chooses one. Whichever it is, [`cost`] states what it will need and
//! [`report`] turns its solution into measures. The [`simulator`] shares no queue logic with them, and so checks them.

mod caveats;
mod cost;
mod crommelin;
mod d_d_c;
mod describe;
mod embedded_chain;
mod engine;
mod gi_m_c;
mod kingman_allen_cunneen;
mod map_g_1;
mod map_ph_c;
pub mod map_queue;
mod monotone;
mod one_server;
mod outline;
mod rare_phases;
mod report;
mod service;
mod simulator;
mod tail_decay;
mod uniformized_wait;

pub use describe::describe;

use crate::error::{Error, Result};
use crate::form::Node;
use crate::queue::simulation::{self, Simulation};
use crate::queue::{Cost, Detail, Model, Outline, Queue, Report, check_capacity, deadline, erlang, wait};
use crate::text::short;
use crate::traffic::distribution::Picture;
use crate::traffic::random::Random;
use crate::traffic::{Batch, Distribution, Map};
use kingman_allen_cunneen::Approximation;

pub const MODEL: Model =
    Model { name: "general", describe: || describe(Family::Customers), read: |node| read(node, Family::Customers) };

/// With no method given, an exact solution that would take longer gives way to a simulation.
const MOST_EXACT_SECONDS: f64 = 20.0;
/// A load this near 1 is 1 but for rounding.
const LOAD_ROUNDING: f64 = 1e-14;

/// `general` serves customers. `single-server` and `threshold` serve packets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Customers,
    Packets,
}

impl Family {
    fn counted(self) -> &'static str {
        match self {
            Self::Customers => "customers",
            Self::Packets => "packets",
        }
    }
}

enum Arrivals {
    Markovian(Map),
    /// Independent interarrival times. If they are of phase type, the process is a MAP as well.
    Renewal {
        interarrival: Box<Distribution>,
        as_map: Option<Map>,
    },
}

impl Arrivals {
    fn read(node: &Node) -> Result<Self> {
        let Some(field) = node.get("gaps") else { return Ok(Self::Markovian(Map::read(node)?)) };
        let interarrival = Box::new(Distribution::read(&field)?);
        let as_map = interarrival.phases.as_ref().map(|phases| Map::new(phases.moves.clone(), phases.restarts()));
        Ok(Self::Renewal { interarrival, as_map })
    }
}

/// The scenario's `method`.
#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// Exact where that is possible and quick, and otherwise simulated.
    Automatic,
    Exact,
    Approximate(Approximation),
}

impl Method {
    fn named(name: &str) -> Self {
        match Approximation::named(name) {
            Some(approximation) => Self::Approximate(approximation),
            None if name == "exact" => Self::Exact,
            None => Self::Automatic,
        }
    }
}

/// A service that starts with more than `level` in the system, itself included, takes `congested_service`.
#[derive(Debug, Clone, Copy)]
pub struct Threshold {
    pub level: usize,
    pub congested_service: f64,
}

pub struct General {
    family: Family,
    arrivals: Arrivals,
    batch: Batch,
    service: Distribution,
    /// Only a MAP/D/1/K queue can have one.
    threshold: Option<Threshold>,
    servers: usize,
    /// The most in the system, those in service included.
    capacity: Option<usize>,
    /// The capacity was given as a waiting room, so it grows with the servers.
    has_waiting_room: bool,
    /// How far the number in an unlimited queue is listed.
    horizon: usize,
    wait_at: Option<Vec<f64>>,
    answer_within: Option<f64>,
    method: Method,
}

pub fn read(node: &Node, family: Family) -> Result<Box<dyn Queue>> {
    let whole = |key: &str| node.get_if_described(key).map(|field| field.whole());
    let service = Distribution::read(&node.at("service"))?;
    let servers = whole("servers").unwrap_or(1);
    let waiting_room = whole("waiting_room");
    let capacity = whole("capacity").or(waiting_room.map(|places| servers + places));
    if let Some(capacity) = capacity {
        check_capacity(node, capacity, servers)?;
    }
    // This is 200 for one server.
    let default_horizon = 198 + 2 * servers;
    Ok(Box::new(General {
        family,
        arrivals: Arrivals::read(&node.at("arrivals"))?,
        batch: Batch::read(node.get("batch"))?,
        service,
        threshold: None,
        servers,
        capacity,
        has_waiting_room: waiting_room.is_some(),
        horizon: whole("horizon").unwrap_or(default_horizon),
        wait_at: wait::read(node)?,
        answer_within: deadline::read(node),
        method: Method::named(node.at("method").word()),
    }))
}

impl General {
    /// A MAP/G/1/K queue of packets that arrive one at a time.
    fn link(arrivals: Map, service: Distribution, capacity: usize) -> Self {
        Self {
            family: Family::Packets,
            arrivals: Arrivals::Markovian(arrivals),
            batch: Batch::Geometric { mean: 1.0 },
            service,
            threshold: None,
            servers: 1,
            capacity: Some(capacity),
            has_waiting_room: false,
            horizon: capacity,
            wait_at: None,
            answer_within: None,
            method: Method::Exact,
        }
    }

    /// The MAP/D1,D2/1/K queue of `threshold`. `node` is its scenario, which says what is asked about the wait.
    pub fn with_threshold(
        node: &Node,
        arrivals: Map,
        normal_service: f64,
        threshold: Threshold,
        capacity: usize,
    ) -> Result<Self> {
        Ok(Self {
            threshold: Some(threshold),
            wait_at: wait::read(node)?,
            answer_within: deadline::read(node),
            ..Self::link(arrivals, Distribution::fixed(normal_service), capacity)
        })
    }

    /// The arrivals as a MAP. Only a renewal process whose interarrival times are not of phase type has none.
    fn map(&self) -> Option<&Map> {
        match &self.arrivals {
            Arrivals::Markovian(map) => Some(map),
            Arrivals::Renewal { as_map, .. } => as_map.as_ref(),
        }
    }

    /// The interarrival distribution, if the arrivals were given by one.
    fn interarrival(&self) -> Option<&Distribution> {
        match &self.arrivals {
            Arrivals::Markovian(_) => None,
            Arrivals::Renewal { interarrival, .. } => Some(interarrival),
        }
    }

    fn has_batches(&self) -> bool {
        self.batch.mean() > 1.0
    }

    fn is_poisson(&self) -> bool {
        self.map().is_some_and(|map| map.phases() == 1) && !self.has_batches()
    }

    fn is_d_d_c(&self) -> bool {
        self.interarrival().is_some_and(Distribution::is_fixed) && self.service.is_fixed() && !self.has_batches()
    }

    fn is_gi_m_c(&self) -> bool {
        self.interarrival().is_some() && self.service.is_exponential() && !self.has_batches()
    }

    /// The Erlang loss system M/G/c/c is insensitive: of the service distribution, only the mean matters.
    fn is_insensitive(&self) -> bool {
        self.is_poisson() && self.capacity == Some(self.servers)
    }

    /// Whether this is the usual model of a link's buffer: MAP/D/1 or MAP/PH/1, with packets that arrive one at a time.
    fn is_link(&self) -> bool {
        let is_d_or_ph = self.service.is_fixed() || self.service.phases.is_some();
        self.family == Family::Packets && self.interarrival().is_none() && !self.has_batches() && is_d_or_ph
    }

    /// The arrival rate of customers, not of batches.
    fn rate(&self) -> f64 {
        let batch_rate = match &self.arrivals {
            Arrivals::Markovian(map) => map.rate(),
            Arrivals::Renewal { interarrival, .. } => 1.0 / interarrival.mean(),
        };
        self.batch.mean() * batch_rate
    }

    /// The offered load on each server.
    fn load(&self) -> f64 {
        self.rate() * self.service.mean() / self.servers as f64
    }

    fn exact_cost(&self, detail: Detail) -> Option<Cost> {
        engine::choose(self).map(|engine| cost::estimate(self, engine.as_ref(), detail))
    }
}

impl Queue for General {
    fn outline(&self) -> Outline {
        outline::of(self)
    }

    fn pictures(&self) -> Vec<(String, Option<Picture>)> {
        let mut pictures = Vec::new();
        if let Some(interarrival) = self.interarrival() {
            pictures.push(("/arrivals/gaps".into(), interarrival.picture()));
        }
        pictures.push(("/service".into(), self.service.picture()));
        pictures
    }

    fn why_simulated(&self) -> Option<String> {
        // A link's buffer is sized for losses that no simulation sees, so there a refusal serves better.
        if self.method != Method::Automatic || self.is_link() {
            return None;
        }
        let Some(cost) = self.exact_cost(Detail::Measures) else {
            return Some(format!("{} has no exact method", outline::notation(self)));
        };
        let is_slow = !cost.fits() || cost.seconds() > MOST_EXACT_SECONDS;
        is_slow.then(|| "The exact method would be slow here".into())
    }

    fn caveats(&self) -> Vec<String> {
        caveats::of(self)
    }

    fn check_stable(&self) -> Result<()> {
        // In D/D/c, a load of exactly 1 leaves no queue at all.
        let load_limit = if self.is_d_d_c() { 1.0 + LOAD_ROUNDING } else { 1.0 - LOAD_ROUNDING };
        if self.capacity.is_some() || self.load() < load_limit {
            return Ok(());
        }
        let (field, remedy) = match self.family {
            Family::Packets => ("/capacity", "Give a capacity".into()),
            Family::Customers => {
                let enough = erlang::fewest_servers(self.rate() * self.service.mean());
                ("/servers", format!("Use at least {} servers, give a capacity", short(enough)))
            }
        };
        let load = short(self.load());
        let rate_limit = short(self.servers as f64 / (self.service.mean() * self.batch.mean()));
        let message = format!(
            "Unstable: at load {load} an unlimited queue grows without end. \
             {remedy}, or keep the arrival rate below {rate_limit}"
        );
        Err(Error::at(field, message))
    }

    fn cost(&self, detail: Detail) -> Cost {
        let exact_cost = match self.method {
            Method::Approximate(_) => None,
            Method::Automatic | Method::Exact => self.exact_cost(detail),
        };
        exact_cost.unwrap_or_else(|| Cost::of("/method"))
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        if let Method::Approximate(approximation) = self.method {
            return approximation.solve(self);
        }
        let Some(engine) = engine::choose(self) else {
            let notation = outline::notation(self);
            let message = format!("is exact, but {notation} has no exact method. Leave it out to simulate");
            return Err(Error::at("/method", message));
        };
        report::solve(self, engine.as_ref(), detail)
    }

    fn simulator(&self, random: &mut Random) -> Box<dyn Simulation> {
        simulation::of(simulator::FcfsSimulator::new(self, random))
    }

    fn is_monotone(&self, pointer: &str, measure: &str) -> bool {
        monotone::holds(self, pointer, measure)
    }
}
