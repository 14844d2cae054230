//! Chooses a fit for a trace. Each candidate is fitted to one half, and judged by its loss on the half that it has not seen.
//!
//! The work is bounded by counts and not by a clock, so that a trace gives the same fit on every machine.

mod check;
mod targets;
mod tuning;

use crate::error::{Error, Result};
use crate::progress;
use crate::scenario::trace_check::TraceCheck;
use crate::trace::em::{self, Effort, Hidden};
use crate::trace::{Trace, curves, fit, rate_of};
use crate::traffic::Map;
use targets::{Target, distance};

pub const MOST_PHASES: usize = 16;
/// A smooth fit may have more, since a row of stages is quick to solve.
const MOST_STAGES: usize = 32;
/// Gaps with a lower scv are smoother than any process of exponential ones.
const SMOOTH: f64 = 0.9;
/// Half of a shorter trace is too little to judge by.
const FEWEST_TO_SPLIT: usize = 400;
const MOST_IN_HALF: usize = 200_000;
const TRIAL: Effort = Effort { gaps: 30_000, rounds: 40 };
/// From where a trial ended, and from the start.
const FINISH: Effort = Effort { gaps: 150_000, rounds: 25 };
const THOROUGH: Effort = Effort { gaps: 150_000, rounds: 120 };

pub struct Fit {
    pub process: Map,
    pub method: &'static str,
    pub check: TraceCheck,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Shape {
    Moments,
    /// Independent gaps of up to this many stages.
    Smooth(usize),
    Hidden {
        states: usize,
        stages: usize,
    },
}

/// The best fit that is found, or the best with this many phases.
pub fn fit(trace: &Trace, phases: Option<usize>, may_tune: bool) -> Result<Fit> {
    if let Some(phases) = phases.filter(|phases| !(2..=MOST_PHASES).contains(phases)) {
        return Err(Error::at("phases", format!("is {phases}, but must be from 2 to {MOST_PHASES}")));
    }
    fit::check_fittable(trace)?;
    let gaps = &trace.gaps;
    let Choice { shape, start, is_tuned } = progress::stage(0.0, 0.6, || choose(gaps, &shapes(gaps, phases), may_tune));
    let mut warnings = Vec::new();
    let (process, method) = match shape {
        Shape::Hidden { states, stages } => {
            if phases.is_some() && gaps.len() < 50 * states * states {
                warnings.push(format!(
                    "{} gaps are few for {states} phases, so the fit may follow chance. Try fewer phases.",
                    gaps.len()
                ));
            }
            let warm = start.filter(|_| phases.is_none()).map(|start| (start, FINISH));
            let (start, effort) = warm.unwrap_or((Hidden::start(states, stages), THOROUGH));
            let hidden = progress::stage(0.6, 0.8, || em::fit(gaps, start, effort));
            let tuned = is_tuned.then(|| progress::stage(0.8, 0.95, || tune_to_all(gaps, &hidden))).flatten();
            let method = if tuned.is_some() { "tuned EM" } else { "EM" };
            (tuned.unwrap_or(hidden).process(trace.rate()), method)
        }
        _ => {
            let (process, note) = matched(gaps, shape);
            warnings.extend(note);
            (process, if shape == Shape::Moments { "moments" } else { "Erlang mixture" })
        }
    };
    let check = progress::stage(0.95, 1.0, || check::check(trace, &process));
    warnings.extend(check.warnings());
    Ok(Fit { process, method, check, warnings })
}

/// The candidates, the simplest first.
fn shapes(gaps: &[f64], phases: Option<usize>) -> Vec<Shape> {
    let (scv, hidden) = (curves::figures(gaps).scv, |states, stages| Shape::Hidden { states, stages });
    match phases {
        Some(2) => vec![Shape::Moments],
        Some(phases) if scv < SMOOTH => vec![Shape::Smooth(phases), hidden(2, phases / 2), hidden(phases, 1)],
        Some(phases) => vec![hidden(phases, 1)],
        None => {
            let stages = ((1.5 / scv).ceil() as usize).clamp(2, MOST_PHASES / 2);
            let mut shapes = if scv < SMOOTH {
                vec![Shape::Smooth(MOST_STAGES), hidden(2, stages), hidden(4, stages.min(3))]
            } else {
                vec![Shape::Moments, hidden(2, 1), hidden(4, 1), hidden(4, 2), hidden(8, 1)]
            };
            shapes.retain(|shape| !matches!(shape, Shape::Hidden { states, .. } if gaps.len() < 50 * states * states));
            shapes
        }
    }
}

fn matched(gaps: &[f64], shape: Shape) -> (Map, Option<String>) {
    if let Shape::Smooth(stages) = shape { fit::smooth(gaps, stages) } else { fit::by_moments(gaps) }
}

/// Tuning can trade the losses that a trace shows well for those that it barely shows, and is then dropped.
fn tune_to_all(gaps: &[f64], hidden: &Hidden) -> Option<Hidden> {
    let targets = Target::all(gaps);
    let own = |hidden: &Hidden| distance(&hidden.process(1.0), &targets);
    tuning::tuned(hidden, &targets).filter(|tuned| own(tuned) < own(hidden))
}

struct Choice {
    shape: Shape,
    /// What EM found on the first half.
    start: Option<Hidden>,
    is_tuned: bool,
}

/// Alternate stretches of the trace, so that each half spans all of it.
fn halves(gaps: &[f64]) -> [Vec<f64>; 2] {
    let stretches: Vec<&[f64]> = gaps.chunks(gaps.len().div_ceil(8)).collect();
    let half = |first: usize| {
        stretches.iter().skip(first).step_by(2).flat_map(|stretch| stretch.iter().take(MOST_IN_HALF / 4))
    };
    [0, 1].map(|first| half(first).copied().collect())
}

fn choose(gaps: &[f64], shapes: &[Shape], may_tune: bool) -> Choice {
    let mut choice = Choice { shape: shapes[0], start: None, is_tuned: false };
    let is_open = shapes.len() > 1 || (may_tune && matches!(shapes[0], Shape::Hidden { .. }));
    let Some(halves) = (is_open && gaps.len() >= FEWEST_TO_SPLIT).then(|| halves(gaps)) else { return choice };
    if halves.iter().any(|half| !rate_of(half).is_finite()) {
        return choice;
    }
    let targets = [0, 1].map(|half| Target::all(&halves[half]));
    let unseen = |process: &dyn Fn(usize) -> Map| {
        (distance(&process(0), &targets[1]) + distance(&process(1), &targets[0])) / 2.0
    };
    // What is less simple must be clearly better.
    let beats = |own: f64, best: f64| own < 0.95 * best - 0.003;
    let (mut best, mut trials) = (f64::INFINITY, None);
    for (index, &shape) in shapes.iter().enumerate() {
        let span = [index, index + 1].map(|end| 0.5 * end as f64 / shapes.len() as f64);
        let hidden = progress::stage(span[0], span[1], || match shape {
            Shape::Hidden { states, stages } => Some([0, 1].map(|half| {
                progress::stage(0.5 * half as f64, 0.5 * (half + 1) as f64, || {
                    em::fit(&halves[half], Hidden::start(states, stages), TRIAL)
                })
            })),
            _ => None,
        });
        let own = progress::stage(span[1], span[1], || {
            unseen(&|half| {
                hidden.as_ref().map_or_else(|| matched(&halves[half], shape).0, |hidden| hidden[half].process(1.0))
            })
        });
        if beats(own, best) {
            (best, choice.shape, trials) = (own, shape, hidden);
        }
    }
    let Some(trials) = trials else { return choice };
    if may_tune {
        let tuned = [0, 1].map(|half| {
            let from = 0.5 + 0.25 * half as f64;
            progress::stage(from, from + 0.25, || tuning::tuned(&trials[half], &targets[half]))
        });
        let own =
            progress::stage(1.0, 1.0, || unseen(&|half| tuned[half].as_ref().unwrap_or(&trials[half]).process(1.0)));
        choice.is_tuned = beats(own, best);
    }
    Choice { start: trials.into_iter().next(), ..choice }
}
