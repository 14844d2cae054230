//! The geometric decay rate (caudal characteristic) of an unlimited queue, and from it where to truncate the queue.
//!
//! Far out, P(N = n) falls by a factor z for each customer, and P(wait > t) falls like exp(-θ t). The two satisfy
//! z = E[exp(θ S)] for a service time S, and θ is the Perron root of D0 + z D1 (Neuts, "The caudal characteristic
//! curve of queues", Advances in Applied Probability 18, 1986). There, c busy servers act as one that is c times as
//! fast, and with batches of size X the z before D1 becomes E[z^X].
//!
//! A trial θ lies below the root exactly if θ I - D0 - z D1 is a nonsingular M-matrix, which one linear solve shows.
//! The code carries z - 1, called the growth, since z itself loses its digits as the load nears 1.

use super::service::Service;
use crate::markov::Matrix;
use crate::markov::linear::m_matrix_row_sums;
use crate::markov::vector::dot;
use crate::traffic::{Batch, Map};

/// The tail is followed until it has fallen by exp(-42), so nothing listed changes by more than about 1e-17 of itself.
const DEPTH: f64 = 42.0;
/// exp(-700) is about the smallest number in double precision.
const MOST_DEADLINE_DEPTH: f64 = 700.0;
/// Customers kept besides, since the tail is not geometric from its start.
const MARGIN: usize = 30;
/// The search for θ starts at this many times the total service rate, and halves it at most `HALVINGS` times.
const FIRST_TRIAL: f64 = 64.0;
const HALVINGS: usize = 34;
/// The length given where no θ is found. Every cost check refuses it.
const ENDLESS: usize = 1 << 30;

/// The number of customers over which a tail falls far enough, if it falls by `exp(-log_decay)` for each.
/// `theta_t` is θ t for a deadline t, or 0. P(wait > t) comes from that much further out.
pub fn length_for_decay(log_decay: f64, theta_t: f64) -> f64 {
    ((DEPTH + theta_t.min(MOST_DEADLINE_DEPTH)) / log_decay).min(1e9)
}

/// `E[exp(theta S)] - 1`, if that is finite.
fn service_growth(service: &Service, theta: f64) -> Option<f64> {
    match service {
        Service::Deterministic(service) => Some((theta * service.normal).exp_m1()).filter(|growth| growth.is_finite()),
        Service::PhaseType(service) => {
            let diagonal: Vec<f64> = service.leaving().iter().map(|rate| rate - theta).collect();
            Some(theta * dot(&service.start, &m_matrix_row_sums(&service.moves, &diagonal)?))
        }
    }
}

/// Whether `theta` exceeds the Perron root of `D0 + (1 + growth) D1`.
fn is_m_matrix(arrivals: &Map, theta: f64, growth: f64) -> bool {
    let entry = |from, to| {
        if from == to { 0.0 } else { arrivals.d0[(from, to)] + (1.0 + growth) * arrivals.d1[(from, to)] }
    };
    let off_diagonal = Matrix::from_fn(arrivals.phases(), arrivals.phases(), entry);
    // The diagonal of θ I - D0 - z D1 is arranged so that the large rates cancel exactly.
    let diagonal_entry = |(switching, rate): (&f64, &f64)| switching + (theta - growth * rate);
    let diagonal: Vec<f64> = off_diagonal.row_sums().iter().zip(&arrivals.rates).map(diagonal_entry).collect();
    m_matrix_row_sums(&off_diagonal, &diagonal).is_some()
}

/// The number of customers to keep past the horizon.
pub fn truncation_length(
    arrivals: &Map,
    batch: Option<&Batch>,
    service: &Service,
    servers: usize,
    deadline: Option<f64>,
) -> usize {
    let growth_if_below_root = |theta: f64| {
        let growth = service_growth(service, theta / servers as f64)?;
        let batch_growth = batch.map_or(Some(growth), |batch| batch.compounded(growth))?;
        is_m_matrix(arrivals, theta, batch_growth).then_some(growth)
    };
    // Halving finds θ to within a factor of two, and two more steps refine it. It stays below the root, the safe side.
    let mut theta = FIRST_TRIAL * servers as f64 / service.mean();
    let halve = |_| {
        theta /= 2.0;
        growth_if_below_root(theta)
    };
    let Some(mut growth) = (0..HALVINGS).find_map(halve) else { return ENDLESS };
    for factor in [1.5, 1.2] {
        if let Some(larger_growth) = growth_if_below_root(theta * factor) {
            growth = larger_growth;
            theta *= factor;
        }
    }
    MARGIN + length_for_decay(growth.ln_1p(), deadline.map_or(0.0, |time| theta * time)) as usize
}
