//! Linear level reduction: censors the levels of the QBD out, from the top down.
//!
//! Let G(n) hold the state in which the chain first falls from level n to n - 1. With all above it censored out, level
//! n has the generator U(n) = within(n) + up(n) G(n + 1), and G(n) = (-U(n))⁻¹ down(n). Level 0 is left as a chain of
//! its own. Above c the blocks repeat, so G(n) converges to the G matrix, and the reduction stops early once it has.
//!
//! Source: Gaver, Jacobs and Latouche, "Finite birth-and-death models in randomly changing environments", Advances in
//! Applied Probability 16, 1984. With batches, G(n + 1) is replaced by the state in which the chain is back at n after
//! the whole rest of the batch has entered.

use super::servers::ServerBlocks;
use super::{BatchPosition, MapPhC};
use crate::markov::vector::{add_scaled, scale};
use crate::markov::{Inverse, Matrix, g_matrix, stationary};
use crate::progress;
use std::rc::Rc;

/// Smaller entries of G are dropped, so that a product of two is never subnormal.
const SMALLEST_FACTOR: f64 = 1e-150;
/// Two levels whose matrices differ by no more than this share act alike.
const CONVERGED: f64 = 2e-15;

/// How the time spent in a level's states is found.
pub enum Sojourn {
    /// Level 0 has the stationary vector of U(0).
    Stationary(Vec<f64>),
    /// Any other level has (-U(n))⁻¹, the mean times in its states before the chain falls.
    UntilFall(Inverse),
}

/// A level, with all those above it censored out.
pub struct Level {
    pub sojourn: Sojourn,
    /// For each position in a batch, the state in which the chain is back here after that customer has gone on up.
    /// It is empty without batches.
    pub returns: Vec<Matrix>,
    /// Up to level c, how the servers' state changes on entry from below, as a service starts.
    pub starts: Option<Matrix>,
}

/// What a level needs of the one above it.
struct Above {
    /// G of that level.
    g: Matrix,
    /// `None` for the endless upper part of an unlimited queue, of which G says everything.
    level: Option<Rc<Level>>,
}

impl Above {
    fn returns(&self) -> &[Matrix] {
        self.level.as_ref().map_or(&[], |level| &level.returns)
    }

    fn acts_like(&self, other: &Self) -> bool {
        let is_near = |first: &Matrix, second: &Matrix| {
            first.entries().iter().zip(second.entries()).all(|(a, b)| (a - b).abs() <= CONVERGED * a)
        };
        is_near(&self.g, &other.g) && self.returns().iter().zip(other.returns()).all(|(a, b)| is_near(a, b))
    }
}

/// A level's rates, on the arrival phase and the servers together.
struct Blocks {
    up: Matrix,
    within: Matrix,
    down: Matrix,
}

/// I ⊗ `servers`: the same change of the servers in each arrival phase.
fn in_each_phase(chain: &MapPhC, servers: &Matrix) -> Matrix {
    Matrix::identity(chain.arrivals.phases()).kronecker(servers)
}

impl Blocks {
    fn new(chain: &MapPhC, phase_changes: &Matrix, departures: &Matrix) -> Self {
        let identity = Matrix::identity(phase_changes.rows());
        let mut within = chain.arrivals.d0.kronecker(&identity);
        add_scaled(within.entries_mut(), 1.0, in_each_phase(chain, phase_changes).entries());
        Self { up: chain.arrivals.d1.kronecker(&identity), within, down: in_each_phase(chain, departures) }
    }
}

/// The state in which the chain is back at a level, after the customer in `position` has gone up to the level `above`.
fn return_matrix(chain: &MapPhC, above: &Above, position: usize) -> Matrix {
    let BatchPosition { continues, ends } = chain.positions[position];
    let mut back = above.g.clone();
    if continues > 0.0 {
        let after_rest_of_batch = above.returns()[chain.next_position(position)].times(&above.g);
        scale(back.entries_mut(), ends);
        add_scaled(back.entries_mut(), continues, after_rest_of_batch.entries());
    }
    match above.level.as_ref().and_then(|level| level.starts.as_ref()) {
        Some(starts) => in_each_phase(chain, starts).times(&back),
        None => back,
    }
}

/// The level with these `blocks`, and its G. Nothing is `above` a full system, where arrivals are lost.
fn censor(chain: &MapPhC, blocks: &Blocks, starts: Option<Matrix>, above: Option<&Above>) -> (Rc<Level>, Matrix) {
    let return_from = |position: usize| match above {
        Some(above) => return_matrix(chain, above, position),
        None => Matrix::identity(blocks.within.rows()),
    };
    let mut returns: Vec<Matrix> = (0..chain.positions.len()).map(return_from).collect();
    let mut u = blocks.within.clone();
    returns[0].add_vec_mat(u.entries_mut(), blocks.up.entries());
    if !chain.model.has_batches() {
        returns.clear();
    }
    let is_level_zero = blocks.down.columns() == 0;
    if is_level_zero {
        let level = Level { sojourn: Sojourn::Stationary(stationary(&u)), returns, starts };
        return (Rc::new(level), Matrix::zeros(0, 0));
    }
    let inverse = Inverse::new(&u, &blocks.down.row_sums());
    let mut g = inverse.times(&blocks.down);
    for probability in g.entries_mut() {
        *probability *= f64::from(*probability > SMALLEST_FACTOR);
    }
    (Rc::new(Level { sojourn: Sojourn::UntilFall(inverse), returns, starts }), g)
}

/// Adds the levels above c to `levels`, the highest first. Returns what level c needs of them, if there are any.
fn censor_upper_levels(chain: &MapPhC, levels: &mut Vec<Rc<Level>>) -> Option<Above> {
    let model = chain.model;
    let busy = ServerBlocks::new(&chain.service, model.servers);
    let blocks = Blocks::new(chain, &busy.phase_changes, &busy.restarts());
    let mut above = None;
    let mut distinct_levels = chain.waiting_room().min(chain.tail_length);
    if model.capacity.is_none() && !model.has_batches() {
        above = Some(Above { g: g_matrix(&blocks.up, &blocks.within, &blocks.down), level: None });
        distinct_levels = 1;
    }
    for done in 0..distinct_levels {
        progress::tick(done, distinct_levels);
        let (level, g) = censor(chain, &blocks, None, above.as_ref());
        if model.capacity.is_none() {
            // An unlimited queue has no top, so only the limit of the reduction is wanted.
            levels.clear();
        }
        levels.push(level.clone());
        let current = Above { g, level: Some(level) };
        let has_converged = above.as_ref().is_some_and(|above| current.acts_like(above));
        above = Some(current);
        if has_converged {
            break;
        }
    }
    // The last level stands for all the others down to c + 1.
    if let Some(last) = levels.last().cloned() {
        levels.resize(chain.waiting_room(), last);
    }
    above
}

/// Every level, from 0 up.
pub fn censor_all(chain: &MapPhC) -> Vec<Rc<Level>> {
    let servers = chain.model.servers;
    let mut levels = Vec::new();
    let mut above = progress::stage(0.0, 0.4, || censor_upper_levels(chain, &mut levels));
    for busy in (0..=servers).rev() {
        progress::stage(0.4, 0.8, || progress::tick(servers - busy, servers));
        let ServerBlocks { phase_changes, completions, starts } = ServerBlocks::new(&chain.service, busy);
        let blocks = Blocks::new(chain, &phase_changes, &completions);
        let (level, g) = censor(chain, &blocks, Some(starts), above.as_ref());
        levels.push(level.clone());
        above = Some(Above { g, level: Some(level) });
    }
    levels.reverse();
    levels
}
