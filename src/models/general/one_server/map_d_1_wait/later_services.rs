//! Under a threshold, how many of the services ahead of a waiting packet are normal ones.
//!
//! That depends on the packets that arrive behind it, since they push the system over the threshold. Let F(a, b) be
//! the distribution of the number of normal services among the a ahead, as the first of them starts with b behind.
//! That service is normal if a + 1 + b is at most the threshold. So F(a, b) = Σ A(k) F(a - 1, b + k), shifted by one if
//! it is normal, where A(k) is the block of k arrivals during it. This backward recursion is the project's own, and
//! replaces the nested sums of transforms in Choi's paper (see the model `threshold`).

use super::FLOOR;
use crate::markov::Matrix;
use crate::markov::vector::{add_scaled, flush, sum};
use crate::models::general::service::DeterministicService;

/// F(a, b) for one number a ahead, which starts at 0.
pub struct LaterServices {
    ahead: usize,
    /// With this many behind or more, no service ahead is normal.
    most_behind: usize,
    capacity: usize,
    threshold: usize,
    /// For each number behind, a matrix from the arrival phase to the number of normal services.
    by_behind: Vec<Matrix>,
}

impl LaterServices {
    pub fn new(service: &DeterministicService, capacity: usize, phases: usize) -> Self {
        let threshold = service.threshold.unwrap_or(1);
        let no_services = Matrix::from_fn(phases, 1, |_, _| 1.0);
        Self { ahead: 0, most_behind: threshold - 1, capacity, threshold, by_behind: vec![no_services; threshold] }
    }

    /// F after a service with `ahead + 1` before our packet, if `behind` have come by then. Some may have been lost.
    fn after_service(&self, behind: usize) -> &Matrix {
        let room_behind = self.capacity.saturating_sub(self.ahead + 2);
        &self.by_behind[behind.min(self.most_behind).min(room_behind)]
    }

    /// The distribution of the number of normal services, for a packet that arrives with the weights `phases`.
    /// `counts` are the blocks of the arrivals in the rest of the present service.
    pub fn normal_services(&self, phases: &[f64], counts: &[Matrix]) -> Vec<f64> {
        let mut distribution = vec![0.0; self.by_behind[0].columns()];
        for (count, block) in counts.iter().enumerate() {
            let later = self.after_service(count);
            later.add_vec_mat(&mut distribution[..later.columns()], &block.vec_mat(phases));
        }
        distribution
    }

    /// Puts one more packet ahead. The arguments are the blocks A(k) of a normal and of a congested service.
    pub fn step_back(&mut self, normal_counts: &[Matrix], congested_counts: &[Matrix]) {
        let phases = self.by_behind[0].rows();
        let next_matrix = |behind: usize| {
            if behind == self.most_behind {
                return self.by_behind[behind].clone();
            }
            let is_normal = self.ahead + 2 + behind <= self.threshold;
            let counts = if is_normal { normal_counts } else { congested_counts };
            let shift = usize::from(is_normal);
            let mut matrix = Matrix::zeros(phases, self.after_service(behind).columns() + shift);
            for (count, block) in counts.iter().enumerate() {
                let later = self.after_service(behind + count);
                for from in 0..phases {
                    for to in 0..phases {
                        add_scaled(&mut matrix.row_mut(from)[shift..], block[(from, to)], later.row(to));
                    }
                }
            }
            flush(matrix.entries_mut());
            matrix
        };
        self.by_behind = (0..=self.most_behind).map(next_matrix).collect();
        self.ahead += 1;
    }

    /// Whether a normal service is now too unlikely to matter, here and with any more packets ahead.
    pub fn has_settled(&self) -> bool {
        let none_behind = &self.by_behind[0];
        let is_negligible = |phase: usize| sum(&none_behind.row(phase)[1..]) < FLOOR;
        self.ahead >= self.most_behind && (0..none_behind.rows()).all(is_negligible)
    }
}
