//! MAP/G/1/K for any service distribution, by the M/G/1-type chain of [`embedded_chain`].
//!
//! The arrivals are uniformized at a rate θ, so a step has the blocks P0 = I + D0 / θ without an arrival and
//! P1 = D1 / θ with one. The service distribution then enters only through γ(j), the probability of j steps in one
//! service: the block A(k) is the coefficient of z^k in Σ γ(j) (P0 + z P1)^j.
//!
//! An unlimited queue may have a heavy tail, and so is not truncated. Its jumps past the listed part come back through
//! the G matrix, which solves G = Σ γ(j) (P0 + P1 G)^j, as in Ramaswami's formula. Its means come from the transform in
//! [`pollaczek_khinchine`].
//!
//! Source: Lucantoni, "New results on the single server queue with a batch Markovian arrival process", Stochastic
//! Models 7, 1991.

mod pollaczek_khinchine;

use super::General;
use super::embedded_chain::{self, EmbeddedSolution, ServiceBlocks};
use super::engine::{Engine, OutcomeProbabilities, Solution, SteadyState};
use crate::markov::vector::{SMALLEST, add_scaled, flush, scale, sum};
use crate::markov::{Inverse, Matrix};
use crate::progress;
use crate::queue::Cost;
use crate::traffic::Map;
use crate::traffic::distribution::Events;

/// θ is this much above the fastest rate. Some probability of staying put keeps the phases from cycling for ever.
const APERIODIC_MARGIN: f64 = 1.1;
/// An unlimited queue is solved this far past its horizon.
const PAST_HORIZON: usize = 60;
/// A very long service is followed for twice the time that the capacity and this many more arrivals take, and for this
/// many mixing times of the phase.
const FILLING_MARGIN: f64 = 100.0;
const MIXING_TIMES: f64 = 100.0;

/// The iteration for G ends when no entry changes by more than this, or after this many rounds.
const G_TOLERANCE: f64 = 2e-15;
const MOST_ITERATIONS: usize = 5000;
/// Its series over the steps ends when the remaining weight is below this.
const SERIES_FLOOR: f64 = 1e-20;

/// One minus a sum of probabilities is taken as rounding below this.
const SUBTRACTION_NOISE: f64 = 1e-13;
const UNIT_ROUNDOFF: f64 = 1e-16;
/// A tail has ended if it has fallen by this factor, and no service likelier than exp(-depth) can jump past its end.
const NEGLIGIBLE_TAIL: f64 = 1e-22;
const SERVICE_DEPTH: f64 = 45.0;

/// The rounds that the iteration for G usually takes, and the operations for one term besides its product.
const USUAL_ITERATIONS: f64 = 200.0;
const TERM_OVERHEAD: f64 = 60.0;
/// The operations for one step with Poisson arrivals, and for a jump between levels besides its products.
const POISSON_STEP_WORK: f64 = 300.0;
const JUMP_OVERHEAD: f64 = 30.0;
/// The lists by count, and by step, that are held at once.
const BLOCK_LISTS: f64 = 14.0;
const STEP_LISTS: f64 = 12.0;
/// The numbers that a block takes besides its entries, and the vectors that each level keeps besides two blocks.
const BLOCK_OVERHEAD: f64 = 6.0;
const VECTORS_PER_LEVEL: f64 = 10.0;
/// With this many steps for each level, the cost is due to fast phases and not to the queue's length.
const STIFF_STEPS_PER_LEVEL: f64 = 100.0;

pub struct MapG1<'a> {
    model: &'a General,
    arrivals: &'a Map,
    /// θ, P0 and P1.
    step_rate: f64,
    p0: Matrix,
    p1: Matrix,
    /// The model's capacity, or the number of levels that are kept of an unlimited queue.
    capacity: usize,
    /// The steps in one service that are worth following. After more, the queue is full and the phase is mixed.
    most_steps: f64,
}

/// The arrival phase when the queue first falls by one, by the phase at the start.
struct GMatrix {
    matrix: Matrix,
    /// A cautious estimate of what the iteration has left.
    error: f64,
}

/// The longest mean time to reach the phase that sends the most.
fn mixing_time(map: &Map) -> f64 {
    let arrivals_in = |phase: usize| map.stationary[phase] * map.rates[phase];
    let busiest = (0..map.phases()).max_by(|&a, &b| arrivals_in(a).total_cmp(&arrivals_in(b))).unwrap_or(0);
    let others: Vec<usize> = (0..map.phases()).filter(|&phase| phase != busiest).collect();
    let moves = Matrix::from_fn(map.phases(), map.phases(), |from, to| map.d0[(from, to)] + map.d1[(from, to)]);
    let into_busiest: Vec<f64> = others.iter().map(|&phase| moves[(phase, busiest)]).collect();
    let hitting_times = Inverse::new(&moves.restricted(&others), &into_busiest).mat_vec(&vec![1.0; others.len()]);
    hitting_times.into_iter().fold(0.0, f64::max)
}

/// Cuts `entries` into square blocks, and leaves off those at the end that underflow.
fn into_blocks(entries: &[f64], phases: usize) -> Vec<Matrix> {
    let blocks = || entries.chunks_exact(phases * phases);
    let last_used = blocks().rposition(|block| sum(block) > SMALLEST).unwrap_or(0);
    let as_matrix = |block: &[f64]| Matrix::from_fn(phases, phases, |from, to| block[from * phases + to]);
    blocks().take(last_used + 1).map(as_matrix).collect()
}

/// `1 - listed`, or 0 if that may be only rounding.
fn unlisted(listed: f64) -> f64 {
    let rest = 1.0 - listed;
    if rest > SUBTRACTION_NOISE { rest } else { 0.0 }
}

impl<'a> MapG1<'a> {
    pub fn new(model: &'a General, arrivals: &'a Map) -> Self {
        let phases = arrivals.phases();
        let leaving = arrivals.leaving();
        let step_rate = arrivals.fastest() * if phases == 1 { 1.0 } else { APERIODIC_MARGIN };
        let p0 = Matrix::from_fn(phases, phases, |from, to| {
            let rate = if from == to { step_rate - leaving[from] } else { arrivals.d0[(from, to)] };
            rate / step_rate
        });
        let p1 = Matrix::from_fn(phases, phases, |from, to| arrivals.d1[(from, to)] / step_rate);
        let capacity = model.capacity.unwrap_or(model.horizon + PAST_HORIZON);
        let filling_time = 2.0 * (capacity as f64 + FILLING_MARGIN) / arrivals.rate();
        let followed_time = filling_time + MIXING_TIMES * mixing_time(arrivals);
        let most_steps = model.service.most_events(step_rate).min(step_rate * followed_time);
        Self { model, arrivals, step_rate, p0, p1, capacity, most_steps }
    }

    /// Finds G by functional iteration from a stochastic matrix. `steps` holds γ.
    fn g_matrix(&self, steps: &Events) -> GMatrix {
        let phases = self.arrivals.phases();
        let mut g = Matrix::from_fn(phases, phases, |_, to| self.arrivals.stationary[to]);
        if phases == 1 {
            return GMatrix { matrix: g, error: 0.0 };
        }
        let mut change = 0.0;
        for _ in 0..MOST_ITERATIONS {
            let next = self.next_g(&g, steps);
            let differences = next.entries().iter().zip(g.entries()).map(|(new, old)| (new - old).abs());
            change = differences.fold(0.0, f64::max);
            g = next;
            if change < G_TOLERANCE {
                break;
            }
        }
        GMatrix { matrix: g, error: change * MOST_ITERATIONS as f64 }
    }

    /// Σ γ(j) (P0 + P1 G)^j, with its rows scaled to sum to 1.
    fn next_g(&self, g: &Matrix, steps: &Events) -> Matrix {
        let phases = self.arrivals.phases();
        let step = self.p0_plus_p1_times(g);
        let mut power = Matrix::identity(phases);
        let mut next = Matrix::zeros(phases, phases);
        for (&probability, &more) in steps.pmf.iter().zip(&steps.more_than) {
            add_scaled(next.entries_mut(), probability, power.entries());
            power = power.times(&step);
            if more < SERIES_FLOOR {
                break;
            }
        }
        add_scaled(next.entries_mut(), steps.more_than[steps.more_than.len() - 1], power.entries());
        next.normalize_rows();
        next
    }

    fn p0_plus_p1_times(&self, g: &Matrix) -> Matrix {
        let mut step = self.p0.clone();
        g.add_vec_mat(step.entries_mut(), self.p1.entries());
        step
    }

    /// One uniformized step of `mass`, which has `width` numbers for each count of arrivals. It grows by one count.
    fn step(&self, mass: &[f64], width: usize) -> Vec<f64> {
        let mut next = vec![0.0; mass.len() + width];
        self.p0.add_vec_mat(&mut next[..mass.len()], mass);
        self.p1.add_vec_mat(&mut next[width..], mass);
        flush(&mut next);
        next
    }

    /// The blocks by number of arrivals. The last takes in all larger numbers, with a factor `g` for each further one.
    fn service_blocks(&self, steps: &Events, g: &Matrix) -> ServiceBlocks {
        let phases = self.arrivals.phases();
        let size = phases * phases;
        let step_at_cap = self.p0_plus_p1_times(g);
        let cap = self.capacity.min(steps.pmf.len());
        let last_step = steps.pmf.len() - 1;
        let mut at_end = vec![0.0; (cap + 1) * size];
        let mut dwell = vec![0.0; (cap + 1) * size];
        // After each step, `below_cap` holds the blocks from `first_count` on. The earlier ones have underflowed.
        let mut first_count = 0;
        let mut below_cap = Matrix::identity(phases).entries().to_vec();
        let mut at_cap = Matrix::zeros(phases, phases);
        for step in 0..=last_step {
            progress::tick(step, last_step);
            let mut ending_probability = steps.pmf[step];
            let mut steps_spent = steps.more_than[step];
            if step == last_step {
                // It stands for all later steps too.
                ending_probability += steps.more_than[last_step];
                steps_spent += steps.excess;
            }
            for (sums, weight) in [(&mut at_end, ending_probability), (&mut dwell, steps_spent / self.step_rate)] {
                add_scaled(&mut sums[first_count * size..], weight, &below_cap);
                add_scaled(&mut sums[cap * size..], weight, at_cap.entries());
            }
            below_cap = self.step(&below_cap, size);
            at_cap = at_cap.times(&step_at_cap);
            let reaching_cap = below_cap.split_off(below_cap.len().min((cap - first_count) * size));
            add_scaled(at_cap.entries_mut(), 1.0, &reaching_cap);
            let emptied = below_cap.chunks_exact(size).take_while(|block| sum(block) == 0.0).count();
            below_cap.drain(..emptied * size);
            first_count += emptied;
        }
        ServiceBlocks {
            at_end: into_blocks(&at_end, phases),
            dwell: into_blocks(&dwell, phases),
            starts: 1..self.capacity.max(2),
        }
    }

    /// Scales `solved` so that the system is empty with probability 1 - ρ, and accounts for the tail that it lacks.
    fn unlimited_steady_state(&self, solved: &mut EmbeddedSolution, g_error: f64) -> SteadyState {
        let model = self.model;
        let joint = &mut solved.occupancy.joint;
        let factor = (1.0 - model.load()) / sum(joint.row(0));
        scale(joint.entries_mut(), factor);
        let mut in_system = joint.row_sums();
        // The last entry belongs to the censored chain, and not to the queue.
        in_system.pop();
        let found = solved.occupancy.found(self.arrivals);
        let mut outcomes = OutcomeProbabilities {
            served_at_once: found[0] / model.rate(),
            delayed: sum(&found[1..self.capacity]) / model.rate(),
            lost: 0.0,
        };
        if self.has_tail_ended(solved) {
            return SteadyState { relative_error: g_error, ..SteadyState::from_weights(model, in_system, outcomes) };
        }
        outcomes.delayed += unlisted(outcomes.accepted());
        let (mean_wait, _) = pollaczek_khinchine::unlimited_moments(self, solved.occupancy.joint.row(0));
        let mean_wait = mean_wait.max(0.0);
        // The moments subtract between phases, which costs digits where a wait is far shorter than a phase.
        let rounding = UNIT_ROUNDOFF * mixing_time(self.arrivals) / mean_wait.max(SMALLEST);
        SteadyState {
            beyond: unlisted(sum(&in_system)),
            mean_in_queue: model.rate() * mean_wait,
            mean_busy_servers: model.load(),
            relative_error: g_error.max(rounding).min(1.0),
            ..SteadyState::from_probabilities(model, in_system, outcomes)
        }
    }

    /// Whether an unlimited queue's tail ends within the listed part, whose sums then give its moments.
    fn has_tail_ended(&self, solved: &EmbeddedSolution) -> bool {
        let probability = |present: usize| sum(solved.occupancy.joint.row(present));
        let (_, longest_service) = self.model.service.range(SERVICE_DEPTH);
        let longest_jump = longest_service * self.arrivals.peak_rate();
        probability(self.capacity - 1) <= NEGLIGIBLE_TAIL * probability(2) && longest_jump < self.capacity as f64
    }
}

impl Engine for MapG1<'_> {
    fn cost(&self) -> Cost {
        let phases = self.arrivals.phases() as f64;
        let levels = self.capacity as f64;
        let steps = self.most_steps;
        let band = levels.min(steps);
        let product = Cost::block_product(self.arrivals.phases());
        let iterations = if phases > 1.0 && self.model.capacity.is_none() { USUAL_ITERATIONS } else { 0.0 };
        let per_step = if phases > 1.0 { 2.0 * band * product } else { POISSON_STEP_WORK };
        let block_numbers = BLOCK_LISTS * band * (phases * phases + BLOCK_OVERHEAD);
        let field = if steps > STIFF_STEPS_PER_LEVEL * levels {
            "/arrivals"
        } else if self.model.capacity.is_some() {
            "/capacity"
        } else {
            "/horizon"
        };
        Cost::of(field)
            .holds("the factors of each level", levels * phases * (2.0 * phases + VECTORS_PER_LEVEL))
            .holds("the blocks by number of arrivals", block_numbers + STEP_LISTS * steps)
            .does("the steps in one service", self.model.service.events_work(steps))
            .does("counting the arrivals in a service", steps * per_step)
            .does("iterating for G", iterations * steps * (product + TERM_OVERHEAD))
            .does("eliminating the levels", levels * band * (product + 3.0 * phases * phases + JUMP_OVERHEAD))
    }

    fn wait_cost(&self) -> Cost {
        pollaczek_khinchine::cost(self)
    }

    fn solve(&self) -> Solution<'_> {
        let steps = self.model.service.events(self.step_rate, self.most_steps as usize);
        let g = self.model.capacity.is_none().then(|| self.g_matrix(&steps));
        let g_matrix = g.as_ref().map(|g| &g.matrix);
        // With a capacity, the arrivals past it are lost and change the phase no further.
        let identity = Matrix::identity(self.arrivals.phases());
        let blocks = progress::stage(0.0, 0.5, || self.service_blocks(&steps, g_matrix.unwrap_or(&identity)));
        let mut solved = progress::stage(0.5, 1.0, || {
            embedded_chain::solve(self.arrivals, vec![blocks], self.capacity, g_matrix, 0.0)
        });
        let steady = match g {
            Some(g) => self.unlimited_steady_state(&mut solved, g.error),
            None => {
                let outcomes = OutcomeProbabilities::of_arrivals(&solved.occupancy.found(self.arrivals), 1);
                SteadyState::from_weights(self.model, solved.occupancy.joint.row_sums(), outcomes)
            }
        };
        let SteadyState { outcomes, mean_in_queue, .. } = steady;
        Solution {
            steady,
            lateness: None,
            wait: Box::new(move || Box::new(pollaczek_khinchine::wait(self, &solved, outcomes, mean_in_queue))),
        }
    }
}
