//! The exact method: periods as phases, and the queue as a walk that they drive.

use super::decay::tail_decay;
use super::exact_cost::costs;
use super::lumping::PhaseChain;
use super::{Multiplexer, measures};
use crate::error::{Error, Result};
use crate::markov::vector::SMALLEST;
use crate::markov::{Matrix, Walk};
use crate::progress;
use crate::queue::names;
use crate::queue::{Accuracy, Cost, Detail, Report};
use crate::text::significant;

/// Elimination keeps relative accuracy, so it is preferred even when it takes this long and iteration would be quicker.
const PREFER_DIRECT_SECONDS: f64 = 1.0;
/// And when it takes this many times as long, since the number of sweeps is only a guess.
const DIRECT_MARGIN: f64 = 5.0;
/// It is also worth this long when the iteration cannot resolve the loss.
const RETRY_DIRECT_SECONDS: f64 = 60.0;
/// The mass that the iteration may leave out is below rounding, and below this share of the tail's far end.
const NEGLIGIBLE: (f64, f64) = (1e-16, 1e-10);
/// A chain has at most about this many moves that are left out for carrying too little.
const MOVES_LEFT_OUT: f64 = 1e6;

fn is_direct((direct, iterative): &(Cost, Cost)) -> bool {
    direct.fits()
        && (direct.seconds() <= PREFER_DIRECT_SECONDS.max(DIRECT_MARGIN * iterative.seconds()) || !iterative.fits())
}

pub fn cost(model: &Multiplexer) -> Cost {
    let costs = costs(model);
    if is_direct(&costs) { costs.0 } else { costs.1 }
}

pub fn solve(model: &Multiplexer, detail: Detail) -> Result<Report> {
    let costs = costs(model);
    let iterated = if is_direct(&costs) { None } else { iterate(model, detail) };
    let is_unresolved =
        |report: &Report| report.accuracy != Accuracy::Exact && costs.0.seconds() <= RETRY_DIRECT_SECONDS;
    match iterated {
        Some(report) if !(costs.0.fits() && is_unresolved(&report)) => Some(report),
        _ if costs.0.fits() => solve_by(model, detail, None),
        _ => None,
    }
    .ok_or_else(|| {
        Error::at(
            "/method",
            "is exact, whose iteration did not converge here. Lower the capacity, use \"aggregation\", or simulate",
        )
    })
}

/// What can be left out depends on how rare a full buffer is, so a guess that proves too high costs a second solve.
fn iterate(model: &Multiplexer, detail: Detail) -> Option<Report> {
    let decay = tail_decay(model);
    let negligible = |full: f64| NEGLIGIBLE.0.min(NEGLIGIBLE.1 * full).max(1e-280);
    let mut allowed = negligible(1e-4 * (-decay * model.top() as f64).exp());
    loop {
        let report = solve_by(model, detail, Some((decay, allowed)))?;
        let full = report.measure(names::FULL_PROBABILITY).filter(|_| model.peak() > model.servers).unwrap_or(1.0);
        if report.accuracy != Accuracy::Exact || allowed <= 100.0 * negligible(full) {
            return Some(report);
        }
        allowed = negligible(full);
    }
}

/// Directly, or by iteration with a guess at the tail's decay and the mass that is negligible.
fn solve_by(model: &Multiplexer, detail: Detail, iteration: Option<(f64, f64)>) -> Option<Report> {
    let floor = iteration.map_or(0.0, |(_, negligible)| negligible);
    let copies = |(source, count)| PhaseChain::of_source(source).copies(count, floor / MOVES_LEFT_OUT);
    let (lumped, floor) = (model.merged().into_iter().map(copies), floor.max(SMALLEST));
    let chain = lumped.reduce(|all, group| all.with(&group, floor))?;
    let classes = chain.moves.components();
    let mut joint = Matrix::zeros(model.top() + 1, model.peak() + 1);
    let (mut error, mut underflows, mut resolves_tail) = (0.0, false, true);
    let mut add_class = |chain: &PhaseChain, share: f64| {
        let walk = Walk {
            moves: &chain.moves,
            stationary: &chain.stationary,
            rises: &chain.cells,
            fall: model.servers,
            top: model.top(),
        };
        let mass = if let Some((decay, negligible)) = iteration.filter(|_| chain.cells.len() > 1) {
            let iterated = walk.solve_iteratively(decay, negligible)?;
            error += share * iterated.error;
            resolves_tail &= iterated.resolves_tail;
            iterated.mass
        } else {
            let (mass, top_underflows) = walk.solve_directly();
            underflows |= top_underflows;
            mass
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
        report.measures.retain(|name, value| name != names::EMPTY_PROBABILITY || *value >= 1e3 * error);
        let can_lose = model.peak() > model.servers;
        let least = if resolves_tail { 1e-240 } else { 1e3 * error };
        let unresolved = [names::LOSS, names::FULL_PROBABILITY, names::MEAN_IN_QUEUE]
            .into_iter()
            .find(|name| can_lose && report.measure(name) < Some(least));
        if let Some(name) = unresolved {
            report.accuracy = Accuracy::Approximate;
            report.warn(format!("Solved by iteration, to within {} in probability. The measure {name} is near or below that, so few of its digits hold.", significant(error, 1)));
        }
    }
    Some(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::form::Node;
    use serde_json::json;

    #[test]
    fn iteration_gives_what_elimination_gives_however_small_the_loss() {
        let on_off = |count, on, off| json!({"count": count, "on": {"geometric": on}, "off": {"geometric": off}});
        let fixed = json!({"count": 3, "on": {"uniform": 3}, "off": {"geometric": 9}});
        for (servers, capacity, sources) in [
            (10, 700, json!([on_off(24, 5, 10)])),
            (12, 400, json!([on_off(20, 3, 9)])),
            (18, 60, json!([on_off(20, 30, 400)])),
            (3, 150, json!([on_off(4, 4, 12), fixed])),
        ] {
            let value = json!({"servers": servers, "capacity": capacity, "sources": sources});
            let model = super::super::read_model(&Node::unchecked(&value)).unwrap();
            let [iterated, direct] =
                [iterate(&model, Detail::Measures), solve_by(&model, Detail::Measures, None)].map(Option::unwrap);
            assert!(direct.measure("loss") < Some(1e-11) && iterated.accuracy == Accuracy::Exact, "{value}");
            for name in ["loss", "full_probability", "mean_in_queue"] {
                let (found, expected) = (iterated.measure(name).unwrap(), direct.measure(name).unwrap());
                assert!((found / expected - 1.0).abs() < 1e-8, "{value}: {name} is {found}, not {expected}");
            }
        }
    }
}
