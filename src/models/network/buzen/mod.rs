//! Buzen's convolution algorithm: the exact solution of a closed, open or mixed product-form network.
//!
//! The normalizing constant G(N) for the populations N is a coefficient of a product of power series, which has one
//! factor F for each station (see `factor` and `lattice`). With N - r for one job of class r fewer, and G' for the same
//! product with one station's F replaced by its derivative:
//!
//! ```text
//! throughput of the closed class r        G(N - r) / G(N)
//! its mean number at that station         D G'(N - r) / G(N), for its demand D there
//! the mean number of an open class        λ D G'(N) / G(N)
//! ```
//!
//! At one server F' = F², so G' is G with the station multiplied in again. Any other station needs the product of all
//! the rest. Dividing its factor out would subtract, and so would mean value analysis (MVA), which finds the
//! probability of an empty station as 1 less all others and loses every digit at many servers. Here those products come
//! from halving the list of stations, which takes each factor a logarithmic number of times and subtracts nothing.
//!
//! Sources: Buzen, "Computational algorithms for closed queueing networks with exponential servers", Communications of
//! the ACM, 1973. For several classes and mixed networks, Reiser and Kobayashi, "Queuing networks with multiple closed
//! chains: theory and computational algorithms", IBM Journal of Research and Development, 1975.

mod cost;
mod factor;
mod lattice;

pub use cost::cost;

use super::Network;
use super::asymptotic_bounds::PopulationCurves;
use super::report::Means;
use crate::markov::Wide;
use crate::progress;
use crate::queue::{Detail, Report};
use factor::{Factor, Marginal};
use lattice::{Lattice, Series};

/// With open classes too, a station's distribution costs the square of the population. Past this it is left out.
const MOST_MIXED_JOBS: usize = 3000;
/// The most points of a curve over the population.
const CURVE_POINTS: usize = 100;

/// A series at the whole population, and with one job of each closed class taken out, each over G(N).
struct Ratios {
    at_full: f64,
    without_job: Vec<f64>,
}

impl Ratios {
    /// `factor` times the ratios of `series`, where `constant` is G(N).
    fn of(lattice: &Lattice, series: &[Wide], constant: Wide, factor: f64) -> Self {
        let at = |point: usize| factor * series[point].over(constant);
        let full = lattice.full();
        Self { at_full: at(full), without_job: lattice.strides.iter().map(|stride| at(full - stride)).collect() }
    }
}

/// The weight of having each number of closed jobs at one station, apart from that station's Taylor coefficient.
///
/// `y_powers` is the station's 1 + y + y² + ..., and `others` is the product of all other factors. If `without_job`
/// names a closed class, the network has one of its jobs fewer.
fn weights_by_jobs(lattice: &Lattice, y_powers: &[Wide], others: &[Wide], without_job: Option<usize>) -> Vec<Wide> {
    let full = lattice.full();
    let removed = without_job.map_or(0, |class| lattice.strides[class]);
    let mut weights = vec![Wide::ZERO; lattice.total_jobs[full] as usize + 1];
    for (here, &ways) in y_powers.iter().enumerate() {
        let elsewhere = full - here;
        if without_job.is_none_or(|class| lattice.has_job(elsewhere, class)) {
            let weight = &mut weights[lattice.total_jobs[here] as usize];
            *weight = *weight + ways * others[elsewhere - removed];
        }
    }
    weights
}

struct Convolution<'a> {
    model: &'a Network,
    lattice: &'a Lattice,
    /// The index of each closed class among all classes.
    closed: Vec<usize>,
    means: Means,
    /// The station whose distribution is wanted, and that distribution once it is found.
    marginal_station: Option<usize>,
    marginal: Option<Marginal>,
}

impl Convolution<'_> {
    /// Sets each class's mean number at a station from the ratios of its G'.
    fn set_mean_numbers(&mut self, station: usize, derivative: &Ratios) {
        for (index, class) in self.model.classes.iter().enumerate() {
            let per_demand = match self.closed.binary_search(&index) {
                Ok(closed_index) => derivative.without_job[closed_index],
                Err(_) => derivative.at_full * class.arrival_rate(),
            };
            self.means.numbers[(index, station)] = per_demand * class.demand(station);
        }
    }

    /// Finds one station's measures, given the product of all other factors.
    fn measure_station(&mut self, factor: &Factor, others: &[Wide]) {
        let lattice = self.lattice;
        let mut y_powers = vec![Wide::ZERO; lattice.full() + 1];
        y_powers[0] = Wide::ONE;
        lattice.divide(&mut y_powers, &factor.demands, 1.0);

        let weights = weights_by_jobs(lattice, &y_powers, others, None);
        let constant: Wide = weights.iter().zip(&factor.taylor).map(|(&weight, &taylor)| weight * taylor).sum();
        // Coefficient k of F' is k + 1 times coefficient k + 1 of F.
        let derivative_ratio = |weights: &[Wide]| {
            let term = |(k, &weight): (usize, &Wide)| weight * factor.taylor[k + 1] * Wide::from((k + 1) as f64);
            weights.iter().enumerate().map(term).sum::<Wide>().over(constant)
        };
        let without_job = |class: usize| derivative_ratio(&weights_by_jobs(lattice, &y_powers, others, Some(class)));
        let derivative = Ratios {
            at_full: derivative_ratio(&weights),
            without_job: (0..self.closed.len()).map(without_job).collect(),
        };
        self.set_mean_numbers(factor.station, &derivative);

        let is_affordable = factor.open_erlangs == 0.0 || weights.len() <= MOST_MIXED_JOBS;
        if self.marginal_station == Some(factor.station) && is_affordable {
            self.marginal = Some(factor.marginal(&weights, constant));
        }
    }

    /// Measures each of `factors`, given the `product` of all the rest, and returns the product of the whole network.
    fn leave_each_out(&mut self, factors: &[Factor], mut product: Series) -> Series {
        match factors {
            [] => product,
            [only] => {
                self.measure_station(only, &product);
                only.multiply(self.lattice, &mut product);
                product
            }
            _ => {
                let (first_half, second_half) = factors.split_at(factors.len() / 2);
                let with_second_half = multiply_all(self.lattice, product.clone(), second_half);
                progress::stage(0.0, 0.5, || self.leave_each_out(first_half, with_second_half));
                progress::report(0.5);
                let with_first_half = multiply_all(self.lattice, product, first_half);
                progress::stage(0.5, 1.0, || self.leave_each_out(second_half, with_first_half))
            }
        }
    }
}

fn multiply_all(lattice: &Lattice, mut product: Series, factors: &[Factor]) -> Series {
    for factor in factors {
        factor.multiply(lattice, &mut product);
    }
    product
}

/// The factor of all delay stations together.
fn delay_factor(model: &Network, lattice: &Lattice) -> Series {
    let think_times: Vec<f64> = model.closed_classes().map(|class| class.think_time(model)).collect();
    lattice.exponential(&think_times)
}

/// With just one closed class, the curves over the population go on past it to this, by a convolution of their own.
fn separate_curve_population(model: &Network, detail: Detail) -> Option<usize> {
    if detail != Detail::Full || model.closed_classes().count() != 1 {
        return None;
    }
    PopulationCurves::new(model).map(|curves| curves.last_population())
}

/// G(0) to G(`population`) for a network with one closed class.
fn single_class_constants(model: &Network, population: usize) -> Series {
    let lattice = Lattice::new(vec![population]);
    let mut constants = delay_factor(model, &lattice);
    for station in model.queueing_stations() {
        Factor::new(model, station, population).multiply(&lattice, &mut constants);
    }
    constants
}

fn report_population_curves(report: &mut Report, model: &Network, lattice: &Lattice, constants: &[Wide]) {
    let Some(curves) = PopulationCurves::new(model) else { return };
    let by_population = match separate_curve_population(model, Detail::Full) {
        Some(population) => single_class_constants(model, population),
        // The lattice ends with the points at which only the first class is short of its population.
        None => constants[constants.len() - lattice.strides[1]..].to_vec(),
    };
    let throughput = |population: usize| by_population[population - 1].over(by_population[population]);
    curves.report(report, by_population.len() - 1, CURVE_POINTS, throughput);
}

pub fn solve(model: &Network, detail: Detail) -> Report {
    let populations: Vec<usize> = model.closed_classes().map(|class| class.population).collect();
    let closed_jobs = populations.iter().sum();
    let lattice = Lattice::new(populations);
    let busiest = model.busiest_station();
    let factors = model.queueing_stations().map(|station| Factor::new(model, station, closed_jobs));
    // The busiest station is left out even if it has one server, because its distribution needs the other factors.
    let (single_servers, left_out): (Vec<Factor>, Vec<Factor>) =
        factors.partition(|factor| factor.servers == 1 && Some(factor.station) != busiest);
    let mut convolution = Convolution {
        model,
        lattice: &lattice,
        closed: model.closed_class_indices(),
        means: Means::new(model),
        marginal_station: busiest.filter(|_| detail == Detail::Full),
        marginal: None,
    };

    let product = multiply_all(&lattice, delay_factor(model, &lattice), &single_servers);
    let constants = progress::stage(0.2, 0.8, || convolution.leave_each_out(&left_out, product));
    let constant = constants[lattice.full()];
    let throughputs = Ratios::of(&lattice, &constants, constant, 1.0).without_job;
    for (&class, throughput) in convolution.closed.iter().zip(throughputs) {
        convolution.means.throughputs[class] = throughput;
    }
    for factor in &single_servers {
        let mut derivative = constants.clone();
        factor.multiply(&lattice, &mut derivative);
        // At one server, the constant that `multiply` leaves out is the geometric ratio.
        let ratios = Ratios::of(&lattice, &derivative, constant, factor.geometric_ratio());
        convolution.set_mean_numbers(factor.station, &ratios);
    }

    let mut report = convolution.means.into_report(model, Report::exact(), detail);
    if let Some(Marginal { pmf, beyond }) = convolution.marginal {
        report.set_cut_distribution("at_bottleneck", (pmf, beyond));
    }
    if detail == Detail::Full {
        report_population_curves(&mut report, model, &lattice, &constants);
    }
    report
}
