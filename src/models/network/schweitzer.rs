//! Schweitzer's approximate mean value analysis (MVA), also called the Bard-Schweitzer approximation.
//!
//! By the arrival theorem, a job of class r finds a station as it would be on average with one job of r fewer in the
//! network. Exact MVA recurs over all smaller populations to get that. Schweitzer instead takes it as the present mean
//! number Q less one job's part of its class's Q(r), which leaves a fixed point that is found by iteration:
//!
//! ```text
//! R(r) = D(r) (1 + Q - Q(r) / N(r))     the residence time at each station, for the demand D and the population N
//! X(r) = N(r) / (Z(r) + Σ R(r))         the throughput, for the think time Z
//! Q(r) = X(r) R(r)                      by Little's law
//! ```
//!
//! By Seidmann's approximation, c servers count as one that is c times as fast, followed by a delay for the rest of the
//! service. Open classes slow a station down by the servers that they keep busy.
//!
//! Sources: Schweitzer, "Approximate analysis of multiclass closed networks of queues", International Conference on
//! Stochastic Control and Optimization, 1979. Seidmann, Schweitzer and Shalev-Oren, "Computerized closed queueing
//! network models of flexible manufacturing systems", Large Scale Systems, 1987.

use super::Network;
use super::asymptotic_bounds::PopulationCurves;
use super::report::Means;
use crate::markov::Matrix;
use crate::markov::vector::{add_scaled, scale, sum};
use crate::queue::{Detail, Report, erlang};

/// The iteration ends when no station's Q changes by more than this share of 1 + Q.
const TOLERANCE: f64 = 1e-11;
/// The most iterations for the result, for a point of a curve, and for a guess at the busiest station.
const MOST_ITERATIONS: usize = 20_000;
const MOST_CURVE_ITERATIONS: usize = 500;
const MOST_ROUGH_ITERATIONS: usize = 100;
/// A curve over the population has few points, since each is a solve of its own.
const CURVE_POINTS: usize = 20;

/// The closed classes (rows) at the queueing stations (columns), with each station reduced to one server and a delay.
struct SingleServerNetwork {
    /// The index of each column among all stations.
    stations: Vec<usize>,
    /// N.
    populations: Vec<f64>,
    /// The servers that the open classes leave free.
    free_servers: Vec<f64>,
    /// D, the demand at the one fast server.
    fast_demands: Matrix,
    /// The delay that follows it.
    delay_demands: Matrix,
    /// Z, with those delays included.
    think_times: Vec<f64>,
}

struct FixedPoint {
    /// X(r).
    throughputs: Vec<f64>,
    /// Q(r) and Q at the fast servers.
    class_numbers: Matrix,
    total_numbers: Vec<f64>,
}

impl SingleServerNetwork {
    fn new(model: &Network, populations: Vec<f64>) -> Self {
        let stations: Vec<usize> = model.queueing_stations().collect();
        let classes: Vec<_> = model.closed_classes().collect();
        let closed_jobs = sum(&populations);
        // Where every job has a server nobody waits, so the station is all delay.
        let effective_servers = |&station: &usize| {
            let servers = model.stations[station].servers as f64;
            if closed_jobs <= servers && model.open_erlangs(station) == 0.0 { f64::INFINITY } else { servers }
        };
        let servers: Vec<f64> = stations.iter().map(effective_servers).collect();
        let free_servers: Vec<f64> =
            stations.iter().zip(&servers).map(|(&station, servers)| servers - model.open_erlangs(station)).collect();
        let demand = |row: usize, column: usize| classes[row].demand(stations[column]);
        let fast_demand = |row, column: usize| demand(row, column) / free_servers[column];
        let delay_demand = |row, column: usize| demand(row, column) * (1.0 - 1.0 / servers[column]);
        let fast_demands = Matrix::from_fn(classes.len(), stations.len(), fast_demand);
        let delay_demands = Matrix::from_fn(classes.len(), stations.len(), delay_demand);
        let think_times = classes
            .iter()
            .zip(delay_demands.row_sums())
            .map(|(class, delay)| class.think_time(model) + delay)
            .collect();
        Self { stations, populations, free_servers, fast_demands, delay_demands, think_times }
    }

    /// Iterates the three equations from an empty network.
    fn iterate(&self, most_iterations: usize) -> FixedPoint {
        let columns = self.stations.len();
        let mut throughputs = vec![0.0; self.populations.len()];
        let mut class_numbers = Matrix::zeros(self.populations.len(), columns);
        let mut total_numbers = vec![0.0; columns];
        for _ in 0..most_iterations {
            let previous_totals = std::mem::replace(&mut total_numbers, vec![0.0; columns]);
            for (class, &population) in self.populations.iter().enumerate() {
                // In place, the row goes from the old Q(r) to R(r), and from that to the new Q(r).
                let row = class_numbers.row_mut(class);
                for (column, entry) in row.iter_mut().enumerate() {
                    *entry = self.fast_demands[(class, column)] * (1.0 + previous_totals[column] - *entry / population);
                }
                throughputs[class] = population / (self.think_times[class] + sum(row));
                scale(row, throughputs[class]);
                add_scaled(&mut total_numbers, 1.0, row);
            }
            let changes = total_numbers.iter().zip(&previous_totals).map(|(new, old)| (new - old).abs() / (1.0 + new));
            if changes.fold(0.0, f64::max) < TOLERANCE {
                break;
            }
        }
        FixedPoint { throughputs, class_numbers, total_numbers }
    }
}

fn populations(model: &Network) -> Vec<f64> {
    model.closed_classes().map(|class| class.population as f64).collect()
}

fn means(model: &Network, most_iterations: usize) -> Means {
    let network = SingleServerNetwork::new(model, populations(model));
    let solution = network.iterate(most_iterations);
    let closed = model.closed_class_indices();
    let mut means = Means::new(model);
    for (&class, &throughput) in closed.iter().zip(&solution.throughputs) {
        means.throughputs[class] = throughput;
    }
    for (column, &station) in network.stations.iter().enumerate() {
        // In mean service times, an open job needs its service, the wait of M/M/c, and the wait behind the closed jobs.
        let open_wait = erlang::mean_wait(model.stations[station].servers, model.open_erlangs(station));
        let open_residence = 1.0 + open_wait + solution.total_numbers[column] / network.free_servers[column];
        for (index, class) in model.classes.iter().enumerate() {
            means.numbers[(index, station)] = match closed.binary_search(&index) {
                Ok(row) => {
                    let in_delay = solution.throughputs[row] * network.delay_demands[(row, column)];
                    solution.class_numbers[(row, column)] + in_delay
                }
                Err(_) => open_residence * class.arrival_rate() * class.demand(station),
            };
        }
    }
    means
}

/// The means after few iterations, which is enough to compare the stations.
pub fn rough_means(model: &Network) -> Means {
    means(model, MOST_ROUGH_ITERATIONS)
}

/// The throughput of the first closed class if it had this population.
fn throughput_with(model: &Network, population: usize) -> f64 {
    let mut populations = populations(model);
    populations[0] = population as f64;
    SingleServerNetwork::new(model, populations).iterate(MOST_CURVE_ITERATIONS).throughputs[0]
}

pub fn solve(model: &Network, detail: Detail) -> Report {
    let mut report = means(model, MOST_ITERATIONS).into_report(model, Report::approximate("schweitzer"), detail);
    if let Some(curves) = PopulationCurves::new(model).filter(|_| detail == Detail::Full) {
        let throughput = |population| throughput_with(model, population);
        curves.report(&mut report, curves.last_population(), CURVE_POINTS, throughput);
    }
    report
}
