//! Whitt's Queueing Network Analyzer (QNA): a two-moment approximation for open networks, by parametric decomposition.
//!
//! The classes are merged, and every flow is described by its rate and the squared coefficient of variation (scv) of
//! its interarrival times. In terms of the excess e = scv - 1 over a Poisson stream, three linear rules hold:
//!
//! ```text
//! departures     e = (1 - ρ²) e_arrivals + ρ² e_service / √c     at a station with c servers and load ρ
//! splitting      e = p e_departures                              for the part that goes on with probability p
//! merging        e = w Σ share × e_part                          where w falls as the parts grow many
//! ```
//!
//! Together they are one linear system for the arrivals' scv at all stations. Each station is then taken as a GI/G/c
//! queue of its own. Its wait is that of M/M/c times the mean of the two scvs (the Allen-Cunneen formula), with the
//! correction of Krämer and Langenbach-Belz at one server. QNA's removal of immediate feedback is not done, and the
//! rules for processor-sharing and delay stations are additions to it.
//!
//! Source: Whitt, "The Queueing Network Analyzer", Bell System Technical Journal 62, 1983.

use super::report::Means;
use super::{Class, Discipline, Network};
use crate::markov::Matrix;
use crate::markov::linear::solve_row;
use crate::markov::vector::add_scaled;
use crate::queue::{Detail, Report, erlang};

/// QNA's floor on the service's scv in the rule for departures, since regular service smooths them less than it says.
const LEAST_SERVICE_SCV: f64 = 0.2;

/// A station with its classes merged.
struct MergedStation {
    discipline: Discipline,
    servers: usize,
    arrival_rate: f64,
    mean_service: f64,
    service_scv: f64,
    /// ρ. It is 0 at a delay station, which thus passes variability on unchanged.
    load: f64,
}

impl MergedStation {
    fn new(model: &Network, station: usize) -> Self {
        let visit_rate = |class: &Class| class.arrival_rate() * class.routes.visits[station];
        let second_moment =
            |class: &Class| class.service[station] * class.service[station] * (1.0 + class.service_scv[station]);
        let arrival_rate: f64 = model.classes.iter().map(visit_rate).sum();
        let weighted_squares: f64 = model.classes.iter().map(|class| visit_rate(class) * second_moment(class)).sum();
        let erlangs = model.open_erlangs(station);
        let service_scv = if erlangs > 0.0 { weighted_squares * arrival_rate / (erlangs * erlangs) - 1.0 } else { 1.0 };
        let discipline = model.stations[station].discipline;
        Self {
            discipline,
            servers: model.stations[station].servers,
            arrival_rate,
            mean_service: if arrival_rate > 0.0 { erlangs / arrival_rate } else { 0.0 },
            service_scv: service_scv.max(0.0),
            load: if discipline == Discipline::Delay { 0.0 } else { model.open_load(station) },
        }
    }

    /// The term ρ² `e_service` / √c of the rule for departures.
    fn excess_from_service(&self) -> f64 {
        // Processor sharing turns Poisson arrivals into Poisson departures, whatever the service times are.
        let scv = if self.discipline == Discipline::Fcfs { self.service_scv } else { 1.0 };
        self.load * self.load * (scv.max(LEAST_SERVICE_SCV) - 1.0) / (self.servers as f64).sqrt()
    }

    /// The factor of Krämer and Langenbach-Belz, which shortens the wait at one server if arrivals are regular.
    fn regular_arrivals_correction(&self, arrival_scv: f64) -> f64 {
        let scv_sum = arrival_scv + self.service_scv;
        let regularity = if self.servers == 1 { (1.0 - arrival_scv).max(0.0) } else { 0.0 };
        if scv_sum > 0.0 {
            (-2.0 * (1.0 - self.load) * regularity.powi(2) / (3.0 * self.load * scv_sum)).exp()
        } else {
            0.0
        }
    }
}

/// The flows into each station, of all classes together.
struct Flows {
    /// The rate from one station (the row) to another.
    internal: Matrix,
    /// Over the streams from outside, the sum of the squared rates, and the sum of each rate times its excess.
    external_squares: Vec<f64>,
    external_excess: Vec<f64>,
}

impl Flows {
    fn new(model: &Network) -> Self {
        let count = model.stations.len();
        let mut internal = Matrix::zeros(count, count);
        let mut external_squares = vec![0.0; count];
        let mut external_excess = vec![0.0; count];
        for class in &model.classes {
            for (from, visits) in class.routes.visits.iter().enumerate() {
                add_scaled(internal.row_mut(from), class.arrival_rate() * visits, class.routes.routing.row(from));
            }
            for stream in &class.streams {
                for (to, probability) in stream.entry_probabilities.iter().enumerate() {
                    let rate = stream.rate * probability;
                    external_squares[to] += rate.powi(2);
                    // The second factor of the probability is the rule for splitting.
                    external_excess[to] += rate * probability * (stream.scv - 1.0);
                }
            }
        }
        Self { internal, external_squares, external_excess }
    }

    /// w over the station's arrival rate, so that a part's rate times this is w times its share.
    ///
    /// Many thin streams merge into one that looks Poisson, the more so at a light load. So w = 1 / (1 + 4 (1 - ρ)²
    /// (ν - 1)), where ν = 1 / Σ share² is the effective number of streams.
    fn merging_weight(&self, to: usize, station: &MergedStation) -> f64 {
        if station.arrival_rate <= 0.0 {
            return 0.0;
        }
        let internal_squares: f64 = (0..self.internal.rows()).map(|from| self.internal[(from, to)].powi(2)).sum();
        let streams = station.arrival_rate.powi(2) / (self.external_squares[to] + internal_squares);
        1.0 / (1.0 + 4.0 * (1.0 - station.load).powi(2) * (streams - 1.0)) / station.arrival_rate
    }
}

/// Solves the traffic variability equations for the scv of each station's arrivals.
fn arrival_scvs(model: &Network, stations: &[MergedStation]) -> Vec<f64> {
    let count = stations.len();
    let flows = Flows::new(model);
    let weights: Vec<f64> = (0..count).map(|to| flows.merging_weight(to, &stations[to])).collect();
    // The part of the excess of one station's departures that splitting and merging leave in another's arrivals.
    let passed_on = |from: usize, to: usize| {
        let flow = flows.internal[(from, to)];
        if flow > 0.0 { weights[to] * flow.powi(2) / stations[from].arrival_rate } else { 0.0 }
    };
    let constant_term = |to: usize| {
        let from_services: f64 =
            (0..count).map(|from| passed_on(from, to) * stations[from].excess_from_service()).sum();
        weights[to] * flows.external_excess[to] + from_services
    };
    let constant_terms: Vec<f64> = (0..count).map(constant_term).collect();
    let coefficient =
        |from: usize, to: usize| f64::from(from == to) - passed_on(from, to) * (1.0 - stations[from].load.powi(2));
    let excesses = solve_row(coefficient, &constant_terms).unwrap_or(constant_terms);
    excesses.iter().map(|excess| (1.0 + excess).max(0.0)).collect()
}

pub fn solve(model: &Network, detail: Detail) -> Report {
    let stations: Vec<MergedStation> =
        (0..model.stations.len()).map(|index| MergedStation::new(model, index)).collect();
    let arrival_scvs = arrival_scvs(model, &stations);
    let mut means = Means::new(model);
    for (index, station) in stations.iter().enumerate().filter(|(_, station)| station.load > 0.0) {
        // This wait is in mean service times.
        let erlang_c_wait = erlang::mean_wait(station.servers, station.load * station.servers as f64);
        let scv_sum = arrival_scvs[index] + station.service_scv;
        let correction = station.regular_arrivals_correction(arrival_scvs[index]);
        for (class_index, class) in model.classes.iter().enumerate() {
            let service = class.service[index];
            let wait = match station.discipline {
                // With Poisson arrivals the scvs cancel, which leaves the exact wait of processor sharing.
                Discipline::ProcessorSharing => service * erlang_c_wait * scv_sum / (1.0 + station.service_scv),
                _ => station.mean_service * erlang_c_wait * scv_sum / 2.0 * correction,
            };
            means.numbers[(class_index, index)] = class.arrival_rate() * class.routes.visits[index] * (service + wait);
        }
    }
    means.into_report(model, Report::approximate("whitt"), detail)
}
