//! The stationary distribution of a birth-death process, by its product form.
//!
//! The flows between neighbouring states balance, so π(n + 1) = π(n) λ(n) / μ(n + 1), where λ(n) and μ(n) are the birth
//! and death rates. An arrival finds n in the system with a probability proportional to π(n) λ(n). For Poisson arrivals
//! that is π(n) itself (PASTA), and for a finite population it is not. The Erlang B and Engset formulas are the
//! probability of finding the system full, and the Erlang C formula is that of finding every server busy. Erlang A has
//! abandonments among its deaths. The mean times follow from the mean numbers by Little's law.
//!
//! Source: Kleinrock, *Queueing Systems, Volume 1: Theory*, 1975, chapter 3.

use super::MultiServer;
use super::waiting_time::WaitingTime;
use crate::markov::vector::{flush, normalize, scale, sum};
use crate::queue::names;
use crate::queue::{Cost, Detail, Report, deadline, wait};

/// Results that rest on a smaller probability than this may have underflowed.
const UNDERFLOW: f64 = 1e-290;

// The cost model, in numbers held and in operations. `scripts/bench` prints its estimates against measured times.
const NUMBERS_PER_STATE: f64 = 8.0;
const WORK_PER_STATE: f64 = 30.0;
const WORK_PER_STATE_WITH_DEADLINE: f64 = 100.0;
/// For each place in the queue, at each time at which the wait's distribution is evaluated.
const WORK_PER_WAIT_TERM: f64 = 10.0;
/// The times of the wait's curve when none are given, and those that the search for its percentiles tries.
const DEFAULT_WAIT_TIMES: usize = 160;
const PERCENTILE_TIMES: f64 = 200.0;

/// π(0) to π(`last`) up to a constant, built outwards from the mode so that none overflows.
fn product_form(model: &MultiServer, last: usize) -> Vec<f64> {
    let ratio = |n: usize| model.birth_rate(n) / model.death_rate(n + 1);
    // A subnormal number times a ratio near 1 rounds to itself for ever, so it is taken as 0.
    let floored = |weight: f64| if weight < f64::MIN_POSITIVE { 0.0 } else { weight };
    let mode = (0..last).find(|&n| ratio(n) < 1.0).unwrap_or(last);
    let mut weights = vec![0.0; last + 1];
    weights[mode] = 1.0;
    for n in mode..last {
        weights[n + 1] = floored(weights[n] * ratio(n));
    }
    for n in (0..mode).rev() {
        weights[n] = floored(weights[n + 1] / ratio(n));
    }
    weights
}

/// The stationary distribution of the number in the system.
struct Stationary {
    /// π(0) to π(`last`), and then one entry for all larger states. That entry is 0 except in Erlang C.
    pmf: Vec<f64>,
    last: usize,
    /// The mean number in the system, given that it is above `last`.
    tail_mean: f64,
}

impl Stationary {
    fn new(model: &MultiServer) -> Self {
        let last = model.last_state() as usize;
        let mut pmf = product_form(model, last);
        let mut tail_weight = 0.0;
        let mut tail_mean = last as f64;
        if model.is_erlang_c() {
            // A geometric tail of ratio ρ weighs ρ / (1 - ρ) times the state before it, and its mean is 1 / (1 - ρ).
            tail_weight = pmf[last] * (model.arrival_rate / model.spare_rate());
            tail_mean += model.total_service_rate() / model.spare_rate();
        }
        pmf.push(tail_weight);
        normalize(&mut pmf);
        flush(&mut pmf);
        Self { pmf, last, tail_mean }
    }

    /// The mean of a function of the number in the system. The function must be linear past `last`.
    fn mean_of(&self, function: &dyn Fn(f64) -> f64) -> f64 {
        let number = |n: usize| if n > self.last { self.tail_mean } else { n as f64 };
        self.pmf.iter().enumerate().map(|(n, probability)| probability * function(number(n))).sum()
    }
}

/// The system as arrivals see it.
struct Arrivals {
    /// The probability that an accepted arrival finds each number in the system.
    found: Vec<f64>,
    accepted_rate: f64,
    blocked_rate: f64,
}

impl Arrivals {
    fn new(model: &MultiServer, pmf: &[f64]) -> Self {
        let mut rates: Vec<f64> =
            pmf.iter().enumerate().map(|(n, probability)| probability * model.birth_rate(n)).collect();
        let rate_when_full = model.capacity.and_then(|capacity| rates.get_mut(capacity));
        let blocked_rate = rate_when_full.map_or(0.0, std::mem::take);
        let accepted_rate = sum(&rates);
        scale(&mut rates, 1.0 / accepted_rate);
        Self { found: rates, accepted_rate, blocked_rate }
    }

    fn offered_rate(&self) -> f64 {
        self.blocked_rate + self.accepted_rate
    }
}

fn report_means(report: &mut Report, model: &MultiServer, stationary: &Stationary, arrivals: &Arrivals) {
    let servers = model.servers as f64;
    let in_service = stationary.mean_of(&|n| n.min(servers));
    let in_queue = stationary.mean_of(&|n| (n - servers).max(0.0));
    let in_system = in_service + in_queue;
    if model.reports_loss() {
        report.set(names::LOSS, arrivals.blocked_rate / arrivals.offered_rate());
    }
    if let Some(population) = model.population {
        report.set(names::MEAN_OUTSIDE, stationary.mean_of(&|n| population as f64 - n));
    }
    report.set(names::UTILIZATION, (in_service / servers).min(1.0));
    report.set(names::MEAN_IN_SYSTEM, in_system);
    report.set(names::MEAN_IN_QUEUE, in_queue);
    report.set(names::MEAN_WAIT, in_queue / arrivals.accepted_rate);
    report.set(names::MEAN_SOJOURN, in_system / arrivals.accepted_rate);
    report.set(names::ACCEPTED_RATE, arrivals.accepted_rate);
    report.set(names::EMPTY_PROBABILITY, stationary.pmf[0]);
    if model.patience_rate > 0.0 {
        report.set(names::ABANDONMENT, model.patience_rate * in_queue / arrivals.offered_rate());
    }
}

fn report_number_in_system(report: &mut Report, model: &MultiServer, mut pmf: Vec<f64>) {
    let last_listed = model.limit().unwrap_or_else(|| model.horizon());
    let unlisted = pmf.split_off(last_listed + 1);
    match model.limit() {
        Some(_) => report.set_distribution("in_system", pmf),
        None => report.set_cut_distribution("in_system", (pmf, sum(&unlisted))),
    }
}

pub fn solve(model: &MultiServer, detail: Detail) -> Report {
    let stationary = Stationary::new(model);
    let arrivals = Arrivals::new(model, &stationary.pmf);
    let (finds_free_server, finds_waiting) = arrivals.found.split_at(model.servers.min(arrivals.found.len()));
    let wait_probability = sum(finds_waiting);

    let mut report = Report::exact();
    report_means(&mut report, model, &stationary, &arrivals);
    report.set(names::WAIT_PROBABILITY, wait_probability.min(1.0));
    let mut waiting_time = WaitingTime::new(model, sum(finds_free_server), finds_waiting);
    if let Some(time) = model.answer_within {
        let service_level = waiting_time.service_level(time, arrivals.accepted_rate, arrivals.blocked_rate);
        deadline::report(&mut report, service_level, waiting_time.late_probability(time));
    }
    let loss_underflows = model.can_block() && stationary.pmf[stationary.last] < UNDERFLOW;
    // In overload π(c) is tiny too, but only because nearly everybody waits.
    let wait_underflows = model.can_wait() && stationary.pmf[model.servers] < UNDERFLOW && wait_probability < 0.5;
    if loss_underflows || wait_underflows {
        report.warn_underflow();
    }
    if detail == Detail::Full {
        wait::report(&mut report, &mut waiting_time, model.wait_at.as_deref());
        report_number_in_system(&mut report, model, stationary.pmf);
    }
    report
}

pub fn cost(model: &MultiServer, detail: Detail) -> Cost {
    let states = model.last_state();
    let work_per_state = if model.answer_within.is_some() { WORK_PER_STATE_WITH_DEADLINE } else { WORK_PER_STATE };
    // Erlang C has its wait in closed form.
    let wait_work = if detail == Detail::Full && !model.is_erlang_c() {
        let times = model.wait_at.as_ref().map_or(DEFAULT_WAIT_TIMES, Vec::len) as f64;
        let places_in_queue = (states - model.servers as f64).max(0.0);
        WORK_PER_WAIT_TERM * (PERCENTILE_TIMES + times) * places_in_queue
    } else {
        0.0
    };
    let field = if model.limit().is_some() { "/capacity" } else { "/arrival_rate" };
    Cost::of(field)
        .holds("the states", NUMBERS_PER_STATE * states)
        .does("weighing the states", work_per_state * states)
        .does("the wait at each time", wait_work)
        .or_else("give a capacity or a higher patience_rate")
}
