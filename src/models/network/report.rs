//! From throughputs and mean numbers to a network's report.

use super::{Class, Network};
use crate::markov::Matrix;
use crate::markov::vector::sum;
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::{Detail, Report};

/// The most points of a curve over the population.
const POINTS: usize = 100;

pub struct Means {
    /// Of each class.
    pub throughputs: Vec<f64>,
    /// For each class (rows) and station.
    pub numbers: Matrix,
}

impl Means {
    /// The open classes' throughputs, and no jobs anywhere yet.
    pub fn new(model: &Network) -> Self {
        Self {
            throughputs: model.classes.iter().map(Class::rate).collect(),
            numbers: Matrix::zeros(model.classes.len(), model.stations.len()),
        }
    }

    fn flow(&self, model: &Network, per_job: impl Fn(&Class) -> f64) -> f64 {
        model.classes.iter().zip(&self.throughputs).map(|(class, throughput)| throughput * per_job(class)).sum()
    }

    pub fn utilization(&self, model: &Network, station: usize) -> f64 {
        self.flow(model, |class| class.demand(station)) / model.stations[station].servers as f64
    }

    /// Nobody waits at a delay station.
    pub fn fill_delays(&mut self, model: &Network) {
        for station in (0..model.stations.len()).filter(|&station| !model.queues().any(|own| own == station)) {
            for (index, class) in model.classes.iter().enumerate() {
                self.numbers[(index, station)] = self.throughputs[index] * class.demand(station);
            }
        }
    }

    pub fn report(mut self, model: &Network, mut report: Report, detail: Detail) -> Report {
        self.fill_delays(model);
        let (classes, mut queueing) = (0..model.classes.len(), 0.0);
        for station in 0..model.stations.len() {
            let (flow, number) = (
                self.flow(model, |class| class.routes.visits[station]),
                classes.clone().map(|class| self.numbers[(class, station)]).sum(),
            );
            let name = |what| item_name("station", station, what);
            report.set(&name(names::THROUGHPUT), flow);
            report.set(&name(names::MEAN_NUMBER), number);
            report.set_ratio(&name(names::MEAN_SOJOURN), number, flow);
        }
        for station in model.queues() {
            report.set(&item_name("station", station, names::UTILIZATION), self.utilization(model, station).min(1.0));
        }
        for (class, &throughput) in self.throughputs.iter().enumerate() {
            let (name, own) = (
                |what| item_name("class", class, what),
                model.queues().map(|station| self.numbers[(class, station)]).sum(),
            );
            report.set(&name(names::THROUGHPUT), throughput);
            report.set_ratio(&name(names::MEAN_SOJOURN), sum(self.numbers.row(class)), throughput);
            report.set_ratio(&name(names::MEAN_RESPONSE), own, throughput);
            queueing += own;
        }
        let names: Vec<&str> = model.stations.iter().map(|station| station.name.as_str()).collect();
        set_overall(&mut report, sum(&self.throughputs), sum(self.numbers.entries()), queueing);
        set_stations(&mut report, &names, detail);
        report
    }
}

pub fn set_overall(report: &mut Report, throughput: f64, present: f64, queueing: f64) {
    report.set(names::THROUGHPUT, throughput);
    report.set(names::MEAN_IN_SYSTEM, present);
    report.set_ratio(names::MEAN_SOJOURN, present, throughput);
    report.set_ratio(names::MEAN_RESPONSE, queueing, throughput);
}

/// Names the bottleneck, which is the first of any that tie, and lists the stations' measures for the charts.
pub fn set_stations(report: &mut Report, names: &[&str], detail: Detail) {
    let list = |what| -> Vec<f64> {
        (0..names.len()).map(|station| report.measure(&item_name("station", station, what)).unwrap_or(0.0)).collect()
    };
    let (utilizations, numbers) = (list(names::UTILIZATION), list(names::MEAN_NUMBER));
    let highest = utilizations.iter().copied().fold(0.0, f64::max);
    if let Some(station) = utilizations.iter().position(|&own| own >= highest * (1.0 - 1e-12)).filter(|_| highest > 0.0)
    {
        report.set(names::BOTTLENECK_UTILIZATION, highest);
        report.bottleneck = Some(names[station].into());
    }
    if detail == Detail::Full {
        let stations = (1..=names.len()).map(|station| station as f64).collect();
        let series = [("station", stations), ("station_utilization", utilizations), ("station_mean_number", numbers)];
        report.series.extend(series.map(|(name, values)| (name.into(), values)));
    }
}

/// The first closed class's throughput and response as its population grows, the others staying as they are.
pub struct Growth<'a> {
    class: &'a Class,
    queueing: f64,
    thinking: f64,
    /// The service that a cycle needs from each server of the class's slowest station, given the open load there.
    slowest: f64,
}

impl<'a> Growth<'a> {
    pub fn new(model: &'a Network) -> Option<Self> {
        let class = model.closed().next()?;
        let pace = |station: usize| {
            class.demand(station) / (model.stations[station].servers as f64 - model.open_work(station))
        };
        let (queueing, thinking) = class.demands(model);
        Some(Self { class, queueing, thinking, slowest: model.queues().map(pace).fold(0.0, f64::max) })
    }

    /// A population past the knee, if that is not far.
    pub fn reach(&self) -> usize {
        let (population, knee) = (self.class.population as f64, (self.queueing + self.thinking) / self.slowest);
        (3.0 * knee + 2.0).min(4.0 * population + 10.0).max(population) as usize
    }

    pub fn add(
        &self,
        report: &mut Report,
        reach: usize,
        most_points: Option<usize>,
        throughput: impl Fn(usize) -> f64,
    ) {
        let step = reach.div_ceil(most_points.unwrap_or(POINTS));
        let populations: Vec<usize> =
            (1..=reach).filter(|&n| n % step == 0 || [1, self.class.population, reach].contains(&n)).collect();
        let throughputs: Vec<f64> = populations.iter().map(|&population| throughput(population)).collect();
        let populations: Vec<f64> = populations.into_iter().map(|population| population as f64).collect();
        let least_cycle = |population: f64| (self.queueing + self.thinking).max(population * self.slowest);
        let responses = populations
            .iter()
            .zip(&throughputs)
            .map(|(population, own)| (population / own - self.thinking).max(self.queueing));
        let series = [
            ("response_by_population", responses.collect()),
            ("throughput_by_population", throughputs),
            ("throughput_by_population_bound", populations.iter().map(|&own| own / least_cycle(own)).collect()),
            (
                "response_by_population_bound",
                populations.iter().map(|&own| (own * self.slowest - self.thinking).max(self.queueing)).collect(),
            ),
            ("population", populations),
        ];
        report.series.extend(series.map(|(name, values): (&str, Vec<f64>)| (name.into(), values)));
    }
}
