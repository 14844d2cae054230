//! A closed class's throughput and response time as its population grows, with their asymptotic bounds.
//!
//! Let D be the class's demand at all queueing stations, Z its think time, and Dmax its largest demand for each server.
//! A cycle takes at least D + Z, and the bottleneck completes at most 1 / Dmax cycles in a unit of time. With N jobs,
//! X ≤ min(N / (D + Z), 1 / Dmax). By the response time law R = N / X - Z, that is R ≥ max(D, N Dmax - Z). The two
//! bounds meet at the knee, N = (D + Z) / Dmax.
//!
//! Source: Lazowska, Zahorjan, Graham and Sevcik, *Quantitative System Performance*, 1984, chapter 5.

use super::Network;
use crate::queue::Report;

/// The curves of the first closed class. The other classes stay as they are.
pub struct PopulationCurves {
    /// The population in the scenario.
    population: usize,
    /// D.
    queueing_demand: f64,
    /// Z.
    think_time: f64,
    /// Dmax. The servers that the open classes keep busy do not count.
    bottleneck_demand: f64,
}

impl PopulationCurves {
    /// `None` if there is no closed class.
    pub fn new(model: &Network) -> Option<Self> {
        let class = model.closed_classes().next()?;
        let demand_per_free_server = |station: usize| {
            class.demand(station) / (model.stations[station].servers as f64 - model.open_erlangs(station))
        };
        Some(Self {
            population: class.population,
            queueing_demand: class.queueing_demand(model),
            think_time: class.think_time(model),
            bottleneck_demand: model.queueing_stations().map(demand_per_free_server).fold(0.0, f64::max),
        })
    }

    /// Where the curves should end: well past the knee, unless that is far beyond the scenario's population.
    pub fn last_population(&self) -> usize {
        let population = self.population as f64;
        let knee = (self.queueing_demand + self.think_time) / self.bottleneck_demand;
        let well_past_knee = 3.0 * knee + 2.0;
        let far_beyond_scenario = 4.0 * population + 10.0;
        well_past_knee.min(far_beyond_scenario).max(population) as usize
    }

    fn throughput_bound(&self, population: f64) -> f64 {
        let shortest_cycle = (self.queueing_demand + self.think_time).max(population * self.bottleneck_demand);
        population / shortest_cycle
    }

    /// The response time in a cycle of this length. It is never below D, which the subtraction alone might give.
    fn response_time(&self, cycle_time: f64) -> f64 {
        (cycle_time - self.think_time).max(self.queueing_demand)
    }

    /// Adds the curves up to the population `last`, at about `most_points` populations that include the scenario's.
    pub fn report(&self, report: &mut Report, last: usize, most_points: usize, throughput_at: impl Fn(usize) -> f64) {
        let step = last.div_ceil(most_points);
        let mut add = |series: &str, value: f64| report.series.entry(series.into()).or_default().push(value);
        for population in (1..=last).filter(|&n| n % step == 0 || [1, self.population, last].contains(&n)) {
            let throughput = throughput_at(population);
            let jobs = population as f64;
            add("population", jobs);
            add("throughput_by_population", throughput);
            add("throughput_by_population_bound", self.throughput_bound(jobs));
            add("response_by_population", self.response_time(jobs / throughput));
            add("response_by_population_bound", self.response_time(jobs * self.bottleneck_demand));
        }
    }
}
