//! An exact queueing calculator for bursty, correlated traffic.
//!
//! A [`Scenario`] is a model with its parameters, written in JSON. Its fields and the names of its results are listed
//! in `docs/format.md` and on each model's page under `docs/models`. Bad input gives an [`Error`] that names the field.
//!
//! | To find | Call | Result |
//! |---|---|---|
//! | The steady state | [`Scenario::solve`] or [`Scenario::simulate`] | A [`Report`] |
//! | A measure at several values of a field | [`Scenario::sweep`] | A [`SweepPoint`] for each value |
//! | The value of a field that meets a target | [`Scenario::size`] | A [`Sizing`] |
//! | The number in the system over time | [`Scenario::transient`] | A [`Transient`] |
//! | An arrival process for measured traffic | [`TrafficFit::from_times`] or [`TrafficFit::from_log`] | A [`TrafficFit`] |
//!
//! ```
//! let text = r#"{"version": 1, "model": "tagged", "service_slots": 2, "buffer": 120,
//!                "tagged": {"rate": 0.1}, "background": {"rate": 0.15}}"#;
//! let loss = burstlab::Scenario::parse(text)?.solve()?.measure("loss").unwrap();
//! assert!((loss / 7.494023086e-85 - 1.0).abs() < 1e-8);
//! # Ok::<(), burstlab::Error>(())
//! ```

#![warn(missing_docs)]

// Each module uses only those above it.
mod error;
mod progress;
mod text;

mod markov;

mod form;

mod traffic;

mod trace;

mod queue;

mod models;

mod scenario;

mod study;

mod plot;

#[cfg(not(target_arch = "wasm32"))]
mod library;

/// The insides of this package's own programs. Not part of the supported interface.
#[doc(hidden)]
pub mod shell;

pub use error::Error;
#[cfg(not(target_arch = "wasm32"))]
pub use library::{FitOptions, Sizing, SizingQuestion, SweepPoint, TrafficFit, Transient};
pub use queue::{Accuracy, Report};
pub use scenario::Scenario;
pub use scenario::trace_check::Verdict;
