//! What the simulators share: the record they keep, and the run that turns it into estimates with intervals.
//!
//! No queue logic lives here, and no simulator shares any with its solver. That makes each a check on the other.

mod agenda;
mod batch_means;
mod record;
mod running;
mod scene;
mod waits;

pub use agenda::Agenda;
pub use batch_means::{DEFAULT_ARRIVALS, run, run_cost};
pub(crate) use record::sums;
pub use record::{Event, EventKind, Histogram, Record, Sums, Tally};
pub use running::{Simulation, of};
pub use scene::{Held, JobState, SCENE_SIZE, Scene};
pub use waits::{WaitSums, Waits};

use super::Report;
use crate::traffic::random::Random;

/// The most jobs that a simulator keeps.
pub const MOST_PRESENT: usize = 3_000_000;

/// A model's own simulator. [`of`] wraps it as a [`Simulation`].
pub trait Simulator {
    /// What it counts besides arrivals, losses and the occupancy. [`sums!`] declares it.
    type ModelSums: Sums;

    /// Plays one slot, or one event in continuous time.
    fn step(&mut self, random: &mut Random, record: &mut Record<Self::ModelSums>);

    /// The measures and distributions of `tally`, which is the `whole` run or one batch of it.
    fn estimate(&self, tally: &Tally<Self::ModelSums>, whole: &Tally<Self::ModelSums>) -> Report;

    /// The mean number of steps between two of the arrivals that a run counts.
    fn steps_per_arrival(&self) -> f64;

    /// The rough cost of a step, in the multiply-adds that a [`Cost`](super::Cost) counts.
    fn work_per_step(&self) -> f64 {
        60.0
    }

    fn scene(&self) -> Scene;

    /// Takes over the clock and, as far as they fit, the packets of a simulator with other parameters.
    fn resume(&mut self, scene: &Scene, random: &mut Random);
}
