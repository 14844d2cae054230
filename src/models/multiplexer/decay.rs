//! The rate θ at which an unlimited queue's tail would fall: where the sources' effective bandwidths add up to the servers.

use super::Multiplexer;
use super::lumping::{PhaseChain, shape};
use crate::markov::Matrix;
use crate::markov::vector::normalize;

/// It is only a guess, and not worth a large source's dense matrix.
const MOST_PHASES: f64 = 16.0;

/// The growth per slot of log E[exp(θ cells)], from the size of a high power.
fn growth(chain: &PhaseChain, theta: f64) -> f64 {
    let mut power = Matrix::zeros(chain.cells.len(), chain.cells.len());
    for (from, cells) in chain.cells.iter().enumerate() {
        let weight: f64 = cells.outcomes().map(|(cells, chance)| chance * (theta * cells as f64).exp()).sum();
        chain.moves.row(from).for_each(|(to, chance)| power[(from, to)] = weight * chance);
    }
    let mut growth = 0.0;
    for squarings in 0..40 {
        growth += normalize(power.entries_mut()).ln() / 2_f64.powi(squarings);
        power = power.times(&power);
    }
    growth
}

/// 0 where it is not known, or where the tail is too shallow for it to matter.
pub fn tail_decay(model: &Multiplexer) -> f64 {
    let groups = model.merged();
    if groups.iter().map(|group| shape(group.0)).any(|(silent, sending, _)| silent + sending > MOST_PHASES) {
        return 0.0;
    }
    let chains: Vec<_> = groups.into_iter().map(|(source, count)| (PhaseChain::of_source(source), count)).collect();
    let is_beyond = |theta: f64| {
        chains.iter().map(|(chain, count)| *count as f64 * growth(chain, theta)).sum::<f64>()
            > theta * model.servers as f64
    };
    let (mut low, mut high) = (5.0 / model.top().max(1) as f64, 20.0);
    if is_beyond(low) || !is_beyond(high) {
        return 0.0;
    }
    for _ in 0..20 {
        let middle = (low * high).sqrt();
        *if is_beyond(middle) { &mut high } else { &mut low } = middle;
    }
    low
}
