//! Open, closed and mixed networks of queues. See `docs/models/network.md`.

mod convolution;
mod describe;
mod lattice;
mod monotone;
mod outline;
mod read;
mod report;
mod routes;
mod schweitzer;
mod simulator;
mod whitt;

use crate::error::{Error, Result};
use crate::queue::simulation::{self, Simulation};
use crate::queue::{Cost, Detail, Model, Outline, Queue, Report, Results, erlang};
use crate::text::short;
use crate::traffic::random::Random;
use routes::Routes;

pub const MODEL: Model = Model { name: "network", describe: describe::describe, read: read::read };

const MOST_STATIONS: usize = 200;
const MOST_CLASSES: usize = 50;
/// With no method given, the exact one is used if it should take no longer.
const QUICK_SECONDS: f64 = 5.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Discipline {
    Fcfs,
    Shared,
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

/// Arrivals from outside, with independent gaps.
struct Stream {
    rate: f64,
    scv: f64,
    /// The chance of starting at each station. What it lacks of 1 visits none.
    entering: Vec<f64>,
}

struct Class {
    name: String,
    /// 0 for an open class, which has streams instead.
    population: usize,
    streams: Vec<Stream>,
    routes: Routes,
    service: Vec<f64>,
    service_scv: Vec<f64>,
}

impl Class {
    /// From outside.
    fn rate(&self) -> f64 {
        self.streams.iter().fold(0.0, |sum, stream| sum + stream.rate)
    }

    /// The service that one job or cycle needs at a station.
    fn demand(&self, station: usize) -> f64 {
        self.routes.visits[station] * self.service[station]
    }
}

struct Network {
    stations: Vec<Station>,
    classes: Vec<Class>,
    method: Option<Method>,
}

impl Network {
    fn closed(&self) -> impl Iterator<Item = &Class> + Clone {
        self.classes.iter().filter(|class| class.population > 0)
    }

    /// The stations at which a job can be held up.
    fn queues(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.stations.len()).filter(|&station| self.stations[station].discipline != Discipline::Delay)
    }

    fn visitors(&self, station: usize) -> impl Iterator<Item = &Class> + Clone {
        self.classes.iter().filter(move |class| class.routes.visits[station] > 0.0)
    }

    /// The work that the open classes offer to a station, in erlangs.
    fn open_work(&self, station: usize) -> f64 {
        self.classes.iter().map(|class| class.rate() * class.demand(station)).sum()
    }

    fn open_load(&self, station: usize) -> f64 {
        self.open_work(station) / self.stations[station].servers as f64
    }

    /// The station with the highest utilization, as far as that can be told without solving.
    fn busiest(&self) -> Option<usize> {
        let is_stable = self.check_stable().is_ok();
        let means = is_stable.then(|| schweitzer::solve(self, None, 100));
        let load =
            |station| means.as_ref().map_or_else(|| self.open_load(station), |means| means.utilization(self, station));
        self.queues()
            .map(|station| (station, load(station)))
            .reduce(|best, own| if own.1 > best.1 * (1.0 + 1e-12) { own } else { best })
            .map(|best| best.0)
    }

    fn in_order(&self) -> impl Iterator<Item = usize> {
        (0..self.stations.len()).filter(|&station| self.stations[station].discipline == Discipline::Fcfs)
    }

    /// A first-come station at which classes have different means.
    fn unlike_means(&self) -> Option<usize> {
        self.in_order().find(|&station| {
            let mut means = self.visitors(station).map(|class| class.service[station]);
            means.next().is_some_and(|first| means.any(|mean| (mean - first).abs() > 1e-12 * first))
        })
    }

    /// Some gaps, or some services at a first-come station, are not exponential.
    fn has_variability(&self) -> bool {
        self.classes.iter().flat_map(|class| &class.streams).any(|stream| stream.scv != 1.0)
            || self.in_order().any(|station| self.visitors(station).any(|class| class.service_scv[station] != 1.0))
    }

    /// Why the network has no product form, if it has none.
    fn obstacle(&self) -> Option<String> {
        let unlike = self.unlike_means().map(|station| {
            format!(
                "classes have different mean services at {}, which is first come, first served",
                self.stations[station].name
            )
        });
        unlike.or_else(|| self.has_variability().then(|| "some variability is not 1".into()))
    }

    fn is_open(&self) -> bool {
        self.closed().next().is_none()
    }

    /// It does not depend on the detail, so that a sweep and the headline agree.
    fn chosen_method(&self) -> Method {
        let is_quick = |cost: Cost| cost.fits() && cost.seconds() <= QUICK_SECONDS;
        let is_exact = self.obstacle().is_none() && is_quick(convolution::cost(self, Detail::Full));
        self.method.unwrap_or(if is_exact { Method::Exact } else { Method::Approximate })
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
        let has_approximation = self.is_open() && self.has_variability();
        self.obstacle()
            .filter(|_| self.method.is_none() && !has_approximation)
            .map(|obstacle| format!("No formula holds where {obstacle}"))
    }

    fn caveats(&self) -> Vec<String> {
        let trapped = |class: &Class| {
            let leads_on =
                |from: usize| (0..self.stations.len()).any(|to| to != from && class.routes.next[(from, to)] > 0.0);
            let left =
                (0..self.stations.len()).find(|&station| class.routes.visits[station] == 0.0 && leads_on(station))?;
            let (name, left) = (&class.name, &self.stations[left].name);
            Some(format!(
                "The routing of {name} never leads back to {left}, so in the long run none of its jobs is there."
            ))
        };
        self.closed().filter_map(trapped).take(3).collect()
    }

    fn check_stable(&self) -> Result<()> {
        let Some(index) = self
            .queues()
            .filter(|&station| self.open_load(station) >= 1.0 - 1e-14)
            .max_by(|&a, &b| self.open_load(a).total_cmp(&self.open_load(b)))
        else {
            return Ok(());
        };
        let (name, load, enough) = (
            &self.stations[index].name,
            short(self.open_load(index)),
            short(erlang::fewest_servers(self.open_work(index))),
        );
        let is_also_unstable = |&other: &usize| other != index && self.open_load(other) >= 1.0 - 1e-14;
        let others: Vec<&str> =
            self.queues().filter(is_also_unstable).map(|other| &*self.stations[other].name).collect();
        let also = if others.is_empty() { String::new() } else { format!(". Also overloaded: {}", others.join(", ")) };
        Err(Error::at(
            format!("/stations/{index}"),
            format!(
                "Unstable: the load on {name} is {load}, so its queue grows without end. Give it at least {enough} servers, shorten its service, or send it fewer jobs{also}"
            ),
        ))
    }

    fn cost(&self, detail: Detail) -> Cost {
        let (stations, classes) = (self.stations.len() as f64, self.classes.len() as f64);
        match self.chosen_method() {
            Method::Exact => convolution::cost(self, detail),
            Method::Approximate => {
                Cost::of("/classes").does("iterating", stations * (2e4 * classes + stations * (classes + 300.0)))
            }
        }
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        let refuse = |what: &str, obstacle: String| {
            Err(Error::at("/method", format!("has no {what} where {obstacle}. Leave it out")))
        };
        match (self.chosen_method(), self.obstacle()) {
            (Method::Exact, None) => Ok(convolution::solve(self, detail)),
            (Method::Exact, Some(obstacle)) => refuse("exact solution", obstacle),
            (Method::Approximate, _) if self.is_open() => {
                Ok(whitt::solve(self).report(self, Report::approximate("whitt"), detail))
            }
            (Method::Approximate, Some(obstacle)) => refuse("approximation for closed classes", obstacle),
            (Method::Approximate, None) => {
                let mut report = schweitzer::report(self, detail);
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
