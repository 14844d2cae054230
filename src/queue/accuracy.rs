//! How far a result can be trusted.

use serde::Serialize;
use std::fmt;

/// How a result was found, ordered from the strongest claim to the weakest. The `max` of several is their weakest.
///
/// An approximation is weaker than a simulation, since it comes with no interval and more work does not improve it.
///
/// ```
/// use burstlab::{Accuracy, Scenario};
/// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 1, "servers": 1}"#;
/// let solved = Scenario::parse(mm1)?.solve()?;
/// let simulated = Scenario::parse(mm1)?.simulate(1, 20_000)?;
/// // The server of an M/M/1 queue is busy for the share λ / μ of the time.
/// assert!((solved.measure("utilization").unwrap() - 0.5).abs() < 1e-12);
/// assert!((simulated.measure("utilization").unwrap() - 0.5).abs() < 0.02);
/// assert_eq!(solved.accuracy().max(simulated.accuracy()), Accuracy::Simulated);
/// # Ok::<(), burstlab::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Accuracy {
    /// Solved for the model as it is stated, to the limits of double precision.
    #[default]
    Exact,
    /// Estimated from a simulation run, with 95% intervals.
    Simulated,
    /// From a formula or a reduced model, or from an iteration that did not converge.
    Approximate,
}

impl Accuracy {
    /// The accuracy of a result that is made of `parts`, or `None` if there are none.
    pub(crate) fn weakest(parts: impl IntoIterator<Item = Self>) -> Option<Self> {
        parts.into_iter().max()
    }
}

impl fmt::Display for Accuracy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Exact => "exact",
            Self::Simulated => "simulated",
            Self::Approximate => "approximate",
        })
    }
}
