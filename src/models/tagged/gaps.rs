//! The distribution of the gap between two tagged departures, which is followed tick by tick of the departure clock.
//!
//! Within a tick mass can only drain downwards, so one sweep from the top settles it.

use super::chain::{Flow, SlotChain, Step};
use super::departures::ticks;
use crate::markov::quad::Quad;
use crate::markov::vector::{add_products, add_scaled, dot, flush, sum};
use crate::markov::{LevelChain, Matrix};
use crate::progress;
use std::ops::Range;

/// The distribution up to `horizon`, and the mass beyond. `visits` is the stationary mass per accepted tagged packet.
pub fn distribution(chain: &SlotChain, visits: &Matrix, horizon: usize) -> (Vec<f64>, f64) {
    let mut clock = Clock::new(chain, horizon);
    chain.all_steps(visits, &mut |step, rows| {
        if step.accepts {
            clock.send(ticks(chain, &step), &step, rows);
        }
    });
    let mut mass = Matrix::zeros(chain.levels(), chain.phases());
    let tick = |now: usize| {
        progress::tick(now, horizon);
        clock.tick(now, &mut mass)
    };
    ((0..=horizon).map(tick).collect(), clock.beyond)
}

/// The sum of `rows`, which are laid end to end.
fn total(rows: &[f64], n: usize) -> Vec<f64> {
    if n == 4 {
        return rows.as_chunks().0.iter().fold(Quad::all(0.0), |sum, row| sum + Quad::new(row)).values().into();
    }
    let mut total = vec![0.0; n];
    rows.chunks_exact(n).for_each(|row| add_scaled(&mut total, 1.0, row));
    total
}

/// Moves the phases of `landed` into `mass`, from the top row down. Each row also gets the `quiet` part of the one above.
#[inline(never)]
fn drain(mass: &mut [f64], landed: &mut [f64], transition: &Matrix, d0: &[f64]) {
    let n = d0.len();
    if let ([a, b, c, d], Ok(d0)) = (transition.entries().as_chunks().0, d0.try_into()) {
        let (mass, landed, mut own) = (mass.as_chunks_mut().0, landed.as_chunks().0, Quad::all(0.0));
        for level in (0..landed.len()).rev() {
            own = (Quad::new(&landed[level]) + Quad::new(d0) * own).vec_mat([a, b, c, d]).flushed();
            mass[level] = own.values();
        }
        return;
    }
    mass.fill(0.0);
    for level in (0..landed.len() / n).rev() {
        let own = &mut mass[level * n..][..n];
        transition.add_vec_mat(own, &landed[level * n..][..n]);
        flush(own);
        if level > 0 {
            add_products(&mut landed[(level - 1) * n..], 1.0, d0, own);
        }
    }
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
        let ring = (0..length).map(|_| Flow::new(chain)).collect();
        Self { chain, horizon, ring, heights: vec![0; length], beyond: 0.0 }
    }

    /// The flow for `time`, about to get mass below the level `height`.
    fn flow(&mut self, time: usize, height: usize) -> &mut Flow {
        let place = time % self.ring.len();
        self.heights[place] = self.heights[place].max(height);
        &mut self.ring[place]
    }

    fn send(&mut self, time: usize, step: &Step, rows: &[f64]) {
        let n = step.chances.len();
        if time > self.horizon {
            self.beyond += step.scale * dot(step.chances, &total(rows, n));
        } else {
            self.flow(time, step.to + rows.len() / n).add(step, 1.0, rows);
        }
    }

    /// Returns the mass whose gap ends now.
    #[inline(never)]
    fn tick(&mut self, now: usize, mass: &mut Matrix) -> f64 {
        let (place, Range { start, end }) = (now % self.ring.len(), self.chain.inner.clone());
        let height = self.heights[place];
        self.stop_runs(now, height);
        let one = |level: usize| level..level + 1;
        let inner = Some(start..end.min(height)).filter(|inner| !inner.is_empty());
        let stretches = (end..height).rev().map(one).chain(inner).chain((0..start.min(height)).rev().map(one));
        let ended = stretches.map(|levels| self.sweep(now, levels, mass.entries_mut())).sum();
        self.heights[place] = 0;
        ended
    }

    /// Lands the batches that stop now, and sends on those that go further.
    fn stop_runs(&mut self, now: usize, height: usize) {
        let Some(run) = self.chain.run() else { return };
        let (n, place) = (self.chain.phases(), now % self.ring.len());
        let mut own = std::mem::replace(&mut self.ring[place].running, Matrix::zeros(0, 0));
        let (running, free) = (&mut own.entries_mut()[..height * n], height.min(self.chain.levels() - run.stride));
        let (going, landed) = (&running[..free * n], self.ring[place].landed.entries_mut());
        add_scaled(landed, run.stop, going);
        add_scaled(&mut landed[free * n..], 1.0, &running[free * n..]);
        if now + run.stride > self.horizon {
            self.beyond += run.more * sum(going);
        } else if free > 0 {
            flush(running);
            let next = self.flow(now + run.stride, free + run.stride);
            add_scaled(&mut next.running.entries_mut()[run.stride * n..], run.more, &running[..free * n]);
        }
        running.fill(0.0);
        self.ring[place].running = own;
    }

    /// Plays one slot at `levels`, which share their steps.
    #[inline(never)]
    fn sweep(&mut self, now: usize, levels: Range<usize>, spare: &mut [f64]) -> f64 {
        let (chain, n, place) = (self.chain, self.chain.phases(), now % self.ring.len());
        let mut d0 = vec![0.0; n];
        if levels.len() > 1 {
            chain.steps(levels.start, |step| {
                add_scaled(&mut d0, f64::from(step.packets == 0) * step.scale, step.chances)
            });
        }
        let (mass, landed) = (&mut spare[..levels.len() * n], self.ring[place].landed.entries_mut());
        let landed = &mut landed[levels.start * n..levels.end * n];
        drain(mass, landed, &chain.transition, &d0);
        landed.fill(0.0);
        let (all, mut ended) = (total(mass, n), 0.0);
        chain.steps(levels.start, |step| match step.packets {
            _ if step.accepts => ended += step.scale * dot(step.chances, &all),
            // All but the lowest level have drained already.
            0 => self.send(now + ticks(chain, &step), &step, &mass[..n]),
            _ => self.send(now + ticks(chain, &step), &step, mass),
        });
        ended
    }
}
