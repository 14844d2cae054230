//! What the page draws of a solved chain: its state-transition diagram, and the joint distribution of two variables.

use super::rules::Rules;
use super::state_space::Chain;
use crate::markov::Matrix;
use crate::markov::vector::sum;
use crate::queue::chain::{ChainView, Joint, StateView};

/// A larger chain gets no diagram.
const MOST_DRAWN: usize = 50;
/// The most cells along each axis of the heat map.
const MOST_CELLS: i64 = 61;
/// An axis with too many values spans only the states that have this fraction of the largest probability.
const LEAST_VISIBLE: f64 = 1e-7;
/// A self-loop's probability is found by subtraction, so a smaller one is rounding.
const LEAST_SELF_LOOP: f64 = 1e-12;

/// One variable's values, gathered into the cells of the heat map.
struct Axis {
    first_value: i64,
    values_per_cell: i64,
    cells: i64,
}

impl Axis {
    fn new(chain: &Chain, probabilities: &[f64], variable: usize) -> Self {
        let least_visible = LEAST_VISIBLE * probabilities.iter().copied().fold(0.0, f64::max);
        let (least, greatest) = chain.range(variable);
        let shows_all = i64::from(greatest) - i64::from(least) < MOST_CELLS;
        let mut low = i64::MAX;
        let mut high = i64::MIN;
        for (state, &probability) in chain.states().zip(probabilities) {
            if shows_all || probability > least_visible {
                low = low.min(state[variable].into());
                high = high.max(state[variable].into());
            }
        }
        let values_per_cell = (high - low) / MOST_CELLS + 1;
        Self { first_value: low, values_per_cell, cells: (high - low) / values_per_cell + 1 }
    }

    fn cell(&self, value: i32) -> Option<usize> {
        let cell = (i64::from(value) - self.first_value).div_euclid(self.values_per_cell);
        (0..self.cells).contains(&cell).then_some(cell as usize)
    }

    fn midpoints(&self) -> Vec<f64> {
        let to_middle = (self.values_per_cell - 1) as f64 / 2.0;
        (0..self.cells).map(|cell| (self.first_value + cell * self.values_per_cell) as f64 + to_middle).collect()
    }
}

/// The joint distribution of the first two variables. A cell holds the mean probability of its pairs of values.
fn joint(chain: &Chain, probabilities: &[f64]) -> Joint {
    let x = Axis::new(chain, probabilities, 0);
    let y = Axis::new(chain, probabilities, 1);
    let pairs_per_cell = (x.values_per_cell * y.values_per_cell) as f64;
    let mut rows = vec![vec![0.0; x.cells as usize]; y.cells as usize];
    for (state, probability) in chain.states().zip(probabilities) {
        if let Some((column, row)) = x.cell(state[0]).zip(y.cell(state[1])) {
            rows[row][column] += probability / pairs_per_cell;
        }
    }
    Joint { x: x.midpoints(), y: y.midpoints(), rows }
}

/// The arrows of the diagram as (from, to, rate), by position in `drawn`. Only discrete time has self-loops.
fn arrows(rules: &Rules, chain: &Chain, drawn: &[usize]) -> Vec<(usize, usize, f64)> {
    let mut rates = Matrix::from_fn(drawn.len(), drawn.len(), |from, to| {
        let parallel = chain.transitions.row(drawn[from]).filter(|&(state, _)| state == drawn[to]);
        parallel.map(|(_, rate)| rate).sum()
    });
    let mut arrows = Vec::new();
    for from in 0..drawn.len() {
        if rules.is_discrete {
            rates[(from, from)] = 1.0 - sum(rates.row(from));
        }
        for (to, &rate) in rates.row(from).iter().enumerate() {
            let least = if from == to { LEAST_SELF_LOOP } else { 0.0 };
            if rate > least {
                arrows.push((from, to, rate));
            }
        }
    }
    arrows
}

pub fn of(rules: &Rules, chain: &Chain, probabilities: &[f64]) -> ChainView {
    let mut drawn: Vec<usize> = if chain.size() <= MOST_DRAWN { (0..chain.size()).collect() } else { Vec::new() };
    drawn.sort_by_key(|&state| rules.coordinates(chain.state(state)));
    let state_view = |&state: &usize| StateView {
        name: rules.short_name(chain.state(state)),
        values: rules.coordinates(chain.state(state)),
        probability: probabilities[state],
    };
    ChainView {
        size: chain.size(),
        variables: rules.variables.iter().map(|variable| variable.name.clone()).collect(),
        states: drawn.iter().map(state_view).collect(),
        moves: arrows(rules, chain, &drawn),
        joint: (rules.variables.len() > 1).then(|| joint(chain, probabilities)),
    }
}
