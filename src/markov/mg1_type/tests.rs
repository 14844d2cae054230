//! Compares the M/G/1-type solver with dense GTH elimination and with known answers.

use super::*;
use crate::markov::vector::sum;
use crate::markov::{Inverse, stationary};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::{cell::Cell, ops::Range};

/// A chain whose moves are listed for each level.
#[derive(Default)]
struct Listed {
    moves: Vec<Vec<(Target, Matrix)>>,
    phases: usize,
    run: Option<Run>,
    /// The levels whose moves repeat those two levels up.
    repeating: Range<usize>,
    /// How often a level's moves have been asked for.
    asked: Cell<usize>,
}

impl LevelChain for Listed {
    fn levels(&self) -> usize {
        self.moves.len()
    }

    fn phases(&self) -> usize {
        self.phases
    }

    fn moves<'a>(&'a self, level: usize, moves: &mut Vec<Move<'a>>) {
        self.asked.set(self.asked.get() + 1);
        moves.extend(self.moves[level].iter().map(|(target, block)| Move { target: *target, scale: 1.0, block }));
    }

    fn period(&self, level: usize) -> Option<usize> {
        self.repeating.contains(&level).then_some(2)
    }

    fn run(&self) -> Option<Run> {
        self.run
    }
}

impl Listed {
    fn random(seed: u64, exits: bool) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let levels = random.random_range(2..12_usize);
        let phases = random.random_range(1..7_usize);
        let run = Run { stride: random.random_range(1..4), more: 0.25, stop: 0.75 };
        let mut moves = vec![Vec::new(); levels];
        for (level, moves) in moves.iter_mut().enumerate() {
            let up = random.random_range(level..levels);
            let run_from = random.random_range(level..levels);
            let targets = [Target::Level(level.max(1) - 1), Target::Level(up), Target::Run(run_from), Target::Exit];
            for target in targets.into_iter().take(3 + usize::from(exits)) {
                let mut block = Matrix::zeros(phases, phases);
                block.entries_mut().fill_with(|| 10_f64.powf(-12.0 * random.random::<f64>()));
                moves.push((target, block));
            }
        }
        Self { moves, phases, run: Some(run), ..Self::default() }
    }

    fn birth_death(up_down: impl Iterator<Item = (f64, f64)>) -> Self {
        let rates: Vec<_> = up_down.collect();
        let level = |(level, &(up, down)): (usize, &(f64, f64))| {
            let above = (level + 1).min(rates.len() - 1);
            let below = level.saturating_sub(1);
            vec![
                (Target::Level(above), Matrix::from_rows(&[[up]])),
                (Target::Level(below), Matrix::from_rows(&[[down]])),
            ]
        };
        Self { moves: rates.iter().enumerate().map(level).collect(), phases: 1, ..Self::default() }
    }

    /// The same chain as one matrix, and each state's weight of exiting.
    fn dense(&self) -> (Matrix, Vec<f64>) {
        let n = self.phases;
        let run = self.run.unwrap();
        let mut dense = Matrix::zeros(self.levels() * n, self.levels() * n);
        let mut exit = vec![0.0; dense.rows()];
        let all_moves =
            self.moves.iter().enumerate().flat_map(|(level, moves)| moves.iter().map(move |step| (level, step)));
        for (level, (target, block)) in all_moves {
            let stops: Vec<usize> = match *target {
                Target::Level(to) => vec![to],
                Target::Run(to) => (to..self.levels()).step_by(run.stride).collect(),
                Target::Exit => Vec::new(),
            };
            for (from, to) in (0..n).flat_map(|from| (0..n).map(move |to| (from, to))) {
                exit[level * n + from] += if stops.is_empty() { block[(from, to)] } else { 0.0 };
                for (index, stop) in stops.iter().enumerate() {
                    let probability =
                        run.more.powi(index as i32) * if index + 1 < stops.len() { run.stop } else { 1.0 };
                    dense[(level * n + from, stop * n + to)] += probability * block[(from, to)];
                }
            }
        }
        (dense, exit)
    }
}

fn assert_close(found: &[f64], expected: &[f64]) {
    for (found, expected) in found.iter().zip(expected) {
        assert!((found - expected).abs() <= 1e-11 * expected, "{found} should be {expected}");
    }
}

#[test]
fn the_stationary_vector_matches_dense_elimination() {
    for chain in (0..200).map(|seed| Listed::random(seed, false)) {
        let (dense, _) = chain.dense();
        assert_close(LevelSolver::new(&chain).stationary(&[]).mass.entries(), &stationary(&dense));
    }
}

#[test]
fn visits_match_dense_elimination() {
    for chain in (0..200).map(|seed| Listed::random(seed, true)) {
        let start = Matrix::from_fn(chain.levels(), chain.phases, |level, phase| ((level + phase) % 3) as f64);
        let (dense, exit) = chain.dense();
        let expected = Inverse::new(&dense, &exit).vec_mat(start.entries());
        assert_close(LevelSolver::new(&chain).visits(start, chain.levels()).entries(), &expected);
    }
}

#[test]
fn a_valley_far_below_the_range_of_f64_is_crossed() {
    let chain = Listed::birth_death((0..=2000).map(|level| (if level < 1000 { 0.1 } else { 10.0 }, 1.0)));
    let mass = LevelSolver::new(&chain).stationary(&[1.0]).mass;
    assert_close(&[mass[(0, 0)], mass[(2000, 0)], mass[(200, 0)], sum(mass.entries())], &[0.45, 0.45, 0.45e-200, 1.0]);
}

#[test]
fn several_closed_classes_are_mixed_by_their_absorption_probabilities() {
    let mut chain = Listed::birth_death([(0.25, 0.0), (0.0, 0.0), (0.0, 0.0), (0.0, 0.0)].into_iter());
    chain.moves[0].push((Target::Level(2), Matrix::from_rows(&[[0.75]])));
    let found = LevelSolver::new(&chain).stationary(&[1.0]);
    assert_eq!((found.mass.entries(), found.classes), (&[0.0, 0.25, 0.75, 0.0][..], 2));
}

#[test]
fn converged_levels_are_copied_without_changing_the_answer() {
    let up = Matrix::from_rows(&[[0.1, 0.05], [0.02, 0.3]]);
    let down = Matrix::from_rows(&[[0.9, 0.2], [0.1, 0.8]]);
    let level = |level: usize| {
        let rise = if level.is_multiple_of(2) { Target::Run(level) } else { Target::Level((level + 2).min(599)) };
        vec![(rise, up.clone()), (Target::Level(level.max(1) - 1), down.clone())]
    };
    let solve = |repeating| {
        let run = Some(Run { stride: 2, more: 0.25, stop: 0.75 });
        let chain = Listed { moves: (0..600).map(level).collect(), phases: 2, run, repeating, ..Listed::default() };
        let solver = LevelSolver::new(&chain);
        (chain.asked.get(), solver.stationary(&[]).mass)
    };
    let (computed, copied) = solve(1..590);
    let (all, expected) = solve(0..0);
    assert!(computed < all / 2, "{computed} of {all} levels were computed");
    assert_close(copied.entries(), expected.entries());
}
