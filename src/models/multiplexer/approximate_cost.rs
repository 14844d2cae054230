//! Estimates of the memory and time that superposition and aggregation need, made without building either process.
//!
//! Memory is counted in numbers and time in multiply-adds. The coefficients are rough, and `scripts/bench` prints the
//! estimates beside measured times.

use super::exact_cost::DENSE_ELIMINATION_DIVISOR;
use super::markov_renewal::split_states;
use super::{Group, Method, Multiplexer};
use crate::queue::Cost;
use crate::traffic::Source;

/// The copies of a source's kernel that are held while it is superposed.
const KERNEL_COPIES: f64 = 4.0;
/// The overhead of one distribution, in numbers.
const DISTRIBUTION_OVERHEAD: f64 = 8.0;
const WORK_PER_KERNEL_ENTRY: f64 = 4.0;
/// Two processes can move in three ways: the first alone, the second alone, or both.
const WAYS_TO_MOVE: f64 = 3.0;

/// The sizes of the sources' own kernels. An *outcome* of a state is one of its transitions, or remaining in it.
struct SourceSizes {
    /// The products over all sources of their states, and of their outcomes per state.
    state_combinations: f64,
    outcome_combinations: f64,
    /// The most outcomes of all the states of one source.
    most_outcomes: f64,
    /// Each source has a longest period that is followed. These are the largest and the smallest of those.
    longest_period: f64,
    least_longest_period: f64,
    /// The numbers in the kernels of one source from each group.
    kernel_numbers: f64,
}

/// The most states that can follow one state of `source`.
fn most_successors(source: &Source) -> usize {
    let successors = |state| source.transition.row(state).iter().filter(|&&probability| probability > 0.0).count();
    (0..source.states.len()).map(successors).max().unwrap_or(1)
}

impl SourceSizes {
    fn of(model: &Multiplexer) -> Self {
        let mut sizes = Self {
            state_combinations: 1.0,
            outcome_combinations: 1.0,
            most_outcomes: 0.0,
            longest_period: 0.0,
            least_longest_period: f64::INFINITY,
            kernel_numbers: 0.0,
        };
        for Group { source, count } in &model.groups {
            let states = split_states(source).len() as f64;
            let parts_per_state = (states / source.states.len() as f64).ceil();
            let outcomes = most_successors(source) as f64 * parts_per_state + 1.0;
            let periods = source.states.iter().map(|state| state.period.longest(model.longest_queue()));
            let longest = periods.fold(1.0, f64::max);
            sizes.state_combinations *= states.powi(*count as i32);
            sizes.outcome_combinations *= outcomes.powi(*count as i32);
            sizes.most_outcomes = sizes.most_outcomes.max(states * outcomes);
            sizes.longest_period = sizes.longest_period.max(longest);
            sizes.least_longest_period = sizes.least_longest_period.min(longest);
            sizes.kernel_numbers += KERNEL_COPIES * states * outcomes * longest;
        }
        sizes
    }
}

/// The size of the process that stands for all sources, and the work to build it.
struct ProcessSize {
    states: f64,
    numbers: f64,
    work: f64,
}

/// The numbers that are kept of a superposed sojourn distribution. The more sources there are, the sooner one of them
/// moves, but no distribution is cut off before the queue can have crossed the buffer.
fn kept_numbers(model: &Multiplexer, longest_period: f64, sources: f64) -> f64 {
    (longest_period / sources + model.longest_queue() as f64).min(longest_period) + DISTRIBUTION_OVERHEAD
}

fn superposition_size(model: &Multiplexer, sizes: &SourceSizes) -> ProcessSize {
    let sources = model.source_count() as f64;
    // At least one source has just moved.
    let states = sizes.state_combinations * (sources.exp2() - 1.0);
    let transitions = states * sizes.outcome_combinations;
    ProcessSize {
        states,
        numbers: transitions * kept_numbers(model, sizes.least_longest_period, sources)
            + sources * sizes.kernel_numbers,
        work: WORK_PER_KERNEL_ENTRY * transitions * sizes.least_longest_period,
    }
}

fn aggregation_size(model: &Multiplexer, sizes: &SourceSizes) -> ProcessSize {
    let sources = model.source_count() as f64;
    let states = (model.peak() as f64 + 1.0).min(sizes.state_combinations);
    // The last step is the largest. It superposes the aggregate with one more source, and finds the visit
    // probabilities.
    let kept = kept_numbers(model, sizes.longest_period, sources.max(2.0));
    let numbers = WAYS_TO_MOVE * sizes.most_outcomes * states * states * kept + sizes.kernel_numbers;
    let superposed_states = WAYS_TO_MOVE / 2.0 * sizes.most_outcomes * states;
    let visits_work = superposed_states.powi(3) / (2.0 * DENSE_ELIMINATION_DIVISOR);
    ProcessSize { states, numbers, work: sources * (2.0 * numbers + visits_work) }
}

pub fn cost(model: &Multiplexer, method: Method) -> Cost {
    let sizes = SourceSizes::of(model);
    let process = if method == Method::Superposition {
        superposition_size(model, &sizes)
    } else {
        aggregation_size(model, &sizes)
    };
    let sources_field = if model.groups[0].count > 1 { "/sources/0/count" } else { "/sources" };
    let levels = (model.longest_queue() + 1) as f64;
    let embedded_states = levels * process.states;
    // A sojourn can cross the whole buffer, so the embedded chain is dense.
    let queue = Cost::of(if levels > process.states { "/capacity" } else { sources_field })
        .holds("the embedded chain and its factors", 2.0 * embedded_states.powi(2))
        .does("eliminating the embedded chain", embedded_states.powi(3) / DENSE_ELIMINATION_DIVISOR);
    Cost::of(sources_field)
        .holds("the distributions of the sojourns", process.numbers)
        .does("superposing the sources", process.work)
        .and(queue)
}
