//! How far a result can be trusted.

use serde::Serialize;
use std::fmt;

/// The label of a result, from the strongest to the weakest. What is made of several results takes the weakest.
///
/// An approximation is weaker than a simulation, since it comes with no interval and more work does not improve it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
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
    /// `None` if there are no parts.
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
