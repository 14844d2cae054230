//! Arrival processes, batches and periods: their fields, descriptors, fits and samplers.

mod batch;
mod gaps;
mod mmbp;
mod mmbp_fit;
mod phases;
pub mod random;

pub use batch::Batch;
pub use gaps::{GapMoments, Gaps, LAGS};
pub use mmbp::{Mmbp, MmbpSampler};
pub use phases::Phases;
