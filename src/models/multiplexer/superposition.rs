//! Equations 1 to 3 of TR-94/15: several Markov renewal processes as one, and that one lumped by its number of cells.
//!
//! The approximation is to forget how long a source has been in its state when another one moves, and to give it the
//! residual life of a random moment instead.
//!
//! A deep buffer fills during one rare long sojourn. So every distribution is kept whole for the `crossing` slots in which the
//! queue can cross the buffer, and is cut only relative to what lasts that long.

use crate::markov::vector::{SMALLEST, add_scaled, sum, tails};
use crate::markov::{Matrix, stationary};
use crate::traffic::Source;

/// A sojourn is followed until it goes on with less than this probability, given that it outlasts the crossing.
const FLOOR: f64 = 1e-18;

/// A Markov renewal process.
#[derive(Debug, Clone)]
pub struct Renewal {
    pub cells: Vec<usize>,
    /// For each state, each next state with the distribution of the move: entry `k` is the chance of making it after `k + 1` slots.
    pub moves: Vec<Vec<(usize, Vec<f64>)>>,
}

/// The states of a source once an MMBP's phases are split by whether they send: the state, its cells and its chance.
pub fn split_states(source: &Source) -> Vec<(usize, usize, f64)> {
    let split = source
        .states
        .iter()
        .enumerate()
        .flat_map(|(index, state)| [(index, 0, 1.0 - state.chance), (index, state.cells, state.chance)]);
    split.filter(|part| part.2 > 0.0).collect()
}

/// How a source can stand at the end of each slot of a superposed sojourn: not yet moved, or just moved to each state.
struct Outlook {
    staying: Vec<f64>,
    moves: Vec<(usize, Vec<f64>)>,
}

impl Outlook {
    fn new(moves: Vec<(usize, Vec<f64>)>) -> Self {
        Self { staying: tails(&total(&moves)).split_off(1), moves }
    }

    /// Equation 1. Each move keeps its own probability, as in the paper.
    fn residual(moves: &[(usize, Vec<f64>)]) -> Self {
        let residual = |(next, distribution): &(usize, Vec<f64>)| {
            let at_least = &tails(distribution)[..distribution.len()];
            let factor = at_least[0] / sum(at_least);
            (*next, at_least.iter().map(|tail| tail * factor).collect())
        };
        Self::new(moves.iter().map(residual).collect())
    }
}

/// The distribution of a sojourn, wherever it leads.
pub fn total(moves: &[(usize, Vec<f64>)]) -> Vec<f64> {
    let mut total = vec![0.0; moves.iter().map(|(_, distribution)| distribution.len()).max().unwrap_or(0)];
    moves.iter().for_each(|(_, distribution)| add_scaled(&mut total, 1.0, distribution));
    total
}

impl Renewal {
    pub fn of_source(source: &Source, crossing: usize) -> Self {
        let states = split_states(source);
        let moves = |&(state, ..): &(usize, usize, f64)| {
            let period = &source.states[state].period;
            let distribution: Vec<f64> =
                (1..=period.longest(crossing) as usize).map(|slots| period.chance(slots)).collect();
            let chances = states.iter().map(|&(next, _, chance)| source.transition[(state, next)] * chance).enumerate();
            chances
                .filter(|next| next.1 > 0.0)
                .map(|(next, chance)| (next, distribution.iter().map(|own| own * chance).collect()))
                .collect()
        };
        Self { cells: states.iter().map(|state| state.1).collect(), moves: states.iter().map(moves).collect() }
    }

    /// The share of visits to each state.
    pub fn visits(&self) -> Vec<f64> {
        let mut chain = Matrix::zeros(self.cells.len(), self.cells.len());
        for (state, moves) in self.moves.iter().enumerate() {
            moves.iter().for_each(|(next, distribution)| chain[(state, *next)] += sum(distribution));
        }
        stationary(&chain)
    }

    /// Equation 3, on the states with equal numbers of cells.
    pub fn lumped(&self) -> Self {
        let mut cells = self.cells.clone();
        cells.sort_unstable();
        cells.dedup();
        let class = |state: usize| cells.partition_point(|&other| other < self.cells[state]);
        // A class that is never visited, or too rarely for f64, still needs a distribution. The floor weighs its states alike.
        let visits: Vec<f64> = self.visits().iter().map(|visits| visits.max(1e-280)).collect();
        let mut weights = vec![0.0; cells.len()];
        visits.iter().enumerate().for_each(|(state, visits)| weights[class(state)] += visits);
        let mut distributions = vec![vec![Vec::new(); cells.len()]; cells.len()];
        for (state, moves) in self.moves.iter().enumerate() {
            for (next, distribution) in moves {
                let lumped = &mut distributions[class(state)][class(*next)];
                lumped.resize(lumped.len().max(distribution.len()), 0.0);
                add_scaled(lumped, visits[state] / weights[class(state)], distribution);
            }
        }
        let moves = distributions
            .into_iter()
            .map(|distributions| {
                distributions.into_iter().enumerate().filter(|(_, distribution)| sum(distribution) > 1e-290).collect()
            })
            .collect();
        Self { cells, moves }
    }
}

/// Equation 2. Also returns each superposed state: for each source its state, and whether it has just moved there.
pub fn superpose(parts: &[Renewal], crossing: usize) -> (Renewal, Vec<Vec<(usize, bool)>>) {
    // The first source's flag varies slowest, then its state, and so on; the states in which none has moved are left out.
    let mut all: Vec<Vec<(usize, bool)>> = vec![Vec::new()];
    for part in parts {
        let own = || [true, false].into_iter().flat_map(|moved| (0..part.cells.len()).map(move |state| (state, moved)));
        all = all.iter().flat_map(|head| own().map(move |own| [&head[..], &[own]].concat())).collect();
    }
    let has_moved = |state: &Vec<(usize, bool)>| state.iter().any(|own| own.1);
    let numbers: Vec<usize> = all
        .iter()
        .scan(0, |next, state| Some(std::mem::replace(next, *next + usize::from(has_moved(state)))))
        .collect();
    all.retain(has_moved);

    let outlooks: Vec<Vec<[Outlook; 2]>> = parts
        .iter()
        .map(|part| part.moves.iter().map(|moves| [Outlook::residual(moves), Outlook::new(moves.clone())]).collect())
        .collect();
    let moves_from = |state: &Vec<(usize, bool)>| {
        let own: Vec<&Outlook> = state
            .iter()
            .zip(&outlooks)
            .map(|(&(state, moved), outlooks)| &outlooks[state][usize::from(moved)])
            .collect();
        let shortest = own.iter().map(|own| own.staying.len()).min().unwrap_or(0);
        let staying = |slot: usize| own.iter().map(|own| own.staying.get(slot).unwrap_or(&0.0)).product::<f64>();
        let floor = (FLOOR * staying(crossing)).max(SMALLEST);
        let length = (0..shortest).find(|&slot| staying(slot) < floor).map_or(shortest, |slot| slot + 1);
        let mut moves = vec![(0, false, vec![1.0; length])];
        for ((own, part), &(state, _)) in own.iter().zip(parts).zip(state) {
            let size = part.cells.len();
            let ways = || {
                own.moves.iter().map(|(next, distribution)| (*next, distribution)).chain([(size + state, &own.staying)])
            };
            let extend = |(index, moved, distribution): &(usize, bool, Vec<f64>),
                          (digit, factor): (usize, &Vec<f64>)| {
                (
                    index * 2 * size + digit,
                    *moved || digit < size,
                    distribution.iter().zip(factor).map(|(a, b)| a * b).collect::<Vec<f64>>(),
                )
            };
            moves = moves.iter().flat_map(|head| ways().map(move |way| extend(head, way))).collect();
        }
        moves
            .into_iter()
            .filter(|(_, moved, distribution)| *moved && sum(distribution) > 1e-290)
            .map(|(index, _, distribution)| (numbers[index], distribution))
            .collect()
    };
    let cells = all.iter().map(|state| state.iter().zip(parts).map(|(own, part)| part.cells[own.0]).sum()).collect();
    (Renewal { cells, moves: all.iter().map(moves_from).collect() }, all)
}
