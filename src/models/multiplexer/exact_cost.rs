//! Estimates of the memory and time that the exact method's two solvers need, made without building the chain.
//!
//! Memory is counted in numbers and time in multiply-adds. The coefficients are rough, and `scripts/bench` prints the
//! estimates beside measured times.

use super::Multiplexer;
use super::lumping::multiset_count;
use super::phase_chain::Shape;
use crate::markov::Walk;
use crate::queue::Cost;
use crate::traffic::{Period, Source};

/// Counting stops at this many phases, which is far beyond the limits.
const HOPELESS_PHASES: f64 = 1e12;
/// With more servers than this, every phase is taken to be a low one.
const MOST_COUNTED_SERVERS: usize = 1000;

/// Building and storing the lumped chain.
const BUILD_WORK_PER_TRANSITION: f64 = 12.0;
const BUILD_WORK_PER_PHASE: f64 = 200.0;
const NUMBERS_PER_TRANSITION: f64 = 4.0;
const NUMBERS_PER_PHASE: f64 = 12.0;

/// From this many low phases, blocks are multiplied by tiles, which leaves this share of the work.
const TILED_FROM_PHASES: f64 = 16.0;
const TILED_SHARE: f64 = 0.25;
/// Dense elimination of n states takes n³ / 3 multiply-adds, which tiles do four at a time.
pub const DENSE_ELIMINATION_DIVISOR: f64 = 12.0;
/// What elimination stores: copies of the full buffer's block, and levels besides those within one jump.
const FULL_BUFFER_BLOCKS: f64 = 3.0;
const SPARE_LEVELS: f64 = 5.0;
/// The overheads of elimination: for each transition at a level, for each row of a block product, and for each level.
const TRANSITION_OVERHEAD: f64 = 6.0;
const ROW_OVERHEAD: f64 = 8.0;
const LEVEL_OVERHEAD: f64 = 500.0;

/// The sweeps that any iteration takes, besides those that carry a change across the buffer.
const BASE_SWEEPS: f64 = 30.0;
/// With listed periods, the sweeps to cross L levels grow as L² over this, until they reach L.
const LISTED_CROSSING_DIVISOR: f64 = 200.0;
/// Transitions of negligible flow are left out, which keeps at most about this many for each phase.
const KEPT_TRANSITIONS_PER_PHASE: f64 = 300.0;
/// The work of a sweep at one level: for each transition, and for each phase and number of cells.
const SWEEP_WORK_PER_TRANSITION: f64 = 0.25;
const SWEEP_WORK_PER_OUTCOME: f64 = 10.0;
/// The vectors that the iteration holds besides the basis of GMRES.
const WORKING_VECTORS: f64 = 8.0;

pub struct SolverCosts {
    pub elimination: Cost,
    pub iteration: Cost,
}

impl SolverCosts {
    pub fn of(model: &Multiplexer) -> Self {
        let size = ChainSize::of(model);
        let numbers = NUMBERS_PER_TRANSITION * size.transitions + size.phases * (NUMBERS_PER_PHASE + size.outcomes);
        let chain = Cost::of(largest_field(model, &size))
            .holds("the chain of the sources' phases", numbers)
            .does("building the chain of the sources' phases", size.building_work);
        Self {
            elimination: with_elimination(chain.clone(), model, &size),
            iteration: with_iteration(chain, model, &size),
        }
    }
}

/// The size of the lumped chain of all sources.
struct ChainSize {
    phases: f64,
    transitions: f64,
    /// The *low* phases, in which at most S sources are sure to send. Only in these can the queue fail to rise.
    low_phases: f64,
    /// How many different numbers of cells one phase can send.
    outcomes: f64,
    building_work: f64,
    /// The index of the group with the most phases.
    largest_group: usize,
}

fn sends_at_random(source: &Source) -> bool {
    source.states.iter().any(|state| state.probability < 1.0)
}

fn has_listed_period(source: &Source) -> bool {
    source.states.iter().any(|state| matches!(state.period, Period::Listed(_)))
}

/// The first `most + 1` entries of the convolution of two lists.
fn convolve(left: &[f64], right: &[f64], most: usize) -> Vec<f64> {
    let entry = |total: usize| (0..=total).filter_map(|part| Some(left.get(part)? * right.get(total - part)?)).sum();
    (0..(left.len() + right.len() - 1).min(most + 1)).map(entry).collect()
}

impl ChainSize {
    fn of(model: &Multiplexer) -> Self {
        let is_random = model.groups.iter().any(|group| sends_at_random(&group.source));
        let mut size = Self {
            phases: 1.0,
            transitions: 1.0,
            low_phases: 0.0,
            outcomes: if is_random { model.peak() as f64 } else { 1.0 },
            building_work: 0.0,
            largest_group: 0,
        };
        let most_senders = model.servers.min(MOST_COUNTED_SERVERS);
        // Entry k counts the phases in which exactly k sources are sure to send.
        let mut by_senders = vec![1.0];
        let mut most_group_phases = 0.0;
        for (source, count) in model.distinct_sources() {
            let shape = Shape::of(source);
            let group_phases = multiset_count(shape.phases(), count);
            let group_transitions = multiset_count(shape.transitions, count).min(group_phases * group_phases);
            size.phases *= group_phases;
            size.transitions *= group_transitions;

            // Copies are added one at a time, and the chains along the way add up to about this many of the last.
            let chains = count as f64 / shape.phases().min(count as f64);
            let per_phase = BUILD_WORK_PER_PHASE + if sends_at_random(source) { count as f64 } else { 0.0 };
            size.building_work += chains * (group_transitions * BUILD_WORK_PER_TRANSITION + group_phases * per_phase);

            let phases_with = |senders: usize| {
                multiset_count(shape.sending_phases, senders) * multiset_count(shape.silent_phases, count - senders)
            };
            let group_by_senders: Vec<f64> = (0..=count.min(most_senders)).map(phases_with).collect();
            by_senders = convolve(&group_by_senders, &by_senders, most_senders);

            if group_phases > most_group_phases {
                most_group_phases = group_phases;
                size.largest_group = model.groups.iter().position(|group| group.source == *source).unwrap_or(0);
            }
            if size.phases > HOPELESS_PHASES {
                break;
            }
        }
        let is_counted = model.servers <= MOST_COUNTED_SERVERS;
        size.low_phases = if is_counted { by_senders.iter().sum::<f64>().min(size.phases) } else { size.phases };
        size
    }
}

fn level_count(model: &Multiplexer) -> f64 {
    (model.longest_queue() + 1) as f64
}

/// The field that does most to make the chain large.
fn largest_field(model: &Multiplexer, size: &ChainSize) -> String {
    if level_count(model) > size.phases {
        "/capacity".into()
    } else if model.groups[size.largest_group].count > 1 {
        format!("/sources/{}/count", size.largest_group)
    } else {
        "/sources".into()
    }
}

fn with_elimination(chain: Cost, model: &Multiplexer, size: &ChainSize) -> Cost {
    let &ChainSize { phases, transitions, low_phases: low, outcomes, .. } = size;
    let levels = level_count(model);
    let states = levels * phases;
    // The most levels that the queue rises in a slot.
    let jump = model.peak().saturating_sub(model.servers).min(model.longest_queue()) as f64;
    // The states in which the queue can land when it first falls below a level.
    let landings = model.servers.min(model.longest_queue()) as f64 * low + 1.0;
    let tiled = if low >= TILED_FROM_PHASES { TILED_SHARE } else { 1.0 };
    let full_buffer_work = phases.powi(3) / DENSE_ELIMINATION_DIVISOR + tiled * phases * phases * landings;
    let folding_work = states * landings * (tiled * (jump + 1.0) * (low + ROW_OVERHEAD) + outcomes);
    chain
        .holds("the dense block of the full buffer", FULL_BUFFER_BLOCKS * phases * phases)
        .holds("the first passages down to each level", states * ((jump + 1.0) * low + 2.0))
        .holds("the factors of each level", levels * low * low)
        .holds("the levels within reach", (jump + SPARE_LEVELS) * phases * landings)
        .does("eliminating the full buffer", full_buffer_work)
        .does("moving the phases at each level", levels * transitions * (low + landings + TRANSITION_OVERHEAD))
        .does("folding in the levels above", folding_work)
        .does("eliminating each level", levels * (low * low * (low / 3.0 + landings) + LEVEL_OVERHEAD))
}

fn with_iteration(chain: Cost, model: &Multiplexer, size: &ChainSize) -> Cost {
    let levels = level_count(model);
    let states = levels * size.phases;
    // A sweep carries a change over many levels while a phase lasts, but a phase of a listed period lasts one slot.
    let crossing_sweeps = if model.groups.iter().any(|group| has_listed_period(&group.source)) {
        levels.min(levels * levels / LISTED_CROSSING_DIVISOR)
    } else {
        2.0 * levels.sqrt()
    };
    // With a single phase there is nothing to iterate on.
    let sweeps = if size.phases > 1.0 { BASE_SWEEPS + crossing_sweeps } else { f64::INFINITY };
    let cycle_length = Walk::cycle_length(states);
    let kept_transitions = size.transitions.min(KEPT_TRANSITIONS_PER_PHASE * size.phases);
    let sweep_work =
        SWEEP_WORK_PER_TRANSITION * kept_transitions * levels + states * SWEEP_WORK_PER_OUTCOME * size.outcomes;
    chain
        .holds("the vectors of a GMRES cycle", states * (cycle_length + WORKING_VECTORS))
        .does("the sweeps over all states", sweeps * sweep_work)
        .does("keeping the GMRES vectors orthogonal", sweeps * states * cycle_length.min(sweeps) / 4.0)
}
