//! What the network simulator counts, and the measures that it estimates from those counts.

use super::{NetworkSimulator, StationState};
use crate::models::network::Discipline;
use crate::models::network::report::{Totals, compare_stations};
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::simulation::{Tally, sums};
use crate::queue::{Detail, Report};

sums! {
    StationSums {
        /// The visits that have ended, and the time that they took.
        visits: f64,
        total_sojourn: f64,
        /// The integrals over time of the jobs present and of the busy servers.
        job_time: f64,
        busy_time: f64,
    }
}

sums! {
    ClassSums {
        /// The jobs that left, or the cycles that were made.
        completions: f64,
        /// The time of all visits, and of those to stations with a queue.
        total_sojourn: f64,
        total_response: f64,
    }
}

sums! {
    NetworkSums { stations: Vec<StationSums>, classes: Vec<ClassSums> }
}

impl NetworkSums {
    /// A batch starts with empty lists, so this must come before anything is counted.
    pub(super) fn make_room(&mut self, stations: usize, classes: usize) {
        self.stations.resize_with(stations, StationSums::default);
        self.classes.resize_with(classes, ClassSums::default);
    }

    /// Counts a time for which a station has been as it is now.
    pub(super) fn count_time(&mut self, station: usize, state: &StationState, elapsed: f64) {
        let sums = &mut self.stations[station];
        sums.job_time += elapsed * state.present as f64;
        sums.busy_time += elapsed * state.busy_servers();
    }

    pub(super) fn count_visit(&mut self, station: usize, discipline: Discipline, class: usize, sojourn: f64) {
        self.stations[station].visits += 1.0;
        self.stations[station].total_sojourn += sojourn;
        self.classes[class].total_sojourn += sojourn;
        if discipline != Discipline::Delay {
            self.classes[class].total_response += sojourn;
        }
    }

    pub(super) fn count_completions(&mut self, class: usize, completions: f64) {
        self.classes[class].completions += completions;
    }
}

impl NetworkSimulator {
    pub(super) fn report(&self, tally: &Tally<NetworkSums>) -> Report {
        let mut report = Report::simulated();
        let time = tally.occupancy.total();
        if time == 0.0 {
            return report;
        }
        let completions: f64 = tally.sums.classes.iter().map(|class| class.completions).sum();
        let mut totals = Totals { throughput: completions / time, in_system: 0.0, at_queues: 0.0 };
        for (index, (station, sums)) in self.stations.iter().zip(&tally.sums.stations).enumerate() {
            let name = |measure| item_name("station", index, measure);
            let mean_number = sums.job_time / time;
            report.set(&name(names::THROUGHPUT), sums.visits / time);
            report.set(&name(names::MEAN_NUMBER), mean_number);
            report.set_ratio(&name(names::MEAN_SOJOURN), sums.total_sojourn, sums.visits);
            totals.in_system += mean_number;
            if station.discipline != Discipline::Delay {
                report.set(&name(names::UTILIZATION), (sums.busy_time / (time * station.servers as f64)).min(1.0));
                totals.at_queues += mean_number;
            }
        }
        for (index, sums) in tally.sums.classes.iter().enumerate() {
            let name = |measure| item_name("class", index, measure);
            report.set(&name(names::THROUGHPUT), sums.completions / time);
            report.set_ratio(&name(names::MEAN_SOJOURN), sums.total_sojourn, sums.completions);
            report.set_ratio(&name(names::MEAN_RESPONSE), sums.total_response, sums.completions);
        }
        // A closed network's population is known exactly.
        if self.streams.is_empty() {
            totals.in_system = self.classes.iter().map(|class| class.population as f64).sum();
        }
        totals.report(&mut report);
        let station_names: Vec<&str> = self.stations.iter().map(|station| station.name.as_str()).collect();
        compare_stations(&mut report, &station_names, Detail::Full);
        if self.busiest_station.is_some() {
            report.set_distribution("at_bottleneck", tally.occupancy.shares());
        }
        report
    }
}
