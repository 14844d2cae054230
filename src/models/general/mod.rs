//! G/G/c/K, first come, first served. See `docs/models/general.md`.

mod any_service;
mod busy_wait;
mod clockwork;
mod crommelin;
mod describe;
mod engine;
mod formulas;
pub mod map_queue;
mod monotone;
mod outline;
mod phase_counts;
mod renewal;
mod simulator;

pub use describe::describe;

use crate::error::{Error, Result};
use crate::form::Node;
use crate::queue::simulation::{self, Simulation};
use crate::queue::{Cost, Detail, Model, Outline, Queue, Report, check_capacity, deadline, erlang, wait};
use crate::text::short;
use crate::traffic::distribution::Picture;
use crate::traffic::random::Random;
use crate::traffic::{Batch, Distribution, Map};
use engine::Engine;
use formulas::Formula;
use map_queue::{MapQueue, Service};

pub const MODEL: Model =
    Model { name: "general", describe: || describe(Family::Customers), read: |node| read(node, Family::Customers) };

/// With no method given, an exact solution that would take longer gives way to a simulation.
const PATIENCE_SECONDS: f64 = 20.0;

/// `general` serves customers, and `single-server` packets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Customers,
    Packets,
}

impl Family {
    fn counted(self) -> &'static str {
        if self == Self::Packets { "packets" } else { "customers" }
    }
}

enum Arrivals {
    Markovian(Map),
    /// Independent gaps, and the same as a MAP if they are of phase type.
    Renewal(Box<Distribution>, Option<Map>),
}

struct General {
    family: Family,
    arrivals: Arrivals,
    batch: Batch,
    service: Distribution,
    servers: usize,
    capacity: Option<usize>,
    /// The capacity was given as a waiting room, so it grows with the servers.
    has_waiting_room: bool,
    horizon: usize,
    wait_at: Option<Vec<f64>>,
    answer_within: Option<f64>,
    formula: Option<Formula>,
    must_be_exact: bool,
}

pub fn read(node: &Node, family: Family) -> Result<Box<dyn Queue>> {
    let whole = |key: &str| node.get_if_described(key).map(|field| field.whole());
    let service = Distribution::read(&node.at("service"))?;
    let servers = whole("servers").unwrap_or(1);
    let waiting_room = whole("waiting_room");
    let capacity = whole("capacity").or(waiting_room.map(|places| servers + places));
    capacity.map_or(Ok(()), |capacity| check_capacity(node, capacity, servers))?;
    let arrivals = match node.at("arrivals").get("gaps").map(|gaps| Distribution::read(&gaps)).transpose()? {
        Some(gaps) => {
            let map =
                gaps.phases.as_ref().map(|distribution| Map::new(distribution.moves.clone(), distribution.restarts()));
            Arrivals::Renewal(Box::new(gaps), map)
        }
        None => Arrivals::Markovian(Map::read(&node.at("arrivals"))?),
    };
    Ok(Box::new(General {
        family,
        arrivals,
        batch: Batch::read(node.get("batch"))?,
        service,
        servers,
        capacity,
        has_waiting_room: waiting_room.is_some(),
        horizon: whole("horizon").unwrap_or(198 + 2 * servers),
        wait_at: wait::read(node)?,
        answer_within: deadline::read(node),
        formula: Formula::named(node.at("method").word()),
        must_be_exact: node.at("method").word() == "exact",
    }))
}

impl General {
    fn map(&self) -> Option<&Map> {
        match &self.arrivals {
            Arrivals::Markovian(map) => Some(map),
            Arrivals::Renewal(_, map) => map.as_ref(),
        }
    }

    fn gaps(&self) -> Option<&Distribution> {
        if let Arrivals::Renewal(gaps, _) = &self.arrivals { Some(gaps) } else { None }
    }

    fn has_batches(&self) -> bool {
        self.batch.mean() > 1.0
    }

    fn is_poisson(&self) -> bool {
        self.map().is_some_and(|map| map.phases() == 1) && !self.has_batches()
    }

    fn is_clockwork(&self) -> bool {
        self.gaps().is_some_and(Distribution::is_fixed) && self.service.is_fixed() && !self.has_batches()
    }

    /// With Poisson arrivals and no waiting room, only the mean service time matters.
    fn is_insensitive(&self) -> bool {
        self.is_poisson() && self.capacity == Some(self.servers)
    }

    /// Of customers, not batches.
    fn rate(&self) -> f64 {
        self.batch.mean()
            * match &self.arrivals {
                Arrivals::Markovian(map) => map.rate(),
                Arrivals::Renewal(gaps, _) => 1.0 / gaps.mean(),
            }
    }

    fn load(&self) -> f64 {
        self.rate() * self.service.mean() / self.servers as f64
    }

    /// The same queue for the engine of one server with fixed or phase-type service, if that is what it is.
    fn map_queue(&self) -> Option<MapQueue> {
        let is_renewal = self.gaps().is_some() && self.service.is_exponential();
        let arrivals = self.map().filter(|_| self.servers == 1 && !self.has_batches() && !is_renewal)?.clone();
        let fixed = || self.service.is_fixed().then(|| Service::fixed(self.service.mean()));
        let service = self.service.phases.clone().map(Service::Phased).or_else(fixed)?;
        let Self { capacity, horizon, answer_within, .. } = *self;
        Some(MapQueue { arrivals, service, capacity, horizon, wait_at: self.wait_at.clone(), answer_within })
    }

    /// The engine for any other queue that has one.
    fn engine(&self) -> Option<Box<dyn Engine + '_>> {
        let is_single = !self.has_batches();
        Some(match (self.map(), self.gaps(), &self.service.phases) {
            _ if self.is_clockwork() => Box::new(clockwork::Clockwork(self)),
            (Some(map), ..) if self.is_insensitive() => Box::new(phase_counts::PhaseCounts::new(
                self,
                map,
                Distribution::exponential(self.service.mean()).phases?,
            )),
            (_, Some(gaps), _) if is_single && self.service.is_exponential() => {
                Box::new(renewal::Renewal::new(self, gaps))
            }
            (Some(map), _, Some(service)) => Box::new(phase_counts::PhaseCounts::new(self, map, service.clone())),
            (Some(map), ..) if is_single && self.servers == 1 => Box::new(any_service::AnyDistribution::new(self, map)),
            (Some(map), ..) if is_single && self.service.is_fixed() && self.capacity.is_none() => {
                Box::new(crommelin::Crommelin::new(self, map))
            }
            _ => return None,
        })
    }

    fn exact_cost(&self, detail: Detail) -> Option<Cost> {
        match self.map_queue() {
            Some(queue) => Some(queue.cost(detail)),
            None => Some(engine::cost(self, self.engine()?.as_ref(), detail)),
        }
    }

    /// Says what rests on the shapes that were chosen for distributions of given moments.
    fn shape_warnings(&self) -> Vec<String> {
        let dependent = match self.capacity {
            _ if self.is_insensitive() && self.servers > 1 => "No measure depends on that choice",
            // Pollaczek and Khinchine need only two moments.
            None if self.is_poisson() && self.servers == 1 => {
                "The distributions, percentiles and variances depend on that choice, and the means do not"
            }
            None => "All but the utilization depends on that choice",
            _ => "Every measure depends on that choice",
        };
        let distributions = [("The service was", "is", Some(&self.service)), ("The gaps were", "are", self.gaps())];
        let warning = |(subject, verb, distribution): (&str, &str, Option<&Distribution>)| {
            Some(format!(
                "{subject} given by two moments, and {verb} taken as {}. {dependent}.",
                distribution?.assumed_shape()?
            ))
        };
        distributions.into_iter().filter_map(warning).collect()
    }

    fn heavy_tail_warning(&self) -> Option<&'static str> {
        let [_, second, third] = self.service.moments.map(f64::is_infinite);
        Some(match (self.capacity, self.servers) {
            (None, 1) if second => {
                "The service time has an infinite variance, so the mean wait, sojourn and queue are infinite. Give the Pareto distribution a longest time, or a shape above 2."
            }
            (None, 1) if third => "The service time has an infinite third moment, so the wait's variance is infinite.",
            (Some(2..), 1) if second => "The service time has an infinite variance, and so has the wait.",
            (None, _) if third => {
                "The service time has an infinite variance or third moment, so the wait's mean or variance may be infinite, and a run does not show it."
            }
            _ => return None,
        })
    }
}

impl Queue for General {
    fn outline(&self) -> Outline {
        outline::of(self)
    }

    fn pictures(&self) -> Vec<(String, Option<Picture>)> {
        let gaps = self.gaps().map(|gaps| ("/arrivals/gaps".into(), gaps.picture()));
        gaps.into_iter().chain([("/service".into(), self.service.picture())]).collect()
    }

    fn why_simulated(&self) -> Option<String> {
        // A link's buffer is sized for losses that no simulation sees, so there a refusal serves better.
        let is_link = self.family == Family::Packets && self.gaps().is_none() && self.map_queue().is_some();
        if self.formula.is_some() || self.must_be_exact || is_link {
            return None;
        }
        match self.exact_cost(Detail::Measures) {
            None => Some(format!("{} has no exact method", outline::notation(self))),
            Some(cost) => (!cost.fits() || cost.seconds() > PATIENCE_SECONDS)
                .then(|| "The exact method would be slow here".into()),
        }
    }

    fn caveats(&self) -> Vec<String> {
        let shapes = if self.formula.is_some() { Vec::new() } else { self.shape_warnings() };
        self.heavy_tail_warning().map(String::from).into_iter().chain(shapes).collect()
    }

    fn check_stable(&self) -> Result<()> {
        // With fixed gaps and services, a load of 1 leaves no queue at all.
        if self.capacity.is_some() || self.load() < if self.is_clockwork() { 1.0 + 1e-14 } else { 1.0 - 1e-14 } {
            return Ok(());
        }
        let most = short(self.servers as f64 / (self.service.mean() * self.batch.mean()));
        let (field, first) = match self.family {
            Family::Packets => ("/capacity", "Give a capacity".into()),
            Family::Customers => {
                let enough = erlang::fewest_servers(self.rate() * self.service.mean());
                ("/servers", format!("Use at least {} servers, give a capacity", short(enough)))
            }
        };
        let load = short(self.load());
        Err(Error::at(
            field,
            format!(
                "Unstable: at load {load} an unlimited queue grows without end. {first}, or keep the arrival rate below {most}"
            ),
        ))
    }

    fn cost(&self, detail: Detail) -> Cost {
        self.formula.is_none().then(|| self.exact_cost(detail)).flatten().unwrap_or_else(|| Cost::of("/method"))
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        if let Some(formula) = self.formula {
            return formula.solve(self);
        }
        if let Some(queue) = self.map_queue() {
            return queue.solve(detail);
        }
        let engine = self.engine().ok_or_else(|| {
            let notation = outline::notation(self);
            Error::at("/method", format!("is exact, but {notation} has no exact method. Leave it out to simulate"))
        })?;
        Ok(engine::solve(self, engine.as_ref(), detail))
    }

    fn simulator(&self, random: &mut Random) -> Box<dyn Simulation> {
        match self.map_queue().filter(|_| self.family == Family::Packets && self.gaps().is_none()) {
            Some(queue) => queue.simulator(random),
            None => simulation::of(simulator::GeneralSimulator::new(self, random)),
        }
    }

    fn is_monotone(&self, pointer: &str, measure: &str) -> bool {
        monotone::holds(self, pointer, measure)
    }
}
