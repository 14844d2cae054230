//! MAP/PH/c/K with batch arrivals, as a level-dependent quasi-birth-death (QBD) process.
//!
//! The level is the number in the system. The phase pairs the arrival phase with the number of servers in each service
//! phase ([`servers`]), so the levels grow in size up to c. [`level_reduction`] censors the levels out from the top,
//! and [`forward_pass`] then finds their probabilities from the bottom. Nothing is subtracted. For an unlimited queue
//! without batches this is the matrix-geometric solution (Neuts, Matrix-Geometric Solutions in Stochastic Models,
//! 1981).
//!
//! Batches would make the chain jump many levels. Here a batch instead enters one customer at a time and in no time,
//! with its *position* counting those who have entered. That needs a block for each position and not for each level
//! above, and only one for geometric batches. This device is the project's own.

mod forward_pass;
mod level_reduction;
mod servers;

use super::engine::{Engine, OutcomeProbabilities, Solution, SteadyState, wait_floor};
use super::service::Service;
use super::uniformized_wait::{UniformizedWait, WaitSize};
use super::{General, tail_decay};
use crate::markov::Matrix;
use crate::markov::vector::{flush, scale, sum};
use crate::queue::Cost;
use crate::traffic::{Map, PhaseType};
use forward_pass::Stationary;
use servers::{ServerBlocks, configuration_count};

/// Logarithmic reduction for G takes the work of this many levels, and the memory of this many.
const G_MATRIX_WORK: f64 = 36.0;
const G_MATRIX_MEMORY: f64 = 10.0;
/// An unlimited queue with batches holds only this many of its upper levels at once.
const ROLLING_LEVELS: f64 = 3.0;
/// The memory of the working copies, in levels.
const WORKING_LEVELS: f64 = 5.0;
/// The products of blocks that censoring one level takes without batches.
const PRODUCTS_PER_LEVEL: f64 = 1.4;
/// The operations to make a block: for each entry, and besides. The last is the same for a product with a vector.
const ENTRY_WORK: f64 = 6.0;
const BLOCK_WORK: f64 = 400.0;
const VECTOR_WORK: f64 = 300.0;
/// The numbers that a block, and a level's rates, take besides their entries.
const BLOCK_OVERHEAD: f64 = 12.0;
const LEVEL_OVERHEAD: f64 = 6.0;
/// A wait is followed for at least, and at most, this many mean residual times of the slowest service phase.
const FEWEST_SLOW_TIMES: f64 = 10.0;
const MOST_SLOW_TIMES: f64 = 700.0;

/// The probabilities that a batch goes on after the customer in one position, and that it ends.
#[derive(Clone, Copy)]
struct BatchPosition {
    continues: f64,
    ends: f64,
}

pub struct MapPhC<'a> {
    model: &'a General,
    arrivals: &'a Map,
    service: PhaseType,
    /// The last entry holds for all later positions too.
    positions: Vec<BatchPosition>,
    /// The number of levels over which the tail falls by 1e-17. So far from the top, all levels act alike.
    tail_length: usize,
}

impl<'a> MapPhC<'a> {
    pub fn new(model: &'a General, arrivals: &'a Map, service: PhaseType) -> Self {
        let positions: Vec<BatchPosition> =
            model.batch.going_on().into_iter().map(|(continues, ends)| BatchPosition { continues, ends }).collect();
        let geometric_length = tail_decay::truncation_length(
            arrivals,
            Some(&model.batch),
            &Service::PhaseType(service.clone()),
            model.servers,
            model.answer_within,
        );
        Self { model, arrivals, service, tail_length: positions.len() + geometric_length, positions }
    }

    /// The model's capacity, or where an unlimited queue is truncated.
    fn capacity(&self) -> usize {
        self.model.capacity.unwrap_or(self.model.horizon.max(self.model.servers) + self.tail_length)
    }

    fn waiting_room(&self) -> usize {
        self.capacity() - self.model.servers
    }

    fn next_position(&self, position: usize) -> usize {
        (position + 1).min(self.positions.len() - 1)
    }

    /// The number of the servers' states while all are busy.
    fn busy_configurations(&self) -> f64 {
        configuration_count(self.model.servers, self.service.phases())
    }

    /// `delayed` is as in [`Stationary`], on the scale of `outcomes`.
    fn wait(&self, mut delayed: Vec<f64>, outcomes: OutcomeProbabilities) -> UniformizedWait {
        let busy = ServerBlocks::new(&self.service, self.model.servers);
        scale(&mut delayed, 1.0 / outcomes.accepted());
        flush(&mut delayed);
        let served_at_once = outcomes.served_at_once / outcomes.accepted();
        UniformizedWait::new(&busy.phase_changes, &busy.restarts(), &delayed, served_at_once, wait_floor(self.model))
    }
}

impl Engine for MapPhC<'_> {
    fn cost(&self) -> Cost {
        let model = self.model;
        let phases = self.arrivals.phases() as f64;
        let positions = self.positions.len() as f64;
        let waiting_room = self.waiting_room() as f64;
        let size = phases * self.busy_configurations();
        // The levels up to c grow in size. The sum of a power of their sizes is this many times that of the largest.
        let lower_levels = |power: f64| 1.0 + model.servers as f64 / (power * (self.service.phases() - 1) as f64 + 1.0);
        let distinct_levels = waiting_room.min(self.tail_length as f64);
        let uses_g_matrix = model.capacity.is_none() && !model.has_batches();
        let upper_levels_worked = if uses_g_matrix { G_MATRIX_WORK } else { distinct_levels };
        let upper_levels_held = match model.capacity {
            Some(_) => distinct_levels,
            None if uses_g_matrix => G_MATRIX_MEMORY,
            None => ROLLING_LEVELS,
        };
        let levels_held = lower_levels(2.0) + upper_levels_held + WORKING_LEVELS;
        let products = PRODUCTS_PER_LEVEL + if model.has_batches() { positions } else { 0.0 };
        let per_level = products * size.powi(3) + (positions + 4.0) * (ENTRY_WORK * size * size + BLOCK_WORK);
        let forward_products = (waiting_room + lower_levels(2.0)) * (positions + 1.0);
        let field = if size * size > waiting_room {
            "/servers"
        } else if model.capacity.is_some() {
            "/capacity"
        } else {
            "/arrivals"
        };
        Cost::of(field)
            .holds("the blocks of each level", levels_held * (positions + 2.0) * (size * size + BLOCK_OVERHEAD))
            .holds("what arrivals find", (waiting_room + model.servers as f64) * (size / phases + LEVEL_OVERHEAD))
            .does("eliminating the levels", (lower_levels(3.0) + upper_levels_worked) * per_level)
            .does("climbing the levels", forward_products * (2.0 * size * size + VECTOR_WORK))
    }

    fn wait_cost(&self) -> Cost {
        let model = self.model;
        let service = &self.service;
        let servers = model.servers as f64;
        let waiting_room = self.waiting_room() as f64;
        let positive_entries = |block: &Matrix| block.entries().iter().filter(|&&rate| rate > 0.0).count();
        let transitions = (positive_entries(&service.moves) + positive_entries(&service.restarts())) as f64;
        let services_by_deadline = model.answer_within.unwrap_or(0.0) * servers / model.service.mean();
        let fastest = service.leaving().into_iter().fold(0.0, f64::max);
        let (residual_means, _) = service.remaining();
        // It does not count where nobody can wait.
        let slow_time = residual_means.into_iter().fold(0.0, f64::max) * waiting_room.min(1.0);
        let followed_time = (services_by_deadline * model.service.mean())
            .clamp(FEWEST_SLOW_TIMES * slow_time, MOST_SLOW_TIMES * slow_time);
        let size = WaitSize {
            phases: self.busy_configurations(),
            moves: transitions * (servers / service.phases() as f64).min(1.0),
            steps_per_service: if service.phases() == 1 { 1.0 } else { fastest * model.service.mean() },
            most_services: waiting_room,
            // The 99.9th percentile lies about a fifth of the way along the tail.
            followed_services: (self.tail_length as f64 / 4.0).max(services_by_deadline).min(waiting_room),
            slow_phase_steps: fastest * followed_time,
        };
        size.cost(model)
    }

    fn solve(&self) -> Solution<'_> {
        let levels = level_reduction::censor_all(self);
        let Stationary { in_system, served_at_once, delayed, lost } = forward_pass::run(self, &levels);
        let outcomes = OutcomeProbabilities { served_at_once, delayed: sum(&delayed), lost };
        Solution {
            steady: SteadyState::from_weights(self.model, in_system, outcomes),
            lateness: None,
            wait: Box::new(move || Box::new(self.wait(delayed, outcomes))),
        }
    }
}
