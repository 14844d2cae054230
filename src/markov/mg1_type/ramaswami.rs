//! Ramaswami's formula: the stationary distribution of an M/G/1-type chain, from the bottom level up.
//!
//! The mass that enters level `m` from the levels below either jumps straight to it, or jumps higher and comes down
//! through G matrices. With `landed(k)` the mass that the levels below `m` send directly to level `k`,
//!
//! ```text
//! π(m) = (landed(m) + (landed(m+1) + (landed(m+2) + ...) G(m+2)) G(m+1)) (I - returns(m))^-1
//! ```
//!
//! where the G matrices and the factors of `I - returns` come from `elimination`. The same recursion gives the expected
//! visits before an exit.
//!
//! Source: Ramaswami, "A stable recursion for the steady state vector in Markov chains of M/G/1 type", Stochastic
//! Models 4, 1988.

use super::LevelSolver;
use super::elimination::{ANY_SIZE, block_size, by_block_size};
use super::move_cache::{Jump, MoveCache};
use crate::markov::Matrix;
use crate::markov::matrix_product::add_product;
use crate::markov::scaled_rows::{Normalized, ScaledRows};
use crate::markov::vector::{add_scaled, flush, scale};

/// The limiting distribution of an M/G/1-type chain.
pub struct Stationary {
    /// A row for each level, a column for each phase.
    pub mass: Matrix,
    /// The number of closed classes that the start can reach. `mass` mixes them by their absorption probabilities.
    pub classes: usize,
    /// Whether the top level can be reached, but is too rare for its probability to keep its digits.
    pub top_underflows: bool,
}

/// The state of the upward pass: the mass that the levels already solved send to those above, by level and phase.
pub(super) struct Ascent<'a> {
    /// The mass that arrives at each level, runs included.
    pub landed: Vec<f64>,
    /// The mass of the runs that have come as far as each level.
    pub running: Vec<f64>,
    /// The highest level that any mass has been sent to.
    pub highest: usize,
    pub cache: MoveCache<'a>,
    scratch: Vec<f64>,
}

/// A closed class, known by its lowest state, and the probability of being absorbed in it.
struct Root {
    level: usize,
    phase: usize,
    probability: f64,
}

/// Called with each closed class that mass can be absorbed in.
type Absorb<'a> = &'a mut dyn FnMut(Root);

impl<'a> LevelSolver<'a> {
    /// The expected visits to each state (or time in it, for rates) before the chain exits, from the mass `start`.
    /// Only the lowest `levels` are followed, and the others are left empty.
    pub fn visits(&self, mut start: Matrix, levels: usize) -> Matrix {
        let (followed, others) = start.entries_mut().split_at_mut(levels * self.phases);
        others.fill(0.0);
        self.turn_into_visits(followed, &mut |_| {});
        start
    }

    /// The limiting distribution of a chain with no exit. `start` is the distribution of the phase at level 0, and is
    /// read only if there are several closed classes.
    pub fn stationary(&self, start: &[f64]) -> Stationary {
        let roots = self.reachable_roots(start);
        let mass = Matrix::zeros(self.levels, self.phases);
        let mut mixture = Stationary { mass, classes: roots.len(), top_underflows: false };
        for root in roots {
            let class = self.class_distribution(&root);
            add_scaled(mixture.mass.entries_mut(), root.probability, class.mass.entries());
            mixture.top_underflows |= class.top_underflows;
        }
        mixture
    }

    fn reachable_roots(&self, start: &[f64]) -> Vec<Root> {
        let mut roots = Vec::new();
        for level in 0..self.levels {
            let factors = self.factors(level, self.phases);
            for phase in (0..self.phases).filter(|&phase| factors.is_root(phase)) {
                roots.push(Root { level, phase, probability: 1.0 });
            }
        }
        if roots.len() > 1 {
            roots.clear();
            let mut mass = Matrix::zeros(self.levels, self.phases);
            mass.row_mut(0).copy_from_slice(start);
            self.turn_into_visits(mass.entries_mut(), &mut |root| {
                if root.probability > 0.0 {
                    roots.push(root);
                }
            });
        }
        roots
    }

    #[inline(never)]
    fn turn_into_visits(&self, mass: &mut [f64], absorb: Absorb) {
        let n = self.phases;
        // Mass that starts above a level enters it by first passage from the level above.
        if n == 4 {
            self.pass_down_four(mass);
        } else {
            for level in (1..mass.len() / n).rev() {
                let (below, here) = mass[(level - 1) * n..].split_at_mut(n);
                add_product(below, &here[..n], self.g.block(level, n), n);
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

    /// The stationary distribution of one closed class.
    fn class_distribution(&self, root: &Root) -> Normalized {
        let n = self.phases;
        let mut mass = ScaledRows::new(self.levels, n);
        let mut ascent = self.ascent();
        for level in root.level..self.levels {
            if level == root.level {
                mass.row_mut(level).copy_from_slice(&self.factors(level, n).stationary_weights(root.phase));
            } else {
                self.enter(level, mass.row_mut(level), &mut ascent, &mut |_| {});
            }
            if let Some(factor) = mass.finish_row(level) {
                let under_way = level * n..(ascent.highest.max(level) + 1) * n;
                scale(&mut ascent.landed[under_way.clone()], factor);
                scale(&mut ascent.running[under_way], factor);
            }
            self.leave(level, mass.row_mut(level), &mut ascent);
        }
        mass.normalized()
    }

    fn ascent(&self) -> Ascent<'a> {
        let states = self.levels * self.phases;
        Ascent {
            landed: vec![0.0; states],
            running: vec![0.0; states],
            highest: 0,
            cache: MoveCache::new(self.chain),
            scratch: vec![0.0; 2 * self.phases],
        }
    }

    /// Adds to `mass` what the levels below send to `level`, directly or by way of those above, and turns the sum into
    /// visits. This is one step of Ramaswami's formula.
    #[inline(always)]
    fn enter(&self, level: usize, mass: &mut [f64], ascent: &mut Ascent, absorb: Absorb) {
        if self.phases != 4 {
            return by_block_size!(self.phases, self.enter_sized(level, mass, ascent, absorb));
        }
        self.enter_four(level, mass, ascent);
        if !self.is_inverted[level] {
            self.factors(level, 4).visits(mass, |phase, probability| absorb(Root { level, phase, probability }));
        }
    }

    /// Adds to `ascent` the mass that the `visits` to `level` send upwards.
    #[inline(always)]
    fn leave(&self, level: usize, visits: &[f64], ascent: &mut Ascent<'a>) {
        match self.phases {
            4 => self.leave_four(level, visits, ascent),
            n => by_block_size!(n, self.leave_sized(level, visits, ascent)),
        }
    }

    #[inline(never)]
    fn enter_sized<const N: usize>(&self, level: usize, mass: &mut [f64], ascent: &mut Ascent, absorb: Absorb) {
        let n = block_size::<N>(self.phases);
        let mass = &mut mass[..n];
        let (falling, from_above) = ascent.scratch[..2 * n].split_at_mut(n);
        let highest = level.max(ascent.highest);
        falling.copy_from_slice(&ascent.landed[highest * n..][..n]);
        for below in (level..highest).rev() {
            from_above.copy_from_slice(falling);
            falling.copy_from_slice(&ascent.landed[below * n..][..n]);
            add_product(falling, from_above, self.g.block(below + 1, n), n);
        }
        add_scaled(mass, 1.0, falling);
        self.factors(level, n).visits(mass, |phase, probability| absorb(Root { level, phase, probability }));
    }

    #[inline(never)]
    fn leave_sized<const N: usize>(&self, level: usize, visits: &[f64], ascent: &mut Ascent<'a>) {
        let n = block_size::<N>(self.phases);
        let Ascent { landed, running, highest, cache, scratch } = ascent;
        let visits = &visits[..n];
        let moved = &mut scratch[..n];
        let moves = cache.at(level, &self.periods);
        for step in moves.moves {
            let Some(Jump { to, starts_run }) = moves.jump(step) else { continue };
            *highest = to.max(*highest);
            moved.fill(0.0);
            add_product(moved, visits, &step.block.entries()[..n * n], n);
            let destination = if starts_run { &mut *running } else { &mut *landed };
            add_scaled(&mut destination[to * n..][..n], step.scale, moved);
            // A run that starts at this level and comes back to it is already part of the level's returns.
            if starts_run && to > level {
                scale(moved, step.scale);
                add_product(&mut landed[to * n..][..n], moved, self.landings.block(to, n), n);
            }
        }
        // The runs that have come this far may go one stride further.
        if let Some(run) = self.run.filter(|run| level + run.stride < self.levels) {
            let to = level + run.stride;
            *highest = to.max(*highest);
            moved.copy_from_slice(&running[level * n..][..n]);
            scale(moved, run.more);
            flush(moved);
            add_scaled(&mut running[to * n..][..n], 1.0, moved);
            add_product(&mut landed[to * n..][..n], moved, self.landings.block(to, n), n);
        }
    }
}
