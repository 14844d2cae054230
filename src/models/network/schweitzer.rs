//! Schweitzer's approximation: a job that arrives sees the mean queue, less its own share of its class's part.
//!
//! Several servers count as one that is as many times as fast, followed by a delay for the rest of the service
//! (Seidmann). Open classes slow a station down by their load.

use super::Network;
use super::report::{Growth, Means};
use crate::markov::Matrix;
use crate::markov::vector::{add_scaled, scale, sum};
use crate::queue::{Detail, Report, erlang};

/// `first` replaces the population of the first closed class.
pub fn solve(model: &Network, first: Option<usize>, most_turns: usize) -> Means {
    let (queues, mut means) = (model.queues().collect::<Vec<_>>(), Means::new(model));
    let closed: Vec<usize> = (0..model.classes.len()).filter(|&class| model.classes[class].population > 0).collect();
    let population =
        |place: usize| first.filter(|_| place == 0).unwrap_or(model.classes[closed[place]].population) as f64;
    let jobs: f64 = (0..closed.len()).map(population).sum();
    // Where every job has a server, nobody waits.
    let servers = |queue: usize| {
        let own = model.stations[queues[queue]].servers as f64;
        if jobs <= own && model.open_work(queues[queue]) == 0.0 { f64::INFINITY } else { own }
    };
    let free: Vec<f64> = (0..queues.len()).map(|queue| servers(queue) - model.open_work(queues[queue])).collect();
    let demand = |place: usize, queue: usize| model.classes[closed[place]].demand(queues[queue]);
    let paces = Matrix::from_fn(closed.len(), queues.len(), |place, queue| demand(place, queue) / free[queue]);
    let passing =
        Matrix::from_fn(closed.len(), queues.len(), |place, queue| demand(place, queue) * (1.0 - 1.0 / servers(queue)));
    let delays: Vec<f64> =
        model.closed().zip(passing.row_sums()).map(|(class, passing)| class.demands(model).1 + passing).collect();

    let (mut queued, mut all) = (Matrix::zeros(closed.len(), queues.len()), vec![0.0; queues.len()]);
    for _ in 0..most_turns {
        let (before, mut change) = (std::mem::replace(&mut all, vec![0.0; queues.len()]), 0.0_f64);
        for (place, &class) in closed.iter().enumerate() {
            let (own, jobs) = (queued.row_mut(place), population(place));
            (0..own.len())
                .for_each(|queue| own[queue] = paces[(place, queue)] * (1.0 + before[queue] - own[queue] / jobs));
            means.throughputs[class] = jobs / (delays[place] + sum(own));
            scale(own, means.throughputs[class]);
            add_scaled(&mut all, 1.0, own);
        }
        all.iter().zip(&before).for_each(|(now, before)| change = change.max((now - before).abs() / (1.0 + now)));
        if change < 1e-11 {
            break;
        }
    }
    for (queue, &station) in queues.iter().enumerate() {
        let open = 1.0
            + erlang::mean_wait(model.stations[station].servers, model.open_work(station))
            + all[queue] / free[queue];
        for (index, class) in model.classes.iter().enumerate() {
            let of_closed = |place| queued[(place, queue)] + means.throughputs[index] * passing[(place, queue)];
            means.numbers[(index, station)] =
                closed.binary_search(&index).map_or(open * class.rate() * class.demand(station), of_closed);
        }
    }
    means
}

pub fn report(model: &Network, detail: Detail) -> Report {
    let mut report = solve(model, None, 20_000).report(model, Report::approximate("schweitzer"), detail);
    let first = model.classes.iter().position(|class| class.population > 0);
    if let Some((growth, first)) = Growth::new(model).zip(first).filter(|_| detail == Detail::Full) {
        growth.add(&mut report, growth.reach(), Some(20), |population| {
            solve(model, Some(population), 500).throughputs[first]
        });
    }
    report
}
