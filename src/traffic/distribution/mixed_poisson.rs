//! The mixed Poisson distribution: the number N of events of a Poisson process during a random time S.
//!
//! ```text
//! P(N = k) = E[exp(-rate S) (rate S)^k / k!]
//! ```
//!
//! These are the `a(k)` of the embedded chains of M/G/1 and GI/M/1, and the weights that uniformization needs for a
//! general time. The expectation is taken by composite Gauss-Legendre quadrature, on panels narrow enough for both the
//! density and the Poisson probabilities. All terms are positive, so every probability keeps its relative accuracy.
//!
//! The choice of panels is this project's own. For the distribution, see Kleinrock, "Queueing Systems, Volume 1:
//! Theory", 1975, chapters 5 and 6.

use super::{Distribution, Shape};
use crate::markov::PoissonWindow;
use crate::markov::quadrature::RULE;
use crate::markov::vector::{SMALLEST, flush};

/// Tails are cut at `exp(-700)`, which is at the end of the range of `f64`.
const DEPTH: f64 = 700.0;
/// The Poisson probabilities at each node are followed at least this far below their mode.
const HIGHEST_FLOOR: f64 = 1e-17;

/// Panels are narrowed from the smaller of the mean and the mean time between events, divided by this.
const FIRST_PANEL_DIVISOR: f64 = 16.0;
/// They are narrowed up to this many times the longest time in which the last count asked for can matter.
const NARROWED_MARGIN: f64 = 1.5;
/// A narrowed panel is at most its starting time divided by this wide.
const RELATIVE_WIDTH_DIVISOR: f64 = 8.0;
/// Its width is also at most this many standard deviations of the count.
const PANEL_DEVIATIONS: f64 = 2.5;
/// A density that ends abruptly needs narrower panels, since a rare count then comes from a sliver of times at its end.
const PANEL_DEVIATIONS_WITH_EDGES: f64 = 0.7;

// The cost model, in which `spread` is the square root of the last count. `scripts/bench` compares estimated with
// measured times.
const NODES_FOR_UNIFORM: f64 = 100.0;
const NODES_FOR_TAIL: f64 = 3000.0;
const NODES_PER_SPREAD: f64 = 60.0;
const OPERATIONS_PER_NODE: f64 = 400.0;
const OPERATIONS_PER_NODE_AND_SPREAD: f64 = 100.0;

/// The distribution of N, up to a last count.
pub struct Events {
    /// Entry `k` is `P(N = k)`.
    pub pmf: Vec<f64>,
    /// Entry `k` is `P(N > k)`.
    pub more_than: Vec<f64>,
    /// The sum of `P(N > k)` over all `k` after the last count, which is `E[max(N - last - 1, 0)]`.
    pub excess: f64,
}

impl Distribution {
    /// A count that N exceeds with a probability too small for an `f64`.
    pub fn most_events(&self, rate: f64) -> f64 {
        let (_, longest) = self.range(DEPTH);
        let (_, most) = PoissonWindow::bounds(rate * longest, SMALLEST);
        most
    }

    /// For cost estimates: the operations of [`Distribution::events`].
    pub fn events_work(&self, last: f64) -> f64 {
        let (per_value, setup) = self.density_work();
        let spread = last.sqrt();
        let nodes = match &self.shape {
            Shape::Discrete(times) => times.len() as f64,
            Shape::Uniform { .. } => NODES_FOR_UNIFORM + NODES_PER_SPREAD * spread,
            _ => NODES_FOR_TAIL + NODES_PER_SPREAD * spread,
        };
        setup + nodes * (per_value + OPERATIONS_PER_NODE + OPERATIONS_PER_NODE_AND_SPREAD * spread)
    }

    /// A quadrature rule for expectations over S, as (time, weight) pairs whose weights sum to 1. It is fine enough for
    /// the probability of each count up to `last`.
    pub fn nodes(&self, rate: f64, last: f64) -> Vec<(f64, f64)> {
        let spread = self.spread(DEPTH);
        let (_, most_events) = PoissonWindow::bounds(last, SMALLEST);
        let narrowed_from = self.mean().min(1.0 / rate) / FIRST_PANEL_DIVISOR;
        let narrowed_until = NARROWED_MARGIN * most_events / rate;
        let has_edges = matches!(self.shape, Shape::Uniform { .. } | Shape::Pareto { .. });
        let deviations = if has_edges { PANEL_DEVIATIONS_WITH_EDGES } else { PANEL_DEVIATIONS };
        let panel_end = |from: f64| {
            if from < narrowed_from {
                narrowed_from
            } else if from < narrowed_until {
                from + (from / RELATIVE_WIDTH_DIVISOR).min(deviations * (from / rate).sqrt())
            } else {
                2.0 * from
            }
        };
        let mut nodes = spread.atoms.clone();
        for edges in spread.edges.windows(2) {
            let mut from = edges[0];
            while from < edges[1] {
                let to = panel_end(from);
                let rule = RULE.over(from, to.min(edges[1]));
                nodes.extend(rule.map(|(time, weight)| (time, weight * spread.density(time))));
                from = to;
            }
        }
        nodes.retain(|&(_, weight)| weight > SMALLEST);
        let total: f64 = nodes.iter().map(|&(_, weight)| weight).sum();
        nodes.iter().map(|&(time, weight)| (time, weight / total)).collect()
    }

    /// The distribution of the number of events at `rate` during this time, for the counts up to `last`.
    pub fn events(&self, rate: f64, last: usize) -> Events {
        let mut pmf = vec![0.0; last + 1];
        let mut beyond = 0.0;
        let mut excess = 0.0;
        for (time, weight) in self.nodes(rate, last as f64) {
            let mean = rate * time;
            let floor = (SMALLEST / weight).min(HIGHEST_FLOOR);
            let (fewest, _) = PoissonWindow::bounds(mean, floor);
            if fewest > last as f64 + 1.0 {
                // The whole window lies past the last count.
                beyond += weight;
                excess += weight * (mean - (last + 1) as f64);
                continue;
            }
            for (count, probability) in PoissonWindow::new(mean, floor).iter() {
                if count <= last {
                    pmf[count] += weight * probability;
                } else {
                    beyond += weight * probability;
                    excess += weight * probability * (count - last - 1) as f64;
                }
            }
        }
        flush(&mut pmf);
        let mut more_than = vec![beyond; last + 1];
        for count in (0..last).rev() {
            more_than[count] = more_than[count + 1] + pmf[count + 1];
        }
        Events { pmf, more_than, excess }
    }
}
