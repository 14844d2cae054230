//! A simulator with its record, behind one type, so that runs and the animation need not know what it counts.

use super::{Event, Record, Scene, Simulator, Sums, Tally};
use crate::error::Result;
use crate::queue::Report;
use crate::traffic::random::Random;
use std::any::Any;

/// The part of a tally that every simulator has.
pub type Counts = Tally<dyn Any>;

/// A running [`Simulator`] of any model.
pub trait Simulation {
    /// Steps until the present batch has `arrivals`, but at most `steps` times.
    fn play(&mut self, random: &mut Random, arrivals: u64, steps: u64) -> Result<()>;

    /// The counts of the present batch.
    fn counts(&self) -> &Counts;

    /// Adds the present batch to the estimates, and starts another.
    fn keep_batch(&mut self);

    /// Throws the present batch away, and starts another.
    fn discard_batch(&mut self);

    /// The counts and the estimates of all kept batches together, and then of each.
    fn estimates(&self) -> Vec<(&Counts, Report)>;

    /// Events are recorded only while this holds a list.
    fn events(&mut self) -> &mut Option<Vec<Event>>;

    fn steps_per_arrival(&self) -> f64;

    fn work_per_step(&self) -> f64;

    fn scene(&self) -> Scene;

    fn resume(&mut self, scene: &Scene, random: &mut Random);
}

struct Running<S: Simulator> {
    simulator: S,
    record: Record<S::ModelSums>,
    whole: Tally<S::ModelSums>,
    batches: Vec<Tally<S::ModelSums>>,
}

pub fn of<S: Simulator + 'static>(simulator: S) -> Box<dyn Simulation> {
    Box::new(Running { simulator, record: Record::default(), whole: Tally::default(), batches: Vec::new() })
}

impl<S: Simulator> Simulation for Running<S> {
    fn play(&mut self, random: &mut Random, arrivals: u64, mut steps: u64) -> Result<()> {
        while self.record.tally.arrivals < arrivals && steps > 0 && self.record.fault.is_none() {
            self.simulator.step(random, &mut self.record);
            steps -= 1;
        }
        self.record.fault.clone().map_or(Ok(()), Err)
    }

    fn counts(&self) -> &Counts {
        &self.record.tally
    }

    fn keep_batch(&mut self) {
        let batch = std::mem::take(&mut self.record.tally);
        self.whole.merge(&batch);
        self.batches.push(batch);
    }

    fn discard_batch(&mut self) {
        self.record.tally = Tally::default();
    }

    fn estimates(&self) -> Vec<(&Counts, Report)> {
        let tallies = std::iter::once(&self.whole).chain(&self.batches);
        tallies.map(|tally| (tally as &Counts, self.simulator.estimate(tally, &self.whole))).collect()
    }

    fn events(&mut self) -> &mut Option<Vec<Event>> {
        &mut self.record.events
    }

    fn steps_per_arrival(&self) -> f64 {
        self.simulator.steps_per_arrival()
    }

    fn work_per_step(&self) -> f64 {
        self.simulator.work_per_step()
    }

    fn scene(&self) -> Scene {
        self.simulator.scene()
    }

    fn resume(&mut self, scene: &Scene, random: &mut Random) {
        self.simulator.resume(scene, random);
    }
}
