//! A hop's tagged departures as a Markov chain on its departure clock.
//!
//! The clock passes through *spans*: N ticks for each accepted packet, with a tagged one on the first, and one tick for
//! a slot that leaves the hop empty. A span is known by the packet's place in its slot, the unfinished work that it
//! leaves, and the streams' phases. Drawing a batch packet by packet keeps their number linear in the buffer.

use crate::markov::{LevelChain, Matrix};
use crate::models::tagged::{SlotChain, Tagged};

pub struct Output<'a> {
    chain: &'a SlotChain<'a>,
    /// After each packet of a batch: the chance of another, and of none.
    going_on: Vec<(f64, f64)>,
    /// For each span, how often it begins in a slot.
    pub rates: Vec<f64>,
}

/// The tagged packet comes first in its slot. Those of a geometric batch are all alike.
pub fn places(hop: &Tagged) -> usize {
    1 + hop.batch_passes() as usize
}

impl<'a> Output<'a> {
    /// `mass` is the chain's stationary distribution.
    pub fn new(chain: &'a SlotChain<'a>, mass: &Matrix) -> Self {
        let mut going_on = chain.model.batch.going_on();
        going_on.truncate(places(chain.model) - 1);
        let mut output = Self { chain, going_on, rates: Vec::new() };
        output.rates = output.rates_of(mass);
        output
    }

    /// The first span of this place and level. Level 0, which no packet leaves, stands for the empty tick.
    fn first(&self, place: usize, level: usize) -> usize {
        (place * self.chain.levels() + level) * self.chain.phases()
    }

    fn next_place(&self, place: usize) -> usize {
        (place + 1).min(self.going_on.len())
    }

    /// The levels at which one more packet fits.
    fn fitting(&self) -> usize {
        self.chain.levels() - self.chain.model.service_slots
    }

    fn chances(&self, place: usize, phase: usize) -> (f64, f64) {
        let chance = self.chain.background_chances[phase];
        if place == 0 { (chance, 1.0 - chance) } else { self.going_on[place - 1] }
    }

    /// The unfinished work that a span leaves, and the tagged stream's phase in it.
    pub fn level_and_phase(&self, span: usize) -> (usize, usize) {
        let phases = self.chain.phases();
        (span / phases % self.chain.levels(), span % phases / self.chain.model.background.phases())
    }

    pub fn ticks(&self, span: usize) -> usize {
        if span < self.chain.phases() { 1 } else { self.chain.model.service_slots }
    }

    /// The spans that begin with a tagged packet, in the order of its unfinished work and then of the phases.
    pub fn tagged_spans(&self) -> std::ops::Range<usize> {
        self.first(0, self.chain.model.service_slots)..self.first(1, 0)
    }

    fn rates_of(&self, mass: &Matrix) -> Vec<f64> {
        let (phases, slots) = (self.chain.phases(), self.chain.model.service_slots);
        let mut rates = vec![0.0; self.first(self.going_on.len() + 1, 0)];
        for (level, phase) in (0..self.fitting()).flat_map(|level| (0..phases).map(move |phase| (level, phase))) {
            let served = mass[(level + 1, phase)] + if level == 0 { mass[(0, phase)] } else { 0.0 };
            let (tagged, (batch, none)) = (self.chain.tagged_chances[phase], self.chances(0, phase));
            rates[self.first(0, level + slots) + phase] = served * tagged;
            rates[self.first(1, level + slots) + phase] = served * (1.0 - tagged) * batch;
            if level == 0 {
                rates[phase] = served * (1.0 - tagged) * none;
                continue;
            }
            for place in 0..=self.going_on.len() {
                rates[self.first(self.next_place(place), level + slots) + phase] +=
                    rates[self.first(place, level) + phase] * self.chances(place, phase).0;
            }
        }
        rates
    }

    /// For each span, the expectation of `values` at the span that follows it.
    pub fn following(&self, values: &[f64]) -> Vec<f64> {
        let (chain, phases, slots) = (self.chain, self.chain.phases(), self.chain.model.service_slots);
        // The same for a slot that ends at each level. Slots in which the clock stands still only lower the level.
        let mut ending = Matrix::zeros(chain.levels(), phases);
        let mut next_slot = Matrix::zeros(phases, 1);
        for level in 0..chain.levels() - 1 {
            let own = next_slot.entries_mut();
            own.copy_from_slice(if level == 0 { &values[..phases] } else { ending.row(level) });
            if level < self.fitting() {
                let (packet, batch) =
                    (&values[self.first(0, level + slots)..], &values[self.first(1, level + slots)..]);
                for phase in 0..phases {
                    let (tagged, background) = (chain.tagged_chances[phase], chain.background_chances[phase]);
                    let otherwise = background * batch[phase] + (1.0 - background) * own[phase];
                    own[phase] = tagged * packet[phase] + (1.0 - tagged) * otherwise;
                }
            }
            next_slot.add_vec_mat(ending.row_mut(level + 1), chain.transition.entries());
        }
        let mut following = vec![0.0; values.len()];
        following[..phases].copy_from_slice(ending.row(1));
        for place in 0..=self.going_on.len() {
            let own = &mut following[self.first(place, slots)..self.first(place + 1, 0)];
            own.copy_from_slice(&ending.entries()[slots * phases..]);
            let next = &values[self.first(self.next_place(place), 0)..self.first(self.next_place(place) + 1, 0)];
            for (own, next) in own.chunks_exact_mut(phases).zip(next.chunks_exact(phases).skip(2 * slots)) {
                for phase in 0..phases {
                    let (more, stop) = self.chances(place, phase);
                    own[phase] = more * next[phase] + stop * own[phase];
                }
            }
        }
        following
    }

    /// Calls `take` with each `k` from 1 to `horizon`, and for each span the tagged packets expected in the `k` ticks
    /// after its end.
    pub fn look_ahead(&self, horizon: usize, mut take: impl FnMut(usize, &[f64])) {
        let (slots, phases) = (self.chain.model.service_slots, self.chain.phases());
        let mut recent = vec![vec![0.0; self.rates.len()]; slots];
        for ticks in 1..=horizon {
            let empty = recent[(ticks - 1) % slots][..phases].to_vec();
            let from_start = &mut recent[ticks % slots];
            from_start[..phases].copy_from_slice(&empty);
            from_start[self.tagged_spans()].iter_mut().for_each(|expected| *expected += 1.0);
            *from_start = self.following(from_start);
            take(ticks, from_start);
        }
    }
}
