//! Runs an engine, and turns its solution into measures, distributions and warnings.

use super::engine::{Engine, Lateness, Solution, SteadyState};
use super::{General, cost, rare_phases};
use crate::error::Result;
use crate::markov::vector::{SMALLEST, sum};
use crate::progress;
use crate::queue::wait::{self, WaitDistribution};
use crate::queue::{Accuracy, Detail, Report, deadline, names};
use crate::text::significant;

/// A result with a larger relative error is not called exact.
const MOST_EXACT_ERROR: f64 = 1e-9;
/// P(wait > t) is rounded, with a warning, if its relative error may pass this: where it comes from inverting a
/// transform, and where it comes from the quadrature of a queue with a threshold.
const INVERSION_TOLERANCE: f64 = 1e-4;
const QUADRATURE_TOLERANCE: f64 = 1e-8;

/// Solves without the rare arrival phases where the engine can, and puts them back as far as the results require.
pub fn solve(model: &General, engine: &dyn Engine, detail: Detail) -> Result<Report> {
    let mut cut = rare_phases::FIRST_CUT;
    while let Some(reduced) = engine.without_rare_phases(cut) {
        cost::of_one_pass(model, reduced.as_ref(), detail).check()?;
        let (report, steady) = solve_once(model, reduced.as_ref(), detail);
        let allowed_cut = rare_phases::allowed_cut(&report, &steady.in_system[..listed_length(model)]);
        if cut <= allowed_cut {
            return Ok(report);
        }
        // The margin makes yet another pass unlikely.
        cut = allowed_cut / 10.0;
    }
    if cut < rare_phases::FIRST_CUT {
        // The caller may have checked only the cost without the rare phases.
        cost::of_one_pass(model, engine, detail).check()?;
    }
    let (report, _) = solve_once(model, engine, detail);
    Ok(report)
}

fn solve_once(model: &General, engine: &dyn Engine, detail: Detail) -> (Report, SteadyState) {
    let Solution { steady, lateness, wait: compute_wait } = progress::stage(0.0, 0.6, || engine.solve());
    let mut report = Report::exact();
    add_measures(&mut report, model, &steady);
    add_accuracy(&mut report, &steady);
    if detail == Detail::Full {
        add_distributions(&mut report, model, &steady);
    }
    if let Some(Lateness { in_time, late, lost }) = lateness {
        let accepted = in_time + late;
        deadline::report(&mut report, in_time / (accepted + lost), late / accepted);
    }
    if cost::includes_wait(model, engine, detail) {
        let mut distribution = progress::stage(0.6, 0.8, compute_wait);
        if let (Some(time), None) = (model.answer_within, &lateness) {
            add_deadline(&mut report, model, &steady, distribution.as_mut(), time);
        }
        if detail == Detail::Full {
            progress::stage(0.8, 1.0, || wait::report(&mut report, distribution.as_mut(), model.wait_at.as_deref()));
        }
    } else if detail == Detail::Full {
        report.warn(engine.omitted_wait_warning());
    }
    report.drop_infinite();
    (report, steady)
}

/// The number of entries that the report's `in_system` has.
fn listed_length(model: &General) -> usize {
    model.capacity.unwrap_or(model.horizon) + 1
}

/// The mean times follow from the mean numbers by Little's law.
fn add_measures(report: &mut Report, model: &General, steady: &SteadyState) {
    let outcomes = steady.outcomes;
    let throughput = model.rate() * outcomes.accepted();
    let mean_wait = steady.mean_in_queue / throughput;
    let mean_service = match model.threshold {
        Some(_) => steady.mean_busy_servers / throughput,
        None => model.service.mean(),
    };
    // An unlimited queue loses nobody, although it may have been solved as a very long finite one.
    let loss = if model.capacity.is_none() || outcomes.lost < SMALLEST { 0.0 } else { outcomes.lost };
    report.set(names::LOSS, loss);
    report.set(names::UTILIZATION, (steady.mean_busy_servers / model.servers as f64).min(1.0));
    report.set(names::MEAN_IN_SYSTEM, steady.mean_busy_servers + steady.mean_in_queue);
    report.set(names::MEAN_IN_QUEUE, steady.mean_in_queue);
    report.set(names::MEAN_WAIT, mean_wait);
    report.set(names::MEAN_SOJOURN, mean_wait + mean_service);
    report.set(names::WAIT_PROBABILITY, outcomes.delayed / outcomes.accepted());
    report.set(names::EMPTY_PROBABILITY, steady.in_system[0].min(1.0));
    if let (Some(threshold), Some(left)) = (model.threshold, &steady.left_by_departure) {
        let over_threshold = left.get(threshold.level + 1..).unwrap_or_default();
        report.set(names::CONGESTED_SHARE, sum(over_threshold).min(1.0));
    }
}

fn add_accuracy(report: &mut Report, steady: &SteadyState) {
    if steady.underflows {
        report.warn_underflow();
    }
    if steady.relative_error > MOST_EXACT_ERROR {
        report.accuracy = Accuracy::Approximate;
        let error = significant(steady.relative_error, 1);
        report.warn(format!("With phases this slow, results may be off by {error} of their size."));
    }
}

fn add_distributions(report: &mut Report, model: &General, steady: &SteadyState) {
    let length = listed_length(model);
    let mut listed = steady.in_system.clone();
    listed.resize(listed.len().max(length), 0.0);
    if model.capacity.is_some() {
        report.set_distribution("in_system", listed);
    } else {
        let beyond = steady.beyond + sum(&listed.split_off(length));
        report.set_cut_distribution("in_system", (listed, beyond));
    }
    if let Some(left) = &steady.left_by_departure {
        report.set_distribution("left_by_departure", left.clone());
    }
}

/// Reads the deadline's measures from the waiting time distribution, and shows no digit that it does not resolve.
fn add_deadline(
    report: &mut Report,
    model: &General,
    steady: &SteadyState,
    distribution: &mut dyn WaitDistribution,
    time: f64,
) {
    let (in_time, mut late) = distribution.split(time);
    let error_bound = distribution.error_bound();
    let is_unresolved = match model.threshold {
        Some(_) => error_bound > QUADRATURE_TOLERANCE * late,
        // No inversion is needed at time 0, or where nobody waits.
        None => error_bound > INVERSION_TOLERANCE * late && time > 0.0 && model.capacity != Some(model.servers),
    };
    if is_unresolved {
        let step = 10_f64.powf(error_bound.log10().ceil());
        late = (late / step).round() * step;
        let cause = if model.threshold.is_some() { "a threshold" } else { "this distribution" };
        let step = significant(step, 1);
        report.warn(format!("With {cause}, P(wait > t) is resolved only to {step}, and is rounded to that."));
    }
    deadline::report(report, steady.outcomes.accepted() * in_time, late);
}
