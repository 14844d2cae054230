//! Censors the levels out from the top, and then finds their mass from the bottom.

use super::PhaseCounts;
use super::servers::Busy;
use crate::markov::vector::{add_scaled, dot, flush, scale, sum};
use crate::markov::{Inverse, Matrix, g_matrix, stationary};
use crate::progress;
use std::rc::Rc;

/// A level, with all those above it censored out.
struct Level {
    /// The time in each state before the chain falls. Level 0 has its stationary vector instead.
    stay: Result<Inverse, Vec<f64>>,
    /// For each place in a batch: the state in which the chain is back here, if the batch goes on to that place.
    returns: Vec<Matrix>,
    /// From the level below, as a service starts. It acts on the servers alone.
    starting: Option<Matrix>,
}

/// A level with what only the one below needs: the state in which the chain first gets there.
type Censored = (Rc<Level>, Matrix);

/// Rates, all on one scale.
pub struct Climb {
    pub time: Vec<f64>,
    pub at_once: f64,
    /// A row of the servers' states for those who find one service to wait for, then two, and so on.
    pub queued: Vec<f64>,
    pub lost: f64,
}

/// A level's own rates, on the arrival phase and the servers together.
struct Blocks {
    within: Matrix,
    d1: Matrix,
    down: Matrix,
}

impl PhaseCounts<'_> {
    fn next_place(&self, place: usize) -> usize {
        (place + 1).min(self.going_on.len() - 1)
    }

    fn in_each_phase(&self, servers: &Matrix) -> Matrix {
        Matrix::identity(self.arrivals.phases()).kronecker(servers)
    }

    fn blocks(&self, moving: &Matrix, down: &Matrix) -> Blocks {
        let same = Matrix::identity(moving.rows());
        let mut within = self.arrivals.d0.kronecker(&same);
        add_scaled(within.entries_mut(), 1.0, self.in_each_phase(moving).entries());
        Blocks { within, d1: self.arrivals.d1.kronecker(&same), down: self.in_each_phase(down) }
    }

    fn censor(&self, blocks: &Blocks, starting: Option<Matrix>, above: Option<&Censored>) -> Censored {
        let size = blocks.within.rows();
        let returning = |place: usize| {
            let Some((level, descent)) = above else { return Matrix::identity(size) };
            let (more, stop) = self.going_on[place];
            let mut back = descent.clone();
            if more > 0.0 {
                scale(back.entries_mut(), stop);
                add_scaled(back.entries_mut(), more, level.returns[self.next_place(place)].times(descent).entries());
            }
            level.starting.as_ref().map(|starting| self.in_each_phase(starting).times(&back)).unwrap_or(back)
        };
        let mut returns: Vec<Matrix> = (0..self.going_on.len()).map(returning).collect();
        let mut moves = blocks.within.clone();
        returns[0].add_vec_mat(moves.entries_mut(), blocks.d1.entries());
        if !self.model.has_batches() {
            returns.clear();
        }
        if blocks.down.columns() == 0 {
            return (Rc::new(Level { stay: Err(stationary(&moves)), returns, starting }), Matrix::zeros(0, 0));
        }
        let inverse = Inverse::new(&moves, &blocks.down.row_sums());
        let mut descent = inverse.times(&blocks.down);
        descent.entries_mut().iter_mut().for_each(|chance| *chance *= f64::from(*chance > 1e-150));
        (Rc::new(Level { stay: Ok(inverse), returns, starting }), descent)
    }

    /// The levels above the servers, highest first. The last stands for all below it.
    fn censor_queue(&self, full: &Busy) -> (Vec<Rc<Level>>, Option<Censored>) {
        let (model, blocks) = (self.model, self.blocks(&full.moving, &full.ending.times(&full.starting)));
        let (mut levels, mut above, mut count) = (Vec::new(), None, (self.places() - model.servers).min(self.tail));
        if model.capacity.is_none() && !model.has_batches() {
            let none = Level { stay: Err(Vec::new()), returns: Vec::new(), starting: None };
            (above, count) = (Some((Rc::new(none), g_matrix(&blocks.d1, &blocks.within, &blocks.down))), 1);
        }
        let is_near =
            |a: &Matrix, b: &Matrix| a.entries().iter().zip(b.entries()).all(|(a, b)| (a - b).abs() <= 2e-15 * a);
        for done in 0..count {
            progress::tick(done, count);
            let own = self.censor(&blocks, None, above.as_ref());
            let has_settled = above.as_ref().is_some_and(|above: &Censored| {
                is_near(&own.1, &above.1) && own.0.returns.iter().zip(&above.0.returns).all(|(a, b)| is_near(a, b))
            });
            if model.capacity.is_none() {
                levels.clear();
            }
            levels.push(own.0.clone());
            above = Some(own);
            if has_settled {
                break;
            }
        }
        (levels, above)
    }

    /// Every level, from 0 up.
    fn censor_all(&self) -> Vec<Rc<Level>> {
        let (servers, full) = (self.model.servers, Busy::new(&self.service, self.model.servers));
        let (mut levels, mut above) = progress::stage(0.0, 0.4, || self.censor_queue(&full));
        if let Some(last) = levels.last().cloned() {
            levels.resize(self.places() - servers, last);
        }
        for busy in (0..=servers).rev() {
            progress::stage(0.4, 0.8, || progress::tick(servers - busy, servers));
            let Busy { moving, ending, starting } = Busy::new(&self.service, busy);
            let own = self.censor(&self.blocks(&moving, &ending), Some(starting), above.as_ref());
            levels.push(own.0.clone());
            above = Some(own);
        }
        levels.reverse();
        levels
    }

    /// For each place in a batch, the mean number of customers from that one on.
    fn remaining(&self) -> Vec<f64> {
        let mut remaining: Vec<f64> = self.going_on.iter().map(|(_, stop)| 1.0 / stop).collect();
        (1..remaining.len())
            .rev()
            .for_each(|place| remaining[place - 1] = 1.0 + self.going_on[place - 1].0 * remaining[place]);
        remaining
    }
}

pub fn solve(chain: &PhaseCounts) -> Climb {
    let (levels, phases, servers) = (chain.censor_all(), chain.arrivals.phases(), chain.model.servers);
    let (mut time, mut joined, mut queued, mut exponents) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    // For each place in a batch, the rate at which its customer is about to enter the level.
    let (mut entering, mut exponent): (Vec<Vec<f64>>, i32) = (Vec::new(), 0);
    for (present, level) in levels.iter().enumerate() {
        progress::stage(0.8, 1.0, || progress::tick(present, levels.len()));
        if let Some(starting) = level.starting.as_ref().filter(|_| present > 0) {
            for rates in &mut entering {
                let before = std::mem::replace(rates, vec![0.0; phases * starting.columns()]);
                starting.add_vec_mat(rates, &before);
            }
        }
        let size = entering.first().map_or(phases, Vec::len);
        let (mut landing, mut onward) = (vec![0.0; size], vec![vec![0.0; size]; chain.going_on.len()]);
        let mut found = vec![0.0; size / phases];
        for ((place, rates), &(more, stop)) in entering.iter().enumerate().zip(&chain.going_on) {
            rates.chunks_exact(found.len()).for_each(|in_phase| add_scaled(&mut found, 1.0, in_phase));
            add_scaled(&mut landing, stop, rates);
            if more > 0.0 {
                add_scaled(&mut landing, more, &level.returns[chain.next_place(place)].vec_mat(rates));
                add_scaled(&mut onward[chain.next_place(place)], more, rates);
            }
        }
        let mass = level.stay.as_ref().map_or_else(Clone::clone, |inverse| inverse.vec_mat(&landing));
        for (from, in_phase) in mass.chunks_exact(found.len()).enumerate() {
            let targets = onward[0].chunks_exact_mut(found.len()).zip(chain.arrivals.d1.row(from));
            targets.filter(|(_, rate)| **rate > 0.0).for_each(|(target, &rate)| add_scaled(target, rate, in_phase));
        }
        time.push(sum(&mass));
        exponents.push(exponent);
        if present <= servers {
            joined.push(sum(&found))
        } else {
            queued.extend(found)
        }
        // Each level carries its own power of two, so that neither a thousand servers nor overload leaves the range.
        let flow: f64 = onward.iter().map(|rates| sum(rates)).sum();
        let shift = if flow.is_normal() { flow.log2() as i32 } else { 0 };
        for rates in &mut onward {
            scale(rates, 2_f64.powi(-shift));
            flush(rates);
        }
        (entering, exponent) = (onward, exponent + shift);
    }
    let largest = exponents
        .iter()
        .zip(&time)
        .map(|(exponent, time)| exponent + time.log2().max(-1000.0) as i32)
        .max()
        .unwrap_or(0);
    let unscale = |values: &mut [f64], exponent: i32| {
        let drop = (exponent - largest).clamp(-2000, 2000);
        [drop / 2, drop - drop / 2].into_iter().for_each(|half| scale(values, 2_f64.powi(half)));
    };
    let width = (queued.len() / (levels.len() - 1 - servers).max(1)).max(1);
    let finds = joined.chunks_exact_mut(1).chain(queued.chunks_exact_mut(width));
    for ((time, found), &exponent) in time.chunks_exact_mut(1).zip(finds).zip(&exponents) {
        unscale(time, exponent);
        unscale(found, exponent);
    }
    let mut lost = [dot(&chain.remaining(), &entering.iter().map(|rates| sum(rates)).collect::<Vec<_>>())];
    unscale(&mut lost, exponent);
    Climb { time, at_once: sum(&joined), queued, lost: lost[0] }
}
