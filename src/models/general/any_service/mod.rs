//! MAP/G/1/K for any distribution of service, by the chain at departures.
//!
//! The arrivals are uniformized, so the distribution enters only through the number of steps in one service. An unlimited queue
//! may have a heavy tail, and so is not cut: its jumps past the listed part come back through the matrix G, and its
//! means come from the transform of the wait.

mod wait;

use super::General;
use super::engine::{Engine, Steady, Waits};
use super::map_queue::departures::{self, ServiceKind, Solved};
use crate::markov::vector::{add_scaled, flush, scale, sum};
use crate::markov::{Inverse, Matrix};
use crate::progress;
use crate::queue::Cost;
use crate::traffic::Map;
use crate::traffic::distribution::Events;

const MOST_ITERATIONS: usize = 5000;

pub struct AnyDistribution<'a> {
    model: &'a General,
    arrivals: &'a Map,
    /// Uniformized steps in a unit of time, and the chances in one step without an arrival and with one.
    rate: f64,
    staying: Matrix,
    d1: Matrix,
    places: usize,
    /// Steps in one service that are worth following. After more, the queue is full and the phase is mixed.
    steps: f64,
}

/// The longest mean time to reach the phase that sends the most.
fn mixing_time(map: &Map) -> f64 {
    let share = |phase: usize| map.stationary[phase] * map.rates[phase];
    let busiest = (0..map.phases()).max_by(|&a, &b| share(a).total_cmp(&share(b))).unwrap_or(0);
    let others: Vec<usize> = (0..map.phases()).filter(|&phase| phase != busiest).collect();
    let moves = Matrix::from_fn(map.phases(), map.phases(), |from, to| map.d0[(from, to)] + map.d1[(from, to)]);
    let exit: Vec<f64> = others.iter().map(|&phase| moves[(phase, busiest)]).collect();
    Inverse::new(&moves.restricted(&others), &exit).mat_vec(&vec![1.0; others.len()]).into_iter().fold(0.0, f64::max)
}

impl<'a> AnyDistribution<'a> {
    pub fn new(model: &'a General, arrivals: &'a Map) -> Self {
        let (phases, leaving) = (arrivals.phases(), arrivals.leaving());
        // Some chance of staying put keeps the phases from cycling for ever.
        let rate = arrivals.fastest() * if phases == 1 { 1.0 } else { 1.1 };
        let staying = |from, to| if from == to { rate - leaving[from] } else { arrivals.d0[(from, to)] } / rate;
        let d1 = Matrix::from_fn(phases, phases, |from, to| arrivals.d1[(from, to)] / rate);
        let places = model.capacity.unwrap_or(model.horizon + 60);
        let filling = 2.0 * (places as f64 + 100.0) / arrivals.rate() + 100.0 * mixing_time(arrivals);
        let steps = model.service.most_events(rate).min(rate * filling);
        Self { model, arrivals, rate, staying: Matrix::from_fn(phases, phases, staying), d1, places, steps }
    }

    /// G, the phase in which a service and all that it brings are done, with the error that the iteration has left.
    fn descent(&self, events: &Events) -> (Matrix, f64) {
        let phases = self.arrivals.phases();
        let (mut descent, mut change) = (Matrix::from_fn(phases, phases, |_, to| self.arrivals.stationary[to]), 0.0);
        for _ in 0..if phases > 1 { MOST_ITERATIONS } else { 0 } {
            let (step, mut power) = (self.step_through(&descent), Matrix::identity(phases));
            let mut next = Matrix::zeros(phases, phases);
            for (&chance, &more) in events.chances.iter().zip(&events.more_than) {
                add_scaled(next.entries_mut(), chance, power.entries());
                power = power.times(&step);
                if more < 1e-20 {
                    break;
                }
            }
            add_scaled(next.entries_mut(), events.more_than[events.more_than.len() - 1], power.entries());
            next.normalize_rows();
            change = next.entries().iter().zip(descent.entries()).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            descent = next;
            if change < 2e-15 {
                break;
            }
        }
        (descent, change * MOST_ITERATIONS as f64)
    }

    /// One step in which an arrival goes on through `descent`.
    fn step_through(&self, descent: &Matrix) -> Matrix {
        let mut step = self.staying.clone();
        descent.add_vec_mat(step.entries_mut(), self.d1.entries());
        step
    }

    /// One step of `mass`, which has `width` numbers for each count of arrivals. It grows by one count.
    fn step(&self, mass: &[f64], width: usize) -> Vec<f64> {
        let mut next = vec![0.0; mass.len() + width];
        self.staying.add_vec_mat(&mut next[..mass.len()], mass);
        self.d1.add_vec_mat(&mut next[width..], mass);
        flush(&mut next);
        next
    }

    fn service_kind(&self, events: &Events, descent: &Matrix) -> ServiceKind {
        let (phases, beyond_cap) = (self.arrivals.phases(), self.step_through(descent));
        let (size, cap, last) = (phases * phases, self.places.min(events.chances.len()), events.chances.len() - 1);
        let [mut ends, mut dwell] = [(); 2].map(|()| vec![0.0; (cap + 1) * size]);
        // The blocks from the count `first` up to below the cap, and the block at the cap.
        let (mut first, mut mass, mut capped) =
            (0, Matrix::identity(phases).entries().to_vec(), Matrix::zeros(phases, phases));
        for step in 0..=last {
            progress::tick(step, last);
            let later = if step == last { [events.more_than[last], events.excess] } else { [0.0; 2] };
            let weights = [events.chances[step] + later[0], (events.more_than[step] + later[1]) / self.rate];
            for (sums, weight) in [&mut ends, &mut dwell].into_iter().zip(weights) {
                add_scaled(&mut sums[first * size..], weight, &mass);
                add_scaled(&mut sums[cap * size..], weight, capped.entries());
            }
            (mass, capped) = (self.step(&mass, size), capped.times(&beyond_cap));
            add_scaled(capped.entries_mut(), 1.0, &mass.split_off(mass.len().min((cap - first) * size)));
            let passed = mass.chunks_exact(size).take_while(|block| sum(block) == 0.0).count();
            mass.drain(..passed * size);
            first += passed;
        }
        let matrices = |sums: Vec<f64>| {
            let used = sums.chunks_exact(size).rposition(|block| sum(block) > 1e-300).unwrap_or(0) + 1;
            let block = |block: &[f64]| Matrix::from_fn(phases, phases, |from, to| block[from * phases + to]);
            sums.chunks_exact(size).take(used).map(block).collect()
        };
        ServiceKind { ends: matrices(ends), dwell: matrices(dwell), starts: 1..self.places.max(2) }
    }

    fn unlimited(&self, solved: &mut Solved, error: f64) -> Steady {
        let (model, time) = (self.model, &mut solved.occupancy.time);
        let (load, empty) = (model.load(), sum(time.row(0)));
        scale(time.entries_mut(), (1.0 - load) / empty);
        let mut in_system = time.row_sums();
        in_system.pop();
        let found = time.mat_vec(&self.arrivals.rates);
        let (at_once, listed) = (found[0] / model.rate(), sum(&found[1..self.places]) / model.rate());
        // What is not listed is known only by subtraction, so rounding must not pass for a tail.
        let unlisted = |listed: f64| Some(1.0 - listed).filter(|rest| *rest > 1e-13).unwrap_or(0.0);
        let (beyond, fates) = (unlisted(sum(&in_system)), [at_once, listed + unlisted(at_once + listed), 0.0]);
        if self.has_faded(solved) {
            return Steady { error, ..Steady::new(in_system, 1, [at_once, listed, 0.0]) };
        }
        let wait = wait::unlimited_moments(self, solved.occupancy.time.row(0)).0.max(0.0);
        // The moments subtract between phases, which costs digits where a wait is far shorter than a phase.
        let rounding = 1e-16 * mixing_time(self.arrivals) / wait.max(1e-300);
        Steady {
            in_system,
            beyond,
            in_queue: model.rate() * wait,
            busy: load,
            fates,
            error: error.max(rounding).min(1.0),
        }
    }

    /// Whether an unlimited queue's tail ends within the listed part, whose sums then give its moments.
    fn has_faded(&self, solved: &Solved) -> bool {
        let at = |present: usize| sum(solved.occupancy.time.row(present));
        let spread = self.model.service.range(45.0).1 * self.arrivals.peak_rate();
        at(self.places - 1) <= 1e-22 * at(2) && spread < self.places as f64
    }
}

impl Engine for AnyDistribution<'_> {
    fn cost(&self) -> Cost {
        let (phases, places) = (self.arrivals.phases() as f64, self.places as f64);
        let (band, product) = (places.min(self.steps), Cost::block_product(self.arrivals.phases()));
        let iterations = if phases > 1.0 && self.model.capacity.is_none() { 200.0 } else { 0.0 };
        let field = if self.steps > 100.0 * places {
            "/arrivals"
        } else if self.model.capacity.is_some() {
            "/capacity"
        } else {
            "/horizon"
        };
        Cost::of(field)
            .holds("the factors of each level", places * phases * (2.0 * phases + 10.0))
            .holds("the blocks by number of arrivals", 14.0 * band * (phases * phases + 6.0) + 12.0 * self.steps)
            .does("the steps in one service", self.model.service.events_work(self.steps))
            .does(
                "counting the arrivals in a service",
                self.steps * if phases > 1.0 { 2.0 * band * product } else { 300.0 },
            )
            .does("iterating for G", iterations * self.steps * (product + 60.0))
            .does("eliminating the levels", places * band * (product + 3.0 * phases * phases + 30.0))
    }

    fn wait_cost(&self) -> Cost {
        wait::cost(self)
    }

    fn solve(&self) -> (Steady, Waits<'_>) {
        let events = self.model.service.events(self.rate, self.steps as usize);
        let unlimited = self.model.capacity.is_none().then(|| self.descent(&events));
        let (descent, same) = (unlimited.as_ref().map(|found| &found.0), Matrix::identity(self.arrivals.phases()));
        let kind = progress::stage(0.0, 0.5, || self.service_kind(&events, descent.unwrap_or(&same)));
        let mut solved =
            progress::stage(0.5, 1.0, || departures::solve(self.arrivals, vec![kind], self.places, descent, 0.0));
        let steady = match unlimited {
            Some((_, error)) => self.unlimited(&mut solved, error),
            None => Steady::new(
                solved.occupancy.time.row_sums(),
                1,
                Steady::fates_of(&solved.occupancy.found(self.arrivals), 1),
            ),
        };
        let (fates, in_queue) = (steady.fates, steady.in_queue);
        (steady, Box::new(move || Box::new(wait::distribution(self, &solved, fates, in_queue))))
    }
}
