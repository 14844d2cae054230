//! Replays a trace through a queue, and sets the outcome beside what its fit and Poisson arrivals predict.

mod kiefer_wolfowitz;
mod prediction;

pub use kiefer_wolfowitz::{ReplayQueue, replay, with_mean_wait};
pub use prediction::{Predictor, resolution, service_scv};

use crate::error::{Error, Result};
use crate::progress;
use crate::queue::{Accuracy, LARGEST_SIZE};
use crate::text::{short, significant};
use crate::trace::Trace;
use crate::traffic::Map;
use prediction::{Prediction, SIMULATED_ARRIVALS};
use serde::Serialize;

/// The usual capacities for one server. Each further server adds a place.
const CAPACITIES: [usize; 14] = [1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 200, 500];
/// With losses in fewer busy periods than this, a replayed loss is mostly luck.
pub const FEWEST_EPISODES: usize = 10;
/// A fit is called optimistic where the replayed loss is this many times its own.
const OPTIMISTIC: f64 = 1.5;
/// The time allowed for solving each prediction. A slower one is simulated.
const PREDICTION_SECONDS: f64 = 0.3;

/// The results at one capacity. `replay`, `fit` and `poisson` are losses. Waits are in seconds, of those accepted.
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
    /// The accuracy of the two predictions.
    pub accuracy: Accuracy,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Comparison {
    pub load: f64,
    pub servers: usize,
    /// The mean service time.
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

/// Capacities from no waiting room upwards, together with the capacity that the user has `stated`.
pub fn usual_capacities(servers: usize, stated: Option<usize>) -> Vec<usize> {
    let mut capacities: Vec<usize> =
        CAPACITIES.iter().map(|capacity| servers.saturating_add(capacity - 1)).chain(stated).collect();
    capacities.sort_unstable();
    capacities.dedup();
    capacities
}

/// Replays `trace` at each of `capacities`, or at the usual ones if none are given.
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
    let fit = fit.cloned().map(predictor);
    let poisson = predictor(Map::poisson(1.0));
    let mut rows = Vec::new();
    for (index, &capacity) in capacities.iter().enumerate() {
        let queue = ReplayQueue { load, servers, capacity };
        let done = index as f64 / capacities.len() as f64;
        let predict = |predictor: &Predictor| progress::stage(done, done, || predictor.predict(queue));
        rows.push(row(trace, queue, service_seconds, fit.as_ref().map(predict), predict(&poisson)));
    }
    Ok(Comparison { load, servers, service_seconds, warnings: warnings(&rows), rows })
}

fn row(trace: &Trace, queue: ReplayQueue, service_seconds: f64, fit: Option<Prediction>, poisson: Prediction) -> Row {
    let mut waits = Vec::new();
    let replayed = replay(&trace.interarrivals, &trace.sizes, queue, |wait| waits.push(wait));
    let mean_wait = service_seconds * waits.iter().sum::<f64>() / waits.len() as f64;
    let p99_rank = (99 * waits.len()).div_ceil(100) - 1;
    let (_, p99, _) = waits.select_nth_unstable_by(p99_rank, f64::total_cmp);
    Row {
        capacity: queue.capacity,
        replay: replayed.loss,
        episodes: replayed.episodes,
        reliable: replayed.episodes >= FEWEST_EPISODES,
        fit: fit.as_ref().map(|fit| fit.loss),
        poisson: poisson.loss,
        mean_wait,
        wait_p99: service_seconds * *p99,
        fit_mean_wait: fit.as_ref().map(|fit| service_seconds * fit.mean_wait),
        poisson_mean_wait: service_seconds * poisson.mean_wait,
        accuracy: fit.map_or(poisson.accuracy, |fit| fit.accuracy.max(poisson.accuracy)),
    }
}

/// The ratio of the replayed loss to the fit's, or 0 if there is no fit.
fn optimism(row: &Row) -> f64 {
    row.fit.map_or(0.0, |fit| row.replay / fit.max(resolution(row.accuracy)))
}

/// The capacities of the rows that meet `condition`, as a list in words, if there are any.
fn capacities_where(rows: &[Row], condition: fn(&Row) -> bool) -> Option<String> {
    let capacities: Vec<String> =
        rows.iter().filter(|row| condition(row)).map(|row| row.capacity.to_string()).collect();
    (!capacities.is_empty()).then(|| capacities.join(", "))
}

fn warnings(rows: &[Row]) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Some(capacities) = capacities_where(rows, |row| !row.reliable) {
        warnings.push(format!(
            "At capacity {capacities} the trace is too short to tell: it loses arrivals in fewer than {FEWEST_EPISODES} busy periods."
        ));
    }
    if let Some(capacities) = capacities_where(rows, |row| optimism(row) > OPTIMISTIC) {
        let worst = significant(rows.iter().map(optimism).fold(0.0, f64::max), 2);
        warnings.push(format!(
            "The fit is optimistic at capacity {capacities}: the trace loses up to {worst} times more. A buffer sized from the fit would be too small."
        ));
    }
    let is_simulated = |row: &Row| row.accuracy != Accuracy::Exact;
    if let Some(capacities) = capacities_where(rows, is_simulated) {
        let place =
            if rows.iter().all(is_simulated) { "every capacity".into() } else { format!("capacity {capacities}") };
        warnings.push(format!("At {place} the fit and Poisson are simulated, with {SIMULATED_ARRIVALS} arrivals."));
    }
    warnings
}
