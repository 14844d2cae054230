//! The approximations: each hop is solved exactly for a small stand-in for the output of the hop before it.
//!
//! The stand-in's phase carries the distribution of the delay so far, which keeps part of the bond between the hops' delays.

use super::merge::{FEATURES, merge};
use super::output::{self, Output};
use super::{Journey, Passage};
use crate::markov::vector::{add_scaled, flush, normalize, scale, sum, trim};
use crate::markov::{LevelChain, LevelSolver, Matrix};
use crate::models::tagged::{SlotChain, Tagged, departures};
use crate::progress;
use crate::queue::{Cost, Detail};
use crate::traffic::Mmbp;

/// The phases of a merged output.
pub const PHASES: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Between {
    Merge,
    Refit,
}

/// How far ahead a hop's ticks are compared: long enough for the next hop to fill and drain.
fn horizon(hop: &Tagged, next: &Tagged) -> usize {
    (2.0 * hop.levels().max(next.levels()))
        .min(128.0 * hop.service_slots.max(next.service_slots) as f64)
        .log2()
        .ceil()
        .exp2() as usize
}

/// `phases` is that of the stand-in. With more than two, it is made by merging.
pub fn cost(hops: &[&Tagged], phases: usize, detail: Detail) -> Cost {
    let solves = if detail == Detail::Full || phases == 2 { 2.0 } else { 1.0 };
    let (mut eliminating, mut merging, mut adding, mut factors, mut ticks, mut longest) =
        (0.0, 0.0, 0.0, 0.0_f64, 0.0_f64, 1.0);
    for (index, hop) in hops.iter().enumerate() {
        let (own, levels) = (if index == 0 { hop.tagged.phases() } else { phases }, hop.levels());
        let (paired, slots) = (own * hop.background.phases(), hop.service_slots as f64);
        let (blocks, square) = (levels * (hop.reach() * slots + 2.0), (paired * paired) as f64);
        eliminating += blocks * solves * (0.3 * Cost::block_product(paired) + 2.0 * square + 30.0);
        factors = factors.max(levels * (3.0 * square + 16.0 * paired as f64) + 6.0 * square);
        adding += levels * own as f64 * longest / 2.0;
        longest += levels;
        if let Some(next) = hops.get(index + 1).filter(|_| phases > 2) {
            let spans = levels * (paired * output::places(hop)) as f64;
            merging += (horizon(hop, next) + phases) as f64 * (levels * square + 10.0 * spans) + 400.0 * spans * slots;
            ticks = ticks.max(spans * slots * (FEATURES as f64 / 2.0 + 4.0));
        }
    }
    Cost::of("/hops")
        .holds("the factors of each level of a hop", factors)
        .holds("the ticks of a hop's output", ticks)
        .holds("the delay so far in each phase", 2.0 * phases.max(2) as f64 * longest)
        .does("eliminating each hop's levels", eliminating)
        .does("merging the outputs", merging)
        .does("adding up the delays", adding)
}

pub fn follow(hops: &[&Tagged], between: Between, detail: Detail) -> Journey {
    let mut journey = Journey::default();
    let mut stream = hops[0].tagged.clone();
    // For each phase of `stream`, the distribution of the delay so far of a packet that it sends.
    let mut delays = vec![vec![1.0]; stream.phases()];
    let mut backlogs = vec![0.0; stream.phases()];
    for (index, hop) in hops.iter().enumerate() {
        let hop = Tagged { tagged: stream, ..(*hop).clone() };
        let next = hops.get(index + 1);
        let [start, end] = [index, index + 1].map(|done| done as f64 / hops.len() as f64);
        let chain = SlotChain::new(&hop);
        let steady = progress::stage(start, start, || LevelSolver::new(&chain).stationary(&chain.start()));
        journey.is_locked_in_step |= steady.classes > 1;
        journey.underflows |= steady.top_underflows;
        let output = Output::new(&chain, &steady.mass);
        let needs_gaps = detail == Detail::Full || (between == Between::Refit && next.is_some());
        let passage = progress::stage(start, end, || passage(&chain, steady.mass, needs_gaps));
        let (is_passable, gaps) = (passage.mean_delay.is_some(), passage.gaps.clone());
        journey.passages.push(passage);
        if !is_passable {
            return journey;
        }
        match (next, gaps.filter(|_| between == Between::Refit)) {
            (None, _) => {
                journey.delay = carry(&chain, &output, &delays, &|_| 0, 1).remove(0);
                break;
            }
            (_, Some(gaps)) => {
                let (fitted, is_exact) = Mmbp::nearest(&gaps);
                journey.is_fit_limited |= !is_exact;
                delays = vec![carry(&chain, &output, &delays, &|_| 0, 1).remove(0); fitted.phases()];
                stream = fitted;
            }
            (Some(next), None) => {
                let backlog_of =
                    |span| output.level_and_phase(span).0 as f64 + backlogs[output.level_and_phase(span).1];
                let merged = merge(&output, &backlog_of, PHASES, horizon(&hop, next));
                delays = carry(&chain, &output, &delays, &|span| merged.phase_of_span[span], merged.stream.phases());
                (stream, backlogs) = (merged.stream, merged.backlogs);
            }
        }
    }
    journey
}

fn passage(chain: &SlotChain, mut mass: Matrix, needs_gaps: bool) -> Passage {
    let (hop, mut arriving) = (chain.model, mass.mat_vec(&chain.tagged_chances));
    let lost = sum(&arriving.split_off(hop.buffer * hop.service_slots + 1));
    let accepted = normalize(&mut arriving);
    let delay = |(level, share): (usize, &f64)| share * (level.max(1) + hop.service_slots) as f64;
    let mut passage = Passage::new(lost, accepted, arriving.iter().enumerate().map(delay).sum());
    if needs_gaps && passage.mean_delay.is_some() {
        scale(mass.entries_mut(), 1.0 / accepted);
        passage.gaps = Some(departures::moments(chain, &mass, 1));
    }
    passage
}

/// The distributions of the delay after this hop, for each of `count` phases in which its tagged spans begin.
fn carry(
    chain: &SlotChain,
    output: &Output,
    before: &[Vec<f64>],
    phase_of: &dyn Fn(usize) -> usize,
    count: usize,
) -> Vec<Vec<f64>> {
    let longest = before.iter().map(Vec::len).max().unwrap_or(0) + chain.levels();
    let mut after = vec![vec![0.0; longest]; count];
    for span in output.tagged_spans().filter(|&span| output.rates[span] > 0.0) {
        // A packet that leaves the work U behind it goes on U slots after the slot of its arrival.
        let (level, phase) = output.level_and_phase(span);
        add_scaled(&mut after[phase_of(span)][level + 1..], output.rates[span], &before[phase]);
    }
    for distribution in &mut after {
        normalize(distribution);
        flush(distribution);
        trim(distribution, 0.0);
    }
    after
}
