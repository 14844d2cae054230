//! The asymptotic decay rate θ of the queue's tail, from the sources' effective bandwidths.
//!
//! With an unlimited buffer, P(n > x) falls as exp(-θ x), where θ is the positive root of
//!
//! ```text
//! Σ Λ_i(θ) = θ S, over the sources i.
//! ```
//!
//! Λ(θ) is the logarithm of the spectral radius of diag(E[exp(θ cells)]) P, where P is the transition matrix of the
//! source's phases. Λ(θ) / θ is its effective bandwidth (Kesidis, Walrand and Chang, "Effective bandwidths for
//! multiclass Markov fluids and other ATM sources", IEEE/ACM Transactions on Networking 1, 1993).
//!
//! The exact method uses θ only as a guess, to scale its iteration.

use super::Multiplexer;
use super::phase_chain::{PhaseChain, Shape};
use crate::markov::Matrix;
use crate::markov::vector::normalize;

/// A guess is not worth the dense matrix of a source with more phases.
const MOST_PHASES: f64 = 16.0;
const SQUARINGS: i32 = 40;
/// A tail that falls by less than exp(-LEAST_DEPTH) over the whole buffer needs no scaling.
const LEAST_DEPTH: f64 = 5.0;
/// The upper end of the search for θ.
const STEEPEST_DECAY: f64 = 20.0;
const BISECTIONS: usize = 20;

/// Λ(θ), by Gelfand's formula: the spectral radius is the limit of the kth root of the norm of the kth power.
fn log_spectral_radius(chain: &PhaseChain, theta: f64) -> f64 {
    let mut power = Matrix::zeros(chain.phases(), chain.phases());
    for (from, arrivals) in chain.cells.iter().enumerate() {
        let terms = arrivals.outcomes().map(|(cells, probability)| probability * (theta * cells as f64).exp());
        let moment_generating: f64 = terms.sum();
        for (to, probability) in chain.transition.row(from) {
            power[(from, to)] = moment_generating * probability;
        }
    }
    let mut log_radius = 0.0;
    for squarings in 0..SQUARINGS {
        let norm = normalize(power.entries_mut());
        log_radius += norm.ln() / 2_f64.powi(squarings);
        power = power.times(&power);
    }
    log_radius
}

/// θ, or `None` if it is costly to find or lies outside the range in which it helps.
pub fn decay_rate(model: &Multiplexer) -> Option<f64> {
    let sources = model.distinct_sources();
    if sources.iter().any(|(source, _)| Shape::of(source).phases() > MOST_PHASES) {
        return None;
    }
    let chains: Vec<_> = sources.into_iter().map(|(source, count)| (PhaseChain::of_source(source), count)).collect();
    let is_above_root = |theta: f64| {
        let total: f64 = chains.iter().map(|(chain, count)| *count as f64 * log_spectral_radius(chain, theta)).sum();
        total > theta * model.servers as f64
    };
    let mut low = LEAST_DEPTH / model.longest_queue().max(1) as f64;
    let mut high = STEEPEST_DECAY;
    if is_above_root(low) || !is_above_root(high) {
        return None;
    }
    for _ in 0..BISECTIONS {
        let middle = (low * high).sqrt();
        if is_above_root(middle) { high = middle } else { low = middle }
    }
    Some(low)
}
