//! The engine for MAP/PH/1/K and MAP/D/1/K without batches. The deterministic service may have a threshold.
//!
//! | Service | Number in the system | Waiting time |
//! |---|---|---|
//! | Phase type | [`map_ph_1_qbd`] | [`map_ph_1_wait`] |
//! | Deterministic | [`map_d_1`] | [`map_d_1_wait`] |
//!
//! [`lateness`] gives a deadline's measures for both. An unlimited queue is solved as a finite one, truncated so far
//! out that no listed result can tell.

mod lateness;
pub mod map_d_1;
mod map_d_1_wait;
mod map_ph_1_qbd;
mod map_ph_1_wait;

use super::cost::{MOST_WAIT_SECONDS, wait_evaluations};
use super::embedded_chain::Occupancy;
use super::engine::{Engine, Lateness, OutcomeProbabilities, Solution, SteadyState};
use super::service::{DeterministicService, Service};
use super::{General, rare_phases, tail_decay};
use crate::markov::vector::normalize;
use crate::queue::Cost;
use crate::traffic::{Map, PhaseType};
use lateness::AcceptedRates;
use map_d_1_wait::DeterministicWait;
use map_ph_1_wait::PhaseTypeWait;

/// If a full system is rarer than this, the first cut of the rare phases is unlikely to stand.
const SELDOM_FULL: f64 = 1e-13;
/// An unlimited queue that is truncated this far past twice its horizon owes its cost to the load, not the horizon.
const LONG_TAIL: usize = 1000;

pub struct OneServer<'a> {
    model: &'a General,
    /// The model's arrivals, less the phases that take under `cut` of the time.
    arrivals: Map,
    cut: f64,
    service: Service,
    /// The model's capacity, or where an unlimited queue is truncated.
    capacity: usize,
}

impl<'a> OneServer<'a> {
    pub fn new(model: &'a General, arrivals: Map, service: Service, cut: f64) -> Self {
        let tail = || tail_decay::truncation_length(&arrivals, None, &service, 1, model.answer_within);
        let capacity = model.capacity.unwrap_or_else(|| model.horizon + tail());
        Self { model, arrivals, cut, service, capacity }
    }

    /// The deadline, if [`lateness`] can judge it. It cannot with a threshold, where waits depend on later arrivals.
    fn direct_deadline(&self) -> Option<f64> {
        self.model.answer_within.filter(|_| self.model.threshold.is_none())
    }

    fn steady_state(&self, occupancy: &Occupancy) -> SteadyState {
        let mut found = occupancy.found(&self.arrivals);
        normalize(&mut found);
        let outcomes = OutcomeProbabilities::of_arrivals(&found, 1);
        let mut steady = SteadyState::from_probabilities(self.model, occupancy.joint.row_sums(), outcomes);
        steady.underflows = self.model.capacity.is_some() && (steady.underflows || occupancy.top_underflows);
        steady
    }

    fn with_losses(&self, accepted: AcceptedRates, occupancy: &Occupancy) -> Lateness {
        let lost = self.model.capacity.map_or(0.0, |capacity| occupancy.found(&self.arrivals)[capacity]);
        Lateness { in_time: accepted.in_time, late: accepted.late, lost }
    }

    fn solve_deterministic<'s>(&'s self, service: &'s DeterministicService) -> Solution<'s> {
        let solved = map_d_1::solve(&self.arrivals, service, self.capacity, self.cut);
        let mut steady = self.steady_state(&solved.occupancy);
        steady.left_by_departure = service.threshold.map(|_| solved.left_by_departure.clone());
        let lateness = self.direct_deadline().map(|deadline| {
            let accepted = lateness::deterministic(&self.arrivals, service.normal, &solved, deadline);
            self.with_losses(accepted, &solved.occupancy)
        });
        Solution {
            steady,
            lateness,
            wait: Box::new(move || Box::new(DeterministicWait::new(&self.arrivals, service, solved))),
        }
    }

    fn solve_phase_type<'s>(&'s self, service: &'s PhaseType) -> Solution<'s> {
        let solved = map_ph_1_qbd::solve(&self.arrivals, service, self.capacity);
        let lateness = self.direct_deadline().map(|deadline| {
            let accepted = lateness::phase_type(service, &solved.found_by_service_phase(&self.arrivals), deadline);
            self.with_losses(accepted, &solved.occupancy)
        });
        Solution {
            steady: self.steady_state(&solved.occupancy),
            lateness,
            wait: Box::new(move || {
                Box::new(PhaseTypeWait::new(service, solved.found_by_service_phase(&self.arrivals)))
            }),
        }
    }
}

impl Engine for OneServer<'_> {
    fn cost(&self) -> Cost {
        let mut cost = match &self.service {
            Service::Deterministic(service) => map_d_1::cost(&self.arrivals, service, self.capacity, self.cut),
            Service::PhaseType(service) => map_ph_1_qbd::cost(&self.arrivals, service, self.capacity),
        };
        if self.model.capacity.is_none() && self.capacity > 2 * self.model.horizon + LONG_TAIL {
            cost = cost
                .blaming("/arrivals")
                .or_else("give a capacity: this load is too near 1, or the bursts too long, for an unlimited queue");
        }
        match self.direct_deadline() {
            Some(deadline) => cost.and(lateness::cost(&self.arrivals, &self.service, self.capacity, deadline)),
            None => cost,
        }
    }

    fn wait_cost(&self) -> Cost {
        match &self.service {
            Service::Deterministic(service) => {
                map_d_1_wait::cost(&self.arrivals, service, self.capacity, wait_evaluations(self.model))
            }
            Service::PhaseType(service) => map_ph_1_wait::cost(self.model, &self.arrivals, service, self.capacity),
        }
    }

    fn solve(&self) -> Solution<'_> {
        match &self.service {
            Service::Deterministic(service) => self.solve_deterministic(service),
            Service::PhaseType(service) => self.solve_phase_type(service),
        }
    }

    fn deadline_needs_wait(&self) -> bool {
        false
    }

    fn without_rare_phases(&self, cut: f64) -> Option<Box<dyn Engine + '_>> {
        let arrivals = rare_phases::truncated(&self.arrivals, cut)?;
        Some(Box::new(Self::new(self.model, arrivals, self.service.clone(), cut)))
    }

    /// The system fills either in a phase that overloads it, or by a random excursion at the mean load.
    fn may_need_rare_phases(&self) -> bool {
        let Service::Deterministic(service) = &self.service else { return false };
        let phases = self.arrivals.rates.iter().zip(&self.arrivals.stationary);
        let overloading = phases.filter(|(rate, _)| *rate * service.congested > 1.0);
        let overload_probability: f64 = overloading.map(|(_, probability)| probability).sum();
        let climb = self.capacity.saturating_sub(service.threshold.unwrap_or(0)) as f64;
        let excursion_probability = (self.arrivals.rate() * service.congested).powf(2.0 * climb);
        overload_probability + excursion_probability < SELDOM_FULL
    }

    fn refusal_advice(&self) -> Option<&'static str> {
        None
    }

    fn omitted_wait_warning(&self) -> String {
        let loses_deadline = self.model.answer_within.is_some() && self.direct_deadline().is_none();
        let service_level = if loses_deadline { ", service level" } else { "" };
        format!(
            "The wait's distribution{service_level} and percentiles would take over {MOST_WAIT_SECONDS} s or 400 MB \
             and are left out. Lower the load, the sources, the capacity or the threshold, or simulate."
        )
    }
}
