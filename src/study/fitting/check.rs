//! Holds a fit against the replay of its own trace.

use crate::scenario::trace_check::TraceCheck;
use crate::study::replay::{FEWEST_EPISODES, Predictor, Queueing, replay};
use crate::trace::Trace;
use crate::traffic::Map;

const LOADS: [f64; 4] = [0.5, 0.7, 0.8, 0.9];
const CAPACITIES: [usize; 8] = [2, 3, 5, 10, 20, 50, 100, 200];
/// A loss from a few busy periods still counts against a fit that expects this many times less. By Markov's inequality,
/// a right fit sees that once in so many times at most.
const DAMNING: f64 = 30.0;
/// For each prediction. A slower one is simulated.
const SECONDS: f64 = 0.03;

pub fn check(trace: &Trace, process: &Map) -> TraceCheck {
    let mut found = TraceCheck { optimistic_by: 1.0, pessimistic_by: 1.0, least_loss: 1.0 };
    let predictor = Predictor::new(process.clone(), trace, SECONDS);
    for load in LOADS {
        for queueing in CAPACITIES.map(|capacity| Queueing { load, servers: 1, capacity }) {
            let replayed = replay(&trace.gaps, &trace.sizes, queueing, |_| {});
            if replayed.loss == 0.0 {
                break;
            }
            let predicted = predictor.predict(queueing);
            let ratio = replayed.loss / predicted.loss.max(predicted.resolution);
            if replayed.episodes >= FEWEST_EPISODES {
                found.pessimistic_by = found.pessimistic_by.max(1.0 / ratio);
                found.least_loss = found.least_loss.min(replayed.loss);
            }
            if replayed.episodes >= FEWEST_EPISODES || ratio > DAMNING {
                found.optimistic_by = found.optimistic_by.max(ratio.min(1e15));
            }
        }
    }
    found.rounded()
}
