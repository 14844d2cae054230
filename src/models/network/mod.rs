//! Open, closed and mixed networks of queues: Jackson, Gordon-Newell and BCMP networks. See `docs/models/network.md`.
//!
//! By the BCMP theorem, the stationary distribution has a product form if arrivals are Poisson, and if service at each
//! FCFS station is exponential with one mean for all classes. Processor-sharing and delay stations allow any service.
//! `traffic_equations` finds the visits to each station, and then one of these methods is used:
//!
//! | Network | Method |
//! |---|---|
//! | Product form | `buzen`: exact, by convolution |
//! | Product form, with populations too large for that | `schweitzer`: approximate mean value analysis |
//! | Open, with times that are not exponential | `whitt_qna`: a two-moment approximation |
//! | Any other | `simulator` |
//!
//! Source: Baskett, Chandy, Muntz and Palacios, "Open, closed, and mixed networks of queues with different classes of
//! customers", Journal of the ACM, 1975.

mod asymptotic_bounds;
mod buzen;
mod describe;
mod monotone;
mod outline;
mod read;
mod report;
mod schweitzer;
mod simulator;
mod traffic_equations;
mod whitt_qna;

use crate::error::{Error, Result};
use crate::queue::simulation::{self, Simulation};
use crate::queue::{Cost, Detail, Model, Outline, Queue, Report, Results, erlang};
use crate::text::short;
use crate::traffic::random::Random;
use traffic_equations::Routes;

pub const MODEL: Model = Model { name: "network", describe: describe::describe, read: read::read };

const MOST_STATIONS: usize = 200;
const MOST_CLASSES: usize = 50;
/// With no method given, the exact one is used if it should take no longer.
const QUICK_SECONDS: f64 = 5.0;
/// A load from here on is unstable. The margin catches one that is 1 but for rounding.
const FULL_LOAD: f64 = 1.0 - 1e-14;
/// Numbers that differ by a smaller share than this are the same but for rounding.
const ROUNDING: f64 = 1e-12;
/// The most classes that are warned about.
const MOST_CAVEATS: usize = 3;

// The cost of either approximation, in operations. `scripts/bench` prints the estimates against measured times.
/// Schweitzer's iterations, for each station and class.
const ITERATION_WORK: f64 = 2e4;
/// Whitt's linear system, for each pair of stations. Each class adds one to it.
const STATION_PAIR_WORK: f64 = 300.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Discipline {
    Fcfs,
    ProcessorSharing,
    /// An infinite-server station, at which nobody waits.
    Delay,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Exact,
    Approximate,
}

struct Station {
    name: String,
    discipline: Discipline,
    /// A delay station does not use it.
    servers: usize,
}

/// A renewal process of arrivals from outside.
struct Stream {
    rate: f64,
    /// The squared coefficient of variation of the interarrival times.
    scv: f64,
    /// The probability of starting at each station. If they sum to less than 1, the other jobs visit no station.
    entry_probabilities: Vec<f64>,
}

struct Class {
    name: String,
    /// 0 for an open class, which has streams instead.
    population: usize,
    streams: Vec<Stream>,
    routes: Routes,
    /// The mean service time of one visit to each station, and its squared coefficient of variation.
    service: Vec<f64>,
    service_scv: Vec<f64>,
}

impl Class {
    fn is_closed(&self) -> bool {
        self.population > 0
    }

    /// The rate of arrivals from outside, which is 0 for a closed class.
    fn arrival_rate(&self) -> f64 {
        self.streams.iter().fold(0.0, |sum, stream| sum + stream.rate)
    }

    /// The service demand D = V S: all the service that one job or cycle needs at a station.
    fn demand(&self, station: usize) -> f64 {
        self.routes.visits[station] * self.service[station]
    }

    /// The sum of the demands at the stations that have a queue.
    fn queueing_demand(&self, model: &Network) -> f64 {
        model.queueing_stations().fold(0.0, |sum, station| sum + self.demand(station))
    }

    /// Z, the sum of the demands at the delay stations.
    fn think_time(&self, model: &Network) -> f64 {
        model.stations_with(Discipline::Delay).fold(0.0, |sum, station| sum + self.demand(station))
    }
}

struct Network {
    stations: Vec<Station>,
    classes: Vec<Class>,
    /// The method that the scenario asks for, if it does.
    method: Option<Method>,
}

impl Network {
    fn closed_classes(&self) -> impl Iterator<Item = &Class> {
        self.classes.iter().filter(|class| class.is_closed())
    }

    /// The index of each closed class among all classes.
    fn closed_class_indices(&self) -> Vec<usize> {
        (0..self.classes.len()).filter(|&class| self.classes[class].is_closed()).collect()
    }

    fn is_open(&self) -> bool {
        self.closed_classes().next().is_none()
    }

    /// All stations but the delay stations.
    fn queueing_stations(&self) -> impl Iterator<Item = usize> {
        (0..self.stations.len()).filter(|&station| self.stations[station].discipline != Discipline::Delay)
    }

    fn stations_with(&self, discipline: Discipline) -> impl Iterator<Item = usize> {
        (0..self.stations.len()).filter(move |&station| self.stations[station].discipline == discipline)
    }

    fn classes_visiting(&self, station: usize) -> impl Iterator<Item = &Class> {
        self.classes.iter().filter(move |class| class.routes.visits[station] > 0.0)
    }

    /// The load that the open classes offer to a station, in erlangs.
    fn open_erlangs(&self, station: usize) -> f64 {
        self.classes.iter().map(|class| class.arrival_rate() * class.demand(station)).sum()
    }

    /// The load that the open classes put on each server of a station.
    fn open_load(&self, station: usize) -> f64 {
        self.open_erlangs(station) / self.stations[station].servers as f64
    }

    /// The first station with the highest utilization, as far as a quick approximation can tell.
    fn busiest_station(&self) -> Option<usize> {
        let means = self.check_stable().is_ok().then(|| schweitzer::rough_means(self));
        let utilization = |station: usize| match &means {
            Some(means) => means.utilization(self, station),
            None => self.open_load(station),
        };
        let is_busier = |station: usize, other: usize| utilization(station) > utilization(other) * (1.0 + ROUNDING);
        self.queueing_stations().reduce(|busiest, station| if is_busier(station, busiest) { station } else { busiest })
    }

    /// An FCFS station at which the classes have different mean service times.
    fn class_dependent_fcfs_station(&self) -> Option<usize> {
        self.stations_with(Discipline::Fcfs).find(|&station| {
            let mut means = self.classes_visiting(station).map(|class| class.service[station]);
            means.next().is_some_and(|first| means.any(|mean| (mean - first).abs() > ROUNDING * first))
        })
    }

    /// Whether some interarrival times, or some service times at an FCFS station, are not exponential.
    fn has_non_exponential_times(&self) -> bool {
        let mut streams = self.classes.iter().flat_map(|class| &class.streams);
        let has_general_service =
            |station: usize| self.classes_visiting(station).any(|class| class.service_scv[station] != 1.0);
        streams.any(|stream| stream.scv != 1.0) || self.stations_with(Discipline::Fcfs).any(has_general_service)
    }

    /// The condition of the BCMP theorem that fails, if one does.
    fn why_no_product_form(&self) -> Option<String> {
        if let Some(station) = self.class_dependent_fcfs_station() {
            let name = &self.stations[station].name;
            return Some(format!("classes have different mean services at {name}, which is first come, first served"));
        }
        self.has_non_exponential_times().then(|| "some variability is not 1".into())
    }

    /// The choice does not depend on the detail that is asked for, so that a sweep and a single solve agree.
    fn chosen_method(&self) -> Method {
        let is_quick = |cost: Cost| cost.fits() && cost.seconds() <= QUICK_SECONDS;
        match self.method {
            Some(method) => method,
            None if self.why_no_product_form().is_none() && is_quick(buzen::cost(self, Detail::Full)) => Method::Exact,
            None => Method::Approximate,
        }
    }

    /// A warning if a closed class's routing leads out of a station but never back to it.
    fn transient_station_caveat(&self, class: &Class) -> Option<String> {
        let count = self.stations.len();
        let leads_on = |from: usize| (0..count).any(|to| to != from && class.routes.routing[(from, to)] > 0.0);
        let transient = (0..count).find(|&station| class.routes.visits[station] == 0.0 && leads_on(station))?;
        Some(format!(
            "The routing of {} never leads back to {}, so in the long run none of its jobs is there.",
            class.name, self.stations[transient].name
        ))
    }
}

impl Queue for Network {
    fn outline(&self) -> Outline {
        outline::of(self)
    }

    fn scenario_results(&self) -> Results {
        describe::scenario_results(self)
    }

    fn why_simulated(&self) -> Option<String> {
        let suits_qna = self.is_open() && self.has_non_exponential_times();
        if self.method.is_some() || suits_qna {
            return None;
        }
        self.why_no_product_form().map(|reason| format!("No formula holds where {reason}"))
    }

    fn caveats(&self) -> Vec<String> {
        self.closed_classes().filter_map(|class| self.transient_station_caveat(class)).take(MOST_CAVEATS).collect()
    }

    /// Only the open classes can overload a station, since a closed class slows down as its jobs queue.
    fn check_stable(&self) -> Result<()> {
        let overloaded = || self.queueing_stations().filter(|&station| self.open_load(station) >= FULL_LOAD);
        let Some(worst) = overloaded().max_by(|&a, &b| self.open_load(a).total_cmp(&self.open_load(b))) else {
            return Ok(());
        };
        let name = &self.stations[worst].name;
        let load = short(self.open_load(worst));
        let enough = short(erlang::fewest_servers(self.open_erlangs(worst)));
        let others: Vec<&str> =
            overloaded().filter(|&other| other != worst).map(|other| self.stations[other].name.as_str()).collect();
        let also = if others.is_empty() { String::new() } else { format!(". Also overloaded: {}", others.join(", ")) };
        let message = format!(
            "Unstable: the load on {name} is {load}, so its queue grows without end. \
             Give it at least {enough} servers, shorten its service, or send it fewer jobs{also}"
        );
        Err(Error::at(format!("/stations/{worst}"), message))
    }

    fn cost(&self, detail: Detail) -> Cost {
        if self.chosen_method() == Method::Exact {
            return buzen::cost(self, detail);
        }
        let stations = self.stations.len() as f64;
        let classes = self.classes.len() as f64;
        let work_per_station = ITERATION_WORK * classes + stations * (classes + STATION_PAIR_WORK);
        Cost::of("/classes").does("iterating", stations * work_per_station)
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        let refuse = |solution: &str, reason: String| {
            Err(Error::at("/method", format!("has no {solution} where {reason}. Leave it out")))
        };
        match (self.chosen_method(), self.why_no_product_form()) {
            (Method::Exact, None) => Ok(buzen::solve(self, detail)),
            (Method::Exact, Some(reason)) => refuse("exact solution", reason),
            (Method::Approximate, _) if self.is_open() => Ok(whitt_qna::solve(self, detail)),
            (Method::Approximate, Some(reason)) => refuse("approximation for closed classes", reason),
            (Method::Approximate, None) => {
                let mut report = schweitzer::solve(self, detail);
                if self.method.is_none() {
                    report.warn(
                        "The exact method would be slow for these populations, so this is Schweitzer's approximation.",
                    );
                }
                Ok(report)
            }
        }
    }

    fn simulator(&self, random: &mut Random) -> Box<dyn Simulation> {
        simulation::of(simulator::NetworkSimulator::new(self, random))
    }

    fn is_monotone(&self, pointer: &str, measure: &str) -> bool {
        monotone::holds(self, pointer, measure)
    }
}
