//! Measures and distributions from the slot chain, weighted by the chance of a tagged arrival.

use super::chain::SlotChain;
use super::{Tagged, departures};
use crate::markov::vector::{dot, mean, normalize, scale, sum};
use crate::markov::{LevelChain, LevelSolver, Matrix};
use crate::progress;
use crate::queue::names;
use crate::queue::{Detail, Report, Transient};
use crate::traffic::LAGS;

pub fn solve(model: &Tagged, detail: Detail) -> Report {
    let chain = SlotChain::new(model);
    let stationary = progress::stage(0.0, 0.2, || LevelSolver::new(&chain).stationary(&chain.start()));
    let mut mass = stationary.mass;
    let mut report = Report::exact();
    if stationary.classes > 1 {
        report.warn_locked_in_step();
    }
    if stationary.top_underflows {
        report.warn_underflow();
    }

    let in_system = by_packets(&chain, &mass.row_sums());
    let mut arriving = mass.mat_vec(&chain.tagged_chances);
    let offered = normalize(&mut arriving);
    let seen = by_packets(&chain, &arriving);
    report.set(names::LOSS, seen[model.buffer + 1]);
    report.set_one_server(&in_system);
    report.set_ratio(
        names::BACKGROUND_LOSS,
        background_lost(&chain, &mass),
        model.background.rate() * model.batch.mean(),
    );

    let mut wait = arriving[..=model.buffer * model.service_slots].to_vec();
    let accepted = offered * normalize(&mut wait);
    if detail == Detail::Full {
        report.set_distribution("in_system", in_system);
        report.set_distribution("seen_by_arrival", seen);
        report.set_cut_distribution("interarrival", model.tagged.gap_distribution(model.horizon));
        set_autocorrelation(&mut report, "arrival_autocorrelation", model.tagged.gap_moments(LAGS).autocorrelation);
    }
    if accepted < 1e-100 {
        report.warn("Tagged packets are all but never accepted, so they have no wait, delay or departures.");
        return report;
    }
    let mut delay = [vec![0.0; model.service_slots], wait.clone()].concat();
    delay[model.service_slots + 1] += std::mem::take(&mut delay[model.service_slots]);
    report.set(names::MEAN_WAIT, mean(&wait));
    report.set(names::WAIT_PROBABILITY, sum(&wait[1..]).min(1.0));
    report.set(names::MEAN_DELAY, mean(&delay));

    scale(mass.entries_mut(), 1.0 / accepted);
    let lags = if detail == Detail::Full { LAGS } else { 1 };
    let gaps = progress::stage(0.2, 0.7, || departures::moments(&chain, &mass, lags));
    report.set(names::DEPARTURE_MEAN, gaps.mean);
    report.set(names::DEPARTURE_SCV, gaps.scv);
    if let Some(correlation) = gaps.correlation() {
        report.set(names::DEPARTURE_CORRELATION, correlation);
    }
    if detail == Detail::Full {
        report.set_slots(names::WAIT, wait);
        report.set_slots("delay", delay);
        set_autocorrelation(&mut report, "departure_autocorrelation", gaps.autocorrelation);
        report.set_cut_distribution(
            "interdeparture",
            progress::stage(0.7, 1.0, || super::gaps::distribution(&chain, &mass, model.horizon)),
        );
    }
    report
}

fn set_autocorrelation(report: &mut Report, name: &str, by_lag: Vec<f64>) {
    if !by_lag.is_empty() {
        report.series.insert(name.into(), by_lag);
    }
}

fn by_packets(chain: &SlotChain, by_level: &[f64]) -> Vec<f64> {
    let mut by_packets = vec![0.0; chain.model.buffer + 2];
    by_level.iter().enumerate().for_each(|(level, mass)| by_packets[chain.packets(level)] += mass);
    by_packets
}

/// Background packets lost per slot.
fn background_lost(chain: &SlotChain, mass: &Matrix) -> f64 {
    let excess = chain.model.batch.excess(chain.model.buffer);
    let chances = chain.tagged_chances.iter().zip(&chain.background_chances);
    let (behind_tagged, alone): (Vec<f64>, Vec<f64>) =
        chances.map(|(tagged, background)| (tagged * background, (1.0 - tagged) * background)).unzip();
    let lost = |level: usize| {
        let (room, mass) = (chain.room(level), mass.row(level));
        dot(mass, &alone) * excess[room] + dot(mass, &behind_tagged) * excess[room.saturating_sub(1)]
    };
    (0..chain.levels()).map(lost).sum()
}

pub fn transient(model: &Tagged, until: usize) -> Transient {
    let chain = SlotChain::new(model);
    let mut mass = Matrix::zeros(chain.levels(), chain.phases());
    mass.row_mut(0).copy_from_slice(&chain.start());
    let mut transient = Transient::default();
    for slot in 0..=until {
        progress::tick(slot, until);
        if Transient::shows(slot, until) {
            transient.push(slot as f64, by_packets(&chain, &mass.row_sums()));
        }
        mass = chain.carry(&mass, |_| true);
    }
    transient
}
