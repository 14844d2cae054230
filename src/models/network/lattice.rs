//! Power series in one variable for each closed class, up to its population. Only sums and products are taken.

use crate::markov::Wide;

/// A coefficient for each point of the lattice.
pub type Series = Vec<Wide>;

pub struct Lattice {
    populations: Vec<usize>,
    /// How far apart two points lie that differ by one job of each class.
    pub strides: Vec<usize>,
    /// For each point: a bit for each class that has a job there, and the number of jobs.
    present: Vec<u32>,
    pub jobs: Vec<u32>,
}

impl Lattice {
    pub fn new(populations: Vec<usize>) -> Self {
        let (mut strides, mut present, mut jobs) = (Vec::new(), vec![0], vec![0]);
        for (class, &population) in populations.iter().enumerate() {
            let stride = jobs.len();
            strides.push(stride);
            for point in 0..stride * population {
                present.push(present[point] | 1 << class);
                jobs.push(jobs[point] + 1);
            }
        }
        Self { populations, strides, present, jobs }
    }

    /// The point of the whole population. The jobs that are not at `point` are at `last - point`.
    pub fn last(&self) -> usize {
        self.jobs.len() - 1
    }

    pub fn has(&self, point: usize, class: usize) -> bool {
        self.present[point] >> class & 1 == 1
    }

    /// The series of exp(y), where y is the sum of each class's variable times its demand.
    pub fn exponential(&self, demands: &[f64]) -> Series {
        let mut series = vec![Wide::ONE];
        for ((&population, &stride), &demand) in self.populations.iter().zip(&self.strides).zip(demands) {
            for point in 0..stride * population {
                series.push(series[point] * Wide::from(demand / (point / stride + 1) as f64));
            }
        }
        series
    }

    /// Each class that has a demand: its bit, its stride and that demand.
    fn terms(&self, demands: &[f64], factor: f64) -> Vec<(u32, usize, Wide)> {
        let term = |class: usize| (1 << class, self.strides[class], Wide::from(demands[class] * factor));
        (0..demands.len()).filter(|&class| demands[class] > 0.0).map(term).collect()
    }

    /// `own` plus the coefficient of y times `series` at `point`.
    #[inline]
    fn plus_shifted(&self, mut own: Wide, series: &[Wide], point: usize, terms: &[(u32, usize, Wide)]) -> Wide {
        for &(bit, stride, demand) in terms {
            if self.present[point] & bit != 0 {
                own = own + demand * series[point - stride];
            }
        }
        own
    }

    /// Divides `series` by 1 - factor y.
    pub fn divide(&self, series: &mut [Wide], demands: &[f64], factor: f64) {
        let terms = self.terms(demands, factor);
        for point in 0..series.len() {
            series[point] = self.plus_shifted(series[point], series, point, &terms);
        }
    }

    /// One step of Horner's rule: `series` becomes y times itself, plus `weight` times `other`.
    pub fn horner(&self, series: &mut [Wide], demands: &[f64], weight: Wide, other: &[Wide]) {
        let terms = self.terms(demands, 1.0);
        for point in (0..series.len()).rev() {
            series[point] = self.plus_shifted(weight * other[point], series, point, &terms);
        }
    }
}
