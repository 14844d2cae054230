//! Arrival processes and probability distributions, each with its form fields, moments, fits and sampler.
//!
//! | Type | What it is |
//! |---|---|
//! | [`Map`] | A Markovian arrival process (MAP) in continuous time, including Poisson and MMPP |
//! | [`Mmbp`] | A Markov-modulated Bernoulli process (MMBP), in slots |
//! | [`Source`] | A semi-Markov or on/off source in slots, whose states each last for a [`Period`] |
//! | [`Batch`] | The distribution of a batch size |
//! | [`Distribution`] | The distribution of a time, which may be a [`PhaseType`] distribution |

mod batch;
pub mod distribution;
mod equivalents;
mod interarrival;
mod map;
mod map_fields;
mod mmbp;
mod mmbp_fit;
mod mmpp_fit;
mod period;
mod phase_type;
pub mod random;
mod recurrent_phases;
mod source;

pub use batch::Batch;
pub use distribution::Distribution;
pub use interarrival::{InterarrivalMoments, InterarrivalTimes, LAGS};
pub use map::{Map, MapSampler};
pub use map_fields::split_generator;
pub use mmbp::{Mmbp, MmbpSampler};
pub use period::{Period, PeriodSampler};
pub use phase_type::{PhaseType, PhaseTypeSampler};
pub use recurrent_phases::RecurrentPhases;
pub use source::Source;
