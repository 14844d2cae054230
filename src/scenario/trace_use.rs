//! The `trace` key of a model's `about.json`.

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// How a process that was fitted to a trace, and the queue that was stated for it, go into the model.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct TraceUse {
    /// The key of the scenario's field that takes the fitted arrivals.
    pub field: String,
    /// For a slotted model, the highest mean number of arrivals per slot to aim for. Without it the model takes a MAP.
    pub rate: Option<f64>,
    /// For a list of sources whose service takes one slot, the number of sources that share the fit's rate.
    pub count: Option<usize>,
    /// The JSON pointer of the servers. Without it the model takes a trace on one server only.
    pub servers: Option<String>,
    /// The pointers that take the service time.
    pub service: Vec<String>,
    /// Whether the service time is a distribution, and not one fixed number.
    #[serde(default)]
    pub takes_distribution: bool,
    /// The pointer of the capacity.
    pub capacity: String,
    #[serde(default)]
    pub needs_capacity: bool,
    /// Whether the model's capacity leaves out those in service.
    #[serde(default)]
    pub counts_only_waiting: bool,
    /// The scenario's other fields, which do not depend on the trace.
    pub scenario: Value,
}
