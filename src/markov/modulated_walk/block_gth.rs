//! The stationary distribution of a Markov-modulated random walk, by block GTH elimination of its levels.
//!
//! A pass from the top down censors out one level after another, and a pass from the bottom up finds each level's mass
//! from those below, as in `mg1_type`. Here the level can fall by several in a step, so a first passage downwards can
//! end on any of the next `fall` levels. No result involves a subtraction.
//!
//! Three terms are used throughout:
//!
//! - A *low* phase is one whose rise can be at most the fall. Below the top, only a step into a low phase can stay on
//!   a level or come down, so censored rows need columns for low phases alone. On/off sources have few of them, and a
//!   level then costs about `phases² * low` operations.
//! - A *way down* is an outcome of a first passage below a level: a lower level with a low phase, or absorption in a
//!   closed class. They are numbered nearest level first, with absorption last.
//! - A *jump* is a phase with a distance. It stands for the rises in that phase that start so far below the level being
//!   eliminated and land on it or above. The matrix `returns` holds, for each way down and each jump, the probability
//!   that such a rise is made and comes back by that way.
//!
//! The restriction to low phases is this project's own. It builds on Grassmann and Heyman, "Equilibrium distribution of
//! block-structured Markov chains with repeating rows", Journal of Applied Probability 27, 1990.

use super::Walk;
use crate::markov::Matrix;
use crate::markov::gth::{Factors, eliminate};
use crate::markov::matrix_product::add_product;
use crate::markov::scaled_rows::{Normalized, ScaledRows};
use crate::markov::vector::{flush, scale, sum};
use crate::progress;
use std::ops::Range;

/// The share of the progress bar that the downward pass takes.
const DOWNWARD_SHARE: f64 = 0.8;

/// What the downward pass keeps of a level for the upward pass.
#[derive(Default)]
struct Level {
    /// The GTH factors of the censored block on the level's recurring phases.
    factors: Vec<f64>,
    /// The probabilities from each phase at this level to each recurring phase.
    within: Vec<f64>,
    /// For each recurring phase and each jump, the probability of entering it by way of the levels above.
    from_below: Vec<f64>,
}

struct Elimination<'a> {
    walk: &'a Walk<'a>,
    low_phases: Vec<usize>,
    all_phases: Vec<usize>,
    /// The jumps of phase `i` are numbered `first_jumps[i]..first_jumps[i + 1]`, nearest first.
    first_jumps: Vec<usize>,
    /// The most levels that one step can climb.
    reach: usize,
    /// The number of ways down.
    ways: usize,
}

impl Walk<'_> {
    /// The stationary distribution, with a row for each level, and whether the top level's probability underflows.
    pub fn solve_directly(&self) -> (Matrix, bool) {
        let elimination = Elimination::new(self);
        let levels = progress::stage(0.0, DOWNWARD_SHARE, || elimination.downward_pass());
        let Normalized { mass, top_underflows } = elimination.upward_pass(&levels);
        (mass, top_underflows)
    }
}

/// The given rows and columns of `matrix`, in row-major order.
fn submatrix(matrix: &Matrix, rows: &[usize], columns: Range<usize>) -> Vec<f64> {
    let mut entries = Vec::with_capacity(rows.len() * columns.len());
    for &row in rows {
        matrix.row(row)[columns.clone()].iter().for_each(|&entry| entries.push(entry));
    }
    entries
}

impl<'a> Elimination<'a> {
    fn new(walk: &'a Walk<'a>) -> Self {
        let all_phases: Vec<usize> = (0..walk.rises.len()).collect();
        let is_low = |&phase: &usize| walk.rises[phase].least <= walk.fall;
        let low_phases: Vec<usize> = all_phases.iter().copied().filter(is_low).collect();
        let mut first_jumps = vec![0];
        let mut reach = 0;
        for (phase, rise) in walk.rises.iter().enumerate() {
            let largest_rise = rise.least + rise.pmf.len() - 1;
            let climb = largest_rise.saturating_sub(walk.fall).min(walk.top);
            first_jumps.push(first_jumps[phase] + climb);
            reach = reach.max(climb);
        }
        let ways = walk.fall.min(walk.top) * low_phases.len() + 1;
        Self { walk, low_phases, all_phases, first_jumps, reach, ways }
    }

    /// The phases in which the censored walk can re-enter `level` from itself. At the top barrier, that is all of them.
    fn recurring(&self, level: usize) -> &[usize] {
        if level == self.walk.top { &self.all_phases } else { &self.low_phases }
    }

    /// The number of jumps, and one spare place so that all of them can be shifted by one.
    fn jumps(&self) -> usize {
        self.first_jumps[self.all_phases.len()] + 1
    }

    /// Each phase that can climb, with its jumps.
    fn climbing(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let jumps_of_phases = self.first_jumps.windows(2).map(|ends| ends[0]..ends[1]);
        jumps_of_phases.enumerate().filter(|(_, jumps)| !jumps.is_empty())
    }

    fn downward_pass(&self) -> Vec<Level> {
        let top = self.walk.top;
        let mut returns = Matrix::zeros(self.ways, self.jumps());
        let mut levels = Vec::with_capacity(top + 1);
        for level in (0..top + 1).rev() {
            progress::tick(top - level, top);
            levels.push(self.eliminate_level(level, &mut returns));
        }
        levels.reverse();
        levels
    }

    /// Censors out `level`. `returns` comes in as that of the level above, and leaves as that of this one.
    #[inline(never)]
    fn eliminate_level(&self, level: usize, returns: &mut Matrix) -> Level {
        let recurring = self.recurring(level);
        let n = recurring.len();
        let ways = self.ways;
        let rows = self.censored_rows(level, returns);
        let mut factors = submatrix(&rows, recurring, 0..n);
        let mut passages = submatrix(&rows, recurring, n..n + ways);
        let mut exits: Vec<f64> = passages.chunks_exact(ways).map(sum).collect();
        eliminate(&mut factors, &mut exits);
        self.turn_into_passages(Factors { a: &factors, n }, &mut passages);
        if level == self.walk.top {
            self.add_landings(level, &passages, returns);
            return Level { factors, ..Level::default() };
        }

        // From any phase, the walk goes down at once or first re-enters the level in a recurring phase.
        let within = submatrix(&rows, &self.all_phases, 0..n);
        let mut all_passages = submatrix(&rows, &self.all_phases, n..n + ways);
        add_product(&mut all_passages, &within, &passages, ways);

        let from_below = self.lower_returns(&passages, returns);
        self.add_landings(level, &all_passages, returns);
        flush(returns.entries_mut());
        Level { factors, within, from_below }
    }

    /// Turns each recurring phase's one-step probabilities of the ways down into first-passage probabilities.
    #[inline(always)]
    fn turn_into_passages(&self, block: Factors, passages: &mut [f64]) {
        let ways = self.ways;
        // Reaching the root of a closed class counts as absorption, and as no other way.
        let mut absorbed: Vec<f64> = passages.chunks_exact(ways).map(|row| row[ways - 1]).collect();
        block.rewards(passages, ways, 0.0);
        block.rewards(&mut absorbed, 1, 1.0);
        for (row, absorbed) in passages.chunks_exact_mut(ways).zip(absorbed) {
            row[ways - 1] = absorbed;
        }
        flush(passages);
    }

    /// Moves `returns` down past a level with the given first `passages`. Returns its rows that ended on that level.
    #[inline(always)]
    fn lower_returns(&self, passages: &[f64], returns: &mut Matrix) -> Vec<f64> {
        let low = self.low_phases.len();
        let ways = self.ways;
        let jumps = self.jumps();
        let entries = returns.entries_mut();
        // The ways to this level are replaced by where they lead, and the others come one level nearer.
        let to_this_level = entries[..low * jumps].to_vec();
        entries.copy_within(low * jumps..(ways - 1) * jumps, 0);
        entries[(ways - 1 - low) * jumps..(ways - 1) * jumps].fill(0.0);
        let onward = Matrix::from_fn(ways, low, |way, phase| passages[phase * ways + way]);
        add_product(entries, onward.entries(), &to_this_level, jumps);
        // Each jump starts one level nearer too, which leaves the longest of each phase empty.
        entries.copy_within(1.., 0);
        for row in entries.chunks_exact_mut(jumps) {
            row[jumps - 1] = 0.0;
            self.climbing().for_each(|(_, of_phase)| row[of_phase.end - 1] = 0.0);
        }
        to_this_level
    }

    /// Each phase's row at `level`, in the walk censored to that level and those below. The columns are the level's
    /// recurring phases and then the ways down.
    fn censored_rows(&self, level: usize, returns: &Matrix) -> Matrix {
        let walk = self.walk;
        let low = self.low_phases.len();
        let n = self.recurring(level).len();
        let ways = self.ways;
        // The rows by the phase that has been moved to. The sparse product needs a multiple of four columns.
        let mut after_move = Matrix::zeros(self.all_phases.len(), (n + ways).next_multiple_of(4));
        for (phase, jumps) in self.climbing() {
            let row = after_move.row_mut(phase);
            for way in 0..ways - 1 {
                row[way] = returns[(way, jumps.start)];
            }
            row[n + ways - 1] = returns[(ways - 1, jumps.start)];
        }
        for (column, &phase) in self.recurring(level).iter().enumerate() {
            let row = after_move.row_mut(phase);
            let low_column = self.low_phases.partition_point(|&other| other < phase);
            for (rise, probability) in walk.rises[phase].outcomes() {
                match level.checked_sub(walk.landing(level, rise)) {
                    Some(0) => row[column] += probability,
                    Some(down) => row[n + (down - 1) * low + low_column] += probability,
                    // This rise and all larger ones land above the level, and are in `returns`.
                    None => break,
                }
            }
        }
        walk.moves.times(&after_move)
    }

    /// Adds to `returns` the rises that land exactly on `level`, and then leave it by `passages`.
    fn add_landings(&self, level: usize, passages: &[f64], returns: &mut Matrix) {
        let Walk { rises, fall, top, .. } = *self.walk;
        for (phase, jumps) in self.climbing() {
            for (rise, probability) in rises[phase].outcomes().filter(|&(rise, _)| rise > fall) {
                let climb = rise - fall;
                // The top barrier also stops the rises that start nearer than their climb.
                let nearest = if level == top { 1 } else { climb };
                for distance in nearest..climb.min(level) + 1 {
                    for way in 0..self.ways {
                        returns[(way, jumps.start + distance - 1)] += probability * passages[phase * self.ways + way];
                    }
                }
            }
        }
    }

    fn upward_pass(&self, levels: &[Level]) -> Normalized {
        let walk = self.walk;
        let phases = self.all_phases.len();
        let block = |level: usize| Factors { a: &levels[level].factors, n: self.recurring(level).len() };
        // A walk that starts at level 0 ends in the lowest closed class, and a finite walk always has one.
        let mut states = (0..=walk.top).flat_map(|level| (0..block(level).n).map(move |index| (level, index)));
        let (root_level, root) = states.find(|&(level, index)| block(level).is_root(index)).unwrap_or((0, 0));
        // The result: the mass at each level once the phase has moved.
        let mut moved = ScaledRows::new(walk.top + 1, phases);
        // For each jump, that mass at the level and phase where it starts.
        let mut jump_starts = vec![0.0; self.jumps()];
        // The mass that rises directly to each level from those already solved.
        let mut landed = Matrix::zeros(walk.top + 1, phases);
        for (level, kept) in levels.iter().enumerate().skip(root_level) {
            let recurring = self.recurring(level);
            let mass = landed.row_mut(level);
            let mut visits: Vec<f64> = recurring.iter().map(|&phase| std::mem::take(&mut mass[phase])).collect();
            if level == root_level {
                visits = block(level).stationary_weights(root);
            } else {
                add_product(&mut visits, mass, &kept.within, recurring.len());
                add_product(&mut visits, &kept.from_below, &jump_starts, 1);
                block(level).visits(&mut visits, |_, _| {});
            }
            for (&phase, visits) in recurring.iter().zip(visits) {
                mass[phase] = visits;
            }
            walk.moves.add_vec_mat(moved.row_mut(level), mass);
            if let Some(factor) = moved.finish_row(level) {
                let highest = walk.top.min(level + self.reach);
                scale(&mut jump_starts, factor);
                scale(&mut landed.entries_mut()[level * phases..(highest + 1) * phases], factor);
            }
            self.send_up(level, moved.row_mut(level), &mut jump_starts, &mut landed);
        }
        moved.normalized()
    }

    /// Adds the rises from `level` to `landed`, and moves `jump_starts` on to the next level.
    #[inline(never)]
    fn send_up(&self, level: usize, moved: &[f64], jump_starts: &mut [f64], landed: &mut Matrix) {
        // The next level counts only the jumps that start below it, so the nearest of each phase stays empty.
        self.climbing().for_each(|(phase, jumps)| jump_starts[jumps.start] = moved[phase]);
        jump_starts.copy_within(..self.jumps() - 1, 1);
        for (phase, jumps) in self.climbing() {
            jump_starts[jumps.start] = 0.0;
            for (rise, probability) in self.walk.rises[phase].outcomes().filter(|&(rise, _)| rise > self.walk.fall) {
                landed[(self.walk.landing(level, rise), phase)] += probability * moved[phase];
            }
        }
    }
}
