//! A Gauss-Seidel sweep over the phases of a walk.
//!
//! A sweep solves each phase's levels exactly for the steps in which the phase stays, which are most steps of a slow
//! source. It also carries mass along every run of phases that are numbered in the order they are visited, so a long
//! fixed period costs one sweep.

use super::Walk;
use crate::markov::quad::Quad;
use crate::markov::vector::{add_scaled, sum};
use crate::markov::{Matrix, Sparse};

/// Levels are padded to a multiple of this, and summed this many at a time in registers.
const LANES: usize = 20;
/// Moves are sorted into tiers by the mass that they carry, each this many times as much as the next.
const TIER: f64 = 100.0;
const TIERS: usize = 7;
/// The most mass that a rough sweep leaves out.
const ROUGHEST: f64 = 1e-6;

pub(super) struct Sweep<'a> {
    walk: &'a Walk<'a>,
    /// For each tier, busiest first: row `j` lists the moves into phase `j`. With the mass of this tier and all later ones.
    tiers: Vec<(Sparse, f64)>,
    negligible: f64,
    /// For each phase, the chance of staying and the chance of leaving.
    stay_or_leave: Vec<(f64, f64)>,
    pub stride: usize,
}

impl<'a> Sweep<'a> {
    /// Most moves between many sources are made by phases that hardly ever occur.
    pub fn new(walk: &'a Walk<'a>, negligible: f64) -> Self {
        let mut tiers = vec![(Sparse::default(), 0.0); TIERS];
        let floors: [f64; TIERS] =
            std::array::from_fn(|tier| negligible / walk.moves.entries() as f64 * TIER.powi((TIERS - 1 - tier) as i32));
        let stay_or_leave = (0..walk.rises.len()).map(|phase| sort_row(walk, phase, &floors, &mut tiers)).collect();
        (1..TIERS).rev().for_each(|tier| tiers[tier - 1].1 += tiers[tier].1);
        let tiers = tiers.into_iter().map(|(moves, mass)| (moves.transposed(), mass)).collect();
        Self { walk, tiers, negligible, stay_or_leave, stride: (walk.top + 1).next_multiple_of(LANES) }
    }

    /// The mass once the phases have moved, with a row for each level.
    pub fn moved(&self, mass: &[f64]) -> Matrix {
        let (phases, levels) = (self.walk.rises.len(), self.walk.top + 1);
        let (mut moved, mut inflow) = (Matrix::zeros(levels, phases), vec![0.0; self.stride]);
        for phase in 0..phases {
            self.gather(phase, mass, &mut inflow, &self.tiers);
            inflow.iter_mut().for_each(|mass| *mass = mass.max(0.0));
            // Each phase's total is known, so it need not carry the iteration's error.
            let (total, known) = (sum(&inflow), self.walk.stationary[phase]);
            (0..levels).filter(|_| total > 0.0).for_each(|level| moved[(level, phase)] = inflow[level] / total * known);
        }
        moved
    }

    /// The mass at each level that moves into `phase`, from itself too.
    #[inline(never)]
    fn gather(&self, phase: usize, mass: &[f64], inflow: &mut [f64], tiers: &[(Sparse, f64)]) {
        let (mass, chunks) = (mass.as_chunks::<4>().0.as_chunks().0, self.stride / LANES);
        for (chunk, inflow) in inflow.as_chunks_mut().0.as_chunks_mut().0.iter_mut().enumerate() {
            let [mut a, mut b, mut c, mut d, mut e] = [Quad::all(0.0); LANES / 4];
            for (into, _) in tiers {
                for (from, chance) in into.row(phase) {
                    let [p, q, r, s, t] = &mass[from * chunks + chunk];
                    (a, b, c, d, e) =
                        (a.plus(chance, p), b.plus(chance, q), c.plus(chance, r), d.plus(chance, s), e.plus(chance, t));
                }
            }
            *inflow = [a.values(), b.values(), c.values(), d.values(), e.values()];
        }
    }

    /// It may leave out `slack` times what is negligible.
    pub fn apply(&self, mass: &mut [f64], slack: f64) {
        let allowed = (slack * self.negligible).min(ROUGHEST);
        let tiers = &self.tiers[..self.tiers.iter().filter(|tier| tier.1 > allowed).count().max(1)];
        let (mut inflow, mut old) = (vec![0.0; self.stride], vec![0.0; self.stride]);
        for phase in 0..self.walk.rises.len() {
            let range = phase * self.stride..(phase + 1) * self.stride;
            old.copy_from_slice(&mass[range.clone()]);
            mass[range.clone()].fill(0.0);
            self.gather(phase, mass, &mut inflow, tiers);
            self.settle(phase, &mut mass[range], &inflow, &old);
        }
    }

    /// Adds `weight` times `mass`, moved by `rise` and the fall.
    fn add_risen(&self, out: &mut [f64], weight: f64, mass: &[f64], rise: usize) {
        let (top, fall) = (self.walk.top, self.walk.fall);
        let (up, down) = (rise.saturating_sub(fall).min(top), fall.saturating_sub(rise).min(top));
        add_scaled(&mut out[up..=top], weight, &mass[down..=top - up]);
        out[0] += weight * sum(&mass[..down]);
        out[top] += weight * sum(&mass[top - up + 1..=top]);
    }

    /// Staying with the likeliest rise is solved for; staying with another is taken from the `old` sweep.
    #[inline(never)]
    fn settle(&self, phase: usize, own: &mut [f64], inflow: &[f64], old: &[f64]) {
        let (walk, rises) = (self.walk, &self.walk.rises[phase]);
        let (usual, usual_chance) = rises.outcomes().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let (stay, mut escape) = self.stay_or_leave[phase];
        for (rise, chance) in rises.outcomes() {
            self.add_risen(own, chance, inflow, rise);
            if rise != usual {
                escape += stay * chance;
                self.add_risen(own, stay * chance, old, rise);
            }
        }
        for step in 0..walk.top + 1 {
            let level = if usual > walk.fall { step } else { walk.top - step };
            match walk.landing(level, usual) {
                next if next == level => own[level] /= escape,
                next => own[next] += stay * usual_chance * own[level],
            }
        }
    }
}

/// Puts each move out of `phase` into the first tier whose floor it reaches. Returns the chances to stay and to leave.
#[inline(never)]
fn sort_row(walk: &Walk, phase: usize, floors: &[f64; TIERS], tiers: &mut [(Sparse, f64)]) -> (f64, f64) {
    let (mut stay, mut leave) = (0.0, 0.0);
    for (next, chance) in walk.moves.row(phase) {
        *if next == phase { &mut stay } else { &mut leave } += chance;
        let mass = walk.stationary[phase] * chance;
        if let Some((moves, total)) = tiers.get_mut(floors.iter().filter(|&&floor| mass < floor).count()) {
            moves.push(next, chance);
            *total += mass;
        }
    }
    tiers.iter_mut().for_each(|(moves, _)| moves.push_row([]));
    (stay, leave)
}
