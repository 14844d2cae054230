//! The result of solving or simulating a scenario.

use super::chain::ChainView;
use super::description::PERCENTILES;
use super::simulation::Histogram;
use super::{Accuracy, Formula};
use crate::error::{Error, Result};
use crate::markov::vector::{flush, mean, sum, tails, variance};
use crate::queue::names;
use serde::Serialize;
use std::collections::BTreeMap;

/// Measures and distributions by name. The names are listed on each model's page under `docs/models`.
#[derive(Debug, Clone, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Report {
    pub(crate) method: &'static str,
    pub(crate) accuracy: Accuracy,
    pub(crate) measures: BTreeMap<String, f64>,
    pub(crate) distributions: BTreeMap<String, Vec<f64>>,
    pub(crate) warnings: Vec<String>,
    /// For a distribution that is cut off, the mass past its last entry.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) beyond: BTreeMap<String, f64>,
    /// Lists that are not distributions: autocorrelations, and the times of `wait_cdf`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) series: BTreeMap<String, Vec<f64>>,
    /// 95% intervals of simulated measures.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) intervals: BTreeMap<String, [f64; 2]>,
    /// 95% intervals of each entry of a simulated distribution.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) bands: BTreeMap<String, Vec<[f64; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) seconds_per_time_unit: Option<f64>,
    /// For an iterative method, a bound on the summed error of the state probabilities.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) error_bound: Option<f64>,
    /// The name of a network's busiest station.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) bottleneck: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) chain: Option<ChainView>,
    /// Formulas that only this scenario has, such as its balance equations.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) formulas: Vec<Formula>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) tables: Vec<Listing>,
    /// The chain stands for an unlimited one, and the end of its range holds enough probability to change the results.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_past_cut_off: bool,
}

/// A table that belongs to a result, such as the states of a superposed process.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Listing {
    pub title: &'static str,
    pub columns: Vec<&'static str>,
    pub rows: Vec<Vec<serde_json::Value>>,
}

impl Report {
    /// The measure called `name`, if it exists for this scenario.
    pub fn measure(&self, name: &str) -> Option<f64> {
        self.measures.get(name).copied()
    }

    /// The distribution called `name`. Entry `i` is the probability of the value `i`.
    pub fn distribution(&self, name: &str) -> Option<&[f64]> {
        self.distributions.get(name).map(Vec::as_slice)
    }

    /// The 95% interval of a simulated measure, as its low and high end.
    pub fn interval(&self, name: &str) -> Option<[f64; 2]> {
        self.intervals.get(name).copied()
    }

    /// The whole result, as the command line prints it.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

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

    /// Sets `part / whole`, unless there is no whole and so no such measure.
    pub(crate) fn set_ratio(&mut self, name: &str, part: f64, whole: f64) {
        if whole > 0.0 {
            self.set(name, part / whole);
        }
    }

    pub(crate) fn set_distribution(&mut self, name: &str, mut values: Vec<f64>) {
        flush(&mut values);
        self.distributions.insert(name.into(), values);
    }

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
        self.set_spread(name, variance(&pmf), |beyond| tails[1..].partition_point(|&tail| tail > beyond) as f64);
        self.set_distribution(name, pmf);
    }

    /// Sets the mean wait and the chance of waiting, from a delay whose last slot is the service.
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

    /// `quantile` gives the least time that is exceeded with at most the given probability.
    pub(crate) fn set_spread(&mut self, name: &str, variance: f64, mut quantile: impl FnMut(f64) -> f64) {
        self.set(&format!("{name}_variance"), variance.max(0.0));
        for (suffix, _, share) in PERCENTILES {
            // The slack settles a tie, such as a tail of exactly 1/2, in favour of the smaller time.
            self.set(&format!("{name}_{suffix}"), quantile((1.0 - share) * (1.0 + 1e-12)));
        }
    }

    /// Gives the variance, percentiles and distribution of the wait called `from` under the name `to` as well.
    pub(crate) fn copy_wait(&mut self, from: &str, to: &str) {
        for suffix in PERCENTILES.map(|percentile| percentile.0).into_iter().chain(["variance"]) {
            self.measures
                .extend(self.measure(&format!("{from}_{suffix}")).map(|value| (format!("{to}_{suffix}"), value)));
        }
        self.distributions
            .extend(self.distribution(&format!("{from}_cdf")).map(|cdf| (format!("{to}_cdf"), cdf.to_vec())));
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

    /// Lets no infinity or NaN out.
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
