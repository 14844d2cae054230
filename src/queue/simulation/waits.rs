//! Simulated waits in continuous time, kept in a log-linear histogram with 256 bins to each doubling.
//!
//! The exponent and the first 8 mantissa bits of a wait number its bin, so no logarithm is needed. Bin 0 holds those
//! who do not wait. Percentiles and the distribution function are interpolated linearly within a bin.

use super::{Histogram, sums};
use crate::queue::names;
use crate::queue::{Report, wait};

sums! {
    WaitSums {
        /// The number whose service started by the deadline.
        in_time: f64,
        /// The number who waited past the deadline.
        late: f64,
        sum: f64,
        squares: f64,
        bins: Histogram,
    }
}

impl WaitSums {
    pub fn count(&self) -> f64 {
        self.bins.total()
    }

    pub fn mean(&self) -> f64 {
        self.sum / self.count()
    }

    pub fn variance(&self) -> f64 {
        self.squares / self.count() - self.mean() * self.mean()
    }
}

/// The bits of an `f64` below those that number a bin.
const SHIFT: u32 = 44;
/// This offset is added to every wait, in units of [`Waits::unit`], so that tiny waits do not need endless bins.
const SHORTEST: f64 = 1.0 / (1_u64 << 16) as f64;

pub struct Waits {
    /// A typical time between departures. It sets the scale of the bins.
    pub unit: f64,
    pub wait_at: Option<Vec<f64>>,
    pub answer_within: Option<f64>,
}

impl Waits {
    #[inline]
    fn bin(&self, wait: f64) -> usize {
        if wait <= 0.0 {
            return 0;
        }
        let bits_above_shortest = (wait / self.unit + SHORTEST).to_bits() - SHORTEST.to_bits();
        1 + (bits_above_shortest >> SHIFT) as usize
    }

    fn upper_edge(&self, bin: usize) -> f64 {
        (f64::from_bits(SHORTEST.to_bits() + ((bin as u64) << SHIFT)) - SHORTEST) * self.unit
    }

    /// Records a wait that ends in service or, unless `is_served`, in abandonment.
    #[inline]
    pub fn record(&self, tally: &mut WaitSums, wait: f64, is_served: bool) {
        if let Some(deadline) = self.answer_within {
            tally.in_time += f64::from(is_served && wait <= deadline);
            tally.late += f64::from(wait > deadline);
        }
        tally.sum += wait;
        tally.squares += wait * wait;
        tally.bins.add(self.bin(wait), 1.0);
    }

    /// Entry `i` is the share of waits in the bins after `i`.
    fn beyond(tally: &WaitSums) -> Vec<f64> {
        crate::markov::vector::tails(tally.bins.shares().get(1..).unwrap_or_default())
    }

    /// The time that `share` of the waits exceed.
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

    /// Sets every measure of the wait from `tally`, which is the `whole` run or one batch of it.
    pub fn estimate(&self, report: &mut Report, tally: &WaitSums, whole: &WaitSums, lost: u64) {
        let count = tally.count();
        if count == 0.0 {
            return;
        }
        report.set(names::MEAN_WAIT, tally.sum / count);
        if self.answer_within.is_some() {
            report.set(names::SERVICE_LEVEL, tally.in_time / (count + lost as f64));
            report.set(names::LATE_PROBABILITY, tally.late / count);
        }
        let times = self.times(whole);
        self.estimate_distribution(report, names::WAIT, tally, &times);
        report.series.insert("wait_at".into(), times);
    }

    /// The times at which to list a distribution, to suit the waits of the whole run.
    pub fn times(&self, whole: &WaitSums) -> Vec<f64> {
        /// Each time needs an interval from all batches, so a simulation lists fewer than a solver does.
        const STRIDE: usize = 4;
        if let Some(times) = &self.wait_at {
            return times.clone();
        }
        let p999 = self.quantile(&Self::beyond(whole), 1e-3);
        let longest = if p999 > 0.0 { p999 } else { wait::TYPICAL_WAITS_LISTED * self.unit };
        wait::grid(longest).into_iter().step_by(STRIDE).collect()
    }

    /// Sets the variance, percentiles and distribution of the wait called `name`.
    pub fn estimate_distribution(&self, report: &mut Report, name: &str, tally: &WaitSums, times: &[f64]) {
        let beyond = Self::beyond(tally);
        report.set_spread(name, tally.variance(), |share| self.quantile(&beyond, share));
        report.set_distribution(&format!("{name}_cdf"), times.iter().map(|&time| self.cdf(&beyond, time)).collect());
    }
}
