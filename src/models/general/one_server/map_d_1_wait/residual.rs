//! The residual service time that an arrival meets, sampled at the nodes of a composite Gauss-Legendre rule.

use super::{FLOOR, depends_on_later_arrivals};
use crate::markov::quadrature::{NODES, Quadrature, RULE};
use crate::markov::vector::{add_scaled, dot, scale, sum};
use crate::markov::{CountingChain, Matrix, PoissonWindow, StepCounts, Window};
use crate::models::general::one_server::map_d_1::{band, counting_work};
use crate::models::general::service::{DeterministicService, ServiceMode};
use crate::traffic::Map;
use std::ops::Range;

/// The narrowest panel spans this many mean times in the fastest phase.
const EVENTS_PER_PANEL: f64 = 4.0;
/// While the system may still be filling, a panel spans at most this many standard deviations of the arrival count.
const DEVIATIONS_PER_PANEL: f64 = 3.0;
/// It is surely full after twice its capacity in arrivals, and this many more.
const FILLING_MARGIN: f64 = 50.0;
const MOST_PANELS_PER_HALF: usize = 5000;
/// With up to this many phases, whole blocks are as quick as vectors.
const FEW_PHASES: usize = 4;
/// The operations for each entry of a vector in a uniformized step: for the step itself, and for each node.
const STEP_OVERHEAD: f64 = 10.0;
const WORK_PER_NODE: f64 = 4.0;

/// Edges that cut a service into panels on which the density is smooth. They crowd towards both ends, where a fast
/// phase change or a full buffer's worth of arrivals leaves a sharp boundary layer.
pub fn panel_edges(arrivals: &Map, duration: f64, capacity: usize) -> Vec<f64> {
    let fastest = arrivals.fastest();
    let peak_rate = arrivals.peak_rate();
    if fastest * duration <= EVENTS_PER_PANEL {
        return vec![0.0, duration];
    }
    let mut first_half = vec![0.0];
    let mut edge = EVENTS_PER_PANEL / fastest;
    while edge < duration / 2.0 && first_half.len() < MOST_PANELS_PER_HALF {
        first_half.push(edge);
        let peak_count = peak_rate * edge;
        let may_be_filling = peak_count < 2.0 * capacity as f64 + FILLING_MARGIN;
        edge +=
            if may_be_filling { edge.min(DEVIATIONS_PER_PANEL * peak_count.max(1.0).sqrt() / peak_rate) } else { edge };
    }
    let mut edges = first_half.clone();
    edges.push(duration / 2.0);
    edges.extend(first_half.iter().rev().map(|edge| duration - edge));
    edges
}

/// The operations for [`rates_by_steps`], if that is the better way. It gives no blocks, which a threshold may need.
pub fn stepping_work(arrivals: &Map, service: &DeterministicService, capacity: usize, nodes: f64) -> Option<f64> {
    let (_, steps) = PoissonWindow::bounds(arrivals.fastest() * service.longest(), FLOOR);
    let per_count = arrivals.moves() as f64 + (STEP_OVERHEAD + WORK_PER_NODE * nodes) * arrivals.phases() as f64;
    let work = steps * band(arrivals, service, capacity) * per_count;
    let is_quicker = arrivals.phases() > FEW_PHASES && work < nodes * counting_work(arrivals, service, capacity);
    (is_quicker && !depends_on_later_arrivals(service, capacity)).then_some(work)
}

/// At each of `times`, the rate of one more arrival, by the count so far (rows) and the starting phase (columns).
/// It uniformizes a vector for each count, where [`rates_by_blocks`] needs a block.
fn rates_by_steps(arrivals: &Map, times: &[f64], capacity: usize) -> Vec<Matrix> {
    let window = Window { cap: capacity, low_floor: 0.0, high_floor: 0.0 };
    let mut counts = StepCounts::new(&arrivals.d0, &arrivals.d1, &arrivals.rates, window);
    let poisson: Vec<_> = times.iter().map(|time| PoissonWindow::new(counts.rate * time, FLOOR)).collect();
    let mut weights_by_time: Vec<_> = poisson.iter().map(|window| window.iter().peekable()).collect();
    let mut rates_by_time = vec![Vec::new(); times.len()];
    for step in 0.. {
        for (rates, weights) in rates_by_time.iter_mut().zip(&mut weights_by_time) {
            if let Some((_, weight)) = weights.next_if(|&(steps, _)| steps == step) {
                counts.now.add_to(rates, weight);
            }
        }
        if weights_by_time.iter_mut().all(|weights| weights.peek().is_none()) {
            break;
        }
        counts.step();
    }
    let phases = arrivals.phases();
    let as_matrix =
        |rates: &Vec<f64>| Matrix::from_fn(rates.len() / phases, phases, |count, phase| rates[count * phases + phase]);
    rates_by_time.iter().map(as_matrix).collect()
}

/// The same at one time, from the blocks of the counts at that time.
fn rates_by_blocks(arrivals: &Map, blocks: &[Matrix]) -> Matrix {
    let rows: Vec<Vec<f64>> = blocks.iter().map(|block| block.mat_vec(&arrivals.rates)).collect();
    Matrix::from_rows(&rows)
}

/// The service in progress, in one mode. A list of *masses* has, for each node, a density times the node's weight.
pub struct ResidualService {
    /// The numbers in the system with which such a service starts.
    pub starts: Range<usize>,
    rule: &'static Quadrature,
    edges: Vec<f64>,
    /// At each node, the time until the service ends.
    pub residuals: Vec<f64>,
    weights: Vec<f64>,
    /// At each node, the blocks of the arrivals since the service began. It is empty if [`rates_by_steps`] was used.
    counts_so_far: Vec<Vec<Matrix>>,
    /// At each node, the weighted rate of one more arrival, by the count so far and the starting phase.
    arrival_rates: Vec<Matrix>,
}

impl ResidualService {
    pub fn new(
        arrivals: &Map,
        counting: &CountingChain,
        service: &DeterministicService,
        mode: ServiceMode,
        capacity: usize,
    ) -> Self {
        let rule = &*RULE;
        let edges = panel_edges(arrivals, mode.duration, capacity);
        let mut residuals = Vec::new();
        let mut weights = Vec::new();
        for panel in edges.windows(2) {
            let width = panel[1] - panel[0];
            for node in 0..NODES {
                residuals.push(panel[0] + width * rule.nodes[node]);
                weights.push(width * rule.weights[node]);
            }
        }
        // Panels at the far end can be narrower than rounding, so they take their weights from their mirror images.
        let nodes = residuals.len();
        for node in 0..nodes / 2 {
            weights[nodes - 1 - node] = weights[node];
        }
        // The nodes are symmetric, so the elapsed times are the residual times in reverse.
        let elapsed: Vec<f64> = residuals.iter().rev().copied().collect();
        let mut counts_so_far = Vec::new();
        let mut arrival_rates = if stepping_work(arrivals, service, capacity, nodes as f64).is_some() {
            rates_by_steps(arrivals, &elapsed, capacity)
        } else {
            counts_so_far.extend(elapsed.iter().map(|&time| counting.at(time).matrices()));
            counts_so_far.iter().map(|blocks| rates_by_blocks(arrivals, blocks)).collect()
        };
        for (rates, &weight) in arrival_rates.iter_mut().zip(&weights) {
            scale(rates.entries_mut(), weight);
        }
        Self { starts: mode.starts, rule, edges, residuals, weights, counts_so_far, arrival_rates }
    }

    pub fn duration(&self) -> f64 {
        self.edges[self.edges.len() - 1]
    }

    /// The counts so far, below `limit`, with which an arrival finds `found` during a service in this mode.
    fn counts_for(&self, found: usize, limit: usize) -> Range<usize> {
        (found + 1).saturating_sub(self.starts.end)..(found + 1).saturating_sub(self.starts.start).min(limit)
    }

    /// The rate of arrivals that find `found`. `rates` is an entry of `arrival_rates`, or a weighted sum of them.
    pub fn rate_of_finding(&self, found: usize, start_rates: &Matrix, rates: &Matrix) -> f64 {
        self.counts_for(found, rates.rows()).map(|count| dot(start_rates.row(found - count), rates.row(count))).sum()
    }

    /// The masses of the arrivals that find `found`.
    pub fn masses(&self, found: usize, start_rates: &Matrix) -> Vec<f64> {
        self.arrival_rates.iter().map(|rates| self.rate_of_finding(found, start_rates, rates)).collect()
    }

    /// One node's entry of [`Self::masses`], split by the arrival phase just after the arrival.
    pub fn mass_by_phase(&self, arrivals: &Map, found: usize, start_rates: &Matrix, node: usize) -> Vec<f64> {
        let blocks = &self.counts_so_far[node];
        let mut before_arrival = vec![0.0; arrivals.phases()];
        for count in self.counts_for(found, blocks.len()) {
            blocks[count].add_vec_mat(&mut before_arrival, start_rates.row(found - count));
        }
        scale(&mut before_arrival, self.weights[node]);
        arrivals.d1.vec_mat(&before_arrival)
    }

    /// The blocks of the arrivals from `node` to the end of the service. They are those so far at its mirror image.
    pub fn counts_to_come(&self, node: usize) -> &[Matrix] {
        &self.counts_so_far[self.residuals.len() - 1 - node]
    }

    /// The integral over the service of the arrival rates, times the residual time to `power`.
    pub fn rate_moment(&self, power: i32, phases: usize) -> Matrix {
        let counts = self.arrival_rates.iter().map(Matrix::rows).max().unwrap_or(0);
        let mut total = Matrix::zeros(counts, phases);
        for (rates, residual) in self.arrival_rates.iter().zip(&self.residuals) {
            add_scaled(total.entries_mut(), residual.powi(power), rates.entries());
        }
        total
    }

    /// The part of `masses` at which the residual time is at most `time`.
    pub fn mass_within(&self, masses: &[f64], time: f64) -> f64 {
        let panel = self.edges.partition_point(|&edge| edge <= time).clamp(1, self.edges.len() - 1) - 1;
        let position = (time - self.edges[panel]) / (self.edges[panel + 1] - self.edges[panel]);
        let shares = self.rule.shares_below(position.min(1.0));
        sum(&masses[..panel * NODES]) + dot(&masses[panel * NODES..], &shares).max(0.0)
    }

    /// The other part of `masses`. It is found from their mirror image, so that nothing is subtracted.
    pub fn mass_beyond(&self, masses: &[f64], time: f64) -> f64 {
        let mirrored: Vec<f64> = masses.iter().rev().copied().collect();
        self.mass_within(&mirrored, self.duration() - time)
    }
}
