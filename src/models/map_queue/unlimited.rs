//! Where an unlimited queue can be cut.
//!
//! Its tail falls by a factor z per customer, where z = E[exp(θ S)] and θ is the Perron root of D0 + z D1. Cutting it
//! 42 / ln z customers past the horizon changes nothing listed by more than about 1e-17 of itself.
//! A wait over t has a chance of about exp(-θ t), so a deadline moves the cut out by θ t / ln z more.

use super::{MapQueue, Service};
use crate::markov::Matrix;
use crate::markov::vector::dot;

/// Solves `(diag(diagonal) - off) x = right`, or gives `None` unless the matrix is a nonsingular M-matrix.
fn solve_m_matrix(off: &Matrix, diagonal: &[f64], right: &[f64]) -> Option<Vec<f64>> {
    let n = diagonal.len();
    let mut a = Matrix::from_fn(n, n, |row, column| f64::from(row == column) * diagonal[row] - off[(row, column)]);
    let mut x = right.to_vec();
    for j in 0..n {
        let pivot_row = Some(a.row(j).to_vec()).filter(|row| row[j] > 0.0)?;
        for i in j + 1..n {
            let factor = -a[(i, j)] / pivot_row[j];
            if factor != 0.0 {
                crate::markov::vector::add_scaled(a.row_mut(i), factor, &pivot_row);
                x[i] += factor * x[j];
            }
        }
    }
    for j in (0..n).rev() {
        x[j] = (x[j] - dot(&a.row(j)[j + 1..], &x[j + 1..])) / a[(j, j)];
    }
    Some(x)
}

/// `z - 1` at `theta`, if the service time has that moment.
fn growth(service: &Service, theta: f64) -> Option<f64> {
    match service {
        Service::Fixed(service) => Some((theta * service.normal).exp_m1()).filter(|growth| growth.is_finite()),
        Service::Phased(service) => {
            let diagonal: Vec<f64> = service.leaving().iter().map(|rate| rate - theta).collect();
            Some(theta * dot(&service.start, &solve_m_matrix(&service.moves, &diagonal, &vec![1.0; diagonal.len()])?))
        }
    }
}

pub fn places(queue: &MapQueue) -> usize {
    let arrivals = &queue.arrivals;
    let is_below_root = |theta: f64| {
        let growth = growth(&queue.service, theta)?;
        let entry = |from, to| {
            if from == to { 0.0 } else { arrivals.quiet[(from, to)] + (1.0 + growth) * arrivals.arriving[(from, to)] }
        };
        let off = Matrix::from_fn(arrivals.phases(), arrivals.phases(), entry);
        // The diagonal of θ - D0 - z D1, arranged so that the large rates cancel exactly.
        let diagonal: Vec<f64> =
            off.row_sums().iter().zip(&arrivals.rates).map(|(moving, rate)| moving + (theta - growth * rate)).collect();
        solve_m_matrix(&off, &diagonal, &diagonal).map(|_| growth)
    };
    // Halving from a rate that is plainly too high finds θ to within a factor of two; two more steps refine it.
    let mut high = 64.0 / queue.mean_service();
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
    let depth = 42.0 + queue.answer_within.map_or(0.0, |deadline| (high * deadline).min(700.0));
    queue.horizon + 30 + (depth / growth.ln_1p()).min(1e9) as usize
}
