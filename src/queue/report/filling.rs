//! How solvers and simulators fill in a [`Report`].

use super::Report;
use crate::error::{Error, Result};
use crate::markov::vector::{flush, mean, sum, tails, variance};
use crate::queue::description::PERCENTILES;
use crate::queue::simulation::Histogram;
use crate::queue::{Accuracy, names};

impl Report {
    pub(crate) fn exact() -> Self {
        Self { method: "exact", accuracy: Accuracy::Exact, ..Self::default() }
    }

    pub(crate) fn simulated() -> Self {
        Self { method: "simulation", accuracy: Accuracy::Simulated, ..Self::default() }
    }

    pub(crate) fn approximate(method: &'static str) -> Self {
        Self { method, accuracy: Accuracy::Approximate, ..Self::default() }
    }

    /// Leaves out the measures that a heavy tail makes infinite. The model's caveats say which those are.
    pub(crate) fn drop_infinite(&mut self) {
        self.measures.retain(|_, value| *value != f64::INFINITY);
    }

    pub(crate) fn set(&mut self, name: &str, value: f64) {
        // Adding zero turns -0 into 0.
        self.measures.insert(name.into(), value + 0.0);
    }

    /// Sets `part / whole`. If `whole` is 0, the measure does not exist and is left out.
    pub(crate) fn set_ratio(&mut self, name: &str, part: f64, whole: f64) {
        if whole > 0.0 {
            self.set(name, part / whole);
        }
    }

    pub(crate) fn set_distribution(&mut self, name: &str, mut values: Vec<f64>) {
        flush(&mut values);
        self.distributions.insert(name.into(), values);
    }

    /// Sets a truncated distribution, with the probability `beyond` its last entry.
    pub(crate) fn set_cut_distribution(&mut self, name: &str, (values, beyond): (Vec<f64>, f64)) {
        self.set_distribution(name, values);
        self.beyond.insert(name.into(), beyond);
    }

    /// Sets a simulated distribution, cut at `horizon` if it has no end of its own.
    pub(crate) fn set_occupancy(&mut self, name: &str, histogram: &Histogram, horizon: Option<usize>) {
        match horizon {
            Some(horizon) => self.set_cut_distribution(name, histogram.shares_up_to(horizon)),
            None => self.set_distribution(name, histogram.shares()),
        }
    }

    /// Sets the distribution of a wait or delay in slots, with its mean, variance and percentiles.
    pub(crate) fn set_slots(&mut self, name: &str, pmf: Vec<f64>) {
        let tails = tails(&pmf);
        self.set(&format!("mean_{name}"), mean(&pmf));
        let quantile = |beyond: f64| tails[1..].partition_point(|&tail| tail > beyond) as f64;
        self.set_spread(name, variance(&pmf), quantile);
        self.set_distribution(name, pmf);
    }

    /// Sets the mean wait and the probability of waiting, from the distribution of a delay whose last slot is the service.
    pub(crate) fn set_wait_within(&mut self, delay: &[f64]) {
        self.set(names::MEAN_WAIT, mean(&delay[1..]));
        self.set(names::WAIT_PROBABILITY, sum(&delay[2..]).min(1.0));
    }

    /// Sets the measures that follow from the distribution of the number at one server.
    pub(crate) fn set_one_server(&mut self, in_system: &[f64]) {
        self.set(names::MEAN_IN_SYSTEM, mean(in_system));
        self.set(names::MEAN_IN_QUEUE, mean(&in_system[1..]));
        self.set(names::UTILIZATION, sum(&in_system[1..]).min(1.0));
        self.set(names::EMPTY_PROBABILITY, in_system[0].min(1.0));
    }

    /// Sets the variance and the percentiles of the wait or delay called `name`.
    ///
    /// `quantile` gives the least time that is exceeded with at most the given probability.
    pub(crate) fn set_spread(&mut self, name: &str, variance: f64, mut quantile: impl FnMut(f64) -> f64) {
        /// Settles a tie, such as a tail of exactly 1/2, in favour of the smaller time.
        const SLACK: f64 = 1e-12;
        self.set(&format!("{name}_variance"), variance.max(0.0));
        for percentile in PERCENTILES {
            let tail = (1.0 - percentile.probability) * (1.0 + SLACK);
            self.set(&format!("{name}_{}", percentile.suffix), quantile(tail));
        }
    }

    /// Gives the variance, percentiles and distribution of the wait called `from` under the name `to` as well.
    pub(crate) fn copy_wait(&mut self, from: &str, to: &str) {
        for suffix in PERCENTILES.map(|percentile| percentile.suffix).into_iter().chain(["variance"]) {
            if let Some(value) = self.measure(&format!("{from}_{suffix}")) {
                self.measures.insert(format!("{to}_{suffix}"), value);
            }
        }
        if let Some(cdf) = self.distribution(&format!("{from}_cdf")) {
            self.distributions.insert(format!("{to}_cdf"), cdf.to_vec());
        }
    }

    pub(crate) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    pub(crate) fn warn_underflow(&mut self) {
        self.warn("The system fills with a probability below 1e-290, past the range of double precision. Such tiny results are given as 0.");
    }

    pub(crate) fn warn_locked_in_step(&mut self) {
        self.warn(
            "Periodic sources stay locked in step, so the long run depends on how they start. \
             These results average over a random start; one simulated run follows just one.",
        );
    }

    /// Refuses a report that holds an infinity or a NaN.
    pub(crate) fn checked(self) -> Result<Self> {
        let scalars = self.measures.iter().chain(&self.beyond).map(|(name, value)| (name, std::slice::from_ref(value)));
        let lists = self.distributions.iter().chain(&self.series).map(|(name, values)| (name, values.as_slice()));
        match scalars.chain(lists).find(|(_, values)| !values.iter().all(|value| value.is_finite())) {
            Some((name, _)) => Err(Error::new(format!(
                "The result \"{name}\" lies outside the range of double precision. Bring the scenario's rates closer together"
            ))),
            None => Ok(self),
        }
    }
}
