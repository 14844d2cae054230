//! One server with Markovian arrivals and fixed or phase-type service. It is also the engine of `threshold`.

pub mod departures;
mod fixed;
mod fixed_wait;
mod lateness;
mod later_services;
mod monotone;
mod phased;
mod phased_wait;
mod rare_phases;
mod simulator;
pub mod unlimited;

use crate::error::Result;
use crate::markov::Matrix;
use crate::markov::vector::{dot, mean, normalize, sum};
use crate::progress;
use crate::queue::headlines::Outcomes;
use crate::queue::names;
use crate::queue::simulation::{self, Simulation};
use crate::queue::wait::{self, WaitDistribution};
use crate::queue::{Cost, Detail, Outline, Queue, Report, Station, entries};
use crate::traffic::random::Random;
use crate::traffic::{Map, PhaseType};
use serde_json::json;

/// A wait distribution that would take longer is left out, so that the rest can still be given.
pub const MOST_WAIT_SECONDS: f64 = 30.0;

/// Fixed service times: `normal` if the system holds at most `threshold` when one starts, else `congested`.
#[derive(Debug, Clone, Copy)]
pub struct FixedService {
    pub normal: f64,
    pub congested: f64,
    pub threshold: Option<usize>,
}

#[derive(Debug, Clone)]
pub enum Service {
    Fixed(FixedService),
    Phased(PhaseType),
}

impl Service {
    pub fn fixed(time: f64) -> Self {
        Self::Fixed(FixedService { normal: time, congested: time, threshold: None })
    }

    fn mean(&self) -> f64 {
        match self {
            Self::Fixed(service) => service.normal,
            Self::Phased(service) => service.mean_and_variance().0,
        }
    }
}

#[derive(Debug, Clone)]
pub struct MapQueue {
    pub arrivals: Map,
    pub service: Service,
    /// The one in service included.
    pub capacity: Option<usize>,
    /// How far the occupancy of an unlimited queue is listed.
    pub horizon: usize,
    pub wait_at: Option<Vec<f64>>,
    pub answer_within: Option<f64>,
}

/// The long-run share of time with each number in the system (rows) and each arrival phase (columns).
pub struct Occupancy {
    pub time: Matrix,
    pub top_underflows: bool,
}

impl Occupancy {
    /// The rate of arrivals that find each number in the system.
    pub fn found(&self, arrivals: &Map) -> Vec<f64> {
        self.time.mat_vec(&arrivals.rates)
    }
}

/// The loss of `arrivals` at one server whose fixed service time gives `load`, unless that is too large to solve.
pub fn fixed_service_loss(arrivals: &Map, load: f64, capacity: usize) -> Option<f64> {
    let time = load / arrivals.rate();
    let service = FixedService { normal: time, congested: time, threshold: None };
    fixed::cost(arrivals, &service, capacity, false).check().ok()?;
    let found = fixed::solve(arrivals, &service, capacity, 0.0).occupancy.found(arrivals);
    Some(found[capacity] / sum(&found)).filter(|loss| loss.is_finite())
}

impl MapQueue {
    /// One server with service of this mean and scv.
    pub fn plain(arrivals: Map, (mean, scv): (f64, f64), capacity: usize) -> Self {
        let service = if scv == 0.0 { Service::fixed(mean) } else { Service::Phased(PhaseType::of_moments(mean, scv)) };
        Self { arrivals, service, capacity: Some(capacity), horizon: 0, wait_at: None, answer_within: None }
    }

    fn threshold(&self) -> Option<usize> {
        if let Service::Fixed(service) = &self.service { service.threshold } else { None }
    }

    /// The deadline, if it can be judged without the wait's distribution. A threshold makes waits depend on later arrivals.
    fn plain_deadline(&self) -> Option<f64> {
        self.answer_within.filter(|_| self.threshold().is_none())
    }

    fn headlines(&self) -> Vec<String> {
        let fates = Outcomes {
            can_wait: self.capacity != Some(1),
            can_block: self.capacity.is_some(),
            can_abandon: false,
            has_deadline: self.answer_within.is_some(),
        };
        // No service starts in a full system, since one has just left.
        let can_congest = self.threshold().is_some_and(|threshold| Some(threshold + 1) < self.capacity);
        fates.headlines(if can_congest { names::CONGESTED_SHARE } else { "wait_p99" })
    }

    /// The capacity to solve with: an unlimited queue is cut where nothing listed can tell.
    fn places(&self) -> usize {
        self.capacity.unwrap_or_else(|| {
            let customer = |growth| Some(growth);
            self.horizon + unlimited::tail(&self.arrivals, &customer, &self.service, 1, self.answer_within)
        })
    }

    fn wait_cost(&self, places: usize) -> Cost {
        let times = self.wait_at.as_ref().map_or(160, Vec::len) as f64;
        match &self.service {
            Service::Fixed(service) => fixed_wait::cost(&self.arrivals, service, places, times),
            Service::Phased(service) => phased_wait::cost(self, service, places, times),
        }
    }

    fn can_find_waits(&self, places: usize) -> bool {
        let cost = self.wait_cost(places);
        cost.seconds() <= MOST_WAIT_SECONDS && cost.bytes() < 4e8
    }

    fn report(&self, occupancy: &Occupancy, detail: Detail) -> Report {
        let mut report = Report::exact();
        let (mut in_system, mut found) = (occupancy.time.row_sums(), occupancy.found(&self.arrivals));
        let offered = normalize(&mut found);
        let (accepted, lost) = found.split_at(found.len() - 1);
        report.set(names::LOSS, if self.capacity.is_some() { lost[0] } else { 0.0 });
        report.set_one_server(&in_system);
        report.set(names::MEAN_WAIT, mean(&in_system[1..]) / (offered * sum(accepted)));
        report.set(names::MEAN_SOJOURN, mean(&in_system) / (offered * sum(accepted)));
        report.set(names::WAIT_PROBABILITY, (sum(&accepted[1..]) / sum(accepted)).min(1.0));
        if self.capacity.is_some() && (occupancy.top_underflows || lost[0] < 1e-290) {
            report.warn_underflow();
        }
        if detail == Detail::Full && self.capacity.is_some() {
            report.set_distribution("in_system", in_system);
        } else if detail == Detail::Full {
            let beyond = sum(&in_system.split_off(self.horizon + 1));
            report.set_cut_distribution("in_system", (in_system, beyond));
        }
        report
    }

    fn add_waits<W: WaitDistribution>(
        &self,
        report: &mut Report,
        places: usize,
        distribution: impl FnOnce() -> W,
    ) -> Option<W> {
        if self.can_find_waits(places) {
            let mut distribution = progress::stage(0.5, 0.8, distribution);
            progress::stage(0.8, 1.0, || wait::report(report, &mut distribution, self.wait_at.as_deref()));
            Some(distribution)
        } else {
            let level = if self.answer_within != self.plain_deadline() { ", service level" } else { "" };
            report.warn(format!(
                "The wait's distribution{level} and percentiles would take over {MOST_WAIT_SECONDS} s or 400 MB and are left out. \
                 Lower the load, the sources, the capacity or the threshold, or simulate."
            ));
            None
        }
    }

    fn without_ends(&self, cut: f64) -> Option<Self> {
        rare_phases::without_ends(&self.arrivals, cut).map(|arrivals| Self { arrivals, ..self.clone() })
    }

    /// A guess at whether the loss is so rare that hardly a phase can be cut. A queue fills in an overload, or by chance.
    fn is_seldom_full(&self) -> bool {
        let (Service::Fixed(service), Map { rates, stationary, .. }) = (&self.service, &self.arrivals) else {
            return false;
        };
        let overloaded = rates.iter().zip(stationary).filter(|(rate, _)| *rate * service.congested > 1.0);
        let climb = self.places().saturating_sub(service.threshold.unwrap_or(0)) as f64;
        let by_chance = (self.arrivals.rate() * service.congested).powf(2.0 * climb);
        overloaded.map(|(_, share)| share).sum::<f64>() + by_chance < 1e-13
    }

    fn whole_cost(&self, detail: Detail, is_cut: bool) -> Cost {
        let places = self.places();
        let mut cost = match &self.service {
            Service::Fixed(service) => fixed::cost(&self.arrivals, service, places, is_cut),
            Service::Phased(service) => phased::cost(&self.arrivals, service, places),
        };
        if self.capacity.is_none() && places > 2 * self.horizon + 1000 {
            cost = cost
                .blaming("/arrivals")
                .or_else("give a capacity: this load is too near 1, or the bursts too long, for an unlimited queue");
        }
        if let Some(deadline) = self.plain_deadline() {
            cost = cost.and(lateness::cost(self, places, deadline));
        }
        if detail == Detail::Full && self.can_find_waits(places) { cost.and(self.wait_cost(places)) } else { cost }
    }

    /// With the time at each number in the system.
    fn solve_whole(&self, detail: Detail, cut: f64) -> (Report, Vec<f64>) {
        let places = self.places();
        match &self.service {
            Service::Fixed(service) => {
                let solved = progress::stage(0.0, 0.5, || fixed::solve(&self.arrivals, service, places, cut));
                let mut report = self.report(&solved.occupancy, detail);
                if let Some(threshold) = service.threshold {
                    report.set(
                        names::CONGESTED_SHARE,
                        sum(solved.left.get(threshold + 1..).unwrap_or_default()).min(1.0),
                    );
                }
                if let Some(deadline) = self.plain_deadline() {
                    let split = lateness::fixed(&self.arrivals, service.normal, &solved, deadline);
                    self.add_split(&mut report, &solved.occupancy, split);
                }
                if detail == Detail::Full {
                    let distribution = self.add_waits(&mut report, places, || {
                        fixed_wait::FixedWait::new(&self.arrivals, service, &solved)
                    });
                    if service.threshold.is_some() {
                        if let Some((mut distribution, deadline)) = distribution.zip(self.answer_within) {
                            self.add_deadline(&mut report, &solved.occupancy, &mut distribution, deadline);
                        }
                        report.set_distribution("left_by_departure", solved.left);
                    }
                }
                (report, solved.occupancy.time.row_sums())
            }
            Service::Phased(service) => {
                let (occupancy, mass) = progress::stage(0.0, 0.5, || phased::solve(&self.arrivals, service, places));
                let mut report = self.report(&occupancy, detail);
                let finding = |row: &[f64], phase: usize| {
                    let by_arrival_phase: Vec<f64> =
                        row.iter().skip(phase).step_by(service.phases()).copied().collect();
                    dot(&by_arrival_phase, &self.arrivals.rates)
                };
                let found =
                    || Matrix::from_fn(places, service.phases(), |count, phase| finding(mass.row(count), phase));
                if let Some(deadline) = self.plain_deadline() {
                    self.add_split(&mut report, &occupancy, lateness::phased(service, &found(), deadline));
                }
                if detail == Detail::Full {
                    self.add_waits(&mut report, places, || phased_wait::PhasedWait::new(service, found()));
                }
                (report, occupancy.time.row_sums())
            }
        }
    }
}

impl Queue for MapQueue {
    /// As `threshold`. The model `general` has its own.
    fn outline(&self) -> Outline {
        let (arrivals, service_time) = (&self.arrivals, self.service.mean());
        let limit = self.capacity.map_or_else(String::new, |capacity| format!("/{capacity}"));
        let station = Station { threshold: self.threshold(), ..Station::new(1, self.capacity) };
        Outline {
            notation: format!("{}/D₁,D₂/1{limit}", arrivals.letters()),
            load: arrivals.rate() * service_time,
            service_time,
            counted: "packets",
            headlines: self.headlines(),
            equivalents: arrivals.equivalents("/arrivals").into_iter().collect(),
            smooth: if arrivals.phases() == 1 {
                entries([])
            } else {
                entries([("arrivals", json!({"rate": arrivals.rate()}))])
            },
            ..Outline::of_station(station, vec!["Arrivals".into()])
        }
    }

    fn cost(&self, detail: Detail) -> Cost {
        let cut = self.without_ends(rare_phases::FIRST_CUT).map(|queue| queue.whole_cost(detail, true));
        let whole = self.whole_cost(detail, false);
        cut.filter(|cut| cut.fits() && !(whole.fits() && self.is_seldom_full())).unwrap_or(whole)
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        let mut cut = rare_phases::FIRST_CUT;
        while let Some(queue) = self.without_ends(cut) {
            queue.whole_cost(detail, true).check()?;
            let (report, mut in_system) = queue.solve_whole(detail, cut);
            in_system.truncate(self.capacity.unwrap_or(self.horizon) + 1);
            let allowed = rare_phases::allowed_cut(&report, &in_system);
            if cut <= allowed {
                return Ok(report);
            }
            cut = allowed / 10.0;
        }
        if cut < rare_phases::FIRST_CUT {
            self.whole_cost(detail, false).check()?;
        }
        Ok(self.solve_whole(detail, 0.0).0)
    }

    fn simulator(&self, random: &mut Random) -> Box<dyn Simulation> {
        simulation::of(simulator::MapQueueSimulator::new(self, random))
    }

    fn saturation(&self, key: &str) -> Option<usize> {
        self.capacity.filter(|_| key == "threshold")
    }

    fn is_monotone(&self, pointer: &str, measure: &str) -> bool {
        monotone::holds(self, pointer, measure)
    }
}
