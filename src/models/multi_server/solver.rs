//! The steady state of the birth-death chain.

use super::MultiServer;
use super::waiting::Waiting;
use crate::markov::vector::{flush, normalize, scale, sum};
use crate::queue::names;
use crate::queue::{Detail, Report, deadline, wait};

/// Weights up to `last`, built outwards from the likeliest state so that none overflows.
fn weights(model: &MultiServer, last: usize) -> Vec<f64> {
    let ratio = |n: usize| model.offered(n) / model.leaving(n + 1);
    let mode = (0..last).find(|&n| ratio(n) < 1.0).unwrap_or(last);
    let mut weights = vec![0.0; last + 1];
    weights[mode] = 1.0;
    // A subnormal number times a ratio near 1 rounds to itself for ever, hence the floor.
    let floored = |weight: f64| if weight < f64::MIN_POSITIVE { 0.0 } else { weight };
    (mode..last).for_each(|n| weights[n + 1] = floored(weights[n] * ratio(n)));
    (0..mode).rev().for_each(|n| weights[n] = floored(weights[n + 1] / ratio(n)));
    weights
}

pub fn solve(model: &MultiServer, detail: Detail) -> Report {
    let (last, servers) = (model.last_state() as usize, model.servers);
    let mut pmf = weights(model, last);
    // The geometric tail past `last`, as one more entry: its mass, and the mean number by which it exceeds `last`.
    let slack = model.drain() - model.arrival_rate;
    let (tail_ratio, tail_excess) =
        if model.is_geometric() { (model.arrival_rate / slack, model.drain() / slack) } else { (0.0, 0.0) };
    pmf.push(pmf[last] * tail_ratio);
    normalize(&mut pmf);
    flush(&mut pmf);
    let size = |n: usize| if n > last { last as f64 + tail_excess } else { n as f64 };
    let mean_of =
        |value: &dyn Fn(f64) -> f64| pmf.iter().enumerate().map(|(n, chance)| chance * value(size(n))).sum::<f64>();
    let (busy, in_queue) = (mean_of(&|n| n.min(servers as f64)), mean_of(&|n| (n - servers as f64).max(0.0)));

    let mut found: Vec<f64> = pmf.iter().enumerate().map(|(n, chance)| chance * model.offered(n)).collect();
    let lost = model.capacity.and_then(|capacity| found.get_mut(capacity)).map_or(0.0, std::mem::take);
    let accepted = sum(&found);
    scale(&mut found, 1.0 / accepted);
    let (at_once, queueing) = found.split_at(servers.min(found.len()));

    let mut report = Report::exact();
    if model.has_loss() {
        report.set(names::LOSS, lost / (lost + accepted));
    }
    if let Some(population) = model.population {
        report.set(names::MEAN_OUTSIDE, mean_of(&|n| population as f64 - n));
    }
    report.set(names::WAIT_PROBABILITY, sum(queueing).min(1.0));
    report.set(names::UTILIZATION, (busy / servers as f64).min(1.0));
    report.set(names::MEAN_IN_SYSTEM, busy + in_queue);
    report.set(names::MEAN_IN_QUEUE, in_queue);
    report.set(names::MEAN_WAIT, in_queue / accepted);
    report.set(names::MEAN_SOJOURN, (busy + in_queue) / accepted);
    report.set(names::ACCEPTED_RATE, accepted);
    report.set(names::EMPTY_PROBABILITY, pmf[0]);
    if model.patience_rate > 0.0 {
        report.set(names::ABANDONMENT, model.patience_rate * in_queue / (lost + accepted));
    }
    let mut waiting = Waiting::new(model, sum(at_once), queueing);
    if let Some(time) = model.answer_within {
        deadline::report(&mut report, waiting.service_level(time, accepted, lost), waiting.late(time));
    }
    if (model.can_block() && pmf[last] < 1e-290) || (model.can_wait() && pmf[servers] < 1e-290 && sum(queueing) < 0.5) {
        report.warn_underflow();
    }
    if detail == Detail::Full {
        wait::report(&mut report, &mut waiting, model.wait_at.as_deref());
        let beyond = sum(&pmf.split_off(model.limit().unwrap_or_else(|| model.horizon()) + 1));
        match model.limit() {
            Some(_) => report.set_distribution("in_system", pmf),
            None => report.set_cut_distribution("in_system", (pmf, beyond)),
        }
    }
    report
}
