//! The result of solving or simulating a scenario.

mod filling;

use super::chain::ChainView;
use super::{Accuracy, Formula};
use serde::Serialize;
use std::collections::BTreeMap;

/// Measures and distributions by name. The names are listed on each model's page under `docs/models`.
///
/// ```
/// // Little's law: the mean number in the system is the arrival rate times the mean time in it.
/// let mmc = r#"{"version": 1, "model": "multi-server", "arrival_rate": 2, "service_rate": 1, "servers": 3}"#;
/// let report: burstlab::Report = burstlab::Scenario::parse(mmc)?.solve()?;
/// assert!((report.measure("mean_in_system").unwrap() - 26.0 / 9.0).abs() < 1e-12);
/// assert!((report.measure("mean_sojourn").unwrap() - 13.0 / 9.0).abs() < 1e-12);
/// # Ok::<(), burstlab::Error>(())
/// ```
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
    ///
    /// ```
    /// // The mean wait in an M/M/1 queue is ρ / (μ - λ).
    /// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.8, "service_rate": 1, "servers": 1}"#;
    /// let report = burstlab::Scenario::parse(mm1)?.solve()?;
    /// assert!((report.measure("mean_wait").unwrap() - 4.0).abs() < 1e-9);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn measure(&self, name: &str) -> Option<f64> {
        self.measures.get(name).copied()
    }

    /// The name and the value of every measure, in the order of their names.
    ///
    /// ```
    /// // An M/M/1 queue is empty with probability 1 - ρ.
    /// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.8, "service_rate": 1, "servers": 1}"#;
    /// let report = burstlab::Scenario::parse(mm1)?.solve()?;
    /// assert!(report.measures().any(|(name, value)| name == "empty_probability" && (value - 0.2).abs() < 1e-12));
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn measures(&self) -> impl Iterator<Item = (&str, f64)> {
        self.measures.iter().map(|(name, &value)| (name.as_str(), value))
    }

    /// The distribution called `name`. Entry `i` is the probability of the value `i`, unless the model's page says
    /// otherwise, as for `wait_cdf`. A distribution with no last value is cut off.
    ///
    /// ```
    /// // An M/M/1 system holds n with probability (1 - ρ) ρ^n.
    /// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 1, "servers": 1}"#;
    /// let report = burstlab::Scenario::parse(mm1)?.solve()?;
    /// assert!((report.distribution("in_system").unwrap()[3] - 1.0 / 16.0).abs() < 1e-12);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn distribution(&self, name: &str) -> Option<&[f64]> {
        self.distributions.get(name).map(Vec::as_slice)
    }

    /// The list called `name` that is not a distribution, such as an autocorrelation by lag, or the times `wait_at` of
    /// the distribution `wait_cdf`.
    ///
    /// ```
    /// // In an M/M/1 queue, P(wait ≤ t) = 1 - ρ exp(-(μ - λ) t).
    /// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 1, "servers": 1}"#;
    /// let report = burstlab::Scenario::parse(mm1)?.solve()?;
    /// for (time, probability) in report.series("wait_at").unwrap().iter().zip(report.distribution("wait_cdf").unwrap()) {
    ///     assert!((probability - (1.0 - 0.5 * (-0.5 * time).exp())).abs() < 1e-9);
    /// }
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn series(&self, name: &str) -> Option<&[f64]> {
        self.series.get(name).map(Vec::as_slice)
    }

    /// The 95% confidence interval of a simulated measure, as its low and high end.
    ///
    /// ```
    /// // The mean number in an M/M/1 system at load 1/2 is 1.
    /// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 1, "servers": 1}"#;
    /// let [low, high] = burstlab::Scenario::parse(mm1)?.simulate(1, 50_000)?.interval("mean_in_system").unwrap();
    /// assert!(low < 1.0 && 1.0 < high && high - low < 0.2);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn interval(&self, name: &str) -> Option<[f64; 2]> {
        self.intervals.get(name).copied()
    }

    /// Whether the result is exact, simulated or approximate. [`Scenario::solve`](crate::Scenario::solve) can give each.
    ///
    /// ```
    /// // By the Pollaczek-Khinchine formula, the mean wait in an M/D/1 queue is ρ / (2 (1 - ρ)) service times.
    /// let md1 = r#"{"version": 1, "model": "general", "arrivals": {"rate": 0.8}, "service": {"deterministic": 1}}"#;
    /// let report = burstlab::Scenario::parse(md1)?.solve()?;
    /// assert_eq!(report.accuracy(), burstlab::Accuracy::Exact);
    /// assert!((report.measure("mean_wait").unwrap() - 2.0).abs() < 1e-9);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn accuracy(&self) -> Accuracy {
        self.accuracy
    }

    /// Caveats in whole sentences, to be shown with the numbers. Their wording may change.
    ///
    /// ```
    /// // An M/M/1/60 queue at load 1/2 loses one arrival in 2^61 - 1, which no simulation will see.
    /// let mm1k = burstlab::Scenario::parse(
    ///     r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 1, "servers": 1, "capacity": 60}"#,
    /// )?;
    /// assert!((mm1k.solve()?.measure("loss").unwrap() * 2_f64.powi(61) - 1.0).abs() < 1e-9);
    /// assert!(mm1k.simulate(1, 10_000)?.warnings()[0].starts_with("No loss was seen"));
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The whole result, as the command line prints it.
    ///
    /// ```
    /// // By Erlang's B formula, one server that is offered one erlang blocks half of the calls.
    /// let mm11 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 1, "service_rate": 1, "servers": 1,
    ///                "capacity": 1}"#;
    /// assert!(burstlab::Scenario::parse(mm11)?.solve()?.to_json().contains(r#""loss":0.5,"#));
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}
