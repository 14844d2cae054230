//! Measures and distributions of the trains model.

use super::inversion::{self, GOOD_ENOUGH, Queue};
use super::{Trains, series};
use crate::markov::vector::{normalize, tails};
use crate::queue::names;
use crate::queue::{Accuracy, Detail, Report};
use crate::text::significant;

impl Queue {
    pub fn chance(&self, x: usize) -> f64 {
        self.head.get(x).copied().unwrap_or_else(|| self.next * (-self.decay_rate * (x - self.head.len()) as f64).exp())
    }

    /// One minus the ratio of the geometric tail.
    fn shrink(&self) -> f64 {
        -(-self.decay_rate).exp_m1()
    }

    /// A function from `x` to P(l > x).
    fn overflow(&self) -> impl Fn(usize) -> f64 {
        let tails = tails(&self.head);
        move |x| {
            tails.get(x + 1).map_or_else(|| self.chance(x + 1) / self.shrink(), |tail| tail + self.next / self.shrink())
        }
    }

    /// The sum of P(l = x) (x - centre)² over x from `first`.
    fn squares_about(&self, centre: f64, first: usize) -> f64 {
        let head: f64 =
            self.head.iter().enumerate().skip(first).map(|(x, chance)| chance * (x as f64 - centre).powi(2)).sum();
        let (shrink, excess) = (self.shrink(), (1.0 - self.shrink()) / self.shrink());
        head + self.next / shrink * ((self.head.len() as f64 + excess - centre).powi(2) + excess / shrink)
    }
}

fn find_queue(model: &Trains, report: &mut Report) -> Queue {
    if model.links == 1 {
        return Queue { head: vec![1.0 - model.load, model.load], next: 0.0, decay_rate: 1.0, error: 0.0 };
    }
    // Far enough for the variance, and no further than double precision reaches.
    let lengths = |depth: f64| (depth / model.decay_rate()).min(1e9) as usize + 2 * model.length;
    let needed = model.horizon.max(model.buffer.unwrap_or(0)).max(lengths(25.0)).min(lengths(700.0)) + 1;
    let queue = inversion::invert(model, needed);
    if queue.error <= GOOD_ENOUGH {
        return queue;
    }
    // With two links the sum converges too slowly to be of use near full load.
    (model.load < 0.5).then(|| series::sum(model, needed)).flatten().unwrap_or_else(|| {
        report.accuracy = Accuracy::Approximate;
        report.warn(match queue.error {
            error if error < 0.1 => format!("The smallest probabilities may be off by up to {} of themselves. The means are exact.", significant(error, 1)),
            _ => "The smallest probabilities lie below the rounding error, and may have no right digit. The means are exact.".into(),
        });
        queue
    })
}

/// The binomial distribution of the links that send in a slot.
fn arrivals(model: &Trains) -> Vec<f64> {
    let odds = model.load / (model.links as f64 - model.load);
    let mut pmf = vec![1.0];
    while let Some(&last) = pmf.last().filter(|&&last| last > 1e-300 && pmf.len() <= model.links) {
        pmf.push(last * odds * (model.links + 1 - pmf.len()) as f64 / pmf.len() as f64);
    }
    normalize(&mut pmf);
    pmf
}

/// P(l > 1), in closed form.
///
/// With u = 1 - q and r = u^(N-1), the queue empties only if it holds at most one packet and no train goes on or starts,
/// which gives P(l ≤ 1) = (1 - ρ) (1 + N q (r + ... + r^(m-1))) / (u r). Its complement is expanded into positive terms.
fn longer_than_one(model: &Trains) -> f64 {
    let (n, m, q) = (model.links as f64, model.length as f64, model.start);
    // The sum of 1 - exp(j log) over j from 1 to below `end`.
    let shortfall = |log: f64, end: usize| (1..end).map(|j| -(j as f64 * log).exp_m1()).sum::<f64>();
    let (log_u, cycle) = ((-q).ln_1p(), 1.0 + (m - 1.0) * q);
    let terms = (1.0 - q) * cycle * shortfall(log_u, model.links - 1)
        + model.slack() * n * shortfall((n - 1.0) * log_u, model.length)
        + (n - 1.0) * q * (cycle + m * n * (m - 1.0));
    q * terms / (cycle * (n * log_u).exp())
}

pub fn solve(model: &Trains, detail: Detail) -> Report {
    let (n, m, load) = (model.links as f64, model.length as f64, model.load);
    let mut report = Report::exact();
    // Kamoun's equation 21.
    let mean_wait = (n - 1.0) / n * load / (2.0 * (1.0 - load)) * (m - (m - 1.0) * load / n);
    let mean_delay = 1.0 + mean_wait;
    report.set(names::MEAN_DELAY, mean_delay);
    report.set(names::MEAN_IN_SYSTEM, load * mean_delay);
    report.set(names::MEAN_WAIT, mean_wait);
    report.set(names::MEAN_IN_QUEUE, load * mean_wait);
    report.set(names::WAIT_PROBABILITY, if model.links > 1 { (longer_than_one(model) / load).min(1.0) } else { 0.0 });
    report.set(names::EMPTY_PROBABILITY, 1.0 - load);
    report.set(names::LOAD, load);
    report.set(names::START_PROBABILITY, model.start);
    if model.links > 1 {
        report.set(names::DECAY_RATE, model.decay_rate());
    }
    if detail == Detail::Measures && model.buffer.is_none() {
        return report;
    }
    let queue = find_queue(model, &mut report);
    let overflow = queue.overflow();
    if let Some(buffer) = model.buffer {
        let is_too_small = model.links > 1 && overflow(buffer) < 1e-300;
        report.set(names::OVERFLOW_PROBABILITY, if is_too_small { 0.0 } else { overflow(buffer) });
        if is_too_small {
            report.warn_underflow();
        }
    }
    if detail == Detail::Measures {
        return report;
    }
    let listed = || 0..=model.horizon;
    let beyond = overflow(model.horizon);
    report.set(names::IN_SYSTEM_VARIANCE, queue.squares_about(load * mean_delay, 0));
    report.set_distribution("overflow", listed().map(&overflow).collect());
    report.set_cut_distribution("in_system", (listed().map(|x| queue.chance(x)).collect(), beyond));
    // Equation 20: a packet's delay has the distribution of the queue, given that it is not empty.
    report.set_cut_distribution(
        "delay",
        (listed().map(|x| if x == 0 { 0.0 } else { queue.chance(x) / load }).collect(), beyond / load),
    );
    report.set_spread("delay", queue.squares_about(mean_delay, 1) / load, |share| {
        let last = queue.head.len();
        let in_tail = || last as f64 + ((overflow(last) / (share * load)).ln() / queue.decay_rate).ceil().max(0.0);
        (0..last).find(|&x| overflow(x) <= share * load).map_or_else(in_tail, |x| x as f64)
    });
    report.set_distribution("arrivals", arrivals(model));
    report
}
