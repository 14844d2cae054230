//! The departure process of the tagged stream, with no gap cut off.
//!
//! A packet accepted in slot t leaves at t + max(U, 1) + N. The *clock* t + max(U, 1) advances in a slot by N for each
//! packet accepted, or by 1 if the system is left empty. An interdeparture time is the clock's advance between two
//! accepted tagged packets, so its moments are rewards of the chain that stops at an acceptance.

use super::chain::{Flow, SlotChain, Step, UntilAccepted};
use crate::markov::vector::{add_scaled, dot, flush, sum};
use crate::markov::{LevelChain, LevelSolver, Matrix};
use crate::progress;
use crate::traffic::GapMoments;

/// How far the clock moves on `step`, before any further packets of its batch.
fn ticks(chain: &SlotChain, step: &Step) -> usize {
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
        for level in 0..levels {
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
        advance
    }
}

/// `visits` is the stationary mass per accepted tagged packet.
pub fn moments(chain: &SlotChain, visits: &Matrix, lags: usize) -> GapMoments {
    let stopped = UntilAccepted(chain);
    let solver = progress::stage(0.0, 0.3, || LevelSolver::new(&stopped));
    let advance = Advance::new(chain);
    let total = |mass: &Matrix, rewards: &Matrix| dot(mass.entries(), rewards.entries());
    // Visits weighted by the clock time since the last acceptance.
    let aged = solver.visits(carry_ticks(chain, visits));
    let square = total(visits, &advance.square) + 2.0 * total(&aged, &advance.otherwise);
    let mut weighted = aged;
    let products = (0..lags).map(|lag| {
        progress::report(0.3 + 0.7 * lag as f64 / lags as f64);
        let first_slot = total(&weighted, &advance.accepting);
        weighted = solver.visits(chain.carry(&weighted, |step| step.accepts));
        first_slot + total(&weighted, &advance.otherwise)
    });
    GapMoments::new(sum(visits.entries()), square, products)
}

/// Carries `mass` through a slot, weighting each path by its ticks.
fn carry_ticks(chain: &SlotChain, mass: &Matrix) -> Matrix {
    let (mut plain, mut weighted) = (Flow::new(chain), Flow::new(chain));
    for level in 0..chain.levels() {
        chain.steps(level, |step| {
            plain.add(&step, 1.0, mass.row(level));
            weighted.add(&step, ticks(chain, &step) as f64, mass.row(level));
        });
    }
    chain.settle(weighted, Some(&mut plain))
}

/// The interdeparture distribution up to `horizon`, and the mass beyond.
///
/// Mass is followed tick by tick. Within a tick it can only drain downwards, so one sweep from the top settles it.
pub fn distribution(chain: &SlotChain, visits: &Matrix, horizon: usize) -> (Vec<f64>, f64) {
    let mut clock = Clock::new(chain, horizon);
    for level in 0..chain.levels() {
        chain.steps(level, |step| {
            if step.accepts {
                clock.send(ticks(chain, &step), &step, visits.row(level));
            }
        });
    }
    let mut pmf = vec![0.0; horizon + 1];
    let (mut landed, mut mass) = (vec![0.0; chain.phases()], vec![0.0; chain.phases()]);
    for (now, ended) in pmf.iter_mut().enumerate() {
        progress::tick(now, horizon);
        for level in (0..clock.take_height(now)).rev() {
            clock.take(now, level, &mut landed);
            mass.fill(0.0);
            chain.transition.add_after(&mut mass, &landed);
            flush(&mut mass);
            if mass.iter().any(|&mass| mass > 0.0) {
                chain.steps(level, |step| {
                    if step.accepts {
                        *ended += step.scale * dot(step.chances, &mass);
                    } else {
                        clock.send(now + ticks(chain, &step), &step, &mass);
                    }
                });
            }
        }
        clock.take_height(now);
    }
    (pmf, clock.beyond)
}

/// Mass by the clock time at which it arrives, in a ring as long as the longest step.
struct Clock<'a> {
    chain: &'a SlotChain<'a>,
    horizon: usize,
    ring: Vec<Flow>,
    /// For each flow, one more than its highest level with mass.
    heights: Vec<usize>,
    beyond: f64,
}

impl<'a> Clock<'a> {
    fn new(chain: &'a SlotChain<'a>, horizon: usize) -> Self {
        let length = (chain.model.reach() as usize * chain.model.service_slots).min(horizon) + 1;
        Self {
            chain,
            horizon,
            ring: (0..length).map(|_| Flow::new(chain)).collect(),
            heights: vec![0; length],
            beyond: 0.0,
        }
    }

    /// The flow for `time`, about to get mass at `level`.
    fn flow(&mut self, time: usize, level: usize) -> &mut Flow {
        let place = time % self.ring.len();
        self.heights[place] = self.heights[place].max(level + 1);
        &mut self.ring[place]
    }

    fn take_height(&mut self, time: usize) -> usize {
        std::mem::take(&mut self.heights[time % self.ring.len()])
    }

    fn send(&mut self, time: usize, step: &Step, mass: &[f64]) {
        if time > self.horizon {
            self.beyond += step.scale * dot(step.chances, mass);
        } else {
            self.flow(time, step.to).add(step, 1.0, mass);
        }
    }

    /// Moves the mass that stops at `level` at `time` into `landed`, and sends on the batches that go further.
    fn take(&mut self, time: usize, level: usize, landed: &mut [f64]) {
        let place = time % self.ring.len();
        if let Some(run) = self.chain.run() {
            let (more, stop) = self.chain.run_at(level);
            let Flow { landed: stopped, running } = &mut self.ring[place];
            landed.copy_from_slice(running.row(level));
            running.row_mut(level).fill(0.0);
            add_scaled(stopped.row_mut(level), stop, landed);
            if time + run.stride > self.horizon {
                self.beyond += more * sum(landed);
            } else if more > 0.0 {
                add_scaled(
                    self.flow(time + run.stride, level + run.stride).running.row_mut(level + run.stride),
                    more,
                    landed,
                );
            }
        }
        landed.copy_from_slice(self.ring[place].landed.row(level));
        self.ring[place].landed.row_mut(level).fill(0.0);
    }
}
