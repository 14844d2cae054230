//! Writes a fitted MAP as the fields of a scenario, in continuous time or discretized into slots.
//!
//! In slots it becomes a Markov-modulated Bernoulli process (MMBP). This is a first-order discretization, in which a
//! rate times the length of a step becomes a probability. A slot holds at most one arrival, as on an input link, so
//! probabilities are capped at 1. That loses arrivals in the fastest phases, and bisection then finds the longer step
//! that restores the mean rate.

use crate::error::{Error, Result};
use crate::markov::Matrix;
use crate::markov::vector::{scale, sum};
use crate::text::significant;
use crate::traffic::{Map, Mmbp};
use serde_json::{Value, json};
use std::ops::Range;

/// More digits would only make links longer.
const DIGITS: usize = 7;
const ARRIVALS_PER_SLOT: Range<f64> = 1e-9..0.99;
/// The step is sought between one slot and this many.
const LONGEST_STEP: f64 = 1e6;
/// These narrow the step down to rounding.
const BISECTIONS: usize = 60;

fn rounded(values: &[f64], factor: f64) -> Vec<f64> {
    values.iter().map(|value| significant(value * factor, DIGITS).parse().unwrap_or(0.0)).collect()
}

fn rounded_rows(matrix: &Matrix, factor: f64) -> Vec<Vec<f64>> {
    (0..matrix.rows()).map(|row| rounded(matrix.row(row), factor)).collect()
}

/// The `arrivals` of a scenario whose time unit lasts `seconds`, in the simplest form that fits: Poisson, MMPP or MAP.
pub fn as_arrivals(process: &Map, seconds: f64) -> Value {
    if process.phases() == 1 {
        json!({"rate": rounded(&process.rates, seconds)[0]})
    } else if process.is_mmpp() {
        json!({"generator": rounded_rows(&process.generator(), seconds), "rates": rounded(&process.rates, seconds)})
    } else {
        json!({"d0": rounded_rows(&process.d0_with_diagonal(), seconds), "d1": rounded_rows(&process.d1, seconds)})
    }
}

/// The process in slots of `seconds`, as an MMBP with the same mean rate.
pub fn as_mmbp(process: &Map, seconds: f64) -> Result<Value> {
    let per_slot = process.rate() * seconds;
    if !ARRIVALS_PER_SLOT.contains(&per_slot) {
        let message = format!(
            "is {} s, which gives {} arrivals per slot. It must give from 1e-9 to 0.99",
            significant(seconds, 4),
            significant(per_slot, 3)
        );
        return Err(Error::at("slot", message));
    }
    let mut low = seconds;
    let mut high = LONGEST_STEP * seconds;
    for _ in 0..BISECTIONS {
        let middle = (low * high).sqrt();
        if discretized(process, middle).rate() < per_slot {
            low = middle;
        } else {
            high = middle;
        }
    }
    let stream = discretized(process, high);
    Ok(json!({"transition": rounded_rows(&stream.transition, 1.0), "arrival": rounded(&stream.arrival, 1.0)}))
}

fn discretized(process: &Map, step: f64) -> Mmbp {
    if process.is_mmpp() { discretized_mmpp(process, step) } else { discretized_map(process, step) }
}

/// An MMPP's arrivals leave its phase alone, so phase changes and arrivals are capped apart from each other.
fn discretized_mmpp(process: &Map, step: f64) -> Mmbp {
    let mut transition = process.d0.clone();
    for phase in 0..process.phases() {
        let exit_rate = sum(transition.row(phase));
        scale(transition.row_mut(phase), step.min(1.0 / exit_rate));
        transition[(phase, phase)] = (1.0 - sum(transition.row(phase))).max(0.0);
    }
    let arrival = process.rates.iter().map(|rate| (rate * step).min(1.0)).collect();
    Mmbp::new(transition, arrival)
}

/// A MAP can change phase at an arrival, and an MMBP cannot. So each phase gets two copies: a silent one, entered
/// through D0, and one that always has an arrival, entered through D1.
fn discretized_map(process: &Map, step: f64) -> Mmbp {
    let phases = process.phases();
    let steps: Vec<f64> = process.leaving().iter().map(|exit_rate| step.min(1.0 / exit_rate)).collect();
    let mut d0 = process.d0.weighted_rows(&steps);
    let d1 = process.d1.weighted_rows(&steps);
    for phase in 0..phases {
        d0[(phase, phase)] = (1.0 - sum(d0.row(phase)) - sum(d1.row(phase))).max(0.0);
    }
    let transition = Matrix::from_fn(2 * phases, 2 * phases, |from, to| {
        if to < phases { d0[(from % phases, to)] } else { d1[(from % phases, to - phases)] }
    });
    let arrival = (0..2 * phases).map(|copy| f64::from(copy >= phases)).collect();
    Mmbp::new(transition, arrival)
}
