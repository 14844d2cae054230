//! The number in the system over time.

use crate::error::Result;
use crate::queue::{self, Accuracy};
use crate::scenario::Scenario;

/// The distribution of the number in the system at a series of times. A `custom` chain gives that of a state variable.
///
/// ```
/// // An M/M/1/1 system with λ = μ = 1 that starts empty is busy at time t with probability (1 - exp(-2t)) / 2.
/// let mm11 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 1, "service_rate": 1, "servers": 1,
///                "capacity": 1}"#;
/// let transient: burstlab::Transient = burstlab::Scenario::parse(mm11)?.transient(3.0)?;
/// for (time, mean) in transient.times().iter().zip(transient.means().unwrap()) {
///     assert!((mean - (1.0 - (-2.0 * time).exp()) / 2.0).abs() < 1e-10);
/// }
/// # Ok::<(), burstlab::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Transient(queue::Transient);

impl Scenario {
    /// Follows the system from an empty start until the time `until`, in the scenario's slots or time units.
    ///
    /// The queue need not be stable. A `custom` chain starts from its own initial state.
    ///
    /// # Errors
    ///
    /// The model has no transient solution, `until` is not a positive time, or the work would pass the limits on
    /// memory or time.
    ///
    /// ```
    /// // With more servers than it ever needs, this is M/M/∞, whose mean at time t is (λ / μ)(1 - exp(-μt)).
    /// let mmc = r#"{"version": 1, "model": "multi-server", "arrival_rate": 2, "service_rate": 1, "servers": 50}"#;
    /// let transient = burstlab::Scenario::parse(mmc)?.transient(1.0)?;
    /// assert!((transient.means().unwrap().last().unwrap() - 1.264241118).abs() < 1e-8);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn transient(&self, until: f64) -> Result<Transient> {
        self.solve_transient(until).map(Transient)
    }
}

impl Transient {
    /// The times that are reported, in rising order from 0.
    ///
    /// ```
    /// // An M/M/∞ system with λ = 2 and μ = 1 is halfway to its steady mean of 2 at time ln 2.
    /// let mmc = r#"{"version": 1, "model": "multi-server", "arrival_rate": 2, "service_rate": 1, "servers": 50}"#;
    /// let transient = burstlab::Scenario::parse(mmc)?.transient(1.0)?;
    /// let halfway = transient.means().unwrap().iter().position(|&mean| mean >= 1.0).unwrap();
    /// assert!((transient.times()[halfway] - 2_f64.ln()).abs() < 0.01);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn times(&self) -> &[f64] {
        &self.0.times
    }

    /// The mean at each of the [times](Self::times). It is `None` for a `custom` chain whose states are words.
    ///
    /// ```
    /// // An M/M/1 queue at load 1/2 settles at a mean of ρ / (1 - ρ) = 1.
    /// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 1, "servers": 1}"#;
    /// let transient = burstlab::Scenario::parse(mm1)?.transient(200.0)?;
    /// assert!((transient.means().unwrap().last().unwrap() - 1.0).abs() < 1e-6);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn means(&self) -> Option<&[f64]> {
        Some(self.0.means.as_slice()).filter(|means| !means.is_empty())
    }

    /// The distribution at the time `self.times()[index]`, or `None` if `index` is past the last time.
    ///
    /// Entry `i` is the probability of `i` in the system, and trailing zeros are left out. In a `custom` chain the
    /// entries are the variable's values in order, from its lowest.
    ///
    /// ```
    /// // The number in an M/M/∞ system is Poisson at every time, so it is 0 with probability exp(-mean).
    /// let mmc = r#"{"version": 1, "model": "multi-server", "arrival_rate": 2, "service_rate": 1, "servers": 50}"#;
    /// let transient = burstlab::Scenario::parse(mmc)?.transient(1.0)?;
    /// let last = transient.distribution(transient.times().len() - 1).unwrap();
    /// assert!((last[0] - (-1.264241118_f64).exp()).abs() < 1e-8);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn distribution(&self, index: usize) -> Option<&[f64]> {
        self.0.distributions.get(index).map(Vec::as_slice)
    }

    /// How the distributions were found.
    ///
    /// ```
    /// // An M/M/1/1 system with λ = μ = 1 is busy at time 1 with probability (1 - exp(-2)) / 2.
    /// let mm11 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 1, "service_rate": 1, "servers": 1,
    ///                "capacity": 1}"#;
    /// let transient = burstlab::Scenario::parse(mm11)?.transient(1.0)?;
    /// assert_eq!(transient.accuracy(), burstlab::Accuracy::Exact);
    /// assert!((transient.means().unwrap().last().unwrap() - 0.432332358).abs() < 1e-8);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn accuracy(&self) -> Accuracy {
        self.0.accuracy
    }

    /// Caveats in whole sentences, such as that a chain's cut-off is reached. Their wording may change.
    ///
    /// ```
    /// // Overload needs no warning here. An M/M/1 queue with λ = 2 and μ = 1 comes to hold (λ - μ)t + μ / (λ - μ).
    /// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 2, "service_rate": 1, "servers": 1}"#;
    /// let transient = burstlab::Scenario::parse(mm1)?.transient(100.0)?;
    /// assert!(transient.warnings().is_empty());
    /// assert!((transient.means().unwrap().last().unwrap() - 101.0).abs() < 1e-6);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }
}
