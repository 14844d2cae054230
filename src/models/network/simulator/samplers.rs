//! The random draws of a network's simulation: interarrival times, service times and routes.

use crate::markov::vector::sum;
use crate::models::network::{Class, Stream};
use crate::traffic::Distribution;
use crate::traffic::distribution::DistributionSampler;
use crate::traffic::random::{Choice, Random};

/// Draws a station, or `None` for the outside.
pub struct Destination {
    choice: Choice,
    stations: usize,
}

impl Destination {
    fn new(station_probabilities: &[f64], exit_probability: f64) -> Self {
        let choice = Choice::new(&[station_probabilities, &[exit_probability]].concat());
        Self { choice, stations: station_probabilities.len() }
    }

    pub fn draw(&self, random: &mut Random) -> Option<usize> {
        Some(self.choice.draw(random)).filter(|&station| station < self.stations)
    }
}

pub struct ClassSampler {
    pub name: String,
    pub population: usize,
    /// For each station, the service time there and where a job goes next.
    pub services: Vec<DistributionSampler>,
    pub destinations: Vec<Destination>,
    /// A closed class counts its cycles at its most visited station, where each visit is this part of a cycle.
    pub counting_station: usize,
    pub cycles_per_visit: f64,
    /// Where a closed class's jobs start, in proportion to its demands.
    pub start: Choice,
}

impl ClassSampler {
    pub fn new(class: &Class) -> Self {
        let routes = &class.routes;
        let stations = || 0..routes.visits.len();
        let service = |station: usize| {
            let mean = class.service[station];
            if mean > 0.0 {
                Distribution::of_moments(mean, class.service_scv[station])
            } else {
                Distribution::fixed(0.0)
            }
        };
        let most_visited = stations().max_by(|&a, &b| routes.visits[a].total_cmp(&routes.visits[b])).unwrap_or(0);
        let demands: Vec<f64> = stations().map(|station| class.demand(station)).collect();
        Self {
            name: class.name.clone(),
            population: class.population,
            services: stations().map(|station| service(station).sampler()).collect(),
            destinations: stations()
                .map(|from| Destination::new(routes.routing.row(from), routes.exit[from]))
                .collect(),
            counting_station: most_visited,
            cycles_per_visit: 1.0 / routes.visits[most_visited],
            start: Choice::new(&demands),
        }
    }
}

pub struct StreamSampler {
    pub class: usize,
    pub interarrival_time: DistributionSampler,
    pub entry: Destination,
}

impl StreamSampler {
    pub fn new(class: usize, stream: &Stream) -> Self {
        let visits_no_station = (1.0 - sum(&stream.entry_probabilities)).max(0.0);
        Self {
            class,
            interarrival_time: Distribution::of_moments(1.0 / stream.rate, stream.scv).sampler(),
            entry: Destination::new(&stream.entry_probabilities, visits_no_station),
        }
    }
}
