//! MAP/G/1/K for callers that have no scenario, such as those that fit a MAP to a trace.

use super::General;
use super::one_server::map_d_1;
use super::service::DeterministicService;
use crate::markov::vector::sum;
use crate::traffic::{Distribution, Map};

impl General {
    /// One server whose service time has this mean and scv.
    pub fn plain(arrivals: Map, (mean, scv): (f64, f64), capacity: usize) -> Self {
        Self::link(arrivals, Distribution::of_moments(mean, scv), capacity)
    }
}

/// The loss probability of MAP/D/1/K at `load`, unless that queue is too large to solve.
pub fn fixed_service_loss(arrivals: &Map, load: f64, capacity: usize) -> Option<f64> {
    let service = DeterministicService::constant(load / arrivals.rate());
    map_d_1::cost(arrivals, &service, capacity, 0.0).check().ok()?;
    let found = map_d_1::solve(arrivals, &service, capacity, 0.0).occupancy.found(arrivals);
    let loss = found[capacity] / sum(&found);
    loss.is_finite().then_some(loss)
}
