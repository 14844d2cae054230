//! Mean waits in the M/G/1 queue under size-based policies: the Schrage-Miller formula for SRPT, and its relatives.
//!
//! For a job of size x, let ρ(x) be the load of the jobs up to that size, m(x) their part of `λ E[S²]`, and λ(x) the
//! rate of larger jobs. With D = (1 - ρ(x-)) (1 - ρ(x)), its mean time in the system less x is:
//!
//! ```text
//! SJF    E[R] / D, where R is the residual time of what an arrival finds in progress
//! PSJF   m(x) / 2D + x ρ(x-) / (1 - ρ(x-))
//! SRPT   (m(x) + λ(x) x²) / 2D + the integral from 0 to x of ρ(t) / (1 - ρ(t)) dt
//! LAS    (m(x) + λ(x) x²) / 2(1 - r)² + x r / (1 - r), where r = ρ(x) + λ(x) x
//! ```
//!
//! ρ(x-) leaves out the jobs of exactly size x, and so differs from ρ(x) only at an atom of the distribution. The
//! integrals are taken by Gauss-Legendre quadrature on panels, in two passes. The downward pass sums λ(x) and the slack
//! 1 - ρ(x) from the far end, and the upward pass sums the rest from 0. Each thus keeps its digits where it is small.
//!
//! Sources: Schrage and Miller, "The queue M/G/1 with the shortest remaining processing time discipline", Operations
//! Research, 1966. All four are derived in Harchol-Balter, *Performance Modeling and Design of Computer Systems*, 2013,
//! where LAS is called foreground-background (FB). The two-pass quadrature is this project's own.

use super::policy::Policy;
use super::{Class, Scheduling};
use crate::markov::quadrature::{NODES, Quadrature, RULE};
use crate::markov::vector::{dot, sum};
use crate::traffic::distribution::Spread;

/// The panels cover each distribution but for about exp(-45), or 3e-20, of it.
const TAIL_DEPTH: f64 = 45.0;
/// A panel that is narrower than this share of its upper end is not split, since rounding would blur its nodes.
const NARROWEST_PANEL: f64 = 1e-14;

/// One job size x, with the quantities that the formulas need there.
#[derive(Clone, Default)]
pub struct SizePoint {
    size: f64,
    /// The share of each class's jobs that the point stands for: an atom, or a density times a quadrature weight.
    pub shares: Vec<f64>,
    /// ρ(x-) and ρ(x).
    load_below: f64,
    load_up_to: f64,
    /// 1 - ρ(x-) and 1 - ρ(x).
    slack_below: f64,
    slack_up_to: f64,
    /// m(x).
    second_moment_up_to: f64,
    /// λ(x).
    larger_rate: f64,
    /// The integral in the SRPT formula: the time for which a job is preempted once it has started.
    srpt_preempted_time: f64,
}

impl SizePoint {
    /// The mean wait of a job of this size under a size-based `policy`. Only SJF uses `mean_residual`, which is `E[R]`.
    pub fn wait(&self, policy: Policy, mean_residual: f64) -> f64 {
        let size = self.size;
        let slacks = self.slack_below * self.slack_up_to;
        // This is the mean residual service time if every larger job is cut down to this size.
        let truncated_residual = (self.second_moment_up_to + self.larger_rate * size * size) / 2.0;
        match policy {
            Policy::Psjf => self.second_moment_up_to / 2.0 / slacks + size * self.load_below / self.slack_below,
            Policy::Srpt => truncated_residual / slacks + self.srpt_preempted_time,
            Policy::Las => {
                let truncated_load = self.load_up_to + self.larger_rate * size;
                let truncated_slack = self.slack_up_to - self.larger_rate * size;
                (truncated_residual / truncated_slack + size * truncated_load) / truncated_slack
            }
            _ => mean_residual / slacks,
        }
    }
}

/// An interval of sizes: its lower edge, which carries any atom, and the quadrature nodes up to the next edge.
struct Panel {
    edge: SizePoint,
    nodes: [SizePoint; NODES],
    width: f64,
}

/// For each node, the arrival rate of the jobs that it stands for, times a power of their size.
fn node_masses(class_rates: &[f64], nodes: &[SizePoint; NODES], power: i32) -> [f64; NODES] {
    std::array::from_fn(|node| dot(class_rates, &nodes[node].shares) * nodes[node].size.powi(power))
}

/// The probability of exactly this size.
fn atom_at(distribution: &Spread, size: f64) -> f64 {
    let index = distribution.atoms.partition_point(|&(atom, _)| atom < size);
    match distribution.atoms.get(index) {
        Some(&(atom, probability)) if atom == size => probability,
        _ => 0.0,
    }
}

/// Makes the panels from the largest sizes down, and fills in their slacks and their rates of larger jobs.
struct DownwardPass<'a> {
    class_rates: &'a [f64],
    distributions: &'a [Spread<'a>],
    /// 1 - ρ(x) and λ(x), just below the panels that have been made.
    slack: f64,
    larger_rate: f64,
    panels: Vec<Panel>,
}

impl DownwardPass<'_> {
    /// Covers the sizes from `high` down to `low` with one panel or more.
    fn cover(&mut self, low: f64, high: f64) {
        let mut nodes = RULE.over(low, high).map(|(size, weight)| SizePoint {
            size,
            shares: self.distributions.iter().map(|distribution| weight * distribution.density(size)).collect(),
            ..SizePoint::default()
        });
        let rates = node_masses(self.class_rates, &nodes, 0);
        let loads = node_masses(self.class_rates, &nodes, 1);
        // The waits grow as 1 / slack², which a polynomial cannot follow far. So a panel may at most double the slack.
        if sum(&loads) > self.slack && high - low > NARROWEST_PANEL * high {
            let middle = f64::midpoint(low, high);
            self.cover(middle, high);
            self.cover(low, middle);
            return;
        }
        self.slack += sum(&loads);
        self.larger_rate += sum(&rates);
        let rates_from_edge = Quadrature::up_to_nodes(&rates);
        let loads_from_edge = Quadrature::up_to_nodes(&loads);
        for (index, node) in nodes.iter_mut().enumerate() {
            node.slack_up_to = self.slack - loads_from_edge[index];
            node.slack_below = node.slack_up_to;
            node.larger_rate = (self.larger_rate - rates_from_edge[index]).max(0.0);
        }
        let edge = self.pass_edge(low);
        self.panels.push(Panel { edge, nodes, width: high - low });
    }

    /// Steps down over the jobs of exactly this size, and returns their point.
    fn pass_edge(&mut self, size: f64) -> SizePoint {
        let shares: Vec<f64> = self.distributions.iter().map(|distribution| atom_at(distribution, size)).collect();
        let rate = dot(self.class_rates, &shares);
        let edge = SizePoint {
            size,
            shares,
            slack_below: self.slack + rate * size,
            slack_up_to: self.slack,
            larger_rate: self.larger_rate,
            ..SizePoint::default()
        };
        self.slack = edge.slack_below;
        self.larger_rate += rate;
        edge
    }
}

/// Adds a panel's `masses` to a running integral, and returns the integral's value at each node.
fn accumulate(integral: &mut f64, masses: &[f64; NODES]) -> [f64; NODES] {
    let at_edge = *integral;
    *integral += sum(masses);
    Quadrature::up_to_nodes(masses).map(|from_edge| at_edge + from_edge.max(0.0))
}

/// Fills in the integrals from 0. It takes the panels as the downward pass left them, and returns their points by size.
fn upward_pass(class_rates: &[f64], panels: Vec<Panel>) -> Vec<SizePoint> {
    let mut points = Vec::new();
    let mut load = 0.0;
    let mut second_moment = 0.0;
    let mut preempted_time = 0.0;
    for Panel { mut edge, mut nodes, width } in panels.into_iter().rev() {
        let atom_load = dot(class_rates, &edge.shares) * edge.size;
        edge.load_below = load;
        load += atom_load;
        second_moment += atom_load * edge.size;
        edge.load_up_to = load;
        edge.second_moment_up_to = second_moment;
        edge.srpt_preempted_time = preempted_time;
        points.push(edge);

        let loads = accumulate(&mut load, &node_masses(class_rates, &nodes, 1));
        let second_moments = accumulate(&mut second_moment, &node_masses(class_rates, &nodes, 2));
        let preemptions =
            std::array::from_fn(|node| width * RULE.weights[node] * loads[node] / nodes[node].slack_below);
        let preempted_times = accumulate(&mut preempted_time, &preemptions);
        for (index, node) in nodes.iter_mut().enumerate() {
            node.load_below = loads[index];
            node.load_up_to = loads[index];
            node.second_moment_up_to = second_moments[index];
            node.srpt_preempted_time = preempted_times[index];
        }
        points.extend(nodes);
    }
    points
}

/// The panels' edges in order: 0, every atom, every edge that a density needs, and every size that is reported.
fn panel_edges(distributions: &[Spread], reported_sizes: &[f64]) -> Vec<f64> {
    let mut edges = vec![0.0];
    edges.extend(reported_sizes);
    for distribution in distributions {
        edges.extend(distribution.atoms.iter().map(|&(size, _)| size));
        edges.extend(&distribution.edges);
    }
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    // A panel has a point only at its lower edge, so the largest size needs one more panel above it.
    edges.push(2.0 * edges[edges.len() - 1]);
    edges
}

/// The points of the quadrature over all classes' job sizes.
pub struct SizeGrid<'a> {
    /// In order of size. Each edge is followed by its panel's nodes.
    pub points: Vec<SizePoint>,
    classes: &'a [Class],
    distributions: Vec<Spread<'a>>,
}

impl<'a> SizeGrid<'a> {
    pub fn new(model: &'a Scheduling, reported_sizes: &[f64]) -> Self {
        let distributions: Vec<Spread> = model.classes.iter().map(|class| class.size.spread(TAIL_DEPTH)).collect();
        let class_rates: Vec<f64> = model.classes.iter().map(|class| class.rate).collect();
        let mut downward = DownwardPass {
            class_rates: &class_rates,
            distributions: &distributions,
            slack: 1.0 - model.load(),
            larger_rate: 0.0,
            panels: Vec::new(),
        };
        for ends in panel_edges(&distributions, reported_sizes).windows(2).rev() {
            downward.cover(ends[0], ends[1]);
        }
        let points = upward_pass(&class_rates, downward.panels);
        Self { points, classes: &model.classes, distributions }
    }

    /// The point of one of the reported sizes, each of which is an edge.
    pub fn at(&self, size: f64) -> &SizePoint {
        let (panels, _) = self.points.as_chunks::<{ NODES + 1 }>();
        let [edge, ..] = &panels[panels.partition_point(|[edge, ..]| edge.size < size)];
        edge
    }

    /// The weight of each class among the jobs of a reported size.
    ///
    /// An atom outweighs any density. Where no class has jobs of this size, the weights are those among all jobs.
    pub fn class_weights(&self, size: f64) -> Vec<f64> {
        let rates_times = |likelihood: &dyn Fn(usize) -> f64| -> Vec<f64> {
            self.classes.iter().enumerate().map(|(index, class)| class.rate * likelihood(index)).collect()
        };
        // A continuous distribution's far ends are lumped into atoms too, and those must not count.
        let true_atom =
            |class: usize| if self.classes[class].size.atoms().is_empty() { 0.0 } else { self.at(size).shares[class] };
        let by_atom = rates_times(&true_atom);
        let by_density = rates_times(&|class| self.distributions[class].density(size));
        let by_rate = rates_times(&|_| 1.0);
        [by_atom, by_density, by_rate].into_iter().find(|weights| sum(weights) > 0.0).unwrap_or_default()
    }
}
