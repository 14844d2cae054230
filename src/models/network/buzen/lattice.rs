//! Truncated power series in several variables, on which Buzen's convolution works.
//!
//! There is one variable z(r) for each closed class r, with powers up to that class's population. A point of the
//! lattice is a vector of jobs by class, stored as one index in mixed radix. Throughout, y = Σ D(r) z(r) for the
//! demands D of some station. Only sums and products of positive numbers are taken, so no digits cancel.

use crate::markov::Wide;

/// A coefficient for each point of the lattice.
pub type Series = Vec<Wide>;

/// One term D(r) z(r) of y.
struct Term {
    class_bit: u32,
    stride: usize,
    demand: Wide,
}

pub struct Lattice {
    populations: Vec<usize>,
    /// For each class, how far apart two points lie that differ by one of its jobs.
    pub strides: Vec<usize>,
    /// For each point, a bit for each class that has a job there.
    classes_present: Vec<u32>,
    /// For each point, the number of jobs in all classes.
    pub total_jobs: Vec<u32>,
}

impl Lattice {
    pub fn new(populations: Vec<usize>) -> Self {
        let mut strides = Vec::new();
        let mut classes_present = vec![0];
        let mut total_jobs = vec![0];
        for (class, &population) in populations.iter().enumerate() {
            let stride = total_jobs.len();
            strides.push(stride);
            // Each new point has one more job of this class than the point one stride before it.
            for point in 0..stride * population {
                classes_present.push(classes_present[point] | 1 << class);
                total_jobs.push(total_jobs[point] + 1);
            }
        }
        Self { populations, strides, classes_present, total_jobs }
    }

    /// The point of the whole population, which is the last. The jobs that are not at `point` are at `full - point`.
    pub fn full(&self) -> usize {
        self.total_jobs.len() - 1
    }

    pub fn has_job(&self, point: usize, class: usize) -> bool {
        self.classes_present[point] >> class & 1 == 1
    }

    /// The series of exp(y), which is the factor of a delay station.
    pub fn exponential(&self, demands: &[f64]) -> Series {
        let mut series = vec![Wide::ONE];
        for (class, &demand) in demands.iter().enumerate() {
            let stride = self.strides[class];
            for point in 0..stride * self.populations[class] {
                let jobs_of_class = point / stride + 1;
                series.push(series[point] * Wide::from(demand / jobs_of_class as f64));
            }
        }
        series
    }

    /// The terms of `factor` times y that are not 0.
    fn terms(&self, demands: &[f64], factor: f64) -> Vec<Term> {
        let term = |class: usize| Term {
            class_bit: 1 << class,
            stride: self.strides[class],
            demand: Wide::from(demands[class] * factor),
        };
        (0..demands.len()).filter(|&class| demands[class] > 0.0).map(term).collect()
    }

    /// `sum` plus the coefficient at `point` of the product of `terms` and `series`.
    #[inline]
    fn add_product(&self, mut sum: Wide, series: &[Wide], point: usize, terms: &[Term]) -> Wide {
        for &Term { class_bit, stride, demand } in terms {
            if self.classes_present[point] & class_bit != 0 {
                sum = sum + demand * series[point - stride];
            }
        }
        sum
    }

    /// Divides `series` by 1 - `factor` y. With one class, this is Buzen's recursion g(n) += D g(n - 1).
    pub fn divide(&self, series: &mut [Wide], demands: &[f64], factor: f64) {
        let terms = self.terms(demands, factor);
        for point in 0..series.len() {
            series[point] = self.add_product(series[point], series, point, &terms);
        }
    }

    /// One step of Horner's rule: `series` becomes y times itself, plus `weight` times `other`.
    pub fn horner_step(&self, series: &mut [Wide], demands: &[f64], weight: Wide, other: &[Wide]) {
        let terms = self.terms(demands, 1.0);
        // Going downwards, each point reads only coefficients that are still the old ones.
        for point in (0..series.len()).rev() {
            series[point] = self.add_product(weight * other[point], series, point, &terms);
        }
    }
}
