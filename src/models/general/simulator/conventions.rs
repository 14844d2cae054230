//! What differs between the simulation of a link and that of any other queue: how it draws, estimates and words.
//!
//! None of it changes the queue that is simulated. But seeded results stand in shared links, so changing a scenario's
//! conventions would change published numbers.

use super::draws::ServiceTimes;
use crate::models::general::General;
use crate::queue::simulation::Waits;
use crate::traffic::{Batch, Distribution, PhaseType};

/// A wait that passes the deadline by no more than this share of it is in time but for rounding.
const DEADLINE_ROUNDING: f64 = 1e-9;
/// Rough numbers of operations: for a step without its draws, and for one jump of a Markov chain.
const STEP_WORK: f64 = 40.0;
const JUMP_WORK: f64 = 20.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conventions {
    /// See [`General::is_link`]. No batch size is drawn, a phase-type service is drawn phase by phase, and a packet
    /// counts as delayed when it joins the queue.
    Link,
    /// Every arrival draws a batch size, even if that can only be 1. A service is drawn by its distribution's own
    /// sampler, and a customer counts as delayed when the service starts.
    General,
}

impl Conventions {
    pub fn of(model: &General) -> Self {
        if model.is_link() { Self::Link } else { Self::General }
    }

    pub fn batch(self, model: &General) -> Option<Batch> {
        (self == Self::General).then(|| model.batch.clone())
    }

    /// The service's phases, if it is drawn by walking through them.
    fn walked_phases(self, model: &General) -> Option<&PhaseType> {
        model.service.phases.as_ref().filter(|_| self == Self::Link)
    }

    pub fn service_times(self, model: &General) -> ServiceTimes {
        if let Some(phases) = self.walked_phases(model) {
            ServiceTimes::ByPhases(phases.sampler())
        } else if model.service.is_fixed() {
            ServiceTimes::Deterministic(model.service.mean())
        } else {
            ServiceTimes::ByDistribution(model.service.sampler())
        }
    }

    pub fn waits(self, model: &General) -> Waits {
        let mean_service = match self.walked_phases(model) {
            Some(phases) => phases.mean_and_variance().0,
            None => model.service.mean(),
        };
        // On a link, positive waits have a density, so none ties with the deadline.
        let slack = if self == Self::Link { 0.0 } else { DEADLINE_ROUNDING };
        Waits {
            unit: mean_service / model.servers as f64,
            wait_at: model.wait_at.clone(),
            answer_within: model.answer_within.map(|time| time * (1.0 + slack)),
        }
    }

    pub fn work_per_step(self, model: &General) -> f64 {
        match self {
            Self::Link => STEP_WORK + JUMP_WORK * self.walked_phases(model).map_or(0.0, PhaseType::mean_jumps),
            Self::General => {
                let source_work = model.interarrival().map_or(JUMP_WORK, Distribution::draw_work);
                STEP_WORK + source_work + model.service.draw_work()
            }
        }
    }

    /// The subject of a sentence about `count` customers.
    pub fn who(self, count: u64) -> String {
        match self {
            Self::Link => "A packet".into(),
            Self::General if count == 1 => "One".into(),
            Self::General => format!("A batch of {count}"),
        }
    }

    /// `waiting_ahead` is the length of the queue that was joined, or `None` if all went straight into service.
    pub fn arrival_text(self, accepted: u64, waiting_ahead: Option<usize>) -> String {
        let who = self.who(accepted);
        match (waiting_ahead, self) {
            (None, _) => format!("{who} arrived and went straight into service"),
            (Some(waiting), Self::Link) => format!("{who} joined the queue behind {}", waiting + 1),
            (Some(waiting), Self::General) => format!("{who} arrived, with {waiting} waiting ahead"),
        }
    }
}
