//! Arrival processes, batches, periods and laws of a time: their fields, descriptors, fits and samplers.

mod batch;
mod equivalents;
mod gaps;
pub mod law;
mod map;
mod mmbp;
mod mmbp_fit;
mod period;
mod phase_type;
mod phases;
pub mod random;
mod source;

pub use batch::Batch;
pub use gaps::{GapMoments, Gaps, LAGS};
pub use law::Law;
pub use map::{Map, MapSampler, split_generator};
pub use mmbp::{Mmbp, MmbpSampler};
pub use period::{Period, PeriodSampler};
pub use phase_type::{PhaseType, PhaseTypeSampler};
pub use phases::Phases;
pub use source::Source;
