//! Subtraction-free elimination, level by level from the top.
//!
//! Below the top, the walk can stay at or come down to a level only in a *low* phase: one whose rise can be at most the
//! fall. Censored rows therefore need columns for low phases alone. With on/off sources those are few, and a level costs
//! about `phases² * low` operations instead of `phases⁴`.
//!
//! A *jump* is a phase with a distance: a rise that starts so far below the present level and passes above it.

use super::Walk;
use crate::markov::Matrix;
use crate::markov::gth::{Factors, eliminate};
use crate::markov::matrix_product::add_product;
use crate::markov::scaled_rows::ScaledRows;
use crate::markov::vector::{flush, scale, sum};
use crate::progress;

/// What the pass down keeps of a level for the pass up.
#[derive(Default)]
struct Level {
    /// The factored block of the phases in which the censored walk can enter this level from itself.
    factors: Vec<f64>,
    /// From each phase at this level into those.
    within: Vec<f64>,
    /// Into each of those from each jump, by way of the levels above.
    from_below: Vec<f64>,
}

struct Direct<'a> {
    walk: &'a Walk<'a>,
    low: Vec<usize>,
    all: Vec<usize>,
    /// Where each phase's jumps start, nearest first, and then where the last one's end.
    firsts: Vec<usize>,
    /// The most levels that one step can climb.
    reach: usize,
    /// The ways down: the low phases of each level that one step can fall to, nearest first, and being absorbed.
    width: usize,
}

impl Walk<'_> {
    /// The mass (a row for each level), and whether the top level underflows.
    pub fn solve_directly(&self) -> (Matrix, bool) {
        let all: Vec<usize> = (0..self.rises.len()).collect();
        let low: Vec<usize> = all.iter().copied().filter(|&phase| self.rises[phase].least <= self.fall).collect();
        let (mut firsts, mut reach) = (vec![0], 0);
        for rise in self.rises {
            let climb = (rise.least + rise.chances.len() - 1).saturating_sub(self.fall).min(self.top);
            firsts.push(firsts[firsts.len() - 1] + climb);
            reach = reach.max(climb);
        }
        let width = self.fall.min(self.top) * low.len() + 1;
        let direct = Direct { walk: self, low, all, firsts, reach, width };
        direct.ascend(&progress::stage(0.0, 0.8, || direct.descend()))
    }
}

impl Direct<'_> {
    /// Clamping lets every phase stay at the top.
    fn own(&self, level: usize) -> &[usize] {
        if level == self.walk.top { &self.all } else { &self.low }
    }

    /// With one spare, so that all can move by one.
    fn jumps(&self) -> usize {
        self.firsts[self.all.len()] + 1
    }

    fn climbing(&self) -> impl Iterator<Item = (usize, std::ops::Range<usize>)> {
        self.firsts.windows(2).map(|ends| ends[0]..ends[1]).enumerate().filter(|(_, jumps)| !jumps.is_empty())
    }

    fn descend(&self) -> Vec<Level> {
        // For each way down from the level above, the chance that each jump comes back by it.
        let mut returns = Matrix::zeros(self.width, self.jumps());
        let eliminate = |level: usize| {
            progress::tick(self.walk.top - level, self.walk.top);
            self.eliminate(level, &mut returns)
        };
        let mut levels: Vec<Level> = (0..self.walk.top + 1).rev().map(eliminate).collect();
        levels.reverse();
        levels
    }

    #[inline(never)]
    fn eliminate(&self, level: usize, returns: &mut Matrix) -> Level {
        let (own, low, width, rows) = (self.own(level), self.low.len(), self.width, self.rows(level, returns));
        let pick = |phases: &[usize], columns: std::ops::Range<usize>| -> Vec<f64> {
            let mut picked = Vec::with_capacity(phases.len() * columns.len());
            phases.iter().for_each(|&phase| rows.row(phase)[columns.clone()].iter().for_each(|&own| picked.push(own)));
            picked
        };
        let (mut factors, mut own_exits) = (pick(own, 0..own.len()), pick(own, own.len()..own.len() + width));
        eliminate(&mut factors, &mut own_exits.chunks_exact(width).map(sum).collect::<Vec<_>>());
        let block = Factors { a: &factors, n: own.len() };
        let mut absorbed: Vec<f64> = own_exits.chunks_exact(width).map(|row| row[width - 1]).collect();
        block.rewards(&mut own_exits, width, 0.0);
        block.rewards(&mut absorbed, 1, 1.0);
        own_exits.chunks_exact_mut(width).zip(absorbed).for_each(|(row, absorbed)| row[width - 1] = absorbed);
        flush(&mut own_exits);
        if level == self.walk.top {
            self.add_landings(level, &own_exits, returns);
            return Level { factors, ..Level::default() };
        }
        let (within, mut exits) = (pick(&self.all, 0..low), pick(&self.all, low..low + width));
        add_product(&mut exits, &within, &own_exits, width);

        // The ways to this level are replaced by where they lead, and the others come one level nearer.
        let (jumps, all) = (self.jumps(), returns.entries_mut());
        let from_below = all[..low * jumps].to_vec();
        all.copy_within(low * jumps..(width - 1) * jumps, 0);
        all[(width - 1 - low) * jumps..(width - 1) * jumps].fill(0.0);
        let onward = Matrix::from_fn(width, low, |way, phase| own_exits[phase * width + way]);
        add_product(all, onward.entries(), &from_below, jumps);
        // Each jump starts one level nearer too.
        all.copy_within(1.., 0);
        for row in all.chunks_exact_mut(jumps) {
            row[jumps - 1] = 0.0;
            self.climbing().for_each(|(_, own)| row[own.end - 1] = 0.0);
        }
        self.add_landings(level, &exits, returns);
        flush(returns.entries_mut());
        Level { factors, within, from_below }
    }

    /// Each phase's row at `level`: over the level's own columns, the levels below, and what is absorbed.
    fn rows(&self, level: usize, returns: &Matrix) -> Matrix {
        let (walk, low, own, width) = (self.walk, self.low.len(), self.own(level).len(), self.width);
        let mut rises = Matrix::zeros(self.all.len(), (own + width).next_multiple_of(4));
        for (phase, jumps) in self.climbing() {
            let row = rises.row_mut(phase);
            (0..width - 1).for_each(|way| row[way] = returns[(way, jumps.start)]);
            row[own + width - 1] = returns[(width - 1, jumps.start)];
        }
        for (column, &phase) in self.own(level).iter().enumerate() {
            let (row, low_column) = (rises.row_mut(phase), self.low.partition_point(|&other| other < phase));
            for (rise, chance) in walk.rises[phase].outcomes() {
                match level.checked_sub(walk.landing(level, rise)) {
                    Some(0) => row[column] += chance,
                    Some(down) => row[own + (down - 1) * low + low_column] += chance,
                    None => break,
                }
            }
        }
        walk.moves.times(&rises)
    }

    /// Adds the rises that land on `level` from below, and leave it downwards by `exits`.
    fn add_landings(&self, level: usize, exits: &[f64], returns: &mut Matrix) {
        for (phase, jumps) in self.climbing() {
            for (rise, chance) in self.walk.rises[phase].outcomes().filter(|&(rise, _)| rise > self.walk.fall) {
                let climb = rise - self.walk.fall;
                for below in if level == self.walk.top { 1 } else { climb }..climb.min(level) + 1 {
                    for way in 0..self.width {
                        returns[(way, jumps.start + below - 1)] += chance * exits[phase * self.width + way];
                    }
                }
            }
        }
    }

    fn ascend(&self, levels: &[Level]) -> (Matrix, bool) {
        let (walk, phases) = (self.walk, self.all.len());
        let block = |level: usize| Factors { a: &levels[level].factors, n: self.own(level).len() };
        // A walk that starts empty ends in the lowest closed class. With nothing absorbed, there is one.
        let roots = (0..=walk.top).flat_map(|level| (0..block(level).n).map(move |index| (level, index)));
        let (first, root) = roots.into_iter().find(|&(level, index)| block(level).is_root(index)).unwrap_or((0, 0));
        let mut moved = ScaledRows::new(walk.top + 1, phases);
        // `moved` where each jump starts, and the mass that lands directly on each level.
        let (mut below, mut landed) = (vec![0.0; self.jumps()], Matrix::zeros(walk.top + 1, phases));
        for (level, kept) in levels.iter().enumerate().skip(first) {
            let (own, mass) = (self.own(level), landed.row_mut(level));
            let mut entering: Vec<f64> = own.iter().map(|&phase| std::mem::take(&mut mass[phase])).collect();
            if level == first {
                entering = block(level).cycle(root);
            } else {
                add_product(&mut entering, mass, &kept.within, own.len());
                add_product(&mut entering, &kept.from_below, &below, 1);
                block(level).visits(&mut entering, |_, _| {});
            }
            own.iter().zip(entering).for_each(|(&phase, visits)| mass[phase] = visits);
            walk.moves.add_vec_mat(moved.row_mut(level), mass);
            if let Some(factor) = moved.settle(level) {
                scale(&mut below, factor);
                scale(
                    &mut landed.entries_mut()[level * phases..(walk.top.min(level + self.reach) + 1) * phases],
                    factor,
                );
            }
            self.send_up(level, moved.row_mut(level), &mut below, &mut landed);
        }
        moved.normalized()
    }

    #[inline(never)]
    fn send_up(&self, level: usize, moved: &[f64], below: &mut [f64], landed: &mut Matrix) {
        // The next level counts only the jumps that start below it, so the nearest of each phase stays empty.
        self.climbing().for_each(|(phase, jumps)| below[jumps.start] = moved[phase]);
        below.copy_within(..self.jumps() - 1, 1);
        for (phase, jumps) in self.climbing() {
            below[jumps.start] = 0.0;
            for (rise, chance) in self.walk.rises[phase].outcomes().filter(|&(rise, _)| rise > self.walk.fall) {
                landed[(self.walk.landing(level, rise), phase)] += chance * moved[phase];
            }
        }
    }
}
