//! A slotted statistical multiplexer: independent on/off or semi-Markov sources share S servers and a capacity of B
//! cells.
//!
//! With `a` cells arriving in a slot, the queue at the start of the next one is max(0, min(n + a, B) - S). The model is
//! that of Elsayed and Perros, "The Superposition of Discrete-Time Markov Renewal Processes with an Application to
//! Statistical Multiplexing of Bursty Traffic Sources", TR-94/15, North Carolina State University, 1994, section 4.
//! `approximate.rs` has their two approximations, and `exact.rs` an exact method. See `docs/models/multiplexer.md`.

mod aggregation;
mod approximate;
mod approximate_cost;
mod describe;
mod effective_bandwidth;
mod embedded_chain;
mod exact;
mod exact_cost;
mod lumping;
mod markov_renewal;
mod measures;
mod monotone;
mod phase_chain;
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
use serde_json::{Value, json};

pub const MODEL: Model = Model { name: "multiplexer", describe: describe::describe, read };

/// The most probabilities that the sources' listed period distributions may hold together.
const MOST_LISTED_SLOTS: f64 = 2e6;
/// A smaller correlation is what rounding leaves of an exact zero.
const CORRELATION_ROUNDING: f64 = 1e-15;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Method {
    Exact,
    Superposition,
    Aggregation,
}

impl Method {
    /// From the most accurate to the least.
    const ALL: [Self; 3] = [Self::Exact, Self::Superposition, Self::Aggregation];

    /// The name in scenarios and reports.
    fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Superposition => "superposition",
            Self::Aggregation => "aggregation",
        }
    }

    fn label(self) -> &'static str {
        match self {
            Self::Exact => "Exact",
            Self::Superposition => "Superposition",
            Self::Aggregation => "Aggregation",
        }
    }
}

/// Independent and identical sources.
#[derive(Debug, Clone)]
struct Group {
    source: Source,
    count: usize,
}

#[derive(Debug, Clone)]
struct Multiplexer {
    /// S.
    servers: usize,
    /// B, with the cells in service counted.
    capacity: usize,
    groups: Vec<Group>,
    method: Option<Method>,
    /// The superposed state whose sojourn distribution is shown.
    sojourn_from: usize,
    /// If given, only the sojourns that lead to this state are shown.
    sojourn_to: Option<usize>,
    /// For each on and off period, the parameters that give its mean under other distributions.
    equivalents: Entries,
}

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    Ok(Box::new(read_model(node)?))
}

fn read_model(node: &Node) -> Result<Multiplexer> {
    let servers = node.at("servers").whole();
    let capacity = node.at("capacity").whole();
    check_capacity(node, capacity, servers)?;
    let mut groups = Vec::new();
    let mut equivalents = Entries::new();
    let mut listed_slots = 0.0;
    for item in node.at("sources").items() {
        let source = Source::read(&item)?;
        if item.get("on").is_some() {
            for (key, state) in ["off", "on"].into_iter().zip(&source.states) {
                add_equivalent_periods(&mut equivalents, &format!("{}/{key}", item.path()), state.period.mean());
            }
        }
        listed_slots += source.states.iter().map(|state| state.period.listed_length() as f64).sum::<f64>();
        if listed_slots > MOST_LISTED_SLOTS {
            return Err(node.at("sources").error(format!(
                "has periods of {} listed slots or more in all, but at most {MOST_LISTED_SLOTS} are allowed",
                short(listed_slots)
            )));
        }
        groups.push(Group { source, count: item.get("count").map_or(1, |count| count.whole()) });
    }
    Ok(Multiplexer {
        servers,
        capacity,
        groups,
        method: Method::ALL.into_iter().find(|method| method.name() == node.at("method").word()),
        sojourn_from: node.at("sojourn_from").number_or(0.0) as usize,
        sojourn_to: node.get("sojourn_to").map(|state| state.whole()),
        equivalents,
    })
}

/// Lets the form keep the mean of the period at `pointer` when the user picks another distribution.
fn add_equivalent_periods(equivalents: &mut Entries, pointer: &str, mean: f64) {
    let same_mean = [
        ("geometric", mean),
        ("hypergeometric/mean", mean),
        ("one_or_long/mean", mean),
        ("deterministic", mean.round()),
        ("uniform", (2.0 * mean - 1.0).round()),
    ];
    equivalents.extend(same_mean.map(|(parameter, value)| (format!("{pointer}/{parameter}"), json!(value))));
}

impl Group {
    /// Bernoulli sources of the same total rate. A source of more than one cell per slot becomes several.
    fn as_bernoulli(&self) -> Value {
        let parts = self.source.rate().ceil().max(1.0);
        json!({"count": self.count * parts as usize, "transition": [[1]], "arrival": [self.source.rate() / parts]})
    }
}

impl Multiplexer {
    /// B - S, the longest queue at the start of a slot.
    fn longest_queue(&self) -> usize {
        self.capacity - self.servers
    }

    /// The mean number of cells per slot.
    fn rate(&self) -> f64 {
        self.groups.iter().map(|group| group.source.rate() * group.count as f64).sum()
    }

    /// The most cells in one slot.
    fn peak(&self) -> usize {
        self.groups.iter().map(|group| group.source.peak() * group.count).fold(0, usize::saturating_add)
    }

    fn can_lose(&self) -> bool {
        self.peak() > self.servers
    }

    fn source_count(&self) -> usize {
        self.groups.iter().map(|group| group.count).sum()
    }

    /// Each distinct source, with how many of it there are in all groups together.
    fn distinct_sources(&self) -> Vec<(&Source, usize)> {
        let mut distinct: Vec<(&Source, usize)> = Vec::new();
        for Group { source, count } in &self.groups {
            match distinct.iter_mut().find(|(known, _)| *known == source) {
                Some((_, total)) => *total += count,
                None => distinct.push((source, *count)),
            }
        }
        distinct
    }

    /// Every source, in the order given.
    fn sources(&self) -> impl Iterator<Item = &Source> {
        self.groups.iter().flat_map(|group| std::iter::repeat_n(&group.source, group.count))
    }

    fn stream_name(&self, index: usize) -> String {
        let count = self.groups[index].count;
        if count == 1 {
            format!("Source {}", index + 1)
        } else if self.groups.len() == 1 {
            format!("{count} sources")
        } else {
            format!("{count} of kind {}", index + 1)
        }
    }

    fn cost_of(&self, method: Method) -> Cost {
        let joint_size = (self.longest_queue() + 1) as f64 * self.peak() as f64;
        let joint = Cost::of("/capacity").holds("the joint distribution of queue and arrivals", joint_size);
        joint.and(if method == Method::Exact { exact::cost(self) } else { approximate_cost::cost(self, method) })
    }

    /// The method that is asked for, or else the first that fits the limits.
    fn chosen_method(&self) -> Method {
        self.method.or_else(|| self.first_method_that_fits()).unwrap_or(Method::Exact)
    }

    fn first_method_that_fits(&self) -> Option<Method> {
        Method::ALL.into_iter().find(|&method| self.cost_of(method).fits())
    }
}

impl Queue for Multiplexer {
    fn outline(&self) -> Outline {
        let streams = (0..self.groups.len()).map(|index| self.stream_name(index)).collect();
        let is_bernoulli = self.groups.iter().all(|group| group.source.states.len() == 1);
        let process = if is_bernoulli { "BP" } else { "SMP" };
        let as_bernoulli = if is_bernoulli {
            entries([])
        } else {
            entries([("sources", self.groups.iter().map(Group::as_bernoulli).collect()), ("method", json!(null))])
        };
        let can_wait = self.can_lose() && self.longest_queue() > 0;
        Outline {
            notation: format!("{} × {process}/D/{}/{}", self.source_count(), self.servers, self.capacity),
            load: self.rate() / self.servers as f64,
            service_time: 1.0,
            counted: "cells",
            headlines: headlines::pick(&[
                (names::LOSS, self.can_lose()),
                (names::MEAN_IN_QUEUE, can_wait),
                (names::LOAD, true),
                (names::UTILIZATION, !can_wait),
            ]),
            equivalents: self.equivalents.clone(),
            smooth: as_bernoulli,
            ..Outline::of_station(Station::new(self.servers, Some(self.capacity)), streams)
        }
    }

    fn scenario_results(&self) -> Results {
        let has_correlation = |index: &usize| self.groups[*index].source.on_off_correlation().is_some();
        let measures = (0..self.groups.len()).filter(has_correlation).map(describe::correlation).collect();
        Results { measures, ..Results::default() }
    }

    fn cost(&self, _detail: Detail) -> Cost {
        let cost = self.cost_of(self.chosen_method());
        if cost.fits() {
            return cost;
        }
        cost.or_else(match self.first_method_that_fits() {
            Some(Method::Exact) => "use the method \"exact\"",
            Some(Method::Superposition) => "use the method \"superposition\"",
            Some(Method::Aggregation) => "use the method \"aggregation\"",
            None => "simulate instead",
        })
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        let method = self.chosen_method();
        let mut report = if method == Method::Exact {
            exact::solve(self, detail)?
        } else {
            approximate::solve(self, method, detail)?
        };
        if self.method.is_none() && method != Method::Exact {
            report.warn(format!(
                "The exact method would pass the limits, so this is the {} approximation. It can be far off: simulate to check.",
                method.name()
            ));
        }
        for (index, group) in self.groups.iter().enumerate() {
            if let Some(correlation) = group.source.on_off_correlation() {
                let correlation = if correlation.abs() < CORRELATION_ROUNDING { 0.0 } else { correlation };
                report.set(&describe::correlation_name(index), correlation);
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
