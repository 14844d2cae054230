//! What the simulators share: the record they keep, and the run that turns it into estimates with intervals.
//!
//! No queue logic lives here, and no simulator shares any with its solver. That makes each a check on the other.

mod record;
mod run;
mod waits;

pub use record::{Event, EventKind, Histogram, Record, Tally};
pub use run::{DEFAULT_ARRIVALS, run, run_cost};
pub use waits::Waits;

use super::Report;
use crate::traffic::random::Random;
use serde::Serialize;

/// A scene lists at most this many packets, and this many sources.
pub const SCENE_SIZE: usize = 120;

pub trait Simulator {
    /// Plays one slot, or one event in continuous time.
    fn step(&mut self, random: &mut Random, record: &mut Record);

    /// The measures and distributions of `tally`, which is `whole` or one batch of it.
    fn estimate(&self, tally: &Tally, whole: &Tally) -> Report;

    /// The mean number of steps between two of the arrivals that a run counts.
    fn steps_per_arrival(&self) -> f64;

    /// The rough number of operations in a step.
    fn work_per_step(&self) -> f64 {
        60.0
    }

    fn scene(&self) -> Scene;

    /// Takes over the clock and, as far as they fit, the packets of a simulator with other parameters.
    fn resume(&mut self, scene: &Scene, random: &mut Random);
}

/// The system between two steps, for the animation.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Scene {
    pub time: f64,
    /// Each source's stream, and how busy it is from 0 to 1.
    pub sources: Vec<(usize, f64)>,
    pub present: usize,
    /// The stream of each of the first packets, those in service first.
    pub packets: Vec<usize>,
    /// The present service is a shortened one.
    pub is_congested: bool,
}

impl Scene {
    pub fn new(
        time: f64,
        sources: impl IntoIterator<Item = (usize, f64)>,
        packets: impl ExactSizeIterator<Item = usize>,
    ) -> Self {
        let sources = sources.into_iter().take(SCENE_SIZE).collect();
        Self { time, sources, present: packets.len(), packets: packets.take(SCENE_SIZE).collect(), is_congested: false }
    }

    /// The streams of as many of the packets as fit into `capacity`.
    pub fn packets_within(&self, capacity: usize) -> impl Iterator<Item = usize> {
        self.packets.iter().copied().cycle().take(self.present.min(capacity))
    }
}
