//! What the page draws of a solved chain: its states, two variables together, and its balance equations.

use super::explore::Chain;
use super::rules::Rules;
use crate::markov::Matrix;
use crate::markov::vector::sum;
use crate::queue::chain::{ChainView, Joint, StateView};
use crate::queue::{Formula, Report};
use crate::text::significant;

const MOST_DRAWN: usize = 50;
const MOST_CELLS: i64 = 61;
const MOST_EQUATIONS: usize = 12;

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

/// What leaves a state equals what enters it.
fn balance(rules: &Rules, chain: &Chain, states: &[usize]) -> Vec<Formula> {
    let mut entering = vec![Vec::<(usize, f64)>::new(); states.len()];
    for from in 0..chain.size() {
        for (to, rate) in chain.moves.row(from).filter(|(to, _)| *to < MOST_DRAWN) {
            let Some(terms) = states.iter().position(|&own| own == to).map(|own| &mut entering[own]) else { continue };
            match terms.last_mut().filter(|last| last.0 == from) {
                Some(last) => last.1 += rate,
                None => terms.push((from, rate)),
            }
        }
    }
    let term = |&(state, rate): &(usize, f64)| {
        let values: Vec<String> = chain.state(state).iter().map(i32::to_string).collect();
        format!("{} π_{{{}}}", if rate == 1.0 { String::new() } else { significant(rate, 4) }, values.join(","))
    };
    let equation = |(&state, terms): (&usize, Vec<(usize, f64)>)| {
        let (leaving, listed) =
            (chain.moves.row(state).map(|own| own.1).sum(), terms.iter().take(6).map(term).collect::<Vec<_>>());
        let right = if terms.is_empty() {
            "0".into()
        } else {
            listed.join(" + ") + if terms.len() > 6 { " + …" } else { "" }
        };
        let label = format!("Out of and into {}", rules.name(chain.state(state)));
        Formula { label, math: format!("{} = {right}", term(&(state, leaving))), needs: None }
    };
    let mut formulas: Vec<Formula> = states.iter().zip(entering).map(equation).collect();
    let label = match chain.size() - states.len() {
        0 => "The probabilities sum to 1".into(),
        more => format!("And so on for {more} more states. The probabilities sum to 1"),
    };
    formulas.push(Formula { label, math: "∑_s π_s = 1".into(), needs: None });
    formulas
}

pub fn add(report: &mut Report, rules: &Rules, chain: &Chain, shares: &[f64]) {
    let in_order = |count: usize| {
        let mut states: Vec<usize> = (0..count.min(chain.size())).collect();
        states.sort_by_key(|&state| chain.state(state));
        states
    };
    let drawn = if chain.size() <= MOST_DRAWN { in_order(MOST_DRAWN) } else { Vec::new() };
    let mut rates = Matrix::from_fn(drawn.len(), drawn.len(), |from, to| {
        chain.moves.row(drawn[from]).filter(|own| own.0 == drawn[to]).map(|own| own.1).sum()
    });
    for own in (0..drawn.len()).filter(|_| rules.is_discrete) {
        rates[(own, own)] = 1.0 - sum(rates.row(own));
    }
    let pairs = (0..drawn.len()).flat_map(|from| (0..drawn.len()).map(move |to| (from, to)));
    let state = |&own: &usize| StateView {
        name: rules.short_name(chain.state(own)),
        values: chain.state(own).to_vec(),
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
    report.formulas = balance(rules, chain, &in_order(MOST_EQUATIONS));
}
