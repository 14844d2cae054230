//! GMRES on a Gauss-Seidel sweep over the phases, for walks with too many phases to eliminate.
//!
//! A sweep solves each phase's levels exactly for the steps in which the phase stays, which are most steps of a slow
//! source. It also carries mass along every run of phases that are numbered in the order they are visited, so a long
//! fixed period costs one sweep.

use super::Walk;
use crate::markov::quad::Quad;
use crate::markov::vector::{add_scaled, scale, sum};
use crate::markov::{Matrix, Sparse, gmres};
use crate::progress;

/// Levels are padded to a multiple of this, and summed this many at a time in registers.
const LANES: usize = 20;
/// Moves are left out of the sweeps while all of them together carry less mass than this, which is below rounding.
const NEGLIGIBLE: f64 = 1e-16;
/// The numbers that the Krylov basis may hold.
const BASIS_NUMBERS: usize = 60_000_000;
const MOST_SWEEPS: usize = 3000;
/// Refinement stops when a correction moves less mass than this.
const CONVERGED: f64 = 1e-9;

struct Sweep<'a> {
    walk: &'a Walk<'a>,
    /// Row `j` lists the moves into phase `j`.
    into: Sparse,
    /// For each phase, the chance of staying and the chance of leaving.
    stay_or_leave: Vec<(f64, f64)>,
    stride: usize,
}

impl Walk<'_> {
    /// The length of a GMRES cycle for this many states.
    pub fn cycle_length(states: f64) -> f64 {
        (BASIS_NUMBERS as f64 / states).clamp(20.0, 200.0)
    }

    /// Most moves between many sources are made by phases that hardly ever occur.
    fn busy_moves(&self) -> Sparse {
        let (mut busy, floor) = (Sparse::default(), NEGLIGIBLE / self.moves.entries() as f64);
        for (phase, mass) in self.stationary.iter().enumerate() {
            busy.push_row(self.moves.row(phase).filter(|(_, chance)| mass * chance >= floor));
        }
        busy
    }

    /// The mass (a row for each level), and an estimate of the sum of its errors. `None` if it does not converge.
    pub fn solve_iteratively(&self) -> Option<(Matrix, f64)> {
        let (phases, levels) = (self.rises.len(), self.top + 1);
        let split = |phase: usize| {
            self.moves.row(phase).fold(
                (0.0, 0.0),
                |(stay, leave), (next, chance)| if next == phase { (chance, leave) } else { (stay, leave + chance) },
            )
        };
        let sweep = Sweep {
            walk: self,
            into: self.busy_moves().transposed(),
            stay_or_leave: (0..phases).map(split).collect(),
            stride: levels.next_multiple_of(LANES),
        };
        let mut mass = vec![0.0; phases * sweep.stride];
        mass.iter_mut().step_by(sweep.stride).zip(self.stationary).for_each(|(empty, chance)| *empty = *chance);
        let error = sweep.refine(&mut mass)?;
        let mut moved = Matrix::zeros(levels, phases);
        let mut inflow = vec![0.0; sweep.stride];
        for phase in 0..phases {
            sweep.gather(phase, &mass, &mut inflow);
            inflow.iter_mut().for_each(|mass| *mass = mass.max(0.0));
            // Each phase's total is known, so it need not carry the iteration's error.
            let total = sum(&inflow);
            (0..levels)
                .filter(|_| total > 0.0)
                .for_each(|level| moved[(level, phase)] = inflow[level] / total * self.stationary[phase]);
        }
        Some((moved, error))
    }
}

impl Sweep<'_> {
    /// Each round cuts the residual at least a hundredfold, so the size of its correction bounds the error it leaves.
    fn refine(&self, mass: &mut [f64]) -> Option<f64> {
        let steps = Walk::cycle_length(mass.len() as f64) as usize;
        let sweeps = std::cell::Cell::new(0);
        let defect = |vector: &[f64]| {
            sweeps.set(sweeps.get() + 1);
            progress::report(1.0 - 0.96_f64.powi(sweeps.get() as i32));
            let mut swept = vector.to_vec();
            self.apply(&mut swept);
            swept.iter_mut().zip(vector).for_each(|(swept, own)| *swept = own - *swept);
            swept
        };
        let (mut before, mut target) = (mass.to_vec(), None);
        while sweeps.get() < MOST_SWEEPS {
            let residual = defect(mass);
            let rounding = 4e-16 * gmres::norm(mass);
            let goal = *target.get_or_insert(1e4 * rounding);
            let (correction, left) = gmres::cycle(defect, residual, steps, goal);
            add_scaled(mass, -1.0, &correction);
            scale(mass, 1.0 / sum(mass));
            if left <= goal {
                let change: f64 = mass.iter().zip(&before).map(|(now, before)| (now - before).abs()).sum();
                if change < CONVERGED || goal <= rounding {
                    return Some(change.max(1e-13));
                }
                before.copy_from_slice(mass);
                target = Some((goal / 100.0).min(rounding.max(left / 100.0)).max(rounding));
            }
        }
        None
    }

    /// The mass at each level that moves into `phase`, from itself too.
    fn gather(&self, phase: usize, mass: &[f64], inflow: &mut [f64]) {
        let (mass, chunks) = (mass.as_chunks::<4>().0.as_chunks().0, self.stride / LANES);
        for (chunk, inflow) in inflow.as_chunks_mut().0.as_chunks_mut().0.iter_mut().enumerate() {
            let [mut a, mut b, mut c, mut d, mut e] = [Quad::all(0.0); LANES / 4];
            for (from, chance) in self.into.row(phase) {
                let [p, q, r, s, t] = &mass[from * chunks + chunk];
                (a, b, c, d, e) =
                    (a.plus(chance, p), b.plus(chance, q), c.plus(chance, r), d.plus(chance, s), e.plus(chance, t));
            }
            *inflow = [a.values(), b.values(), c.values(), d.values(), e.values()];
        }
    }

    fn apply(&self, mass: &mut [f64]) {
        let (walk, top) = (self.walk, self.walk.top);
        let (mut inflow, mut old) = (vec![0.0; self.stride], vec![0.0; self.stride]);
        for (phase, rises) in walk.rises.iter().enumerate() {
            let range = phase * self.stride..(phase + 1) * self.stride;
            old.copy_from_slice(&mass[range.clone()]);
            mass[range.clone()].fill(0.0);
            self.gather(phase, mass, &mut inflow);
            let own = &mut mass[range];
            // Staying with the likeliest rise is solved for; staying with another is taken from the last sweep.
            let (usual, usual_chance) = rises.outcomes().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
            let (stay, mut escape) = self.stay_or_leave[phase];
            for (rise, chance) in rises.outcomes() {
                let stay = if rise == usual { 0.0 } else { stay };
                escape += stay * chance;
                (0..=top)
                    .for_each(|level| own[walk.landing(level, rise)] += chance * (inflow[level] + stay * old[level]));
            }
            for step in 0..=top {
                let level = if usual > walk.fall { step } else { top - step };
                match walk.landing(level, usual) {
                    next if next == level => own[level] /= escape,
                    next => own[next] += stay * usual_chance * own[level],
                }
            }
        }
    }
}
