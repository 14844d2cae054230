//! Block GTH elimination and Ramaswami's formula for exactly four phases, which two sources of two phases give.
//!
//! The steps are those of `elimination` and `ramaswami`. Here a whole block fits into SIMD registers, and each level
//! keeps the inverse of `I - returns` instead of its factors. That inverse has no negative entry, so multiplying by it
//! still subtracts nothing.

use super::move_cache::{Jump, MoveCache};
use super::ramaswami::Ascent;
use super::{LevelSolver, Run, Target};
use crate::markov::quad::Quad;

type Row = [f64; 4];
/// The four rows of a flow's block, and then its probabilities of being lost.
type StoredFlow = [Row; 5];
const LOST: usize = 4;

const IDENTITY: [Row; 4] = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]];

/// With smaller pivots the inverse could overflow, so such a level keeps its factors.
const SMALLEST_PIVOT: f64 = 1e-30;

/// Item `index` of a list whose items have `N` rows each.
#[inline(always)]
fn rows<const N: usize>(all: &[f64], index: usize) -> &[Row; N] {
    let (rows, _) = all.as_chunks();
    let (items, _) = rows.as_chunks();
    &items[index]
}

#[inline(always)]
fn rows_mut<const N: usize>(all: &mut [f64], index: usize) -> &mut [Row; N] {
    let (rows, _) = all.as_chunks_mut();
    let (items, _) = rows.as_chunks_mut();
    &mut items[index]
}

/// The square block of the flow of `level`.
#[inline(always)]
fn block_of(flows: &[f64], level: usize) -> [&Row; 4] {
    let [a, b, c, d, _] = rows(flows, level);
    [a, b, c, d]
}

#[inline(always)]
fn add_to_row(all: &mut [f64], index: usize, addend: Quad) {
    let [row] = rows_mut(all, index);
    *row = (Quad::new(row) + addend).values();
}

/// A flow (see `passages`) in registers. The rows are separate fields, so that no loop over them is left to unroll.
#[derive(Clone, Copy)]
struct Flow {
    row0: Quad,
    row1: Quad,
    row2: Quad,
    row3: Quad,
    lost: Quad,
}

impl Flow {
    #[inline(always)]
    fn zero() -> Self {
        let zero = Quad::all(0.0);
        Self { row0: zero, row1: zero, row2: zero, row3: zero, lost: zero }
    }

    #[inline(always)]
    fn load([a, b, c, d, lost]: &StoredFlow) -> Self {
        Self { row0: Quad::new(a), row1: Quad::new(b), row2: Quad::new(c), row3: Quad::new(d), lost: Quad::new(lost) }
    }

    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        let factor = Quad::all(factor);
        let Self { row0, row1, row2, row3, lost } = self;
        Self { row0: factor * row0, row1: factor * row1, row2: factor * row2, row3: factor * row3, lost: factor * lost }
    }

    /// Adds `factor` times a block.
    #[inline(always)]
    fn plus_block(self, factor: f64, [a, b, c, d]: &[Row; 4]) -> Self {
        Self {
            row0: self.row0.plus(factor, a),
            row1: self.row1.plus(factor, b),
            row2: self.row2.plus(factor, c),
            row3: self.row3.plus(factor, d),
            lost: self.lost,
        }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self {
            row0: self.row0 + other.row0,
            row1: self.row1 + other.row1,
            row2: self.row2 + other.row2,
            row3: self.row3 + other.row3,
            lost: self.lost + other.lost,
        }
    }

    /// The block's product with `column`.
    #[inline(always)]
    fn mat_vec(self, column: Quad) -> Quad {
        let Self { row0, row1, row2, row3, .. } = self;
        Quad::new(&[(row0 * column).sum(), (row1 * column).sum(), (row2 * column).sum(), (row3 * column).sum()])
    }

    #[inline(always)]
    fn row_sums(self) -> Quad {
        self.mat_vec(Quad::all(1.0))
    }

    /// This flow followed by another.
    #[inline(always)]
    fn then(self, [a, b, c, d, lost_later]: &StoredFlow) -> Self {
        let block = [a, b, c, d];
        let lost_later = Quad::new(lost_later);
        let lost = if lost_later.sum() > 0.0 { self.lost + self.mat_vec(lost_later) } else { self.lost };
        Self {
            row0: self.row0.vec_mat(block),
            row1: self.row1.vec_mat(block),
            row2: self.row2.vec_mat(block),
            row3: self.row3.vec_mat(block),
            lost,
        }
    }

    #[inline(always)]
    fn values(self) -> StoredFlow {
        [self.row0.values(), self.row1.values(), self.row2.values(), self.row3.values(), self.lost.values()]
    }

    #[inline(always)]
    fn store(self, flows: &mut [f64], level: usize) {
        let [a, b, c, d, lost] = rows_mut(flows, level);
        *a = self.row0.flushed().values();
        *b = self.row1.flushed().values();
        *c = self.row2.flushed().values();
        *d = self.row3.flushed().values();
        *lost = self.lost.flushed().values();
    }
}

/// `(I - block)^-1`, by the elimination of `markov::gth` written out, or `None` if a pivot is too small.
///
/// `aij` is the weight from phase `i` to phase `j`, `ei` that of the exit from `i`, and `vi` is one over the pivot of
/// `i`.
#[inline(always)]
fn inverse(block: Flow, exit: Quad) -> Option<Flow> {
    let [_, a01, a02, a03] = block.row0.values();
    let [a10, _, a12, a13] = block.row1.values();
    let [a20, a21, _, a23] = block.row2.values();
    let [a30, a31, a32, _] = block.row3.values();
    let [e0, e1, e2, e3] = exit.values();

    // Eliminate phase 3.
    let v3 = 1.0 / ((e3 + a30) + (a31 + a32));
    let a30 = a30 * v3;
    let a31 = a31 * v3;
    let a32 = a32 * v3;
    let e3 = e3 * v3;
    let a20 = a20 + a23 * a30;
    let a21 = a21 + a23 * a31;
    let e2 = e2 + a23 * e3;
    let a10 = a10 + a13 * a30;
    let a12 = a12 + a13 * a32;
    let e1 = e1 + a13 * e3;
    let a01 = a01 + a03 * a31;
    let a02 = a02 + a03 * a32;
    let e0 = e0 + a03 * e3;

    // Eliminate phase 2.
    let v2 = 1.0 / (e2 + a20 + a21);
    let a20 = a20 * v2;
    let a21 = a21 * v2;
    let e2 = e2 * v2;
    let a10 = a10 + a12 * a20;
    let e1 = e1 + a12 * e2;
    let a01 = a01 + a02 * a21;
    let e0 = e0 + a02 * e2;

    // Eliminate phases 1 and 0.
    let v1 = 1.0 / (e1 + a10);
    let v0 = 1.0 / (e0 + a01 * (e1 * v1));

    // The two triangular solves turn the rows of the identity into the rows `xi` of the inverse.
    let all = Quad::all;
    let x3 = Quad::new(&[0.0, 0.0, 0.0, v3]);
    let x2 = (Quad::new(&[0.0, 0.0, 1.0, 0.0]) + all(a23) * x3) * all(v2);
    let x1 = (Quad::new(&[0.0, 1.0, 0.0, 0.0]) + all(a13) * x3 + all(a12) * x2) * all(v1);
    let x0 = (Quad::new(&[1.0, 0.0, 0.0, 0.0]) + all(a03) * x3 + all(a02) * x2 + all(a01) * x1) * all(v0);
    let x1 = x1 + all(a10 * v1) * x0;
    let x2 = x2 + all(a20) * x0 + all(a21) * x1;
    let x3 = x3 + all(a30) * x0 + all(a31) * x1 + all(a32) * x2;
    let pivots_are_large = v0 + v1 + v2 + v3 < 1.0 / SMALLEST_PIVOT;
    pivots_are_large.then_some(Flow { row0: x0, row1: x1, row2: x2, row3: x3, lost: all(0.0) })
}

impl<'a> LevelSolver<'a> {
    /// Eliminates one level, and returns the length of its longest upward jump.
    #[inline(never)]
    pub(super) fn eliminate_four(&mut self, level: usize, cache: &mut MoveCache<'a>) -> usize {
        if let Some(run) = self.run {
            self.find_landing_four(level, run);
        }
        let moves = cache.at(level, &self.periods);
        let highest = moves.highest();
        let mut returns = Flow::zero();
        // `down` is kept in memory, which leaves the registers to `returns`.
        let mut down: StoredFlow = [[0.0; 4]; 5];
        let mut at = highest;
        for step in moves.moves.iter().rev() {
            while at > moves.height(step) {
                returns = returns.then(rows(&self.g.flows, at));
                at -= 1;
            }
            let block = Flow::zero().plus_block(step.scale, rows(step.block.entries(), 0));
            match step.target {
                Target::Level(to) if moves.is_below(to) => {
                    let so_far = Flow { lost: Quad::all(0.0), ..Flow::load(&down) };
                    down = block.plus(so_far).values();
                }
                Target::Level(_) => returns = returns.plus(block),
                Target::Run(_) => returns = returns.plus(block.then(rows(&self.landings.flows, at))),
                Target::Exit => returns.lost = returns.lost + block.row_sums(),
            }
        }
        while at > level {
            returns = returns.then(rows(&self.g.flows, at));
            at -= 1;
        }
        let going_down = Flow::zero().plus_block(1.0, rows(down.as_flattened(), 0)).row_sums();
        match inverse(returns, returns.lost + going_down) {
            Some(visits) => {
                down[LOST] = returns.lost.values();
                visits.then(&down).store(&mut self.g.flows, level);
                let [a, b, c, d] = rows_mut(&mut self.factors, level);
                [*a, *b, *c, *d, _] = visits.values();
                self.is_inverted[level] = true;
            }
            None => self.find_g_by_factors(level, returns.values().as_flattened_mut(), down.as_flattened_mut()),
        }
        highest - level
    }

    #[inline(always)]
    fn find_landing_four(&mut self, level: usize, run: Run) {
        let next = level + run.stride;
        let mut flow = Flow::zero();
        let mut stop = 1.0;
        if next < self.levels {
            flow = Flow::load(rows(&self.landings.flows, next)).scaled(run.more);
            for above in (level + 1..next + 1).rev() {
                flow = flow.then(rows(&self.g.flows, above));
            }
            stop = run.stop;
        }
        flow.plus_block(stop, &IDENTITY).store(&mut self.landings.flows, level);
    }

    /// Adds to each level the mass that enters it by first passage from those above.
    #[inline(never)]
    pub(super) fn pass_down_four(&self, mass: &mut [f64]) {
        let (mass, _) = mass.as_chunks_mut();
        let mut falling = Quad::all(0.0);
        for level in (0..mass.len()).rev() {
            let entering = (Quad::new(&mass[level]) + falling).flushed();
            falling = entering.vec_mat(block_of(&self.g.flows, level));
            mass[level] = entering.values();
        }
    }

    /// Adds to `mass` what the levels below send to `level`. If the level has its inverse, this also turns the sum into
    /// visits; otherwise the caller does.
    #[inline(never)]
    pub(super) fn enter_four(&self, level: usize, mass: &mut [f64], ascent: &Ascent) {
        let (landed, _) = ascent.landed.as_chunks();
        let highest = level.max(ascent.highest);
        let mut falling = Quad::new(&landed[highest]);
        for below in (level..highest).rev() {
            falling = Quad::new(&landed[below]) + falling.vec_mat(block_of(&self.g.flows, below + 1));
        }
        let [mass] = rows_mut(mass, 0);
        let entering = Quad::new(mass) + falling;
        let [a, b, c, d] = rows(&self.factors, level);
        let result = if self.is_inverted[level] { entering.vec_mat([a, b, c, d]) } else { entering };
        *mass = result.values();
    }

    /// Adds to `ascent` the mass that the `visits` to `level` send upwards.
    #[inline(never)]
    pub(super) fn leave_four(&self, level: usize, visits: &[f64], ascent: &mut Ascent<'a>) {
        let Ascent { landed, running, highest, cache, .. } = ascent;
        let [visits] = rows(visits, 0);
        let visits = Quad::new(visits);
        let moves = cache.at(level, &self.periods);
        let landing = |mass: Quad, to: usize| mass.vec_mat(block_of(&self.landings.flows, to));
        for step in moves.moves {
            let Some(Jump { to, starts_run }) = moves.jump(step) else { continue };
            *highest = to.max(*highest);
            let [a, b, c, d] = rows(step.block.entries(), 0);
            let moved = visits.vec_mat([a, b, c, d]) * Quad::all(step.scale);
            add_to_row(if starts_run { running } else { landed }, to, moved);
            if starts_run && to > level {
                add_to_row(landed, to, landing(moved, to));
            }
        }
        if let Some(run) = self.run.filter(|run| level + run.stride < self.levels) {
            let to = level + run.stride;
            *highest = to.max(*highest);
            let [running_here] = rows(running, level);
            let moved = (Quad::new(running_here) * Quad::all(run.more)).flushed();
            add_to_row(running, to, moved);
            add_to_row(landed, to, landing(moved, to));
        }
    }
}
