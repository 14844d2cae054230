//! On/off and semi-Markov sources on S servers (Elsayed and Perros, TR-94/15). See `docs/models/multiplexer.md`.

mod approximate;
mod decay;
mod describe;
mod exact;
mod exact_cost;
mod lumping;
mod measures;
mod monotone;
mod simulator;
mod superposition;

use crate::error::Result;
use crate::form::Node;
use crate::queue::names;
use crate::queue::simulation::{self, Simulation};
use crate::queue::{
    Cost, Detail, Entries, Model, Outline, Queue, Report, Results, Station, check_capacity, entries, headlines,
};
use crate::text::short;
use crate::traffic::Source;
use crate::traffic::random::Random;
use serde_json::json;

pub const MODEL: Model = Model { name: "multiplexer", describe: describe::describe, read };

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Method {
    Exact,
    Superposition,
    Aggregation,
}

const METHODS: [(Method, &str, &str); 3] = [
    (Method::Exact, "exact", "Exact"),
    (Method::Superposition, "superposition", "Superposition"),
    (Method::Aggregation, "aggregation", "Aggregation"),
];

#[derive(Debug, Clone)]
struct Multiplexer {
    servers: usize,
    capacity: usize,
    /// Each kind of source with its count.
    groups: Vec<(Source, usize)>,
    method: Option<Method>,
    /// The superposed state whose sojourn distribution is shown, and optionally the one state it must lead to.
    sojourn: (usize, Option<usize>),
    equivalents: Entries,
}

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    Ok(Box::new(read_model(node)?))
}

fn read_model(node: &Node) -> Result<Multiplexer> {
    let (servers, capacity) = (node.at("servers").whole(), node.at("capacity").whole());
    check_capacity(node, capacity, servers)?;
    let (mut groups, mut equivalents, mut listed) = (Vec::new(), Entries::new(), 0.0);
    for item in node.at("sources").items() {
        let source = Source::read(&item)?;
        for (key, state) in ["off", "on"].into_iter().zip(&source.states).filter(|_| item.get("on").is_some()) {
            let (path, mean) = (format!("{}/{key}", item.path()), state.period.mean());
            let same_mean = [
                ("geometric", mean),
                ("hypergeometric/mean", mean),
                ("one_or_long/mean", mean),
                ("deterministic", mean.round()),
                ("uniform", (2.0 * mean - 1.0).round()),
            ];
            equivalents.extend(same_mean.map(|(distribution, value)| (format!("{path}/{distribution}"), json!(value))));
        }
        listed += source.states.iter().map(|state| state.period.listed_length() as f64).sum::<f64>();
        if listed > 2e6 {
            return Err(node.at("sources").error(format!(
                "has periods of {} listed slots or more in all, but at most 2000000 are allowed",
                short(listed)
            )));
        }
        groups.push((source, item.get("count").map_or(1, |count| count.whole())));
    }
    let method = METHODS.iter().find(|method| method.1 == node.at("method").word()).map(|method| method.0);
    let sojourn = (node.at("sojourn_from").number_or(0.0) as usize, node.get("sojourn_to").map(|state| state.whole()));
    Ok(Multiplexer { servers, capacity, groups, method, sojourn, equivalents })
}

impl Multiplexer {
    /// The longest queue at the start of a slot.
    fn top(&self) -> usize {
        self.capacity - self.servers
    }

    fn rate(&self) -> f64 {
        self.groups.iter().map(|(source, count)| source.rate() * *count as f64).sum()
    }

    /// The most cells in one slot.
    fn peak(&self) -> usize {
        self.groups.iter().map(|(source, count)| source.peak() * count).fold(0, usize::saturating_add)
    }

    fn count(&self) -> usize {
        self.groups.iter().map(|group| group.1).sum()
    }

    /// The groups, with alike ones joined.
    fn merged(&self) -> Vec<(&Source, usize)> {
        let mut merged: Vec<(&Source, usize)> = Vec::new();
        for (source, count) in &self.groups {
            match merged.iter_mut().find(|group| group.0 == source) {
                Some(group) => group.1 += count,
                None => merged.push((source, *count)),
            }
        }
        merged
    }

    /// Every source, in the order given.
    fn sources(&self) -> impl Iterator<Item = &Source> {
        self.groups.iter().flat_map(|(source, count)| std::iter::repeat_n(source, *count))
    }

    fn cost_of(&self, method: Method) -> Cost {
        let joint = Cost::of("/capacity")
            .holds("the joint distribution of queue and arrivals", (self.top() + 1) as f64 * self.peak() as f64);
        joint.and(if method == Method::Exact { exact::cost(self) } else { approximate::cost(self, method) })
    }

    /// The method asked for, or else the first that fits the limits.
    fn method(&self) -> Method {
        self.method.or_else(|| self.first_that_fits()).unwrap_or(Method::Exact)
    }

    fn first_that_fits(&self) -> Option<Method> {
        METHODS.iter().map(|method| method.0).find(|&method| self.cost_of(method).fits())
    }
}

impl Queue for Multiplexer {
    fn outline(&self) -> Outline {
        let bernoulli = |(source, count): &(Source, usize)| {
            let parts = source.rate().ceil().max(1.0);
            json!({"count": count * parts as usize, "transition": [[1]], "arrival": [source.rate() / parts]})
        };
        let name = |((_, count), number): (&(Source, usize), usize)| match (count, self.groups.len()) {
            (1, _) => format!("Source {number}"),
            (_, 1) => format!("{count} sources"),
            _ => format!("{count} of kind {number}"),
        };
        let streams = self.groups.iter().zip(1..).map(name).collect();
        let is_smooth = self.groups.iter().all(|(source, _)| source.states.len() == 1);
        let can_lose = self.peak() > self.servers;
        let can_wait = can_lose && self.top() > 0;
        Outline {
            notation: format!(
                "{} × {}/D/{}/{}",
                self.count(),
                if is_smooth { "BP" } else { "SMP" },
                self.servers,
                self.capacity
            ),
            load: self.rate() / self.servers as f64,
            service_time: 1.0,
            counted: "cells",
            headlines: headlines::pick(&[
                (names::LOSS, can_lose),
                (names::MEAN_IN_QUEUE, can_wait),
                ("load", true),
                (names::UTILIZATION, !can_wait),
            ]),
            equivalents: self.equivalents.clone(),
            smooth: if is_smooth {
                entries([])
            } else {
                entries([("sources", self.groups.iter().map(bernoulli).collect()), ("method", json!(null))])
            },
            ..Outline::of_station(Station::new(self.servers, Some(self.capacity)), streams)
        }
    }

    fn scenario_results(&self) -> Results {
        let numbers = self.groups.iter().zip(1..).filter(|((source, _), _)| source.on_off_correlation().is_some());
        Results { measures: numbers.map(|(_, number)| describe::correlation(number)).collect(), ..Results::default() }
    }

    fn cost(&self, _detail: Detail) -> Cost {
        let cost = self.cost_of(self.method());
        if cost.fits() {
            return cost;
        }
        cost.or_else(match self.first_that_fits() {
            Some(Method::Exact) => "use the method \"exact\"",
            Some(Method::Superposition) => "use the method \"superposition\"",
            Some(Method::Aggregation) => "use the method \"aggregation\"",
            None => "simulate instead",
        })
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        let mut report = match self.method() {
            Method::Exact => exact::solve(self, detail)?,
            method => approximate::solve(self, method, detail)?,
        };
        if self.method.is_none() && report.method != "exact" {
            report.warn(format!("The exact method would pass the limits, so this is the {} approximation. It can be far off: simulate to check.", report.method));
        }
        for (index, (source, _)) in self.groups.iter().enumerate() {
            if let Some(correlation) = source.on_off_correlation() {
                report.set(
                    &format!("source_{}_correlation", index + 1),
                    if correlation.abs() < 1e-15 { 0.0 } else { correlation },
                );
            }
        }
        Ok(report)
    }

    fn simulator(&self, random: &mut Random) -> Box<dyn Simulation> {
        simulation::of(simulator::MultiplexerSimulator::new(self, random))
    }

    fn is_monotone(&self, pointer: &str, measure: &str) -> bool {
        monotone::holds(self, pointer, measure)
    }
}
