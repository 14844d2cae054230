//! The pass from the bottom level up.

use super::{LevelChain, LevelSolver, Move, Target};
use crate::markov::Matrix;
use crate::markov::kernel::add_product;
use crate::markov::scaled::ScaledRows;
use crate::markov::vector::{add_scaled, flush, scale};

/// The long-run distribution of a level chain.
pub struct Stationary {
    /// A row for each level, a column for each phase.
    pub mass: Matrix,
    /// The closed classes that the start can reach. With several, `mass` mixes them by their chances.
    pub classes: usize,
    /// The top level can be reached, but is too rare for its probability to keep its digits.
    pub top_underflows: bool,
}

/// Mass on its way from the levels already solved to those above.
struct Ascent<'a> {
    landed: Matrix,
    running: Matrix,
    highest: usize,
    moves: Vec<Move<'a>>,
    spare: Vec<f64>,
    moved: Vec<f64>,
}

impl<'a, C: LevelChain> LevelSolver<'a, C> {
    /// The expected visits to each state (or time in it, for rates) before the chain exits, from the mass `start`.
    pub fn visits(&self, start: Matrix) -> Matrix {
        self.visits_until_absorbed(start, |_, _, _| {})
    }

    /// The long-run distribution of a chain with no exit, from the phases `start` at level 0.
    pub fn stationary(&self, start: &[f64]) -> Stationary {
        let (levels, phases) = (self.chain.levels(), self.chain.phases());
        let mut roots = Vec::new();
        for level in 0..levels {
            roots.extend(
                (0..phases).filter(|&phase| self.factors(level).is_root(phase)).map(|phase| (level, phase, 1.0)),
            );
        }
        if roots.len() > 1 {
            roots.clear();
            let mut mass = Matrix::zeros(levels, phases);
            mass.row_mut(0).copy_from_slice(start);
            self.visits_until_absorbed(mass, |level, phase, chance| {
                roots.extend((chance > 0.0).then_some((level, phase, chance)))
            });
        }
        let mut whole = Stationary { mass: Matrix::zeros(levels, phases), classes: roots.len(), top_underflows: false };
        for (level, phase, chance) in roots {
            let (mass, top_underflows) = self.class(level, phase);
            add_scaled(whole.mass.entries_mut(), chance, mass.entries());
            whole.top_underflows |= top_underflows;
        }
        whole
    }

    fn visits_until_absorbed(&self, mut mass: Matrix, mut absorb: impl FnMut(usize, usize, f64)) -> Matrix {
        let (levels, phases) = (self.chain.levels(), self.chain.phases());
        for level in (1..levels).rev() {
            let (below, own) = mass.entries_mut()[(level - 1) * phases..].split_at_mut(phases);
            add_product(below, &own[..phases], self.descents.block(level), phases);
            flush(below);
        }
        let mut ascent = self.ascent();
        for level in 0..levels {
            let visits = mass.row_mut(level);
            add_scaled(visits, 1.0, self.inflow(level, &mut ascent));
            self.factors(level).visits(visits, |phase, chance| absorb(level, phase, chance));
            flush(visits);
            self.send_up(level, visits, &mut ascent);
        }
        mass
    }

    /// The stationary vector of the class with the given root, and whether its top level underflows.
    fn class(&self, first: usize, root: usize) -> (Matrix, bool) {
        let levels = self.chain.levels();
        let mut mass = ScaledRows::new(levels, self.chain.phases());
        let mut ascent = self.ascent();
        for level in first..levels {
            let visits = mass.row_mut(level);
            if level == first {
                visits.copy_from_slice(&self.factors(level).cycle(root));
            } else {
                visits.copy_from_slice(self.inflow(level, &mut ascent));
                self.factors(level).visits(visits, |_, _| {});
            }
            if let Some(factor) = mass.settle(level) {
                for above in level..=ascent.highest {
                    scale(ascent.landed.row_mut(above), factor);
                    scale(ascent.running.row_mut(above), factor);
                }
            }
            self.send_up(level, mass.row_mut(level), &mut ascent);
        }
        mass.normalized()
    }

    fn ascent(&self) -> Ascent<'a> {
        let (levels, phases) = (self.chain.levels(), self.chain.phases());
        let (landed, running) = (Matrix::zeros(levels, phases), Matrix::zeros(levels, phases));
        Ascent { landed, running, highest: 0, moves: Vec::new(), spare: vec![0.0; phases], moved: vec![0.0; phases] }
    }

    /// The mass that enters `level` from the levels below, directly or by falling back from above.
    fn inflow<'b>(&self, level: usize, ascent: &'b mut Ascent) -> &'b [f64] {
        let Ascent { landed, highest, spare, moved, .. } = ascent;
        let highest = level.max(*highest);
        moved.copy_from_slice(landed.row(highest));
        for above in (level + 1..=highest).rev() {
            spare.copy_from_slice(landed.row(above - 1));
            add_product(spare, moved, self.descents.block(above), moved.len());
            std::mem::swap(spare, moved);
        }
        moved
    }

    fn send_up(&self, level: usize, visits: &[f64], ascent: &mut Ascent<'a>) {
        let Ascent { landed, running, highest, moves, moved, .. } = ascent;
        let mut arrive = |to: usize, weight: f64, moved: &mut [f64], running: Option<&mut Matrix>| {
            scale(moved, weight);
            flush(moved);
            *highest = to.max(*highest);
            match running {
                Some(running) if to == level => add_scaled(running.row_mut(to), 1.0, moved),
                Some(running) => {
                    add_scaled(running.row_mut(to), 1.0, moved);
                    add_product(landed.row_mut(to), moved, self.landings.block(to), moved.len());
                }
                None => add_scaled(landed.row_mut(to), 1.0, moved),
            }
        };
        moves.clear();
        self.chain.moves(level, moves);
        for step in moves.iter() {
            let (to, running) = match step.target {
                Target::Level(to) if to > level => (to, None),
                Target::Run(to) => (to, Some(&mut *running)),
                _ => continue,
            };
            moved.fill(0.0);
            step.block.add_after(moved, visits);
            arrive(to, step.scale, moved, running);
        }
        if let Some(run) = self.chain.run().filter(|run| level + run.stride < self.chain.levels()) {
            moved.copy_from_slice(running.row(level));
            arrive(level + run.stride, run.more, moved, Some(running));
        }
    }
}
