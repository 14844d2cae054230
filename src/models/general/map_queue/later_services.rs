//! How many of the services ahead of a waiting packet are normal ones.
//!
//! That depends on the packets that arrive behind it, since they push the system over the threshold. The backward
//! recursion runs over the packets still ahead; this replaces the nested transform sums of Choi's paper.

use super::FixedService;
use crate::markov::Matrix;
use crate::markov::vector::{add_scaled, flush, sum};

/// At the start of a service with `ahead` packets before ours: for each number `behind` it, a matrix from the phase to
/// the number of normal services among those ahead. From `span` behind on, none is normal.
pub struct LaterServices {
    pub ahead: usize,
    pub span: usize,
    places: usize,
    threshold: usize,
    by_behind: Vec<Matrix>,
}

impl LaterServices {
    pub fn new(service: &FixedService, places: usize, phases: usize) -> Self {
        let threshold = service.threshold.unwrap_or(1);
        let none = Matrix::from_fn(phases, 1, |_, _| 1.0);
        Self { ahead: 0, span: threshold - 1, places, threshold, by_behind: vec![none; threshold] }
    }

    /// The matrix after the present service, which has `ahead + 1` before ours, if `behind` would have joined by then.
    fn after(&self, behind: usize) -> &Matrix {
        &self.by_behind[behind.min(self.span).min(self.places.saturating_sub(self.ahead + 2))]
    }

    /// The distribution of normal services, from `phases` and with `counts` arrivals in the rest of the present service.
    pub fn given(&self, phases: &[f64], counts: &[Matrix]) -> Vec<f64> {
        let mut normal = vec![0.0; self.by_behind[0].columns()];
        for (count, block) in counts.iter().enumerate() {
            let later = self.after(count);
            later.add_vec_mat(&mut normal[..later.columns()], &block.vec_mat(phases));
        }
        normal
    }

    /// Puts one more packet ahead. `counts` are the arrivals in a normal and in a congested service.
    pub fn step_back(&mut self, counts: [&[Matrix]; 2]) {
        let phases = self.by_behind[0].rows();
        let matrix = |behind: usize| {
            if behind == self.span {
                return self.by_behind[behind].clone();
            }
            let is_normal = self.ahead + 2 + behind <= self.threshold;
            let mut matrix = Matrix::zeros(phases, self.after(behind).columns() + usize::from(is_normal));
            for (count, block) in counts[usize::from(!is_normal)].iter().enumerate() {
                let later = self.after(behind + count);
                for (from, to) in (0..phases).flat_map(|from| (0..phases).map(move |to| (from, to))) {
                    add_scaled(&mut matrix.row_mut(from)[usize::from(is_normal)..], block[(from, to)], later.row(to));
                }
            }
            flush(matrix.entries_mut());
            matrix
        };
        self.by_behind = (0..=self.span).map(matrix).collect();
        self.ahead += 1;
    }

    /// Whether a normal service is now too unlikely to matter, here and with any more packets ahead.
    pub fn has_settled(&self) -> bool {
        let alone = &self.by_behind[0];
        self.ahead >= self.span && (0..alone.rows()).all(|phase| sum(&alone.row(phase)[1..]) < 1e-20)
    }
}
