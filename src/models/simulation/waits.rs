//! Simulated waits in continuous time, kept in a histogram with 256 bins to each doubling.

use super::Tally;
use crate::models::{Report, wait};

// The last sums and histogram of a tally belong to the waits.
const IN_TIME: usize = 6;
const LATE: usize = 7;
const SUM: usize = 8;
const SQUARES: usize = 9;
const BINS: usize = 5;

/// The bits of an `f64` below those that number a bin.
const SHIFT: u32 = 44;
const SHORTEST: f64 = 1.0 / (1_u64 << 16) as f64;

pub struct Waits {
    /// A typical time between departures. Waits under 2^-16 of it share one bin.
    pub unit: f64,
    pub wait_at: Option<Vec<f64>>,
    pub answer_within: Option<f64>,
}

impl Waits {
    #[inline]
    fn bin(&self, wait: f64) -> usize {
        if wait <= 0.0 {
            0
        } else {
            1 + (((wait / self.unit + SHORTEST).to_bits() - SHORTEST.to_bits()) >> SHIFT) as usize
        }
    }

    fn upper_edge(&self, bin: usize) -> f64 {
        (f64::from_bits(SHORTEST.to_bits() + ((bin as u64) << SHIFT)) - SHORTEST) * self.unit
    }

    /// Records a wait that ends in service or, unless `is_served`, in giving up.
    #[inline]
    pub fn record(&self, tally: &mut Tally, wait: f64, is_served: bool) {
        if let Some(deadline) = self.answer_within {
            tally.sums[IN_TIME] += f64::from(is_served && wait <= deadline);
            tally.sums[LATE] += f64::from(wait > deadline);
        }
        tally.sums[SUM] += wait;
        tally.sums[SQUARES] += wait * wait;
        tally.histograms[BINS].add(self.bin(wait), 1.0);
    }

    pub fn count(tally: &Tally) -> f64 {
        tally.histograms[BINS].total()
    }

    /// Entry `i` is the share of waits in the bins after `i`.
    fn beyond(tally: &Tally) -> Vec<f64> {
        crate::markov::vector::tails(tally.histograms[BINS].shares().get(1..).unwrap_or_default())
    }

    fn quantile(&self, beyond: &[f64], share: f64) -> f64 {
        match beyond.partition_point(|&tail| tail > share) {
            0 => 0.0,
            bin => {
                let inside = (beyond[bin - 1] - share) / (beyond[bin - 1] - beyond[bin]);
                self.upper_edge(bin - 1) * (1.0 - inside) + self.upper_edge(bin) * inside
            }
        }
    }

    fn cdf(&self, beyond: &[f64], time: f64) -> f64 {
        let tail = match self.bin(time) {
            0 => beyond[0],
            bin if bin >= beyond.len() => 0.0,
            bin => {
                let inside = (time - self.upper_edge(bin - 1)) / (self.upper_edge(bin) - self.upper_edge(bin - 1));
                beyond[bin - 1] * (1.0 - inside) + beyond[bin] * inside
            }
        };
        (1.0 - tail).max(0.0)
    }

    pub fn estimate(&self, report: &mut Report, tally: &Tally, whole: &Tally) {
        let count = Self::count(tally);
        if count == 0.0 {
            return;
        }
        let (mean, beyond) = (tally.sums[SUM] / count, Self::beyond(tally));
        report.set("mean_wait", mean);
        if self.answer_within.is_some() {
            report.set("service_level", tally.sums[IN_TIME] / (count + tally.lost as f64));
            report.set("late_probability", tally.sums[LATE] / count);
        }
        report.set_spread("wait", tally.sums[SQUARES] / count - mean * mean, |share| self.quantile(&beyond, share));
        let longest = || {
            Some(self.quantile(&Self::beyond(whole), 1e-3)).filter(|&longest| longest > 0.0).unwrap_or(3.0 * self.unit)
        };
        let times = self.wait_at.clone().unwrap_or_else(|| wait::grid(longest()).into_iter().step_by(4).collect());
        report.set_distribution("wait_cdf", times.iter().map(|&time| self.cdf(&beyond, time)).collect());
        report.series.insert("wait_at".into(), times);
    }
}
