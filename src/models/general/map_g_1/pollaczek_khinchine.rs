//! The waiting time of MAP/G/1/K, by the matrix form of the Pollaczek-Khinchine transform, inverted numerically.
//!
//! Let V(s) be the Laplace-Stieltjes transform, by arrival phase, of the work in the system while it has room. Let y be
//! the probability of an empty system by phase, and B(s) the transform of the service time. With no limit,
//!
//! V (s I + D0 + B D1) = s y,
//!
//! and the wait of an arrival has the transform V D1 1 / λ (Lucantoni, "New results on the single server queue with a
//! batch Markovian arrival process", Stochastic Models 7, 1991). For Poisson arrivals that is the classic formula.
//!
//! A capacity K adds (φ(s) D1 - e) B^(K-1) on the right. Here φ is the transform of the residual service time while
//! one place is free, and e is the rate of departures from a full system. That term is this project's own derivation,
//! from the same balance of work.

use super::MapG1;
use crate::markov::Matrix;
use crate::markov::laplace::{Inversion, Point};
use crate::markov::linear::solve_row;
use crate::markov::vector::{add_scaled, dot, sum};
use crate::models::general::embedded_chain::EmbeddedSolution;
use crate::models::general::engine::OutcomeProbabilities;
use crate::queue::{Cost, InvertedWait};
use crate::traffic::Map;
use crate::traffic::distribution::Events;

/// The recursion over steps runs forwards if it magnifies errors by at most exp of this.
const MOST_LOG_GROWTH: f64 = 7.0;
/// Otherwise it runs backwards, from this many times as many steps, so that its unknown start dies away.
const BACKWARD_REACH: f64 = 5.5;
/// Services are followed until the rate of those still going on is below this share of the arrival rate.
const NEGLIGIBLE_SERVICES: f64 = 1e-30;

/// The operations for one complex multiply-add, and for one value of the transform besides its arithmetic.
const COMPLEX_WORK: f64 = 8.0;
const POINT_OVERHEAD: f64 = 200.0;
/// The values of the transform that the curve and the percentiles take, as a multiple of the inversion's usual number.
const INVERSIONS: f64 = 3.0;

pub fn cost(engine: &MapG1) -> Cost {
    let service = &engine.model.service;
    let phases = engine.arrivals.phases() as f64;
    let steps = if engine.model.capacity.is_some() { engine.most_steps } else { 0.0 };
    let capacity_term = steps * (COMPLEX_WORK * BACKWARD_REACH + 4.0 * phases);
    let per_point = service.transform_work() + COMPLEX_WORK * phases.powi(3) + POINT_OVERHEAD + capacity_term;
    let stepping = steps * engine.capacity as f64 * (2.0 * phases * phases + 6.0 * phases);
    Cost::of("/capacity")
        .holds("the steps of a service with one place left", steps * (phases + 4.0 * BACKWARD_REACH))
        .does("following the services", service.events_work(BACKWARD_REACH * steps) + stepping)
        .does("inverting the wait's transform", INVERSIONS * Inversion::USUAL_POINTS * per_point)
}

/// The row x for which x (D0 + D1) = `right`, and whose sum weighted by the drift 1 - E[S] D1 1 is `drift`.
///
/// D0 + D1 is singular, so the second condition is added to it as a matrix of rank one.
fn series_coefficient(map: &Map, mean_service: f64, mut right: Vec<f64>, drift: f64) -> Vec<f64> {
    // `right` sums to 0 but for rounding.
    let rounding = sum(&right);
    add_scaled(&mut right, -rounding, &map.stationary);
    add_scaled(&mut right, drift / mean_service, &map.stationary);
    let d0 = map.d0_with_diagonal();
    let entry =
        |from, to| d0[(from, to)] + map.d1[(from, to)] + (1.0 / mean_service - map.rates[from]) * map.stationary[to];
    solve_row(entry, &right).unwrap_or_else(|| vec![f64::NAN; map.phases()])
}

/// The mean and the variance of an unlimited queue's wait, from V(s) = π + v1 s + v2 s² + ..., where π is the
/// stationary distribution of the phase. Either may be infinite. `empty` is y.
pub fn unlimited_moments(engine: &MapG1, empty: &[f64]) -> (f64, f64) {
    let map = engine.arrivals;
    let [first, second, third] = engine.model.service.moments;
    if second.is_infinite() {
        return (f64::INFINITY, f64::INFINITY);
    }
    let rate = map.rate();
    let pi_d1 = map.d1.vec_mat(&map.stationary);
    let right = (0..map.phases()).map(|to| empty[to] - map.stationary[to] + first * pi_d1[to]).collect();
    let v1 = series_coefficient(map, first, right, -second / 2.0 * rate);
    let mean = -dot(&v1, &map.rates) / rate;
    if third.is_infinite() {
        return (mean, f64::INFINITY);
    }
    let v1_d1 = map.d1.vec_mat(&v1);
    let right = (0..map.phases()).map(|to| first * v1_d1[to] - v1[to] - second / 2.0 * pi_d1[to]).collect();
    let v2 = series_coefficient(map, first, right, rate * (second / 2.0 * mean + third / 6.0));
    let square = 2.0 * dot(&v2, &map.rates) / rate;
    (mean, square - mean * mean)
}

/// What comes from following the services of a finite queue, one uniformized step at a time.
struct FiniteQueue {
    /// The distribution of the number of steps in a service.
    steps: Events,
    /// After each step, the rate of the services that have one place free, times D1.
    one_place_free: Vec<Vec<f64>>,
    /// e, by arrival phase.
    departures_from_full: Vec<f64>,
    /// The sum of the squared waits of those who are accepted in a unit of time.
    squared_waits: f64,
}

/// For each step of a service, the mean of the integral of the residual service time over that step.
fn residuals_by_step(steps: &Events, step_rate: f64) -> Vec<f64> {
    let mut residuals = vec![steps.excess / (step_rate * step_rate); steps.pmf.len()];
    for step in (1..residuals.len()).rev() {
        residuals[step - 1] = residuals[step] + steps.more_than[step] / (step_rate * step_rate);
    }
    residuals
}

impl FiniteQueue {
    fn new(engine: &MapG1, solved: &EmbeddedSolution) -> Self {
        let MapG1 { arrivals: map, step_rate, capacity, .. } = *engine;
        let service = &engine.model.service;
        let phases = map.phases();
        let last_step = (BACKWARD_REACH * engine.most_steps).min(service.most_events(step_rate));
        let steps = service.events(step_rate, last_step as usize);

        // The rate of services that reach the present step with room left, by the number waiting and by phase.
        let mut mass = solved.start_rates.entries()[phases..capacity * phases].to_vec();
        // The same integral as `residual`, of the square.
        let mut squared_residual = service.moments[1] / step_rate;
        let mut one_place_free = Vec::new();
        let mut squared_waits = 0.0;
        let residuals = residuals_by_step(&steps, step_rate);
        for (step, residual) in residuals.iter().enumerate().take(engine.most_steps as usize + 1) {
            if sum(&mass) < NEGLIGIBLE_SERVICES * map.rate() {
                break;
            }
            squared_residual -= 2.0 * residual / step_rate;
            let time_in_step = steps.more_than[step] / step_rate;
            for (waiting, by_phase) in mass.chunks_exact(phases).enumerate() {
                // The wait is the residual time plus the whole services of those who are waiting.
                let mean = waiting as f64 * service.mean();
                let variance = waiting as f64 * service.variance;
                let square = squared_residual + 2.0 * residual * mean + time_in_step * (variance + mean * mean);
                squared_waits += dot(by_phase, &map.rates) * square;
            }
            one_place_free.push(map.d1.vec_mat(&mass[mass.len() - phases..]));
            mass = engine.step(&mass, phases);
            mass.truncate((capacity - 1) * phases);
        }
        if !service.variance.is_finite() {
            squared_waits = f64::INFINITY;
        }

        // A service that starts with K - 1 follows a departure from a full system, unless it ends an idle period.
        let mut departures_from_full = solved.start_rates.row(capacity - 1).to_vec();
        if capacity == 2 {
            add_scaled(&mut departures_from_full, -1.0, &map.d1.vec_mat(solved.occupancy.joint.row(0)));
        }
        Self { steps, one_place_free, departures_from_full, squared_waits }
    }

    /// φ(s) D1 - e. The residual time during step j has a transform h(j) that obeys
    /// θ h(j - 1) = (θ - s) h(j) + γ(j), with θ h(-1) = B(s).
    fn capacity_term(&self, s: Point, service_transform: Point, step_rate: f64) -> Vec<Point> {
        let mut term: Vec<Point> = self.departures_from_full.iter().map(|rate| Point::from(-rate)).collect();
        let mut add_step = |step: usize, h: Point| {
            let Some(rates) = self.one_place_free.get(step) else { return };
            for (entry, rate) in term.iter_mut().zip(rates) {
                *entry += h * rate;
            }
        };
        let factor = 1.0 - s / step_rate;
        let gamma = &self.steps.pmf;
        let log_growth = -factor.norm().ln() * (self.one_place_free.len() as f64);
        if log_growth <= MOST_LOG_GROWTH {
            let inverse = factor.inv();
            let mut h = service_transform / step_rate;
            for (step, probability) in gamma.iter().enumerate().take(self.one_place_free.len()) {
                h = (h - probability / step_rate) * inverse;
                add_step(step, h);
            }
        } else {
            let mut h = Point::default();
            for step in (1..gamma.len()).rev() {
                h = h * factor + gamma[step] / step_rate;
                add_step(step - 1, h);
            }
        }
        term
    }

    /// The mean and the variance of the wait, if `throughput` is the rate of accepted arrivals.
    fn moments(&self, mean_in_queue: f64, throughput: f64) -> (f64, f64) {
        let mean = mean_in_queue / throughput;
        (mean, self.squared_waits / throughput - mean.powi(2))
    }
}

pub fn wait<'a>(
    engine: &'a MapG1,
    solved: &EmbeddedSolution,
    outcomes: OutcomeProbabilities,
    mean_in_queue: f64,
) -> InvertedWait<'a> {
    let map = engine.arrivals;
    let service = &engine.model.service;
    let empty = solved.occupancy.joint.row(0).to_vec();
    let throughput = map.rate() * outcomes.accepted();
    let finite = matches!(engine.model.capacity, Some(2..)).then(|| FiniteQueue::new(engine, solved));
    let moments = if let Some(finite) = &finite {
        finite.moments(mean_in_queue, throughput)
    } else if engine.model.capacity.is_some() {
        // With a capacity of 1, nobody waits.
        (0.0, 0.0)
    } else if engine.has_tail_ended(solved) {
        // These sums keep more digits than the series does.
        FiniteQueue::new(engine, solved).moments(mean_in_queue, throughput)
    } else {
        unlimited_moments(engine, &empty)
    };
    let tail_transform = service.tail_transform();
    let d0 = map.d0_with_diagonal();
    let generator = Matrix::from_fn(map.phases(), map.phases(), |from, to| d0[(from, to)] + map.d1[(from, to)]);
    let transform = move |s: Point| {
        // 1 - B(s) comes from the transform of the tail, so that it keeps its digits near s = 0.
        let one_minus_b = s * tail_transform.at(s);
        let mut right: Vec<Point> = empty.iter().map(|probability| s * probability).collect();
        if let Some(finite) = &finite {
            let b = 1.0 - one_minus_b;
            let whole_services = b.powu(engine.capacity as u32 - 1);
            for (entry, term) in right.iter_mut().zip(finite.capacity_term(s, b, engine.step_rate)) {
                *entry += term * whole_services;
            }
        }
        let entry = |from, to| s * f64::from(from == to) + generator[(from, to)] - one_minus_b * map.d1[(from, to)];
        let v = solve_row(entry, &right).unwrap_or_else(|| vec![Point::from(f64::NAN)]);
        v.iter().zip(&map.rates).map(|(work, rate)| work * rate).sum::<Point>() / throughput
    };
    let wait_probability = outcomes.delayed / outcomes.accepted();
    InvertedWait::new(transform, (wait_probability, Vec::new()), moments, service.mean())
}
