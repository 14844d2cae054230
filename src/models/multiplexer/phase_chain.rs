//! Semi-Markov sources as a Markov chain of phases, by a discrete phase-type representation of each period.
//!
//! A mixture of geometric distributions takes one phase for each component. A listed distribution takes one phase for
//! each number of slots that can remain, and counts them down. Independent chains are combined by the Kronecker
//! product. This is the standard construction (Neuts, "Matrix-Geometric Solutions in Stochastic Models", 1981).

use crate::markov::vector::{normalize, tails};
use crate::markov::{Rise, Sparse, stationary};
use crate::traffic::{Period, Source};

pub struct PhaseChain {
    pub transition: Sparse,
    pub stationary: Vec<f64>,
    /// For each phase, the distribution of the cells that it sends in a slot.
    pub cells: Vec<Rise>,
}

/// One phase of the period of one of a source's states.
struct Phase {
    state: usize,
    /// The probability that the period starts in this phase.
    entry: f64,
    /// The mean number of slots that a period spends in it.
    mean_slots: f64,
    /// The probability that the period ends after a slot in it.
    exit: f64,
    /// If the period goes on, it moves to the next phase. Otherwise it would remain in this one.
    counts_down: bool,
}

/// A listed period's phases run from the most remaining slots to the fewest, so they are visited in order.
fn phases_of(source: &Source) -> Vec<Phase> {
    let mut phases = Vec::new();
    for state in 0..source.states.len() {
        match &source.states[state].period {
            Period::Geometric(components) => {
                for &(entry, mean) in components {
                    phases.push(Phase { state, entry, mean_slots: entry * mean, exit: 1.0 / mean, counts_down: false });
                }
            }
            Period::Listed(pmf) => {
                let at_least = tails(pmf);
                for left in (1..pmf.len()).rev() {
                    let exit = f64::from(left == 1);
                    phases.push(Phase { state, entry: pmf[left], mean_slots: at_least[left], exit, counts_down: true });
                }
            }
        }
    }
    phases
}

impl PhaseChain {
    pub fn phases(&self) -> usize {
        self.cells.len()
    }

    /// The chain of no sources at all.
    pub fn silent() -> Self {
        let mut transition = Sparse::default();
        transition.push_row([(0, 1.0)]);
        Self { transition, stationary: vec![1.0], cells: vec![Rise::fixed(0)] }
    }

    pub fn of_source(source: &Source) -> Self {
        let phases = phases_of(source);
        let state_visits = stationary(&source.transition);
        let mut chain = Self { transition: Sparse::default(), stationary: Vec::new(), cells: Vec::new() };
        let mut row = RowAccumulator::new(phases.len());
        for (from, phase) in phases.iter().enumerate() {
            if phase.exit < 1.0 {
                row.add(from + usize::from(phase.counts_down), 1.0 - phase.exit);
            }
            if phase.exit > 0.0 {
                for (to, next) in phases.iter().enumerate() {
                    row.add(to, phase.exit * source.transition[(phase.state, next.state)] * next.entry);
                }
            }
            row.move_into(&mut chain.transition, 0.0);
            chain.stationary.push(state_visits[phase.state] * phase.mean_slots);

            let state = &source.states[phase.state];
            // Only the phases of an MMBP send at random, and then they send one cell.
            chain.cells.push(if state.probability < 1.0 {
                Rise { least: 0, pmf: vec![1.0 - state.probability, state.probability] }
            } else {
                Rise::fixed(state.cells)
            });
        }
        normalize(&mut chain.stationary);
        chain
    }

    /// This chain and an independent one together, without the transitions whose probability is below `floor`.
    pub fn kronecker(&self, other: &Self, floor: f64) -> Self {
        let pairs = || (0..self.phases()).flat_map(|first| (0..other.phases()).map(move |second| (first, second)));
        Self {
            transition: self.transition.kronecker(&other.transition, floor),
            stationary: pairs().map(|(first, second)| self.stationary[first] * other.stationary[second]).collect(),
            cells: pairs().map(|(first, second)| self.cells[first].plus(&other.cells[second])).collect(),
        }
    }

    /// The chain on a closed class of phases, and the probability of that class.
    pub fn restricted(&self, phases: &[usize]) -> (Self, f64) {
        let mut stationary: Vec<f64> = phases.iter().map(|&phase| self.stationary[phase]).collect();
        let probability = normalize(&mut stationary);
        let cells = phases.iter().map(|&phase| self.cells[phase].clone()).collect();
        (Self { transition: self.transition.restricted(phases), stationary, cells }, probability)
    }
}

/// The size of one source's [`PhaseChain`], found without building it.
pub struct Shape {
    /// The phases in which a slot can pass without a cell, and those in which it cannot.
    pub silent_phases: f64,
    pub sending_phases: f64,
    pub transitions: f64,
}

/// The size of one period's phase-type representation.
struct PeriodShape {
    phases: usize,
    /// The phases in which the period can start, and those in which it can end.
    entries: usize,
    exits: usize,
    /// The transitions within the period.
    transitions: usize,
}

impl PeriodShape {
    fn of(period: &Period) -> Self {
        match period {
            Period::Geometric(components) => {
                let phases = components.len();
                Self { phases, entries: phases, exits: phases, transitions: phases }
            }
            Period::Listed(pmf) => {
                let phases = pmf.len() - 1;
                let entries = pmf.iter().filter(|&&probability| probability > 0.0).count();
                Self { phases, entries, exits: 1, transitions: phases - 1 }
            }
        }
    }
}

impl Shape {
    pub fn of(source: &Source) -> Self {
        let periods: Vec<PeriodShape> = source.states.iter().map(|state| PeriodShape::of(&state.period)).collect();
        let mut shape = Self { silent_phases: 0.0, sending_phases: 0.0, transitions: 0.0 };
        for (index, (state, period)) in source.states.iter().zip(&periods).enumerate() {
            if state.cells == 0 || state.probability < 1.0 {
                shape.silent_phases += period.phases as f64;
            } else {
                shape.sending_phases += period.phases as f64;
            }
            shape.transitions += period.transitions as f64;
            for (&probability, next) in source.transition.row(index).iter().zip(&periods) {
                if probability > 0.0 {
                    shape.transitions += (period.exits * next.entries) as f64;
                }
            }
        }
        shape
    }

    pub fn phases(&self) -> f64 {
        self.silent_phases + self.sending_phases
    }
}

/// A sparse accumulator, which adds up the entries of one row of a sparse matrix.
pub struct RowAccumulator {
    values: Vec<f64>,
    used_columns: Vec<usize>,
}

impl RowAccumulator {
    pub fn new(columns: usize) -> Self {
        Self { values: vec![0.0; columns], used_columns: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, column: usize, value: f64) {
        if self.values[column] == 0.0 {
            self.used_columns.push(column);
        }
        self.values[column] += value;
    }

    /// Appends the row to `matrix` without its entries below `floor`, and starts a new one.
    #[inline(never)]
    pub fn move_into(&mut self, matrix: &mut Sparse, floor: f64) {
        let entries = self.used_columns.drain(..).map(|column| (column, std::mem::take(&mut self.values[column])));
        matrix.push_row(entries.filter(|&(_, value)| value >= floor));
    }
}
