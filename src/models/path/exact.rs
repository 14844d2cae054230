//! The exact solution of a tandem path, from the stationary distribution of one joint Markov chain.
//!
//! Hop 1 is the tagged model. Each later hop k is solved with the joint chain of hops 1 to k (`joint_chain.rs`), by
//! power iteration and GMRES. In that chain a tagged packet meets every hop in the state that the hop has at the start
//! of the step. So each state fixes whether the packet is lost and what its delay is, and the loss and the distribution
//! of the end-to-end delay are sums over the stationary distribution.
//!
//! The method is this project's own. Each hop is the queue of Balay, Nilsson and Lee, TR-93/17 (1993).

use super::cost::expected_steps;
use super::decomposition;
use super::joint_chain::{JointChain, Paths, Payload, TICK_MOMENTS};
use super::solution::{HopSolution, PathSolution};
use crate::markov::relaxation::Relaxation;
use crate::markov::vector::{mean, normalize, scale, sum};
use crate::models::tagged::Tagged;
use crate::progress;
use crate::queue::Detail;
use crate::traffic::InterarrivalMoments;

/// Interdeparture moments are left out if their iteration ends with a larger relative error.
const MOMENT_TOLERANCE: f64 = 1e-6;

pub fn solve(hops: &[&Tagged], detail: Detail) -> PathSolution {
    let mut solution = progress::stage(0.0, 0.0, || decomposition::solve_single_hop(hops[0], detail));
    for count in 2..=hops.len() {
        if solution.delay.is_empty() {
            break;
        }
        // The work multiplies with each hop, so the last one gets the whole progress bar.
        let progress_end = if count == hops.len() { 1.0 } else { 0.0 };
        progress::stage(0.0, progress_end, || add_last_hop(&mut solution, &hops[..count], detail));
    }
    solution
}

/// One state of the joint chain, with the outcome for a tagged packet that arrives in it.
#[derive(Clone, Copy)]
struct JointState {
    /// The state's probability when all hops are empty and all streams are stationary.
    initial_probability: f64,
    /// The index of the combination of all streams' phases.
    phase_index: u32,
    /// The probability that a tagged packet arrives and gets as far as the last hop.
    reach_probability: f64,
    /// Every hop has room for the packet.
    is_delivered: bool,
    last_hop_delay: u32,
    total_delay: u32,
}

impl JointState {
    /// This state with one more hop behind it, which is in the given background phase and level.
    fn extended(&self, hop: &Tagged, phase: usize, level: usize) -> Self {
        let background = &hop.background;
        let delay = hop.delay_at(level) as u32;
        Self {
            initial_probability: if level == 0 { self.initial_probability * background.stationary[phase] } else { 0.0 },
            phase_index: self.phase_index * background.phases() as u32 + phase as u32,
            reach_probability: if self.is_delivered { self.reach_probability } else { 0.0 },
            is_delivered: self.is_delivered && level <= hop.last_accepting_level(),
            last_hop_delay: delay,
            total_delay: self.total_delay + delay,
        }
    }
}

/// All states, in the order in which the joint chain lays them out.
fn joint_states(hops: &[&Tagged]) -> Vec<JointState> {
    let source = &hops[0].tagged;
    let at_source = |phase: usize| JointState {
        initial_probability: source.stationary[phase],
        phase_index: phase as u32,
        reach_probability: source.arrival[phase],
        is_delivered: true,
        last_hop_delay: 0,
        total_delay: 0,
    };
    let mut states: Vec<JointState> = (0..source.phases()).map(at_source).collect();
    for hop in hops {
        for upstream in std::mem::take(&mut states) {
            for phase in 0..hop.background.phases() {
                states.extend((0..hop.levels() as usize).map(|level| upstream.extended(hop, phase, level)));
            }
        }
    }
    states
}

/// Extends `solution`, which covers all but the last of `hops`, by that hop.
fn add_last_hop(solution: &mut PathSolution, hops: &[&Tagged], detail: Detail) {
    let states = joint_states(hops);
    let mut chain = JointChain::new(hops, Payload::Mass);
    let initial: Vec<f64> = states.iter().map(|state| state.initial_probability).collect();
    let phase_indices: Vec<u32> = states.iter().map(|state| state.phase_index).collect();
    let progress_share = if detail == Detail::Full { 0.4 } else { 1.0 };
    let stationary = progress::stage(0.0, progress_share, || {
        let step = &mut |mass: &mut [f64]| chain.step(mass, Paths::All);
        Relaxation { step, expected_steps: expected_steps(hops) }.stationary(initial, &phase_indices)
    });
    solution.error = solution.error.max(stationary.error);

    let delay_count = states.iter().map(|state| state.total_delay as usize + 1).max().unwrap_or(0);
    let mut total_delay = vec![0.0; delay_count];
    let mut last_hop_delay = vec![0.0; delay_count];
    let mut lost_rate = 0.0;
    for (state, probability) in states.iter().zip(&stationary.values) {
        let rate = probability * state.reach_probability;
        if state.is_delivered {
            total_delay[state.total_delay as usize] += rate;
            last_hop_delay[state.last_hop_delay as usize] += rate;
        } else {
            lost_rate += rate;
        }
    }
    normalize(&mut last_hop_delay);
    let delivered_rate = normalize(&mut total_delay);
    let mut hop = HopSolution::new(lost_rate, delivered_rate, mean(&last_hop_delay));
    solution.delay = if hop.passes_packets() { total_delay } else { Vec::new() };
    if detail == Detail::Full && hop.passes_packets() {
        let mut visits = stationary.values;
        scale(&mut visits, 1.0 / delivered_rate);
        hop.interdeparture = progress::stage(progress_share, 1.0, || interdeparture_moments(hops, &states, &visits));
    }
    solution.hops.push(hop);
}

/// The moments of the last hop's interdeparture times, or `None` if the iteration does not converge.
///
/// They are rewards of the chain that is absorbed at a delivery, as in `tagged/interdeparture_moments.rs`, with the
/// ticks of the last hop's departure clock as the reward. `visits` holds the expected visits per delivered packet.
fn interdeparture_moments(hops: &[&Tagged], states: &[JointState], visits: &[f64]) -> Option<InterarrivalMoments> {
    let delivering: Vec<f64> = states.iter().map(|state| f64::from(state.is_delivered)).collect();
    let losing: Vec<f64> = states.iter().map(|state| f64::from(!state.is_delivered)).collect();
    let delivery = Paths::OnlyArrivalsIn(&delivering);
    let no_delivery = Paths::NoArrivalOrArrivalsIn(&losing);

    let mut counter = JointChain::new(hops, Payload::TickMoments);
    let mut chain = JointChain::new(hops, Payload::Mass);
    let visits_until_delivery = |chain: &mut JointChain, start: Vec<f64>| {
        let step = &mut |mass: &mut [f64]| chain.step(mass, no_delivery);
        let found = Relaxation { step, expected_steps: expected_steps(hops) }.visits(start);
        (found.error < MOMENT_TOLERANCE).then_some(found.values)
    };

    let any_step = count_ticks(&mut counter, visits, Paths::All);
    // These visits are weighted by the ticks that have elapsed since the last delivery.
    let mut elapsed = progress::stage(0.0, 0.5, || visits_until_delivery(&mut chain, any_step.ticks))?;
    let cross_terms = sum(&count_ticks(&mut counter, &elapsed, no_delivery).ticks);
    let square = sum(&any_step.squared_ticks) + 2.0 * cross_terms;

    // For E[T(0) T(1)], the weight T(0) is carried through the step that delivers and the steps up to the next
    // delivery.
    let first_step = sum(&count_ticks(&mut counter, &elapsed, delivery).ticks);
    chain.step(&mut elapsed, delivery);
    let after_delivery = progress::stage(0.5, 1.0, || visits_until_delivery(&mut chain, elapsed))?;
    let later_steps = sum(&count_ticks(&mut counter, &after_delivery, no_delivery).ticks);
    Some(InterarrivalMoments::new(sum(visits), square, [first_step + later_steps]))
}

/// The mass in each state after a step, weighted by that step's ticks and by their square.
struct TickWeights {
    ticks: Vec<f64>,
    squared_ticks: Vec<f64>,
}

/// Plays one step from `mass` with `counter`, which must carry [`Payload::TickMoments`].
fn count_ticks(counter: &mut JointChain, mass: &[f64], paths: Paths) -> TickWeights {
    let mut moments: Vec<f64> = mass.iter().flat_map(|&mass| [mass, 0.0, 0.0]).collect();
    let widened = |mask: &[f64]| -> Vec<f64> { mask.iter().flat_map(|&entry| [entry; TICK_MOMENTS]).collect() };
    match paths {
        Paths::All => counter.step(&mut moments, Paths::All),
        Paths::OnlyArrivalsIn(mask) => counter.step(&mut moments, Paths::OnlyArrivalsIn(&widened(mask))),
        Paths::NoArrivalOrArrivalsIn(mask) => counter.step(&mut moments, Paths::NoArrivalOrArrivalsIn(&widened(mask))),
    }
    let (by_state, _) = moments.as_chunks();
    let (ticks, squared_ticks) = by_state.iter().map(|&[_, ticks, squared_ticks]| (ticks, squared_ticks)).unzip();
    TickWeights { ticks, squared_ticks }
}
