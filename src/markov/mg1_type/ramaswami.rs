//! The pass from the bottom level up.

use super::elimination::{by_width, width};
use super::move_cache::Recent;
use super::{LevelSolver, Target};
use crate::markov::Matrix;
use crate::markov::matrix_product::add_product;
use crate::markov::scaled_rows::ScaledRows;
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

/// Mass on its way from the levels already solved to those above, by level and phase.
pub(super) struct Ascent<'a> {
    pub landed: Vec<f64>,
    pub running: Vec<f64>,
    pub highest: usize,
    pub recent: Recent<'a>,
    spare: Vec<f64>,
}

/// Hears the level, the phase and the mass whenever a closed class is entered.
type Absorb<'a> = &'a mut dyn FnMut(usize, usize, f64);

impl<'a> LevelSolver<'a> {
    /// The expected visits to each state (or time in it, for rates) before the chain exits, from the mass `start`.
    /// Only the lowest `levels` are followed, and the others are left empty.
    pub fn visits(&self, mut start: Matrix, levels: usize) -> Matrix {
        let (followed, others) = start.entries_mut().split_at_mut(levels * self.phases);
        others.fill(0.0);
        self.turn_into_visits(followed, &mut |_, _, _| {});
        start
    }

    /// The long-run distribution of a chain with no exit, from the phases `start` at level 0.
    pub fn stationary(&self, start: &[f64]) -> Stationary {
        let (levels, phases) = (self.levels, self.phases);
        let mut roots = Vec::new();
        for level in 0..levels {
            let factors = self.factors(level, phases);
            (0..phases).filter(|&phase| factors.is_root(phase)).for_each(|phase| roots.push((level, phase, 1.0)));
        }
        if roots.len() > 1 {
            roots.clear();
            let mut mass = Matrix::zeros(levels, phases);
            mass.row_mut(0).copy_from_slice(start);
            self.turn_into_visits(mass.entries_mut(), &mut |level, phase, chance| {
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

    #[inline(never)]
    fn turn_into_visits(&self, mass: &mut [f64], absorb: Absorb) {
        let n = self.phases;
        if n == 4 {
            self.fall_four(mass);
        } else {
            for level in (1..mass.len() / n).rev() {
                let (below, own) = mass[(level - 1) * n..].split_at_mut(n);
                add_product(below, &own[..n], self.descents.block(level, n), n);
                flush(below);
            }
        }
        let mut ascent = self.ascent();
        for (level, visits) in mass.chunks_exact_mut(n).enumerate() {
            self.enter(level, visits, &mut ascent, absorb);
            flush(visits);
            self.leave(level, visits, &mut ascent);
        }
    }

    /// The stationary vector of the class with the given root, and whether its top level underflows.
    fn class(&self, first: usize, root: usize) -> (Matrix, bool) {
        let n = self.phases;
        let (mut mass, mut ascent) = (ScaledRows::new(self.levels, n), self.ascent());
        for level in first..self.levels {
            if level == first {
                mass.row_mut(level).copy_from_slice(&self.factors(level, n).cycle(root));
            } else {
                self.enter(level, mass.row_mut(level), &mut ascent, &mut |_, _, _| {});
            }
            if let Some(factor) = mass.settle(level) {
                let under_way = level * n..(ascent.highest.max(level) + 1) * n;
                scale(&mut ascent.landed[under_way.clone()], factor);
                scale(&mut ascent.running[under_way], factor);
            }
            self.leave(level, mass.row_mut(level), &mut ascent);
        }
        mass.normalized()
    }

    fn ascent(&self) -> Ascent<'a> {
        let states = || vec![0.0; self.levels * self.phases];
        Ascent {
            landed: states(),
            running: states(),
            highest: 0,
            recent: Recent::new(self.chain),
            spare: vec![0.0; 2 * self.phases],
        }
    }

    /// Adds the mass that enters `level` from below, directly or by falling back from above, and turns it into visits.
    #[inline(always)]
    fn enter(&self, level: usize, mass: &mut [f64], ascent: &mut Ascent, absorb: Absorb) {
        if self.phases != 4 {
            return by_width!(self.phases, self.receive(level, mass, ascent, absorb));
        }
        self.receive_four(level, mass, ascent);
        if !self.is_inverted[level] {
            self.factors(level, 4).visits(mass, |phase, chance| absorb(level, phase, chance));
        }
    }

    #[inline(always)]
    fn leave(&self, level: usize, visits: &[f64], ascent: &mut Ascent<'a>) {
        match self.phases {
            4 => self.send_up_four(level, visits, ascent),
            n => by_width!(n, self.send_up(level, visits, ascent)),
        }
    }

    #[inline(never)]
    fn receive<const N: usize>(&self, level: usize, mass: &mut [f64], ascent: &mut Ascent, absorb: Absorb) {
        let n = width::<N>(self.phases);
        let (mass, (falling, spare)) = (&mut mass[..n], ascent.spare[..2 * n].split_at_mut(n));
        let highest = level.max(ascent.highest);
        falling.copy_from_slice(&ascent.landed[highest * n..][..n]);
        for below in (level..highest).rev() {
            spare.copy_from_slice(falling);
            falling.copy_from_slice(&ascent.landed[below * n..][..n]);
            add_product(falling, spare, self.descents.block(below + 1, n), n);
        }
        add_scaled(mass, 1.0, falling);
        self.factors(level, n).visits(mass, |phase, chance| absorb(level, phase, chance));
    }

    #[inline(never)]
    fn send_up<const N: usize>(&self, level: usize, visits: &[f64], ascent: &mut Ascent<'a>) {
        let n = width::<N>(self.phases);
        let Ascent { landed, running, highest, recent, spare } = ascent;
        let (visits, moved) = (&visits[..n], &mut spare[..n]);
        let (moves, base) = recent.at(level, &self.periods);
        for step in moves {
            let (to, runs) = match step.target {
                Target::Level(to) if to > base => (to + level - base, false),
                Target::Run(to) => (to + level - base, true),
                _ => continue,
            };
            *highest = to.max(*highest);
            moved.fill(0.0);
            add_product(moved, visits, &step.block.entries()[..n * n], n);
            add_scaled(&mut if runs { &mut *running } else { &mut *landed }[to * n..][..n], step.scale, moved);
            if runs && to > level {
                scale(moved, step.scale);
                add_product(&mut landed[to * n..][..n], moved, self.landings.block(to, n), n);
            }
        }
        if let Some((run, to)) = self.run.map(|run| (run, level + run.stride)).filter(|&(_, to)| to < self.levels) {
            *highest = to.max(*highest);
            moved.copy_from_slice(&running[level * n..][..n]);
            scale(moved, run.more);
            flush(moved);
            add_scaled(&mut running[to * n..][..n], 1.0, moved);
            add_product(&mut landed[to * n..][..n], moved, self.landings.block(to, n), n);
        }
    }
}
