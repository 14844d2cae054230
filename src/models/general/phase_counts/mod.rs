//! MAP/PH/c/K with batches: a chain on the number in the system, the arrival phase and the servers in each phase.
//!
//! Levels are censored out from the top, as in `markov::levels`, but here they differ in size. A batch enters one
//! customer at a time and in no time, so it needs a block for each of its places and not one for each level above.
//! Nothing is subtracted.

mod levels;
mod servers;

use super::General;
use super::busy_wait::{BusySize, BusyWait};
use super::engine::{Engine, Steady, Waits};
use super::map_queue::{Service, unlimited};
use crate::markov::vector::{flush, scale, sum};
use crate::queue::Cost;
use crate::traffic::{Map, PhaseType};
use servers::Busy;

pub struct PhaseCounts<'a> {
    model: &'a General,
    arrivals: &'a Map,
    service: PhaseType,
    /// After each customer of a batch: the chance of another, and of none.
    going_on: Vec<(f64, f64)>,
    /// The levels over which the tail falls by 1e-17. So far from the top, all levels act alike.
    tail: usize,
}

impl<'a> PhaseCounts<'a> {
    pub fn new(model: &'a General, arrivals: &'a Map, service: PhaseType) -> Self {
        let (going_on, distribution) = (model.batch.going_on(), Service::Phased(service.clone()));
        let batch = |growth| model.batch.compounded(growth);
        let tail =
            going_on.len() + unlimited::tail(arrivals, &batch, &distribution, model.servers, model.answer_within);
        Self { model, arrivals, service, going_on, tail }
    }

    /// The highest level that is followed.
    fn places(&self) -> usize {
        self.model.capacity.unwrap_or(self.model.horizon.max(self.model.servers) + self.tail)
    }

    fn spreads(&self, present: usize) -> f64 {
        servers::count(present.min(self.model.servers), self.service.phases())
    }
}

impl Engine for PhaseCounts<'_> {
    fn cost(&self) -> Cost {
        let (model, phases, stages) = (self.model, self.arrivals.phases() as f64, self.going_on.len() as f64);
        let (queue, size) = ((self.places() - model.servers) as f64, phases * self.spreads(model.servers));
        // Each busy server adds to the size, so the sizes' powers sum to a share of the largest.
        let filling = |power: f64| 1.0 + model.servers as f64 / (power * (self.service.phases() - 1) as f64 + 1.0);
        let distinct = queue.min(self.tail as f64);
        let (worked, kept) = match model.capacity {
            None if !model.has_batches() => (36.0, 10.0),
            None => (distinct, 3.0),
            Some(_) => (distinct, distinct),
        };
        let per_level = (1.4 + if model.has_batches() { stages } else { 0.0 }) * size.powi(3)
            + (stages + 4.0) * (6.0 * size * size + 400.0);
        Cost::of(if size * size > queue {
            "/servers"
        } else if model.capacity.is_some() {
            "/capacity"
        } else {
            "/arrivals"
        })
        .holds("the blocks of each level", (filling(2.0) + kept + 5.0) * (stages + 2.0) * (size * size + 12.0))
        .holds("what arrivals find", (queue + model.servers as f64) * (size / phases + 6.0))
        .does("eliminating the levels", (filling(3.0) + worked) * per_level)
        .does("climbing the levels", (queue + filling(2.0)) * (stages + 1.0) * (2.0 * size * size + 300.0))
    }

    fn wait_cost(&self) -> Cost {
        let (model, distribution) = (self.model, &self.service);
        let longest = (self.places() - model.servers) as f64;
        let moves = distribution
            .moves
            .entries()
            .iter()
            .chain(distribution.restarts().entries())
            .filter(|&&rate| rate > 0.0)
            .count() as f64;
        let deadline = model.answer_within.unwrap_or(0.0) * model.servers as f64 / model.service.mean();
        let fastest = distribution.leaving().into_iter().fold(0.0, f64::max);
        let slowest = distribution.remaining().0.into_iter().fold(0.0, f64::max) * longest.min(1.0);
        BusySize {
            stuck: fastest * (deadline * model.service.mean()).clamp(10.0 * slowest, 700.0 * slowest),
            phases: self.spreads(model.servers),
            moves: moves * (model.servers as f64 / distribution.phases() as f64).min(1.0),
            steps_per_service: if distribution.phases() == 1 { 1.0 } else { fastest * model.service.mean() },
            longest,
            // The 99.9th percentile lies about a fifth of the way along the tail.
            followed: (self.tail as f64 / 4.0).max(deadline).min(longest),
        }
        .cost(model.wait_floor(), model.wait_questions())
    }

    fn solve(&self) -> (Steady, Waits<'_>) {
        let levels::Climb { time, at_once, mut queued, lost } = levels::solve(self);
        let (fates, accepted) = ([at_once, sum(&queued), lost], at_once + sum(&queued));
        let waits: Waits = Box::new(move || {
            let busy = Busy::new(&self.service, self.model.servers);
            scale(&mut queued, 1.0 / accepted);
            flush(&mut queued);
            let ending = busy.ending.times(&busy.starting);
            Box::new(BusyWait::new(&busy.moving, &ending, &queued, at_once / accepted, self.model.wait_floor()))
        });
        (Steady::new(time, self.model.servers, fates), waits)
    }
}
