//! The measures and distributions of the trains model.
//!
//! The means are Kamoun's closed forms, equations 19 and 21. The queue-length distribution comes from
//! `pgf_inversion.rs` or, at light loads, from `direct_sum.rs`. The delay follows from it by his equation 20.

use super::dominant_pole::{decay_rate, slack};
use super::queue_length::{QueueLength, UNDERFLOW_DEPTH};
use super::{Trains, direct_sum, pgf_inversion};
use crate::markov::vector::{SMALLEST, normalize};
use crate::queue::names;
use crate::queue::{Accuracy, Detail, Report};
use crate::text::significant;

/// Once the tail has fallen by exp(-VARIANCE_DEPTH), the rest no longer matters to the variance.
const VARIANCE_DEPTH: f64 = 25.0;
/// Near full load a length could pass the range of a 32-bit `usize`.
const LONGEST_QUEUE: f64 = 1e9;
/// At higher loads the direct sum converges too slowly to be of use, above all with two links.
const DIRECT_SUM_BELOW_LOAD: f64 = 0.5;
/// An error estimate this large cannot be trusted itself, so the warning gives no figure.
const MEANINGLESS_ERROR: f64 = 0.1;

pub fn solve(model: &Trains, detail: Detail) -> Report {
    let mut report = Report::exact();
    set_closed_forms(&mut report, model);
    if detail == Detail::Measures && model.buffer.is_none() {
        return report;
    }
    let queue = queue_length(model);
    if !queue.is_exact() {
        mark_approximate(&mut report, queue.error);
    }
    if let Some(buffer) = model.buffer {
        let overflow = queue.overflow()(buffer);
        let underflows = model.links > 1 && overflow < SMALLEST;
        report.set(names::OVERFLOW_PROBABILITY, if underflows { 0.0 } else { overflow });
        if underflows {
            report.warn_underflow();
        }
    }
    if detail == Detail::Full {
        set_distributions(&mut report, model, &queue);
    }
    report
}

/// Kamoun's equation 21, less the slot of sending.
fn mean_wait(model: &Trains) -> f64 {
    let n = model.links as f64;
    let m = model.length as f64;
    let load = model.load;
    (n - 1.0) / n * load / (2.0 * (1.0 - load)) * (m - (m - 1.0) * load / n)
}

fn set_closed_forms(report: &mut Report, model: &Trains) {
    let load = model.load;
    let mean_wait = mean_wait(model);
    let mean_delay = 1.0 + mean_wait;
    let wait_probability = if model.links > 1 { (probability_above_one(model) / load).min(1.0) } else { 0.0 };
    report.set(names::MEAN_DELAY, mean_delay);
    report.set(names::MEAN_IN_SYSTEM, load * mean_delay);
    report.set(names::MEAN_WAIT, mean_wait);
    report.set(names::MEAN_IN_QUEUE, load * mean_wait);
    report.set(names::WAIT_PROBABILITY, wait_probability);
    report.set(names::EMPTY_PROBABILITY, 1.0 - load);
    report.set(names::LOAD, load);
    report.set(names::START_PROBABILITY, model.start_probability);
    if model.links > 1 {
        report.set(names::DECAY_RATE, decay_rate(model));
    }
}

/// P(l > 1), in closed form.
///
/// The queue empties only if it holds at most one packet and no train continues or starts. With u = 1 - q and
/// r = u^(N-1), that gives P(l ≤ 1) = (1 - ρ) (1 + N q (r + ... + r^(m-1))) / (u r). The complement is expanded into
/// positive terms, so that nothing cancels at light loads.
fn probability_above_one(model: &Trains) -> f64 {
    let n = model.links as f64;
    let m = model.length as f64;
    let q = model.start_probability;
    let log_u = (-q).ln_1p();
    let log_r = (n - 1.0) * log_u;
    // This is the mean time between two slots in which a link may start a train.
    let cycle = 1.0 + (m - 1.0) * q;
    let terms = (1.0 - q) * cycle * sum_of_complements(log_u, model.links - 1)
        + slack(model) * n * sum_of_complements(log_r, model.length)
        + (n - 1.0) * q * (cycle + m * n * (m - 1.0));
    q * terms / (cycle * (n * log_u).exp())
}

/// The sum of 1 - b^j over 1 ≤ j < `end`, given ln b.
fn sum_of_complements(log_base: f64, end: usize) -> f64 {
    (1..end).map(|j| -(j as f64 * log_base).exp_m1()).sum()
}

fn queue_length(model: &Trains) -> QueueLength {
    if model.links == 1 {
        // One link never queues. The tail is empty, so any decay rate will do.
        let head = vec![1.0 - model.load, model.load];
        return QueueLength { head, first_of_tail: 0.0, decay_rate: 1.0, error: 0.0 };
    }
    let decay_rate = decay_rate(model);
    let length_at = |depth: f64| (depth / decay_rate).min(LONGEST_QUEUE) as usize + 2 * model.length;
    let longest = model.longest_asked().max(length_at(VARIANCE_DEPTH)).min(length_at(UNDERFLOW_DEPTH)) + 1;
    let inverted = pgf_inversion::invert(model, longest);
    if !inverted.is_exact() && model.load < DIRECT_SUM_BELOW_LOAD {
        direct_sum::sum(model, longest).unwrap_or(inverted)
    } else {
        inverted
    }
}

fn mark_approximate(report: &mut Report, error: f64) {
    report.accuracy = Accuracy::Approximate;
    let extent = if error < MEANINGLESS_ERROR {
        format!("may be off by up to {} of themselves", significant(error, 1))
    } else {
        "lie below the rounding error, and may have no right digit".into()
    };
    report.warn(format!("The smallest probabilities {extent}. The means are exact."));
}

fn set_distributions(report: &mut Report, model: &Trains, queue: &QueueLength) {
    let load = model.load;
    let mean_delay = 1.0 + mean_wait(model);
    let overflow = queue.overflow();
    let beyond_horizon = overflow(model.horizon);
    let in_system: Vec<f64> = (0..=model.horizon).map(|x| queue.probability(x)).collect();
    // By equation 20, a packet's delay is distributed as the queue length, given that the queue is not empty.
    let mut delay: Vec<f64> = in_system.iter().map(|probability| probability / load).collect();
    delay[0] = 0.0;
    let delay_variance = queue.second_moment_about(mean_delay, 1) / load;

    report.set(names::IN_SYSTEM_VARIANCE, queue.second_moment_about(load * mean_delay, 0));
    report.set_distribution("overflow", (0..=model.horizon).map(overflow).collect());
    report.set_cut_distribution("in_system", (in_system, beyond_horizon));
    report.set_cut_distribution("delay", (delay, beyond_horizon / load));
    report.set_spread("delay", delay_variance, |tail| queue.first_overflow_within(tail * load));
    report.set_distribution("arrivals", arrivals_per_slot(model));
}

/// Each link sends with probability ρ / N in a slot, so the arrivals are binomial.
fn arrivals_per_slot(model: &Trains) -> Vec<f64> {
    let odds = model.load / (model.links as f64 - model.load);
    let mut pmf = vec![1.0];
    for count in 1..=model.links {
        let previous = pmf[count - 1];
        if previous <= SMALLEST {
            break;
        }
        pmf.push(previous * odds * (model.links + 1 - count) as f64 / count as f64);
    }
    normalize(&mut pmf);
    pmf
}
