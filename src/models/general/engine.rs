//! The interface of the exact methods, and the choice among them.
//!
//! | Queue | Engine | Method |
//! |---|---|---|
//! | MAP/PH/1/K | [`OneServer`] | A finite quasi-birth-death (QBD) process |
//! | MAP/D/1/K, with or without a threshold | [`OneServer`] | The M/G/1-type chain embedded at departures |
//! | D/D/c/K | [`DDc`] | Closed forms |
//! | GI/M/c/K | [`GiMc`] | The chain embedded at arrivals |
//! | MAP/PH/c/K with batches, and M/G/c/c | [`MapPhC`] | Linear level reduction of a level-dependent QBD |
//! | MAP/G/1/K | [`MapG1`] | The chain embedded at departures, and the Pollaczek-Khinchine transform |
//! | MAP/D/c | [`Crommelin`] | Crommelin's chain, and Franx's waiting time distribution |

use super::General;
use super::cost::MOST_WAIT_SECONDS;
use super::crommelin::Crommelin;
use super::d_d_c::DDc;
use super::gi_m_c::GiMc;
use super::map_g_1::MapG1;
use super::map_ph_c::MapPhC;
use super::one_server::OneServer;
use super::service::Service;
use crate::markov::vector::{SMALLEST, flush, mean, normalize, sum};
use crate::queue::Cost;
use crate::queue::wait::WaitDistribution;
use crate::traffic::PhaseType;

/// A probability below this is too near the end of double precision to be trusted, and the report says so.
pub const UNDERFLOW: f64 = 1e-290;

/// An exact method, set up for one queue. Making one is quick and allocates little.
pub trait Engine {
    /// What [`Engine::solve`] needs.
    fn cost(&self) -> Cost;

    /// What the waiting time distribution needs besides.
    fn wait_cost(&self) -> Cost;

    fn solve(&self) -> Solution<'_>;

    /// Whether a deadline has the waiting time distribution computed, whatever that costs. If not, the deadline's
    /// measures come from [`Solution::lateness`], or else from that distribution where it is computed anyway.
    fn deadline_needs_wait(&self) -> bool {
        true
    }

    /// The same method, with arrival phases left out that take less than `cut` of the time, if that saves work.
    fn without_rare_phases(&self, _cut: f64) -> Option<Box<dyn Engine + '_>> {
        None
    }

    /// A guess at whether the results are so small that the rare phases will have to be put back.
    fn may_need_rare_phases(&self) -> bool {
        false
    }

    /// What a refusal for cost advises, unless each part of the cost has its own advice.
    fn refusal_advice(&self) -> Option<&'static str> {
        Some("leave the method out to simulate")
    }

    /// The warning that the waiting time distribution was too costly to compute.
    fn omitted_wait_warning(&self) -> String {
        format!(
            "The wait's distribution and percentiles would take over {MOST_WAIT_SECONDS} s and are left out. \
             Simulate to see them."
        )
    }
}

/// The first engine that fits `model`, if any does.
pub fn choose(model: &General) -> Option<Box<dyn Engine + '_>> {
    if model.is_d_d_c() {
        return Some(Box::new(DDc { model }));
    }
    let has_one_server_and_no_batches = model.servers == 1 && !model.has_batches();
    if has_one_server_and_no_batches
        && !model.is_gi_m_c()
        && let Some((arrivals, service)) = model.map().zip(Service::of(model))
    {
        return Some(Box::new(OneServer::new(model, arrivals.clone(), service, 0.0)));
    }
    if model.is_insensitive() {
        let exponential = PhaseType::erlang(1, model.service.mean());
        return Some(Box::new(MapPhC::new(model, model.map()?, exponential)));
    }
    if model.is_gi_m_c() {
        return Some(Box::new(GiMc::new(model, model.interarrival()?)));
    }
    let arrivals = model.map()?;
    if let Some(service) = &model.service.phases {
        Some(Box::new(MapPhC::new(model, arrivals, service.clone())))
    } else if has_one_server_and_no_batches {
        Some(Box::new(MapG1::new(model, arrivals)))
    } else if model.service.is_fixed() && model.capacity.is_none() && !model.has_batches() {
        Some(Box::new(Crommelin::new(model, arrivals)))
    } else {
        None
    }
}

/// Computes the waiting time distribution, which not every question needs.
pub type LazyWait<'a> = Box<dyn FnOnce() -> Box<dyn WaitDistribution + 'a> + 'a>;

pub struct Solution<'a> {
    pub steady: SteadyState,
    /// How arrivals fare against the deadline, where the engine can tell without the waiting time distribution.
    pub lateness: Option<Lateness>,
    pub wait: LazyWait<'a>,
}

/// The rates of arrivals whose service starts by the deadline, whose service starts later, and that are lost.
pub struct Lateness {
    pub in_time: f64,
    pub late: f64,
    pub lost: f64,
}

/// The probabilities of what happens to an arrival, or rates in proportion to them.
#[derive(Clone, Copy)]
pub struct OutcomeProbabilities {
    pub served_at_once: f64,
    pub delayed: f64,
    pub lost: f64,
}

impl OutcomeProbabilities {
    /// `found[n]` is the rate of arrivals that find `n` in the system. Its last entry is that of a full system.
    pub fn of_arrivals(found: &[f64], servers: usize) -> Self {
        let (&lost, accepted) = found.split_last().unwrap_or((&0.0, found));
        let (served_at_once, delayed) = accepted.split_at(servers.min(accepted.len()));
        Self { served_at_once: sum(served_at_once), delayed: sum(delayed), lost }
    }

    pub fn accepted(&self) -> f64 {
        self.served_at_once + self.delayed
    }

    fn normalized(self) -> Self {
        let mut probabilities = [self.served_at_once, self.delayed, self.lost];
        normalize(&mut probabilities);
        let [served_at_once, delayed, lost] = probabilities;
        Self { served_at_once, delayed, lost }
    }
}

/// The stationary behaviour of a queue, from which its measures follow.
pub struct SteadyState {
    /// The distribution of the number in the system at an arbitrary time.
    pub in_system: Vec<f64>,
    /// The probability past the end of `in_system`.
    pub beyond: f64,
    pub mean_in_queue: f64,
    pub mean_busy_servers: f64,
    pub outcomes: OutcomeProbabilities,
    /// The distribution of the number that a departure leaves behind. It is given only with a threshold.
    pub left_by_departure: Option<Vec<f64>>,
    /// A probability that should be positive is too small for double precision.
    pub underflows: bool,
    /// The relative error that an iteration or rounding has left.
    pub relative_error: f64,
}

impl SteadyState {
    /// From weights, neither set of which need sum to 1.
    pub fn from_weights(model: &General, mut in_system: Vec<f64>, outcomes: OutcomeProbabilities) -> Self {
        normalize(&mut in_system);
        flush(&mut in_system);
        Self::from_probabilities(model, in_system, outcomes.normalized())
    }

    pub fn from_probabilities(model: &General, in_system: Vec<f64>, outcomes: OutcomeProbabilities) -> Self {
        let busy_term = |(present, probability): (usize, &f64)| present.min(model.servers) as f64 * probability;
        let rarest_outcome = if model.capacity.is_some() { outcomes.lost } else { outcomes.delayed };
        Self {
            mean_busy_servers: in_system.iter().enumerate().map(busy_term).sum(),
            mean_in_queue: mean(in_system.get(model.servers..).unwrap_or_default()),
            in_system,
            beyond: 0.0,
            outcomes,
            left_by_departure: None,
            underflows: rarest_outcome < UNDERFLOW,
            relative_error: 0.0,
        }
    }
}

/// Probabilities of the wait below the result are dropped. With a deadline none are, so that its measures keep their
/// digits however small they are.
pub fn wait_floor(model: &General) -> f64 {
    if model.answer_within.is_some() { SMALLEST } else { 1e-20 }
}
