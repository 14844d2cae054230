//! The departure process of the tagged stream, with no gap cut off.
//!
//! A packet accepted in slot t leaves at t + max(U, 1) + N. The *clock* t + max(U, 1) advances in a slot by N for each
//! packet accepted, or by 1 if the system is left empty. An interdeparture time is the clock's advance between two
//! accepted tagged packets, so its moments are rewards of the chain that stops at an acceptance.

use super::chain::{Flow, SlotChain, Step, UntilAccepted};
use crate::markov::vector::{add_scaled, dot, sum, tails};
use crate::markov::{LevelChain, LevelSolver, Matrix};
use crate::progress;
use crate::traffic::InterarrivalMoments;

/// How far the clock moves on `step`, before any further packets of its batch.
pub fn ticks(chain: &SlotChain, step: &Step) -> usize {
    step.packets * chain.model.service_slots + usize::from(step.to == 0)
}

/// For each state, the clock's mean advance in a slot, split by whether a tagged packet is accepted, and its mean square.
struct Advance {
    accepting: Matrix,
    otherwise: Matrix,
    square: Matrix,
}

impl Advance {
    fn new(chain: &SlotChain) -> Self {
        let (levels, stride) = (chain.levels(), chain.model.service_slots);
        // The first two moments of the ticks that a batch adds after it has come as far as each level.
        let mut further = vec![(0.0, 0.0); levels];
        for level in (0..levels.saturating_sub(stride)).rev() {
            let ((more, _), (mean, square), n) = (chain.run_at(level), further[level + stride], stride as f64);
            further[level] = (more * (n + mean), more * (n * n + 2.0 * n * mean + square));
        }
        let zeros = Matrix::zeros(levels, chain.phases());
        let mut advance = Self { accepting: zeros.clone(), otherwise: zeros.clone(), square: zeros };
        // Far from the top a batch has all the room that it needs, and the inner levels are alike.
        let is_settled = |level: usize| further.get(level + stride).is_none_or(|own| *own == further[0]);
        let reach = chain.model.reach() as usize * stride;
        let alike = chain.inner.start..chain.inner.clone().rfind(|&level| is_settled(level + reach)).unwrap_or(0);
        for level in (0..levels).filter(|&level| level == alike.start || !alike.contains(&level)) {
            chain.steps(level, |step| {
                let own = ticks(chain, &step) as f64;
                let (mean, square) = if step.runs { further[step.to] } else { (0.0, 0.0) };
                let means = if step.accepts { &mut advance.accepting } else { &mut advance.otherwise };
                add_scaled(means.row_mut(level), step.scale * (own + mean), step.chances);
                add_scaled(
                    advance.square.row_mut(level),
                    step.scale * (own * own + 2.0 * own * mean + square),
                    step.chances,
                );
            });
        }
        for all in [&mut advance.accepting, &mut advance.otherwise, &mut advance.square] {
            let (all, n) = (all.entries_mut(), chain.phases());
            ((alike.start + 1) * n..alike.end * n).for_each(|at| all[at] = all[at - n]);
        }
        advance
    }
}

/// `visits` is the stationary mass per accepted tagged packet.
pub fn moments(chain: &SlotChain, visits: &Matrix, lags: usize) -> InterarrivalMoments {
    let stopped = UntilAccepted(chain);
    let solver = progress::stage(0.0, 0.3, || LevelSolver::new(&stopped));
    let advance = Advance::new(chain);
    let total = |mass: &Matrix, rewards: &Matrix| dot(mass.entries(), rewards.entries());
    // Visits weighted by the clock time since the last acceptance.
    let aged = solver.visits(carry_ticks(chain, visits), chain.levels());
    let square = total(visits, &advance.square) + 2.0 * total(&aged, &advance.otherwise);
    // A correlation is a difference, in which levels far below rounding cannot show.
    let above = tails(&aged.row_sums());
    let felt = above.iter().filter(|&&mass| mass > 1e-18 * above[0]).count().max(1);
    let mut weighted = aged;
    let products = (0..lags).map(|lag| {
        progress::report(0.3 + 0.7 * lag as f64 / lags as f64);
        let first_slot = total(&weighted, &advance.accepting);
        weighted = solver.visits(chain.carry(&weighted, |step| step.accepts), felt);
        first_slot + total(&weighted, &advance.otherwise)
    });
    InterarrivalMoments::new(sum(visits.entries()), square, products)
}

/// Carries `mass` through a slot, weighting each path by its ticks.
fn carry_ticks(chain: &SlotChain, mass: &Matrix) -> Matrix {
    let (mut plain, mut weighted) = (Flow::new(chain), Flow::new(chain));
    chain.all_steps(mass, &mut |step, rows| {
        plain.add(&step, 1.0, rows);
        weighted.add(&step, ticks(chain, &step) as f64, rows);
    });
    chain.settle(weighted, Some(&mut plain))
}
