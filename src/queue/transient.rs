//! The number in the system over time, from an empty start.

use super::{Accuracy, Cost};
use serde::Serialize;

/// The steps in time at which a transient is reported.
pub const FRAMES: usize = 100;

/// A solver for the transient distribution of a queue that starts empty.
pub trait FromEmpty {
    fn cost_until(&self, until: f64) -> Cost;

    /// The occupancy at up to `FRAMES + 1` times from 0 to `until`.
    fn follow(&self, until: f64) -> Transient;
}

#[derive(Debug, Clone, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Transient {
    pub accuracy: Accuracy,
    pub times: Vec<f64>,
    /// At each time, entry `i` is the probability of `i` in the system.
    pub distributions: Vec<Vec<f64>>,
    /// Empty for a chain whose states have names that are not numbers.
    pub means: Vec<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl Transient {
    /// Whether `slot` is one of the frames of a slotted model.
    pub fn shows(slot: usize, until: usize) -> bool {
        slot.is_multiple_of(until.div_ceil(FRAMES).max(1)) || slot == until
    }

    /// Adds a frame, without the trailing zeros of its distribution.
    pub fn push(&mut self, time: f64, mut distribution: Vec<f64>) {
        self.times.push(time);
        self.means.push(crate::markov::vector::mean(&distribution));
        let last_positive = distribution.iter().rposition(|&probability| probability > 0.0);
        distribution.truncate(last_positive.map_or(0, |last| last + 1));
        self.distributions.push(distribution);
    }
}
