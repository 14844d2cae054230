//! The exact method: periods as phases, and the queue as a walk that they drive.

use super::exact_cost::costs;
use super::lumping::PhaseChain;
use super::{Multiplexer, measures};
use crate::error::{Error, Result};
use crate::markov::vector::SMALLEST;
use crate::markov::{Matrix, Walk};
use crate::progress;
use crate::queue::{Cost, Detail, Report};
use crate::text::significant;

/// Elimination keeps relative accuracy, so it is preferred even when it takes this long and iteration would be quicker.
const PREFER_DIRECT_SECONDS: f64 = 1.0;
/// It is also worth this long when the iteration cannot resolve the loss.
const RETRY_DIRECT_SECONDS: f64 = 60.0;
/// Phase moves rarer than this lie far below the iteration's error.
const ITERATIVE_FLOOR: f64 = 1e-16;

fn is_direct((direct, iterative): &(Cost, Cost)) -> bool {
    direct.fits() && (direct.seconds() <= PREFER_DIRECT_SECONDS.max(2.0 * iterative.seconds()) || !iterative.fits())
}

pub fn cost(model: &Multiplexer) -> Cost {
    let costs = costs(model);
    if is_direct(&costs) { costs.0 } else { costs.1 }
}

pub fn solve(model: &Multiplexer, detail: Detail) -> Result<Report> {
    let costs = costs(model);
    let iterated = if is_direct(&costs) { None } else { solve_by(model, detail, false) };
    let is_unresolved = |report: &Report| report.accuracy != "exact" && costs.0.seconds() <= RETRY_DIRECT_SECONDS;
    match iterated {
        Some(report) if !(costs.0.fits() && is_unresolved(&report)) => Some(report),
        _ if costs.0.fits() => solve_by(model, detail, true),
        _ => None,
    }
    .ok_or_else(|| {
        Error::at(
            "/method",
            "is exact, whose iteration did not converge here. Lower the capacity, use \"aggregation\", or simulate",
        )
    })
}

fn solve_by(model: &Multiplexer, detail: Detail, directly: bool) -> Option<Report> {
    let floor = if directly { SMALLEST } else { ITERATIVE_FLOOR };
    let lumped = model.merged().into_iter().map(|(source, count)| PhaseChain::of_source(source).copies(count, floor));
    let chain = lumped.reduce(|all, group| all.with(&group, floor))?;
    let classes = chain.moves.components();
    let mut joint = Matrix::zeros(model.top() + 1, model.peak() + 1);
    let (mut error, mut underflows) = (0.0, false);
    let mut add_class = |chain: &PhaseChain, share: f64| {
        let walk = Walk {
            moves: &chain.moves,
            stationary: &chain.stationary,
            rises: &chain.cells,
            fall: model.servers,
            top: model.top(),
        };
        let mass = if directly || chain.cells.len() == 1 {
            let (mass, top_underflows) = walk.solve_directly();
            underflows |= top_underflows;
            mass
        } else {
            walk.solve_iteratively().map(|(mass, own_error)| {
                error += share * own_error;
                mass
            })?
        };
        for level in 0..=model.top() {
            let row = joint.row_mut(level);
            mass.row(level).iter().zip(&chain.cells).for_each(|(mass, cells)| {
                cells.outcomes().for_each(|(cells, chance)| row[cells] += share * mass * chance)
            });
        }
        Some(())
    };
    if classes.len() == 1 {
        add_class(&chain, 1.0)?;
    } else {
        for (index, phases) in classes.iter().enumerate() {
            let ((part, share), from) = (chain.restricted(phases), index as f64 / classes.len() as f64);
            progress::stage(from, from + 1.0 / classes.len() as f64, || add_class(&part, share))?;
        }
    }

    let mut report = measures::report(model, &joint, detail, Report::exact());
    if classes.len() > 1 {
        report.warn_locked_in_step();
    }
    if underflows {
        report.warn_underflow();
    }
    if error > 0.0 {
        report.error_bound = Some(error);
        // In overload this alone is tiny, which is no reason to doubt the rest.
        report.measures.retain(|name, value| name != "empty_probability" || *value >= 1e3 * error);
        let can_lose = model.peak() > model.servers;
        let unresolved = ["loss", "full_probability", "mean_in_queue"]
            .into_iter()
            .find(|name| can_lose && report.measure(name) < Some(1e3 * error));
        if let Some(name) = unresolved {
            report.accuracy = "approximate";
            report.warn(format!("Solved by iteration, to within {} in probability. The measure {name} is near or below that, so few of its digits hold.", significant(error, 1)));
        }
    }
    Some(report)
}
