//! Subtraction-free elimination, level by level from the top.
//!
//! Below the top, the walk can stay at or come down to a level only in a *low* phase: one whose rise can be at most the
//! fall. Censored rows therefore need columns for low phases alone. With on/off sources those are few, and a level costs
//! about `phases² * low` operations instead of `phases⁴`.

use super::Walk;
use crate::markov::Matrix;
use crate::markov::elimination::{Factors, eliminate};
use crate::markov::kernel::add_product;
use crate::markov::scaled::ScaledRows;
use crate::markov::vector::{add_scaled, flush, scale, sum};
use crate::progress;

/// What the pass down keeps of a level for the pass up.
#[derive(Default)]
struct Level {
    /// The factored block of the phases in which the censored walk can enter this level from itself.
    factors: Vec<f64>,
    /// From each phase at this level into those.
    within: Vec<f64>,
    /// From each rise that starts in the `reach` levels below, lowest first, into those by way of the levels above.
    from_below: Vec<f64>,
}

struct Direct<'a> {
    walk: &'a Walk<'a>,
    low: Vec<usize>,
    all: Vec<usize>,
    /// The most levels that one step can climb and fall.
    reach: usize,
    depth: usize,
}

impl Walk<'_> {
    /// The mass (a row for each level), and whether the top level underflows.
    pub fn solve_directly(&self) -> (Matrix, bool) {
        let all: Vec<usize> = (0..self.rises.len()).collect();
        let low = all.iter().copied().filter(|&phase| self.rises[phase].least <= self.fall).collect();
        let highest = self.rises.iter().map(|rise| rise.least + rise.chances.len() - 1).max().unwrap_or(0);
        let direct = Direct {
            walk: self,
            low,
            all,
            reach: highest.saturating_sub(self.fall).min(self.top),
            depth: self.fall.min(self.top),
        };
        direct.ascend(&progress::stage(0.0, 0.8, || direct.descend()))
    }
}

impl Direct<'_> {
    /// Clamping lets every phase stay at the top.
    fn own(&self, level: usize) -> &[usize] {
        if level == self.walk.top { &self.all } else { &self.low }
    }

    fn descend(&self) -> Vec<Level> {
        let (walk, phases, low) = (self.walk, self.all.len(), self.low.len());
        // A row over the low phases of the next `depth` levels down, nearest first, and then the mass that is absorbed.
        let width = self.depth * low + 1;
        let mut levels: Vec<Level> = Vec::new();
        // Where each rise that has passed above the present level comes back, by its starting level (lowest first) and phase.
        let mut returns = vec![0.0; (self.reach + 1) * phases * width];
        for level in (0..=walk.top).rev() {
            progress::tick(walk.top - level, walk.top);
            let own = self.own(level);
            let rows = self.rows(level, &returns[self.reach * phases * width..]);
            let pick = |phases: &[usize], columns: std::ops::Range<usize>| -> Vec<f64> {
                phases.iter().flat_map(|&phase| &rows.row(phase)[columns.clone()]).copied().collect()
            };
            let (mut factors, mut own_exits) = (pick(own, 0..own.len()), pick(own, own.len()..own.len() + width));
            eliminate(&mut factors, &mut own_exits.chunks_exact(width).map(sum).collect::<Vec<_>>());
            let block = Factors { a: &factors, n: own.len() };
            if !own.is_empty() {
                let mut absorbed: Vec<f64> = own_exits.iter().skip(width - 1).step_by(width).copied().collect();
                block.rewards(&mut own_exits, width, 0.0);
                block.rewards(&mut absorbed, 1, 1.0);
                own_exits
                    .iter_mut()
                    .skip(width - 1)
                    .step_by(width)
                    .zip(absorbed)
                    .for_each(|(exit, absorbed)| *exit = absorbed);
                flush(&mut own_exits);
            }
            let (within, exits) = if level == walk.top {
                (Vec::new(), own_exits.clone())
            } else {
                let (within, mut exits) = (pick(&self.all, 0..low), pick(&self.all, low..low + width));
                add_product(&mut exits, &within, &own_exits, width);
                (within, exits)
            };

            let below = &returns[..self.reach * phases * width];
            let from_below: Vec<f64> = if level == walk.top {
                Vec::new()
            } else {
                let mut columns = Vec::with_capacity(self.reach * phases * low);
                below.chunks_exact(width).for_each(|row| row[..low].iter().for_each(|&value| columns.push(value)));
                columns
            };
            // Each row moves up by one starting level, and its columns by one level.
            for row in (0..self.reach * phases).rev() {
                let (from, to) = returns[row * width..].split_at_mut(phases * width);
                for column in 0..width - 1 {
                    to[column] = if column + low < width - 1 { from[column + low] } else { 0.0 };
                }
                to[width - 1] = from[width - 1];
            }
            returns[..phases * width].fill(0.0);
            if !from_below.is_empty() {
                add_product(&mut returns[phases * width..], &from_below, &own_exits, width);
            }
            self.add_landings(level, &exits, &mut returns);
            flush(&mut returns);
            levels.push(Level { factors, within, from_below });
        }
        levels.reverse();
        levels
    }

    /// Each phase's row at `level`: over the level's own columns, the levels below, and what is absorbed.
    fn rows(&self, level: usize, returns: &[f64]) -> Matrix {
        let (walk, low, own) = (self.walk, self.low.len(), self.own(level).len());
        let width = self.depth * low + 1;
        let mut rises = Matrix::zeros(self.all.len(), own + width);
        for (phase, returned) in returns.chunks_exact(width).enumerate() {
            let (row, column) = (rises.row_mut(phase), self.low.partition_point(|&other| other < phase));
            row[..width - 1].copy_from_slice(&returned[..width - 1]);
            row[own + width - 1] = returned[width - 1];
            for (rise, chance) in walk.rises[phase].outcomes() {
                match level.checked_sub(walk.landing(level, rise)) {
                    Some(0) => row[if level == walk.top { phase } else { column }] += chance,
                    Some(down) => row[own + (down - 1) * low + column] += chance,
                    None => break,
                }
            }
        }
        let mut rows = Matrix::zeros(self.all.len(), own + width);
        for &phase in &self.all {
            walk.moves.row(phase).for_each(|(next, chance)| add_scaled(rows.row_mut(phase), chance, rises.row(next)));
        }
        rows
    }

    /// Adds the rises that land on `level` from below, and leave it downwards by `exits`.
    fn add_landings(&self, level: usize, exits: &[f64], returns: &mut [f64]) {
        let (phases, width) = (self.all.len(), exits.len() / self.all.len());
        for (phase, exits) in exits.chunks_exact(width).enumerate() {
            for (rise, chance) in self.walk.rises[phase].outcomes().filter(|&(rise, _)| rise > self.walk.fall) {
                let climb = rise - self.walk.fall;
                for below in if level == self.walk.top { 1 } else { climb }..=climb.min(level) {
                    add_scaled(&mut returns[((self.reach + 1 - below) * phases + phase) * width..], chance, exits);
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
        // `moved` for the `reach` levels below, and the mass that lands directly on each of the next ones.
        let mut below = vec![0.0; self.reach * phases];
        let mut landed = vec![0.0; (self.reach + 1) * phases];
        for level in first..=walk.top {
            let own = self.own(level);
            let mut mass = landed[..phases].to_vec();
            let mut entering: Vec<f64> = own.iter().map(|&phase| std::mem::take(&mut mass[phase])).collect();
            if level == first {
                entering = block(level).cycle(root);
            } else {
                add_product(&mut entering, &mass, &levels[level].within, own.len());
                add_product(&mut entering, &below, &levels[level].from_below, own.len());
                block(level).visits(&mut entering, |_, _| {});
            }
            own.iter().zip(entering).for_each(|(&phase, visits)| mass[phase] = visits);
            for (phase, &mass) in mass.iter().enumerate() {
                let row = moved.row_mut(level);
                walk.moves.row(phase).for_each(|(next, chance)| row[next] += mass * chance);
            }
            if let Some(factor) = moved.settle(level) {
                scale(&mut below, factor);
                scale(&mut landed, factor);
            }
            let row = &*moved.row_mut(level);
            below.extend(row);
            below.drain(..phases);
            for (phase, mass) in row.iter().enumerate() {
                for (rise, chance) in walk.rises[phase].outcomes().filter(|&(rise, _)| rise > walk.fall) {
                    landed[(walk.landing(level, rise) - level) * phases + phase] += mass * chance;
                }
            }
            landed.drain(..phases);
            landed.resize((self.reach + 1) * phases, 0.0);
        }
        moved.normalized()
    }
}
