//! Where an unlimited queue can be cut.
//!
//! Its tail falls by a factor z per customer, where z = E[exp(θ S)] and θ is the Perron root of D0 + z D1. Cutting it
//! 42 / ln z customers past the horizon changes nothing listed by more than about 1e-17 of itself.
//! A wait over t has a chance of about exp(-θ t), so a deadline moves the cut out by θ t / ln z more.
//! Far out, c busy servers act as one that is c times as fast.

use super::Service;
use crate::markov::Matrix;
use crate::markov::linear::m_matrix_row_sums;
use crate::markov::vector::dot;
use crate::traffic::Map;

/// `z - 1` at `theta`, if the service time has that moment.
fn growth(service: &Service, theta: f64) -> Option<f64> {
    match service {
        Service::Fixed(service) => Some((theta * service.normal).exp_m1()).filter(|growth| growth.is_finite()),
        Service::Phased(service) => {
            let diagonal: Vec<f64> = service.leaving().iter().map(|rate| rate - theta).collect();
            Some(theta * dot(&service.start, &m_matrix_row_sums(&service.moves, &diagonal)?))
        }
    }
}

/// The customers to keep past the horizon. `batch` turns `z - 1` into `E[z^size] - 1`.
pub fn tail(
    arrivals: &Map,
    batch: &dyn Fn(f64) -> Option<f64>,
    service: &Service,
    servers: usize,
    deadline: Option<f64>,
) -> usize {
    let is_below_root = |theta: f64| {
        let own = growth(service, theta / servers as f64)?;
        let growth = batch(own)?;
        let entry = |from, to| {
            if from == to { 0.0 } else { arrivals.d0[(from, to)] + (1.0 + growth) * arrivals.d1[(from, to)] }
        };
        let off = Matrix::from_fn(arrivals.phases(), arrivals.phases(), entry);
        // The diagonal of θ - D0 - z D1, arranged so that the large rates cancel exactly.
        let diagonal: Vec<f64> =
            off.row_sums().iter().zip(&arrivals.rates).map(|(moving, rate)| moving + (theta - growth * rate)).collect();
        m_matrix_row_sums(&off, &diagonal).map(|_| own)
    };
    // Halving from a rate that is plainly too high finds θ to within a factor of two; two more steps refine it.
    let mut high = 64.0 * servers as f64 / service.mean();
    let Some(mut growth) = (0..34).find_map(|_| {
        high /= 2.0;
        is_below_root(high)
    }) else {
        return 1 << 30;
    };
    for factor in [1.5, 1.2] {
        if let Some(better) = is_below_root(high * factor) {
            (growth, high) = (better, high * factor);
        }
    }
    let depth = 42.0 + deadline.map_or(0.0, |deadline| (high * deadline).min(700.0));
    30 + (depth / growth.ln_1p()).min(1e9) as usize
}
