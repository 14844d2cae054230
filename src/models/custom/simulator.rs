//! Simulates sample paths straight from the rules, without building the chain: Gillespie's direct method.
//!
//! In continuous time, a state is held for an exponential time at the total rate of its events, and the next event is
//! chosen in proportion to its rate (Gillespie, "Exact stochastic simulation of coupled chemical reactions", Journal of
//! Physical Chemistry, 1977). The choice is made in one pass over the events, by weighted reservoir sampling.
//!
//! One path estimates the long run by its time averages. If it is absorbed, it starts again, and the long run is then
//! estimated from the states in which the paths were absorbed. A second path runs alongside as a series of independent
//! trials of the first passage to the target.

use super::rules::{Outcome, Rules};
use super::solver::FirstPassage;
use super::state_space::StateIndex;
use super::summary::{LongRun, WeightedState};
use crate::error::{Error, Result};
use crate::queue::simulation::{EventKind, Record, Scene, Simulator, Sums, Tally, sums};
use crate::queue::{Detail, Report};
use crate::traffic::random::Random;
use std::collections::BTreeMap;

/// Each state that is visited takes memory, so a run stops at this many.
const MOST_VISITED: usize = 2_000_000;
/// The histogram that Watch draws gathers all larger values in this bin.
const LAST_HISTOGRAM_BIN: usize = 1 << 20;
/// Fewer trials of the first passage give no estimate.
const FEWEST_TRIALS: f64 = 30.0;

// The cost model, in the operations of `Cost`.
const OPERATIONS_PER_STEP: f64 = 200.0;
const OPERATIONS_PER_NODE: f64 = 5.0;

/// A weight for each state, by its number in the [`StateIndex`].
#[derive(Default)]
struct Weights {
    by_state: BTreeMap<u32, f64>,
}

impl Weights {
    #[inline]
    fn add(&mut self, state: u32, weight: f64) {
        *self.by_state.entry(state).or_default() += weight;
    }
}

impl Sums for Weights {
    fn merge(&mut self, other: &Self) {
        for (&state, &weight) in &other.by_state {
            self.add(state, weight);
        }
    }
}

sums! {
    PathSums {
        /// The time spent in each state.
        time: Weights,
        /// The number of paths absorbed in each state.
        absorptions: Weights,
        /// The finished trials of the first passage.
        trials: f64,
        /// Those that hit the target.
        hits: f64,
        /// The total length of the finished trials.
        trial_time: f64,
    }
}

#[derive(Clone, Copy)]
struct ChosenEvent {
    index: usize,
    is_blocked: bool,
}

/// What one step of a path did.
struct Step {
    holding_time: f64,
    /// In discrete time, a step may pass with no event.
    event: Option<ChosenEvent>,
    /// No event leads out of the state in which the step began.
    is_absorbed: bool,
}

/// Room for two states, so that a step allocates nothing.
struct Scratch {
    attempted: Vec<i32>,
    chosen: Vec<i32>,
}

/// The trial of the first passage that is under way.
struct Trial {
    state: Vec<i32>,
    time: f64,
    steps: u64,
}

impl Trial {
    fn new(rules: &Rules) -> Self {
        Self { state: rules.start(), time: 0.0, steps: 0 }
    }
}

pub struct ChainSimulator {
    rules: Rules,
    visited: StateIndex,
    /// For each event, whether it has been blocked in this run.
    was_blocked: Vec<bool>,
    now: f64,
    state: Vec<i32>,
    /// Some path of this run has been absorbed.
    was_absorbed: bool,
    trial: Trial,
    steps: u64,
    scratch: Scratch,
}

/// Moves `state` on by one event, or in discrete time by one step.
fn advance(rules: &Rules, state: &mut Vec<i32>, scratch: &mut Scratch, random: &mut Random) -> Result<Step> {
    let Scratch { attempted, chosen } = scratch;
    let mut step = Step { holding_time: 1.0, event: None, is_absorbed: true };
    let mut total_rate = 0.0;
    chosen.clone_from(state);
    // Reservoir sampling: each event replaces the choice so far with probability (its rate) / (the total so far).
    rules.for_each_attempt(state, attempted, &mut |attempt| {
        total_rate += attempt.rate;
        step.is_absorbed &= attempt.next.is_none_or(|next| next == &state[..]);
        if random.bernoulli(attempt.rate / total_rate) {
            step.event = Some(ChosenEvent { index: attempt.event, is_blocked: attempt.next.is_none() });
            chosen.copy_from_slice(attempt.next.unwrap_or(state));
        }
    })?;
    if rules.is_discrete && !random.bernoulli(total_rate) {
        return Ok(Step { event: None, ..step });
    }
    std::mem::swap(state, chosen);
    if !rules.is_discrete && !step.is_absorbed {
        step.holding_time = random.exponential() / total_rate;
    }
    Ok(step)
}

impl ChainSimulator {
    pub fn new(rules: &Rules) -> Self {
        Self {
            visited: StateIndex::default(),
            was_blocked: vec![false; rules.events.len()],
            now: 0.0,
            state: rules.start(),
            was_absorbed: false,
            trial: Trial::new(rules),
            steps: 0,
            scratch: Scratch { attempted: rules.start(), chosen: rules.start() },
            rules: rules.clone(),
        }
    }

    /// Takes one step of the path that estimates the long run.
    fn step_long_run(&mut self, random: &mut Random, record: &mut Record<PathSums>) -> Result<()> {
        let number = self.visited.number(&self.state) as u32;
        let bin = self.rules.distribution_index(0, &self.state).min(LAST_HISTOGRAM_BIN);
        if self.visited.len() > MOST_VISITED {
            let message = format!("is too large: the run has met {MOST_VISITED} different states. Lower it");
            return Err(Error::at("arrivals", message));
        }
        let step = advance(&self.rules, &mut self.state, &mut self.scratch, random)?;
        if step.is_absorbed {
            self.was_absorbed = true;
            record.tally.sums.absorptions.add(number, 1.0);
            record.tally.occupancy.add(bin, 1.0);
        } else {
            self.now += step.holding_time;
            record.tally.sums.time.add(number, step.holding_time);
            // Once a path has been absorbed, the histogram counts only absorptions.
            if !self.was_absorbed {
                record.tally.occupancy.add(bin, step.holding_time);
            }
        }
        // A chain given by a matrix has no events to name.
        let event = step.event.filter(|event| event.index < self.rules.events.len());
        if let Some(event) = event {
            self.was_blocked[event.index] |= event.is_blocked;
        }
        record.tell(EventKind::Switch, 0, || self.narrate(&step, event));
        if step.is_absorbed {
            self.state = self.rules.start();
        }
        Ok(())
    }

    /// The line that Watch shows for a step that has just been taken.
    fn narrate(&self, step: &Step, event: Option<ChosenEvent>) -> String {
        let state = self.rules.name(&self.state);
        if step.is_absorbed {
            return format!("Nothing leads out of {state}, so the walk starts again");
        }
        let Some(event) = event else { return format!("Now at {state}") };
        let name = &self.rules.events[event.index].name;
        if event.is_blocked { format!("{name} was blocked at {state}") } else { format!("{name}: now {state}") }
    }

    /// Takes one step of the current trial of the first passage, and begins the next trial if that one has ended.
    fn step_trial(&mut self, random: &mut Random, sums: &mut PathSums) -> Result<()> {
        let trial = &mut self.trial;
        let mut outcome = self.rules.outcome(&trial.state)?;
        if outcome.is_none() {
            let step = advance(&self.rules, &mut trial.state, &mut self.scratch, random)?;
            if step.is_absorbed {
                outcome = Some(Outcome::Missed);
            } else {
                trial.time += step.holding_time;
                trial.steps += 1;
            }
        }
        if let Some(outcome) = outcome {
            sums.trials += 1.0;
            sums.hits += f64::from(outcome == Outcome::Hit);
            sums.trial_time += trial.time;
            *trial = Trial::new(&self.rules);
        }
        Ok(())
    }
}

impl Simulator for ChainSimulator {
    type ModelSums = PathSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<PathSums>) {
        record.tally.arrivals += 1;
        self.steps += 1;
        record.fault = self.step_long_run(random, record).err();
        if self.rules.target.is_some() && record.fault.is_none() {
            record.fault = self.step_trial(random, &mut record.tally.sums).err();
        }
    }

    fn estimate(&self, tally: &Tally<PathSums>, whole: &Tally<PathSums>) -> Report {
        let mut report = Report::simulated();
        let sums = &tally.sums;
        // If one trial has lasted a tenth of the run, those that finished are biased towards the quick ones.
        let is_censored = 10 * self.trial.steps >= self.steps;
        let has_enough_trials = whole.sums.trials >= FEWEST_TRIALS && !is_censored;
        if self.rules.target.is_some() && !has_enough_trials {
            report.warn("Too few walks to the target have ended in this run, so its measures are left out.");
        }
        let weights = if whole.sums.absorptions.by_state.is_empty() { &sums.time } else { &sums.absorptions };
        let total: f64 = weights.by_state.values().sum();
        if total == 0.0 {
            return report;
        }
        let weighted = |(&number, weight): (&u32, &f64)| WeightedState {
            state: self.visited.state(number as usize, self.state.len()),
            probability: weight / total,
        };
        let states = weights.by_state.iter().map(weighted).collect();
        let first_passage = (has_enough_trials && sums.trials > 0.0).then(|| FirstPassage {
            hitting_probability: sums.hits / sums.trials,
            mean_time: sums.trial_time / sums.trials,
        });
        LongRun { states, can_block: &self.was_blocked, first_passage }.report(&self.rules, report, Detail::Full)
    }

    fn steps_per_arrival(&self) -> f64 {
        1.0
    }

    fn work_per_step(&self) -> f64 {
        let paths = if self.rules.target.is_some() { 2.0 } else { 1.0 };
        OPERATIONS_PER_STEP + OPERATIONS_PER_NODE * self.rules.work() as f64 * paths
    }

    fn scene(&self) -> Scene {
        Scene { time: self.now, state: self.rules.coordinates(&self.state), ..Scene::default() }
    }

    /// Under changed rules the old state may not be reachable, so only the clock carries over.
    fn resume(&mut self, scene: &Scene, _random: &mut Random) {
        self.now = scene.time;
    }
}
