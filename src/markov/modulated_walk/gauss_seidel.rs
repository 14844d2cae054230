//! One block Gauss-Seidel sweep for a Markov-modulated random walk, with a block for each phase.
//!
//! For each phase in turn, the sweep gathers the mass that flows in from the other phases, using their newest values,
//! and solves the phase's balance equations over all levels. The steps that stay in the phase and make its likeliest
//! rise form a bidiagonal system, which is solved exactly; for a slow source they are most steps. Mass is also carried
//! along every path of phases that are numbered in the order they are visited, so a long fixed period costs one sweep.
//!
//! With many sources, most transitions are made from phases that hardly ever occur. Transitions are therefore sorted
//! into *tiers* by the stationary flow that they carry, and a sweep may leave out the lightest tiers.
//!
//! The tiers are this project's own. For block Gauss-Seidel on Markov chains, see Stewart, "Introduction to the
//! Numerical Solution of Markov Chains", 1994, chapter 3.

use super::Walk;
use crate::markov::quad::Quad;
use crate::markov::vector::{add_scaled, sum};
use crate::markov::{Matrix, Sparse};

/// Levels are padded to a multiple of this, and summed this many at a time in registers.
const LANES: usize = 20;
const TIERS: usize = 7;
/// The ratio between the floors of neighbouring tiers.
const TIER_RATIO: f64 = 100.0;
/// The most flow that an inexact sweep leaves out.
const MOST_LEFT_OUT: f64 = 1e-6;

#[derive(Clone, Default)]
struct Tier {
    /// In a finished tier, row `j` lists the transitions into phase `j`.
    moves: Sparse,
    /// In a finished tier, the stationary flow of this tier and all lighter ones.
    flow: f64,
}

/// A phase's probabilities of a self-loop and of any other transition. Each is a sum, so neither is one minus the
/// other.
#[derive(Clone, Copy)]
struct Holding {
    stay: f64,
    leave: f64,
}

/// Works on vectors that hold the levels of phase 0, then those of phase 1, and so on.
pub(super) struct Sweep<'a> {
    walk: &'a Walk<'a>,
    /// Heaviest first.
    tiers: Vec<Tier>,
    /// The total flow that even an exact sweep may leave out.
    negligible: f64,
    holding: Vec<Holding>,
    /// The entries for each phase: its levels and their padding.
    pub stride: usize,
}

impl<'a> Sweep<'a> {
    pub fn new(walk: &'a Walk<'a>, negligible: f64) -> Self {
        let mut tiers = vec![Tier::default(); TIERS];
        // All transitions below the lowest floor together carry less than `negligible`.
        let lowest_floor = negligible / walk.moves.entries() as f64;
        let floors: [f64; TIERS] =
            std::array::from_fn(|tier| lowest_floor * TIER_RATIO.powi((TIERS - 1 - tier) as i32));
        let holding = (0..walk.rises.len()).map(|phase| sort_into_tiers(walk, phase, &floors, &mut tiers)).collect();
        for tier in (1..TIERS).rev() {
            tiers[tier - 1].flow += tiers[tier].flow;
        }
        for tier in &mut tiers {
            tier.moves = tier.moves.transposed();
        }
        Self { walk, tiers, negligible, holding, stride: (walk.top + 1).next_multiple_of(LANES) }
    }

    /// The distribution once the phase has moved, with a row for each level.
    pub fn after_phase_move(&self, mass: &[f64]) -> Matrix {
        let phases = self.walk.rises.len();
        let levels = self.walk.top + 1;
        let mut moved = Matrix::zeros(levels, phases);
        let mut inflow = vec![0.0; self.stride];
        for phase in 0..phases {
            self.gather(phase, mass, &mut inflow, &self.tiers);
            // GMRES can leave tiny negative entries.
            inflow.iter_mut().for_each(|mass| *mass = mass.max(0.0));
            // Each phase's total is known, so it need not carry the iteration's error.
            let total = sum(&inflow);
            if total > 0.0 {
                let known_total = self.walk.stationary[phase];
                for level in 0..levels {
                    moved[(level, phase)] = inflow[level] / total * known_total;
                }
            }
        }
        moved
    }

    /// Sets `inflow` to the mass at each level that moves into `phase`, from itself too.
    #[inline(never)]
    fn gather(&self, phase: usize, mass: &[f64], inflow: &mut [f64], tiers: &[Tier]) {
        let (mass, _) = mass.as_chunks::<4>();
        let (mass, _) = mass.as_chunks();
        let (inflow, _) = inflow.as_chunks_mut();
        let (inflow, _) = inflow.as_chunks_mut();
        let chunks = self.stride / LANES;
        for (chunk, inflow) in inflow.iter_mut().enumerate() {
            let [mut a, mut b, mut c, mut d, mut e] = [Quad::all(0.0); LANES / 4];
            for tier in tiers {
                for (from, probability) in tier.moves.row(phase) {
                    let [p, q, r, s, t] = &mass[from * chunks + chunk];
                    a = a.plus(probability, p);
                    b = b.plus(probability, q);
                    c = c.plus(probability, r);
                    d = d.plus(probability, s);
                    e = e.plus(probability, t);
                }
            }
            *inflow = [a.values(), b.values(), c.values(), d.values(), e.values()];
        }
    }

    /// Sweeps `mass` in place. It may leave out `slack` times the negligible flow.
    pub fn apply(&self, mass: &mut [f64], slack: f64) {
        let allowed = (slack * self.negligible).min(MOST_LEFT_OUT);
        let needed = self.tiers.iter().filter(|tier| tier.flow > allowed).count();
        let tiers = &self.tiers[..needed.max(1)];
        let mut inflow = vec![0.0; self.stride];
        let mut old = vec![0.0; self.stride];
        for phase in 0..self.walk.rises.len() {
            let range = phase * self.stride..(phase + 1) * self.stride;
            old.copy_from_slice(&mass[range.clone()]);
            // With the phase's own mass at zero, only the other phases flow in.
            mass[range.clone()].fill(0.0);
            self.gather(phase, mass, &mut inflow, tiers);
            self.solve_phase(phase, &mut mass[range], &inflow, &old);
        }
    }

    /// Adds `weight` times `mass` to `out`, shifted by `rise - fall` levels and stopped at the barriers.
    fn add_shifted(&self, out: &mut [f64], weight: f64, mass: &[f64], rise: usize) {
        let Walk { top, fall, .. } = *self.walk;
        let up = rise.saturating_sub(fall).min(top);
        let down = fall.saturating_sub(rise).min(top);
        add_scaled(&mut out[up..=top], weight, &mass[down..=top - up]);
        out[0] += weight * sum(&mass[..down]);
        out[top] += weight * sum(&mass[top - up + 1..=top]);
    }

    /// Solves one phase's balance equations into `mass`, which starts at zero. Self-loops with the likeliest rise are
    /// solved for, and those with another rise use the `old` values.
    #[inline(never)]
    fn solve_phase(&self, phase: usize, mass: &mut [f64], inflow: &[f64], old: &[f64]) {
        let walk = self.walk;
        let rises = &walk.rises[phase];
        let (mode, mode_probability) = rises.outcomes().max_by(|(_, a), (_, b)| a.total_cmp(b)).unwrap_or_default();
        let Holding { stay, leave } = self.holding[phase];
        // This becomes `1 - stay * mode_probability`, found as a sum.
        let mut escape = leave;
        for (rise, probability) in rises.outcomes() {
            self.add_shifted(mass, probability, inflow, rise);
            if rise != mode {
                escape += stay * probability;
                self.add_shifted(mass, stay * probability, old, rise);
            }
        }
        // Substitution follows the direction in which the likeliest rise moves the level.
        for step in 0..walk.top + 1 {
            let level = if mode > walk.fall { step } else { walk.top - step };
            let next = walk.landing(level, mode);
            if next == level {
                mass[level] /= escape;
            } else {
                mass[next] += stay * mode_probability * mass[level];
            }
        }
    }
}

/// Adds a row for `phase` to each tier. Each transition goes into the first tier whose floor its flow reaches, if any.
#[inline(never)]
fn sort_into_tiers(walk: &Walk, phase: usize, floors: &[f64; TIERS], tiers: &mut [Tier]) -> Holding {
    let mut holding = Holding { stay: 0.0, leave: 0.0 };
    for (next, probability) in walk.moves.row(phase) {
        if next == phase {
            holding.stay += probability;
        } else {
            holding.leave += probability;
        }
        let flow = walk.stationary[phase] * probability;
        let floors_missed = floors.iter().filter(|&&floor| flow < floor).count();
        if let Some(tier) = tiers.get_mut(floors_missed) {
            tier.moves.push(next, probability);
            tier.flow += flow;
        }
    }
    for tier in tiers {
        tier.moves.push_row([]);
    }
    holding
}
