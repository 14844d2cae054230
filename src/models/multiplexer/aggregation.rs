//! Stepwise aggregation: many sources as one Markov renewal process, whose state is the number of cells per slot.
//!
//! Sources are superposed one at a time, and after each the states with equal numbers of cells are lumped. With π the
//! visit probabilities, the kernel between two such classes I and J is
//!
//! ```text
//! q(I, J, k) = Σ π(u) q(u, v, k) / Σ π(u), over u in I and v in J.
//! ```
//!
//! The number of states then grows linearly with the sources, and not exponentially. The result depends on their order.
//!
//! Source: Elsayed and Perros, TR-94/15 (1994), section 3.2, equation 3 and figure 3.

use super::Multiplexer;
use super::markov_renewal::{MarkovRenewal, Transition};
use super::superposition::superpose;
use crate::markov::vector::add_scaled;
use crate::progress;

/// A class that is never visited, or too rarely for `f64`, still needs a kernel. This floor weighs its states equally.
const LEAST_VISIT_PROBABILITY: f64 = 1e-280;

/// The aggregate of all the model's sources, or `None` if it has none.
pub fn aggregate(model: &Multiplexer) -> Option<MarkovRenewal> {
    let crossing_slots = model.longest_queue();
    let mut sources = model.sources().map(|source| MarkovRenewal::of_source(source, crossing_slots));
    let mut aggregate = sources.next()?;
    for (index, source) in sources.enumerate() {
        progress::report(0.5 * (index + 1) as f64 / model.source_count() as f64);
        aggregate = lump_by_cells(&superpose(&[aggregate, source], crossing_slots).process);
    }
    Some(aggregate)
}

/// Equation 3, with a class for each number of cells.
fn lump_by_cells(process: &MarkovRenewal) -> MarkovRenewal {
    let mut cells = process.cells.clone();
    cells.sort_unstable();
    cells.dedup();
    let class_of = |state: usize| cells.partition_point(|&fewer| fewer < process.cells[state]);

    let mut visits = process.visit_probabilities();
    let mut class_visits = vec![0.0; cells.len()];
    for (state, probability) in visits.iter_mut().enumerate() {
        *probability = probability.max(LEAST_VISIT_PROBABILITY);
        class_visits[class_of(state)] += *probability;
    }

    let empty_row: Vec<Transition> = (0..cells.len()).map(|to| Transition { to, by_sojourn: Vec::new() }).collect();
    let mut kernel = vec![empty_row; cells.len()];
    for (state, transitions) in process.kernel.iter().enumerate() {
        let class = class_of(state);
        let weight = visits[state] / class_visits[class];
        for transition in transitions {
            let lumped = &mut kernel[class][class_of(transition.to)].by_sojourn;
            lumped.resize(lumped.len().max(transition.by_sojourn.len()), 0.0);
            add_scaled(lumped, weight, &transition.by_sojourn);
        }
    }
    for transitions in &mut kernel {
        transitions.retain(Transition::is_significant);
    }
    MarkovRenewal { cells, kernel }
}
