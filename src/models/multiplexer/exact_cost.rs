//! What the exact method's two solvers would need, from the sizes of a chain that is not yet built.

use super::Multiplexer;
use super::lumping::{multisets, shape};
use crate::markov::Walk;
use crate::queue::Cost;
use crate::traffic::{Period, Source};

/// The lumped chain of the sources' phases.
struct Sizes {
    phases: f64,
    moves: f64,
    /// The phases in which the queue does not surely rise. Only through these is a level left downwards.
    low: f64,
    /// Operations to build it.
    building: f64,
    /// The group of sources with the most phases.
    largest: usize,
}

fn sends_by_chance(source: &Source) -> bool {
    source.states.iter().any(|state| state.chance < 1.0)
}

fn sizes(model: &Multiplexer) -> Sizes {
    let (mut phases, mut moves, mut building, mut most) = (1.0, 1.0, 0.0, (0.0, 0));
    // Entry `k` counts the phases with `k` sources that surely send, while that is at most the servers.
    let mut by_sending = vec![1.0];
    for (source, count) in model.merged() {
        let (silent, sending, own_moves) = shape(source);
        let own_phases = multisets(silent + sending, count);
        let lumped_moves = multisets(own_moves, count).min(own_phases * own_phases);
        (phases, moves) = (phases * own_phases, moves * lumped_moves);
        // Copies are added one at a time, and all the smaller chains come to this many of the last.
        let steps = count as f64 / (silent + sending).min(count as f64);
        let per_phase = 200.0 + count as f64 * f64::from(sends_by_chance(source));
        building += steps * (lumped_moves * 12.0 + own_phases * per_phase);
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
    Sizes { phases, moves, low, building, largest: most.1 }
}

/// The costs of elimination and of iteration.
pub fn costs(model: &Multiplexer) -> (Cost, Cost) {
    let Sizes { phases, moves, low, building, largest } = sizes(model);
    let levels = (model.top() + 1) as f64;
    let states = levels * phases;
    // The most levels that the queue rises in a slot, and the states through which it can fall out of a level.
    let reach = model.peak().saturating_sub(model.servers).min(model.top()) as f64;
    let width = model.servers.min(model.top()) as f64 * low + 1.0;
    // The numbers of cells that one phase can send.
    let outcomes =
        if model.groups.iter().any(|(source, _)| sends_by_chance(source)) { model.peak() as f64 } else { 1.0 };
    let field = match largest {
        _ if levels > phases => "/capacity".into(),
        group if model.groups[group].1 > 1 => format!("/sources/{group}/count"),
        _ => "/sources".into(),
    };
    let chain = Cost::of(field)
        .holds("the chain of the sources' phases", 4.0 * moves + phases * (12.0 + outcomes))
        .does("building the chain of the sources' phases", building);
    // Wide blocks are multiplied by tiles.
    let tiled = if low >= 16.0 { 0.25 } else { 1.0 };
    let direct = chain
        .clone()
        .holds("the dense block of the full buffer", 3.0 * phases * phases)
        .holds("the ways back down to each level", states * ((reach + 1.0) * low + 2.0))
        .holds("the factors of each level", levels * low * low)
        .holds("the levels within reach", (reach + 5.0) * phases * width)
        .does("eliminating the full buffer", phases.powi(3) / 12.0 + tiled * phases * phases * width)
        .does("moving the phases at each level", levels * moves * (low + width + 6.0))
        .does("folding in the levels above", states * width * (tiled * (reach + 1.0) * (low + 8.0) + outcomes))
        .does("eliminating each level", levels * (low * low * (low / 3.0 + width) + 500.0));
    // A sweep carries a change over many levels while a phase lasts, but a phase of a listed period lasts one slot.
    let is_listed = |source: &Source| source.states.iter().any(|state| matches!(state.period, Period::Listed(_)));
    let creeps = model.groups.iter().any(|(source, _)| is_listed(source));
    let crossing = if creeps { levels.min(levels * levels / 200.0) } else { 2.0 * levels.sqrt() };
    // One phase has nothing to iterate on.
    let sweeps = if phases > 1.0 { 30.0 + crossing } else { f64::INFINITY };
    // Moves that carry too little mass are left out.
    let (cycle, kept) = (Walk::cycle_length(states), moves.min(300.0 * phases));
    let iterative = chain
        .holds("the vectors of a GMRES cycle", states * (cycle + 8.0))
        .does("the sweeps over all states", sweeps * (0.25 * kept * levels + states * 10.0 * outcomes))
        .does("keeping the GMRES vectors orthogonal", sweeps * states * cycle.min(sweeps) / 4.0);
    (direct, iterative)
}
