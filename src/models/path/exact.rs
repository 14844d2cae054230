//! The exact method: the first hop by its own chain, and each later one from the joint chain of the hops up to it.

use super::joint::{End, Joint};
use super::{Journey, Passage, hop_by_hop};
use crate::markov::relaxation::{BASIS, Relaxation};
use crate::markov::vector::{mean, normalize, scale, sum};
use crate::models::tagged::Tagged;
use crate::progress;
use crate::queue::{Cost, Detail};
use crate::traffic::InterarrivalMoments;

/// Steps for one fixed point. Mass must cross each buffer several times before its far end is right.
fn expected_steps(hops: &[&Tagged]) -> f64 {
    400.0 + 6.0 * hops.iter().map(|hop| hop.levels()).sum::<f64>()
}

/// The steady state takes one fixed point, and the gaps between departures two more.
fn work(hops: &[&Tagged], detail: Detail) -> f64 {
    Joint::step_work(hops) * expected_steps(hops) * if detail == Detail::Full { 3.0 } else { 1.0 }
}

pub fn cost(hops: &[&Tagged], detail: Detail) -> Cost {
    let first = hop_by_hop::cost(&hops[..1], 0, detail).blaming("/hops");
    if hops.len() == 1 {
        return first;
    }
    first
        .holds("the joint states of all hops", Joint::states(hops) * (BASIS + 20) as f64)
        .does(
            "iterating on the joint states of all hops",
            (2..=hops.len()).map(|count| work(&hops[..count], detail)).sum(),
        )
        .or_else("choose the method reduced")
}

pub fn solve(hops: &[&Tagged], detail: Detail) -> Journey {
    let mut journey = progress::stage(0.0, 0.0, || hop_by_hop::follow(&hops[..1], hop_by_hop::Between::Refit, detail));
    for count in 2..=hops.len() {
        if journey.delay.is_empty() {
            break;
        }
        let end = if count == hops.len() { 1.0 } else { 0.0 };
        progress::stage(0.0, end, || add_hop(&mut journey, &hops[..count], detail));
    }
    journey
}

/// What a tagged packet meets in one joint state.
#[derive(Clone, Copy)]
struct Fate {
    /// Of the state when all hops are empty.
    start: f64,
    /// Numbers the combination of all streams' phases.
    phases: u32,
    /// The chance that a tagged packet arrives and gets as far as the last hop.
    reaches: f64,
    is_delivered: bool,
    last_delay: u32,
    delay: u32,
}

/// In the order of the joint chain's states.
fn fates(hops: &[&Tagged]) -> Vec<Fate> {
    let source = &hops[0].tagged;
    let at_source = |phase: usize| Fate {
        start: source.stationary[phase],
        phases: phase as u32,
        reaches: source.arrival[phase],
        is_delivered: true,
        last_delay: 0,
        delay: 0,
    };
    let mut fates: Vec<Fate> = (0..source.phases()).map(at_source).collect();
    for hop in hops {
        let (upstream, background) = (std::mem::take(&mut fates), &hop.background);
        for (fate, phase) in upstream.iter().flat_map(|fate| (0..background.phases()).map(move |phase| (fate, phase))) {
            fates.extend((0..hop.levels() as usize).map(|level| {
                let last_delay = (level.max(1) + hop.service_slots) as u32;
                Fate {
                    start: if level == 0 { fate.start * background.stationary[phase] } else { 0.0 },
                    phases: fate.phases * background.phases() as u32 + phase as u32,
                    reaches: if fate.is_delivered { fate.reaches } else { 0.0 },
                    is_delivered: fate.is_delivered && level <= hop.buffer * hop.service_slots,
                    last_delay,
                    delay: fate.delay + last_delay,
                }
            }));
        }
    }
    fates
}

fn add_hop(journey: &mut Journey, hops: &[&Tagged], detail: Detail) {
    let (fates, mut joint) = (fates(hops), Joint::new(hops, End::Nothing));
    let (start, groups): (Vec<f64>, Vec<u32>) = fates.iter().map(|fate| (fate.start, fate.phases)).unzip();
    let share = if detail == Detail::Full { 0.4 } else { 1.0 };
    let steady = progress::stage(0.0, share, || {
        let step = &mut |mass: &mut [f64]| joint.step(mass, None, true);
        Relaxation { step, expected_steps: expected_steps(hops) }.stationary(start, &groups)
    });
    let zeros = vec![0.0; fates.iter().map(|fate| fate.delay as usize + 1).max().unwrap_or(0)];
    let (mut lost, mut delay, mut last_delay) = (0.0, zeros.clone(), zeros);
    for (fate, mass) in fates.iter().zip(&steady.values) {
        if fate.is_delivered {
            delay[fate.delay as usize] += mass * fate.reaches;
            last_delay[fate.last_delay as usize] += mass * fate.reaches;
        } else {
            lost += mass * fate.reaches;
        }
    }
    normalize(&mut last_delay);
    let delivered = normalize(&mut delay);
    journey.error = journey.error.max(steady.error);
    let mut passage = Passage::new(lost, delivered, mean(&last_delay));
    journey.delay = if passage.mean_delay.is_some() { delay } else { Vec::new() };
    if detail == Detail::Full && passage.mean_delay.is_some() {
        let mut visits = steady.values;
        scale(&mut visits, 1.0 / delivered);
        passage.gaps = progress::stage(share, 1.0, || gaps(hops, &fates, &visits));
    }
    journey.passages.push(passage);
}

/// The gaps between departures from the last hop, as rewards of the chain that stops at a delivery.
/// `visits` is the stationary mass per delivered packet. `None` if the iteration does not settle.
fn gaps(hops: &[&Tagged], fates: &[Fate], visits: &[f64]) -> Option<InterarrivalMoments> {
    let (delivers, fails): (Vec<f64>, Vec<f64>) =
        fates.iter().map(|fate| (f64::from(fate.is_delivered), f64::from(!fate.is_delivered))).unzip();
    let mut counting = Joint::new(hops, End::TickCounter);
    // The mass after a step times that step's ticks, and times their square.
    let mut ticks = |mass: &[f64], passes: Option<&[f64]>, keeps_silent: bool| -> (Vec<f64>, Vec<f64>) {
        let mut counted: Vec<f64> = mass.iter().flat_map(|&mass| [mass, 0.0, 0.0]).collect();
        let passes: Option<Vec<f64>> = passes.map(|passes| passes.iter().flat_map(|&share| [share; 3]).collect());
        counting.step(&mut counted, passes.as_deref(), keeps_silent);
        counted.as_chunks().0.iter().map(|&[_, once, twice]| (once, twice)).unzip()
    };
    let mut joint = Joint::new(hops, End::Nothing);
    let until_delivery = |joint: &mut Joint, start: Vec<f64>| {
        let step = &mut |mass: &mut [f64]| joint.step(mass, Some(&fails), true);
        Some(Relaxation { step, expected_steps: expected_steps(hops) }.visits(start)).filter(|found| found.error < 1e-6)
    };
    let (once, twice) = ticks(visits, None, true);
    // Visits weighted by the clock time since the last delivery.
    let mut aged = progress::stage(0.0, 0.5, || until_delivery(&mut joint, once))?.values;
    let square = sum(&twice) + 2.0 * sum(&ticks(&aged, Some(&fails), true).0);
    let first_slot = sum(&ticks(&aged, Some(&delivers), false).0);
    joint.step(&mut aged, Some(&delivers), false);
    let later = progress::stage(0.5, 1.0, || until_delivery(&mut joint, aged))?.values;
    Some(InterarrivalMoments::new(sum(visits), square, [first_slot + sum(&ticks(&later, Some(&fails), true).0)]))
}
