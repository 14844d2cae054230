//! The objective of a fit: the losses that replay shows, and how far those of a process are from them.

use crate::markov::vector::SMALLEST;
use crate::models::fixed_service_loss;
use crate::study::replay::{ReplayQueue, replay};
use crate::traffic::Map;

const LOADS: [f64; 3] = [0.5, 0.7, 0.9];
const CAPACITIES: [usize; 7] = [2, 3, 6, 12, 25, 60, 120];
/// A loss from a single busy period says too little to aim at.
const FEWEST_EPISODES: usize = 2;
/// A log error counts as at most this, so that one hopeless target does not outweigh the others.
const LARGEST_LOG_ERROR: f64 = 5.0;

/// The replayed loss at one load and capacity, on one server with a constant service time.
pub struct Target {
    load: f64,
    capacity: usize,
    loss: f64,
    /// The rough standard error of the log of the replayed loss.
    pub standard_error: f64,
}

impl Target {
    /// The targets for which these interarrival times show enough losses.
    pub fn all(interarrivals: &[f64]) -> Vec<Self> {
        let mut targets = Vec::new();
        for load in LOADS {
            for capacity in CAPACITIES {
                let replayed = replay(interarrivals, &[], ReplayQueue { load, servers: 1, capacity }, |_| {});
                if replayed.episodes < FEWEST_EPISODES {
                    break;
                }
                let standard_error = (2.0 / replayed.episodes as f64).sqrt();
                targets.push(Self { load, capacity, loss: replayed.loss, standard_error });
            }
        }
        targets
    }

    /// The weight is near 1 for a precise target, and inversely proportional to the standard error for a noisy one.
    pub fn weight(&self) -> f64 {
        1.0 / (4.0 * self.standard_error).hypot(1.0)
    }

    /// The log of the ratio of the loss of `process` to the replayed loss.
    pub fn log_error(&self, process: &Map) -> f64 {
        let loss = fixed_service_loss(process, self.load, self.capacity).unwrap_or(0.0);
        (loss.max(SMALLEST) / self.loss).ln()
    }
}

/// The weighted mean of the absolute log errors, or 0 if there are no targets.
pub fn distance(process: &Map, targets: &[Target]) -> f64 {
    let weighted = |target: &Target| target.weight() * target.log_error(process).abs().min(LARGEST_LOG_ERROR);
    let total: f64 = targets.iter().map(weighted).sum();
    let total_weight: f64 = targets.iter().map(Target::weight).sum();
    total / total_weight.max(1e-9)
}
