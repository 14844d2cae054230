//! The waiting time distribution of MAP/D/c, by Franx's argument.
//!
//! Write a time as k D - u, with the service time D and 0 < u ≤ D. An arrival waits no longer than that exactly if
//! those who were in the queue u earlier, and those who have come since, are fewer than k c together. The arrivals
//! since are counted by uniformization. Both sides of the distribution are sums of positive terms.
//!
//! Source: Franx, "A simple solution for the M/D/c waiting time distribution", Operations Research Letters 29, 2001.
//! It treats Poisson arrivals. Here the queue's distribution is kept by arrival phase, which carries it over to a MAP.

use super::Crommelin;
use crate::markov::vector::tails;
use crate::markov::{ByStart, Matrix, PoissonWindow, StepCounts, Window};
use crate::models::general::engine::wait_floor;
use crate::models::general::uniformized_wait::WaitSplit;
use crate::queue::wait::WaitDistribution;

pub struct FranxWait {
    service_time: f64,
    servers: usize,
    /// The number of queue lengths that were solved for.
    lengths: usize,
    /// The rate of uniformized steps.
    step_rate: f64,
    floor: f64,
    /// After each step, the counts of arrivals since the queue was seen, weighted by the relative rate of one more.
    counts_after_step: Vec<ByStart>,
    /// By phase (rows), column `j` holds the probability of a queue below `lengths - j`. The columns run backwards so
    /// that one more arrival moves one column on.
    queue_below: Matrix,
    /// The same for a queue of at least that length.
    queue_at_least: Matrix,
    /// Entry `k - 1` holds, for each number of steps within u, how the arrivals split at the time k D - u.
    periods: Vec<Vec<WaitSplit>>,
    mean: f64,
    variance: f64,
}

impl FranxWait {
    /// `queue` holds the stationary probabilities of the queue, by length and then by arrival phase.
    pub fn new(engine: &Crommelin, queue: &[f64]) -> Self {
        let arrivals = engine.arrivals;
        let floor = wait_floor(engine.model);
        let phases = arrivals.phases();
        let lengths = queue.len() / phases;

        let relative_rates: Vec<f64> = arrivals.rates.iter().map(|rate| rate / arrivals.rate()).collect();
        let window = Window { cap: lengths, low_floor: floor, high_floor: floor };
        let mut counts = StepCounts::new(&arrivals.d0, &arrivals.d1, &relative_rates, window);
        let mut counts_after_step = Vec::new();
        for _ in 0..=engine.steps() as usize {
            counts_after_step.push(counts.now.clone());
            counts.step();
        }

        let mut queue_below = Matrix::zeros(phases, 2 * lengths + 1);
        let mut queue_at_least = Matrix::zeros(phases, 2 * lengths + 1);
        for phase in 0..phases {
            let probability = |length: usize| queue[length * phases + phase];
            for column in (0..lengths).rev() {
                queue_below[(phase, column)] = queue_below[(phase, column + 1)] + probability(lengths - column - 1);
            }
            for column in 1..=2 * lengths {
                let exactly = lengths.checked_sub(column).map_or(0.0, probability);
                queue_at_least[(phase, column)] = queue_at_least[(phase, column - 1)] + exactly;
            }
        }
        let mut wait = Self {
            service_time: engine.service_time,
            servers: engine.servers,
            lengths,
            step_rate: counts.rate,
            floor,
            counts_after_step,
            queue_below,
            queue_at_least,
            periods: Vec::new(),
            mean: 0.0,
            variance: 0.0,
        };
        wait.integrate_moments();
        wait
    }

    /// The splits for the times from `period` service times up to one more. They are computed when first asked for.
    fn period(&mut self, period: usize) -> &[WaitSplit] {
        for k in self.periods.len() + 1..=period + 1 {
            let column = self.lengths - k * self.servers;
            let split = |counts: &ByStart| WaitSplit {
                over: counts.inner_product(&self.queue_below, column),
                waiting: counts.inner_product(&self.queue_at_least, column),
            };
            self.periods.push(self.counts_after_step.iter().map(split).collect());
        }
        &self.periods[period]
    }

    /// Integrates P(wait > t) and 2 t P(wait > t), period by period. The integral over u of the Poisson probability
    /// of j steps is the probability of more than j steps in D, divided by the rate of steps.
    fn integrate_moments(&mut self) {
        let rate = self.step_rate;
        let followed_steps = self.counts_after_step.len();
        let mut poisson = vec![0.0; followed_steps + 2];
        for (steps, probability) in PoissonWindow::new(rate * self.service_time, self.floor).iter() {
            if steps <= followed_steps {
                poisson[steps] = probability;
            }
        }
        let at_least = tails(&poisson);
        let mut mean = 0.0;
        let mut square = 0.0;
        for period in 0..self.lengths / self.servers {
            let mean_before = mean;
            let end = (period + 1) as f64 * self.service_time;
            for (step, split) in self.period(period).iter().enumerate() {
                let weighted_time = end * at_least[step + 1] - (step + 1) as f64 * at_least[step + 2] / rate;
                mean += split.waiting * at_least[step + 1] / rate;
                square += 2.0 * split.waiting * weighted_time / rate;
            }
            if mean == mean_before {
                break;
            }
        }
        self.mean = mean;
        self.variance = square - mean * mean;
    }
}

impl WaitDistribution for FranxWait {
    fn split(&mut self, time: f64) -> (f64, f64) {
        let period = (time / self.service_time).floor();
        if period >= (self.lengths / self.servers) as f64 {
            return (1.0, 0.0);
        }
        let u = ((period + 1.0) * self.service_time - time).max(0.0);
        let steps_within_u = PoissonWindow::new(self.step_rate * u, self.floor);
        let after_step = self.period(period as usize);
        let mut split = WaitSplit::default();
        for (step, probability) in steps_within_u.iter() {
            split.add_scaled(probability, after_step[step.min(after_step.len() - 1)]);
        }
        (split.over, split.waiting)
    }

    fn cdf(&mut self, time: f64) -> f64 {
        let (in_time, _) = self.split(time);
        in_time
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        (self.mean, self.variance)
    }

    fn typical(&self) -> f64 {
        self.mean.max(self.service_time / self.servers as f64)
    }
}
