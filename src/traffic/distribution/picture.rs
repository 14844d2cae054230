//! A small picture of a distribution, for its form.

use super::Distribution;
use serde::Serialize;

const POINTS: usize = 80;

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Picture {
    /// The time at the right edge. The left one is 0.
    end: f64,
    /// The density in the middle of equal parts, from 0 to 1. Empty for listed times.
    heights: Vec<f64>,
    /// Listed times, each with a height from 0 to 1.
    spikes: Vec<(f64, f64)>,
    mean: f64,
    /// `None` if it is infinite.
    deviation: Option<f64>,
}

impl Distribution {
    /// `None` for a chain so large that its picture would hold up the form.
    pub fn picture(&self) -> Option<Picture> {
        let (mean, deviation) = (self.mean(), self.variance.sqrt());
        let (mut end, mut heights) = (1.25 * self.range(45.0).1, Vec::new());
        if self.density_work().1 > 1e7 {
            return None;
        }
        if self.atoms().is_empty() {
            end = end.min(mean + (3.5 * deviation).clamp(0.5 * mean, 3.0 * mean));
            let spread = self.spread(45.0);
            heights.extend((0..POINTS).map(|part| spread.density(end * (part as f64 + 0.5) / POINTS as f64)));
        }
        let highest = heights.iter().chain(self.atoms().iter().map(|atom| &atom.1)).copied().fold(0.0, f64::max);
        // A density narrower than one part falls between the points.
        let spikes = if highest > 0.0 {
            self.atoms().iter().take(POINTS).map(|(time, chance)| (*time, chance / highest)).collect()
        } else {
            vec![(mean, 1.0)]
        };
        let heights = heights.iter().map(|height| height / highest.max(f64::MIN_POSITIVE)).collect();
        Some(Picture { end, heights, spikes, mean, deviation: deviation.is_finite().then_some(deviation) })
    }
}
