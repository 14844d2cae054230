//! How many events of a Poisson process fall within one time of a distribution. Every probability keeps its relative accuracy.

use super::{Distribution, Shape};
use crate::markov::PoissonWindow;
use crate::markov::quadrature::RULE;
use crate::markov::vector::{SMALLEST, flush};

/// Reaches as far into a distribution's tails as double precision does.
const DEPTH: f64 = 700.0;

pub struct Events {
    /// The probabilities of 0, 1, ... up to the last count asked for.
    pub chances: Vec<f64>,
    /// The probability of more than each of those.
    pub more_than: Vec<f64>,
    /// The sum of `more_than` over all later counts.
    pub excess: f64,
}

impl Distribution {
    /// A count of events that is all but never passed.
    pub fn most_events(&self, rate: f64) -> f64 {
        PoissonWindow::bounds(rate * self.range(DEPTH).1, SMALLEST).1
    }

    /// Operations for [`Distribution::events`].
    pub fn events_work(&self, last: f64) -> f64 {
        let (each, preparing) = self.density_work();
        // A tail takes most of the nodes.
        let least = if matches!(self.shape, Shape::Uniform { .. }) { 100.0 } else { 3000.0 };
        let nodes = if each > 0.0 { least + 60.0 * last.sqrt() } else { self.atoms().len() as f64 };
        preparing + nodes * (each + 400.0 + 100.0 * last.sqrt())
    }

    /// Times with weights that sum to 1, fine enough for the chance of each count up to `last`.
    pub fn nodes(&self, rate: f64, last: f64) -> Vec<(f64, f64)> {
        let spread = self.spread(DEPTH);
        let resolved = self.mean().min(1.0 / rate) / 16.0..1.5 * PoissonWindow::bounds(last, SMALLEST).1 / rate;
        // At an edge of the density, a rare count comes from a sliver of the times.
        let sigmas = if matches!(self.shape, Shape::Uniform { .. } | Shape::Pareto { .. }) { 0.7 } else { 2.5 };
        let mut nodes = spread.atoms.clone();
        for panel in spread.edges.windows(2) {
            let mut from = panel[0];
            while from < panel[1] {
                let to = match () {
                    () if from < resolved.start => resolved.start,
                    () if from < resolved.end => from + (from / 8.0).min(sigmas * (from / rate).sqrt()),
                    () => 2.0 * from,
                };
                nodes.extend(
                    RULE.over(from, to.min(panel[1])).map(|(time, weight)| (time, weight * spread.density(time))),
                );
                from = to;
            }
        }
        nodes.retain(|node| node.1 > SMALLEST);
        let total: f64 = nodes.iter().map(|node| node.1).sum();
        nodes.iter().map(|(time, weight)| (*time, weight / total)).collect()
    }

    pub fn events(&self, rate: f64, last: usize) -> Events {
        let (mut chances, mut beyond, mut excess) = (vec![0.0; last + 1], 0.0, 0.0);
        for (time, weight) in self.nodes(rate, last as f64) {
            let (mean, floor) = (rate * time, (SMALLEST / weight).min(1e-17));
            if PoissonWindow::bounds(mean, floor).0 > last as f64 + 1.0 {
                beyond += weight;
                excess += weight * (mean - (last + 1) as f64);
                continue;
            }
            for (count, chance) in PoissonWindow::new(mean, floor).iter() {
                if count <= last {
                    chances[count] += weight * chance;
                } else {
                    beyond += weight * chance;
                    excess += weight * chance * (count - last - 1) as f64;
                }
            }
        }
        flush(&mut chances);
        let mut more_than = vec![beyond; last + 1];
        (0..last).rev().for_each(|count| more_than[count] = more_than[count + 1] + chances[count + 1]);
        Events { chances, more_than, excess }
    }
}
