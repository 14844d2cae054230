//! The wait with fixed service times: the rest of the present service, plus whole services.
//!
//! The whole services shift a smooth density over the arrival instant, so the distribution is a sum of shifted *pieces*, each
//! known at quadrature nodes. Where the threshold can change the services ahead, there is a piece for each number of
//! normal ones. Elsewhere there is one for each number found, worked out only when a time falls into it.

use super::FixedService;
use super::departures::Solved;
use super::fixed::{band, counting_work};
use super::later_services::LaterServices;
use crate::markov::quadrature::{NODES, Quadrature, RULE};
use crate::markov::vector::{add_scaled, dot, scale, sum, tails};
use crate::markov::{CountingChain, Matrix, PoissonWindow, StepCounts, Window};
use crate::progress;
use crate::queue::Cost;
use crate::queue::wait::WaitDistribution;
use crate::traffic::Map;
use std::ops::Range;

/// Arrival counts rarer than this do not show in a wait.
const FLOOR: f64 = 1e-20;

/// Whether later arrivals can change a wait.
fn is_sensitive(service: &FixedService, places: usize) -> bool {
    service.normal != service.congested
        && service.threshold.is_some_and(|threshold| (2..places - 1).contains(&threshold))
}

/// Edges that cut a service into panels on which the density is smooth. They crowd towards both ends, where a fast
/// phase change or a full buffer's worth of arrivals leaves a sharp layer.
fn panel_edges(arrivals: &Map, duration: f64, places: usize) -> Vec<f64> {
    let (fastest, peak) = (arrivals.fastest(), arrivals.peak_rate());
    if fastest * duration <= 4.0 {
        return vec![0.0, duration];
    }
    let mut half = vec![0.0];
    let mut edge = 4.0 / fastest;
    while edge < duration / 2.0 && half.len() < 5000 {
        half.push(edge);
        edge += if peak * edge < 2.0 * places as f64 + 50.0 {
            edge.min(3.0 * (peak * edge).max(1.0).sqrt() / peak)
        } else {
            edge
        };
    }
    half.iter().copied().chain([duration / 2.0]).chain(half.iter().rev().map(|edge| duration - edge)).collect()
}

/// Operations for [`rates_by_steps`], if that is the better way. Blocks are needed where later arrivals matter.
fn stepping_work(arrivals: &Map, service: &FixedService, places: usize, nodes: f64) -> Option<f64> {
    let steps = PoissonWindow::bounds(arrivals.fastest() * service.longest(), FLOOR).1;
    let work = steps
        * band(arrivals, service, places)
        * (arrivals.moves() as f64 + (10.0 + 4.0 * nodes) * arrivals.phases() as f64);
    let is_better = arrivals.phases() > 4 && work < nodes * counting_work(arrivals, service, places);
    (is_better && !is_sensitive(service, places)).then_some(work)
}

/// At each of `times` and for each count so far, the rate of one more arrival from each starting phase. It needs no
/// block for each count, only a vector.
fn rates_by_steps(arrivals: &Map, times: &[f64], places: usize) -> Vec<Matrix> {
    let window = Window { cap: places, low_floor: 0.0, high_floor: 0.0 };
    let mut counts = StepCounts::new(&arrivals.d0, &arrivals.d1, &arrivals.rates, window);
    let windows: Vec<_> = times.iter().map(|time| PoissonWindow::new(counts.rate * time, FLOOR)).collect();
    let mut weights: Vec<_> = windows.iter().map(|window| window.iter().peekable()).collect();
    let (mut rates, n) = (vec![Vec::new(); times.len()], arrivals.phases());
    for step in 0.. {
        for (rates, weights) in rates.iter_mut().zip(&mut weights) {
            if let Some((_, weight)) = weights.next_if(|own| own.0 == step) {
                counts.now.add_to(rates, weight);
            }
        }
        if weights.iter_mut().all(|own| own.peek().is_none()) {
            break;
        }
        counts.step();
    }
    rates.iter().map(|own| Matrix::from_fn(own.len() / n, n, |count, phase| own[count * n + phase])).collect()
}

pub fn cost(arrivals: &Map, service: &FixedService, places: usize, times: f64) -> Cost {
    let nodes =
        (NODES * (panel_edges(arrivals, service.longest(), places).len() - 1) * service.kinds(places).len()) as f64;
    let (phases, band, levels) = (arrivals.phases() as f64, band(arrivals, service, places), places as f64);
    let overlapping = (service.normal / service.congested).clamp(1.0, levels);
    let stepping = stepping_work(arrivals, service, places, nodes);
    let blocks = if stepping.is_some() { 0.0 } else { phases * phases };
    // The percentiles take about 200 more values of the distribution.
    let cost = Cost::of("/capacity")
        .holds("the arrival counts at each quadrature node", nodes * band * (blocks + 2.0 * phases + 12.0))
        .holds("the sums by number found", 8.0 * levels)
        .does(
            "counting arrivals up to each quadrature node",
            stepping.unwrap_or(nodes * counting_work(arrivals, service, places)),
        )
        .does("summing by number found", 3.0 * levels * band * (phases + 2.0))
        .does("the wait at each time", (times + 200.0) * nodes * overlapping * band * (phases + 2.0));
    if !is_sensitive(service, places) {
        return cost;
    }
    // Later arrivals can push the queue over the threshold, so they are followed for each number found near it.
    let span = service.threshold.unwrap_or(1) as f64;
    let found = levels.min(span + (2.0 * span + 100.0) * (1.0 + 1.0 / (arrivals.rate() * service.congested)));
    cost.holds("the mixes of long and short services", found * span * (nodes + 16.0) + span * span * phases)
        .does("following later arrivals", found * band * span * phases * phases * (span / 2.0 + 10.0))
        .does("weighing them at each node", found * band * nodes * (phases * (span + 2.0 * phases) + 60.0))
}

/// One kind of present service, sampled at the times `left` until its end.
struct Present {
    starts: Range<usize>,
    edges: Vec<f64>,
    left: Vec<f64>,
    weights: Vec<f64>,
    /// At each node, the blocks of arrivals so far. The nodes are symmetric, so the reverse order gives those to come.
    /// It is empty where only `arriving` is needed.
    elapsed: Vec<Vec<Matrix>>,
    /// At each node and for each count so far, the weighted rate of one more arrival from each starting phase.
    d1: Vec<Matrix>,
    /// The mass of the plain piece of each number found, and of those before it.
    plain_masses: Vec<f64>,
    mass_before: Vec<f64>,
}

impl Present {
    fn new(
        arrivals: &Map,
        counting: &CountingChain,
        service: &FixedService,
        (duration, starts): (f64, Range<usize>),
        places: usize,
    ) -> Self {
        let rule = &*RULE;
        let edges = panel_edges(arrivals, duration, places);
        let in_panels = |at: &dyn Fn(f64, f64, usize) -> f64| -> Vec<f64> {
            edges.windows(2).flat_map(|panel| (0..NODES).map(|node| at(panel[0], panel[1] - panel[0], node))).collect()
        };
        let left = in_panels(&|start, width, node| start + width * rule.nodes[node]);
        let mut weights = in_panels(&|_, width, node| width * rule.weights[node]);
        // Panels at the far end can be narrower than rounding, so they take their weights from their mirror images.
        (0..weights.len() / 2).for_each(|node| weights[left.len() - 1 - node] = weights[node]);
        let (times, mut elapsed): (Vec<f64>, Vec<Vec<Matrix>>) = (left.iter().rev().copied().collect(), Vec::new());
        let mut d1 = if stepping_work(arrivals, service, places, left.len() as f64).is_some() {
            rates_by_steps(arrivals, &times, places)
        } else {
            elapsed.extend(times.iter().map(|&time| counting.at(time).matrices()));
            let rates =
                |blocks: &Vec<Matrix>| blocks.iter().map(|block| block.mat_vec(&arrivals.rates)).collect::<Vec<_>>();
            elapsed.iter().map(|blocks| Matrix::from_rows(&rates(blocks))).collect()
        };
        d1.iter_mut().zip(&weights).for_each(|(rates, &weight)| scale(rates.entries_mut(), weight));
        Self { starts, edges, left, weights, elapsed, d1, plain_masses: Vec::new(), mass_before: Vec::new() }
    }

    fn duration(&self) -> f64 {
        self.edges[self.edges.len() - 1]
    }

    /// The counts so far, below `limit`, with which an arrival finds `found` in a service of this kind.
    fn counts_for(&self, found: usize, limit: usize) -> Range<usize> {
        (found + 1).saturating_sub(self.starts.end)..(found + 1).saturating_sub(self.starts.start).min(limit)
    }

    fn rate_of_finding(&self, found: usize, starts: &Matrix, d1: &Matrix) -> f64 {
        self.counts_for(found, d1.rows()).map(|count| dot(starts.row(found - count), d1.row(count))).sum()
    }

    /// The part of `masses` at which the service has at most `time` left.
    fn mass_within(&self, rule: &Quadrature, masses: &[f64], time: f64) -> f64 {
        let panel = self.edges.partition_point(|&edge| edge <= time).clamp(1, self.edges.len() - 1) - 1;
        let shares =
            rule.shares_below(((time - self.edges[panel]) / (self.edges[panel + 1] - self.edges[panel])).min(1.0));
        sum(&masses[..panel * NODES]) + dot(&masses[panel * NODES..], &shares).max(0.0)
    }

    /// The rest of `masses`. The nodes are symmetric, so it is their mirror image's part within the rest of the service.
    fn mass_beyond(&self, rule: &Quadrature, masses: &[f64], time: f64) -> f64 {
        self.mass_within(rule, &masses.iter().rev().copied().collect::<Vec<_>>(), self.duration() - time)
    }
}

struct Piece {
    kind: usize,
    shift: f64,
    masses: Vec<f64>,
    total: f64,
}

pub struct FixedWait<'a> {
    starts: &'a Matrix,
    rule: &'static Quadrature,
    kinds: Vec<Present>,
    pieces: Vec<Piece>,
    /// The numbers found for which every later service takes `later`.
    plain: Range<usize>,
    later: f64,
    /// Rates of arrivals: those that do not wait, and all that are accepted.
    at_once: f64,
    accepted: f64,
    mean: f64,
    /// The rate of accepted arrivals, weighted by their squared distance from the mean wait.
    squares: f64,
}

impl<'a> FixedWait<'a> {
    pub fn new(arrivals: &Map, service: &FixedService, solved: &'a Solved) -> Self {
        let places = solved.left.len();
        let found = solved.occupancy.found(arrivals);
        let accepted = sum(&found[..places]);
        let mean = crate::markov::vector::mean(&solved.occupancy.time.row_sums()[1..]) / accepted;
        let window = Window { cap: places, low_floor: 0.0, high_floor: FLOOR };
        let (counting, rule) = (CountingChain::new(&arrivals.d0, &arrivals.d1, window), &*RULE);
        let kinds: Vec<_> = service
            .kinds(places)
            .into_iter()
            .map(|kind| Present::new(arrivals, &counting, service, kind, places))
            .collect();
        let later = kinds[kinds.len() - 1].duration();
        let (at_once, squares) = (found[0], found[0] * mean * mean);
        let mut distribution = Self {
            starts: &solved.starts,
            rule,
            kinds,
            pieces: Vec::new(),
            plain: 1..places,
            later,
            at_once,
            accepted,
            mean,
            squares,
        };
        if is_sensitive(service, places) {
            distribution.add_sensitive_pieces(arrivals, service, &counting, &tails(&found[..places]));
        }
        (0..distribution.kinds.len()).for_each(|kind| distribution.sum_plain_pieces(kind));
        distribution
    }

    /// `finding_more[n]` is the rate of accepted arrivals that find `n` or more.
    fn add_sensitive_pieces(
        &mut self,
        arrivals: &Map,
        service: &FixedService,
        counting: &CountingChain,
        finding_more: &[f64],
    ) {
        let counts = [service.normal, service.congested].map(|time| counting.at(time).matrices());
        let mut later = LaterServices::new(service, self.plain.end, arrivals.phases());
        while !self.plain.is_empty() && !later.has_settled() && finding_more[self.plain.start] > FLOOR * self.accepted {
            let found = self.plain.start;
            progress::report(found as f64 / self.plain.end as f64);
            for (kind, present) in self.kinds.iter().enumerate().filter(|(_, present)| found >= present.starts.start) {
                let at_node = |node: usize| {
                    let (blocks, mut phases) = (&present.elapsed[node], vec![0.0; arrivals.phases()]);
                    present
                        .counts_for(found, blocks.len())
                        .for_each(|count| blocks[count].add_vec_mat(&mut phases, self.starts.row(found - count)));
                    scale(&mut phases, present.weights[node]);
                    later.given(&arrivals.d1.vec_mat(&phases), &present.elapsed[present.left.len() - 1 - node])
                };
                let by_node: Vec<Vec<f64>> = (0..present.left.len()).map(at_node).collect();
                for normal in 0..by_node[0].len() {
                    let shift = normal as f64 * service.normal + (found - 1 - normal) as f64 * service.congested;
                    let masses: Vec<f64> = by_node.iter().map(|by_normal| by_normal[normal]).collect();
                    self.squares += masses
                        .iter()
                        .zip(&present.left)
                        .map(|(mass, left)| mass * (shift + left - self.mean).powi(2))
                        .sum::<f64>();
                    let total = sum(&masses);
                    self.pieces.extend((total > 0.0).then_some(Piece { kind, shift, masses, total }));
                }
            }
            later.step_back([&counts[0], &counts[1]]);
            self.plain.start += 1;
        }
    }

    fn sum_plain_pieces(&mut self, kind: usize) {
        let present = &self.kinds[kind];
        let moment = |power: i32| {
            let mut total =
                Matrix::zeros(present.d1.iter().map(Matrix::rows).max().unwrap_or(0), self.starts.columns());
            present
                .d1
                .iter()
                .zip(&present.left)
                .for_each(|(rates, left)| add_scaled(total.entries_mut(), left.powi(power), rates.entries()));
            total
        };
        let moments = [0, 1, 2].map(moment);
        let mut plain_masses = vec![0.0; self.plain.end];
        let mut mass_before = vec![0.0; self.plain.end + 1];
        for found in self.plain.clone() {
            let [mass, first, second] =
                [0, 1, 2].map(|power| present.rate_of_finding(found, self.starts, &moments[power]));
            let offset = (found - 1) as f64 * self.later - self.mean;
            self.squares += offset * offset * mass + 2.0 * offset * first + second;
            plain_masses[found] = mass;
            mass_before[found + 1] = mass_before[found] + mass;
        }
        self.kinds[kind].mass_before = mass_before;
        self.kinds[kind].plain_masses = plain_masses;
    }

    fn plain_piece(&self, present: &Present, found: usize) -> Vec<f64> {
        present.d1.iter().map(|rates| present.rate_of_finding(found, self.starts, rates)).collect()
    }

    /// `P(wait > time)`, and an estimate of its absolute error on the safe side.
    pub fn tail(&self, time: f64) -> (f64, f64) {
        let longest = self.kinds.iter().map(Present::duration).fold(0.0, f64::max);
        if time * (1.0 + 1e-15) >= (self.plain.end - 1) as f64 * longest {
            return (0.0, 0.0);
        }
        let (mut late, mut cut) = (0.0, 0.0);
        let mut add = |present: &Present, shift: f64, total: f64, masses: &dyn Fn() -> Vec<f64>| {
            if shift >= time {
                late += total;
            } else if total > 0.0 && time - shift < present.duration() {
                late += present.mass_beyond(self.rule, &masses(), time - shift);
                cut += total;
            }
        };
        for piece in &self.pieces {
            add(&self.kinds[piece.kind], piece.shift, piece.total, &|| piece.masses.clone());
        }
        for (present, found) in self.kinds.iter().flat_map(|kind| self.plain.clone().map(move |found| (kind, found))) {
            let shift = (found - 1) as f64 * self.later;
            add(present, shift, present.plain_masses[found], &|| self.plain_piece(present, found));
        }
        // The quadrature errs on the pieces that the time cuts, and each service ahead leaves out rare counts.
        (late / self.accepted, 1e-12 * cut / self.accepted + FLOOR * (100 + self.plain.end) as f64)
    }
}

impl WaitDistribution for FixedWait<'_> {
    fn cdf(&mut self, time: f64) -> f64 {
        let mut rate = self.at_once;
        for piece in self.pieces.iter().filter(|piece| piece.shift < time) {
            let (present, left) = (&self.kinds[piece.kind], time - piece.shift);
            rate += if left >= present.duration() {
                piece.total
            } else {
                present.mass_within(self.rule, &piece.masses, left)
            };
        }
        for present in &self.kinds {
            let whole = (((time - present.duration()) / self.later + 2.0).max(0.0) as usize)
                .clamp(self.plain.start, self.plain.end);
            rate += present.mass_before[whole];
            for found in (whole..self.plain.end).take_while(|&found| ((found - 1) as f64) * self.later < time) {
                if present.mass_before[found + 1] > present.mass_before[found] {
                    let masses = self.plain_piece(present, found);
                    rate += present.mass_within(self.rule, &masses, time - (found - 1) as f64 * self.later);
                }
            }
        }
        rate / self.accepted
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        (self.mean, self.squares / self.accepted)
    }

    fn typical(&self) -> f64 {
        self.mean.max(self.kinds[0].duration())
    }
}
