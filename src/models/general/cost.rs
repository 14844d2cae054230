//! The cost of an exact solution, whichever engine gives it.
//!
//! Each engine counts the numbers that it holds and the multiply-adds that it does. The leading terms follow from its
//! loops. The other coefficients stand for overheads and for typical numbers of iterations, and are empirical:
//! `scripts/bench` prints estimated against measured times (see `docs/performance.md`).

use super::General;
use super::engine::Engine;
use super::rare_phases::FIRST_CUT;
use crate::queue::{Cost, Detail};

/// A waiting time distribution that would take longer is left out, so that the rest can still be given.
pub const MOST_WAIT_SECONDS: f64 = 30.0;
/// So is one that would take more memory.
const MOST_WAIT_BYTES: f64 = 4e8;

/// About how many times the default grid of `wait_cdf` has.
const DEFAULT_WAIT_TIMES: usize = 160;
/// About how often the bisections for the percentiles evaluate the distribution function.
const PERCENTILE_EVALUATIONS: f64 = 200.0;

/// The number of times at which `wait_cdf` is listed.
pub fn wait_times(model: &General) -> f64 {
    model.wait_at.as_ref().map_or(DEFAULT_WAIT_TIMES, Vec::len) as f64
}

/// About how often the waiting time distribution is evaluated, for its curve and its percentiles together.
pub fn wait_evaluations(model: &General) -> f64 {
    PERCENTILE_EVALUATIONS + wait_times(model)
}

/// Whether a solution at this `detail` computes the waiting time distribution.
pub fn includes_wait(model: &General, engine: &dyn Engine, detail: Detail) -> bool {
    let is_affordable = |cost: Cost| cost.seconds() <= MOST_WAIT_SECONDS && cost.bytes() < MOST_WAIT_BYTES;
    let is_required = model.answer_within.is_some() && engine.deadline_needs_wait();
    is_required || (detail == Detail::Full && is_affordable(engine.wait_cost()))
}

/// The cost of running `engine` once.
pub fn of_one_pass(model: &General, engine: &dyn Engine, detail: Detail) -> Cost {
    let mut cost = engine.cost();
    if includes_wait(model, engine, detail) {
        cost = cost.and(engine.wait_cost());
    }
    match engine.refusal_advice() {
        Some(advice) => cost.or_else(advice),
        None => cost,
    }
}

/// The cost of the pass that is likely to give the answer: with the rare arrival phases, or without them.
pub fn estimate(model: &General, engine: &dyn Engine, detail: Detail) -> Cost {
    let whole = of_one_pass(model, engine, detail);
    let Some(reduced_engine) = engine.without_rare_phases(FIRST_CUT) else { return whole };
    let reduced = of_one_pass(model, reduced_engine.as_ref(), detail);
    let expects_whole = whole.fits() && engine.may_need_rare_phases();
    if reduced.fits() && !expects_whole { reduced } else { whole }
}
