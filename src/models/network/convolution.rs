//! Product-form networks, by Buzen's convolution of the stations' generating functions.
//!
//! A station with c servers has F(x) = Σ xⁿ / (n! up to c, and then c for each more), where x is the open work a plus
//! the closed classes' y. Mean value analysis finds the chance of an empty station as 1 less all the others, and loses
//! every digit at many servers. Here each station's numbers come from the network without it, and nothing is subtracted.

use super::lattice::{Lattice, Series};
use super::report::{Growth, Means};
use super::{Class, Network};
use crate::markov::Wide;
use crate::markov::vector::sum;
use crate::progress;
use crate::queue::{Cost, Detail, Report};

/// With open classes too, the busiest station's distribution costs the square of the population.
const MOST_MIXED_JOBS: usize = 3000;

/// One station as a factor of the normalizing constant.
struct Factor {
    station: usize,
    servers: usize,
    work: f64,
    /// Of each closed class.
    demands: Vec<f64>,
    /// The coefficients of F(a + y) in y, up to one more than all the jobs.
    taylor: Vec<Wide>,
}

/// The j-th derivative of F is a partial sum of exp(a), plus that of its geometric part t, where (c - x) t = c x^c / c!.
fn taylor(servers: usize, work: f64, last: usize) -> Vec<Wide> {
    let powers = (1..=servers + 1)
        .scan(Wide::ONE, |power, n| Some(std::mem::replace(power, *power * Wide::from(work / n as f64))));
    let powers: Vec<Wide> = powers.collect();
    let sums: Vec<Wide> =
        powers.iter().scan(Wide::ZERO, |sum, &power| Some(std::mem::replace(sum, *sum + power))).collect();
    let (mut geometric, mut over_factorial) = (Wide::ZERO, Wide::ONE);
    let coefficient = |order: usize| {
        over_factorial = over_factorial / order.max(1) as f64;
        let rest = servers.checked_sub(order);
        let [own, partial] =
            [&powers, &sums].map(|values| rest.map_or(Wide::ZERO, |rest| values[rest] * over_factorial));
        geometric = (geometric + own * Wide::from(servers as f64)) / (servers as f64 - work);
        geometric + partial
    };
    (0..=last).map(coefficient).collect()
}

impl Factor {
    fn new(model: &Network, station: usize, jobs: usize) -> Self {
        let (servers, work) = (model.stations[station].servers, model.open_work(station));
        let demands = model.closed().map(|class| class.demand(station)).collect();
        Self { station, servers, work, demands, taylor: taylor(servers, work, jobs + 1) }
    }

    /// The coefficients are geometric from the number of servers on.
    fn ratio(&self) -> f64 {
        1.0 / (self.servers as f64 - self.work)
    }

    /// Multiplies `series` by this factor, up to a constant.
    fn apply(&self, lattice: &Lattice, series: &mut Series) {
        if self.servers == 1 || sum(&self.demands) == 0.0 {
            return lattice.divide(series, &self.demands, self.ratio());
        }
        let (before, top) = (series.clone(), self.servers.min(self.taylor.len() - 1));
        lattice.divide(series, &self.demands, self.ratio());
        series.iter_mut().for_each(|own| *own = *own * self.taylor[top]);
        self.taylor[..top].iter().rev().for_each(|&weight| lattice.horner(series, &self.demands, weight, &before));
    }
}

struct Convolution<'a> {
    model: &'a Network,
    lattice: Lattice,
    /// The closed classes' places among all.
    closed: Vec<usize>,
    busiest: Option<usize>,
    means: Means,
    /// At the busiest station.
    distribution: Option<(Vec<f64>, f64)>,
}

impl Convolution<'_> {
    /// `per_demand` is a closed class's mean number over its demand, by its place among them. With none, an open one's.
    fn set_numbers(&mut self, station: usize, per_demand: impl Fn(Option<usize>) -> f64) {
        let open = per_demand(None);
        for (index, class) in self.model.classes.iter().enumerate() {
            let own = self.closed.binary_search(&index).map_or(open * class.rate(), |place| per_demand(Some(place)));
            self.means.numbers[(index, station)] = own * class.demand(station);
        }
    }

    /// From the series of all other stations.
    fn measure(&mut self, factor: &Factor, others: &Series) {
        let (lattice, last) = (&self.lattice, self.lattice.last());
        let mut ways = vec![Wide::ZERO; last + 1];
        ways[0] = Wide::ONE;
        lattice.divide(&mut ways, &factor.demands, 1.0);
        // The weight of each number of closed jobs here, with one job of the class `without` taken out of the network.
        let by_jobs = |without: Option<usize>| {
            let mut sums = vec![Wide::ZERO; factor.taylor.len() - 1];
            for point in (0..=last).filter(|point| without.is_none_or(|class| lattice.has(last - point, class))) {
                let (own, rest) = (
                    &mut sums[lattice.jobs[point] as usize],
                    last - point - without.map_or(0, |class| lattice.strides[class]),
                );
                *own = *own + ways[point] * others[rest];
            }
            sums
        };
        let all = by_jobs(None);
        let total: Wide = all.iter().zip(&factor.taylor).map(|(&weight, &own)| weight * own).sum();
        let slope = |sums: &[Wide]| {
            let term =
                |(jobs, &weight): (usize, &Wide)| weight * factor.taylor[jobs + 1] * Wide::from((jobs + 1) as f64);
            sums.iter().enumerate().map(term).sum::<Wide>().over(total)
        };
        let (open, closed): (f64, Vec<f64>) =
            (slope(&all), (0..self.closed.len()).map(|class| slope(&by_jobs(Some(class)))).collect());
        self.set_numbers(factor.station, |class| class.map_or(open, |class| closed[class]));
        if self.busiest == Some(factor.station) && (factor.work == 0.0 || all.len() <= MOST_MIXED_JOBS) {
            self.distribution = Some(distribution(factor, &all, total));
        }
    }

    /// Measures each of `factors`, given the series of all the rest, and returns the series of the whole network.
    fn leave_each_out(&mut self, factors: &[Factor], mut series: Series) -> Series {
        if let [only] = factors {
            self.measure(only, &series);
            only.apply(&self.lattice, &mut series);
        }
        if factors.len() < 2 {
            return series;
        }
        let (first, second) = factors.split_at(factors.len() / 2);
        let mut with_second = series.clone();
        second.iter().for_each(|factor| factor.apply(&self.lattice, &mut with_second));
        progress::stage(0.0, 0.5, || self.leave_each_out(first, with_second));
        progress::report(0.5);
        first.iter().for_each(|factor| factor.apply(&self.lattice, &mut series));
        progress::stage(0.5, 1.0, || self.leave_each_out(second, series))
    }
}

/// Of all jobs at a station, with the mass beyond, from the weights of its closed ones.
fn distribution(factor: &Factor, by_jobs: &[Wide], total: Wide) -> (Vec<f64>, f64) {
    let length = by_jobs.len() + if factor.work > 0.0 { 199 + 2 * factor.servers } else { 0 };
    let (mut chances, mut alone) = (vec![0.0; length], Wide::ONE);
    for (closed, &weight) in by_jobs.iter().enumerate() {
        alone = alone / closed.clamp(1, factor.servers) as f64;
        let mut term = weight * alone;
        for (present, chance) in
            chances.iter_mut().enumerate().skip(closed).take(if factor.work > 0.0 { length } else { 1 })
        {
            *chance += term.over(total);
            let next = present + 1;
            term = term
                * Wide::from(factor.work * next as f64 / ((next - closed) as f64 * next.min(factor.servers) as f64));
        }
    }
    let beyond = Some(1.0 - sum(&chances)).filter(|&beyond| beyond > 1e-12 && factor.work > 0.0).unwrap_or(0.0);
    (chances, beyond)
}

fn think_times(model: &Network) -> Vec<f64> {
    model.closed().map(|class| class.demands(model).1).collect()
}

/// How far the curves over the population go, where that takes a lattice of its own.
fn own_reach(model: &Network, detail: Detail) -> Option<usize> {
    Growth::new(model).filter(|_| detail == Detail::Full && model.closed().count() == 1).map(|growth| growth.reach())
}

pub fn cost(model: &Network, detail: Detail) -> Cost {
    let (classes, jobs) =
        (model.closed().count() as f64, model.closed().map(|class| class.population as f64).sum::<f64>());
    let points: f64 = model.closed().map(|class| class.population as f64 + 1.0).product();
    let reach = own_reach(model, detail).unwrap_or(0) as f64;
    let servers = || model.queues().map(|station| model.stations[station].servers as f64);
    let passes =
        |jobs: f64| servers().map(|servers| if servers > 1.0 { servers.min(jobs) + 2.0 } else { 0.0 }).sum::<f64>();
    let (queues, large) = (servers().count() as f64, servers().filter(|&servers| servers > 1.0).count() as f64 + 1.0);
    let per_point = 8.0 * (classes + 1.0);
    let largest = model.classes.iter().enumerate().max_by_key(|(_, class)| class.population).map_or(0, |own| own.0);
    Cost::of(format!("/classes/{largest}/population"))
        .holds("the normalizing constants", (points + reach) * (2.0 * large.log2() + 10.0))
        .holds("the stations' series", 2.0 * queues * (jobs + reach))
        .does("the stations' series", 30.0 * servers().map(|servers| servers + jobs + reach).sum::<f64>())
        .does(
            "convolving the stations",
            per_point * points * (2.0 * queues + 2.0 * large + passes(jobs) * (1.0 + large.log2())),
        )
        .does("the curves over the population", per_point * reach * (queues + passes(reach)))
        .or_else("leave the method out for Schweitzer's approximation")
}

pub fn solve(model: &Network, detail: Detail) -> Report {
    let closed: Vec<usize> = (0..model.classes.len()).filter(|&class| model.classes[class].population > 0).collect();
    let populations: Vec<usize> = model.closed().map(|class: &Class| class.population).collect();
    let (jobs, busiest) = (populations.iter().sum(), model.busiest());
    let factors = model.queues().map(|station| Factor::new(model, station, jobs));
    let (single, apart): (Vec<Factor>, Vec<Factor>) =
        factors.partition(|factor| factor.servers == 1 && Some(factor.station) != busiest);
    let lattice = Lattice::new(populations);
    let mut series = lattice.exponential(&think_times(model));
    single.iter().for_each(|factor| factor.apply(&lattice, &mut series));
    let busiest = busiest.filter(|_| detail == Detail::Full);
    let mut state = Convolution { model, lattice, closed, busiest, means: Means::new(model), distribution: None };
    let constants = progress::stage(0.2, 0.8, || state.leave_each_out(&apart, series));

    let (last, strides) = (state.lattice.last(), state.lattice.strides.clone());
    let without = |series: &Series, class: Option<usize>| {
        series[last - class.map_or(0, |class| strides[class])].over(constants[last])
    };
    for (place, &class) in state.closed.iter().enumerate() {
        state.means.throughputs[class] = without(&constants, Some(place));
    }
    // At one server F' is F², so its numbers come from the network with a second copy of it.
    for factor in &single {
        let mut doubled = constants.clone();
        factor.apply(&state.lattice, &mut doubled);
        state.set_numbers(factor.station, |class| factor.ratio() * without(&doubled, class));
    }
    let mut report = state.means.report(model, Report::exact(), detail);
    state.distribution.into_iter().for_each(|own| report.set_cut_distribution("at_bottleneck", own));
    if let Some(growth) = Growth::new(model).filter(|_| detail == Detail::Full) {
        let line = match own_reach(model, detail) {
            Some(reach) => {
                let lattice = Lattice::new(vec![reach]);
                let mut series = lattice.exponential(&think_times(model));
                model.queues().for_each(|station| Factor::new(model, station, reach).apply(&lattice, &mut series));
                series
            }
            None => constants[last + 1 - strides[1]..].to_vec(),
        };
        growth.add(&mut report, line.len() - 1, None, |population| line[population - 1].over(line[population]));
    }
    report
}
