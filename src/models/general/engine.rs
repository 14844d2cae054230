//! What each exact method gives, and the report that is made from it.

use super::General;
use super::map_queue::MOST_WAIT_SECONDS;
use crate::markov::vector::{SMALLEST, flush, mean, normalize, sum};
use crate::progress;
use crate::queue::names;
use crate::queue::wait::{self, WaitDistribution};
use crate::queue::{Accuracy, Cost, Detail, Report, deadline};
use crate::text::significant;

/// Makes the distribution of the wait, which not every question needs.
pub type Waits<'a> = Box<dyn FnOnce() -> Box<dyn WaitDistribution + 'a> + 'a>;

pub trait Engine {
    fn cost(&self) -> Cost;

    /// What the distribution of the wait needs besides.
    fn wait_cost(&self) -> Cost;

    fn solve(&self) -> (Steady, Waits<'_>);
}

pub struct Steady {
    pub in_system: Vec<f64>,
    /// The mass past the end of `in_system`.
    pub beyond: f64,
    pub in_queue: f64,
    pub busy: f64,
    /// The shares of customers who are served at once, who wait, and who are lost.
    pub fates: [f64; 3],
    /// The relative error that an iteration or rounding has left.
    pub error: f64,
}

impl Steady {
    /// Neither list need sum to 1.
    pub fn new(mut in_system: Vec<f64>, servers: usize, mut fates: [f64; 3]) -> Self {
        normalize(&mut in_system);
        flush(&mut in_system);
        normalize(&mut fates);
        let busy = in_system.iter().enumerate().map(|(present, share)| present.min(servers) as f64 * share).sum();
        let in_queue = mean(in_system.get(servers..).unwrap_or_default());
        Self { in_system, beyond: 0.0, in_queue, busy, fates, error: 0.0 }
    }

    /// From the rates of arrivals that find each number, the last of which is a full system.
    pub fn fates_of(found: &[f64], servers: usize) -> [f64; 3] {
        let (lost, accepted) = found.split_last().map_or((0.0, found), |(lost, accepted)| (*lost, accepted));
        let (at_once, queued) = accepted.split_at(servers.min(accepted.len()));
        [sum(at_once), sum(queued), lost]
    }
}

impl General {
    /// Chances of the wait below this are dropped. A deadline's measures keep their digits however small they are.
    pub(super) fn wait_floor(&self) -> f64 {
        if self.answer_within.is_some() { SMALLEST } else { 1e-20 }
    }

    /// About how often the distribution of the wait is asked, for its curve and its percentiles.
    pub(super) fn wait_questions(&self) -> f64 {
        200.0 + self.wait_at.as_ref().map_or(160, Vec::len) as f64
    }
}

fn needs_waits(model: &General, engine: &dyn Engine, detail: Detail) -> bool {
    let is_affordable = |cost: Cost| cost.seconds() <= MOST_WAIT_SECONDS && cost.bytes() < 4e8;
    model.answer_within.is_some() || (detail == Detail::Full && is_affordable(engine.wait_cost()))
}

pub fn cost(model: &General, engine: &dyn Engine, detail: Detail) -> Cost {
    let cost = if needs_waits(model, engine, detail) { engine.cost().and(engine.wait_cost()) } else { engine.cost() };
    cost.or_else("leave the method out to simulate")
}

pub fn solve(model: &General, engine: &dyn Engine, detail: Detail) -> Report {
    let (steady, waits) = progress::stage(0.0, 0.6, || engine.solve());
    let (mut report, [at_once, queued, lost]) = (Report::exact(), steady.fates);
    let accepted = at_once + queued;
    let wait = steady.in_queue / (model.rate() * accepted);
    report.set(names::LOSS, if model.capacity.is_some() && lost >= SMALLEST { lost } else { 0.0 });
    report.set(names::UTILIZATION, (steady.busy / model.servers as f64).min(1.0));
    report.set(names::MEAN_IN_SYSTEM, steady.busy + steady.in_queue);
    report.set(names::MEAN_IN_QUEUE, steady.in_queue);
    report.set(names::MEAN_WAIT, wait);
    report.set(names::MEAN_SOJOURN, wait + model.service.mean());
    report.set(names::WAIT_PROBABILITY, queued / accepted);
    report.set(names::EMPTY_PROBABILITY, steady.in_system[0].min(1.0));
    // Where gaps and services are fixed, a chance of 0 is no underflow.
    if !model.is_clockwork() && model.capacity.map_or(queued, |_| lost) < 1e-290 {
        report.warn_underflow();
    }
    if steady.error > 1e-9 {
        report.accuracy = Accuracy::Approximate;
        report.warn(format!(
            "With phases this slow, results may be off by {} of their size.",
            significant(steady.error, 1)
        ));
    }
    if detail == Detail::Full {
        let mut listed = steady.in_system;
        listed.resize(listed.len().max(model.capacity.unwrap_or(model.horizon) + 1), 0.0);
        if model.capacity.is_some() {
            report.set_distribution("in_system", listed);
        } else {
            let beyond = steady.beyond + sum(&listed.split_off(model.horizon + 1));
            report.set_cut_distribution("in_system", (listed, beyond));
        }
    }
    if needs_waits(model, engine, detail) {
        progress::stage(0.6, 1.0, || add_waits(model, &mut report, waits().as_mut(), accepted, detail));
    } else if detail == Detail::Full {
        report.warn(format!("The wait's distribution and percentiles would take over {MOST_WAIT_SECONDS} s and are left out. Simulate to see them."));
    }
    report.drop_infinite();
    report
}

fn add_waits(
    model: &General,
    report: &mut Report,
    distribution: &mut dyn WaitDistribution,
    accepted: f64,
    detail: Detail,
) {
    if let Some(time) = model.answer_within {
        let (in_time, mut late) = distribution.split(time);
        if distribution.doubt() > 1e-4 * late && time > 0.0 && model.capacity != Some(model.servers) {
            let step = 10_f64.powf(distribution.doubt().log10().ceil());
            late = (late / step).round() * step;
            report.warn(format!(
                "With this distribution, P(wait > t) is resolved only to {}, and is rounded to that.",
                significant(step, 1)
            ));
        }
        deadline::report(report, accepted * in_time, late);
    }
    if detail == Detail::Full {
        wait::report(report, distribution, model.wait_at.as_deref());
    }
}
