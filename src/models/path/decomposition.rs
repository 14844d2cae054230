//! Decomposition of a tandem path: each hop is solved exactly, fed with a small MMBP that approximates the departure
//! process of the hop before it.
//!
//! - `refit` is parametric decomposition, in the manner of Whitt, "The Queueing Network Analyzer", Bell System
//!   Technical Journal 62, 1983. It fits two phases to the rate, scv and lag-1 correlation of the interdeparture times.
//! - `reduced` is this project's own. It aggregates the states of the exact departure process into a few dozen phases
//!   (`state_aggregation.rs`).
//!
//! Each phase of the MMBP carries the distribution of the delay so far. Under `reduced` those differ from phase to
//! phase, which keeps part of the correlation between the hops' delays.

use super::departure_process::DepartureProcess;
use super::solution::{HopSolution, PathSolution};
use super::state_aggregation::aggregate;
use crate::markov::vector::{add_scaled, flush, normalize, scale, sum, trim};
use crate::markov::{LevelChain, LevelSolver, Matrix};
use crate::models::tagged::{Tagged, WorkloadChain, interdeparture_moments};
use crate::progress;
use crate::queue::Detail;
use crate::traffic::Mmbp;

/// The most phases of an aggregated departure process.
pub const REDUCED_PHASES: usize = 48;
/// The look-ahead is limited to about this many service times, which bounds its cost behind large buffers.
const LOOK_AHEAD_SERVICES: f64 = 128.0;

/// How a hop's departure process is approximated for the next hop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Approximation {
    Reduced,
    Refit,
}

impl Approximation {
    pub fn name(self) -> &'static str {
        match self {
            Self::Reduced => "reduced",
            Self::Refit => "refit",
        }
    }
}

/// How many ticks ahead the states of a departure process are compared: a power of two that is long enough for either
/// hop to fill and drain.
pub fn look_ahead_horizon(hop: &Tagged, next: &Tagged) -> usize {
    let fill_and_drain = 2.0 * hop.levels().max(next.levels());
    let limit = LOOK_AHEAD_SERVICES * hop.service_slots.max(next.service_slots) as f64;
    fill_and_drain.min(limit).log2().ceil().exp2() as usize
}

/// The tagged stream as it reaches a hop.
struct Input {
    stream: Mmbp,
    /// For each phase, the distribution of the delay so far of a packet that arrives in it.
    delays: Vec<Vec<f64>>,
    /// For each phase, the mean unfinished work at all earlier hops together. Only `reduced` keeps track of it.
    backlogs: Vec<f64>,
}

impl Input {
    /// A stream whose phase tells nothing of the earlier hops.
    fn with_delay(stream: Mmbp, delay: Vec<f64>) -> Self {
        Self { delays: vec![delay; stream.phases()], backlogs: vec![0.0; stream.phases()], stream }
    }
}

/// One hop alone hands nothing on, so its solution is exact under either approximation.
pub fn solve_single_hop(hop: &Tagged, detail: Detail) -> PathSolution {
    solve(&[hop], Approximation::Refit, detail)
}

pub fn solve(hops: &[&Tagged], approximation: Approximation, detail: Detail) -> PathSolution {
    let mut solution = PathSolution::default();
    let mut input = Input::with_delay(hops[0].tagged.clone(), vec![1.0]);
    for (index, &hop) in hops.iter().enumerate() {
        let hop = Tagged { tagged: input.stream.clone(), ..hop.clone() };
        let next = hops.get(index + 1);
        let begun = index as f64 / hops.len() as f64;
        let done = (index + 1) as f64 / hops.len() as f64;

        let chain = WorkloadChain::new(&hop);
        let stationary = progress::stage(begun, begun, || LevelSolver::new(&chain).stationary(&chain.initial_phases()));
        solution.is_locked_in_step |= stationary.classes > 1;
        solution.underflows |= stationary.top_underflows;
        let departures = DepartureProcess::new(&chain, &stationary.mass);

        let will_refit = approximation == Approximation::Refit && next.is_some();
        let hop_detail = if will_refit { Detail::Full } else { detail };
        let solved = progress::stage(begun, done, || solve_hop(&chain, stationary.mass, hop_detail));
        let passes_packets = solved.passes_packets();
        let refit_target = solved.interdeparture.clone().filter(|_| will_refit);
        solution.hops.push(solved);
        if !passes_packets {
            break;
        }

        let Some(next) = next else {
            solution.delay = delay_after_hop(&chain, &departures, &input);
            break;
        };
        input = if let Some(moments) = refit_target {
            let (fitted, is_exact) = Mmbp::nearest(&moments);
            solution.is_fit_limited |= !is_exact;
            Input::with_delay(fitted, delay_after_hop(&chain, &departures, &input))
        } else {
            reduced_output(&chain, &departures, &input, look_ahead_horizon(&hop, next))
        };
    }
    solution
}

/// The loss and mean delay at one hop, and with full detail its interdeparture moments.
fn solve_hop(chain: &WorkloadChain, stationary: Matrix, detail: Detail) -> HopSolution {
    let hop = chain.model;
    let mut work_seen = stationary.mat_vec(&chain.tagged_probabilities);
    let lost_rate = sum(&work_seen.split_off(hop.last_accepting_level() + 1));
    let accepted_rate = normalize(&mut work_seen);
    let delay_terms = work_seen.iter().enumerate().map(|(level, probability)| probability * hop.delay_at(level) as f64);
    let mut solution = HopSolution::new(lost_rate, accepted_rate, delay_terms.sum());
    if detail == Detail::Full && solution.passes_packets() {
        let mut visits = stationary;
        scale(visits.entries_mut(), 1.0 / accepted_rate);
        solution.interdeparture = Some(interdeparture_moments(chain, &visits, 1));
    }
    solution
}

/// The next hop's input under `reduced`.
fn reduced_output(chain: &WorkloadChain, departures: &DepartureProcess, input: &Input, horizon: usize) -> Input {
    let backlog_of = |span| departures.level(span) as f64 + input.backlogs[departures.input_phase(span)];
    let aggregated = aggregate(departures, &backlog_of, REDUCED_PHASES, horizon);
    let phase_of = |span: usize| aggregated.phase_of_span[span];
    let delays = delays_by_phase(chain, departures, input, &phase_of, aggregated.stream.phases());
    Input { stream: aggregated.stream, delays, backlogs: aggregated.backlogs }
}

/// The distribution of the delay up to and including this hop.
fn delay_after_hop(chain: &WorkloadChain, departures: &DepartureProcess, input: &Input) -> Vec<f64> {
    delays_by_phase(chain, departures, input, &|_| 0, 1).remove(0)
}

/// The distribution of the delay up to and including this hop, for each of the `phases` that `phase_of` maps spans to.
fn delays_by_phase(
    chain: &WorkloadChain,
    departures: &DepartureProcess,
    input: &Input,
    phase_of: &dyn Fn(usize) -> usize,
    phases: usize,
) -> Vec<Vec<f64>> {
    let length = input.delays.iter().map(Vec::len).max().unwrap_or(0) + chain.levels();
    let mut delays = vec![vec![0.0; length]; phases];
    for span in departures.tagged_spans() {
        let rate = departures.rates[span];
        if rate > 0.0 {
            // The span's level includes the packet's own service, and the slot of arrival counts as one more.
            let hop_delay = departures.level(span) + 1;
            add_scaled(&mut delays[phase_of(span)][hop_delay..], rate, &input.delays[departures.input_phase(span)]);
        }
    }
    for distribution in &mut delays {
        normalize(distribution);
        flush(distribution);
        trim(distribution, 0.0);
    }
    delays
}
