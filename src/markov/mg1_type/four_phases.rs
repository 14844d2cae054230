//! Both passes for blocks of four phases, as two sources of two phases give. Here a whole block fits into registers,
//! and a level's factors are replaced by their inverse, which has no negative entry.

use super::move_cache::Recent;
use super::ramaswami::Ascent;
use super::{LevelSolver, Move, Target};
use crate::markov::quad::Quad;

type Row = [f64; 4];

/// With smaller pivots the inverse could overflow, so such a level keeps its factors.
const SMALLEST_PIVOT: f64 = 1e-30;

#[inline(always)]
fn rows<const N: usize>(all: &[f64], index: usize) -> &[Row; N] {
    &all.as_chunks().0.as_chunks().0[index]
}

#[inline(always)]
fn rows_mut<const N: usize>(all: &mut [f64], index: usize) -> &mut [Row; N] {
    &mut all.as_chunks_mut().0.as_chunks_mut().0[index]
}

#[inline(always)]
fn add_to(all: &mut [f64], index: usize, row: Quad) {
    let [own] = rows_mut(all, index);
    *own = (Quad::new(own) + row).values();
}

/// From each phase to each phase, and each phase's chance of being lost.
#[derive(Clone, Copy)]
struct Flow(Quad, Quad, Quad, Quad, Quad);

impl Flow {
    #[inline(always)]
    fn none() -> Self {
        let zero = Quad::all(0.0);
        Self(zero, zero, zero, zero, zero)
    }

    #[inline(always)]
    fn plus(self, factor: f64, [a, b, c, d]: &[Row; 4]) -> Self {
        Self(self.0.plus(factor, a), self.1.plus(factor, b), self.2.plus(factor, c), self.3.plus(factor, d), self.4)
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1, self.2 + other.2, self.3 + other.3, self.4 + other.4)
    }

    /// Each row's product with `column`.
    #[inline(always)]
    fn mat_vec(self, column: Quad) -> Quad {
        Quad::new(&[(self.0 * column).sum(), (self.1 * column).sum(), (self.2 * column).sum(), (self.3 * column).sum()])
    }

    #[inline(always)]
    fn through(self, [a, b, c, d, lost]: &[Row; 5]) -> Self {
        let (block, lost) = ([a, b, c, d], Quad::new(lost));
        let gone = if lost.sum() > 0.0 { self.4 + self.mat_vec(lost) } else { self.4 };
        Self(self.0.vec_mat(block), self.1.vec_mat(block), self.2.vec_mat(block), self.3.vec_mat(block), gone)
    }

    #[inline(always)]
    fn values(self) -> [Row; 5] {
        [self.0.values(), self.1.values(), self.2.values(), self.3.values(), self.4.values()]
    }

    #[inline(always)]
    fn store(self, all: &mut [f64], level: usize) {
        let [a, b, c, d, lost] = rows_mut(all, level);
        (*a, *b, *c) = (self.0.flushed().values(), self.1.flushed().values(), self.2.flushed().values());
        (*d, *lost) = (self.3.flushed().values(), self.4.flushed().values());
    }
}

/// The visits to each phase before the block is left. It is the elimination of `markov::elimination`, written out.
#[inline(always)]
fn inverse(block: Flow, exit: Quad) -> Option<Flow> {
    let [[_, a01, a02, a03], [a10, _, a12, a13], [a20, a21, _, a23], [a30, a31, a32, _], _] = block.values();
    let [e0, e1, e2, e3] = exit.values();
    let v3 = 1.0 / ((e3 + a30) + (a31 + a32));
    let (a30, a31, a32, e3) = (a30 * v3, a31 * v3, a32 * v3, e3 * v3);
    let (a20, a21, e2) = (a20 + a23 * a30, a21 + a23 * a31, e2 + a23 * e3);
    let (a10, a12, e1) = (a10 + a13 * a30, a12 + a13 * a32, e1 + a13 * e3);
    let (a01, a02, e0) = (a01 + a03 * a31, a02 + a03 * a32, e0 + a03 * e3);
    let v2 = 1.0 / (e2 + a20 + a21);
    let (a20, a21, e2) = (a20 * v2, a21 * v2, e2 * v2);
    let (a10, e1, a01, e0) = (a10 + a12 * a20, e1 + a12 * e2, a01 + a02 * a21, e0 + a02 * e2);
    let v1 = 1.0 / (e1 + a10);
    let v0 = 1.0 / (e0 + a01 * (e1 * v1));
    let all = Quad::all;
    let x3 = Quad::new(&[0.0, 0.0, 0.0, v3]);
    let x2 = (Quad::new(&[0.0, 0.0, 1.0, 0.0]) + all(a23) * x3) * all(v2);
    let x1 = (Quad::new(&[0.0, 1.0, 0.0, 0.0]) + all(a13) * x3 + all(a12) * x2) * all(v1);
    let x0 = (Quad::new(&[1.0, 0.0, 0.0, 0.0]) + all(a03) * x3 + all(a02) * x2 + all(a01) * x1) * all(v0);
    let x1 = x1 + all(a10 * v1) * x0;
    let x2 = x2 + all(a20) * x0 + all(a21) * x1;
    let x3 = x3 + all(a30) * x0 + all(a31) * x1 + all(a32) * x2;
    (v0 + v1 + v2 + v3 < 1.0 / SMALLEST_PIVOT).then_some(Flow(x0, x1, x2, x3, all(0.0)))
}

impl<'a> LevelSolver<'a> {
    /// Returns how far above `level` a move reaches.
    #[inline(never)]
    pub(super) fn eliminate_four(&mut self, level: usize, recent: &mut Recent<'a>) -> usize {
        if let Some(run) = self.run {
            let (next, mut flow, mut stop) = (level + run.stride, Flow::none(), 1.0);
            if next < self.levels {
                let [a, b, c, d, lost] = rows(&self.landings.0, next);
                let more = |row: &Row| Quad::all(run.more) * Quad::new(row);
                (flow, stop) = (Flow(more(a), more(b), more(c), more(d), more(lost)), run.stop);
                for above in (level + 1..next + 1).rev() {
                    flow = flow.through(rows(&self.descents.0, above));
                }
            }
            const SAME: [Row; 4] =
                [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]];
            flow.plus(stop, &SAME).store(&mut self.landings.0, level);
        }
        let (moves, base) = recent.at(level, &self.periods);
        let height = |step: &Move| step.height(base) + level - base;
        let highest = moves.last().map_or(level, height);
        let (mut returns, mut down, mut at) = (Flow::none(), [[0.0; 4]; 5], highest);
        for step in moves.iter().rev() {
            while at > height(step) {
                returns = returns.through(rows(&self.descents.0, at));
                at -= 1;
            }
            let own = Flow::none().plus(step.scale, rows(step.block.entries(), 0));
            match step.target {
                Target::Level(to) if to < base => {
                    let [a, b, c, d, _] = &down;
                    down = own.and(Flow(Quad::new(a), Quad::new(b), Quad::new(c), Quad::new(d), own.4)).values();
                }
                Target::Level(_) => returns = returns.and(own),
                Target::Run(_) => returns = returns.and(own.through(rows(&self.landings.0, at))),
                Target::Exit => returns.4 = returns.4 + own.mat_vec(Quad::all(1.0)),
            }
        }
        while at > level {
            returns = returns.through(rows(&self.descents.0, at));
            at -= 1;
        }
        let falls = Flow::none().plus(1.0, rows(down.as_flattened(), 0)).mat_vec(Quad::all(1.0));
        match inverse(returns, returns.4 + falls) {
            Some(visits) => {
                down[4] = returns.4.values();
                visits.through(&down).store(&mut self.descents.0, level);
                let [a, b, c, d] = rows_mut(&mut self.factors, level);
                [*a, *b, *c, *d, _] = visits.values();
                self.is_inverted[level] = true;
            }
            None => self.eliminate_any(level, returns.values().as_flattened_mut(), down.as_flattened_mut()),
        }
        highest - level
    }

    #[inline(always)]
    fn descent(&self, level: usize) -> [&Row; 4] {
        let [a, b, c, d, _] = rows(&self.descents.0, level);
        [a, b, c, d]
    }

    /// Adds to each level the mass that falls to it from those above.
    #[inline(never)]
    pub(super) fn fall_four(&self, mass: &mut [f64]) {
        let (mass, mut falling) = (mass.as_chunks_mut().0, Quad::all(0.0));
        for level in (0..mass.len()).rev() {
            let own = (Quad::new(&mass[level]) + falling).flushed();
            (mass[level], falling) = (own.values(), own.vec_mat(self.descent(level)));
        }
    }

    /// `mass` with what enters `level` from below, directly or by falling back from above.
    #[inline(never)]
    pub(super) fn receive_four(&self, level: usize, mass: &mut [f64], ascent: &Ascent) {
        let (landed, highest) = (ascent.landed.as_chunks().0, level.max(ascent.highest));
        let mut falling = Quad::new(&landed[highest]);
        for below in (level..highest).rev() {
            falling = Quad::new(&landed[below]) + falling.vec_mat(self.descent(below + 1));
        }
        let [mass] = rows_mut(mass, 0);
        let entering = Quad::new(mass) + falling;
        let [a, b, c, d] = rows(&self.factors, level);
        *mass = if self.is_inverted[level] { entering.vec_mat([a, b, c, d]) } else { entering }.values();
    }

    #[inline(never)]
    pub(super) fn send_up_four(&self, level: usize, visits: &[f64], ascent: &mut Ascent<'a>) {
        let Ascent { landed, running, highest, recent, .. } = ascent;
        let (visits, (moves, base)) = (Quad::new(&rows::<1>(visits, 0)[0]), recent.at(level, &self.periods));
        let landing = |mass: Quad, to: usize| {
            let [a, b, c, d, _] = rows(&self.landings.0, to);
            mass.vec_mat([a, b, c, d])
        };
        for step in moves {
            let (to, runs) = match step.target {
                Target::Level(to) if to > base => (to + level - base, false),
                Target::Run(to) => (to + level - base, true),
                _ => continue,
            };
            *highest = to.max(*highest);
            let [a, b, c, d] = rows(step.block.entries(), 0);
            let moved = visits.vec_mat([a, b, c, d]) * Quad::all(step.scale);
            add_to(if runs { running } else { landed }, to, moved);
            if runs && to > level {
                add_to(landed, to, landing(moved, to));
            }
        }
        if let Some(run) = self.run.filter(|run| level + run.stride < self.levels) {
            let to = level + run.stride;
            *highest = to.max(*highest);
            let moved = (Quad::new(&rows::<1>(running, level)[0]) * Quad::all(run.more)).flushed();
            add_to(running, to, moved);
            add_to(landed, to, landing(moved, to));
        }
    }
}
