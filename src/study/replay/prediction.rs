//! The loss and the mean wait that an arrival process predicts for the queue that a trace is replayed through.

use super::kiefer_wolfowitz::{ReplayQueue, with_mean_wait};
use crate::markov::vector::SMALLEST;
use crate::models::General;
use crate::queue::{Accuracy, Detail, Queue, names};
use crate::text::rounded;
use crate::trace::{Trace, example};
use crate::traffic::Map;
use crate::traffic::random::Random;
use std::cell::OnceCell;

pub const SIMULATED_ARRIVALS: usize = 500_000;

/// The scv of the service-time distribution that stands for a trace's sizes.
pub fn service_scv(trace: &Trace) -> f64 {
    /// Sizes that vary less would need too many Erlang stages, and count as constant.
    const LEAST_SCV: f64 = 0.02;
    const MOST_SCV: f64 = 1e6;
    let scv = trace.reading.sizes.as_ref().map_or(0.0, |sizes| sizes.scv);
    if scv < LEAST_SCV { 0.0 } else { rounded(scv.min(MOST_SCV), 4) }
}

/// The least loss that a prediction can tell from none. For a simulation this is the rule of three.
pub fn resolution(accuracy: Accuracy) -> f64 {
    if accuracy == Accuracy::Exact { SMALLEST } else { 3.0 / SIMULATED_ARRIVALS as f64 }
}

pub struct Prediction {
    pub loss: f64,
    /// The mean wait, in mean service times.
    pub mean_wait: f64,
    pub accuracy: Accuracy,
}

/// Arrivals drawn from the process, with sizes resampled from the trace.
struct Sample {
    interarrivals: Vec<f64>,
    sizes: Vec<f64>,
}

/// Predicts exactly for one server where that is quick, and otherwise by simulation.
pub struct Predictor<'a> {
    process: Map,
    trace: &'a Trace,
    most_seconds: f64,
    /// One sample serves every queue, and is drawn when it is first needed.
    sample: OnceCell<Sample>,
}

impl<'a> Predictor<'a> {
    /// With varying sizes, a solve that is estimated to take over `most_seconds` is simulated instead.
    pub fn new(process: Map, trace: &'a Trace, most_seconds: f64) -> Self {
        Self { process, trace, most_seconds, sample: OnceCell::new() }
    }

    pub fn predict(&self, queue: ReplayQueue) -> Prediction {
        self.solve(queue).unwrap_or_else(|| self.simulate(queue))
    }

    fn solve(&self, ReplayQueue { load, servers, capacity }: ReplayQueue) -> Option<Prediction> {
        if servers != 1 {
            return None;
        }
        let mean_service = load / self.process.rate();
        let scv = service_scv(self.trace);
        let queue = General::plain(self.process.clone(), (mean_service, scv), capacity);
        let cost = queue.cost(Detail::Measures);
        let is_quick = scv == 0.0 || cost.seconds() <= self.most_seconds;
        if cost.check().is_err() || !is_quick {
            return None;
        }
        let report = queue.solve(Detail::Measures).ok()?;
        let loss = report.measure(names::LOSS).filter(|loss| loss.is_finite())?;
        let mean_wait = report.measure(names::MEAN_WAIT)? / mean_service;
        Some(Prediction { loss, mean_wait, accuracy: Accuracy::Exact })
    }

    fn simulate(&self, queue: ReplayQueue) -> Prediction {
        let sample = self.sample.get_or_init(|| self.draw_sample());
        let (replayed, mean_wait) = with_mean_wait(&sample.interarrivals, &sample.sizes, queue);
        Prediction { loss: replayed.loss, mean_wait, accuracy: Accuracy::Simulated }
    }

    fn draw_sample(&self) -> Sample {
        let mut random = Random::new(1);
        let interarrivals = example::draw(&self.process, SIMULATED_ARRIVALS, &mut random);
        let observed = &self.trace.sizes;
        let count = if observed.is_empty() { 0 } else { interarrivals.len() + 1 };
        let sizes = (0..count).map(|_| observed[random.index(observed.len())]).collect();
        Sample { interarrivals, sizes }
    }
}
