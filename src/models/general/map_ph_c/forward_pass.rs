//! The second half of linear level reduction: the stationary probabilities of the levels, from the bottom up.
//!
//! Without batches this is π(n) = π(n - 1) up(n - 1) (-U(n))⁻¹, in the symbols of [`super::level_reduction`]. With
//! them, the flow into a level is kept by position in the batch. It also tells what each accepted customer finds.
//!
//! Each level carries its own power of two, so that neither a thousand servers nor overload leaves the range of `f64`.

use super::MapPhC;
use super::level_reduction::{Level, Sojourn};
use crate::markov::Matrix;
use crate::markov::vector::{add_scaled, dot, flush, scale, sum};
use crate::progress;
use std::rc::Rc;

/// About the binary exponent of the smallest positive `f64`. A level of no probability counts as this small.
const LOWEST_EXPONENT: f64 = -1000.0;
/// A shift by more than this many binary places takes any number out of range.
const LARGEST_SHIFT: i32 = 2000;

/// Probabilities and rates of customers, all times one unknown factor.
pub struct Stationary {
    pub in_system: Vec<f64>,
    pub served_at_once: f64,
    /// A row of the servers' states for those who have to wait for one completion, then for two, and so on.
    pub delayed: Vec<f64>,
    pub lost: f64,
}

/// For each position in a batch, the rate at which its customer enters a level, by state.
type Inflow = Vec<Vec<f64>>;

/// One level's results, on the scale of its inflow.
struct Visit {
    probability: f64,
    /// The rate of the customers who enter the level, by the servers' state.
    entries: Vec<f64>,
    next_inflow: Inflow,
}

/// Takes `inflow` from the states of the level below to those in which one more server is busy.
fn start_services(inflow: &mut Inflow, starts: &Matrix, arrival_phases: usize) {
    for rates in inflow {
        let before = std::mem::replace(rates, vec![0.0; arrival_phases * starts.columns()]);
        starts.add_vec_mat(rates, &before);
    }
}

/// `inflow` is empty for level 0.
fn visit(chain: &MapPhC, level: &Level, inflow: &Inflow) -> Visit {
    let size = inflow.first().map_or(chain.arrivals.phases(), Vec::len);
    let configurations = size / chain.arrivals.phases();
    let mut entries = vec![0.0; configurations];
    // The rate at which the censored chain comes to rest in each state, when a batch is over.
    let mut landing = vec![0.0; size];
    let mut next_inflow = vec![vec![0.0; size]; chain.positions.len()];
    for (position, (rates, batch)) in inflow.iter().zip(&chain.positions).enumerate() {
        for in_phase in rates.chunks_exact(configurations) {
            add_scaled(&mut entries, 1.0, in_phase);
        }
        add_scaled(&mut landing, batch.ends, rates);
        if batch.continues > 0.0 {
            let next = chain.next_position(position);
            add_scaled(&mut landing, batch.continues, &level.returns[next].vec_mat(rates));
            add_scaled(&mut next_inflow[next], batch.continues, rates);
        }
    }
    let probabilities = match &level.sojourn {
        Sojourn::Stationary(probabilities) => probabilities.clone(),
        Sojourn::UntilFall(times) => times.vec_mat(&landing),
    };
    // New batches start at the rates D1 ⊗ I.
    for (from, in_phase) in probabilities.chunks_exact(configurations).enumerate() {
        for (target, &rate) in next_inflow[0].chunks_exact_mut(configurations).zip(chain.arrivals.d1.row(from)) {
            if rate > 0.0 {
                add_scaled(target, rate, in_phase);
            }
        }
    }
    Visit { probability: sum(&probabilities), entries, next_inflow }
}

/// Divides `inflow` by a power of two that brings its total near 1, and returns the exponent.
fn rescale(inflow: &mut Inflow) -> i32 {
    let total: f64 = inflow.iter().map(|rates| sum(rates)).sum();
    let exponent = if total.is_normal() { total.log2() as i32 } else { 0 };
    for rates in inflow {
        scale(rates, 2_f64.powi(-exponent));
        flush(rates);
    }
    exponent
}

/// Multiplies by `2^exponent` in two halves, since that power may itself be out of range.
fn shift(values: &mut [f64], exponent: i32) {
    let exponent = exponent.clamp(-LARGEST_SHIFT, LARGEST_SHIFT);
    scale(values, 2_f64.powi(exponent / 2));
    scale(values, 2_f64.powi(exponent - exponent / 2));
}

/// The rate of lost customers. Whoever would enter the level above the top is lost, with the rest of the batch.
fn loss_rate(chain: &MapPhC, overflow: &Inflow) -> f64 {
    // The mean number of customers from each position on. From the last, that number is geometric.
    let mut remaining: Vec<f64> = chain.positions.iter().map(|position| 1.0 / position.ends).collect();
    for position in (1..remaining.len()).rev() {
        remaining[position - 1] = 1.0 + chain.positions[position - 1].continues * remaining[position];
    }
    let by_position: Vec<f64> = overflow.iter().map(|rates| sum(rates)).collect();
    dot(&remaining, &by_position)
}

pub fn run(chain: &MapPhC, levels: &[Rc<Level>]) -> Stationary {
    let servers = chain.model.servers;
    let mut in_system = Vec::new();
    let mut exponents = Vec::new();
    // The entries into each level up to c, and those into each higher level by the servers' state.
    let mut served_at_once = Vec::new();
    let mut delayed = Vec::new();
    let mut inflow = Inflow::new();
    let mut exponent = 0;
    for (present, level) in levels.iter().enumerate() {
        progress::stage(0.8, 1.0, || progress::tick(present, levels.len()));
        if let Some(starts) = &level.starts {
            start_services(&mut inflow, starts, chain.arrivals.phases());
        }
        let Visit { probability, entries, next_inflow } = visit(chain, level, &inflow);
        in_system.push(probability);
        exponents.push(exponent);
        if present <= servers {
            served_at_once.push(sum(&entries));
        } else {
            delayed.extend(entries);
        }
        inflow = next_inflow;
        exponent += rescale(&mut inflow);
    }
    let mut lost = [loss_rate(chain, &inflow)];

    // All levels are now put on the scale of the likeliest.
    let magnitude = |(exponent, probability): (&i32, &f64)| exponent + probability.log2().max(LOWEST_EXPONENT) as i32;
    let largest = exponents.iter().zip(&in_system).map(magnitude).max().unwrap_or(0);
    let configurations = (delayed.len() / chain.waiting_room().max(1)).max(1);
    let entries_by_level = served_at_once.chunks_exact_mut(1).chain(delayed.chunks_exact_mut(configurations));
    for (present, entries) in entries_by_level.enumerate() {
        shift(&mut in_system[present..=present], exponents[present] - largest);
        shift(entries, exponents[present] - largest);
    }
    shift(&mut lost, exponent - largest);
    Stationary { in_system, served_at_once: sum(&served_at_once), delayed, lost: lost[0] }
}
