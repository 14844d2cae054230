//! Arrival processes, batches, periods and distributions of a time: their fields, descriptors, fits and samplers.

mod batch;
pub mod distribution;
mod equivalents;
mod interarrival;
mod map;
mod mmbp;
mod mmbp_fit;
mod period;
mod phase_type;
mod phases;
pub mod random;
mod source;

pub use batch::Batch;
pub use distribution::Distribution;
pub use interarrival::{InterarrivalMoments, InterarrivalTimes, LAGS};
pub use map::{Map, MapSampler, split_generator};
pub use mmbp::{Mmbp, MmbpSampler};
pub use period::{Period, PeriodSampler};
pub use phase_type::{PhaseType, PhaseTypeSampler};
pub use phases::Phases;
pub use source::Source;
