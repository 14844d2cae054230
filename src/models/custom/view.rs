//! What the page draws of a solved chain: its states, and two variables together.

use super::explore::Chain;
use super::rules::Rules;
use crate::markov::Matrix;
use crate::markov::vector::sum;
use crate::queue::Report;
use crate::queue::chain::{ChainView, Joint, StateView};

const MOST_DRAWN: usize = 50;
const MOST_CELLS: i64 = 61;

fn joint(chain: &Chain, shares: &[f64]) -> Joint {
    let least = 1e-7 * shares.iter().copied().fold(0.0, f64::max);
    // For each of the two variables: its first value, the values in a cell, and the cells.
    let [across, up] = [0, 1].map(|variable| {
        let (low, high) = chain.range(variable);
        let is_small = i64::from(high) - i64::from(low) < MOST_CELLS;
        let shown = chain
            .states()
            .zip(shares)
            .filter(|(_, share)| is_small || **share > least)
            .map(|(state, _)| i64::from(state[variable]));
        let (low, high) = shown.fold((i64::MAX, i64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let step = (high - low) / MOST_CELLS + 1;
        (low, step, (high - low) / step + 1)
    });
    let cell = |value: i32, (low, step, cells): (i64, i64, i64)| {
        Some((i64::from(value) - low).div_euclid(step)).filter(|cell| (0..cells).contains(cell))
    };
    let mut rows = vec![vec![0.0; across.2 as usize]; up.2 as usize];
    for (state, share) in chain.states().zip(shares) {
        if let Some((column, row)) = cell(state[0], across).zip(cell(state[1], up)) {
            rows[row as usize][column as usize] += share / (across.1 * up.1) as f64;
        }
    }
    let middles = |(low, step, cells): (i64, i64, i64)| {
        (0..cells).map(|cell| (low + cell * step) as f64 + (step - 1) as f64 / 2.0).collect()
    };
    Joint { x: middles(across), y: middles(up), rows }
}

pub fn add(report: &mut Report, rules: &Rules, chain: &Chain, shares: &[f64]) {
    let mut drawn: Vec<usize> = if chain.size() <= MOST_DRAWN { (0..chain.size()).collect() } else { Vec::new() };
    drawn.sort_by_key(|&state| rules.coordinates(chain.state(state)));
    let mut rates = Matrix::from_fn(drawn.len(), drawn.len(), |from, to| {
        chain.moves.row(drawn[from]).filter(|own| own.0 == drawn[to]).map(|own| own.1).sum()
    });
    for own in (0..drawn.len()).filter(|_| rules.is_discrete) {
        rates[(own, own)] = 1.0 - sum(rates.row(own));
    }
    let pairs = (0..drawn.len()).flat_map(|from| (0..drawn.len()).map(move |to| (from, to)));
    let state = |&own: &usize| StateView {
        name: rules.short_name(chain.state(own)),
        values: rules.coordinates(chain.state(own)),
        probability: shares[own],
    };
    report.chain = Some(ChainView {
        size: chain.size(),
        variables: rules.variables.iter().map(|variable| variable.name.clone()).collect(),
        states: drawn.iter().map(state).collect(),
        moves: pairs
            .map(|(from, to)| (from, to, rates[(from, to)]))
            .filter(|&(from, to, rate)| rate > if from == to { 1e-12 } else { 0.0 })
            .collect(),
        joint: (rules.variables.len() > 1).then(|| joint(chain, shares)),
    });
}
