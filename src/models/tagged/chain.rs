//! The slot chain. Its level is the unfinished work U at the start of a slot; its phase pairs the two streams' phases
//! in that slot. With `a` packets accepted, U' = max(U, 1) - 1 + N a.

use super::Tagged;
use crate::markov::quad::Quad;
use crate::markov::vector::{SMALLEST, add_products, add_scaled, flush};
use crate::markov::{LevelChain, Matrix, Move, Run, Target};
use crate::traffic::Batch;
use std::ops::Range;

/// One of the four things that can arrive in a slot.
struct Outcome {
    tagged: bool,
    background: bool,
    /// Its chance in each phase.
    chances: Vec<f64>,
    /// Those chances times the move to the next slot's phase.
    block: Matrix,
}

/// One way for a slot to go.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    /// A tagged packet is accepted.
    pub accepts: bool,
    /// The packets accepted so far, and the level they lead to.
    pub packets: usize,
    pub to: usize,
    /// A geometric batch may add more.
    pub runs: bool,
    pub scale: f64,
    pub chances: &'a [f64],
    block: &'a Matrix,
}

pub struct SlotChain<'a> {
    pub model: &'a Tagged,
    pub transition: Matrix,
    /// The chance of a tagged and of a background arrival in each phase.
    pub tagged_chances: Vec<f64>,
    pub background_chances: Vec<f64>,
    outcomes: Vec<Outcome>,
    /// The levels whose steps are those of one another, shifted: neither end of the buffer is within their reach.
    pub inner: Range<usize>,
}

fn pairs(tagged: &[f64], background: &[f64]) -> Vec<f64> {
    tagged.iter().flat_map(|first| background.iter().map(move |second| first * second)).collect()
}

impl<'a> SlotChain<'a> {
    pub fn new(model: &'a Tagged) -> Self {
        let (first, second) = (&model.tagged, &model.background);
        let transition = first.transition.kronecker(&second.transition);
        let outcome = |(tagged, background): (bool, bool)| {
            let chances = pairs(
                &if tagged { first.arrival.clone() } else { first.silence() },
                &if background { second.arrival.clone() } else { second.silence() },
            );
            Outcome { tagged, background, block: transition.weighted_rows(&chances), chances }
        };
        let mut outcomes =
            [(false, false), (true, false), (false, true), (true, true)].map(outcome).into_iter().collect::<Vec<_>>();
        outcomes.retain(|outcome| outcome.chances.iter().any(|&chance| chance > 0.0));
        let tagged_chances = pairs(&first.arrival, &vec![1.0; second.phases()]);
        let background_chances = pairs(&vec![1.0; first.phases()], &second.arrival);
        let end = (model.buffer as f64 - model.reach() - 1.0).max(0.0) as usize * model.service_slots;
        let inner = if end > 2 { 2..end } else { 0..0 };
        Self { model, transition, tagged_chances, background_chances, outcomes, inner }
    }

    /// Independent stationary phases.
    pub fn start(&self) -> Vec<f64> {
        pairs(&self.model.tagged.stationary, &self.model.background.stationary)
    }

    /// The packets in the system at `level`.
    pub fn packets(&self, level: usize) -> usize {
        level.div_ceil(self.model.service_slots)
    }

    /// The packets that a slot which starts at `level` can accept.
    pub fn room(&self, level: usize) -> usize {
        self.model.buffer + 1 - self.packets(level.max(1))
    }

    #[inline]
    pub fn steps<'s>(&'s self, level: usize, mut visit: impl FnMut(Step<'s>)) {
        let room = self.room(level);
        for Outcome { tagged, background, chances, block } in &self.outcomes {
            let accepts = *tagged && room > 0;
            let room = room - usize::from(accepts);
            let mut step = |batch: usize, scale: f64, runs: bool| {
                let packets = usize::from(accepts) + batch;
                let to = level.max(1) - 1 + packets * self.model.service_slots;
                visit(Step { accepts, packets, to, runs, scale, chances, block });
            };
            match &self.model.batch {
                _ if !background || room == 0 => step(0, 1.0, false),
                Batch::Geometric { .. } => step(1, 1.0, true),
                Batch::Listed { pmf, at_least, .. } => {
                    for size in 1..pmf.len().min(room + 1) {
                        let chance = if size == room { at_least[size] } else { pmf[size] };
                        if chance > 0.0 {
                            step(size, chance, false);
                        }
                    }
                }
            }
        }
    }

    /// The chance that a batch which has come as far as `level` goes on, and that it stops there.
    pub fn run_at(&self, level: usize) -> (f64, f64) {
        self.run().filter(|run| level + run.stride < self.levels()).map_or((0.0, 1.0), |run| (run.more, run.stop))
    }

    /// Visits each step of each level with the rows of `mass` that take it, those of the inner levels all at once.
    pub fn all_steps<'s>(&'s self, mass: &Matrix, visit: &mut dyn FnMut(Step<'s>, &[f64])) {
        let (Range { start, end }, n) = (self.inner.clone(), self.phases());
        for level in (0..start + usize::from(start < end)).chain(end..self.levels()) {
            let rows = &mass.entries()[level * n..n * if level == start && start < end { end } else { level + 1 }];
            self.steps(level, |step| visit(step, rows));
        }
    }

    /// Carries `mass` through one slot, along the steps that `follow` picks.
    pub fn carry(&self, mass: &Matrix, follow: impl Fn(&Step) -> bool) -> Matrix {
        let mut flow = Flow::new(self);
        self.all_steps(mass, &mut |step, rows| {
            if follow(&step) {
                flow.add(&step, 1.0, rows);
            }
        });
        self.settle(flow, None)
    }

    /// Lets the batches in `flow` run their course, then moves the phases.
    ///
    /// If `flow` is weighted by clock time, `plain` is the same flow unweighted, whose further packets each add N.
    pub fn settle(&self, mut flow: Flow, plain: Option<&mut Flow>) -> Matrix {
        if let Some(run) = self.run() {
            let shift = run.stride * self.phases();
            let (running, last) = (flow.running.entries_mut(), self.levels() * self.phases() - shift);
            if let Some(plain) = plain {
                run_on(plain.running.entries_mut(), shift, run.more);
                add_scaled(&mut running[shift..], run.more * run.stride as f64, plain.running.entries());
            }
            run_on(running, shift, run.more);
            add_scaled(flow.landed.entries_mut(), run.stop, &running[..last]);
            add_scaled(&mut flow.landed.entries_mut()[last..], 1.0, &running[last..]);
        }
        flush(flow.landed.entries_mut());
        flow.landed.times(&self.transition)
    }
}

/// Passes the share `more` of each number on to the one `shift` places further, again and again.
#[inline(never)]
fn run_on(running: &mut [f64], shift: usize, more: f64) {
    if shift.is_multiple_of(4) {
        let (running, shift) = (running.as_chunks_mut().0, shift / 4);
        for at in shift..running.len() {
            running[at] = Quad::new(&running[at]).plus(more, &running[at - shift]).flushed().values();
        }
        return;
    }
    for at in shift..running.len() {
        running[at] += if running[at - shift] < SMALLEST { 0.0 } else { more * running[at - shift] };
    }
}

/// Mass in the middle of a slot: by the level it has reached, and whether its batch may still go on.
pub struct Flow {
    pub landed: Matrix,
    pub running: Matrix,
}

impl Flow {
    pub fn new(chain: &SlotChain) -> Self {
        let running = Matrix::zeros(if chain.run().is_some() { chain.levels() } else { 0 }, chain.phases());
        Self { landed: Matrix::zeros(chain.levels(), chain.phases()), running }
    }

    /// Adds `weight` times the part of `rows` that takes `step`. Each further row takes it from one level higher.
    #[inline(never)]
    pub fn add(&mut self, step: &Step, weight: f64, rows: &[f64]) {
        let all = if step.runs { self.running.entries_mut() } else { self.landed.entries_mut() };
        add_products(&mut all[step.to * step.chances.len()..], weight * step.scale, step.chances, rows);
    }
}

impl Step<'_> {
    fn as_move(&self) -> Target {
        if self.runs { Target::Run(self.to) } else { Target::Level(self.to) }
    }
}

impl LevelChain for SlotChain<'_> {
    fn levels(&self) -> usize {
        self.model.service_slots * (self.model.buffer + 1)
    }

    fn phases(&self) -> usize {
        self.transition.rows()
    }

    fn moves<'s>(&'s self, level: usize, moves: &mut Vec<Move<'s>>) {
        self.steps(level, |step| moves.push(Move { target: step.as_move(), scale: step.scale, block: step.block }));
    }

    fn period(&self, level: usize) -> Option<usize> {
        let (period, reach) = (self.model.service_slots, self.model.reach() as usize);
        (level > 0 && level + (reach + 2) * period < self.levels()).then_some(period)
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

/// The slot chain, stopped when a tagged packet is accepted.
pub struct UntilAccepted<'a>(pub &'a SlotChain<'a>);

impl LevelChain for UntilAccepted<'_> {
    fn levels(&self) -> usize {
        self.0.levels()
    }

    fn phases(&self) -> usize {
        self.0.phases()
    }

    fn moves<'s>(&'s self, level: usize, moves: &mut Vec<Move<'s>>) {
        self.0.steps(level, |step| {
            let target = if step.accepts { Target::Exit } else { step.as_move() };
            moves.push(Move { target, scale: step.scale, block: step.block });
        });
    }

    fn period(&self, level: usize) -> Option<usize> {
        self.0.period(level)
    }

    fn run(&self) -> Option<Run> {
        self.0.run()
    }
}
