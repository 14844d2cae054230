//! The trace itself through a queue with fixed service, beside the exact loss of a fit and of Poisson arrivals.

use crate::error::{Error, Result};
use crate::models::fixed_service_loss;
use crate::progress;
use crate::queue::LARGEST_SIZE;
use crate::text::{short, significant};
use crate::trace::Trace;
use crate::traffic::Map;
use serde::Serialize;

pub const CAPACITIES: [usize; 14] = [1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 200, 500];
/// With losses in fewer busy periods than this, a replayed loss is mostly luck.
const FEWEST_EPISODES: usize = 10;
/// A fit is called optimistic where replay loses this many times more.
const OPTIMISTIC: f64 = 1.5;

#[derive(Debug, Clone, Copy)]
pub struct Replayed {
    pub loss: f64,
    /// The busy periods in which something was lost.
    pub episodes: usize,
}

pub fn replay(trace: &Trace, load: f64, capacity: usize) -> Replayed {
    // Work is counted in services. The system is full while more than `capacity - 1` are left.
    let (services_per_second, most) = (trace.rate() / load, (capacity - 1) as f64 + 1e-9);
    let (mut work, mut lost, mut episodes, mut has_lost) = (1.0_f64, 0_usize, 0, false);
    for gap in &trace.gaps {
        work = (work - gap * services_per_second).max(0.0);
        has_lost &= work > 0.0;
        if work > most {
            lost += 1;
            episodes += usize::from(!std::mem::replace(&mut has_lost, true));
        } else {
            work += 1.0;
        }
    }
    Replayed { loss: lost as f64 / (trace.gaps.len() + 1) as f64, episodes }
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Row {
    pub capacity: usize,
    pub replay: f64,
    pub episodes: usize,
    /// Whether the trace is long enough to tell.
    pub reliable: bool,
    pub fit: Option<f64>,
    pub poisson: Option<f64>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Comparison {
    pub load: f64,
    pub service_seconds: f64,
    pub rows: Vec<Row>,
    pub warnings: Vec<String>,
}

pub fn compare(trace: &Trace, fit: Option<&Map>, load: f64, capacities: &[usize]) -> Result<Comparison> {
    if !(1e-6..=100.0).contains(&load) {
        return Err(Error::at("load", format!("is {}, but must be a number from 1e-6 to 100", short(load))));
    }
    if let Some(capacity) = capacities.iter().find(|capacity| !(1..=LARGEST_SIZE).contains(capacity)) {
        return Err(Error::at("capacities", format!("has {capacity}, but each must be from 1 to {LARGEST_SIZE}")));
    }
    let row = |(index, &capacity): (usize, &usize)| {
        let done = index as f64 / capacities.len() as f64;
        let loss = |process: &Map| progress::stage(done, done, || fixed_service_loss(process, load, capacity));
        let Replayed { loss: replay, episodes } = replay(trace, load, capacity);
        Row {
            capacity,
            replay,
            episodes,
            reliable: episodes >= FEWEST_EPISODES,
            fit: fit.and_then(loss),
            poisson: loss(&Map::poisson(1.0)),
        }
    };
    let rows: Vec<Row> = capacities.iter().enumerate().map(row).collect();
    let listed = |rows: &[&Row]| rows.iter().map(|row| row.capacity.to_string()).collect::<Vec<_>>().join(", ");
    let mut warnings = Vec::new();
    let unreliable: Vec<&Row> = rows.iter().filter(|row| !row.reliable).collect();
    if !unreliable.is_empty() {
        warnings.push(format!("At capacity {} the trace is too short to tell: it loses packets in fewer than {FEWEST_EPISODES} busy periods.", listed(&unreliable)));
    }
    let shortfall = |row: &Row| row.fit.map_or(0.0, |fit| row.replay / fit.max(1e-300));
    let optimistic: Vec<&Row> = rows.iter().filter(|row| shortfall(row) > OPTIMISTIC).collect();
    if let Some(worst) = optimistic.iter().map(|row| shortfall(row)).reduce(f64::max) {
        let (capacities, worst) = (listed(&optimistic), significant(worst, 2));
        warnings.push(format!("The fit is optimistic at capacity {capacities}: the trace loses up to {worst} times more. A buffer sized from the fit would be too small."));
    }
    Ok(Comparison { load, service_seconds: load / trace.rate(), rows, warnings })
}
