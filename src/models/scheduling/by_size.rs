//! The wait of a job of each size at one server, under the policies that look at sizes (Schrage and Miller, 1966).
//!
//! Every formula needs only the work of smaller and of larger jobs. One sweep over Gauss panels gives those at each
//! node, with larger jobs summed from the far end.

use super::policy::Policy;
use super::{Class, Scheduling};
use crate::markov::quadrature::{NODES, Quadrature, RULE};
use crate::markov::vector::{dot, sum};
use crate::traffic::distribution::Spread;

/// One size, and the traffic around it. Pairs are without and with the jobs of just this size.
#[derive(Clone, Default)]
pub struct Size {
    pub size: f64,
    /// The share of each class's jobs that it stands for.
    pub shares: Vec<f64>,
    /// The load of smaller jobs, and 1 less that.
    load: [f64; 2],
    slack: [f64; 2],
    /// The rate of jobs up to this size, weighted by their squares, and the plain rate of larger ones.
    squares: f64,
    larger_rate: f64,
    /// The time for which smaller jobs hold up one of this size under SRPT, once it has started.
    held_up: f64,
}

impl Size {
    /// The mean sojourn less the size. `residual` is the rest of what an arrival finds in progress, for SJF.
    pub fn wait(&self, policy: Policy, residual: f64) -> f64 {
        let (size, slacks) = (self.size, self.slack[0] * self.slack[1]);
        let cut_squares = (self.squares + self.larger_rate * size * size) / 2.0;
        match policy {
            Policy::Psjf => self.squares / 2.0 / slacks + size * self.load[0] / self.slack[0],
            Policy::Srpt => cut_squares / slacks + self.held_up,
            Policy::Las => {
                let slack = self.slack[1] - self.larger_rate * size;
                (cut_squares / slack + size * (self.load[1] + self.larger_rate * size)) / slack
            }
            _ => residual / slacks,
        }
    }
}

/// A stretch of sizes: one edge with its atoms, and the nodes from there to the next edge.
struct Panel {
    edge: Size,
    nodes: [Size; NODES],
    width: f64,
}

struct Sweep<'a> {
    rates: Vec<f64>,
    spreads: Vec<Spread<'a>>,
    /// Of all that lies above the panels so far: 1 less the load of the rest, and the rate.
    slack: f64,
    larger_rate: f64,
    panels: Vec<Panel>,
}

impl Sweep<'_> {
    /// For each node, the rate of the jobs that it stands for times a power of their size.
    fn weighted(&self, nodes: &[Size; NODES], power: i32) -> [f64; NODES] {
        std::array::from_fn(|node| dot(&self.rates, &nodes[node].shares) * nodes[node].size.powi(power))
    }

    /// Adds the sizes from `to` down to `from`. Near full load the waits soar, so a panel that doubles the slack is split.
    fn descend(&mut self, from: f64, to: f64) {
        let node = |(size, weight): (f64, f64)| Size {
            size,
            shares: self.spreads.iter().map(|spread| weight * spread.density(size)).collect(),
            ..Size::default()
        };
        let mut nodes = RULE.over(from, to).map(node);
        let (rates, loads) = (self.weighted(&nodes, 0), self.weighted(&nodes, 1));
        if sum(&loads) > self.slack && to - from > 1e-14 * to {
            self.descend(f64::midpoint(from, to), to);
            return self.descend(from, f64::midpoint(from, to));
        }
        (self.slack, self.larger_rate) = (self.slack + sum(&loads), self.larger_rate + sum(&rates));
        for ((node, rate), load) in
            nodes.iter_mut().zip(Quadrature::up_to_nodes(&rates)).zip(Quadrature::up_to_nodes(&loads))
        {
            (node.slack, node.larger_rate) = ([self.slack - load; 2], (self.larger_rate - rate).max(0.0));
        }
        let atom = |spread: &Spread| {
            let place = spread.atoms.partition_point(|atom| atom.0 < from);
            spread.atoms.get(place).filter(|atom| atom.0 == from).map_or(0.0, |atom| atom.1)
        };
        let shares: Vec<f64> = self.spreads.iter().map(atom).collect();
        let rate = dot(&self.rates, &shares);
        let slack = [self.slack + rate * from, self.slack];
        let edge = Size { size: from, shares, slack, larger_rate: self.larger_rate, ..Size::default() };
        (self.slack, self.larger_rate) = (slack[0], self.larger_rate + rate);
        self.panels.push(Panel { edge, nodes, width: to - from });
    }
}

pub struct Sizes<'a> {
    /// In order of size.
    pub all: Vec<Size>,
    classes: &'a [Class],
    spreads: Vec<Spread<'a>>,
}

impl<'a> Sizes<'a> {
    /// Covers every class's distribution, and each of `asked`.
    pub fn new(model: &'a Scheduling, asked: &[f64]) -> Self {
        let spreads: Vec<Spread> = model.classes.iter().map(|class| class.size.spread(45.0)).collect();
        let own = spreads
            .iter()
            .flat_map(|spread| spread.atoms.iter().map(|atom| atom.0).chain(spread.edges.iter().copied()));
        let mut edges: Vec<f64> = own.chain(asked.iter().copied()).chain([0.0]).collect();
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        edges.push(2.0 * edges[edges.len() - 1]);
        let rates = model.classes.iter().map(|class| class.rate).collect();
        let mut sweep = Sweep { rates, spreads, slack: 1.0 - model.load(), larger_rate: 0.0, panels: Vec::new() };
        edges.windows(2).rev().for_each(|ends| sweep.descend(ends[0], ends[1]));

        let (mut all, mut load, mut squares, mut held_up) = (Vec::new(), 0.0, 0.0, 0.0);
        while let Some(Panel { edge, mut nodes, width }) = sweep.panels.pop() {
            let (own, below) = (dot(&sweep.rates, &edge.shares) * edge.size, load);
            (load, squares) = (load + own, squares + own * edge.size);
            all.push(Size { load: [below, load], squares, held_up, ..edge });
            let running = |total: &mut f64, masses: [f64; NODES]| {
                let before = std::mem::replace(total, *total + sum(&masses));
                Quadrature::up_to_nodes(&masses).map(|own| before + own.max(0.0))
            };
            let loads = running(&mut load, sweep.weighted(&nodes, 1));
            let own_squares = running(&mut squares, sweep.weighted(&nodes, 2));
            let delays = running(
                &mut held_up,
                std::array::from_fn(|at| width * RULE.weights[at] * loads[at] / nodes[at].slack[0]),
            );
            for (at, node) in nodes.iter_mut().enumerate() {
                (node.load, node.squares, node.held_up) = ([loads[at]; 2], own_squares[at], delays[at]);
            }
            all.extend(nodes);
        }
        Self { all, classes: &model.classes, spreads: sweep.spreads }
    }

    /// One of the sizes that were asked for. It is an edge, and each edge is followed by its nodes.
    pub fn at(&self, size: f64) -> &Size {
        let panels = self.all.as_chunks::<{ NODES + 1 }>().0;
        &panels[panels.partition_point(|panel| panel[0].size < size)][0]
    }

    /// The weight of each class among the jobs of this size. Where there is none, its weight among all jobs.
    pub fn mix(&self, size: f64) -> Vec<f64> {
        let weigh = |weight: &dyn Fn(usize) -> f64| {
            self.classes.iter().enumerate().map(|(index, class)| class.rate * weight(index)).collect()
        };
        let listed =
            |index: usize| if self.classes[index].size.atoms().is_empty() { 0.0 } else { self.at(size).shares[index] };
        let mixes: [Vec<f64>; 3] = [weigh(&listed), weigh(&|index| self.spreads[index].density(size)), weigh(&|_| 1.0)];
        mixes.into_iter().find(|mix| sum(mix) > 0.0).unwrap_or_default()
    }
}
