//! Open networks by two moments, as in Whitt's Queueing Network Analyzer (Bell System Technical Journal 62, 1983).
//!
//! The classes are merged. The variability of each station's arrivals follows from linear rules for merging, serving
//! and splitting a stream, and each station is then taken as a G/G/c queue of its own.

use super::report::Means;
use super::{Discipline, Network};
use crate::markov::Matrix;
use crate::markov::linear::solve_row;
use crate::markov::vector::add_scaled;
use crate::queue::erlang;

/// A station with its classes merged.
struct Merged {
    rate: f64,
    mean: f64,
    scv: f64,
    /// 0 at a delay station, which passes variability on unchanged.
    load: f64,
}

fn merged(model: &Network, station: usize) -> Merged {
    let over_visits = |value: &dyn Fn(f64, f64) -> f64| -> f64 {
        model
            .classes
            .iter()
            .map(|class| {
                class.rate() * class.routes.visits[station] * value(class.service[station], class.service_scv[station])
            })
            .sum()
    };
    let (rate, work) = (over_visits(&|_, _| 1.0), model.open_work(station));
    let scv =
        if work > 0.0 { over_visits(&|mean, scv| mean * mean * (1.0 + scv)) * rate / (work * work) - 1.0 } else { 1.0 };
    let load = if model.stations[station].discipline == Discipline::Delay { 0.0 } else { model.open_load(station) };
    Merged { rate, mean: if rate > 0.0 { work / rate } else { 0.0 }, scv: scv.max(0.0), load }
}

fn arrival_scvs(model: &Network, stations: &[Merged]) -> Vec<f64> {
    let count = stations.len();
    // Flows between stations, and for those from outside: their squares, and their sums weighted by scv - 1.
    let (mut flows, mut squares, mut excess) = (Matrix::zeros(count, count), vec![0.0; count], vec![0.0; count]);
    for class in &model.classes {
        (0..count).for_each(|from| {
            add_scaled(flows.row_mut(from), class.rate() * class.routes.visits[from], class.routes.next.row(from))
        });
        for (stream, (to, share)) in
            class.streams.iter().flat_map(|stream| stream.entering.iter().enumerate().map(move |own| (stream, own)))
        {
            squares[to] += (stream.rate * share).powi(2);
            excess[to] += stream.rate * share * share * (stream.scv - 1.0);
        }
    }
    // Many thin streams merge into one that looks Poisson, the more so at a light load.
    let weight = |to: usize| {
        let streams =
            stations[to].rate.powi(2) / (squares[to] + (0..count).map(|from| flows[(from, to)].powi(2)).sum::<f64>());
        if stations[to].rate > 0.0 {
            1.0 / (1.0 + 4.0 * (1.0 - stations[to].load).powi(2) * (streams - 1.0)) / stations[to].rate
        } else {
            0.0
        }
    };
    let weights: Vec<f64> = (0..count).map(weight).collect();
    let passed_on = |from: usize, to: usize| {
        if flows[(from, to)] > 0.0 { weights[to] * flows[(from, to)].powi(2) / stations[from].rate } else { 0.0 }
    };
    let from_service = |from: usize| {
        let Merged { scv, load, .. } = stations[from];
        // A shared station passes a Poisson stream on as one, whatever its services.
        let scv = if model.stations[from].discipline == Discipline::Fcfs { scv } else { 1.0 };
        load * load * (scv.max(0.2) - 1.0) / (model.stations[from].servers as f64).sqrt()
    };
    let own: Vec<f64> = (0..count)
        .map(|to| {
            weights[to] * excess[to] + (0..count).map(|from| passed_on(from, to) * from_service(from)).sum::<f64>()
        })
        .collect();
    let excesses =
        solve_row(|from, to| f64::from(from == to) - passed_on(from, to) * (1.0 - stations[from].load.powi(2)), &own);
    excesses.unwrap_or(own).iter().map(|excess| (1.0 + excess).max(0.0)).collect()
}

pub fn solve(model: &Network) -> Means {
    let stations: Vec<Merged> = (0..model.stations.len()).map(|station| merged(model, station)).collect();
    let (arrival_scvs, mut means) = (arrival_scvs(model, &stations), Means::new(model));
    for station in model.queues().filter(|&station| stations[station].load > 0.0) {
        let (Merged { mean, scv, load, .. }, arrival_scv, servers) =
            (&stations[station], arrival_scvs[station], model.stations[station].servers);
        let (markovian, both) = (erlang::mean_wait(servers, load * servers as f64), arrival_scv + scv);
        // Krämer and Langenbach-Belz's correction for smooth arrivals at one server.
        let smoothness = if servers == 1 { (1.0 - arrival_scv).max(0.0) } else { 0.0 };
        let correction =
            if both > 0.0 { (-2.0 * (1.0 - load) * smoothness.powi(2) / (3.0 * load * both)).exp() } else { 0.0 };
        for (index, class) in model.classes.iter().enumerate() {
            let wait = match model.stations[station].discipline {
                Discipline::Shared => class.service[station] * markovian * both / (1.0 + scv),
                _ => mean * markovian * both / 2.0 * correction,
            };
            means.numbers[(index, station)] =
                class.rate() * class.routes.visits[station] * (class.service[station] + wait);
        }
    }
    means
}
