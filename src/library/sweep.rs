//! A measure at several values of one field.

use crate::error::{Error, Result};
use crate::queue::Report;
use crate::scenario::Scenario;
use crate::study::sweep::{Grid, Sweep};

/// One point of a [sweep](Scenario::sweep).
///
/// ```
/// // The mean number in an M/M/1 queue is ρ / (1 - ρ).
/// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 1, "servers": 1}"#;
/// for point in burstlab::Scenario::parse(mm1)?.sweep("/arrival_rate", &[0.5, 0.9], "mean_in_system")? {
///     let load = point.value();
///     assert!((point.measure().unwrap() - load / (1.0 - load)).abs() < 1e-9);
/// }
/// # Ok::<(), burstlab::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SweepPoint {
    value: f64,
    measure: Option<f64>,
    report: Result<Report>,
}

impl Scenario {
    /// Solves for `measure` with the number at the JSON pointer `field` set to each of `values` in turn.
    ///
    /// A value at which the scenario is invalid or unstable does not end the sweep. Its point holds the reason.
    ///
    /// # Errors
    ///
    /// The field is not numeric, the model lacks the measure, or `values` is not 1 to 10,000 finite numbers.
    ///
    /// ```
    /// // An M/M/1/K queue at load 1/2 loses one arrival in 2^(K + 1) - 1.
    /// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 1, "servers": 1}"#;
    /// let points = burstlab::Scenario::parse(mm1)?.sweep("/capacity", &[2.0, 3.0], "loss")?;
    /// assert!((points[0].measure().unwrap() - 1.0 / 7.0).abs() < 1e-12);
    /// assert!((points[1].measure().unwrap() - 1.0 / 15.0).abs() < 1e-12);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn sweep(&self, field: &str, values: &[f64], measure: &str) -> Result<Vec<SweepPoint>> {
        if values.is_empty() {
            return Err(Error::at("values", "is empty, but a sweep needs at least one value"));
        }
        if let Some(value) = values.iter().find(|value| !value.is_finite()) {
            return Err(Error::at("values", format!("has {value}, but each must be a finite number")));
        }
        let x = Grid { field: field.into(), values: values.to_vec(), ..Grid::default() };
        let sweep = Sweep { x, measure: measure.into(), ..Sweep::default() };
        let plan = sweep.plan(self)?;
        let point = |(index, &value): (usize, &f64)| {
            let report = sweep.report_at(self, &plan, index, None);
            let measure = report.as_ref().ok().and_then(|report| report.measure(measure));
            SweepPoint { value, measure, report }
        };
        Ok(values.iter().enumerate().map(point).collect())
    }
}

impl SweepPoint {
    /// The value of the swept field at this point.
    ///
    /// ```
    /// // The mean time in an M/M/1 system is 1 / (μ - λ).
    /// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 1, "servers": 1}"#;
    /// let points = burstlab::Scenario::parse(mm1)?.sweep("/service_rate", &[2.5], "mean_sojourn")?;
    /// assert_eq!(points[0].value(), 2.5);
    /// assert!((points[0].measure().unwrap() - 0.5).abs() < 1e-12);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The swept measure, or `None` where the scenario is refused or the measure does not exist.
    ///
    /// ```
    /// // An M/M/1 queue holds 4 on average at load 0.8, and has no steady state at load 1.2.
    /// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 1, "servers": 1}"#;
    /// let points = burstlab::Scenario::parse(mm1)?.sweep("/arrival_rate", &[0.8, 1.2], "mean_in_system")?;
    /// assert!((points[0].measure().unwrap() - 4.0).abs() < 1e-9);
    /// assert_eq!(points[1].measure(), None);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn measure(&self) -> Option<f64> {
        self.measure
    }

    /// The result at this point, with its accuracy, warnings and other measures.
    ///
    /// It may lack distributions, variances and percentiles unless the swept measure needs them.
    ///
    /// # Errors
    ///
    /// The scenario is refused at this point.
    ///
    /// ```
    /// // By Erlang's B formula, two servers that are offered one erlang block a fifth of the calls.
    /// let mm11 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 1, "service_rate": 1, "servers": 1,
    ///                "capacity": 1}"#;
    /// let points = burstlab::Scenario::parse(mm11)?.sweep("/servers", &[2.0, 2.5], "loss")?;
    /// let report = points[0].report().unwrap();
    /// assert_eq!(report.accuracy(), burstlab::Accuracy::Exact);
    /// assert!((report.measure("loss").unwrap() - 0.2).abs() < 1e-12);
    /// assert_eq!(points[1].report().unwrap_err().field(), "/servers");
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn report(&self) -> std::result::Result<&Report, &Error> {
        self.report.as_ref()
    }
}
