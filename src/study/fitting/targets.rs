//! The losses that replay shows, and how far a process is from them.

use crate::models::fixed_service_loss;
use crate::study::replay::{Queueing, replay};
use crate::traffic::Map;

const LOADS: [f64; 3] = [0.5, 0.7, 0.9];
const CAPACITIES: [usize; 7] = [2, 3, 6, 12, 25, 60, 120];

pub struct Target {
    load: f64,
    capacity: usize,
    loss: f64,
    /// The rough standard error of the log of the replayed loss.
    pub noise: f64,
}

impl Target {
    /// Those that `gaps` can judge at one server with fixed service.
    pub fn all(gaps: &[f64]) -> Vec<Self> {
        let at = |load: f64, capacity: usize| {
            let replayed = replay(gaps, &[], Queueing { load, servers: 1, capacity }, |_| {});
            let noise = (2.0 / replayed.episodes as f64).sqrt();
            (replayed.episodes >= 2).then_some(Self { load, capacity, loss: replayed.loss, noise })
        };
        LOADS
            .into_iter()
            .flat_map(|load| CAPACITIES.into_iter().map_while(move |capacity| at(load, capacity)))
            .collect()
    }

    pub fn weight(&self) -> f64 {
        1.0 / (4.0 * self.noise).hypot(1.0)
    }

    /// The log of the loss of `process` over that of replay.
    pub fn miss(&self, process: &Map) -> f64 {
        (fixed_service_loss(process, self.load, self.capacity).unwrap_or(0.0).max(1e-300) / self.loss).ln()
    }
}

/// The weighted mean size of the misses. One that is hopeless counts no more than one that is bad.
pub fn distance(process: &Map, targets: &[Target]) -> f64 {
    let total: f64 = targets.iter().map(|target| target.weight() * target.miss(process).abs().min(5.0)).sum();
    total / targets.iter().map(Target::weight).sum::<f64>().max(1e-9)
}
