//! A simulation that is looked at as it runs, and whose parameters can change on the way.

use crate::error::Result;
use crate::queue::Cost;
use crate::queue::simulation::{Event, Scene, Simulation};
use crate::scenario::Scenario;
use crate::traffic::random::Random;
use serde::Serialize;

/// Operations that one call may spend, which keeps an animation's worker responsive.
const MOST_WORK: f64 = 3e8;
/// Only the last few steps of a call record their events.
const TOLD_STEPS: usize = 6;
/// Only the last steps of a call add a point to the strip chart.
const TRACED_STEPS: usize = 400;
/// A model is refused if this many steps would pass the limit on time.
const FIRST_STEPS: f64 = 1e4;
/// The observed distribution is cut off at this value.
const OBSERVED_HORIZON: usize = 20_000;

pub struct Watch {
    simulator: Box<dyn Simulation>,
    random: Random,
}

/// What the page draws after some steps.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Glimpse {
    scene: Scene,
    events: Vec<Event>,
    /// The time, the number in the system (or a chain's first variable) and the packets just lost, after each of the last steps.
    trace: Vec<(f64, f64, u64)>,
    /// The observed distribution of the number in the system.
    observed: Vec<f64>,
    arrivals: u64,
    lost: u64,
}

impl Watch {
    pub fn new(scenario: &Scenario, seed: u32) -> Result<Self> {
        let mut random = Random::new(seed);
        let simulator = scenario.queue.simulator(&mut random);
        Cost::of("/model")
            .does("the first steps", simulator.work_per_step() * FIRST_STEPS)
            .or_else("solve it instead")
            .check()?;
        Ok(Self { simulator, random })
    }

    /// Goes on with other parameters. The packets stay; the counts start again, since they belong to the old ones.
    pub fn retune(&mut self, scenario: &Scenario) {
        let scene = self.simulator.scene();
        self.simulator = scenario.queue.simulator(&mut self.random);
        self.simulator.resume(&scene, &mut self.random);
    }

    /// Plays `steps` steps, or as many as one call may.
    pub fn advance(&mut self, steps: usize) -> Result<Glimpse> {
        let steps = steps.min((MOST_WORK / self.simulator.work_per_step()).max(1.0) as usize);
        let mut trace = Vec::new();
        self.simulator.play(&mut self.random, u64::MAX, steps.saturating_sub(TRACED_STEPS) as u64)?;
        for left in (0..steps.min(TRACED_STEPS)).rev() {
            if left < TOLD_STEPS {
                self.simulator.events().get_or_insert_default();
            }
            let lost_before = self.simulator.counts().lost;
            self.simulator.play(&mut self.random, u64::MAX, 1)?;
            let scene = self.simulator.scene();
            let level = scene.state.first().map_or(scene.present() as f64, |&first| first.into());
            trace.push((scene.time, level, self.simulator.counts().lost - lost_before));
        }
        let events = self.simulator.events().take().unwrap_or_default();
        let tally = self.simulator.counts();
        let (observed, _beyond) = tally.occupancy.shares_up_to(OBSERVED_HORIZON);
        Ok(Glimpse {
            scene: self.simulator.scene(),
            events,
            trace,
            observed,
            arrivals: tally.arrivals,
            lost: tally.lost,
        })
    }
}
