//! Checks a fit against the replay of its own trace, on one server at a grid of loads and capacities.

use crate::scenario::trace_check::TraceCheck;
use crate::study::replay::{FEWEST_EPISODES, Predictor, ReplayQueue, replay, resolution};
use crate::trace::Trace;
use crate::traffic::Map;

const LOADS: [f64; 4] = [0.5, 0.7, 0.8, 0.9];
const CAPACITIES: [usize; 8] = [2, 3, 5, 10, 20, 50, 100, 200];
/// A replayed loss from only a few busy periods still counts against a fit if it is this many times the fit's loss.
/// By Markov's inequality, that happens to a correct fit with a probability of at most 1 in this number.
const DECISIVE_RATIO: f64 = 30.0;
/// This is the largest value that the scenario's field accepts.
const LARGEST_RATIO: f64 = 1e15;
/// The time allowed for solving each prediction. A slower one is simulated.
const PREDICTION_SECONDS: f64 = 0.03;

pub fn check(trace: &Trace, process: &Map) -> TraceCheck {
    let mut found = TraceCheck { optimistic_by: 1.0, pessimistic_by: 1.0, least_loss: 1.0 };
    let predictor = Predictor::new(process.clone(), trace, PREDICTION_SECONDS);
    for load in LOADS {
        for capacity in CAPACITIES {
            let queue = ReplayQueue { load, servers: 1, capacity };
            let replayed = replay(&trace.interarrivals, &trace.sizes, queue, |_| {});
            if replayed.loss == 0.0 {
                break;
            }
            let predicted = predictor.predict(queue);
            let ratio = replayed.loss / predicted.loss.max(resolution(predicted.accuracy));
            let is_reliable = replayed.episodes >= FEWEST_EPISODES;
            if is_reliable {
                found.pessimistic_by = found.pessimistic_by.max(1.0 / ratio);
                found.least_loss = found.least_loss.min(replayed.loss);
            }
            if is_reliable || ratio > DECISIVE_RATIO {
                found.optimistic_by = found.optimistic_by.max(ratio.min(LARGEST_RATIO));
            }
        }
    }
    found.rounded()
}
