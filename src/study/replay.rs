//! The trace itself through a queue, beside what a fit and Poisson arrivals predict for that queue.

use crate::error::{Error, Result};
use crate::models::MapQueue;
use crate::progress;
use crate::queue::names;
use crate::queue::{Accuracy, Detail, LARGEST_SIZE, Queue};
use crate::text::{short, significant};
use crate::trace::{Trace, example, rate_of};
use crate::traffic::Map;
use crate::traffic::random::Random;
use serde::Serialize;
use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// For one server. Each further server adds a place.
const CAPACITIES: [usize; 14] = [1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 200, 500];
/// With losses in fewer busy periods than this, a replayed loss is mostly luck.
pub const FEWEST_EPISODES: usize = 10;
/// A fit is called optimistic where replay loses this many times more.
const OPTIMISTIC: f64 = 1.5;
const SIMULATED_ARRIVALS: usize = 500_000;
/// For each prediction that is set beside replay. A slower one is simulated.
const PREDICTION_SECONDS: f64 = 0.3;

#[derive(Debug, Clone, Copy)]
pub struct Queueing {
    /// On each server.
    pub load: f64,
    pub servers: usize,
    /// Those in service included.
    pub capacity: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct Replayed {
    pub loss: f64,
    /// The spells with all servers busy in which something was lost.
    pub episodes: usize,
}

/// First come, first served. With no `sizes` every service is alike. `waited` gets each wait, in mean services.
pub fn replay(gaps: &[f64], sizes: &[f64], queueing: Queueing, mut waited: impl FnMut(f64)) -> Replayed {
    /// An arrival at the very end of a service finds it over, whatever the rounding.
    const SLACK: f64 = 1e-9;
    let Queueing { load, servers, capacity } = queueing;
    let services_per_second = rate_of(gaps) / (load * servers as f64);
    // When each server is next free. The bits of a time that is not negative sort as it does.
    let mut free = BinaryHeap::from(vec![Reverse(0_u64); servers]);
    let mut starts: VecDeque<f64> = VecDeque::new();
    let (mut now, mut lost, mut episodes, mut has_lost) = (0.0, 0_usize, 0, false);
    for (index, gap) in [0.0].iter().chain(gaps).enumerate() {
        let Some(mut next) = free.peek_mut() else { break };
        now += gap * services_per_second;
        while starts.front().is_some_and(|&start| start <= now + SLACK) {
            starts.pop_front();
        }
        let start = f64::from_bits(next.0).max(now);
        let must_wait = start > now + SLACK;
        has_lost &= must_wait;
        if must_wait && starts.len() >= capacity - servers {
            lost += 1;
            episodes += usize::from(!std::mem::replace(&mut has_lost, true));
            continue;
        }
        starts.extend(must_wait.then_some(start));
        waited(if must_wait { start - now } else { 0.0 });
        next.0 = (start + sizes.get(index).unwrap_or(&1.0)).to_bits();
    }
    Replayed { loss: lost as f64 / (gaps.len() + 1) as f64, episodes }
}

/// A replay, with the mean wait of those accepted in mean services.
pub fn with_mean_wait(gaps: &[f64], sizes: &[f64], queueing: Queueing) -> (Replayed, f64) {
    let mut total_wait = 0.0;
    let mut accepted = 0.0;
    let replayed = replay(gaps, sizes, queueing, |wait| {
        total_wait += wait;
        accepted += 1.0;
    });
    (replayed, total_wait / accepted)
}

/// The scv of the service distribution that stands for a trace's sizes. Nearly equal sizes would need too many stages.
pub fn service_scv(trace: &Trace) -> f64 {
    let scv = trace.reading.sizes.as_ref().map_or(0.0, |sizes| sizes.scv);
    if scv < 0.02 { 0.0 } else { significant(scv.min(1e6), 4).parse().unwrap_or(scv) }
}

pub struct Prediction {
    pub loss: f64,
    /// In mean services.
    pub mean_wait: f64,
    /// The least loss that it can tell from none.
    pub resolution: f64,
    pub is_simulated: bool,
}

/// What a process does in a queue that serves a trace's sizes: exact for one server where that is quick, else simulated.
pub struct Predictor<'a> {
    process: Map,
    trace: &'a Trace,
    most_seconds: f64,
    /// Gaps and sizes.
    sample: OnceCell<(Vec<f64>, Vec<f64>)>,
}

impl<'a> Predictor<'a> {
    pub fn new(process: Map, trace: &'a Trace, most_seconds: f64) -> Self {
        Self { process, trace, most_seconds, sample: OnceCell::new() }
    }

    pub fn predict(&self, queueing: Queueing) -> Prediction {
        self.solve(queueing).unwrap_or_else(|| self.simulate(queueing))
    }

    fn solve(&self, Queueing { load, servers, capacity }: Queueing) -> Option<Prediction> {
        let (service, scv) = (load / self.process.rate(), service_scv(self.trace));
        let queue = (servers == 1).then(|| MapQueue::plain(self.process.clone(), (service, scv), capacity))?;
        let cost = queue.cost(Detail::Measures);
        cost.check().ok().filter(|()| scv == 0.0 || cost.seconds() <= self.most_seconds)?;
        let report = queue.solve(Detail::Measures).ok()?;
        let (loss, wait) =
            (report.measure(names::LOSS).filter(|loss| loss.is_finite())?, report.measure(names::MEAN_WAIT)?);
        Some(Prediction { loss, mean_wait: wait / service, resolution: 1e-300, is_simulated: false })
    }

    fn simulate(&self, queueing: Queueing) -> Prediction {
        let (gaps, sizes) = self.sample.get_or_init(|| {
            let (mut random, own) = (Random::new(1), &self.trace.sizes);
            let gaps = example::draw(&self.process, SIMULATED_ARRIVALS, &mut random);
            let count = if own.is_empty() { 0 } else { gaps.len() + 1 };
            (gaps, (0..count).map(|_| own[random.index(own.len())]).collect())
        });
        let (Replayed { loss, .. }, mean_wait) = with_mean_wait(gaps, sizes, queueing);
        Prediction { loss, mean_wait, resolution: 3.0 / gaps.len() as f64, is_simulated: true }
    }
}

/// Waits are in seconds, of those accepted.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Row {
    pub capacity: usize,
    pub replay: f64,
    pub episodes: usize,
    /// Whether the trace is long enough to tell.
    pub reliable: bool,
    pub fit: Option<f64>,
    pub poisson: f64,
    pub mean_wait: f64,
    pub wait_p99: f64,
    pub fit_mean_wait: Option<f64>,
    pub poisson_mean_wait: f64,
    /// Of the predictions.
    pub accuracy: Accuracy,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Comparison {
    pub load: f64,
    pub servers: usize,
    /// The mean.
    pub service_seconds: f64,
    pub rows: Vec<Row>,
    pub warnings: Vec<String>,
}

pub fn check_servers_and_load(servers: usize, load: f64) -> Result<()> {
    if !(1..=LARGEST_SIZE / 2).contains(&servers) {
        return Err(Error::at("servers", format!("is {servers}, but must be from 1 to {}", LARGEST_SIZE / 2)));
    }
    if !(1e-6..=100.0).contains(&load) {
        return Err(Error::at("load", format!("is {}, but must be a number from 1e-6 to 100", short(load))));
    }
    Ok(())
}

/// A range from no waiting room on, and the capacity that the user has `stated`.
pub fn usual_capacities(servers: usize, stated: Option<usize>) -> Vec<usize> {
    let mut capacities: Vec<usize> =
        CAPACITIES.iter().map(|capacity| servers.saturating_add(capacity - 1)).chain(stated).collect();
    capacities.sort_unstable();
    capacities.dedup();
    capacities
}

/// With no `capacities`, a range of them is taken.
pub fn compare(
    trace: &Trace,
    fit: Option<&Map>,
    load: f64,
    servers: usize,
    capacities: &[usize],
) -> Result<Comparison> {
    check_servers_and_load(servers, load)?;
    if let Some(capacity) = capacities.iter().find(|capacity| !(servers..=LARGEST_SIZE).contains(capacity)) {
        return Err(Error::at(
            "capacities",
            format!("has {capacity}, but each must be from {servers} to {LARGEST_SIZE}"),
        ));
    }
    let usual = usual_capacities(servers, None);
    let capacities = if capacities.is_empty() { &usual } else { capacities };
    let service_seconds = load * servers as f64 / trace.rate();
    let predictor = |process: Map| Predictor::new(process, trace, PREDICTION_SECONDS);
    let (fit, poisson) = (fit.cloned().map(predictor), predictor(Map::poisson(1.0)));
    let row = |(index, &capacity): (usize, &usize)| {
        let (done, queueing) = (index as f64 / capacities.len() as f64, Queueing { load, servers, capacity });
        let predict = |predictor: &Predictor| progress::stage(done, done, || predictor.predict(queueing));
        let (fit, poisson, mut waits) = (fit.as_ref().map(predict), predict(&poisson), Vec::new());
        let Replayed { loss, episodes } = replay(&trace.gaps, &trace.sizes, queueing, |wait| waits.push(wait));
        let place = (99 * waits.len()).div_ceil(100) - 1;
        let is_simulated = poisson.is_simulated || fit.as_ref().is_some_and(|fit| fit.is_simulated);
        Row {
            capacity,
            replay: loss,
            episodes,
            reliable: episodes >= FEWEST_EPISODES,
            fit: fit.as_ref().map(|fit| fit.loss),
            poisson: poisson.loss,
            mean_wait: service_seconds * waits.iter().sum::<f64>() / waits.len() as f64,
            wait_p99: service_seconds * *waits.select_nth_unstable_by(place, f64::total_cmp).1,
            fit_mean_wait: fit.map(|fit| service_seconds * fit.mean_wait),
            poisson_mean_wait: service_seconds * poisson.mean_wait,
            accuracy: if is_simulated { Accuracy::Simulated } else { Accuracy::Exact },
        }
    };
    let rows: Vec<Row> = capacities.iter().enumerate().map(row).collect();
    Ok(Comparison { load, servers, service_seconds, warnings: warnings(&rows), rows })
}

fn warnings(rows: &[Row]) -> Vec<String> {
    let listed = |is_meant: &dyn Fn(&Row) -> bool| {
        let capacities: Vec<String> =
            rows.iter().filter(|row| is_meant(row)).map(|row| row.capacity.to_string()).collect();
        (!capacities.is_empty()).then(|| capacities.join(", "))
    };
    let least = |row: &Row| if row.accuracy == Accuracy::Exact { 1e-300 } else { 3.0 / SIMULATED_ARRIVALS as f64 };
    let shortfall = |row: &Row| row.fit.map_or(0.0, |fit| row.replay / fit.max(least(row)));
    let worst = significant(rows.iter().map(shortfall).fold(0.0, f64::max), 2);
    let said = [
        listed(&|row| !row.reliable).map(|capacities| {
            format!("At capacity {capacities} the trace is too short to tell: it loses arrivals in fewer than {FEWEST_EPISODES} busy periods.")
        }),
        listed(&|row| shortfall(row) > OPTIMISTIC).map(|capacities| {
            format!("The fit is optimistic at capacity {capacities}: the trace loses up to {worst} times more. A buffer sized from the fit would be too small.")
        }),
        listed(&|row| row.accuracy != Accuracy::Exact).map(|capacities| {
            let capacities = if rows.iter().all(|row| row.accuracy != Accuracy::Exact) { "every capacity".into() } else { format!("capacity {capacities}") };
            format!("At {capacities} the fit and Poisson are simulated, with {SIMULATED_ARRIVALS} arrivals.")
        }),
    ];
    said.into_iter().flatten().collect()
}
