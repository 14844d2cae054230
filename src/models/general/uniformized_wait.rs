//! The FCFS waiting time at c phase-type servers, by uniformization (Jensen's method).
//!
//! While a customer waits, every server is busy and starts another service at once. The completions then form a MAP
//! (D0, D1) on the servers' phases, and one who finds j waiting ahead waits for j + 1 of them. That MAP is uniformized:
//! P(wait > t) is the sum over k of the Poisson probability of k steps by t, times the probability of still waiting
//! after k steps. P(wait ≤ t) is summed likewise, so both are sums of positive terms and have relative accuracy.
//!
//! Source of uniformization: Jensen, "Markoff chains as an aid in the study of Markoff processes", Skandinavisk
//! Aktuarietidskrift 36, 1953.

use super::General;
use super::cost::wait_evaluations;
use super::engine::wait_floor;
use crate::markov::vector::{SMALLEST, add_scaled, dot, sum};
use crate::markov::{Inverse, Matrix, PoissonWindow, StepCounts, Window};
use crate::queue::Cost;
use crate::queue::wait::WaitDistribution;

/// A term that is this much smaller than the probability that it is added to does not show.
const NEGLIGIBLE: f64 = 1e-20;

/// The operations besides the arithmetic: for a product of a matrix and a vector, for a step, and for a row of counts.
const PRODUCT_OVERHEAD: f64 = 30.0;
const STEP_OVERHEAD: f64 = 200.0;
const ROW_OVERHEAD: f64 = 10.0;
/// The operations for one evaluation, for each standard deviation's worth of Poisson weights.
const POISSON_WORK: f64 = 100.0;

/// The sizes that decide what a [`UniformizedWait`] costs.
pub struct WaitSize {
    pub phases: f64,
    /// The transitions out of one phase.
    pub moves: f64,
    /// The uniformized steps for each service that ends.
    pub steps_per_service: f64,
    /// The most services that anyone waits for.
    pub most_services: f64,
    /// The most services that are worth following.
    pub followed_services: f64,
    /// Further steps while the servers stay in their slowest phase.
    pub slow_phase_steps: f64,
}

impl WaitSize {
    pub fn cost(&self, model: &General) -> Cost {
        let floor = wait_floor(model);
        let mean_steps = self.steps_per_service * self.followed_services + self.slow_phase_steps;
        let (_, steps) = PoissonWindow::bounds(mean_steps, floor);
        // If every step ends a service, the count of completions does not spread out.
        let spread = if self.steps_per_service > 1.0 { (-2.0 * floor.ln() * steps).sqrt() } else { 1.0 };
        let width = (spread + 1.0).min(self.most_services + 1.0);
        let per_step = STEP_OVERHEAD + self.phases * (self.moves + 3.0) * (width + ROW_OVERHEAD);
        Cost::of("/servers")
            .holds("what arrivals find", 3.0 * self.most_services * self.phases)
            .holds("the wait after each step", 2.0 * steps)
            .does("the wait's moments", self.most_services * 4.0 * (self.phases.powi(2) + PRODUCT_OVERHEAD))
            .does("following the busy servers", steps * per_step)
            .does("the wait at each time", wait_evaluations(model) * POISSON_WORK * steps.sqrt())
    }
}

/// The probabilities that a wait is over, and that it is not. Each is summed by itself, so both keep their digits.
#[derive(Clone, Copy, Default)]
pub struct WaitSplit {
    pub over: f64,
    pub waiting: f64,
}

impl WaitSplit {
    #[inline]
    pub fn add_scaled(&mut self, weight: f64, other: Self) {
        self.over += weight * other.over;
        self.waiting += weight * other.waiting;
    }
}

/// The mean and the variance of the wait. For j completions, the vectors of the first two moments by phase are
/// m(j) = (-D0)⁻¹ (1 + D1 m(j - 1)) and s(j) = (-D0)⁻¹ (2 m(j) + D1 s(j - 1)).
fn moments(d0: &Matrix, d1: &Matrix, delayed: &[f64]) -> (f64, f64) {
    let inverse = Inverse::new(d0, &d1.row_sums());
    let mut means = vec![0.0; d0.rows()];
    let mut squares = vec![0.0; d0.rows()];
    let mut mean = 0.0;
    let mut square = 0.0;
    for by_phase in delayed.chunks_exact(d0.rows()) {
        means = d1.mat_vec(&means);
        means.iter_mut().for_each(|later| *later += 1.0);
        means = inverse.mat_vec(&means);
        squares = d1.mat_vec(&squares);
        add_scaled(&mut squares, 2.0, &means);
        squares = inverse.mat_vec(&squares);
        mean += dot(by_phase, &means);
        square += dot(by_phase, &squares);
    }
    (mean, square - mean * mean)
}

pub struct UniformizedWait {
    completions: StepCounts,
    /// By the phase found (rows) and a number of completions (columns): the probability of waiting for more than that.
    needing_more: Matrix,
    /// The same for waiting for at least one and at most that many.
    needing_at_most: Matrix,
    /// The split of those who are delayed, after each step so far.
    after_step: Vec<WaitSplit>,
    served_at_once: f64,
    delayed: f64,
    /// Steps are followed until no more than this still wait.
    floor: f64,
    mean: f64,
    variance: f64,
}

impl UniformizedWait {
    /// `delayed` has a row of phases for those who wait for one completion, then for two, and so on. Together with
    /// `served_at_once` it sums to 1.
    pub fn new(d0: &Matrix, d1: &Matrix, delayed: &[f64], served_at_once: f64, floor: f64) -> Self {
        let phases = d0.rows();
        let most_services = delayed.len() / phases;
        let mut needing_more = Matrix::zeros(phases, most_services + 1);
        let mut needing_at_most = Matrix::zeros(phases, most_services + 1);
        for phase in 0..phases {
            let needing = |services: usize| delayed[(services - 1) * phases + phase];
            for n in (1..=most_services).rev() {
                needing_more[(phase, n - 1)] = needing_more[(phase, n)] + needing(n);
            }
            for n in 1..=most_services {
                needing_at_most[(phase, n)] = needing_at_most[(phase, n - 1)] + needing(n);
            }
        }
        // In overload a short wait is rare, and comes from a rare run of quick services.
        let high_floor = floor.min(NEGLIGIBLE * served_at_once).max(SMALLEST);
        let window = Window { cap: most_services, low_floor: floor, high_floor };
        let (mean, variance) = moments(d0, d1, delayed);
        let all_delayed = sum(delayed);
        Self {
            completions: StepCounts::new(d0, d1, &vec![1.0; phases], window),
            needing_more,
            needing_at_most,
            after_step: vec![WaitSplit { over: 0.0, waiting: all_delayed }],
            served_at_once,
            delayed: all_delayed,
            floor: (floor * all_delayed).max(SMALLEST),
            mean,
            variance,
        }
    }

    /// Extends `after_step` past `steps`, or until hardly anyone still waits.
    fn follow(&mut self, steps: f64) {
        while (self.after_step.len() as f64) <= steps && self.after_step[self.after_step.len() - 1].waiting > self.floor
        {
            self.completions.step();
            let counts = &self.completions.now;
            self.after_step.push(WaitSplit {
                over: counts.inner_product(&self.needing_at_most, 0),
                waiting: counts.inner_product(&self.needing_more, 0),
            });
        }
    }
}

impl WaitDistribution for UniformizedWait {
    fn split(&mut self, time: f64) -> (f64, f64) {
        let mean_steps = self.completions.rate * time;
        let floor = self.floor.min(NEGLIGIBLE * self.served_at_once).clamp(SMALLEST, NEGLIGIBLE);
        let (fewest_steps, most_steps) = PoissonWindow::bounds(mean_steps, floor);
        self.follow(most_steps);
        if fewest_steps >= self.after_step.len() as f64 {
            return (1.0, 0.0);
        }
        let all_over = WaitSplit { over: self.delayed, waiting: 0.0 };
        let mut split = WaitSplit::default();
        for (step, probability) in PoissonWindow::new(mean_steps, floor).iter() {
            split.add_scaled(probability, self.after_step.get(step).copied().unwrap_or(all_over));
        }
        (self.served_at_once + split.over, split.waiting)
    }

    fn cdf(&mut self, time: f64) -> f64 {
        let (in_time, _) = self.split(time);
        in_time
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        (self.mean, self.variance)
    }

    fn typical(&self) -> f64 {
        let mean_if_delayed = self.mean / self.delayed;
        if mean_if_delayed.is_normal() { mean_if_delayed } else { 1.0 / self.completions.rate }
    }
}
