//! The measures and distributions of the tagged model, from the stationary distribution of its workload chain.
//!
//! Arrivals are modulated, so they do not see time averages. What a tagged packet sees is the stationary distribution
//! weighted by each phase's probability of a tagged arrival, which is its Palm distribution.

use super::interdeparture_distribution::interdeparture_distribution;
use super::workload_chain::WorkloadChain;
use super::{NEGLIGIBLE_RATE, Tagged, flow, interdeparture_moments};
use crate::markov::vector::{dot, mean, normalize, scale, sum};
use crate::markov::{LevelChain, LevelSolver, Matrix};
use crate::progress;
use crate::queue::names;
use crate::queue::{Detail, Report, Transient};
use crate::traffic::LAGS;

pub fn solve(model: &Tagged, detail: Detail) -> Report {
    let chain = WorkloadChain::new(model);
    let stationary = progress::stage(0.0, 0.2, || LevelSolver::new(&chain).stationary(&chain.initial_phases()));
    let mut report = Report::exact();
    if stationary.classes > 1 {
        report.warn_locked_in_step();
    }
    if stationary.top_underflows {
        report.warn_underflow();
    }

    let mass = stationary.mass;
    let in_system = by_packets(&chain, &mass.row_sums());
    let mut work_seen = mass.mat_vec(&chain.tagged_probabilities);
    let offered_rate = normalize(&mut work_seen);
    let packets_seen = by_packets(&chain, &work_seen);
    let background_rate = model.background.rate() * model.batch.mean();
    report.set(names::LOSS, packets_seen[model.buffer + 1]);
    report.set_one_server(&in_system);
    report.set_ratio(names::BACKGROUND_LOSS, background_loss_rate(&chain, &mass), background_rate);
    if detail == Detail::Full {
        report.set_distribution("in_system", in_system);
        report.set_distribution("seen_by_arrival", packets_seen);
        report.set_cut_distribution("interarrival", model.tagged.interarrival_distribution(model.horizon));
        set_autocorrelation(
            &mut report,
            "arrival_autocorrelation",
            model.tagged.interarrival_moments(LAGS).autocorrelation,
        );
    }

    // Under FCFS, an accepted packet waits for the work that it finds.
    let mut wait = work_seen[..=model.last_accepting_level()].to_vec();
    let accepted_rate = offered_rate * normalize(&mut wait);
    if accepted_rate < NEGLIGIBLE_RATE {
        report.warn("Tagged packets are all but never accepted, so they have no wait, delay or departures.");
        return report;
    }
    set_wait_and_delay(&mut report, model, wait, detail);

    let mut visits = mass;
    scale(visits.entries_mut(), 1.0 / accepted_rate);
    set_departures(&mut report, &chain, &visits, detail);
    report
}

fn set_wait_and_delay(report: &mut Report, model: &Tagged, wait: Vec<f64>, detail: Detail) {
    let mut delay = vec![0.0; model.service_slots + wait.len()];
    for (level, probability) in wait.iter().enumerate() {
        delay[model.delay_at(level)] += probability;
    }
    report.set(names::MEAN_WAIT, mean(&wait));
    report.set(names::WAIT_PROBABILITY, sum(&wait[1..]).min(1.0));
    report.set(names::MEAN_DELAY, mean(&delay));
    if detail == Detail::Full {
        report.set_slots(names::WAIT, wait);
        report.set_slots("delay", delay);
    }
}

/// `visits` holds the expected visits to each state per accepted tagged packet.
fn set_departures(report: &mut Report, chain: &WorkloadChain, visits: &Matrix, detail: Detail) {
    let lags = if detail == Detail::Full { LAGS } else { 1 };
    let moments = progress::stage(0.2, 0.7, || interdeparture_moments(chain, visits, lags));
    report.set(names::DEPARTURE_MEAN, moments.mean);
    report.set(names::DEPARTURE_SCV, moments.scv);
    if let Some(correlation) = moments.correlation() {
        report.set(names::DEPARTURE_CORRELATION, correlation);
    }
    if detail == Detail::Full {
        set_autocorrelation(report, "departure_autocorrelation", moments.autocorrelation);
        let horizon = chain.model.horizon;
        let distribution = progress::stage(0.7, 1.0, || interdeparture_distribution(chain, visits, horizon));
        report.set_cut_distribution("interdeparture", distribution);
    }
}

/// Times that do not vary have no autocorrelation, and get no series.
fn set_autocorrelation(report: &mut Report, name: &str, by_lag: Vec<f64>) {
    if !by_lag.is_empty() {
        report.series.insert(name.into(), by_lag);
    }
}

/// Turns a distribution of the unfinished work into one of the number of packets in the system.
fn by_packets(chain: &WorkloadChain, by_level: &[f64]) -> Vec<f64> {
    let mut by_packets = vec![0.0; chain.model.buffer + 2];
    for (level, probability) in by_level.iter().enumerate() {
        by_packets[chain.packets(level)] += probability;
    }
    by_packets
}

/// The background packets that are lost per slot. A batch behind a tagged packet has one place fewer.
fn background_loss_rate(chain: &WorkloadChain, mass: &Matrix) -> f64 {
    let mean_excess = chain.model.batch.excess(chain.model.buffer);
    let mut behind_tagged = Vec::new();
    let mut alone = Vec::new();
    for (tagged, background) in chain.tagged_probabilities.iter().zip(&chain.background_probabilities) {
        behind_tagged.push(tagged * background);
        alone.push((1.0 - tagged) * background);
    }
    let lost_at = |level: usize| {
        let room = chain.room(level);
        let row = mass.row(level);
        dot(row, &alone) * mean_excess[room] + dot(row, &behind_tagged) * mean_excess[room.saturating_sub(1)]
    };
    (0..chain.levels()).map(lost_at).sum()
}

/// The number in the system over time, from an empty system and stationary streams.
pub fn transient(model: &Tagged, until: usize) -> Transient {
    let chain = WorkloadChain::new(model);
    let mut mass = Matrix::zeros(chain.levels(), chain.phases());
    mass.row_mut(0).copy_from_slice(&chain.initial_phases());
    let mut transient = Transient::default();
    for slot in 0..=until {
        progress::tick(slot, until);
        if Transient::shows(slot, until) {
            transient.push(slot as f64, by_packets(&chain, &mass.row_sums()));
        }
        mass = flow::advance(&chain, &mass, |_| true);
    }
    transient
}
