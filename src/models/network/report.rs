//! Builds a network's report from its classes' throughputs and mean numbers, by the operational laws.
//!
//! The forced flow law gives a station's throughput, the utilization law its utilization, and Little's law every time.

use super::{Class, Discipline, Network, ROUNDING};
use crate::markov::Matrix;
use crate::markov::vector::sum;
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::{Detail, Report};

/// What every method of solution finds.
pub struct Means {
    /// The jobs or cycles that each class completes in a unit of time.
    pub throughputs: Vec<f64>,
    /// The mean number of each class (the row) at each station. A method need not fill in the delay stations.
    pub numbers: Matrix,
}

impl Means {
    /// The open classes' throughputs, which are their arrival rates, and no jobs anywhere yet.
    pub fn new(model: &Network) -> Self {
        Self {
            throughputs: model.classes.iter().map(Class::arrival_rate).collect(),
            numbers: Matrix::zeros(model.classes.len(), model.stations.len()),
        }
    }

    /// The sum over the classes of the throughput times an amount for each job or cycle.
    fn rate_of(&self, model: &Network, amount: impl Fn(&Class) -> f64) -> f64 {
        model.classes.iter().zip(&self.throughputs).map(|(class, throughput)| throughput * amount(class)).sum()
    }

    pub fn utilization(&self, model: &Network, station: usize) -> f64 {
        self.rate_of(model, |class| class.demand(station)) / model.stations[station].servers as f64
    }

    /// Nobody waits at a delay station, so its mean number is the throughput times the demand.
    fn fill_delay_stations(&mut self, model: &Network) {
        for station in model.stations_with(Discipline::Delay) {
            for (index, class) in model.classes.iter().enumerate() {
                self.numbers[(index, station)] = self.throughputs[index] * class.demand(station);
            }
        }
    }

    fn report_station(&self, report: &mut Report, model: &Network, station: usize) {
        let name = |measure| item_name("station", station, measure);
        let throughput = self.rate_of(model, |class| class.routes.visits[station]);
        let number = (0..model.classes.len()).map(|class| self.numbers[(class, station)]).sum();
        report.set(&name(names::THROUGHPUT), throughput);
        report.set(&name(names::MEAN_NUMBER), number);
        report.set_ratio(&name(names::MEAN_SOJOURN), number, throughput);
        if model.stations[station].discipline != Discipline::Delay {
            report.set(&name(names::UTILIZATION), self.utilization(model, station).min(1.0));
        }
    }

    /// Adds every measure to `report`, which so far holds only the method and its accuracy.
    pub fn into_report(mut self, model: &Network, mut report: Report, detail: Detail) -> Report {
        self.fill_delay_stations(model);
        for station in 0..model.stations.len() {
            self.report_station(&mut report, model, station);
        }
        let mut totals =
            Totals { throughput: sum(&self.throughputs), in_system: sum(self.numbers.entries()), at_queues: 0.0 };
        for (class, &throughput) in self.throughputs.iter().enumerate() {
            let name = |measure| item_name("class", class, measure);
            let at_queues: f64 = model.queueing_stations().map(|station| self.numbers[(class, station)]).sum();
            report.set(&name(names::THROUGHPUT), throughput);
            report.set_ratio(&name(names::MEAN_SOJOURN), sum(self.numbers.row(class)), throughput);
            report.set_ratio(&name(names::MEAN_RESPONSE), at_queues, throughput);
            totals.at_queues += at_queues;
        }
        totals.report(&mut report);
        let station_names: Vec<&str> = model.stations.iter().map(|station| station.name.as_str()).collect();
        compare_stations(&mut report, &station_names, detail);
        report
    }
}

/// The means over all classes and stations.
pub struct Totals {
    pub throughput: f64,
    pub in_system: f64,
    /// The mean number of jobs outside the delay stations.
    pub at_queues: f64,
}

impl Totals {
    pub fn report(&self, report: &mut Report) {
        report.set(names::THROUGHPUT, self.throughput);
        report.set(names::MEAN_IN_SYSTEM, self.in_system);
        report.set_ratio(names::MEAN_SOJOURN, self.in_system, self.throughput);
        report.set_ratio(names::MEAN_RESPONSE, self.at_queues, self.throughput);
    }
}

/// Names the bottleneck, which is the first of any that tie, and lists the stations' measures for the charts.
pub fn compare_stations(report: &mut Report, station_names: &[&str], detail: Detail) {
    let count = station_names.len();
    let by_station = |measure| -> Vec<f64> {
        (0..count).map(|station| report.measure(&item_name("station", station, measure)).unwrap_or(0.0)).collect()
    };
    let utilizations = by_station(names::UTILIZATION);
    let numbers = by_station(names::MEAN_NUMBER);
    let highest = utilizations.iter().copied().fold(0.0, f64::max);
    let is_highest = |&utilization: &f64| highest > 0.0 && utilization >= highest * (1.0 - ROUNDING);
    if let Some(bottleneck) = utilizations.iter().position(is_highest) {
        report.set(names::BOTTLENECK_UTILIZATION, highest);
        report.bottleneck = Some(station_names[bottleneck].into());
    }
    if detail == Detail::Full {
        report.series.insert("station".into(), (1..=count).map(|station| station as f64).collect());
        report.series.insert("station_utilization".into(), utilizations);
        report.series.insert("station_mean_number".into(), numbers);
    }
}
