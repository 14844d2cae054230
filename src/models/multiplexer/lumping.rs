//! Sources as one Markov chain of phases. Alike sources are told apart only by how many are in each phase.

use crate::markov::vector::{SMALLEST, normalize, tails};
use crate::markov::{Rise, Sparse};
use crate::traffic::{Period, Source};

pub struct PhaseChain {
    pub moves: Sparse,
    pub stationary: Vec<f64>,
    /// The cells that each phase sends in a slot.
    pub cells: Vec<Rise>,
}

/// One phase of a period.
struct Stage {
    /// The chance that the period starts here, and the mean slots spent here.
    entry: f64,
    slots: f64,
    /// The chance that the period ends after a slot here. If it does not, the phase stays or counts down to the next.
    end: f64,
    counts_down: bool,
}

/// A listed period counts down the slots that are left, so its phases are visited in the order of their numbers.
fn stages(period: &Period) -> Vec<Stage> {
    match period {
        Period::Geometric(parts) => parts
            .iter()
            .map(|&(entry, mean)| Stage { entry, slots: entry * mean, end: 1.0 / mean, counts_down: false })
            .collect(),
        Period::Listed(pmf) => {
            let at_least = tails(pmf);
            (1..pmf.len())
                .rev()
                .map(|left| Stage {
                    entry: pmf[left],
                    slots: at_least[left],
                    end: f64::from(left == 1),
                    counts_down: true,
                })
                .collect()
        }
    }
}

/// The number of multisets of `size` from `kinds` kinds.
pub fn multisets(kinds: f64, size: usize) -> f64 {
    let (few, many) = (kinds.min(size as f64 + 1.0) - 1.0, (kinds - 1.0).max(size as f64));
    (1..=few.min(400.0) as u32).map(|i| (many + f64::from(i)) / f64::from(i)).product::<f64>().round().min(1e100)
        * f64::from(kinds > 0.0 || size == 0)
}

/// Without building it: the phases of one source that can be silent, those that cannot, and the moves between them.
pub fn shape(source: &Source) -> (f64, f64, f64) {
    // The phases, those that can start the period and those that can end it.
    let counts = |period: &Period| match period {
        Period::Geometric(parts) => (parts.len(), parts.len(), parts.len()),
        Period::Listed(pmf) => (pmf.len() - 1, pmf.iter().filter(|&&chance| chance > 0.0).count(), 1),
    };
    let counts: Vec<_> = source.states.iter().map(|state| counts(&state.period)).collect();
    let (mut silent, mut sending, mut moves) = (0, 0, 0);
    for (index, (state, &(phases, _, exits))) in source.states.iter().zip(&counts).enumerate() {
        *if state.cells == 0 || state.chance < 1.0 { &mut silent } else { &mut sending } += phases;
        let entries: usize = source
            .transition
            .row(index)
            .iter()
            .zip(&counts)
            .map(|(&chance, next)| usize::from(chance > 0.0) * next.1)
            .sum();
        moves += phases - usize::from(matches!(state.period, Period::Listed(_))) + exits * entries;
    }
    (silent as f64, sending as f64, moves as f64)
}

/// Adds up the entries of one sparse row.
struct Row {
    values: Vec<f64>,
    used: Vec<usize>,
}

impl Row {
    fn new(size: usize) -> Self {
        Self { values: vec![0.0; size], used: Vec::new() }
    }

    #[inline]
    fn add(&mut self, column: usize, value: f64) {
        if self.values[column] == 0.0 {
            self.used.push(column);
        }
        self.values[column] += value;
    }

    #[inline(never)]
    fn move_into(&mut self, matrix: &mut Sparse, floor: f64) {
        let entries = self.used.drain(..).map(|column| (column, std::mem::take(&mut self.values[column])));
        matrix.push_row(entries.filter(|entry| entry.1 >= floor));
    }
}

/// The states with one more source. A state is a sorted list of phases, built from a shorter one by appending a phase
/// that is not below its last.
struct Growth {
    /// For each state: the state without its last phase, and that phase.
    built_from: Vec<(usize, usize)>,
    /// For each state one shorter and each phase: the state with that phase added.
    added: Vec<u32>,
    stationary: Vec<f64>,
    weights: Vec<f64>,
}

impl Growth {
    fn after(last: Option<&Self>, single: &[f64]) -> Self {
        let (shorter, earlier, chances) =
            last.map_or((&[(0, 0)][..], &[][..], &[1.0][..]), |last| (&last.built_from, &last.added, &last.stationary));
        let (phases, mut built_from, mut first_longer) = (single.len(), Vec::new(), Vec::new());
        for (state, &(_, last)) in shorter.iter().enumerate() {
            // Where its extension by phase 0 would stand, if there were one.
            first_longer.push(built_from.len() - last);
            built_from.extend((last..phases).map(|phase| (state, phase)));
        }
        let with_phase = |state: usize, phase: usize| match shorter[state] {
            (_, last) if phase >= last => first_longer[state] + phase,
            (shortest, last) => first_longer[earlier[shortest * phases + phase] as usize] + last,
        };
        let added: Vec<u32> =
            (0..shorter.len() * phases).map(|at| with_phase(at / phases, at % phases) as u32).collect();
        let mut stationary = vec![0.0; built_from.len()];
        for (at, &state) in added.iter().enumerate() {
            stationary[state as usize] += chances[at / phases] * single[at % phases];
        }
        Self { built_from, added, weights: stationary.clone(), stationary }
    }
}

impl PhaseChain {
    pub fn none() -> Self {
        let mut moves = Sparse::default();
        moves.push_row([(0, 1.0)]);
        Self { moves, stationary: vec![1.0], cells: vec![Rise::fixed(0)] }
    }

    pub fn of_source(source: &Source) -> Self {
        let stages: Vec<Vec<Stage>> = source.states.iter().map(|state| stages(&state.period)).collect();
        let numbered = || {
            stages
                .iter()
                .enumerate()
                .flat_map(|(state, stages)| stages.iter().map(move |stage| (state, stage)))
                .enumerate()
        };
        let visits = crate::markov::stationary(&source.transition);
        let mut chain = Self { moves: Sparse::default(), stationary: Vec::new(), cells: Vec::new() };
        let mut row = Row::new(numbered().count());
        for (phase, (state, stage)) in numbered() {
            if stage.end < 1.0 {
                row.add(phase + usize::from(stage.counts_down), 1.0 - stage.end);
            }
            if stage.end > 0.0 {
                numbered().for_each(|(next, (next_state, first))| {
                    row.add(next, stage.end * source.transition[(state, next_state)] * first.entry)
                });
            }
            row.move_into(&mut chain.moves, 0.0);
            chain.stationary.push(visits[state] * stage.slots);
            let (cells, chance) = (source.states[state].cells, source.states[state].chance);
            chain.cells.push(if chance < 1.0 {
                Rise { least: 0, chances: vec![1.0 - chance, chance] }
            } else {
                Rise::fixed(cells)
            });
        }
        normalize(&mut chain.stationary);
        chain
    }

    /// `count` independent copies, without the moves that carry less than `floor` of the mass.
    pub fn copies(&self, count: usize, floor: f64) -> Self {
        let mut growths: Vec<Growth> = Vec::new();
        (0..count).for_each(|_| growths.push(Growth::after(growths.last(), &self.stationary)));
        // A state's moves go into those of all that are built from it, so it counts as much as the likeliest of them.
        for step in (1..count).rev() {
            let (shorter, longer) = growths.split_at_mut(step);
            for (&(state, _), &weight) in longer[0].built_from.iter().zip(&longer[0].weights) {
                shorter[step - 1].weights[state] = shorter[step - 1].weights[state].max(weight);
            }
        }
        // Even a state that hardly ever occurs keeps its ways out.
        let rarest =
            (0..self.cells.len()).flat_map(|phase| self.moves.row(phase)).fold(1.0, |least, own| own.1.min(least));
        growths.into_iter().fold(Self::none(), |chain, growth| {
            let (mut moves, mut row) = (Sparse::default(), Row::new(growth.built_from.len()));
            for (&(state, phase), weight) in growth.built_from.iter().zip(&growth.weights) {
                self.add_moves(&mut row, phase, &chain.moves, state, &growth.added);
                row.move_into(&mut moves, (floor / weight).min(1e-7 * rarest).max(SMALLEST));
            }
            let cells = growth.built_from.iter().map(|&(state, phase)| chain.cells[state].plus(&self.cells[phase]));
            Self { moves, stationary: growth.stationary, cells: cells.collect() }
        })
    }

    /// The moves of one source in `phase`, together with those of the others in `state`.
    #[inline(never)]
    fn add_moves(&self, row: &mut Row, phase: usize, others: &Sparse, state: usize, added: &[u32]) {
        for (next_phase, own) in self.moves.row(phase) {
            for (next, chance) in others.row(state) {
                row.add(added[next * self.cells.len() + next_phase] as usize, chance * own);
            }
        }
    }

    /// This chain and an independent one together.
    pub fn with(&self, other: &Self, floor: f64) -> Self {
        let pairs =
            || (0..self.cells.len()).flat_map(|first| (0..other.cells.len()).map(move |second| (first, second)));
        Self {
            moves: self.moves.kronecker(&other.moves, floor),
            stationary: pairs().map(|(first, second)| self.stationary[first] * other.stationary[second]).collect(),
            cells: pairs().map(|(first, second)| self.cells[first].plus(&other.cells[second])).collect(),
        }
    }

    /// The part on a closed set of phases, and its share of the whole.
    pub fn restricted(&self, phases: &[usize]) -> (Self, f64) {
        let mut stationary: Vec<f64> = phases.iter().map(|&phase| self.stationary[phase]).collect();
        let share = normalize(&mut stationary);
        (
            Self {
                moves: self.moves.restricted(phases),
                stationary,
                cells: phases.iter().map(|&phase| self.cells[phase].clone()).collect(),
            },
            share,
        )
    }
}
