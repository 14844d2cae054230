//! A thumbnail of a distribution's density or probabilities, which the form shows beside its fields.

use super::{ABSOLUTE_DEPTH, Distribution};
use serde::Serialize;

const POINTS: usize = 80;
/// A density that takes more operations to set up would hold up the form.
const MOST_SETUP_OPERATIONS: f64 = 1e7;
/// The axis runs to at most this many times the longest time.
const AXIS_MARGIN: f64 = 1.25;
/// A density is shown up to this many standard deviations past its mean, within the two limits below.
const DEVIATIONS_SHOWN: f64 = 3.5;
const FEWEST_MEANS_SHOWN: f64 = 0.5;
const MOST_MEANS_SHOWN: f64 = 3.0;

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Picture {
    /// The time at the right edge. The left one is 0.
    end: f64,
    /// The density at the midpoints of equal intervals, scaled to at most 1. Empty for a discrete distribution.
    heights: Vec<f64>,
    /// The times of a discrete distribution, each with its probability scaled to at most 1.
    spikes: Vec<(f64, f64)>,
    mean: f64,
    /// The standard deviation, or `None` if it is infinite.
    deviation: Option<f64>,
}

impl Distribution {
    /// `None` for a phase-type distribution so large that its picture would hold up the form.
    pub fn picture(&self) -> Option<Picture> {
        let mean = self.mean();
        let deviation = self.variance.sqrt();
        let (_, setup) = self.density_work();
        if setup > MOST_SETUP_OPERATIONS {
            return None;
        }
        let (_, longest) = self.range(ABSOLUTE_DEPTH);
        let mut end = AXIS_MARGIN * longest;
        let mut densities = Vec::new();
        if self.atoms().is_empty() {
            let past_mean = (DEVIATIONS_SHOWN * deviation).clamp(FEWEST_MEANS_SHOWN * mean, MOST_MEANS_SHOWN * mean);
            end = end.min(mean + past_mean);
            let spread = self.spread(ABSOLUTE_DEPTH);
            densities.extend((0..POINTS).map(|point| spread.density(end * (point as f64 + 0.5) / POINTS as f64)));
        }
        let probabilities = self.atoms().iter().map(|&(_, probability)| probability);
        let highest = densities.iter().copied().chain(probabilities).fold(0.0, f64::max);
        let spikes = if highest > 0.0 {
            self.atoms().iter().take(POINTS).map(|&(time, probability)| (time, probability / highest)).collect()
        } else {
            // The density is so narrow that it falls between the points, so it is drawn as one spike.
            vec![(mean, 1.0)]
        };
        let heights = densities.iter().map(|density| density / highest.max(f64::MIN_POSITIVE)).collect();
        Some(Picture { end, heights, spikes, mean, deviation: deviation.is_finite().then_some(deviation) })
    }
}
