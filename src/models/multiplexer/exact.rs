//! The exact method: periods as phases, and the queue as a walk that they drive.

use super::lumping::{PhaseChain, multisets, shape};
use super::{Multiplexer, measures};
use crate::error::{Error, Result};
use crate::markov::vector::SMALLEST;
use crate::markov::{Matrix, Walk};
use crate::models::{Cost, Detail, Report};
use crate::progress;
use crate::text::significant;
use crate::traffic::Source;

/// Elimination keeps relative accuracy, so it is preferred even when it takes this long and iteration would be quicker.
const PREFER_DIRECT_SECONDS: f64 = 1.0;
/// It is also worth this long when the iteration cannot resolve the loss.
const RETRY_DIRECT_SECONDS: f64 = 60.0;
/// Phase moves rarer than this lie far below the iteration's error.
const ITERATIVE_FLOOR: f64 = 1e-16;

/// The groups, with alike ones joined.
fn merged(model: &Multiplexer) -> Vec<(&Source, usize)> {
    let mut merged: Vec<(&Source, usize)> = Vec::new();
    for (source, count) in &model.groups {
        match merged.iter_mut().find(|group| group.0 == source) {
            Some(group) => group.1 += count,
            None => merged.push((source, *count)),
        }
    }
    merged
}

/// The costs of elimination and of iteration.
fn costs(model: &Multiplexer) -> (Cost, Cost) {
    let (mut phases, mut moves, mut building, mut most) = (1.0, 1.0, 0.0, (0.0, 0));
    // Entry `k` counts the phases with `k` sources that surely send, while that is at most the servers.
    let mut by_sending = vec![1.0];
    for (source, count) in merged(model) {
        let (silent, sending, own_moves) = shape(source);
        let own_phases = multisets(silent + sending, count);
        let lumped_moves = multisets(own_moves, count).min(own_phases * own_phases);
        (phases, moves) = (phases * own_phases, moves * lumped_moves);
        let steps = count as f64 / (silent + sending).min(count as f64);
        building += steps
            * (lumped_moves * 12.0
                + own_phases
                    * (200.0 + count as f64 * f64::from(source.states.iter().any(|state| state.chance < 1.0))));
        let own: Vec<f64> = (0..=count.min(model.servers).min(1000))
            .map(|busy| multisets(sending, busy) * multisets(silent, count - busy))
            .collect();
        let ways =
            |total: usize| (0..=total).filter_map(|busy| Some(own.get(busy)? * by_sending.get(total - busy)?)).sum();
        by_sending = (0..(by_sending.len() + own.len() - 1).min(model.servers + 1).min(1001)).map(ways).collect();
        if own_phases > most.0 {
            most = (own_phases, model.groups.iter().position(|group| group.0 == *source).unwrap_or(0));
        }
        if phases > 1e12 {
            break;
        }
    }
    let low = if model.servers > 1000 { phases } else { by_sending.iter().sum::<f64>().min(phases) };
    let (levels, states) = ((model.top() + 1) as f64, (model.top() + 1) as f64 * phases);
    let reach = model.peak().saturating_sub(model.servers).min(model.top()) as f64;
    let width = model.servers.min(model.top()) as f64 * low + 1.0;
    let has_chances = model.groups.iter().any(|(source, _)| source.states.iter().any(|state| state.chance < 1.0));
    let outcomes = if has_chances { model.peak() as f64 } else { 1.0 };
    let field = match most.1 {
        _ if levels > phases => "/capacity".into(),
        group if model.groups[group].1 > 1 => format!("/sources/{group}/count"),
        _ => "/sources".into(),
    };
    let chain = 4.0 * moves + phases * (12.0 + outcomes);
    let direct_numbers = chain
        + 3.0 * phases * phases
        + states * ((reach + 1.0) * low + 2.0)
        + levels * low * low
        + (reach + 5.0) * phases * width;
    let per_level = moves * (low + width + 6.0)
        + phases * width * ((reach + 1.0) * (low + 8.0) + outcomes)
        + low * low * (low / 3.0 + width)
        + 500.0;
    let direct = Cost::new(
        &field,
        direct_numbers,
        building + phases.powi(3) / 3.0 + phases * phases * width + levels * per_level,
    );
    let (cycle, sweeps) = (Walk::cycle_length(states), 30.0 + levels);
    let per_sweep = 0.25 * moves * levels + states * (10.0 * outcomes + cycle.min(sweeps));
    (
        direct,
        Cost::new(
            field,
            chain + states * (cycle + 8.0),
            if phases > 1.0 { building + sweeps * per_sweep } else { f64::INFINITY },
        ),
    )
}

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
    let lumped = merged(model).into_iter().map(|(source, count)| PhaseChain::of_source(source).copies(count, floor));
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
