//! Plays the events, and never builds the chain.
//!
//! One walk gives the long run. If it ends in a state that it cannot leave, it starts again, and the long run is then
//! read from where the walks end. A second walk starts again whenever it meets the target or cannot any more.

use super::explore::Register;
use super::rules::Rules;
use super::summary::LongRun;
use crate::error::{Error, Result};
use crate::queue::simulation::{EventKind, Record, Scene, Simulator, Sums, Tally, sums};
use crate::queue::{Detail, Report};
use crate::traffic::random::Random;
use std::collections::BTreeMap;

const MOST_SEEN: usize = 2_000_000;

/// By a state's number in the register.
#[derive(Default)]
struct Weights(BTreeMap<u32, f64>);

impl Sums for Weights {
    fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|(state, weight)| *self.0.entry(*state).or_default() += weight);
    }
}

sums! {
    WalkSums {
        time: Weights,
        endings: Weights,
        /// Of the walks to the target that have ended.
        trials: f64,
        hits: f64,
        trial_time: f64,
    }
}

/// What one step did.
struct Step {
    time: f64,
    /// The event, and whether a range refused it.
    event: Option<(usize, bool)>,
    /// No event leads out of the state in which it began.
    is_stuck: bool,
}

pub struct ChainSimulator {
    rules: Rules,
    seen: Register,
    refused: Vec<bool>,
    now: f64,
    state: Vec<i32>,
    has_ended: bool,
    /// The walk to the target: its state, its time, and its steps.
    trial: (Vec<i32>, f64, u64),
    steps: u64,
    spare: [Vec<i32>; 2],
}

/// Moves `state` on by one event, or in discrete time by one step.
fn play(rules: &Rules, state: &mut Vec<i32>, [next, chosen]: &mut [Vec<i32>; 2], random: &mut Random) -> Result<Step> {
    let (mut total, mut step) = (0.0, Step { time: 1.0, event: None, is_stuck: true });
    chosen.clone_from(state);
    // Each attempt replaces the choice so far with its share of the rates so far.
    rules.attempts(state, next, &mut |attempt| {
        total += attempt.rate;
        step.is_stuck &= attempt.next.is_none_or(|next| next == &state[..]);
        if random.chance(attempt.rate / total) {
            step.event = Some((attempt.event, attempt.next.is_none()));
            chosen.copy_from_slice(attempt.next.unwrap_or(state));
        }
    })?;
    if rules.is_discrete && !random.chance(total) {
        return Ok(Step { event: None, ..step });
    }
    std::mem::swap(state, chosen);
    Ok(if rules.is_discrete || step.is_stuck { step } else { Step { time: random.exponential() / total, ..step } })
}

impl ChainSimulator {
    pub fn new(rules: &Rules) -> Self {
        Self {
            seen: Register::default(),
            refused: vec![false; rules.events.len()],
            now: 0.0,
            state: rules.start(),
            has_ended: false,
            trial: (rules.start(), 0.0, 0),
            steps: 0,
            spare: [rules.start(), rules.start()],
            rules: rules.clone(),
        }
    }

    fn walk(&mut self, random: &mut Random, record: &mut Record<WalkSums>) -> Result<()> {
        let number = self.seen.number(&self.state) as u32;
        let entry = self.rules.entry(0, &self.state);
        if self.seen.len() > MOST_SEEN {
            return Err(Error::at(
                "arrivals",
                format!("is too large: the run has met {MOST_SEEN} different states. Lower it"),
            ));
        }
        let step = play(&self.rules, &mut self.state, &mut self.spare, random)?;
        self.has_ended |= step.is_stuck;
        let (weights, weight) =
            if step.is_stuck { (&mut record.tally.own.endings, 1.0) } else { (&mut record.tally.own.time, step.time) };
        *weights.0.entry(number).or_default() += weight;
        if step.is_stuck == self.has_ended {
            record.tally.occupancy.add(entry.min(1 << 20), weight);
        }
        self.now += if step.is_stuck { 0.0 } else { step.time };
        let event = step.event.and_then(|(event, is_refused)| Some((self.rules.events.get(event)?, event, is_refused)));
        event.into_iter().for_each(|(_, event, is_refused)| self.refused[event] |= is_refused);
        record.tell(EventKind::Switch, 0, || match (event, self.rules.name(&self.state)) {
            (_, state) if step.is_stuck => format!("Nothing leads out of {state}, so the walk starts again"),
            (Some((event, _, true)), state) => format!("{} was blocked at {state}", event.name),
            (Some((event, ..)), state) => format!("{}: now {state}", event.name),
            (None, state) => format!("Now at {state}"),
        });
        if step.is_stuck {
            self.state = self.rules.start();
        }
        Ok(())
    }

    fn seek_target(&mut self, random: &mut Random, sums: &mut WalkSums) -> Result<()> {
        let (state, time, steps) = &mut self.trial;
        let mut outcome = self.rules.stop(state)?;
        if outcome.is_none() {
            let step = play(&self.rules, state, &mut self.spare, random)?;
            if step.is_stuck { outcome = Some(false) } else { (*time, *steps) = (*time + step.time, *steps + 1) }
        }
        if let Some(is_hit) = outcome {
            (sums.trials, sums.hits, sums.trial_time) =
                (sums.trials + 1.0, sums.hits + f64::from(is_hit), sums.trial_time + *time);
            self.trial = (self.rules.start(), 0.0, 0);
        }
        Ok(())
    }
}

impl Simulator for ChainSimulator {
    type Own = WalkSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<WalkSums>) {
        (record.tally.arrivals, self.steps) = (record.tally.arrivals + 1, self.steps + 1);
        record.fault = self.walk(random, record).err();
        if self.rules.target.is_some() && record.fault.is_none() {
            record.fault = self.seek_target(random, &mut record.tally.own).err();
        }
    }

    fn estimate(&self, tally: &Tally<WalkSums>, whole: &Tally<WalkSums>) -> Report {
        let (mut report, own, width) = (Report::simulated(), &tally.own, self.state.len());
        let weights = if whole.own.endings.0.is_empty() { &own.time } else { &own.endings };
        let total: f64 = weights.0.values().sum();
        // A walk that is still under way after a tenth of the run says that those which ended were the quick ones.
        let has_trials = whole.own.trials >= 30.0 && 10 * self.trial.2 < self.steps;
        if self.rules.target.is_some() && !has_trials {
            report.warn("Too few walks to the target have ended in this run, so its measures are left out.");
        }
        if total == 0.0 {
            return report;
        }
        let states = weights
            .0
            .iter()
            .map(|(&number, weight)| (&self.seen.values[number as usize * width..][..width], weight / total))
            .collect();
        let stop = (has_trials && own.trials > 0.0).then(|| (own.hits / own.trials, own.trial_time / own.trials));
        LongRun { states, can_block: &self.refused, stop }.report(&self.rules, report, Detail::Full)
    }

    fn steps_per_arrival(&self) -> f64 {
        1.0
    }

    fn work_per_step(&self) -> f64 {
        200.0 + 5.0 * self.rules.work() as f64 * if self.rules.target.is_some() { 2.0 } else { 1.0 }
    }

    fn scene(&self) -> Scene {
        Scene { time: self.now, state: self.rules.coordinates(&self.state), ..Scene::default() }
    }

    /// Under other rules the old state may not be reachable, so the walk starts again.
    fn resume(&mut self, scene: &Scene, _random: &mut Random) {
        self.now = scene.time;
    }
}
