//! The workload (unfinished work) of the tagged queue as a finite M/G/1-type Markov chain.
//!
//! The level is the unfinished work U, in slots, at the start of a slot. The phase is the pair of the two streams'
//! phases in that slot. If `a` packets are accepted, the level follows the Lindley-type recursion
//!
//! ```text
//! U' = max(U, 1) - 1 + N a.
//! ```
//!
//! It falls by at most one in a slot, so [`LevelSolver`](crate::markov::LevelSolver) solves the chain by G matrices.
//!
//! The queue is that of Balay, Nilsson and Lee, TR-93/17 (1993), section 2. Their section 3 embeds a chain at tagged
//! arrivals, and so must truncate the interarrival time. This slot-by-slot chain is the project's own, and needs no
//! truncation.

use super::Tagged;
use crate::markov::{LevelChain, Matrix, Move, Run, Target};
use crate::traffic::Batch;
use std::ops::Range;

/// One of the four combinations of arrivals in a slot.
struct Arrivals {
    has_tagged: bool,
    has_batch: bool,
    /// The probability of this combination in each phase.
    probabilities: Vec<f64>,
    /// The phases' transition matrix with its rows weighted by `probabilities`.
    block: Matrix,
}

/// One way in which a slot can go, from a given level.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub accepts_tagged: bool,
    /// The packets that are accepted, of both streams.
    pub packets: usize,
    /// The level that those packets lead to.
    pub to: usize,
    /// Only the first packet of a geometric batch has been counted, and more may follow.
    pub batch_is_open: bool,
    /// The step's probability in a phase is `size_probability` times that phase's entry of `probabilities`. The first
    /// is for the accepted size of a listed batch, and the second for which streams send.
    pub size_probability: f64,
    pub probabilities: &'a [f64],
    block: &'a Matrix,
}

impl<'a> Step<'a> {
    fn target(&self) -> Target {
        if self.batch_is_open { Target::Run(self.to) } else { Target::Level(self.to) }
    }

    fn move_to(&self, target: Target) -> Move<'a> {
        Move { target, scale: self.size_probability, block: self.block }
    }
}

pub struct WorkloadChain<'a> {
    pub model: &'a Tagged,
    /// The transition matrix of the paired phases.
    pub transition: Matrix,
    /// The probability that a tagged packet arrives, in each phase.
    pub tagged_probabilities: Vec<f64>,
    /// The probability that a background batch arrives, in each phase.
    pub background_probabilities: Vec<f64>,
    arrivals: Vec<Arrivals>,
    /// The levels from which no step meets either end of the buffer. Their steps are the same but for a shift.
    pub homogeneous: Range<usize>,
}

/// The Kronecker product of two vectors, which has an entry for each pair of phases.
fn kronecker(tagged: &[f64], background: &[f64]) -> Vec<f64> {
    tagged.iter().flat_map(|first| background.iter().map(move |second| first * second)).collect()
}

/// The combinations of arrivals that can happen.
fn possible_arrivals(model: &Tagged, transition: &Matrix) -> Vec<Arrivals> {
    let mut possible = Vec::new();
    for has_batch in [false, true] {
        for has_tagged in [false, true] {
            let tagged = if has_tagged { model.tagged.arrival.clone() } else { model.tagged.silence() };
            let background = if has_batch { model.background.arrival.clone() } else { model.background.silence() };
            let probabilities = kronecker(&tagged, &background);
            if probabilities.iter().any(|&probability| probability > 0.0) {
                let block = transition.weighted_rows(&probabilities);
                possible.push(Arrivals { has_tagged, has_batch, probabilities, block });
            }
        }
    }
    possible
}

fn homogeneous_levels(model: &Tagged) -> Range<usize> {
    // Levels 0 and 1 can both leave the system empty.
    const FIRST: usize = 2;
    let packets = (model.buffer as f64 - model.largest_jump() - 1.0).max(0.0) as usize;
    let end = packets * model.service_slots;
    if end > FIRST { FIRST..end } else { 0..0 }
}

impl<'a> WorkloadChain<'a> {
    pub fn new(model: &'a Tagged) -> Self {
        let Tagged { tagged, background, .. } = model;
        let transition = tagged.transition.kronecker(&background.transition);
        Self {
            model,
            tagged_probabilities: kronecker(&tagged.arrival, &vec![1.0; background.phases()]),
            background_probabilities: kronecker(&vec![1.0; tagged.phases()], &background.arrival),
            arrivals: possible_arrivals(model, &transition),
            homogeneous: homogeneous_levels(model),
            transition,
        }
    }

    /// The distribution of the phase when the two streams are independent and stationary.
    pub fn initial_phases(&self) -> Vec<f64> {
        kronecker(&self.model.tagged.stationary, &self.model.background.stationary)
    }

    /// The number of packets in the system at `level`.
    pub fn packets(&self, level: usize) -> usize {
        level.div_ceil(self.model.service_slots)
    }

    /// The packets that a slot which starts at `level` can accept. An empty system takes only K, because a packet
    /// cannot enter service in its slot of arrival.
    pub fn room(&self, level: usize) -> usize {
        self.model.buffer + 1 - self.packets(level.max(1))
    }

    /// Calls `visit` with each step out of `level`.
    #[inline]
    pub fn steps<'s>(&'s self, level: usize, mut visit: impl FnMut(Step<'s>)) {
        let room = self.room(level);
        for Arrivals { has_tagged, has_batch, probabilities, block } in &self.arrivals {
            let accepts_tagged = *has_tagged && room > 0;
            let batch_room = room - usize::from(accepts_tagged);
            let step = |batch_size: usize| {
                let packets = usize::from(accepts_tagged) + batch_size;
                let to = level.max(1) - 1 + packets * self.model.service_slots;
                Step { accepts_tagged, packets, to, batch_is_open: false, size_probability: 1.0, probabilities, block }
            };
            if !has_batch || batch_room == 0 {
                visit(step(0));
                continue;
            }
            match &self.model.batch {
                Batch::Geometric { .. } => visit(Step { batch_is_open: true, ..step(1) }),
                Batch::Listed { pmf, at_least, .. } => {
                    for size in 1..pmf.len().min(batch_room + 1) {
                        // Every larger batch is cut down to the room that there is.
                        let size_probability = if size == batch_room { at_least[size] } else { pmf[size] };
                        if size_probability > 0.0 {
                            visit(Step { size_probability, ..step(size) });
                        }
                    }
                }
            }
        }
    }

    /// The probability that a geometric batch which has raised the work to `level` adds one more packet.
    pub fn batch_continues(&self, level: usize) -> f64 {
        match self.run() {
            Some(run) if level + run.stride < self.levels() => run.more,
            _ => 0.0,
        }
    }

    /// Calls `visit` with each step of each level, and with the rows of `mass` that take it. The homogeneous levels
    /// come all at once, with the steps of the lowest of them.
    pub fn all_steps<'s>(&'s self, mass: &Matrix, visit: &mut dyn FnMut(Step<'s>, &[f64])) {
        let phases = self.phases();
        let mut level = 0;
        while level < self.levels() {
            let end = if self.homogeneous.contains(&level) { self.homogeneous.end } else { level + 1 };
            let rows = &mass.entries()[level * phases..end * phases];
            self.steps(level, |step| visit(step, rows));
            level = end;
        }
    }
}

impl LevelChain for WorkloadChain<'_> {
    fn levels(&self) -> usize {
        self.model.service_slots * (self.model.buffer + 1)
    }

    fn phases(&self) -> usize {
        self.transition.rows()
    }

    fn moves<'s>(&'s self, level: usize, moves: &mut Vec<Move<'s>>) {
        self.steps(level, |step| moves.push(step.move_to(step.target())));
    }

    /// Away from both ends of the buffer, the transitions repeat with each packet's N levels.
    fn period(&self, level: usize) -> Option<usize> {
        let period = self.model.service_slots;
        let headroom = (self.model.largest_jump() as usize + 2) * period;
        (level > 0 && level + headroom < self.levels()).then_some(period)
    }

    fn run(&self) -> Option<Run> {
        match self.model.batch {
            Batch::Geometric { mean } => {
                Some(Run { stride: self.model.service_slots, more: (mean - 1.0) / mean, stop: 1.0 / mean })
            }
            Batch::Listed { .. } => None,
        }
    }
}

/// The workload chain as an absorbing chain, which ends when a tagged packet is accepted.
pub struct UntilAccepted<'a> {
    pub chain: &'a WorkloadChain<'a>,
}

impl LevelChain for UntilAccepted<'_> {
    fn levels(&self) -> usize {
        self.chain.levels()
    }

    fn phases(&self) -> usize {
        self.chain.phases()
    }

    fn moves<'s>(&'s self, level: usize, moves: &mut Vec<Move<'s>>) {
        self.chain.steps(level, |step| {
            let target = if step.accepts_tagged { Target::Exit } else { step.target() };
            moves.push(step.move_to(target));
        });
    }

    fn period(&self, level: usize) -> Option<usize> {
        self.chain.period(level)
    }

    fn run(&self) -> Option<Run> {
        self.chain.run()
    }
}
